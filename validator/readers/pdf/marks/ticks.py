"""Tick boxes, however they are drawn, as TICKED and UNTICKED glyphs on the line of their label."""

from validator.document import TICKED, UNTICKED
from validator.location import Box
from validator.readers.pdf.marks.drawings import SQUARE_SIDES, Drawings
from validator.readers.pdf.marks.symbols import CHECK_MARK
from validator.readers.pdf.model import Content, Glyph, Rule, holds

_MARKS = frozenset("xX×✗✘√■●•v" + CHECK_MARK)
_MAX_SQUARES = 400
"""More squares than this are the markers of a plot."""


def settle_ticks(content: Content, drawings: Drawings) -> None:
    squares = drawings.squares + _squares_of_four_lines(drawings)
    placed: list[Box] = []
    for square in squares if len(squares) <= _MAX_SQUARES else []:
        left, top, right, bottom = square
        x, y = (left + right) / 2, (top + bottom) / 2
        if any(holds(other, x, y) for other in placed):
            continue
        placed.append(square)
        level = [glyph for glyph in content.glyphs if top - 2 <= glyph.y <= bottom + 2 and not glyph.turn]
        inside = [glyph for glyph in level if left <= glyph.x <= right]
        if any(glyph.text not in _MARKS for glyph in inside):
            continue
        for glyph in inside:
            content.glyphs.remove(glyph)
        ticked = bool(inside) or any(holds(square, (m[0] + m[2]) / 2, (m[1] + m[3]) / 2) for m in drawings.marks)
        label = min(level, key=lambda glyph: abs(glyph.x - right), default=None)
        base, size = (label.base, label.size) if label else (bottom - 1, bottom - top)
        content.glyphs.append(Glyph(TICKED if ticked else UNTICKED, left, right, base, size, square))
    _tick_glyph_boxes(content)


def _squares_of_four_lines(drawings: Drawings) -> list[Box]:
    low, high = SQUARE_SIDES
    across = [rule for rule in drawings.horizontals if low <= rule.end - rule.start <= high]
    down = [rule for rule in drawings.verticals if low <= rule.end - rule.start <= high]
    if len(across) > _MAX_SQUARES:
        return []

    def drawn(rules: list[Rule], at: float, start: float, end: float) -> bool:
        return any(abs(r.at - at) < 1.3 and abs(r.start - start) < 1.3 and abs(r.end - end) < 1.3 for r in rules)

    def continued(top: float, left: float, right: float) -> bool:
        return any(
            abs(r.at - top) < 1 and (abs(r.start - right) < 1.5 or abs(r.end - left) < 1.5) and r.end - r.start > low
            for r in drawings.horizontals
        )

    return [
        (left, top, right, bottom)
        for top, left, right in across
        if drawn(across, bottom := top + right - left, left, right)
        and drawn(down, left, top, bottom)
        and drawn(down, right, top, bottom)
        and not continued(top, left, right)
    ]


def _tick_glyph_boxes(content: Content) -> None:
    """A mark typed over an empty box ticks it. A black square is a tick where there are empty boxes, else a bullet."""
    empty = [glyph for glyph in content.glyphs if glyph.text == UNTICKED]
    if not empty or len(empty) > _MAX_SQUARES:
        return
    kept = []
    for glyph in content.glyphs:
        if glyph.text in _MARKS:
            under = next((box for box in empty if box.box and holds(box.box, glyph.x, glyph.y)), None)
            if under:
                under.text = TICKED
                continue
            if glyph.text in "■" + CHECK_MARK:
                glyph.text = TICKED
        kept.append(glyph)
    content.glyphs = kept
