"""The steps from a PDF's bytes to a Document."""

from collections.abc import Callable, Collection, Sequence
from itertools import groupby

from validator.document import Document, Gap, Table
from validator.readers.pdf.grid import merged
from validator.readers.pdf.lines import make_lines
from validator.readers.pdf.model import Line, PlacedTable
from validator.readers.pdf.paragraphs import measure_of, paragraphs
from validator.readers.pdf.ruled import ruled_tables

Chooser = Callable[[Sequence[str]], Collection[int]]


def read_pdf(data: bytes, choose: Chooser | None = None, *, ocr: bool = True) -> Document:
    """Read a PDF. `choose` gets the plain text of every page and names those to parse, from 1."""
    from validator.readers.pdf.source import open_pdf, page_texts, parse_pages

    pdf = open_pdf(data)
    try:
        texts = dict(enumerate(page_texts(pdf), 1))
        chosen = set(texts if choose is None else choose(list(texts.values())))
        document = Document("pdf", pages=len(texts), skimmed={n: text for n, text in texts.items() if n not in chosen})
        for number, parsed in parse_pages(pdf, [n for n in texts if n in chosen]):
            if parsed is None:
                document.gaps.append(Gap("the page is damaged", number))
                continue
            content = parsed[0]
            content.horizontals, content.verticals = merged(content.horizontals), merged(content.verticals)
            tables, glyphs = ruled_tables(content, number)
            lines = make_lines(glyphs)
            measure = measure_of(
                lines, content.width, sorted(g.size for g in glyphs)[len(glyphs) // 2] if glyphs else 10
            )
            items: list[Line | PlacedTable] = [*lines, *tables]
            for _, group in groupby(sorted(items, key=lambda item: item.top), type):
                run = list(group)
                document.blocks += [Table(tuple(t.cells)) for t in run if isinstance(t, PlacedTable)]
                document.blocks += paragraphs([t for t in run if isinstance(t, Line)], number, measure)
        return document
    finally:
        pdf.close()
