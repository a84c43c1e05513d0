"""A table as a grid of folded cells, and the shape of its header."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from validator.document import Table
from validator.notation.grammar import lex, plain
from validator.notation.line import Line, Source
from validator.notation.quantities import Quantity, quantities, units_in
from validator.notation.units import Unit

_BLANK = re.compile(r"[-/\\.*\s]*|n\.?/?a\.?|none", re.I)
_WORD = re.compile(r"[A-Za-z]+")
_BESIDE_A_FIGURE = re.compile(
    r"(?i)\b(?:at|max|min|typ|peak|avg|ch|channel|log|sqrt|x|low|mid|high|pk|av|approx|e\.?i?\.?r\.?p\.?)\b"
)
_FOOTNOTE = (
    r"(?<=[\d)])\^\{[\d,*a-z()]{1,4}\}$|(?<=\d)\s?\*+$|^\*+(?=\d)|\(?[Nn]ote ?\d\)?"
    r"|\^\{\*?\d\)\}|(?:(?<=[A-Za-z.)] )|(?<=[A-Za-z.]))(?:\*\d\)?|\^\{\(\d\)\})$|(?<=RP)\^\{\d\}"
)


def with_plain_tolerances(line: Line) -> Line:
    """`23 +1/-2` as `23 ±1`: only the upper side counts."""
    if "+" not in line.text:
        return line
    line = line.replaced(r"\+ ?([\d.,]+) ?(?:dB)? ?[/,] ?- ?[\d.,]*\d", lambda match: ["±", 1])
    line = line.replaced(r"(?<![\d.])- ?[\d.,]+ ?(?:dB)? ?/ ?\+ ?([\d.,]*\d)", lambda match: ["±", 1])
    return line.replaced(r"(?<=dBm) ?/ ?\+(?=[\d.,]+ ?dB\b)", " ±")


@dataclass(eq=False)
class Box:
    """One cell. A merged cell is the same object at every position that it covers."""

    line: Line

    @property
    def text(self) -> str:
        return self.line.text

    @property
    def unbroken(self) -> Line:
        return self.line.replaced("\n", " ")

    @cached_property
    def blank(self) -> bool:
        return bool(_BLANK.fullmatch(self.text))

    @cached_property
    def figures(self) -> Line:
        """The cell without footnote marks, and with a number that the column's width broke made whole."""
        line = self.line if re.search(r"10 ?\^", self.text) else self.line.replaced(_FOOTNOTE, "")
        if re.fullmatch(r"-?\d*[.,]\d*\n\d{1,3}|-\n[\d.]+", line.text):
            line = line.replaced("\n", "")
        line = with_plain_tolerances(line)
        return line.replaced(r"(?<=/)\n|\n(?=[/)^])|(?<=\()\n", "").replaced("\n", " ").stripped()

    @cached_property
    def quantities(self) -> list[Quantity]:
        has_number = any(map(str.isdigit, self.text)) and self.text != "#DIV/0!"
        return quantities(self.figures.text) if has_number else []

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds figures rather than a name with digits in it."""
        if not self.quantities:
            return False
        rest, done = "", 0
        for quantity in self.quantities:
            rest += self.figures.text[done : quantity.start] + " "
            done = quantity.end
        rest = _BESIDE_A_FIGURE.sub("", rest + self.figures.text[done:])
        worked = "=" in rest and len(self.quantities) > 1
        # A remark may follow a figure, as in "2.51 mW, rounded".
        first = self.quantities[0]
        remarked = first.start == 0 and first.unit.kind in ("power", "density") and len(_WORD.findall(rest)) < 3
        return worked or remarked or not _WORD.search(rest)

    @cached_property
    def only_units(self) -> bool:
        if len(self.text) >= 16 or self.numeric or not units_of(self.text):
            return False
        return not any(token.type == "WORD" for token in lex(self.text.replace("\n", "")))


Grid = list[list[Box]]


def units_of(header: str) -> list[Unit]:
    """The units that a header names, whichever way its lines were broken."""
    closed = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|/\n|\n[/^]", lambda match: match.group().replace("\n", ""), header)
    name, _, formula = re.sub(r"(?i)sub.?1? ?ghz", "", closed.replace("\n", " ")).partition("=")
    return list(dict.fromkeys(units_in(name) or units_in(formula)))


def grid_of(table: Table, block: int) -> Grid:
    boxes = {id(cell): Box(plain(Source(cell.text, block, cell.row, cell.column)).stripped()) for cell in table.cells}
    grid = [[boxes[id(cell)] if cell else Box(Line.of("")) for cell in row] for row in table.grid()]
    grid[:2] = map(_with_headings_apart, grid[:2], grid[1:3]) if len(grid) > 2 else grid[:2]
    return transposed(_filled(transposed(_filled(_without_rulers(grid)))))


def _filled(grid: Grid) -> Grid:
    """Without the rows that are empty or only continue the row above."""
    return [row for above, row in pairwise([[], *grid]) if distinct(row) and row != above]


def _with_headings_apart(row: list[Box], below: list[Box]) -> list[Box]:
    """In a table without rules, headings that stand close run together. Each ends in its unit."""
    cells: list[Box] = []
    for box, run in groupby(row):
        span, parts = len(list(run)), box.line.split(re.compile(r"(?<=[)\]]) (?=[A-Z%])"))
        under = below[len(cells) : len(cells) + span]
        apart = len(parts) == span > 1 and has_figures(under)
        cells += map(Box, parts) if apart else [box] * span
    return cells


def _without_rulers(grid: Grid) -> Grid:
    """A printed spreadsheet may show its column letters and row numbers."""
    if len(grid) > 2 and "".join(box.text for box in grid[0]).startswith("ABC"):
        return [row[1:] if not grid[0][0].text else row for row in grid[1:]]
    return grid


def _halves(box: Box, pattern: str) -> list[Box]:
    return [Box(part) for part in box.line.split(re.compile(pattern))]


def split_pairs(grid: Grid) -> Grid:
    """Make two columns of one that is headed `Value / Limit` and holds `0.5 / 3.0`."""
    depth = header_depth(grid)
    return transposed([half for column in transposed(grid) for half in _split_pair(column, depth)])


def _split_pair(column: list[Box], depth: int) -> Grid:
    names = _halves(column[depth - 1], r"(?<![Ww])/|/(?!\s*c?m|\s*kg)") if 0 < depth < len(column) else []
    halves = {box: _halves(box, "/") for box in column[depth:] if box.numeric}
    paired = halves and all(len(pair) == 2 and pair[0].numeric and pair[1].numeric for pair in halves.values())
    if len(names) != 2 or not paired or any(name.only_units for name in names):
        return [column]
    if (unit := re.search(r"[(\[][^()]*[)\]]$", names[1].text)) and not units_of(names[0].text):
        names[0] = Box(Line.joined([names[0].line, names[1].line[unit.start() :]]))
    halves[column[depth - 1]] = names
    return transposed([halves.get(box, [box, box]) for box in column])


def transposed(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def distinct(boxes: list[Box]) -> list[Box]:
    return [box for box in dict.fromkeys(boxes) if box.text]


def cells_of(grid: Grid) -> list[Box]:
    return distinct([box for row in grid for box in row])


def text_of(boxes: list[Box], joint: str = " ") -> str:
    return joint.join(box.text for box in distinct(boxes))


def has_figures(row: list[Box]) -> bool:
    return any(box.numeric for box in row)


def without_banners(grid: Grid) -> Grid:
    return [row for row in grid if not is_banner(row)]


def is_banner(row: list[Box]) -> bool:
    """A row with one cell of words, such as a title or a band's name."""
    cells = distinct(row)
    return len(row) > 1 and len(cells) == 1 and (not cells[0].numeric or row.count(cells[0]) == len(row))


def header_depth(grid: Grid) -> int:
    """How many rows at the top are header: those without figures, and those beside a header cell that spans them."""
    depth = 0
    for index, row in enumerate(grid):
        spanned = index > 0 and row[0] is grid[index - 1][0] and bool(row[0].text)
        heads = _names_columns(row) if index == 0 else _heads_with_figures(row, grid[index - 1])
        if has_figures(row) and not spanned and not heads:
            break
        depth = index + 1
    # A band's name between the header and the first figures is no part of the header.
    while 1 < depth < len(grid) and is_banner(last := grid[depth - 1]):
        if distinct(last)[0].only_units or last[0] is grid[depth - 2][0]:
            break
        depth -= 1
    return depth


def _heads_with_figures(row: list[Box], above: list[Box]) -> bool:
    """A second row of a header such as `Gain (dBi) | 2 W | 4 W`, whose figures stand under one spanning title."""
    figures = [(box.quantities[-1].unit, over) for box, over in zip(row, above, strict=True) if box.numeric]
    titled = all(unit.name and above.count(over) > 1 and len(distinct(above)) > 1 for unit, over in figures)
    return titled and any(not box.numeric and not box.quantities and units_of(box.text) for box in row)


def _names_columns(row: list[Box]) -> bool:
    """A first row such as `Mode | 2412 MHz | 2437 MHz`."""
    figures = [box for box in distinct(row) if box.numeric]
    two_labels = len(row) == 4 and not row[2].numeric and bool(row[2].text)
    conditions = all(box.quantities[-1].unit.kind in ("frequency", "distance") for box in figures)
    return conditions and len(figures) > 1 and not (row[0].numeric or two_labels)
