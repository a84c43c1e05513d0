"""Undoes what laying a page out as text does to its cells, where a label or an exponent gets a line of its own."""

import re
from collections.abc import Sequence

from validator.readers.characters import joint
from validator.readers.text.prose import Line

_LONE_TWO = re.compile(r"(?<!\S)(?<!\S )2(?! ?\S)")
_LOST_SQUARE = re.compile(r"(?<=[A-Za-z]) \)")
_FIGURES = re.compile(r" {4,}[-−<]?\d[\d.,~–-]*(?: +\S+)? +[-−<]?\d[\d.,]*(?!\S)")
_LAST_PIECE = re.compile(r"\S+(?: \S+)*$")
_LONGEST_LABEL = 40
_LONGEST_ROW = 1000
_GONE = "\0"


def unwrapped(lines: Sequence[Line]) -> list[Line]:
    return _with_labels(_with_squares(list(lines)))


def _with_squares(lines: list[Line]) -> list[Line]:
    """The 2 of `(mW/cm²)` stands a line higher, over the gap that it left."""
    for index in range(1, len(lines)):
        (first, above), (second, text) = lines[index - 1 : index + 1]
        if " )" not in text or max(len(above), len(text)) > _LONGEST_ROW:
            continue
        for gap in _LOST_SQUARE.finditer(text):
            if two := next((two for two in _LONE_TWO.finditer(above) if abs(two.start() - gap.start()) < 5), None):
                above = f"{above[: two.start()]} {above[two.end() :]}"
                text = f"{text[: gap.start()]}²{text[gap.start() + 1 :]}"
                lines[index - 1 : index + 1] = (first, above if above.strip() else _GONE), (second, text)
    return [line for line in lines if line[1] != _GONE]


def _with_labels(lines: list[Line]) -> list[Line]:
    """A row of figures stands between the two lines of its label."""
    result: list[Line] = []
    index = 0
    while index < len(lines):
        three = [text.rstrip() for _, text in lines[index : index + 3]]
        if len(three) == 3 and (row := _one_row(*three)):
            result.append((lines[index + 1][0], row))
            index += 3
        else:
            result.append(lines[index])
            index += 1
    return result


def _one_row(above: str, row: str, below: str) -> str | None:
    if not _FIGURES.match(row) or not above or not below or "  " in below.strip():
        return None
    start = len(row) - len(row.lstrip())
    if max(len(above), len(below)) > min(start + 2, _LONGEST_ROW):
        return None
    label = _LAST_PIECE.search(above)
    rest = below.strip()
    if label is None or label.start() >= len(below) or len(label[0]) > _LONGEST_LABEL or rest.endswith(":"):
        return None
    whole = above + joint(above, rest).replace("\n", " ") + rest
    return whole.ljust(start - 2) + "  " + row.lstrip()
