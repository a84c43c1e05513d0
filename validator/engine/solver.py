"""Checks each figure from those printed just before it, so that one mistake gives one finding."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from validator.engine.checks import Check, Checks, was_recomputed
from validator.engine.equations import WORKED, interim_values, worked_values
from validator.engine.index import Index
from validator.engine.matching import agrees, fits_rounded_decibels, nearly, printed_span
from validator.engine.recall import recalled, share_header, twins
from validator.engine.repeats import has_fresh_power, only_repeats, repeat_of
from validator.engine.roles import GAINS, LIMITS, RESULTS, STAGES, TERM_OF
from validator.engine.scope import Scope
from validator.engine.slips import explain
from validator.engine.standing import can_contradict
from validator.engine.sums import column_sums, sums
from validator.engine.values import Relation, Value
from validator.interval import Interval
from validator.report import Entry

_DEEPEST = 20
"""How many figures may wait on one another before the next is taken as printed."""


class Solver:
    def __init__(self, index: Index) -> None:
        self.index = index
        self.checks: Checks = {}
        self._habits: dict[str, Relation] = {}
        """For a column, the relation by which most of its rows add up."""
        self._whose: dict[str, str] = {}
        """For a column of limits, the regime or the population that all its rows must be of."""
        self._values: dict[str, list[Value]] = {}
        self._open: set[str] = set()

    def solve(self) -> None:
        self.check_all()
        for column, entries in self.index.columns.items():
            checks = [self.checks[entry.id] for entry in entries]
            ways = Counter(c.value.relation for c in checks if c.status == "confirmed" and c.value and c.value.relation)
            if ways and (count := ways.most_common(1)[0][1]) < len(entries) <= 2 * count:
                self._habits[column] = ways.most_common(1)[0][0]
            if entries[0].role in LIMITS and (whose := self._headed(entries, checks)):
                self._whose[column] = whose
        if self._habits or self._whose:
            self.check_all()

    def _headed(self, entries: list[Entry], checks: list[Check]) -> str | None:
        """The regime or population that heads a column, where half its limits or more are theirs and some are not."""
        home = self.index.home[entries[0].id]
        owners = [_whose(check.value) for check in checks if check.status == "confirmed" and check.value]
        for heading, own in ((home.regime, "regime"), (home.population, "population")):
            theirs = sum(heading in names for names in owners)
            stray = any(names and heading not in names for names in owners)
            if heading and stray and 2 * theirs >= len(entries) and not any(getattr(one, own) for one in entries):
                return heading
        return None

    def check_all(self, fixed: Checks | None = None) -> None:
        self.forget()
        self.checks.update(fixed or {})
        for entry in self.index.entries.values():
            self.check(entry)

    def forget(self, entries: Iterable[Entry] | None = None) -> None:
        """Drop what was found of some entries, or of all, once their roles have changed."""
        for name in list(self.checks) if entries is None else [entry.id for entry in entries]:
            self.checks.pop(name, None)
            self._values.pop(name, None)

    def scope(self, entry: Entry, whole: bool = False) -> Scope:
        return Scope(self.index, entry, self.values_of, whole)

    def check(self, entry: Entry) -> Check:
        if entry.id not in self.checks:
            self._open.add(entry.id)
            try:
                self.checks[entry.id] = self._judge(entry)
            finally:
                self._open.discard(entry.id)
        return self.checks[entry.id]

    def as_printed(self, entry: Entry) -> Value:
        return self.index.value(entry)

    def values_of(self, entry: Entry) -> list[Value]:
        """An entry as an input: as printed and, where that is wrong, as it should be."""
        if entry.id not in self._values:
            if entry.id in self._open:
                return []
            if len(self._open) > _DEEPEST:
                return [self.as_printed(entry)]
            self._values[entry.id] = self._as_input(entry, self.check(entry))
        return self._values[entry.id]

    def _as_input(self, entry: Entry, check: Check) -> list[Value]:
        value, right = self.as_printed(entry), check.value
        if right is None or entry.role in ("frequency", "distance", "tolerance"):
            return [value]
        if entry.role == "safe_distance" and check.status == "confirmed" and value.nominal > 1.1 * right.true:
            return [value]  # Rounded far up, it is the distance at which the report goes on to work.
        value = replace(value, true=right.true, derived=any(part.role != entry.role for part in right.walk()))
        if check.status == "contradicted" or check.rounding:
            return [value, replace(value, span=right.span, nominal=right.nominal)]
        # A later step may have used the unrounded figure. One digit alone, as in a gain of 2, would allow too much.
        if len(self.index.number(entry.printed).as_tuple().digits) == 1 or value.span.low == value.span.high:
            within = printed_span(self.index, entry)
            unrounded = Interval(within.nearest(right.span.low), within.nearest(right.span.high))
            value = replace(value, span=unrounded.hull(Interval.exactly(value.nominal)))
        if entry.role in LIMITS and not value.span.meets(right.span):
            value = replace(value, span=value.span.hull(Interval.exactly(right.span.nearest(value.nominal))))
        return [value]

    def _judge(self, entry: Entry) -> Check:
        if entry.role in ("other", "tolerance", "service_limit") and not (entry.formulas or entry.restates):
            return Check("input")
        scope = self.scope(entry)
        again = [value for value in recalled(scope) if not self._rests_on(value, entry)]
        if entry.column in self._whose:
            again = []  # The same limit in the table for someone else is the very mistake.
        repeat = None if entry.formulas else repeat_of(scope, self.checks, again)
        if repeat and only_repeats(scope, repeat, again):
            return repeat
        scope.any_channel = scope.in_row or all(value.soft for value in again)
        worked = self._worked(entry)
        derived = self._derived(scope, worked)
        same = twins(scope, self.checks, any(self._can_contradict(entry, value) for value in derived))
        if entry.role in LIMITS and any(not (value.soft or value.slip or value.assumed) for value in derived):
            # The regulation decides a limit, however well the report's own sum adds up.
            return self._decide(entry, [*same, *derived], again, repeat)
        if entry.role in GAINS and scope.in_row and same and not self.index.unit(entry).decibels:
            # A numeric gain is that of the decibels beside it, whatever else it may match.
            return self._decide(entry, [*worked, *same], [], None)
        if scope.in_row and any(share_header(entry, source) for value in same for source in value.entries()):
            again = [value for value in again if not value.soft]
        earlier = [value for value in again if not value.soft]
        if entry.role in RESULTS:
            earlier = [value for value in earlier if was_recomputed(self.checks, value.parts[0].entry)]
            earlier = [] if has_fresh_power(scope, earlier) else earlier
        elif entry.role in (*STAGES, "gain") and not scope.in_row and (same or earlier):
            # Text is full of powers. One that is plainly a conversion may not hide behind another.
            derived, again = [one for one in derived[:1] if not (one.soft and entry.role == "max_power")], earlier
        return self._decide(entry, [*worked, *same, *earlier, *derived], again, repeat)

    def _rests_on(self, value: Value, entry: Entry) -> bool:
        check = self.checks.get(value.parts[0].entry.id) if value.parts[0].entry else None
        return check is not None and check.value is not None and any(one is entry for one in check.value.entries())

    def _worked(self, entry: Entry) -> list[Value]:
        if entry.part_of:
            return interim_values(self.index, entry)
        steps = (worked_values(self.index, entry, formula, self.values_of) for formula in reversed(entry.formulas))
        return [value for values in steps for value in values]

    def _derived(self, scope: Scope, worked: list[Value]) -> list[Value]:
        entry = scope.target
        found = sums(scope) if entry.role in TERM_OF else list(scope.derived(entry.role))
        if entry.column and entry.column.endswith(".sum") and entry.role in STAGES:
            found = column_sums(scope) + found
        if entry.role in (*LIMITS, "safe_distance", "allowed_gain", "sar"):
            found.sort(key=scope.preference)
        if whose := self._whose.get(entry.column or ""):
            found = [value for value in found if whose in _whose(value)] or found
        if habit := self._habits.get(entry.column or ""):
            found = [replace(v, soft=False) for v in found if v.relation is habit and not v.slip] + found
        if entry.formulas and worked and not any(agrees(self.index, entry, value.span) for value in worked):
            # An equation that lost a fraction bar on the way may still have the right result, but only the plain one.
            declared = [v for v in found if not any(source.id in self.index.operands for source in v.entries())]
            found = found[:1] + declared[:1] + [v for v in found[1:] if v.slip or _is_rescaled(v, worked)]
        return found

    def _can_contradict(self, entry: Entry, value: Value) -> bool:
        return can_contradict(self.index, entry, value, entry.column in self._habits)

    def _decide(self, entry: Entry, candidates: list[Value], again: list[Value], repeat: Check | None) -> Check:
        agreeing = [value for value in candidates if agrees(self.index, entry, value.span)]
        if matching := [value for value in agreeing if not value.slip or self._is_blamed(value)]:
            # Where physics bears an equation out, it knows the inputs better than the equation does.
            physical = [value for value in matching if value.relation is not WORKED and not value.soft]
            return self._confirmed(
                entry, (physical if entry.formulas and entry.role not in TERM_OF and physical else matching)[0]
            )
        firm = next((value for value in candidates if self._can_contradict(entry, value)), None)
        if not agreeing and not (firm and (entry.role in RESULTS or entry.formulas)):
            for value in again:
                if agrees(self.index, entry, value.span):
                    return self._confirmed(entry, value)
        if firm is None:
            return repeat or _undecided(entry, candidates)
        for value in candidates if not agreeing else ():
            if not (value.soft or value.slip) and (rounding := nearly(self.index, entry, value)):
                return Check("confirmed", value, rounding=rounding)
        if repeat and repeat.status == "contradicted":
            return repeat
        restated = firm.is_restatement and firm.main_relation() is None
        cause = explain(self.index, entry, firm, agreeing)
        if (cause is None or cause.circumstantial) and fits_rounded_decibels(self.index, entry, firm):
            return Check("confirmed", firm, rounding="it fits only if a whole number of decibels was rounded")
        return self._on_the_safe_side(entry, firm) or Check("contradicted", firm, cause, restated=restated)

    def _is_blamed(self, value: Value) -> bool:
        """Whether the wrong power that went into a value has a finding of its own."""
        powers = [source for source in value.entries() if source.role in STAGES and source.id in self.checks]
        return (
            any(self.checks[source.id].status == "contradicted" for source in powers[:1])
            and not self.index.home[powers[0].id].table
        )

    def _confirmed(self, entry: Entry, value: Value) -> Check:
        """Saying an input again, in the same unit, recomputes nothing."""
        leaves = [part for part in value.walk() if not part.parts]
        source = leaves[0].entry if len(leaves) == 1 and value.relation is not WORKED else None
        copied = source is not None and value.text == leaves[0].text and source.unit == entry.unit
        if copied and entry.role not in (*RESULTS, "max_power") and not was_recomputed(self.checks, source):
            return Check("input", repeats=source)
        return Check("confirmed", value)

    def _on_the_safe_side(self, entry: Entry, right: Value) -> Check | None:
        index, printed = self.index, self.index.base(entry)
        if entry.role == "allowed_gain":
            # The last of several is the gain that is declared, below all that were worked out.
            *worked, last = [other for other in index.home[entry.id].entries if other.role == entry.role]
            if worked:
                return Check("input") if entry is last and printed <= min(map(index.base, worked)) else None
            # So is the only gain of a report that goes on to evaluate it.
            roles = {other.role for other in index.entries.values() if other.column}
            declared = "density" in roles and "gain" not in roles and printed < right.nominal
            return Check("input") if declared else None
        if entry.role == "safe_distance" and right.nominal < printed:
            # It may be raised to 20 cm, or to the separation that the report prescribes.
            stated = [20, *(index.base(other) for other in index.entries.values() if other.role == "distance")]
            if any(math.isclose(printed, distance) for distance in stated):
                return Check("confirmed", replace(right, text=f"at least {right.text}"))
        return None


def _whose(value: Value) -> set[str]:
    """The regime and the population of a limit."""
    relations = (part.relation for part in value.walk() if part.relation)
    return {name for relation in relations for name in (relation.regime, relation.population) if name}


def _is_rescaled(value: Value, worked: list[Value]) -> bool:
    """Whether a value is that of the equation in other units."""
    decades = (math.log10(value.nominal) - math.log10(v.nominal) for v in worked if min(v.nominal, value.nominal) > 0)
    return any(abs(decade - round(decade)) < 0.005 for decade in decades)


def _undecided(entry: Entry, candidates: list[Value]) -> Check:
    if entry.quoted or not (entry.role in (*RESULTS, "unknown") or entry.formulas):
        return Check("input")
    assumed = next((value.assumed for value in candidates if value.assumed), "")
    if entry.role == "unknown":
        return Check("unchecked", reason="its column was not understood")
    if entry.formulas:
        return Check("unchecked", reason="its equation has no value")
    return Check("unchecked", reason=f"it does not follow with {assumed}" if assumed else "its inputs were not found")
