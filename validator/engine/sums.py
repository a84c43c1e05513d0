"""Sums over transmitters: which figures a printed total may be made of."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations, islice, product, takewhile

from validator.engine.index import OWN, Sighting
from validator.engine.matching import agrees
from validator.engine.roles import TERM_OF
from validator.engine.scope import Scope
from validator.engine.values import Cause, Relation, Value, derive
from validator.radios import Affinity, affinity, radios_in
from validator.report import Entry

_SOURCE = "KDB 447498 D01 v06, 7.2; 47 CFR 1.1307(b)(3)(ii)(B)"
_EXPOSURES = ("density", "exclusion_value", "sar", "e_field", "h_field", "power_limit")
_MOST_TERMS = 12


def _add(*values: float) -> float:
    return sum(values)


def transmitter_of(entry: Entry) -> str:
    """Entries with the same name here take turns; those with different names may be on together."""
    radios = radios_in(entry.subject)
    return (
        str(radios[0].transmitter) + (radios[0].band if radios[0].family == "Wi-Fi" else "")
        if radios
        else entry.subject or entry.id
    )


def _terms(scope: Scope, role: str, sightings: list[Sighting], rival: str = "") -> list[tuple[Entry, Value]]:
    """A ratio that is not printed is worked out: from the `rival` power, where that gives more."""
    printed = [s for s in sightings if s.entry.role == role and not s.entry.restates]
    if printed or role != "ratio":
        return [(s.entry, value) for s in printed for value in scope.valued([s])[:1]]
    found = []
    for sighting in [s for s in sightings if s.entry.role in _EXPOSURES and not s.entry.restates][:60]:
        as_ratio = Scope(scope.index, sighting.entry, scope.values_of, whole=True)
        ratios = as_ratio.derived("ratio")
        rivals = [one for one in ratios if one.relation and one.relation.inputs[0] == rival]
        ratios = sorted(ratios[:1] + rivals[:1], key=lambda one: -one.nominal)
        found += [(sighting.entry, replace(value, cost=sighting.cost)) for value in ratios[:1]]
    return found


@cache
def _relation(role: str, terms: tuple[int, ...] = ()) -> Relation:
    """One object for each choice of a row's terms, so that a column's habit can be told."""
    if role == "combined_distance":
        return Relation(role, (), math.hypot, "the root sum of squares of {list}", "OET Bulletin 65, eq. 3")
    return Relation(role, (), _add, "{all}", "KDB 447498 D01 v06, 4.3.2" if role == "sar_sum" else _SOURCE)


def _within_row(target: Entry, terms: list[tuple[Entry, Value]]) -> list[Value]:
    everything = tuple(range(len(terms)))
    grouped = tuple(at for at in everything if terms[at][0].group == target.group)
    named = tuple(
        int(digit) - 1
        for digit in re.findall(r"\d(?= ?\+)|(?<=\+)\d|(?<=\+ )\d", target.label)
        if 0 < int(digit) <= len(terms)
    )
    likeliest = next(chosen for chosen in (named, grouped, everything) if len(chosen) > 1)
    choices = [likeliest, *(chosen for size in range(len(terms), 1, -1) for chosen in combinations(everything, size))]
    made = (derive(_relation(target.role, chosen), tuple(terms[at][1] for at in chosen)) for chosen in choices)
    return [replace(value, soft=rank > 0) for rank, value in enumerate(made) if value]


def column_sums(scope: Scope) -> list[Value]:
    """The total of the figures above it in its column."""
    above = scope.index.columns.get((scope.target.column or "").removesuffix(".sum"), [])
    terms = [(entry, values[0]) for entry in above[:200] if (values := scope.values_of(entry))]
    made = (derive(_relation(scope.target.role), chosen) for chosen in (_choices(terms, "") if len(terms) > 1 else ()))
    return [replace(value, soft=rank > 0) for rank, value in enumerate(made) if value]


def sums(scope: Scope) -> list[Value]:
    """The likeliest make-up of the total first. Any other choice of terms can confirm it, and rules judge those."""
    target, index = scope.target, scope.index
    role = TERM_OF[target.role]
    relation = _relation(target.role)

    def fits(entry: Entry) -> bool:
        return (
            entry is not target
            and not entry.quoted
            and (not entry.regime or entry.regime == (target.regime or entry.regime))
        )

    own = [Sighting(entry, OWN, 0) for entry in index.members(scope.evaluation) if fits(entry)]
    if len(terms := _terms(scope, role, own)) > 1:
        return _within_row(target, terms[: _MOST_TERMS // 2 + 2])
    here = index.position[id(scope.evaluation)]
    rows = index.tables.get(scope.evaluation.table or -1, [])[:200]
    before = index.report.evaluations[max(here - 200, 0) : here + 1]
    # The rows since the last heading or total, as where a worksheet lists the terms again before it adds them.
    above = [row for row in rows if index.position[id(row)] < here]
    listed = list(takewhile(lambda row: all(entry.role == role for entry in row.entries), reversed(above)))
    last_table = next((one.table for one in reversed(before) if one.table is not None), None)
    pools = [
        [entry for row in reversed(listed) for entry in row.entries],
        [entry for row in rows for entry in row.entries if entry.group in ("", target.group) or not target.group],
        [
            entry
            for one in before
            if one.section == scope.evaluation.section and one.table is None
            for entry in one.entries
        ],
        [entry for one in before if one.table is not None for entry in one.entries],
        # A second table may hold the same radios against another regulator's limits.
        [entry for one in before if one.table is not None and one.table == last_table for entry in one.entries],
        [entry for one in before for entry in one.entries],
    ]
    found: list[Value] = []
    # Pth takes the greater of power and ERP, and RSS-102 that of power and EIRP.
    wanted = {"": True, "fed": "sar_based" in index.cited_near(0), "radiated": "ised" in index.regimes}
    ways = [name for name, applies in wanted.items() if applies and (role == "ratio" or not name)]
    for pool, rival in product(pools[:1] if 1 < len(listed) < len(above) else pools, ways):
        terms = _terms(scope, role, [Sighting(entry, 1, 1) for entry in pool if fits(entry)], rival)
        for rank, chosen in enumerate(_choices(terms, f"{scope.subject} {target.label}") if len(terms) > 1 else ()):
            if value := derive(relation, chosen):
                found.append(replace(value, soft=rank > 0 or bool(found)))
                if agrees(index, target, value.span):
                    return found
    if role == "ratio":
        raw = Relation(
            target.role,
            (),
            _add,
            "{all}",
            strength="slip",
            cause=Cause("power densities were added without dividing each by its limit", "sum-of-unlike"),
        )
        terms = _terms(scope, "density", [Sighting(entry, 1, 1) for entry in pools[-1] if fits(entry)])
        found += [
            value
            for chosen in (islice(_choices(terms, ""), 60) if len(terms) > 1 else ())
            if (value := derive(raw, chosen))
        ]
    return found


def _choices(terms: list[tuple[Entry, Value]], label: str) -> Iterator[tuple[Value, ...]]:
    by_transmitter: dict[str, list[Value]] = {}
    for entry, value in terms:
        by_transmitter.setdefault(transmitter_of(entry), []).append(value)
    named = [
        sorted((v for e, v in terms if affinity(part, e.subject) == best), key=lambda v: -v.nominal)[:4]
        for part in label.split("+")
        if (best := max(affinity(part, entry.subject) for entry, _ in terms)) > Affinity.UNKNOWN
    ]
    if len(named) > 1:
        yield from islice(product(*named), 64)
    worst = [max(values, key=lambda value: value.nominal) for values in by_transmitter.values()]
    everything = [value for _, value in terms]
    if len(worst) > 1:
        yield tuple(worst)
    if len(everything) <= 4 * _MOST_TERMS:
        yield tuple(everything)
    pool = everything if len(everything) <= _MOST_TERMS // 2 else worst[:_MOST_TERMS]
    for size in range(len(pool) - 1, 1, -1):
        yield from islice(combinations(pool, size), 40)
