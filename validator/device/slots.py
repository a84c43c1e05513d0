"""Slots: the mentions that may give one quantity of one transmitter, each with the doubt of that binding.

Doubt is counted in bits. A binding of 3 bits is thought an eighth as likely as one of none.
"""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass

from validator.device.model import Device, Record
from validator.device.transmitters import Kin, Transmitter, kin
from validator.extraction.mentions import Mention

_DOUBT = {
    Kin.SAME: 0.5,
    Kin.MODE: 1.0,
    Kin.RADIO: 1.2,
    Kin.DEVICE: 1.4,
    Kin.PART: 2.0,
    Kin.STRANGER: 3.0,
    Kin.SIBLING: 3.0,
}
_QUOTED = 2.5
_LATER = 0.4
_MOST, _FEW = 24, 6
_BLOCK_REACH = 60


@dataclass(frozen=True, slots=True)
class Binding:
    mention: Mention
    doubt: float
    kin: Kin | None = None
    """None within the figure's own row, sentence or block."""


class Slots:
    def __init__(self, device: Device) -> None:
        self.device = device
        self._slots: dict[tuple[Transmitter, str], list[Mention]] = defaultdict(list)
        self._holders: dict[tuple[Transmitter, tuple[str, ...]], list[tuple[Kin, list[Mention]]]] = {}
        for mention in device.mentions:
            for role in {role for role, _ in mention.meanings[:8]}:
                self._slots[device.transmitter[mention], role].append(mention)

    def fill(self, mention: Mention, role: str) -> None:
        """Add a mention to the slot of a role that its words did not suggest and the arithmetic did."""
        slot = self._slots[self.device.transmitter[mention], role]
        if mention not in slot[-_MOST:]:
            self._holders = self._holders if slot else {}
            slot.insert(bisect_left(slot, mention.order, key=lambda one: one.order), mention)

    def in_record(self, target: Mention, record: Record) -> list[Binding]:
        """The other numbers of its row or sentence, but for those of another group of columns or another radio."""
        group, ours = target.entry.group, self.device.transmitter[target]
        found = []
        for mention in record.members:
            other_group = bool(group and mention.entry.group) and mention.entry.group != group
            other_radio = not record.is_row and kin(ours, self.device.transmitter[mention]) is Kin.OTHER
            if mention is not target and not other_radio:
                found.append(Binding(mention, 3.0 * other_group + _QUOTED * mention.entry.quoted))
        return found

    def in_block(self, target: Mention, record: Record) -> list[Binding]:
        """The numbers of the other sentences of its section, where they may be of the same transmitter."""
        block = [] if record.is_row else self.device.blocks[record.evaluation.section]
        at, ours = bisect_left(block, target.order, key=lambda one: one.order), self.device.transmitter[target]
        found = []
        for mention in block[max(at - _BLOCK_REACH, 0) : at + _BLOCK_REACH]:
            tie = kin(ours, self.device.transmitter[mention])
            if self.device.home[mention] is not record and tie is not Kin.OTHER:
                doubt = 0.2 + 2.0 * (tie <= Kin.SIBLING) + _QUOTED * mention.entry.quoted
                found.append(Binding(mention, doubt))
        return found

    def inherited(self, target: Mention, record: Record, roles: tuple[str, ...], wide: bool) -> list[Binding]:
        """What other tables and sections give for its transmitter, or for one above or beside it in the tree."""
        found: dict[Mention, Binding] = {}
        closest: dict[object, Kin] = {}
        for tie, slot in self._holders_of(self.device.transmitter[target], roles):
            if len(found) >= (_MOST if wide else _FEW):
                break
            at = bisect_left(slot, target.order, key=lambda one: one.order)
            back, first, ahead = (8, 3, 4) if wide else (3, 1, 1)
            for mention in (*reversed(slot[max(at - back, 0) : at]), *slot[:first], *slot[at : at + ahead]):
                if not self._is_local(record, mention):
                    doubt = _DOUBT[tie] + _LATER * (mention.order > target.order) + _QUOTED * mention.entry.quoted
                    # Where a column has a row of our name, its other rows are those of others.
                    passed_over = closest.setdefault(mention.entry.column or mention, tie) >= Kin.MODE > tie
                    doubt += 3 * passed_over - self._captions(record, mention)
                    found.setdefault(mention, Binding(mention, doubt, tie))
        return sorted(found.values(), key=lambda one: (one.doubt, abs(one.mention.order - target.order)))

    def _holders_of(self, ours: Transmitter, roles: tuple[str, ...]) -> list[tuple[Kin, list[Mention]]]:
        if (ours, roles) not in self._holders:
            slots = ((tie, self._slots.get((one, role))) for tie, one in self.device.relatives(ours) for role in roles)
            self._holders[ours, roles] = [(tie, slot) for tie, slot in slots if slot][: 2 * _MOST]
        return self._holders[ours, roles]

    def _is_local(self, record: Record, mention: Mention) -> bool:
        """Whether it is in the figure's own table or block. The other rows of a table are no source for a row."""
        ours, theirs = record.evaluation, self.device.home[mention].evaluation
        if record.is_row:
            return theirs.table == ours.table and (theirs is ours or len(record.members) > 2)
        return theirs.table is None and theirs.section == ours.section

    def _captions(self, record: Record, mention: Mention) -> float:
        """A caption or note speaks of the tables in its section."""
        return 0.3 * (self.device.home[mention].evaluation.section == record.evaluation.section)
