"""The ledger of a SAR report: a Check for each number, in the Line of its row."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from validator.device.model import Record
from validator.device.sar_slots import Slot, slot_of
from validator.device.transmitters import Transmitter
from validator.engine.matching import as_input
from validator.engine.values import Check, Value
from validator.extraction.mentions import Mention, Name
from validator.extraction.sar.signals import Signal, signal_of, telling_words
from validator.interval import Interval
from validator.notation.grammar import decimal
from validator.notation.units import UNITS
from validator.report import Entry, Report, SarRow

_DEVICE = Transmitter(Name(), None)
"""A SAR figure's transmitter is in its Slot."""


def given(check: Check) -> Value:
    """A printed number as an input. `<0.01` is anything up to that."""
    value = as_input(check)
    return replace(value, span=Interval(0, value.span.high)) if check.entry.bound == "<" else value


@dataclass(eq=False)
class Line:
    row: SarRow
    order: int
    by_role: dict[str, list[Check]] = field(default_factory=dict)
    """With the merged cells that cover it."""

    def all(self, role: str, group: str = "") -> list[Check]:
        found = self.by_role.get(role, [])
        return [check for check in found if check.entry.group in (group, "")] if group else found

    def one(self, role: str, group: str = "") -> Check | None:
        return next(iter(self.all(role, group)), None)

    def value(self, role: str, group: str = "") -> Value | None:
        check = self.one(role, group)
        return given(check) if check else None

    @cached_property
    def frequency(self) -> float | None:
        check = self.one("frequency")
        return check.base if check and check.base > 0 else None


class Ledger:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.checks: dict[str, Check] = {}
        self.lines = [Line(row, order) for order, row in enumerate(report.sar_rows)]
        self.lines_of: dict[Check, list[Line]] = defaultdict(list)
        """For a merged cell, every row that it covers."""
        self.tables: dict[int | None, list[Line]] = defaultdict(list)
        self._kinds: dict[str, list[Line]] = defaultdict(list)
        self._roles: dict[str, list[Check]] = defaultdict(list)
        self._slots: dict[Check, Slot] = {}
        for line in self.lines:
            record = Record(line.row, [])
            for entry in line.row.entries:
                self.checks[entry.id] = self._check(entry, record)
                self._roles[entry.role].append(self.checks[entry.id])
                self.lines_of[self.checks[entry.id]].append(line)
        for line in self.lines:
            self._fill(line)

    def _check(self, entry: Entry, record: Record) -> Check:
        number, unit = decimal(entry.printed, self.report.decimal_comma), UNITS[entry.unit]
        number = Decimal(0) if number is None else number
        meanings, series = ((entry.role, unit),), (entry.label, entry.group)
        tags, order = frozenset(entry.tags), len(self.checks)
        mention = Mention(entry, order, number, None, meanings, tags, _DEVICE.name, frozenset(), series)
        return Check(mention, record, _DEVICE, entry.role, unit)

    def _fill(self, line: Line) -> None:
        self.tables[line.row.table].append(line)
        self._kinds[line.row.kind].append(line)
        for name in line.row.shares:
            self.lines_of[self.checks[name]].append(line)
        members = [self.checks[name] for name in (*line.row.shares, *(entry.id for entry in line.row.entries))]
        for check in sorted(members, key=column_of):
            line.by_role.setdefault(check.role, []).append(check)

    def of_kind(self, *kinds: str) -> list[Line]:
        return [line for kind in kinds for line in self._kinds[kind]]

    def having(self, role: str, *kinds: str) -> list[Check]:
        return [check for check in self._roles[role] if not kinds or self.line(check).row.kind in kinds]

    def line(self, check: Check) -> Line:
        return self.lines_of[check][0]

    def neighbour(self, line: Line, step: int) -> Line | None:
        """The row so many below another, in the same table."""
        at = line.order + step
        return self.lines[at] if 0 <= at < len(self.lines) and self.lines[at].row.table == line.row.table else None

    def beside(self, check: Check, role: str) -> list[Check]:
        """The figures of a role, and of the same mass, in all the rows that a cell covers."""
        return list(dict.fromkeys(one for line in self.lines_of[check] for one in line.all(role, check.entry.group)))

    def slot(self, check: Check) -> Slot:
        if check not in self._slots:
            line = self.line(check)
            gap = line.one("distance")
            self._slots[check] = slot_of(check.entry, line.row, line.frequency, 10 * gap.base if gap else None)
        return self._slots[check]

    def narrowed(self, claim: Check, found: list[Check]) -> list[Check]:
        """The results whose names share with a claim the words that tell them apart, such as an accessory's."""
        for word in sorted(telling_words(claim.entry.subject) | telling_words(claim.entry.label)):
            found = [one for one in found if word in telling_words(one.entry.subject)] or found
        return found

    def parts(self, check: Check) -> list[Signal]:
        """The signals that the rows of a figure name as a pair."""
        named = (signal_of(part) for line in self.lines_of[check] for part in line.row.name.split("+"))
        return [signal for signal in named if signal.is_named]

    @cached_property
    def reported(self) -> list[Check]:
        """The SAR of each test as it counts: the reported one or, where a row has none, the measured one."""
        unscaled = [
            check
            for check in self.having("measured_sar", "result")
            if not self.line(check).all("reported_sar", check.entry.group)
        ]
        # A report may list its measurements in one table and scale them in another.
        scaled = {one.base for check in self.having("reported_sar") for one in self.line(check).all("measured_sar")}
        return [*self.having("reported_sar", "result", "repeat"), *(one for one in unscaled if one.base not in scaled)]


def column_of(check: Check) -> int:
    index = (check.entry.column or "").rpartition(".")[2]
    return int(index) if index.isdigit() else -1
