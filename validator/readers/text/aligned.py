"""Tables whose columns are lined up with spaces."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from validator.document import Cell, Text
from validator.readers.budget import Budget
from validator.readers.layout import Block, make_table, table_of_rows
from validator.readers.text.prose import Line, is_heading, is_rule

# Words with single spaces between them. Two spaces after a sentence do not start a column.
_PIECE = re.compile(r"\S+(?:(?: |(?<=[a-z]{3}[.?!])  (?=[A-Z]))\S+){0,200}")
_MARKER = re.compile(r"[-*•·☐☒]|\(?(?:\d{1,2}|[A-Za-z])[.)]")
_NUMBER = re.compile(r"[-+−<]?\d[\d.,]*")
# In a row, two bare numbers are two cells even with one space between them, unless it is a thousands separator.
_TWO_FIGURES = re.compile(r"(?<!\S)[-−]?\d+(?:[.,]\d+)? (?=[-−]?\d+(?:[.,]\d+)?(?!\S))")
_LABEL_AND_FIGURE = re.compile(r"(.*\)) ([-−]?\d[\d.,]*)")
_THOUSANDS = re.compile(r"\d{1,3} \d{3}(?!\d)")
_LONGEST_ROW = 1000
_INDENT = 20


class _Piece(NamedTuple):
    start: int
    end: int
    text: str


def _pieces(text: str) -> list[_Piece]:
    found = list(_PIECE.finditer(text))
    pieces = []
    for match in found:
        start = match.start()
        for figures in _TWO_FIGURES.finditer(text, start, match.end()) if len(found) > 2 else ():
            if not _THOUSANDS.match(text, figures.start()):
                pieces.append(_Piece(start, figures.end() - 1, text[start : figures.end() - 1]))
                start = figures.end()
        pieces.append(_Piece(start, match.end(), text[start : match.end()]))
    if len(pieces) > 1 and (glued := _LABEL_AND_FIGURE.fullmatch(pieces[0].text)):
        start, end, _ = pieces[0]
        pieces[:1] = _Piece(start, start + glued.end(1), glued[1]), _Piece(start + glued.start(2), end, glued[2])
    return pieces


def has_columns(text: str) -> bool:
    if "  " not in text.strip() or len(text) > _LONGEST_ROW or is_rule(text) or is_heading(text):
        return False
    pieces = _pieces(text)
    if any(piece.text.count("$") % 2 for piece in pieces) or re.search(r"\S  \$|\$  \S", text):
        return False
    return len(pieces) > (2 if _MARKER.fullmatch(pieces[0].text) else 1)


def is_short_row(text: str, neighbour: str) -> bool:
    """Whether a line of one piece stands under or over a later column of its neighbour, as a wrapped cell does."""
    pieces, columns = _pieces(text[:_LONGEST_ROW]), _pieces(neighbour[:_LONGEST_ROW])
    if len(pieces) != 1 or len(columns) < 2 or len(pieces[0].text) >= 40:
        return False
    # An indented row has empty cells on its left.
    return pieces[0].start > columns[0].end or (pieces[0].start > _INDENT and columns[0].start > _INDENT)


def continues(text: str, row: str) -> bool:
    """Whether a line is a row of figures in the columns of `row`."""
    pieces, columns = _pieces(text), _pieces(row)
    return (
        len(pieces) == len(columns) > 2
        and any(_NUMBER.fullmatch(piece.text) for piece in pieces)
        and all(a.start < b.end and b.start < a.end for a, b in zip(pieces, columns, strict=True))
    )


def aligned_table(lines: Sequence[Line], plain: Callable[[str], str], budget: Budget) -> list[Block] | None:
    """The table that the lines make, or None if they are only prose with wide spaces."""
    rows = [(number, _pieces(text)) for number, text in lines if text.strip() and not is_rule(text)]
    counts = Counter(len(pieces) for _, pieces in rows)
    if len(rows) - counts[1] < 2:
        return None
    budget.check_cells(sum(len(pieces) for _, pieces in rows))
    widest = max(counts)
    fullest = [pieces for _, pieces in rows if len(pieces) == widest]
    columns = _columns(fullest)
    starts = [start for start, _ in columns]
    if any(len({bisect_right(starts, piece.start) for piece in pieces}) < widest for pieces in fullest):
        # Not lined up, as when each tab became some spaces. The order of the cells is all there is to go on.
        wide_gaps = all("   " in text.strip() for _, text in lines if has_columns(text))
        has_numbers = any(_NUMBER.fullmatch(piece.text) for _, pieces in rows for piece in pieces)
        if set(counts) - {1} != {widest} or not (wide_gaps or has_numbers):
            return None
        return table_of_rows([(number, [plain(piece.text) for piece in pieces]) for number, pieces in rows], budget)
    if counts[widest] == 1 and not any("   " in text.strip() for _, text in lines):
        return None

    columns = _add_sparse_columns(columns, [pieces for _, pieces in rows])
    budget.check_cells(len(rows) * len(columns))
    starts, ends = [start for start, _ in columns], [end for _, end in columns]
    cells: list[Cell] = []
    for row, (number, pieces) in enumerate(rows):
        placed = _place(pieces, starts, ends)
        _widen_lone_value(placed, len(columns))
        column = 0
        while column < len(columns):
            width, value = placed.get(column, (1, ""))
            cells.append(Cell(Text(plain(value), line=number), row, column, 1, width))
            column += width
    return [make_table(_with_groups(cells), budget)]


def _widen_lone_value(placed: dict[int, tuple[int, str]], columns: int) -> None:
    """One figure straight after a label with a unit, and two empty columns or more after it, holds for them all."""
    last = max(placed)
    label = placed.get(last - 1, (1, ""))[1]
    if label.endswith(")") and " (" in label and _NUMBER.fullmatch(placed[last][1]) and columns - last > 2:
        placed[last] = columns - last, placed[last][1]


def _with_groups(cells: list[Cell]) -> list[Cell]:
    """A name in the first column that stands halfway down a run of rows, which comes back, is the name of them all."""
    names = {cell.row: cell for cell in cells if cell.column == 0 and cell.columns == 1}
    labels = {cell.row: cell.text.value for cell in cells if cell.column == 1 and cell.text.value}
    counts = Counter(labels.values())
    opening = next((label for label in labels.values() if counts[label] > 1), None)
    starts = [row for row, label in labels.items() if label == opening]
    runs = [range(*ends) for ends in pairwise([*starts, cells[-1].row + 1])]
    if not runs or not all(row in names for run in runs for row in run):
        return cells
    texts = [[names[row].text for row in run if names[row].text.value] for run in runs]
    if any(names[run[0]].text.value for run in runs) or not all(texts):
        return cells
    merged = [
        Cell(Text(" ".join(text.value for text in own), line=own[0].line), run[0], 0, len(run))
        for run, own in zip(runs, texts, strict=True)
    ]
    kept = [cell for cell in cells if cell.column or cell.row < starts[0]]
    return sorted(kept + merged, key=lambda cell: (cell.row, cell.column))


def _columns(rows: list[list[_Piece]]) -> list[tuple[int, int]]:
    """The stretches that some row writes in."""
    columns: list[tuple[int, int]] = []
    for start, end in sorted({piece[:2] for pieces in rows for piece in pieces}):
        if columns and start <= columns[-1][1]:
            columns[-1] = (columns[-1][0], max(end, columns[-1][1]))
        else:
            columns.append((start, end))
    # A header to the left and its numbers to the right of one column need not overlap.
    if len(columns) > len(rows[0]):
        by_order = [(min(p.start for p in cells), max(p.end for p in cells)) for cells in zip(*rows, strict=True)]
        if all(left[1] < right[0] for left, right in pairwise(by_order)):
            return by_order
    return columns


def _add_sparse_columns(columns: list[tuple[int, int]], rows: list[list[_Piece]]) -> list[tuple[int, int]]:
    """A column that the fullest rows leave empty shows at the table's edges."""
    outside = [piece for row in rows for piece in row if piece.end < columns[0][0] - 1]
    start, end = columns[-1]
    for row in rows:
        # A centred heading may stand just beyond its own figures.
        beside = any(piece.start < end and start < piece.end for piece in row)
        outside += (piece for piece in row if piece.start > end + (1 if beside else 4))
    return sorted(columns + _columns([outside])) if outside else columns


def _starts_cell(before: _Piece, word: _Piece, starts: list[int]) -> bool:
    """Whether a word in the middle of a piece is where a column starts. After a bracket, nearly is enough."""
    slack = 2 if before.text.endswith(")") else 0
    return word.text[0].isupper() and any(abs(word.start - start) <= slack for start in starts)


def _place(pieces: list[_Piece], starts: list[int], ends: list[int]) -> dict[int, tuple[int, str]]:
    """The width and text of each cell of a row, by its first column."""

    def covered(piece: _Piece) -> tuple[int, int]:
        first, last = bisect_right(ends, piece.start), bisect_left(starts, piece.end) - 1
        if first <= last:
            return first, last
        if last < 0 or first == len(starts):
            return max(last, 0), max(last, 0)
        nearest = last if piece.start - ends[last] <= starts[first] - piece.end else first
        return nearest, nearest

    firsts = [covered(piece)[0] for piece in pieces]
    if len(set(firsts)) < len(pieces) == len(starts) - firsts[0]:
        # The row has slipped sideways, and has a piece for each column from its first on.
        return {column: (1, piece.text) for column, piece in enumerate(pieces, firsts[0])}

    placed: dict[int, tuple[int, str]] = {}
    current, reach = -1, -1
    for piece in pieces:
        parts = [piece]
        first, last = covered(piece)
        if first < last and len(pieces) > 1:
            # Cells that fill their columns are left one space apart. A header over several columns is not cut.
            words = [
                _Piece(piece.start + m.start(), piece.start + m.end(), m[0]) for m in re.finditer(r"\S+", piece.text)
            ]
            spans = [covered(word) for word in words]
            if all(a == b for a, b in spans) and (
                any(_NUMBER.fullmatch(word.text) for word in words)
                or {word.start for word in words} >= set(starts[first : last + 1])
            ):
                parts = words
            elif cut := next((b.start for a, b in pairwise(words) if _starts_cell(a, b, starts)), None):
                left, right = piece.text[: cut - piece.start - 1], piece.text[cut - piece.start :]
                parts = [_Piece(piece.start, cut - 1, left), _Piece(cut, piece.end, right)]
        for part in parts:
            first, last = covered(part)
            if first <= reach < last:
                first = reach + 1
            if first <= reach:
                placed[current] = (placed[current][0], f"{placed[current][1]} {part.text}")
            else:
                current, reach = first, last
                placed[current] = (last - first + 1, part.text)
    return placed
