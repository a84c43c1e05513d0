"""Tells what each column of a sheet holds, from its heading, its neighbours and its figures."""

import re

from validator.extraction.sar.cells import figures_in
from validator.extraction.sar.headings import Column, group_of, role_of, unit_of
from validator.extraction.sar.inference import infer_powers, infer_results, infer_targets
from validator.extraction.sar.sheets import Sheet
from validator.extraction.sar.words import folded, says


def columns_of(sheet: Sheet, kind: str) -> list[Column]:
    columns = [
        Column(index, role_of(kind, heading), heading, sheet.labels[index], unit_of(heading), group_of(heading, kind))
        for index, heading in enumerate(sheet.headings)
    ]
    for column in columns:
        if column.role.islower() and not _holds_its_role(sheet, column, kind):
            column.role = "MODE"
    if kind in ("result", "repeat"):
        _settle_results(sheet, columns)
    if kind == "verification":
        _settle_tolerances(sheet, columns)
        _settle_verification(columns)
        infer_targets(sheet, columns)
    if kind == "power":
        infer_powers(sheet, columns)
    if kind == "sum":
        _settle_sums(columns)
    if kind == "budget":
        _settle_budget(columns)
    return columns


def _holds_its_role(sheet: Sheet, column: Column, kind: str) -> bool:
    if column.role in ("addend", "highest_sar", "sar_sum"):
        worded = kind == "summary" and any(says(folded(row.text(column.index)), "sar_unit") for row in sheet.rows)
        return worded or (sheet.has_decimals(column.index) and min(sheet.numbers(column.index)) < 30)
    if kind == "power" and not column.role.endswith(("_power", "frequency", "tolerance")):
        return False
    if column.role.endswith("_sar"):
        return sheet.has_decimals(column.index)
    return column.role in ("frequency", "divisor", "coordinate") or bool(sheet.numbers(column.index))


def having(columns: list[Column], role: str) -> list[Column]:
    return [column for column in columns if column.role == role]


def _settle_results(sheet: Sheet, columns: list[Column]) -> None:
    for column in having(columns, "duty_factor"):
        numbers = sheet.numbers(column.index)
        if column.unit == "%" or min(numbers) > 12:
            column.role = "duty"
    for column in having(columns, "CREST") * (not having(columns, "duty_factor")):
        # That of GSM describes the signal. One close to 1 scales to the full duty.
        column.role = "duty_factor" if max(sheet.numbers(column.index), default=9) < 1.55 else "IGNORED"
    _settle_powers(columns)
    infer_results(sheet, columns)
    _settle_masses([column for column in columns if column.role.endswith("_sar")])


def _settle_powers(columns: list[Column]) -> None:
    ceilings = having(columns, "max_power")
    unsure = [one for one in ceilings if not re.search(r"tune|limit|allow|rated|declared", one.heading)]
    if len(ceilings) == 2 and len(unsure) == 1 and not having(columns, "measured_power"):
        unsure[0].role = "measured_power"
    if not ceilings and not having(columns, "tolerance") and having(columns, "tune_up_factor"):
        for column in having(columns, "target_power"):
            column.role = "max_power"


def _settle_masses(figures: list[Column]) -> None:
    masses = {column.group for column in figures} - {""}
    for column in figures * (len(masses) == 1):
        column.group = min(masses)
    for group in ("", "1g", "10g"):
        _settle_stages([column for column in figures if column.group == group])


def _settle_stages(columns: list[Column]) -> None:
    """Of several steps from the measured to the reported SAR, the last is what is reported."""
    steps = [column for column in columns if column.role in ("interim_sar", "reported_sar")]
    for column in steps:
        column.role = "reported_sar" if column is steps[-1] else "interim_sar"


def _settle_budget(columns: list[Column]) -> None:
    """Whatever they are called, the tolerances stand before the divisor and the standard uncertainties after it."""
    middle = [column.index for column in columns if column.role in ("divisor", "DISTRIBUTION")]
    figures = [column for column in columns if column.role in ("uncertainty", "standard_uncertainty")]
    if (
        middle
        and figures
        and figures[0].index < middle[0] < figures[-1].index
        and len({one.role for one in figures}) == 1
    ):
        for column in figures:
            column.role = "uncertainty" if column.index < middle[0] else "standard_uncertainty"


def _settle_sums(columns: list[Column]) -> None:
    """Where the word for a sum stands over every column, those that name one transmitter are its terms."""
    for column in having(columns, "sar_sum") * (not having(columns, "addend")):
        lowest = column.heading.rpartition(" | ")[2]
        if "+" not in lowest and not says(lowest, "sum", "simultaneous"):
            column.role = "addend"


def _settle_tolerances(sheet: Sheet, columns: list[Column]) -> None:
    """A tolerance that differs from row to row is a deviation. Windows without readings go with targets."""
    compares = bool(having(columns, "target") or having(columns, "deviation"))
    for column in having(columns, "allowed_deviation"):
        cells = [figures_in(row.text(column.index)) for row in sheet.rows]
        if all(len(found) == 2 for found in cells) and not compares:
            columns[column.index - 1].role = "target"
        elif all(len(found) == 1 and abs(found[0].value) not in (5, 10) for found in cells):
            column.role = "deviation"


def _settle_verification(columns: list[Column]) -> None:
    """A bare `Deviation` or `Target` is of the quantity before it."""
    group = ""
    for column in columns:
        if (
            column.role in ("reading", "target", "normalised_sar", "deviation", "window_low", "window_high")
            or "range" in column.heading
        ):
            own = "1g" if says(column.heading, "sar") and not group.endswith("g") else group
            group = column.group = column.group or own
