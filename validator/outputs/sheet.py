"""Lays out lines for a terminal. All text passes through here, so nothing reaches the screen undefused."""

import os
import textwrap
import unicodedata
from collections.abc import Container, Sequence

from validator.outputs import Options
from validator.outputs.plain import encodable, printable

_CODES = {"bold": "1", "dim": "2", "red": "1;31", "green": "32", "yellow": "1;33", "cyan": "1;36"}
_LABEL_WIDTH = 12
_NARROWEST = 30

Span = str | tuple[str, str]
"""Text, or text and the name of its style."""


class Sheet:
    """Collects lines."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._lines: list[str] = []

    def line(self, *spans: Span) -> None:
        self._lines.append("".join(self._paint(*self._clean(span)) for span in spans).rstrip())

    def paragraph(self, text: str, style: str = "", lead: str = "  ", lead_style: str = "dim") -> None:
        """Text that wraps under its own start, behind a lead. Empty text adds nothing."""
        text, _ = self._clean(text)
        if not text.strip():
            return
        pieces = [text]
        if self._options.width:
            room = max(self._options.width - len(lead) - 1, _NARROWEST)
            pieces = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
        for piece in pieces:
            self.line((lead, lead_style), (piece, style))
            lead = " " * len(lead)

    def field(self, label: str, text: str, style: str = "") -> None:
        self.paragraph(text, style, lead=f"  {label:<{_LABEL_WIDTH}}")

    def table(self, header: Sequence[str], rows: Sequence[Sequence[Span]], right: Container[int] = ()) -> None:
        """Columns without any entry are left out. `right` numbers those that are aligned to the right."""
        body = [[self._clean(cell) for cell in row] for row in rows]
        grid = [[(title, "dim") for title in header], *body]
        widths = {
            column: max(_width(row[column][0]) for row in grid)
            for column in range(len(header))
            if any(row[column][0] for row in body)
        }
        for row in grid:
            spans: list[Span] = []
            for column, width in widths.items():
                padding = " " * (width - _width(row[column][0]))
                spans += ["  ", padding, row[column]] if column in right else ["  ", row[column], padding]
            self.line(*spans)

    def to_bytes(self) -> bytes:
        return "".join(line + os.linesep for line in self._lines).encode(self._options.encoding)

    def _clean(self, span: Span) -> tuple[str, str]:
        text, style = (span, "") if isinstance(span, str) else span
        return encodable(printable(text), self._options.encoding), style

    def _paint(self, text: str, style: str) -> str:
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self._options.colour and style and text.strip() else text


def _width(text: str) -> int:
    """In a terminal's cells, of which a Chinese character takes two."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
