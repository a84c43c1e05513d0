"""The arithmetic of SAR reports."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from validator.engine.values import Relation, Value, derive
from validator.regulations import exclusion, sar

SCALING = "KDB 447498 D01, 4.1"
SIMULTANEOUS = "KDB 447498 D01, 4.3.2"
MEASUREMENT = "KDB 865664 D01"


def _relation(output: str, function: Callable[..., float], working: str, source: str = "") -> Relation:
    return Relation(output, (), function, working, source, gives="base")


TUNE_UP = _relation("tune_up_factor", lambda top, at: top / at, "{0} / {1}", SCALING)
TUNE_UP_LEVELS = _relation("tune_up_factor", lambda top, at: top / at, "10^(({0:printed} − {1:printed})/10)", SCALING)
WITH_TOLERANCE = Relation("max_power", (), lambda power, more: power * more, "{0} × {1}", in_decibels="{0} + {1}")
FRAME_AVERAGE = Relation("average_power", (), lambda power, duty: power * duty, "{0} × {1}", in_decibels="{0} + {1}")
DUTY_FACTOR = _relation("duty_factor", lambda most, duty: most / duty, "{0} / {1}", SCALING)
DRIFT_LOSS = _relation("drift_factor", lambda drift: max(1 / drift, 1), "10^(max(0, −{0:printed})/10)")
DRIFT_SIZE = _relation("drift_factor", lambda drift: max(1 / drift, drift), "10^(abs({0:printed})/10)")
DRIFT_SIGNED = _relation("drift_factor", lambda drift: 1 / drift, "10^(−{0:printed}/10)")
DRIFT_SHARE = _relation("drift_factor", lambda drift: max(1 / (1 + drift), 1), "1 / (1 + min(0, {0}))")
DRIFT_ADDED = _relation("drift_factor", lambda drift: 1 + abs(drift), "1 + abs({0})")
QUOTIENT = _relation("ratio", lambda one, other: one / other, "{0:base} / {1:base}")
DEVIATION = _relation("deviation", lambda value, target: value / target - 1, "{0:base} / {1:base} − 1", MEASUREMENT)
SHORTFALL = _relation("deviation", lambda value, target: 1 - value / target, "1 − {0:base} / {1:base}", MEASUREMENT)
SIZE = _relation("deviation", abs, "abs({0})")
NORMALISED = _relation("normalised_sar", lambda value, power: value * 1000 / power, "{0} × 1 W / {1:W}", MEASUREMENT)
BELOW = _relation("window_low", lambda target, share: target * (1 - share), "{0:base} × (1 − {1:base})")
ABOVE = _relation("window_high", lambda target, share: target * (1 + share), "{0:base} × (1 + {1:base})")
ROOT = _relation("operand", math.sqrt, "√{0:base}")
STANDARD = _relation("standard_uncertainty", lambda u, c, k: abs(u * c) / k, "{0:%} × {1} / {2}", "IEEE 1528")
COMBINED = _relation("combined_uncertainty", math.hypot, "√({squares})", "IEEE 1528")
EXPANDED = _relation("expanded_uncertainty", lambda u, k: u * k, "{0:%} × {1}", "IEEE 1528")
SUM = _relation("sar_sum", lambda *terms: sum(terms), "{all}", SIMULTANEOUS)
SPLSR = _relation("splsr", exclusion.splsr, "{0:base}^1.5 / {1:mm}", SIMULTANEOUS)
APART = Relation("distance", (), lambda one, other: abs(one - other), "abs({0:mm} − {1:mm})", gives="mm")
SEPARATION = Relation("distance", (), math.hypot, "√({squares})", SIMULTANEOUS, gives="base")
EXCLUSION = _relation("exclusion_value", exclusion.unrounded_value, "{0:mW} / {1:mm} × √({2:GHz})", SIMULTANEOUS)
ROUNDED_EXCLUSION = _relation(
    "exclusion_value", exclusion.rounded_inputs_value, "{0:whole mW} / {1:whole mm} × √({2:GHz})", SIMULTANEOUS
)
ESTIMATE = _relation("sar", lambda value, divisor: value / divisor, "{0} / {1}", SIMULTANEOUS)
LIMB_ESTIMATE = replace(ESTIMATE, unconfirmed=True)
DISTANT_ESTIMATE = replace(_relation("sar", float, "the fixed estimate beyond 50 mm", SIMULTANEOUS), unconfirmed=True)
LIMIT = _relation("sar_limit", float, "the limit for the population and the part of the body", "47 CFR 2.1093(d)")
TARGETS = {
    (quantity, body): Relation(
        "target",
        (),
        partial(sar.liquid_target, quantity, body=body),
        f"the {'body' if body else 'head'} target at {{0}}",
        MEASUREMENT,
        unconfirmed=True,
    )
    for quantity in ("permittivity", "conductivity")
    for body in (False, True)
}
_PRODUCTS = [
    _relation(
        "reported_sar", lambda *factors: math.prod(factors), " × ".join(f"{{{at}}}" for at in range(count)), SCALING
    )
    for count in range(1, 9)
]


def apply(relation: Relation, *parts: Value | None) -> Value | None:
    """None where an input is missing."""
    known = [part for part in parts if part is not None]
    return derive(relation, *known) if parts and len(known) == len(parts) else None


def product(*parts: Value | None) -> Value | None:
    return apply(_PRODUCTS[len(parts) - 1], *parts) if 0 < len(parts) <= len(_PRODUCTS) else None
