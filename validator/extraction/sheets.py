"""Reads a table as label: value lines."""

import re
from itertools import groupby

from validator.extraction.drafts import Draft, tidy
from validator.extraction.grids import (
    Box,
    Grid,
    distinct,
    is_banner,
    transposed,
)
from validator.extraction.prose import continued, read_sentence, split
from validator.notation.grammar import lex, unit_of
from validator.notation.line import Line
from validator.radios import radios_in


def is_two_up(grid: Grid) -> bool:
    """Two label: value sheets side by side."""
    rows = [row for row in grid if not is_banner(row)]
    labels_between = len(grid[0]) == 4 and not any(
        row[2].numeric or row[2].only_units or row[0].numeric for row in rows
    )
    return labels_between and sum(row[1].numeric and row[3].numeric and row[1] is not row[3] for row in rows) > 0


def read_lines(draft: Draft, grid: Grid) -> None:
    """Each row as a sentence: `label: value unit`."""
    seen: set[Box] = set()
    if len(grid) > 1 and is_two_up(grid):
        for banners, block in groupby(grid, is_banner):
            rows = list(block)
            for half in [rows] if banners else ([row[:2] for row in rows], [row[2:] for row in rows]):
                for row in half:
                    read_lines(draft, [row])
        return
    # Equations in the first column, with a legend beside them, are read down the column.
    if sum("=" in row[0].text and not row[0].text.endswith("=") for row in grid) > 1:
        for column in transposed(grid):
            for line in continued([sentence for box in distinct(column) for sentence in split(box.line)]):
                read_sentence(draft, line)
        return
    for row in grid:
        cells = [box for box in distinct(row) if box.text not in (":", "-", "--")]
        label = cells[0] if len(cells) > 1 and not cells[0].numeric else None
        fresh = [box for box in cells if box not in seen or box is label]
        seen.update(cells)
        fresh = _unit_after_value(fresh)
        if label is None or len(fresh) < 2:
            lines = (
                [Line.joined(box.line for box in fresh)]
                if any(box.only_units for box in fresh)
                else [box.line for box in fresh]
            )
            title = (
                is_banner(row)
                and len(row) > 2
                and len(cells[0].text) < 50
                and not re.search(r"=|\d ?(dB|mW|[cm]m)|\.$", cells[0].text)
            )
            for line in continued([sentence for one in lines for sentence in split(one)]):
                read_sentence(draft, line, heading=title and bool(radios_in(line.text) or re.search(r"\d", line.text)))
            continue
        pieces = [label.line.replaced("\n", " ")]
        for before, box in zip(fresh, fresh[1:], strict=False):
            glued = (
                before.text.endswith((":", "="))
                or box.text.startswith("=")
                or (before.numeric and (box.only_units or any(map(unit_of, lex(box.text)[:1]))))
            )
            worked = (
                before.numeric
                and box.numeric
                and len(before.quantities) > 1
                and bool(re.search(r"[×*√]|log", before.text))
            )
            joint = (
                " "
                if glued
                else " = "
                if worked
                else "; "
                if before.numeric or (before is not label and not box.numeric)
                else ": "
            )
            text = box.figures if box.numeric else box.line
            pieces += [
                Line(joint, (None,) * len(joint)),
                text.replaced(r"\s?\n", " ") if box is not fresh[-1] else text,
            ]
        first, *rest = continued(list(split(Line.joined(pieces, "")))) or [Line.of("")]
        read_sentence(draft, first)
        for line in rest:
            read_sentence(draft, line, header=tidy(label.text).rstrip(":"))


def _unit_after_value(cells: list[Box]) -> list[Box]:
    if len(cells) == 3 and cells[1].only_units and cells[2].numeric:
        return [cells[0], cells[2], cells[1]]
    return cells
