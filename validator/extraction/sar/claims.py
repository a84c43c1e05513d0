"""Highest SAR values that are given in words, in a sentence or in one cell."""

import re
from collections.abc import Iterator

from validator.extraction.sar.cells import Number, numbers_in
from validator.extraction.sar.plot_text import is_plot
from validator.extraction.sar.signals import signal_of
from validator.extraction.sar.words import conditions_in, folded, one_of, position_in, says
from validator.extraction.sar.writer import Writer
from validator.notation.line import Source
from validator.report import SarRow

_CLAIM = re.compile(r"(highest|maximum|max\.|largest|worst.case) (\S+ ){0,4}(sar|total|sum)\b")
_RULE_TEXT = re.compile(
    r"[<>≤≥]|\b(if|when|where|unless|requir|repeat|kdb|less|below|above|exceed|measured sar|value of sar|scan)"
)
_LIMITS = (0.08, 1.6, 2, 4, 8, 10, 20)


def tags_of(heading: str) -> list[str]:
    """What a heading or a clause says of the exposure that its figure is for."""
    tags = list(conditions_in(heading))
    if position := position_in(heading):
        tags.append(f"position:{position}")
    if gap := re.search(r"(?<![\d.])(\d+) ?mm", heading):
        tags.append(f"gap:{gap[1]}")
    return tags


def sar_values(text: str) -> list[Number]:
    return [one for one in numbers_in(text) if one.unit == "W/kg"]


def clause_of(text: str, number: Number) -> str:
    """The words that go with one of several figures: those before it, unless the last figure has its own after it."""
    figures = sar_values(text)
    if len(figures) < 2 or number not in figures:
        return " ".join(text.split())
    at, last = figures.index(number), text[figures[-1].end :]
    opening = folded(text[: figures[0].start])
    if not conditions_in(opening) and (
        conditions_in(folded(last)) or signal_of(last).is_named or says(folded(last), "simultaneous")
    ):
        own = text[number.end : figures[at + 1].start if at + 1 < len(figures) else None]
    else:
        own = text[figures[at - 1].end if at else 0 : number.start]
    return " ".join(re.sub(r"(?i)^\s*w/kg(\s*\(10?.?g\))?", "", own).split())


def read_claims(writer: Writer, source: Source, label: str = "") -> Iterator[SarRow]:
    """`label` is that of the row, for a cell."""
    text = source.text.value
    for sentence in (
        re.finditer(r"(?s).+?(?:(?<![Mm]ax)\.\s+(?=[A-Z])|$)", text)
        if "/kg" in text.lower() and not is_plot(text)
        else ()
    ):
        words = folded(f"{label} {sentence[0]}")
        if not _CLAIM.search(words) or _RULE_TEXT.search(words):
            continue
        for number in sar_values(sentence[0]):
            clause = folded(f"{label} {clause_of(sentence[0], number)}")
            role = "highest_sum" if says(clause, "simultaneous", "sum") else "highest_sar"
            placed = number._replace(start=number.start + sentence.start(), end=number.end + sentence.start())
            entry = writer.entry(source, placed, role, group=one_of(clause, "1g", "10g"))
            if entry and number.value not in _LIMITS:
                entry.label, entry.tags = clause[:100], [*tags_of(clause), "prose"]
                yield SarRow(kind="summary", entries=[entry], location=entry.location)
