"""The tables of conducted power: their own arithmetic, and what the results take from them."""

from collections import defaultdict
from functools import partial

from validator.device.sar_slots import names
from validator.engine.sar import relations as r
from validator.engine.sar.conventions import confirm, contradict, follows, settle
from validator.engine.sar.lines import Ledger, Line, given
from validator.engine.values import AGAIN, Check, Value, constant
from validator.extraction.sar.signals import signal_of
from validator.interval import Interval

_USUAL_TOLERANCES = (1, 0.5, 1.5, 2)
"""In dB."""


def ceiling(line: Line) -> Value | None:
    """The tune-up limit of a row, printed or as target and tolerance."""
    return line.value("max_power") or r.apply(r.WITH_TOLERANCE, line.value("target_power"), line.value("tolerance"))


class PowerTables:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.by_frequency: dict[float | None, list[Line]] = defaultdict(list)
        for line in ledger.of_kind("power"):
            self.by_frequency[line.frequency].append(line)

    def rows_for(self, check: Check) -> list[Line]:
        """Those of the channel of a result or, failing that, of its band."""
        slot = self.ledger.slot(check)
        for frequency in (slot.frequency, None):
            named = ((line, signal_of(line.row.name)) for line in self.by_frequency[frequency])
            if found := [line for line, signal in named if (frequency or signal.is_named) and names(signal, slot)]:
                return found
        return []

    def sources(self, check: Check) -> list[Line]:
        """The rows in which the measured power of a result stands."""
        own = self.ledger.line(check).one("measured_power")
        rows = self.rows_for(check)
        return [row for row in rows if any(one.base == own.base for one in row.all(own.role))] if own else rows

    def stated(self, check: Check, role: str) -> Value | None:
        """A power that a row of results does not repeat, where the tables of power leave no choice."""
        rows = self.sources(check) or self.rows_for(check) or self.ledger.of_kind("power")[:50]
        values = (
            [ceiling(row) for row in rows]
            if role == "max_power"
            else [given(one) for row in rows for one in row.all(role)]
        )
        known = [value for value in values if value]
        return known[0] if len({value.nominal for value in known}) == 1 else None

    def compare(self, role: str) -> None:
        """A power in the results is wrong where it is not in the tables of power, and nearly all the others are."""
        missed, hits = {}, 0
        for check in self.ledger.having(role, "result"):
            rows = self.sources(check) if role == "max_power" else self.rows_for(check)
            values = [value for row in rows for one in row.all(role) if (value := r.apply(AGAIN, given(one)))]
            if any(follows(check, value) for value in values):
                hits += 1
            elif values and check.status == "input":
                missed[check] = min(values, key=lambda value: abs(value.nominal - check.base))
        for check, value in missed.items():
            if hits >= 4 * len(missed):
                contradict(check, value, "the other rows have the powers of the table of conducted power")


def _frame_average(ledger: Ledger, check: Check, slots_in_frame: float) -> Value | None:
    line = ledger.line(check)
    bursts, frames = line.all("measured_power"), line.all("average_power")
    slots = next((int(mark[-1]) for mark in line.row.marks if mark[:-1] == "slots:" and mark[-1].isdigit()), 1)
    if len(bursts) != len(frames) or not ledger.slot(check).signal.families <= {"GSM"}:
        return None
    duty = slots / slots_in_frame
    # Labs round the offset: 9.03 dB and 9 dB are both in use.
    share = Value("duty", Interval(duty * 0.997, duty * 1.008), duty)
    return r.apply(r.FRAME_AVERAGE, given(bursts[frames.index(check)]), share)


def _with_tolerance(ledger: Ledger, check: Check, level: float = 0) -> Value | None:
    line = ledger.line(check)
    assumed = constant("tolerance", 10 ** (level / 10), assumed=f"a tune-up tolerance of {level:g} dB")
    if len(line.all("max_power")) != 1 or len(line.all("target_power")) != 1:
        return None
    return r.apply(r.WITH_TOLERANCE, line.value("target_power"), assumed if level else line.value("tolerance"))


def _work_maxima(ledger: Ledger) -> None:
    stated = partial(_with_tolerance, ledger)
    settle(filter(stated, ledger.having("max_power")), [stated], plain=lambda _: False)
    for check in ledger.having("max_power"):
        usual = (stated(check, level) for level in _USUAL_TOLERANCES if check.status == "input")
        if value := next((one for one in usual if follows(check, one)), None):
            confirm(check, value)


def _work_conversions(ledger: Ledger, role: str) -> None:
    def converted(check: Check) -> Value | None:
        powers = ledger.line(check).all(role)
        levels = [one for one in powers if one.unit.decibels]
        linear = [one for one in powers if not one.unit.decibels]
        return (
            r.apply(AGAIN, given(levels[linear.index(check)]))
            if check in linear and len(levels) == len(linear)
            else None
        )

    settle(filter(converted, ledger.having(role)), [converted], plain=lambda _: False)


def work_powers(ledger: Ledger) -> None:
    _work_maxima(ledger)
    frames = [partial(_frame_average, ledger, slots_in_frame=count) for count in (8, 8.3)]
    settle(filter(frames[0], ledger.having("average_power")), frames, plain=lambda _: False)
    for role in ("max_power", "measured_power"):
        _work_conversions(ledger, role)


def compare_powers(ledger: Ledger) -> None:
    tables = PowerTables(ledger)
    tables.compare("measured_power")
    tables.compare("max_power")
