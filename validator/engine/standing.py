"""Which recomputed values may contradict a figure. Any may confirm it, but a false alarm needs more care."""

import re

from validator.engine.equations import WORKED
from validator.engine.index import ELSEWHERE, NEAR, OWN, RELATED, Index
from validator.engine.roles import RESULTS
from validator.engine.values import Value
from validator.report import Entry

_ALWAYS_WORKED = ("max_power", "total_power", "h_field")
_MAY_BE_MEASURED = ("eirp", "erp", "e_field", "average_eirp")
_FINAL = ("density", "exclusion_value", "safe_distance")


def can_contradict(index: Index, entry: Entry, value: Value, habitual: bool) -> bool:
    """`habitual` says that the other rows of the entry's column add up."""
    # "≤ 3.0 for 1-g SAR" is right or wrong even in quoted text.
    fixed_quote = entry.role == "exclusion_limit" and entry.extremity is not None and bool(entry.bound)
    if value.soft or value.slip or (entry.quoted and not fixed_quote):
        return False
    if entry.role == "array_gain":
        return "log" in entry.label or habitual
    guessed = bool(entry.alternatives) and not entry.unit and entry.role != "exclusion_value"
    if value.assumed and (guessed or entry.role == "allowed_gain"):
        return False
    if entry.role in RESULTS or value.relation is WORKED or value.is_restatement:
        return True
    return (
        not _is_given(index, entry, value)
        and not _is_raised(index, entry, value)
        and _belongs_with(index, entry, value)
    )


def _is_raised(index: Index, entry: Entry, value: Value) -> bool:
    """A tune-up EIRP is declared a little above the measured one, by a tolerance that need not be printed."""
    if entry.role not in _MAY_BE_MEASURED or not re.search(r"(?i)tu[nr]ne?.?up|tune|round|toleran", entry.label):
        return False
    roles = {part.role for part in value.walk()}
    measured = "field_level" in roles or "measured_power" in roles
    return (
        measured and not roles & {"tolerance", "max_power"} and value.nominal < index.base(entry) < 2.5 * value.nominal
    )


def _is_given(index: Index, entry: Entry, value: Value) -> bool:
    if not entry.given:
        return False
    if entry.role in _MAY_BE_MEASURED and not any(part.role == "field_level" for part in value.walk()):
        return True
    return entry.role not in _ALWAYS_WORKED and index.home[entry.id].table is None


def _belongs_with(index: Index, entry: Entry, value: Value) -> bool:
    """A figure that may be an input is contradicted only by figures that plainly go with it."""
    principal = next((part for part in value.walk() if part.entry), None)
    if principal is None or principal.entry is None or (value.assumed and entry.role != "e_field"):
        return False
    if entry.role == "max_power" and value.cost >= ELSEWHERE:
        return False
    if principal.tier == OWN:
        return True
    if principal.cost >= RELATED - 0.05 or principal.tier < NEAR:
        return False
    if index.home[entry.id].table is not None:
        return index.home[principal.entry.id].table is not None
    return not _is_spent(index, principal.entry, entry)


def _is_spent(index: Index, source: Entry, entry: Entry) -> bool:
    """Whether the text has already worked an input through to a result, and so moved on to something else."""
    start, end = (index.position[id(index.home[one.id])] for one in (source, entry))
    between = (other for one in index.report.evaluations[start:end] for other in one.entries)
    ended = any(
        other.role in _FINAL and not other.quoted and index.order[other.id] > index.order[source.id]
        for other in between
    )
    if ended or (source.role, entry.role) != ("erp", "eirp"):
        return ended
    # An ERP that was itself worked from an EIRP is not the source of the next one.
    return any(
        "eirp" in other.role
        for one in index.report.evaluations[: start + 1]
        for other in one.entries
        if other is not entry
    )
