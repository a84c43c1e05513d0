"""Finds the row of each plot, and holds the plot's figures against it."""

from collections import defaultdict

from validator.engine.sar.conventions import confirm, contradict, follows, leave
from validator.engine.sar.lines import Ledger, Line, given
from validator.engine.values import AGAIN, Check, derive
from validator.regulations import sar

_SAME_LIQUID = 0.12
_SAME_CHANNEL = 0.6
"""In MHz. Tables round a channel's frequency."""


def _pairs(plot: Line, line: Line) -> list[tuple[Check, Check]]:
    """Each figure of a plot with that of a row, where the row has one."""
    pairs = []
    for check in (*plot.all("frequency"), *plot.all("drift"), *plot.all("measured_sar")):
        roles = ("reading",) if line.row.kind == "verification" else ("measured_sar", "repeated_sar")
        if check.role != "measured_sar":
            own = [one for one in line.all(check.role) if one.unit.kind == check.unit.kind]
        else:
            own = [one for role in roles for one in line.all(role) if (one.entry.group or "1g") == check.entry.group]
        if own:
            pairs.append((check, next((one for one in own if _agree(check, one)), own[0])))
    return pairs


def _agree(check: Check, other: Check) -> bool:
    if check.role == "frequency":
        return abs(check.base - other.base) <= _SAME_CHANNEL
    return follows(check, given(other))


def _likeness(plot: Line, line: Line) -> float:
    """A plot belongs to a row on two of: its number, frequency, SAR and drift; or on one, with its position."""
    weights = {"frequency": 1, "drift": 0.8, "measured_sar": 1.2}
    agreeing = {check.role for check, other in _pairs(plot, line) if _agree(check, other)}
    numbered = bool(plot.row.plot) and plot.row.plot == line.row.plot
    placed = bool(line.row.position) and line.row.position == plot.row.position
    dated = line.row.kind == "verification" and plot.row.date is not None and plot.row.date == line.row.date
    return sum(weights[role] for role in agreeing) + 1.5 * numbered + 0.5 * placed + 0.8 * dated


def _index(lines: list[Line]) -> dict[object, list[Line]]:
    index: dict[object, list[Line]] = defaultdict(list)
    for line in lines:
        for key in _keys(line):
            index[key].append(line)
    return index


def _keys(line: Line) -> list[object]:
    values = [("sar", round(one.base, 3)) for role in ("measured_sar", "reading") for one in line.all(role)]
    return [*values, *filter(None, [line.row.plot, round(line.frequency or 0)])]


def _hold(plot: Line, line: Line) -> None:
    for check, other in _pairs(plot, line):
        value = derive(AGAIN, given(other))
        if value and _agree(check, other):
            confirm(check, value)
        elif value:
            contradict(check, value, "the plot's other figures are those of this row")


def _row_of(plot: Line, index: dict[object, list[Line]]) -> Line | None:
    near = {line: _likeness(plot, line) for key in _keys(plot) for line in index.get(key, [])}
    best = max(near, key=near.__getitem__, default=None)
    if "dipole" in plot.row.marks and sum(line.frequency == plot.frequency for line in near) == 1:
        needed = 1.0
    else:
        needed = 1.5 if sum(score >= 1.5 for score in near.values()) == 1 else 1.8
    return best if best and near[best] >= needed else None


def work_plots(ledger: Ledger) -> set[Line]:
    """Gives the rows that have a plot."""
    checks = [
        line for line in ledger.of_kind("verification") if line.all("reading", "1g") or line.all("reading", "10g")
    ]
    indices = {False: _index(ledger.of_kind("result", "repeat")), True: _index(checks)}
    plotted = set()
    for plot in ledger.of_kind("plot"):
        index = indices["dipole" in plot.row.marks]
        if line := _row_of(plot, index):
            _hold(plot, line)
            plotted.add(line)
        elif (measured := plot.one("measured_sar")) and not measured.users and index:
            leave(measured, "no row of the tables was found for this plot")
        for check in plot.all("reading"):
            _hold_liquid(ledger, check)
    return plotted


def _hold_liquid(ledger: Ledger, check: Check) -> None:
    """A plot's liquid is worked out for its channel, so it is only near to the checks of its band."""
    frequency = ledger.line(check).frequency
    lines = [
        one
        for one in ledger.of_kind("verification")
        if one.frequency and frequency and sar.check_covers(one.frequency, frequency)
    ]
    readings = [one for line in lines for one in line.all("reading") if one.entry.group == check.entry.group]
    nearest = min(readings, key=lambda one: abs(one.base - check.base), default=None)
    value = derive(AGAIN, given(nearest)) if nearest else None
    if value and abs(check.base - value.nominal) > _SAME_LIQUID * value.nominal:
        contradict(check, value, "no liquid check of its band comes near it")
