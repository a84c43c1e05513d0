"""Applies the relations to what one figure can see."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

from validator.engine import conditions
from validator.engine.index import OWN, Index, Sighting
from validator.engine.relations import RELATIONS
from validator.engine.roles import LIMITS
from validator.engine.sight import Sight, ValuesOf
from validator.engine.values import Relation, Value, derive
from validator.report import Entry

_PRINTED_OR_DERIVED = {*LIMITS, "erp", "exclusion_value", "density", "sar_sum"}
_MOST_VALUES = 48
_ONE_TOLERANCE = 2.5
"""The most that a tune-up tolerance raises a power by. A power further off is some other transmitter's."""


class Scope(Sight):
    def __init__(self, index: Index, target: Entry, values_of: ValuesOf, whole: bool = False) -> None:
        super().__init__(index, target, values_of, whole)
        self._found: dict[str, list[Value]] = {}

    def find(self, role: str) -> list[Value]:
        """The values of a role, printed or derived."""
        if role not in self._found:
            self._found[role] = []  # A role that needs itself finds nothing.
            self._found[role] = self._find(role)
        return self._found[role]

    def _find(self, role: str) -> list[Value]:
        match role:
            case "far" | "near":
                return conditions.separations(self, role == "far")
            case "test_distance":
                return conditions.measuring_distances(self)
            case "frequency":
                return conditions.frequencies(self)
            case "slots":
                named = re.search(r"(?i)\b([1-4]) ?(?:tx|ul|up\w*)? ?(?:time ?)?slots?\b", self.subject)
                return [conditions.constant(role, int(named[1]), named[1])] if named else []
            case "count":
                chains = sum(sighting.entry.role == "chain_power" for sighting in self.own)
                return [conditions.constant(role, n, str(n)) for n in dict.fromkeys((chains or 2, 2, 4, 3, 8, 1))]
        printed = self.printed(role) if role in _PRINTED_OR_DERIVED else []
        if printed and printed[0].tier == OWN:
            return printed
        return [*self.derived(role), *printed] if role in LIMITS else [*printed, *self.derived(role)]

    def derived(self, role: str) -> list[Value]:
        """Every way to work a role out here: the right ways first, then those that are slips."""
        found: list[Value] = []
        best_rank: int | None = None
        for relation in RELATIONS.get(role, ()):
            if (relation.strength == "slip" and role != self.target.role) or not relation.when(self):
                continue
            out_of_rank = best_rank is not None and relation.rank > best_rank
            made = [value for parts in self._combinations(relation) if (value := derive(relation, parts, out_of_rank))]
            if out_of_rank:
                found += [self._excused(value, found[0]) for value in made]
            elif best_rank is None and any(not value.soft and not value.slip for value in made):
                best_rank, found = relation.rank, made + found
            else:
                found += made
        distinct: dict[object, Value] = {}
        for value in found:
            distinct.setdefault((value.span, value.slip is None, value.soft), value)
        ordered = sorted(distinct.values(), key=lambda value: (value.slip is not None, value.soft, bool(value.assumed)))
        return ordered if role == self.target.role else ordered[:_MOST_VALUES]

    def preference(self, value: Value) -> tuple[int, ...]:
        """Orders limits by how likely their regime, method, population and part of the body are here."""
        limits = (part.relation for part in value.walk() if part.relation)
        limit = next((one for one in limits if one.regime or one.population or one.extremity), None)
        if limit is None:
            return value.slip is not None, value.soft
        choices: list[tuple[object, list[object]]] = [
            (limit.regime, [*self.regimes()]),
            (limit.method, [*self.methods()] if limit.output == "power_limit" else []),
            (limit.population, [*self.populations()]),
        ]
        places = [among.index(choice) if choice in among else 0 for choice, among in choices]
        return value.slip is not None, value.soft, *places, limit.extremity != bool(self.target.extremity)

    def _excused(self, value: Value, best: Value) -> Value:
        """Out of rank is no slip where it errs on the safe side, or where text may speak of another transmitter."""
        own_slip = value.slip if value.slip is value.relation else None
        cautious = own_slip is not None and own_slip.cautious and value.span.high >= best.span.low
        close = best.nominal / _ONE_TOLERANCE < value.nominal < best.nominal
        unrelated = not self.in_row and value.role == "conducted" and not close
        # A cautious step does not excuse a slip in the steps before it.
        earlier = next((part.slip for part in value.parts if part.slip), None) if not unrelated else None
        return replace(value, slip=earlier, soft=True) if cautious or unrelated else value

    def _combinations(self, relation: Relation) -> Iterator[tuple[Value, ...]]:
        if relation.inputs and relation.inputs[0].startswith("*"):
            yield from self._all_of(relation.inputs[0][1:])
            return
        lists = []
        for name in relation.inputs:
            found = self.printed(name[1:], relation.backward) if name.startswith("!") else self.find(name)
            if not found:
                return
            lists.append(found)
        for parts in islice(product(*lists), 6 * _MOST_VALUES):
            if relation.inputs[-1:] != ("!tolerance",) or _belongs(parts[1], parts[0]):
                yield parts

    def _all_of(self, role: str) -> Iterator[tuple[Value, ...]]:
        family = ("power", "measured_power") if role == "power" else (role,)
        own = [sighting for sighting in self.own if self.in_row and sighting.entry.role in family]
        by_unit: dict[str, list[Sighting]] = {}
        for sighting in own or [one for member in family for one in self.sightings(member)]:
            by_unit.setdefault(sighting.entry.unit, []).append(sighting)
        # To value a lone figure would check it while the target that it may rest on is still open.
        for same in (same for same in by_unit.values() if len(same) > 1):
            parts = tuple(values[0] for sighting in same[:8] if (values := self.valued([sighting])))
            if len(parts) > 1:
                yield parts
            if len(parts) > 2 and not self.in_row:
                yield parts[:2]
            # A table of antennas has a gain for each band, in columns or in rows.
            bands: dict[object, list[Sighting]] = {}
            for one in same[:16] if role == "gain" and not own else ():
                band = one.entry.group or tuple(self.index.frequencies(self.index.home[one.entry.id]))
                bands.setdefault((self.index.home[one.entry.id].table, band), []).append(one)
            for chains in bands.values() if len(bands) > 1 else ():
                if len(parts := tuple(values[0] for one in chains if (values := self.valued([one])))) > 1:
                    yield parts


def _belongs(tolerance: Value, power: Value) -> bool:
    owner = tolerance.entry.tolerance_of if tolerance.entry else None
    return owner is None or power.entry is None or owner in (power.entry.id, power.entry.restates)
