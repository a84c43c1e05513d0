"""The steps from a PDF's bytes to a Document."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from validator.document import Document, Gap
from validator.readers.options import Chooser, OcrOptions
from validator.readers.pdf.flow.layout import blocks_of, lay_out
from validator.readers.pdf.marks.content import page_content
from validator.readers.pdf.recovery.unread import Recovery
from validator.readers.pdf.source import DamagedPageError, Source, SourcePage
from validator.readers.progress import announced

_STAMP = 20
"""A page with fewer characters than this has no text of its own."""


def read_pages(data: bytes, choose: Chooser | None, options: OcrOptions) -> Document:
    recovery = Recovery(options)
    sheets = []
    with closing(Source(data)) as source:
        source.skim(announced(range(1, source.pages + 1), source.pages))
        chosen = set(source.texts if choose is None else choose(list(source.texts.values())))
        chosen -= _unwanted_scans(source, chosen, recovery, options.wanted)
        numbers = [number for number in source.texts if number in chosen]
        for number in announced(numbers, source.pages):
            try:
                page = SourcePage(source, number)
                content = page_content(page.objects(), page.annotated)
                sheets.append(lay_out(recovery.complete(page, content, number), number))
            except DamagedPageError:
                recovery.gaps.append(Gap("the page is damaged", number))
    skimmed = {number: text for number, text in source.texts.items() if number not in chosen}
    return Document("pdf", blocks_of(sheets), source.pages, source.gaps + recovery.gaps, skimmed, source.attachments)


def _unwanted_scans(
    source: Source, chosen: set[int], recovery: Recovery, wanted: Callable[[str], bool] | None
) -> set[int]:
    """The pages without text, if neither the file's text nor their own headings give a reason to read them."""
    blank = [number for number, text in source.texts.items() if number in chosen and len(text.strip()) < _STAMP]
    if not blank or wanted is None or any(map(wanted, source.texts.values())):
        return set()

    def scans() -> Iterator[SourcePage]:
        for number in announced(blank, source.pages):
            yield SourcePage(source, number)

    with suppress(DamagedPageError):  # Reading the pages will name the one that is damaged.
        if recovery.declines(scans(), len(blank)):
            return set(blank)
    return set()
