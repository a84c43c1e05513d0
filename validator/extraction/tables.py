"""Tells which way round a table is to be read: by rows, by columns, or as label: value lines."""

import re
from itertools import pairwise

from validator.extraction.columns import columns_of
from validator.extraction.drafts import Draft
from validator.extraction.grids import (
    Grid,
    distinct,
    header_depth,
    header_paths,
    is_banner,
    split_pairs,
    transposed,
    units_of,
)
from validator.extraction.headers import NEUTRAL
from validator.extraction.limit_tables import read_limit_table
from validator.extraction.records import read_records
from validator.extraction.sheets import is_two_up, names_radios, read_cells, read_lines
from validator.extraction.vocabulary import meanings
from validator.notation.units import NO_UNIT


def read_table(draft: Draft, grid: Grid) -> None:
    header = " ".join(box.text for box in distinct(grid[0])) if grid else ""
    if re.search(r"(?i)uncertaint", header) and not re.search(r"(?i)freq|gain|limit|dbm", header):
        draft.aside = "measurement uncertainty"
    elif (
        re.search(r"(?i)\b(?:rev(?:ision)?|version|issue)\b.*\b(?:date|description|changes?)\b", header)
        and len(grid[0]) > 2
    ):
        draft.aside = "an earlier revision"
    if draft.aside:
        read_cells(draft, grid)
        return
    start = next(
        (at for at, row in enumerate(grid) if at and names_radios(row) and len(distinct(grid[at - 1])) <= 2 < len(row)),
        None,
    )
    if start and not is_banner(grid[start - 1]) and not distinct(grid[start][:1]):
        read_lines(draft, grid[:start])
        grid = grid[start:]
    parts = _parts(grid)
    if len(parts) > 1 and _fit(_turned(grid), "") <= max(_fit(part, "") for part in parts):
        for part in parts:
            _read_part(draft, transposed([column for column in transposed(part) if distinct(column)]))
    else:
        _read_part(draft, grid)


def _turned(grid: Grid) -> Grid:
    return _units_up(transposed([row for row in grid if not is_banner(row)] or grid))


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
    across, down = split_pairs(_units_up(grid)), _turned(grid)
    by_rows, by_columns = _fit(across, draft.caption, draft.in_decibels), _fit(down, "")
    records = sum(any(box.numeric for box in row) for row in down[header_depth(down) :])
    # A column of results may end in rows such as "Sum" and "Limit", which do not make it a label: value sheet.
    is_sheet = by_columns > by_rows and (
        not by_rows or 2 * by_columns >= sum(any(box.numeric for box in row) for row in grid)
    )
    if by_columns > by_rows and records > 1 and _is_regular(down) and not is_two_up(grid) and not _has_unit_pairs(grid):
        blocks = [index for index, row in enumerate(grid) if is_banner(row) and index]
        labels = [row[0].text for row in grid if not is_banner(row)]
        if blocks and len(set(labels)) < len(labels):
            # The same rows again under each title, as for one mode after another.
            for start, end in zip([0, *blocks], [*blocks, len(grid)], strict=True):
                _read_part(draft, grid[start:end])
        else:
            read_records(draft, split_pairs(down))
    elif by_rows and not is_sheet:
        read_records(draft, across)
    else:
        read_lines(draft, grid)


def _holds_labelled_cells(grid: Grid) -> bool:
    """A grid that only lays out lines such as `Gain: 2 dBi`, several to a row."""
    cells = distinct([box for row in grid for box in row])
    labelled = [box for box in cells if re.match(r"[A-Za-z][^:\n]{2,45}: ?[-+]?\d", box.text)]
    worded = [box for box in cells if re.match(r"[A-Za-z][^:\n]{2,45}: ?\S", box.text)]
    return len(grid[0]) > 1 and len(labelled) > 2 and len(worded) >= 0.75 * len(cells)


def _without_steps(grid: Grid) -> Grid:
    """The numbered steps of a worksheet, whose second column names each quantity."""
    body = [row for row in grid[1:] if not is_banner(row)]
    steps = [row[0].text.strip("().") for row in body]
    if len(body) < 4 or len(grid[0]) < 3 or steps != [str(step) for step in range(1, len(body) + 1)]:
        return grid
    with_units = sum(bool(units_of(row[1].text)) or any(box.only_units for box in row) for row in body)
    return [row[1:] for row in grid[len(grid[0]) == 3 :]] if 2 * with_units > len(body) else grid


def _has_unit_pairs(grid: Grid) -> bool:
    """A sheet that gives each figure twice, each time followed by its unit."""
    return any(sum(a.numeric and b.only_units for a, b in pairwise(row)) > 1 for row in grid)


def _units_up(grid: Grid) -> Grid:
    """Move a row that holds only units up to the header."""
    depth = header_depth(grid)
    for index, row in enumerate(grid[depth:], depth):
        footer = index == len(grid) - 1 and not row[0].text and any(units_of(box.text) for box in row)
        if (footer or sum(box.only_units for box in row) >= 2) and not any(box.numeric for box in row):
            return [*grid[:depth], row, *grid[depth:index], *grid[index + 1 :]]
    return grid


def _fit(grid: Grid, caption: str, in_decibels: bool = False) -> int:
    """How many different quantities the header names when the grid is read this way round."""
    depth = header_depth(grid)
    if not 0 < depth < len(grid):
        return 0
    body = [row for row in grid[depth : depth + 30] if not is_banner(row)]
    columns = columns_of(header_paths(grid[:depth]), body, caption, in_decibels)
    short = all(len(box.text) < 130 for column in columns for box in column.path)
    return short * len(
        {
            column.meanings[0]
            for column in columns
            if column.role not in NEUTRAL and (column.labelled or any(box.numeric for box in column.path))
        }
    )


def _is_regular(grid: Grid) -> bool:
    """Whether the records have figures in the same places, unlike a sheet with a second unit beside some values."""
    rows = [row for row in grid[header_depth(grid) :] if any(box.numeric for box in row)]
    full = [cells for cells in zip(*rows, strict=True) if all(box.numeric for box in cells)]
    same_units = sum(len({box.quantities[0].unit for box in cells}) == 1 and len(set(cells)) > 1 for cells in full)
    return same_units >= 2 or (same_units == 1 and len(rows) > 2)


def _parts(grid: Grid) -> list[Grid]:
    """Cut the table wherever a new header starts."""
    cuts = [0]
    seen_figures = False
    for index in range(header_depth(grid) if grid else 0, len(grid) - 1):
        cells = distinct(grid[index])
        if any(box.numeric for box in cells):
            seen_figures = True
            continue
        labels = {
            box.text
            for box in cells
            if not box.only_units and len(box.text) < 60 and (units_of(box.text) or meanings(box.text, NO_UNIT))
        }
        if seen_figures and len(labels) >= 3 and grid[index][0] is not grid[index - 1][0]:
            # The titles just above a header go with it.
            while index - 1 > cuts[-1] and is_banner(grid[index - 1]):
                index -= 1
            cuts.append(index)
            seen_figures = False
    return [grid[start:end] for start, end in zip(cuts, [*cuts[1:], len(grid)], strict=True)]
