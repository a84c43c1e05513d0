"""A page's characters, paths and pictures from PDFium, described as pdfplumber describes them.

pdfplumber's own parser is written in Python and takes several times as long. It finds words and tables in these.
Coordinates are those of the page as a viewer shows it. The caller holds the lock on PDFium.
"""

import ctypes
import math
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pypdfium2
from pypdfium2 import raw

from validator import limits
from validator.errors import UnreadableError
from validator.location import Box
from validator.readers.pdf.model import Point

Object = dict[str, Any]
Matrix = tuple[float, float, float, float, float, float]

_MAX_NESTING = 15
_DOT = 2.0
"""Word puts a dot smaller than this on every corner of a cell."""
_STEPS = {raw.FPDF_SEGMENT_MOVETO: "m", raw.FPDF_SEGMENT_LINETO: "l", raw.FPDF_SEGMENT_BEZIERTO: "c"}
_LINE_END_HYPHEN = "\x02"
_OVERPRINT_REACH = 5


@dataclass(slots=True)
class Objects:
    chars: list[Object] = field(default_factory=list)
    """In the order of drawing. `angle` is that of the baseline, anticlockwise, and `base` the y of its origin."""
    paths: list[Object] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)


def objects_of(page: pypdfium2.PdfPage) -> Objects:
    found = Objects()
    shown = _as_shown(page)
    texts = []
    drawn = _drawn(page, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject, shown, 0)
    for count, (kind, item, matrix) in enumerate(drawn, 1):
        if count > limits.MAX_PAGE_OBJECTS:
            raise UnreadableError(f"a page draws more than the limit of {limits.MAX_PAGE_OBJECTS:,} objects")
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            texts.append(item)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            found.paths += _paths(item, matrix)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            left, bottom, right, top = _bounds(item)
            found.pictures.append(_around([_moved(x, y, matrix) for x in (left, right) for y in (bottom, top)]))
    with closing(page.get_textpage()) as textpage:
        found.chars = _Characters(textpage.raw, shown).in_order_of(texts)
    return found


def _as_shown(page: pypdfium2.PdfPage) -> Matrix:
    left, bottom, right, top = page.get_bbox()
    by_rotation: dict[int, Matrix] = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return by_rotation[page.get_rotation()]


def _drawn(parent: Any, count: Any, get: Any, matrix: Matrix, depth: int) -> Iterator[tuple[int, Any, Matrix]]:
    """Every object with its kind and the matrix of the forms around it."""
    for index in range(count(parent)):
        item = get(parent, index)
        kind = raw.FPDFPageObj_GetType(item)
        if kind != raw.FPDF_PAGEOBJ_FORM:
            yield kind, item, matrix
        elif depth < _MAX_NESTING:
            inner = _product(_matrix(item), matrix)
            yield from _drawn(item, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject, inner, depth + 1)


def _matrix(item: Any) -> Matrix:
    m = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, m)
    return m.a, m.b, m.c, m.d, m.e, m.f


def _product(first: Matrix, then: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    p, q, r, s, _, _ = then
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, *_moved(e, f, then)


def _moved(x: float, y: float, m: Matrix) -> Point:
    return m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]


def _around(points: list[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _bounds(item: Any) -> Box:
    left, bottom, right, top = ctypes.c_float(), ctypes.c_float(), ctypes.c_float(), ctypes.c_float()
    raw.FPDFPageObj_GetBounds(item, left, bottom, right, top)
    return left.value, bottom.value, right.value, top.value


def _lightness(getter: Any, item: Any) -> float:
    """From 0 for black to 1 for white. A colour that PDFium cannot give counts as black."""
    red, green, blue, alpha = ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint()
    getter(item, red, green, blue, alpha)
    return (0.3 * red.value + 0.59 * green.value + 0.11 * blue.value) / 255


def _paths(item: Any, outer: Matrix) -> Iterator[Object]:
    """One for each stretch that the pen draws without lifting. `fill` and `stroke` are lightnesses, or None."""
    left, bottom, right, top = _bounds(item)
    if max(right - left, top - bottom) * math.hypot(outer[0], outer[1]) < _DOT:
        return
    filled, stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(item, filled, stroked)
    fill = _lightness(raw.FPDFPageObj_GetFillColor, item) if filled.value else None
    stroke = _lightness(raw.FPDFPageObj_GetStrokeColor, item) if stroked.value else None
    for steps, points in _stretches(item, _product(_matrix(item), outer)):
        if len(points) > 1:
            yield {"box": _around(points), "pts": points, "steps": steps, "fill": fill, "stroke": stroke}


def _stretches(item: Any, matrix: Matrix) -> Iterator[tuple[str, list[Point]]]:
    steps = ""
    points: list[Point] = []
    x, y = ctypes.c_float(), ctypes.c_float()
    controls = 0
    for index in range(raw.FPDFPath_CountSegments(item)):
        segment = raw.FPDFPath_GetPathSegment(item, index)
        step = _STEPS.get(raw.FPDFPathSegment_GetType(segment), "l")
        # A curve comes as two control points and its end.
        controls = (controls + 1) % 3 if step == "c" else 0
        if controls:
            continue
        if step == "m":
            yield steps, points
            steps, points = "", []
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        steps += step
        points.append(_moved(x.value, y.value, matrix))
    yield steps, points


class _Style(NamedTuple):
    """What the characters of one text object share. `along` and `up` are the sides of its em square on the page."""

    font: Any
    key: int
    name: str
    descent: float
    along: Point
    up: Point
    lightness: float


class _Characters:
    def __init__(self, textpage: Any, shown: Matrix) -> None:
        self._page, self._shown = textpage, shown
        self._fonts: dict[int, tuple[str, float]] = {}
        self._letters: dict[tuple[int, str], tuple[str, float]] = {}

    def in_order_of(self, items: list[Any]) -> list[Object]:
        """PDFium sorts text for reading, and leaves out an object that is only a space or overprints another."""
        indices: dict[int, list[int]] = {}
        for index in range(raw.FPDFText_CountChars(self._page)):
            if not raw.FPDFText_IsGenerated(self._page, index):
                indices.setdefault(_address(raw.FPDFText_GetTextObject(self._page, index)), []).append(index)
        chars: list[Object] = []
        recent: deque[tuple[Any, list[Object]]] = deque(maxlen=_OVERPRINT_REACH)
        for item in items:
            if own := indices.get(_address(item)):
                recent.append((item, self._of_object(item, own)))
                chars += recent[-1][1]
                continue
            box = _bounds(item)
            if chars and box[2] - box[0] < 0.01:
                chars.append({**chars[-1], "text": " ", "x0": chars[-1]["x1"]})
                continue
            for other, originals in recent:
                if all(abs(a - b) < 1 for a, b in zip(box, _bounds(other), strict=True)):
                    for char in originals:
                        char["overprinted"] = True
        return chars

    def _of_object(self, item: Any, indices: list[int]) -> list[Object]:
        style = self._style(item, indices[0])
        (ax, ay), (ux, uy) = style.along, style.up
        low, high = style.descent, style.descent + 1
        shared = {
            "fontname": style.name,
            "size": math.hypot(ux, uy),
            "angle": math.atan2(-ay, ax),
            "upright": abs(ay) < abs(ax),
            "lightness": style.lightness,
            "overprinted": False,
        }
        left, right = sorted((low * ux, high * ux))
        top, bottom = sorted((low * uy, high * uy))
        chars: list[Object] = []
        for (x, y), index, codes in self._glyphs(indices):
            text, width = self._letters.get((style.key, codes)) or self._letter(style, codes, index)
            x0, x1 = (x, x + width * ax) if ax > 0 else (x + width * ax, x)
            y0, y1 = (y, y + width * ay) if ay > 0 else (y + width * ay, y)
            place = {"x0": x0 + left, "x1": x1 + right, "top": y0 + top, "doctop": y0 + top, "bottom": y1 + bottom}
            chars.append({"text": text, "base": y, **place, **shared})
        return chars

    def _glyphs(self, indices: list[int]) -> list[tuple[Point, int, str]]:
        """Each glyph's origin, index and letters. A ligature comes as several characters in one place."""
        glyphs: list[tuple[Point, int, str]] = []
        x, y = ctypes.c_double(), ctypes.c_double()
        for index in indices:
            letters = chr(min(raw.FPDFText_GetUnicode(self._page, index), sys.maxunicode))
            raw.FPDFText_GetCharOrigin(self._page, index, x, y)
            origin = _moved(x.value, y.value, self._shown)
            if glyphs and glyphs[-1][0] == origin:
                letters = glyphs.pop()[2] + letters
            glyphs.append((origin, index, letters))
        return glyphs

    def _style(self, item: Any, index: int) -> _Style:
        font = raw.FPDFTextObj_GetFont(item)
        key = _address(font)
        if key not in self._fonts:
            name = ctypes.create_string_buffer(256)
            raw.FPDFFont_GetBaseFontName(font, name, len(name))
            descent = ctypes.c_float()
            raw.FPDFFont_GetDescent(font, 1, descent)
            # Mathematical fonts state a descent of several lines.
            self._fonts[key] = name.value.decode("latin-1"), descent.value if -0.4 <= descent.value <= 0 else -0.2
        m = raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self._page, index, m)
        size = raw.FPDFText_GetFontSize(self._page, index)
        a, b, c, d, _, _ = _product((m.a * size, m.b * size, m.c * size, m.d * size, 0, 0), self._shown)
        # A slant that fakes italics is no part of a character's place.
        height = (b * c - a * d) / (a * a + b * b or 1)
        lightness = _lightness(raw.FPDFPageObj_GetFillColor, item)
        return _Style(font, key, *self._fonts[key], (a, b), (b * height, -a * height), lightness)

    def _letter(self, style: _Style, codes: str, index: int) -> tuple[str, float]:
        """A glyph's text and its width in ems, which are looked up once for each font."""
        # A rare character may come as two halves.
        text = codes.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        width = self._loose_width(style, index)
        if text == _LINE_END_HYPHEN and raw.FPDFText_IsHyphen(self._page, index):
            text = "-"
        elif raw.FPDFText_HasUnicodeMapError(self._page, index) == 1:
            text = f"(cid:{ord(codes[0])})"
        if len(text) == 1:
            # The loose box takes in ink that overhangs, but a letter does not always lead back to its glyph.
            stated = ctypes.c_float()
            raw.FPDFFont_GetGlyphWidth(style.font, ord(text), 1, stated)
            width = stated.value if 0.4 * width < stated.value < width else width
        self._letters[style.key, codes] = text, width
        return text, width

    def _loose_width(self, style: _Style, index: int) -> float:
        box = raw.FS_RECTF()
        raw.FPDFText_GetLooseCharBox(self._page, index, box)
        (x0, y0), (x1, y1) = _moved(box.left, box.top, self._shown), _moved(box.right, box.bottom, self._shown)
        ax, ay = map(abs, style.along)
        return abs(x1 - x0 if ax > ay else y1 - y0) / (max(ax, ay) or 1)


def _address(handle: Any) -> int:
    return ctypes.addressof(handle.contents) if handle else 0
