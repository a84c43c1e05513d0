"""Finds the one way in which a column is worked out, and accuses a figure only where that reading is borne out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from validator.engine.matching import nearly, printed_span
from validator.engine.values import Cause, Check, Value, derive

Way = Callable[[Check], Value | None]
_FAR_OFF = 30
"""Beyond this factor a misreading is likelier than a slip."""


def follows(check: Check, value: Value | None) -> bool:
    if value is None:
        return False
    span = printed_span(check)
    return value.span.low <= span.high if check.entry.bound == "<" else span.meets(value.span)


def mended(value: Value) -> Value:
    """A value with what its inputs should have been, where they do not follow from their own."""
    source = value.check
    if source and source.value and not source.agrees:
        return replace(value, span=source.value.span, nominal=source.value.nominal, mended=True)
    if value.relation is None or not value.parts:
        return value
    return derive(value.relation, *map(mended, value.parts)) or value


def confirm(check: Check, value: Value) -> None:
    check.value, check.agrees, check.status = value, True, "confirmed"
    for source in value.sources():
        source.users.append(check)


def contradict(check: Check, value: Value, evidence: str) -> None:
    check.value, check.agrees, check.status, check.evidence = value, False, "contradicted", evidence


def leave(check: Check, reason: str, value: Value | None = None) -> None:
    check.value, check.agrees, check.status, check.evidence = value, False, "unchecked", reason


def _accept(check: Check, value: Value) -> bool:
    """Confirm a figure that follows from the printed inputs, or from the right ones, or is only cut short."""
    if follows(check, value):
        confirm(check, value)
    elif (right := mended(value)).mended and follows(check, right):
        confirm(check, right)
        for leaf in right.leaves():
            if leaf.mended and leaf.check and leaf.check.value:
                contradict(leaf.check, leaf.check.value, "a later figure follows from the recomputed value")
    elif rounding := nearly(check, value):
        confirm(check, value)
        check.rounding = rounding
    return check.agrees


@dataclass(slots=True)
class _Column:
    """The figures of one column under the way that most of them follow."""

    rank: int
    """Of that way, among those that have their inputs here. The usual way is 0."""
    values: dict[Check, Value]
    hits: int


def _convention(checks: list[Check], ways: Sequence[Way]) -> _Column:
    best, rank = _Column(0, {}, -1), 0
    for way in ways:
        values = {check: value for check in checks if (value := way(check))}
        if not values:
            continue
        hits = sum(follows(check, value) or follows(check, mended(value)) for check, value in values.items())
        if hits > best.hits:
            best = _Column(rank, values, hits)
        if hits == len(checks):
            break
        rank += 1
    return best


def _is_scaled(missed: Mapping[Check, Value]) -> bool:
    """Whether different figures are all out by one factor, which may be one that was not read."""
    ratios = [check.base / value.nominal for check, value in missed.items() if value.nominal]
    varied = len({check.entry.printed for check in missed}) > 1
    return varied and bool(ratios) and max(ratios) - min(ratios) < 0.02 * abs(max(ratios))


def _is_far_off(check: Check, value: Value) -> bool:
    size = abs(value.nominal)
    return check.role != "deviation" and not size / _FAR_OFF <= abs(check.base) <= size * _FAR_OFF


class _Evidence:
    """What bears out the reading of a column in which some figures do not follow."""

    def __init__(self, column: _Column, missed: Mapping[Check, Value]) -> None:
        self.column, self.scaled = column, _is_scaled(missed)
        self.kinds = len({check.entry.printed for check in missed})

    def proof(self, check: Check, value: Value, elsewhere: int, plain: bool) -> str:
        if any(one.entry.doubtful for one in (check, *value.sources())):
            return ""
        if check.cause:
            return f"a known slip gives the printed figure: {check.cause.text}"
        if self.column.hits >= self.kinds + (self.column.rank > 0 or not plain):
            return "other rows add up when they are read in the same way"
        if not plain or self.column.rank or self.scaled or value.assumed or _is_far_off(check, value):
            return ""
        if elsewhere >= 2 * self.kinds:
            return "other tables add up when they are read in the same way"
        return "the figure and its inputs are plainly labelled" if self.kinds == 1 else ""


def _by_column(check: Check) -> Hashable:
    return check.entry.column or check.entry.id, check.entry.group


def settle(
    checks: Iterable[Check],
    ways: Sequence[Way],
    slips: Mapping[str, Way] | None = None,
    key: Callable[[Check], Hashable] = _by_column,
    plain: Callable[[Check], bool] = lambda _: True,
) -> None:
    """Give each figure its status. `ways` has the usual one first; `plain` tells whose inputs are beyond doubt."""
    groups: dict[Hashable, list[Check]] = defaultdict(list)
    for check in checks:
        groups[key(check)].append(check)
        leave(check, "its inputs were not found")
    columns = [_convention(group, ways) for group in groups.values()]
    misses = [{one: value for one, value in column.values.items() if not _accept(one, value)} for column in columns]
    support = Counter(one.entry.label for column in columns if not column.rank for one in column.values if one.agrees)
    for column, missed in zip(columns, misses, strict=True):
        evidence = _Evidence(column, missed)
        for check, value in missed.items():
            check.cause = _cause(check, slips or {})
            if proof := evidence.proof(check, value, support[check.entry.label], plain(check)):
                contradict(check, value, proof)
            else:
                leave(check, "it does not follow as read here, and nothing bears that reading out", value)


def _cause(check: Check, slips: Mapping[str, Way]) -> Cause | None:
    return next((Cause(text) for text, slip in slips.items() if follows(check, slip(check))), None)
