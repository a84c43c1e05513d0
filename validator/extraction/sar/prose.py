"""An SPLSR that is worked out in a sentence, and a limit that one names."""

import re
from collections.abc import Iterator

from validator.extraction.sar.cells import Number
from validator.extraction.sar.words import folded, one_of
from validator.extraction.sar.writer import Writer
from validator.notation.line import Source
from validator.report import Entry, SarRow

_N = r"(\d+(?:[.,]\d+)?)"
_SPLSR = re.compile(
    rf"(?:\(\s*{_N}\s*\+\s*{_N}\s*\)|\(?{_N}\)?)\s*\^\s*[{{(]?1[.,]5[}})]?\s*/\s*{_N}\s*(?:mm\s*)?=\s*{_N}"
)
_SPLSR_ROLES = ("addend", "addend", "sar_sum", "peak_separation", "splsr")
_SIGNED = r"([-−]?\d+(?:\.\d+)?)"
_POINT = re.compile(rf"\(\s*{_SIGNED}\s*[,;]\s*{_SIGNED}\s*(?:[,;]\s*{_SIGNED}\s*)?\)")
_LIMIT = re.compile(rf"(?i)limit\w*\s+(?:of|is)\s+{_N}\s*W/kg|{_N}\s*W/kg\s+(?:\S+\s+){{0,3}}limit")


def _entries(writer: Writer, source: Source, match: re.Match[str], roles: tuple[str, ...]) -> Iterator[Entry]:
    group = one_of(folded(source.text.value), "1g", "10g")
    for at, role in enumerate(roles, 1):
        number = Number((match[at] or "").replace("−", "-"), *match.span(at), "", "")
        if match[at] and (entry := writer.entry(source, number, role, group=group)):
            entry.tags = ["prose"]
            yield entry


def read_prose(writer: Writer, source: Source) -> Iterator[SarRow]:
    text, done = source.text.value, 0
    for match in _SPLSR.finditer(text):
        points = list(_POINT.finditer(text, done, match.start()))
        entries = [
            one for point in points * (len(points) == 2) for one in _entries(writer, source, point, ("coordinate",) * 3)
        ]
        entries += _entries(writer, source, match, _SPLSR_ROLES)
        done = match.end()
        if entries:
            yield SarRow(kind="sum", entries=entries, location=entries[-1].location)
    for match in _LIMIT.finditer(text):
        for entry in _entries(writer, source, match, ("sar_limit", "sar_limit")):
            yield SarRow(kind="summary", entries=[entry], location=entry.location)
