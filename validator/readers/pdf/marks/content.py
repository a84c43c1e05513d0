"""A page's objects to glyphs, rules and pictures, without watermarks or doubled bold."""

import math
import re
from collections import Counter

from pdfplumber.utils.text import extract_words

from validator.location import Box
from validator.readers.pdf.loading.objects import Object, Objects
from validator.readers.pdf.marks.drawings import Drawings
from validator.readers.pdf.marks.symbols import decode, is_bold
from validator.readers.pdf.marks.ticks import settle_ticks
from validator.readers.pdf.model import Content, Glyph, Rule, holds, turned_box

_WORD_GAP = 0.16
"""In ems: less than any space, and more than kerning."""
_MAX_SLANT = math.radians(6)
"""Text further than this from level or plumb is a watermark or a stamp."""


def page_content(objects: Objects, annotated: Content) -> Content:
    """The marks on a page, with those of its annotations, turned so that most of its text is level."""
    content = Content(annotated.width, annotated.height)
    drawings = Drawings()
    for path in objects.paths:
        drawings.add(path)
    content.pictures = objects.pictures + annotated.pictures
    content.glyphs = _glyphs(objects.chars, content, drawings) + annotated.glyphs
    settle_ticks(content, drawings)
    content.horizontals, content.verticals = drawings.rules()
    content.outlines = drawings.outlines
    content.slants = [(min(ends), max(ends)) for ends in drawings.slants]
    turns = Counter(glyph.turn for glyph in content.glyphs)
    if turns and (turn := turns.most_common(1)[0][0]):
        _level(content, turn)
    return content


def _glyphs(characters: list[Object], page: Content, drawings: Drawings) -> list[Glyph]:
    spaced = False
    for character in characters:
        text = character["text"] = decode(character["text"], character["fontname"])
        character["spaced"] = spaced
        spaced = text.isspace() if text else spaced
    words = extract_words(
        [character for character in characters if character["text"]],
        return_chars=True,
        use_text_flow=True,
        x_tolerance_ratio=_WORD_GAP,
        y_tolerance=0.3,
    )
    glyphs: list[Glyph] = []
    drawn: dict[tuple[str, int, int], Glyph] = {}
    for number, word in enumerate(words, 1):
        for character in word["chars"]:
            glyph = _glyph(character, page)
            if glyph is None or _is_backdrop(glyph, character["lightness"], drawings):
                continue
            if original := _overprinted(glyph, drawn):
                original.bold = True
            else:
                glyph.spaced, glyph.order, glyph.word = character["spaced"], len(glyphs), number
                glyphs.append(glyph)
    return _without_leaders(glyphs)


def _without_leaders(glyphs: list[Glyph]) -> list[Glyph]:
    """Without the dots that lead from a label to its colon."""
    text = "".join(glyph.text[0] for glyph in glyphs)
    dots = {index for match in re.finditer(r"(?<![.…])[.…]{3,}+(?=[:：])", text) for index in range(*match.span())}
    return [glyph for index, glyph in enumerate(glyphs) if index not in dots] if dots else glyphs


def _glyph(character: Object, page: Content) -> Glyph | None:
    text = character["text"]
    quarters = round(character["angle"] / (math.pi / 2))
    if abs(character["angle"] - quarters * math.pi / 2) > _MAX_SLANT:
        return None
    box = left, top, right, bottom = character["x0"], character["top"], character["x1"], character["bottom"]
    if not (-1 <= (left + right) / 2 <= page.width + 1 and -1 <= (top + bottom) / 2 <= page.height + 1):
        return None
    bold = character["overprinted"] or is_bold(character["fontname"])
    turn = quarters % 4
    if turn % 2:
        return Glyph(text, left, right, (top + bottom) / 2, right - left, box, bold, turn=turn)
    size, base = character["size"], character["base"]
    if size < 0.5 or right - left > 3 * size * len(text):
        # A Type 3 font has a scale of its own.
        size = 1.8 * (right - left)
        box = left, base - 0.8 * size, right, base + 0.2 * size
    return Glyph(text, left, right, base, size, box, bold, turn=turn) if size >= 1 else None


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
