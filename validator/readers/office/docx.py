"""Word (.docx) -> Document."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, groupby
from xml.etree.ElementTree import Element

from validator.document import Document, Gap, Paragraph, Table, Text
from validator.readers.layout import Block, Slot, arrange, make_document, table_of_rows
from validator.readers.office.package import Package, integer, value
from validator.readers.office.word_styles import Styles
from validator.readers.office.word_text import REMOVED, Content, TextReader, is_placeholder, shown_children

# Rows whose borders miss each other by a hair leave columns in Word's grid that nobody sees.
_SLIVER = 100  # twentieths of a point
# Wider than a logo or a signature, so that it may show a table or a scanned page.
_WIDE_PICTURE = 10 * 360_000  # 10 cm
_LONGEST_TABBED_CELL = 80


def read_docx(package: Package) -> Document:
    relations = package.relations(package.main)
    parts = {relation.kind: relation.part for relation in relations.values()}
    reader = _Reader(package, Styles(package.xml(parts["styles"]) if "styles" in parts else Element("styles")))
    body = reader.blocks(package.root)
    for kind in ("footnote", "endnote"):
        used = {reference.get("id") for reference in package.root.iter(f"{kind}Reference")}
        if used and f"{kind}s" in parts:
            body += (
                block
                for note in package.xml(parts[f"{kind}s"])
                if note.get("id") in used
                for block in reader.blocks(note)
            )

    def running(kind: str) -> list[Block]:
        ids = (reference.get("id", "") for reference in package.root.iter(f"{kind}Reference"))
        names = dict.fromkeys(relations[id].part for id in ids if id in relations)
        lines = (line for name in names for block in reader.blocks(package.xml(name)) for line in _lines(block))
        return [Paragraph(Text(line), running=True) for line in dict.fromkeys(lines) if line]

    blocks = running("header") + body + running("footer")
    gaps = reader.text.gaps
    wide = any(integer(size.get("cx")) >= _WIDE_PICTURE for size in package.root.iterfind(".//pic/spPr/xfrm/ext"))
    if wide and not any(isinstance(block, Table) for block in body):
        gaps.append(Gap("the document has pictures and no table; pictures are read only in a PDF, so save it as one"))
    return make_document("docx", blocks, gaps)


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
    def __init__(self, package: Package, styles: Styles) -> None:
        self.text = TextReader(styles)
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
            else:
                self.text.gaps.append(Gap("imported content is not read; open the document in Word and save it again"))
        yield from self._finish(content)

    def _finish(self, content: Content, *, heading: bool = False) -> Iterator[Block | list[str]]:
        if content.runs:
            self._budget.add_paragraph("".join(text for _, text in content.runs))
            columns = content.columns()
            if heading:
                yield from (replace(paragraph, heading=True) for paragraph in _paragraph(columns))
            else:
                yield columns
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
            for cell in _find(row, "tc"):
                properties = cell.find("tcPr")
                start, edge = edge, edge + max(integer(value(properties, "gridSpan")), 1)
                self._budget.check_cells(edge)
                column = max(start - slivers[min(start, len(widths))], reach)
                end = edge - slivers[min(edge, len(widths))]
                blocks = self.blocks(cell, in_cell=True)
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
