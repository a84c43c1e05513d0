"""What one column is, from its own header and cells."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from validator.extraction.grids import Box, units_of
from validator.extraction.statements import verdict_of
from validator.extraction.vocabulary import Meaning, has, is_service_limit, meanings, respelt
from validator.notation.grammar import decimal
from validator.notation.quantities import Quantity
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import usual_band
from validator.report import Role

NEUTRAL = (None, "other", "unknown")
CONDUCTED: tuple[Role, ...] = ("power", "measured_power", "target_power", "max_power", "average_power", "total_power")
_DECISIVE = ("eirp", "erp", "safe_distance", "target_power", "margin", "allowed_gain")
"""With the limits, the roles that the lowest header cell settles, whatever spans it."""
_LARGEST_TOLERANCE = 3
_CHANNEL = re.compile(r"(?i)^(?:low|mid|high)(?:est|dle)?\b|\bch(?:annel)?\.? ?\d|^(?-i:[\d. ]{3,8} ?MHz)\Z")


@dataclass(eq=False)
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

    @cached_property
    def full_label(self) -> str:
        return "\n".join(box.text for box in self.path)

    @cached_property
    def quantities(self) -> list[Quantity]:
        return [quantity for box in self.cells if box.numeric for quantity in box.quantities]

    @cached_property
    def numbers(self) -> list[float]:
        return [float(decimal(one.amount.printed) or 0) for one in self.quantities if one.amount]

    @cached_property
    def cell_units(self) -> list[Unit]:
        return [quantity.unit for quantity in self.quantities if quantity.unit is not NO_UNIT]

    @property
    def stated_units(self) -> list[Unit]:
        return self.units or self.cell_units

    @property
    def whole(self) -> bool:
        return all(number == int(number) for number in self.numbers)

    @property
    def heads_a_channel(self) -> bool:
        return bool(self.path and _CHANNEL.search(self.path[-1].text))

    def recast(self, *roles: Role) -> None:
        self.meanings = [(role, self.unit.name) for role in dict.fromkeys(roles)]

    def holds_figures(self) -> bool:
        filled = [box for box in self.cells if not box.blank]
        return 0 < len(filled) <= 2 * sum(box.numeric for box in filled) and not has(self.full_label, "bookkeeping")

    def holds_terms(self) -> bool:
        """Cells such as `0.17 + 0.06`, whose sum stands in the next column."""
        return all(re.fullmatch(r"0[.,]\d+(?:\s*\+\s*0[.,]\d+)+", box.text) for box in self.cells)

    def holds_verdicts(self) -> bool:
        return any(verdict_of(box.text, self.full_label) is not None for box in self.cells)


def label(column: Column, caption: str) -> None:
    """Give a column of figures its label, units and candidate meanings."""
    words = _naming_words(column.path)
    column.label = respelt("\n".join(words))
    unit = _unit(column, words)
    lowest = meanings(respelt("".join(words[-1:])), unit, False)
    decisive = lowest and (lowest[0][0] in _DECISIVE or lowest[0][0].endswith("_limit"))
    column.meanings = list(lowest if decisive else meanings(column.label, unit))
    column.labelled = bool(column.meanings) and bool(column.units or meanings(column.label, unit, False))
    if unit is NO_UNIT:
        _by_its_numbers(column, caption)
    column.meanings = column.meanings or [("unknown", unit.name)]
    _by_its_cells(column)
    of_channels = column.heads_a_channel or (has(caption, "measured") and not has(column.label, "maximum"))
    if column.role == "power" and of_channels:
        column.recast("measured_power")


def _names_its_number(above: Box, box: Box) -> bool:
    """As "Transmitter power" over `2 W`, `4 W` and `10 W`: the words are those of the heading's number."""
    unit = box.quantities[0].unit
    found = meanings(above.text, NO_UNIT)
    return unit.kind == "power" and not units_of(above.text) and bool(found) and found[0][0] == "power"


def _naming_words(path: list[Box]) -> list[str]:
    """Under a row of numbers, as in a matrix, only the words below it name the figures."""
    if len(path) > 1 and path[-1].numeric and _names_its_number(path[-2], path[-1]):
        return []
    last_number = max((index for index, box in enumerate(path[:-1]) if box.numeric), default=-1)
    return [box.text for box in path[last_number + 1 :] if not box.numeric]


def _unit(column: Column, words: list[str]) -> Unit:
    named = next(filter(None, map(units_of, reversed(words))), units_of(column.label))
    named = [unit for unit in named if unit.kind == named[-1].kind]
    own, all_have_units = {unit.kind for unit in column.cell_units}, len(column.cell_units) == len(column.quantities)
    overruled = all_have_units and named and not own & {named[0].kind, "level", "fraction"}
    # In a header that is a formula, the units are those of its inputs.
    column.units = [] if overruled or has(column.label, "root_f") else named
    if column.stated_units:
        return column.stated_units[0]
    toleranced = any(quantity.amount and quantity.tolerance for quantity in column.quantities)
    return UNITS["dBm"] if toleranced and not has(column.label, "frequency") else NO_UNIT


def _by_its_numbers(column: Column, caption: str) -> None:
    """With no unit anywhere, the size of the numbers is the first thing to go by."""
    largest = max(column.numbers, default=0)
    channels = column.role == "frequency" and largest < 100 and not re.search(r"(?i)freq|\bf\b", column.label)
    thresholds = column.numbers and set(column.numbers) <= {3, 7.5} and not has(column.label, "calculated")
    if column.role in NEUTRAL and largest > 900 and usual_band(column.numbers[-1]):
        column.meanings = [("frequency", "MHz")]
    elif channels or (column.whole and largest >= 1e5):  # Or serial numbers.
        column.meanings = [("other", "")]
    elif thresholds and column.role == "exclusion_value":
        column.meanings.insert(0, ("exclusion_limit", ""))
    else:
        _by_its_caption(column, caption)


def _by_its_caption(column: Column, caption: str) -> None:
    unexplained = not column.meanings or (column.role == "other" and not column.whole)
    if unexplained and (named := units_of(caption)):
        # Headers such as "Position A" or "Low channel" leave it to the caption to say what was measured.
        column.meanings = list(meanings(re.sub(r"^[\d. ]+", "", caption).partition(". ")[0], named[0]))
        column.labelled = bool(column.meanings) and not column.whole
    if not column.meanings and not any(re.search("[.,]", box.text) for box in column.cells):
        column.meanings = [("other", "")]


def _by_its_cells(column: Column) -> None:
    text, unit = column.label, column.unit
    powers = [unit.to_base(min(number, 300) if unit.decibels else number) for number in column.numbers]
    if column.role == "e_limit" and unit.decibels:  # A limit on emissions.
        column.recast("other")
    elif not column.numbers:  # Only ±1.
        column.meanings = [("tolerance", "dB")]
    elif column.holds_terms():
        column.meanings = [("ratio", ""), ("density", "mW/cm2"), ("sar", "W/kg")]
    elif column.role == "power_limit" and _caps_a_service(column, powers):
        column.recast("service_limit", "power_limit")
    elif unit.kind == "distance" and re.search(r"(?i)^(?:antenna|size)$|\bband\W*(?:m\w*\W*)?$", text):
        column.recast("other")  # The 20 m band, or a dish.
    else:
        _by_its_spread(column)


def _caps_a_service(column: Column, powers: list[float]) -> bool:
    is_threshold = re.search(r"(?i)threshold|exempt", column.label)
    return not is_threshold and is_service_limit(f"{column.label} {column.cells[0].text}", powers)


def _by_its_spread(column: Column) -> None:
    """Cells that give a range, or only a tolerance, or one figure under two units."""
    only_tolerance = has(column.label, "tolerance") and not (has(column.label, "power") or has(column.label, "maximum"))
    if column.role in CONDUCTED and any(quantity.tolerance or quantity.upper for quantity in column.quantities):
        column.recast("target_power")
    elif column.role == "max_power" and only_tolerance and max(map(abs, column.numbers)) <= _LARGEST_TOLERANCE:
        column.meanings, column.units = [("tolerance", "dB"), *column.meanings], []
    elif len(column.units) > 1 and all(len(box.quantities) < 2 for box in column.cells):
        column.meanings = [(role, other.name) for role, _ in column.meanings for other in column.units]
        column.units = []
