"""The figures of the test system: liquids, system checks and the uncertainty budget."""

from dataclasses import replace
from functools import partial

from validator.engine.matching import printed_span
from validator.engine.sar import relations as r
from validator.engine.sar.conventions import Way, confirm, contradict, follows, leave, settle
from validator.engine.sar.lines import Ledger, Line, column_of, given
from validator.engine.values import Check, Relation, Value, constant
from validator.interval import Interval
from validator.regulations import sar

LIQUID = ("permittivity", "conductivity")
_USUAL_INPUTS = (250, 100, 50, 200, 10, 20, 25, 40, 500, 398, 63.1, 31.6, 1000)
"""In mW."""
_DIVISORS = {"rectangular": 3, "triangular": 6, "u": 2}
_TARGET_SLACK = 0.015
"""The editions of the table of liquids, and the ways to read between its rows, differ by this much."""


def _is_complete(line: Line, group: str = "") -> bool:
    return bool(line.one("target", group) and line.one("reading", group))


def _in_rows_nearby(ledger: Ledger, check: Check, role: str) -> Check | None:
    """Where the target, the reading and the deviation each have a row."""
    line = ledger.line(check)
    steps = (-1, -2, -3, 1) if role == "target" or check.role == "deviation" else (1, 2)
    for near in filter(None, (ledger.neighbour(line, step) for step in steps)):
        same_channel = role == "target" or None in (near.frequency, line.frequency) or near.frequency == line.frequency
        if same_channel and not _is_complete(near) and (found := near.one(role, check.entry.group)):
            return found
    return None


def partner(ledger: Ledger, check: Check, role: str) -> Check | None:
    """The figure of a role that goes with another."""
    line, group = ledger.line(check), check.entry.group
    if own := line.all(role, group):
        peers = line.all(check.role, group)
        return own[peers.index(check)] if len(own) == len(peers) and check in peers else own[0]
    return None if _is_complete(line, group) else _in_rows_nearby(ledger, check, role)


def _of(ledger: Ledger, check: Check, role: str) -> Value | None:
    found = partner(ledger, check, role)
    return given(found) if found else None


def _plotted(ledger: Ledger, check: Check) -> Value | None:
    """A table may give the normalised SAR alone, and leave the measured one to the plot."""
    line = ledger.line(check)
    plots = [one for one in ledger.of_kind("plot") if "dipole" in one.row.marks and one.frequency == line.frequency]
    if len(plots) != 1:
        return None
    return r.apply(r.NORMALISED, plots[0].value("measured_sar", check.entry.group), plots[0].value("input_power"))


def _as_set(power: Check) -> Value:
    """An input power is set, not read off: 0.1 W does not stand for anything from 0.05 to 0.15."""
    value = given(power)
    if power.unit.decibels or value.nominal <= 0:
        return value
    span = Interval(max(value.span.low, 0.99 * value.nominal), min(value.span.high, 1.01 * value.nominal))
    return replace(value, span=span)


def _normalised(ledger: Ledger, check: Check, power: float | None = None, which: int = 0) -> Value | None:
    """`which` of the input powers that are stated, or else an assumed one."""
    stated = sorted(ledger.line(check).all("input_power"), key=column_of, reverse=True)[which : which + 1]
    fed = constant("power", power, assumed=f"that the dipole was fed {power:g} mW") if power else None
    return r.apply(r.NORMALISED, _of(ledger, check, "reading"), fed or (_as_set(stated[0]) if stated else None))


def _normalising(ledger: Ledger) -> list[Way]:
    return [
        *(partial(_normalised, ledger, which=which) for which in range(3)),
        *(partial(_normalised, ledger, power=power) for power in _USUAL_INPUTS),
    ]


def _with_any_input(ledger: Ledger, check: Check) -> Value | None:
    """Where no row states it, the power may differ from band to band."""
    if any(one.entry.column for one in ledger.line(check).all("input_power")):
        return None
    values = [value for way in _normalising(ledger)[:6] if (value := way(check))]
    return next((value for value in values if follows(check, value)), values[0] if values else None)


def compared(ledger: Ledger, check: Check) -> Value | None:
    """What a row holds against its target."""
    return _of(ledger, check, "normalised_sar") or _of(ledger, check, "reading")


def _work_checks(ledger: Ledger) -> None:
    ways: list[Way] = [*_normalising(ledger), partial(_with_any_input, ledger), partial(_plotted, ledger)]
    settle([one for one in ledger.having("normalised_sar") if _of(ledger, one, "reading") or ways[-1](one)], ways)

    def deviation(check: Check, value: Way, relation: Relation = r.DEVIATION, of_target: bool = True) -> Value | None:
        pair = [value(check), _of(ledger, check, "target")]
        return r.apply(relation, *(pair if of_target else pair[::-1]))

    def from_standard(check: Check) -> Value | None:
        """A table may leave the targets of its liquids to the standard, which prints them to three digits."""
        group, frequency = check.entry.group, ledger.line(check).value("frequency")
        target = (
            r.apply(r.TARGETS[group, False], frequency)
            if group in LIQUID and not _of(ledger, check, "target")
            else None
        )
        if target:
            reach = 0.05 if group == "permittivity" else 0.005
            target.span = Interval(target.nominal - reach, target.nominal + reach)
        return r.apply(r.DEVIATION, _of(ledger, check, "reading"), target)

    own = partial(compared, ledger)
    deviations: list[Way] = [
        partial(deviation, value=own),
        partial(deviation, value=own, relation=r.SHORTFALL),
        lambda check: r.apply(r.SIZE, deviation(check, own)),
        partial(deviation, value=own, relation=r.SHORTFALL, of_target=False),
        *(partial(deviation, value=way) for way in _normalising(ledger)),
        partial(deviation, value=partial(_of, ledger, role="reading")),
        from_standard,
    ]
    settle(ledger.having("deviation"), deviations, plain=lambda check: _is_comparable(deviations[0](check)))

    def window(check: Check, relation: Relation, share: float) -> Value | None:
        return r.apply(relation, _of(ledger, check, "target"), constant("operand", share))

    for role, relation in (("window_low", r.BELOW), ("window_high", r.ABOVE)):
        ends = [partial(window, relation=relation, share=share) for share in (0.05, 0.10)]
        settle([one for one in ledger.having(role) if ends[0](one)], ends, plain=lambda _: False)


def _is_comparable(deviation: Value | None) -> bool:
    """A SAR that is several times off its target is for another input power."""
    return deviation is not None and abs(deviation.nominal) < 0.35


def _work_targets(ledger: Ledger) -> None:
    for check in ledger.having("target"):
        frequency = ledger.line(check).value("frequency")
        if check.entry.group not in LIQUID or frequency is None:
            continue
        # A row may be for a channel, and its target for the middle of the band.
        reach = min(max(0.04 * frequency.nominal, 25), 110)
        frequency.span = Interval(max(frequency.nominal - reach, 150), min(frequency.nominal + reach, 5800))
        values = [value for body in (False, True) if (value := r.apply(r.TARGETS[check.entry.group, body], frequency))]
        if not values:
            continue
        nearest = min(values, key=lambda value: abs(value.nominal - check.base))
        nearest.span = nearest.span.hull(
            Interval(nearest.nominal * (1 - _TARGET_SLACK), nearest.nominal * (1 + _TARGET_SLACK))
        )
        if printed_span(check).meets(nearest.span):
            confirm(check, nearest)
        elif 0.5 < check.base / nearest.nominal < 2:
            contradict(check, nearest, "the figure and its frequency are plainly labelled")
        else:
            leave(check, "it is so far from the target of its frequency that it may have been misread", nearest)


def tolerance(ledger: Ledger, check: Check) -> float:
    """How far a reading may be from its target."""
    if check.entry.group not in LIQUID:
        return sar.SYSTEM_DEVIATION
    stated = max((abs(one.base) for one in ledger.line(check).all("allowed_deviation")), default=0)
    return sar.CORRECTED_LIQUID_DEVIATION if stated > 0.099 else sar.LIQUID_DEVIATION


def _rooted(check: Check | None) -> Value | None:
    if check and check.entry.bound == "√":
        return r.apply(r.ROOT, constant("operand", check.base))
    return given(check) if check else None


def _divisor(line: Line) -> Value | None:
    """A root sign is often drawn, and so missing from the text. The distribution then says what is meant."""
    printed = line.one("divisor")
    squared = next((_DIVISORS[mark] for mark in line.row.marks if mark in _DIVISORS), None)
    if printed and printed.base not in (3, 6) and (printed.base != 2 or squared != 2):
        return _rooted(printed)
    if printed or squared:
        return r.apply(r.ROOT, constant("operand", printed.base if printed else squared or 1))
    return constant("operand", 1) if "normal" in line.row.marks else None


def _standard(ledger: Ledger, check: Check, weighted: bool = True) -> Value | None:
    line = ledger.line(check)
    weight = _rooted(partner(ledger, check, "sensitivity")) if weighted and line.one("sensitivity") else None
    value = _of(ledger, check, "uncertainty") if line.one("uncertainty") else None
    return r.apply(r.STANDARD, value, weight or constant("operand", 1), _divisor(line))


def _above(ledger: Ledger, check: Check) -> list[Check]:
    """The figures over one in its column, the nearest first."""
    line = ledger.line(check)
    lines = [one for one in reversed(ledger.tables[line.row.table]) if one.order < line.order]
    figures = (one for earlier in lines for found in earlier.by_role.values() for one in found)
    return list(dict.fromkeys(one for one in figures if column_of(one) == column_of(check)))


def _combined(ledger: Ledger, check: Check, since_last_total: bool) -> Value | None:
    terms: list[Value] = []
    for one in _above(ledger, check):
        if one.role == "expanded_uncertainty" or (one.role == "combined_uncertainty" and since_last_total):
            break
        terms += [given(one)] * (one.role == "standard_uncertainty")
    return r.apply(r.COMBINED, *terms[::-1])


def _expanded(ledger: Ledger, check: Check, coverage: float) -> Value | None:
    combined = next((one for one in _above(ledger, check) if one.role == "combined_uncertainty"), None)
    base = given(combined) if combined else _combined(ledger, check, False)
    return r.apply(r.EXPANDED, base, constant("operand", coverage))


def _is_whole_budget(ledger: Ledger, check: Check) -> bool:
    """Whether every row above a total was read, so that nothing in it can be missing from ours."""
    lines = [one for one in ledger.tables[ledger.line(check).row.table] if one.one("uncertainty")]
    ours = _combined(ledger, check, False)
    complete = all(one.one("standard_uncertainty") or not one.all("uncertainty")[0].base for one in lines)
    return complete and ours is not None and len(ours.parts) >= 5 and 0.6 < check.base / (ours.nominal or 1) < 1.6


def _work_budgets(ledger: Ledger) -> None:
    def each(check: Check) -> str:
        return check.entry.id

    settle(
        ledger.having("standard_uncertainty"), [partial(_standard, ledger), partial(_standard, ledger, weighted=False)]
    )
    totals = [partial(_combined, ledger, since_last_total=since) for since in (False, True)]
    settle(ledger.having("combined_uncertainty"), totals, key=each, plain=partial(_is_whole_budget, ledger))
    settle(ledger.having("expanded_uncertainty"), [partial(_expanded, ledger, coverage=k) for k in (2, 1.96)], key=each)


def work_system(ledger: Ledger) -> None:
    _work_targets(ledger)  # First, since a deviation may be from the right target beside a miscopied one.
    _work_checks(ledger)
    _work_budgets(ledger)
