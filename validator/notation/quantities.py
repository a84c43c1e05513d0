"""Finds the quantities in a run of tokens."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from lark import Token, Tree

from validator.notation.grammar import decimal, lex, parse, retyped, span, unit_of
from validator.notation.units import NO_UNIT, Unit

_PARTS = {"NUMBER", "PLUS", "MINUS", "PLUS_MINUS", "TO", "BOUND"}
_LONGEST = 7
_NUMBERED = {
    *("ant", "antenna", "chain", "port", "core", "radio", "band", "channel", "ch", "mode", "position", "edge", "case"),
    *("table", "note", "issue", "part", "section", "clause", "step", "figure", "page", "option", "config", "#"),
}
# Kinds that are never negative, so that a dash before one is punctuation.
_UNSIGNED = {"power", "frequency", "distance", "density", "e_field", "h_field", "sar"}


@dataclass(frozen=True, slots=True)
class Amount:
    """A number as printed, sign included, with its unit and its place in the text."""

    printed: str
    unit: Unit
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Quantity:
    amount: Amount | None
    start: int
    end: int
    bound: str = ""
    upper: Amount | None = None
    tolerance: Amount | None = None

    @property
    def unit(self) -> Unit:
        main = self.amount or self.tolerance
        return main.unit if main else NO_UNIT


def tokens_of(text: str) -> list[Token]:
    """The tokens of a text, with `5 (mm)` as `5 mm`, and a unit that follows no number as a plain word."""
    raw = lex(text)
    if len(raw) == 1 and re.fullmatch(r"\d+\.\d+", raw[0]):
        raw = (retyped(raw[0], "NUMBER"),)  # Alone in a cell, even 1.1310 is a figure.
    tokens: list[Token] = []
    index = 0
    while index < len(raw):
        token = raw[index]
        after_number = bool(tokens) and tokens[-1].type in ("NUMBER", "CLOSE")
        bracketed = raw[index + 1 : index + 3]
        if token.type == "NUMBER" and tokens and _is_part_of_name(tokens[-2:], token, raw[index + 1 : index + 2]):
            token = retyped(token, "REFERENCE")
        elif token.type == "NUMBER" and after_number and _continues(tokens[-1], token, raw[index + 1 : index + 2]):
            first = tokens.pop()
            token = Token("NUMBER", f"{first.value} {token.value}", span(first)[0], end_pos=span(token)[1])
        if after_number and token.type == "OPEN" and _is_bracketed_unit(bracketed):
            tokens.append(Token(bracketed[0].type, bracketed[0].value, span(token)[0], end_pos=span(bracketed[1])[1]))
            index += 3
            continue
        # The M of "BLE 1M" is a data rate.
        stray = unit_of(token) and (not after_number or (token.value == "M" and tokens[-1].value in ("1", "2")))
        tokens.append(retyped(token, "WORD") if stray or _has_no_value(token) else token)
        index += 1
    return tokens


def _is_part_of_name(before: Sequence[Token], number: Token, after: Sequence[Token]) -> bool:
    """The 2 of "Antenna 2", but not of "antenna 2 dBi"."""
    word = "".join(token.value for token in before) if before[-1].value == "." else before[-1].value
    named = word.lower() in {*_NUMBERED, "ant.", "ch."} and number.value.isdigit() and len(number) <= 3
    return named and not any(unit_of(token) or token.type in ("PLUS_MINUS", "TO") for token in after)


def _continues(first: Token, rest: Token, after: Sequence[Token]) -> bool:
    """Korean labs group digits in threes on both sides of the point: 2 402 MHz and 0.019 44 mW/cm²."""
    if span(rest)[0] - span(first)[1] != 1 or first.type != "NUMBER":
        return False
    whole = f"{first.value} {rest.value}"
    if re.fullmatch(r"\d+\.(\d{3} )+\d{1,3}", whole):
        # Two figures may stand side by side too, as a result and its limit of 3, or a power and 5 mm.
        unit = unit_of(after[0]) if after else None
        alone = span(first)[0] == 0 and not after
        in_sum = not unit and first.value.startswith("0.0") and any(token.value in "+=/<≤" for token in after)
        return alone or in_sum or (unit is not None and (unit.kind == "density" or unit.name == "W"))
    return bool(re.fullmatch(r"[1-9]\d{0,2} \d{3}([.,]\d+)?", whole))


def _has_no_value(token: Token) -> bool:
    return token.type == "NUMBER" and decimal(token.value) is None


def _is_bracketed_unit(tokens: Sequence[Token]) -> bool:
    return len(tokens) == 2 and unit_of(tokens[0]) is not None and tokens[1].type == "CLOSE"


def find_quantities(tokens: Sequence[Token]) -> Iterator[Quantity]:
    """The quantities, where in `2412-2462, 5180-5240 or 5745-5825 MHz` each range has the unit of the last."""
    found = list(_longest_runs(tokens))
    for index in reversed(range(len(found) - 1)):
        one, after = found[index : index + 2]
        if one.amount and _is_listed_with(one, after, tokens):
            found[index] = replace(one, amount=replace(one.amount, unit=after.unit))
        if one.amount and one.upper and one.unit is NO_UNIT and after.upper and after.unit.kind == "frequency":
            between = {token.value for token in tokens if one.end <= span(token)[0] < after.start}
            if between and between <= {",", ";", "/", "&", "or", "and"}:
                low, high = (replace(end, unit=after.unit) for end in (one.amount, one.upper))
                found[index] = replace(one, amount=low, upper=high)
    return iter(found)


def _is_listed_with(one: Quantity, after: Quantity, tokens: Sequence[Token]) -> bool:
    """Whether a bare number is a like reading before a level, as in `23.1 / 23.4 / 23.2 dBm`."""
    if not (one.amount and after.amount) or one.unit is not NO_UNIT or one.upper or after.unit.name != "dBm":
        return False
    numbers = [decimal(amount.printed) or Decimal(0) for amount in (one.amount, after.amount)]
    between = [token.value for token in tokens if one.end <= span(token)[0] < after.start]
    alike = numbers[0].as_tuple().exponent == numbers[1].as_tuple().exponent != 0 and abs(numbers[0] - numbers[1]) < 4
    return alike and between in (["/"], [","], ["and"], [",", "and"])


def _longest_runs(tokens: Sequence[Token]) -> Iterator[Quantity]:
    """Each longest run of tokens that the quantity grammar accepts."""
    index = 0
    while index < len(tokens):
        stop = index
        while stop < min(len(tokens), index + _LONGEST) and (tokens[stop].type in _PARTS or unit_of(tokens[stop])):
            stop += 1
        if _is_hyphen(tokens, index):
            stop = index
        for end in range(stop, index, -1):
            run = tokens[index:end]
            tree = parse(run, "quantity") if run[-1].type == "NUMBER" or unit_of(run[-1]) else None
            if tree and (quantity := _build(tree, run)):
                yield quantity
                index = end - 1
                break
        index += 1


def _is_hyphen(tokens: Sequence[Token], index: int) -> bool:
    """A dash that joins a name to a number, as in RG-52, or that stands well apart from the number."""
    if tokens[index].type != "MINUS" or index == 0 or index + 1 == len(tokens):
        return False
    before, dash, after = tokens[index - 1 : index + 2]
    decibels = any((unit := unit_of(token)) and unit.decibels for token in tokens[index + 2 : index + 3])
    joined = span(before)[1] == span(dash)[0] and before.type in ("WORD", "REFERENCE") and not decibels
    return joined or (span(dash)[1] < span(after)[0] and before.type == "WORD")


def _amount(parts: Sequence[Token | Tree[Token] | None]) -> Amount:
    tokens = [part for part in parts if isinstance(part, Token)]
    units = [
        unit_of(part.children[0]) for part in parts if isinstance(part, Tree) and isinstance(part.children[0], Token)
    ]
    unit = (units[0] if units else None) or NO_UNIT
    if unit.kind in _UNSIGNED and not unit.decibels:
        tokens = tokens[-1:]
    printed = "".join(token.value for token in tokens)
    return Amount(printed, unit, span(tokens[0])[0], span(tokens[-1])[1])


def _build(tree: Tree[Token], run: Sequence[Token]) -> Quantity | None:
    shape = tree.data.rpartition("__")[2]
    amounts = [_amount(child.children) for child in tree.children if isinstance(child, Tree) and "amount" in child.data]
    start, end = span(run[0])[0], span(run[-1])[1]
    bound = run[0].value if run[0].type == "BOUND" else ""
    if shape == "single":
        return Quantity(amounts[0], start, end, bound)
    if shape == "range":
        low, high = amounts
        if low.unit is NO_UNIT:
            low = replace(low, unit=high.unit)
        if high.unit is NO_UNIT and low.unit.kind == "frequency":
            high = replace(high, unit=low.unit)
        rising = _base(low) < _base(high)
        return Quantity(low, start, end, upper=high) if low.unit.kind == high.unit.kind and rising else None
    sign = next(index for index, child in enumerate(tree.children) if getattr(child, "type", "") == "PLUS_MINUS")
    tolerance = _amount(tree.children[sign + 1 :])
    if not amounts:
        return Quantity(None, start, end, tolerance=tolerance)
    amount = amounts[0]
    if amount.unit is NO_UNIT and tolerance.unit.kind != "level":
        amount = replace(amount, unit=tolerance.unit)
    return Quantity(amount, start, end, bound, tolerance=tolerance)


def _base(amount: Amount) -> float:
    number = float(decimal(amount.printed) or 0)
    return number if amount.unit.decibels else amount.unit.to_base(number)


def quantities(text: str) -> list[Quantity]:
    return list(find_quantities(tokens_of(text)))


def units_in(text: str) -> list[Unit]:
    """The units that a header or label names. One letter counts only in brackets or after a slash or comma."""
    tokens = lex(text)
    found = []
    for index, token in enumerate(tokens):
        unit = unit_of(token)
        before = tokens[index - 1] if index else None
        if unit is None or (before is not None and before.type == "NUMBER"):
            continue
        set_off = before is not None and (before.type in ("OPEN", "DIVIDE") or before.value.lower() in (",", "in"))
        last = index + 1 == len(tokens)
        if unit.name == "W" and not last and tokens[index + 1].type == "DIVIDE":
            continue  # "w/ tolerance"
        if unit.name == "numeric" and not last and not (before and before.type == "OPEN"):
            continue
        if (len(token) > 1 and unit.name not in ("us", "ut")) or set_off or last or unit.name == "%":
            found.append(unit)
    return found
