"""The marks on the pages to blocks in reading order."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median

from validator import limits
from validator.document import Paragraph, Table
from validator.errors import UnreadableError
from validator.readers.pdf.flow.joining import carry_back, join
from validator.readers.pdf.flow.paragraphs import measure_of, paragraphs
from validator.readers.pdf.flow.running import lift_running
from validator.readers.pdf.lettering.lines import make_lines
from validator.readers.pdf.lettering.stacked_math import flatten_equations
from validator.readers.pdf.model import Content, Line, PlacedTable, Sheet
from validator.readers.pdf.tables.aligned import aligned_tables
from validator.readers.pdf.tables.grid import merged
from validator.readers.pdf.tables.ruled import ruled_tables


def lay_out(content: Content, number: int) -> Sheet:
    content.horizontals, content.verticals = merged(content.horizontals), merged(content.verticals)
    flatten_equations(content)
    tables, loose = ruled_tables(content, number)
    level = make_lines(glyph for glyph in loose if not glyph.turn)
    items: list[Line | PlacedTable] = [*level, *tables]
    items.sort(key=lambda item: item.base if isinstance(item, Line) else item.top)
    turned = make_lines(glyph for glyph in loose if glyph.turn)
    return Sheet(number, content.width, content.height, items, turned, content.horizontals)


def blocks_of(sheets: Sequence[Sheet]) -> list[Paragraph | Table]:
    lift_running(sheets)
    sizes = [g.size for sheet in sheets for item in sheet.items if isinstance(item, Line) for g in item.glyphs[::8]]
    size = median(sizes) if sizes else 10
    blocks: list[Paragraph | PlacedTable] = []
    open_table: tuple[PlacedTable, Sheet] | None = None
    bodies = [list(_body(sheet, size)) for sheet in sheets]
    for (before, above), (sheet, below) in pairwise(zip(sheets, bodies, strict=True)):
        if before.number + 1 == sheet.number:
            carry_back(above, below)
    for sheet, body in zip(sheets, bodies, strict=True):
        last = body[-1] if body else None
        if open_table and body and isinstance(body[0], PlacedTable):
            table, before = open_table
            if before.number + 1 == sheet.number and join(table, body[0], 1 - table.bottom / before.height):
                del body[0]
                last = last if body else table
        open_table = (last, sheet) if isinstance(last, PlacedTable) else None
        blocks += [*sheet.headers, *body, *paragraphs(sheet.turned, sheet.number, measure_of([], 1e4, size))]
        blocks += sheet.footers
    positions = sum(c.rows * c.columns for block in blocks if isinstance(block, PlacedTable) for c in block.cells)
    if positions > limits.MAX_TABLE_CELLS:
        raise UnreadableError(f"the tables have more than {limits.MAX_TABLE_CELLS:,} cells; split the file")
    return [Table(tuple(block.cells)) if isinstance(block, PlacedTable) else block for block in blocks]


def _body(sheet: Sheet, size: float) -> Iterator[Paragraph | PlacedTable]:
    measure = measure_of([item for item in sheet.items if isinstance(item, Line)], sheet.width, size)
    items: list[Line | PlacedTable] = []
    for stretch in _stretches(sheet.items):
        items += aligned_tables(stretch, sheet.rules, sheet.number) if isinstance(stretch, list) else [stretch]
    for stretch in _stretches(items):
        yield from paragraphs(stretch, sheet.number, measure) if isinstance(stretch, list) else [stretch]


def _stretches(items: Sequence[Line | PlacedTable]) -> Iterator[list[Line] | PlacedTable]:
    for _, group in groupby(items, type):
        members = list(group)
        yield from (member for member in members if isinstance(member, PlacedTable))
        if lines := [member for member in members if isinstance(member, Line)]:
            yield lines
