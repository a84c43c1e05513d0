"""Closes the ledger: a number that was not recomputed is an input, is set aside for a reason, or is unchecked."""

from collections.abc import Iterator
from functools import cache

from validator.engine.matching import printed_span
from validator.engine.outcomes import is_compared
from validator.engine.relations.limits import POPULATIONS, REGIMES
from validator.engine.scope import Book
from validator.engine.values import Check
from validator.regulations import mpe
from validator.roles import EXPOSURES, LIMITS, RESULTS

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


def _is_passed_by(book: Book, check: Check) -> bool:
    """Whether it is the distance of a row or a group of columns whose result rests on another distance."""
    row = book.members(check.record) if check.record.is_row and check.role == "distance" else []
    own = [one for one in row if one.entry.group == check.entry.group]
    if any(one.role == "distance" and one.users for one in own):
        return False
    taken = [value for one in own if one.role in EXPOSURES for value in one.behind if value.role == "distance"]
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
        check.status, check.evidence = "unchecked", "the result of its row follows from another distance"
    elif check.role == "unknown" and (not check.record.is_row or _shows_a_result(book, check)):
        check.status, check.evidence = "unchecked", "it is not known what this number is"
    elif check.role in ("other", "unknown", "operand"):
        check.evidence = "set aside: no quantity of an exposure evaluation"
    else:
        check.evidence = "stated, and covered by what is evaluated"


def close(book: Book) -> None:
    for check in book.checks.values():
        if check.value is None:
            _close(book, check)
