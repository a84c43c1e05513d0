"""The rows of the calculation sheet: each transmitter from its inputs to its margin, in live formulas."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from validator.outputs import formulas, wording
from validator.outputs.formulas import Source, Way
from validator.result import Audit, Result

# fmt: off
COLUMNS = {
    "Transmitter": 26, "Frequency (MHz)": 13, "Power (mW)": 11, "Gain (dBi)": 9, "Distance (cm)": 11,
    "Other factor": 10, "EIRP (mW)": 11, "Value": 12, "Unit": 9, "Limit": 11, "% of limit": 10, "Margin (dB)": 10,
    "Verdict": 10, "Value in the audit": 12, "Limit in the audit": 12, "How it is worked": 62, "Method": 30, "File": 28,
    "From the reviewer": 50,
}
# fmt: on
_LETTERS = {title: get_column_letter(number) for number, title in enumerate(COLUMNS, 1)}
_MOST_SUMS_TRIED = 20_000
_FEW_DIGITS = "[>=10]0.00;[>=0.01]0.0000;0.000E+00"


class Formula(NamedTuple):
    """Ours alone. No text from a report goes into one."""

    text: str
    shown_as: str = _FEW_DIGITS


class Input(NamedTuple):
    """A number that an engineer may change."""

    number: float

    @property
    def shown_as(self) -> str:
        is_short = math.isclose(self.number, round(self.number, 3))
        return "General" if is_short or self.number < 0 else _FEW_DIGITS


Value = str | int | float | Formula | Input | None
Row = dict[str, Value]


def rows(audits: Iterable[Audit]) -> Iterator[Row]:
    """They are to stand right below one row of headings."""
    top = 2
    for audit in audits:
        for index, result in enumerate(audit.results):
            record: Row = {"File": audit.path, "From the reviewer": " ".join(audit.supplied)}
            yield _row(result, top + index, _sum(audit, result, top)) | record
        top += len(audit.results)


def _row(result: Result, number: int, total: Formula | None) -> Row:
    row: Row = {"Transmitter": result.name, "Method": result.method, "Unit": wording.unit(result.unit)}
    row |= {"Value in the audit": result.value, "Limit in the audit": result.limit}
    if not (math.isfinite(result.value) and math.isfinite(result.limit)):
        return row
    at = {title: f"{letter}{number}" for title, letter in _LETTERS.items()}
    cells = {"f": at["Frequency (MHz)"], "p": at["Power (mW)"], "eirp": at["EIRP (mW)"], "d": at["Distance (cm)"]}
    inputs = {
        "Frequency (MHz)": result.frequency_mhz,
        "Power (mW)": result.power_mw,
        "Gain (dBi)": result.gain_dbi,
        "Distance (cm)": result.distance_cm,
    }
    row |= {title: Input(value) for title, value in inputs.items() if value is not None and math.isfinite(value)}
    if result.power_mw is not None:
        row["EIRP (mW)"] = Formula(f"{cells['p']}*10^({at['Gain (dBi)']}/10)")

    way, factor = _value_way(result)
    if total:
        row["Value"], how = total, "The sum of the rows that its formula names."
    elif way and factor is None:
        row["Value"], how = Formula(way.excel.format(**cells)), f"Value: {way.words}."
    elif way and factor is not None:
        row["Other factor"] = Input(factor)
        row["Value"] = Formula(f"{way.excel.format(**cells)}*{at['Other factor']}")
        how = f"Value: {way.words} × other factor, which is what the inputs leave over (a reflection, another limit)."
    else:
        row["Value"], how = Input(result.value), "The value is fixed: it is measured, or rests on other inputs."

    limit = _reproducing(formulas.LIMITS.get((result.quantity, result.unit), []), result, result.limit)
    row["Limit"] = Formula(limit.excel.format(**cells)) if limit else Input(result.limit)
    how += f" Limit: {limit.words}." if limit else " The limit is fixed: it does not follow frequency or distance here."

    value, bound = at["Value"], at["Limit"]
    return row | {
        "% of limit": Formula(f"100*{value}/{bound}", "0.000"),
        "Margin (dB)": Formula(f'IF({value}>0,{10 * _exponent(result)}*LOG10({bound}/{value}),"")', "0.00"),
        "Verdict": Formula(f'IF(ROUND({value}/{bound},9)<=1,"passes","FAILS")'),
        "How it is worked": how,
    }


def _exponent(result: Result) -> int:
    """A field and a distance go with the root of the power."""
    return 2 if result.quantity in ("field", "distance") else 1


def _value_way(result: Result) -> tuple[Way | None, float | None]:
    """The formula for a result's value, and the factor that it leaves over, if any."""
    ways = formulas.VALUES.get((result.quantity, result.unit), [])
    preferred = formulas.SAFE_DISTANCES if result.quantity == "distance" else []
    if way := _reproducing([*preferred, *ways], result, result.value):
        return way, None
    for way in ways:
        if (worked := _worked(way, result)) > 0:
            return way, result.value / worked
    return None, None


def _reproducing(ways: Sequence[Way], result: Result, wanted: float) -> Way | None:
    return next((way for way in ways if math.isclose(_worked(way, result), wanted, rel_tol=1e-9)), None)


def _worked(way: Way, result: Result) -> float:
    """NaN where the formula does not apply, or lacks an input."""
    known = {"f": result.frequency_mhz, "p": result.power_mw, "eirp": result.power_mw, "d": result.distance_cm}
    if way.cited not in result.method or any(f"{{{name}}}" in way.excel for name in known if not known[name]):
        return math.nan
    f, p, _, d = (value or math.nan for value in known.values())
    try:
        worked = way.function(Source(f, p, p * 10 ** ((result.gain_dbi or 0) / 10), d))
    except (ArithmeticError, ValueError):
        return math.nan
    return worked if math.isfinite(worked) else math.nan


def _sum(audit: Audit, total: Result, top: int) -> Formula | None:
    """A Result does not name its terms, so they are those rows that add up to it."""
    if total.power_mw is not None or total.quantity not in ("ratio", "sar", "power_density"):
        return None
    terms: dict[int, tuple[float, str]] = {}
    for index, one in enumerate(audit.results):
        value, limit = (f"{_LETTERS[title]}{top + index}" for title in ("Value", "Limit"))
        if total.quantity == "ratio" and one.quantity != "ratio":
            share = f"{value}/{limit}" if _exponent(one) == 1 else f"({value}/{limit})^2"
            terms[index] = math.prod([one.ratio] * _exponent(one)), share
        elif one.quantity == total.quantity and one.value < total.value:  # Smaller, so no formula can be circular.
            terms[index] = one.value, value
    # Two rows may have the same value, so those that the printed sum was worked from are tried first.
    behind = _sources(audit, total.figure)
    named = [index for index in terms if audit.results[index].figure in behind]
    groups = chain([named, list(terms)], *(combinations(pool, n) for pool in (named, terms) for n in range(2, 7)))
    for group in islice(groups, _MOST_SUMS_TRIED):
        if 0 < len(group) < 200 and math.isclose(sum(terms[index][0] for index in group), total.value, rel_tol=1e-9):
            return Formula("+".join(terms[index][1] for index in group))
    return None


def _sources(audit: Audit, figure: str | None) -> set[str]:
    inputs = {one.id: one.inputs for one in audit.figures}
    found: set[str] = set()
    queue = list(inputs.get(figure or "", ()))
    while queue:
        if (name := queue.pop()) not in found:
            found.add(name)
            queue += inputs.get(name, ())
    return found
