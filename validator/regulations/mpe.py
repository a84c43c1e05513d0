"""Maximum permissible exposure: 47 CFR 1.1310 Table 1, the RSS-102 reference levels and those of EN 62311."""

import math
from collections.abc import Callable
from typing import Literal

from validator.regulations import OutOfRangeError, Population, Regime

Field = Literal["density", "e_field", "h_field"]
_Level = float | Callable[[float], float] | None
_Band = tuple[float, float, _Level, _Level, _Level]  # from, to, E, H, S

CLAUSES: dict[Regime, str] = {
    "fcc": "47 CFR 1.1310, Table 1",
    "ised": "RSS-102, reference levels",
    "eu": "EN 62311, reference levels",
}
AVERAGING_MINUTES: dict[Population, int] = {"occupational": 6, "general": 30}
SAR_LIMITS: dict[tuple[Population, bool], float] = {
    ("general", False): 1.6,
    ("general", True): 4.0,
    ("occupational", False): 8.0,
    ("occupational", True): 20.0,
}
"""W/kg by population and by whether the part is an extremity: 47 CFR 1.1310(b) and (c)."""


def _plane_wave(low: float, high: float, watts: Callable[[float], float]) -> _Band:
    """A band given in W/m², with the fields of a plane wave of that density."""
    return low, high, lambda f: math.sqrt(377 * watts(f)), lambda f: math.sqrt(watts(f) / 377), lambda f: watts(f) / 10


_TABLES: dict[tuple[Regime, Population], list[_Band]] = {
    ("fcc", "occupational"): [
        (0.3, 3, 614, 1.63, 100),
        (3, 30, lambda f: 1842 / f, lambda f: 4.89 / f, lambda f: 900 / f**2),
        (30, 300, 61.4, 0.163, 1),
        (300, 1500, None, None, lambda f: f / 300),
        (1500, 100_000, None, None, 5),
    ],
    ("fcc", "general"): [
        (0.3, 1.34, 614, 1.63, 100),
        (1.34, 30, lambda f: 824 / f, lambda f: 2.19 / f, lambda f: 180 / f**2),
        (30, 300, 27.5, 0.073, 0.2),
        (300, 1500, None, None, lambda f: f / 1500),
        (1500, 100_000, None, None, 1),
    ],
    ("ised", "general"): [
        _plane_wave(10, 20, lambda f: 2),
        _plane_wave(20, 48, lambda f: 8.944 / math.sqrt(f)),
        _plane_wave(48, 300, lambda f: 1.291),
        _plane_wave(300, 6000, lambda f: 0.02619 * f**0.6834),
        _plane_wave(6000, 150_000, lambda f: 10),
        _plane_wave(150_000, 300_000, lambda f: 6.67e-5 * f),
    ],
    ("ised", "occupational"): [
        _plane_wave(10, 20, lambda f: 10),
        _plane_wave(20, 48, lambda f: 44.72 / math.sqrt(f)),
        _plane_wave(48, 100, lambda f: 6.455),
        _plane_wave(100, 6000, lambda f: 0.6455 * math.sqrt(f)),
        _plane_wave(6000, 150_000, lambda f: 50),
        _plane_wave(150_000, 300_000, lambda f: 3.33e-4 * f),
    ],
    ("eu", "general"): [
        (0.15, 1, 87, lambda f: 0.73 / f, None),
        (1, 10, lambda f: 87 / math.sqrt(f), lambda f: 0.73 / f, None),
        (10, 400, 28, 0.073, 0.2),
        (400, 2000, lambda f: 1.375 * math.sqrt(f), lambda f: 0.0037 * math.sqrt(f), lambda f: f / 2000),
        (2000, 300_000, 61, 0.16, 1),
    ],
    # ICNIRP 1998 for workers. Not yet confirmed against the source.
    ("eu", "occupational"): [
        (10, 400, 61, 0.16, 1),
        (400, 2000, lambda f: 3 * math.sqrt(f), lambda f: 0.008 * math.sqrt(f), lambda f: f / 400),
        (2000, 300_000, 137, 0.36, 5),
    ],
}
_FIELDS: tuple[Field, ...] = ("e_field", "h_field", "density")


def limit(field: Field, frequency: float, regime: Regime = "fcc", population: Population = "general") -> float:
    """The limit at a frequency. No text says which band owns a shared edge, so the stricter one does."""
    found = []
    for low, high, *levels in _TABLES[regime, population]:
        level = levels[_FIELDS.index(field)]
        if level is not None and low <= frequency <= high:
            found.append(level(frequency) if callable(level) else float(level))
    if not found:
        raise OutOfRangeError(f"{CLAUSES[regime]} has no such limit at {frequency:g} MHz")
    return min(found)


def charger_limit(field: Field, frequency: float, population: Population = "general") -> float:
    """KDB 680106 D01 carries the 300 kHz limits down to 100 kHz. Not yet confirmed against the source."""
    if not 0.1 <= frequency < 0.3:
        raise OutOfRangeError("KDB 680106 extends the limits from 100 to 300 kHz only")
    return limit(field, 0.3, "fcc", population)
