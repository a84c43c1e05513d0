"""What is on a page, on its way to becoming paragraphs and tables. Lengths are in points, and y grows downwards."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from validator.document import Cell, Paragraph
from validator.location import Box

Script = Literal["", "^", "_"]
Point = tuple[float, float]


@dataclass(slots=True)
class Glyph:
    """A character. `x0`, `x1` and `base` place it in the layout, which may be turned or deskewed; `box` never moves."""

    text: str
    x0: float
    x1: float
    base: float
    size: float
    box: Box | None
    bold: bool = False
    spaced: bool = False
    """The file has a space character just before it."""
    turn: int = 0
    """Quarter turns anticlockwise. A turned glyph lies from `x0` to `x1` across its line, and `base` is its middle."""
    script: Script = ""
    doubtful: bool = False
    order: int = -1
    """Its place in the order of drawing, where it was drawn as text."""
    word: int = 0
    """Which of the words that pdfplumber found it is in, from 1."""

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return self.base if self.turn % 2 else self.base - 0.3 * self.size


class Rule(NamedTuple):
    """A straight line: `at` is the y of a horizontal one or the x of a vertical one."""

    at: float
    start: float
    end: float


@dataclass(slots=True)
class Content:
    """The marks on one page, whether parsed or recognised. Glyphs are in the order in which they were drawn."""

    width: float
    height: float
    glyphs: list[Glyph] = field(default_factory=list)
    horizontals: list[Rule] = field(default_factory=list)
    verticals: list[Rule] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    """In the coordinates of the page as shown, whatever `turn` is."""
    slants: list[tuple[Point, Point]] = field(default_factory=list)
    """Strokes that are neither level nor plumb, each from left to right."""
    turn: int = 0
    """The clockwise quarter turns that made the page's text level."""
    outlines: int = 0
    """How many small filled curves there are. Hundreds of them are text that was turned into drawings."""


@dataclass(slots=True)
class Line:
    """Glyphs on one baseline, from left to right."""

    glyphs: list[Glyph]
    base: float
    size: float

    @property
    def x0(self) -> float:
        return self.glyphs[0].x0

    @property
    def x1(self) -> float:
        return self.glyphs[-1].x1

    @property
    def top(self) -> float:
        return self.base - 0.8 * self.size

    @property
    def bottom(self) -> float:
        return self.base + 0.2 * self.size

    @property
    def bold(self) -> bool:
        return all(glyph.bold for glyph in self.glyphs if glyph.text.isalnum())


@dataclass(slots=True)
class PlacedTable:
    """A table and its place on the page. `edges` are the x of its column boundaries, the outer two included."""

    cells: list[Cell]
    edges: list[float]
    top: float
    bottom: float
    ruled: bool = True


@dataclass(slots=True)
class Sheet:
    """A page as loose lines and ruled tables, from the top."""

    number: int
    width: float
    height: float
    items: list[Line | PlacedTable]
    turned: list[Line]
    """Text that runs up or down the page outside any table."""
    rules: list[Rule]
    headers: list[Paragraph] = field(default_factory=list)
    footers: list[Paragraph] = field(default_factory=list)


def turned_box(box: Box, turn: int, width: float, height: float) -> Box:
    """Where a box is once its page, `width` by `height`, has been turned clockwise by `turn` quarters."""
    for _ in range(turn):
        box = height - box[3], box[0], height - box[1], box[2]
        width, height = height, width
    return box


def holds(box: Box, x: float, y: float) -> bool:
    return box[0] <= x <= box[2] and box[1] <= y <= box[3]
