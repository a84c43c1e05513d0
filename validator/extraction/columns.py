"""Gives each column of a table its candidate roles, in the light of the columns around it."""

import re
from collections import defaultdict
from itertools import pairwise

from validator.extraction.grids import Box, Grid, distinct, is_banner, transposed, units_of
from validator.extraction.headers import CONDUCTED, NEUTRAL, Column, label
from validator.extraction.vocabulary import Meaning, has, qualifiers
from validator.notation.line import Line
from validator.notation.units import UNITS
from validator.radios import radios_in, words_of
from validator.report import LIMIT_OF, Role

_POWERS: tuple[Role, ...] = ("eirp", "max_power", "average_power", "erp", "total_power", "power_limit", "power")
_TUNE_UP = {"target_power", "tolerance"}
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


def columns_of(header: Grid, body: Grid, caption: str, in_decibels: bool) -> list[Column]:
    paths, columns = _paths(header), []
    lettered = {"A", "B", "C"} <= {path[-1].text for path in paths if path}
    for index, path in enumerate(paths):
        if lettered and path and len(path[-1].text) == 1:  # D and E are then no distance and field.
            path = [*path[:-1], Box(Line.joined([Line.of("Position"), path[-1].line]))]
        columns.append(column := Column(path, distinct([row[index] for row in body])))
        if column.holds_figures():
            label(column, caption)
    figures = [column for column in columns if column.meanings]
    _measured_by_channel(figures, in_decibels)
    _settle_powers(figures)
    _settle_distances(figures)
    _group(figures)
    _open_up(figures)
    return columns


def _roles(columns: list[Column]) -> set[Role | None]:
    return {column.role for column in columns}


def _kinds(columns: list[Column]) -> set[str]:
    return {column.unit.kind for column in columns}


def _open_up(figures: list[Column]) -> None:
    """Add the meanings that the headers leave possible."""
    has_result = _roles(figures) & {"density", "safe_distance", "eirp", "average_eirp", "erp"}
    excluded = {"allowed_gain"} if has_result else set()
    if sar_limited := any(column.role == "sar_limit" and column.units for column in figures):
        excluded |= {"ratio", "ratio_sum"}  # What is held against a limit in W/kg is SAR.
    for index, column in enumerate(figures):
        if sar_limited and column.role == "unknown" and not column.units:
            column.meanings = [("sar_sum" if "+" in column.label else "sar", "W/kg")]
        _borrow_limit(column, figures[:index])
        _second_density_as_limit(column, figures[:index])
        if column.role == "gain" and not has_result and "power" in _kinds(figures):
            column.meanings.append(("allowed_gain", column.unit.name))
        column.meanings += _guesses(column, excluded)


def _measured_by_channel(figures: list[Column], in_decibels: bool) -> None:
    """Columns for the channels of a radio hold its measured power, where the table or the text above it is in dBm."""
    by_channel = [column for column in figures if column.heads_a_channel and not column.whole]
    if len(by_channel) > 1 and (in_decibels or any(column.unit.name == "dBm" for column in figures)):
        for column in by_channel:
            too_low = column.role == "frequency" and max(column.numbers, default=0) < 60
            if too_low or column.role in (*NEUTRAL, "total_power"):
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


def _guesses(column: Column, excluded: set[str]) -> list[Meaning]:
    """For a header that is not understood, or of symbols alone, such as "A+G", whose word counts for little."""
    if column.role == "other":
        cryptic = any(re.search(r"[.,%]", box.text) for box in column.cells) and not has(column.label, "receive")
    else:
        words = re.findall(r"[A-Za-z]{3,}", column.label)
        wordless = all(map(units_of, words)) and not re.search(r"(?i)\bch\b", column.label)
        cryptic = column.role == "unknown" or (wordless and column.role not in ("measured_power", "frequency"))
    stated = column.stated_units[:1]
    possible = [(role, name) for role, name in _ANYTHING if role not in excluded] if cryptic else []
    return [(role, name) for role, name in possible if not stated or UNITS[name] in stated]


def _settle_distances(figures: list[Column]) -> None:
    distances = [column for column in figures if column.unit.kind == "distance"]
    calculated = [column for column in distances if column.role == "safe_distance" and has(column.label, "computed")]
    stands_last = distances == figures[-1:] and "gain" in _kinds(figures)
    for column in distances:
        if _has_calculated_rival(column, calculated):
            column.recast("distance", "safe_distance")  # Beside a calculated one, "required" is the one to keep.
        elif column.role == "distance" and {round(column.unit.to_base(n), 6) for n in column.numbers} <= {20, 0.5}:
            column.recast("distance")
        elif stands_last and len(column.meanings) > 1 and not column.whole:
            column.recast("safe_distance", "distance")


def _has_calculated_rival(column: Column, calculated: list[Column]) -> bool:
    rivalled = any((one.unit, qualifiers(one.label)) == (column.unit, qualifiers(column.label)) for one in calculated)
    return rivalled and column.role == "safe_distance" and column not in calculated


def _words(column: Column) -> frozenset[str]:
    return words_of(re.sub(r"\^\{.*?\}", "", column.full_label)) - {"mw", "w", "cm", "m", "dbm", "dbi", "uw", "s"}


def _group(figures: list[Column]) -> None:
    """Where a role repeats, the words that tell its columns apart name groups: FCC and ISED, or two antennas."""
    keys, groups = _telling_words(figures), defaultdict(list)
    for column in figures:
        matching = [key for key in keys if _words(column).issuperset(key) and column.role != "frequency"]
        groups[" ".join(max(matching, key=lambda key: len(key), default=[]))].append(column)
    for name, members in groups.items():
        # Two powers or two distances are steps of one calculation, unless each heads columns of its own.
        with_figures = any(box.quantities for column in members for box in column.path)
        own = with_figures or "power_limit" in _roles(members) or any(radios_in(one.full_label) for one in members)
        steps = _kinds(members) in ({"power"}, {"distance"}) and not own
        for column in members:
            column.group = "" if steps else name


def _telling_words(figures: list[Column]) -> list[list[str]]:
    """The smallest sets of words by which columns of one role differ."""
    repeats: dict[tuple[Role | None, str], list[frozenset[str]]] = {}
    for column in figures:
        if column.role not in NEUTRAL:
            unit = "" if column.unit.kind == "density" else column.unit.name
            # The tune-up EIRP is a further step from the measured one, and not another antenna's.
            step = {"tune", "up", "tuneup", "max", "maximum"} if column.role in ("eirp", "erp") else set()
            repeats.setdefault((column.role, unit), []).append(_words(column) - step)
    keys = {own - frozenset.intersection(*words) for words in repeats.values() for own in words} - {frozenset()}
    return sorted(sorted(key) for key in keys if not any(other < key for other in keys))


def _settle_powers(figures: list[Column]) -> None:
    """A plain "power" takes its meaning from the columns around it."""
    powers = [column for column in figures if column.unit.kind == "power" and column.role != "power_limit"]
    roles = _roles(figures)
    for column in _chains(powers, "total_power" in roles):
        column.recast("chain_power")
    for index, column in enumerate(powers):
        earlier, later = powers[:index], powers[index + 1 :]
        if column.role == "power" and column.unit.decibels:
            _settle_level(column, earlier, later, figures[: figures.index(column)], bool(roles & _TUNE_UP))
        elif column.role == "power":
            _settle_linear(column, earlier, later)
        elif column.role == "max_power" and column.unit.decibels and "tolerance" in roles:
            # "Tune-up", then a tolerance, then another power: the first is the target.
            followed = _level_roles(later) & {"max_power", "power"}
            if followed and not has(column.label, "maximum"):
                column.recast("target_power")


def _chains(powers: list[Column], totalled: bool) -> list[Column]:
    chains = [one for one in powers if has(one.label, "chain") and one.role in CONDUCTED and one.role != "total_power"]
    several = len({column.label for column in chains if column.unit == chains[0].unit}) > 1
    return chains if several and (totalled or _roles(chains) <= {"power", "measured_power"}) else []


def _level_roles(columns: list[Column]) -> set[Role | None]:
    return {column.role for column in columns if column.unit.decibels}


def _settle_level(column: Column, earlier: list[Column], later: list[Column], left: list[Column], tuned: bool) -> None:
    """`left` are all the figures before the column; `tuned` that the table has a target power or a tolerance."""
    if tuned and "max_power" not in _level_roles(earlier + later):
        column.recast(*(("max_power", "power") if earlier and _roles(left) & _TUNE_UP else ("power", "max_power")))
    else:
        radiated: list[Role] = ["eirp"] if earlier and not has(column.label, "conducted") else []
        declared = any(has(other.label, "tune_up") and other.role == "max_power" for other in later)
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


def _paths(header: Grid) -> list[list[Box]]:
    """For each column, its header cells from the top down."""
    rows = [list(row) for row in header]
    for upper, lower in pairwise(rows):
        # Text formats cannot merge cells: an empty cell over a bare unit continues its left neighbour.
        for index in range(1, len(upper)):
            continues = not upper[index].text and lower[index].text and lower[index - 1].text
            if continues and not is_banner(header[rows.index(upper)]):
                upper[index] = upper[index - 1]
    return [distinct(column) for column in transposed(rows)]
