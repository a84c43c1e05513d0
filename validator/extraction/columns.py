"""Gives each column of a table its candidate roles."""

import re
from dataclasses import dataclass, field

from validator.extraction.grids import Box, distinct, units_of
from validator.extraction.sentences import LIMIT_OF
from validator.extraction.statements import verdict_of
from validator.extraction.vocabulary import Meaning, has, is_service_limit, meanings, qualifiers, respelt
from validator.notation.grammar import decimal
from validator.notation.line import Line
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import usual_band, words_of
from validator.report import Role

_CONDUCTED: tuple[Role, ...] = ("power", "measured_power", "target_power", "max_power", "average_power", "total_power")
_POWERS: tuple[Role, ...] = ("eirp", "max_power", "average_power", "erp", "total_power", "power_limit", "power")
_ANYTHING: tuple[Meaning, ...] = (
    *((role, unit) for unit in ("dBm", "mW", "W") for role in _POWERS),
    *((role, unit) for unit in ("mW/cm2", "W/m2") for role in ("density", "density_limit")),
    *((role, "") for role in ("exclusion_value", "exclusion_limit", "ratio", "ratio_sum", "ratio_limit", "splsr")),
    *((role, "W/kg") for role in ("sar", "sar_sum", "sar_limit")),
    *(("safe_distance", unit) for unit in ("cm", "m", "mm")),
    *(("gain", "numeric"), ("gain", "dBi"), ("directional_gain", "dBi"), ("allowed_gain", "dBi")),
    *(("margin", "dB"), ("loss", "dB"), ("duty", "dB"), ("duty", "%"), ("ratio", "%"), ("distance", "mm")),
)  # fmt: skip
"""What a column may be where its header does not say. Only the arithmetic can make it one of these."""


@dataclass
class Column:
    path: list[Box]
    cells: list[Box]
    label: str = ""
    units: list[Unit] = field(default_factory=list)
    meanings: list[Meaning] = field(default_factory=list)
    """Empty for a column of names or verdicts."""
    labelled: bool = False
    """Whether the header itself said what the column is."""
    group: str = ""

    @property
    def role(self) -> Role | None:
        return self.meanings[0][0] if self.meanings else None

    @property
    def unit(self) -> Unit:
        return UNITS[self.meanings[0][1]] if self.meanings else NO_UNIT

    @property
    def full_label(self) -> str:
        return "\n".join(box.text for box in self.path)

    def recast(self, *roles: Role) -> None:
        self.meanings = [(role, self.unit.name) for role in dict.fromkeys(roles)]

    def holds_verdicts(self) -> bool:
        return any(verdict_of(box.text, self.full_label) is not None for box in self.cells)


def columns_of(paths: list[list[Box]], body: list[list[Box]], caption: str) -> list[Column]:
    columns = [Column(path, distinct([row[index] for row in body])) for index, path in enumerate(paths)]
    lettered = {"A", "B", "C"} <= {path[-1].text for path in paths if path}
    for column in columns:
        if lettered and column.path and len(column.path[-1].text) == 1:
            column.path = [*column.path[:-1], Box(Line.joined([Line.of("Position"), column.path[-1].line]))]
        filled = [box for box in column.cells if not box.blank]
        if filled and sum(box.numeric for box in filled) * 2 >= len(filled):
            _label(column, caption)
    _settle_powers([column for column in columns if column.unit.kind in ("power", "level")])
    _settle_distances(columns)
    if not any(column.role in ("density", "safe_distance", "eirp", "average_eirp", "erp") for column in columns):
        # With no result in the table, a gain may be the result.
        for column in columns:
            column.meanings += [("allowed_gain", column.unit.name)] * (column.role == "gain")
    _group(columns)
    for index, column in enumerate(columns):
        _borrow_limit(column, columns[:index])
        if column.meanings and column.role != "frequency" and (column.role == "unknown" or _is_cryptic(column)):
            column.meanings += [(role, name) for role, name in _ANYTHING if _may_hold(column, UNITS[name])]
    return columns


def _borrow_limit(column: Column, left: list[Column]) -> None:
    """A limit with no unit is likeliest that of the result before it."""
    before = next((other for other in reversed(left) if other.role in LIMIT_OF), None)
    if (
        before
        and before.role
        and not column.units
        and len(column.meanings) > 1
        and (column.role or "").endswith("_limit")
    ):
        column.meanings.insert(0, (LIMIT_OF[before.role], before.unit.name))


def _is_cryptic(column: Column) -> bool:
    """A header of symbols alone, such as "A+G" or "Pc + tol. + Ga", whose word on the column counts for little."""
    words = re.findall(r"[A-Za-z]{4,}", column.label)
    wordless = all(units_of(word) for word in words) and not re.search(r"(?i)erp|mpe|sar|\bno\b|\bch\b", column.label)
    return wordless or (column.role == "other" and any(re.search(r"[.,%]", box.text) for box in column.cells))


def _may_hold(column: Column, unit: Unit) -> bool:
    stated = column.units or [q.unit for box in column.cells if box.numeric for q in box.quantities if q.unit.name]
    return unit == stated[0] if stated else True


def _numbers(column: Column) -> list[float]:
    return [
        float(decimal(q.amount.printed) or 0) for box in column.cells if box.numeric for q in box.quantities if q.amount
    ]


def _settle_distances(everything: list[Column]) -> None:
    """Beside a calculated distance, a "required" one is the separation to keep; so is a constant 20 cm."""
    columns = [column for column in everything if column.unit.kind == "distance"]
    calculated = [column for column in columns if column.role == "safe_distance" and has(column.label, "computed")]
    for column in columns:
        values = {round(column.unit.to_base(number), 6) for number in _numbers(column)}
        alike = any(
            other is not column and other.unit == column.unit and qualifiers(other.label) == qualifiers(column.label)
            for other in calculated
        )
        if column.role == "safe_distance" and column not in calculated and alike:
            column.recast("distance", "safe_distance")
        elif column.role == "distance" and values <= {20, 0.5}:
            column.recast("distance")
        elif len(columns) == 1 and len(column.meanings) > 1 and column is [c for c in everything if c.meanings][-1]:
            # An input would not stand last, with a different fraction in each row.
            if any(number != int(number) for number in _numbers(column)) and any(
                c.unit.kind == "gain" for c in everything
            ):
                column.recast("safe_distance", "distance")


def _label(column: Column, caption: str) -> None:
    path = column.path
    # Under a row of numbers, as in a matrix, only the words below it name the figures.
    last_number = max((index for index, box in enumerate(path[:-1]) if box.numeric), default=-1)
    words = [box for box in path[last_number + 1 :] if not box.numeric]
    column.label = respelt("\n".join(box.text for box in words))
    column.units = next((units for box in reversed(words) if (units := units_of(box.text))), units_of(column.label))
    inside = [quantity for box in column.cells if box.numeric for quantity in box.quantities]
    own = [quantity.unit for quantity in inside if quantity.unit is not NO_UNIT]
    if len({unit.kind for unit in column.units}) > 1:
        column.units = [unit for unit in column.units if unit.kind == column.units[-1].kind]
    if (
        own
        and column.units
        and not {unit.kind for unit in own} & {column.units[0].kind, "level", "fraction"}
        and len(own) == len(inside)
    ):
        column.units = []
    unit = column.units[0] if column.units else own[0] if own else NO_UNIT
    if unit is NO_UNIT and any(q.amount and q.tolerance for q in inside) and not has(column.label, "frequency"):
        unit = UNITS["dBm"]
    # The lowest header cell that says anything wins over those that span it.
    for start in (len(words) - 1, 0):
        label = respelt("\n".join(box.text for box in words[max(start, 0) :]))
        column.meanings = list(meanings(label, unit, False))
        if column.meanings and (start == 0 or column.role in _DECISIVE):
            break
    column.meanings = column.meanings or list(meanings(column.label, unit))
    column.labelled = bool(column.meanings) and (bool(column.units) or bool(meanings(column.label, unit, False)))
    numbers = _numbers(column)
    whole = all(number == int(number) for number in numbers)
    if (
        column.role in (None, "other")
        and numbers
        and all(usual_band(number) for number in numbers[-1:])
        and max(numbers) > 900
    ):
        column.meanings = [("frequency", "MHz")]
    if (
        column.role == "frequency"
        and unit is NO_UNIT
        and not re.search(r"(?i)freq|\bf\b", column.label)
        and max(numbers, default=0) < 100
    ):
        column.meanings = [("other", "")]
    if (
        unit is NO_UNIT
        and (not column.meanings or (column.role == "other" and not whole))
        and (named := units_of(caption))
    ):
        # Headers such as "Position A" or "Low channel" leave it to the caption to say what was measured.
        column.meanings = list(meanings(caption.partition(". ")[0], named[0]))
        column.labelled = bool(column.meanings) and not whole
    if column.role == "power_limit" and is_service_limit(
        f"{column.label} {column.cells[0].text}",
        [column.unit.to_base(min(n, 300) if column.unit.decibels else n) for n in numbers],
    ):
        column.recast("service_limit", "power_limit")
    if not column.meanings:
        counting = unit is NO_UNIT and not any(re.search("[.,]", box.text) for box in column.cells)
        column.meanings = [("other", "")] if counting else [("unknown", unit.name)]
    if unit is NO_UNIT and whole and max(numbers, default=0) >= 1e5:
        column.meanings = [("other", "")]  # Serial numbers.
    if inside and all(q.amount is None for q in inside):
        column.meanings = [("tolerance", "dB")]
    elif (
        column.role == "max_power"
        and has(column.label, "tolerance")
        and not has(column.label, "power")
        and not has(column.label, "maximum")
        and numbers
        and max(map(abs, numbers)) <= 3
        and not any(q.tolerance or q.upper for q in inside)
    ):
        column.meanings, column.units = [("tolerance", "dB"), *column.meanings], []
    elif column.unit.kind == "power" and any(q.tolerance or q.upper for q in inside) and column.role in _CONDUCTED:
        column.recast("target_power")
    elif len(column.units) > 1 and all(len(box.quantities) < 2 for box in column.cells):
        column.meanings = [(role, other.name) for role, _ in column.meanings for other in column.units]
        column.units = []


_DECISIVE: tuple[Role, ...] = (
    "density_limit", "power_limit", "e_limit", "h_limit", "sar_limit", "exclusion_limit", "eirp", "erp", "safe_distance",
    "target_power", "margin", "allowed_gain",
)  # fmt: skip


def _group(columns: list[Column]) -> None:
    """Where a role repeats, the words that tell its columns apart name groups: FCC and ISED, or two antennas."""
    repeats: dict[tuple[Role | None, str], list[Column]] = {}
    for column in columns:
        if column.meanings and column.role not in ("other", "unknown"):
            result = column.unit.kind == "density"
            repeats.setdefault((column.role, "" if result else column.unit.name), []).append(column)
    keys: set[frozenset[str]] = set()
    for same in repeats.values():
        words = [_words(column) for column in same]
        keys |= {own - frozenset.intersection(*words) for own in words}
    keys.discard(frozenset())
    smallest = sorted((key for key in keys if not any(other < key for other in keys)), key=sorted)
    for column in columns:
        matching = [key for key in smallest if key <= _words(column)]
        column.group = " ".join(sorted(max(matching, key=len))) if matching and column.role != "frequency" else ""


def _words(column: Column) -> frozenset[str]:
    label = re.sub(r"\^\{.*?\}", "", column.full_label)
    return words_of(label) - {"mw", "w", "cm", "m", "dbm", "dbi", "uw", "s"}


def _settle_powers(columns: list[Column]) -> None:
    """A plain "power" takes its meaning from the columns around it."""
    roles = [column.role for column in columns]
    powers = [column for column in columns if column.unit.kind == "power"]
    chains = [
        column
        for column in powers
        if has(column.label, "chain") and column.role in _CONDUCTED and column.role != "total_power"
    ]
    if len({column.label for column in chains if column.unit == chains[0].unit}) > 1 and (
        "total_power" in roles or {column.role for column in chains} <= {"power", "measured_power"}
    ):
        for column in chains:
            column.recast("chain_power")
    toleranced = "target_power" in roles or "tolerance" in roles
    for index, column in enumerate(columns):
        if column.unit.kind != "power":
            continue
        earlier = [other for other in columns[:index] if other.unit.kind == "power" and other.role != "power_limit"]
        later = [other for other in columns[index + 1 :] if other.unit.kind == "power"]
        if column.unit.decibels:
            if (
                column.role == "max_power"
                and not has(column.label, "maximum")
                and "tolerance" in roles
                and any(other.role in ("max_power", "power") and other.unit.decibels for other in later)
            ):
                column.recast("target_power")
            elif (
                column.role == "power"
                and toleranced
                and not any(other.role == "max_power" and other.unit.decibels for other in powers)
            ):
                follows = any(other.role in ("target_power", "tolerance") for other in columns[:index])
                column.recast(*(("max_power", "power") if follows and earlier else ("power", "max_power")))
            elif column.role == "power":
                column.recast(
                    "power",
                    "max_power",
                    "average_power",
                    *(("eirp",) if earlier and not has(column.label, "conducted") else ()),
                )
        elif column.role == "power":
            levels = [
                other
                for other in [*reversed(earlier), *later]
                if other.unit.decibels and other.role not in ("chain_power", "power_limit")
            ]
            paired = [other for other in levels if _words(other) == _words(column)]
            twins = [
                other.role
                for other in paired or sorted(levels, key=lambda other: other.role not in _CONDUCTED)
                if other.role
            ]
            if paired:
                column.recast(*(role for role, _ in paired[0].meanings))
            else:
                twins = ["max_power" if role == "target_power" else role for role in twins]
                rest = [role for role, _ in column.meanings]
                first = twins if twins[:1] and twins[0] in _CONDUCTED else ["power", *twins]
                column.recast(
                    *first,
                    *rest,
                    *(("average_power", "eirp", "erp", "compared_power", "power_limit") if earlier else ("max_power",)),
                )
