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
    "au": "AS/NZS 2772.2, reference levels",
}
AVERAGING_MINUTES: dict[Population, int] = {"occupational": 6, "general": 30}
SAR_CLAUSES: dict[Regime, str] = {
    "fcc": "47 CFR 1.1310(b) and (c)",
    "ised": "RSS-102, SAR limits",
    "eu": "1999/519/EC, basic restrictions",
    "au": "AS/NZS 2772.2, basic restrictions",
}


def sar_limit(regime: Regime = "fcc", population: Population = "general", extremity: bool = False) -> float:
    """In W/kg. The head and trunk are averaged over 1 g in North America, and over 10 g elsewhere."""
    trunk = 1.6 if regime in ("fcc", "ised") else 2.0
    return (4.0 if extremity else trunk) * (5 if population == "occupational" else 1)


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
        (0.1, 1.1, None, lambda f: 0.73 / f, None),
        (1.1, 10, lambda f: 87 / math.sqrt(f), lambda f: 0.73 / f, None),
        _plane_wave(10, 20, lambda f: 2),
        _plane_wave(20, 48, lambda f: 8.944 / math.sqrt(f)),
        _plane_wave(48, 300, lambda f: 1.291),
        _plane_wave(300, 6000, lambda f: 0.02619 * f**0.6834),
        _plane_wave(6000, 150_000, lambda f: 10),
        _plane_wave(150_000, 300_000, lambda f: 6.67e-5 * f),
    ],
    ("ised", "occupational"): [
        (0.1, 1.29, None, lambda f: 1.6 / f, None),
        (1.29, 10, lambda f: 193 / math.sqrt(f), lambda f: 1.6 / f, None),
        _plane_wave(10, 20, lambda f: 10),
        _plane_wave(20, 48, lambda f: 44.72 / math.sqrt(f)),
        _plane_wave(48, 100, lambda f: 6.455),
        _plane_wave(100, 6000, lambda f: 0.6455 * math.sqrt(f)),
        _plane_wave(6000, 150_000, lambda f: 50),
        _plane_wave(150_000, 300_000, lambda f: 3.33e-4 * f),
    ],
    ("eu", "general"): [
        (0.003, 0.15, 87, 5, None),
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
    # As Australian reports reprint them. The levels for workers were not seen.
    ("au", "general"): [
        (10, 400, 27.4, 0.0729, 0.2),
        (400, 2000, lambda f: 1.37 * math.sqrt(f), lambda f: 0.00364 * math.sqrt(f), lambda f: f / 2000),
        (2000, 300_000, 61.4, 0.163, 1),
    ],
    ("au", "occupational"): [],
}
_ICNIRP_2020: dict[tuple[Population, bool], list[_Band]] = {
    ("general", False): [
        (0.1, 30, lambda f: 300 / f**0.7, lambda f: 2.2 / f, None),
        (30, 400, 27.7, 0.073, 0.2),
        (400, 2000, lambda f: 1.375 * math.sqrt(f), lambda f: 0.0037 * math.sqrt(f), lambda f: f / 2000),
        (2000, 300_000, None, None, 1),
    ],
    ("occupational", False): [
        (0.1, 30, lambda f: 660 / f**0.7, lambda f: 4.9 / f, None),
        (30, 400, 61, 0.16, 1),
        (400, 2000, lambda f: 3 * math.sqrt(f), lambda f: 0.008 * math.sqrt(f), lambda f: f / 400),
        (2000, 300_000, None, None, 5),
    ],
    ("general", True): [
        (0.1, 30, lambda f: 671 / f**0.7, lambda f: 4.9 / f, None),
        (30, 400, 62, 0.163, 1),
        (400, 2000, lambda f: 4.72 * f**0.43, lambda f: 0.0123 * f**0.43, lambda f: 0.0058 * f**0.86),
        (2000, 6000, None, None, 4),
        (6000, 300_000, None, None, lambda f: 5.5 / (f / 1000) ** 0.177),
    ],
    ("occupational", True): [
        (0.1, 30, lambda f: 1504 / f**0.7, lambda f: 10.8 / f, None),
        (30, 400, 139, 0.36, 5),
        (400, 2000, lambda f: 10.58 * f**0.43, lambda f: 0.0274 * f**0.43, lambda f: 0.029 * f**0.86),
        (2000, 6000, None, None, 20),
        (6000, 300_000, None, None, lambda f: 27.5 / (f / 1000) ** 0.177),
    ],
}
"""By population, and by whether the exposure is local or of the whole body."""
_FIELDS: tuple[Field, ...] = ("e_field", "h_field", "density")


def _levels(table: list[_Band], field: Field, frequency: float) -> list[float]:
    """The level of each band that holds a frequency: two on a shared edge."""
    found = []
    for low, high, *levels in table:
        level = levels[_FIELDS.index(field)]
        if level is not None and low <= frequency <= high:
            found.append(level(frequency) if callable(level) else float(level))
    if not found:
        raise OutOfRangeError(f"there is no such limit at {frequency:g} MHz")
    return found


def limit(field: Field, frequency: float, regime: Regime = "fcc", population: Population = "general") -> float:
    """The limit at a frequency. No text says which band owns a shared edge; this gives the stricter one's."""
    return min(_levels(_TABLES[regime, population], field, frequency))


def icnirp_2020(field: Field, frequency: float, population: Population = "general", local: bool = False) -> float:
    """ICNIRP 2020, Tables 5 and 6. Each band owns its upper edge."""
    return _levels(_ICNIRP_2020[population, local], field, frequency)[0]


def nerve_stimulation(field: Field, frequency: float, population: Population = "general") -> float:
    """RSS-102 from 3 kHz to 10 MHz. These levels are not averaged over time."""
    electric, magnetic = (83, 90) if population == "general" else (170, 180)
    return _levels([(0.003, 10, electric, magnetic, None)], field, frequency)[0]


def absorbed_density(frequency: float, population: Population = "general") -> float:
    """The local limit on absorbed power density above 6 GHz, over 4 cm²: ICNIRP 2020."""
    return _levels([(6000, 300_000, None, None, 2 if population == "general" else 10)], "density", frequency)[0]


def charger_limit(field: Field, frequency: float, population: Population = "general") -> float:
    """KDB 680106 D01 carries the 300 kHz limits down to 100 kHz. Not yet confirmed against the source."""
    if not 0.1 <= frequency < 0.3:
        raise OutOfRangeError("KDB 680106 extends the limits from 100 to 300 kHz only")
    return limit(field, 0.3, "fcc", population)
