"""Puts standard annotations on a page, each with its own appearance so that every viewer draws it alike."""

import codecs
from collections.abc import Sequence
from typing import Any

from pypdf import PageObject, PdfWriter
from pypdf.generic import (
    ArrayObject,
    ByteStringObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    PdfObject,
)

from validator.location import Box
from validator.outputs.pdf.comments import Comment
from validator.outputs.plain import printable

Point = tuple[float, float]

# The fill, and how the outline is stroked.
_STYLES = {
    "wrong": ((1, 0.72, 0.7), "0.78 0.1 0.1 RG 1 w"),
    "queried": ((1, 0.8, 0.45), ""),
    "cited": ((0.75, 0.87, 1), ""),
    "unchecked": ((1, 0.97, 0.65), "0.45 0.38 0 RG 0.7 w [2 1.5] 0 d"),
    "confirmed": ((0.1, 0.55, 0.25), ""),
}
_PADDING = 1.2
_NOTE = 20
_PRINTED = 4


class Annotator:
    def __init__(self, writer: PdfWriter) -> None:
        self._writer = writer

    def mark(self, number: int, box: Box, comment: Comment, characters: int) -> None:
        room = -0.5 if comment.kind == "confirmed" else _PADDING  # A line must not strike the text below.
        left, top, right, bottom = box[0] - room, box[1] - room, box[2] + room, box[3] + room
        # In the order of the text: the start and the end of its top edge, then those of its foot.
        seen = [(left, top), (right, top), (left, bottom), (right, bottom)]
        if characters > 2 and bottom - top > 1.2 * (right - left):
            seen = [(right, top), (right, bottom), (left, top), (left, bottom)]
        a, b, c, d = corners = [_in_user_space(self._writer.pages[number - 1], point) for point in seen]
        colour, outline = _STYLES[comment.kind]
        paint = " ".join(map(str, colour))
        if comment.kind == "confirmed":
            subtype, drawing = "/Underline", f"{paint} RG 0.9 w {_path(c, d)} S"
        else:
            subtype, drawing = (
                "/Highlight",
                f"/Tint gs {paint} rg {outline} {_path(a, b, d, c)} h {'B' if outline else 'f'}",
            )
        fields = {"/Subtype": subtype, "/C": colour, "/QuadPoints": [x for point in corners for x in point]}
        self._add(number, corners, drawing, comment.subject, comment.lines, fields | {"/F": _PRINTED})

    def note(self, slot: int, subject: str, lines: Sequence[str]) -> None:
        """A sticky note in the top left corner of the first page."""
        left, top = 8 + slot * (_NOTE + 6), 8

        def path(*points: Point) -> str:
            return _path(*(_in_user_space(self._writer.pages[0], (left + x, top + y)) for x, y in points))

        bubble = path((0, 0), (_NOTE, 0), (_NOTE, 15), (9, 15), (4, _NOTE), (4, 15), (0, 15))
        drawing = f"1 0.87 0.3 rg 0.3 G 0.7 w {bubble} h B {path((4, 5), (16, 5))} {path((4, 10), (13, 10))} S"
        corners = [_in_user_space(self._writer.pages[0], (left + step, top + step)) for step in (0, _NOTE)]
        self._add(1, corners, drawing, subject, lines, {"/Subtype": "/Text", "/Name": "/Comment", "/C": (1, 0.87, 0.3)})

    def _add(
        self,
        number: int,
        corners: list[Point],
        drawing: str,
        subject: str,
        lines: Sequence[str],
        fields: dict[str, Any],
    ) -> None:
        xs, ys = zip(*corners, strict=True)
        rect = [min(xs) - 1, min(ys) - 1, max(xs) + 1, max(ys) + 1]
        appearance = DecodedStreamObject()
        appearance.set_data(drawing.encode())
        resources = {"/ExtGState": {"/Tint": {"/BM": "/Multiply"}}}
        appearance.update(
            _dictionary({"/Type": "/XObject", "/Subtype": "/Form", "/BBox": rect, "/Resources": resources})
        )
        shared = {
            "/Type": "/Annot",
            "/Rect": rect,
            "/T": _text(["rfcheck"]),
            "/Subj": _text([subject]),
            "/Contents": _text(lines),
            "/AP": {"/N": self._writer._add_object(appearance)},  # pypdf has no public way to add a stream.
        }
        self._writer.add_annotation(number - 1, _dictionary(shared | fields))


def _in_user_space(page: PageObject, point: Point) -> Point:
    """A point of the page as a viewer shows it, cropped and rotated, in the page's own coordinates."""
    media, crop = _upright(page.mediabox), _upright(page.cropbox)
    seen = max(media[0], crop[0]), max(media[1], crop[1]), min(media[2], crop[2]), min(media[3], crop[3])
    left, bottom, right, top = seen if seen[0] < seen[2] and seen[1] < seen[3] else media
    x, y = point
    turned = {90: (left + y, bottom + x), 180: (right - x, bottom + y), 270: (right - y, top - x)}
    return turned.get(int(page.rotation) % 360, (left + x, top - y))


def _upright(rectangle: Sequence[float]) -> Box:
    x0, y0, x1, y1 = map(float, rectangle)
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def _path(*points: Point) -> str:
    return " ".join(f"{x:.2f} {y:.2f} {'l' if index else 'm'}" for index, (x, y) in enumerate(points))


def _text(lines: Sequence[str]) -> ByteStringObject:
    """Written in hexadecimal, so no character of it means anything to a PDF parser."""
    return ByteStringObject(codecs.BOM_UTF16_BE + "\r".join(map(printable, lines)).encode("utf-16-be"))


def _dictionary(fields: dict[str, Any]) -> DictionaryObject:
    return DictionaryObject({NameObject(name): _object(value) for name, value in fields.items()})


def _object(value: Any) -> PdfObject:
    """A plain string stands for a name."""
    if isinstance(value, PdfObject):
        return value
    if isinstance(value, dict):
        return _dictionary(value)
    if isinstance(value, list | tuple):
        return ArrayObject(map(_object, value))
    if isinstance(value, str):
        return NameObject(value)
    return NumberObject(value) if isinstance(value, int) else FloatObject(round(value, 3))
