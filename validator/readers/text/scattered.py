"""Tables as plain `pdftotext` leaves them: a paragraph for each cell, with nothing to show the columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from validator.document import Cell, Gap, Text
from validator.readers.budget import Budget
from validator.readers.characters import joint, tidy
from validator.readers.layout import Block, make_table

_FIGURES = re.compile(r"[-+−<]?\d[\d.,]*+(?: ?[-–~±] ?\d[\d.,]*+)?%?(?: [-+−]?\d[\d.,]*+)*+")
_UNIT = re.compile(r"[(\[][^()\[\]]{1,12}[)\]]$")
_LONGEST_CELL = 80
_WIDEST = 20
_LEAST_FIGURES = 3


class _Chunk(NamedTuple):
    """The lines between two empty ones."""

    first: int
    lines: list[str]

    @property
    def is_figure(self) -> bool:
        return all(_FIGURES.fullmatch(line) for line in self.lines)

    @property
    def text(self) -> str:
        return "".join(joint(a, b) + b if a else b for a, b in zip(["", *self.lines], self.lines, strict=False))


def gather(text: str, budget: Budget) -> tuple[str, list[Block], list[Gap]]:
    """The text with empty lines in place of such tables, those that could be put together, and gaps for the others."""
    lines = text.split("\n")
    chunks = list(_chunks(lines))
    tables: list[Block] = []
    lost: list[int] = []
    index = done = 0
    while index < len(chunks):
        run = chunks[index : index + _LEAST_FIGURES]
        if len(run) < _LEAST_FIGURES or not all(chunk.is_figure for chunk in run):
            index += 1
            continue
        if found := _table(chunks, index, done):
            start, index, width = found
            taken = chunks[start:index]
            cells = (Cell(Text(one.text, line=one.first + 1), *divmod(n, width)) for n, one in enumerate(taken))
            tables.append(make_table(cells, budget))
        else:
            # Left in, each figure would be taken for the value of whatever heading came last.
            start = index
            while index < len(chunks) and chunks[index].is_figure:
                index += 1
            taken = chunks[start:index]
            lost.append(taken[0].first + 1)
        done = index
        for chunk in taken:
            lines[chunk.first : chunk.first + len(chunk.lines)] = [""] * len(chunk.lines)
    more = f" and {len(lost) - 1} more runs of figures" if len(lost) > 1 else ""
    cure = "check the PDF itself, or its text from `pdftotext -layout`"
    gaps = [Gap(f"the figures from line {line}{more} have lost their columns; {cure}") for line in lost[:1]]
    return "\n".join(lines), tables, gaps


def _chunks(lines: Sequence[str]) -> Iterator[_Chunk]:
    for filled, group in groupby(enumerate(lines), lambda line: bool(line[1].strip())):
        if filled:
            numbered = list(group)
            yield _Chunk(numbered[0][0], [tidy(line) for _, line in numbered])


def _table(chunks: Sequence[_Chunk], figures: int, earliest: int) -> tuple[int, int, int] | None:
    """The start, end and width of the one table in whose first row the run of `figures` can be."""
    found = []
    for body in range(figures, max(figures - 3, earliest), -1):
        for width in range(figures - body + _LEAST_FIGURES, min(_WIDEST, body - earliest) + 1):
            end = _end_of_rows(chunks, body, width)
            if (
                end > body
                and _heads(chunks, body, width, earliest)
                and not any(c.is_figure for c in chunks[end : end + 2])
            ):
                found.append((body - width, end, width))
    return found[0] if len(found) == 1 else None


def _end_of_rows(chunks: Sequence[_Chunk], body: int, width: int) -> int:
    """Rows have their words and their figures in the same places, and one figure in a cell."""
    shape = [chunk.is_figure for chunk in chunks[body : body + width]]
    end = body
    while len(row := chunks[end : end + width]) == width and [chunk.is_figure for chunk in row] == shape:
        if not all(map(_may_be_cell, row)):
            break
        end += width
    return end


def _may_be_cell(chunk: _Chunk) -> bool:
    if chunk.is_figure:
        return not re.search(r"\d\s+-?\d", chunk.text)
    return len(chunk.text) <= _LONGEST_CELL and not chunk.text.endswith((".", ":"))


def _heads(chunks: Sequence[_Chunk], body: int, width: int, earliest: int) -> bool:
    """Whether the chunks before a row are a heading for each cell: units are over figures, and none is left over."""
    header, row = chunks[body - width : body], chunks[body : body + width]
    if any(one.is_figure or len(one.lines[-1]) > _LONGEST_CELL or one.text.count("(") > 2 for one in header):
        return False
    units = [_UNIT.search(chunk.text) is not None for chunk in header]
    over_words = any(unit and not cell.is_figure for unit, cell in zip(units, row, strict=True))
    untitled = any(_UNIT.fullmatch(chunk.text) for chunk in header)
    left_over = body - width > earliest and _UNIT.search(chunks[body - width - 1].text) is not None
    first = next(index for index, cell in enumerate(row) if cell.is_figure)
    return units[first] and 2 * sum(units) >= width and not (over_words or untitled or left_over)
