"""A number as Excel displays it under a format code such as `0.00`, `0.0%` or `0.00E+00`."""

import operator
import re
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

BUILT_IN = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    37: "#,##0;(#,##0)",
    38: "#,##0;(#,##0)",
    39: "#,##0.00;(#,##0.00)",
    40: "#,##0.00;(#,##0.00)",
    41: "#,##0;(#,##0)",
    43: "#,##0.00;(#,##0.00)",
    48: "##0.0E+0",
    22: "yyyy-mm-dd h:mm",
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47), "h:mm"),
}

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|General|[Ee][-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?(?:[Ee][-+]?\d{1,3})?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?")
_LONGEST_CODE = 255
_GENERAL_WIDTH = 11
# Wide enough for the largest float under the longest code.
_CONTEXT = Context(prec=1500, rounding=ROUND_HALF_UP)


def display(number: float, code: str, *, from_1904: bool = False) -> str:
    # Excel keeps 15 digits, so that 2.675 rounds up although its float lies below.
    exact = Decimal(f"{number:.15g}")
    tokens, signed = _section(exact, code[:_LONGEST_CODE])
    letters = {token.lower() for token in tokens}
    if letters & {"y", "d", "h", "s"} and not letters & {"#", "general"} and ("0" not in letters or ":" in letters):
        return _date(number, letters, from_1904)
    magnitude = abs(exact)
    places = [index for index, token in enumerate(tokens) if token in _DIGITS or token.lower() in ("general", "@")]
    if not places:
        return _literal(tokens)
    first, last = places[0], places[-1] + 1
    if tokens[first - 1 : first] == ["."]:
        first -= 1
    while tokens[last : last + 1] == [","]:
        magnitude, last = magnitude / 1000, last + 1
    pattern = "".join(token for token in tokens[first:last] if len(token) == 1 or token[0] in "Ee").upper()
    magnitude *= 100 ** tokens.count("%")
    if not set(pattern) & set(_DIGITS) or "/" in pattern:
        # A fraction such as 1/3 would hide the precision, so it is given as a decimal.
        text = _general(magnitude)
    elif "E" in pattern:
        text = _scientific(magnitude, pattern)
    else:
        text = _fixed(magnitude, pattern)
    before, after = _literal(tokens[:first]), _literal(tokens[last:])
    if exact < 0 and not signed and not {"-", "−"} & set(before + after):
        # Brackets or red ink stand for the minus sign, and plain text would lose it.
        signed, before, after = True, before.replace("(", ""), after.replace(")", "")
    sign = "-" if signed and exact < 0 and re.search("[1-9]", text) else ""
    return sign + before + text + after


def _section(number: Decimal, code: str) -> tuple[list[str], bool]:
    """The part of the code that applies, and whether a minus sign has to be added to it."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    conditions = [next(filter(None, map(_CONDITION.fullmatch, section)), None) for section in sections]
    if any(conditions):
        for section, condition in zip(sections, conditions, strict=True):
            if condition is None or _COMPARE[condition[1]](number, Decimal(condition[2])):
                return section, "-" not in _literal(section)
        return ["General"], True
    if number < 0 and len(sections) > 1 and "@" not in sections[1]:
        return sections[1], False
    return sections[2 if number == 0 and len(sections) > 2 else 0], True


def _literal(tokens: list[str]) -> str:
    shown = []
    for token in tokens:
        if token.startswith('"'):
            shown.append(token.strip('"'))
        elif token.startswith("[$"):
            shown.append(token[2:].rstrip("]").partition("-")[0])
        elif token[0] not in "[_*":
            shown.append(token.removeprefix("\\"))
    return "".join(shown)


def _rounded(number: Decimal, places: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-places), context=_CONTEXT)


def _fixed(number: Decimal, pattern: str) -> str:
    whole_pattern, _, fraction_pattern = pattern.partition(".")
    fraction_pattern = "".join(mark for mark in fraction_pattern if mark in _DIGITS)
    text = format(_rounded(number, len(fraction_pattern)), ",f" if "," in whole_pattern else "f")
    whole, _, fraction = text.partition(".")
    fraction = fraction.rstrip("0").ljust(fraction_pattern.rfind("0") + 1, "0")
    return whole.zfill(whole_pattern.count("0")) + (f".{fraction}" if fraction else "")


def _scientific(number: Decimal, pattern: str) -> str:
    mantissa, _, power = pattern.partition("E")
    whole, _, fraction = mantissa.partition(".")
    # More than one digit before the point asks for engineering notation.
    step = max(len(whole), 1)
    exponent = number.adjusted() // step * step if number else 0
    if _rounded(number.scaleb(-exponent), len(fraction)) >= 10**step:
        exponent += step
    sign = "-" if exponent < 0 else "+" if power.startswith("+") else ""
    return f"{_fixed(number.scaleb(-exponent), mantissa)}E{sign}{str(abs(exponent)).zfill(power.count('0'))}"


def _general(number: Decimal) -> str:
    """As many digits as fit eleven characters, which is what a column of ample width shows."""
    fits = len(format(number.normalize(), "f")) <= _GENERAL_WIDTH
    if number.adjusted() >= _GENERAL_WIDTH or (number.adjusted() < -4 and not fits):
        return _scientific(number, "0.#####E+00")
    return _fixed(number, "0." + "#" * (_GENERAL_WIDTH - 2 - max(number.adjusted(), 0)))


def _date(serial: float, letters: set[str], from_1904: bool) -> str:
    """A date in ISO form, since the displayed one depends on the reader's country."""
    try:
        moment = datetime(*((1904, 1, 1) if from_1904 else (1899, 12, 30))) + timedelta(seconds=round(serial * 86400))
    except OverflowError:
        return "########"
    day = moment.date().isoformat() if letters & {"y", "d"} else ""
    time = moment.time().isoformat("seconds" if "s" in letters else "minutes") if letters & {"h", "s"} else ""
    return f"{day} {time}".strip()
