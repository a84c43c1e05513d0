"""The slot of a SAR figure: which signal, held where, averaged over what."""

from dataclasses import dataclass, replace

from validator.device.transmitters import overlap
from validator.extraction.sar.signals import Signal, signal_of
from validator.radios import CELLULAR, Band, Radio, is_uplink, sub_band, usual_band
from validator.report import Entry, SarRow

_LAND_MOBILE = ((136.0, 174.0), (380.0, 520.0), (763.0, 870.0))
_ON_THE_BODY = frozenset({"body", "body-worn", "hotspot"})


@dataclass(frozen=True, slots=True)
class Slot:
    signal: Signal
    frequency: float | None = None
    conditions: frozenset[str] = frozenset()
    position: str = ""
    mass: str = ""
    gap: float | None = None
    """In mm."""

    @property
    def is_cellular(self) -> bool:
        if self.signal.families:
            return self.signal.families <= CELLULAR
        return bool(self.signal.bands or (self.frequency and is_uplink(self.frequency)))

    @property
    def band(self) -> str:
        """The name under which its results are gathered."""
        signal, family = self.signal, "/".join(sorted(self.signal.families))
        if signal.bands:
            return f"{family} band {'/'.join(sorted(signal.bands))}".strip()
        if family == "Bluetooth" or (family and not self.frequency):
            return family
        channel = (self.frequency, self.frequency) if self.frequency else None
        span = (sub_band(channel) or usual_band(channel[0]) if channel else None) or signal.span
        span = span or next((one for one in _LAND_MOBILE if channel and overlap(one, channel)), None)
        if span:
            return f"{family} {span[0]:g}–{span[1]:g} MHz".strip()
        return f"{family} near {float(f'{self.frequency:.2g}'):g} MHz".strip() if self.frequency else "Transmitter"

    @property
    def width(self) -> float | None:
        """Of its whole band in MHz, where that is known."""
        unlicensed = (
            sub_band((self.frequency, self.frequency)) or usual_band(self.frequency) if self.frequency else None
        )
        span = next(iter(self.signal.uplinks), unlicensed or self.signal.span)
        return span[1] - span[0] if span else None


def _is_within(slot: Slot, spans: list[Band]) -> bool:
    if slot.frequency:
        return any(low - 1 <= slot.frequency <= high + 1 for low, high in spans)
    own = [slot.signal.span] if slot.signal.span else slot.signal.uplinks
    own = own or [band for family in slot.signal.families if (band := Radio(family).frequencies)]
    return any(overlap(one, other) for one in own for other in spans)


def _is_of_family(claim: Signal, slot: Slot) -> bool:
    if not claim.families:
        return not claim.bands or slot.is_cellular
    if slot.signal.families:
        return bool(claim.families & slot.signal.families)
    licensed = slot.is_cellular or bool(slot.frequency and not usual_band(slot.frequency))
    return licensed == (claim.families <= CELLULAR)


def antennas_differ(ours: frozenset[str], theirs: frozenset[str]) -> bool:
    """`Main` and `Ant 1` may be one antenna."""
    comparable = {len(name) > 2 for name in ours} & {len(name) > 2 for name in theirs}
    return bool(comparable) and not ours & theirs


def names(claim: Signal, slot: Slot) -> bool:
    """Whether a name in a summary or a sum takes in the signal of a slot."""
    theirs = slot.signal
    if not _is_of_family(claim, slot) or antennas_differ(claim.antennas, theirs.antennas):
        return False
    if claim.bands:
        return bool(claim.bands & theirs.bands) if theirs.bands else _is_within(slot, claim.uplinks)
    return claim.span is None or _is_within(slot, [claim.span])


def same_use(claim: Slot, slot: Slot) -> bool:
    """Whether two figures may be of one exposure condition and one mass."""
    if claim.mass and slot.mass and claim.mass != slot.mass:
        return False
    ours, theirs = claim.conditions, slot.conditions
    if not ours or not theirs or ours & theirs:
        return True
    if "limb" in ours | theirs:
        return "body" in ours | theirs and "10g" in (claim.mass, slot.mass) and "1g" not in (claim.mass, slot.mass)
    return "body" in ours | theirs and ours <= _ON_THE_BODY and theirs <= _ON_THE_BODY


def _tagged(entry: Entry, prefix: str) -> str:
    return next((tag.removeprefix(prefix) for tag in entry.tags if tag.startswith(prefix)), "")


def _claimed_signal(entry: Entry, row: SarRow) -> Signal:
    """The column names the radio, or the row does, or the row narrows down the column."""
    column, own = signal_of(entry.label), signal_of(entry.subject)
    if entry.role == "addend" and "+" in entry.subject and not column.is_named:
        return Signal()
    if not column.is_named:
        return replace(own, antennas=column.antennas or own.antennas)
    narrows = own.is_named and not column.bands and not column.span and own.families <= column.families
    if (
        not narrows
        or (not own.families and bool(own.bands) != (column.families <= CELLULAR))
        or column.families == {"Bluetooth"}
    ):
        return column
    return replace(own, families=own.families or column.families, antennas=column.antennas or own.antennas)


def slot_of(entry: Entry, row: SarRow, frequency: float | None, gap: float | None) -> Slot:
    is_claim = row.kind in ("summary", "sum", "estimate")
    conditions = frozenset(entry.tags) & {"head", "limb", *_ON_THE_BODY}
    stated_gap = _tagged(entry, "gap:")
    return Slot(
        _claimed_signal(entry, row) if is_claim else signal_of(row.name),
        frequency,
        conditions or frozenset(row.conditions),
        _tagged(entry, "position:") or row.position,
        entry.group,
        float(stated_gap) if stated_gap.isdigit() else gap,
    )
