import io

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tests.readers.shapes import archive, relations, shape, spans
from validator.document import texts_of
from validator.readers import read
from validator.readers.office.number_format import display


def sheet_of(*rows):
    sheet = openpyxl.Workbook().active
    sheet.title = "MPE"
    for row in rows:
        sheet.append(row)
    return sheet


def saved(sheet):
    sheet.parent.save(buffer := io.BytesIO())
    return read(buffer.getvalue())


def test_a_sheet_becomes_paragraphs_and_tables():
    unit = CellRichText("mW/cm", TextBlock(InlineFont(vertAlign="superscript"), "2"))
    sheet = sheet_of(["Title"], ["Mode", "Result"], [None, unit, "Share"], ["BLE", 0.0019894, 0.5], [], ["Gain", 2])
    for cells in ("A1:C1", "A2:A3", "B2:C2"):
        sheet.merge_cells(cells)
    sheet["B4"].number_format, sheet["C4"].number_format = "0.0000", "0%"
    document = saved(sheet)
    table = [["Mode", "Result", "Result"], ["Mode", "mW/cm^{2}", "Share"], ["BLE", "0.0020", "50%"]]
    assert shape(document) == ["Title", table, [["Gain", "2"]]]
    assert spans(document.blocks[1]) == {"Mode": (2, 1), "Result": (1, 2)}
    last = document.blocks[1].cells[-1].text
    assert (last.sheet, last.cell) == ("MPE", "C4")


def test_hidden_rows_and_columns_without_figures_are_closed_up():
    sheet = sheet_of(["a", "x", "b"], ["x", 0, "#DIV/0!"], ["c", "x", "d"])
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True
    assert shape(saved(sheet)) == [[["a", "b"], ["c", "d"]]]


def test_hidden_figures_and_sheets_are_read_and_marked():
    sheet = sheet_of(["a", "x", "b"], ["y", "", 0.5], ["c", 7, "d"])
    sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True
    other = sheet.parent.create_sheet()
    other["A1"], other.sheet_state = "z", "hidden"
    hidden = [text.value for block in saved(sheet).blocks for text in texts_of(block) if text.hidden]
    assert hidden == ["x", "y", "0.5", "7", "z"]


def test_a_formula_without_a_value_is_a_gap():
    (gap,) = saved(sheet_of(["Power", "=10^2", "=B1"])).gaps
    assert 'sheet "MPE", cell B1 and 1 more' in gap.reason


def test_saved_values_in_a_huge_sparse_sheet():
    sheet = (
        '<worksheet><dimension ref="A1:XFD1048576"/><sheetData>'
        '<row><c><f>1+1</f><v>2</v></c><c t="e"><v>#DIV/0!</v></c><c t="str"><f>""</f><v/></c></row>'
        '<row r="9"><c r="A9" t="str"><v>wide</v></c></row>'
        '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
        '<mergeCells><mergeCell ref="A9:XFD1000000"/></mergeCells></worksheet>'
    )
    parts = {
        "_rels/.rels": relations({"officeDocument": "/book.xml"}),
        "_rels/book.xml.rels": relations({"worksheet": "sheet.xml"}),
        "book.xml": '<workbook><sheets><sheet name="S" r:id="worksheet"/></sheets></workbook>',
        "sheet.xml": sheet,
    }
    document = read(archive(parts))
    assert (shape(document), document.gaps) == ([[["2", "#DIV/0!"]], "wide", "1"], [])


@pytest.mark.parametrize(
    ("number", "code", "expected"),
    [
        (2402, "General", "2402"),
        (0.1 + 0.2, "General", "0.3"),
        (108.89300933334, "General", "108.8930093"),
        (0.00004, "General", "0.00004"),
        (-0.0000123456789, "General", "-1.23457E-05"),
        (2.675, "0.00", "2.68"),
        (-0.001, "0.00", "0.00"),
        (2.5, "0", "3"),
        (2.5, "0.0##", "2.5"),
        (0.5, ".00", "0.50"),
        (100000, "#,##0", "100,000"),
        (2402000, '0.0,, "MHz"', "2.4 MHz"),
        (0.01234, "0.00%", "1.23%"),
        (12, '0"%"', "12%"),
        (0.00099996, "0.00E+00", "1.00E-03"),
        (12345, "##0.0E+0", "12.3E+3"),
        (-3.14, "0.0_);[Red]\\(0.0\\)", "-3.1"),
        (-3.14, "0.0;[Red]0.0", "-3.1"),
        (-3.14, "+0.0;-0.0", "-3.1"),
        (1, '"±"0.0\\ "dB"', "±1.0 dB"),
        (20, 'General" cm"', "20 cm"),
        (0, '0.0;-0.0;"-"', "-"),
        (0.0002, "[<0.001]0.0E+00;0.000", "2.0E-04"),
        (4.5, "@", "4.5"),
        (45292, "m/d/yy", "2024-01-01"),
    ],
)
def test_number_formats(number, code, expected):
    assert display(number, code) == expected
