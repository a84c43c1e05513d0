"""Turns what the model read in a phrase into glyphs, checking it against the ink."""

import unicodedata

from validator.document import TICKED, UNTICKED
from validator.readers.pdf.marks.symbols import decode
from validator.readers.pdf.model import Glyph
from validator.readers.pdf.recovery.ocr.network import Letter
from validator.readers.pdf.recovery.ocr.phrases import Blot, Phrase

_SURE = 0.85
_CAPITAL = 0.7
"""The height of a capital, as a share of the font size."""
_LOOKALIKES = frozenset("OoIlSB|")
_DASHES = {"一": "-", "—": "-"}


def glyphs_of(letters: list[Letter], phrase: Phrase, usual: float) -> list[Glyph]:
    """The glyphs of a phrase, in pixels. `usual` is the height of a capital in the page's body text."""
    base, height = phrase.metrics()
    if height < 0.4 * usual:
        base += 0.35 * usual
    # A phrase without capitals looks smaller than it is, and one with brackets larger.
    size = (usual if height < 1.25 * usual else height) / _CAPITAL
    shown = [(n, letter) for n, letter in enumerate(letters) if not letter.text.isspace()]
    # The model places a letter only roughly. Where there are as many blots as letters, they tell exactly.
    columns = _columns(phrase.blots)
    if len(columns) == len(shown):
        shown = [(n, letter._replace(x=sum(span) / 2)) for (n, letter), span in zip(shown, columns, strict=True)]
    glyphs = []
    for index, (number, letter) in enumerate(shown):
        left = (shown[index - 1][1].x + letter.x) / 2 if index else phrase.left
        right = (letter.x + shown[index + 1][1].x) / 2 if index + 1 < len(shown) else phrase.right
        left = min(max(left, phrase.left), phrase.right)
        right = max(min(right, phrase.right), left + 1)
        text = letter.text
        text = (
            unicodedata.normalize("NFKC", text) if "\uff00" < text < "\uff5f" else _DASHES.get(text, decode(text, ""))
        )
        spaced = number > 0 and letters[number - 1].text.isspace()
        glyph = Glyph(text, left + 0.1 * size * spaced, right, base, size, None, spaced=spaced)
        glyph.box = left, phrase.top, right, phrase.bottom
        glyph.doubtful = letter.confidence < _SURE
        under = [blot for blot in phrase.blots if blot.left - 0.1 * height < letter.x < blot.right + 0.1 * height]
        under = under or [min(phrase.blots, key=lambda blot: abs((blot.left + blot.right) / 2 - letter.x))]
        if len(columns) == len(shown):
            under = [
                blot for blot in phrase.blots if columns[index][0] <= blot.left and blot.right <= columns[index][1]
            ]
        if index and under and all(_is_raised(text, blot, base, height) for blot in under):
            glyph.script = "^"
        glyphs.append(glyph)
    for glyph, following in zip(glyphs, [*glyphs[1:], None], strict=False):
        if glyph.text in "-−" and not (following and following.script):
            glyph.script = ""
    for before, glyph, after in zip(glyphs, glyphs[1:], glyphs[2:], strict=False):
        if glyph.text in "/." and before.script and after.script:
            glyph.script = "^"
    if len(columns) > len(glyphs) and len(glyphs) < 12 and not any(glyph.text in '%"“”' for glyph in glyphs):
        # There is more ink than was read.
        for glyph in glyphs:
            glyph.doubtful |= glyph.text.isdigit()
    _doubt_lookalikes(glyphs)
    _doubt_lost_marks(glyphs, phrase, base, height)
    return glyphs


def _columns(blots: list[Blot]) -> list[tuple[int, int]]:
    """From where to where each blot reaches, with a dot and its stem as one."""
    spans: list[tuple[int, int]] = []
    for blot in sorted(blots):
        if spans and min(spans[-1][1], blot.right) - blot.left > 0.7 * min(
            blot.right - blot.left, spans[-1][1] - spans[-1][0]
        ):
            spans[-1] = spans[-1][0], max(spans[-1][1], blot.right)
        else:
            spans.append((blot.left, blot.right))
    return spans


def _is_raised(text: str, blot: Blot, base: float, height: float) -> bool:
    if text in "-−":
        return base - blot.bottom > 0.52 * height
    digit = text.isascii() and text.isdigit()
    return digit and base - blot.bottom > 0.3 * height and blot.bottom - blot.top > 0.4 * height


def _doubt_lookalikes(glyphs: list[Glyph]) -> None:
    """A letter among digits is more likely a digit, however sure the model is. It never learnt tick boxes well."""
    for before, glyph, after in zip(glyphs, glyphs[1:], glyphs[2:], strict=False):
        among = all(other.text in "0123456789." for other in (before, after)) and not (glyph.spaced or after.spaced)
        glyph.doubtful |= among and glyph.text in _LOOKALIKES
    for glyph in glyphs:
        glyph.doubtful |= glyph.text in (TICKED, UNTICKED)


def _doubt_lost_marks(glyphs: list[Glyph], phrase: Phrase, base: float, height: float) -> None:
    """Where the ink has a point or a minus and the reading has none, the digits beside it are in doubt."""
    for blot in phrase.blots:
        tall, wide = blot.bottom - blot.top, blot.right - blot.left
        point = 0.1 * height < tall < 0.3 * height and wide < 0.3 * height and abs(blot.bottom - base) < 0.12 * height
        minus = tall < 0.25 * height < wide and 0.2 * height < base - blot.bottom < 0.55 * height
        if point or minus:
            x = (blot.left + blot.right) / 2
            near = [glyph for glyph in glyphs if abs(glyph.x - x) < height]
            if all(glyph.text.isalnum() for glyph in near):
                for glyph in near:
                    glyph.doubtful |= glyph.text.isdigit()
