"""Each transmitter against its limit, worked from the primary inputs alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from validator.engine.index import NEAR, OWN, QUOTED
from validator.engine.matching import printed_span
from validator.engine.roles import ROOT_OF_POWER, STAGES, TERM_OF
from validator.engine.scope import Scope
from validator.engine.solver import Solver
from validator.engine.values import Relation, Value
from validator.regulations import exclusion
from validator.regulations.physics import round_half_up
from validator.report import LIMIT_OF, Entry, Method, Verdict

_ABSURD = 1e100
_COMPARED: dict[Method | None, tuple[str, ...]] = {
    "sar_based": ("greater_of_erp", "fed", "erp"),
    "erp_based": ("erp", "fed"),
    "old_erp": ("erp",),
    "ised_table": ("greater_of_eirp", "fed", "radiated"),
    "ised_eirp": ("radiated", "fed"),
    "old_sar": ("greater_of_eirp", "fed", "radiated"),
}
"""What each threshold is held against, and what stands in where the report does not give that."""


@dataclass(frozen=True, slots=True)
class Outcome:
    entry: Entry
    """The printed result, or for a power threshold the printed threshold."""
    quantity: str
    exposure: Value
    limit: Value
    printed_exposure: Entry | None
    printed_limit: Entry | None
    inputs: tuple[Value, ...]
    """Every value behind the exposure and the limit, down to the primary inputs."""
    verdict: Verdict | None
    value: float
    """The figure that decides: the true exposure, rounded where the rule says so."""
    rounded_limit: float | None = None
    """The printed limit, where that is right to its last digit."""

    @property
    def passes(self) -> bool:
        return self.value <= self.limit.true * (1 + 1e-9)

    @property
    def ratio(self) -> float:
        return self.value / self.limit.true

    @property
    def passes_by_rounded_limit(self) -> bool:
        """Whether it fails, and seems to pass only because its limit is printed rounded up."""
        return not self.passes and self.rounded_limit is not None and self.value <= self.rounded_limit

    @property
    def power_ratio(self) -> float:
        """The ratio in terms of power, in which transmitters add up."""
        return self.ratio**2 if self.quantity in ROOT_OF_POWER else self.ratio

    @property
    def basis(self) -> Relation | None:
        """The relation that gave the limit."""
        return self.limit.main_relation()

    @property
    def method(self) -> Method:
        return (self.basis.method if self.basis else None) or "mpe"

    @property
    def is_sum(self) -> bool:
        return self.quantity in TERM_OF or self.quantity == "splsr"

    def input(self, *roles: str) -> Value | None:
        """The first printed value of these roles behind it, or else the first assumed one."""
        found = [value for role in roles for value in self.inputs if value.role == role]
        return next((value for value in found if value.entry), found[0] if found else None)


def ancestry(solver: Solver, *values: Value) -> tuple[Value, ...]:
    found: list[Value] = []
    seen: set[str] = set()
    queue = list(values)
    for start in queue:
        for value in start.walk():
            found.append(value)
            if value.entry and value.entry.id not in seen:
                seen.add(value.entry.id)
                check = solver.check(value.entry)
                queue += [check.value] if check.value else []
                queue += solver.values_of(check.repeats)[:1] if check.repeats else []
    return tuple(found)


def outcomes(solver: Solver) -> list[Outcome]:
    found: list[Outcome] = []
    for entry in solver.index.entries.values():
        check = solver.check(entry)
        if entry.quoted or entry.restates or (check.status == "unchecked" and entry.role != "power_limit"):
            continue
        at_safe_distance = check.value and any(part.role == "safe_distance" for part in check.value.parts)
        if entry.role in LIMIT_OF and entry.role != "ratio" and not check.repeats and not at_safe_distance:
            for printed in _printed_limits(solver, entry):
                found += _against_limit(solver, entry, printed)
        elif entry.role == "power_limit" and check.value:
            found += _against_threshold(solver, entry, check.value)
        elif entry.role == "safe_distance" and check.value and not check.repeats:
            found += _against_separation(solver, entry, check.value)
    found = _deciding(solver, found) or list(_implied(solver))
    unique: dict[object, Outcome] = {}
    for outcome in found:
        row = solver.index.home[outcome.entry.id]
        place = outcome.entry.id if row.table is not None else outcome.entry.subject
        unique.setdefault(
            (
                place,
                id(outcome.verdict),
                outcome.quantity,
                f"{outcome.value:.3g}",
                f"{outcome.limit.true:.3g}",
                outcome.exposure.text if row.table else "",
            ),
            outcome,
        )
    sane = [one for one in unique.values() if one.limit.true > 0 and abs(one.ratio) < _ABSURD]
    return [_with_rounded_limit(solver, outcome) for outcome in sane]


def _with_rounded_limit(solver: Solver, outcome: Outcome) -> Outcome:
    printed = outcome.printed_limit
    right = printed is not None and solver.check(printed).status == "confirmed"
    close = printed is not None and printed_span(solver.index, printed).holds(outcome.limit.true)
    return replace(outcome, rounded_limit=solver.index.base(printed)) if printed and right and close else outcome


def _deciding(solver: Solver, found: list[Outcome]) -> list[Outcome]:
    """A row may show the table's threshold on the way to that for a limb. Only the latter decides."""

    def place(outcome: Outcome) -> tuple[int, int, Method]:
        return id(solver.index.home[outcome.entry.id]), id(outcome.verdict), outcome.method

    powers = [outcome for outcome in found if outcome.quantity == "power" and outcome.basis]
    for_limbs = {place(outcome) for outcome in powers if outcome.basis and outcome.basis.extremity}
    # A worked equation that a row gives again is held against that row's limit.
    tabled = {(o.quantity, o.entry.printed) for o in found if o.entry.column and o.printed_limit}
    found = [o for o in found if o.entry.column or o.printed_limit or (o.quantity, o.entry.printed) not in tabled]
    # A sum of SAR that is over the limit only leads on to the SPLSR.
    if any(outcome.quantity == "splsr" for outcome in found):
        found = [outcome for outcome in found if outcome.quantity != "sar_sum" or outcome.passes]
    interim = {
        id(o)
        for o in powers
        if o.basis and not o.basis.extremity and o.entry.extremity is None and place(o) in for_limbs
    }
    # So too the threshold at 50 mm, on the way to that at the real distance.
    reach = {id(o): distance.nominal for o in powers if o.method == "d01" and (distance := _distance_of(o.limit))}
    further = {place(o) for o in powers if reach.get(id(o), 0) > 5}
    interim |= {id(o) for o in powers if reach.get(id(o)) == 5 and place(o) in further}
    return [outcome for outcome in found if id(outcome) not in interim]


def _distance_of(limit: Value) -> Value | None:
    return next((part for part in limit.walk() if part.role == "distance"), None)


def _verdict(solver: Solver, entry: Entry, limit: Entry | None = None) -> Verdict | None:
    verdicts = solver.index.home[entry.id].verdicts
    grouped = [verdict for verdict in verdicts if verdict.group == (entry.group or (limit.group if limit else ""))]
    return next(iter(grouped or [verdict for verdict in verdicts if not verdict.group]), None)


def _right(values: list[Value]) -> Value | None:
    return next((value for value in values if not value.slip), None)


def _printed_limits(solver: Solver, entry: Entry) -> list[Entry | None]:
    """The limits beside a result: one for each regime or population that the row shows, or else None."""
    if entry.under:
        return [solver.index.entries[entry.under]]
    sightings = solver.scope(entry, whole=True).sightings(LIMIT_OF[entry.role])
    own = [
        one.entry for one in sightings if one.tier == OWN and entry.regime in (None, one.entry.regime or entry.regime)
    ]
    own.sort(key=lambda other: other.unit != entry.unit)
    each: dict[object, Entry | None] = {}
    for other in own:
        if other.unit == own[0].unit or not any(
            one.unit == other.unit for one in solver.index.home[entry.id].entries if one.role == entry.role
        ):
            each.setdefault((other.regime, other.population) if entry.column else None, other)
    return list(each.values()) or [None]


def _origin(solver: Solver, value: Value) -> Value:
    """A limit as the regulation gives it, however often it was converted or said again since."""
    while value.is_restatement and value.parts[0].entry and (earlier := solver.check(value.parts[0].entry).value):
        value = earlier
    return value


def _limit(solver: Solver, entry: Entry, role: str, printed: Entry | None) -> tuple[Value | None, Entry | None]:
    if printed and printed.role == role and (value := solver.check(printed).value):
        return _origin(solver, value), printed
    scope = solver.scope(entry, whole=True)
    derived = sorted(
        (value for value in scope.derived(role) if not value.slip and not value.soft), key=scope.preference
    )
    near = [one.entry for one in scope.sightings(role) if one.tier == NEAR and not one.entry.column]
    nearby = next((other for other in near if entry.regime in (None, other.regime or entry.regime)), None)
    stated = solver.check(nearby).value if nearby else None
    if stated and any(math.isclose(stated.true, value.true, rel_tol=0.05) for value in derived):
        return _origin(solver, stated), nearby
    return next(iter(derived), None), printed or nearby


def _against_limit(solver: Solver, entry: Entry, own: Entry | None) -> Iterator[Outcome]:
    role = LIMIT_OF[entry.role]
    limit, printed = _limit(solver, entry, role, own)
    exposure = solver.values_of(entry)[0]
    if limit is None or (
        entry.role in ("e_field", "h_field", "sar") and printed is None and solver.check(entry).value is None
    ):
        return
    if entry.role == "e_field" and printed is None and any(v.role == "field_level" for v in ancestry(solver, exposure)):
        return
    if entry.role in ("e_field", "h_field") and "half_limit" in solver.index.topics and "half" not in limit.text:
        limit = replace(limit, true=limit.true / 2, nominal=limit.nominal / 2, text=f"half {limit.text}")
    inputs = ancestry(solver, exposure, limit)
    value = exposure.true
    worked = next((v for v in inputs if v.relation and v.relation.output == "exclusion_value"), None)
    if entry.role == "exclusion_value":
        power, distance, frequency = (
            (part.span.high if part.band else part.true for part in worked.parts) if worked else (0, 0, 0)
        )
        ruled = round_half_up(exclusion.rounded_inputs_value(power, distance, frequency) if worked else value, 1)
        value = ruled if (ruled <= limit.true) != (value <= limit.true) else value
    yield Outcome(entry, entry.role, exposure, limit, entry, printed, inputs, _verdict(solver, entry, own), value)


def _adds_tolerance_again(value: Value) -> bool:
    """Whether a tolerance is added to an EIRP that was itself worked from the maximum power."""
    raised = (part for part in value.walk() if part.relation and part.relation.inputs == ("!eirp", "!tolerance"))
    return any(part.parts[0].derived for part in raised)


def _is_averaged(value: Value) -> bool:
    """Whether each power that goes into a value is the time average that the report works out."""
    fed = (part for part in value.walk() if part.role == "fed")
    return all(any(source.role == "average_power" for source in part.parts) for part in fed)


def _held_against(scope: Scope, method: Method | None) -> Value | None:
    roles = _COMPARED.get(method, ("fed", "radiated"))
    if method == "eu_low_power" and scope.prints("eirp", own=True):
        roles = _COMPARED["ised_table"]
    for role in roles:
        values = [value for value in scope.find(role) if not value.slip and not (value.soft and role != "radiated")]
        if scope.prints("max_power") and not scope.in_row:
            values = [value for value in values if not _adds_tolerance_again(value)] or values
        if scope.prints("duty") and scope.prints("average_power"):
            values = [value for value in values if _is_averaged(value)] or values
        if values:
            return (
                values[0]
                if scope.in_row
                else max(
                    (v for v in values if v.relation is values[0].relation and v.cost < values[0].cost + 0.9),
                    key=lambda v: v.true,
                )
            )
    return None


def _against_threshold(solver: Solver, entry: Entry, limit: Value) -> Iterator[Outcome]:
    index = solver.index
    limit = _origin(solver, limit)
    basis = limit.main_relation()
    home = index.home[entry.id]
    compared = index.compared_with.get(entry.id)
    if (
        compared is None
        and home.table is None
        and any(index.entries[name].role == "power_limit" for name in index.compared_with)
    ):
        return
    if (
        home.table is None
        and compared is None
        and any(o.role == "power_limit" and o.column for o in index.entries.values())
    ):
        return
    steps = [other for other in home.entries if other.role == "power_limit" and not other.restates]
    if home.table is None and compared is None and entry.formulas and entry in steps[:-1]:
        return  # The threshold at 50 mm, from which the sentence goes on to the real one.
    # A merged threshold cell stands for every row that it covers.
    rows = (
        [home, *(row for row in index.tables.get(home.table or -1, ()) if entry.id in row.shares)]
        if entry.column and len(index.columns[entry.column]) < len(index.tables[home.table or -1])
        else [home]
    )
    for row in rows:
        anchor = entry if row is home else next(iter(row.entries), entry)
        scope = solver.scope(compared or anchor, whole=True)
        exposure = _held_against(scope, basis.method if basis else None)
        fed = _right(scope.find("fed"))
        if (
            fed
            and exposure
            and any(v.role in ("eirp", "erp") and v.entry for v in ancestry(solver, fed))
            and fed.true < exposure.true
            and basis
            and basis.method in ("ised_table", "sar_based", "erp_based")
        ):
            exposure = fed  # It is a radiated power already.
        shown = compared or next((s.entry for s in scope.sightings("compared_power") if s.tier <= NEAR), None)
        if (
            compared
            and (own := solver.values_of(compared)[0])
            and (exposure is None or own.true > exposure.true or not _is_about(solver, exposure, compared))
        ):
            exposure = own
        if exposure:
            inputs = ancestry(solver, exposure, limit)
            yield Outcome(
                anchor, "power", exposure, limit, shown, entry, inputs, _verdict(solver, anchor), exposure.true
            )


def _is_about(solver: Solver, exposure: Value, compared: Entry) -> bool:
    """Whether a power found nearby is the same transmitter's as the one that the report compares."""
    ours = {
        value.entry.id
        for value in ancestry(solver, *solver.values_of(compared)[:1])
        if value.entry and value.role in STAGES
    }
    return any(value.entry and value.entry.id in ours for value in ancestry(solver, exposure))


def _against_separation(solver: Solver, entry: Entry, needed: Value) -> Iterator[Outcome]:
    scope = solver.scope(entry, whole=True)
    if scope.prints("density", own=True):
        return
    stated = [value for value in scope.printed("distance") if value.cost < QUOTED and value.nominal > 0]
    own = solver.as_printed(entry)
    # With no separation stated elsewhere, the printed distance is the one that users are told to keep.
    limit = (
        stated[0]
        if stated and (stated[0].cost < 0.5 or (len(stated) == 1 and stated[0].nominal >= own.nominal))
        else None
    )
    if limit is None:
        limit = (
            replace(own, true=max(own.span.high, 20), entry=None)
            if solver.check(entry).status == "contradicted"
            else replace(own, true=max(own.nominal, needed.true, 20), entry=None)
        )
    exposure = solver.values_of(entry)[0]
    inputs = ancestry(solver, exposure)
    yield Outcome(
        entry, "safe_distance", exposure, limit, entry, limit.entry, inputs, _verdict(solver, entry), exposure.true
    )


def _implied(solver: Solver) -> Iterator[Outcome]:
    """A report may give a power and a table of thresholds, and leave the comparison to its reader."""
    powers = [e for e in solver.index.entries.values() if e.role in STAGES and e.role != "field_level" and not e.quoted]
    if (
        not powers
        or not solver.index.report.quoted_limits
        or not {"d01", "sar_based", "ised_table"} & {*solver.index.methods}
    ):
        return
    entry = max(powers, key=lambda power: (solver.check(power).status == "confirmed", solver.index.base(power)))
    limit = _right(solver.scope(entry, whole=True).derived("power_limit"))
    if limit and not limit.assumed:
        exposure = solver.values_of(entry)[0]
        yield Outcome(
            entry, "power", exposure, limit, entry, None, ancestry(solver, exposure, limit), None, exposure.true
        )
