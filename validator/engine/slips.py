"""Known slips. When one of them reproduces a wrong figure, the finding names it."""

import math
import re
from collections.abc import Callable, Iterator

from validator.engine.equations import WORKED
from validator.engine.index import Index
from validator.engine.matching import printed_span
from validator.engine.roles import STAGES
from validator.engine.values import Cause, Value, rework
from validator.interval import Interval, spread
from validator.notation.units import UNITS, pretty, with_unit
from validator.regulations.physics import DIPOLE_GAIN, to_db
from validator.report import Entry

Swap = Callable[[Value], Interval | None]
_GAINS = ("gain", "directional_gain")


def _input(roles: tuple[str, ...], change: Callable[[float], float]) -> Swap:
    return lambda value: spread(change, value.span) if value.role in roles and not value.parts else None


_POWERS = tuple(STAGES)
_ON_INPUTS: list[tuple[Cause, Swap]] = [
    (Cause("the tune-up tolerance is left out", "tolerance-omitted"), _input(("tolerance",), lambda _: 1)),
    (
        Cause("the tune-up tolerance is subtracted, not added", "tolerance-omitted"),
        _input(("tolerance",), lambda t: 1 / t),
    ),
    (Cause("the antenna gain is left out"), _input(_GAINS, lambda _: 1)),
    (Cause("the gain in dBi is used as a numeric gain"), _input(_GAINS, to_db)),
    (Cause("the gain is converted with 20 log, not 10 log"), _input(_GAINS, math.sqrt)),
    (Cause("the sign of the gain is reversed"), _input(_GAINS, lambda gain: 1 / gain)),
    (Cause("the power in dBm is used as mW"), _input(_POWERS, to_db)),
    (Cause("the power is converted with 20 log, not 10 log"), _input(_POWERS, math.sqrt)),
    (Cause("the sign of the power in dBm is reversed"), _input(_POWERS, lambda power: 1 / power)),
    (Cause("the distance is not squared"), _input(("distance",), math.sqrt)),
    (Cause("worked at 20 cm, not at the stated distance"), _input(("distance",), lambda _: 20)),
    (Cause("worked at 5 mm, not at the stated distance"), _input(("distance",), lambda _: 0.5)),
    (Cause("the square root of the frequency is not taken"), _input(("frequency",), lambda f: f * f / 1000)),
    (Cause("the duty cycle is left out"), _input(("duty",), lambda _: 1)),
    (Cause("the duty cycle of one time slot in eight is used"), _input(("duty",), lambda _: 0.125)),
    (Cause("the cable loss is added, not subtracted"), _input(("loss",), lambda loss: 1 / loss)),
]
_FACTORS: list[tuple[Cause, float]] = [
    (Cause("ERP is taken for EIRP (2.15 dB)"), 1 / DIPOLE_GAIN),
    (Cause("EIRP is taken for ERP (2.15 dB)"), DIPOLE_GAIN),
    (Cause("π is left out of 4πR²"), math.pi),
    (Cause("the 4 is left out of 4πR²"), 4),
]


def explain(index: Index, entry: Entry, right: Value, slips: list[Value]) -> Cause | None:
    printed = printed_span(index, entry)
    is_high = printed.low > right.span.high and entry.role not in ("margin", "allowed_gain")
    for value in slips:
        cause = value.slip.cause if value.slip else None
        # A power short of its maximum cannot be why a figure is too high.
        if cause and printed.meets(value.span) and not (cause.rule == "tolerance-omitted" and is_high):
            return cause
    return next((cause for cause, span in _candidates(index, entry, right) if printed.meets(span)), None) or _by_digits(
        index, entry, right
    )


def _scaled(span: Interval, factor: float) -> Interval:
    return Interval(span.low * factor, span.high * factor)


def _candidates(index: Index, entry: Entry, right: Value) -> Iterator[tuple[Cause, Interval]]:
    unit = UNITS[entry.unit]
    if entry.role.endswith("_limit"):
        if entry.role == "density_limit":
            yield Cause("it is the limit above 1500 MHz"), Interval.exactly(1)
        yield from _reworked(Cause("it is the threshold at 20 cm"), right, _input(("distance",), lambda _: 20))
    elif right.relation is not WORKED:
        for cause, swap in _ON_INPUTS:
            yield from _reworked(cause, right, swap)
    for other in UNITS.values():
        if (
            other.kind == unit.kind == "density"
            and {other.name, unit.name} == {"W/m2", "mW/cm2"}
            and _has_column_in(index, entry, other.name)
        ):
            yield (
                Cause(f"the number is that in {pretty(other.name)}", "unit"),
                _scaled(right.span, unit.scale / other.scale),
            )
    if entry.unit in ("W", "mW") and entry.role == "power_limit":
        name, factor = ("mW", 1000) if entry.unit == "W" else ("W", 0.001)
        yield Cause(f"the number is that in {name}", "unit"), _scaled(right.span, factor)
    if not unit.decibels:
        for decades in (1, -1, 2, -2, 3, -3, 4, -4, 6, -6):
            size = "ten times" if abs(decades) == 1 else f"{10 ** abs(decades):,} times"
            yield (
                Cause(f"a slipped decimal point: {size} too {'high' if decades > 0 else 'low'}"),
                _scaled(right.span, 10.0**decades),
            )
    for cause, factor in _FACTORS if entry.role in ("density", "eirp", "erp", "average_eirp") else ():
        if entry.role == "density" or "ERP" in cause.text:
            yield cause, _scaled(right.span, factor)
    yield from _from_other_rows(index, entry, right)


def _has_column_in(index: Index, entry: Entry, unit: str) -> bool:
    return entry.unit == "W/m2" or any(other.unit == unit for other in index.home[entry.id].entries)


def _reworked(cause: Cause, right: Value, swap: Swap) -> Iterator[tuple[Cause, Interval]]:
    try:
        yield cause, rework(right, swap)
    except (ArithmeticError, ValueError):
        return


def _neighbours(index: Index, entry: Entry) -> list[Entry]:
    here = index.position[id(index.home[entry.id])]
    rows = index.report.evaluations[max(here - 12, 0) : here + 13]
    return [
        other
        for row in rows
        for other in row.entries
        if entry.column and other.column == entry.column and other is not entry
    ]


def _from_other_rows(index: Index, entry: Entry, right: Value) -> Iterator[tuple[Cause, Interval]]:
    if entry.role.endswith("_limit"):
        return
    if any(other.printed == entry.printed for other in _neighbours(index, entry)):
        yield Cause("it is the figure of another row", circumstantial=True), Interval.exactly(index.base(entry))
    for source in right.entries() if right.relation is not WORKED else ():
        for other in {other.printed: other for other in _neighbours(index, source)}.values():
            cause = Cause(
                f"worked with another row's {source.role.replace('_', ' ')}, {with_unit(other.printed, other.unit)}",
                circumstantial=True,
            )
            span = index.span(other, index.as_input(other))
            yield from _reworked(cause, right, lambda value: span if value.entry is source else None)  # noqa: B023


def _by_digits(index: Index, entry: Entry, right: Value) -> Cause | None:
    text = entry.printed
    for at in range(len(text) - 1):
        pair = text[at : at + 2]
        if pair.isdigit() and pair[0] != pair[1] and not re.search("[eEx×]", text):
            # Neighbours change places, as in 0.0123 for 0.0132, or do so throughout, as in 424 for 242.
            for swapped in (text[:at] + pair[::-1] + text[at + 2 :], text.translate(str.maketrans(pair, pair[::-1]))):
                if printed_span(index, entry.model_copy(update={"printed": swapped})).holds(right.nominal):
                    return Cause("two digits swapped", circumstantial=True)
    negated = entry.model_copy(update={"printed": text[1:] if text.startswith("-") else f"-{text.lstrip('+')}"})
    return Cause("the sign is wrong") if printed_span(index, negated).meets(right.span) else None
