"""What an exposure report evaluates, transmitter by transmitter, in terms that other exhibits can be held against."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from validator.engine.case import Case
from validator.engine.outcomes import Outcome
from validator.engine.remedies import Transmitter
from validator.engine.values import Value
from validator.radios import CELLULAR, Band, Radio, band_named, radios_in, sub_band, usual_band
from validator.regulations.physics import DIPOLE_GAIN
from validator.report import Entry

Stage = Literal["conducted", "eirp", "erp"]

_CONDUCTED = (
    *("fed", "conducted", "power", "max_power", "measured_power", "target_power"),
    *("total_power", "chain_power", "average_power", "compared_power"),
)
_RADIATED = {"eirp": 1.0, "average_eirp": 1.0, "radiated": 1.0, "erp": DIPOLE_GAIN}
POWER_ROLES = (*_CONDUCTED, *_RADIATED, "field_level")
_GAINS = ("gain", "directional_gain", "allowed_gain")
_SAME_AIR = {"Thread": "Zigbee", "RFID": "NFC"}
_LOW_ENERGY = Radio("Bluetooth", "LE")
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
    power_entry: Entry | None
    gain_entry: Entry | None
    distance_entry: Entry | None
    detector: Literal["peak", "average", ""]

    @property
    def from_radiated(self) -> bool:
        """Whether it starts from a radiated figure, so that a higher gain would not raise it."""
        return any(value.entry and value.role == "field_level" for value in self.outcome.inputs) or not any(
            value.entry and value.role in _CONDUCTED for value in self.outcome.inputs
        )


def detector_in(text: str) -> Literal["peak", "average", ""]:
    peak = re.search(r"(?i)\bpeak|\bpk\b", text)
    average = re.search(r"(?i)\baverage|\bav[ge]?\b|\bmean\b|\brms\b", text)
    return "peak" if peak and not average else "average" if average and not peak else ""


def _highest(values: Iterable[Value]) -> Level | None:
    levels = [
        (value.true, value.true * value.span.high / value.nominal)
        for value in values
        if value.nominal > 0 and value.true > 0
    ]
    top = max((true for true, _ in levels), default=None)
    return Level(max(most for _, most in levels), top) if top else None


def _shown(case: Case, values: Iterable[Value]) -> Entry | None:
    """The entry with the highest figure and, where that is printed in two units, the one in decibels."""
    entries = [value.entry for value in values if value.entry]
    top = max(map(case.index.base, entries), default=0)
    highest = [entry for entry in entries if case.index.base(entry) >= 0.98 * top]
    return min(highest, key=lambda entry: not entry.unit.startswith("dB"), default=None)


def _evaluated(case: Case, outcome: Outcome) -> Evaluated:
    source = Transmitter.of(outcome)
    fed = [value for value in outcome.inputs if value.role in _CONDUCTED]
    radiated = [value for value in outcome.inputs if value.role in _RADIATED]
    gains = [value for value in outcome.inputs if value.role in _GAINS and not value.assumed]
    gain = _highest(gains)
    conducted = _highest(fed) if any(value.entry for value in fed) else None
    levels = [(_highest([value]), _RADIATED[value.role]) for value in radiated if value.entry or not conducted]
    eirps = [level.times(scale) for level, scale in levels if level]
    eirp = max([*eirps, *([conducted.times(gain)] if conducted and gain else [])], default=None)
    power_entry = _shown(case, fed) or _shown(case, radiated)

    frequency, distance = outcome.input("frequency"), outcome.input("distance")
    band = (frequency.span.low, frequency.span.high) if frequency and frequency.entry else None
    names = (entry.subject for entry in (outcome.entry, power_entry) if entry)
    radios = next(filter(None, map(radios_in, names)), ())
    # The row's name is surer than a frequency that may have been found elsewhere, or that is a nickname itself.
    if named := band_named(outcome.entry.subject):
        home, source_entry = case.index.home, frequency.entry if frequency else None
        in_row = source_entry is not None and home[source_entry.id] is home[outcome.entry.id]
        if not band or not (named[0] < band[0] <= band[1] <= named[1] or (in_row and band[0] % 100)):
            band = named
    if band and radios and all(radio.excludes(band[0]) for radio in radios):
        band = None
    labels = " ".join(value.entry.label for value in (*fed, *radiated) if value.entry)
    distance_entry: Entry | None
    if outcome.quantity == "safe_distance":
        separation, distance_entry = outcome.limit.true, outcome.printed_limit or outcome.entry
    else:
        separation, distance_entry = source.distance or 0, distance.entry if distance else None
    return Evaluated(
        outcome,
        Emitter(radios, band),
        conducted,
        eirp,
        gain,
        separation or None,
        power_entry,
        _shown(case, gains),
        distance_entry,
        detector_in(labels),
    )


def evaluated_in(case: Case) -> list[Evaluated]:
    return [_evaluated(case, outcome) for outcome in case.outcomes if not outcome.is_sum]
