"""Exemptions from routine evaluation: 47 CFR 1.1307(b)(3), KDB 447498 D04, RSS-102 and EN 62479."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from validator.regulations import OutOfRangeError, Population, require
from validator.regulations.physics import near_field_boundary

BLANKET = 1.0
"""1.1307(b)(3)(i)(A), in mW, at any distance."""
LIMB_FACTOR = 2.5
"""KDB 447498 D04 and RSS-102 for extremities. Not yet confirmed against the sources."""
CONTROLLED_FACTOR = 5.0


def erp_at_20_cm(frequency: float) -> float:
    return 2040 * frequency / 1000 if frequency < 1500 else 3060.0


def sar_exponent(frequency: float) -> float:
    return -math.log10(60 / (erp_at_20_cm(frequency) * math.sqrt(frequency / 1000)))


def sar_formula(frequency: float, distance: float) -> float:
    """The formula for Pth wherever it is put to use, in range or not."""
    return erp_at_20_cm(frequency) * math.pow(min(distance, 20) / 20, sar_exponent(frequency))


def sar_threshold(frequency: float, distance: float) -> float:
    """Pth of 1.1307(b)(3)(i)(B)."""
    require(frequency, 300, 6000, "frequency")
    require(distance, 0.5, 40, "distance")
    return sar_formula(frequency, distance)


def erp_formula(frequency: float, distance: float) -> float:
    """The threshold of 1.1307(b)(3)(i)(C) at any distance. On a shared edge the stricter band applies."""
    require(frequency, 0.3, 100_000, "frequency")
    bands = [
        (0.3, 1.34, 1920),
        (1.34, 30, 3450 / frequency**2),
        (30, 300, 3.83),
        (300, 1500, 0.0128 * frequency),
        (1500, 100_000, 19.2),
    ]
    watts = min(factor for low, high, factor in bands if low <= frequency <= high)
    return watts * (distance / 100) ** 2 * 1000


def erp_threshold(frequency: float, distance: float) -> float:
    """1.1307(b)(3)(i)(C), which holds only from λ/2π outwards."""
    threshold = erp_formula(frequency, distance)
    require(distance, near_field_boundary(frequency), math.inf, "distance")
    return threshold


def ised_eirp_threshold(frequency: float) -> float:
    """RSS-102 beyond 20 cm. Each band owns its lower edge."""
    if frequency < 20:
        return 1000.0
    if frequency < 48:
        return 4490 / math.sqrt(frequency)
    if frequency < 300:
        return 600.0
    return 13.1 * math.pow(frequency, 0.6834) if frequency < 6000 else 5000.0


_FREQUENCIES = (300, 450, 835, 1900, 2450, 3500, 5800)
_DISTANCES = (0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5)
_ISED_TABLES = {
    5: (
        (71, 101, 132, 162, 193, 223, 254, 284, 315, 345),
        (52, 70, 88, 106, 123, 141, 159, 177, 195, 213),
        (17, 30, 42, 55, 67, 80, 92, 105, 117, 130),
        (7, 10, 18, 34, 60, 99, 153, 225, 316, 431),
        (4, 7, 15, 30, 52, 83, 123, 173, 235, 309),
        (2, 6, 16, 32, 55, 86, 124, 170, 225, 290),
        (1, 6, 15, 27, 41, 56, 71, 85, 97, 106),
    ),
    # Only the 2450 and 5800 MHz rows up to 25 mm are confirmed against the source.
    6: (
        (45, 116, 139, 163, 189, 216, 246, 280, 319, 362),
        (32, 71, 87, 104, 124, 147, 175, 208, 248, 296),
        (21, 32, 41, 54, 72, 96, 129, 172, 228, 298),
        (6, 10, 18, 33, 57, 92, 138, 194, 257, 323),
        (3, 7, 16, 32, 56, 89, 128, 170, 209, 245),
        (2, 6, 15, 29, 50, 72, 94, 114, 134, 158),
        (1, 5, 13, 23, 32, 41, 54, 74, 102, 128),
    ),
}


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    x = min(max(x, xs[0]), xs[-1])
    above = max(bisect_left(xs, x), 1)
    return ys[above - 1] + (x - xs[above - 1]) * (ys[above] - ys[above - 1]) / (xs[above] - xs[above - 1])


def ised_sar_threshold(frequency: float, distance: float, issue: int, between_columns: bool = False) -> float:
    """RSS-102 Issue 5 Table 1 or Issue 6 Table 11, linear in frequency, from the next smaller distance's column."""
    if distance > 20 or frequency > 6000:
        raise OutOfRangeError("the table holds up to 20 cm and 6 GHz")
    column = max(bisect_right(_DISTANCES, distance + 1e-9) - 1, 0)
    levels = [
        _interpolate(distance, _DISTANCES, row) if between_columns else row[column] for row in _ISED_TABLES[issue]
    ]
    return _interpolate(frequency, _FREQUENCIES, levels)


def nearest_ised_row(frequency: float) -> float:
    """Filings commonly read the nearest row rather than interpolate."""
    return min(_FREQUENCIES, key=lambda row: abs(row - frequency))


def eu_low_power(population: Population = "general", limbs: bool = False) -> float:
    """Pmax of EN 62479, Annex A."""
    return (20.0 if population == "general" else 100.0) * (2 if limbs else 1)
