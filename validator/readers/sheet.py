"""Splits a sheet's cells into tables and paragraphs, at its empty rows and columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from validator.document import Cell, Paragraph, Text
from validator.readers.budget import Budget
from validator.readers.layout import Block, make_table

_FIGURE = re.compile(r"[-+−<]?\s?\d[\d.,]*(?:[eE][-+]?\d+)?%?")


def cell_name(row: int, column: int) -> str:
    """`C7` for row 6 and column 2."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def sheet_blocks(cells: Iterable[Cell], budget: Budget) -> list[Block]:
    """`cells` are those with text, at their places in the sheet. The time does not depend on how far apart they are."""
    blocks: list[Block] = []
    for band in _join_bands(_runs(cells, across=False)):
        for region in _side_by_side(band):
            blocks += _region_blocks(sorted(region, key=lambda cell: (cell.row, cell.column)), budget)
    return blocks


def _runs(cells: Iterable[Cell], *, across: bool) -> list[list[Cell]]:
    """Groups of cells with an empty row between them or, across, an empty column."""
    groups: list[list[Cell]] = []
    reach = -1
    for cell in sorted(cells, key=lambda c: (c.column, c.row) if across else (c.row, c.column)):
        start, size = (cell.column, cell.columns) if across else (cell.row, cell.rows)
        if start > reach:
            groups.append([])
        groups[-1].append(cell)
        reach = max(reach, start + size)
    return groups


def _is_figure(cell: Cell) -> bool:
    return _FIGURE.fullmatch(cell.text.value) is not None


def _join_bands(bands: list[list[Cell]]) -> list[list[Cell]]:
    """An empty row inside a table does not end it: rows of figures under its columns have no header of their own."""
    joined: list[list[Cell]] = []
    columns: set[int] = set()
    for band in bands:
        top = [cell for cell in band if cell.row == band[0].row]
        figures = sum(map(_is_figure, top))
        if figures > 1 and len(top) * 2 > len(columns) and {cell.column for cell in top} <= columns:
            joined[-1] += band
        else:
            joined.append(band)
            columns = set()
        columns.update(cell.column for cell in band)
    return joined


def _side_by_side(band: list[Cell]) -> list[list[Cell]]:
    """An empty column parts two tables only if each has labels of its own. Otherwise it is a spacer."""
    regions: list[list[Cell]] = []
    wide = False
    for strip in _runs(band, across=True):
        first = [cell for cell in strip if cell.column == strip[0].column]
        stands_alone = len(first) < len(strip) and len(first) > 1 and not any(map(_is_figure, first))
        if not regions or (wide and stands_alone and any(map(_is_figure, strip))):
            regions.append([])
            wide = False
        regions[-1] += strip
        wide = wide or any(map(_is_figure, strip))
    return regions


def _region_blocks(cells: list[Cell], budget: Budget) -> Iterator[Block]:
    """Lone cells above and below a table are its title and its notes."""
    rows = [list(group) for _, group in groupby(cells, key=lambda cell: cell.row)]
    full = [index for index, row in enumerate(rows) if len(row) > 1]
    if not full:
        yield from (Paragraph(cell.text) for cell in cells)
        return
    start, end = full[0], full[-1] + 1
    left = min(rows[index][0].column for index in full)
    # A lone cell over or under later columns is part of the table: a group's header, or a sum.
    while start and rows[start - 1][0].column > left:
        start -= 1
    reach = max(cell.row + cell.rows for row in rows[start:end] for cell in row)
    while end < len(rows) and (rows[end][0].column > left or rows[end][0].row < reach):
        end += 1
    yield from (Paragraph(row[0].text) for row in rows[:start])
    yield _table([cell for row in rows[start:end] for cell in row], budget)
    yield from (Paragraph(row[0].text) for row in rows[end:])


def _table(cells: Sequence[Cell], budget: Budget) -> Block:
    """The cells renumbered from 0, without the rows and columns in which none starts, and with the holes filled."""
    rows, columns = sorted({cell.row for cell in cells}), sorted({cell.column for cell in cells})
    budget.check_cells(len(rows) * len(columns))
    by_place = {(cell.row, cell.column): cell for cell in cells}
    lines = {cell.row: cell.text.line for cell in cells}
    taken: set[tuple[int, int]] = set()
    placed = []
    for r, row in enumerate(rows):
        for c, column in enumerate(columns):
            cell = by_place.get((row, column))
            if (r, c) in taken:
                continue
            if cell is None:
                text = Text("", line=lines[row], sheet=cells[0].text.sheet, cell=cell_name(row, column))
                placed.append(Cell(text, r, c))
                continue
            height = width = 1
            while r + height < len(rows) and rows[r + height] < row + cell.rows:
                height += 1
            while (
                c + width < len(columns) and columns[c + width] < column + cell.columns and (r, c + width) not in taken
            ):
                width += 1
            if height * width > 1:
                taken.update((r + down, c + right) for down in range(height) for right in range(width))
            placed.append(replace(cell, row=r, column=c, rows=height, columns=width))
    return make_table(placed, budget)
