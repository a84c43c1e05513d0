"""The units of the field, and how each converts to the one that its kind is worked in."""

import math
from dataclasses import dataclass

from validator.regulations.physics import DIPOLE_GAIN


@dataclass(frozen=True, slots=True)
class Unit:
    name: str
    kind: str
    scale: float = 1.0
    decibels: int = 0
    """10 for a level of power, 20 for a level of field, 0 for a linear unit."""

    def to_base(self, number: float) -> float:
        return self.scale * (math.pow(10, number / self.decibels) if self.decibels else number)

    def from_base(self, value: float) -> float:
        return self.decibels * math.log10(value / self.scale) if self.decibels else value / self.scale


NO_UNIT = Unit("", "none")

BY_TERMINAL = {
    "MW_CM2": Unit("mW/cm2", "density"),
    "UW_CM2": Unit("uW/cm2", "density", 1e-3),
    "W_CM2": Unit("W/cm2", "density", 1e3),
    "W_M2": Unit("W/m2", "density", 0.1),
    "MW_M2": Unit("mW/m2", "density", 1e-4),
    "W_KG": Unit("W/kg", "sar"),
    "V_M": Unit("V/m", "e_field"),
    "DBUV_M": Unit("dBuV/m", "e_field", 1e-6, 20),
    "MV_M": Unit("mV/m", "e_field", 1e-3),
    "MV_CM": Unit("mV/cm", "e_field", 0.1),
    "UV_M": Unit("uV/m", "e_field", 1e-6),
    "A_M": Unit("A/m", "h_field"),
    "MA_M": Unit("mA/m", "h_field", 1e-3),
    "DBUA_M": Unit("dBuA/m", "h_field", 1e-6, 20),
    "UT": Unit("uT", "flux"),
    "MW": Unit("mW", "power"),
    "DBM": Unit("dBm", "power", 1, 10),
    "DBW": Unit("dBW", "power", 1e3, 10),
    "UW": Unit("uW", "power", 1e-3),
    "NW": Unit("nW", "power", 1e-6),
    "KW": Unit("kW", "power", 1e6),
    "WATT": Unit("W", "power", 1e3),
    "NUMERIC": Unit("numeric", "gain"),
    "DBI": Unit("dBi", "gain", 1, 10),
    "DBD": Unit("dBd", "gain", DIPOLE_GAIN, 10),
    "DB": Unit("dB", "level", 1, 10),
    "DB_M": Unit("dB/m", "attenuation"),
    "MHZ": Unit("MHz", "frequency"),
    "GHZ": Unit("GHz", "frequency", 1e3),
    "KHZ": Unit("kHz", "frequency", 1e-3),
    "CM": Unit("cm", "distance"),
    "MM": Unit("mm", "distance", 0.1),
    "METRE": Unit("m", "distance", 100),
    "INCH": Unit("in", "distance", 2.54),
    "FOOT": Unit("ft", "distance", 30.48),
    "CM2": Unit("cm2", "area"),
    "MS": Unit("ms", "time"),
    "US": Unit("us", "time", 1e-3),
    "PERCENT": Unit("%", "fraction", 0.01),
}
UNITS = {unit.name: unit for unit in (NO_UNIT, *BY_TERMINAL.values())}


def pretty(name: str) -> str:
    """A unit as it is typeset. A numeric gain has none."""
    return "" if name == "numeric" else name.replace("m2", "m²").replace("u", "µ")


def with_unit(number: str, name: str) -> str:
    return f"{number} {pretty(name)}".strip()


def significant(value: float, digits: int = 3) -> str:
    """A value to so many significant digits, with an exponent only where it would otherwise be unreadable."""
    if value == 0 or not 1e-9 < abs(value) < 1e12:
        return f"{value:.{digits}g}"
    text = f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
