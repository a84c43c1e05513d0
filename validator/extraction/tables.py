"""Tells which way round a table is to be read: by rows, by columns, or as label: value lines."""

import re
from itertools import pairwise

from validator.extraction import grids
from validator.extraction.columns import columns_of
from validator.extraction.drafts import Draft
from validator.extraction.grids import Box, Grid, distinct, has_figures, header_depth, is_banner, transposed
from validator.extraction.headers import NEUTRAL
from validator.extraction.limit_tables import read_limit_table
from validator.extraction.records import read_records
from validator.extraction.sheets import is_two_up, names_radios, read_cells, read_lines
from validator.extraction.vocabulary import meanings
from validator.notation.units import NO_UNIT


def read_table(draft: Draft, grid: Grid) -> None:
    draft.aside = (_aside_reason(grid[0]) if grid else "") or draft.aside
    if draft.aside:
        read_cells(draft, grid)
        return
    if start := _start_of_radio_columns(grid):
        read_lines(draft, grid[:start])
        grid = grid[start:]
    parts = _parts(grid)
    if len(parts) > 1 and _fit(_turned(grid)) <= max(map(_fit, parts)):
        for part in parts:
            _read_part(draft, transposed([column for column in transposed(part) if distinct(column)]))
    else:
        _read_part(draft, grid)


def _aside_reason(header: list[Box]) -> str:
    words = grids.text_of(header)
    if re.search(r"(?i)uncertaint", words) and not re.search(r"(?i)freq|gain|limit|dbm", words):
        return "measurement uncertainty"
    revisions = re.search(r"(?i)\b(?:rev(?:ision)?|version|issue)\b.*\b(?:date|description|changes?)\b", words)
    return "an earlier revision" if revisions and len(header) > 2 else ""


def _start_of_radio_columns(grid: Grid) -> int:
    """The row at which a label: value sheet goes on with a column for each radio, or else 0."""
    for index, (above, row) in enumerate(pairwise(grid), 1):
        if names_radios(row) and len(distinct(above)) <= 2 < len(row):
            return 0 if is_banner(above) or row[0].text else index
    return 0


def _turned(grid: Grid) -> Grid:
    return _units_up(transposed(grids.without_banners(grid) or grid))


def _read_part(draft: Draft, grid: Grid) -> None:
    if not grid or read_limit_table(draft, grid):
        return
    if _holds_labelled_cells(grid):
        read_cells(draft, grid)
        return
    grid = _without_steps(grid)
    while len(grid) > 1 and is_banner(grid[0]) and grid[0][0] is not grid[1][0] and grid[0][0].text:
        read_lines(draft, grid[:1])
        draft.lead_in, grid = distinct(grid[0])[0].text, grid[1:]
    across, down = grids.split_pairs(_units_up(grid)), _turned(grid)
    by_rows, by_columns = _fit(across, draft.caption, draft.in_decibels), _fit(down)
    # A column of results may end in rows such as "Sum" and "Limit", which do not make it a label: value sheet.
    is_sheet = by_columns > by_rows and 2 * by_columns >= sum(map(has_figures, grid))
    if by_columns > by_rows and _has_a_record_a_column(grid, down):
        _read_columns(draft, grid, down)
    elif by_rows and not is_sheet:
        read_records(draft, across)
    else:
        read_lines(draft, grid)


def _read_columns(draft: Draft, grid: Grid, down: Grid) -> None:
    blocks = [index for index, row in enumerate(grid) if is_banner(row) and index]
    labels = [row[0].text for row in grids.without_banners(grid)]
    if blocks and len(set(labels)) < len(labels):
        # The same rows again under each title, as for one mode after another.
        for start, end in pairwise([0, *blocks, len(grid)]):
            _read_part(draft, grid[start:end])
    else:
        read_records(draft, grids.split_pairs(down))


def _holds_labelled_cells(grid: Grid) -> bool:
    """A grid that only lays out lines such as `Gain: 2 dBi`, several to a row."""
    cells = grids.cells_of(grid)
    labelled = [box for box in cells if re.match(r"[A-Za-z][^:\n]{2,45}: ?[-+]?\d", box.text)]
    worded = [box for box in cells if re.match(r"[A-Za-z][^:\n]{2,45}: ?\S", box.text)]
    return len(grid[0]) > 1 and len(labelled) > 2 and len(worded) >= 0.75 * len(cells)


def _without_steps(grid: Grid) -> Grid:
    """The numbered steps of a worksheet, whose second column names each quantity."""
    body = grids.without_banners(grid[1:])
    steps = [row[0].text.strip("().") for row in body]
    if len(body) < 4 or len(grid[0]) < 3 or steps != [str(step) for step in range(1, len(body) + 1)]:
        return grid
    with_units = sum(bool(grids.units_of(row[1].text)) or any(box.only_units for box in row) for row in body)
    return [row[1:] for row in grid[len(grid[0]) == 3 :]] if 2 * with_units > len(body) else grid


def _units_up(grid: Grid) -> Grid:
    """Move a row that holds only units up to the header."""
    depth = header_depth(grid)
    for index, row in enumerate(grid[depth:], depth):
        footer = index == len(grid) - 1 and not row[0].text and any(grids.units_of(box.text) for box in row)
        if (footer or sum(box.only_units for box in row) >= 2) and not has_figures(row):
            return [*grid[:depth], row, *grid[depth:index], *grid[index + 1 :]]
    return grid


def _fit(grid: Grid, caption: str = "", in_decibels: bool = False) -> int:
    """How many different quantities the header names when the grid is read this way round."""
    if not 0 < (depth := header_depth(grid)) < len(grid):
        return 0
    body = grids.without_banners(grid[depth : depth + 30])
    columns = columns_of(grid[:depth], body, caption, in_decibels)
    short = all(len(box.text) < 130 for column in columns for box in column.path)
    named = [column for column in columns if column.labelled or has_figures(column.path)]
    return len({column.meanings[0] for column in named if column.role not in NEUTRAL}) if short else 0


def _has_a_record_a_column(grid: Grid, down: Grid) -> bool:
    """Whether the columns have figures in the same places, unlike a sheet with a second unit beside some values."""
    rows = list(filter(has_figures, down[header_depth(down) :]))
    full = [cells for cells in zip(*rows, strict=True) if all(box.numeric for box in cells)]
    same_units = sum(len({box.quantities[0].unit for box in cells}) == 1 and len(set(cells)) > 1 for cells in full)
    regular = same_units >= 2 or (same_units == 1 and len(rows) > 2)
    given_twice = any(sum(a.numeric and b.only_units for a, b in pairwise(row)) > 1 for row in grid)
    return regular and not given_twice and not is_two_up(grid)


def _parts(grid: Grid) -> list[Grid]:
    """Cut the table wherever a new header starts."""
    cuts, seen_figures = [0], False
    for index in range(header_depth(grid), len(grid) - 1):
        if has_figures(grid[index]):
            seen_figures = True
        elif seen_figures and _is_header(grid[index]) and grid[index][0] is not grid[index - 1][0]:
            # The titles just above a header go with it.
            while index - 1 > cuts[-1] and is_banner(grid[index - 1]):
                index -= 1
            cuts, seen_figures = [*cuts, index], False
    return [grid[start:end] for start, end in pairwise([*cuts, len(grid)])]


def _is_header(row: list[Box]) -> bool:
    labels = {box.text for box in distinct(row) if not box.only_units and len(box.text) < 60}
    return sum(bool(grids.units_of(label) or meanings(label, NO_UNIT)) for label in labels) >= 3
