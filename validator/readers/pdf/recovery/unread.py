"""What a page shows but its text layer lacks: read by OCR where that is possible, and otherwise named as a Gap."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from validator.document import UNKNOWN_GLYPH, Gap
from validator.location import Box
from validator.readers.options import OcrOptions
from validator.readers.pdf.model import Content, holds
from validator.readers.pdf.recovery import ocr
from validator.readers.pdf.recovery.pictures import Glance, Surface, covered, whole_pictures

if TYPE_CHECKING:
    from validator.readers.pdf.source import SourcePage

MAX_OCR_REGIONS = 100
"""At some seconds each, more scanned pages or pictures than this would outlast the time that a file is given."""
SHORT_SCAN = 4
"""Up to this many scanned pages are read without a look at what they are about."""
SMALLEST_TABLE = (130, 22)


class Recovery:
    """Completes the pages of one file."""

    def __init__(self, options: OcrOptions) -> None:
        self.gaps: list[Gap] = []
        self._options = options
        self._regions = 0

    def declines(self, scans: Iterable[Surface], count: int) -> bool:
        """Whether the headings of `count` scanned pages show that none is wanted. A gap then says so."""
        wanted = self._options.wanted
        if wanted is None or count <= SHORT_SCAN or self._obstacle():
            return False
        try:
            if any(map(wanted, _headings(scans))):
                return False
        except ImportError:  # Reading the pages will run into it too, and say so.
            return False
        self.gaps.append(
            Gap(f"only the headings of {count} scanned pages were read; if some pages matter, save them alone")
        )
        return True

    def complete(self, page: "SourcePage", content: Content, number: int) -> Content:
        """The content of a page with whatever OCR adds to it."""
        width, height = page.size
        whole = 0.0, 0.0, width, height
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
        elif large and self._obstacle() is None and page.has_hidden_text():
            # A scanner's own text layer has no rules, and does not say which characters it guessed.
            trouble = "the page is a scan"
        if trouble:
            return self.recognise(page, whole, None, trouble, number) or content
        for box in pictures:
            sides = (box[2] - box[0], box[3] - box[1])[:: -1 if content.turn % 2 else 1]
            big = sides[0] >= SMALLEST_TABLE[0] and sides[1] >= SMALLEST_TABLE[1]
            in_margin = box[3] < 0.12 * height or box[1] > 0.9 * height
            if not big or in_margin or covered(box, boxes) > 12 or not Glance(page, box, content.turn).is_table():
                continue
            if found := self.recognise(page, box, content.turn, "a table is a picture", number):
                # Real text that lies over the picture was recognised with it.
                content.glyphs = [g for g in content.glyphs if not covered(box, [g.box])] + found.glyphs
                content.horizontals += found.horizontals
                content.verticals += found.verticals
        return content

    @staticmethod
    def _is_scan(page: Surface, box: Box, content: Content) -> bool:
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
        if not self._options.enabled:
            return "OCR is turned off"
        if not ocr.is_installed():
            return f"to read it, install OCR with `{ocr.INSTALL_COMMAND}`"
        if self._regions >= MAX_OCR_REGIONS:
            return f"OCR stops after {MAX_OCR_REGIONS} pages or pictures, so split the file"
        return None

    def recognise(
        self, page: Surface, region: Box, turn: int | None, trouble: str, number: int | None
    ) -> Content | None:
        """A region by OCR, or None with a gap that gives the `trouble`. `turn` is None unless it is a table."""
        obstacle = self._obstacle()
        if obstacle is None:
            self._regions += 1
            try:
                from validator.readers.pdf.recovery.ocr.page import recognise

                found = recognise(page, region, turn, None if turn is None else self._options.skip_picture)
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


def _headings(scans: Iterable[Surface]) -> Iterator[str]:
    from validator.readers.pdf.recovery.ocr.page import headings

    return map(headings, scans)
