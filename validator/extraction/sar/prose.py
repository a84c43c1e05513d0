"""An SPLSR or a repeat that is worked out in a sentence, and a limit that one names."""

import re
from collections.abc import Iterator

from validator.extraction.sar.cells import Number, numbers_in
from validator.extraction.sar.words import folded, one_of, says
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
_RATIO = re.compile(r"(?i)\bratio\b[^\d.]{0,30}(\d[.,]\d+)(?!\d| ?(?:%|W))")
_CONDITIONAL = re.compile(r"[<>≤≥]|\b(if|when(?! re)|unless|must|shall)\b")


def _entries(writer: Writer, source: Source, match: re.Match[str], roles: tuple[str, ...]) -> Iterator[Entry]:
    group = one_of(folded(source.text.value), "1g", "10g")
    for at, role in enumerate(roles, 1):
        number = Number((match[at] or "").replace("−", "-"), *match.span(at), "", "")
        if match[at] and (entry := writer.entry(source, number, role, group=group)):
            entry.tags = ["prose"]
            yield entry


def _peaks(writer: Writer, source: Source, start: int, end: int) -> list[Entry]:
    points = list(_POINT.finditer(source.text.value, start, end))
    return [
        one for point in points * (len(points) == 2) for one in _entries(writer, source, point, ("coordinate",) * 3)
    ]


def _repeat(writer: Writer, source: Source) -> Iterator[SarRow]:
    """Two SAR values and then their ratio. A rule that is quoted has the same parts, under a condition."""
    text = source.text.value
    ratio = _RATIO.search(text)
    words = folded(text[: ratio.end()]) if ratio else ""
    if not ratio or not says(words, "repeat") or _CONDITIONAL.search(words):
        return
    numbers = numbers_in(text[: ratio.start()])
    runs, channels = ([one for one in numbers if one.unit == unit] for unit in ("W/kg", "MHz"))
    if len(runs) == 2 and len(channels) == 1:
        group = one_of(folded(text), "1g", "10g")
        found = [
            writer.entry(source, channels[0], "frequency"),
            writer.entry(source, runs[0], "measured_sar", group=group),
            writer.entry(source, runs[1], "repeated_sar", group=group),
        ]
        if entries := [*filter(None, found), *_entries(writer, source, ratio, ("repeat_ratio",))]:
            yield SarRow(kind="repeat", entries=entries, location=entries[-1].location)


def read_prose(writer: Writer, source: Source, before: list[Source]) -> Iterator[SarRow]:
    """`before` is the paragraph above, if any, which may give the peaks for a formula on a line of its own."""
    text, done = source.text.value, 0
    yield from _repeat(writer, source)
    for match in _SPLSR.finditer(text):
        entries = _peaks(writer, source, done, match.start())
        if before and not entries and not done and not _SPLSR.search(before[0].text.value):
            entries = _peaks(writer, before[0], 0, len(before[0].text.value))
        entries += _entries(writer, source, match, _SPLSR_ROLES)
        done = match.end()
        if entries:
            yield SarRow(kind="sum", entries=entries, location=entries[-1].location)
    for match in _LIMIT.finditer(text):
        for entry in _entries(writer, source, match, ("sar_limit", "sar_limit")):
            yield SarRow(kind="summary", entries=[entry], location=entry.location)
