"""Reads a table as one evaluation a row."""

import re
from collections.abc import Iterator
from typing import cast

from validator.extraction import grids
from validator.extraction.cells import cell_entries, header_entries
from validator.extraction.columns import columns_of
from validator.extraction.drafts import Draft, mean, meanings_of, recast, subject_of, tidy
from validator.extraction.grids import Box, Grid, distinct, header_depth, is_banner, units_of
from validator.extraction.headers import NEUTRAL, Column
from validator.extraction.sheets import read_lines
from validator.extraction.statements import read_statements, verdict_of
from validator.extraction.vocabulary import Qualifiers, has, qualifiers
from validator.notation.line import Line
from validator.notation.units import Unit
from validator.radios import radios_in
from validator.report import LIMIT_OF, Entry, Evaluation, Role, Verdict
from validator.roles import TERM_OF

_SUM_OF = cast(dict[Role, Role], {term: total for total, term in TERM_OF.items()})
_FOOTNOTE_MARK = re.compile(r"(?<!m)\^\{[^{}]{1,4}\}")
_LONGEST_NAME = 40


def read_records(draft: Draft, grid: Grid) -> None:
    depth = header_depth(grid)
    body = [row for row in grids.without_banners(grid[depth:]) if not _is_remark(row)]
    caption = _title_within(grid[depth:]) or draft.caption
    columns = columns_of(grid[:depth], body, caption, draft.in_decibels) if depth else []
    if all(column.role in NEUTRAL for column in columns):
        read_lines(draft, grid)
        return
    if not any(_has_measures(column) for column in columns if column.role not in NEUTRAL):
        return  # A list of equipment or revisions.
    draft.tables += 1
    for box in grids.cells_of(grid[:depth]):
        read_statements(draft, box.unbroken, heading=True)
    records = _Records(draft, columns)
    for row in grid[depth:]:
        if is_banner(row):
            records.banner(distinct(row)[0])
        elif _is_remark(row):
            read_lines(draft, [row])
        else:
            records.row(row)
    draft.lead_in = draft.last_line = ""


def _title_within(rows: Grid) -> str:
    """A matrix may name its figures in a line of its own, with their unit."""
    titles = [grids.text_of(row) for row in rows if is_banner(row)]
    return titles[0] if len(titles) == 1 and len(titles[0]) < 60 and units_of(titles[0]) else ""


def _has_measures(column: Column) -> bool:
    fractional = any(re.search(r"\d[.,]\d", box.text) for box in column.cells if box.numeric)
    return bool(column.stated_units) or fractional


def _is_remark(row: list[Box]) -> bool:
    """A row such as `Distance | 20 cm`, whose label spans the columns that would name its figure."""
    cells = distinct(row)
    if len(row) <= 3 or not 1 < len(cells) <= 3 or cells[0].numeric:
        return False
    totals = has(cells[0].text, "total") or has(cells[0].text, "plus")
    return not totals and 2 * row.count(cells[0]) >= len(row) and grids.has_figures(cells)


def _unit_in_name(name: str) -> Unit | None:
    """A row such as `H-field (A/m)` says what its figures are."""
    units = [unit for part in re.findall(r"[(\[]([^()\d][^()]{0,9})[)\]]", name) for unit in units_of(part)]
    return next((unit for unit in units if unit.kind in ("e_field", "h_field", "flux", "density", "sar")), None)


def _names_own_radios(columns: list[Column], subject: str) -> bool:
    """A table whose rows name radios of their own is not about the radio that the text last spoke of."""
    named = {radio for column in columns[:2] for box in column.cells for radio in radios_in(box.text)}
    first = columns[0].cells
    in_some_rows = bool(named) and len(first) > 1 and not all(radios_in(box.text) for box in first)
    return in_some_rows or len({radio.family for radio in (*named, *radios_in(subject))}) > 1


class _Records:
    """Reads the rows under one header."""

    def __init__(self, draft: Draft, columns: list[Column]) -> None:
        self.draft, self.columns, self.table = draft, columns, draft.tables
        self.roles = [column.role for column in columns]
        self.has_powers = any(column.unit.kind == "power" for column in columns)
        self.naming = [self._names_rows(index) for index in range(len(columns))]
        self.caption = self.subject = "" if _names_own_radios(columns, draft.subject) else draft.subject
        self.read: dict[Box, list[Entry]] = {}
        self.in_header = [entry for column in columns if column.meanings for entry in self._header_entries(column)]
        self.first_name = ""
        self.whose = Qualifiers(qualifiers(draft.caption).regime if draft.caption.startswith("Table") else None)
        self.headed_by_radios = len({radios_in(column.full_label) for column in columns if column.meanings} - {()}) > 1
        self.last: tuple[Evaluation, Box] | None = None

    def _names_rows(self, index: int) -> bool:
        column = self.columns[index]
        if column.holds_verdicts() or re.search(r"(?i)remark|note|comment", column.full_label):
            return False
        # After the figures have begun, only a word that tells one row from another is part of its name.
        after_figures = any(other.role not in (*NEUTRAL, "frequency") for other in self.columns[:index])
        telling = re.search(r"(?i)mode|band|modul|ant|config|channel|rate|position|technolog", column.full_label)
        return not after_figures or bool(telling)

    def _header_entries(self, column: Column) -> Iterator[Entry]:
        for index, box in enumerate(column.path):
            if box not in self.read and box.quantities:
                self.read[box] = []
                above = column.path[index - 1].text if index and box.numeric else ""
                groups = {other.group for other in self.columns if box in other.path}
                for entry in header_entries(self.draft, box, above, column):
                    entry.group = column.group if len(groups) == 1 else ""
                    yield entry

    def banner(self, box: Box) -> None:
        if len(box.text) > 70 or re.search(r"=|\d ?(dB|mW)|^(note|remark)", box.text, re.I):
            read_lines(self.draft, [[box]])
        else:
            self.caption = tidy(box.text)

    def row(self, row: list[Box]) -> None:
        name = self._name(row)
        cells = zip(row, self.columns, strict=True)
        unit = next((units_of(box.text)[0] for box, column in cells if box.only_units and not column.meanings), None)
        if unit and self.last and row[0] is self.last[1]:  # The row above again, in another unit.
            self._fill(evaluation := self.last[0], row, name, unit)
        else:
            evaluation = self._new_row(row, name, unit or _unit_in_name(name))
        if has(name, "limit") and len(evaluation.entries) == 1 and (limit := LIMIT_OF.get(evaluation.entries[0].role)):
            recast(evaluation.entries[0], limit)
            evaluation.entries[0].column = None
        self._statements(row, name)

    def _new_row(self, row: list[Box], name: str, unit: Unit | None) -> Evaluation:
        evaluation = self.draft.evaluation(name, self.table)
        if self.last is None:
            evaluation.entries += self.in_header
        else:
            evaluation.shares += [entry.id for entry in self.in_header]
        self._fill(evaluation, row, name, unit)
        if len(evaluation.entries) + len(evaluation.shares) > len(self.in_header):
            self.draft.report.evaluations.append(evaluation)
            self.last = evaluation, row[0]
        return evaluation

    def _fill(self, evaluation: Evaluation, row: list[Box], name: str, unit: Unit | None) -> None:
        for index, (box, column) in enumerate(zip(row, self.columns, strict=True)):
            if (passes := verdict_of(box.text, column.full_label)) is not None:
                verdict = Verdict(passes=passes, text=tidy(box.text), group=column.group, location=box.line.location())
                evaluation.verdicts.append(verdict)
            elif box in self.read and not (index and box is row[index - 1]):
                evaluation.shares += [entry.id for entry in self.read[box]]
            elif box not in self.read and box.quantities and not box.blank:
                self.read[box] = self._cell(box, index, name, unit)
                evaluation.entries += self.read[box]

    def _statements(self, row: list[Box], name: str) -> None:
        """A row may name radios that run together, declare a radio's band, or cite its own method."""
        if re.search(r"\+|KDB|CFR|FCC|RSS|§|[Oo]ption", name) or ("frequency" in self.roles and not self.has_powers):
            words = [box.line for box in distinct(row) if not box.numeric or not self.has_powers]
            read_statements(self.draft, Line.joined(words).replaced("\n", " "), heading=True)

    def _is_total(self, name: str) -> bool:
        if any(role and role.endswith("_sum") for role in self.roles) or has(name, "limit"):
            return False
        combines = "+" in name and len(radios_in(name)) > 1
        if combines and all(self.roles.count(role) < 2 for role in _SUM_OF):
            return True
        return self.last is not None and has(name.removeprefix(self.caption), "total")

    def _is_name(self, box: Box, index: int) -> bool:
        column = self.columns[index]
        identifies = index == 0 and (column.role == "other" or "band" in column.label.lower())
        return self.naming[index] and not box.only_units and (not column.meanings or not box.numeric or identifies)

    def _name(self, row: list[Box]) -> str:
        parts = []
        for index, box in enumerate(row):
            if self._is_name(box, index) and not (index and box is row[index - 1]):
                part = "" if box.blank else tidy(_FOOTNOTE_MARK.sub("", box.text))
                if index == 0:  # In text formats an empty first cell stands for the one above.
                    part = self.first_name = part if box.text else self.first_name
                parts.append(part)
        name = " ".join(filter(None, parts))
        captioned = self.caption != self.subject and len(self.caption) <= _LONGEST_NAME
        return f"{self.caption} {name}".strip() if captioned or not radios_in(name) else name

    def _term(self, name: str, index: int) -> str:
        """In the row `LTE + Wi-Fi`, the first column of ratios is LTE's and the second Wi-Fi's."""
        role, parts = self.roles[index], [part.strip() for part in name.split("+")]
        if role not in _SUM_OF or len(parts) < 2 or self.roles.count(role) != len(parts) or self.has_powers:
            return ""
        part, headed = parts[self.roles[:index].count(role)], radios_in(self.columns[index].full_label)
        return part if not headed or any(one.may_be(other) for one in headed for other in radios_in(part)) else ""

    def _headed_radio(self, column: Column, name: str) -> str:
        radios = radios_in(column.full_label)
        overrules_row = column.group or self.headed_by_radios or len(radios_in(name)) != 1
        return subject_of(column.path[-1].text) or ", ".join(map(str, radios)) if radios and overrules_row else ""

    def _cell(self, box: Box, index: int, name: str, unit: Unit | None) -> list[Entry]:
        column = self.columns[index]
        summable = column.role in (*_SUM_OF, "density_limit", *NEUTRAL, "exclusion_value")
        total = summable and self._is_total(name) and not column.holds_terms()
        made = cell_entries(self.draft, box, column, unit, "frequency" not in self.roles)
        whose = qualifiers(column.full_label) | qualifiers(name) | self.whose
        subject = self._term(name, index) or self._headed_radio(column, name) or name
        # Where nothing in the header tells a column from its neighbour, headings may have run together.
        shares_heading = any(one is not column and one.path == column.path and one.meanings for one in self.columns)
        for number, entry in enumerate(made):
            entry.subject, entry.group = subject, column.group
            entry.column = f"{self.table}.{index}.{number}{unit.name if unit else ''}{'.sum' * total}"
            entry.tags += ["shared_heading"] * shares_heading
            entry.label = entry.label or tidy(column.full_label)
            entry.regime, entry.population, entry.extremity = whose.regime, whose.population, whose.extremity
            if total:
                _as_total(entry, self.has_powers)
        return made


def _as_total(entry: Entry, has_powers: bool) -> None:
    """In a row that totals the others a figure is a sum, or the limit of one, unless it follows from a power."""
    own = meanings_of(entry)
    if entry.role == "density_limit":
        mean(entry, [*own, ("ratio_limit", "")])
    elif sums := [(_SUM_OF[role], unit) for role, unit in own[:6] if role in _SUM_OF]:
        mean(entry, [*sums, ("ratio_sum", ""), *(own if has_powers else ())])
