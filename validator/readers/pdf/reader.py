"""The steps from a PDF's bytes to a Document."""

from collections.abc import Callable, Collection, Sequence

from validator.document import Document

Chooser = Callable[[Sequence[str]], Collection[int]]


def read_pdf(
    data: bytes, choose: Chooser | None = None, *, ocr: bool = True, skip_picture: Callable[[str], bool] | None = None
) -> Document:
    """Read a PDF, or raise UnreadableError.

    `choose` gets the plain text of every page and returns the pages to parse, from 1. The others go to
    `Document.skimmed`. Without `ocr`, or without the extra, scans and pictures of tables become gaps.
    `skip_picture` gets the first words of a picture of a table, and says whether to leave it out.
    """
    from validator.readers.pdf.layout import blocks_of, lay_out
    from validator.readers.pdf.source import open_pdf, page_texts, parse_pages
    from validator.readers.pdf.unread import Recovery

    pdf = open_pdf(data)
    try:
        texts = dict(enumerate(page_texts(pdf), 1))
        chosen = set(texts if choose is None else choose(list(texts.values())))
        recovery = Recovery(pdf, use_ocr=ocr, skip_picture=skip_picture)
        sheets = []
        for number, parsed in parse_pages(pdf, [number for number in texts if number in chosen]):
            # pdfminer passes silently over some faults that PDFium gets round.
            lost = parsed is not None and not parsed.characters and len(texts[number].strip()) > 20
            if content := recovery.complete(None if lost else parsed, number):
                sheets.append(lay_out(content, number))
    finally:
        pdf.close()
    skimmed = {number: text for number, text in texts.items() if number not in chosen}
    return Document("pdf", blocks_of(sheets), len(texts), recovery.gaps, skimmed)
