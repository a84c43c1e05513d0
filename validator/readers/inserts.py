"""What a document holds beside its own text: pictures, hidden text and other files. Each is read or named."""

import base64
import binascii
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING
from urllib.parse import unquote

from validator.document import Attachment, Gap, Text
from validator.errors import UnreadableError
from validator.readers import formats
from validator.readers.layout import Block, with_texts
from validator.readers.options import OcrOptions

if TYPE_CHECKING:
    from validator.readers.pdf.recovery.unread import Recovery

_ICON = (100, 20)
"""In points. Nothing shown narrower or lower than this can be a table."""
_LOGO = 200
"""Where a picture cannot be looked at, one narrower than this many points is taken for a logo or a signature."""
_DRAWING = (480.0, 240.0)
"""The size in points at which a drawing is read whose own is not stated."""
_DATA_ADDRESS = re.compile(r"data:[^,]{0,100};base64,", re.I)
_DECIMAL = re.compile(r"(?<![\w.,])\d+[.,]\d+(?![.,]?\d)")


class Inserts:
    """Collects for one file. `bundled` holds the files that came with it, by the address that it gives them."""

    def __init__(self, options: OcrOptions, bundled: Mapping[str, bytes] | None = None) -> None:
        self.gaps: list[Gap] = []
        self.attachments: list[Attachment] = []
        self.shown: set[str] = set()
        """The addresses in `bundled` that the document used."""
        self._options = options
        self._bundled = bundled or {}
        self._pictures: set[bytes] = set()

    @cached_property
    def _recovery(self) -> "Recovery":
        from validator.readers.pdf.recovery.unread import Recovery

        recovery = Recovery(self._options)
        recovery.gaps = self.gaps
        return recovery

    def picture(self, data: bytes, name: str, place: Text, width: float = 0, height: float = 0) -> list[Block]:
        """The blocks of a picture, located at `place`. Its size as shown is in points, or 0 where that is unknown."""
        if 0 < width < _ICON[0] or 0 < height < _ICON[1] or data in self._pictures:
            return []
        self._pictures.add(data)
        try:
            if suffix := formats.drawing_suffix(data):
                blocks = [] if 0 < width < _LOGO else self._drawing(data, suffix, name, (width, height))
            else:
                from validator.readers.images import picture_blocks

                blocks = picture_blocks(data, name, self._recovery)
        except UnreadableError as error:
            self.gaps.append(Gap(f"{name} is not read: {error}"))
            return []
        return [
            with_texts(block, lambda text: replace(place, value=text.value, doubtful=text.doubtful)) for block in blocks
        ]

    def _drawing(self, data: bytes, suffix: str, name: str, size: tuple[float, float]) -> list[Block]:
        """Office pastes a range of cells as a drawing, whose text and rules a PDF keeps."""
        from validator.readers.libreoffice import convert
        from validator.readers.pdf.reader import read_pages

        if not self._options.enabled:
            raise UnreadableError("it is a drawing, and pictures are not being read")
        converted = convert(_on_a_page(data, suffix, size), "rtf", "pdf", "it is a drawing; save the document as PDF")
        document = read_pages(converted, None, self._options)
        self.gaps += [Gap(f"in {name}, {gap.reason}") for gap in document.gaps]
        return document.blocks

    def picture_at(self, address: str, place: Text, width: float = 0, height: float = 0) -> list[Block]:
        """As `picture`, for one that is given by its address. Nothing outside the file is opened."""
        name = f"the picture on line {place.line}" if place.line else "a picture"
        if prefix := _DATA_ADDRESS.match(address):
            try:
                data = base64.b64decode(unquote(address[prefix.end() :]) + "==")
            except (binascii.Error, ValueError):
                data = b""
            return self.picture(data, name, place, width, height)
        for known, data in self._bundled.items():
            if address and (known == address or known.endswith(f"/{address}")):
                self.shown.add(known)
                return self.picture(data, name, place, width, height)
        if not (0 < width < _LOGO or 0 < height < _ICON[1]):
            self.gaps.append(Gap(f"{name} is kept in another file, which is not read; print the document as PDF"))
        return []

    def hidden_text(self, text: str) -> None:
        """Templates hide their instructions, which are no part of the report. A figure may be."""
        if figure := _DECIMAL.search(text):
            self.gaps.append(Gap(f"hidden text with the figure {figure[0][:20]} is not read; show it or delete it"))

    def attach(self, name: str, data: bytes) -> None:
        self.attachments.append(Attachment(name, data))


def _on_a_page(drawing: bytes, suffix: str, size: tuple[float, float]) -> bytes:
    """An RTF file that shows a drawing. LibreOffice is often installed without the program that opens one alone."""
    kind = rb"\emfblip" if suffix == "emf" else rb"\wmetafile8"
    width, height = (round(20 * side) for side in (size if all(size) else _DRAWING))
    shown = rb"\picw%d\pich%d\picwgoal%d\pichgoal%d" % (width, height, width, height)
    page = rb"\paperw24000\paperh28000\margt4000"
    return rb"{\rtf1%s{\pict%s%s %s}\par}" % (page, kind, shown, drawing.hex().encode())
