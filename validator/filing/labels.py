"""The figures that follow a label in an exhibit, and the words that qualify them."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from validator.document import TICKED, UNTICKED
from validator.filing.pages import Page, emitter_in, of_kind
from validator.notation.quantities import Quantity
from validator.radios import radios_in

RULE_TEXT = re.compile(
    r"(?i)\blimit|shall|must|exceed|\b(?:less|greater|more|higher|lower) than|\bif\b|permitted|allowed|reduc|§"
    r"|\b(?:15|2[247]|9[05])\.\d{2,4} ?\(|up to|in excess|\bemploy|\bfor systems"
)
FRONT = 14
"""The product is described within so many pages."""
_MOST_LINES = 24
_UNIT_FIRST = re.compile(
    r"(?i)[(\[,] ?(dBi|dBm|mW|W|[MG]Hz) ?[)\]]?[ :]*([-+]?\d[\d.,]*(?: ?(?:[-~]|to) ?\d[\d.,]*)?)$"
)
_BARE_RANGE = re.compile(r"[ :]*\d{3,4}(?:\.\d+)? ?[-~] ?\d{3,4}(?:\.\d+)?")
_RANGE = re.compile(r"(?i)(?:between (\d[\d.,]* ?(?:[MG]Hz)?) and|\[(\d[\d.,]*) ?-) ?(\d[\d.,]*)\]?(?= ?[MG]Hz)")
_RANGES = re.compile(r"[(\[]([MG]Hz)[)\]]((?: [\d.]+ ?[-~] ?[\d.]+){2,})$")
_EMPTY_CELLS = re.compile(r" -+(?= (?:-+ )*dBi\b)| -+(?= -?\d[\d.,]* -+ dBi\b)")


def tidy(line: str) -> str:
    """A line with `Gain (dBi): 2` as `Gain 2 dBi`, ranges in one form, and without the options that are not ticked."""
    line = _EMPTY_CELLS.sub("", re.sub(f"[{UNTICKED}□][^{TICKED}]*", "", line))
    if ranges := _RANGES.search(line):
        return line[: ranges.start()] + re.sub(r"(\d) (?=\d)|(\d)$", rf"\1\2 {ranges[1]}; ", ranges[2])
    return _UNIT_FIRST.sub(r" \2 \1", _RANGE.sub(r"\1\2 - \3", line))


def values_after(page: Page, label: re.Match[str], kinds: Sequence[str]) -> Iterator[tuple[int, str, list[Quantity]]]:
    """The rest of a label's line and the lines that continue it, each with its offset and its quantities."""
    start, begun, idle = label.end(), False, 0
    for _ in range(_MOST_LINES):
        end = page.line_at(start)[1]
        line = tidy(page.text[start:end])
        if not line and page.text[start:end].startswith(UNTICKED):
            start = end + 1
            continue
        if start == label.end() and "frequency" in kinds and _BARE_RANGE.fullmatch(line):
            line += " MHz"
        found = of_kind(line, *kinds) if re.search(r"\d", line) else []
        lead = line[: found[0].start] if found else line
        # A further line may name a radio, a band or a mode. Any other words are the next label.
        named = radios_in(lead) or re.search(r"(?i)\b(?:[tr]x|[ud]l|band|\w*link|\w*[fp]sk|ofdm|ant ?\d|for)\b", lead)
        wordy = len(lead.split()) > 8 or re.search(r"(?i)spac|separat|width|step|modulation|number|antenna t", lead)
        if start != label.end() and (wordy or (re.search(r"[A-Za-z]{4}", lead) and not named)):
            return
        if found:
            yield start, line, found
        begun, idle = begun or bool(found), 0 if found else idle + 1
        if idle > (1 if begun else 2) or end >= len(page.text):
            return
        start = end + 1


def with_words(line: str, found: Sequence[Quantity]) -> Iterator[tuple[Quantity, str]]:
    """Each quantity with the words that belong to it: those before it or, in `2 dBi for BLE`, those after."""
    trailing = bool(re.match(r"(?i) ?(?:\(|for\b|@|(?:at|in|on)\b)", line[found[0].end :])) and not (
        emitter_in(line[: found[0].start]).is_known
    )
    for index, quantity in enumerate(found):
        before = line[found[index - 1].end if index else 0 : quantity.start]
        after = line[quantity.end : found[index + 1].start if index + 1 < len(found) else None]
        yield quantity, after if trailing else before + (after if len(found) == 1 else "")


def detector_in(text: str) -> Literal["peak", "average", ""]:
    peak = re.search(r"(?i)\bpeak|\bpk\b", text)
    average = re.search(r"(?i)\baverage|\bav[ge]?\b|\bmean\b|\brms\b", text)
    return "peak" if peak and not average else "average" if average and not peak else ""
