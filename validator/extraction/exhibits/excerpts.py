"""An exhibit's sentences and table rows, each with the words around it that say whose its figures are."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from validator.document import Cell, Document, Paragraph, Table, Text
from validator.extraction.exhibits.exhibit_words import Test, opened_by, says
from validator.extraction.prose import split
from validator.location import Location
from validator.notation.grammar import plain
from validator.notation.line import Line, Source
from validator.radios import radios_in

_REACH = 700
"""The characters over which a heading or a remark holds."""
_CAPTION_WORDS = 12
_CAPTIONS = 4
_SIGNS = str.maketrans({**dict.fromkeys("‐‑‒–—―−", "-"), **dict.fromkeys("∼〜", "~"), "μ": "u"})


@dataclass(frozen=True, slots=True, eq=False)
class Excerpt:
    text: str
    location: Location
    before: str = ""
    """The text that leads up to it, a line for each excerpt."""
    test: Test = ""
    label: str = ""
    """Its own opening words or, in a list of radios or bands, those of the line that began the list."""
    captions: tuple[str, ...] = ()
    """The short lines above it, the nearest first."""
    header: str = ""
    """In a table, the rows above its figures."""
    table_radios: frozenset[str] = frozenset()
    """The families of the radios that its table names anywhere."""
    radio_row: str = ""
    """The row above it, or the sentence before its table, that says which radio the table describes."""


def folded(text: str) -> str:
    """Page text with one spelling for each sign, single spaces and no blank lines."""
    lines = unicodedata.normalize("NFKC", text).translate(_SIGNS).splitlines()
    return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))


def page_texts(document: Document) -> list[str]:
    """A document that has no pages, as the plain text of one."""
    lines = []
    for block in document.blocks:
        rows = [[block.text]] if isinstance(block, Paragraph) else _rows_of(block)
        lines += [" ".join(text.value for text in row) for row in rows]
    return [folded("\n".join(lines))]


def _rows_of(table: Table) -> list[list[Text]]:
    return [[cell.text for cell in cells] for _, cells in groupby(table.cells, lambda cell: cell.row)]


def plain_excerpts(texts: Sequence[str]) -> Iterator[Excerpt]:
    """The lines of pages that were not laid out."""
    for page, text in enumerate(texts, 1):
        before, place = "", Location(page=page)
        for line in text.split("\n"):
            yield Excerpt(line, place, before)
            before = f"{before[-_REACH:]}{line}\n"


class Excerpts:
    """`tests` gives the test under way at the top of each page."""

    def __init__(self, document: Document, tests: Mapping[int, Test]) -> None:
        self.all: list[Excerpt] = []
        self.of_block: dict[int, list[Excerpt]] = {}
        self._lines: dict[tuple[int | None, int | None], list[tuple[Excerpt, Line]]] = {}
        self._before = self._label = self._header = self._radio_row = ""
        self._test: Test = ""
        self._captions: tuple[str, ...] = ()
        self._radios: frozenset[str] = frozenset()
        page = 0
        for index, block in enumerate(document.blocks):
            if (here := _page_of(block)) and here > page:
                if here > page + 1:
                    self._before, self._label, self._captions = "", "", ()
                page, self._test = here, tests.get(here, "")
            self.of_block[index] = []
            if isinstance(block, Table):
                self._table(block, index)
            else:
                for line in split(plain(Source(block.text, index))):
                    self._add(index, line, is_caption=not block.running)

    def find(self, place: Location) -> tuple[Excerpt, int] | None:
        """The excerpt that holds a character, and where in its text that is."""
        for excerpt, line in self._lines.get((place.block, place.row), ()):
            for offset, origin in enumerate(line.origins):
                if origin and origin[1] == place.start and origin[0].column == place.column:
                    return excerpt, offset
        return None

    def _table(self, table: Table, index: int) -> None:
        self._label, in_header = "", False
        sentence = self.all[-1].text if self.all and self.all[-1].location.row is None else ""
        self._radio_row = sentence if len(radios_in(sentence)) == 1 else ""
        self._radios = frozenset(radio.family for cell in table.cells for radio in radios_in(cell.text.value[:300]))
        for row, cells in groupby(table.cells, lambda cell: cell.row):
            lines = _lines_of(cells, index, row)
            whole = Line.joined(lines)
            heads = len(lines) > 1 and not any(line.text.lstrip("+-")[:1].isdigit() for line in lines)
            if heads:
                self._header = f"{self._header * in_header} {whole.text}"
            in_header = heads
            if len(lines) == 2 and says(whole.text, "radio_row"):
                self._radio_row = whole.text if len(radios_in(whole.text)) == 1 else ""
            for line in split(whole):
                self._add(index, line, is_caption=len(lines) == 1)
        self._label, self._header, self._radio_row, self._radios = "", "", "", frozenset()

    def _add(self, index: int, line: Line, is_caption: bool) -> None:
        text = line.text
        opening = text[: next((at for at, sign in enumerate(text) if sign.isdigit()), None)]
        listed = says(text, "continues_label") or radios_in(" ".join(text.split()[:2]))
        if not listed or says(opening, "band_label", "power_label", "antenna"):
            self._label = opening
        if is_caption:
            self._test = opened_by(text) or self._test
        excerpt = Excerpt(
            text,
            line.location(),
            self._before,
            self._test,
            self._label,
            self._captions,
            self._header,
            self._radios,
            self._radio_row,
        )
        self.all.append(excerpt)
        self.of_block[index].append(excerpt)
        self._lines.setdefault((index, excerpt.location.row), []).append((excerpt, line))
        self._before = f"{self._before[-_REACH:]}{text}\n"
        if is_caption:
            short = len(text.split()) <= _CAPTION_WORDS or (says(text, "power_unit") and not says(text, "rule_text"))
            self._captions = (text if short else "", *self._captions[: _CAPTIONS - 1])


def _lines_of(cells: Iterable[Cell], block: int, row: int) -> list[Line]:
    lines = (plain(Source(cell.text, block, row, cell.column)).stripped() for cell in cells)
    return [line.replaced("\n", " ") for line in lines if line.text]


def _page_of(block: Paragraph | Table) -> int | None:
    if isinstance(block, Paragraph):
        return block.text.page
    return block.cells[0].text.page if block.cells else None
