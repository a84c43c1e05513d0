"""Counts what a file asks for while it is read, and refuses it before the memory is spent."""

import re
from dataclasses import dataclass

from validator import limits
from validator.errors import UnreadableError


@dataclass(slots=True)
class Budget:
    """What one file has used so far."""

    cells: int = 0
    characters: int = 0
    paragraphs: int = 0
    markup: int = 0

    def add_cells(self, count: int) -> None:
        self.cells += count
        self.check_cells(0)

    def check_cells(self, count: int) -> None:
        """Refuse the file if `count` more cells would not fit."""
        _check(self.cells + count, limits.MAX_TABLE_CELLS, "table cells")

    def add_characters(self, count: int) -> None:
        self.characters += count
        _check(self.characters, limits.MAX_TEXT_CHARACTERS, "characters of text")

    def add_paragraph(self, text: str) -> None:
        self.paragraphs += 1
        # The paragraph of a cell counts here too, and the cells have a limit of their own.
        _check(self.paragraphs, limits.MAX_LINES + limits.MAX_TABLE_CELLS, "paragraphs and cells")
        self.add_characters(len(text))

    def add_markup(self, count: int) -> None:
        self.markup += count
        _check(self.markup, limits.MAX_MARKUP_ITEMS, "tags and attributes")


def check_encoded_text(data: bytes) -> None:
    """Refuse a text file or a web page that is plainly too long, before time goes into decoding it."""
    if len(data) > limits.MAX_UNPACKED_BYTES:
        raise UnreadableError(f"the file holds more than the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB of text")
    Budget().add_markup(data.count(b"<"))
    if len(data) > limits.MAX_TEXT_CHARACTERS:
        # At two bytes a character, as in UTF-16.
        Budget().add_characters(len(re.sub(rb"<[^<>]*>", b"", data)) // 2)


def check_plain_text(text: str) -> None:
    _check(len(text), limits.MAX_TEXT_CHARACTERS, "characters of text")
    _check(text.count("\n"), limits.MAX_LINES, "lines")


def _check(used: int, limit: int, what: str) -> None:
    if used > limit:
        raise UnreadableError(f"the file has more than the limit of {limit:,} {what}; save the exposure section alone")
