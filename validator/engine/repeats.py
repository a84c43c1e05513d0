"""A figure that only says an earlier one again shares its fate, and gets no finding of its own."""

from dataclasses import replace

from validator.engine.checks import Check, Checks, was_recomputed
from validator.engine.index import NEAR, OWN, Index
from validator.engine.roles import LIMITS, RESULTS, STAGES
from validator.engine.sight import Sight
from validator.engine.values import Value
from validator.interval import Interval
from validator.report import Entry


def repeat_of(sight: Sight, checks: Checks, recalled: list[Value]) -> Check | None:
    """The check of the nearest earlier figure with the same digits, a recomputed one before an input."""
    index, entry = sight.index, sight.target
    number = index.number(entry.printed)
    bare = entry.role == "operand" and not entry.unit
    sources = [
        source
        for value in recalled
        if (source := value.parts[0].entry) and source.id in checks and index.number(source.printed) == number
        if bare or source.unit == entry.unit or source.role == "operand"
    ]
    if entry.role not in RESULTS or entry.id in index.operands:
        # In 0.04/1.0 + 0.2/1.0, each 1.0 is the limit in the row of the density before it.
        before = [checks.get(other.id) for other in sight.evaluation.entries if index.order[other.id] == sight.at - 1]
        rows = [index.home[check.repeats.id] for check in before if check and check.repeats]
        sources.sort(
            key=lambda one: (not was_recomputed(checks, one), not any(index.home[one.id] is row for row in rows))
        )
    if not sources:
        return None
    source, check = sources[0], checks[sources[0].id]
    right = check.value
    if right and entry.role == "operand" and source.unit != entry.unit:
        right = _as_bare_number(index, source, right)
    status = "input" if check.status == "unchecked" and entry.role not in RESULTS else check.status
    return Check(status, right, repeats=check.repeats or source, reason=check.reason)


def only_repeats(sight: Sight, repeat: Check, recalled: list[Value]) -> bool:
    """The same number as before is no proof of a repeat: it may be a copy that should have been changed."""
    index, entry, source = sight.index, sight.target, repeat.repeats
    if source is None or entry.restates:
        return False
    since = [one for value in recalled if not value.soft for one in value.entries() if index.unit(one).decibels]
    fresh = any(index.order[source.id] < index.order[one.id] < sight.at for one in since)
    if fresh and not (sight.in_row or index.unit(entry).decibels or entry.id in index.operands):
        return False  # It follows decibels of its own.
    if entry.role in ("operand", "power"):
        return True
    if entry.role not in RESULTS:
        derived_here = entry.role in ("eirp", "erp", "max_power") and has_fresh_power(sight, recalled[:1])
        return source.role == entry.role and not derived_here
    if repeat.status == "input":
        return False
    inputs = sight.sightings("frequency") if entry.role in LIMITS else []
    inputs = inputs or [sighting for role in STAGES for sighting in sight.sightings(role)]
    elsewhere = index.home[source.id].section != sight.evaluation.section
    return not any(
        one.tier == OWN or (elsewhere and one.tier == NEAR and index.order[source.id] < index.order[one.entry.id])
        for one in inputs
    )


def has_fresh_power(sight: Sight, recalled: list[Value]) -> bool:
    """Whether a power has been stated since the figures that this one might only repeat."""
    order = sight.index.order
    since = max((order[entry.id] for value in recalled for entry in value.entries()), default=-1)
    return any(since < order[one.entry.id] < sight.at for role in STAGES for one in sight.sightings(role))


def _as_bare_number(index: Index, source: Entry, value: Value) -> Value | None:
    """A value as the number that stands for it in an equation, which is in the unit of its source."""
    convert = index.unit(source).from_base
    try:
        span = Interval(convert(value.span.low), convert(value.span.high))
        return replace(value, span=span, nominal=convert(value.nominal), true=convert(value.true))
    except ValueError:
        return None
