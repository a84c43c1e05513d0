"""What would pass, for a transmitter that does not."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from validator.engine.outcomes import Outcome
from validator.engine.values import Value
from validator.notation.units import significant
from validator.regulations import exclusion, exemption, mpe, physics


@dataclass(frozen=True, slots=True)
class Inputs:
    """The true inputs behind an outcome, where the report gives them."""

    power: float | None
    gain: float | None
    distance: float | None
    frequency: float | None

    @classmethod
    def of(cls, outcome: Outcome) -> "Inputs":
        if outcome.is_sum:
            return cls(None, None, None, None)
        feed = outcome.feed
        return cls(feed.fed, feed.gain if feed.conducted else None, _positive(feed.distance), _positive(feed.frequency))


def _positive(value: Value | None) -> float | None:
    return value.true if value and value.true > 0 and not (value.assumed and value.role == "frequency") else None


def _down(value: float) -> str:
    step = 10 ** (math.floor(math.log10(value)) - 2)
    return significant(math.floor(value / step) * step)


def _most_excluded(frequency: float, threshold: float, distance: float) -> float:
    """The power below which the exclusion holds, given that the rule rounds both the power and the result."""
    if distance > 5:
        return exclusion.power_threshold(frequency, distance, threshold > 3)
    return math.ceil((threshold + 0.05) / exclusion.rounded_inputs_value(1, distance, frequency)) - 0.5 - 1e-9


def _threshold(outcome: Outcome, frequency: float) -> Callable[[float], float] | None:
    """The power that passes at a distance, for the methods in which that is no plain square law."""
    basis = outcome.basis
    if outcome.quantity == "exclusion_value":
        return partial(_most_excluded, frequency, outcome.allowed)
    if outcome.quantity == "power" and basis and len(basis.inputs) == 2:
        return lambda distance: basis.function(frequency, distance)
    return None


def _distance(outcome: Outcome, source: Inputs, excess: float, factor: float) -> float | None:
    if outcome.quantity == "safe_distance":
        return outcome.value * math.sqrt(factor)
    if source.distance and outcome.quantity in ("density", "e_field") and source.power:
        return source.distance * math.sqrt(excess)
    threshold = _threshold(outcome, source.frequency) if source.frequency else None
    needed = (source.power or 0) * factor if outcome.quantity == "exclusion_value" else outcome.value * factor
    for millimetres in range(5, 401) if threshold else ():
        try:
            if threshold and threshold(millimetres / 10) >= needed:
                return millimetres / 10
        except ValueError:
            break
    return None


def _other_ways(outcome: Outcome, source: Inputs, factor: float) -> Iterator[str]:
    if not (source.power and source.distance and source.frequency) or outcome.law.regime not in ("fcc", None):
        return
    power, distance, frequency = source.power * factor, source.distance, source.frequency
    eirp = power * (source.gain or 1)
    erp = eirp / physics.DIPOLE_GAIN
    ways: list[tuple[str, str, Callable[[], bool]]] = [
        ("blanket", "the 1 mW exemption", lambda: power <= exemption.BLANKET),
        (
            "sar_based",
            "the SAR-based exemption",
            lambda: bool(source.gain) and max(power, erp) <= exemption.sar_threshold(frequency, distance),
        ),
        (
            "erp_based",
            "the ERP threshold",
            lambda: bool(source.gain) and erp <= exemption.erp_threshold(frequency, distance),
        ),
        (
            "d01",
            "the SAR test exclusion of KDB 447498 D01",
            lambda: distance < 20 and power <= exclusion.power_threshold(frequency, distance),
        ),
        (
            "mpe",
            "the MPE limit",
            lambda: (
                bool(source.gain) and distance >= max(20, physics.safe_distance(eirp, mpe.limit("density", frequency)))
            ),
        ),
    ]
    for method, name, meets in ways:
        try:
            if method != outcome.method and meets():
                yield name
        except ValueError:
            continue


def remedy(outcome: Outcome, factor: float = 1) -> str:
    """`factor` raises the power first, for a mistake that the outcome does not yet allow for."""
    excess = outcome.power_ratio * factor
    if excess <= 1 or outcome.quantity == "splsr":
        return ""
    source = Inputs.of(outcome)
    if not source.power:
        decibels = math.ceil(100 * physics.to_db(excess)) / 100
        return f"{decibels:.2f} dB less power{' in every transmitter' * outcome.is_sum}"
    most = source.power * factor / excess
    if outcome.quantity == "exclusion_value" and source.distance and source.frequency:
        most = math.floor(_most_excluded(source.frequency, outcome.allowed, source.distance)) or most
    options = [f"a power of at most {_down(most)} mW ({math.floor(100 * physics.to_db(most)) / 100:.2f} dBm)"]
    if source.gain and outcome.method in ("mpe", "erp_based", "ised_eirp") and outcome.quantity != "exclusion_value":
        options.append(f"a gain of at most {math.floor(100 * physics.to_db(source.gain / excess)) / 100:.2f} dBi")
    if distance := _distance(outcome, source, excess, factor):
        millimetres = math.ceil(10 * distance - 1e-9)
        options.append(
            f"a distance of at least {f'{millimetres} mm' if millimetres < 200 else f'{millimetres / 10:g} cm'}"
        )
    others = list(_other_ways(outcome, source, factor))
    return ", or ".join(options) + (f"; as it is, it meets {' and '.join(others)}" if others else "")
