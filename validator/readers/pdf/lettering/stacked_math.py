"""Rewrites stacked fractions as `(a)/(b)` and radicals as `√(a)`, on the line of their equation."""

from collections.abc import Sequence
from dataclasses import replace

from validator.readers.pdf.lettering.lines import make_lines, words_of
from validator.readers.pdf.model import Content, Glyph, Rule

_MAX_BARS = 300
_OPERATORS = frozenset("=+-−×·*≤<≥>≈∑()[]√")


def flatten_equations(content: Content) -> None:
    """The shortest bars go first, so that an inner fraction is one line by the time the outer one is read."""
    if len(content.horizontals) > _MAX_BARS:
        return
    for bar in sorted(content.horizontals, key=lambda rule: rule.end - rule.start):
        if bar not in content.horizontals:
            continue
        if any(
            bar.start - 2 < x < bar.end + 2 and top - 2 < bar.at < bottom + 2 for x, top, bottom in content.verticals
        ):
            continue
        near = _near(content, bar)
        if _radical(content, bar, near) or _fraction(content, bar, near):
            content.horizontals.remove(bar)


def _near(content: Content, bar: Rule) -> list[Glyph]:
    return [glyph for glyph in content.glyphs if abs(glyph.y - bar.at) < 2.2 * glyph.size and not glyph.turn]


def _stacked(content: Content, bar: Rule) -> list[Rule]:
    """The nearest rule above and the nearest below, where they match the bar, as those of √ over a fraction do."""
    crossing = [rule for rule in content.horizontals if rule.start < bar.end and bar.start < rule.end]
    above = [rule for rule in crossing if 0 < bar.at - rule.at < 24][-1:]
    below = [rule for rule in crossing if 0 < rule.at - bar.at < 24][:1]
    return [rule for rule in above + below if abs(rule.start - bar.start) < 3 and abs(rule.end - bar.end) < 3]


def _radical(content: Content, bar: Rule, near: list[Glyph]) -> bool:
    stacked = _stacked(content, bar)
    if any(other.at < bar.at for other in stacked):
        return False
    signs = [g for g in near if g.text == "√" and g.box and abs(g.x1 - bar.start) < 0.25 * g.size]
    sign = min(signs, key=lambda glyph: abs(glyph.base - 0.8 * glyph.size - bar.at), default=None)
    if sign:
        left = sign.x0
    else:
        # The old equation editor draws the sign, with a stroke that rises to the start of the bar.
        feet = [
            x for (x, y), tip in content.slants if abs(tip[0] - bar.start) + abs(tip[1] - bar.at) < 2 and y > tip[1]
        ]
        if not feet or not 0 < bar.start - feet[0] < 12:
            return False
        left = feet[0] - 2
    for inner in stacked:
        if _fraction(content, inner, [glyph for glyph in _near(content, inner) if glyph is not sign], enclosed=True):
            content.horizontals.remove(inner)
    under = [g for g in _near(content, bar) if g is not sign and bar.start <= g.x <= bar.end and g.base > bar.at]
    # Only the first line under the bar, which is lower down if it was a fraction.
    first = min((glyph.base for glyph in under), default=0)
    under = [glyph for glyph in under if glyph.base - first < 0.75 * glyph.size]
    if not under:
        return False
    main = max(under, key=lambda glyph: glyph.size)
    _rewrite(content, [*under, *([sign] if sign else [])], ["√(", under, ")"], left, bar.end, main)
    return True


def _fraction(content: Content, bar: Rule, near: list[Glyph], *, enclosed: bool = False) -> bool:
    longer = [rule.at for rule in content.horizontals if rule.start < bar.start - 3 and rule.end > bar.end + 3]
    within = [
        glyph
        for glyph in near
        if bar.start - 1 <= glyph.x <= bar.end + 1
        and not any(min(glyph.y, bar.at) < y < max(glyph.y, bar.at) for y in longer)
    ]
    above = [glyph for glyph in within if 0 < bar.at - glyph.base < 1.05 * glyph.size + 1]
    below = [glyph for glyph in within if 0.4 * glyph.size < glyph.base - bar.at < 1.4 * glyph.size + 1]
    # What stands beside a fraction has its middle at the height of the bar. Beside an underline it does not.
    beside = [
        glyph
        for glyph in near
        if abs(glyph.y - bar.at) < 0.22 * glyph.size
        and -0.5 < max(bar.start - glyph.x1, glyph.x0 - bar.end) < 1.5 * glyph.size
    ]
    if not above or not below:
        return False
    size = max(glyph.size for glyph in above + below)
    margins = [(min(g.x0 for g in part) - bar.start, bar.end - max(g.x1 for g in part)) for part in (above, below)]
    in_equation = any(glyph.text in _OPERATORS for glyph in beside)
    centred = all(abs(left - right) <= 0.7 * size for left, right in margins)
    flush = in_equation and all(abs(left) < 0.2 * size for left, _ in margins)
    if not (centred or flush) or min(map(sum, margins)) > 1.2 * size:
        return False
    if not enclosed and not in_equation:
        # Alone in a cell or on a line, it must be a snug one, clear of its bar, with no text running past it.
        passing = any(0 < max(bar.start - g.x, g.x - bar.end) < size and abs(g.y - bar.at) > 0.3 * size for g in near)
        clear = bar.at - max(glyph.base for glyph in above if glyph.size > 0.9 * above[0].size) > 0.24 * size
        if passing or not clear or min(map(sum, margins)) > 0.4 * size or bar.end - bar.start > 14 * size:
            return False
    host = beside[0] if beside else replace(above[0], base=bar.at + 0.3 * size, size=size)
    _rewrite(content, above + below, ["(", above, ")/(", below, ")"], bar.start, bar.end, host)
    return True


def _rewrite(
    content: Content, old: list[Glyph], parts: Sequence[str | list[Glyph]], left: float, right: float, host: Glyph
) -> None:
    """Squeeze the parts between `left` and `right` on the baseline of `host`. Their boxes stay where they are."""
    new: list[Glyph] = []
    for part in parts:
        if isinstance(part, str):
            new += [Glyph(character, 0, 0, 0, 0, None) for character in part]
            continue
        for line in make_lines(part):
            for number, word in enumerate(words_of(line)):
                new += [replace(g, text=" " + g.text) if number and g is word[0] else replace(g) for g in word]
    step = (right - left) / len(new)
    for index, glyph in enumerate(new):
        glyph.x0, glyph.x1 = left + index * step, left + (index + 1) * step
        glyph.base, glyph.size, glyph.spaced, glyph.order = host.base, host.size, False, old[0].order
    gone = set(map(id, old))
    at = next(index for index, glyph in enumerate(content.glyphs) if id(glyph) in gone)
    content.glyphs[at:] = new + [glyph for glyph in content.glyphs[at:] if id(glyph) not in gone]
