"""Finds the columns that the heading of a sum names: `1+3+4`, `A+B`, or `WWAN + Bluetooth`."""

import re

from validator.extraction.sar.headings import Column
from validator.extraction.sar.signals import signal_of
from validator.radios import words_of

_KEY = r"[(\[]?\b(\d{1,2}|[a-h])\b[)\]]?"
_KEYS = re.compile(rf"(?<![\d.]){_KEY}(?: ?\+ ?{_KEY})+(?!\.\d)")


def _key(column: Column) -> str:
    for part in column.heading.split(" | "):
        if (
            match := re.fullmatch(_KEY, part)
            or re.search(r"[(\[](\d|[a-h])[)\]]", part)
            or re.match(r"(\d|[a-h])[:.]? (?!g)", part)
        ):
            return match[1]
    return ""


def _by_key(heading: str, addends: list[Column]) -> list[Column]:
    match = _KEYS.search(heading)
    keys = re.findall(r"\w+", match[0]) if match else []
    keyed = {_key(column): column for column in addends}
    if set(keyed) == {""}:
        keyed = {str(number): column for number, column in enumerate(addends, 1)}
    return [keyed[key] for key in keys] if all(key in keyed for key in keys) else []


def _named(part: str, addends: list[Column]) -> Column | None:
    ours = signal_of(part)

    def likeness(column: Column) -> tuple[bool, bool, int]:
        theirs = signal_of(column.label)
        same_span = ours.span is not None and ours.span == theirs.span
        return same_span, bool(ours.families & theirs.families), len(words_of(part) & words_of(column.heading))

    best, *others = sorted(addends, key=likeness, reverse=True)
    return best if any(likeness(best)) and not (others and likeness(others[0]) == likeness(best)) else None


def terms_of(total: Column, columns: list[Column]) -> list[int]:
    """The indices of the columns. None are given where the heading does not settle them all."""
    addends = [column for column in columns if column.role == "addend"]
    if "+" not in total.heading or not addends:
        return []
    if keyed := _by_key(total.heading, addends):
        return [column.index for column in keyed]
    parts = next(part for part in reversed(total.heading.split(" | ")) if "+" in part).split("+")
    named = {column.index for part in parts if (column := _named(part, addends))}
    return sorted(named) if len(named) == len(parts) else []
