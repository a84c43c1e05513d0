"""Closes the ledger: a number that was not recomputed is an input, is set aside for a reason, or is unchecked."""

from collections.abc import Iterator
from functools import cache

from validator.engine.matching import printed_span
from validator.engine.outcomes import is_compared
from validator.engine.relations.thresholds import POPULATIONS, REGIMES
from validator.engine.scope import Book
from validator.engine.values import Check
from validator.regulations import mpe
from validator.roles import EXPOSURES, LIMITS, RESULTS

_REACH = 12
_SAMPLE_FREQUENCIES = (1, 15, 100, 2450, 10_000)


@cache
def _tabled_densities() -> set[float]:
    """The levels that the regulations give as plain numbers."""

    def levels() -> Iterator[float]:
        for regime in REGIMES:
            for population in POPULATIONS:
                for frequency in _SAMPLE_FREQUENCIES:
                    try:
                        yield mpe.limit("density", frequency, regime, population)
                    except ValueError:
                        continue

    return {*levels(), 0.1, 2.0, 4.0}


def _is_rule_text(check: Check) -> bool:
    """Quoted words do not hide a power density that is no regulation's."""
    if not check.entry.quoted:
        return False
    return check.role != "density" or any(map(printed_span(check).holds, _tabled_densities()))


def _shows_a_result(book: Book, check: Check) -> bool:
    return any(one.role in (*EXPOSURES, "power_limit", "safe_distance") for one in book.members(check.record))


def _may_be_a_result(book: Book, check: Check) -> bool:
    """A number of unknown meaning in running text or beside a result, or a stray decimal in the line of one."""
    if check.role == "operand":
        is_stray = check.entry.id not in check.record.operands and 0 < check.mention.number < 1
        line = book.members(check.record)
        ends_a_line = "labelled" in check.tags and len(line) == 1 and bool(100 * check.mention.number % 1)
        return is_stray and (ends_a_line or any(one.role in (*EXPOSURES, "ratio") and one.value for one in line))
    return check.role == "unknown" and (not check.record.is_row or _shows_a_result(book, check))


def _companions(book: Book, check: Check) -> list[Check]:
    """A distance belongs to its row or group of columns, and an input in running text to the lines after it."""
    if check.record.is_row:
        own = book.members(check.record) if check.role == "distance" else []
        return [one for one in own if one.entry.group == check.entry.group]
    is_one_value = not (check.entry.upper or check.entry.bound or "told" in check.tags)
    if check.role not in ("frequency", "distance", "gain") or not is_one_value:
        return []
    at, section = check.mention.order, check.record.evaluation.section
    around = (book.checks[one] for one in book.device.mentions[max(at - 2, 0) : at + _REACH])
    return [
        one
        for one in around
        if one.record.evaluation.section == section and (one.mention.order > at or one.role == check.role)
    ]


def _is_passed_by(book: Book, check: Check) -> bool:
    """Whether it is the only distance, channel or gain of a result that rests on another."""
    own = _companions(book, check)
    if any(one.users and (one.role, one.unit) == (check.role, check.unit) for one in own):
        return False
    taken = [value for one in own if one.role in EXPOSURES for value in one.behind if value.role == check.role]
    return bool(taken) and not any(printed_span(check).meets(value.span) for value in taken)


def _why_set_aside(check: Check) -> str:
    in_text = not check.record.is_row
    if check.entry.aside:
        return f"set aside: {check.entry.aside}"
    if _is_rule_text(check):
        return "set aside: rule text"
    if check.role in LIMITS and in_text and not check.users and not is_compared(check):
        return "set aside: a limit that is named in passing"
    return "a stated separation" if check.role == "safe_distance" and in_text and not check.entry.formulas else ""


def _close(book: Book, check: Check) -> None:
    if reason := _why_set_aside(check):
        check.evidence = reason
    elif check.role in RESULTS:
        check.status, check.evidence = "unchecked", "its inputs were not found"
    elif check.users:
        check.evidence = "other figures follow from it"
    elif _is_passed_by(book, check):
        check.status, check.evidence = "unchecked", f"the result beside it follows from another {check.role}"
    elif _may_be_a_result(book, check):
        check.status, check.evidence = "unchecked", "it is not known what this number is"
    elif check.role in ("other", "unknown", "operand"):
        check.evidence = "set aside: no quantity of an exposure evaluation"
    else:
        check.evidence = "stated, and covered by what is evaluated"


def close(book: Book) -> None:
    for check in book.checks.values():
        if check.value is None:
            _close(book, check)
