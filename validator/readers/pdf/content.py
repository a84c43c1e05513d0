"""One pdfplumber page to glyphs, rules and pictures, in the coordinates of the page as a viewer shows it."""

import math
import re
from collections import Counter
from typing import Any

from pdfplumber.page import Page

from validator.location import Box
from validator.readers.pdf.drawings import Drawings, lightness
from validator.readers.pdf.model import Content, Glyph, Rule, holds, turned_box
from validator.readers.pdf.symbols import decode, is_bold
from validator.readers.pdf.ticks import settle_ticks

Object = dict[str, Any]
"""A character, path or picture as pdfplumber describes it."""

_MAX_SLANT = math.radians(6)
"""Text further than this from level or plumb is a watermark or a stamp."""


def page_content(page: Page, annotated: Content) -> Content:
    """The marks on a page, with those of its annotations, turned so that most of its text is level."""
    frame = _Frame(page)
    content = Content(annotated.width, annotated.height)
    drawings = Drawings()
    for path in (*page.rects, *page.lines, *page.curves):
        drawings.add(path, frame.left, frame.top)
    content.pictures = [*map(frame.box, page.images), *annotated.pictures]
    content.glyphs = _glyphs(page.chars, frame, drawings) + annotated.glyphs
    settle_ticks(content, drawings)
    content.horizontals, content.verticals = drawings.rules()
    content.outlines, content.characters = drawings.outlines, len(page.chars)
    content.slants = [(min(ends), max(ends)) for ends in drawings.slants]
    turns = Counter(glyph.turn for glyph in content.glyphs)
    if turns and (turn := turns.most_common(1)[0][0]):
        _level(content, turn)
    return content


class _Frame:
    """The visible part of a page, in pdfplumber's coordinates."""

    def __init__(self, page: Page) -> None:
        media, crop = page.mediabox, page.cropbox
        # pdfplumber only swaps the axes of a rotated page's boxes, so the crop's margins are turned here.
        margins = [max(0, crop[0] - media[0]), max(0, crop[1] - media[1])]
        margins += [max(0, media[2] - crop[2]), max(0, media[3] - crop[3])]
        order = {90: (0, 3, 2, 1), 180: (2, 3, 0, 1), 270: (2, 1, 0, 3)}.get(page.rotation, (0, 1, 2, 3))
        left, top, right, bottom = (margins[side] for side in order)
        if left + right >= page.width or top + bottom >= page.height:
            left = top = right = bottom = 0
        self.left, self.top = media[0] + left, media[1] + top
        self.width, self.height = page.width - left - right, page.height - top - bottom
        self.ground = page.height - top
        """Where the y of a character's matrix, which grows upwards, is 0."""

    def box(self, item: Object) -> Box:
        return item["x0"] - self.left, item["top"] - self.top, item["x1"] - self.left, item["bottom"] - self.top


def _glyphs(characters: list[Object], frame: _Frame, drawings: Drawings) -> list[Glyph]:
    glyphs: list[Glyph] = []
    drawn: dict[tuple[str, int, int], Glyph] = {}
    spaced = False
    for character in characters:
        text = decode(character["text"], str(character["fontname"]))
        if not text.strip():
            spaced = spaced or bool(text)
            continue
        glyph = _glyph(character, text, frame)
        shade = lightness(character["non_stroking_color"], character.get("ncs"))
        if glyph is None or _is_backdrop(glyph, shade, drawings):
            continue
        if original := _overprinted(glyph, drawn):
            original.bold = True
        else:
            glyph.spaced, glyph.order = spaced, len(glyphs)
            glyphs.append(glyph)
        spaced = False
    return _without_leaders(glyphs)


def _without_leaders(glyphs: list[Glyph]) -> list[Glyph]:
    """Without the dots that lead from a label to its colon."""
    text = "".join(glyph.text[0] for glyph in glyphs)
    dots = {index for match in re.finditer(r"(?<![.…])[.…]{3,}+(?=[:：])", text) for index in range(*match.span())}
    return [glyph for index, glyph in enumerate(glyphs) if index not in dots] if dots else glyphs


def _glyph(character: Object, text: str, frame: _Frame) -> Glyph | None:
    a, b, _, _, _, origin = character["matrix"]
    turn = 0
    if b or a < 0:
        angle = math.atan2(b, a)
        quarters = round(angle / (math.pi / 2))
        if abs(angle - quarters * math.pi / 2) > _MAX_SLANT:
            return None
        turn = quarters % 4
    box = left, top, right, bottom = frame.box(character)
    if not (-1 <= (left + right) / 2 <= frame.width + 1 and -1 <= (top + bottom) / 2 <= frame.height + 1):
        return None
    bold = is_bold(str(character["fontname"]))
    if turn % 2:
        return Glyph(text, left, right, (top + bottom) / 2, right - left, box, bold, turn=turn)
    size = bottom - top
    if size < 0.5:
        # A Type 3 font states no height.
        size = 1.8 * (right - left)
        top, bottom = frame.ground - origin - 0.8 * size, frame.ground - origin + 0.2 * size
        box = left, top, right, bottom
    elif left == right and character["fontname"] == "Symbol":
        # pdfminer has no widths for the standard Symbol font. Nearly all its signs have this one.
        right += 0.55 * size
        box = left, top, right, bottom
    base = frame.ground - origin
    descent = _descent(character, bottom - base, size)
    if descent > 0.4 * size:
        # Mathematical fonts state a descent of several lines, which puts the box far below the ink.
        box = left, base - 0.8 * size, right, base + 0.2 * size
    else:
        base = bottom - descent
    return Glyph(text, left, right, base, size, box, bold, turn=turn) if size >= 1 else None


def _descent(character: Object, below_origin: float, size: float) -> float:
    """How far the box reaches below the baseline. A text rise moves the box and leaves the origin where it was."""
    lowered = 0.4 * size < below_origin < 0.9 * size and "math" not in str(character["fontname"]).lower()
    return 0.21 * size if below_origin < -0.01 * size or lowered else below_origin


def _is_backdrop(glyph: Glyph, shade: float, drawings: Drawings) -> bool:
    """Whether a level glyph is a watermark or hidden: huge, or pale on a pale ground."""
    if glyph.size > 60 and glyph.text.isalnum():
        return True
    if shade < (0.55 if glyph.size > 24 else 0.78):
        return False
    return not any(holds(box, glyph.x, glyph.y) and shade - ground > 0.15 for box, ground in drawings.shading)


def _overprinted(glyph: Glyph, drawn: dict[tuple[str, int, int], Glyph]) -> Glyph | None:
    """The glyph that this one repeats a hair to the side, which is how bold is faked. Otherwise it is recorded."""
    x, y = glyph.x0 / 2, glyph.base / 2
    reach = min(1.0, 0.4 * (glyph.x1 - glyph.x0))
    for column in (int(x - 0.5), int(x + 0.5)):
        for row in (int(y - 0.5), int(y + 0.5)):
            other = drawn.get((glyph.text, column, row))
            if other and abs(other.x0 - glyph.x0) <= reach and abs(other.base - glyph.base) <= 1:
                return other
    drawn[glyph.text, int(x), int(y)] = glyph
    return None


def _level(content: Content, turn: int) -> None:
    def turned(box: Box) -> Box:
        return turned_box(box, turn, content.width, content.height)

    for glyph in content.glyphs:
        if glyph.box:
            glyph.x0, top, glyph.x1, bottom = turned(glyph.box)
            glyph.turn = (glyph.turn - turn) % 4
            glyph.base = (top + bottom) / 2 if glyph.turn % 2 else bottom - 0.21 * glyph.size
    boxes = [turned((start, at, end, at)) for at, start, end in content.horizontals]
    boxes += [turned((at, start, at, end)) for at, start, end in content.verticals]
    content.horizontals = [Rule(top, left, right) for left, top, right, bottom in boxes if top == bottom]
    content.verticals = [Rule(left, top, bottom) for left, top, right, bottom in boxes if top != bottom]
    content.turn, content.slants = turn, []
    if turn % 2:
        content.width, content.height = content.height, content.width
