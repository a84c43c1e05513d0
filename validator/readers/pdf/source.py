"""A PDF as PDFium sees it: cheap text, pictures of pages, form fields and attachments.

PDFium is not thread-safe, even between different files. So every call is made under one lock, and only plain values
leave this module: an object of pypdfium2 would call PDFium from whichever thread happened to collect it.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice

import pypdfium2
import pypdfium2.raw
from PIL import Image

from validator import limits
from validator.document import Attachment, Gap
from validator.errors import UnreadableError
from validator.location import Box
from validator.readers.pdf.loading import annotations
from validator.readers.pdf.loading.objects import Objects, objects_of
from validator.readers.pdf.model import Content

PDFIUM = threading.RLock()
"""To be held for as long as any object of pypdfium2 is used, and while it is closed."""

# Without a handler, pdfminer's remarks on every odd font and colour would go to stderr.
for _name in ("pdfminer", "pdfplumber", "pypdfium2"):
    logging.getLogger(_name).addHandler(logging.NullHandler())
    logging.getLogger(_name).propagate = False


def open_pdf(data: bytes) -> pypdfium2.PdfDocument:
    """The caller holds PDFIUM."""
    if not data:
        raise UnreadableError("the file is empty")
    try:
        pdf = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise UnreadableError("the PDF is password-protected; save a copy without the password") from None
        if "security" in str(error).lower():
            raise UnreadableError("the PDF is locked by a rights-management scheme; ask for an open copy") from None
        raise UnreadableError("the PDF is damaged or cut short; download or export it again") from None
    if (pages := len(pdf)) > limits.MAX_PAGES:
        pdf.close()
        raise UnreadableError(f"the PDF has {pages:,} pages, over the limit of {limits.MAX_PAGES:,}; split it")
    return pdf


class DamagedPageError(Exception):
    """PDFium cannot load or draw a page."""


class Source:
    """An open PDF, with the plain text of every page and the files that it carries."""

    def __init__(self, data: bytes) -> None:
        self.texts: dict[int, str] = {}
        self.attachments: list[Attachment] = []
        self.gaps: list[Gap] = []
        with PDFIUM:
            self._pdf = open_pdf(data)
            self.pages = len(self._pdf)
            form = self._pdf.get_formtype()
            if form != pypdfium2.raw.FORMTYPE_NONE:
                self._pdf.init_forms()
        if form == pypdfium2.raw.FORMTYPE_XFA_FULL:
            self.gaps.append(Gap("the PDF is a dynamic XFA form, which is not read; print it to a new PDF"))

    def close(self) -> None:
        with PDFIUM:
            self._pdf.close()

    @contextmanager
    def page(self, number: int) -> Iterator[pypdfium2.PdfPage]:
        with PDFIUM:
            try:
                with closing(self._pdf[number - 1]) as page:
                    yield page
            except pypdfium2.PdfiumError as error:
                raise DamagedPageError from error

    def skim(self, numbers: Iterator[int]) -> None:
        """Fill `texts` and `attachments`, at a few milliseconds a page. A page that cannot be loaded has no text."""
        with PDFIUM:
            for index in range(self._pdf.count_attachments()):
                self._attach(self._pdf.get_attachment(index))
        total = 0
        for number in numbers:
            try:
                with self.page(number) as page, closing(page.get_textpage()) as characters:
                    text = characters.get_text_range()
                    for pinned in annotations.pinned_files(page):
                        self._attach(pinned)
            except DamagedPageError:
                text = ""
            total += len(text)
            if total > limits.MAX_TEXT_CHARACTERS:
                raise UnreadableError(f"the PDF has more than {limits.MAX_TEXT_CHARACTERS:,} characters; split it")
            # U+FFFE stands for a hyphen at the end of a line.
            self.texts[number] = text.replace("\r\n", "\n").replace("\ufffe", "-")

    def _attach(self, file: pypdfium2.PdfAttachment) -> None:
        name = file.get_name()
        if sum(len(other.data) for other in self.attachments) > limits.MAX_FILE_BYTES:
            self.gaps.append(Gap(f'the attachment "{name}" is not read: the attachments are too large together'))
            return
        try:
            self.attachments.append(Attachment(name, bytes(file.get_data())))
        except pypdfium2.PdfiumError:
            self.gaps.append(Gap(f'the attachment "{name}" is empty or cannot be taken out of the PDF'))


class SourcePage:
    """One page of a Source. Anything that it does may raise DamagedPageError."""

    def __init__(self, source: Source, number: int) -> None:
        self._source, self._number = source, number
        with source.page(number) as page:
            self.size: tuple[float, float] = page.get_size()
            self.annotated: Content = annotations.marks_of(page)
            """What form fields, typed notes and stamps add to the page."""

    def objects(self) -> Objects:
        with self._source.page(self._number) as page:
            return objects_of(page)

    def draw(self, region: Box, scale: float) -> Image.Image:
        left, top, right, bottom = region
        crop = (left, max(0, self.size[1] - bottom), max(0, self.size[0] - right), top)
        with (
            self._source.page(self._number) as page,
            closing(page.render(scale=scale, crop=crop, grayscale=True)) as bitmap,
        ):
            image: Image.Image = bitmap.to_pil().convert("L")
        return image

    def has_hidden_text(self) -> bool:
        with self._source.page(self._number) as page:
            texts = islice(page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_TEXT]), 20)
            modes = [pypdfium2.raw.FPDFTextObj_GetTextRenderMode(text.raw) for text in texts]
        return 2 * modes.count(pypdfium2.raw.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes)
