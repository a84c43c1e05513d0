import re
from html.parser import HTMLParser

import pytest

from tests import audits
from tests.readers.pdf.drawing import Pdf
from tests.reviews import HOSTILE, audit_of, hostile, in_filing, rendered
from validator.location import Location
from validator.outputs.html import text
from validator.outputs.html.chart import chart
from validator.result import Audit

TABLE = b"Keep 20 cm <b>away</b>.\n\n| Mode | S (mW/cm^{2}) |\n| --- | --- |\n| WIFI | about 0.00424 |\n"
CELL = Location(block=1, row=1, column=1, start=6, end=13)


def html(*reports):
    return rendered("html", *reports).decode()


def marked(page):
    """The kind and the text of each mark in a document without pages."""
    return re.findall(r'<span class="mark (\w+)"[^>]*>([^<]*)', page)


def test_text_and_tables_are_shown_with_their_figures_marked(tmp_path):
    distance = audits.figure(id="d", status="input", location=Location(block=0, start=5, end=7))
    quotation = audits.instance(location=Location(block=0, start=0, end=10))
    finding = audits.finding(severity="warning", instances=[quotation])
    figures = [distance, audits.figure(location=CELL, inputs=["d"])]
    page = html(audit_of(tmp_path / "a.md", TABLE, figures=figures, findings=[finding]))
    assert marked(page) == [("queried", "Keep "), ("input", "20"), ("wrong", "0.00424")]
    assert 'data-mark="m1" data-inputs="m0"' in page
    assert "mW/cm<sup>2</sup>" in page


def test_of_a_very_long_text_only_the_start_and_the_marks_are_shown(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "WHOLE_UP_TO", 1)
    page = html(audit_of(tmp_path / "a.md", TABLE + b"\nThe end.", figures=[audits.figure(location=CELL)]))
    assert marked(page) == [("wrong", "0.00424")]
    assert "left out" in page and "The end." not in page


def test_of_a_long_pdf_only_the_first_and_the_marked_pages_are_shown(tmp_path):
    pdf = Pdf(size=(50, 50))
    for _ in range(13):
        pdf.page()
    page = html(audit_of(tmp_path / "a.pdf", pdf.data()))
    assert re.findall(r"page (\d+) of 13", page) == ["1", "2"]
    assert "2 of 13 pages shown" in page


@pytest.mark.parametrize(("quotation", "left", "top"), [("9.3 MHz", 100, 300), ("not there", 26, 10)])
def test_a_place_with_only_a_page_is_found_by_its_words(tmp_path, quotation, left, top):
    pdf = Pdf()
    pdf.text(100, 200, "19.3 MHz")
    pdf.text(100, 300, "9.3MHz")
    finding = audits.finding(instances=[audits.instance(location=Location(page=1), printed=quotation)])
    page = html(audit_of(tmp_path / "a.pdf", pdf.data(), figures=[], findings=[finding]))
    ((x, y),) = re.findall(r'</title>\s*<rect x="([\d.]+)" y="([\d.]+)"', page)
    assert (float(x), float(y)) == pytest.approx((left - 1, top - 8), abs=2)


def test_a_file_that_has_changed_is_not_shown(tmp_path):
    audit = audit_of(tmp_path / "a.md", TABLE)
    (tmp_path / "a.md").write_text("Something else")
    page = html(audit)
    assert "has changed since it was audited" in page and "Something else" not in page
    assert audit.findings[0].message in page


def test_a_batch_opens_on_an_index_worst_first():
    page = html(
        Audit(path="clean", status="consistent"),
        audits.audit(path="warned", findings=[audits.finding(severity="warning")]),
        Audit(path="broken", status="unreadable"),
        audits.audit(path="wrong"),
        audits.audit(path="fails", complies=False),
    )
    assert re.findall(r'<a href="#r\d">(\w+)', page) == ["fails", "wrong", "warned", "broken", "clean"]


def test_hostile_text_adds_no_element_or_attribute():
    def skeleton(page):
        parser, found = HTMLParser(), set()
        parser.handle_starttag = lambda tag, attributes: found.update([tag, *dict(attributes)])
        parser.feed(page)
        return found

    page = html(hostile(audits.audit(path=HOSTILE)))
    assert not {"img", "onerror"} & skeleton(page)
    assert page.count("</script>") == 1
    assert not set("\x1b\x00\u202e") & set(page)


def test_a_filing_shows_the_other_exhibit_and_the_facts(tmp_path):
    page = html(in_filing(audit_of(tmp_path / "a.md", TABLE)))
    assert "Cited from manual.txt" in page and ("cited", "5 cm") in marked(page)
    assert "<th>User manual</th>" in page and "No grant was found." in page


def test_the_chart_sets_the_printed_result_beside_the_recomputed_one():
    drawn = chart([audits.result(value=2, ratio=2, printed_value=0.5, printed_limit=5, passes=False)])
    (row,) = drawn.rows
    assert row.printed < drawn.limit < row.recomputed < 100
    assert (row.text, row.printed_text) == ("2 of 1 mW/cm²", "0.5 of 5 mW/cm²")


@pytest.mark.parametrize("ratio", [0, -1, 1e-30, 1e30, float("inf"), float("nan")])
def test_any_ratio_stays_on_the_chart(ratio):
    assert 0 <= chart([audits.result(value=ratio, ratio=ratio)]).rows[0].recomputed <= 100
