"""A copy of the report with annotations on its figures. Several reports follow one another, each with a bookmark."""

import io
import logging
from collections.abc import Iterable
from typing import IO

from pypdf import PdfReader, PdfWriter

from validator.errors import UnreadableError
from validator.outputs import Options, wording
from validator.outputs.marks import Marks
from validator.outputs.pdf import comments
from validator.outputs.pdf.annotations import Annotator
from validator.outputs.plain import printable
from validator.outputs.source import reread
from validator.readers.formats import is_pdf
from validator.result import Audit

# pypdf remarks on every flaw that it mends.
logging.getLogger("pypdf").addHandler(logging.NullHandler())
logging.getLogger("pypdf").propagate = False


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    copies: list[tuple[Audit, bytes]] = []
    left_out: list[str] = []
    for audit in audits:
        try:
            copies.append((audit, _marked_up(audit, options)))
        except UnreadableError as error:
            left_out.append(printable(f"{audit.path} cannot be marked up: {str(error).rstrip('.')}."))
    if not copies:
        raise UnreadableError(left_out[0] if left_out else "there is no report to mark up.")
    for line in left_out:
        logging.getLogger(__name__).warning(line)
    if len(copies) == 1:
        out.write(copies[0][1])
        return
    joined = PdfWriter()
    for audit, copy in copies:
        title = printable(f"{wording.file_name(audit.path)}: {audit.status}")
        joined.append(io.BytesIO(copy), outline_item=title, import_outline=False)
    out.write(_saved(joined))


def _marked_up(audit: Audit, options: Options) -> bytes:
    if audit.status == "unreadable" or audit.sha256 is None:
        raise UnreadableError(audit.summary)
    data = reread(audit, options.load)
    if not is_pdf(data):
        raise UnreadableError("it is not a PDF. --format html marks up a report of any format")
    for prepare in (bytes, _repaired):
        try:
            return _annotated(prepare(data), audit, options)
        except Exception:  # pypdf raises nearly every built-in exception on broken input.
            continue
    raise UnreadableError("the PDF is too damaged to copy. --format html can still show it")


def _repaired(data: bytes) -> bytes:
    """The pages as PDFium sees them, which is how they were audited."""
    import pypdfium2

    from validator.readers.pdf.source import PDFIUM

    stream = io.BytesIO()
    with PDFIUM, pypdfium2.PdfDocument(data) as source, pypdfium2.PdfDocument.new() as copy:
        copy.import_pages(source)
        copy.save(stream)
    return stream.getvalue()


def _annotated(data: bytes, audit: Audit, options: Options) -> bytes:
    writer = PdfWriter(clone_from=PdfReader(io.BytesIO(data)), keep_initial_header=True)
    if audit.pages not in (None, len(writer.pages)):
        raise ValueError("the pages are not those that were audited")
    writer.pdf_header = max(writer.pdf_header, "%PDF-1.4")  # Highlights need transparency.
    annotator = Annotator(writer)
    annotator.note(0, "Summary", comments.summary(audit, options))
    if audit.filing:
        annotator.note(1, "Facts across the exhibits", comments.filing(audit.filing))
    for mark in Marks(audit).within(None):
        page, box = mark.location.page, mark.location.box
        if page and box and page <= len(writer.pages) and (comment := comments.on(mark, audit, options)):
            annotator.mark(page, box, comment, characters=len(mark.printed))
    writer.add_metadata({"/rfcheck": printable(wording.provenance(audit))})
    return _saved(writer)


def _saved(writer: PdfWriter) -> bytes:
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()
