"""What an exposure report evaluates, transmitter by transmitter, in terms that other exhibits can be held against."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from validator.engine.case import Case
from validator.engine.comparison import conducted_level, gain_level
from validator.engine.feeds import as_eirp
from validator.engine.outcomes import Outcome
from validator.engine.values import Check, Value
from validator.extraction.exhibits.exhibit_words import chain_named
from validator.radios import CELLULAR, Band, Radio, sub_band, usual_band

Stage = Literal["conducted", "eirp", "erp"]

_SAME_AIR = {"Thread": "Zigbee", "RFID": "NFC"}
_LOW_ENERGY = Radio("Bluetooth", "LE")
CLASSIC = Radio("Bluetooth", "BR/EDR")
"""Bluetooth that an exhibit says is not Low Energy. Plain "Bluetooth" may be either."""
_NEARBY = 0.02
"""Outside the unlicensed bands, channels within this share of each other are taken to be of one band."""


@dataclass(frozen=True, slots=True)
class Emitter:
    """A transmitter, as far as an exhibit identifies it."""

    radios: tuple[Radio, ...] = ()
    band: Band | None = None
    guessed: bool = False
    """The radio is not named, only suggested by its channels."""

    def __str__(self) -> str:
        if self.radios and not self.guessed:
            return " / ".join(map(str, self.radios))
        if self.band is None:
            return ""
        low, high = usual_band(self.band[0]) or self.band
        return f"{low:g} MHz" if low == high else f"{low:g}–{high:g} MHz"

    @property
    def is_known(self) -> bool:
        return bool(self.radios or self.band)

    @property
    def reach(self) -> list[Band]:
        """The whole bands in which it may work."""
        if self.band is None:
            return [radio.frequencies for radio in self.radios if radio.frequencies and radio.band]
        low, high = self.band
        ends = [usual_band(end) or (end * (1 - _NEARBY), end * (1 + _NEARBY)) for end in (low, high)]
        return [(min(ends[0][0], low), max(ends[1][1], high))]

    @property
    def whole_bands(self) -> list[Band]:
        """Its reach or, where it has only a name, the usual frequencies of that."""
        return self.reach or [radio.frequencies for radio in self.radios if radio.frequencies]

    def shares_band(self, other: "Emitter") -> bool:
        ours, theirs = self.reach, other.reach
        if not (self.radios and other.radios):
            # With no two names to compare, a name stands for its usual frequencies.
            ours, theirs = self.whole_bands, other.whole_bands
        return not ours or not theirs or any(a[0] <= b[1] and b[0] <= a[1] for a in ours for b in theirs)

    def may_be(self, other: "Emitter") -> bool:
        if not (self.radios and other.radios):
            return self.shares_band(other)
        if self.guessed or other.guessed:
            kin = any(_kin(Radio(a.family), Radio(b.family)) for a in self.radios for b in other.radios)
            return kin and Emitter((), self.band).shares_band(other) and Emitter((), other.band).shares_band(self)
        return any(_kin(a, b) for a in self.radios for b in other.radios) and self.shares_band(other)


def nearest(emitter: Emitter, rows: Sequence["Evaluated"]) -> list["Evaluated"]:
    """Of the rows that may be of a transmitter, those of its own sub-band or mode, where the report has any."""
    found = [one for one in rows if one.emitter.may_be(emitter)]
    if part := sub_band(emitter.band):
        own = [one for one in found if sub_band(one.emitter.band) in (part, None)]
        return own or found
    if emitter.radios == (_LOW_ENERGY,):
        return [one for one in found if _LOW_ENERGY in one.emitter.radios or not one.emitter.radios] or found
    return found


def _kin(one: Radio, other: Radio) -> bool:
    if {one, other} == {CLASSIC, _LOW_ENERGY}:
        return False
    same = _SAME_AIR.get(one.family, one.family) == _SAME_AIR.get(other.family, other.family)
    # Overlapping cellular bands are often evaluated as one, so their frequencies decide and not their numbers.
    return same and (one.family != other.family or one.family in CELLULAR or one.may_be(other))


@dataclass(frozen=True, slots=True, order=True)
class Level:
    """A power in mW or a numeric gain."""

    most: float
    """The top of what rounds to the printed figures."""
    value: float

    def times(self, factor: "Level | float") -> "Level":
        other = factor if isinstance(factor, Level) else Level(factor, factor)
        return Level(self.most * other.most, self.value * other.value)


@dataclass(frozen=True, slots=True)
class Evaluated:
    """One outcome with what it allows for. Powers are those before any duty factor or loss."""

    outcome: Outcome
    emitter: Emitter
    conducted: Level | None
    eirp: Level | None
    gain: Level | None
    distance: float | None
    power_figure: Check | None
    gain_figure: Check | None
    distance_figure: Check | None
    detector: Literal["peak", "average", ""]

    @property
    def chain(self) -> str:
        """Its antenna or port, where the report evaluates them one by one."""
        return chain_named(self.outcome.check.entry.subject)

    @property
    def from_radiated(self) -> bool:
        """Whether it starts from a radiated figure, so that a higher gain would not raise it."""
        feed = self.outcome.feed
        return bool(feed.fields) or not any(value.check for value in feed.conducted)


def _highest(values: Iterable[Value], true: Callable[[Value], float] = lambda value: value.true) -> Level | None:
    usable = [value for value in values if value.nominal > 0 and value.true > 0]
    if not usable:
        return None
    return Level(max(true(value) * value.span.high / value.nominal for value in usable), max(map(true, usable)))


def _up_to(most: float, level: Level | None) -> Level | None:
    return level and Level(most, level.value)


def _shown(values: Iterable[Value]) -> Check | None:
    """The highest figure and, where that is printed in two units, the one in decibels."""
    checks = [value.check for value in values if value.check]
    top = max((check.base for check in checks), default=0)
    return min((one for one in checks if one.base >= 0.98 * top), key=lambda one: not one.unit.decibels, default=None)


def _emitter(outcome: Outcome, power: Check | None) -> Emitter:
    transmitter, frequency = outcome.transmitter, outcome.feed.frequency
    radios = transmitter.radios or (power.transmitter.radios if power else ())
    band = (frequency.span.low, frequency.span.high) if frequency and frequency.check else transmitter.channels
    # The row's name is surer than a frequency that was found elsewhere, or that is a nickname itself.
    if named := transmitter.name.band:
        in_row = frequency is not None and frequency.kin is None
        if not band or not (named[0] < band[0] <= band[1] <= named[1] or (in_row and band[0] % 100)):
            band = named
    if band and radios and all(radio.excludes(band[0]) for radio in radios):
        band = None
    return Emitter(radios, band)


def _detector(powers: list[Value]) -> Literal["peak", "average", ""]:
    """What the evaluated powers are called or, failing that, the measured power in the row of their tune-up."""
    checks = [value.check for value in powers if value.check]
    measured = [one for check in checks for one in check.record.members if one.entry.role == "measured_power"]
    tags = {tag for check in checks for tag in check.tags} & {"burst", "average"}
    tags = tags or {tag for mention in measured for tag in mention.tags} & {"burst", "average"}
    return "peak" if tags == {"burst"} else "average" if tags == {"average"} else ""


def _evaluated(outcome: Outcome) -> Evaluated:
    feed = outcome.feed
    # The bounds are those that the report's own statements are held against.
    gain = _up_to(gain_level(outcome), _highest(feed.gains)) if feed.gains else None
    is_printed = any(value.check for value in feed.conducted)
    conducted = _up_to(conducted_level(outcome), _highest(feed.conducted)) if is_printed else None
    radiated = _highest([value for value in feed.radiated if value.check or not conducted], as_eirp)
    eirp = max(filter(None, [radiated, conducted and gain and conducted.times(gain)]), default=None)
    power = _shown(feed.conducted) or _shown(feed.radiated)
    distance, figure = (feed.distance.true, feed.distance.check) if feed.distance else (0.0, None)
    if outcome.quantity == "safe_distance":
        distance, figure = outcome.allowed, outcome.printed_limit or outcome.check
    detector = _detector([*feed.conducted, *feed.radiated])
    emitter = _emitter(outcome, power)
    return Evaluated(
        outcome, emitter, conducted, eirp, gain, distance or None, power, _shown(feed.gains), figure, detector
    )


def evaluated_in(case: Case) -> list[Evaluated]:
    return [_evaluated(outcome) for outcome in case.outcomes if not outcome.is_sum]
