"""Tables as `pdftotext -layout` leaves them: cells one space apart, under headings that wrap and have drifted.

Places are too rough to assign a figure to its heading. Their order is sure, so the rows give the number of columns,
and the words of the header are sorted into as many stacks.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from validator.readers.characters import joint
from validator.readers.text.prose import Line, is_heading, is_rule

_NUMBER = r"[-+−<>≤]?\d[\d.,]*+(?:[eE][-+]?\d+)?"
_FIGURE = re.compile(rf"(?:[<≤] )?{_NUMBER}(?:(?:[-–~±/]| [-–~] | ?± ?){_NUMBER})?(?: ?%|\*)?(?!\S)")
_WORD = re.compile(r"\S+")
_TALLEST_HEADER = 12
_LONGEST_ROW = 400
_MOST_STACKS = 60
_DRIFT = 9
"""How many characters a heading may stand beside its column, on average."""


class _Word(NamedTuple):
    start: int
    end: int
    text: str
    line: int = 0


class _Row(NamedTuple):
    labels: list[_Word]
    cells: list[_Word]


class Stacked(NamedTuple):
    start: int
    end: int
    rows: list[tuple[int | None, Sequence[str]]]


def _row(text: str) -> _Row | None:
    """A line with three figures or more, as the words before the first and the cells from there on."""
    if len(text) > _LONGEST_ROW or "\t" in text or "|" in text or "=" in text:
        return None
    labels: list[_Word] = []
    cells: list[_Word] = []
    figures = position = 0
    worded = False
    while word := _WORD.search(text, position):
        figure = _FIGURE.match(text, word.start())
        close = word.start() == position + 1 and worded
        # The 4 of "Band 4" is part of the name.
        if figure and close and not cells and re.fullmatch(r"\d\d?", figure[0]):
            figure = None
        position = (figure or word).end()
        into = cells if cells or figure else labels
        # A word between two figures is the unit of the first, and one after the last is a verdict.
        unit = cells and word.start() == cells[-1].end + 1 and re.search(r"\s\d", text[position:])
        start = into.pop().start if (close or unit) and not figure else word.start()
        into.append(_Word(start, position, text[start:position]))
        figures, worded = figures + bool(figure), not figure
    return _Row(labels, cells) if figures >= max(3, 0.6 * len(cells)) else None


def stacked_tables(lines: Sequence[Line]) -> Iterator[Stacked]:
    """The tables that are not plain enough to be read by their places."""
    index = earliest = 0
    while index < len(lines):
        if "  " not in lines[index][1] or not _row(lines[index][1]):
            index += 1
            continue
        end, rows = _body(lines, index)
        if table := _table(lines, rows, earliest):
            yield table
        index = earliest = end


def _table(lines: Sequence[Line], rows: dict[int, _Row], earliest: int) -> Stacked | None:
    index, end = min(rows), max(rows) + 1
    titles = [at for at in range(index, end) if at not in rows and lines[at][1].strip()]
    top = index - 1 if titles and index > earliest and _is_title(lines[index - 1][1]) else index
    start, header = _header(lines, top, earliest)
    if not header or len({len(row.cells) for row in rows.values()}) != 1:
        return None
    fullest = max(rows.values(), key=lambda row: len(row.labels))
    if len(header) < 3 and not any(map(_is_tight, rows.values())):
        return None
    headings = _headings(header, [*fullest.labels, *fullest.cells])
    if headings is None:
        return None
    table: list[tuple[int | None, Sequence[str]]] = [(lines[start][0], headings)]
    for at in range(top, end):
        number, text = lines[at]
        table.append((number, _values(rows[at], fullest.labels) if at in rows else [text.strip()]))
    return Stacked(start, end, table)


def _is_tight(row: _Row) -> bool:
    words = [*row.labels, *row.cells]
    return any(right.start - left.end == 1 for left, right in pairwise(words))


def _is_title(text: str) -> bool:
    """Whether a line may name the rows under it."""
    text = text.strip()
    return 0 < len(text) <= 50 and "  " not in text and not text.endswith((".", ":", ")")) and not is_heading(text)


def _body(lines: Sequence[Line], index: int) -> tuple[int, dict[int, _Row]]:
    rows: dict[int, _Row] = {}
    end = index
    for at in range(index, len(lines)):
        text = lines[at][1]
        if row := _row(text):
            rows[at], end = row, at + 1
        elif at - end >= 2 or (text.strip() and not _is_title(text)):
            break
    return end, rows


def _header(lines: Sequence[Line], below: int, earliest: int) -> tuple[int, list[str]]:
    start = below
    while start > earliest and below - start < 2 and not lines[start - 1][1].strip():
        start -= 1
    end = start
    while start > earliest and end - start < _TALLEST_HEADER and _may_be_header(lines[start - 1][1]):
        start -= 1
    # A caption stands over the header, from the margin.
    while start < end and "  " not in lines[start][1].strip() and len(lines[start][1].split()) > 3:
        start += 1
    return start, [text for _, text in lines[start:end]]


def _may_be_header(text: str) -> bool:
    if "  " not in text or len(text) > _LONGEST_ROW or is_rule(text) or _row(text):
        return False
    return bool(text.strip()) and not text.rstrip().endswith(":")


def _values(row: _Row, columns: list[_Word]) -> list[str]:
    labels = [""] * len(columns)
    for word in row.labels:
        nearest = min(range(len(columns)), key=lambda n: abs(columns[n].start - word.start))
        labels[nearest] = f"{labels[nearest]} {word.text}".lstrip()
    return labels + [cell.text for cell in row.cells]


@dataclass(slots=True)
class _Stack:
    start: int
    end: int
    words: list[_Word]

    def units(self) -> set[_Word]:
        return {word for word in self.words if word.text.startswith(("(", "["))}


def _headings(header: list[str], columns: list[_Word]) -> list[str] | None:
    stacks = _stacks(header)
    if not len(columns) <= len(stacks) <= _MOST_STACKS:
        return None

    @cache
    def best(column: int, first: int) -> tuple[float, tuple[int, ...]]:
        """The least drift of the columns from this one on, and where their groups of stacks end."""
        if column == len(columns) or first == len(stacks):
            return (0 if (column, first) == (len(columns), len(stacks)) else float("inf")), ()
        choices = []
        for last in range(first, len(stacks)):
            if last > first and not _may_join(stacks[first:last], stacks[last]):
                break
            drift, ends = best(column + 1, last + 1)
            own = abs(stacks[first].start + stacks[last].end - columns[column].start - columns[column].end) / 2
            choices.append((drift + own, (last + 1, *ends)))
        return min(choices)

    drift, ends = best(0, 0)
    # Where there is a stack for each column, their order leaves less room for doubt.
    if drift > _DRIFT * len(columns) * (2 if len(stacks) == len(columns) else 1):
        return None
    if any(_is_its_unit(stacks[end - 1], stacks[end]) for end in ends[:-1]):
        return None
    headings = [_text(stacks[first:end]) for first, end in pairwise((0, *ends))]
    return headings if all(re.search(r"[^\W\d]", heading) for heading in headings) else None


def _is_its_unit(left: _Stack, right: _Stack) -> bool:
    """Whether a cut between these would part a word from the unit that follows it."""
    touching = any(a.line == b.line and b.start - a.end == 1 for a in left.words for b in right.units())
    return touching and not left.units()


def _stacks(header: list[str]) -> list[_Stack]:
    """From the bottom up, each word joins the stacks under it. One that is over two is the title of both."""
    stacks: list[_Stack] = []
    words = [_Word(*match.span(), match[0], n) for n, text in enumerate(header) for match in _WORD.finditer(text)]
    for word in sorted(words, key=lambda word: -word.line):
        if word.text in ")]":  # What a narrow column cut off a unit is closed again below.
            continue
        shares = [(min(stack.end, word.end) - max(stack.start, word.start), stack) for stack in stacks]
        most = max((share for share, _ in shares), default=0)
        under = [stack for share, stack in shares if share > 0 and 2 * share >= most]
        if word.text.startswith("(") and any(stack.units() for stack in under):
            under = []
        for stack in under:
            stack.words.append(word)
        if len(under) == 1:
            under[0].start, under[0].end = min(under[0].start, word.start), max(under[0].end, word.end)
        elif not under:
            stacks.append(_Stack(word.start, word.end, [word]))
    stacks.sort(key=lambda stack: stack.start + stack.end)
    _share_titles(stacks)
    return stacks


def _share_titles(stacks: list[_Stack]) -> None:
    """A unit with nothing over it is under the title of the nearer stack beside it."""
    bare = [index for index, stack in enumerate(stacks) if len(stack.words) == 1 and stack.units()]
    for index in bare:
        unit = stacks[index].words[0]
        sides = [stack for stack in stacks[max(index - 1, 0) : index + 2] if stack.units() and len(stack.words) > 1]
        titles = [[word for word in stack.words if word.line < unit.line] for stack in sides]
        stacks[index].words += min((title for title in titles if title), key=partial(_distance, unit), default=[])


def _distance(unit: _Word, title: list[_Word]) -> int:
    return min(max(word.start - unit.end, unit.start - word.end) for word in title)


def _may_join(left: list[_Stack], right: _Stack) -> bool:
    """Whether the stacks may be one heading: their words touch, and only one side has a unit."""
    if right.units() and any(stack.units() for stack in left):
        return False
    return any(a == b or (a.line == b.line and b.start - a.end == 1) for a in left[-1].words for b in right.words)


def _text(stacks: list[_Stack]) -> str:
    words = sorted({word for stack in stacks for word in stack.words}, key=lambda word: (word.line, word.start))
    text = words[0].text
    for before, word in pairwise(words):
        text += (" " if before.line == word.line else joint(text, word.text).replace("\n", " ")) + word.text
    return text + ")" * (text.count("(") - text.count(")"))
