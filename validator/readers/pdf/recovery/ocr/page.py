"""A region of a page to glyphs and rules, like those that parsing gives."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from statistics import fmean, median

import cv2
import numpy as np

from validator.document import TICKED, UNTICKED
from validator.location import Box
from validator.readers.pdf.model import Content, Glyph, Rule, turned_box
from validator.readers.pdf.recovery.ocr.letters import glyphs_of
from validator.readers.pdf.recovery.ocr.network import Letter, read_line
from validator.readers.pdf.recovery.ocr.phrases import Phrase, cut_out, find_phrases
from validator.readers.pdf.recovery.ocr.raster import INK, Pixels, even_ground, lift_rules, lift_squares, skew
from validator.readers.pdf.recovery.pictures import Surface, render

_OPENING = 16
"""Phrases enough to hold the header of a table."""
_SCALE = 3.0
"""Pixels per point, about 220 dpi."""
_LOOK_SCALE = 1.7
_HEADING_LETTERS = range(3, 56)
_FIRST_LINES, _PROMINENT_LINES = 3, 4
_LEGIBLE = 0.85
_NOISE = 0.6
"""A phrase that is read with less confidence than this, and has no digit, is a logo or a signature."""


@dataclass(slots=True)
class _View:
    """The picture turned by some quarters and deskewed, with what is on it."""

    turn: int
    grey: Pixels
    back: Pixels
    """The matrix that undoes the deskewing."""
    horizontals: list[Rule]
    verticals: list[Rule]
    phrases: list[Phrase]
    labels: Pixels
    capital: float
    squares: list[tuple[Box, bool]]

    def read(self, phrase: Phrase) -> list[Letter]:
        if all(
            blot.bottom - blot.top < min(0.25 * self.capital, 0.6 * (blot.right - blot.left)) for blot in phrase.blots
        ):
            # Bars alone give the model no sense of scale.
            middles = sorted((blot.left + blot.right) / 2 for blot in phrase.blots)
            stacked = len(middles) == 2 and middles[1] - middles[0] < 0.2 * self.capital
            return [Letter("=", middles[0], 1)] if stacked else [Letter("-", x, 1) for x in middles]
        height = max(phrase.metrics()[1], 0.8 * self.capital)
        picture, left = cut_out(phrase, self.grey, self.labels, height)
        letters = [letter._replace(x=letter.x + left) for letter in read_line(picture)]
        if len(phrase.blots) == len(letters) == 1 and letters[0].text in "1Il|" and letters[0].confidence < 0.97:
            # With nothing beside it, the model takes a slash for a one.
            moments = cv2.moments(255 - picture)
            if moments["mu11"] < -0.24 * moments["mu02"]:
                return [letters[0]._replace(text="/")]
        return letters

    def legibility(self) -> float:
        """The confidence in a few phrases that are long enough to be words."""
        wide = [p for p in self.phrases if (p.right - p.left) / (p.bottom - p.top) > 3 and len(p.blots) > 3]
        wide.sort(key=lambda phrase: abs(len(phrase.blots) - 14))
        letters = [self.read(phrase) for phrase in wide[:5]]
        return median(fmean(letter.confidence for letter in line) if line else 0 for line in letters) if wide else 0


def recognise(
    page: Surface, region: Box, turn: int | None, skip: Callable[[str], bool] | None = None
) -> Content | None:
    """Read a region that needs `turn` clockwise quarter turns to be upright. With None, they are found by trying.

    Gives None if `skip` says so of the region's first words.
    """
    grey, scale = _cleaned(page, region, _SCALE)
    view = _upright(grey, scale) if turn is None else _view(grey, turn, scale)
    width, height = page.size
    left, top, _, _ = turned_box(region, view.turn, width, height)
    content = Content(*((height, width) if view.turn % 2 else (width, height)), turn=view.turn)
    phrases = sorted(view.phrases, key=lambda phrase: (phrase.bottom, phrase.left))
    opening = [view.read(phrase) for phrase in phrases[:_OPENING]]
    if skip and skip(" ".join("".join(letter.text for letter in letters) for letters in opening)):
        return None
    for glyph in _glyphs(view, zip(phrases, chain(opening, map(view.read, phrases[_OPENING:])), strict=True)):
        if glyph.box:
            box = turned_box(_skewed(glyph.box, view.back), -view.turn % 4, view.grey.shape[1], view.grey.shape[0])
            x0, y0, x1, y1 = (value / scale for value in box)
            glyph.box = region[0] + x0, region[1] + y0, region[0] + x1, region[1] + y1
        glyph.x0, glyph.x1 = left + glyph.x0 / scale, left + glyph.x1 / scale
        glyph.base, glyph.size = top + glyph.base / scale, glyph.size / scale
        content.glyphs.append(glyph)
    content.horizontals = [Rule(top + y / scale, left + a / scale, left + b / scale) for y, a, b in view.horizontals]
    content.verticals = [Rule(left + x / scale, top + a / scale, top + b / scale) for x, a, b in view.verticals]
    return content


def headings(page: Surface) -> str:
    """The first and the most prominent short lines of a page, at a fraction of the time that reading it takes."""
    grey, scale = _cleaned(page, (0, 0, *page.size), _LOOK_SCALE)
    lines = _headings(_view(grey, 0, scale))
    confidences = [letter.confidence for line in lines for letter in line]
    if not confidences or fmean(confidences) < _LEGIBLE:
        lines = _headings(_upright(grey, scale))
    return "\n".join("".join(letter.text for letter in line) for line in lines)


def _headings(view: _View) -> list[list[Letter]]:
    def prominence(phrase: Phrase) -> float:
        """The ink in a column of pixels, which both size and weight add to."""
        ink = view.grey[phrase.top : phrase.bottom, phrase.left : phrase.right] < INK
        return float(ink.sum()) / (phrase.right - phrase.left)

    short = sorted((p for p in view.phrases if len(p.blots) in _HEADING_LETTERS), key=lambda phrase: phrase.top)
    chosen = short[:_FIRST_LINES] + sorted(short[_FIRST_LINES:], key=prominence)[-_PROMINENT_LINES:]
    return [view.read(phrase) for phrase in chosen]


def _cleaned(page: Surface, region: Box, scale: float) -> tuple[Pixels, float]:
    cv2.setNumThreads(1)
    image, scale = render(page, region, scale)
    return even_ground(np.asarray(image), scale), scale


def _upright(grey: Pixels, scale: float) -> _View:
    view = _view(grey, 0, scale)
    best = view.legibility()
    for other in (1, 3, 2):
        if best >= _LEGIBLE:
            break
        trial = _view(grey, other, scale)
        if (legibility := trial.legibility()) > best:
            view, best = trial, legibility
    return view


def _view(grey: Pixels, turn: int, scale: float) -> _View:
    grey = np.ascontiguousarray(np.rot90(grey, -turn))
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), skew(grey), 1)
    grey = cv2.warpAffine(grey, matrix, (width, height), flags=cv2.INTER_CUBIC, borderValue=(255,))
    squares = lift_squares(grey, scale)
    horizontals, verticals = lift_rules(grey, scale)
    phrases, labels = find_phrases(grey, verticals, scale)
    heights = [height for phrase in phrases for height in [phrase.metrics()[1]] * min(len(phrase.blots), 30)]
    capital = median(heights) if heights else 1.0
    return _View(
        turn, grey, cv2.invertAffineTransform(matrix), horizontals, verticals, phrases, labels, capital, squares
    )


def _glyphs(view: _View, read: Iterable[tuple[Phrase, list[Letter]]]) -> list[Glyph]:
    glyphs: list[Glyph] = []
    for phrase, letters in read:
        if any(letter.text.isdigit() for letter in letters) or (
            letters and fmean(letter.confidence for letter in letters) >= _NOISE
        ):
            found = glyphs_of(letters, phrase, view.capital)
            logo = phrase.bottom - phrase.top > 2.2 * view.capital and len(found) < 3
            glyphs += [] if logo and any(glyph.doubtful for glyph in found) else found
    for box, ticked in view.squares:
        left, top, right, bottom = box
        level = [glyph for glyph in glyphs if top < glyph.y < bottom]
        if label := min(level, key=lambda glyph: abs(glyph.x0 - right), default=None):
            glyphs.append(Glyph(TICKED if ticked else UNTICKED, left, right, label.base, label.size, box))
    return glyphs


def _skewed(box: Box, matrix: Pixels) -> Box:
    """The box moved to where its middle was before deskewing."""
    x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    dx, dy = (matrix @ (x, y, 1) - (x, y)).tolist()
    return box[0] + dx, box[1] + dy, box[2] + dx, box[3] + dy
