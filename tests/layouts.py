"""The layout of a report: its tables with their header words, and whether results stand in prose equations."""

import re
from functools import cache
from typing import NamedTuple

from validator.document import Paragraph, Table
from validator.readers import read

WORD = re.compile(r"[^\W\d_]{2,}")
FIGURE = re.compile(r"[-−+<≤]?\s*\d[\d.,]*\s*\S{0,8}")
# Arithmetic on figures, and then its result: "= 20 × 1.5 / 5027 = 0.006".
WORKED = re.compile(r"\d[^=\n]{0,20}(?:[×*/·+]|\sx\s|\\times|\\cdot|\}\{)[^=\n]{0,20}\d[^=\n]{0,60}[=≈]\s*[-−]?\d")
MOST_HEADER_ROWS = 3


class Layout(NamedTuple):
    tables: tuple[frozenset[str], ...]
    equations: bool


def header_words(table):
    """In lower case, without figures and punctuation. A list of names and values has its header down the left."""
    grid = [[cell.text.value if cell else "" for cell in row] for row in table.grid()]
    if len(grid[0]) <= 2:
        header = [row[0] for row in grid]
    else:
        figures = (index for index, row in enumerate(grid) if any(map(FIGURE.fullmatch, row)))
        header = [text for row in grid[: min(next(figures, 1), MOST_HEADER_ROWS) or 1] for text in row]
    return frozenset(WORD.findall(" ".join(header).lower()))


@cache
def blocks_of(path):
    return read(path.read_bytes(), path.name, ocr=False).blocks


def tables_of(path):
    return [block for block in blocks_of(path) if isinstance(block, Table)]


def layout_of(path):
    prose = (block.text.value for block in blocks_of(path) if isinstance(block, Paragraph))
    return Layout(tuple(map(header_words, tables_of(path))), any(map(WORKED.search, prose)))
