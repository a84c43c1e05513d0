"""Cuts a Document that holds several reports into parts, each of which describes one device."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from validator.document import Document, Paragraph, Table, texts_of
from validator.extraction.pages import report_starts

_FIGURE = re.compile(r"[-−+<]?\d+[.,]\d+(?![.,]?\d)")


class Part(NamedTuple):
    name: str
    """Such as `the report from page 3`. Empty for a whole document."""
    document: Document
    blocks: Sequence[int]
    """For each of its blocks, the index that it has in the whole."""

    def has_figures(self) -> bool:
        """Whether there is anything in it that may be a result."""
        blocks = self.document.blocks
        values = (text.value for block in blocks if isinstance(block, Table) for text in texts_of(block))
        return sum(_FIGURE.match(value) is not None for value in values) >= 2


def by_visibility(document: Document) -> list[Part]:
    """What the file shows, then each hidden sheet. One is often left over from another device."""
    shown = {text.sheet for block in document.blocks for text in texts_of(block) if text.value and not text.hidden}
    indices: dict[str | None, list[int]] = {None: []}
    for index, block in enumerate(document.blocks):
        sheet = texts_of(block)[0].sheet
        indices.setdefault(None if sheet in shown else sheet, []).append(index)
    parts = []
    for sheet, own in indices.items():
        blocks = [document.blocks[index] for index in own]
        if sheet is None:
            parts.append(Part("", replace(document, blocks=blocks), own))
        else:
            parts.append(Part(f'the hidden sheet "{sheet}"', Document(document.format, blocks), own))
    return parts


def by_report(whole: Part, page_texts: Sequence[str]) -> list[Part]:
    """The reports that follow one another in a part. `page_texts` is the text layer of a PDF, with its headers."""
    document = whole.document
    units = _units(document)
    texts = dict.fromkeys(range(1, (document.pages or 0) + 1), "")
    for unit, group in groupby(zip(units, document.blocks, strict=True), lambda pair: pair[0]):
        texts[unit] = "\n".join(_plain(block) for _, block in group)
    for page, layer in enumerate(page_texts, 1):
        if 2 * len(layer) >= len(texts[page]):  # Otherwise the page is a scan.
            texts[page] = layer
    order = sorted(texts)
    starts = [order[index] for index in report_starts([texts[unit] for unit in order])]
    if len(starts) < 2:
        return [whole]
    parts = []
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], order[-1] + 1], strict=True), 1):
        own = [index for index, unit in enumerate(units) if start <= unit < end]
        part = replace(
            document,
            blocks=[document.blocks[index] for index in own],
            gaps=[gap for gap in document.gaps if start <= (gap.page or starts[0]) < end],
            skimmed=_within(document.skimmed, start, end),
        )
        name = f"the report from page {start}" if document.pages else f"report {number} of the file"
        parts.append(Part(name, part, [whole.blocks[index] for index in own]))
    return parts


def _within(pages: Mapping[int, str], start: int, end: int) -> dict[int, str]:
    return {page: text for page, text in pages.items() if start <= page < end}


def _units(document: Document) -> list[int]:
    """For each block its page or, where there are none, a number that rises at each new sheet or run of headings."""
    if document.pages:
        return [texts_of(block)[0].page or 1 for block in document.blocks]
    units: list[int] = []
    unit, sheet, under_heading = 1, None, True
    for block in document.blocks:
        heading = isinstance(block, Paragraph) and block.heading
        if units and ((heading and not under_heading) or texts_of(block)[0].sheet != sheet):
            unit += 1
        sheet, under_heading = texts_of(block)[0].sheet, heading
        units.append(unit)
    return units


def _plain(block: Paragraph | Table) -> str:
    if isinstance(block, Paragraph):
        return block.text.value
    rows = groupby(block.cells, lambda cell: cell.row)
    return "\n".join(" ".join(cell.text.value for cell in row) for _, row in rows)
