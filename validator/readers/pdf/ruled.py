"""Ruled tables: fills the grids of a page with its glyphs, and tells tables from mere frames."""

import re
from collections.abc import Iterator
from itertools import pairwise

from validator.document import Cell
from validator.readers.pdf.grid import Grid, Slot, find_grids
from validator.readers.pdf.lines import make_lines, plain, to_text
from validator.readers.pdf.model import Content, Glyph, PlacedTable

_TALL = 75
"""A cell of the full width that is taller than this is a framed stretch of the page."""
_SLIVER = 7.5
"""No text fits in a row or column thinner than this."""
_NUMBER = re.compile(r"[-−+<>≤]? ?\d+([.,]\d+)?")


def ruled_tables(content: Content, page: int) -> tuple[list[PlacedTable], list[Glyph]]:
    """The ruled tables of a page whose rules are merged, and the glyphs that are in none."""
    tables: list[PlacedTable] = []
    glyphs = content.glyphs
    for grid in find_grids(content.horizontals, content.verticals):
        for glyph in glyphs:
            if slot := grid.slot_at(glyph.x, glyph.y):
                slot.glyphs.append(glyph)
        taken: set[int] = set()
        for slots in _sections(grid, tables):
            if table := _table(grid, slots, page):
                tables.append(table)
                taken.update(id(glyph) for slot in slots for glyph in slot.glyphs)
        if taken:
            glyphs = [glyph for glyph in glyphs if id(glyph) not in taken]
    return tables, glyphs


def _sections(grid: Grid, inner: list[PlacedTable]) -> Iterator[list[Slot]]:
    """The cells of a grid, cut at each cell that frames running text or another table."""
    hosts = {id(grid.slot_at(table.edges[0] + 1, table.top + 1)) for table in inner}
    section: list[Slot] = []
    for slot in grid.slots:
        wide = grid.xs[slot.beyond] - grid.xs[slot.column] > 0.93 * (grid.xs[-1] - grid.xs[0])
        if wide and (id(slot) in hosts or grid.ys[slot.below] - grid.ys[slot.row] > _TALL):
            yield section
            section = []
        else:
            section.append(slot)
    yield section


def _table(grid: Grid, slots: list[Slot], page: int) -> PlacedTable | None:
    filled = [slot for slot in slots if slot.glyphs]
    if not filled:
        return None
    # The margin between a frame and a table that hangs from it is no column.
    left, right = min(slot.column for slot in filled), max(slot.beyond for slot in filled)
    last = max(slot.below for slot in slots)
    first = min(slot.row for slot in slots)
    slots = [
        slot
        for slot in slots
        if slot.glyphs
        or not (
            (slot.below - slot.row == last - first > 2 and not left <= slot.column < right)
            or grid.xs[slot.beyond] - grid.xs[slot.column] < _SLIVER
            or grid.ys[slot.below] - grid.ys[slot.row] < _SLIVER - 2
        )
    ]
    columns = _renumbered([(slot.column, slot.beyond) for slot in slots], grid.xs)
    rows = _renumbered([(slot.row, slot.below) for slot in slots], grid.ys)
    if len({slot.column for slot in slots}) < 2 or (len(filled) < 2 and len(slots) > 3):
        return None
    cells = []
    shift = 0
    for row in sorted({rows[slot.row] for slot in slots}):
        members = [slot for slot in slots if rows[slot.row] == row]
        lines = [make_lines(slot.glyphs) for slot in members]
        spanned = any(rows[s.row] <= row < rows[s.below] and rows[s.below] - rows[s.row] > 1 for s in slots)
        depth = 1 if spanned else _unruled_rows([[plain(line) for line in cell] for cell in lines])
        for slot, cell in zip(members, lines, strict=True):
            column, span = columns[slot.column], columns[slot.beyond] - columns[slot.column]
            if depth > 1 and len(cell) == depth:
                cells += [Cell(to_text([line], page), row + shift + n, column, 1, span) for n, line in enumerate(cell)]
            else:
                cells.append(Cell(to_text(cell, page), row + shift, column, rows[slot.below] - row + depth - 1, span))
        shift += depth - 1
    cells.sort(key=lambda cell: (cell.row, cell.column))
    edges = {number: grid.xs[index] for index, number in sorted(columns.items())}
    return PlacedTable(cells, list(edges.values()), grid.ys[first], grid.ys[last])


def _renumbered(spans: list[tuple[int, int]], at: list[float]) -> dict[int, int]:
    """New numbers for the edges in one direction, without those that only a sliver or nothing at all needs."""
    used = sorted({edge for span in spans for edge in span})
    starts = {start for start, _ in spans}
    whole = set(spans)
    numbers = {used[0]: 0}
    for before, edge in pairwise(used):
        real = (before, edge) in whole or (before in starts and at[edge] - at[before] >= _SLIVER)
        needed = any(end == edge and numbers[start] == numbers[before] for start, end in whole)
        numbers[edge] = numbers[before] + (real or needed)
    return numbers


def _unruled_rows(cells: list[list[str]]) -> int:
    """How many rows of figures stand between two rules, in a table that has no line under each."""
    depth = max(map(len, cells))
    if depth < 2:
        return 1
    # A figure broken by a narrow cell has its decimal point in one part only.
    stacks = sum(
        len(lines) == depth
        and all(map(_NUMBER.fullmatch, lines))
        and (depth > 2 or len({line.isdigit() for line in lines}) == 1)
        for lines in cells
    )
    return depth if stacks >= (2 if depth > 2 else 3) and 2 * stacks >= sum(len(lines) > 1 for lines in cells) else 1
