"""Known slips. When one of them gives a wrong figure to more digits than chance would, the finding names it."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal

from validator.engine.matching import as_input, bits, in_base, printed_span
from validator.engine.relations.equations import is_worked
from validator.engine.relations.power import GREATER
from validator.engine.relations.thresholds import WHO
from validator.engine.scope import Scope
from validator.engine.supplies import RELATIONS, applied
from validator.engine.values import Cause, Check, Value, rework, with_input
from validator.interval import Interval, spread
from validator.notation.units import UNITS, pretty
from validator.regulations.physics import DIPOLE_GAIN, to_db
from validator.roles import GAINS, LIMITS, POWERS, RADIATED, in_words

Swap = Callable[[Value], Interval | None]
Guess = tuple[Cause, Interval]
_TELLING = 6.0
"""The bits of about two digits. A score of slips are tried, so one of them often meets a rougher figure."""
LEFT_OUT = Cause("the tune-up tolerance is left out", "tolerance-omitted")
_MEASURED = Cause("it is the measured power, not the tune-up maximum", LEFT_OUT.rule)
_SMALLER = Cause("the smaller of conducted and radiated power was taken", "greater-power")


def _input(roles: tuple[str, ...], change: Callable[[float], float]) -> Swap:
    return lambda value: spread(change, value.span) if value.role in roles and not value.parts else None


_ON_INPUTS: list[tuple[Cause, Swap]] = [
    (LEFT_OUT, _input(("tolerance",), lambda _: 1)),
    (Cause("the tune-up tolerance is subtracted, not added", LEFT_OUT.rule), _input(("tolerance",), lambda t: 1 / t)),
    (Cause("the antenna gain is left out"), _input(GAINS, lambda _: 1)),
    (Cause("the gain in dBi is used as a numeric gain"), _input(GAINS, to_db)),
    (Cause("the gain is converted with 20 log, not 10 log"), _input(GAINS, math.sqrt)),
    (Cause("the sign of the gain is reversed"), _input(GAINS, lambda gain: 1 / gain)),
    (Cause("the power in dBm is used as mW"), _input(POWERS, to_db)),
    (Cause("the power is converted with 20 log, not 10 log"), _input(POWERS, math.sqrt)),
    (Cause("the sign of the power in dBm is reversed"), _input(POWERS, lambda power: 1 / power)),
    (Cause("the distance is not squared"), _input(("distance",), math.sqrt)),
    (Cause("worked at 20 cm, not at the stated distance"), _input(("distance",), lambda _: 20)),
    (Cause("worked at 5 mm, not at the stated distance"), _input(("distance",), lambda _: 0.5)),
    (Cause("the square root of the frequency is not taken"), _input(("frequency",), lambda f: f * f / 1000)),
    (Cause("the duty cycle is left out"), _input(("duty",), lambda _: 1)),
    (Cause("the duty cycle of one time slot in eight is used"), _input(("duty",), lambda _: 0.125)),
    (Cause("the cable loss is added, not subtracted"), _input(("loss",), lambda loss: 1 / loss)),
    (Cause("the density is not divided by its limit"), _input(("density_limit",), lambda _: 1)),
]
_ON_LIMITS: list[tuple[Cause, Swap]] = [
    (Cause("it is the threshold at 20 cm"), _input(("distance",), lambda _: 20)),
    (Cause("it is the limit above 1500 MHz"), _input(("frequency",), lambda _: 2450)),
]
_DIPOLE = [
    (Cause("ERP is taken for EIRP (2.15 dB)"), 1 / DIPOLE_GAIN),
    (Cause("EIRP is taken for ERP (2.15 dB)"), DIPOLE_GAIN),
]
_SPHERE = [(Cause("π is left out of 4πR²"), math.pi), (Cause("the 4 is left out of 4πR²"), 4.0)]
_CONFUSED = {"W/m2": "mW/cm2", "mW/cm2": "W/m2", "W/cm2": "mW/cm2", "mW/m2": "mW/cm2", "W": "mW", "mW": "W"}


def _scaled(span: Interval, factor: float) -> Interval:
    return Interval(span.low * factor, span.high * factor)


def _reworked(cause: Cause, right: Value, swap: Swap) -> Iterator[Guess]:
    try:
        yield cause, rework(right, swap)
    except (ArithmeticError, ValueError):
        return


def _other_limits(scope: Scope, right: Value) -> Iterator[Guess]:
    """The limits of other people, other parts of the body and other regulators."""
    ours = right.relation.basis if right.relation else None
    for relation in RELATIONS.get(scope.target.role, ()) if ours else ():
        theirs = relation.basis
        if ours is None or theirs is None or relation.confirm_only or theirs == ours or theirs.edition == "2020":
            continue
        if theirs.method == ours.method and (theirs.regime == ours.regime or theirs.population == ours.population):
            whose = "10-g extremity" if theirs.extremity else WHO[theirs.population or "general"]
            cause = Cause(f"it is the {whose} limit of {relation.source.partition(',')[0]}")
            yield from ((cause, value.span) for value in applied(scope, relation)[:1])


def _of_units(scope: Scope, right: Value) -> Iterator[Guess]:
    check = scope.target
    other = _CONFUSED.get(check.unit.name, "")
    beside = any(one.unit.name == other for one in scope.book.members(check.record))
    if other and (other in ("mW/cm2", "mW", "W") or (beside and other == "W/m2")):
        cause = Cause(f"the number is that in {pretty(other)}", "unit", other)
        yield cause, _scaled(right.span, check.unit.scale / UNITS[other].scale)
    for decades in () if check.unit.decibels else (1, -1, 2, -2, 3, -3, 4, -4, 6, -6):
        size = "ten times" if abs(decades) == 1 else f"{10 ** abs(decades):,} times"
        cause = Cause(f"a slipped decimal point: {size} too {'high' if decades > 0 else 'low'}")
        yield cause, _scaled(right.span, 10.0**decades)


def _neighbours(scope: Scope, check: Check) -> list[Check]:
    """The like figures of the rows or blocks around a figure."""
    at = check.mention.order
    around = scope.device.mentions[max(at - 150, 0) : at + 150]
    return [scope.book.checks[one] for one in around if one.series == check.mention.series and one is not check.mention]


def _from_other_rows(scope: Scope, right: Value) -> Iterator[Guess]:
    check, place = scope.target, "row" if scope.record.is_row else "block"
    for other in _neighbours(scope, check):
        if other.value and not other.agrees and printed_span(other).meets(right.span):
            yield Cause(f"two {place}s are swapped"), other.value.span
        if other.entry.printed == check.entry.printed and check.role not in LIMITS:
            yield Cause(f"it is the figure of another {place}", proves=False), printed_span(check)
    for leaf in () if is_worked(right) else right.leaves():
        for other in _neighbours(scope, leaf.check) if leaf.check and leaf.unit else ():
            cause = Cause(f"worked with the {in_words(leaf.role)} of another {place}", proves=scope.record.is_row)
            cause = Cause(f"it is the limit of another {place}") if check.role in LIMITS else cause
            if span := with_input(right, leaf, as_input(other).span):
                yield cause, span


def _by_digits(check: Check, right: Value) -> Iterator[Guess]:
    text = f"{check.mention.number:f}"
    spellings = [(Cause("the sign is wrong"), text[1:] if text.startswith("-") else f"-{text}")]
    for at in range(len(text) - 1):
        pair = text[at : at + 2]
        if pair.isdigit() and pair[0] != pair[1]:
            # Neighbours change places, as in 0.0123 for 0.0132, or do so throughout, as in 424 for 242.
            swaps = text[:at] + pair[::-1] + text[at + 2 :], text.translate(str.maketrans(pair, pair[::-1]))
            spellings += [(Cause("two digits swapped"), swapped) for swapped in swaps]
    for cause, spelling in spellings:
        if in_base(check.unit, Interval.around(Decimal(spelling))).holds(right.nominal):
            yield cause, printed_span(check)


def _guesses(scope: Scope, right: Value) -> Iterator[Guess]:
    check = scope.target
    if right.relation is GREATER and check.role == "compared_power":
        yield from ((_SMALLER, part.span) for part in right.parts)
    if check.role == "max_power":
        yield from ((_MEASURED, value.span) for value in scope.local("measured_power") if value.nominal < right.nominal)
    if check.role in LIMITS:
        yield from _from_other_rows(scope, right)
        yield from _other_limits(scope, right)
    for cause, swap in _ON_LIMITS if check.role in LIMITS else () if is_worked(right) else _ON_INPUTS:
        yield from _reworked(cause, right, swap)
    yield from _of_units(scope, right)
    factors = [*_DIPOLE, *_SPHERE] if check.role == "density" else _DIPOLE if check.role in RADIATED else []
    yield from ((cause, _scaled(right.span, factor)) for cause, factor in factors)
    yield from _from_other_rows(scope, right)
    yield from _by_digits(check, right)


def explain(scope: Scope, right: Value) -> Cause | None:
    check = scope.target
    printed = printed_span(check)
    for cause, span in _guesses(scope, right) if right.nominal > 0 else ():
        if printed.meets(span):
            told = bits(check, check.unit, None)
            # Limits are few, and a tolerance that is left out leaves a figure that stands in the row.
            if told >= _TELLING or check.role in LIMITS or cause in (LEFT_OUT, _SMALLER):
                return cause
    return None
