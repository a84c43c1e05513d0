import io
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import audits
from validator.location import Location
from validator.outputs import Options, terminal, wording
from validator.outputs.plain import encodable, printable
from validator.result import Audit, Instance


def rendered(*items, **options):
    out = io.BytesIO()
    terminal.render(iter(items), out, Options(**options))
    return out.getvalue().decode(Options(**options).encoding).replace("\r\n", "\n")


def test_a_whole_report():
    unchecked = audits.figure(printed="7.1", unit="V/m", status="unchecked", reason="no distance is given")
    audit = audits.audit(figures=[unchecked], unread=["Page 3 is a scan."], assumptions=["The distance is 20 cm."])
    expected = f"""\
hub.pdf: flagged (1 error)
  Hub, FCC ID 2AAAA-HUB
  1 figure recomputed: 1 contradicted.

error[power-density] hub.pdf, page 2, row "WIFI"
  The power density does not follow from its inputs.
  printed     0.00424 mW/cm²
  recomputed  0.00242 mW/cm² = 25.12 mW × 0.485 / (4π × (20 cm)²)
  cause       two digits swapped
  effect      overstates exposure; still passes, at 0.24 % of the limit
  source      OET Bulletin 65, eq. 3

Not read or checked
  - Page 3 is a scan.

Figures not recomputed
  - 7.1 V/m (page 2): no distance is given

Assumed
  - The distance is 20 cm.

Recomputed: 47 CFR 1.1310 power density
  transmitter   MHz    value  limit  unit    of limit   margin  verdict
  WIFI         2412  0.00242      1  mW/cm²   0.242 %  26.2 dB  passes

  SHA-256 {"ab" * 32}
  rfcheck 1.2.3; 47 CFR 1.1310
"""
    assert rendered(audit) == expected


def test_an_unreadable_file_is_one_line():
    audit = Audit(path="a.pdf", status="unreadable", summary="The file is empty.")
    assert rendered(audit) == "a.pdf: unreadable. The file is empty.\n"


def test_further_places_take_a_line_each_up_to_a_bound():
    places = [audits.instance(subject=f"ch {number}") for number in range(20)]
    places[2].cause = "tolerance left out"
    related = [Instance(location=Location(page=1), printed="3 dBi")]
    text = rendered(audits.audit(findings=[audits.finding(instances=places, related=related, remedy="at 25 cm")]))
    assert '  also        page 2, row "ch 1": 0.00424 mW/cm², should be 0.00242 mW/cm²\n' in text
    assert '"ch 2": 0.00424 mW/cm², should be 0.00242 mW/cm² (tolerance left out)\n' in text
    assert "and 7 more" in text
    assert "  see         page 1: 3 dBi\n" in text
    assert "  would pass  at 25 cm\n" in text


def test_errors_come_before_notes():
    text = rendered(audits.audit(findings=[audits.finding(severity="note", instances=[]), audits.finding()]))
    assert text.index("error[") < text.index("note[power-density] hub.pdf\n")


def test_a_narrow_failure_does_not_look_like_the_limit():
    result = audits.result(value=1.0004, ratio=1.0004, margin_db=-0.0017, passes=False, remedy="at 21 cm")
    text = rendered(audits.audit(results=[result]))
    assert re.search(r"1\.0004 +1 +mW/cm² +100\.04 % +-0\.002 dB +FAILS\n  would pass  WIFI: at 21 cm", text)


def test_a_batch_closes_with_what_needs_attention_worst_first():
    items = [Audit(path="a", status="consistent"), Audit(path="b", status="incomplete"), audits.audit()]
    assert rendered(*items).splitlines()[-4:] == [
        "3 files: 1 flagged, 1 incomplete, 1 consistent",
        "  status      file     findings",
        "  flagged     hub.pdf  1 error",
        "  incomplete  b",
    ]


def test_colour_changes_no_text():
    coloured = rendered(audits.audit(), colour=True)
    assert "\x1b[1;31merror[power-density]\x1b[0m" in coloured
    assert re.sub("\x1b\\[[\\d;]+m", "", coloured) == rendered(audits.audit())


def test_long_lines_wrap_under_their_start():
    text = rendered(audits.audit(), width=60)
    assert "  effect      overstates exposure; still passes, at 0.24 %\n              of the limit\n" in text


def test_a_windows_code_page_gets_spellings():
    text = rendered(audits.audit(product="網"), encoding="cp1252")
    assert "0.485 / (4pi × (20 cm)²)" in text
    assert r"\u7db2" in text


def test_text_from_the_report_stays_text_everywhere():
    bad = "a\x1b[2J\x9b\u202e\r\n\udcffz"
    instance = audits.instance(subject=bad, printed=bad, location=Location(sheet=bad, cell="A1"))
    finding = audits.finding(message=bad, instances=[instance, instance])
    audit = audits.audit(path=bad, product=bad, unread=[bad], findings=[finding], results=[audits.result(name=bad)])
    text = rendered(audit, audit)
    assert r"a\x1b[2J\x9b\u202e  \xffz" in text
    assert text.replace("\n", "").isprintable()


@given(st.text(st.characters(exclude_categories=["Cn", "Co"])), st.sampled_from(["ascii", "cp1252", "cp437", "utf-8"]))
def test_any_text_can_be_shown_in_any_encoding(text, encoding):
    assert encodable(printable(text), encoding).encode(encoding).decode(encoding).isprintable()


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (0.0000123456, "0.0000123"), (999.7, "1000"), (3060.4, "3060"), (1e-12, "1e-12"), (math.inf, "inf")],
)
def test_numbers(value, text):
    assert wording.number(value) == text
