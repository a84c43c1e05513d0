"""Sums whose terms carry the names of their radios: `Wi-Fi (0.12/1.0) + BLE 0.01 = 0.13`."""

import re

from validator.notation.line import Line
from validator.radios import radios_in

_UNIT = r"(?: ?(?:%|m?W/c?m\S?(?:\{2\})?|W/kg|mW))?"
_NUMBER = rf"\d+[.,]\d+(?:[eE]-?\d+)?{_UNIT}"
_VALUE = rf"(?<![\w.,]){_NUMBER}(?: ?/ ?\d+(?:[.,]\d+)?{_UNIT})?(?![\d.,]*\s?G)"
_TERM = re.compile(rf"\( ?{_VALUE} ?\)|{_VALUE}")


def without_names(line: Line) -> tuple[Line, list[tuple[int, str]]]:
    """The line with the names in its sum blanked out, and each name by the place of its term."""
    text, names = line.text, []
    for side in re.finditer(r"[^=:]*\+[^=:]*(?==)", text):
        parts = list(re.finditer(r"[^+]+", side.group()))
        terms = [list(_TERM.finditer(part.group())) for part in parts]
        if not all(terms) or not radios_in(side.group()) or re.search(r"dB|log", side.group()):
            continue
        for rank, (part, (*_, term)) in enumerate(zip(parts, terms, strict=True)):
            start = side.start() + part.start()
            before, after = part.group()[: term.start()], part.group()[term.end() :]
            names.append((start + term.start(), f"{before} {after}".strip(" ()[]->")))
            kept = before if not rank and not radios_in(before) else " " * len(before)
            text = text[:start] + kept + term.group() + " " * len(after) + text[start + len(part.group()) :]
    return Line(text, line.origins), names
