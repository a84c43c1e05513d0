"""Reads the text that a SAR system prints beside each plot."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from validator.document import Document, Table, Text
from validator.extraction.sar import plot_text as cues
from validator.extraction.sar.cells import Number, dates_in
from validator.extraction.sar.rows import serials_in
from validator.extraction.sar.words import folded, position_in
from validator.extraction.sar.writer import Writer, place
from validator.notation.line import Source
from validator.report import Entry, SarRow

_BARRIER = "\f"
"""Stands for a table that was read, which no plot reaches across."""


def _pieces(document: Document, taken: set[int | None]) -> list[tuple[Source, str]]:
    """All the text in reading order, each piece with what parts it from the next."""
    pieces = [(Source(Text(text, page=page)), "\n") for page, text in document.skimmed.items() if cues.is_plot(text)]
    for index, block in enumerate(document.blocks):
        if not isinstance(block, Table):
            pieces.append((Source(block.text, index), "\n"))
        elif index in taken:
            pieces.append((Source(Text("", page=block.cells[0].text.page), index), _BARRIER))
        elif len(block.cells) < 120:
            ends = [one.row != after.row for one, after in zip(block.cells, block.cells[1:], strict=False)] + [True]
            for cell, last in zip(block.cells, ends, strict=False):
                pieces.append((Source(cell.text, index, cell.row, cell.column), "\n" if last else " "))
    return sorted(pieces, key=lambda piece: piece[0].text.page or 0)


class _Plots:
    def __init__(self, writer: Writer, document: Document) -> None:
        taken = {row.location.block for row in writer.report.sar_rows if row.table is not None}
        self.writer, self.pieces = writer, _pieces(document, taken)
        texts = [source.text.value + joint for source, joint in self.pieces]
        self.text, self.starts = "".join(texts), [0, *accumulate(map(len, texts))]

    def _entry(self, match: re.Match[str] | None, role: str, group: str = "") -> Entry | None:
        if match is None:
            return None
        parts = match.groupdict()
        name = "value" if parts["value"] else "bare"
        at = bisect_right(self.starts, match.start(name)) - 1
        start, end = (edge - self.starts[at] for edge in match.span(name))
        printed_unit = (parts.get("before") or parts.get("after") or "").strip("()[]").lower()
        unit = {"mw": "mW", "dbm": "dBm", "w": "W", "%": "%"}.get(printed_unit, "")
        number = Number(match[name].replace("−", "-"), start, end, "", unit)
        return self.writer.entry(self.pieces[at][0], number, role, group=group)

    def _spans(self) -> Iterator[tuple[int, int, int]]:
        """Where each plot starts, has its first SAR, and ends. A second cube has no frequency of its own."""
        firsts: list[tuple[int, int]] = []
        done = 0
        for match in cues.SAR["1g"].finditer(self.text):
            start = max(done, match.start() - cues.LONGEST)
            start = max(start, self.text.rfind(_BARRIER, start, match.start()) + 1)
            if cues.FREQUENCY.search(self.text, start, match.start()) and cues.SCAN.search(
                self.text, start, match.end() + 200
            ):
                firsts.append((self._opening(start, match.start()), match.start()))
            done = match.end()
        for (start, first), (end, _) in zip(firsts, [*firsts[1:], (len(self.text), 0)], strict=False):
            yield start, first, min(end, first + cues.LONGEST // 2)

    def _opening(self, start: int, sar: int) -> int:
        """A page of plain text is one plot. Among paragraphs, its title or date opens it."""
        at = bisect_right(self.starts, sar) - 1
        if self.pieces[at][0].block is None and self.starts[at] >= start:
            return self.starts[at]
        opening = cues.OPENING.search(self.text, start, sar) or cues.FREQUENCY.search(self.text, start, sar)
        if opening and not cues.FREQUENCY.search(self.text, opening.start(), sar):
            opening = list(cues.FREQUENCY.finditer(self.text, start, sar))[-1]
        return max(self.starts[bisect_right(self.starts, opening.start()) - 1], start) if opening else start

    def _frequency(self, start: int, end: int) -> re.Match[str] | None:
        found = list(cues.FREQUENCY.finditer(self.text, start, end))
        return next((match for match in found if match["value"]), found[-1] if found else None)

    def rows(self) -> Iterator[SarRow]:
        for start, first, end in self._spans():
            text = self.text[start:first]
            entries = [
                self._entry(self._frequency(start, first), "frequency"),
                self._entry(cues.INPUT.search(self.text, start, end), "input_power"),
                *(
                    self._entry(one.search(self.text, start, end), "reading", group)
                    for group, one in cues.LIQUID.items()
                ),
                self._entry(cues.DRIFT.search(self.text, start, end), "drift"),
            ]
            for group, pattern in cues.SAR.items():
                cubes = pattern.finditer(self.text, start, end)
                highest = max(
                    cubes, key=lambda cube: float(cube["value"].replace(",", ".").replace("−", "-")), default=None
                )
                entries.append(self._entry(highest, "measured_sar", group))
            yield self._row(text, start, [entry for entry in entries if entry])

    def _row(self, text: str, start: int, entries: list[Entry]) -> SarRow:
        number = cues.NUMBER.search(text)
        row = SarRow(kind="plot", entries=entries, marks=["dipole"] * bool(cues.CHECK.search(text)))
        row.plot = re.sub(r"[.-]", "", number[1] or number[2]).lstrip("0") if number else ""
        row.name, row.position = f"plot {row.plot}".strip(), position_in(folded(text))
        row.serials = serials_in(" ".join(re.findall(r"(?i)(?:probe|electronics):[^;\n]*?s/?n\W*(\w+)", text)))
        dated = re.search(r"(?i)(?<!cal )(?<!calibration )\bdate[^:\n]{0,15}:([^\n;]{6,25})", text)
        row.date = next(iter(dates_in(dated[1], self.writer.day_first)), None) if dated else None
        row.location = entries[-1].location if entries else place(self.pieces[bisect_right(self.starts, start) - 1][0])
        for entry in entries:
            entry.subject, entry.label = row.name, entry.role.replace("_", " ")
        return row


def read_plots(writer: Writer, document: Document) -> list[SarRow]:
    return list(_Plots(writer, document).rows())
