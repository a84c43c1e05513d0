"""Cuts lines at the gaps that can lie between the columns of a table without rules."""

import re
from collections.abc import Sequence
from itertools import pairwise

from validator.document import TICKED, UNTICKED
from validator.readers.pdf.lettering.lines import plain, words_of
from validator.readers.pdf.model import Glyph, Line

_MARKER = re.compile(r"[•●■▪◆➢☐☒*※–-]|\(?(\d{1,2}|[a-zA-Z]|[ivx]{2,4})[.)]|(\d{1,2}|[A-Z](?=\.))(\.\d{1,2})*\.?")
_NUMBER = re.compile(r"[-−+<>≤≥±]?\d[\d.,]*%?")
_FIGURE = re.compile(r"[-−–+<>≤≥±~*( ]*\d[\d.,]*(?![\d.,]*-?(?:g|[a-z]{4}))")


def is_figure(text: str) -> bool:
    """Whether a segment starts with a number, as the cells of a body do and those of a header do not."""
    return _FIGURE.match(text) is not None


def segments_of(lines: Sequence[Line]) -> list[list[Line]]:
    words = [words_of(line) for line in lines]
    # Where the file has space characters, a gap without one is the edge of a cell.
    explicit = any(glyph.spaced for line in lines for glyph in line.glyphs)
    cuts = [
        {n for n, (left, right) in enumerate(pairwise(row), 1) if _is_gutter(left, right, line.size, explicit)}
        for line, row in zip(lines, words, strict=True)
    ]
    starts = [[row[n][0].x0 for n in cut] for row, cut in zip(words, cuts, strict=True)]
    result = []
    for index, (line, row) in enumerate(zip(lines, words, strict=True)):
        # A long entry leaves only a narrow gap before a column that its neighbours show.
        near = [x for other in starts[max(0, index - 2) : index + 3] for x in other]
        tight = {
            n
            for n in range(1, len(row))
            if sum(abs(x - row[n][0].x0) < 0.4 for x in near) >= 2
            and (row[n][0].x0 - row[n - 1][-1].x1 > 0.36 * line.size or row[n - 1][-1].text == ":")
        }
        bounds = [0, *sorted(cuts[index] | tight), len(row)]
        parts = [_segment([glyph for word in row[a:b] for glyph in word], line) for a, b in pairwise(bounds)]
        result.append([line] if _is_justified(row, line.size) else _rejoined(parts))
    return result


def _segment(glyphs: list[Glyph], line: Line) -> Line:
    """Cells that are centred in their row share a line without quite sharing its baseline."""
    return Line(glyphs, next((glyph.base for glyph in glyphs if not glyph.script), line.base), line.size)


def _is_gutter(left: list[Glyph], right: list[Glyph], size: float, explicit: bool) -> bool:
    gap = (right[0].x0 - left[-1].x1) / size
    if gap > 0.95:
        return True
    if gap < 0.42 or left[-1].text in (TICKED, UNTICKED):
        return False
    numbers = all(_NUMBER.fullmatch("".join(glyph.text for glyph in word)) for word in (left, right))
    return (numbers and left[-1].text != ",") or (explicit and not right[0].spaced)


def _is_justified(words: list[list[Glyph]], size: float) -> bool:
    """Prose stretched to the margin has wide gaps too, but all alike."""
    gaps = [right[0].x0 - left[-1].x1 for left, right in pairwise(words)]
    lower = sum(word[0].text.islower() for word in words)
    return len(gaps) >= 4 and max(gaps) - min(gaps) < 0.15 * size and 2 * lower >= len(words)


def _rejoined(parts: list[Line]) -> list[Line]:
    """A list marker, a lone colon and the sides of an equation belong with their neighbours."""
    joined = [parts[0]]
    for part in parts[1:]:
        last = joined[-1]
        before, after = plain(last), plain(part)
        marker = last is parts[0] and _MARKER.fullmatch(before) is not None
        if marker and before[-1].isdigit():
            marker = len(parts) == 2 and len(before) < 7 and re.match(r"[A-Z][A-Za-z]", after) is not None
        elif marker:
            marker = (len(parts) <= 3 and not re.fullmatch(r"\(\S+\)|[-–]+", after)) or before in (TICKED, UNTICKED)
        if marker or after in ":：" or after[0] == "=" or before[-1] == "=":
            joined[-1] = Line(last.glyphs + part.glyphs, last.base, last.size)
        elif after[0] in ":：":
            joined[-1] = Line(last.glyphs + part.glyphs[:1], last.base, last.size)
            joined.append(Line(part.glyphs[1:], part.base, part.size))
        else:
            joined.append(part)
    return joined
