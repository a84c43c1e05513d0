"""Opens a PDF with both libraries: pypdfium2 for cheap text and pictures, pdfplumber for layout."""

import gc
import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pypdfium2

from validator import limits
from validator.errors import UnreadableError
from validator.readers.pdf.model import Content

# Without a handler, pdfminer's remarks on every odd font and colour would go to stderr.
for _name in ("pdfminer", "pdfplumber", "pypdfium2"):
    logging.getLogger(_name).addHandler(logging.NullHandler())
    logging.getLogger(_name).propagate = False


def open_pdf(data: bytes) -> pypdfium2.PdfDocument:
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


def page_texts(pdf: pypdfium2.PdfDocument) -> list[str]:
    """The plain text of every page, at a few milliseconds each. A page that cannot be loaded has none."""
    texts = []
    total = 0
    for index in range(len(pdf)):
        try:
            page = pdf[index]
            text = page.get_textpage().get_text_range()
            page.close()
        except pypdfium2.PdfiumError:
            text = ""
        total += len(text)
        if total > limits.MAX_TEXT_CHARACTERS:
            raise UnreadableError(f"the PDF has more than {limits.MAX_TEXT_CHARACTERS:,} characters; split it")
        # U+FFFE stands for a hyphen at the end of a line.
        texts.append(text.replace("\r\n", "\n").replace("\ufffe", "-"))
    return texts


def parse_pages(pdf: pypdfium2.PdfDocument, numbers: Sequence[int]) -> Iterator[tuple[int, Content | None]]:
    """Each page's number with its content, or with None where it cannot be parsed.

    pdfplumber gets an excerpt of just these pages. It so never walks a long page tree or decrypts in Python, and
    it sees the same pages as PDFium does in a file that needed repair.
    """
    if not numbers:
        return
    import pdfplumber

    from validator.readers.pdf.content import page_content

    stream, kept = _excerpt(pdf, numbers)
    try:
        pages = dict(zip(kept, pdfplumber.open(stream).pages, strict=True))
    except Exception:  # pdfminer raises nearly every built-in exception on broken input.
        pages = {}
    for number in numbers:
        parsed = None
        if page := pages.get(number):
            try:
                with _collector_paused():
                    parsed = page_content(page)
            except (MemoryError, UnreadableError):
                raise
            except Exception:
                parsed = None
            finally:
                page.close()
        yield number, parsed


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Parsing a page makes a great many objects and no cycles. Looking for some takes a tenth of the time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _excerpt(pdf: pypdfium2.PdfDocument, numbers: Sequence[int]) -> tuple[io.BytesIO, list[int]]:
    """A new file of these pages, without any that cannot be copied, and the numbers of those that it has."""
    stream = io.BytesIO()
    excerpt = pypdfium2.PdfDocument.new()
    try:
        excerpt.import_pages(pdf, [number - 1 for number in numbers])
        excerpt.save(stream)
        return stream, list(numbers)
    except pypdfium2.PdfiumError:
        sound = [number for number in numbers if _excerpt(pdf, [number])[1]] if len(numbers) > 1 else []
        return _excerpt(pdf, sound) if 0 < len(sound) < len(numbers) else (stream, [])
    finally:
        excerpt.close()
