"""Gathers the segments of a page into rows, using the order in which they were drawn.

Word processors and browsers draw a table cell by cell, so the lines of a wrapped cell follow each other. That settles
what position alone leaves open. Text that was drawn line by line, or scanned, gives one row for each line.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from validator.readers.pdf.lettering.lines import plain
from validator.readers.pdf.model import Line
from validator.readers.pdf.tables.ruled import unruled_rows
from validator.readers.pdf.tables.segments import is_figure

_MAX_LINES = 8


class Stack:
    """The segments of one cell, from the top."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.x0, self.x1 = min(line.x0 for line in lines), max(line.x1 for line in lines)
        self.first, self.last = lines[0].base, lines[-1].base
        self.text = " ".join(map(plain, lines))


@dataclass(slots=True)
class Row:
    parts: list[Stack]
    first: float
    """With `last`, the highest and the lowest baseline."""
    last: float
    size: float
    figures: int

    @property
    def is_data(self) -> bool:
        return len(self.parts) > 1 and self.figures >= (2 if len(self.parts) > 4 else 1)

    def below(self, other: "Row") -> float:
        """The distance from the last baseline of the row above, in font sizes."""
        return (self.first - other.last) / self.size


def rows_of(segments: Sequence[Sequence[Line]]) -> list[Row]:
    """The rows, from the top, of lines that are cut into segments."""
    drawn = sorted((part for line in segments for part in line if _order(part) >= 0), key=_order)
    rows = [_row(cells) for cells in map(_trimmed, _drawn_rows(drawn)) if _is_folded(cells)]
    taken = {id(line) for row in rows for part in row.parts for line in part.lines}
    for line in segments:
        if rest := [[part] for part in line if id(part) not in taken]:
            rows.append(_row(rest))
    return sorted(rows, key=lambda row: row.first + row.last)


def _order(segment: Line) -> int:
    return segment.glyphs[len(segment.glyphs) // 2].order


def _drawn_rows(drawn: list[Line]) -> list[list[list[Line]]]:
    rows: list[list[list[Line]]] = []
    for index, part in enumerate(drawn):
        row = rows[-1] if rows else []
        if row:
            last = row[-1][-1]
            stacked = 0.5 * part.size < part.base - last.base < 1.7 * part.size
            under = any(part.x0 < line.x1 and line.x0 < part.x1 for line in row[-1][-3:])
            if stacked and under and (len(row) == 1 or part.x0 > max(line.x1 for line in row[-2][-1:])):
                row[-1].append(part)
                continue
            level = part.base < max(cell[-1].base for cell in row) + 0.95 * part.size
            # A cell that spans rows hangs lower, and the drawing then goes back up.
            hangs = len(row) > 1 and any(later.base < part.base - 1 for later in drawn[index + 1 : index + 3])
            if part.x0 > last.x1 and (level or hangs) and last.base - part.base < 20 * part.size:
                row.append([part])
                continue
        rows.append([[part]])
    return rows


def _trimmed(cells: list[list[Line]]) -> list[list[Line]]:
    """Without the text above the table, which leads into the first cell as that cell's own lines do."""
    if len(cells) < 2:
        return cells
    top, bottom = min(cell[0].base for cell in cells[1:]), max(cell[-1].base for cell in cells[1:])
    end = cells[0][-1]
    highest = min(top, top + bottom - end.base, end.base) - 0.3 * end.size
    own = [end]
    for line in cells[0][-2::-1]:
        if line.base < highest or line.x1 >= min(other.x0 for other in cells[1]):
            break
        own.insert(0, line)
    return [own, *cells[1:]]


def _is_folded(cells: list[list[Line]]) -> bool:
    """Whether cells are one row on several baselines, and not whole columns that were drawn one after the other."""
    depths = {len(cell) for cell in cells}
    bases = [line.base for cell in cells for line in cell]
    if len(cells) < 2 or max(bases) - min(bases) < 0.3 * cells[0][0].size or max(depths) > _MAX_LINES:
        return False
    if len(cells) == 2 and len(depths) == 1 and max(depths) > 2:
        return False
    return unruled_rows([[plain(line) for line in cell] for cell in cells]) == 1


def _row(cells: list[list[Line]]) -> Row:
    parts = [Stack(cell) for cell in cells]
    size = median(cell[0].size for cell in cells)
    middle = sorted((part.first + part.last) / 2 for part in parts)[(len(parts) - 1) // 2]
    own = [part for part in parts if part.first < middle + 0.3 * size]
    figures = sum(is_figure(part.text) for part in parts)
    return Row(parts, min(part.first for part in own), max(part.last for part in own), size, figures)
