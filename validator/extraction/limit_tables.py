"""Recognises the tables of limits that reports copy from the regulations."""

import re
from itertools import pairwise

from validator.extraction.drafts import Draft
from validator.extraction.grids import Box, Grid, distinct, transposed, units_of
from validator.extraction.vocabulary import Qualifiers, has, qualifiers
from validator.notation.grammar import decimal
from validator.notation.line import Line
from validator.notation.units import UNITS
from validator.report import QuotedLimit

_RANGE = re.compile(r"([\d.,]+)\s*([kMG]?Hz)?\s*(?:-+|[~÷]|to)\s*([\d., ]+?)\s*([kMG]?Hz)?\s*(?:\^\{.*\}|\*)?", re.I)
_EDGES = {
    0.003,
    0.1,
    0.15,
    0.3,
    1,
    1.34,
    3,
    10,
    20,
    30,
    48,
    100,
    300,
    400,
    1500,
    2000,
    6000,
    15_000,
    100_000,
    150_000,
    300_000,
}
_TABLED_MHZ = {"150", "300", "450", "835", "900", "1500", "1900", "2450", "3500", "3600", "5200", "5400", "5800"}
_SCALES = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}


def _band(box: Box) -> tuple[float, float] | None:
    match = _RANGE.fullmatch(box.text.replace("\n", " "))
    if not match:
        return None
    # 100.000 is a hundred thousand here.
    numbers = [
        decimal(re.sub(r"(?<=[1-9]\d\d)\.000$|(?<=^1)\.(?=500$)", lambda m: m.group()[1:], text))
        for text in match.group(1, 3)
    ]
    top = _SCALES[(match.group(4) or "MHz").lower()]
    if numbers[0] is None or numbers[1] is None:
        return None
    return round(float(numbers[0]) * _SCALES.get((match.group(2) or "").lower(), top), 9), round(
        float(numbers[1]) * top, 9
    )


def read_limit_table(draft: Draft, grid: Grid) -> bool:
    """Take the table as a quoted one if it is. Says whether it was."""
    columns = transposed(grid)
    starts = [at for at, column in enumerate(columns) if at > 1 and sum(bool(_band(box)) for box in column) > 1]
    if starts and _by_band(draft, transposed(columns[: starts[0]])):  # Two tables side by side.
        _by_band(draft, transposed(columns[starts[0] :]))
        return True
    return (
        _by_band(draft, grid)
        or _by_band(draft, transposed(grid))
        or _by_distance(draft, grid)
        or _of_other_rules(grid, draft.caption)
    )


def _by_band(draft: Draft, grid: Grid) -> bool:
    # The two edges of a band may have a column each.
    if (
        len(grid[0]) > 2
        and sum(all(re.fullmatch(r"[\d.,]+", box.text) for box in row[:2]) for row in grid) > 1
        and any(re.search(r"(?i)\bf ?[/^]|/ ?f\b", box.text) for row in grid for box in row)
    ):
        grid = [
            [Box(Line.joined([row[0].line, row[1].line], "-")) if row[0] is not row[1] else row[0], *row[2:]]
            for row in grid
        ]
    bands = {index: band for index, row in enumerate(grid) for box in row[:2] if (band := _band(box))}
    ruled = {index: band for index, band in bands.items() if set(band) <= _EDGES and band[0] < band[1]}
    if not ruled or len(ruled) * 2 < len(bands):
        return False
    above = [row for row in grid[: min(bands)] if len(distinct(row)) > 1]
    headers = [
        "\n".join(box.text for box in distinct([row[column] for row in above])) for column in range(len(grid[0]))
    ]
    if any(has(header, "gain") or "dbm" in header.lower() for header in headers):
        return False
    draft.tables += 1
    whose = Qualifiers(qualifiers(draft.caption).regime, qualifiers(draft.caption).population)
    for index, row in enumerate(grid):
        if index not in bands and len(distinct(row)) < 3:
            whose = qualifiers(" ".join(box.text for box in distinct(row))) | Qualifiers(whose.regime)
        for box, header in zip(row, headers, strict=True) if index in ruled else ():
            if not box.blank and not _band(box):
                _quote(draft, box, header, ruled[index], qualifiers(header) | whose)
    return True


def _quote(draft: Draft, box: Box, header: str, band: tuple[float, float], whose: Qualifiers) -> None:
    unit = next(iter(units_of(header)), None)
    squashed = re.sub(r"\s", "", header.lower())
    cues = {
        "minutes": "averag|minute|period",
        "density": "densit|^s\\W*(eq|limit)",
        "e_field": "electric|e-field",
        "h_field": "magnetic|h-field",
    }
    quantity = next((name for name, cue in cues.items() if re.search(cue, squashed)), unit.kind if unit else "")
    if quantity not in (*cues, "power") or (unit and unit.kind == "flux"):
        return
    limit = {
        "table": draft.tables,
        "quantity": quantity,
        "printed": box.text.replace("\n", " "),
        "unit": unit.name if unit and unit.kind == quantity else "",
        "low_mhz": band[0],
        "high_mhz": band[1],
        "regime": whose.regime,
        "population": whose.population,
        "doubtful": box.line.doubtful(),
        "location": box.line.location(),
    }
    draft.report.quoted_limits.append(QuotedLimit.model_validate(limit))


def _distances(row: list[Box], least: int = 4) -> dict[int, float]:
    """The millimetres of a row such as `MHz | 5 | 10 | 15 | mm`."""
    found = {}
    for index, box in enumerate(row):
        numbers = re.findall(r"\d+(?:\.\d+)?", box.text)
        if index and len(numbers) == 1 and (not index or box is not row[index - 1]):
            found[index] = float(numbers[0]) * (10 if "cm" in box.text else 1)
    steps = list(found.values())
    rising = all(a < b for a, b in pairwise(steps))
    return found if len(steps) >= least and rising and all(step % 5 == 0 and 0 < step <= 200 for step in steps) else {}


def _by_distance(draft: Draft, grid: Grid) -> bool:
    """Thresholds by frequency and distance, as in KDB 447498 Appendix A and RSS-102."""
    # An extract has few columns, and is told by the frequencies of its rows.
    stubs = {row[0].text.lstrip("≤<≥ ") for row in grid if row[0].numeric}
    whole = not any(re.search(r"\d[.,]\d", box.text) for row in grid for box in row)  # Results have decimals.
    least = 2 if len(stubs) > 1 and stubs <= _TABLED_MHZ and whole else 4
    start = next((index for index, row in enumerate(grid[:4]) if _distances(row, least)), None)
    if start is None or not re.search(
        r"(?i)mm|distance", " ".join(box.text for row in grid[: start + 1] for box in row)
    ):
        return False
    words = " ".join(box.text for row in grid for box in distinct(row)) + draft.caption
    if not re.search(r"(?i)mhz|freq", words) or re.search(r"(?i)densit|dbm|/m\b", words):
        return False
    draft.tables += 1
    distances = _distances(grid[start], least)
    for row in grid[start + 1 :]:
        stub = [box for box in row[: min(distances)] if box.numeric]
        if not stub:
            distances = _distances(row) or distances
            continue
        frequency = draft.number(stub[-1].quantities[0].amount.printed) if stub[-1].quantities[0].amount else 0
        for column, millimetres in distances.items() if frequency > 0 else ():
            box = row[column]
            if box.numeric and box.quantities[0].amount:
                draft.report.quoted_limits.append(
                    QuotedLimit(
                        table=draft.tables,
                        quantity="power",
                        printed=box.quantities[0].amount.printed,
                        unit=UNITS["mW"].name,
                        low_mhz=frequency,
                        high_mhz=frequency,
                        distance_cm=millimetres / 10,
                        doubtful=box.line.doubtful(),
                        location=box.line.location(),
                    )
                )
    return True


def _of_other_rules(grid: Grid, caption: str) -> bool:
    """Limits in formulas of f, or by population and part of the body, with nothing of the device in them."""
    words = " ".join(box.text for row in grid for box in distinct(row))
    of_a_device = re.search(r"(?i)dbm|dbi|gain|result|pass|verdict", words)
    if len(set(re.findall(r"(?i)\d+ ?/ ?f\b|\bf ?/ ?\d+|[\d.]+ ?[x×*]? ?R ?\^?\{?2", words))) > 1 and not of_a_device:
        return True
    if re.search(r"(?i)reference levels|look-?up", caption) and len(grid) > 8 and not of_a_device:
        return True
    bounded = sum(bool(re.search(r"\d ?(?:[MG]Hz ?)?[<≤] ?f\b|^f ?[<≤>≥] ?\d", row[0].text)) for row in grid)
    if bounded > 1 and all(has(box.text, "limit") for box in distinct(grid[0])[1:]):
        return True
    by_part = has(words, "trunk") and has(words, "extremity") and has(words, "general") and has(words, "occupational")
    return by_part and not re.search(r"(?i)dbm|mhz|ghz|result", words)
