"""Builds tables from rows of cells, and takes apart those that only arrange a page."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from validator.document import (
    TICKED,
    UNTICKED,
    Attachment,
    Cell,
    Document,
    Format,
    Gap,
    Paragraph,
    Table,
    Text,
    texts_of,
)
from validator.readers.budget import Budget

Block = Paragraph | Table

_FIGURE = re.compile(r"[-+−<]? ?[0.,]*+[1-9]")


@dataclass(slots=True)
class Slot:
    """A cell as HTML and Word have it: a container of paragraphs and perhaps of other tables."""

    row: int
    column: int
    rows: int = 1
    columns: int = 1
    line: int | None = None
    blocks: list[Block] = field(default_factory=list)


def arrange(slots: Sequence[Slot], budget: Budget) -> list[Block]:
    """The blocks of one table, whose slots come by row, then column.

    A table of one column is a frame around paragraphs. A row that holds another table is taken apart, so that the
    inner table stands alone; the rows above and below it stay tables.
    """
    if len({slot.column for slot in slots}) <= 1:
        return [block for slot in slots for block in slot.blocks]
    frames = {slot.row for slot in slots if any(isinstance(block, Table) for block in slot.blocks)}
    blocks: list[Block] = []
    for is_frame, group in groupby(slots, key=lambda slot: slot.row in frames):
        part = list(group)
        if is_frame:
            blocks += (block for slot in part for block in slot.blocks)
        elif any(slot.blocks for slot in part):
            top, bottom = part[0].row, part[-1].row + 1
            cells = (Cell(_text(s), s.row - top, s.column, min(s.rows, bottom - s.row), s.columns) for s in part)
            blocks.append(make_table(cells, budget))
    return blocks


def _text(slot: Slot) -> Text:
    texts = [block.text for block in slot.blocks if isinstance(block, Paragraph)]
    doubtful: set[int] = set()
    start = 0
    for text in texts:
        doubtful.update(start + index for index in text.doubtful)
        start += len(text.value) + 1
    return Text(
        "\n".join(text.value for text in texts),
        line=texts[0].line if texts else slot.line,
        doubtful=frozenset(doubtful),
        hidden=any(text.hidden for text in texts),
    )


def make_table(cells: Iterable[Cell], budget: Budget) -> Table:
    """A table, charged to the budget for its whole rectangle, which is what its grid will cost."""
    table = Table(tuple(cells))
    height = max(cell.row + cell.rows for cell in table.cells)
    budget.add_cells(height * max(cell.column + cell.columns for cell in table.cells))
    return table


def table_of_rows(rows: Sequence[tuple[int | None, Sequence[str]]], budget: Budget) -> list[Block]:
    """A table from each row's line number and values. Columns that are empty throughout are left out."""
    rows = [(line, values) for line, values in rows if any(values)]
    used = sorted({column for _, values in rows for column, value in enumerate(values) if value})
    if len(used) <= 1:
        return [Paragraph(Text(value, line=line)) for line, values in rows for value in values if value]
    budget.check_cells(len(rows) * len(used))
    cells = (
        Cell(Text(values[source] if source < len(values) else "", line=line), row, column)
        for row, (line, values) in enumerate(rows)
        for column, source in enumerate(used)
    )
    return [make_table(cells, budget)]


def make_document(
    format: Format, blocks: list[Block], gaps: Iterable[Gap] = (), attachments: Iterable[Attachment] = ()
) -> Document:
    """The finished document. Beside empty boxes a filled square is a ticked box; without them it is a bullet."""
    if any(UNTICKED in text.value for block in blocks for text in texts_of(block)):
        blocks = [with_texts(block, _tick_squares) for block in blocks]
    return Document(format, blocks, gaps=list(dict.fromkeys(gaps)), attachments=list(attachments))


def _tick_squares(text: Text) -> Text:
    return replace(text, value=text.value.replace("■", TICKED)) if "■" in text.value else text


def with_texts(block: Block, change: Callable[[Text], Text]) -> Block:
    if isinstance(block, Paragraph):
        return replace(block, text=change(block.text))
    return Table(tuple(replace(cell, text=change(cell.text)) for cell in block.cells))


def as_hidden(blocks: Iterable[Block]) -> list[Block]:
    return [with_texts(block, lambda text: replace(text, hidden=True)) for block in blocks]


def is_figure(text: str) -> bool:
    """Whether a cell starts with a number other than 0. The spare rows that a template hides have no such cell."""
    return _FIGURE.match(text) is not None
