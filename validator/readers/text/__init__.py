"""Markdown and plain text -> Document. Converters mix the two freely, so one reader takes both."""

import heapq
import re
from collections.abc import Iterator, Sequence
from typing import Literal

from validator.document import Document, texts_of
from validator.readers.budget import Budget
from validator.readers.inserts import Inserts
from validator.readers.layout import Block, make_document
from validator.readers.text import inline, scattered, tabular
from validator.readers.text.prose import Line
from validator.readers.text.sorting import numbered, preformatted_blocks, sorted_blocks

_FENCE = re.compile(r" {0,3}```[\w-]*\s*$")
_QUOTE = re.compile(r"(?:> ){1,5}(?=[A-Za-z*|#])")
_PICTURE = re.compile(r"!\[[^\[\]]*+\]\((?P<address>[^()\s]*+)[^()]*+\)|<img\s(?P<tag>[^<>]++)>", re.I)
_TABLE_START = re.compile(r"<table[\s>]", re.I)
_TABLE_END = re.compile(r"</table\s*>", re.I)
_MATH_FENCES = {"\\[": "\\]", "\\begin{equation}": "\\end{equation}", "\\begin{equation*}": "\\end{equation*}"}
_LONGEST_FORMULA_LINES = 40


def read_text(text: str, format: Literal["markdown", "text"], inserts: Inserts) -> Document:
    if format == "markdown" and "> " in text:
        text = "\n".join(line[m.end() :] if (m := _QUOTE.match(line)) else line for line in text.split("\n"))
    budget = Budget()
    text, tables, gaps = scattered.gather(text, budget) if format == "text" else (text, [], [])
    sources = _marked_up_blocks(numbered(text, 1), budget), tables, _pictures(text, inserts)
    blocks = list(heapq.merge(*sources, key=_first_line))
    return make_document(format, blocks, gaps + inserts.gaps)


def _first_line(block: Block) -> int:
    return texts_of(block)[0].line or 0


def _pictures(text: str, inserts: Inserts) -> Iterator[Block]:
    line, position = 1, 0
    for match in _PICTURE.finditer(text):
        from validator.readers.html import picture_of
        from validator.readers.html.tokens import attributes

        line, position = line + text.count("\n", position, match.start()), match.start()
        yield from picture_of(attributes(match["tag"]) if match["tag"] else {"src": match["address"]}, line, inserts)


def _marked_up_blocks(lines: Sequence[Line], budget: Budget) -> list[Block]:
    blocks: list[Block] = []
    pending: list[Line] = []
    for item in _embedded_tables(list(_join_formulas(lines)), budget):
        if isinstance(item, list):
            blocks += sorted_blocks(pending, inline.plain, budget) + item
            pending = []
        else:
            pending.append((item[0], "") if _FENCE.match(item[1]) else item)
    return blocks + sorted_blocks(pending, inline.plain, budget)


def _join_formulas(lines: Sequence[Line]) -> Iterator[Line]:
    """A display formula over several lines becomes one line."""
    index = 0
    while index < len(lines):
        number, text = lines[index]
        index += 1
        closing = "$$" if text.count("$$") % 2 else _MATH_FENCES.get(text.strip())
        if closing:
            following = [part.strip() for _, part in lines[index : index + _LONGEST_FORMULA_LINES]]
            length = next((n for n, part in enumerate(following, 1) if closing in part), 0)
            if (
                length
                and following[length - 1].count(closing) % 2
                and not any(map(tabular.BEGIN.search, following[:length]))
            ):
                rest = " ".join(following[:length]).replace(closing, "$$")
                text = f"{text.rstrip() if closing == '$$' else '$$'} {rest}"
                index += length
        yield number, text


def _embedded_tables(lines: Sequence[Line], budget: Budget) -> Iterator[Line | list[Block]]:
    """The lines, with the blocks of each HTML or LaTeX table in place of its source."""
    source: list[str] = []
    first = depth = 0
    marks: re.Pattern[str] | None = None
    is_html = False

    def table() -> list[Block]:
        if is_html:
            from validator.readers.html import html_blocks

            return html_blocks("\n".join(source), first, budget, preformatted_blocks)
        return tabular.latex_table("\n".join(source) + "\\end{tabular}", first, budget)

    any_start = re.compile(f"(?i:{_TABLE_START.pattern})|{tabular.BEGIN.pattern}")
    for number, text in lines:
        position = 0
        while True:
            if marks is None:
                start = any_start.search(text, position)
                before = text[position : start.start() if start else None]
                if before.strip() or not (start or position):
                    yield number, before
                if not start:
                    break
                is_html = start[0].startswith("<")
                opening, closing = (_TABLE_START, _TABLE_END) if is_html else (tabular.BEGIN, tabular.END)
                marks = re.compile(f"({opening.pattern})|{closing.pattern}", opening.flags)
                source, first, depth, position = [], number, 0, start.start()
            for mark in marks.finditer(text, position):
                depth += 1 if mark[1] else -1
                if depth == 0:
                    source.append(text[position : mark.end()])
                    yield table()
                    marks, position = None, mark.end()
                    break
            else:
                source.append(text[position:])
                break
    if marks is not None:
        yield table()
