"""Recognises the tables of limits that reports copy from the regulations."""

import re
from itertools import pairwise

from validator.extraction.drafts import Draft
from validator.extraction.grids import Box, Grid, cells_of, distinct, text_of, transposed, units_of
from validator.extraction.vocabulary import Qualifiers, has, qualifiers
from validator.notation.grammar import decimal
from validator.notation.line import Line
from validator.report import QuotedLimit

_RANGE = re.compile(r"([\d.,]+)\s*([kMG]?Hz)?\s*(?:-+|[~÷]|to)\s*([\d., ]+?)\s*([kMG]?Hz)?\s*(?:\^\{.*\}|\*)?", re.I)
_EDGES = {0.003, 0.1, 0.15, 0.3, 1, 1.34, 3, 10, 20, 30, 48, 100, 300, 400, 1500, 2000, 6000, 15e3, 100e3, 150e3, 300e3}
_TABLED_MHZ = {"150", "300", "450", "835", "900", "1500", "1900", "2450", "3500", "3600", "5200", "5400", "5800"}
_SCALES = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_Band = tuple[float, float]
_CUES = {
    "minutes": "averag|minute|period",
    "density": r"densit|^s\W*(eq|limit)",
    "e_field": "electric|e-field",
    "h_field": "magnetic|h-field",
}


def _band(box: Box) -> _Band | None:
    if not (match := _RANGE.fullmatch(box.text.replace("\n", " "))):
        return None
    # 100.000 is a hundred thousand here.
    low, high = (decimal(re.sub(r"(?<=[1-9]\d\d)\.(?=000$)|(?<=^1)\.(?=500$)", "", text)) for text in match.group(1, 3))
    if low is None or high is None:
        return None
    top = _SCALES[(match.group(4) or "MHz").lower()]
    bottom = _SCALES.get((match.group(2) or "").lower(), top)
    return round(float(low) * bottom, 9), round(float(high) * top, 9)


def read_limit_table(draft: Draft, grid: Grid) -> bool:
    """Take the table as a quoted one if it is. Says whether it was."""
    columns = transposed(grid)
    starts = [at for at, column in enumerate(columns) if at > 1 and sum(bool(_band(box)) for box in column) > 1]
    if starts and _by_band(draft, transposed(columns[: starts[0]])):  # Two tables side by side.
        _by_band(draft, transposed(columns[starts[0] :]))
        return True
    by_band = _by_band(draft, grid) or _by_band(draft, columns)
    return by_band or _by_distance(draft, grid) or _of_other_rules(grid, draft.caption)


def _with_edges_joined(grid: Grid) -> Grid:
    """The two edges of a band may have a column each."""
    edged = sum(all(re.fullmatch(r"[\d.,]+", box.text) for box in row[:2]) for row in grid) > 1
    if len(grid[0]) < 3 or not edged or not any(re.search(r"(?i)\bf ?[/^]|/ ?f\b", box.text) for box in cells_of(grid)):
        return grid
    return [[low if low is high else Box(Line.joined([low.line, high.line], "-")), *rest] for low, high, *rest in grid]


def _by_band(draft: Draft, grid: Grid) -> bool:
    grid = _with_edges_joined(grid)
    bands = {index: band for index, row in enumerate(grid) for box in row[:2] if (band := _band(box))}
    ruled = {index: band for index, band in bands.items() if set(band) <= _EDGES and band[0] < band[1]}
    mostly_ruled = bool(ruled) and 2 * len(ruled) >= len(bands)
    return mostly_ruled and _quote_bands(draft, grid, bands, ruled)


def _quote_bands(draft: Draft, grid: Grid, bands: dict[int, _Band], ruled: dict[int, _Band]) -> bool:
    """`bands` are by row, and `ruled` those of them whose edges are a regulation's."""
    above = [row for row in grid[: min(bands)] if len(distinct(row)) > 1]
    headers = [text_of([row[column] for row in above], "\n") for column in range(len(grid[0]))]
    if any(has(header, "gain") or "dbm" in header.lower() for header in headers):
        return False
    draft.tables += 1
    whose = Qualifiers(qualifiers(draft.caption).regime, qualifiers(draft.caption).population)
    for index, row in enumerate(grid):
        if index in ruled:
            for box, header in zip(row, headers, strict=True):
                _quote(draft, box, header, ruled[index], qualifiers(header) | whose)
        elif index not in bands and len(distinct(row)) < 3:
            whose = qualifiers(text_of(row)) | Qualifiers(whose.regime)
    return True


def _quote(draft: Draft, box: Box, header: str, band: _Band, whose: Qualifiers) -> None:
    unit = next(iter(units_of(header)), None)
    squashed = re.sub(r"\s", "", header.lower())
    quantity = next((name for name, cue in _CUES.items() if re.search(cue, squashed)), unit.kind if unit else "")
    if box.blank or _band(box) or quantity not in (*_CUES, "power") or (unit and unit.kind == "flux"):
        return
    printed, name = box.text.replace("\n", " "), unit.name if unit and unit.kind == quantity else ""
    _add(draft, box, band, whose, quantity=quantity, printed=printed, unit=name)


def _add(draft: Draft, box: Box, band: _Band, whose: Qualifiers, **limit: object) -> None:
    limit.update(table=draft.tables, low_mhz=band[0], high_mhz=band[1], regime=whose.regime)
    limit.update(population=whose.population, doubtful=box.line.doubtful(), location=box.line.location())
    draft.report.quoted_limits.append(QuotedLimit.model_validate(limit))


def _distances(row: list[Box], least: int = 4) -> dict[int, float]:
    """The millimetres of a row such as `MHz | 5 | 10 | 15 | mm`."""
    found = {}
    for index, box in enumerate(row):
        numbers = re.findall(r"\d+(?:\.\d+)?", box.text)
        if index and len(numbers) == 1 and box is not row[index - 1]:
            found[index] = float(numbers[0]) * (10 if "cm" in box.text else 1)
    steps = list(found.values())
    rising = all(a < b for a, b in pairwise(steps))
    return found if len(steps) >= least and rising and all(step % 5 == 0 and 0 < step <= 200 for step in steps) else {}


def _fewest_distances(grid: Grid) -> int:
    """An extract has few columns, and is told by the frequencies of its rows."""
    stubs = {row[0].text.lstrip("≤<≥ ") for row in grid if row[0].numeric}
    whole = not any(re.search(r"\d[.,]\d", box.text) for box in cells_of(grid))  # Results have decimals.
    return 2 if len(stubs) > 1 and stubs <= _TABLED_MHZ and whole else 4


def _by_distance(draft: Draft, grid: Grid) -> bool:
    """Thresholds by frequency and distance, as in KDB 447498 Appendix A and RSS-102."""
    least = _fewest_distances(grid)
    start = next((index for index, row in enumerate(grid[:4]) if _distances(row, least)), None)
    if start is None or not re.search(r"(?i)mm|distance", text_of(cells_of(grid[: start + 1]))):
        return False
    words = _words(grid) + draft.caption
    if not re.search(r"(?i)mhz|freq", words) or re.search(r"(?i)densit|dbm|/m\b", words):
        return False
    draft.tables += 1
    distances = _distances(grid[start], least)
    for row in grid[start + 1 :]:
        stub = [box.quantities[0].amount for box in row[: min(distances)] if box.numeric]
        if not stub:
            distances = _distances(row) or distances
        elif stub[-1]:
            _quote_thresholds(draft, row, draft.number(stub[-1].printed), distances)
    return True


def _quote_thresholds(draft: Draft, row: list[Box], frequency: float, distances: dict[int, float]) -> None:
    for column, millimetres in distances.items():
        if frequency > 0 and row[column].numeric and (amount := row[column].quantities[0].amount):
            limit = {"quantity": "power", "printed": amount.printed, "unit": "mW", "distance_cm": millimetres / 10}
            _add(draft, row[column], (frequency, frequency), Qualifiers(), **limit)


def _words(grid: Grid) -> str:
    return " ".join(box.text for row in grid for box in distinct(row))


def _of_other_rules(grid: Grid, caption: str) -> bool:
    """Limits in formulas of f, or by population and part of the body, with nothing of the device in them."""
    words = _words(grid)
    formulas = set(re.findall(r"(?i)\d+ ?/ ?f\b|\bf ?/ ?\d+|[\d.]+ ?[x×*]? ?R ?\^?\{?2", words))
    for_reference = re.search(r"(?i)reference levels|look-?up", caption) and len(grid) > 8
    if (len(formulas) > 1 or for_reference) and not re.search(r"(?i)dbm|dbi|gain|result|pass|verdict", words):
        return True
    bounded = sum(bool(re.search(r"\d ?(?:[MG]Hz ?)?[<≤] ?f\b|^f ?[<≤>≥] ?\d", row[0].text)) for row in grid)
    if bounded > 1 and all(has(box.text, "limit") for box in distinct(grid[0])[1:]):
        return True
    by_part = has(words, "trunk") and has(words, "extremity") and has(words, "general") and has(words, "occupational")
    return by_part and not re.search(r"(?i)dbm|mhz|ghz|result", words)
