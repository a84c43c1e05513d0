"""Everything that a printed number may be, each with the doubt of reading it so."""

from bisect import bisect_left
from dataclasses import dataclass, replace

from validator.device.transmitters import Kin, kin
from validator.engine.expectation import is_under_one_law
from validator.engine.matching import as_input
from validator.engine.relations import equations, power, shares
from validator.engine.scope import Scope, readings_of, steps_in
from validator.engine.supplies import related
from validator.engine.values import AGAIN, Check, Value, ancestry, derive
from validator.notation.units import Unit
from validator.roles import EXPOSURES, GAINS, LIMITS, POWERS, RESULTS, TERM_OF, VAGUE, family_of

_NEVER_WORKED = ("frequency", "test_distance", "cable_length", "tolerance", "service_limit", "time", "size")
_PATTERNED = (*VAGUE, "margin", "field_level", "e_field", "h_field", "flux", "sar", "ratio", "allowed_gain", "duty")
_ECHO_REACH = 8


@dataclass(slots=True)
class Candidate:
    role: str
    unit: Unit
    value: Value
    doubt: float


def _restated(scope: Scope, source: Check) -> Value | None:
    """A number that is printed as equal to the one before it."""
    value = replace(as_input(source), steps=steps_in(source, source.role))
    return derive(AGAIN, value)


def _may_repeat(scope: Scope, role: str) -> bool:
    """A result beside its own inputs is worked from those. Only one without them says again what stands elsewhere."""
    if not scope.wide and not scope.record.is_row and scope.shows(*POWERS):
        return False
    if role in LIMITS:
        return not (scope.record.is_row and scope.local("frequency"))
    if role not in (*RESULTS, *EXPOSURES) or role in TERM_OF:
        return True
    if not scope.shows(*((*EXPOSURES, "power_limit") if role in ("ratio", "margin") else POWERS)):
        return True
    return not scope.record.is_row


def _is_source(scope: Scope, value: Value, role: str) -> bool:
    """Whether a number can bear out a second one. A summary may stand before its results, and a gain in a note."""
    source, target = value.check, scope.target
    if source is None or source.role in VAGUE:
        return False
    if role in LIMITS:
        return source.is_derived and is_under_one_law(target.entry, source.entry)
    if role in EXPOSURES and source.mention.series == target.mention.series and scope.shows(*POWERS):
        return False  # The like line of another block is a leftover, and no source.
    if scope.steps_back(source.mention) > 0:
        return True
    return value.kin is not None and (role in RESULTS or source.unit.decibels > target.unit.decibels)


def _later(scope: Scope, role: str, family: tuple[str, ...]) -> list[Value]:
    """A summary may stand before its results, a gain before its note, and an equation before its table."""
    may_precede = role in (*RESULTS, *GAINS) or scope.target.entry.id in scope.record.operands
    found = scope.anywhere.inherited(*family) if may_precede and scope.wide else []
    return [one.doubted(1.5) for one in found if one.check and scope.steps_back(one.check.mention) < 0]


def _copies(scope: Scope, role: str, unit: Unit) -> list[Value]:
    family = (*family_of(role), "density") if role == "ratio" and not scope.record.is_row else family_of(role)
    found = []
    for value in scope.local(*family):
        beside = value.check is not None and value.check.record is scope.record and scope.record.is_row
        if not (beside and value.unit is unit):
            found.append(value)
    if _may_repeat(scope, role):
        found += [*scope.inherited(*family), *_later(scope, role, family)]
    sources = (value for value in found if _is_source(scope, value, role))
    return [copy for value in sources if (copy := derive(AGAIN, value, doubt=0.5 * (value.role != role)))]


def _worked_out(scope: Scope, role: str, unit: Unit) -> list[Value]:
    if role in POWERS:
        ahead = (derive(AGAIN, value) for value in _later(scope, role, family_of(role)))
        return [*power.powers(scope, role), *filter(None, ahead)]
    if role in TERM_OF:
        return [*shares.sums(scope, role), *_copies(scope, role, unit)]
    if role in ("ratio", "margin"):
        own = shares.shares(scope) if role == "ratio" else shares.margins(scope, unit.kind)
        return [*own, *_copies(scope, role, unit)]
    if role in _NEVER_WORKED or role in VAGUE:
        return []
    return [*related(scope, role), *_copies(scope, role, unit)]


def _may_echo(target: Check, source: Check) -> bool:
    """Whether a number may say another again, and has the digits or the unit to show it."""
    same_unit = target.unit is source.unit
    unit_fits = "bare" in target.tags or not target.unit.name or same_unit
    role_fits = target.role == "operand" or source.role in family_of(target.role)
    telling = len(target.mention.number.normalize().as_tuple().digits) > 1 or (same_unit and bool(target.unit.name))
    is_source = source.role not in VAGUE and not source.entry.quoted
    law_fits = source.role not in LIMITS or is_under_one_law(target.entry, source.entry)
    return unit_fits and role_fits and law_fits and telling and is_source


def _echoes(scope: Scope) -> list[Candidate]:
    """A bare number of an equation or a sentence takes its meaning from an earlier number with the same digits."""
    target = scope.target
    alike = scope.device.with_digits[abs(target.mention.number)]
    at = bisect_left(alike, target.mention.order, key=lambda one: one.order)
    found: list[Candidate] = []
    for mention in reversed(alike[max(at - _ECHO_REACH, 0) : at]):
        source = scope.book.checks[mention]
        if len(found) < 4 and _may_echo(target, source) and (copy := _restated(scope, source)):
            tie = kin(target.transmitter, source.transmitter)
            doubt = 0.6 + 0.2 * len(found) + {Kin.OTHER: 3, Kin.SIBLING: 1}.get(tie, 0)
            found.append(Candidate(source.role, source.unit, copy, doubt))
    return found


def _values(scope: Scope, role: str, unit: Unit) -> list[Value]:
    entry = scope.target.entry
    source = scope.book.named(entry.restates)
    found = [value for formula in entry.formulas[-1:] for value in equations.worked(scope, formula, role, unit)]
    if source and (copy := _restated(scope, source)):
        return [*found, copy]
    if found:
        return _as_limit(scope, role, found) if role in LIMITS else [*found, *_despite_equation(scope, role, unit)]
    found = equations.interim(scope, role, unit) if entry.part_of else []
    return [*found, *_worked_out(scope, role, unit)]


def _despite_equation(scope: Scope, role: str, unit: Unit) -> list[Value]:
    """Where the equation does not give the figure and its inputs do, we may have misread the equation."""
    others = _worked_out(scope, role, unit) if scope.wide and role not in TERM_OF else []
    return [replace(one, doubt=one.doubt + 3, confirm_only=True) for one in others if one.doubt < 2.5]


def _as_limit(scope: Scope, role: str, worked: list[Value]) -> list[Value]:
    """A limit comes from the regulation, whatever the report's equation for it gives."""
    is_known = any(one.doubt < 2.5 and not one.confirm_only for one in related(Scope(scope.book, scope.target), role))
    return related(scope, role) if is_known else [*related(scope, role), *worked]


def _takes_a_number_twice(value: Value) -> bool:
    """As a tolerance, say, and then as a loss."""
    roles: dict[Check, str] = {}
    return any(leaf.check and roles.setdefault(leaf.check, leaf.role) != leaf.role for leaf in value.leaves())


def _by_pattern(scope: Scope, role: str, unit: Unit) -> list[Candidate]:
    """A column that is the sum, difference or product of those before it, whatever they are called."""
    # A reading on an instrument, and the losses on the way to it.
    corrected = role in ("power", "measured_power") and scope.shows("loss") and scope.shows("measured_power", "power")
    patterns = equations.patterns(scope, role, unit) if role in _PATTERNED or corrected else []
    return [Candidate(role, unit, value, value.doubt) for value in patterns]


def _unnamed_total(scope: Scope, role: str, unit: Unit) -> list[Candidate]:
    """A ratio that stands alone in its row may be the total of those above it."""
    is_alone = role == "ratio" and not scope.shows(*EXPOSURES, *POWERS)
    sums = shares.sums(scope, "ratio_sum") if is_alone else []
    return [Candidate("ratio_sum", unit, replace(one, confirm_only=True), one.doubt + 2) for one in sums[:4]]


def _is_possible(target: Check, value: Value) -> bool:
    """Nothing follows from what was worked out from it, and an assumed duty factor confirms no printed one."""
    is_circular = bool(target.users) and any(one.check is target for one in ancestry(value))
    return not (is_circular or _takes_a_number_twice(value) or (value.assumed and value.role == "duty"))


def candidates(scope: Scope) -> list[Candidate]:
    target = scope.target
    source = scope.book.named(target.entry.restates)
    readings = [(source.role, target.unit, 0.0)] if source else readings_of(target)
    found = []
    narrow = Scope(scope.book, target, wide=False)
    for rank, (role, unit, doubt) in enumerate(readings if scope.wide else readings[:1]):
        # An unlikely role with unlikely inputs is too much to believe.
        values = _values(scope if rank < 3 else narrow, role, unit)
        found += [Candidate(role, unit, value, doubt + value.doubt) for value in values]
    if not source:
        found += _by_its_place(scope, *readings[0][:2])
    return sorted((one for one in found if _is_possible(target, one.value)), key=lambda one: one.doubt)


def _limit_of_dividend(scope: Scope) -> list[Candidate]:
    """In `0.1989 / 1.0`, the divisor is the limit that was printed with that exposure."""
    target = scope.target
    before = scope.book.checks[scope.device.mentions[target.mention.order - 1]]
    quotient = f"{before.entry.id} / {target.entry.id} "
    divides = any(quotient in f"{step} " for one in scope.record.own for step in one.entry.formulas)
    source = before.repeats if divides and before.role in EXPOSURES else None
    beside = scope.book.members(source.record) if source else []
    limits = [one for one in beside if one.role in LIMITS and one.mention.number == target.mention.number]
    return [Candidate(one.role, one.unit, copy, 0.3) for one in limits[:1] if (copy := _restated(scope, one))]


def _by_its_place(scope: Scope, role: str, unit: Unit) -> list[Candidate]:
    """What a number may be that its words do not say."""
    target, found = scope.target, []
    if scope.wide and scope.record.is_row:
        found += [*_by_pattern(scope, role, unit), *_unnamed_total(scope, role, unit)]
    has_inputs = scope.record.is_row and role in EXPOSURES and scope.shows(*POWERS)
    if not (target.entry.formulas or has_inputs) and (role == "operand" or "bare" in target.tags):
        found += _limit_of_dividend(scope) or _echoes(scope)
    return found
