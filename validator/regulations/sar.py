"""Limits, thresholds and targets for measured SAR. SAR is in W/kg, and a mass is `1g` or `10g`."""

from bisect import bisect_left

from validator.regulations import Population, Regime, require

DRIFT = (10**-0.022, 10**0.0212)
"""±5 %, as the factors that +0.21 dB and -0.22 dB stand for."""
LIQUID_DEVIATION = 0.05
CORRECTED_LIQUID_DEVIATION = 0.10
SYSTEM_DEVIATION = 0.10
LARGEST_UNCERTAINTY = 0.30
REPEAT_RATIO = 1.20
TDD_DUTY = 0.633
"""The highest uplink duty of LTE TDD."""
PUSH_TO_TALK_DUTY = 0.5

# Frequency, then permittivity and conductivity for the head, and the same for the body.
_LIQUIDS = (
    (150, 52.3, 0.76, 61.9, 0.80),
    (300, 45.3, 0.87, 58.2, 0.92),
    (450, 43.5, 0.87, 56.7, 0.94),
    (750, 41.9, 0.89, 55.5, 0.96),
    (835, 41.5, 0.90, 55.2, 0.97),
    (900, 41.5, 0.97, 55.0, 1.05),
    (915, 41.5, 0.98, 55.0, 1.06),
    (1450, 40.5, 1.20, 54.0, 1.30),
    (1610, 40.3, 1.29, 53.8, 1.40),
    (1750, 40.1, 1.37, 53.4, 1.49),
    (1800, 40.0, 1.40, 53.3, 1.52),
    (2000, 40.0, 1.40, 53.3, 1.52),
    (2450, 39.2, 1.80, 52.7, 1.95),
    (2600, 39.0, 1.96, 52.5, 2.16),
    (3000, 38.5, 2.40, 52.0, 2.73),
    (3500, 37.9, 2.91, 51.3, 3.31),
    (5200, 36.0, 4.66, 49.0, 5.30),
    (5600, 35.5, 5.07, 48.5, 5.77),
    (5800, 35.3, 5.27, 48.2, 6.00),
)


def limit(mass: str, limb: bool = False, population: Population = "general", regime: Regime = "fcc") -> float:
    """47 CFR 2.1093(d), RSS-102 and 1999/519/EC. In North America only limbs are averaged over 10 g."""
    european = regime in ("eu", "au")
    of_limb = limb if european else mass == "10g"
    general = 4.0 if of_limb else 2.0 if european else 1.6
    return general * (5 if population == "occupational" else 1)


def _scale(mass: str, population: Population) -> float:
    return (2.5 if mass == "10g" else 1) * (5 if population == "occupational" else 1)


def more_channels_above(mass: str, population: Population = "general") -> float:
    """KDB 447498 D01, 4.4.1, on reported SAR. The lower thresholds of wide bands are not confirmed, and not applied."""
    return 0.8 * _scale(mass, population)


def repeat_from(mass: str, population: Population = "general") -> float:
    """KDB 865664 D01, 2.8.1, on measured SAR."""
    return 0.8 * _scale(mass, population)


def second_repeat_from(mass: str, population: Population = "general") -> float:
    return 1.45 * _scale(mass, population)


def liquid_target(quantity: str, frequency: float, body: bool = False) -> float:
    """The `permittivity`, or the `conductivity` in S/m, of KDB 865664 D01, linear between its rows."""
    require(frequency, _LIQUIDS[0][0], _LIQUIDS[-1][0], "frequency")
    column = 1 + (quantity == "conductivity") + 2 * body
    at = max(bisect_left([row[0] for row in _LIQUIDS], frequency), 1)
    low, high = _LIQUIDS[at - 1], _LIQUIDS[at]
    return low[column] + (high[column] - low[column]) * (frequency - low[0]) / (high[0] - low[0])


def check_covers(checked: float, tested: float) -> bool:
    """Whether a system or liquid check at one frequency stands for a test at another.

    A probe's calibration point covers 100 MHz each way. Labs stretch that to the edge of a band, and further at 5 GHz.
    """
    return abs(checked - tested) <= max(115, 0.05 * tested)
