"""Pictures, as files of their own and within other files, read through OCR."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image, ImageOps

from validator import limits
from validator.document import Document, Gap
from validator.errors import UnreadableError
from validator.location import Box
from validator.readers.layout import Block
from validator.readers.options import OcrOptions
from validator.readers.pdf.flow.layout import blocks_of, lay_out
from validator.readers.pdf.recovery.pictures import Glance, line_height
from validator.readers.pdf.recovery.unread import SMALLEST_TABLE, Recovery
from validator.readers.progress import announced

_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "BMP", "WEBP")
_TROUBLE = "the file is a picture"
_LINE = 8.0
"""The height in points of a line of ordinary print."""
_SCREEN = 0.75
"""Points per pixel."""
_PAGE_SIDE = 842
_WIDTHS = (100, 1500)


class Picture:
    """A picture as a page, of the size at which its writing is ordinary print. What a file says of that is no guide."""

    def __init__(self, grey: Image.Image) -> None:
        self._grey = grey
        as_page = min(_SCREEN, _PAGE_SIDE / max(grey.size))
        height = line_height(grey)
        points = _LINE / height if height else as_page
        self._points = points if _WIDTHS[0] <= points * grey.width <= _WIDTHS[1] else as_page
        self.size = grey.width * self._points, grey.height * self._points
        self.whole: Box = 0, 0, *self.size

    def draw(self, region: Box, scale: float) -> Image.Image:
        left, top, right, bottom = (round(edge / self._points) for edge in region)
        size = max(1, round((region[2] - region[0]) * scale)), max(1, round((region[3] - region[1]) * scale))
        return self._grey.crop((left, top, right, bottom)).resize(size, Image.Resampling.LANCZOS)

    def is_small(self) -> bool:
        return self._grey.width < SMALLEST_TABLE[0] / _SCREEN or self._grey.height < SMALLEST_TABLE[1] / _SCREEN


def read_image(data: bytes, options: OcrOptions) -> Document:
    """A picture as a scanned document, with a page for each frame of a TIFF."""
    recovery = Recovery(options)
    sheets = []
    with _decoding():
        image = Image.open(io.BytesIO(data), formats=_FORMATS)
        pages = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
    if pages > limits.MAX_PAGES:
        raise UnreadableError(f"the file has {pages:,} pages, over the limit of {limits.MAX_PAGES:,}; split it")
    numbers = range(1, pages + 1)
    if recovery.declines((_frame(image, number) for number in announced(numbers, pages)), pages):
        return Document("image", [], pages, recovery.gaps)
    for number in announced(numbers, pages):
        picture = _frame(image, number)
        if picture.is_small():
            continue
        glance = Glance(picture, picture.whole)
        if not glance.is_paper:
            recovery.gaps.append(Gap("the picture is a photograph, in which no writing could be made out", number))
        elif glance.has_ink() and (content := recovery.recognise(picture, picture.whole, None, _TROUBLE, number)):
            sheets.append(lay_out(content, number))
    return Document("image", blocks_of(sheets), pages, recovery.gaps)


def picture_blocks(data: bytes, name: str, recovery: Recovery) -> list[Block]:
    """What a picture within a document says, if it is of a table or of several lines of text."""
    with _decoding():
        image = Image.open(io.BytesIO(data), formats=_FORMATS)
    picture = _frame(image, 1)
    if picture.is_small():
        return []
    glance = Glance(picture, picture.whole)
    if glance.is_table():
        content = recovery.recognise(picture, picture.whole, 0, f"{name} shows a table", None)
    elif glance.is_text(beyond=2):
        content = recovery.recognise(picture, picture.whole, None, f"{name} shows text", None)
    else:
        return []
    return blocks_of([lay_out(content, 1)]) if content else []


def _frame(image: Image.Image, number: int) -> Picture:
    with _decoding():
        image.seek(number - 1)
        if image.width * image.height > limits.MAX_PICTURE_PIXELS:
            raise Image.DecompressionBombError
        upright = ImageOps.exif_transpose(image) or image
        if upright.mode.startswith("I;16"):
            upright = upright.convert("I").point(lambda level: level / 256)
        if upright.has_transparency_data:
            upright = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright.convert("RGBA"))
        grey = upright.convert("L")
    return Picture(grey)


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError:
        limit = limits.MAX_PICTURE_PIXELS
        raise UnreadableError(f"the picture has more than {limit:,} pixels; save it smaller") from None
    except (OSError, ValueError, SyntaxError, EOFError):  # Pillow's ways to say that it cannot.
        raise UnreadableError("the picture cannot be decoded; save it as PNG or PDF") from None
