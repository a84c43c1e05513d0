"""Reads a table as label: value lines."""

import re
from itertools import groupby, pairwise

from validator.extraction import phrases
from validator.extraction.drafts import Draft, tidy
from validator.extraction.grids import Box, Grid, cells_of, distinct, is_banner, text_of, transposed, without_banners
from validator.extraction.prose import continued, read_sentence, split
from validator.notation.grammar import lex, unit_of
from validator.notation.line import Line
from validator.radios import band_named, radios_in


def is_two_up(grid: Grid) -> bool:
    """Two label: value sheets side by side."""
    rows = without_banners(grid)
    if len(grid[0]) != 4 or any(row[0].numeric or row[2].numeric or row[2].only_units for row in rows):
        return False
    return any(row[1].numeric and row[3].numeric and row[1] is not row[3] for row in rows)


def read_lines(draft: Draft, grid: Grid) -> None:
    if len(grid) > 1 and is_two_up(grid):
        for banners, block in groupby(grid, is_banner):
            rows = list(block)
            for half in [rows] if banners else ([row[:2] for row in rows], [row[2:] for row in rows]):
                _read_rows(draft, half)
    elif sum(map(_is_equation, grid)) > 1:
        # Equations in the first column, with a legend beside them, are read down the column.
        beside = [box for row in grid for box in row[1:] if box is not row[0]]
        legend = not any(re.search(r"= ?-?\d[\d.,]* ?[a-zA-Z]", box.text) for box in beside)
        _read_plain(draft, [box.line for box in cells_of(transposed(grid) if legend else grid)])
    else:
        _read_rows(draft, grid)


def read_cells(draft: Draft, grid: Grid) -> None:
    """Each cell as a line of its own."""
    _read_plain(draft, [box.unbroken for box in cells_of(grid)])


def _is_equation(row: list[Box]) -> bool:
    """Whether a row starts with a whole equation, and not with a label whose value is in the next cell."""
    text, beside = row[0].text, row[1:2]
    valued = any(box is not row[0] and box.numeric for box in beside) and not re.search(r"= ?-?[\d.,]+ ?\w*$", text)
    return "=" in text and not text.endswith("=") and not valued and not any(box.only_units for box in beside)


def _read_plain(draft: Draft, lines: list[Line], title: bool = False) -> None:
    for line in continued([sentence for one in lines for sentence in split(one)]):
        read_sentence(draft, line, heading=title and bool(radios_in(line.text) or re.search(r"\d", line.text)))


def _read_rows(draft: Draft, grid: Grid) -> None:
    """Each row as a sentence: `label: value unit`."""
    seen: set[Box] = set()
    owners: list[Box] = []
    for row in grid:
        owners = row if names_radios(row) else owners if len(distinct(row[1:])) > 1 else []
        if owners and row is not owners:
            _read_by_owner(draft, owners, row)
        else:
            _read_row(draft, row, seen)


def _read_row(draft: Draft, row: list[Box], seen: set[Box]) -> None:
    """Of the cells that are merged with a row above, only a label is read again."""
    cells = _worded_cells(row)
    label = cells[0] if len(cells) > 1 and not cells[0].numeric else None
    fresh = [box for box in cells if box not in seen or box is label]
    seen.update(cells)
    if len(fresh) == 3 and fresh[1].only_units and fresh[2].numeric:
        fresh = [fresh[0], fresh[2], fresh[1]]
    lines = [box.line for box in fresh]
    if label and len(fresh) > 1:
        _read_labelled(draft, fresh)
    elif any(box.only_units for box in fresh):
        _read_plain(draft, [Line.joined(lines)])
    else:
        _read_plain(draft, lines, _is_title(row))


def _worded_cells(row: list[Box]) -> list[Box]:
    """Without punctuation and a line number."""
    cells = [box for box in distinct(row) if box.text not in (":", "-", "--")]
    return cells[1:] if len(cells) > 2 and cells[0].text.rstrip(".").isdigit() and not cells[1].numeric else cells


def _read_labelled(draft: Draft, cells: list[Box]) -> None:
    whole = _as_sentence(cells)
    if phrases.PRODUCT.match(whole.text) and ":" not in cells[-1].text:  # A name that the cell's width broke.
        whole = whole.replaced(r" ?\n", " ")
    for index, line in enumerate(continued(list(split(whole))) or [Line.of("")]):
        read_sentence(draft, line, header=tidy(cells[0].text).rstrip(":") if index else "")


def names_radios(row: list[Box]) -> bool:
    """A row that heads a column for each radio."""
    cells = distinct(row[1:])
    named = {radios_in(box.text) or band_named(box.text) for box in cells if not box.numeric and len(box.text) < 45}
    return len(cells) > 1 and len(named - {None}) == len(cells)


def _read_by_owner(draft: Draft, owners: list[Box], row: list[Box]) -> None:
    subject = draft.subject
    for owner, box in dict(zip(owners[1:], row[1:], strict=True)).items():
        if box.text and box is not row[0]:
            draft.subject = tidy(owner.text)
            read_sentence(draft, _as_sentence([row[0], box]).replaced("\n", " "), header=tidy(row[0].text))
    draft.subject = subject


def _is_title(row: list[Box]) -> bool:
    text = text_of(row, "")
    return is_banner(row) and len(row) > 2 and len(text) < 50 and not re.search(r"=|\d ?(dB|mW|[cm]m)|\.$", text)


def _as_sentence(cells: list[Box]) -> Line:
    pieces = [cells[0].unbroken]
    for before, box in pairwise(cells):
        joint, text = _joint(before, box, before is cells[0]), box.figures if box.numeric else box.line
        pieces += [Line(joint, (None,) * len(joint)), text if box is cells[-1] else text.replaced(r"\s?\n", " ")]
    return Line.joined(pieces, "")


def _joint(before: Box, box: Box, after_label: bool) -> str:
    """The punctuation that the border between two cells stands for."""
    if before.text.endswith((":", "=")) or box.text.startswith("=") or _is_unit_of(before, box):
        return " "
    if not box.numeric:
        return ": " if after_label and not before.numeric else "; "
    if after_label and re.search(r"[A-Za-z] ?= ?[^=]*[A-Za-z][^=]*$", before.text) and "=" not in box.text:
        # "Limit, S = f/300", unless the equals sign is that of a condition, as in "Density at R = 20 cm".
        return ": " if re.search(r"= ?-?[\d.,]+ ?[A-Za-z%]*[)\]]?( ?[(\[].*)?$", before.text) else " = "
    if not before.numeric:
        return ": "
    return " = " if len(before.quantities) > 1 and re.search(r"[×*√]|log", before.text) else "; "


def _is_unit_of(before: Box, box: Box) -> bool:
    if before.numeric:
        return box.only_units or any(map(unit_of, lex(box.text)[:1]))
    return box.only_units and bool(re.search(r"= ?-?[\d.,]+$", before.text))
