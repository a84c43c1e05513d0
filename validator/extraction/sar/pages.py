"""Tells a SAR measurement report by its plain text, and picks the pages of it that are worth parsing."""

import re
from collections.abc import Sequence

from validator.extraction.sar.plot_text import is_plot

_LABORATORY = [
    re.compile(cue)
    for cue in (
        *("phantom", r"tissue|liquid", r"zoom\s*scan", r"area\s*scan", r"permittivity", r"dasy|satimo|opensar"),
        *(r"system\s*(check|validation|verification|performance)", r"drift"),
    )
]
_TITLE = re.compile(r"(\bsar\b|absorption rate)\W*(\w+\W+){0,2}(test|measurement|evaluation|compliance)\s+report")
_SHORT = 25
_FRONT = 6
_DECIMAL = re.compile(r"(?<![\w.])\d+[.,]\d+(?![\d.])")
_TABLE = re.compile(r"w\s*/\s*kg|mw\s*/\s*g|\bsar\b.*\b10?\s*-?g|tune|permittivity|uncertainty|splsr|target|dbm")
_EQUIPMENT = re.compile(r"\bdue\b(?!\s+to)|next\s+cal|\bcal\w*\.?\s+(date|until|interval)|valid\s+until")
_CERTIFICATE = re.compile(r"certificate no|calibration certificate\s*$", re.MULTILINE)
_ROW = re.compile(r"(?m)(?:(?<!\S)[-<]?\d+[.,]\d+%?\s+(?:\S+\s+){0,2}){2}[-<]?\d+[.,]\d+%?(?!\S)")


def laboratory_cues(text: str, times: int = 1) -> int:
    """How many things of a SAR laboratory a text names at least so often."""
    text = text.lower()
    return sum(len(cue.findall(text)) >= times for cue in _LABORATORY)


def is_titled_sar(text: str) -> bool:
    return _TITLE.search(text[:1500].lower()) is not None


def measures_sar(texts: Sequence[str]) -> bool:
    """One sentence may name all of a SAR lab's equipment. A report of its measurements names it again and again."""
    text = "\n".join(texts)
    return laboratory_cues(text, 2) >= 4 or (is_titled_sar(text) and laboratory_cues(text) >= 3)


def has_text(page: str) -> bool:
    """More than a page number or a stamp."""
    return len(page.strip()) >= 20


def _has_table(text: str, number: int, after_table: bool) -> bool:
    rows = len(_ROW.findall(text))
    if _CERTIFICATE.search(text) or (is_plot(text) and rows < 3):
        return False
    if _EQUIPMENT.search(text) or (rows and after_table):
        return True
    few_figures = bool(_DECIMAL.search(text)) and (number <= _FRONT or len(text) < 1500)
    return bool(_TABLE.search(text)) and (rows > 0 or (few_figures and "/kg" in text))


def sar_pages(texts: Sequence[str]) -> set[int]:
    """The pages, from 1, with tables. A plot is read from its plain text, and a maker's certificate not at all."""
    chosen = {1}
    for number, text in enumerate(map(str.lower, texts), 1):
        if has_text(text) and (len(texts) <= _SHORT or _has_table(text, number, number - 1 in chosen)):
            chosen.add(number)
    return chosen
