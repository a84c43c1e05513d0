"""What a printed number allows, whether a value agrees with it, and how much such a match says."""

import math
from decimal import Decimal

from validator.engine.values import Check, Value, rework, to_base
from validator.interval import Interval, last_digit
from validator.notation.units import Unit
from validator.roles import LIMITS

_NOMINAL = ("frequency", "distance", "test_distance", "cable_length", "tolerance")
_SETTINGS = ("target_power", "max_power", "tolerance", "loss", "duty")
_ROUNDED_DOWN = (*LIMITS, "allowed_gain", "allowed_power")
_ROUNDED_UP = ("safe_distance", "near_field", "combined_distance")
_SMALLEST_CUT, _LARGEST_RISE = 0.8, 1.35
_PLAUSIBLE = math.log(40)
"""A figure that is not what we take it for may be anywhere within about this factor."""


def in_base(unit: Unit, printed: Interval) -> Interval:
    return Interval(to_base(unit, printed.low), to_base(unit, printed.high))


def _digits(number: Decimal) -> int:
    return len(number.as_tuple().digits)


def _one_place_finer(number: Decimal) -> Decimal:
    return number.quantize(Decimal(1).scaleb(int(number.as_tuple().exponent) - 1))


def _is_nominal(check: Check, role: str, unit: Unit) -> bool:
    """20 cm, a channel, a tolerance and a whole number of decibels are exact."""
    number = check.mention.number
    if role in _NOMINAL:
        return True
    if int(number.as_tuple().exponent) < 0 or (check.is_derived and role not in LIMITS and not unit.decibels):
        return False
    return bool(unit.decibels) or role in (*LIMITS, "duty", "time") or (unit.name != "mW" and number < 100)


def as_input(check: Check, role: str | None = None, unit: Unit | None = None) -> Value:
    """A printed number as an input. A tolerance or a loss is a factor above 1, and a duty cycle one below."""
    role, unit, mention = role or check.role, unit or check.unit, check.mention
    number = float(mention.number)
    if mention.upper is not None:
        printed = Interval(number, max(float(mention.upper), number))
    else:
        printed = Interval.exactly(number) if _is_nominal(check, role, unit) else Interval.around(mention.number)
    span, nominal = in_base(unit, printed), to_base(unit, number)
    if role == "tolerance" and unit.name == "%":
        nominal = 1 + abs(nominal)
        span = Interval.exactly(nominal)
    elif is_inverted(role, unit, nominal):
        nominal, span = 1 / nominal, Interval(1 / span.high, 1 / span.low)
    return Value(role, span, nominal, check=check, unit=unit, band=mention.upper is not None)


def is_inverted(role: str, unit: Unit, number: float) -> bool:
    """Labs print a loss or a duty factor in decibels with either sign, and a loss as a factor below 1."""
    if role in ("loss", "tolerance"):
        return 0.001 < number < 1 and (bool(unit.decibels) or number > 0.05)
    return role == "duty" and number > 1 and unit.name != "%"


def printed_span(check: Check, role: str | None = None, unit: Unit | None = None) -> Interval:
    """In base units. A limit of 1 is 1.0, or else it would pass for 0.6."""
    role, unit, number = role or check.role, unit or check.unit, check.mention.number
    # Power thresholds are published in whole mW.
    if role in LIMITS and (role != "power_limit" or unit.name != "mW") and _digits(number) == 1:
        number = _one_place_finer(number)
    span = in_base(unit, Interval.around(number))
    inverted = is_inverted(role, unit, to_base(unit, float(number))) and span.low > 0
    return Interval(1 / span.high, 1 / span.low) if inverted else span


def accepted(check: Check, role: str, unit: Unit) -> Interval:
    """The values that a figure stands for. Rounding a limit down, or a safe distance up, is on the safe side."""
    span, number = printed_span(check, role, unit), check.mention.number
    plain = float(number)
    if role in _ROUNDED_DOWN and (role == check.role or _digits(number) > 1):
        step = last_digit(number.normalize() if plain % 1 else number)
        top = min(to_base(unit, plain + step * (1 - 1e-6)), to_base(unit, plain) / _SMALLEST_CUT)
        return Interval(span.low, max(span.high, top))
    if role in _ROUNDED_UP:
        return Interval(to_base(unit, plain - last_digit(number)), span.high)
    return span


def _width(span: Interval) -> float:
    if span.low <= 0 <= span.high:
        return _PLAUSIBLE
    return abs(math.log(span.high / span.low))


def bits(check: Check, unit: Unit, value: Value | None) -> float:
    """How unlikely it is that a value meets the printed number by chance. Trailing zeros say little."""
    number = check.mention.number
    if unit.decibels:
        shown = Decimal("0.5") if (2 * number) % 1 == 0 else number.normalize()
        width = (0.5 if shown == Decimal("0.5") else last_digit(shown)) * math.log(10) / unit.decibels
    else:
        short = number.normalize()
        width = _width(
            Interval.around(short if _digits(short) > 1 or _digits(number) == 1 else _one_place_finer(short))
        )
    own = _width(value.span) if value else 0
    return max(math.log2(_PLAUSIBLE / (width + own + 1e-9)), 0)


def nearly(check: Check, value: Value) -> str:
    """How a figure that misses was cut or misrounded, where it is no worse than that."""
    number, unit = check.mention.number, check.unit
    digits = _digits(number)
    factor = abs(check.base / (value.nominal or 1))
    if check.role in LIMITS and digits < 3:
        is_rounded = in_base(unit, Interval.around(number)).meets(value.span) and factor < _LARGEST_RISE
        return "rounded to one digit" if (check.role, digits) == ("power_limit", 1) and is_rounded else ""
    if not 0.5 <= factor <= 2:
        return ""
    if in_base(unit, Interval.around(number, 1.5 if digits > 2 else 0.999)).meets(value.span):
        cut = abs(check.base) < abs(value.nominal)
        return "the last digit is cut, not rounded" if cut else "the last digit is rounded wrongly"
    return "rounded to fewer digits than are printed" if _is_padded(number, unit, value) else ""


def _is_padded(number: Decimal, unit: Unit, value: Value) -> bool:
    short = number.normalize()
    if _digits(short) == _digits(number) or unit.decibels:
        return False
    return in_base(unit, Interval.around(short if _digits(short) > 1 else _one_place_finer(short))).meets(value.span)


def fits_rounded_inputs(check: Check, value: Value) -> bool:
    """Whether a figure follows once a whole 34 dBm or 3 dBi is taken as rounded, and not as nominal."""

    def widen(part: Value) -> Interval | None:
        if not (part.check and part.unit) or part.role in _SETTINGS or part.unit.kind not in ("power", "gain"):
            return None
        return in_base(part.unit, Interval.around(part.check.mention.number))

    try:
        return accepted(check, check.role, check.unit).meets(rework(value, widen))
    except (ArithmeticError, ValueError):
        return False
