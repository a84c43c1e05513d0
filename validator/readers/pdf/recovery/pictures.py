"""Decides cheaply, and without the OCR extra, which pictures hold a table or a page of text."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import Protocol

from PIL import Image, ImageChops, ImageFilter

from validator.location import Box
from validator.readers.pdf.model import holds

_MAX_PIXELS = 12_000_000
_MAX_SIDE = 8_000
_GLANCE = 1.3
"""Pixels per point: enough to see lines of text, though not to read them."""


class Surface(Protocol):
    """A page of a PDF, or a picture that stands for one."""

    size: tuple[float, float]

    def draw(self, region: Box, scale: float) -> Image.Image:
        """A region in grey, at `scale` pixels per point."""


def render(page: Surface, region: Box, scale: float) -> tuple[Image.Image, float]:
    """A region of the page in grey, and the pixels per point that the bound on its size allowed."""
    width, height = region[2] - region[0], region[3] - region[1]
    scale = min(scale, math.sqrt(_MAX_PIXELS / (width * height)), _MAX_SIDE / max(width, height))
    return page.draw(region, scale), scale


def line_height(grey: Image.Image) -> float | None:
    """The usual height in pixels of the lines of writing in a picture, if it has any."""
    ink = grey.point([255] * 150 + [0] * 106)
    step = max(1, ink.width // 8)
    heights = []
    for x in range(0, ink.width, step):
        profile = _profile(ink.crop((x, 0, min(x + step, ink.width), ink.height)), rows=True)
        # Vertical rules lie under nearly every row, and horizontal ones are dark from side to side.
        floor = sorted(profile)[len(profile) // 4] + 6
        heights += [b - a for a, b in _runs(profile, floor) if b - a >= 5 and max(profile[a:b]) < 230]
    return median(heights) if len(heights) >= 4 else None


def whole_pictures(boxes: Iterable[Box], width: float, height: float) -> list[Box]:
    """The visible part of each picture, with the strips that some printers cut one into put together again."""
    whole: list[Box] = []
    for left, top, right, bottom in sorted(boxes, key=lambda box: (round(box[0]), box[1])):
        box = max(left, 0), max(top, 0), min(right, width), min(bottom, height)
        if box[0] >= box[2] or box[1] >= box[3]:
            continue
        last = whole[-1] if whole else None
        if (
            last
            and abs(last[0] - box[0]) + abs(last[2] - box[2]) < 2
            and min(abs(box[1] - last[n]) for n in (1, 3)) < 1.5
        ):
            whole[-1] = last[0], last[1], last[2], max(last[3], box[3])
        else:
            whole.append(box)
    return whole


def covered(box: Box, boxes: Iterable[Box | None]) -> int:
    """How many of the boxes have their middle in `box`."""
    return sum(holds(box, (b[0] + b[2]) / 2, (b[1] + b[3]) / 2) for b in boxes if b)


class Glance:
    """The ink of a region, seen as rules and lines of text."""

    def __init__(self, page: Surface, region: Box, turn: int = 0) -> None:
        grey, self._scale = render(page, region, _GLANCE)
        grey = grey.rotate(-90 * turn, expand=True)
        counts = grey.histogram()
        # Paper and shading are a few even tones, where a photograph has them all.
        tones = sorted((sum(counts[n : n + 8]) for n in range(96, 256, 8)), reverse=True)
        self.is_paper = sum(tones[:3]) > 0.62 * sum(counts) and sum(counts[160:]) > 0.5 * sum(counts)
        if self.is_paper:
            ground = grey.filter(ImageFilter.BoxBlur(4))
            self._ink = ImageChops.subtract(ground, grey).point([0] * 22 + [255] * 234)

    def has_ink(self) -> bool:
        """Whether a sheet of paper has more than specks on it."""
        return self.is_paper and self._ink.histogram()[255] > 200

    def is_text(self, beyond: int = 0) -> bool:
        """Whether there are several lines of writing, either way up, `beyond` those that are known.

        They are counted in narrow strips, in which skewed lines stay apart.
        """
        if not self.is_paper:
            return False
        for ink in (self._ink, self._ink.transpose(Image.Transpose.ROTATE_90)):
            step = max(1, ink.width // 8)
            strips = [ink.crop((x, 0, x + step, ink.height)) for x in range(0, ink.width, step)]
            if sum(len(self._text_lines(strip)) for strip in strips) >= 6 + 6 * beyond:
                return True
        return False

    def is_table(self) -> bool:
        """Whether several lines of writing have the same three or more columns, or two within rules."""
        if not self.is_paper:
            return False
        ink = self._ink.copy()
        across = _runs(_profile(ink, rows=True), 150)
        down = _runs(_profile(ink, rows=False), 130)
        for top, bottom in across:
            ink.paste(0, (0, top - 1, ink.width, bottom + 1))
        for left, right in down:
            ink.paste(0, (left - 1, 0, right + 1, ink.height))
        lines = self._text_lines(ink)
        # The trace of a plot is ink that belongs to no line of text, or that runs evenly from one rule to the next.
        profile = _profile(ink, rows=True)
        cuts = {edge for top, bottom in across for edge in (top - 1, bottom + 1)}
        lines = [(a, b) for a, b in lines if not {a, b} <= cuts or max(profile[a:b]) > 3 * min(profile[a:b])]
        if len(lines) < 2 or sum(sum(profile[top:bottom]) for top, bottom in lines) < 0.6 * sum(profile):
            return False
        rows = [self._phrases(ink.crop((0, top, ink.width, bottom))) for top, bottom in lines]
        parted = any(lines[0][1] <= top <= lines[-1][0] for top, _ in across)
        if parted and len(across) >= 2 and len(down) >= 2:
            return sum(len(row) >= 2 for row in rows) >= max(2, 0.4 * len(rows)) and self._is_rectangular(across, down)
        aligned = sum(
            len(a) >= 3 and len(b) >= 3 and sum(any(p < t and s < q for s, t in b) for p, q in a) >= 3
            for a, b in pairwise(rows)
        )
        return aligned >= max(1 if len(across) >= 2 else 2, 0.3 * len(rows))

    def _is_rectangular(self, across: list[tuple[int, int]], down: list[tuple[int, int]]) -> bool:
        """Whether the outermost rules meet in corners, which the straight sides of a drawn product do not."""
        corners = [(x, y) for x in (down[0][0], down[-1][1]) for y in (across[0][0], across[-1][1])]
        return sum(self._ink.crop((x - 3, y - 3, x + 3, y + 3)).getbbox() is not None for x, y in corners) >= 2

    def _text_lines(self, ink: Image.Image) -> list[tuple[int, int]]:
        profile = _profile(ink, rows=True)
        # What is left of vertical rules lies under every row.
        floor = sorted(profile)[len(profile) // 10] + 3
        return [(a, b) for a, b in _runs(profile, floor) if 3 <= (b - a) / self._scale <= 26]

    def _phrases(self, line: Image.Image) -> list[tuple[int, int]]:
        marks = bytes(value > 0 for value in _profile(line, rows=False))
        reach = max(4, round(0.9 * min(line.height, 9 * self._scale)))
        found = re.finditer(rb"\x01(?:\x00{0,%d}\x01)*" % reach, marks)
        return [match.span() for match in found if match.end() - match.start() > 2]


def _profile(ink: Image.Image, *, rows: bool) -> bytes:
    """The share of ink in each row or column of pixels, out of 255."""
    return ink.resize((1, ink.height) if rows else (ink.width, 1), Image.Resampling.BOX).tobytes()


def _runs(profile: bytes, least: int) -> list[tuple[int, int]]:
    return [match.span() for match in re.finditer(rb"\x01+", bytes(value >= least for value in profile))]
