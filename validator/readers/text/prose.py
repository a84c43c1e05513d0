"""Lines that belong to no table -> headings and paragraphs."""

import re
from collections.abc import Callable, Sequence

from validator.document import Paragraph, Text
from validator.readers.characters import is_cut_figure

Line = tuple[int, str]
"""A line's number and its text."""

_RULE = re.compile(r"[-=_*~\s|+:\u2500-\u257f]+")
_STROKE = re.compile(r"[-=_*~─━═]{3}|-:|:-|-[|+]-|-\t--|[-*] [-*] [-*]")
_UNDERLINE = re.compile(r"={3,}|-{3,}")
_HEADING = re.compile(r" {0,3}#{1,6} +(?![=:]|of\b)")
_BOLD_LINE = re.compile(r"\*\*[^*=]{1,80}\*\*")
_ITEM = re.compile(r"[-*+•·■☐☒#>]|\(?(?:\d{1,2}|[a-z]|[ivx]{2,4})[.)]\s|\d{1,2}(?:\.\d{1,2})+\.?\s+[A-Z][a-z]{2}")
_DEFINITION = re.compile(r"[^\s=]{1,20}(?: ?\([^()]{1,12}\))? ?=|[^:.,]{1,40}: +\S")
_LEADS_ON = re.compile(
    r"(?:\b(?:an|and|are|as|at|be|by|for|from|in|is|of|on|or|per|shall|than|that|the|to|with)|(?-i: a)|,)$", re.I
)
_HYPHENATED = re.compile(r"\w[-/]$")
_SHORTEST_WRAPPED_LINE = 40


def is_rule(text: str) -> bool:
    """Whether a line only draws a rule."""
    return _RULE.fullmatch(text) is not None and _STROKE.search(text) is not None


def is_heading(text: str) -> bool:
    return _HEADING.match(text) is not None


def paragraphs(lines: Sequence[Line], plain: Callable[[str], str]) -> list[Paragraph]:
    """Each line is a paragraph, unless it clearly carries on from the one before."""
    groups: list[list[Line]] = []
    headings: set[int] = set()
    previous = ""
    for number, text in lines:
        if is_rule(text) or not text.strip():
            if previous and _UNDERLINE.fullmatch(text.strip()) and len(groups[-1]) == 1 and len(previous) < 100:
                headings.add(groups[-1][0][0])
            previous = ""
        elif match := _HEADING.match(text):
            groups.append([(number, text[match.end() :].rstrip().rstrip("#"))])
            headings.add(number)
            previous = ""
        else:
            if _wraps(previous, text.strip()):
                groups[-1].append((number, text))
            else:
                groups.append([(number, text)])
            previous = text

    found = []
    for group in groups:
        number = group[0][0]
        parts = [text.strip() for _, text in group]
        source = "".join(part if _HYPHENATED.search(part[-2:]) else f"{part} " for part in parts).rstrip()
        source = source.removesuffix("\\") if not source.endswith("\\\\") else source
        if value := plain(source):
            bold = _BOLD_LINE.fullmatch(source) is not None and ": " not in value and not value.endswith(".")
            found.append(Paragraph(Text(value, line=number), heading=number in headings or bold))
    return found


def _wraps(before: str, after: str) -> bool:
    if before.endswith(("  ", "\\")):
        return False
    before = before.strip()
    if not _SHORTEST_WRAPPED_LINE <= len(before) <= 200 or before.endswith((".", ":", ";", "!", "?", "$$")):
        return False
    if _ITEM.match(after) or after.startswith("$$"):
        return False
    if is_cut_figure(before, after) and not _DEFINITION.match(after):
        return True
    if _LEADS_ON.search(before[-12:]):
        return not (before.endswith(",") and _DEFINITION.match(after))
    return after[0].islower() and not _DEFINITION.match(after)
