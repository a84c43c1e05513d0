"""Whether a figure has to follow from others, or may as well be an input."""

from validator.device.transmitters import Kin
from validator.engine.relations.equations import is_worked
from validator.engine.relations.power import GREATER, LESS_GAIN, TOTAL
from validator.engine.values import Check, Value
from validator.report import Entry
from validator.roles import GAINS, POWERS, RADIATED, RESULTS, VAGUE, family_of

_STEP_OF = {"max_power": "tolerance", "average_power": "duty", "average_eirp": "duty"}


def _stand_together(check: Check, source: Check) -> bool:
    """Two labelled numbers in one row and group of columns, or on two lines that follow each other."""
    ours, theirs = check.entry.group, source.entry.group
    if (ours and theirs and ours != theirs) or "labelled" not in check.tags & source.tags:
        return False
    if check.record.is_row or source.record.is_row:
        # Linear figures under one and the same heading stand side by side, as those of two regulators do.
        are_parallel = check.entry.label == source.entry.label and check.unit.decibels == source.unit.decibels
        return source.record is check.record and not are_parallel
    return check.mention.order - source.mention.order == 1


def is_conversion(check: Check, source: Check) -> bool:
    """Whether two numbers are printed as one quantity in two units."""
    apart = check.mention.order - source.mention.order
    if source.unit is check.unit or abs(apart) > 8 or source.role in VAGUE:
        return False
    if check.entry.restates == source.entry.id:
        return True
    after_level = apart == 1 and source.unit.decibels > check.unit.decibels and "bare" not in source.tags
    alike = check.mention.heading == source.mention.heading or (after_level and check.role in (*POWERS, *GAINS))
    return alike and source.role in family_of(check.role) and _stand_together(check, source)


def _is_restated(check: Check, source: Check) -> bool:
    """Whether a figure can only be a second statement of another."""
    if check.entry.id in check.record.operands:
        return (
            check.role not in ("distance", "frequency")
            and not check.unit.decibels
            and source.role in family_of(check.role)
        )
    is_result = check.role in RESULTS and check.role != "safe_distance"
    return is_result and source.is_derived and is_under_one_law(check.entry, source.entry)


def is_under_one_law(ours: Entry, theirs: Entry) -> bool:
    same_people = ours.population in (None, theirs.population)
    return same_people and ours.regime in (None, theirs.regime or "fcc") and ours.method in (None, theirs.method)


def _is_power_step(check: Check, value: Value) -> bool:
    """Whether a derivation takes the very step that the role's name speaks of."""
    taken = {part.relation.step for part in value.walk() if part.relation}
    if check.role in RADIATED:
        beside = any(
            leaf.role in RADIATED and leaf.check and leaf.check.record is check.record for leaf in value.leaves()
        )
        return bool(taken & {"gain", "dipole", "duty"}) or beside
    if value.relation is LESS_GAIN:
        own = value.leaves()[0].kin is None and (value.leaves()[-1].kin or Kin.SAME) >= Kin.MODE
        return "conducted" in check.tags and check.record.is_row and own
    return value.relation in (TOTAL, GREATER) or _STEP_OF.get(check.role) in taken


def _covers_a_field(check: Check, value: Value) -> bool:
    """A declared maximum is above the EIRP of a measured field, and does not follow from it."""
    roles = [leaf.role for leaf in value.leaves()]
    return (
        "tune_up" in check.tags and "field_level" in roles and "tolerance" not in roles and check.base > value.nominal
    )


def _is_due_power(check: Check, value: Value) -> bool:
    if _covers_a_field(check, value):
        return False
    inputs = [leaf for leaf in value.leaves() if leaf.role not in (*GAINS, "test_distance")]
    return all(leaf.kin is None and leaf.check for leaf in inputs) and value.doubt < 3 and _is_power_step(check, value)


def _is_due_from(check: Check, leaves: list[Value]) -> bool:
    """For a gain, a SAR or a field, which are as often given as worked out."""
    own = all(leaf.kin is None for leaf in leaves)
    if check.role in GAINS:
        return own
    if check.role == "sar":
        return "estimated" in check.tags or (check.record.is_row and own)
    if check.role == "field_level":
        source = leaves[0].check
        return "maximum" in check.tags and source is not None and "given" in source.tags and not source.users
    return check.role in ("e_field", "h_field", "wavelength") and leaves[0].kin is None


def is_due(check: Check, value: Value) -> bool:
    if source := value.copied:
        return is_conversion(check, source) or _is_restated(check, source)
    if check.role in RESULTS or is_worked(value):
        return True
    leaves = value.leaves()
    follows = leaves[0].check is None or leaves[0].check.mention.order < check.mention.order
    if not follows or "target" in check.tags or ("given" in check.tags and check.role not in RADIATED):
        return False
    return _is_due_power(check, value) if check.role in POWERS else _is_due_from(check, leaves)
