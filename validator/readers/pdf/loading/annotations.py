"""Form fields, typed-on notes, stamps and pinned files, none of which are in the page's content.

They come from PDFium and the whole file, since a field's value may be held by a parent that belongs to no page.
The caller holds the lock on PDFium.
"""

import ctypes
from collections.abc import Callable, Iterator
from typing import Any

import pypdfium2
from pypdfium2 import raw

from validator.document import TICKED, UNTICKED
from validator.location import Box
from validator.readers.pdf.model import Content, Glyph, turned_box

_TICK_BOXES = (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON)


def pinned_files(page: pypdfium2.PdfPage) -> Iterator[pypdfium2.PdfAttachment]:
    for kind, annotation in _annotations(page):
        if kind == raw.FPDF_ANNOT_FILEATTACHMENT and (file := raw.FPDFAnnot_GetFileAttachment(annotation)):
            yield pypdfium2.PdfAttachment(file, page.pdf)


def marks_of(page: pypdfium2.PdfPage) -> Content:
    """The glyphs of fields and notes, and the places of stamps, as which a viewer pastes a picture."""
    content = Content(*page.get_size())
    for kind, annotation in _annotations(page):
        if raw.FPDFAnnot_GetFlags(annotation) & raw.FPDF_ANNOT_FLAG_HIDDEN:
            continue
        if kind == raw.FPDF_ANNOT_WIDGET:
            content.glyphs += _field(page.pdf.formenv, annotation, _box(page, annotation))
        elif kind == raw.FPDF_ANNOT_FREETEXT:
            content.glyphs += _typed(_entry(annotation, b"Contents"), _box(page, annotation))
        elif kind == raw.FPDF_ANNOT_STAMP:
            content.pictures.append(_box(page, annotation))
    return content


def _annotations(page: pypdfium2.PdfPage) -> Iterator[tuple[int, Any]]:
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        if annotation := raw.FPDFPage_GetAnnot(page, index):
            try:
                yield raw.FPDFAnnot_GetSubtype(annotation), annotation
            finally:
                raw.FPDFPage_CloseAnnot(annotation)


def _box(page: pypdfium2.PdfPage, annotation: Any) -> Box:
    rect = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(annotation, rect)
    left, bottom, right, top = page.get_bbox()
    (x0, x1), (y0, y1) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
    return turned_box((x0 - left, top - y1, x1 - left, top - y0), page.get_rotation() // 90, right - left, top - bottom)


def _field(form: Any, widget: Any, box: Box) -> list[Glyph]:
    kind = raw.FPDFAnnot_GetFormFieldType(form, widget) if form else -1
    # A file that was merged from others may keep its widgets and lose the form.
    formless = kind <= raw.FPDF_FORMFIELD_UNKNOWN
    state = _entry(widget, b"AS")
    if kind in _TICK_BOXES or (formless and state):
        ticked = state != "Off" if state else raw.FPDFAnnot_IsChecked(form, widget)
        left, top, right, bottom = box
        return [Glyph(TICKED if ticked else UNTICKED, left, right, (top + bottom) / 2 + 3, 10, box)]
    if formless:
        return _typed(_entry(widget, b"V"), box)
    if kind == raw.FPDF_FORMFIELD_PUSHBUTTON:
        return []
    return _typed(_string(raw.FPDFAnnot_GetFormFieldValue, form, widget), box)


def _entry(annotation: Any, key: bytes) -> str:
    return _string(raw.FPDFAnnot_GetStringValue, annotation, key)


def _string(getter: Callable[..., int], *arguments: Any) -> str:
    """PDFium first tells the size of a string, and then writes it in UTF-16."""
    size = getter(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(size)
    getter(*arguments, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), size)
    return buffer.raw[:-2].decode("utf-16-le", "replace")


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
