"""The cells of a ruled table with their spans, from pdfplumber's table finder.

It is given the walls on a grid of whole numbers, with a frame round them: it drops a row or column whose outer side
is open, and takes a double border for a row.
"""

import io
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import pdfplumber
from pdfplumber.page import Page

_BAND = 300
"""The finder's time grows with the square of the corners, so a table goes to it in bands of about this many."""
_BLANK_PAGE = (
    b"%PDF-1.4\n1 0 obj\n<</Type/Catalog/Pages 2 0 R>>\nendobj\n2 0 obj\n<</Type/Pages/Kids[3 0 R]/Count 1>>\nendobj\n"
    b"3 0 obj\n<</Type/Page/Parent 2 0 R/MediaBox[0 0 1 1]>>\nendobj\ntrailer\n<</Root 1 0 R>>\n%%EOF\n"
)
_EXACT = {"snap_tolerance": 0, "join_tolerance": 0, "intersection_tolerance": 0, "edge_min_length": 0}


class Wall(NamedTuple):
    """Along edge number `at`, from one crossing edge to another."""

    at: int
    start: int
    end: int


class Span(NamedTuple):
    row: int
    column: int
    below: int
    beyond: int


def find_cells(floors: list[Wall], sides: list[Wall], height: int, width: int) -> list[Span]:
    """Cells that cover the grid once, by row and then column. `floors` and `sides` are the inner walls."""
    if not height or not width:
        return []
    found = [
        cell for top, bottom in _bands(floors, height, width) for cell in _found(floors, sides, top, bottom, width)
    ]
    walls = _Walls(floors, sides)
    cells = [cell for cell in found if walls.is_clear(cell)]
    free = set(product(range(height), range(width))).difference(*map(_positions, cells))
    # What is left is no rectangle, or has a loose end of a wall in it.
    for row, column in sorted(free):
        if (row, column) in free:
            cells.append(walls.grown(row, column, free))
            free.difference_update(_positions(cells[-1]))
    return sorted(cells)


def _positions(cell: Span) -> Iterator[tuple[int, int]]:
    return product(range(cell.row, cell.below), range(cell.column, cell.beyond))


def _bands(floors: list[Wall], height: int, width: int) -> Iterator[tuple[int, int]]:
    top = 0
    for floor in floors:
        if (floor.start, floor.end) == (0, width) and (floor.at - top) * width >= _BAND:
            yield top, floor.at
            top = floor.at
    yield top, height


@cache
def _blank_page() -> Page:
    """The finder belongs to a page, though it takes nothing from it when the lines are given."""
    return pdfplumber.open(io.BytesIO(_BLANK_PAGE)).pages[0]


def _found(floors: list[Wall], sides: list[Wall], top: int, bottom: int, width: int) -> list[Span]:
    across = [Wall(top, 0, width), *(floor for floor in floors if top < floor.at < bottom), Wall(bottom, 0, width)]
    down = [Wall(x, max(start, top), min(end, bottom)) for x, start, end in sides if start < bottom and end > top]
    down += [Wall(0, top, bottom), Wall(width, top, bottom)]
    settings = {
        "horizontal_strategy": "explicit",
        "vertical_strategy": "explicit",
        "explicit_horizontal_lines": [_line(start, y, end, y) for y, start, end in across],
        "explicit_vertical_lines": [_line(x, start, x, end) for x, start, end in down],
    }
    tables = _blank_page().find_tables(settings | _EXACT)
    return [Span(int(y0), int(x0), int(y1), int(x1)) for table in tables for x0, y0, x1, y1 in table.cells]


def _line(left: int, top: int, right: int, bottom: int) -> dict[str, Any]:
    box = {"x0": left, "top": top, "x1": right, "bottom": bottom, "width": right - left, "height": bottom - top}
    return {"object_type": "line", **box}


class _Walls:
    """The positions that have a wall above them, and those that have one on their left."""

    def __init__(self, floors: list[Wall], sides: list[Wall]) -> None:
        self._above = {(y, x) for y, start, end in floors for x in range(start, end)}
        self._left = {(y, x) for x, start, end in sides for y in range(start, end)}

    def is_clear(self, cell: Span) -> bool:
        return not any(
            (row > cell.row and (row, column) in self._above) or (column > cell.column and (row, column) in self._left)
            for row, column in _positions(cell)
        )

    def grown(self, row: int, column: int, free: set[tuple[int, int]]) -> Span:
        """The cell from a position to the next wall, and down for as long as it keeps its sides."""
        beyond, below = column + 1, row + 1
        while (row, beyond) in free and (row, beyond) not in self._left:
            beyond += 1
        sides = [x for x in (column, beyond) if (row, x) in self._left]
        while (
            all((below, x) in free and (below, x) not in self._above for x in range(column, beyond))
            and not any((below, x) in self._left for x in range(column + 1, beyond))
            and all((below, x) in self._left for x in sides)
        ):
            below += 1
        return Span(row, column, below, beyond)
