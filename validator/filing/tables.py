"""Measured powers, field strengths and gains in the tables of test reports and antenna data sheets."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from validator.document import Cell, Document, Paragraph, Table
from validator.engine.evaluated import Emitter, Stage
from validator.engine.exhibits import Claim, Mark, What
from validator.filing.attribution import radios_by_channels
from validator.filing.pages import as_radiated, claim_of, emitter_in, folded, location_of, measuring_distance
from validator.filing.powers import is_limit, marks_in, stage_in
from validator.filing.topics import POWER_TEST, topic_of
from validator.notation.grammar import decimal
from validator.notation.quantities import units_in
from validator.notation.units import UNITS, Unit
from validator.radios import CELLULAR, Radio, radios_in, usual_band

_FIGURE = re.compile(r"([-+]? ?\d+(?:[.,]\d+)?) ?(dBm|mW|W|dBi)?\*?")
_QUANTITY = re.compile(r"(?i)power|\be\.?i?\.?r\.?p\b|gain|dBi|增益")
_INSTRUMENTS = re.compile(r"(?i)\bcal\b|calibrat|\bdue\b|\basset|instrument|serial")
_NOT_MEASURED = re.compile(
    r"(?i)limit|margin|\bover\b|dens|psd|/ ?\d* ?[km]hz|setting|\bset\b|factor|loss|atten|offset|toleran|uncert"
    r"|\bspec\b|\bsg\b|s\.g|generator|substitut|(?<!for )\bref|thresh|requir|allow|permit|target|tune|\brated"
    r"|ratio|correction|p_?mea"
)
_RAW = re.compile(r"(?i)reading|\bread\b|meter|analy[sz]er|\braw\b|\blvl\b")
_POWER_WORD = re.compile(r"(?i)power|\bpwr\b|\be\.?i?\.?r\.?p\b")
_RESULT_WORD = re.compile(
    r"(?i)result|level|measure|value|total|peak|average|\bavg?\b|\bant|chain|port|\bch|\d|max|low|mid|high"
)
_NOT_PEAK_GAIN = re.compile(r"(?i)efficien|averag|avg|directivity|amp|substitut|limit|factor|\bmin")
BAND_EDGES = frozenset({902, 928, 2390, 2400, 2483.5, 5150, 5350, 5725, 5850})
"""A field strength at one of these is of a band edge test, and not the fundamental's."""
_HEADER_ROWS = 8
_LEAST_OUTPUT = 1e-5
"""In mW. Less is a spurious emission or a detection threshold."""


@dataclass(frozen=True, slots=True)
class _Column:
    what: What
    unit: Unit
    stage: Stage | None = None
    marks: frozenset[Mark] = frozenset()
    emitter: Emitter | None = None


def tabled(document: Document, file: str, topics: dict[int, str]) -> Iterator[Claim]:
    """`topics` gives the test under way at the top of each parsed page."""
    topic, page = "", None
    above: list[str] = []
    for number, block in enumerate(document.blocks):
        first = block.text if isinstance(block, Paragraph) else block.cells[0].text if block.cells else None
        if first is None or (isinstance(block, Paragraph) and block.running):
            continue
        if first.page != page:
            page, topic, above = first.page, topics.get(first.page or 0, ""), []
        if isinstance(block, Paragraph):
            above = [*above[-3:], folded(first.value)]
            topic = topic_of(above[-1], topic)
        else:
            yield from _by_plan(list(_table(block, file, number, topic, above)))


def _by_plan(claims: Sequence[Claim]) -> Sequence[Claim]:
    """One channel seldom tells whose a table is. Its first and last may."""
    channels = [claim.emitter.band[0] for claim in claims if claim.emitter.band and claim.what == "max_power"]
    radios = radios_by_channels((min(channels), max(channels))) if channels else ()
    if not radios or any(claim.emitter.radios for claim in claims):
        return claims
    return [replace(claim, emitter=Emitter(radios, claim.emitter.band, guessed=True)) for claim in claims]


def _texts(cells: Sequence[Cell | None]) -> list[str]:
    texts = (folded(cell.text.value).replace("\n", " ") if cell else "" for cell in cells)
    return [re.sub(r"(?<![\w.])(\d) (\d{3})\b", r"\1\2", text) for text in texts]  # 2 402 MHz


def _upright(table: Table) -> list[Sequence[Cell | None]]:
    """The rows of a table, turned where it names its quantities down the side."""
    grid: list[Sequence[Cell | None]] = [*table.grid()]
    rows = [_texts(cells) for cells in grid]
    sideways = any(
        _QUANTITY.search(row[0]) and units_in(row[0]) and sum(bool(_FIGURE.fullmatch(text)) for text in row[1:]) > 1
        for row in rows
    )
    return list(zip(*grid, strict=True)) if sideways else grid


def _table(table: Table, file: str, block: int, topic: str, above: Sequence[str]) -> Iterator[Claim]:
    """A table may hold several, each a run of header rows and a run of rows with figures."""
    header: list[list[str]] = []
    captions = [line for line in above if len(line.split()) <= 12]
    captions[:0] = re.findall(r"\b(?:averages? |peaks? )?in dB[mi]\b", " ".join(above))
    columns: dict[int, _Column] = {}
    titles: list[str] = []
    for cells in _upright(table):
        row = _texts(cells)
        distinct = list(dict.fromkeys(filter(None, row)))
        if len(distinct) == 1:
            captions, topic = [*captions[-3:], distinct[0]], topic_of(distinct[0], topic)
        elif not _is_data(row):
            header = [*header[-_HEADER_ROWS:], row]
        else:
            if header and (
                not titles or any(re.search(r"(?i)dB|\bm?W\b|Hz", text) for line in header for text in line)
            ):
                titles = [" ".join(dict.fromkeys(parts)) for parts in zip(*header, strict=True)]
                columns = _columns(titles, row, topic, captions)
            header = []
            for index, column in columns.items():
                if (cell := cells[index]) and (claim := _cell(cell, row[index], column, file, block)):
                    yield from _in_row(claim, column, row, titles, captions)


def _is_data(row: Sequence[str]) -> bool:
    figures = [text for text in row if _FIGURE.fullmatch(text)]
    # Channel numbers, frequencies and data rates may head columns, beside the unit.
    heading = any(re.search(r"(?i)[(\[](?:dBm|MHz|mW)[)\]]|^(?:channel|freq)\w*$", text) for text in row)
    return any("." in text or "," in text for text in figures) or (len(figures) > 1 and not heading)


def _columns(titles: Sequence[str], first: Sequence[str], topic: str, captions: Sequence[str]) -> dict[int, _Column]:
    """`first` is the first row of figures, whose cells may hold the unit."""
    found: dict[int, _Column] = {}
    everything = " ".join(titles)
    if _INSTRUMENTS.search(everything):
        return found
    caption = next((line for line in reversed(captions) if topic_of(line) == "power"), "")
    note = next((line for line in captions if re.search(r"^(?:\w+ )?in dB", line)), "")
    radiated = bool(re.search(r"(?i)polar|\bh/v\b|substitut|\bs\.?g\b", everything))
    for index, title in enumerate(titles):
        figure = _FIGURE.fullmatch(first[index])
        own = [UNITS[figure[2]]] if figure and figure[2] else units_in(title)
        units = own or units_in(caption) or units_in(note)
        unit = units[-1] if units else None
        if _is_gain(title, own, captions):
            # The array gain that counts for a spectral density does not count for the power.
            if not _NOT_PEAK_GAIN.search(title) and not radiated and not re.search(r"dBm ?/", everything):
                combined = re.search(r"(?i)direction|array|(?<!un)correlated|\bDG\b", title)
                marks: frozenset[Mark] = frozenset(["directional"] if combined else [])
                unit = unit if unit and unit.kind == "gain" else UNITS["dBi"]
                found[index] = _Column("antenna_gain", unit, None, marks, emitter_in(title))
        elif unit is None or _NOT_MEASURED.search(
            re.sub(r"(?i)with duty factor|(?:high|low) (?:power )?setting", "", title)
        ):
            continue
        elif unit.kind == "power" and not re.search(r"(?i)freq|^(?:test )?(?:channel|mode)$|rate|duty cycle", title):
            if _is_output(title, bool(own), topic, radiated, everything):
                stage = stage_in(title) or (stage_in(caption) if not any(map(stage_in, titles)) else None)
                marks = marks_in(title)
                marks |= marks_in(caption) or marks_in(note) if not marks - {"total"} else frozenset()
                found[index] = _Column("max_power", unit, stage or "conducted", marks, emitter_in(title))
        elif unit.name == "dBuV/m" and not _RAW.search(title) and re.search(r"/ ?m", title):
            found[index] = _Column("max_power", unit, "eirp", marks_in(title))
    return found


def _is_gain(title: str, units: Sequence[Unit], captions: Sequence[str]) -> bool:
    if units:
        named = units[-1].name == "dB" and re.search(r"(?i)gain|增益", title) and not _POWER_WORD.search(title)
        return bool(named) or units[-1].name in ("dBi", "dBd")
    if re.search(r"(?i)gain|增益", title):
        return not _POWER_WORD.search(title)
    # Under a caption on gain, the columns may be headed by their bands alone.
    caption = " ".join(captions[-1:])
    return bool(re.search(r"(?i)gain.*dBi", caption) and not _NOT_PEAK_GAIN.search(caption) and emitter_in(title).band)


def _is_output(title: str, has_unit: bool, topic: str, radiated: bool, headers: str) -> bool:
    """Whether a column in a unit of power is the transmitter's output, and not that of a spurious emission."""
    if radiated and not stage_in(title):
        return False
    if topic == "other":
        return bool(re.search(POWER_TEST, title.lower()) and "power" in headers.lower())
    if _RAW.search(title) and re.search(r"(?i)loss|offset|atten", headers):
        return False
    result = has_unit or (_RESULT_WORD.search(title) and not re.match(r"(?i)(?:test )?(?:channel|mode)", title))
    return bool(_POWER_WORD.search(title) or (topic in ("power", "field") and result))


def _cell(cell: Cell, text: str, column: _Column, file: str, block: int) -> Claim | None:
    figure = _FIGURE.fullmatch(text)
    if figure is None:
        return None
    unit = UNITS[figure[2]] if figure[2] else column.unit
    claim = claim_of(column.what, figure[1].replace(" ", ""), unit, location_of(cell.text, file, block, cell.row))
    if claim is None or unit.kind != column.unit.kind or not 0 < claim.value < 1e8:
        return None
    if unit.kind == "power" and claim.value < _LEAST_OUTPUT:
        return None
    # A measurement has decimals. A whole number that is also a limit is the limit.
    return None if column.what == "max_power" and claim.printed.isdigit() and is_limit(claim) else claim


def _row_emitter(row: Sequence[str], titles: Sequence[str]) -> Emitter:
    words = emitter_in(" ".join(text for text in dict.fromkeys(row) if not _FIGURE.fullmatch(text)))
    for text, title in zip(row, titles, strict=True):
        if re.fullmatch(r"(?i)(?:lte |operating )?band", title) and text.isdecimal() and not words.radios:
            words = emitter_in(f"band {text}")
    for text, title in zip(row, titles, strict=True):
        numbers = [float(decimal(number) or 0) for number in re.findall(r"\d+(?:\.\d+|,\d{1,2}\b)?", text)]
        if (
            re.search(r"(?i)freq|频率|(?:chan|carrier|range|band|uplink|\btx|\bf\b).*\D[MG]Hz|^\W*[MG]Hz", title)
            and not re.search(r"(?i)width|\bbw\b|down-?link|\brx\b", title)
            and numbers
            and not re.search(r"(?i)hz|\dG", text)
        ):
            scale = 1000 if re.search(r"(?i)ghz", title) else 0.001 if re.search(r"(?i)khz", title) else 1
            high = max(numbers)
            low = min(number for number in numbers if number >= high / 2)
            if high:
                return Emitter(words.radios, (low * scale, high * scale))
    # Some test software heads its frequencies `Channel`. Cellular channel numbers may look the same.
    channels = [
        float(text) for text, title in zip(row, titles, strict=True) if "chan" in title.lower() and text.isdecimal()
    ]
    at = next((channel for channel in channels if channel > 2400 and usual_band(channel)), None)
    if at and not words.band and not any(radio.family in CELLULAR for radio in words.radios):
        return Emitter(words.radios, (at, at))
    return words


def _radios_above(titles: Sequence[str], captions: Sequence[str]) -> tuple[Radio, ...]:
    """The one radio that a corner of the header names, or else those of the nearest caption."""
    if len(named := radios_in(" ; ".join(titles))) == 1:
        return named
    return next(filter(None, (emitter_in(line).radios for line in reversed(captions))), ())


def _is_strong(field: Claim, frequency: float) -> bool:
    """A field that the limits on spurious emissions would let pass is noise, a harmonic or a band edge."""
    return field.value > UNITS["dBuV/m"].to_base(74 if frequency > 1000 else 60)


def _in_row(
    claim: Claim, column: _Column, row: list[str], titles: list[str], captions: Sequence[str]
) -> Iterator[Claim]:
    words = " ".join(text for text in row if not _FIGURE.fullmatch(text))
    if re.search(r"(?i)limit|spurious|harmonic|uncertain|margin|\bhorn|\brx only|receive.only", words):
        return
    own, heading = _row_emitter(row, titles), column.emitter or Emitter()
    if own.radios and heading.band and all(radio.excludes(heading.band[0]) for radio in own.radios):
        own = Emitter()  # A dual-band antenna may be named for one of its bands.
    radios = own.radios or heading.radios or _radios_above(titles, captions)
    emitter = Emitter(radios, own.band or heading.band)
    marks = column.marks
    if column.what == "antenna_gain":
        swept = emitter.band is not None and emitter.band[0] == emitter.band[1]
        yield replace(claim, emitter=emitter, marks=marks | {"swept"} if swept else marks)
        return
    if not marks - {"total"}:
        marks |= marks_in(words)
    if claim.unit != "dBuV/m":
        yield replace(claim, emitter=emitter, stage=column.stage, marks=marks | (marks_in(words) & {"total"}))
    elif emitter.band and emitter.band[0] not in BAND_EDGES and _is_strong(claim, emitter.band[0]):
        marks = marks or next(filter(None, map(marks_in, reversed(captions[-1:]))), frozenset())
        claim = replace(claim, emitter=emitter, marks=marks)
        yield as_radiated(claim, measuring_distance(" ".join([*captions, *titles])))
