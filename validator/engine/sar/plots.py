"""Finds the row of each plot, and holds the plot's figures against it."""

from collections import defaultdict

from validator.engine.sar.conventions import confirm, contradict, follows, leave
from validator.engine.sar.lines import Ledger, Line, given
from validator.engine.values import AGAIN, Check, derive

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


def work_plots(ledger: Ledger) -> set[Line]:
    """Gives the rows that have a plot."""
    checks = [
        line
        for line in ledger.of_kind("verification")
        if any(one.entry.group[-1:] in ("g", "") for one in line.all("reading"))
    ]
    indices = {False: _index(ledger.of_kind("result", "repeat")), True: _index(checks)}
    plotted = set()
    for plot in ledger.of_kind("plot"):
        of_dipole = "dipole" in plot.row.marks
        near = dict.fromkeys(line for key in _keys(plot) for line in indices[of_dipole].get(key, []))
        best = max(near, key=lambda line: _likeness(plot, line), default=None)
        alone = of_dipole and best and sum(line.frequency == plot.frequency for line in near) == 1
        rivals = sum(_likeness(plot, line) >= 1.5 for line in near)
        if best and _likeness(plot, best) >= (1 if alone else 1.5 if rivals == 1 else 1.8):
            _hold(plot, best)
            plotted.add(best)
        elif (measured := plot.one("measured_sar")) and not measured.users and indices[of_dipole]:
            leave(measured, "no row of the tables was found for this plot")
    return plotted
