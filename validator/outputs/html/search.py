"""Finds a quotation on a page, for places in other exhibits, which come with a page and no box."""

import ctypes
import re
from itertools import islice

import pypdfium2
import pypdfium2.raw

from validator.location import Box

_MOST_HITS = 4
_STEPS = 100
"""PDFium turns points into whole pixels, so the page is taken to have this many to a point."""


def find(page: pypdfium2.PdfPage, quotation: str) -> list[Box]:
    """Where the words stand or, failing that, the number that they start with. Nothing if it is all over the page."""
    text = page.get_textpage()
    content = text.get_text_range()
    words = quotation.strip("… ").split()
    number = words[:1] if words and re.fullmatch(r"[-+]?[\d.]{3,}", words[0]) else []
    for sought in filter(None, (words, number)):
        pattern = r"(?<![\d.])" + r"\s*".join(map(re.escape, sought)) + r"(?!\.?\d)"
        hits = list(islice(re.finditer(pattern, content), _MOST_HITS + 1))
        if 0 < len(hits) <= _MOST_HITS:
            return [box for hit in hits for box in _boxes(page, text, *hit.span())]
    return []


def _boxes(page: pypdfium2.PdfPage, text: pypdfium2.PdfTextPage, start: int, end: int) -> list[Box]:
    first, last = (pypdfium2.raw.FPDFText_GetCharIndexFromTextIndex(text, index) for index in (start, end - 1))
    boxes: list[Box] = []
    for index in range(text.count_rects(first, last - first + 1) if 0 <= first <= last else 0):
        left, bottom, right, top = text.get_rect(index)
        (x0, y0), (x1, y1) = _as_seen(page, left, top), _as_seen(page, right, bottom)
        box = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1) + 1
        if boxes and box[1] < boxes[-1][3] and boxes[-1][1] < box[3]:  # The same line, in another font or run.
            before = boxes.pop()
            box = min(box[0], before[0]), min(box[1], before[1]), max(box[2], before[2]), max(box[3], before[3])
        boxes.append(box)
    return boxes


def _as_seen(page: pypdfium2.PdfPage, x: float, y: float) -> tuple[float, float]:
    width, height = (round(side * _STEPS) for side in page.get_size())
    across, down = ctypes.c_int(), ctypes.c_int()
    pypdfium2.raw.FPDF_PageToDevice(page, 0, 0, width, height, 0, x, y, across, down)
    return across.value / _STEPS, down.value / _STEPS
