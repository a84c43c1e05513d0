"""What the numbers of one cell are, where it holds more or less than the one figure that its column names."""

import re
from typing import NamedTuple

from validator.extraction.sar.cells import Number, figures_in, numbers_in
from validator.extraction.sar.headings import Column
from validator.extraction.sar.words import says

_ANNOTATED = ("addend", "sar_sum", "reported_sar", "measured_sar", "splsr")
"""Their cells may name a band, a plot or a case beside the figure."""


class Content(NamedTuple):
    number: Number
    role: str
    group: str = ""
    """Where the cell itself settles it."""


def _frequency(text: str, column: Column) -> list[Content]:
    """Of `190/836.6` or `836.6 (190)`, the one that is no channel number."""
    numbers = [one for one in numbers_in(text) if one.value >= 13 or "GHz" in (one.unit, column.unit)]
    if len(numbers) == 2 and not re.search(r"\d\s*(MHz)?\s*[-~–]\s*\d", text):
        sure = [one for one in numbers if one.is_decimal or one.unit]
        channel_first = bool(re.search(r"\bch.*(freq|mhz)", column.heading))
        numbers = sure if len(sure) == 1 else [numbers[channel_first]]
    if len(numbers) != 1 or (not figures_in(text) and numbers[0].value < 100 and len(numbers[0].printed) < 5):
        return []
    return [Content(numbers[0], "frequency")]


def _window(numbers: tuple[Number, ...]) -> list[Content]:
    return [Content(numbers[0], "window_low"), Content(numbers[1], "window_high")]


def _of_verification(numbers: tuple[Number, ...], role: str) -> list[Content]:
    first, rest = numbers[0], numbers[1:]
    if len(numbers) == 3 and rest[0].value < first.value < rest[1].value:
        return [Content(first, role), *_window(rest)]
    if len(numbers) == 2 and rest[0].unit == "%" and first.unit != "%":
        return [Content(first, role), Content(rest[0], "allowed_deviation" if rest[0].bound else "deviation")]
    if len(numbers) == 2 and role != "reading" and 1.05 < rest[0].value / (first.value or 1) < 1.3:
        return _window(numbers)
    return []


def _two_roles(heading: str, role: str) -> tuple[str, ...]:
    """Of a heading such as `measured / tune-up`, in their order."""
    roles = ("measured_power", "max_power") if role.endswith("_power") else ("reading", "target")
    roles = ("measured_sar", "reported_sar") if role in ("measured_sar", "reported_sar") else roles
    other = r"(tune|max|limit|target|nominal|report|scaled)[^/|]*"
    if re.search(rf"(meas|conducted|^(output |avg\.? )?(power|pwr))[^/|]*/ ?{other}", heading):
        return roles
    return roles[::-1] if re.search(rf"{other}/ ?(meas|conducted)", heading) else ()


def _two_groups(column: Column) -> tuple[str, ...]:
    """Of a heading such as `1 g / 10 g`, in their order."""
    for pair in (("1g", "10g"), ("permittivity", "conductivity")):
        if not column.group and all(says(column.heading, cue) for cue in pair):
            backwards = re.search(r"10 ?-?g.*\b1 ?-?g|(σ|conduct).*(ε|permit)", column.heading)
            return pair[::-1] if backwards else pair
    return ()


def _of_two(numbers: tuple[Number, ...], column: Column, role: str) -> list[Content]:
    if role in ("target_power", "max_power") and numbers[1].bound == "±":
        return [Content(numbers[0], "target_power"), Content(numbers[1], "tolerance")]
    if roles := _two_roles(column.heading, role):
        return [Content(number, one) for number, one in zip(numbers, roles, strict=True)]
    return [Content(number, role, group) for number, group in zip(numbers, _two_groups(column), strict=False)]


def _of_several(numbers: tuple[Number, ...], column: Column, role: str) -> list[Content]:
    if role == "coordinate":
        return [Content(number, role) for number in numbers]
    if role == "tolerance":
        return [Content(max(numbers, key=lambda one: one.value), role)]
    if len(numbers) == 2 and (pair := _of_two(numbers, column, role)):
        return pair
    verifies = role in ("target", "reading", "normalised_sar", "allowed_deviation")
    return _of_verification(numbers, role) if verifies else []


def _figures(text: str, role: str) -> tuple[Number, ...]:
    numbers = figures_in(text)
    if role == "divisor" and re.match(r"(?i)\s*sqrt", text):
        return tuple(one._replace(bound="√") for one in numbers_in(text))
    if role in _ANNOTATED and len(numbers) != 1:
        decimals = tuple(one for one in numbers_in(text) if one.is_decimal and one.unit in ("", "W/kg"))
        return decimals if len(decimals) == 1 and decimals[0].value < 30 else numbers
    return numbers


def _of_one(number: Number, column: Column, role: str) -> list[Content]:
    if role == "deviation" and number.bound == "±":
        return [Content(number, "allowed_deviation")]
    is_level = role.endswith("_power") and role != "input_power" and (number.unit or column.unit) in ("dBm", "")
    # Under a heading of powers, that is a channel.
    return [] if is_level and number.value > 60 else [Content(number, role)]


def contents_of(text: str, column: Column, role: str) -> list[Content]:
    if role == "frequency":
        return _frequency(text, column)
    numbers = _figures(text, role)
    if len(numbers) == 1:
        return _of_one(numbers[0], column, role)
    return _of_several(numbers, column, role) if numbers else []
