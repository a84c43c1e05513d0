"""Nonsense in the shape of a report gives a result or a refusal, and breaks no rule."""

import json

from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

from tests.engine.reports import HEADERS, INTRODUCTIONS, RESULTS, UNITS, Layout, audit_text, devices, document, table
from tests.rules.test_cases import CASES, FRAME
from validator.notation.grammar import lex

EXTREMES = ["0", "0.000", "-0", "-5", "1e250", "1e-250", "1e999", "9999", "-9999", "3000", "-3000", "9" * 30]
numbers = st.sampled_from([*EXTREMES, "1", "3.0", "20", "2437", "0,5", "12±1", "0±9999", "0-9999", "<5", "1/0", "N/A"])
COLUMNS = [
    *(f"{names[0]} ({unit})" for name, names in HEADERS.items() for unit, _ in UNITS[name]),
    *("Tolerance (dB)", "Duty cycle (%)", "Cable loss (dB)", "EIRP (dBm)", "Ratio", "Margin (dB)", "Sum", "SPLSR"),
    *(
        "Field strength (dBµV/m)",
        "H-field (A/m)",
        "Estimated SAR (W/kg)",
        "Safe distance (cm)",
        "Frequency range (MHz)",
    ),
]
SENTENCES = [
    *INTRODUCTIONS.values(),
    *("RSS-102 Issue 6", "EN 62311", "Device category: Mobile", "Wi-Fi and LoRa transmit simultaneously.", "Pass"),
    *("Antenna gain: # dBi", "Max. output power: # dBm ± # dB", "Frequency: # - # MHz", "Keep a separation of # cm."),
    *("S = # mW × # / (4π × # cm²) = # mW/cm² < #", "(#/#)·√# = # ≤ 3.0", "Sum = #/# + #/# = # < 1", "S = PG/(#πR^#)"),
    *("EIRP = # dBµV/m + 20log(#) - 104.8 = # dBm", "# dBm = # mW", "Duty cycle: # %", "10^(#/10) = # mW"),
]
quick = settings(max_examples=150, derandomize=True, deadline=None, database=None, phases=[Phase.generate])


@st.composite
def sentences(draw):
    first, *rest = draw(st.sampled_from(SENTENCES)).split("#")
    return first + "".join(draw(numbers) + part for part in rest)


@st.composite
def grids(draw):
    header = draw(st.lists(st.sampled_from(COLUMNS), min_size=1, max_size=7))
    names = draw(st.lists(st.sampled_from(["Wi-Fi", "LoRa", "LTE Band 2", "Total"]), min_size=1, max_size=3))
    return [["Mode", *header], *([name, *(draw(numbers) for _ in header)] for name in names)]


def as_text(block):
    return block if isinstance(block, str) else "\n".join("\t".join(row) for row in block)


def as_html(block):
    if isinstance(block, str):
        return f"<p>{block.replace('<', '&lt;')}</p>"
    return "<table>" + "".join("<tr><td>" + "<td>".join(row).replace("<5", "&lt;5") for row in block) + "</table>"


def assert_survives(text):
    note(text)
    result = audit_text(text)
    assert [f"{one.rule}: {one.message}" for one in result.findings if "could not be applied" in one.message] == []
    assert result.summary and "\n" not in result.summary
    assert result.status != "consistent" or (result.results and not result.unread)
    json.dumps(result.model_dump(), allow_nan=False)  # Raises on an infinity, which JSON does not have.


@quick
@given(st.lists(sentences() | grids(), max_size=6), st.booleans())
def test_fragments(blocks, html):
    blocks = ["RF Exposure Evaluation", *blocks]
    assert_survives("<html>" + "".join(map(as_html, blocks)) if html else "\n\n".join(map(as_text, blocks)))


@quick
@given(st.data())
def test_a_table_with_one_extreme_figure(data):
    method = data.draw(st.sampled_from(list(RESULTS)))
    rows, _ = data.draw(devices(method))
    layout = Layout(units=data.draw(st.tuples(*[st.integers(0, 2)] * 6)))
    column = data.draw(st.sampled_from(list(table(rows, layout).values())))
    assert_survives(document(method, rows, layout).replace(f"| {column[1]} |", f"| {data.draw(numbers)} |"))


@settings(quick, max_examples=400)
@given(st.data())
def test_the_rules_own_cases_with_extreme_figures(data):
    text = data.draw(st.sampled_from([case["report"] for _, _, case in CASES if "change" not in case]))
    places = st.sampled_from([(token.start_pos, token.end_pos) for token in lex(text) if token.type == "NUMBER"])
    for start, end in sorted(data.draw(st.sets(places, min_size=1, max_size=2)), reverse=True):
        text = text[:start] + data.draw(st.sampled_from(EXTREMES)) + text[end:]
    assert_survives(FRAME.format(text))
