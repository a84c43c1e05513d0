"""Ruled tables: fills the grids of a page with its glyphs, and tells tables from mere frames."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from validator.document import Cell
from validator.readers.pdf.lettering.lines import make_lines, plain, to_text
from validator.readers.pdf.model import Content, Glyph, Line, PlacedTable
from validator.readers.pdf.tables.grid import Grid, Slot, find_grids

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
        for slots in [part for section in _sections(grid, tables) for part in _touching(section)]:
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


def _touching(slots: list[Slot]) -> Iterator[list[Slot]]:
    """Tables with no space between them, parted where not one column carries on."""
    last_use = {slot.column: slot.below for slot in slots if slot.glyphs}
    left = min(last_use, default=0)
    start = reach = 0
    inner: set[int] = set()
    for index, slot in enumerate(slots):
        if inner and slot.row >= reach and slot.row > slots[start].row + 1 and slot.row > slots[index - 1].row:
            below = [later for later in slots[index:] if later.glyphs and later.column > left]
            ahead = [later for later in below if later.row == slot.row]
            if ahead and below[-1].row > slot.row and len(ahead) != len(inner):
                yield slots[start:index]
                start, inner = index, set()
        reach = max(reach, slot.below)
        if slot.glyphs and slot.column > left:
            inner.add(slot.column)
            reach = max(reach, last_use[slot.column])
    yield slots[start:]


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
            (slot.below - slot.row == last - first > 1 and not left <= slot.column < right)
            or grid.xs[slot.beyond] - grid.xs[slot.column] < _SLIVER
            or grid.ys[slot.below] - grid.ys[slot.row] < _SLIVER - 2
        )
    ]
    # Forms give the colon between a label and its value a column of its own.
    colons = {slot.column for slot in filled} - {
        s.column for s in filled if len(s.glyphs) > 1 or s.glyphs[0].text not in ":："
    }
    slots = [slot for slot in slots if slot.column not in colons or slot.beyond > slot.column + 1]
    if not slots:
        return None
    columns = _renumbered([(slot.column, slot.beyond) for slot in slots], grid.xs)
    rows = _renumbered([(slot.row, slot.below) for slot in slots], grid.ys)
    if len({slot.column for slot in slots}) < 2 or (len(filled) < 2 and len(slots) > 3):
        return None
    cells = []
    shift = 0
    spanned = {row for s in slots if rows[s.below] - rows[s.row] > 1 for row in range(rows[s.row], rows[s.below])}
    for row, group in groupby(slots, lambda slot: rows[slot.row]):
        members = list(group)
        lines = [make_lines(slot.glyphs) for slot in members]
        depth = 1 if row in spanned else unruled_rows([[plain(line) for line in cell] for cell in lines])
        bases = [line.base for line in max(lines, key=len)]
        for slot, cell in zip(members, lines, strict=True):
            column, span = columns[slot.column], columns[slot.beyond] - columns[slot.column]
            if depth > 1 and len(cell) > 1:
                parts: list[list[Line]] = [[] for _ in bases]
                for line in cell:
                    parts[min(range(depth), key=lambda n: abs(bases[n] - line.base))].append(line)
                cells += [Cell(to_text(part, page), row + shift + n, column, 1, span) for n, part in enumerate(parts)]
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


def unruled_rows(cells: list[list[str]]) -> int:
    """How many rows of figures stand between two rules, in a table that has no line under each."""
    depth = max(map(len, cells))
    if depth < 2:
        return 1
    if depth > 3 and sum(sum(bool(_NUMBER.match(line)) for line in lines) > 0.7 * depth for lines in cells) >= 3:
        return depth
    # A figure broken by a narrow cell has its decimal point in one part only.
    stacks = sum(
        len(lines) == depth
        and all(map(_NUMBER.fullmatch, lines))
        and (depth > 2 or len({line.isdigit() for line in lines}) == 1)
        for lines in cells
    )
    return depth if stacks >= (2 if depth > 2 else 3) and 2 * stacks >= sum(len(lines) > 1 for lines in cells) else 1
