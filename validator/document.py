"""What a reader makes of a file: paragraphs and tables in reading order. Knows nothing of RF."""

from dataclasses import dataclass, field
from typing import Literal

from validator.location import Box

Converted = Literal["doc", "xls", "rtf", "odt", "ods"]
Format = Literal["pdf", "html", "markdown", "text", "docx", "xlsx", "csv", "image", "email"] | Converted

TICKED = "☒"
UNTICKED = "☐"
UNKNOWN_GLYPH = "\ufffd"


@dataclass(frozen=True, slots=True)
class Text:
    """A run of text and where it stands.

    Every reader writes the same marks: `^{2}` for a superscript, `_{th}` for a subscript, TICKED and UNTICKED for
    boxes, UNKNOWN_GLYPH for a character that cannot be decoded. LaTeX stays as written, between its dollar signs.
    In a paragraph a newline is a break that the author made; in a cell it is any break, even one inside a word.
    """

    value: str
    page: int | None = None
    line: int | None = None
    sheet: str | None = None
    cell: str | None = None
    boxes: tuple[Box | None, ...] = ()
    """One for each character of `value` where the format has pages; None for marks and inserted spaces."""
    doubtful: frozenset[int] = frozenset()
    """The indices in `value` of characters that OCR was not sure of."""
    hidden: bool = False
    """It is in a row, column or sheet that the file does not show."""


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: Text
    heading: bool = False
    running: bool = False
    """A page header or footer. It is kept once, since it may hold the FCC ID."""


@dataclass(frozen=True, slots=True)
class Cell:
    text: Text
    row: int
    column: int
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True, slots=True)
class Table:
    """Cells by row, then column. A merged cell appears once, at its top left position, with its spans."""

    cells: tuple[Cell, ...]

    def grid(self) -> list[list[Cell | None]]:
        """The table as a rectangle, in which a merged cell fills every position that it covers."""
        height = max((cell.row + cell.rows for cell in self.cells), default=0)
        width = max((cell.column + cell.columns for cell in self.cells), default=0)
        grid: list[list[Cell | None]] = [[None] * width for _ in range(height)]
        for cell in self.cells:
            for row in grid[cell.row : cell.row + cell.rows]:
                row[cell.column : cell.column + cell.columns] = [cell] * cell.columns
        return grid


@dataclass(frozen=True, slots=True)
class Gap:
    """Content that may matter and could not be read, such as a scanned page without the OCR extra."""

    reason: str
    page: int | None = None


@dataclass(frozen=True, slots=True)
class Attachment:
    """A file that another one carries."""

    name: str
    data: bytes = field(repr=False)


@dataclass(slots=True)
class Document:
    format: Format
    blocks: list[Paragraph | Table] = field(default_factory=list)
    pages: int | None = None
    gaps: list[Gap] = field(default_factory=list)
    skimmed: dict[int, str] = field(default_factory=dict)
    """The plain text of pages that were not parsed into blocks, by page number."""
    attachments: list[Attachment] = field(default_factory=list)
    """They are no part of `blocks`, and are still to be read."""


def texts_of(block: Paragraph | Table) -> list[Text]:
    return [cell.text for cell in block.cells] if isinstance(block, Table) else [block.text]
