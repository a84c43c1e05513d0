"""Sorts lines of text into tables and prose."""

import re
from collections.abc import Callable, Sequence

from validator.readers.budget import Budget
from validator.readers.characters import tidy
from validator.readers.layout import Block, table_of_rows
from validator.readers.text import aligned, separated, stacked
from validator.readers.text.prose import Line, is_heading, is_rule, paragraphs
from validator.readers.text.unwrapping import unwrapped


def preformatted_blocks(text: str, line: int, budget: Budget) -> list[Block]:
    """The blocks of clean text that starts on `line`, in which Markdown, HTML and LaTeX mean nothing."""
    return sorted_blocks(numbered(text, line), tidy, budget)


def numbered(text: str, line: int) -> list[Line]:
    return list(enumerate(text.replace("\f", "").split("\n"), line))


def sorted_blocks(lines: Sequence[Line], plain: Callable[[str], str], budget: Budget) -> list[Block]:
    lines = unwrapped(lines)
    blocks: list[Block] = []
    done = 0
    for start, end, rows in stacked.stacked_tables(lines):
        blocks += _Lines(lines[done:start], plain, budget).blocks()
        blocks += table_of_rows([(number, [plain(value) for value in row]) for number, row in rows], budget)
        done = end
    return blocks + _Lines(lines[done:], plain, budget).blocks()


class _Lines:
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
