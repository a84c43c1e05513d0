"""Writes a value in the manner of the number that it replaces."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from validator.notation.grammar import decimal

_PARTS = re.compile(
    r"(?P<sign>[-+−]?\s?)(?P<digits>[\d.,]*\d\.?)"
    r"(?:(?P<times>\s*(?:[eE]|[x×*·]\s*10\s*\^?[{(]?))(?P<exponent>[-+−]?\d+)(?P<close>[})]?))?"
)
_WIDEST_ROUNDING = Decimal("0.05")
_MOST_ADDED_DIGITS = 12
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def like(printed: str, value: float, *, decimal_comma: bool = False, level: bool = False) -> str | None:
    """At the printed precision. None where the printed number has a form that cannot be copied.

    Where that precision would misstate the value by over 5 %, as 0.00 does 0.0046, digits are added. That does not
    hold for a `level`, which is in decibels.
    """
    parts = _PARTS.fullmatch(printed)
    old, new = decimal(printed.replace("−", "-"), decimal_comma), Decimal(f"{value:.12g}")
    if parts is None or old is None or not new.is_finite():
        return None
    mantissa = decimal(parts["digits"], decimal_comma)
    if mantissa is None:
        return None
    places = max(-int(mantissa.as_tuple().exponent), 0)
    if parts["times"]:
        return _scientific(parts, new, places)
    if _rounded(new, places) == old:
        return printed
    for _ in range(0 if level else _MOST_ADDED_DIGITS):
        if abs(_rounded(new, places) - new) <= _WIDEST_ROUNDING * abs(new):
            break
        places += 1
    rounded = _rounded(new, places)
    grouped = "," in parts["digits"] and mantissa == Decimal(parts["digits"].replace(",", ""))
    if grouped:
        digits = f"{abs(rounded):,f}"
    elif "," in parts["digits"] or (decimal_comma and "." not in parts["digits"]):
        digits = f"{abs(rounded):f}".replace(".", ",")
    else:
        digits = f"{abs(rounded):f}"
    return _sign(parts["sign"], rounded < 0) + digits


def _scientific(parts: re.Match[str], value: Decimal, places: int) -> str:
    power = Context(prec=places + 1, rounding=ROUND_HALF_UP).plus(value).adjusted() if value else 0
    digits = f"{abs(_rounded(value.scaleb(-power), places)):f}"
    if "," in parts["digits"]:
        digits = digits.replace(".", ",")
    old = parts["exponent"].lstrip("-+−")
    sign = _sign(parts["exponent"].removesuffix(old), power < 0)
    return f"{_sign(parts['sign'], value < 0)}{digits}{parts['times']}{sign}{abs(power):0{len(old)}}{parts['close']}"


def _rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), context=_EXACT)


def _sign(old: str, negative: bool) -> str:
    if negative:
        return old if old.strip() in ("-", "−") else "-"
    return old if old.startswith("+") else ""
