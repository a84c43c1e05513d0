"""The text of Word paragraphs: runs, symbols, fields, tick boxes and equations, with tracked changes accepted."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from validator.document import TICKED, UNKNOWN_GLYPH, UNTICKED
from validator.readers.characters import Script, in_font, join_runs
from validator.readers.linear_math import word_equation
from validator.readers.office.package import integer, is_on, value
from validator.readers.office.word_styles import RunStyle, Styles

REMOVED = frozenset({"del", "moveFrom"})
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_ALIGNMENTS: dict[str, Script] = {"superscript": "^", "subscript": "_"}
_SYMBOL_FIELD = re.compile(r'\s*SYMBOL\s+(\d{1,5})\b(?:.{0,100}?\\f\s*"([^"]*)")?', re.I)


@dataclass(slots=True)
class Content:
    """What a paragraph holds."""

    runs: list[tuple[RunStyle, str]] = field(default_factory=list)
    text_boxes: list[Element] = field(default_factory=list)
    pictures: list[Element] = field(default_factory=list)
    objects: list[Element] = field(default_factory=list)
    """Embedded files, each with the picture that stands for it."""
    hidden: list[str] = field(default_factory=list)

    def columns(self) -> list[str]:
        """The text, cut at its tabs."""
        largest = max((style.size for style, text in self.runs if text.strip()), default=0)
        columns: list[list[tuple[Script, str]]] = [[]]
        for style, text in self.runs:
            script = _ALIGNMENTS.get(style.alignment, "")
            # Text is also moved to line up with an equation or a picture, but then it keeps its size.
            if not script and style.position and style.size < largest:
                script = "^" if style.position > 0 else "_"
            first, *others = text.split("\t")
            columns[-1].append((script, first))
            columns += ([(script, other)] for other in others)
        return [join_runs(runs) for runs in columns]


def shown_children(element: Element) -> list[Element]:
    """Word stores some content twice, for new programs and for old ones."""
    return element[:1] if element.tag == "AlternateContent" else list(element)


class TextReader:
    def __init__(self, styles: Styles) -> None:
        self.reveals = False
        """Whether hidden text is read like any other."""
        self._styles = styles
        self._instructions: list[list[str] | None] = []
        """For each open field its instruction so far, or None once its result has begun."""

    def read(self, paragraph: Element, content: Content) -> None:
        self._inline(paragraph, value(paragraph.find("pPr"), "pStyle"), content)
        # A field that a broken file leaves open must not hide the rest of the document.
        self._instructions.clear()

    def _inline(self, parent: Element, paragraph_style: str, content: Content) -> None:
        for child in shown_children(parent):
            if child.tag == "r":
                style = self._styles.of_run(paragraph_style, child.find("rPr"))
                # A run that is not shown may still open or close a field.
                concealed = style.hidden and not self.reveals
                shown = not (concealed or style.struck)
                if concealed and not style.struck:
                    content.hidden += (item.text or "" for item in child.iterfind("t"))
                self._run(child, style, content if shown else Content(), shown=shown)
            elif child.tag in ("oMath", "oMathPara"):
                content.runs.append((RunStyle(size=0), word_equation(child)))
            elif child.tag == "sdt" and (box := control_box(child)):
                content.runs.append((RunStyle(size=0), box))
            elif child.tag == "fldSimple" and (symbol := _field_symbol(child.get("instr", ""))):
                content.runs.append((RunStyle(size=0), symbol))
            elif child.tag not in REMOVED and not child.tag.endswith("Pr") and not is_placeholder(child):
                self._inline(child, paragraph_style, content)

    def _run(self, run: Element, style: RunStyle, content: Content, *, shown: bool) -> None:
        for item in run:
            text = ""
            instruction = self._instructions[-1] if self._instructions else None
            if item.tag == "fldChar":
                text = self._field_mark(item)
            elif instruction is not None:
                if item.tag == "instrText":
                    instruction.append(item.text or "")
            elif item.tag == "t":
                text = in_font((item.text or "").replace("\n", " "), style.font)
            elif item.tag == "sym":
                code = item.get("char", "")
                known = re.fullmatch("[0-9A-Fa-f]{2,4}", code)
                text = in_font(chr(int(code, 16)), item.get("font", "")) if known else UNKNOWN_GLYPH
            elif item.tag in _CHARACTERS:
                text = _CHARACTERS[item.tag]
            elif item.tag != "rPr" and shown:
                self._drawing(item, content)
            if text:
                content.runs.append((style, text))

    def _field_mark(self, mark: Element) -> str:
        kind = mark.get("fldCharType")
        if kind == "begin":
            self._instructions.append([])
            return _form_field(mark)
        instruction = self._instructions.pop() if self._instructions else None
        if kind == "separate":
            self._instructions.append(None)
            return ""
        return _field_symbol("".join(instruction or ()))

    def _drawing(self, element: Element, content: Content) -> None:
        if element.tag == "txbxContent":
            content.text_boxes.append(element)
        elif element.tag == "object" or element.find("OLEObject") is not None:
            content.objects.append(element)
        elif element.tag == "pic" or element.find("imagedata") is not None:
            content.pictures.append(element)
            content.text_boxes += element.iterfind("textbox/txbxContent")
        else:
            for child in shown_children(element):
                self._drawing(child, content)

    def is_hidden(self, row: Element) -> bool:
        """Whether a table's row has text, and shows none of it."""
        styles = (
            self._styles.of_run(value(paragraph.find("pPr"), "pStyle"), run.find("rPr"))
            for paragraph in row.iter("p")
            for run in paragraph.iter("r")
            if run.findtext("t", "").strip()
        )
        first = next(styles, None)
        return first is not None and first.hidden and all(style.hidden for style in styles)


def control_box(control: Element) -> str:
    """The tick box that a content control is, or an empty string."""
    box = control.find("sdtPr/checkbox")
    return "" if box is None else TICKED if is_on(box.find("checked")) else UNTICKED


def is_placeholder(element: Element) -> bool:
    """Whether this is a content control that still shows its prompt."""
    return element.tag == "sdt" and is_on(element.find("sdtPr/showingPlcHdr"))


def _form_field(mark: Element) -> str:
    if (box := mark.find("ffData/checkBox")) is not None:
        state = box.find("checked")
        return TICKED if is_on(box.find("default") if state is None else state) else UNTICKED
    if (menu := mark.find("ffData/ddList")) is not None:
        entries = menu.findall("listEntry")
        chosen = integer(value(menu, "result") or value(menu, "default"))
        return entries[chosen].get("val", "") if 0 <= chosen < len(entries) else ""
    return ""


def _field_symbol(instruction: str) -> str:
    match = _SYMBOL_FIELD.match(instruction)
    return in_font(chr(int(match[1])), match[2] or "") if match else ""
