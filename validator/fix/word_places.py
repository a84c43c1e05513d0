"""Finds the characters in a Word file's XML that a Location stands for.

The reader keeps no link to the XML, and to count as it does would be to write it twice. So it is given a copy in which
each letter and digit is swapped for a character of its own. The one that turns up at a place tells where it came from.
"""

import io
from collections.abc import Iterator
from typing import NamedTuple

import docx
from docx.document import Document as WordDocument
from docx.oxml.ns import qn
from lxml.etree import _Element

from validator.document import Paragraph
from validator.errors import UnreadableError
from validator.location import Location
from validator.readers import read

_TAGS = range(0x40000, 0xE0000)
"""Code points that Unicode has not assigned, so that nothing normalises them."""
_LOOKALIKES = str.maketrans("−–‐‑\xa0\u2009\u202f", "----   ")


class Character(NamedTuple):
    text: _Element
    """The `t` element that holds it."""
    offset: int
    value: str


def opened(data: bytes) -> WordDocument:
    try:
        return docx.Document(io.BytesIO(data))
    except Exception as error:  # python-docx has no one error for a file that it does not take.
        raise UnreadableError("this kind of Word file cannot be corrected; save it as a plain .docx first") from error


class Places:
    """Holds for the document as it is when this is made."""

    def __init__(self, data: bytes, document: WordDocument) -> None:
        self._characters = [
            Character(text, offset, value) for text in _texts(document) for offset, value in enumerate(text.text or "")
        ]
        self._read = _tagged_reading(data)

    def first(self) -> list[Character]:
        """The first word or so of the document, for what has no place of its own."""
        for text in self._read.values():
            if found := self._tagged(text):
                return [character for character in found if character.text is found[0].text]
        return self._characters[:1]

    def at(self, location: Location) -> list[Character]:
        """The letters and digits at a place, or in its paragraph or cell if it has none."""
        text = self._read.get((location.block, location.row, location.column), "")
        return self._tagged(text[location.start : location.end]) or self._tagged(text)

    def number(self, location: Location, printed: str) -> list[list[Character]] | None:
        """A number's characters, in pieces: its exponent, if that is raised, is one. None unless they spell it."""
        if location.start is None:
            return None
        text = self._read.get((location.block, location.row, location.column), "")[location.start : location.end]
        found = []
        for piece in pieces(printed):
            tags = [character for character in text if ord(character) in _TAGS]
            lead = next((index for index, character in enumerate(piece) if character.isalnum()), None)
            if not tags or lead is None:
                return None
            start = ord(tags[0]) - _TAGS.start - lead
            characters = self._characters[max(start, 0) : start + len(piece)]
            if "".join(one.value for one in characters).translate(_LOOKALIKES) != piece.translate(_LOOKALIKES):
                return None
            found.append(characters)
            text = "".join(tag for tag in tags if ord(tag) - _TAGS.start >= start + len(piece))
        return found

    def _tagged(self, text: str) -> list[Character]:
        numbers = sorted(ord(character) - _TAGS.start for character in text if ord(character) in _TAGS)
        return [self._characters[number] for number in numbers if number < len(self._characters)]


def pieces(printed: str) -> list[str]:
    """`1.2×10^{-3}` is `1.2×10` and `-3`, as the marks between them are the reader's own."""
    return printed.removesuffix("}").split("^{")


def _texts(document: WordDocument) -> Iterator[_Element]:
    texts: Iterator[_Element] = document.element.body.iter(qn("w:t"), qn("m:t"))
    return texts


def _tagged_reading(data: bytes) -> dict[tuple[int | None, int | None, int | None], str]:
    """The text of each paragraph and cell of the tagged copy."""
    copy, count = opened(data), 0
    for text in _texts(copy):
        old = text.text or ""
        if count + len(old) <= len(_TAGS):
            text.text = "".join(chr(_TAGS[count + n]) if one.isalnum() else one for n, one in enumerate(old))
        count += len(old)
    out = io.BytesIO()
    copy.save(out)
    found: dict[tuple[int | None, int | None, int | None], str] = {}
    for index, block in enumerate(read(out.getvalue(), "tagged.docx").blocks):
        if isinstance(block, Paragraph):
            found[index, None, None] = block.text.value
        else:
            found |= {(index, cell.row, cell.column): cell.text.value for cell in block.cells}
    return found
