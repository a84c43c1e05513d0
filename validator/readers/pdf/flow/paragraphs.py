"""Lines to paragraphs: tells the breaks that the author made from those where the line was full."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from validator.document import Paragraph
from validator.readers.pdf.lettering.lines import plain, to_text, words_of
from validator.readers.pdf.model import Line

_ITEM = re.compile(r"[•●■▪◆➢☐☒*※] ?|[-–] [A-Za-z]|\(?(\d{1,2}|[a-zA-Z]|[ivx]{2,4})[.)] +\S|\d{1,2}\.[A-Z]|Note\b")
_SECTION = re.compile(r"(\d{1,2}(\.\d{1,2})*\.?|[A-Z]\.|[IVX]+\.) +[A-Z][A-Za-z]")
_STATEMENT = re.compile(r"[A-Z][\w ()/.,#&-]{0,40}?[:：]|[^\s=]{1,14}( [^\s=]{1,14}){0,3} ?=")
_OPEN_END = re.compile(
    r"([=+×x*/(\[,≤<≥>·&–-]|\b(a|an|the|of|and|or|to|is|are|in|at|for|with|by|be|than|from|that|as|on|where))$"
)


@dataclass(frozen=True, slots=True)
class Measure:
    """The text area of a page, and the size of its body text."""

    left: float
    right: float
    size: float


def measure_of(lines: Sequence[Line], width: float, size: float) -> Measure:
    """Margins are taken to be equal unless the text shows otherwise, since a page may have no full line at all."""
    left = min((line.x0 for line in lines), default=0)
    ends = sorted((line.x1 for line in lines), reverse=True)
    right = max(ends[0] if ends else 0, width - max(left, 0) if left < 0.2 * width else 0.8 * width)
    prose = [
        line.x1
        for line, following in pairwise(lines)
        if line.x1 - line.x0 > 0.55 * width and _runs_on(plain(line), plain(following))
    ]
    if len(prose) >= 2:
        right = min(right, max(prose))
    return Measure(left, right, size)


def paragraphs(lines: Sequence[Line], page: int, measure: Measure) -> list[Paragraph]:
    groups: list[tuple[list[Line], list[str]]] = []
    for line in lines:
        joint = _joint(groups[-1][0], line, measure) if groups else None
        if joint is None:
            groups.append(([line], []))
        else:
            groups[-1][0].append(line)
            groups[-1][1].append(joint)
    return [Paragraph(to_text(group, page, joints), _is_heading(group, measure)) for group, joints in groups]


def _runs_on(text: str, following: str) -> bool:
    """Whether the words alone show that a sentence continues."""
    if _ITEM.match(following) or _STATEMENT.match(following):
        return False
    return not text.endswith((".", ":", ";")) and bool(re.match(r"[a-z]{2}", following) or _OPEN_END.search(text))


def _joint(group: list[Line], line: Line, measure: Measure) -> str | None:
    """What joins a line to the paragraph above it, or None where it starts a new one."""
    last = group[-1]
    pitch = line.base - last.base
    if not 0.5 * last.size < pitch < 2.3 * last.size or abs(line.size - last.size) > 0.17 * last.size:
        return None
    if len(group) > 1 and pitch > 1.25 * (last.base - group[-2].base):
        return None
    before, after = plain(last), plain(line)
    if _wrapped(last, line, before, after, measure):
        broken = re.search(r"\w[-/]$", before) and after[0].isalnum()
        return "" if broken else " "
    if pitch > 1.45 * last.size or _is_heading(group, measure) or _is_heading([line], measure):
        return None
    return "\n"


def _wrapped(last: Line, line: Line, before: str, after: str, measure: Measure) -> bool:
    word = words_of(line)[0]
    # A line can also break after a hyphen, and anywhere in Chinese.
    end = next((g for g in word[1:] if g.text in "-–" or g.text > "\u2e80"), word[-1])
    indent = last.x0 - measure.left
    room = measure.right - last.x1 - (end.x1 - word[0].x0) - 0.25 * last.size
    if indent > 3 * last.size and abs(last.x0 + last.x1 - line.x0 - line.x1) < 3 and abs(last.x0 - line.x0) > 3:
        room += indent
    span = measure.right - measure.left
    if _runs_on(before, after):
        # The paragraph may be indented on the right.
        return room < 0.12 * span and last.x1 - last.x0 > 0.3 * span
    if room > 1 or last.bold != line.bold or line.base - last.base > 2 * last.size:
        return False
    # Entries that are set apart on a line are no sentence, unless the next line hangs under the last of them.
    tabs = [b.x0 for a, b in pairwise(last.glyphs[4:]) if b.x0 - a.x1 > 2.5 * last.size]
    if tabs and abs(tabs[-1] - line.x0) > 2:
        return False
    if _OPEN_END.search(before) and not before.endswith(",") and after[0] not in "•●➢☐☒":
        return True
    item = _ITEM.match(after) and (not after.startswith("(") or re.search(r"[.:;,)\d]$|^\(?\w{1,3}[.)] ", before))
    if item or after.startswith("=") or (after.startswith("[") and before.endswith((".", ":"))):
        return False
    if _SECTION.match(after) and (before.endswith(".") or line.bold):
        return False
    if before.endswith(":") and "=" in after:
        return False
    statement = _STATEMENT.match(after)
    return not (statement and (re.search(r"[=:]", before) or before.endswith((".", ";"))))


def _is_heading(lines: list[Line], measure: Measure) -> bool:
    if len(lines) > 2:
        return False
    text = " ".join(map(plain, lines))
    if re.search(r"[:：] *\S", text) and not re.match(r"(?i)(table|annex|appendix|section|part|clause) ", text):
        return False
    if len(text) > 110 or not re.search(r"[^\W\d]{3}", text) or re.search(r"[=≤<☐☒]|\.{4}", text):
        return False
    if lines[0].size >= 1.15 * measure.size:
        return not text[0].islower() and not (text.endswith((".", ",")) and len(text) > 40)
    if all(line.bold for line in lines):
        return len(lines) == 1 and not (text.endswith((".", ",")) and len(text) > 40)
    return bool(_SECTION.match(text)) and _is_title(text.split()[1:])


def _is_title(words: list[str]) -> bool:
    """Whether the words after a number name a section, where they might be an item of a list."""
    capitals = all(word[0].isupper() for word in words if len(word) > 4)
    return len(words) <= (8 if capitals else 3) and not re.search(r"[.,;]$|\d", " ".join(words))
