"""Applies the relations: finds the values of each input, and gives what the relation makes of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product

from validator.engine import conditions
from validator.engine.relations import power
from validator.engine.relations.exposure import EXPOSURE
from validator.engine.relations.thresholds import LIMITS, basis_doubt
from validator.engine.scope import Scope, cheapest
from validator.engine.values import Relation, Value, constant, derive
from validator.roles import EXPOSURES, GAINS

RELATIONS: dict[str, list[Relation]] = {}
for _relation in (*EXPOSURE, *LIMITS):
    RELATIONS.setdefault(_relation.output, []).append(_relation)

_FAR_GUESS = 5.0
_REACH = 7.0
"""Inputs that together are this many bits less likely than the likeliest are not tried."""
_EARLIER = ("e_field", "h_field", "flux", "density", "safe_distance")
"""Results that follow from one another, so that only their order tells which is the input."""
_WORKED_OUT = ("density_limit", "e_limit", "h_limit", "exclusion_limit", "sar_limit", "power_limit")
"""Inputs that a report may use without printing them."""


def _counts(scope: Scope) -> list[Value]:
    """The numbers of antennas that a figure may allow for, unless its row prints what it does allow."""
    counts = () if scope.shows("array_gain") else (2, 3, 4, 8)
    return [constant("count", count, 1.5 + count / 4) for count in counts]


def _own_or_worked(scope: Scope, role: str) -> list[Value]:
    """A limit as printed in the row or block, or else as the regulation gives it."""
    local = cheapest(
        (one.doubted(3 * (one.check is not None and one.check.role in EXPOSURES)) for one in scope.local(role)), 8
    )
    has_own = bool(local) and local[0].doubt < 2
    if has_own and not scope.wide:
        return local
    worked = [value.doubted(2 if has_own else 0.3) for value in related(scope, role)]
    elsewhere = [] if has_own else [one.doubted(1) for one in scope.inherited(role)]
    return cheapest([*local, *worked, *elsewhere], 8)


_SUPPLIES: dict[str, Callable[[Scope], list[Value]]] = {
    "radiated": power.radiated,
    "conducted": power.conducted,
    "far": lambda scope: conditions.separations(scope, True),
    "near": lambda scope: conditions.separations(scope, False),
    "any_distance": lambda scope: conditions.separations(scope, None),
    "frequency": conditions.frequencies,
    "stated_duty": conditions.duties,
    "count": _counts,
    "gain": lambda scope: scope.printed(*GAINS),
    "exclusion_value": lambda scope: cheapest([*scope.local("exclusion_value"), *related(scope, "exclusion_value")], 8),
    "wavelength": lambda scope: cheapest([*scope.local("wavelength"), *related(scope, "wavelength")], 3),
}


def supply(scope: Scope, name: str) -> list[Value]:
    def make() -> list[Value]:
        if name in _WORKED_OUT:
            return _own_or_worked(scope, name)
        if name in _EARLIER:
            return scope.earlier(name)
        return _SUPPLIES[name](scope) if name in _SUPPLIES else scope.printed(name)

    found = scope.kept(name, make)
    return found if scope.wide else found[:2]


def _all_of(scope: Scope, role: str) -> Iterator[tuple[Value, ...]]:
    """The values of a role that stand together: in one row or sentence, or as the rows of one column."""
    together: dict[tuple[object, str], list[Value]] = {}
    for value in (*scope.local(role), *(scope.inherited(role) if scope.wide else ())):
        if value.check and value.unit and not value.mended and value.doubt < 4:
            for place in (value.check.record, value.check.entry.column, value.kin is None):
                together.setdefault((place, value.unit.name), []).append(value)
    for (place, _), values in together.items():
        if place and 1 < len(values) <= 8:
            ordered = sorted(values, key=lambda one: one.check.mention.order if one.check else 0)
            doubt = min(value.doubt for value in values) / len(values)
            yield tuple(replace(value, doubt=doubt) for value in ordered)


def _combinations(supplies: list[list[Value]]) -> Iterator[tuple[Value, ...]]:
    """Beyond the likeliest few of the first input, only the likeliest of the others are tried."""
    most = sum(values[0].doubt for values in supplies) + _REACH
    for rank, first in enumerate(supplies[0]):
        for rest in product(*(values if rank < 3 else values[:2] for values in supplies[1:])):
            taken_twice = first.check is not None and any(one.check is first.check for one in rest)
            if first.doubt + sum(one.doubt for one in rest) <= most and not taken_twice:
                yield first, *rest


def _inputs(scope: Scope, relation: Relation) -> Iterable[tuple[Value, ...]]:
    if not relation.inputs:
        return [()]
    if relation.inputs[0].startswith("*"):
        return _all_of(scope, relation.inputs[0][1:])
    supplies = [supply(scope, name) for name in relation.inputs]
    return _combinations(supplies) if all(supplies) else []


def applied(scope: Scope, relation: Relation, doubt: float = 0) -> list[Value]:
    return [value for parts in _inputs(scope, relation) if (value := derive(relation, *parts, doubt=doubt))]


def _is_far_guess(scope: Scope, relation: Relation) -> bool:
    return bool(relation.topic) and not (scope.says(relation.topic) or relation.topic in scope.target.tags)


def _leads_nowhere(scope: Scope, relation: Relation) -> bool:
    """The only threshold of a row is the one that is applied, and no step on the way to another."""
    return relation.step == "interim" and scope.record.is_row and not scope.anywhere.shows("power_limit")


def related(scope: Scope, role: str) -> list[Value]:
    """What the relations give for a role, within the figure's context."""

    def make() -> list[Value]:
        found = []
        for relation in RELATIONS.get(role, ()):
            doubt = basis_doubt(scope, relation.basis) if relation.basis else 0
            if doubt is not None and _is_far_guess(scope, relation):
                doubt = None if _leads_nowhere(scope, relation) else doubt + _FAR_GUESS
            if doubt is not None and (scope.wide or doubt + relation.doubt < 1) and not scope.says(relation.unless):
                found += applied(scope, relation, doubt)
        return cheapest(found, 300)

    return scope.kept(("related", role), make)
