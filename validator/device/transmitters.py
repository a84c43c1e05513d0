"""The tree of transmitters: device, radio, band, mode, channel. A value given higher up holds below."""

from dataclasses import dataclass
from enum import IntEnum

from validator.extraction.mentions import Name
from validator.radios import CELLULAR, Band, Radio, sub_band, usual_band

_NEARBY = 0.04
"""Outside the unlicensed bands, frequencies within this share of each other are of one band."""


class Kin(IntEnum):
    """What the transmitter of some other number is to ours."""

    OTHER = 0
    """Another radio or band. Nothing is ever taken from it."""
    STRANGER = 1
    """Both have names, which neither agree nor conflict."""
    SIBLING = 2
    """Another mode, antenna or sub-band of our radio."""
    PART = 3
    """We have no name, and it is some part of the device."""
    DEVICE = 4
    RADIO = 5
    MODE = 6
    """The same name, on another channel."""
    SAME = 7


@dataclass(frozen=True, slots=True, eq=False)
class Transmitter:
    """One place in the tree. A Device has one object for each, so they compare by identity."""

    name: Name
    channels: Band | None

    @property
    def radios(self) -> tuple[Radio, ...]:
        return self.name.radios

    @property
    def band(self) -> Band | None:
        """Its frequencies as far as they are known: printed, nicknamed, or usual for its radio."""
        usual = self.radios[0].frequencies if len(self.radios) == 1 and not self.radios[0].is_open else None
        return self.channels or self.name.band or usual

    @property
    def is_device(self) -> bool:
        return not (self.name.words or self.channels)

    @property
    def source(self) -> str:
        """Modes of one source take turns, and different sources may be on together. Empty where it is not known."""
        return self.radios[0].transmitter if self.radios else ""


def _reach(band: Band) -> Band:
    nearby = _NEARBY if band[0] == band[1] else 0
    low, high = (usual_band(end) or (end * (1 - nearby), end * (1 + nearby)) for end in band)
    return min(low[0], band[0]), max(high[1], band[1])


def overlap(one: Band, other: Band) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def _share_band(ours: Transmitter, theirs: Transmitter) -> bool | None:
    """None where either band is unknown."""
    one, other = ours.band, theirs.band
    if one is None or other is None:
        return None
    if (one[0] < one[1] and not usual_band(one[0])) or (other[0] < other[1] and not usual_band(other[0])):
        return overlap((one[0] * 0.995, one[1] * 1.005), other)  # A licensed band has its edges.
    return overlap(_reach(one), _reach(other))


def _share_radio(ours: Transmitter, theirs: Transmitter) -> bool | None:
    if not (ours.radios and theirs.radios):
        return None
    return any(one.may_be(other) for one in ours.radios for other in theirs.radios)


def _share_uplink(ours: Transmitter, theirs: Transmitter) -> bool:
    """LTE band 5 and WCDMA band 5 are two modes on one antenna."""
    cellular = all(one.radios and one.radios[0].family in CELLULAR for one in (ours, theirs))
    return cellular and bool(_share_band(ours, theirs))


def _are_other_modes(ours: Transmitter, theirs: Transmitter) -> bool:
    parts = sub_band(ours.band), sub_band(theirs.band)
    if all(parts) and parts[0] != parts[1]:
        return True
    return any(
        one and other and not one & other for one, other in zip(ours.name.modes, theirs.name.modes, strict=False)
    )


def _on_one_channel(ours: Transmitter, theirs: Transmitter) -> bool:
    return not (ours.channels and theirs.channels) or overlap(ours.channels, theirs.channels)


def _by_name(ours: Transmitter, theirs: Transmitter) -> Kin:
    """Of two transmitters that nothing sets apart."""
    one, other = ours.name.words, theirs.name.words
    if one == other:
        return Kin.SAME if _on_one_channel(ours, theirs) else Kin.MODE
    if theirs.is_device:
        return Kin.DEVICE
    if ours.is_device:
        return Kin.PART
    nested = bool(one and other) and (one < other or other < one)
    if nested or _share_radio(ours, theirs) or _share_band(ours, theirs):
        return Kin.RADIO
    return Kin.STRANGER if one and other else Kin.PART


def kin(ours: Transmitter, theirs: Transmitter) -> Kin:
    if ours is theirs:
        return Kin.DEVICE if ours.is_device else Kin.SAME
    radio = _share_radio(ours, theirs)
    if radio is False:
        return Kin.SIBLING if _share_uplink(ours, theirs) else Kin.OTHER
    if _share_band(ours, theirs) is False:
        # A mistyped frequency does not make it another radio.
        same_radio = radio and ours.radios == theirs.radios and ours.source != "Wi-Fi" and len(ours.radios) == 1
        return Kin.SIBLING if same_radio else Kin.OTHER
    return Kin.SIBLING if _are_other_modes(ours, theirs) else _by_name(ours, theirs)


def radio_and_band(transmitter: Transmitter) -> tuple[str, bool]:
    """What takes turns with itself. The upper and lower Wi-Fi bands may be on together."""
    band = transmitter.band
    return transmitter.source, transmitter.source in ("Wi-Fi", "") and band is not None and band[0] > 3000
