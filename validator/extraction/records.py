"""Reads a table as one evaluation a row."""

import re

from validator.extraction.columns import Column, columns_of
from validator.extraction.drafts import Draft, kind_of, recast, tidy
from validator.extraction.grids import (
    Box,
    Grid,
    distinct,
    header_depth,
    header_paths,
    is_banner,
    units_of,
)
from validator.extraction.sentences import LIMIT_OF, Sentence
from validator.extraction.sheets import read_lines
from validator.extraction.statements import read_statements, verdict_of
from validator.extraction.vocabulary import has, meanings, qualifiers
from validator.notation.line import Line
from validator.notation.quantities import Quantity
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import radios_in, usual_band
from validator.report import Entry, Evaluation, Reading, Role, Verdict

_SUM_OF: dict[Role, Role] = {
    "ratio": "ratio_sum",
    "density": "density_sum",
    "sar": "sar_sum",
    "density_limit": "ratio_limit",
    "safe_distance": "combined_distance",
}
_IN_HEADERS = ("distance", "frequency", "gain", "power", "fraction")
NEUTRAL = (None, "other", "unknown")


def read_records(draft: Draft, grid: Grid) -> None:
    depth = header_depth(grid)
    body = [row for row in grid[depth:] if not is_banner(row)]
    columns = (
        columns_of(header_paths(grid[:depth]), [row for row in body if not _is_remark(row)], draft.lead_in)
        if depth
        else []
    )
    if all(column.role in NEUTRAL for column in columns):
        read_lines(draft, grid)
        return
    if not any(
        column.units
        or any(q.unit.name for box in column.cells if box.numeric for q in box.quantities)
        or any(re.search(r"\d[.,]\d", box.text) for box in column.cells if box.numeric)
        for column in columns
        if column.role not in NEUTRAL
    ):
        return  # A list of equipment or revisions.
    draft.tables += 1
    for box in distinct([box for row in grid[:depth] for box in row]):
        read_statements(draft, box.line.replaced("\n", " "), heading=True)
    records = _Records(draft, columns)
    for row in grid[depth:]:
        if is_banner(row):
            records.banner(distinct(row)[0])
        elif _is_remark(row):
            read_lines(draft, [row])
        else:
            records.row(row)
    draft.lead_in = ""


def _is_remark(row: list[Box]) -> bool:
    """A row such as `Sum of ratios | 0.54`, whose label spans the columns that would name its figure."""
    cells = distinct(row)
    return (
        len(row) > 3
        and 1 < len(cells) <= 3
        and row.count(cells[0]) * 2 >= len(row)
        and not cells[0].numeric
        and any(box.numeric for box in cells)
        and not has(cells[0].text, "total")
    )


class _Records:
    """Reads the rows under one header."""

    def __init__(self, draft: Draft, columns: list[Column]) -> None:
        self.draft, self.columns, self.table = draft, columns, draft.tables
        self.caption = self.subject = draft.subject
        self.read: dict[Box, list[Entry]] = {}
        self.in_header = [entry for column in columns for entry in self._header_entries(column)]
        self.names: list[str] = [""] * len(columns)
        self.last: tuple[Evaluation, Box] | None = None

    def _header_entries(self, column: Column) -> list[Entry]:
        """Inputs that stand in the header, as in "Power density at 20 cm"."""
        made = []
        for index, box in enumerate(column.path):
            if box in self.read or not box.quantities or (not column.meanings and "%" not in box.text):
                continue
            above = column.path[index - 1].text if index and box.numeric else ""
            self.read[box] = []
            for quantity in box.quantities:
                unit = quantity.unit if quantity.unit is not NO_UNIT else next(iter(units_of(above)), NO_UNIT)
                if (
                    unit.kind not in _IN_HEADERS
                    or (unit.kind == "frequency" and radios_in(box.text))
                    or (unit.kind == "fraction" and column.meanings and not has(box.text, "duty"))
                ):
                    continue
                role = {
                    "fraction": "duty" if has(box.text, "duty") else "ratio_limit",
                    "distance": "test_distance" if column.role == "field_level" else "distance",
                }.get(unit.kind)
                found = [
                    meaning
                    for meaning in (
                        *meanings(above, unit)[:1],
                        ("duty", "%"),
                        ("ratio_limit", "%"),
                        ("test_distance", unit.name),
                        ("distance", unit.name),
                    )
                    if role in (None, meaning[0])
                ]
                for entry in self.draft.entries(box.figures, quantity, found[:1], box.text):
                    shared = sum(box in other.path for other in self.columns) > 1
                    entry.group = (
                        column.group
                        if not shared or len({other.group for other in self.columns if box in other.path}) == 1
                        else ""
                    )
                    entry.quoted = entry.role == "ratio_limit" or (
                        unit.kind == "power" and column.role == "power_limit"
                    )
                    made.append(entry)
        return made

    def banner(self, box: Box) -> None:
        if len(box.text) > 70 or re.search(r"=|\d ?(dB|mW)|^(note|remark)", box.text, re.I):
            read_lines(self.draft, [[box]])
        else:
            self.caption = tidy(box.text)

    def row(self, row: list[Box]) -> None:
        name = self._name(row)
        evaluation = self.draft.evaluation(name, self.table)
        if self.last is None:
            evaluation.entries += self.in_header
        else:
            evaluation.shares += [entry.id for entry in self.in_header]
        summed = self._is_total(name)
        unit = next(
            (
                units_of(box.text)[0]
                for box, column in zip(row, self.columns, strict=True)
                if box.only_units and not column.meanings
            ),
            None,
        )
        if unit and self.last and row[0] is self.last[1]:
            evaluation = self.last[0]  # The same row again, in another unit.
        for index, (box, column) in enumerate(zip(row, self.columns, strict=True)):
            if (passes := verdict_of(box.text, column.full_label)) is not None:
                evaluation.verdicts.append(
                    Verdict(passes=passes, text=tidy(box.text), group=column.group, location=box.line.location())
                )
            elif box in self.read and not (index and box is row[index - 1]):
                evaluation.shares += [entry.id for entry in self.read[box]]
            elif box not in self.read and box.quantities and not box.blank:
                self.read[box] = self._cell(box, index, name, summed, unit)
                evaluation.entries += self.read[box]
        if len(evaluation.entries) + len(evaluation.shares) > len(self.in_header) and not (
            self.last and evaluation is self.last[0]
        ):
            self.draft.report.evaluations.append(evaluation)
            self.last = evaluation, row[0]
        if has(name, "limit") and len(evaluation.entries) == 1 and (limit := LIMIT_OF.get(evaluation.entries[0].role)):
            recast(evaluation.entries[0], limit)
            evaluation.entries[0].column = None
        if "+" in name or (
            any(column.role == "frequency" for column in self.columns)
            and not any(column.unit.kind == "power" for column in self.columns)
        ):
            read_statements(
                self.draft, Line.joined(box.line for box in distinct(row)).replaced("\n", " "), heading=True
            )

    def _unitless_band(self, box: Box, column: Column) -> Quantity | None:
        """The frequency in a name such as "WLAN 2412-2462" or "Low (2402)"."""
        for quantity in box.quantities if not any(other.role == "frequency" for other in self.columns) else ():
            number = self.draft.number(quantity.amount.printed) if quantity.amount and quantity.unit is NO_UNIT else 0
            in_megahertz = (
                UNITS["MHz"] in units_of(column.full_label) and number > 100 and (quantity.upper or number % 50)
            )
            glued = box.figures.text[quantity.end : quantity.end + 1].isalpha()
            if not glued and (in_megahertz or (usual_band(number) and number % 100)):
                return quantity
        return None

    def _is_total(self, name: str) -> bool:
        roles = [column.role for column in self.columns]
        if any(role and role.endswith("_sum") for role in roles) or has(name, "limit"):
            return False
        combines = (
            "+" in name and len(radios_in(name)) > 1 and not any(column.unit.kind == "power" for column in self.columns)
        )
        return (combines and all(roles.count(role) < 2 for role in _SUM_OF)) or (
            has(name.removeprefix(self.caption), "total") and self.last is not None
        )

    def _name(self, row: list[Box]) -> str:
        parts = []
        for index, (box, column) in enumerate(zip(row, self.columns, strict=True)):
            names = (
                not column.meanings
                or not box.numeric
                or (
                    index == 0
                    and (column.role == "other" or (has(column.label, "frequency") and "band" in column.label.lower()))
                )
            )
            if (
                names
                and not column.holds_verdicts()
                and not box.only_units
                and not (index and box is row[index - 1])
                and not re.search(r"(?i)remark|note|comment", column.full_label)
            ):
                # In text formats an empty first cell stands for the one above.
                self.names[index] = (
                    tidy(box.text) if not box.blank else self.names[index] if index == 0 and not box.text else ""
                )
                parts.append(self.names[index])
        name = " ".join(filter(None, parts))
        inherits = not radios_in(name) or (self.caption != self.subject and len(self.caption) <= 40)
        return f"{self.caption} {name}".strip() if inherits else name

    def _cell(self, box: Box, index: int, name: str, summed: bool, unit: Unit | None) -> list[Entry]:
        column, draft = self.columns[index], self.draft
        if (
            unit
            and column.meanings
            and not column.units
            and box.numeric
            and not box.quantities[0].unit.name
            and (column.unit.kind == unit.kind or column.role in (*NEUTRAL, "exclusion_limit", "h_field", "flux"))
        ):
            made = Sentence(
                draft, box.figures, column.label, [unit], meanings(column.label, unit) or column.meanings
            ).read()
        elif not box.numeric and (band := self._unitless_band(box, column)):
            made = draft.entries(box.figures, band, [("frequency", "MHz")], column.full_label)
        elif not column.meanings or (not box.numeric and column.role in ("other", "unknown")):
            if not any(quantity.unit.kind in ("frequency", "gain", "distance", "power") for quantity in box.quantities):
                return []
            made = [entry for entry in Sentence(draft, box.figures, column.full_label).read() if entry.unit]
            made = [
                entry
                for entry in made
                if kind_of(entry) != "frequency"
                or draft.base_value(entry) % 50
                or entry.upper
                or not radios_in(box.text)
            ]
            made = [entry for entry in made if not re.search(r"(?i)\d ?(ft|in|m\b)|\bn? ?\d0 ?MHz", box.text)]
        else:
            made = Sentence(draft, box.figures, column.label, column.units, column.meanings).read()
        if column.role == "frequency" and len(made) > 1:
            made = [entry for entry in made if draft.number(entry.printed) > 200] or made
        whose = qualifiers(column.full_label) | qualifiers(name)
        for number, entry in enumerate(made):
            entry.subject, entry.group = name, column.group
            entry.column = f"{self.table}.{index}.{number}{unit.name if unit else ''}{'.sum' * summed}"
            entry.label = entry.label or tidy(column.full_label)
            entry.regime, entry.population, entry.extremity = whose.regime, whose.population, whose.extremity
            if radios_in(column.full_label) and (column.group or len(radios_in(name)) != 1):
                entry.subject = ", ".join(map(str, radios_in(column.full_label)))
            if summed and (
                sums := [
                    _SUM_OF[role]
                    for role in (entry.role, *(other.role for other in entry.alternatives))
                    if role in _SUM_OF
                ]
            ):
                _as_sum(entry, sums)
        return made


def _as_sum(entry: Entry, sums: list[Role]) -> None:
    """In a row that totals the others, a figure is a sum, unless it is one of the terms beside it."""
    if sums[0] == "ratio_limit":
        entry.alternatives = [*entry.alternatives, Reading(role="ratio_limit")]
        return
    own = [Reading(role=entry.role, unit=entry.unit), *entry.alternatives]
    recast(entry, *sums)
    entry.alternatives += [Reading(role="ratio_sum"), *own]
