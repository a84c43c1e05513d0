"""An exhibit as pages of plain text, and the figures in that text."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from validator.document import Document, Paragraph, Table, Text
from validator.engine.evaluated import Emitter
from validator.engine.exhibits import Claim, What
from validator.interval import Interval
from validator.location import Location
from validator.notation.grammar import decimal
from validator.notation.quantities import Amount, Quantity, quantities
from validator.notation.units import Unit
from validator.radios import Band, band_named, radios_in

_SIGNS = str.maketrans({**dict.fromkeys("‐‑‒–—―−", "-"), **dict.fromkeys("∼〜", "~"), "μ": "u", "\t": " ", "\r": "\n"})
_SOFT_BREAK = re.compile(
    r"\n(?:(?<![.:;]\n)(?=[a-z]{2}|[MG]Hz|dB)|(?<=\b(?:of|is|to|at|by|in|or)\n)|(?<=\b(?:the|and)\n)|(?<=\d-\n))"
)
# The stops of `Max. Power` and `Ant. Gain` end no sentence.
_FULL_STOP = re.compile(r" (?:(?<=[a-z]{5}\. )|(?<=(?:dB[imd]|[MG]Hz)\. )|(?<=[\d ](?:mW|cm|dB)\. ))(?=[A-Z])")
_MODES = {
    r"(?i)low energy": "BLE",
    r"(?i)DH[135]\b|DQPSK|8-?DPSK": "Bluetooth",
    r"(?i)O-?QPSK": "Zigbee",
    r"\bn(?=(?:2|5|7|12|25|30|41|48|66|71|77|78)\b)": "NR n",
    r"(?i)\b(?:band|[FT]DD) ?(?=\d\d?\b)": "LTE band ",  # Until `attribution` finds out whose it is.
}
_LARGEST_LEVEL = 200
_LONGEST_LINE = 400


def folded(text: str) -> str:
    """One spelling for each sign, single spaces and no blank lines."""
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    text = re.sub(r"dB (?=[im]\b)", "dB", text)
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n"))))


def reflowed(text: str) -> str:
    """Prose with a line for each sentence, so that a figure stands beside the words that qualify it."""

    def mend(match: re.Match[str]) -> str:
        line = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
        return " " if len(re.findall(r"\b[a-z]{2,}", line)) >= 6 else "\n"

    return _FULL_STOP.sub("\n", _SOFT_BREAK.sub(mend, text))


@dataclass(frozen=True, slots=True)
class Page:
    """A page or, in a format that has none, the whole document."""

    text: str
    starts: Sequence[int]
    places: Sequence[Location]
    """Where the text from each of `starts` on stands."""

    @classmethod
    def plain(cls, text: str, file: str, number: int) -> "Page":
        return cls(reflowed(folded(text)), [0], [Location(file=file, page=number)])

    def at(self, offset: int) -> Location:
        return self.places[max(bisect_right(self.starts, offset) - 1, 0)]

    def line_at(self, offset: int) -> tuple[int, int]:
        """The start and end of the line that holds a character, or of the part of a long line around it."""
        earliest = max(offset - _LONGEST_LINE, 0)
        end = self.text.find("\n", offset, offset + _LONGEST_LINE)
        start = self.text.rfind("\n", earliest, offset) + 1 or earliest
        return start, end if end >= 0 else min(len(self.text), offset + _LONGEST_LINE)

    def before(self, offset: int, length: int) -> str:
        return self.text[max(offset - length, 0) : offset]


def location_of(text: Text, file: str, block: int, row: int | None = None) -> Location:
    if text.page is not None:
        return Location(file=file, page=text.page)
    return Location(file=file, line=text.line, sheet=text.sheet, cell=text.cell, block=block, row=row)


def laid_out(document: Document, file: str) -> list[Page]:
    """The parsed part of a document as text, a line for each table row."""
    pieces: dict[int | None, list[tuple[str, Location]]] = {}
    for number, block in enumerate(document.blocks):
        for text, first, row in _lines(block):
            if text := reflowed(folded(text)):
                pieces.setdefault(first.page, []).append((text, location_of(first, file, number, row)))
    pages = []
    for lines in pieces.values():
        starts = [0]
        for text, _ in lines[:-1]:
            starts.append(starts[-1] + len(text) + 1)
        pages.append(Page("\n".join(text for text, _ in lines), starts, [place for _, place in lines]))
    return pages


def _lines(block: Paragraph | Table) -> Iterable[tuple[str, Text, int | None]]:
    if isinstance(block, Paragraph):
        return [(block.text.value, block.text, None)]
    rows: dict[int, list[Text]] = {}
    for cell in block.cells:
        rows.setdefault(cell.row, []).append(cell.text)
    return [(" ".join(text.value for text in texts), texts[0], row) for row, texts in rows.items()]


def of_kind(text: str, *kinds: str) -> list[Quantity]:
    """The quantities with a unit of these kinds."""
    return [quantity for quantity in quantities(text) if quantity.amount and quantity.unit.kind in kinds]


def claim_of(what: What, printed: str, unit: Unit, location: Location) -> Claim | None:
    """A figure in its base unit, or None where it is no sane number."""
    number = decimal(printed)
    if number is None or (abs(number) > _LARGEST_LEVEL if unit.decibels else number < 0):
        return None
    digits = Interval.around(number)
    span = Interval(unit.to_base(digits.low), unit.to_base(digits.high))
    return Claim(what, printed.lstrip("+"), location, unit.name, unit.to_base(float(number)), span)


def as_radiated(claim: Claim, metres: float) -> Claim:
    """A field strength with the EIRP that it implies: (E × d)² / 30, in mW."""
    low, value, high = ((field * metres) ** 2 / 0.03 for field in (claim.span.low, claim.value, claim.span.high))
    return replace(claim, value=value, span=Interval(low, high), stage="eirp", marks=claim.marks | {"field"})


def measuring_distance(text: str) -> float:
    """In metres. Fundamentals are measured at 3 m unless the page names one other distance."""
    named = set(re.findall(r"(?i)(?:\bat|@|distance\W{0,5}(?:of |is )?) ?(1|1\.5|3|10) ?m(?:et(?:er|re)s?)?\b", text))
    return float(named.pop()) if len(named) == 1 else 3.0


def _megahertz(amount: Amount) -> float:
    return amount.unit.to_base(float(decimal(amount.printed) or 0))


def band_of(quantity: Quantity) -> Band | None:
    if quantity.amount is None:
        return None
    low, high = _megahertz(quantity.amount), _megahertz(quantity.upper or quantity.amount)
    return (low, high) if 0 < low <= high else None


def _spelt_out(text: str) -> str:
    """The names of the radios that a test report knows only by a modulation, a packet type or a band's number."""
    for mode, name in _MODES.items():
        text = re.sub(mode, name, text)
    return text


def emitter_in(text: str) -> Emitter:
    """The radio and the frequency that a few words name."""
    # `2.4 GHz` and `5G` are names of bands, and `20 MHz` beside a mode is its width.
    named = re.sub(r"(?i)(?<![\d.~-])(?<![-~] )(?:2[.,]4|5(?:[.,][1-8])?|6) ?GHz(?! ?[-~] ?\d)", "", text)
    stated = map(band_of, of_kind(named, "frequency")) if re.search(r"(?i)\d ?[MG]Hz", named) else ()
    bands = [band for band in stated if band and band[0] > 160]
    radios = radios_in(text) or radios_in(_spelt_out(text))
    if bands:
        return Emitter(radios, (min(band[0] for band in bands), max(band[1] for band in bands)))
    return Emitter(radios, band_named(text))
