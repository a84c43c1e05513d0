"""Joins what a page break cuts: a table, one of its rows, a word, or a number and its unit."""

import re
from dataclasses import replace

from validator.document import Cell, Paragraph, Text
from validator.readers.characters import is_cut_figure, joint
from validator.readers.pdf.lettering.lines import concatenated
from validator.readers.pdf.model import PlacedTable

_FIGURE = re.compile(r"[-−+<>≤≥±*( ]*\d")
_NUMBER = re.compile(r"[-−+<]?\d+([.,]\d+)?")


def join(first: PlacedTable, second: PlacedTable, room: float) -> bool:
    """Append to the last table of a page the first of the next, if it continues it.

    `room` is the share of the page's height that is left under the first.
    """
    columns = _matching_columns(first, second)
    if columns is None:
        return False
    old = _rows(first.cells)
    new = _rows(
        [
            replace(c, column=columns[c.column], columns=columns[c.column + c.columns] - columns[c.column])
            for c in second.cells
        ]
    )
    repeated = 0
    while repeated < min(len(old), len(new) - 1) and _words(old[repeated]) == _words(new[repeated]):
        repeated += 1
    while any(cell.row + cell.rows > repeated for row in new[:repeated] for cell in row):
        repeated -= 1
    # A first row of the same words with figures in it is data that happens to be equal.
    if repeated and 2 * _figures(new[0]) > len(new[0]) and _figures(old[0][:1]):
        repeated = 0
    if not repeated and (room > 0.35 or _has_own_header(old, new)):
        return False
    height = len(old)
    if first.ruled and _is_cut(old, new[repeated:]):
        kept = first.cells[: len(first.cells) - len(old[-1])]
        first.cells = kept + [_whole(top, rest) for top, rest in zip(old[-1], new[repeated], strict=True)]
        repeated += 1
    added = [replace(cell, row=cell.row - repeated + height) for row in new[repeated:] for cell in row]
    for cell in [cell for cell in added if cell.row == height and not cell.text.value]:
        # The rest of a merged cell is blank on the new page.
        for index, above in enumerate(first.cells):
            same = (above.column, above.columns, above.row + above.rows) == (cell.column, cell.columns, height)
            if same and above.row and (above.rows > 1 or cell.rows > 1):
                first.cells[index] = replace(above, rows=above.rows + cell.rows)
                added.remove(cell)
    first.cells += added
    first.bottom = second.bottom
    return True


def carry_back(above: list[Paragraph | PlacedTable], below: list[Paragraph | PlacedTable]) -> None:
    """Move to the end of one page's body the first word of the next, if it is a unit or the rest of a word."""
    if not above or not below:
        return
    last, first = above[-1], below[0]
    if not isinstance(last, Paragraph) or not isinstance(first, Paragraph) or last.heading or first.heading:
        return
    before, after = last.text.value, first.text.value
    hyphenated = re.search(r"\w-$", before) is not None and after[:1].isalnum()
    word = re.match(r"(\S+)\s*", after)
    if word is None or not (hyphenated or is_cut_figure(before, after)):
        return
    moved = Text(
        word[1], boxes=(None,) * len(word[1]), doubtful=frozenset(n for n in first.text.doubtful if n < len(word[1]))
    )
    above[-1] = replace(last, text=concatenated([last.text, moved], "" if before.endswith(("-", "/")) else " "))
    cut = word.end()
    doubtful = frozenset(index - cut for index in first.text.doubtful if index >= cut)
    rest = replace(first.text, value=after[cut:], boxes=first.text.boxes[cut:], doubtful=doubtful)
    below[:1] = [replace(first, text=rest)] if rest.value else []


def _is_cut(old: list[list[Cell]], new: list[list[Cell]]) -> bool:
    """Whether the rows on either side of the break are the halves of one, of which only one half has the figures."""
    top, rest = old[-1], new[0]
    shapes = [[(cell.column, cell.columns, cell.rows) for cell in row] for row in (top, rest)]
    if shapes[0] != shapes[1] or any(cell.rows > 1 for cell in top):
        return False
    words, figures = sorted((top, rest), key=_numbers)
    if not _is_title(words) or _numbers(figures) < 2:
        return False
    # A table that has titles between its rows has one before its first row too.
    return not any(_is_title(row) for row in [*old[1:-1], *new[1:]] if row and row[0].column == 0)


def _numbers(row: list[Cell]) -> int:
    return sum(_NUMBER.fullmatch(cell.text.value) is not None for cell in row)


def _is_title(row: list[Cell]) -> bool:
    filled = sum(bool(cell.text.value) for cell in row)
    return not _numbers(row) and 0 < 2 * filled <= sum(cell.columns for cell in row)


def _whole(top: Cell, rest: Cell) -> Cell:
    if not top.text.value or not rest.text.value:
        return replace(top, text=top.text if top.text.value else rest.text)
    # A text has one page, so what stands on the next has no boxes.
    tail = replace(rest.text, boxes=(None,) * len(rest.text.value))
    return replace(top, text=concatenated([top.text, tail], joint(top.text.value, tail.value)))


def _matching_columns(first: PlacedTable, second: PlacedTable) -> list[int] | None:
    """For each column edge of the second part, the edge of the first that it is."""
    if first.ruled != second.ruled:
        return None
    if len(first.edges) == len(second.edges):
        # Facing pages may have different margins.
        shift = second.edges[0] - first.edges[0] if first.ruled else 0
        reach = 4 if first.ruled else 30
        if all(abs(b - a - shift) < reach for a, b in zip(first.edges, second.edges, strict=True)):
            return list(range(len(first.edges)))
    found = [next((n for n, edge in enumerate(first.edges) if abs(edge - x) < 3), -1) for x in second.edges]
    whole = first.ruled and found[0] == 0 and found[-1] == len(first.edges) - 1
    return found if whole and found == sorted(set(found)) else None


def _rows(cells: list[Cell]) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[] for _ in range(max(cell.row + cell.rows for cell in cells))]
    for cell in cells:
        rows[cell.row].append(cell)
    return rows


def _words(row: list[Cell]) -> list[str]:
    return ["".join(cell.text.value.split()) for cell in row]


def _figures(row: list[Cell]) -> int:
    return sum(_FIGURE.match(cell.text.value) is not None for cell in row)


def _has_own_header(old: list[list[Cell]], new: list[list[Cell]]) -> bool:
    """Whether words stand over figures at the top of the second part, though the first already had its figures."""
    top = next((row for row in new if len(row) > 1), [])
    worded = sum(bool(cell.text.value) for cell in top) >= 3 and not _figures(top)
    return worded and any(_figures(row) >= 2 for row in new) and any(_figures(row) >= 2 for row in old)
