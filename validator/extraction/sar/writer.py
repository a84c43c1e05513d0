"""Makes the entries and rows of a Report."""

from dataclasses import dataclass
from typing import cast

from validator.extraction.sar.cells import Number
from validator.location import Location
from validator.notation.grammar import decimal
from validator.notation.line import Line, Source
from validator.report import Entry, Report, Role

_SAR_ROLES = (
    *("measured_sar", "interim_sar", "reported_sar", "repeated_sar", "highest_sar", "highest_sum", "addend"),
    *("sar_sum", "sar", "sar_limit", "normalised_sar"),
)
_POWER_ROLES = ("measured_power", "max_power", "target_power", "average_power", "power")
_PERCENT_ROLES = (
    *("deviation", "allowed_deviation", "uncertainty", "standard_uncertainty", "combined_uncertainty"),
    "expanded_uncertainty",
)
# The units that a role may be printed in. The first is taken where none is printed.
_UNITS_OF: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_SAR_ROLES, ("W/kg",)),
    **dict.fromkeys(_POWER_ROLES, ("dBm", "mW", "W")),
    **dict.fromkeys(_PERCENT_ROLES, ("%",)),
    **dict.fromkeys(("tune_up_factor", "duty_factor"), ("", "dB")),
    **dict.fromkeys(("distance", "peak_separation", "coordinate"), ("mm", "cm", "m")),
    "input_power": ("mW", "W", "dBm"),
    "frequency": ("MHz", "GHz"),
    "bandwidth": ("MHz",),
    "drift": ("dB", "%"),
    "tolerance": ("dB",),
    "duty": ("%", ""),
    "repeat_ratio": ("", "%"),
}


def place(source: Source, start: int = 0, end: int | None = None) -> Location:
    return Line.of(source)[start:end].location()


def _unit(role: str, number: Number, heading_unit: str, group: str) -> str:
    allowed = _UNITS_OF.get(role, ("W/kg",) if group.endswith("g") and role in ("reading", "target") else ("",))
    if role == "duty" and not number.unit and heading_unit != "%" and number.value <= 1:
        return ""
    return next((unit for unit in (number.unit, heading_unit) if unit and unit in allowed), allowed[0])


@dataclass(slots=True)
class Writer:
    report: Report
    day_first: bool = False
    count: int = 0

    def entry(self, source: Source, number: Number, role: str, unit: str = "", group: str = "") -> Entry | None:
        """None for digits that are no number."""
        if decimal(number.printed, self.report.decimal_comma) is None:
            return None
        self.count += 1
        return Entry(
            id=f"n_{self.count}",
            printed=number.printed,
            role=cast(Role, role),
            unit=_unit(role, number, unit, group),
            bound=number.bound,
            group=group,
            doubtful=any(number.start <= index < number.end for index in source.text.doubtful),
            location=place(source, number.start, number.end),
        )
