"""The numbers and dates in one cell."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

_SAME_LENGTH = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\n\xa0\u2009\u202f", " ") | {"＜": "<"})
_MARKS = re.compile(r"(?i)\^\{[^}]*\}|[*†‡]+|\((?:note|see|est|plot|fig)[^)]*\)|\(\d\)$|(?<=\d) ?\([a-z]\)$")
_NUMBER = re.compile(
    r"(?i)(?P<bound>[<≤>≥±√] ?\(?|\+/- ?)?(?P<number>(?:(?<![\d%] )(?<![\d%])[-+])?"
    r"(?>\d[ ,]\d{3}(?:\.\d+)(?!\d)|\d \d{3}(?![\d.,])|\d+(?:[.,]\d+)?|\.\d+))"
    r"(?: ?(?P<unit>%|dbm|db|w ?/ ?kg|mw ?/ ?g|mw|w|mm|cm|mhz|ghz|m|s/m))?(?![a-z])"
)
_REMARK = re.compile(r"(?<=\d)\s*\((?:[^()]*[A-Za-z]{2}|#)[^()]*\)\s*$")
_UNITS = {"dbm": "dBm", "db": "dB", "mw": "mW", "w": "W", "mhz": "MHz", "ghz": "GHz", "w/kg": "W/kg", "mw/g": "W/kg"}
_UNITS |= {"%": "%", "mm": "mm", "cm": "cm", "m": "m"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?<!\d)(?P<year>20\d\d) ?[-/.] ?(?P<month>\d\d?) ?[-/.] ?(?P<day>\d\d?)(?!\d)",
        rf"(?<!\d)(?P<year>20\d\d)[-/. ]+{_MONTH}[-/. ]+(?P<day>\d\d?)(?![\d,])",
        rf"(?<![\d/.])(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]*{_MONTH}[-/., ]*(?P<year>20\d\d|(?<=[-/])\d\d)(?!\d)",
        rf"{_MONTH}[-/. ]*(?P<day>\d\d?)(?:st|nd|rd|th)?[-/., ]+(?P<year>20\d\d)",
        r"(?<![\d./])(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark) ?(?P<year>20\d\d|(?<=/)\d\d)(?![\d/])",
    )
]


class Number(NamedTuple):
    printed: str
    start: int
    end: int
    bound: str
    unit: str

    @property
    def value(self) -> float:
        text = self.printed.replace(" ", "")
        return float(text.replace(",", "" if "." in text else "."))

    @property
    def is_decimal(self) -> bool:
        return "." in self.printed or "," in self.printed


def _blanked(text: str) -> str:
    return _MARKS.sub(lambda match: " " * len(match[0]), text.translate(_SAME_LENGTH))


@lru_cache(maxsize=16384)
def numbers_in(text: str) -> tuple[Number, ...]:
    return tuple(
        Number(
            match["number"],
            *match.span("number"),
            (match["bound"] or "").strip(" (").replace("+/-", "±").replace("≤", "<"),
            _UNITS.get((match["unit"] or "").lower().replace(" ", ""), ""),
        )
        for match in _NUMBER.finditer(_blanked(text))
    )


@lru_cache(maxsize=16384)
def figures_in(text: str) -> tuple[Number, ...]:
    """The numbers of a cell that holds nothing else."""
    text = _REMARK.sub(lambda match: " " * len(match[0]), text)
    if "ghz" in text.lower():  # The name of a band.
        return ()
    rest = _NUMBER.sub("", _blanked(text))
    return () if re.search(r"[^\s()\[\]/~,;x×-]", rest.replace("to", "")) or dates_in(text) else numbers_in(text)


def _date(match: re.Match[str], day_first: bool) -> date:
    parts = match.groupdict()
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        day_first = first > 12 or (second <= 12 and (day_first or parts["mark"] == "."))
        day, month = (first, second) if day_first else (second, first)
    else:
        day, month = int(parts["day"]), int(parts["month"]) if parts["month"].isdigit() else 0
    return date(2000 + int(parts["year"]) % 100, month or _MONTHS.index(parts.get("month", "")) + 1, day)


@lru_cache(maxsize=16384)
def dates_in(text: str, day_first: bool = False) -> tuple[date, ...]:
    text = re.sub(r"(?<=[-/])\n", "", text).translate(_SAME_LENGTH).lower()
    for pattern in _DATES:
        with suppress(ValueError):
            if found := tuple(_date(match, day_first) for match in pattern.finditer(text)):
                return found
    return ()


def puts_day_first(texts: Iterable[str]) -> bool:
    """Whether a report's 03/04/2025 is in April, by those of its dates that can be read in one way only."""
    dates = [match for text in texts for match in _DATES[-1].finditer(text)]
    return sum(int(one["first"]) > 12 for one in dates) > sum(int(one["second"]) > 12 for one in dates)


def months_in(text: str) -> int:
    """Of a calibration interval. 0 where it gives none."""
    if match := re.search(r"(?i)\b(\d\d?) ?(y|m)", text):
        return int(match[1]) * (12 if match[2] in "yY" else 1)
    named = {"trienn": 36, "bienn": 24, "annual": 12, "yearly": 12}
    return next((months for word, months in named.items() if text.lower().startswith(word)), 0)
