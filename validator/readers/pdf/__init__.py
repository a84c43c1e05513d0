"""PDF to Document. No PDF library is loaded until a file is read."""

from collections.abc import Callable

from validator.document import Document
from validator.readers.options import Chooser, OcrOptions

__all__ = ["read_pdf"]


def read_pdf(
    data: bytes,
    choose: Chooser | None = None,
    *,
    ocr: bool = True,
    skip_picture: Callable[[str], bool] | None = None,
    wanted: Callable[[str], bool] | None = None,
) -> Document:
    """Read a PDF, or raise UnreadableError.

    The pages that `choose` leaves out go to `Document.skimmed`. Without `ocr`, or without the extra, scans and
    pictures of tables become gaps. OcrOptions explains the rest.
    """
    from validator.readers.pdf.reader import read_pages

    return read_pages(data, choose, OcrOptions(ocr, skip_picture, wanted))
