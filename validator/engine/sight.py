"""The printed entries that one figure can see: its row, then its section, then the rest of the report."""

from collections.abc import Callable
from dataclasses import replace

from validator.engine.index import NEAR, OWN, QUOTED, Index, Sighting
from validator.engine.roles import GAINS, RADIATED, STAGES
from validator.engine.values import Value
from validator.regulations import Population, Regime
from validator.report import Entry, Method

ValuesOf = Callable[[Entry], list[Value]]

_SETTINGS = ("distance", "test_distance", "frequency")
"""Roles that a report states once for everything, so that any statement of them is open to a figure."""
_METHODS: dict[Regime, list[Method]] = {
    "fcc": ["d01", "sar_based", "erp_based", "old_sar", "old_erp", "blanket"],
    "ised": ["ised_eirp", "ised_table"],
    "eu": ["eu_low_power"],
}
_MOST_INPUTS = 6


class Sight:
    def __init__(self, index: Index, target: Entry, values_of: ValuesOf, whole: bool = False) -> None:
        """With `whole`, it is that of the target's transmitter, and what follows the target is in it too."""
        self.index: Index = index
        self.target: Entry = target
        self.values_of, self.whole = values_of, whole
        self.evaluation = index.home[target.id]
        self.in_row = self.evaluation.table is not None
        self.subject = target.subject or self.evaluation.name
        self.at = index.order[target.id]
        self.any_channel = True
        """Whether the limit of any channel in the band will do."""
        twins = {target.id, target.restates, *(entry.id for entry in index.restated_by.get(target.id, ()))}
        steps = {entry.id: self.at - index.order[entry.id] for entry in index.members(self.evaluation)}
        self.own = [
            Sighting(index.entries[name], OWN, step * 1e-4 if step > 0 else -step * 1e-3)
            for name, step in steps.items()
            if whole or name not in twins
        ]
        self._sighted: dict[str, list[Sighting]] = {}
        self._printed: dict[tuple[str, bool], list[Value]] = {}
        self._methods: list[Method] | None = None

    def prints(self, role: str, own: bool = False) -> bool:
        return any(not own or sighting.tier == OWN for sighting in self.sightings(role))

    def follows(self, later: str, earlier: str) -> bool:
        first, second = self.sightings(earlier), self.sightings(later)
        return bool(first and second) and self.index.order[second[0].entry.id] > self.index.order[first[0].entry.id]

    def regimes(self) -> list[Regime]:
        """Those whose limit this may be, the likeliest first. So too `populations` and `methods`."""
        if self.target.regime:
            return [self.target.regime]
        return sorted(self.index.regimes, key=lambda regime: (regime != self.evaluation.regime, regime != "fcc"))

    def populations(self) -> list[Population]:
        if self.target.population:
            return [self.target.population]
        declared = self.index.populations
        if self.evaluation.population == "occupational" or declared == ["occupational"]:
            return ["occupational", "general"]
        both = "occupational" in declared or self.index.shows_both_populations
        return ["general", "occupational"] if both else ["general"]

    def methods(self) -> list[Method]:
        if self._methods is None:
            cited = self.index.cited_near(self.evaluation.section)
            methods: list[Method] = [self.target.method] if self.target.method else []
            for regime in self.regimes():
                own = [method for name in cited for method in _METHODS[regime] if method == name]
                # The FCC has many thresholds, so only those cited count; where none is, any may be meant.
                methods += own if regime == "fcc" and own else own + _METHODS[regime]
            self._methods = list(dict.fromkeys(methods))
        return self._methods

    def sightings(self, role: str) -> list[Sighting]:
        if role not in self._sighted:
            family = tuple(STAGES) if role in STAGES else GAINS if role in GAINS else (role,)
            if role in STAGES and not self.in_row:
                # In running text a nearby EIRP does not hide the conducted power of an earlier section.
                family = tuple(other for other in STAGES if (other in RADIATED) == (role in RADIATED))
            visible = self._visible(family, role in _SETTINGS)
            for member in family:
                self._sighted[member] = [sighting for sighting in visible if sighting.entry.role == member]
        return self._sighted[role]

    def _visible(self, family: tuple[str, ...], every_tier: bool) -> list[Sighting]:
        """The nearest tier that has any of a family. A row with entries of its own sees no others."""
        own = self._in_group([one for one in self.own if one.entry.role in family and self._is_upstream(one.entry)])
        found = [sighting for sighting in own if not sighting.entry.quoted]
        if not (found and (self.in_row or every_tier)):
            around = self.index.around(self.evaluation, self.subject)
            found += [one for one in around if one.entry.role in family and self._is_upstream(one.entry)]
            found += [replace(one, tier=QUOTED, cost=QUOTED) for one in own if one.entry.quoted]
            nearest = max(min((one.tier for one in found), default=0), NEAR)
            found = [one for one in found if every_tier or one.tier <= nearest]
        return sorted(found, key=lambda sighting: sighting.cost)

    def _in_group(self, sightings: list[Sighting]) -> list[Sighting]:
        """Those of the target's own group, with the ungrouped ones for the roles that the group lacks."""
        for group in (self.target.group, ""):
            if same := [one for one in sightings if one.entry.group == group]:
                roles = {one.entry.role for one in same}
                return same + [s for s in sightings if s.entry.role not in roles and not (group and s.entry.group)]
        return sightings

    def _is_upstream(self, entry: Entry) -> bool:
        """A power is worked from those of an earlier stage, or in running text from those before it."""
        index, target = self.index, self.target
        if self.whole or entry.role not in STAGES or target.role not in STAGES:
            return True
        before = index.order[entry.id] < self.at
        if not self.in_row or index.home[entry.id].table != self.evaluation.table:
            return before
        if entry.role == target.role:
            return before and bool(index.unit(entry).decibels) == bool(index.unit(target).decibels)
        # A power after the EIRP comes from it, where the EIRP was measured or the power only copies it.
        measured = any(one.entry.role == "field_level" for one in self.own)
        if not before and target.role == "eirp" and (measured or entry.printed == target.printed):
            return False
        return STAGES[entry.role] < STAGES[target.role] or (before and entry.role in ("eirp", "erp"))

    def valued(self, sightings: list[Sighting]) -> list[Value]:
        return [
            value.at(sighting.cost + 0.001 * rank)
            for sighting in sightings
            for rank, value in enumerate(self.values_of(sighting.entry))
        ]

    def printed(self, role: str, before: bool = False) -> list[Value]:
        """The nearest few distinct values of a role, with the extremes of the rest."""
        if (role, before) not in self._printed:
            index = self.index
            sightings = [one for one in self.sightings(role) if not before or index.order[one.entry.id] < self.at]
            distinct = {(one.entry.printed, one.entry.unit, one.entry.upper): one for one in reversed(sightings)}
            nearest = sorted(distinct.values(), key=lambda one: one.cost)
            rest = sorted(nearest[_MOST_INPUTS:], key=lambda one: index.base(one.entry))
            values = self.valued(nearest[:_MOST_INPUTS] + rest[-1:] + rest[:-1][:1])
            self._printed[role, before] = sorted(values, key=self._linear_first)
        return self._printed[role, before]

    def _linear_first(self, value: Value) -> tuple[int, bool, float]:
        """Where a row gives a power in dBm and in mW, the next step starts from the mW."""
        decibels = self.in_row and value.entry is not None and bool(self.index.unit(value.entry).decibels)
        return int(value.cost), decibels, value.cost
