"""A figure as a second statement of another: in another unit beside it, or again further on."""

from dataclasses import replace

from validator.engine.checks import Checks
from validator.engine.index import ELSEWHERE, NEAR, OWN, QUOTED, RELATED, Index, Sighting
from validator.engine.roles import GAINS, STAGES, TERM_OF
from validator.engine.scope import Scope
from validator.engine.values import Relation, Value, derive
from validator.interval import Interval
from validator.radios import words_of
from validator.report import Entry

_CONVERSION = Relation("again", (), lambda value: value, source="conversion of units")
_FROM_DIPOLE = replace(_CONVERSION, constants=Interval(0.9976, 1.0024))  # 2.15 dB, 2.14 dB or 1.64
_REPETITION = Relation("again", (), lambda value: value)
_CONDUCTED = ("power", "measured_power", "target_power", "max_power", "total_power", "average_power", "chain_power")
_CARRIED = ("max_power", "total_power", "average_power", "eirp", "average_eirp", "erp")
_INPUTS = ("frequency", "distance", "test_distance", "cable_length", "unknown", "other")


def _as(entry: Entry, value: Value, soft: bool = False) -> list[Value]:
    source = value.entry
    relation = _REPETITION if source and source.unit == entry.unit else _CONVERSION
    if source and "dBd" in (source.unit, entry.unit) and source.unit != entry.unit:
        relation = _FROM_DIPOLE
    made = derive(relation, (value,))
    return [replace(made, role=entry.role, soft=soft, cost=value.cost)] if made else []


def share_header(linear: Entry, level: Entry) -> bool:
    """Whether a power in mW or W and one in dBm stand under the same words."""
    units = linear.unit in ("mW", "W") and level.unit == "dBm"
    return units and words_of(linear.label) - {"mw", "w"} == words_of(level.label) - {"dbm"}


def twins(scope: Scope, checks: Checks, derivable: bool) -> list[Value]:
    """The same quantity in another unit in the same place. Decibels are the source unless the figure has its own."""
    index, entry = scope.index, scope.target
    paired = [index.entries[entry.restates]] if entry.restates else []
    paired += index.restated_by.get(entry.id, [])
    if scope.in_row and not paired and entry.role not in _INPUTS and entry.id not in index.operands:
        others = [
            o
            for o in index.members(scope.evaluation)
            if o.role == entry.role
            and o.unit != entry.unit
            and o.id not in index.operands
            and o.regime == entry.regime
            and o.population == entry.population
        ]
        paired = [other for other in others if other.group == entry.group]
        paired = paired or [
            other for other in others if not (other.group and entry.group) and not index.unit(entry).decibels
        ]
        paired = paired or (
            others if entry.role in STAGES and not index.unit(entry).decibels and len(others) > 1 else []
        )
        paired.sort(
            key=lambda other: (
                -len(words_of(other.label) & words_of(entry.label)),
                index.order[other.id] > scope.at,
                abs(index.order[other.id] - scope.at),
            )
        )
    found: list[Value] = []
    for other in paired:
        if index.order[other.id] < scope.at:
            values = scope.values_of(other)
            check = checks.get(other.id)
            from_me = check is not None and check.value is not None and entry in check.value.entries()
            if not (from_me and check and check.status == "contradicted"):
                found += [made for value in values for made in _as(entry, value)]
        elif index.unit(other).decibels and not index.unit(entry).decibels and not derivable and not entry.formulas:
            found += _as(entry, index.value(other))
    return found


def _may_be_same(entry: Entry, other: Entry, scope: Scope) -> bool:
    index = scope.index
    if entry.role == "operand":
        return other.role not in ("tolerance", "other") and (
            not entry.unit or index.unit(other).kind == index.unit(entry).kind
        )
    if other.role == "operand":
        return False
    if entry.role in STAGES and entry.role != "field_level":
        return other.role in STAGES and other.role != "field_level"
    if entry.role in GAINS:
        return other.role in GAINS
    whose = all(
        None in pair or pair[0] == pair[1]
        for pair in (
            (entry.regime, other.regime),
            (entry.population, other.population),
            (entry.extremity, other.extremity),
        )
    )
    return other.role == entry.role and whose


def _is_firm(scope: Scope, sighting: Sighting, operand: bool) -> bool:
    """Whether the two must be the same quantity, so that a difference is a mistake."""
    index, entry, other = scope.index, scope.target, sighting.entry
    if sighting.tier >= QUOTED or entry.role in (
        "operand",
        "field_level",
        "e_field",
        "h_field",
        "flux",
        "duty",
        "loss",
    ):
        return False
    home = index.home[other.id]
    if operand:
        same_antenna = (
            other.role == entry.role
            and not other.column
            and not any(one.role == "directional_gain" for one in scope.evaluation.entries)
        )
        # The equation may come before the table that works its input out.
        tabled = any(
            one.column and (one.printed, one.unit) == (entry.printed, entry.unit) for one in index.entries.values()
        )
        return other.id not in index.operands and not tabled and (same_antenna or not index.unit(entry).decibels)
    if entry.role not in STAGES and entry.role not in GAINS:
        return entry.role != "sar" and (sighting.tier <= RELATED or not scope.in_row)
    if scope.in_row:
        return (
            home.table is not None
            and sighting.tier == NEAR
            and entry.role == other.role
            and entry.role in _CARRIED
            and words_of(entry.subject) == words_of(other.subject)
        )
    converted = bool(index.unit(other).decibels) and not index.unit(entry).decibels
    alike = entry.role == other.role or (entry.role == "power" and other.role in _CONDUCTED)
    steps = index.position[id(scope.evaluation)] - index.position[id(home)]
    return converted and alike and home.table is None and home.section == scope.evaluation.section and steps <= 1


def _is_plausible(scope: Scope, other: Entry) -> bool:
    """Where nothing ties two figures together, only the same number or a conversion from decibels counts."""
    index, entry = scope.index, scope.target
    if entry.unit == other.unit or not entry.unit:
        mine, theirs = index.number(entry.printed), index.number(other.printed)
        return mine == theirs or (
            int(mine.as_tuple().exponent) > int(theirs.as_tuple().exponent) and not index.unit(entry).decibels
        )
    return not index.unit(entry).decibels or entry.role.endswith("_limit") or entry.role in ("eirp", "erp", "gain")


def _same_figures(index: Index, entry: Entry) -> list[Entry]:
    here = index.position[id(index.home[entry.id])]
    earlier = (other for row in index.report.evaluations[max(here - 200, 0) : here] for other in row.entries)
    return [other for other in earlier if (other.role, other.printed) == (entry.role, entry.printed)]


def recalled(scope: Scope) -> list[Value]:
    """Earlier figures elsewhere that this one may repeat, nearest first."""
    index, entry = scope.index, scope.target
    if entry.role in _INPUTS:
        return []
    operand = entry.id in index.operands
    own = (
        []
        if scope.in_row and not operand
        else [Sighting(other, OWN, 0) for other in reversed(scope.evaluation.entries) if other.id != entry.restates]
    )
    if (
        scope.in_row
        and entry.role not in STAGES
        and entry.role not in GAINS
        and not operand
        and any(other.role in STAGES for other in scope.evaluation.entries)
    ):
        return []
    converts = not index.unit(entry).decibels and (entry.role in STAGES or entry.role in GAINS)
    found: list[Value] = []
    around = index.around(scope.evaluation, "" if entry.role == "operand" else scope.subject)
    if scope.in_row and entry.role in TERM_OF.values() and any(one.entry.role == entry.role for one in scope.own):
        # A row of a sum's terms is about several radios, whichever its name tells.
        around = [*around, *(Sighting(other, ELSEWHERE, ELSEWHERE) for other in _same_figures(index, entry))]
    for sighting in [*own, *around]:
        other = sighting.entry
        later = index.order[other.id] > scope.at
        if not _may_be_same(entry, other, scope) or (
            later and not (converts and index.unit(other).decibels and sighting.tier <= RELATED + (entry.role in GAINS))
        ):
            continue
        if entry.role == "operand" and index.number(other.printed) != index.number(entry.printed) and not entry.unit:
            continue
        firm = _is_firm(scope, sighting, operand) and not later
        if not firm and not _is_plausible(scope, other):
            continue
        declared_gain = (
            entry.role == "gain"
            and converts
            and scope.in_row
            and not scope.prints("gain", own=True)
            and index.unit(other).decibels
        )
        for value in scope.valued([sighting])[:1] if not later else [index.value(other).at(sighting.cost)]:
            found += _as(entry, value, soft=not (firm or (declared_gain and sighting.tier < QUOTED)))
        if len(found) > 150:
            break
    if entry.role == "operand":
        found.sort(key=lambda value: value.parts[0].role in ("operand", *_INPUTS))
    elif not scope.in_row and entry.role not in STAGES and entry.role not in GAINS:
        printed = index.base(entry)
        found.sort(key=lambda value: (value.soft, abs(value.nominal - printed)))
    return found
