"""Builds tables from rows of cells, and takes apart those that only arrange a page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from validator.document import TICKED, UNTICKED, Cell, Document, Format, Gap, Paragraph, Table, Text
from validator.readers.budget import Budget

Block = Paragraph | Table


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
    return Text("\n".join(text.value for text in texts), line=texts[0].line if texts else slot.line)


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


def make_document(format: Format, blocks: list[Block], gaps: Iterable[Gap] = ()) -> Document:
    """The finished document. Beside empty boxes a filled square is a ticked box; without them it is a bullet."""
    texts = (part.text.value for block in blocks for part in (block.cells if isinstance(block, Table) else (block,)))
    if any(UNTICKED in text for text in texts):
        blocks = [_tick_squares(block) for block in blocks]
    return Document(format, blocks, gaps=list(dict.fromkeys(gaps)))


def _tick_squares(block: Block) -> Block:
    def tick(text: Text) -> Text:
        return replace(text, value=text.value.replace("■", TICKED))

    if isinstance(block, Paragraph):
        return replace(block, text=tick(block.text)) if "■" in block.text.value else block
    return Table(tuple(replace(c, text=tick(c.text)) if "■" in c.text.value else c for c in block.cells))
