"""Whether a printed figure agrees with a recomputed value, and how nearly."""

from decimal import Decimal

from validator.engine.equations import WORKED
from validator.engine.index import Index
from validator.engine.roles import LIMITS
from validator.engine.values import Value, rework
from validator.interval import Interval, last_digit
from validator.report import Entry

_ROUNDED_DOWN = ("allowed_gain", "allowed_power")
_SETTINGS = ("target_power", "max_power", "tolerance", "loss", "duty")
_SMALLEST_CUT = 0.8


def printed_span(index: Index, entry: Entry) -> Interval:
    """In base units. A limit of 1 is 1.0, or else it would pass for 0.6."""
    number = index.number(entry.printed)
    # Power thresholds are published in whole mW.
    if entry.role in LIMITS and entry.role != "power_limit" and len(number.as_tuple().digits) == 1:
        number = number.quantize(Decimal(1).scaleb(int(number.as_tuple().exponent) - 1))
    return index.span(entry, Interval.around(number))


def agrees(index: Index, entry: Entry, span: Interval) -> bool:
    if printed_span(index, entry).meets(span):
        return True
    number = index.number(entry.printed)
    # Rounding a limit down, or a safe distance up, errs on the safe side.
    if entry.role.endswith("_limit") or entry.role in _ROUNDED_DOWN:
        step = last_digit(number.normalize() if float(number) % 1 else number)
        cut = index.span(entry, Interval(float(number), float(number) + step * (1 - 1e-6)))
        return cut.meets(span) and index.base(entry) >= _SMALLEST_CUT * span.low
    if entry.role in ("safe_distance", "near_field"):
        return index.span(entry, Interval(float(number) - last_digit(number), float(number))).meets(span)
    return False


def nearly(index: Index, entry: Entry, value: Value) -> str | None:
    """How a figure that misses was cut or misrounded, where it is no worse than that."""
    number = index.number(entry.printed)
    digits = len(number.as_tuple().digits)
    if entry.role.endswith("_limit") and digits < 3:
        return None
    if not 0.5 <= abs(index.base(entry) / (value.nominal or 1)) <= 2:
        return None
    if index.span(entry, Interval.around(number, 1.5 if digits > 2 else 0.999)).meets(value.span):
        return (
            "the last digit is cut, not rounded"
            if abs(index.base(entry)) < abs(value.nominal)
            else "the last digit is rounded wrongly"
        )
    short = number.normalize()
    kept = len(short.as_tuple().digits)
    if kept < digits:
        short = short if kept > 1 else short.quantize(Decimal(1).scaleb(int(short.as_tuple().exponent) - 1))
        if not index.unit(entry).decibels and index.span(entry, Interval.around(short)).meets(value.span):
            return "rounded to fewer digits than are printed"
    return None


def fits_rounded_decibels(index: Index, entry: Entry, value: Value) -> bool:
    """Whether a figure follows once a whole 34 dBm or 3 dBi is taken as rounded, and not as nominal."""

    def widen(part: Value) -> Interval | None:
        source = part.entry
        if source is None or source.role in _SETTINGS or index.unit(source).kind not in ("power", "gain"):
            return None
        return index.span(source, Interval.around(index.number(source.printed)))

    try:
        return value.relation is not WORKED and agrees(index, entry, rework(value, widen))
    except (ArithmeticError, ValueError):
        return False
