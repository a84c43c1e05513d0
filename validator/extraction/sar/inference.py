"""Finds by their arithmetic the columns whose headings do not say what they are."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import permutations, product

from validator.extraction.sar.cells import figures_in
from validator.extraction.sar.headings import Column
from validator.extraction.sar.sheets import Sheet

_SAMPLE = 40
_COMPARED = ("normalised_sar", "reading", "target")


def _fits(sheet: Sheet, columns: Sequence[Column], holds: Callable[..., bool]) -> bool:
    """Whether most rows that have all these figures bear a relation out."""
    rows = [[figures_in(row.text(column.index)) for column in columns] for row in sheet.rows[:_SAMPLE]]
    full = [[found[0].value for found in row] for row in rows if all(row)]
    plausible = [row for row in full if all(abs(number) < 200 for number in row)]
    return bool(full) and 3 * sum(holds(*row) for row in plausible) >= 2 * len(full)


def _open(sheet: Sheet, columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.role in ("STATE", "MODE") and sheet.has_decimals(column.index)]


def _first(columns: list[Column], role: str) -> Column | None:
    return next((column for column in columns if column.role == role), None)


def _is_tune_up(top: float, measured: float, factor: float) -> bool:
    return top != measured and math.isclose(10 ** ((top - measured) / 10), factor, rel_tol=0.012)


def _infer_tune_up(sheet: Sheet, columns: list[Column]) -> None:
    """Any two of the tune-up limit, the measured power and their factor give away the third."""
    roles = ("max_power", "measured_power", "tune_up_factor")
    if sum(_first(columns, role) is None for role in roles) != 1:
        return
    named = [[one for one in columns if one.role == role] for role in roles]
    spare = [*_open(sheet, columns), *(one for same in named[:2] if len(same) > 1 for one in same)]
    for trio in product(*(same or spare for same in named)):
        if len(set(trio)) == 3 and _fits(sheet, trio, _is_tune_up):
            for column, role in zip(trio, roles, strict=True):
                column.role = role
            return


def infer_results(sheet: Sheet, columns: list[Column]) -> None:
    _infer_tune_up(sheet, columns)
    measured, scales = (
        _first(columns, "measured_sar"),
        _first(columns, "tune_up_factor") or _first(columns, "max_power"),
    )
    if not measured or not scales or _first(columns, "reported_sar"):
        return
    others = [one for one in columns if one.role == "measured_sar" and one.group in (measured.group, "")]
    for column in reversed([*_open(sheet, columns), *others[1:]]):
        if _fits(sheet, [measured, column], lambda before, after: before <= after < 2.5 * before):
            column.role = "reported_sar"
            return


def _is_deviation(value: float, target: float, deviation: float) -> bool:
    return bool(target) and abs(100 * (value / target - 1) - deviation) < 0.35


def infer_targets(sheet: Sheet, columns: list[Column]) -> None:
    """A deviation is that of a reading from a target."""
    for deviation in (column for column in columns if column.role == "deviation"):
        own = [one for one in columns if one.group == deviation.group]
        if _first(own, "target") and (_first(own, "reading") or _first(own, "normalised_sar")):
            continue
        figures = [*(one for one in columns if one.role in _COMPARED), *_open(sheet, columns)]
        for value, target in permutations(figures[:12], 2):
            if value.role != "target" and _fits(sheet, [value, target, deviation], _is_deviation):
                value.role = "normalised_sar" if value.role == "normalised_sar" else "reading"
                target.role, target.group, value.group = "target", deviation.group, deviation.group
                break


def infer_powers(sheet: Sheet, columns: list[Column]) -> None:
    """Under channel numbers alone, the figures a little below the tune-up limit are the measured powers."""
    top = _first(columns, "max_power")
    for column in _open(sheet, columns) if top and not _first(columns, "measured_power") else ():
        unworded = not re.search(r"[a-z]{4}", column.heading.replace("channel", ""))
        if top and unworded and _fits(sheet, [top, column], lambda limit, power: limit - 4 < power <= limit):
            column.role = "measured_power"
