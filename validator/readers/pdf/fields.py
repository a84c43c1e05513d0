"""Form fields and typed-on notes, whose values are not in the page's content."""

from collections.abc import Callable
from typing import Any

from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import resolve1
from pdfminer.psparser import PSLiteral
from pdfminer.utils import decode_text

from validator.document import TICKED, UNTICKED
from validator.location import Box
from validator.readers.pdf.model import Glyph

_HIDDEN = 2
_PUSH_BUTTON = 1 << 16


def field_glyphs(page: PDFPage, place: Callable[[Box], Box]) -> list[Glyph]:
    glyphs: list[Glyph] = []
    annotations = resolve1(page.annots)
    for annotation in map(resolve1, annotations if isinstance(annotations, list) else []):
        kind = _entry(annotation, "Subtype")
        if kind not in ("Widget", "FreeText") or _flags(annotation, "F") & _HIDDEN:
            continue
        rect = _entry(annotation, "Rect")
        corners = [resolve1(number) for number in rect] if isinstance(rect, list) else []
        if len(corners) != 4 or not all(isinstance(number, int | float) for number in corners):
            continue
        box = left, top, right, bottom = place((corners[0], corners[1], corners[2], corners[3]))
        if _entry(annotation, "FT") != "Btn":
            value = _entry(annotation, "V" if kind == "Widget" else "Contents")
            glyphs += _typed(value, box) if isinstance(value, str) else []
        elif not _flags(annotation, "Ff") & _PUSH_BUTTON:
            ticked = (_entry(annotation, "AS") or _entry(annotation, "V") or "Off") != "Off"
            glyphs.append(Glyph(TICKED if ticked else UNTICKED, left, right, (top + bottom) / 2 + 3, 10, box))
    return glyphs


def _entry(node: Any, key: str) -> Any:
    """A value of a field, or of the nearest parent that has it. Names and strings come back as text."""
    for _ in range(8):
        if not isinstance(node, dict):
            break
        if key in node:
            value = resolve1(node[key])
            if isinstance(value, PSLiteral):
                return str(value.name)
            return decode_text(value) if isinstance(value, bytes) else value
        node = resolve1(node.get("Parent"))
    return None


def _flags(node: Any, key: str) -> int:
    value = _entry(node, key)
    return value if isinstance(value, int) else 0


def _typed(value: str, box: Box) -> list[Glyph]:
    """A value laid out evenly within its field."""
    left, top, right, bottom = box
    lines = value.splitlines()
    glyphs = []
    for number, line in enumerate(lines):
        pitch = (bottom - top) / len(lines)
        size = max(1.0, min(10.0, pitch))
        base = top + (number + 0.5) * pitch + 0.3 * size
        step = min(0.5 * size, (right - left - 2) / max(len(line), 1))
        for index, character in enumerate(line):
            if not character.isspace():
                x = left + 2 + index * step
                shown = x, base - 0.8 * size, x + step, base + 0.2 * size
                glyphs.append(Glyph(character, x, x + step, base, size, shown, spaced=line[index - 1].isspace()))
    return glyphs
