"""A document without pages as HTML of our own, with its figures marked. None of the file's markup gets through."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

from validator.document import Document, Paragraph, Table
from validator.outputs.marks import Mark
from validator.outputs.plain import printable

WHOLE_UP_TO = 3000
"""The paragraphs and cells shown. Beyond them come only those paragraphs and rows that have marks."""

_SCRIPT = re.compile(r"([_^])\{([^{}]*)\}")
_GAP = Markup('<p class="gap">Text without marks is left out here.</p>')
_OPEN = Markup(
    '<span class="mark {kind}" data-mark="{id}" data-inputs="{inputs}" data-findings="{findings}" '
    'data-title="{title}" data-text="{text}" title="{text}" tabindex="0" role="button">'
)

Places = dict[tuple[int | None, int | None, int | None], list[Mark]]


class _Span(NamedTuple):
    start: int
    end: int
    mark: Mark


def marked_text(document: Document, marks: Sequence[Mark]) -> Markup:
    places: Places = {}
    for mark in marks:
        places.setdefault((mark.location.block, mark.location.row, mark.location.column), []).append(mark)
    marked = {block for block, _, _ in places}
    pieces: list[Markup] = []
    room = WHOLE_UP_TO
    for index, block in enumerate(document.blocks):
        if room <= 0 and index not in marked:
            pieces += [] if pieces[-1] is _GAP else [_GAP]
        elif isinstance(block, Paragraph):
            content = _marked(block.text.value, places.get((index, None, None), []))
            pieces.append(Markup("<h3>{}</h3>" if block.heading else "<p>{}</p>").format(content))
        else:
            rows = Markup().join(_rows(block, index, places, room))
            pieces.append(Markup('<div class="wide"><table>{}</table></div>').format(rows))
        room -= 1 if isinstance(block, Paragraph) else len(block.cells)
    return Markup("\n").join(pieces)


def _rows(table: Table, index: int, places: Places, room: int) -> Iterator[Markup]:
    marked = {row for block, row, _ in places if block == index}
    whole = len(table.cells) <= room
    for row, line in enumerate(table.grid()):
        room -= len(line)
        if not whole and room < 0 and row not in marked:
            continue
        cells = []
        for column, cell in enumerate(line):
            if cell is None:
                cells.append(Markup("<td></td>"))
            elif cell.column == column and (cell.row == row or not whole):  # With rows left out, none can span.
                content = _marked(cell.text.value, places.get((index, cell.row, column), []))
                spans = cell.rows if whole else 1, cell.columns
                cells.append(Markup('<td rowspan="{}" colspan="{}">{}</td>').format(*spans, content))
        yield Markup("<tr>{}</tr>").format(Markup().join(cells))
    if not whole:
        yield Markup("<caption>Rows without marks are left out.</caption>")


def _marked(value: str, marks: Sequence[Mark]) -> Markup:
    styles = _styles(value)
    spans = [_Span(mark.location.start or 0, mark.location.end or len(value), mark) for mark in marks]
    pending = sorted(spans, key=lambda span: (span.start, -span.end), reverse=True)

    def between(start: int, end: int) -> Markup:
        """A quotation may hold figures, so marks nest. One that overruns its parent is cut short."""
        pieces = []
        while pending and pending[-1].start < end:
            span = pending.pop()
            stop = max(min(span.end, end), span.start)
            pieces += [_plain(value, styles, start, span.start), _opening(span.mark)]
            pieces += [between(span.start, stop), Markup("</span>")]
            start = stop
        return Markup().join([*pieces, _plain(value, styles, start, end)])

    return between(0, len(value))


def _opening(mark: Mark) -> Markup:
    return _OPEN.format(
        kind=mark.kind,
        id=mark.id,
        inputs=" ".join(mark.inputs),
        findings=" ".join(map(str, mark.reasons)),
        title=printable(mark.title),
        text=printable(mark.text),
    )


def _styles(value: str) -> list[str]:
    """For each character: `sup`, `sub`, `hidden` for the readers' own marks around those, or nothing."""
    styles = [""] * len(value)
    for match in _SCRIPT.finditer(value):
        inner = ["sup" if match[1] == "^" else "sub"] * len(match[2])
        styles[match.start() : match.end()] = ["hidden", "hidden", *inner, "hidden"]
    return styles


def _plain(value: str, styles: Sequence[str], start: int, end: int) -> Markup:
    pieces = []
    for style, run in groupby(range(start, min(end, len(value))), styles.__getitem__):
        text = Markup("<br>").join(map(printable, "".join(value[index] for index in run).split("\n")))
        if style != "hidden":
            pieces.append(Markup("<{0}>{1}</{0}>").format(style, text) if style else text)
    return Markup().join(pieces)
