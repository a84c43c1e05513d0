"""Audits as an Excel workbook: findings, reports, figures, a calculation sheet and, for a filing, its facts."""

import math
import re
from collections.abc import Iterable, Mapping
from textwrap import wrap
from typing import IO

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from validator._version import __version__
from validator.outputs import Options, calculation, rows, wording
from validator.outputs.plain import printable
from validator.result import Audit

_TABLES = {"Findings": rows.FINDINGS, "Reports": rows.REPORTS, "Figures": rows.FIGURES, "Filing": rows.FILING}
_LONGEST_TEXT = 32_767
_LINE_HEIGHT = 15
_MOST_LINES = 12
_HEADING = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_INPUT_FONT = Font(name="Calibri", size=11, color="0000FF")
_INPUT_FILL = PatternFill("solid", fgColor="FFFBE6")
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_TINTS = {
    word: PatternFill("solid", fgColor=colour)
    for colour, words in {
        "FBD9D6": ("error", "flagged", "unreadable", "wrong", "no"),
        "FDEBC4": ("warning", "incomplete", "unrecognised", "unchecked"),
        "DCF0E0": ("consistent", "confirmed"),
    }.items()
    for word in words
}


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    ordered = sorted(audits, key=wording.urgency)
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = f"rfcheck {__version__}"
    for title, table in _TABLES.items():
        if table is not rows.FILING or any(audit.filing for audit in ordered):
            body = (row for audit in ordered for row in table.rows(audit, options))
            _fill(book.create_sheet(title), table.columns, body)
    _fill(book.create_sheet("Calculation"), calculation.COLUMNS, calculation.rows(ordered))
    book.save(out)


def _fill(sheet: Worksheet, columns: Mapping[str, int], body: Iterable[Mapping[str, calculation.Value]]) -> None:
    sheet.append(list(columns))
    for heading, width in zip(sheet[1], columns.values(), strict=True):
        heading.font, heading.fill = _HEADING, PatternFill("solid", fgColor="24466B")
        heading.alignment = _WRAPPED
        sheet.column_dimensions[heading.coordinate.removesuffix("1")].width = width
    sheet.row_dimensions[1].height = 2 * _LINE_HEIGHT
    for number, row in enumerate(body, 2):
        # Not every program fits a row to its wrapped text.
        lines = max(len(wrap(text, columns[name] - 2)) for name, text in row.items() if isinstance(text, str))
        sheet.row_dimensions[number].height = _LINE_HEIGHT * min(max(lines, 1), _MOST_LINES)
        sheet.append([_cell(sheet, column, row.get(column)) for column in columns])
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"


def _cell(sheet: Worksheet, column: str, value: calculation.Value) -> Cell:
    cell = Cell(sheet, row=1, column=1)  # `append` gives it its place.
    cell.alignment = _WRAPPED
    if isinstance(value, calculation.Formula):
        cell.value, cell.number_format = f"={value.text}", value.shown_as
    elif isinstance(value, calculation.Input):
        cell.value, cell.number_format = value.number, value.shown_as
        cell.font, cell.fill = _INPUT_FONT, _INPUT_FILL
    elif isinstance(value, float):
        cell.value = float(f"{value:.6g}") if math.isfinite(value) else None
    elif isinstance(value, int):
        cell.value = value
    elif value:
        # Excel would turn `_x001b_` back into a control character.
        cell.value = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", printable(value))[:_LONGEST_TEXT]
        cell.data_type = "s"  # Not a formula, whatever it starts with.
        if value.lstrip().startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # Nor once somebody edits the cell.
        if column in ("Status", "Severity", "Within limits") and value in _TINTS:
            cell.fill = _TINTS[value]
    return cell
