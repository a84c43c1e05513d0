"""Cuts a table into sheets: runs of rows under one set of headings."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from validator.document import Cell, Table
from validator.extraction.sar.cells import dates_in, figures_in
from validator.extraction.sar.signals import signal_of
from validator.extraction.sar.words import conditions_in, folded, says

Cells = list[Cell | None]
_BLANKS = ("-", "--", "---", "n/a", "/", "na")
_DEEPEST_HEADER = 5


@dataclass(slots=True)
class Row:
    cells: Cells
    banner: str
    """The last row above it that runs across the table."""

    def text(self, column: int) -> str:
        cell = self.cells[column]
        return cell.text.value if cell else ""

    def words(self) -> list[str]:
        """The cells that hold no figure."""
        return [text for text in _texts(self.cells) if not figures_in(text)]


@dataclass
class Sheet:
    block: int
    header: list[Cells]
    title: str = ""
    """The rows that run across the table above its headings."""
    rows: list[Row] = field(default_factory=list)
    footer: list[Cell] = field(default_factory=list)

    @cached_property
    def stacks(self) -> list[list[str]]:
        """The headings over each column, from the top down."""
        return [_texts(list(column)) for column in zip(*self.header, strict=True)]

    @cached_property
    def labels(self) -> list[str]:
        return [" ".join(" ".join(stack).replace("_{", " ").replace("}", "").split()) for stack in self.stacks]

    @cached_property
    def headings(self) -> list[str]:
        return [" | ".join(map(folded, stack)) for stack in self.stacks]

    def numbers(self, column: int) -> list[float]:
        return [found[0].value for row in self.rows if (found := figures_in(row.text(column)))]

    def has_decimals(self, column: int) -> bool:
        return any(one.is_decimal for row in self.rows for one in figures_in(row.text(column)))


def _distinct(cells: Cells) -> list[Cell]:
    return list({id(cell): cell for cell in cells if cell and cell.text.value.strip()}.values())


def _texts(cells: Cells) -> list[str]:
    return [cell.text.value for cell in _distinct(cells)]


def _has_data(cells: Cells) -> bool:
    return any(any(one.is_decimal for one in figures_in(text)) or _is_date(text) for text in _texts(cells))


def _is_date(text: str) -> bool:
    return len(text) < 30 and bool(dates_in(text)) and not re.search(r":|Hz|[A-Za-z]{3}.*[A-Za-z]{4}", text)


def _is_banner(cells: Cells) -> bool:
    own = _distinct(cells)
    if len(own) == 1:
        return (2 * own[0].columns > len(cells) and cells[0] is own[0]) or (len(cells) > 3 and cells[0] is own[0])
    wide = all(cell.columns > 1 and len(cell.text.value) > 20 and cell.rows == 1 for cell in own)
    return len(own) <= 3 and wide and len(cells) > 5


def _is_header(cells: Cells) -> bool:
    """Of a row without data that stands among rows with data."""
    texts = [folded(text) for text in _texts(cells)]
    if any(text in _BLANKS for text in texts):
        return False
    subjects = sum(signal_of(text).is_named or bool(conditions_in(text)) for text in texts if len(text) < 30)
    return sum(says(text, "heading") for text in texts) >= max(3, len(texts) / 3) or subjects >= max(3, len(texts) - 1)


def _hangs_from(cells: Cells, header: list[Cells]) -> bool:
    """Whether a heading reaches down into this row, as it does beside a row of channel frequencies."""
    return bool(header) and any(
        cell is not None and cell is above for cell, above in zip(cells, header[-1], strict=True)
    )


def _next_sheet(sheet: Sheet, cells: Cells, banner: str) -> Sheet:
    """The sheet that a new row of headings opens. The row above may have been its upper headings."""
    above = sheet.rows[-1].cells
    upper = [sheet.rows.pop().cells] if not _has_data(above) and _hangs_from(cells, [above]) else []
    title, sheet.footer = banner if sheet.footer else sheet.title, []
    return Sheet(sheet.block, [*upper, cells], title)


def _belongs_to_header(cells: Cells, sheet: Sheet) -> bool:
    worded = not _has_data(cells) or _hangs_from(cells, sheet.header)
    return not sheet.rows and worded and not _is_idle(cells, sheet)


def sheets_of(grid: list[Cells], block: int, before: Sheet | None = None) -> list[Sheet]:
    """`before` lends its headings to a table that has none and is as wide."""
    sheets, banner = [Sheet(block, [])], ""
    for cells in filter(_distinct, grid):
        sheet, data = sheets[-1], _has_data(cells)
        if not data and _is_banner(cells):
            banner = " ".join(_texts(cells))
            sheet.title += f" {banner}" * (not sheet.header)
            sheet.footer += _distinct(cells) if sheet.rows else []
        elif _belongs_to_header(cells, sheet):
            sheet.header.append(cells)
        elif sheet.rows and not data and _is_header(cells):
            sheets.append(_next_sheet(sheet, cells, banner))
        else:
            sheet.rows.append(Row(cells, banner))
            sheet.footer = []
    return [_headed(sheet, before) for sheet in sheets if sheet.rows]


def _is_idle(cells: Cells, sheet: Sheet) -> bool:
    """A first row of the body with nothing but dashes for its figures."""
    blanks = sum(folded(text) in _BLANKS for text in _texts(cells))
    return bool(sheet.header) and blanks >= 2 and not _hangs_from(cells, sheet.header)


def _headed(sheet: Sheet, before: Sheet | None) -> Sheet:
    width = len(sheet.rows[0].cells)
    if not sheet.header and before and len(before.headings) == width:
        sheet.header, sheet.title = before.header, before.title
        for row in sheet.rows:
            row.banner = row.banner or before.rows[-1].banner
    sheet.header = sheet.header[-_DEEPEST_HEADER:] or [[None] * width]
    return sheet


def turned(table: Table) -> list[Cells]:
    """The grid of a table whose headings run down its side, with rows for columns."""
    grid = [cells for cells in table.grid() if len(_distinct(cells)) > 1]
    return [list(column) for column in zip(*grid, strict=True)]
