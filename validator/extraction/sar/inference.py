"""Finds by their arithmetic the columns whose headings do not say what they are."""

import math
from collections.abc import Callable, Sequence
from itertools import product

from validator.extraction.sar.cells import figures_in
from validator.extraction.sar.headings import Column
from validator.extraction.sar.sheets import Sheet

_SAMPLE = 40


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
    """A target is what a deviation is measured from."""
    for deviation in (column for column in columns if column.role == "deviation"):
        own = [one for one in columns if one.group == deviation.group]
        values = [one for one in own if one.role in ("reading", "normalised_sar")]
        pairs = (
            (value, other) for value in values for other in (*values, *_open(sheet, columns)) if other is not value
        )
        if not _first(own, "target") and (
            pair := next((p for p in pairs if _fits(sheet, [*p, deviation], _is_deviation)), None)
        ):
            pair[1].role, pair[1].group = "target", deviation.group
