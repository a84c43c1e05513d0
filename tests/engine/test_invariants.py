"""What must hold whatever the report, tried on seeded samples of the labelled corpus."""

import random
import re
from decimal import Decimal

import pytest

from tests.labelled import sample
from validator import audit
from validator.engine.case import Case
from validator.pipeline import extract, judge

CLUTTER = [
    "<h2>9 Other routes</h2><p>Under 47 CFR 1.1307(b)(3)(i)(A), a source is exempt if its power is no more than 1 mW. "
    "Under (C), the ERP shall not exceed 19.2 R² W from 1500 to 100,000 MHz.</p>",
    "<h2>Limits for reference</h2><table><tr><td>Frequency (MHz)<td>E (V/m)<td>H (A/m)<td>S (mW/cm²)<td>Time (min)"
    "<tr><td>0.3–1.34<td>614<td>1.63<td>100<td>30<tr><td>30–300<td>27.5<td>0.073<td>0.2<td>30"
    "<tr><td>300–1500<td>–<td>–<td>f/1500<td>30<tr><td>1500–100,000<td>–<td>–<td>1.0<td>30</table>",
    "<h2>Measured output power</h2><table><tr><td>Channel<td>Measured power (dBm)"
    "<tr><td>Low<td>-61.37<tr><td>Middle<td>-60.82<tr><td>High<td>-61.95</table>",
    "<h2>Measurement uncertainty</h2><table><tr><td>Item<td>Expanded uncertainty"
    "<tr><td>Conducted power<td>±0.83 dB<tr><td>Humidity<td>±4.6 %</table><p>The coverage factor is k = 2.</p>",
    "<h2>Document</h2><p>Page 7 of 12. See clause 4.3.1, Table 5-2 and equation (3). Revision 1.4, 2024-03-18.</p>",
]
MILDNESS = ["flagged", "incomplete", "consistent"]


def told(result):
    return sorted((one.rule, one.severity, one.printed) for one in result.findings if one.severity != "note")


def named(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@named(sample(1, 16))
def test_clutter_changes_no_finding(path, tmp_path):
    clutter = "".join(random.Random(path.stem).sample(CLUTTER, len(CLUTTER)))
    text = re.sub(r"(?i)</body>|</html>", "", path.read_text(encoding="utf-8"))
    (tmp_path / path.name).write_text(text + clutter, encoding="utf-8")
    assert told(audit(tmp_path / path.name)) == told(audit(path))


def spoiled(report, names):
    """The status of a report with some figures raised by 73 %, or by 2.4 dB, wherever their digits stand."""
    copy = report.model_copy(deep=True)
    for entry in (one for one in copy.entries() if one.id in names):
        number = Decimal(
            entry.printed.replace(",", "." if copy.decimal_comma else "").replace("−", "-").replace(" ", "")
        )
        raised = number + Decimal("2.4") if entry.unit.startswith("dB") else (number * Decimal("1.73")).quantize(number)
        entry.printed = f"{raised:f}".replace(".", "," if copy.decimal_comma else ".")
    return judge(Case(copy), "report").status


def telling(figure):
    """A figure of one digit allows too much for any spoiling to show."""
    return len(re.sub(r"\D", "", figure.printed).lstrip("0")) > 1 and "e" not in figure.printed.lower()


def recomputed(path):
    quoted = {entry.id for entry in extract(path).entries() if entry.quoted}
    figures = audit(path).figures
    derived = [one for one in figures if one.status == "confirmed" and telling(one) and one.id not in quoted]
    return {one.id: one for one in figures}, derived


@named(sample(2, 12, correct=True))
def test_a_spoiled_figure_or_input_is_never_consistent(path):
    report, (figures, derived) = extract(path), recomputed(path)
    results = [one for one in derived if one.quantity in ("power_density", "exclusion_value", "ratio", "limit")]
    exposures = [one for one in results if one.quantity != "limit"]
    inputs = [figures[name] for one in exposures for name in one.inputs if telling(figures[name])]
    # An operand may count for so little in its equation that the result stays right.
    operands = {entry.id for entry in report.entries() if entry.role == "operand"}
    spoilable = [one for one in results + inputs if one.id not in operands] or derived
    chosen = random.Random(path.stem).sample(spoilable, min(5, len(spoilable)))
    assert chosen
    assert [one.printed for one in chosen if spoiled(report, {one.id}) == "consistent"] == []


def longest_column(path):
    column_of = {entry.id: entry.column for entry in extract(path).entries()}
    columns = {}
    for figure in recomputed(path)[1]:
        if column_of[figure.id] and figure.quantity in ("power_density", "exclusion_value"):
            columns.setdefault(column_of[figure.id], []).append(figure.id)
    return max(columns.values(), key=len, default=[])


def test_spoiling_every_row_is_no_milder_than_spoiling_one():
    tables = [(path, rows) for path in sample(3, 24, correct=True) if len(rows := longest_column(path)) > 1]
    assert len(tables) > 5
    for path, rows in tables:
        report = extract(path)
        assert MILDNESS.index(spoiled(report, set(rows))) <= MILDNESS.index(spoiled(report, {rows[0]})), path.name
