"""SAR test exclusion: KDB 447498 D01 v06, 4.3, and the thresholds that came before it."""

import math

from validator.regulations import require
from validator.regulations.physics import round_half_up

SMALLEST_DISTANCE = 0.5


def numeric_threshold(extremity: bool = False) -> float:
    return 7.5 if extremity else 3.0


def unrounded_value(power: float, distance: float, frequency: float) -> float:
    """4.3.1 a) as most labs work it, with nothing rounded."""
    return power / (10 * max(distance, SMALLEST_DISTANCE)) * math.sqrt(frequency / 1000)


def rounded_inputs_value(power: float, distance: float, frequency: float) -> float:
    """4.3.1 a) with power and distance first rounded to whole mW and mm."""
    return unrounded_value(round_half_up(power), round_half_up(distance, 1), frequency)


def value(power: float, distance: float, frequency: float) -> float:
    """4.3.1 a) with its whole rounding rule: the figure that is held against 3.0 or 7.5."""
    require(frequency, 100, 6000, "frequency")
    require(distance, 0, 5, "distance")
    return round_half_up(rounded_inputs_value(power, distance, frequency), 1)


def power_threshold(frequency: float, distance: float, extremity: bool = False, round_first: bool = False) -> float:
    """4.3.1 a), b) and c) as a power. The appendices round the 50 mm power before they build on it."""
    require(frequency, 1e-6, 6000, "frequency")
    millimetres = 10 * max(distance, SMALLEST_DISTANCE)
    if frequency < 100:
        require(millimetres, 0, 200, "distance")
        base = power_threshold(100, max(distance, 5), extremity, round_first)
        return base * (1 + math.log10(100 / frequency)) / (2 if millimetres <= 50 else 1)
    near = numeric_threshold(extremity) * min(millimetres, 50) / math.sqrt(frequency / 1000)
    if round_first:
        near = round_half_up(near)
    return near + max(millimetres - 50, 0) * min(frequency / 150, 10)


def estimated_sar(exclusion_value: float, extremity: bool = False) -> float:
    """4.3.2 b), in W/kg, up to 50 mm. The 10-g divisor is not yet confirmed against the source."""
    return exclusion_value / (18.75 if extremity else 7.5)


def distant_sar(extremity: bool = False) -> float:
    """4.3.2 b) beyond 50 mm. Not yet confirmed against the source."""
    return 1.0 if extremity else 0.4


def splsr(sar_sum: float, distance: float) -> float:
    """4.3.2 c): SAR to peak location separation ratio. Not yet confirmed against the source."""
    return math.pow(sar_sum, 1.5) / (10 * distance)


def splsr_limit(extremity: bool = False) -> float:
    return 0.10 if extremity else 0.04


def old_threshold(frequency: float) -> float:
    """The 60/f(GHz) mW threshold of the editions before v05."""
    return 60 / (frequency / 1000)


def old_erp_exclusion(frequency: float) -> float:
    """47 CFR 2.1091(c) before 2021: the ERP below which a mobile device needed no routine evaluation."""
    return 1500.0 if frequency <= 1500 else 3000.0
