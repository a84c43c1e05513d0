"""A letter as a Word document, with real styles and numbering, so that it can be edited like any other."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import IO

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_COLOR_INDEX
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from validator.outputs.letter.draft import TITLE, Annex, Comment, Letter
from validator.outputs.plain import printable

_INK = RGBColor(0x24, 0x46, 0x6B)
_INDENT = Inches(0.35)
_WIDTHS = {2: (1.3, 5.2), 3: (1.6, 2.6, 2.3)}
_TO_FILL_IN = re.compile(r"\[[A-Z][a-z ]+\]")


def write(letters: Sequence[Letter], out: IO[bytes]) -> None:
    document = docx.Document()
    _set_up(document)
    for index, letter in enumerate(letters):
        document.add_paragraph(TITLE, "Title").paragraph_format.page_break_before = index > 0
        _letter(document, letter)
    document.save(out)


def _set_up(document: Document) -> None:
    properties = document.core_properties
    properties.title, properties.author, properties.comments = TITLE, "", ""
    properties.created = properties.modified = datetime.now(UTC)
    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    footer = section.footer.paragraphs[0]
    footer.add_run("Page ")
    footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))

    styles = document.styles
    for name in ("Letter Head", "Comment", "Comment Detail", "Response", "Small Print"):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    styles["Normal"].font.name = "Calibri"
    styles["Normal"].paragraph_format.line_spacing = 1.05
    sizes = {
        "Normal": (11, 7),
        "Title": (18, 10),
        "Heading 1": (12, 5),
        "Letter Head": (11, 1),
        "Small Print": (8.5, 2),
    }
    for name, (size, after) in sizes.items():
        styles[name].font.size, styles[name].paragraph_format.space_after = Pt(size), Pt(after)
    styles["Title"].font.color.rgb = styles["Heading 1"].font.color.rgb = styles["Response"].font.color.rgb = _INK
    styles["Heading 1"].paragraph_format.space_before = Pt(12)
    styles["Response"].font.italic = True
    for name in ("Comment Detail", "Response", "Letter Head", "List Bullet 2"):
        styles[name].paragraph_format.left_indent = {"Letter Head": Inches(1), "List Bullet 2": Inches(0.6)}.get(
            name, _INDENT
        )
    styles["List Bullet 2"].paragraph_format.first_line_indent = Inches(-0.25)
    styles["List Bullet 2"].paragraph_format.tab_stops.add_tab_stop(Inches(0.6))
    styles["Letter Head"].paragraph_format.first_line_indent = Inches(-1)
    styles["Letter Head"].paragraph_format.tab_stops.add_tab_stop(Inches(1))


def _letter(document: Document, letter: Letter) -> None:
    for name, value in letter.heading:
        line = document.add_paragraph(style="Letter Head")
        line.add_run(f"{name}:\t").bold = True
        _add(line, value)
    for index, text in enumerate(letter.opening):
        _add(document.add_paragraph(), text).paragraph_format.space_before = None if index else Pt(14)
    numbering = _new_numbering(document)
    for title, comments in letter.sections:
        document.add_heading(title)
        for comment in comments:
            _comment(document, comment, numbering)
    for text in letter.closing:
        _add(document.add_paragraph(), text).paragraph_format.keep_with_next = text != letter.closing[-1]
    for annex in letter.annexes:
        _annex(document, annex)


def _comment(document: Document, comment: Comment, numbering: int) -> None:
    first = document.add_paragraph(style="Comment")
    number = f'<w:numPr {nsdecls("w")}><w:ilvl w:val="0"/><w:numId w:val="{numbering}"/></w:numPr>'
    first._p.xpath("w:pPr")[0].append(parse_xml(number))
    if comment.where:
        first.add_run(f"{printable(comment.where)} ").bold = True
    _add(first, comment.text)
    for place in comment.places:
        _add(document.add_paragraph(style="List Bullet 2"), place)
    for text in (*comment.remark, comment.request):
        _add(document.add_paragraph(style="Comment Detail"), text).paragraph_format.keep_with_next = True
    document.add_paragraph("Response: ", "Response")


def _new_numbering(document: Document) -> int:
    """A list of its own for each letter, which starts at 1 and renumbers when a comment is deleted."""
    lists = document.part.numbering_part.element
    identity = 1 + max(map(int, lists.xpath("w:abstractNum/@w:abstractNumId")))
    indent = _INDENT.twips
    definition = f"""<w:abstractNum {nsdecls("w")} w:abstractNumId="{identity}"><w:lvl w:ilvl="0">
        <w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="%1."/>
        <w:pPr><w:ind w:left="{indent}" w:hanging="{indent}"/></w:pPr><w:rPr><w:b/></w:rPr></w:lvl></w:abstractNum>"""
    lists.xpath("w:abstractNum")[-1].addnext(parse_xml(definition))
    return int(lists.add_num(identity).numId)


def _annex(document: Document, annex: Annex) -> None:
    document.add_heading(annex.title)
    table = document.add_table(0, len(annex.header), "Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, _WIDTHS[len(annex.header)], strict=True):
        column.width = Inches(width)
    for index, row in enumerate([annex.header, *annex.rows]):
        for cell, text in zip(table.add_row().cells, row, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph.style = "Small Print"
            paragraph.paragraph_format.keep_with_next = index < min(len(annex.rows), 4)
            paragraph.add_run(printable(text)).bold = index == 0


def _add(paragraph: Paragraph, text: str) -> Paragraph:
    run = paragraph.add_run(printable(text))
    if _TO_FILL_IN.fullmatch(text):
        run.font.highlight_color = WD_COLOR_INDEX.YELLOW
    return paragraph
