"""Word (.docx) -> Document."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, groupby
from xml.etree.ElementTree import Element

from validator.document import Document, Paragraph, Text
from validator.readers.inserts import Inserts
from validator.readers.layout import Block, Slot, arrange, as_hidden, is_figure, make_document, table_of_rows
from validator.readers.office.embedded import Embedded, holds_document, is_equation
from validator.readers.office.package import Package, integer, value
from validator.readers.office.word_styles import Styles
from validator.readers.office.word_text import REMOVED, Content, TextReader, is_placeholder, shown_children
from validator.readers.office.xlsx import workbook_blocks

# Rows whose borders miss each other by a hair leave columns in Word's grid that nobody sees.
_SLIVER = 100  # twentieths of a point
_LONGEST_TABBED_CELL = 80


def read_docx(package: Package, inserts: Inserts) -> Document:
    relations = package.relations(package.main)
    parts = {relation.kind: relation.part for relation in relations.values()}
    styles = Styles(package.xml(parts["styles"]) if "styles" in parts else Element("styles"))
    body = _Reader(package, styles, inserts, package.main).blocks(package.root)
    for kind in ("footnote", "endnote"):
        used = {reference.get("id") for reference in package.root.iter(f"{kind}Reference")}
        if used and f"{kind}s" in parts:
            reader = _Reader(package, styles, inserts, parts[f"{kind}s"])
            body += (
                block
                for note in package.xml(parts[f"{kind}s"])
                if note.get("id") in used
                for block in reader.blocks(note)
            )

    def running(kind: str) -> list[Block]:
        ids = (reference.get("id", "") for reference in package.root.iter(f"{kind}Reference"))
        names = dict.fromkeys(relations[id].part for id in ids if id in relations)
        reader = _Reader(package, styles, inserts, None)
        lines = (line for name in names for block in reader.blocks(package.xml(name)) for line in _lines(block))
        return [Paragraph(Text(line), running=True) for line in dict.fromkeys(lines) if line]

    blocks = running("header") + body + running("footer")
    return make_document("docx", blocks, inserts.gaps, inserts.attachments)


def _lines(block: Block) -> Iterator[str]:
    if isinstance(block, Paragraph):
        yield block.text.value
    else:
        for _, row in groupby(block.cells, key=lambda cell: cell.row):
            yield " ".join(cell.text.value for cell in row if cell.text.value)


def _find(parent: Element, *tags: str) -> Iterator[Element]:
    """The children with these tags, looking through content controls and other wrappers."""
    for child in shown_children(parent):
        if child.tag in tags:
            yield child
        elif is_placeholder(child) and "p" in tags:
            # Only the prompt goes. An unfilled control may also wrap a cell or a row, which keeps its place.
            continue
        elif child.tag not in REMOVED and not child.tag.endswith("Pr"):
            yield from _find(child, *tags)


class _Reader:
    """Reads one `part` of the package. None stands for a header or a footer, whose pictures are letterheads."""

    def __init__(self, package: Package, styles: Styles, inserts: Inserts, part: str | None) -> None:
        self.text = TextReader(styles)
        self._inserts = inserts
        self._embedded = None if part is None else Embedded(package, part, inserts)
        self._styles = styles
        self._budget = package.budget

    def blocks(self, parent: Element, *, in_cell: bool = False) -> list[Block]:
        blocks: list[Block] = []
        tabbed: list[list[str]] = []
        for item in self._items(parent):
            if isinstance(item, list) and not in_cell and _is_row(item):
                tabbed.append(item)
                continue
            blocks += self._tabbed(tabbed)
            tabbed = []
            blocks += _paragraph(item) if isinstance(item, list) else [item]
        return blocks + self._tabbed(tabbed)

    def _items(self, parent: Element) -> Iterator[Block | list[str]]:
        """Finished blocks, and for each ordinary paragraph its text between tabs."""
        content = Content()
        for element in _find(parent, "p", "tbl", "altChunk"):
            if element.tag == "p":
                self.text.read(element, content)
                properties = element.find("pPr")
                mark = None if properties is None else properties.find("rPr")
                # With its paragraph mark deleted, the text runs on into the next paragraph.
                if mark is None or not any(item.tag in REMOVED for item in mark):
                    yield from self._finish(content, heading=self._styles.is_heading(properties))
                    content = Content()
            elif element.tag == "tbl":
                yield from self._finish(content)
                content = Content()
                yield from self._table(element)
            elif self._embedded:
                self._embedded.attach(element.get("id", ""), "imported content")
        yield from self._finish(content)

    def _finish(self, content: Content, *, heading: bool = False) -> Iterator[Block | list[str]]:
        if content.runs:
            self._budget.add_paragraph("".join(text for _, text in content.runs))
            columns = content.columns()
            if heading:
                yield from (replace(paragraph, heading=True) for paragraph in _paragraph(columns))
            else:
                yield columns
        self._inserts.hidden_text("".join(content.hidden))
        if self._embedded:
            for picture in content.pictures:
                yield from self._embedded.picture(picture, Text(""))
            for holder in content.objects:
                yield from _object_blocks(holder, self._embedded)
        for box in content.text_boxes:
            yield from self.blocks(box)

    def _tabbed(self, rows: list[list[str]]) -> list[Block]:
        """Paragraphs lined up with tabs are a table. The number of tabs varies with the width of the text."""
        filled = [[text for text in row if text] for row in rows]
        if len(rows) > 1:
            for candidate in (filled, rows):
                if len({len(row) for row in candidate}) == 1:
                    return table_of_rows([(None, row) for row in candidate], self._budget)
        return [paragraph for row in rows for paragraph in _paragraph(row)]

    def _table(self, table: Element) -> list[Block]:
        widths = [integer(column.get("w")) for column in table.iterfind("tblGrid/gridCol")]
        slivers = [0, *accumulate(0 < width < _SLIVER for width in widths)]
        slots: list[Slot] = []
        above: dict[int, Slot] = {}
        rows = (row for row in _find(table, "tr") if row.find("trPr/del") is None)
        for number, row in enumerate(rows):
            edge = max(integer(value(row.find("trPr"), "gridBefore")), 0)
            current: dict[int, Slot] = {}
            left: Slot | None = None
            reach = 0
            hidden = self.text.is_hidden(row) and any(
                is_figure("".join(c.itertext()).strip()) for c in _find(row, "tc")
            )
            for cell in _find(row, "tc"):
                properties = cell.find("tcPr")
                start, edge = edge, edge + max(integer(value(properties, "gridSpan")), 1)
                self._budget.check_cells(edge)
                column = max(start - slivers[min(start, len(widths))], reach)
                end = edge - slivers[min(edge, len(widths))]
                blocks = self._revealed(cell) if hidden else self.blocks(cell, in_cell=True)
                if end <= column and not blocks:
                    continue
                reach = max(end, column + 1)
                over = above.get(column)
                if left and _continues(properties, "hMerge"):
                    if left.row == number:
                        left.columns = reach - left.column
                elif over and over.columns >= reach - column and _continues(properties, "vMerge"):
                    over.rows = number - over.row + 1
                    left = current[column] = over
                else:
                    left = current[column] = Slot(number, column, 1, reach - column, blocks=blocks)
                    slots.append(left)
                    self._budget.check_cells(len(slots))
            above = current
        return arrange(slots, self._budget)

    def _revealed(self, cell: Element) -> list[Block]:
        before, self.text.reveals = self.text.reveals, True
        blocks = self.blocks(cell, in_cell=True)
        self.text.reveals = before
        return as_hidden(blocks)


def _object_blocks(holder: Element, embedded: Embedded) -> list[Block]:
    """A workbook that shows its cells is read in its place. Any other file is an attachment."""
    item = next((child for child in holder if child.tag in ("OLEObject", "objectEmbed")), None)
    if item is None:
        return []
    program = item.get("ProgID") or item.get("progId", "")
    if is_equation(program):
        return []
    in_view = (item.get("DrawAspect") or item.get("drawAspect", "")).lower() != "icon"
    if in_view and (workbook := embedded.workbook(item.get("id", ""))):
        return workbook_blocks(workbook, embedded.inserts)
    if in_view and not holds_document(program):
        # A chart or a diagram, or a workbook that is only linked: its picture is all that a reader sees.
        return [block for shape in holder.iterfind("shape") for block in embedded.picture(shape, Text(""))]
    embedded.attach(item.get("id", ""), "an embedded file")
    return []


def _continues(properties: Element | None, merge: str) -> bool:
    found = None if properties is None else properties.find(merge)
    return found is not None and found.get("val") != "restart"


def _is_row(columns: list[str]) -> bool:
    filled = [text for text in columns if text]
    is_list_item = len(filled) == 2 and len(filled[0]) <= 3 and filled[0].endswith((".", ")", "•", "-"))
    return (
        len(filled) > 1 and not is_list_item and all(len(t) <= _LONGEST_TABBED_CELL and "\n" not in t for t in filled)
    )


def _paragraph(columns: list[str]) -> list[Paragraph]:
    text = " ".join(column for column in columns if column)
    return [Paragraph(Text(text))] if text else []
