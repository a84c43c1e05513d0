"""What a page shows but its text layer lacks: read by OCR where that is possible, and otherwise named as a Gap."""

from collections.abc import Callable
from itertools import islice

import pypdfium2
import pypdfium2.raw

from validator.document import UNKNOWN_GLYPH, Gap
from validator.location import Box
from validator.readers.pdf import ocr
from validator.readers.pdf.model import Content, holds
from validator.readers.pdf.pictures import Glance, covered, whole_pictures

MAX_OCR_REGIONS = 100
"""At some seconds each, more scanned pages or pictures than this would outlast the time that a file is given."""
_SMALLEST_TABLE = (130, 22)


class Recovery:
    """Completes the pages of one file."""

    def __init__(
        self, pdf: pypdfium2.PdfDocument, *, use_ocr: bool, skip_picture: Callable[[str], bool] | None
    ) -> None:
        self.gaps: list[Gap] = []
        self._pdf = pdf
        self._use_ocr = use_ocr
        self._skip_picture = skip_picture
        self._regions = 0

    def complete(self, content: Content | None, number: int) -> Content | None:
        """The content of a page with whatever OCR adds to it. None stands for a page that could not be parsed."""
        try:
            page = self._pdf[number - 1]
            try:
                return self._complete(page, content, number)
            finally:
                page.close()
        except pypdfium2.PdfiumError:
            self.gaps.append(Gap("the page is damaged", number))
            return content

    def _complete(self, page: pypdfium2.PdfPage, content: Content | None, number: int) -> Content | None:
        width, height = page.get_size()
        whole = 0.0, 0.0, width, height
        if content is None:
            return self._recognise(page, whole, None, "the page is damaged", number)
        pictures = whole_pictures(content.pictures, width, height)
        boxes = [glyph.box for glyph in content.glyphs]
        large = [box for box in pictures if _area(box) > 0.45 * width * height]
        unknown = sum(glyph.text == UNKNOWN_GLYPH for glyph in content.glyphs)
        trouble = None
        if unknown > max(8, 0.04 * len(boxes)) or unknown > 0.5 * len(boxes):
            trouble = "the page's fonts do not say which characters they draw"
        elif content.outlines > max(60, len(boxes)) and Glance(page, whole).is_text():
            trouble = "the page's text is drawn as shapes"
        elif any(self._is_scan(page, box, content) for box in large):
            trouble = "the page is a scan"
        elif large and self._obstacle() is None and _has_hidden_text(page):
            # A scanner's own text layer has no rules, and does not say which characters it guessed.
            trouble = "the page is a scan"
        if trouble:
            return self._recognise(page, whole, None, trouble, number) or content
        for box in pictures:
            sides = (box[2] - box[0], box[3] - box[1])[:: -1 if content.turn % 2 else 1]
            big = sides[0] >= _SMALLEST_TABLE[0] and sides[1] >= _SMALLEST_TABLE[1]
            in_margin = box[3] < 0.12 * height or box[1] > 0.9 * height
            if not big or in_margin or covered(box, boxes) > 12 or not Glance(page, box, content.turn).is_table():
                continue
            if found := self._recognise(page, box, content.turn, "a table is a picture", number):
                # Real text that lies over the picture was recognised with it.
                content.glyphs = [g for g in content.glyphs if not covered(box, [g.box])] + found.glyphs
                content.horizontals += found.horizontals
                content.verticals += found.verticals
        return content

    @staticmethod
    def _is_scan(page: pypdfium2.PdfPage, box: Box, content: Content) -> bool:
        """A scan may bear a typed stamp or page number. A letterhead has the page's real text over it."""
        if len(content.glyphs) > 60 and covered(box, content.pictures) > 1:
            # The backdrop of a page of plots or photographs.
            return False
        inset = 0.12 * (box[3] - box[1])
        body = box[0], box[1] + inset, box[2], box[3] - inset
        if sum(holds(body, g.box[0], g.box[1]) for g in content.glyphs if g.box) > 60:
            return False
        ink = Glance(page, body if content.glyphs else box)
        return ink.is_text(beyond=len({round(g.base) for g in content.glyphs if g.box and holds(body, *g.box[:2])}))

    def _obstacle(self) -> str | None:
        if not self._use_ocr:
            return "OCR is turned off"
        if not ocr.is_installed():
            return f"to read it, install OCR with `{ocr.INSTALL_COMMAND}`"
        if self._regions >= MAX_OCR_REGIONS:
            return f"OCR stops after {MAX_OCR_REGIONS} pages or pictures, so split the file"
        return None

    def _recognise(
        self, page: pypdfium2.PdfPage, region: Box, turn: int | None, trouble: str, number: int
    ) -> Content | None:
        obstacle = self._obstacle()
        if obstacle is None:
            self._regions += 1
            try:
                from validator.readers.pdf.ocr.page import recognise

                found = recognise(page, region, turn, None if turn is None else self._skip_picture)
            except ImportError as error:
                obstacle = f"OCR does not load ({error}), so install it again with `{ocr.INSTALL_COMMAND}`"
            else:
                if found is None or 3 * sum(glyph.doubtful for glyph in found.glyphs) < len(found.glyphs):
                    return found
                obstacle = "OCR cannot make it out"
        self.gaps.append(Gap(f"{trouble}; {obstacle}", number))
        return None


def _area(box: Box) -> float:
    return (box[2] - box[0]) * (box[3] - box[1])


def _has_hidden_text(page: pypdfium2.PdfPage) -> bool:
    texts = islice(page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_TEXT]), 20)
    modes = [pypdfium2.raw.FPDFTextObj_GetTextRenderMode(text.raw) for text in texts]
    return 2 * modes.count(pypdfium2.raw.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes)
