"""What a reviewer may say that a number is, in a reviewer's words, and the units that go with each."""

from typing import NamedTuple

from validator.notation.units import UNITS, pretty
from validator.report import Role

_POWER = ("dBm", "mW", "W", "dBW", "uW", "nW", "kW")
_GAIN = ("dBi", "numeric", "dBd")
_LENGTH = ("cm", "mm", "m", "in", "ft")
_DENSITY = ("mW/cm2", "W/m2", "uW/cm2", "mW/m2", "W/cm2")
_E_FIELD = ("V/m", "dBuV/m", "mV/m", "uV/m", "mV/cm")
_H_FIELD = ("A/m", "mA/m", "dBuA/m")
_SHARE = ("", "%")


class Choice(NamedTuple):
    name: str
    units: tuple[str, ...]


INPUTS: dict[Role, Choice] = {
    "frequency": Choice("frequency", ("MHz", "GHz", "kHz")),
    "distance": Choice("separation distance", _LENGTH),
    "power": Choice("conducted power", _POWER),
    "measured_power": Choice("measured power", _POWER),
    "target_power": Choice("tune-up target", _POWER),
    "tolerance": Choice("tune-up tolerance", ("dB", "%")),
    "max_power": Choice("maximum tune-up power", _POWER),
    "chain_power": Choice("power of one chain", _POWER),
    "gain": Choice("antenna gain", _GAIN),
    "loss": Choice("cable loss", ("dB",)),
    "duty": Choice("duty cycle", ("%", "", "dB")),
    "field_level": Choice("measured field strength", _E_FIELD),
    "test_distance": Choice("measuring distance", _LENGTH),
}
RESULTS: dict[Role, Choice] = {
    "total_power": Choice("total power of the chains", _POWER),
    "average_power": Choice("time-averaged power", _POWER),
    "directional_gain": Choice("directional gain", _GAIN),
    "eirp": Choice("EIRP", _POWER),
    "average_eirp": Choice("time-averaged EIRP", _POWER),
    "erp": Choice("ERP", _POWER),
    "compared_power": Choice("power held against the threshold", _POWER),
    "density": Choice("power density", _DENSITY),
    "e_field": Choice("electric field", _E_FIELD),
    "h_field": Choice("magnetic field", _H_FIELD),
    "exclusion_value": Choice("SAR test exclusion value", ("",)),
    "sar": Choice("SAR", ("W/kg",)),
    "safe_distance": Choice("safe distance", _LENGTH),
    "allowed_gain": Choice("largest permitted gain", _GAIN),
    "allowed_power": Choice("largest permitted power", _POWER),
    "ratio": Choice("share of the limit", _SHARE),
    "margin": Choice("margin", ("dB", *_SHARE, *_DENSITY)),
    "ratio_sum": Choice("sum of ratios", _SHARE),
    "density_sum": Choice("sum of power densities", _DENSITY),
    "sar_sum": Choice("sum of SAR", ("W/kg",)),
}
LIMITS: dict[Role, Choice] = {
    "density_limit": Choice("power density limit", _DENSITY),
    "e_limit": Choice("electric field limit", _E_FIELD),
    "h_limit": Choice("magnetic field limit", _H_FIELD),
    "power_limit": Choice("power threshold", _POWER),
    "exclusion_limit": Choice("SAR test exclusion threshold", ("",)),
    "sar_limit": Choice("SAR limit", ("W/kg",)),
    "ratio_limit": Choice("limit for a ratio or their sum", _SHARE),
}
OTHER: dict[Role, Choice] = {"other": Choice("no part of the evaluation", ())}
GROUPS = {"Inputs": INPUTS, "Results": RESULTS, "Limits": LIMITS, "Other": OTHER}
ALL = INPUTS | RESULTS | LIMITS | OTHER
EVERY_UNIT = tuple(dict.fromkeys(unit for choice in ALL.values() for unit in choice.units))


def name_of(role: Role) -> str:
    return ALL[role].name if role in ALL else role.replace("_", " ")


def units_of(role: Role | None) -> tuple[str, ...]:
    return ALL[role].units if role in ALL else ()


def unit_name(unit: str) -> str:
    return {"numeric": "numeric form", "": "no unit", "in": "inches"}.get(unit) or pretty(unit)


def check_unit(role: Role | None, unit: str | None) -> None:
    """Raises ValueError unless a number of this role can have this unit."""
    if unit is not None and unit not in UNITS:
        raise ValueError(f"the unit must be one of {', '.join(filter(None, UNITS))}")
    fitting = units_of(role)
    if role and fitting and unit not in fitting:
        raise ValueError(f"the unit of the {name_of(role)} must be one of {', '.join(map(unit_name, fitting))}")
