"""Gives each column of a table its candidate roles, in the light of the columns around it."""

import re

from validator.extraction.grids import Box, distinct, units_of
from validator.extraction.headers import CONDUCTED, NEUTRAL, Column, label
from validator.extraction.vocabulary import Meaning, has, qualifiers
from validator.notation.line import Line
from validator.notation.units import UNITS
from validator.radios import radios_in, words_of
from validator.report import LIMIT_OF, Role

_POWERS: tuple[Role, ...] = ("eirp", "max_power", "average_power", "erp", "total_power", "power_limit", "power")
_ANYTHING: tuple[Meaning, ...] = (
    *((role, unit) for unit in ("dBm", "mW", "W") for role in _POWERS),
    *((role, unit) for unit in ("mW/cm2", "W/m2") for role in ("density", "density_limit")),
    *((role, "") for role in ("exclusion_value", "exclusion_limit", "ratio", "ratio_sum", "ratio_limit", "splsr")),
    *((role, "W/kg") for role in ("sar", "sar_sum", "sar_limit")),
    *(("safe_distance", unit) for unit in ("cm", "m", "mm")),
    *(("gain", "numeric"), ("gain", "dBi"), ("directional_gain", "dBi"), ("allowed_gain", "dBi")),
    *(("margin", "dB"), ("loss", "dB"), ("duty", "dB"), ("duty", "%"), ("ratio", "%"), ("distance", "mm")),
)
"""What a column may be where its header does not say. Only the arithmetic can make it one of these."""


def columns_of(paths: list[list[Box]], body: list[list[Box]], caption: str, in_decibels: bool = False) -> list[Column]:
    lettered = {"A", "B", "C"} <= {path[-1].text for path in paths if path}
    columns = []
    for index, path in enumerate(paths):
        if lettered and path and len(path[-1].text) == 1:  # D and E are then no distance and field.
            path = [*path[:-1], Box(Line.joined([Line.of("Position"), path[-1].line]))]
        columns.append(column := Column(path, distinct([row[index] for row in body])))
        filled = [box for box in column.cells if not box.blank]
        if (
            filled
            and 2 * sum(box.numeric for box in filled) >= len(filled)
            and not has(column.full_label, "bookkeeping")
        ):
            label(column, caption)
    figures = [column for column in columns if column.meanings]
    _measured_by_channel(figures, in_decibels)
    _settle_powers(figures)
    _settle_distances(figures)
    _group(figures)
    has_result = any(column.role in ("density", "safe_distance", "eirp", "average_eirp", "erp") for column in figures)
    excluded = {"allowed_gain"} if has_result else set()
    if any(column.role == "sar_limit" and column.units for column in figures):
        excluded |= {"ratio", "ratio_sum"}  # What is held against a limit in W/kg is SAR.
        for column in (column for column in figures if column.role == "unknown" and not column.units):
            column.meanings = [("sar_sum" if "+" in column.label else "sar", "W/kg")]
    open_to = [meaning for meaning in _ANYTHING if meaning[0] not in excluded]
    for index, column in enumerate(figures):
        _borrow_limit(column, figures[:index])
        _second_density_as_limit(column, figures[:index])
        if column.role == "gain" and not has_result and any(one.unit.kind == "power" for one in figures):
            column.meanings.append(("allowed_gain", column.unit.name))
        if column.role != "frequency" and _is_cryptic(column):
            stated = (column.units or column.cell_units)[:1]
            column.meanings += [(role, name) for role, name in open_to if not stated or UNITS[name] in stated]
    return columns


def _measured_by_channel(figures: list[Column], in_decibels: bool) -> None:
    """Columns for the channels of a radio hold its measured power, where the table or the text above it is in dBm."""
    by_channel = [column for column in figures if column.heads_a_channel and not column.whole]
    if len(by_channel) > 1 and (in_decibels or any(column.unit.name == "dBm" for column in figures)):
        for column in by_channel:
            if column.role in (*NEUTRAL, "total_power") or (
                column.role == "frequency" and max(column.numbers, default=0) < 60
            ):
                column.meanings, column.labelled = [("measured_power", "dBm")], True


def _borrow_limit(column: Column, left: list[Column]) -> None:
    """A limit with no unit is likeliest that of the result before it."""
    open_limit = (column.role or "").endswith("_limit") and not column.units and len(column.meanings) > 1
    results = [(LIMIT_OF[other.role], other.unit.name) for other in left if other.role and other.role in LIMIT_OF]
    if open_limit and results:
        column.meanings.insert(0, results[-1])


def _second_density_as_limit(column: Column, left: list[Column]) -> None:
    """ "MPE" is the exposure at one lab and the limit at the next. After a power density it is likelier the limit."""
    alike = left[-1:] and left[-1].meanings[0] == column.meanings[0] and column.role == "density"
    if alike and re.search(r"(?i)\bmpe\b", column.label) and not re.search(r"(?i)\bmpe\b", left[-1].label):
        column.meanings.insert(0, ("density_limit", column.unit.name))


def _is_cryptic(column: Column) -> bool:
    """A header that is not understood, or of symbols alone, such as "A+G", whose word counts for little."""
    if column.role == "other":
        return any(re.search(r"[.,%]", box.text) for box in column.cells) and not has(column.label, "receive")
    words = re.findall(r"[A-Za-z]{3,}", column.label)
    wordless = all(map(units_of, words)) and not re.search(r"(?i)\bch\b", column.label)
    return column.role == "unknown" or (wordless and column.role != "measured_power")


def _settle_distances(figures: list[Column]) -> None:
    distances = [column for column in figures if column.unit.kind == "distance"]
    calculated = [column for column in distances if column.role == "safe_distance" and has(column.label, "computed")]
    for column in distances:
        rivals = [
            one for one in calculated if (one.unit, qualifiers(one.label)) == (column.unit, qualifiers(column.label))
        ]
        stands_last = len(distances) == 1 and column is figures[-1] and any(one.unit.kind == "gain" for one in figures)
        if column.role == "safe_distance" and rivals and not any(column is one for one in calculated):
            column.recast("distance", "safe_distance")  # Beside a calculated one, "required" is the one to keep.
        elif column.role == "distance" and {round(column.unit.to_base(n), 6) for n in column.numbers} <= {20, 0.5}:
            column.recast("distance")
        elif stands_last and len(column.meanings) > 1 and not column.whole:
            column.recast("safe_distance", "distance")


def _words(column: Column) -> frozenset[str]:
    return words_of(re.sub(r"\^\{.*?\}", "", column.full_label)) - {"mw", "w", "cm", "m", "dbm", "dbi", "uw", "s"}


def _group(figures: list[Column]) -> None:
    """Where a role repeats, the words that tell its columns apart name groups: FCC and ISED, or two antennas."""
    repeats: dict[tuple[Role | None, str], list[frozenset[str]]] = {}
    for column in figures:
        if column.role not in NEUTRAL:
            unit = "" if column.unit.kind == "density" else column.unit.name
            # The tune-up EIRP is a further step from the measured one, and not another antenna's.
            step = {"tune", "up", "tuneup", "max", "maximum"} if column.role in ("eirp", "erp") else set()
            repeats.setdefault((column.role, unit), []).append(_words(column) - step)
    keys = {own - frozenset.intersection(*words) for words in repeats.values() for own in words} - {frozenset()}
    smallest = sorted(sorted(key) for key in keys if not any(other < key for other in keys))
    for column in figures:
        matching = [key for key in smallest if _words(column).issuperset(key) and column.role != "frequency"]
        column.group = " ".join(max(matching, key=lambda key: len(key), default=[]))
    for group in {column.group for column in figures}:
        members = [column for column in figures if column.group == group]
        # Two powers or two distances are steps of one calculation, unless each heads columns of its own.
        steps = {column.unit.kind for column in members} in ({"power"}, {"distance"})
        if steps and not any(
            column.role == "power_limit" or radios_in(column.full_label) or any(box.quantities for box in column.path)
            for column in members
        ):
            for column in members:
                column.group = ""


def _settle_powers(figures: list[Column]) -> None:
    """A plain "power" takes its meaning from the columns around it."""
    powers = [column for column in figures if column.unit.kind == "power" and column.role != "power_limit"]
    roles = {column.role for column in figures}
    chains = [one for one in powers if has(one.label, "chain") and one.role in CONDUCTED and one.role != "total_power"]
    several = len({column.label for column in chains if column.unit == chains[0].unit}) > 1
    if several and ("total_power" in roles or {column.role for column in chains} <= {"power", "measured_power"}):
        for column in chains:
            column.recast("chain_power")
    for index, column in enumerate(powers):
        if column.unit.decibels:
            left = figures[: next(at for at, other in enumerate(figures) if other is column)]
            _settle_level(column, powers, index, {other.role for other in left}, roles)
        elif column.role == "power":
            _settle_linear(column, powers[:index], powers[index + 1 :])


def _settle_level(
    column: Column, powers: list[Column], index: int, left: set[Role | None], roles: set[Role | None]
) -> None:
    later = {other.role for other in powers[index + 1 :] if other.unit.decibels}
    has_maximum = any(other.role == "max_power" and other.unit.decibels for other in powers)
    tune_up = {"target_power", "tolerance"}
    if column.role == "max_power":
        # "Tune-up", then a tolerance, then another power: the first is the target.
        if "tolerance" in roles and later & {"max_power", "power"} and not has(column.label, "maximum"):
            column.recast("target_power")
    elif column.role == "power" and roles & tune_up and not has_maximum:
        column.recast(*(("max_power", "power") if index and left & tune_up else ("power", "max_power")))
    elif column.role == "power":
        radiated: list[Role] = ["eirp"] if index and not has(column.label, "conducted") else []
        declared = any(has(other.label, "tune_up") and other.role == "max_power" for other in powers[index + 1 :])
        maximum: list[Role] = [] if declared else ["max_power"]
        column.recast("power", *maximum, "average_power", *radiated)


def _settle_linear(column: Column, earlier: list[Column], later: list[Column]) -> None:
    """A power in mW is that of the column in dBm with the same name, or else likeliest of the nearest one."""
    levels = [other for other in [*reversed(earlier), *later] if other.unit.decibels and other.role != "chain_power"]
    if paired := [other for other in levels if _words(other) == _words(column)]:
        column.recast(*(role for role, _ in paired[0].meanings))
        return
    levels.sort(key=lambda other: other.role not in CONDUCTED)
    twins: list[Role] = ["max_power" if one.role == "target_power" else one.role for one in levels if one.role]
    first: list[Role] = twins if twins and twins[0] in CONDUCTED else ["power", *twins]
    worked: list[Role] = ["average_power", "eirp", "erp", "compared_power", "power_limit"] if earlier else ["max_power"]
    column.recast(*first, *(role for role, _ in column.meanings), *worked)
