"""Checks each figure from those printed just before it, so that one mistake gives one finding."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from validator.engine.equations import WORKED, interim_values, worked_values
from validator.engine.index import ELSEWHERE, NEAR, OWN, Index
from validator.engine.matching import agrees, nearly, printed_span
from validator.engine.recall import recalled, twins
from validator.engine.scope import STAGES, Scope
from validator.engine.slips import explain
from validator.engine.sums import TERM_OF, column_sums, sums
from validator.engine.values import Cause, Relation, Value
from validator.interval import Interval
from validator.notation.units import with_unit
from validator.report import Entry
from validator.result import FigureStatus

RESULTS = {
    *(
        "density",
        "exclusion_value",
        "safe_distance",
        "ratio",
        "margin",
        "splsr",
        "allowed_gain",
        "near_field",
        *TERM_OF,
    ),
    *(
        "density_limit",
        "e_limit",
        "h_limit",
        "power_limit",
        "exclusion_limit",
        "sar_limit",
        "ratio_limit",
        "splsr_limit",
    ),
}
"""Roles that are never inputs: where one cannot be recomputed it is unchecked."""
_DEEPEST = 20


@dataclass(frozen=True, slots=True)
class Check:
    status: FigureStatus
    value: Value | None = None
    """What it was confirmed by, or what it should be."""
    cause: Cause | None = None
    rounding: str | None = None
    repeats: Entry | None = None
    """The earlier entry that it only says again."""
    restated: bool = False
    """It is wrong as a second statement of an earlier figure, not as a calculation."""
    reason: str = ""


class Solver:
    def __init__(self, index: Index) -> None:
        self.index = index
        self.checks: dict[str, Check] = {}
        self.habits: dict[str, Relation] = {}
        """For a column, the relation by which its other rows add up."""
        self._open: set[str] = set()

    def solve(self) -> None:
        self._check_all()
        for column, entries in self.index.columns.items():
            checks = [self.checks[entry.id] for entry in entries]
            ways = Counter(c.value.relation for c in checks if c.status == "confirmed" and c.value and c.value.relation)
            if ways and (count := ways.most_common(1)[0][1]) < len(entries) and 2 * count >= len(entries):
                self.habits[column] = ways.most_common(1)[0][0]
        if self.habits:
            self._check_all()

    def withdraw(self, checks: dict[str, Check]) -> None:
        """Replace some checks, and make the others again without them."""
        if checks:
            self._check_all(checks)

    def _check_all(self, fixed: dict[str, Check] | None = None) -> None:
        self.checks = dict(fixed or {})
        for entry in self.index.entries.values():
            self.check(entry)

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
        index = self.index
        nominal, span = index.base(entry), index.span(entry, index.as_input(entry))
        if entry.role == "tolerance":
            widen = (lambda x: 1 + abs(x)) if entry.unit == "%" else (lambda x: max(x, 1 / x) if x > 0 else 1)
            nominal, span = widen(nominal), Interval.exactly(widen(nominal))
        if entry.role in ("loss", "duty") and index.unit(entry).decibels and (nominal < 1) == (entry.role == "loss"):
            nominal, span = 1 / nominal, Interval(1 / span.high, 1 / span.low)
        text = with_unit(f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed, entry.unit)
        return Value(entry.role, span, nominal, nominal, text, entry=entry, band=entry.upper is not None)

    def values_of(self, entry: Entry) -> list[Value]:
        """An entry as an input: as printed and, where that is wrong, as it should be."""
        if entry.id in self._open:
            return []
        value = self.as_printed(entry)
        if len(self._open) > _DEEPEST:
            return [value]
        check = self.check(entry)
        right = check.value
        if right is None or entry.role in ("frequency", "distance", "tolerance"):
            return [value]
        value = replace(value, true=right.true, derived=any(part.role != entry.role for part in right.walk()))
        if check.status == "contradicted" or check.rounding:
            return [value, replace(value, span=right.span, nominal=right.nominal)]
        # A later step may have used the unrounded figure. One digit alone, as in a gain of 2, would allow too much.
        coarse = len(self.index.number(entry.printed).as_tuple().digits) == 1 or value.span.low == value.span.high
        if coarse:
            within = printed_span(self.index, entry)
            unrounded = Interval(within.nearest(right.span.low), within.nearest(right.span.high))
            value = replace(value, span=unrounded.hull(Interval.exactly(value.nominal)))
        if entry.role.endswith("_limit") and not value.span.meets(right.span):
            value = replace(value, span=value.span.hull(Interval.exactly(right.span.nearest(value.nominal))))
        return [value]

    def _judge(self, entry: Entry) -> Check:
        if (
            (entry.role == "other" and not entry.formulas)
            or entry.role == "tolerance"
            or (entry.role == "service_limit" and not entry.restates)
        ):
            return Check("input")
        scope = self.scope(entry)
        worked = [
            v for formula in entry.formulas[::-1] for v in worked_values(self.index, entry, formula, self.values_of)
        ]
        if entry.part_of:
            worked, _ = interim_values(self.index, entry)
        again = [value for value in recalled(scope, self.as_printed) if not self._rests_on(value, entry)]
        repeat = self._repeat(entry, again) if not entry.formulas else None
        if repeat and repeat.repeats and not entry.restates and self._only_repeats(scope, repeat, again):
            return repeat
        scope.any_channel = scope.in_row or not any(not value.soft for value in again)
        derived = self._derived(scope)
        same = twins(scope, self.checks, self.as_printed, any(self._can_contradict(entry, value) for value in derived))
        is_limit = entry.role.endswith("_limit") and entry.role in RESULTS
        if worked and not entry.part_of and not any(agrees(self.index, entry, value.span) for value in worked):
            # An equation that lost a fraction bar on the way may still have the right result, but only the plain one.
            declared = [v for v in derived if not any(source.id in self.index.operands for source in v.entries())]
            derived = (
                derived[:1]
                + declared[:1]
                + [value for value in derived[1:] if value.slip or _is_rescaled(value, worked)]
            )
        if is_limit and any(not (value.soft or value.slip or value.assumed) for value in derived):
            # The regulation decides a limit, however well the report's own sum adds up.
            return self._decide(entry, [*same, *derived], again, repeat)
        firm_again = [
            value for value in again if not value.soft and (entry.role not in RESULTS or self._was_recomputed(value))
        ]
        lead = firm_again if entry.role not in RESULTS or not self._has_fresh_inputs(scope, firm_again) else []
        if not scope.in_row and (same or lead) and entry.role in STAGES:
            derived, again = derived[:1], firm_again
        return self._decide(entry, [*worked, *same, *lead, *derived], again, repeat)

    def _only_repeats(self, scope: Scope, repeat: Check, again: list[Value]) -> bool:
        """The same number as before is no proof of a repeat: it may be a copy that should have been changed."""
        entry = scope.target
        if entry.role not in RESULTS:
            derived_here = entry.role in ("eirp", "erp", "max_power") and self._has_fresh_inputs(scope, again[:1])
            return entry.role in ("operand", "power") or (
                repeat.repeats is not None and repeat.repeats.role == entry.role and not derived_here
            )
        if repeat.status == "input" or repeat.repeats is None:
            return False
        elsewhere = self.index.home[repeat.repeats.id].section != scope.evaluation.section
        fresh = [s for role in ("frequency",) if entry.role.endswith("_limit") for s in scope.sightings(role)]
        fresh = fresh or [s for role in STAGES for s in scope.sightings(role)]
        since = self.index.order[repeat.repeats.id]
        return not any(
            s.tier == OWN or (elsewhere and s.tier == NEAR and since < self.index.order[s.entry.id]) for s in fresh
        )

    def _was_recomputed(self, value: Value) -> bool:
        return any((check := self.checks.get(source.id)) and check.value for source in value.entries())

    def _rests_on(self, value: Value, entry: Entry) -> bool:
        sources = (self.checks.get(source.id) for source in value.entries())
        return any(check and check.value and any(one is entry for one in check.value.entries()) for check in sources)

    def _has_fresh_inputs(self, scope: Scope, again: list[Value]) -> bool:
        """Whether a power has been stated since the figure that this one might only repeat."""
        since = max((self.index.order[entry.id] for value in again for entry in value.entries()), default=-1)
        return any(since < self.index.order[s.entry.id] < scope.at for role in STAGES for s in scope.sightings(role))

    def _repeat(self, entry: Entry, again: list[Value]) -> Check | None:
        number = self.index.number(entry.printed)
        for value in again:
            source = value.parts[0].entry
            if source is None or source.id not in self.checks or self.index.number(source.printed) != number:
                continue
            if source.unit == entry.unit or (entry.role == "operand" and not entry.unit) or source.role == "operand":
                check = self.checks[source.id]
                if (
                    check.status in ("input", "unchecked")
                    and entry.role not in RESULTS
                    and len(again) > 1
                    and any(self._same_number(entry, other) for other in again if other is not value)
                ):
                    continue
                right = check.value
                if right and entry.role == "operand" and source.unit != entry.unit:
                    right = _in_unit_of(self.index, source, right)
                return Check(
                    "input" if check.status == "unchecked" and entry.role not in RESULTS else check.status,
                    right,
                    repeats=check.repeats or source,
                    reason=check.reason,
                )
        return None

    def _same_number(self, entry: Entry, value: Value) -> bool:
        source = value.parts[0].entry
        return (
            source is not None
            and self.index.number(source.printed) == self.index.number(entry.printed)
            and self.checks.get(source.id, Check("input")).value is not None
        )

    def _derived(self, scope: Scope) -> list[Value]:
        entry = scope.target
        found = sums(scope) if entry.role in TERM_OF else scope.derived(entry.role)
        if entry.column and entry.column.endswith(".sum") and entry.role in STAGES:
            found = column_sums(scope) + found
        if entry.role.endswith("_limit") or entry.role in ("safe_distance", "allowed_gain", "sar"):
            found.sort(key=lambda value: (value.slip is not None, value.soft, *_preference(scope, value)))
        if (habit := self.habits.get(entry.column or "")) is not None:
            usual = [replace(value, soft=False) for value in found if value.relation is habit and not value.slip]
            found = usual + found
        return found

    def _can_contradict(self, entry: Entry, value: Value) -> bool:
        """A figure that may be an input is contradicted only by figures that plainly belong with it."""
        if (
            value.soft
            or value.slip
            or (entry.quoted and (entry.role != "exclusion_limit" or entry.extremity is None or not entry.bound))
        ):
            return False
        if entry.role == "array_gain":
            return "log" in entry.label or entry.column in self.habits
        if value.assumed and (
            entry.role == "allowed_gain" or (entry.alternatives and not entry.unit and entry.role != "exclusion_value")
        ):
            return False
        if entry.role in RESULTS or value.relation is WORKED or (value.relation and value.relation.output == "again"):
            return True
        if (
            entry.given
            and entry.role not in ("max_power", "total_power", "h_field")
            and not self.index.home[entry.id].table
        ):
            return False
        if (
            entry.given
            and entry.role in ("eirp", "erp", "e_field", "average_eirp")
            and not any(v.role == "field_level" for v in value.walk())
        ):
            return False
        principal = next((part for part in value.walk() if part.entry), None)
        if principal is None or (value.assumed and entry.role not in ("e_field",)):
            return False
        in_row = self.index.home[entry.id].table is not None
        linked = principal.entry is not None and self.index.home[principal.entry.id].table is not None
        if not in_row and principal.entry and principal.cost >= NEAR - 0.5 and self._is_spent(principal.entry, entry):
            return False
        near = principal.cost < NEAR - 0.5 or (principal.cost < NEAR + 0.95 and (linked or not in_row))
        return near and (entry.role != "max_power" or value.cost < ELSEWHERE)

    def _is_spent(self, source: Entry, entry: Entry) -> bool:
        """Whether the text has already worked an input through to a result, and so moved on to something else."""
        start, end = (self.index.position[id(self.index.home[one.id])] for one in (source, entry))
        between = [
            other
            for one in self.index.report.evaluations[start:end]
            for other in one.entries
            if self.index.order[other.id] > self.index.order[source.id]
        ]
        ended = any(
            other.role in ("density", "exclusion_value", "safe_distance") and not other.quoted for other in between
        )
        return ended or (source.role == "erp" and entry.role == "eirp")

    def _decide(self, entry: Entry, candidates: list[Value], again: list[Value], repeat: Check | None) -> Check:
        index = self.index
        firm = next((value for value in candidates if self._can_contradict(entry, value)), None)
        accepted = [value for value in candidates if not value.slip]
        matching = [value for value in accepted if agrees(index, entry, value.span)]
        if matching:
            physical = [value for value in matching if value.relation is not WORKED and not value.soft]
            best = (physical or matching)[0] if entry.formulas and entry.role not in TERM_OF else matching[0]
            return self._confirmed(entry, best)
        slips = [value for value in candidates if value.slip and agrees(index, entry, value.span)]
        if not slips and not (firm and (entry.role in RESULTS or entry.formulas)):
            for value in again:
                if agrees(index, entry, value.span):
                    return self._confirmed(entry, value)
        if firm is None:
            if repeat:
                return repeat
            unchecked = (entry.role in RESULTS or entry.role == "unknown" or bool(entry.formulas)) and not entry.quoted
            return Check("unchecked", reason=_why_unchecked(entry, candidates)) if unchecked else Check("input")
        for value in [value for value in accepted if not value.soft] if not slips else ():
            if rounding := nearly(index, entry, value):
                return Check("confirmed", value, rounding=rounding)
        if repeat and repeat.status == "contradicted":
            return repeat
        allowed = [other for other in index.home[entry.id].entries if other.role == entry.role == "allowed_gain"]
        if len(allowed) > 1 and entry is allowed[-1] and index.base(entry) <= min(map(index.base, allowed[:-1])):
            return Check("input")  # The gain that is declared, below all that were worked out.
        if entry.role == "safe_distance" and self._is_stated_separation(entry, firm):
            return Check("confirmed", replace(firm, text=f"at least {firm.text}"))
        restated = firm.relation is not None and firm.relation.output == "again" and firm.relation.source == ""
        return Check("contradicted", firm, explain(index, entry, firm, slips), restated=restated)

    def _confirmed(self, entry: Entry, value: Value) -> Check:
        """Saying an input again, in the same unit, recomputes nothing."""
        leaves = [part for part in value.walk() if not part.parts]
        source = leaves[0].entry if len(leaves) == 1 and value.relation is not WORKED else None
        repeated = source and value.text == leaves[0].text and source.unit == entry.unit and entry.role not in RESULTS
        if (
            source
            and repeated
            and self.checks.get(source.id, Check("input")).value is None
            and entry.role != "max_power"
        ):
            return Check("input", repeats=source)
        return Check("confirmed", value)

    def _is_stated_separation(self, entry: Entry, calculated: Value) -> bool:
        """A safe distance may be raised to 20 cm, or to the separation that the report prescribes."""
        printed = self.index.base(entry)
        stated = {20.0, *(self.index.base(other) for other in self.index.entries.values() if other.role == "distance")}
        return calculated.nominal < printed and any(math.isclose(printed, distance) for distance in stated)


def _is_rescaled(value: Value, worked: list[Value]) -> bool:
    """Whether a value is that of the equation in other units."""
    decades = (math.log10(value.nominal / one.nominal) for one in worked if one.nominal > 0 and value.nominal > 0)
    return any(abs(decade - round(decade)) < 0.005 for decade in decades)


def _in_unit_of(index: Index, source: Entry, value: Value) -> Value | None:
    """A value as the bare number that stands for it in an equation."""
    convert = index.unit(source).from_base
    try:
        span = Interval(
            convert(max(value.span.low, 1e-300) if index.unit(source).decibels else value.span.low),
            convert(value.span.high),
        )
        return replace(value, span=span, nominal=convert(value.nominal), true=convert(value.true))
    except ValueError:
        return None


def _preference(scope: Scope, value: Value) -> tuple[int, ...]:
    relation = next(
        (
            v.relation
            for v in value.walk()
            if v.relation and (v.relation.regime or v.relation.population or v.relation.extremity)
        ),
        None,
    )
    if relation is None:
        return (0, 0, 0, 0)

    def place(item: object, among: list[str]) -> int:
        return among.index(item) if item in among else 0  # type: ignore[arg-type]

    return (
        place(relation.regime, [*scope.regimes()]),
        place(relation.method, [*scope.methods()]) if relation.output == "power_limit" else 0,
        place(relation.population, [*scope.populations()]),
        relation.extremity != bool(scope.target.extremity),
    )


def _why_unchecked(entry: Entry, candidates: list[Value]) -> str:
    if entry.role == "unknown":
        return "its column was not understood"
    if entry.formulas:
        return "its equation has no value"
    assumed = next((value.assumed for value in candidates if value.assumed), "")
    return f"it does not follow with {assumed}" if assumed else "the inputs that it needs were not found"
