"""The few figures of an exposure report that stand for it beside the other exhibits of its filing."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from validator.engine.case import Case
from validator.engine.evaluated import Emitter, Evaluated
from validator.engine.exhibits import What
from validator.engine.values import Check
from validator.radios import sub_band

_FEW_CHANNELS = 8


class Headline(NamedTuple):
    what: What
    figure: Check
    emitter: Emitter
    remark: str = ""


def headline_figures(case: Case, rows: Sequence[Evaluated]) -> Iterator[Headline]:
    """Each radio's highest evaluated power and gain, the distances, and what the description declares."""
    radios: dict[object, list[Evaluated]] = {}
    for row in rows:
        radios.setdefault((str(row.emitter), sub_band(row.emitter.band)), []).append(row)
        if row.distance_figure:
            yield Headline("separation", row.distance_figure, Emitter(), "evaluated")
    for radio in radios.values():
        yield from _highest("max_power", [row.power_figure for row in radio], radio[0].emitter)
        yield from _highest("antenna_gain", [row.gain_figure for row in radio], radio[0].emitter)
    yield from (Headline("max_power", one, _emitter(one), "field strength") for one in case.stated("field_level"))
    yield from (Headline("band", one, _emitter(one)) for one in _bands(case))
    yield from (Headline("antenna_gain", one, _emitter(one)) for one in _declared_gains(case, rows))
    if not any(row.distance_figure for row in rows):
        yield from (Headline("separation", one, Emitter()) for one in case.stated("distance")[:1])


def _emitter(figure: Check) -> Emitter:
    return Emitter(figure.transmitter.radios, figure.transmitter.channels if figure.role == "frequency" else None)


def _highest(what: What, figures: Sequence[Check | None], emitter: Emitter) -> Iterator[Headline]:
    if figure := max(filter(None, figures), key=lambda one: one.base, default=None):
        yield Headline(what, figure, emitter, "evaluated")


def _bands(case: Case) -> list[Check]:
    """The ranges, and the channels of a report that has few and of radios that have no range."""
    ranges = [one for one in case.stated("frequency") if one.entry.upper]
    spans = [one.transmitter.channels for one in ranges if one.transmitter.channels]
    channels = {
        one.base: one
        for one in reversed(case.stated("frequency"))
        if not one.entry.upper and not any(0.9 * low <= one.base <= 1.1 * high for low, high in spans)
    }
    return ranges + list(channels.values()) * (len(channels) <= _FEW_CHANNELS)


def _declared_gains(case: Case, rows: Sequence[Evaluated]) -> list[Check]:
    """Each of the other gains once, in decibels where the results have theirs."""
    used = {row.gain_figure.text for row in rows if row.gain_figure}
    stated = [one for one in case.stated("gain") if one.text not in used or not one.entry.column]
    gains = {(one.transmitter.radios, one.base): one for one in reversed(stated) if one.unit.decibels or not used}
    return list(gains.values())[:_FEW_CHANNELS]
