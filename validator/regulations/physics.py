"""Far-field relations: OET Bulletin 65, KDB 412172 and KDB 662911."""

import math
from decimal import ROUND_HALF_UP, Decimal

IMPEDANCE = 120 * math.pi
DIPOLE_GAIN = 10**0.215
GROUND_REFLECTION = 1.6**2
MICROTESLA_PER_AMPERE = 0.4 * math.pi
_LIGHT = 29979.2458  # cm × MHz


def from_db(decibels: float) -> float:
    return float(10 ** (decibels / 10))


def to_db(factor: float) -> float:
    return 10 * math.log10(factor)


def round_half_up(value: float, decimals: int = 0) -> float:
    """Round as a person does; Python's own `round` takes 2.5 to 2."""
    if abs(value) > 1e15:
        return value
    return float(Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP))


def power_density(eirp: float, distance: float) -> float:
    """OET Bulletin 65, eq. 3."""
    return eirp / (4 * math.pi * distance**2)


def safe_distance(eirp: float, limit: float) -> float:
    return math.sqrt(eirp / (4 * math.pi * limit))


def eirp_for_density(density: float, distance: float) -> float:
    return density * 4 * math.pi * distance**2


def field_strength(eirp: float, distance: float) -> float:
    return math.sqrt(30 * eirp / 1000) / (distance / 100)


def eirp_for_field(field: float, distance: float) -> float:
    return (field * distance / 100) ** 2 / 30 * 1000


def density_for_field(field: float) -> float:
    return field**2 / IMPEDANCE / 10


def wavelength(frequency: float) -> float:
    return _LIGHT / frequency


def near_field_boundary(frequency: float) -> float:
    """λ/2π."""
    return wavelength(frequency) / (2 * math.pi)


def correlated_gain(*gains: float) -> float:
    """KDB 662911 D01: directional gain of antennas fed with correlated signals."""
    return sum(math.sqrt(gain) for gain in gains) ** 2 / len(gains)


def uncorrelated_gain(*gains: float) -> float:
    return sum(gains) / len(gains)
