"""Excel (.xlsx) -> Document, with each value as it is displayed.

The XML is read directly. openpyxl applies no number formats, and either skips merged cells or makes an object for
every position that they cover.
"""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from validator.document import UNKNOWN_GLYPH, Cell, Document, Gap, Paragraph, Text
from validator.errors import UnreadableError
from validator.readers.characters import Script, in_font, join_runs, tidy
from validator.readers.formats import drawing_suffix
from validator.readers.inserts import Inserts
from validator.readers.layout import Block, as_hidden, is_figure, make_document
from validator.readers.office.embedded import Embedded, is_equation
from validator.readers.office.number_format import BUILT_IN, display
from validator.readers.office.package import DAMAGED, Package, integer, value
from validator.readers.sheet import cell_name, sheet_blocks

_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,7})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ALIGNMENTS: dict[str, Script] = {"superscript": "^", "subscript": "_"}
_COLUMNS = 16_384


def read_xlsx(package: Package, inserts: Inserts) -> Document:
    blocks = workbook_blocks(package, inserts)
    return make_document("xlsx", blocks, inserts.gaps, inserts.attachments)


def workbook_blocks(package: Package, inserts: Inserts) -> list[Block]:
    workbook = _Workbook(package, inserts)
    blocks: list[Block] = []
    for sheet in package.root.iterfind("sheets/sheet"):
        relation = workbook.relations.get(sheet.get("id", ""))
        if relation is None:
            raise UnreadableError(DAMAGED)
        if relation.kind == "worksheet":
            found = workbook.sheet(relation.part, tidy(sheet.get("name", "")))
            blocks += found if sheet.get("state", "visible") == "visible" else as_hidden(found)
    # A picture that is placed in a cell belongs to no sheet's drawing.
    for part in package.parts_in("media"):
        if part not in workbook.drawn and not drawing_suffix(data := package.binary(part)):
            blocks += inserts.picture(data, f'the picture "{part.rpartition("/")[2]}"', Text(""))
    return blocks


class _Workbook:
    def __init__(self, package: Package, inserts: Inserts) -> None:
        self.drawn: set[str] = set()
        """The parts that the sheets' drawings refer to."""
        self._inserts = inserts
        self.relations = package.relations(package.main)
        self._package = package
        parts = {relation.kind: relation.part for relation in self.relations.values()}
        self._strings = list(package.xml(parts["sharedStrings"])) if "sharedStrings" in parts else []
        self._shown_strings: dict[tuple[int, str], str] = {}
        styles = package.xml(parts["styles"]) if "styles" in parts else Element("styleSheet")
        codes = BUILT_IN | {
            integer(item.get("numFmtId")): item.get("formatCode", "") for item in styles.iterfind("numFmts/numFmt")
        }
        fonts = dict(enumerate(value(font, "name") for font in styles.iterfind("fonts/font")))
        self._styles = {
            index: (codes.get(integer(style.get("numFmtId")), ""), fonts.get(integer(style.get("fontId")), ""))
            for index, style in enumerate(styles.iterfind("cellXfs/xf"))
        }
        self._from_1904 = any(item.get("date1904") in ("1", "true") for item in package.root.iterfind("workbookPr"))

    def sheet(self, part: str, name: str) -> list[Block]:
        root = self._package.xml(part)
        budget = self._package.budget
        values = {(row, column): self._text(element) for row, column, element in _cells(root)}
        hidden_rows = {number for number, row in _rows(root) if _is_hidden(row)}
        hidden_columns = set(_hidden_columns(root))
        # What is hidden and has no figure is a template's spare room, and is closed up as on the screen.
        figures = [place for place, text in values.items() if text and is_figure(text)]
        spare_rows = sorted(hidden_rows - {row for row, _ in figures})
        spare_columns = sorted(hidden_columns - {column for _, column in figures})
        merged = dict(_merged(root))
        cells: dict[tuple[int, int], Cell] = {}
        uncomputed = []
        for (row, column), text in values.items():
            bottom, right = merged.get((row, column), (row, column))
            top, bottom = (edge - bisect_left(spare_rows, edge) for edge in (row, bottom + 1))
            left, right = (edge - bisect_left(spare_columns, edge) for edge in (column, right + 1))
            if top == bottom or left == right:
                continue
            if text is None:
                uncomputed.append(cell_name(row, column))
                text = UNKNOWN_GLYPH
            if text:
                budget.add_characters(len(text))
                hidden = (row in hidden_rows and bottom - top == 1) or (column in hidden_columns and right - left == 1)
                place = Text(text, sheet=name, cell=cell_name(row, column), hidden=hidden)
                cells[top, left] = Cell(place, top, left, bottom - top, right - left)
                budget.check_cells(len(cells))
        if uncomputed:
            more = f" and {len(uncomputed) - 1} more" if len(uncomputed) > 1 else ""
            where = f'sheet "{name}", cell {uncomputed[0]}{more}'
            reason = f"{where}: a formula has no saved value; open the workbook in Excel and save it"
            self._inserts.gaps.append(Gap(reason))
        embedded = Embedded(self._package, part, self._inserts)
        # Each object is listed twice, for new programs and for old ones.
        for id, program in {item.get("id", ""): item.get("progId", "") for item in root.iter("oleObject")}.items():
            if not is_equation(program):
                embedded.attach(id, f'an object on sheet "{name}"')
        drawings = [one.part for one in self._package.relations(part).values() if one.kind == "drawing"]
        return sheet_blocks(cells.values(), budget) + [block for one in drawings for block in self._drawing(one, name)]

    def _text(self, cell: Element) -> str | None:
        """What a cell shows, or None for a formula that was never computed."""
        code, font = self._styles.get(integer(cell.get("s")), ("", ""))
        kind, stored = cell.get("t", "n"), cell.findtext("v")
        if (inline := cell.find("is")) is not None:
            return _rich_text(inline, font)
        if not stored:
            return None if cell.find("f") is not None and (stored is None or kind != "str") else ""
        if kind == "s":
            index = integer(stored, -1)
            if not 0 <= index < len(self._strings):
                raise UnreadableError(DAMAGED)
            if (index, font) not in self._shown_strings:
                self._shown_strings[index, font] = _rich_text(self._strings[index], font)
            return self._shown_strings[index, font]
        if kind == "b":
            return "TRUE" if stored == "1" else "FALSE"
        if kind == "n" and math.isfinite(number := _number(stored)):
            return tidy(display(number, code, from_1904=self._from_1904))
        return tidy(_unescape(stored))

    def _drawing(self, part: str, name: str) -> Iterator[Block]:
        """A sheet's text boxes and pictures."""
        embedded = Embedded(self._package, part, self._inserts)
        self.drawn.update(relation.part.lower() for relation in self._package.relations(part).values())
        for anchor in self._package.xml(part):
            row, column = (max(integer(anchor.findtext(f"from/{axis}")), 0) for axis in ("row", "col"))
            # A box with an equation comes twice, and the copy for old programs is the one in plain text.
            for choice in list(anchor.iter("Choice")):
                choice.clear()
            for paragraph in anchor.iter("p"):
                if text := join_runs([_drawn_run(run) for run in paragraph if run.tag in ("r", "fld", "br")]):
                    self._package.budget.add_paragraph(text)
                    yield Paragraph(Text(text, sheet=name, cell=cell_name(row, column)))
            for picture in anchor.iter("pic"):
                yield from embedded.picture(picture, Text("", sheet=name, cell=cell_name(row, column)))


def _drawn_run(run: Element) -> tuple[Script, str]:
    offset = sum(integer(properties.get("baseline")) for properties in run.iterfind("rPr"))
    return "^" if offset > 0 else "_" if offset else "", "\n" if run.tag == "br" else run.findtext("t", "")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def _rich_text(string: Element, font: str) -> str:
    runs: list[tuple[Script, str]] = []
    for run in (string, *string.iterfind("r")):
        properties = run.find("rPr")
        text = in_font(_unescape(run.findtext("t", "")), value(properties, "rFont", font))
        runs.append((_ALIGNMENTS.get(value(properties, "vertAlign"), ""), text))
    return join_runs(runs)


def _position(reference: str) -> tuple[int, int] | None:
    match = _REFERENCE.fullmatch(reference)
    if not match:
        return None
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _rows(sheet: Element) -> Iterator[tuple[int, Element]]:
    number = 0
    for row in sheet.iterfind("sheetData/row"):
        number = integer(row.get("r"), number + 1)
        yield number - 1, row


def _cells(sheet: Element) -> Iterator[tuple[int, int, Element]]:
    """The cells that hold something. A cell or a row without a reference follows the one before it."""
    for number, row in _rows(sheet):
        column = -1
        for cell in row.iterfind("c"):
            position = _position(cell.get("r", ""))
            column = position[1] if position else column + 1
            if len(cell):
                yield number, column, cell


def _merged(sheet: Element) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    for merge in sheet.iterfind("mergeCells/mergeCell"):
        first, _, last = merge.get("ref", "").partition(":")
        start, end = _position(first), _position(last)
        if start and end and end[0] >= start[0] and end[1] >= start[1]:
            yield start, end


def _is_hidden(element: Element) -> bool:
    return element.get("hidden") in ("1", "true")


def _hidden_columns(sheet: Element) -> list[int]:
    ranges = [
        (integer(c.get("min"), 1) - 1, integer(c.get("max"))) for c in sheet.iterfind("cols/col") if _is_hidden(c)
    ]
    hidden: list[int] = []
    for start, end in sorted(ranges):
        hidden += range(max(start, hidden[-1] + 1 if hidden else 0), min(end, _COLUMNS))
    return hidden
