"""What one figure can draw on: its row, then its section, the product description and, last, the usual defaults."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, product

from validator.engine.index import ASSUMED, ELSEWHERE, NEAR, OWN, QUOTED, RELATED, Index, Sighting
from validator.engine.limits import METHOD_NAMES
from validator.engine.relations import RELATIONS
from validator.engine.values import Relation, Value, derive
from validator.interval import Interval
from validator.notation.units import significant
from validator.radios import ISM_2400, Band, radios_in, usual_band
from validator.regulations import Population, Regime
from validator.report import Entry, Method

STAGES = {
    role: stage
    for stage, roles in enumerate(
        [
            ("field_level",),
            ("measured_power", "target_power", "chain_power"),
            ("power",),
            ("total_power",),
            ("max_power",),
            ("average_power",),
            ("eirp",),
            ("average_eirp",),
            ("erp",),
            ("compared_power",),
        ]
    )
    for role in roles
}
"""The power roles, in the order in which one is worked from another."""
GAINS = ("gain", "directional_gain")
_RADIATED = ("field_level", "eirp", "average_eirp", "erp")
_SETTINGS = ("distance", "test_distance", "frequency")
"""Roles that a report states once for everything, so that any statement of them is open to a figure."""
_DERIVED_TOO = (
    "density_limit",
    "e_limit",
    "h_limit",
    "exclusion_limit",
    "sar_limit",
    "erp",
    "exclusion_value",
    "density",
)
_MOST_INPUTS = 6
_MOST_VALUES = 48
_MOBILE = 20


class Scope:
    def __init__(
        self, index: Index, target: Entry, values_of: Callable[[Entry], list[Value]], whole: bool = False
    ) -> None:
        """With `whole`, the scope is that of the target's transmitter, and what follows the target is in it too."""
        self.index, self.target, self.values_of, self.whole = index, target, values_of, whole
        self.evaluation = index.home[target.id]
        self.in_row = self.evaluation.table is not None
        self.subject = target.subject or self.evaluation.name
        self.at = index.order[target.id]
        self.any_channel = True
        self._twins = {target.id, target.restates, *(entry.id for entry in index.restated_by.get(target.id, ()))}
        self._found: dict[str, list[Value]] = {}
        self._sighted: dict[str, list[Sighting]] = {}
        self._own = [
            Sighting(
                entry, OWN, abs(self.at - index.order[entry.id]) * (1e-4 if index.order[entry.id] < self.at else 1e-3)
            )
            for entry in index.members(self.evaluation)
            if whole or entry.id not in self._twins
        ]

    # What the relations ask before they apply.

    def prints(self, role: str, own: bool = False) -> bool:
        return any(not own or sighting.tier == OWN for sighting in self.sightings(role))

    def follows(self, later: str, earlier: str) -> bool:
        first, second = self.sightings(earlier), self.sightings(later)
        return bool(first and second) and self.index.order[second[0].entry.id] > self.index.order[first[0].entry.id]

    def estimates(self) -> bool:
        label = self.target.label.lower()
        return (
            "estim" in label
            or "calc" in label
            or (self.in_row and not self.target.given and self.prints("distance", own=True))
        )

    def regimes(self) -> list[Regime]:
        if self.target.regime:
            return [self.target.regime]
        return sorted(self.index.regimes, key=lambda regime: (regime != self.evaluation.regime, regime != "fcc"))

    def populations(self) -> list[Population]:
        if self.target.population:
            return [self.target.population]
        declared = self.index.populations
        if self.evaluation.population == "occupational" or declared == ["occupational"]:
            return ["occupational", "general"]
        return (
            ["general", "occupational"]
            if "occupational" in declared or self.index.shows_both_populations
            else ["general"]
        )

    def methods(self) -> list[Method]:
        """The methods that a threshold here may belong to, the likeliest first."""
        cited = [statement for statement in self.index.report.statements if statement.topic == "method"]
        cited.sort(key=lambda s: (s.section > self.evaluation.section, abs(s.section - self.evaluation.section)))
        named = [
            method
            for statement in cited
            for method in METHOD_NAMES
            if method == statement.value and method not in ("mpe", "charger")
        ]
        if "D04" in self.index.editions or "1.1307(B)(3)" in self.index.editions:
            named += ["sar_based", "erp_based", "blanket"]
        by_regime: dict[Regime, list[Method]] = {
            "fcc": ["d01", "sar_based", "erp_based", "old_sar", "old_erp", "blanket"],
            "ised": ["ised_eirp", "ised_table"],
            "eu": ["eu_low_power"],
        }
        methods: list[Method] = [self.target.method] if self.target.method else []
        for regime in self.regimes():
            own = [method for method in named if method in by_regime[regime]]
            methods += own + by_regime[regime] if regime != "fcc" or not own else own
        return list(dict.fromkeys(methods))

    # Printed entries.

    def sightings(self, role: str) -> list[Sighting]:
        if role not in self._sighted:
            family = tuple(STAGES) if role in STAGES else GAINS if role in GAINS else (role,)
            if role in STAGES and not self.in_row:
                # In running text a nearby EIRP does not hide the conducted power of an earlier section.
                family = tuple(other for other in STAGES if (other in _RADIATED) == (role in _RADIATED))
            visible = self.visible(lambda entry: entry.role in family, role in _SETTINGS)
            for member in family:
                self._sighted[member] = [sighting for sighting in visible if sighting.entry.role == member]
        return self._sighted[role]

    def visible(self, wanted: Callable[[Entry], bool], every_tier: bool = False) -> list[Sighting]:
        """The nearest tier that has any wanted entry. A row with entries of its own sees no others."""
        own = self._in_group([s for s in self._own if wanted(s.entry) and self._is_upstream(s.entry)])
        stated = [sighting for sighting in own if not sighting.entry.quoted]
        if stated and (self.in_row or every_tier):
            return sorted(stated, key=lambda sighting: sighting.cost)
        others = [
            s
            for s in self.index.around(self.evaluation, self.subject)
            if wanted(s.entry) and self._is_upstream(s.entry)
        ]
        others += [replace(sighting, tier=QUOTED, cost=QUOTED) for sighting in own if sighting.entry.quoted]
        best = min((sighting.tier for sighting in [*stated, *others]), default=0)
        return sorted(
            stated + [s for s in others if every_tier or s.tier <= max(best, NEAR)], key=lambda sighting: sighting.cost
        )

    def _in_group(self, sightings: list[Sighting]) -> list[Sighting]:
        for group in (self.target.group, ""):
            if same := [sighting for sighting in sightings if sighting.entry.group == group]:
                others = [
                    s
                    for s in sightings
                    if s.entry.role not in {one.entry.role for one in same} and not (group and s.entry.group)
                ]
                return same + others
        return sightings

    def _is_upstream(self, entry: Entry) -> bool:
        """A power is worked from those of an earlier stage, or in running text from those before it."""
        if self.whole or entry.role not in STAGES or self.target.role not in STAGES:
            return True
        before = self.index.order[entry.id] < self.at
        if not self.in_row or self.index.home[entry.id].table != self.evaluation.table:
            return before
        same_unit_class = bool(self.index.unit(entry).decibels) == bool(self.index.unit(self.target).decibels)
        if entry.role == self.target.role:
            return before and same_unit_class
        if not before and self.target.role == "eirp" and any(s.entry.role == "field_level" for s in self._own):
            return False
        return STAGES[entry.role] < STAGES[self.target.role] or (before and entry.role in ("eirp", "erp"))

    def valued(self, sightings: list[Sighting]) -> list[Value]:
        return [
            replace(value, cost=s.cost + 0.001 * rank)
            for s in sightings
            for rank, value in enumerate(self.values_of(s.entry))
        ]

    def printed(self, role: str, before: bool = False) -> list[Value]:
        sightings = [s for s in self.sightings(role) if not before or self.index.order[s.entry.id] < self.at]
        if role == "tolerance":
            sightings = [
                s
                for s in sightings
                if s.tier == OWN or self.index.home[s.entry.id].table != self.evaluation.table or not self.in_row
            ]
        distinct = list({(s.entry.printed, s.entry.unit, s.entry.upper): s for s in reversed(sightings)}.values())
        distinct.sort(key=lambda sighting: sighting.cost)
        if len(distinct) > _MOST_INPUTS:
            by_size = sorted(distinct[_MOST_INPUTS:], key=lambda sighting: self.index.base(sighting.entry))
            distinct = [*distinct[:_MOST_INPUTS], by_size[-1], *by_size[:1]]
        values = self.valued(distinct)
        # The same power in dBm and in mW: the later step starts from the mW.
        return sorted(
            values,
            key=lambda v: (
                int(v.cost),
                bool(v.entry and role != "tolerance" and self.in_row and self.index.unit(v.entry).decibels),
                v.cost,
            ),
        )

    # Values, printed or derived.

    def find(self, role: str) -> list[Value]:
        if role not in self._found:
            self._found[role] = []  # A role that needs itself finds nothing.
            self._found[role] = self._find(role)
        return self._found[role]

    def _find(self, role: str) -> list[Value]:
        match role:
            case "far":
                return self._distances(True, _MOBILE, "a distance of 20 cm, since none is stated")
            case "near":
                return self._distances(False, 0.5, "a distance of 5 mm, since none is stated")
            case "test_distance":
                metres = [v for v in self.printed("distance") if v.nominal >= 100]
                return self.printed(role) or [*metres, _default(role, 300, "3 m", "")]
            case "frequency":
                return self._frequencies()
            case "count":
                chains = sum(sighting.entry.role == "chain_power" for sighting in self._own)
                return [_default(role, count, str(count), "") for count in dict.fromkeys((chains or 2, 2, 4, 3, 8, 1))]
        printed = self.printed(role) if role in _DERIVED_TOO or role == "sar_sum" else []
        if printed and printed[0].cost < NEAR - 0.5:
            return printed
        derived = self.derived(role)
        return [*derived, *printed] if role.endswith("_limit") else [*printed, *derived]

    def _distances(self, far: bool, usual: float, assumption: str) -> list[Value]:
        found = [value for value in self.printed("distance") if value.nominal >= 0]
        if found and found[0].cost < NEAR - 0.5:
            return found
        wants_near = not far and (
            self.target.role != "power_limit" or not any(v.nominal >= _MOBILE and v.cost < QUOTED for v in found)
        )
        stated = [value for value in found if value.cost < QUOTED]
        stated.sort(
            key=lambda value: (value.nominal > 5 if wants_near else far and value.nominal < _MOBILE, value.cost)
        )
        if stated and not (stated[0].nominal >= _MOBILE if wants_near else far and stated[0].nominal < _MOBILE):
            return stated
        quoted = any(value.nominal == usual for value in found)
        return [_default("distance", usual, "20 cm" if far else "5 mm", "" if quoted else assumption), *stated]

    def _frequencies(self) -> list[Value]:
        found = [value for value in self.printed("frequency") if value.nominal > 0]
        radios = [radio for radio in radios_in(self.subject) if radio.frequencies]
        named = [_band(radio.frequencies, f"the {radio} band", RELATED + 0.95) for radio in radios if radio.frequencies]
        if not found or found[0].cost >= NEAR - 0.5:
            found = [v for v in found if not radios or not all(radio.excludes(v.nominal) for radio in radios)]
            nearest = min((v.cost for v in found), default=0)
            close = [
                v
                for v in found
                if v.cost < (RELATED - 0.3 if nearest < RELATED - 0.3 else ELSEWHERE - 0.3)
                and (not radios or not self.in_row or (v.entry and v.entry.subject) or len(found) == 1)
            ]
            stated = [value for value in found if value.cost < QUOTED]
            specific = [v for v in named if v.span.high < 2 * v.span.low]
            found = (
                (
                    close
                    or (stated if not specific else [v for v in stated if any(v.span.meets(n.span) for n in specific)])
                )
                or specific
                or (stated or found or named)
            )
            if not self.in_row and not close and specific == []:
                found = [
                    v for v in self.printed("frequency") if v.cost < QUOTED and not (v.entry and v.entry.subject)
                ] + found
        # A band's name, such as 2.4 GHz, stands for the band; and any channel's limit may serve for its band.
        nominal = [v for v in found if v.entry and v.entry.unit == "GHz" and len(v.entry.printed) <= 3]
        exact = self.target.role == "power_limit" and not self.in_row and len(found) == 1 and found[0].cost < RELATED
        loose = found if self.target.role.endswith("_limit") and self.any_channel and not exact else nominal
        bands = {usual_band(value.nominal if value.nominal != 5000 else 5500) for value in loose} - {None}
        extra = [_band(band, "its band", found[0].cost + 1, soft=True) for band in bands if band]
        if loose:
            extra += [
                replace(value, soft=True)
                for value in named
                if value.span.high < 2 * value.span.low and value.span.meets(found[0].span)
            ]
        if found:
            return found + extra
        guesses = [ISM_2400, (300, 1500), (30, 300)] if self.target.role in ("density_limit", "e_limit") else [ISM_2400]
        unstated = "a frequency in {:g} to {:g} MHz, since none is stated"
        return [
            replace(_band(band, "an unstated frequency", ASSUMED + i), assumed=unstated.format(*band))
            for i, band in enumerate(guesses)
        ]

    def _inputs(self, name: str, relation: Relation) -> list[Value]:
        if name.startswith("!"):
            return self.printed(name[1:], relation.backward)
        return self.find(name)

    def derived(self, role: str) -> list[Value]:
        """Every way to work a role out here: the right ways first, then those that are slips."""
        right: list[Value] = []
        best_rank: int | None = None
        for relation in sorted(RELATIONS.get(role, ()), key=lambda relation: relation.rank):
            if (relation.when and not relation.when(self)) or (
                relation.strength == "slip" and role != self.target.role
            ):
                continue
            out_of_rank = best_rank is not None and relation.rank > best_rank
            made = [value for parts in self._combinations(relation) if (value := derive(relation, parts, out_of_rank))]
            if out_of_rank and right:
                made = [self._excused(value, right[0]) for value in made]
            if best_rank is None and any(not value.soft and not value.slip for value in made):
                best_rank = relation.rank
                right = made + right
            else:
                right += made
        unique = {(round(v.span.low, 14), round(v.span.high, 14), v.slip is None, v.soft): v for v in reversed(right)}
        ordered = [
            value
            for value in right
            if unique.get((round(value.span.low, 14), round(value.span.high, 14), value.slip is None, value.soft))
            is value
        ]
        ordered.sort(key=lambda value: (value.slip is not None, value.soft, bool(value.assumed)))
        return ordered if role == self.target.role else ordered[:_MOST_VALUES]

    def _excused(self, value: Value, best: Value) -> Value:
        """Out of rank is no slip where it errs on the safe side, or where text may speak of another transmitter."""
        relation = value.slip
        cautious = (
            relation is not None
            and relation is value.relation
            and relation.cautious
            and value.span.high >= best.span.low
        )
        unrelated = (
            not self.in_row and not best.nominal / 2.5 < value.nominal < best.nominal and value.role == "conducted"
        )
        return replace(value, slip=None, soft=True) if cautious or unrelated else value

    def _combinations(self, relation: Relation) -> Iterator[tuple[Value, ...]]:
        if relation.inputs and relation.inputs[0].startswith("*"):
            yield from self._all_of(relation.inputs[0][1:])
            return
        lists = []
        for name in relation.inputs:
            if not (found := self._inputs(name, relation)):
                return
            lists.append(found)
        for parts in islice(product(*lists), 12 * _MOST_VALUES):
            if relation.inputs[-1:] != ("!tolerance",) or self._belongs(parts[1], parts[0]):
                yield parts

    def _belongs(self, tolerance: Value, power: Value) -> bool:
        owner = tolerance.entry.tolerance_of if tolerance.entry else None
        return owner is None or power.entry is None or owner in (power.entry.id, power.entry.restates)

    def _all_of(self, role: str) -> Iterator[tuple[Value, ...]]:
        family = ("power", "measured_power") if role == "power" else (role,)
        own = [s for s in self._own if s.entry.role in family]
        sightings = own if self.in_row and own else [s for member in family for s in self.sightings(member)]
        by_unit: dict[str, list[Sighting]] = {}
        for sighting in sightings:
            by_unit.setdefault(sighting.entry.unit, []).append(sighting)
        for same in by_unit.values():
            parts = tuple(values[0] for sighting in same[:8] if (values := self.valued([sighting])))
            if len(parts) > 1:
                yield parts
            if len(parts) > 2 and not self.in_row:
                yield parts[:2]


def _default(role: str, value: float, text: str, assumed: str) -> Value:
    return Value(role, Interval.exactly(value), value, value, text, ASSUMED if assumed else QUOTED, assumed=assumed)


def _band(band: Band, name: str, cost: float, soft: bool = False) -> Value:
    text = f"{name} ({significant(band[0], 5)} to {significant(band[1], 5)} MHz)"
    return Value("frequency", Interval(*band), band[0], band[0], text, cost, band=True, soft=soft)
