"""Walks a Document and fills the Report of a SAR measurement."""

import re

from validator.document import Cell, Document, Paragraph, Table, texts_of
from validator.extraction.sar.cells import Number, numbers_in, puts_day_first
from validator.extraction.sar.claims import read_claims
from validator.extraction.sar.columns import having
from validator.extraction.sar.kinds import kind_of
from validator.extraction.sar.pages import has_text, is_titled_sar, laboratory_cues
from validator.extraction.sar.plot_text import is_plot
from validator.extraction.sar.plots import read_plots
from validator.extraction.sar.prose import read_prose
from validator.extraction.sar.rows import Setting, SheetReader
from validator.extraction.sar.sheets import Sheet, sheets_of, turned
from validator.extraction.sar.signals import signal_of
from validator.extraction.sar.statements import statements_of
from validator.extraction.sar.terms import terms_of
from validator.extraction.sar.words import folded, says
from validator.extraction.sar.writer import Writer, place
from validator.notation.line import Source
from validator.report import Entry, Report, SarRow

_SECTION = re.compile(r"\s*(\d{1,2}(?:\.\d{1,2}){0,3})\.?\s+[A-Za-z<]")
_LONGEST_CAPTION = 160
_TURNED = ("sum", "verification", "result", "estimate", "repeat")


class _Walk:
    def __init__(self, writer: Writer) -> None:
        self.writer, self.rows = writer, writer.report.sar_rows
        self.sections: list[tuple[int, str]] = []
        self.captions: list[str] = []
        self.prose: list[Source] = []
        """The running text since the last table."""
        self.before: tuple[Sheet, str] | None = None
        self.section = self.table = 0
        self.after_results = self.after_table = False

    def paragraph(self, block: Paragraph, index: int) -> None:
        text = block.text.value
        if block.running:
            return
        if self.after_table:
            self.captions, self.prose, self.after_table = [], [], False
        self.prose.append(Source(block.text, index))
        self.rows += read_claims(self.writer, self.prose[-1])
        self.rows += read_prose(self.writer, self.prose[-1], self.prose[-2:-1])
        numbered = _SECTION.match(text)
        if block.heading and numbered and not re.match(r"(?i)\s*[\d.]+\s*[gm]hz", text):
            depth = numbered[1].count(".")
            self.sections = [*(one for one in self.sections if one[0] < depth), (depth, text)]
            self.captions, self.section = [], self.section + 1
        elif len(text) < _LONGEST_CAPTION and (block.heading or not text.rstrip().endswith(".")):
            self.captions.append(text)

    def read(self, table: Table, index: int) -> None:
        if _is_of_a_plot(table):
            return
        setting = Setting((*self.captions[:-4:-1], *(text for _, text in reversed(self.sections))), self.section)
        sheets = self._sheets(table, index, folded(" ".join(setting.captions[:2])))
        for sheet, kind in sheets:
            self._sheet(sheet, kind, setting)
        if not any(kind for _, kind in sheets) and len(table.cells) < 120:
            self._read_cover(table, index)
        self.after_table = True

    def _sheets(self, table: Table, index: int, context: str) -> list[tuple[Sheet, str]]:
        """Each with its kind. A table that makes no sense as it stands may have its headings down the side."""
        upright = sheets_of(table.grid(), index, self.before[0] if self.before and self._may_run_on() else None)
        kinds = [kind_of(sheet, context, self.after_results) for sheet in upright]
        others = sheets_of(turned(table), index) if set(kinds) <= {"", "summary"} and len(table.cells) < 400 else []
        if len(others) == 1:
            kind = kind_of(others[0], context, self.after_results)
            has_rows = kind != "result" or bool(re.search(r"freq|mhz|dbm|channel", " ".join(others[0].headings)))
            if (kind in _TURNED and has_rows) or (kind == "power" and not any(kinds)):
                return [(others[0], kind)]
        return list(zip(upright, kinds, strict=True))

    def _may_run_on(self) -> bool:
        """Whether nothing but a page break stands between the last table and the next."""
        return self.after_table or all(re.search(r"(?i)cont(inued|\.|'d)|page", one.text.value) for one in self.prose)

    def _read_cover(self, table: Table, index: int) -> None:
        grid = table.grid()
        for cell in table.cells:
            label = grid[cell.row][cell.column - 1] if cell.column else None
            source = Source(cell.text, index, cell.row, cell.column)
            self.rows += read_claims(self.writer, source, label.text.value if label else "")

    def _sheet(self, sheet: Sheet, kind: str, setting: Setting) -> None:
        runs_on = self.before is not None and self.before[0].headings == sheet.headings and self.after_table
        self.table += not runs_on
        self.before = sheet, kind
        if not kind:
            self._admit(sheet)
            return
        reader = SheetReader(self.writer, sheet, kind, setting, self.table)
        rows = list(reader.read())
        if kind == "sum":
            _join_peaks(self.rows[-3:], rows)
        self.rows += rows
        self.after_results |= kind == "result"
        if kind == "sum":
            _name_terms(reader, rows)
            _share_totals(rows)
        elif kind == "verification" and rows:
            self._add_from_headings(reader, rows)
        elif kind == "result" and rows:
            self._add_footer_limit(reader, rows[-1])

    def _admit(self, sheet: Sheet) -> None:
        """A table of SAR figures that is not understood must not pass in silence."""
        words = " ".join(sheet.headings)
        figures = sum(len(sheet.numbers(index)) for index in range(len(sheet.headings)) if sheet.has_decimals(index))
        labels = folded(" ".join(text for row in sheet.rows[:6] for text in row.words()))
        if (
            says(words, "sar_unit")
            and figures > 3
            and not says(f"{words} {labels}", "general", "occupational", "limit")
        ):
            cell = next(cell for cell in sheet.rows[0].cells if cell)
            where = place(Source(cell.text, sheet.block, cell.row, cell.column)).describe()
            self.writer.report.unread.append(f"A table with SAR figures was not understood ({where}).")

    def _add_from_headings(self, reader: SheetReader, rows: list[SarRow]) -> None:
        """An input power, a tolerance, or a target with its window, that is given once for a whole table."""
        cells = {id(cell): (cell, at) for line in reader.sheet.header for at, cell in enumerate(line) if cell}
        added = []
        for cell, at in cells.values():
            group = reader.columns[at].group * (cell.columns == 1)
            for number, role in _in_heading(cell, bool(group)):
                entry = self.writer.entry(reader.source(cell), number, role, group=group)
                if entry:
                    entry.label = reader.columns[at].label
                    added.append(entry)
        for source in self.prose[-3:]:
            fed = re.search(r"(?i)input|forward|\bfed\b|feed|deliver|driven", source.text.value)
            powers = [one for one in numbers_in(source.text.value) if fed and _is_input_power(one)]
            added += filter(None, (self.writer.entry(source, one, "input_power") for one in powers[:2]))
        rows[0].entries += added
        for row in rows[1:]:
            row.shares += [entry.id for entry in added]

    def _add_footer_limit(self, reader: SheetReader, last: SarRow) -> None:
        for cell in reader.sheet.footer:
            limits = [one for one in numbers_in(cell.text.value) if one.unit == "W/kg"]
            text = folded(cell.text.value)
            if len(limits) == 1 and re.search("limit|averaged", text) and says(text, "1g") != says(text, "10g"):
                group = "1g" if says(text, "1g") else "10g"
                last.entries += filter(
                    None, [self.writer.entry(reader.source(cell), limits[0], "sar_limit", group=group)]
                )


def _is_of_a_plot(table: Table) -> bool:
    # The labels and values of several plots in a row may be laid out as one narrow table.
    is_small = len(table.cells) < 40 or (len(table.cells) < 120 and len(table.grid()[0]) < 4)
    text = _text_of(table) if is_small else ""
    return is_plot(text) and len(table.grid()[0]) < 5 and not re.search(r"(?i)reported|scal(ed|ing)|target", text)


def _is_input_power(number: Number) -> bool:
    return number.unit in ("mW", "W", "dBm") and (number.value, number.unit) not in (
        (1, "W"),
        (30, "dBm"),
        (1000, "mW"),
    )


def _in_heading(cell: Cell, of_one_quantity: bool) -> list[tuple[Number, str]]:
    numbers = numbers_in(cell.text.value)
    found = [(one, "input_power") for one in numbers if _is_input_power(one)]
    found += [(one, "allowed_deviation") for one in numbers if one.bound == "±" and one.unit == "%"]
    decimals = [one for one in numbers if one.is_decimal and not one.unit]
    if of_one_quantity and len(decimals) == 3 and decimals[1].value < decimals[0].value < decimals[2].value:
        found += zip(decimals, ("target", "window_low", "window_high"), strict=True)
    return found


def _name_terms(reader: SheetReader, rows: list[SarRow]) -> None:
    """Give each sum the formula that its heading states."""
    terms = {
        f"{reader.table}.{column.index}": [f"{reader.table}.{at}" for at in terms_of(column, reader.columns)]
        for column in having(reader.columns, "sar_sum")
    }
    by_id = {entry.id: entry for row in rows for entry in row.entries}
    for row in rows:
        _name_addends(row)
        members = [*(by_id[name] for name in row.shares), *row.entries]
        for entry in row.entries:
            if wanted := terms.get(entry.column or ""):
                entry.formulas = [" + ".join(one.id for one in members if one.column in wanted)]


def _share_totals(rows: list[SarRow]) -> None:
    """A sum, a distance or an SPLSR in a row of its own is of the rows above it, back to the last such row."""
    block: list[SarRow] = []
    for row in rows:
        is_total = "total" in row.marks
        if not is_total and block and "total" in block[-1].marks:
            block = []
        for earlier in block * is_total:
            earlier.shares += [entry.id for entry in row.entries]
        block.append(row)


def _roles(row: SarRow) -> set[str]:
    return {entry.role for entry in row.entries}


def _join_peaks(before: list[SarRow], rows: list[SarRow]) -> None:
    """A table of nothing but one sum, distance and SPLSR is of the two peaks in the table above it."""
    peaks = [row for row in before if row.table == before[-1].table]
    is_pair = len(peaks) == 2 and all("coordinate" in _roles(row) and "splsr" not in _roles(row) for row in peaks)
    if is_pair and len(rows) == 1 and not _roles(rows[0]) & {"addend", "coordinate"}:
        for row in peaks:
            row.shares += [entry.id for entry in rows[0].entries]


def _radios_of(name: str, addends: list[Entry]) -> list[str]:
    """The cells of a row that each name a radio, if the columns are for those radios in that order."""
    parts = [part for part in name.split(", ") if signal_of(part).families]
    pairs = zip(addends, parts, strict=False)
    return parts if all(signal_of(part).families <= signal_of(one.label).families for one, part in pairs) else []


def _name_addends(row: SarRow) -> None:
    """Give each addend its part of a name such as `LTE + Wi-Fi`."""
    addends = [one for one in row.entries if one.role == "addend"]
    parts = row.name.split("+") if "+" in row.name else _radios_of(row.name, addends)
    if len(addends) == len(parts) > 1:
        for addend, part in zip(addends, parts, strict=True):
            addend.subject = part.strip()


def _text_of(block: Paragraph | Table) -> str:
    return " ".join(text.value for text in texts_of(block))


def _textless(document: Document) -> list[str]:
    """Such pages are mostly certificates and photographs, too many to recognise. One may still hold results."""
    pages = [str(page) for page, text in sorted(document.skimmed.items()) if not has_text(text)]
    if len(pages) < 2:
        return [f"Page {page} has no text and was not read. It may be a scan." for page in pages]
    listed = ", ".join(pages[:10]) + f" and {len(pages) - 10} more" * (len(pages) > 10)
    return [f"Pages {listed} have no text and were not read. They may be scans."]


def read_sar(document: Document, report: Report, everything: str) -> bool:
    """Fill the report if the document is a SAR measurement report or its plots, and say whether it is."""
    if laboratory_cues(everything) < 2 and not (is_titled_sar(everything) and "/kg" in everything.lower()):
        return False
    trial = report.model_copy(deep=True)
    paged = [(texts_of(block)[0].page or 0, _text_of(block)) for block in document.blocks if texts_of(block)]
    texts = [text for _, text in sorted([*paged, *document.skimmed.items()], key=lambda pair: pair[0])]
    writer = Writer(trial, puts_day_first(texts))
    walk = _Walk(writer)
    for index, block in enumerate(document.blocks):
        if isinstance(block, Paragraph):
            walk.paragraph(block, index)
        elif block.cells:
            walk.read(block, index)
    trial.sar_rows += read_plots(writer, document)
    measured = any(row.kind in ("result", "plot") for row in trial.sar_rows)
    if not measured and not (laboratory_cues(everything, 2) >= 4 and is_titled_sar("\n".join(texts[:40]))):
        return False
    report.kind, report.sar_rows, report.unread = "sar_measurement", trial.sar_rows, trial.unread + _textless(document)
    report.statements = list(statements_of(texts, writer.day_first))
    return True
