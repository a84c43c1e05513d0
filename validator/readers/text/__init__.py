"""Markdown and plain text -> Document. Converters mix the two freely, so one reader takes both."""

import heapq
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from validator.document import Document, texts_of
from validator.readers.budget import Budget
from validator.readers.characters import tidy
from validator.readers.inserts import Inserts
from validator.readers.layout import Block, make_document, table_of_rows
from validator.readers.text import aligned, inline, scattered, separated, stacked, tabular
from validator.readers.text.prose import Line, is_heading, is_rule, paragraphs
from validator.readers.text.unwrapping import unwrapped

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
    sources = text_blocks(text, 1, budget, markup=True), tables, _pictures(text, inserts)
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


def text_blocks(text: str, line: int, budget: Budget, *, markup: bool) -> list[Block]:
    """The blocks of clean text that starts on `line`. Without `markup`, Markdown, HTML and LaTeX mean nothing."""
    lines = list(enumerate(text.replace("\f", "").split("\n"), line))
    if not markup:
        return _blocks(lines, tidy, budget)
    blocks: list[Block] = []
    pending: list[Line] = []
    for item in _embedded_tables(list(_join_formulas(lines)), budget):
        if isinstance(item, list):
            blocks += _blocks(pending, inline.plain, budget) + item
            pending = []
        else:
            pending.append((item[0], "") if _FENCE.match(item[1]) else item)
    return blocks + _blocks(pending, inline.plain, budget)


def _blocks(lines: Sequence[Line], plain: Callable[[str], str], budget: Budget) -> list[Block]:
    lines = unwrapped(lines)
    blocks: list[Block] = []
    done = 0
    for start, end, rows in stacked.stacked_tables(lines):
        blocks += _Lines(lines[done:start], plain, budget).blocks()
        blocks += table_of_rows([(number, [plain(value) for value in row]) for number, row in rows], budget)
        done = end
    return blocks + _Lines(lines[done:], plain, budget).blocks()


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

            return html_blocks("\n".join(source), first, budget)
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


class _Lines:
    """Sorts lines into tables and prose."""

    def __init__(self, lines: Sequence[Line], plain: Callable[[str], str], budget: Budget) -> None:
        self._lines = lines
        self._plain = plain
        self._budget = budget

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        index = done = 0
        no_bar_table_before = 0
        while index < len(self._lines):
            start, end, table = index, index + 1, None
            if index >= no_bar_table_before and separated.has_bars(self._text(index)):
                start, end = self._bar_extent(index, done)
                no_bar_table_before = end
                if separated.is_bar_table(self._lines[start:end]):
                    table = separated.bar_table(self._lines[start:end], self._plain, self._budget)
                else:
                    start, end = index, index + 1
            if table is None and separated.has_tabs(self._text(index)):
                end = self._tab_end(index)
                table = separated.tab_table(self._rows(start, end), self._plain, self._budget)
            elif table is None and aligned.has_columns(self._text(index)):
                start, end = self._aligned_extent(index, done)
                table = aligned.aligned_table(self._lines[start:end], self._plain, self._budget)
            if table is not None:
                blocks += paragraphs(self._lines[done:start], self._plain)
                blocks += table
                done = end
            index = end
        return blocks + list(paragraphs(self._lines[done:], self._plain))

    def _text(self, index: int) -> str:
        return self._lines[index][1] if 0 <= index < len(self._lines) else ""

    def _rows(self, start: int, end: int) -> list[Line]:
        return [line for line in self._lines[start:end] if line[1].strip()]

    def _bar_extent(self, index: int, earliest: int) -> tuple[int, int]:
        def is_frame(at: int) -> bool:
            text = self._text(at)
            return is_rule(text) and (bool(text.strip("-=_*~ ")) or len(text) >= len(self._text(index).rstrip()) - 2)

        end = index + 1
        while separated.has_bars(self._text(end)) or is_frame(end):
            end += 1
        return index - (index > earliest and is_frame(index - 1)), end

    def _tab_end(self, index: int) -> int:
        tabs = self._text(index).count("\t")
        # Some programs leave an empty line after every row.
        double_spaced = not self._text(index + 1).strip()
        end = index + 1
        while True:
            text, following = self._text(end), self._text(end + 1)
            if separated.has_tabs(text) or ("\t" in text and tabs == 1):
                end += 1
            elif following.count("\t") != tabs or not following.strip():
                return end
            elif not text.strip():
                if not double_spaced or "\t" in self._text(end + 2):
                    return end
                end += 2
            elif is_rule(text) or (self._is_band_name(text) and _has_number(following)):
                end += 2
            else:
                return end

    def _aligned_extent(self, index: int, earliest: int) -> tuple[int, int]:
        start, end = index, index + 1
        while start > earliest and aligned.is_short_row(self._text(start - 1), self._text(index)):
            start -= 1
        last_row = self._text(index)
        while True:
            text, following = self._text(end), self._text(end + 1)
            if "\t" in text:
                return start, end
            if aligned.has_columns(text):
                last_row = text
            elif not text.strip():
                # Past an empty line, only a row of figures in the same columns carries the table on.
                if not (aligned.has_columns(following) and aligned.continues(following, last_row)):
                    return start, end
            elif not aligned.is_short_row(text, last_row):
                if is_rule(text):
                    carries_on = aligned.has_columns(following) or (
                        self._is_band_name(following) and aligned.has_columns(self._text(end + 2))
                    )
                else:
                    carries_on = self._is_band_name(text) and aligned.has_columns(following) and _has_number(following)
                if not carries_on:
                    return start, end
            end += 1

    @staticmethod
    def _is_band_name(text: str) -> bool:
        """Whether a line between two rows is a row of its own, rather than prose between two tables."""
        text = text.strip()
        return 0 < len(text) <= 70 and not is_heading(text) and not text.endswith((".", ":"))


def _has_number(text: str) -> bool:
    """Whether some cell of the row is a bare number, which no header is."""
    return re.search(r"(?:\t|  )[-+−]?\d[\d.,]*(?:\t|  | ?$)", text) is not None
