"""Reads one cell of a table of records, or of its header, into entries."""

import re

from validator.extraction.drafts import Draft, kind_of
from validator.extraction.grids import Box, units_of
from validator.extraction.headers import NEUTRAL, Column
from validator.extraction.sentences import Sentence
from validator.extraction.vocabulary import Meaning, has, meanings
from validator.notation.quantities import Quantity
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import radios_in, usual_band
from validator.report import Entry

_INPUTS = {"frequency", "gain", "distance", "power"}
_SIZES = re.compile(r"(?i)\d ?(ft|in|m\b)|\bn? ?\d0 ?MHz")
"""The size of a dish or the width of a channel, in a row's name."""


def header_entries(draft: Draft, box: Box, above: str, column: Column) -> list[Entry]:
    """Inputs that stand in a header cell, as in "Power density at 20 cm". `above` names a bare number."""
    made = []
    for quantity in box.quantities:
        unit = quantity.unit if quantity.unit is not NO_UNIT else next(iter(units_of(above)), NO_UNIT)
        if found := _header_meaning(box, above, column, unit):
            made += draft.entries(box.figures, quantity, [found], box.text)
    for entry in made:
        entry.quoted = kind_of(entry) == "power" and column.role == "power_limit"
    return made


def _header_meaning(box: Box, above: str, column: Column, unit: Unit) -> Meaning | None:
    if unit.kind == "distance":
        return "test_distance" if column.role == "field_level" else "distance", unit.name
    if unit.kind == "fraction":
        return ("duty", unit.name) if has(box.text, "duty") else None
    named_band = unit.kind == "frequency" and radios_in(box.text)
    return meanings(above, unit)[0] if unit.kind in ("frequency", "gain", "power") and not named_band else None


def cell_entries(draft: Draft, box: Box, column: Column, row_unit: Unit | None, needs_band: bool) -> list[Entry]:
    """`row_unit` is what a column of units gives for this row; `needs_band` that no column has frequencies."""
    if not box.numeric and needs_band and (band := _unitless_band(draft, box, column)):
        return draft.entries(box.figures, band, [("frequency", "MHz")], column.full_label)
    if not column.meanings or (not box.numeric and column.role in NEUTRAL):
        return _from_name(draft, box, column)
    guessed = column.role in (*NEUTRAL, "exclusion_limit", "exclusion_value", "h_field", "flux")
    unitless = box.numeric and not column.units and not box.quantities[0].unit.name
    if row_unit and unitless and (guessed or column.unit.kind == row_unit.kind):
        found = meanings(column.label, row_unit) or column.meanings
        return Sentence(draft, box.figures, column.label, [row_unit], found).read()
    made = Sentence(draft, box.figures, column.label, column.units, column.meanings).read()
    return _frequencies(draft, made, column) if column.role == "frequency" else made


def _frequencies(draft: Draft, made: list[Entry], column: Column) -> list[Entry]:
    short_waves = 900 > max(column.numbers, default=0) > 7.2 > min(column.numbers)
    for entry in made:
        if short_waves and entry.misprinted_unit:
            entry.unit, entry.misprinted_unit = "MHz", ""
    # A channel number may stand beside its frequency.
    return [entry for entry in made if draft.number(entry.printed) > 200] or made


def _unitless_band(draft: Draft, box: Box, column: Column) -> Quantity | None:
    """The frequency in a name such as "WLAN 2412-2462" or "Low (2402)". Round numbers only name a band."""
    in_megahertz = UNITS["MHz"] in units_of(column.full_label)
    for quantity in box.quantities:
        number = draft.number(quantity.amount.printed) if quantity.amount and quantity.unit is NO_UNIT else 0
        announced = in_megahertz and number > 100 and (quantity.upper or number % 50)
        glued = box.figures.text[quantity.end : quantity.end + 1].isalpha()
        if not glued and (announced or (usual_band(number) and number % 100)):
            return quantity
    return None


def _from_name(draft: Draft, box: Box, column: Column) -> list[Entry]:
    """The inputs in a name such as "Dipole, 3 dBi" or "Low (2402 MHz)"."""
    if _SIZES.search(box.text) or _INPUTS.isdisjoint(quantity.unit.kind for quantity in box.quantities):
        return []
    made = Sentence(draft, box.figures, column.full_label).read()
    made = made if any(entry.formulas for entry in made) else [entry for entry in made if entry.unit]
    return [entry for entry in made if not (_names_a_band(draft, entry) and radios_in(box.text))]


def _names_a_band(draft: Draft, entry: Entry) -> bool:
    """A round frequency, or the width of a channel."""
    single = kind_of(entry) == "frequency" and not entry.upper
    return single and (entry.unit == "kHz" or draft.base_value(entry) % 50 == 0)
