"""The Device: each mention in its row or block, and with its transmitter."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from validator.device.contexts import Contexts
from validator.device.transmitters import Kin, Transmitter, kin, overlap
from validator.extraction.mentions import Mention, Name, Remark, mentions_of, remarks_of
from validator.radios import Band, band_named
from validator.report import Evaluation, Report, Topic
from validator.roles import EXPOSURES, GAINS

_MANY = 150
"""Among more transmitters than this, relatives are sought only among the first, the neighbours and the namesakes."""


@dataclass(slots=True, eq=False)
class Record:
    """A table row or a sentence."""

    evaluation: Evaluation
    own: list[Mention]
    members: list[Mention] = field(default_factory=list)
    """With those of merged cells and of the header, in the order in which they stand."""
    operands: frozenset[str] = frozenset()
    """The ids of the numbers within its equations."""

    @property
    def is_row(self) -> bool:
        return self.evaluation.table is not None


def band_of(mention: Mention) -> Band | None:
    """The frequencies that a number stands for. `2.4 GHz` and `5 GHz` name whole bands."""
    role, unit = mention.meanings[0]
    if role != "frequency" or mention.number <= 0:
        return None
    if mention.upper is None and unit.name == "GHz" and (named := band_named(f"{mention.number}G")):
        return named
    low = unit.to_base(float(mention.number))
    return low, max(low, unit.to_base(float(mention.upper or 0)))


def _hull(mentions: list[Mention]) -> Band | None:
    """The frequencies among some mentions, where they are all of one band."""
    bands = [band for one in mentions if not one.entry.quoted and (band := band_of(one))]
    if not bands:
        return None
    low, high = min(band[0] for band in bands), max(band[1] for band in bands)
    return (low, high) if len(bands) == 1 or high < 1.25 * low else None


class Device:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.mentions = mentions_of(report)
        self.by_id = {mention.entry.id: mention for mention in self.mentions}
        self.with_digits: dict[Decimal, list[Mention]] = defaultdict(list)
        for mention in self.mentions:
            self.with_digits[abs(mention.number)].append(mention)
        self.remarks = remarks_of(report)
        self.records = [self._record(evaluation) for evaluation in report.evaluations]
        self.home = {mention: record for record in self.records for mention in record.own}
        self.rows_of: dict[Mention, list[Record]] = defaultdict(list)
        """For a merged cell, every row that it covers."""
        self.blocks: dict[int, list[Mention]] = defaultdict(list)
        """The running text of each section."""
        for record in self.records:
            for mention in record.members:
                self.rows_of[mention].append(record)
            if not record.is_row:
                self.blocks[record.evaluation.section] += record.own
        self.contexts = Contexts(report)
        self._tree: dict[tuple[Name, Band | None], Transmitter] = {}
        self._block_channels = self._channels_of_blocks()
        self.transmitter = {mention: self._transmitter(mention) for mention in self.mentions}
        self._all = list(self._tree.values())
        self._rank = {transmitter: rank for rank, transmitter in enumerate(self._all)}
        self._namesakes: dict[frozenset[str], list[Transmitter]] = defaultdict(list)
        for transmitter in self._all:
            self._namesakes[transmitter.name.words].append(transmitter)
        self._relatives: dict[Transmitter, list[tuple[Kin, Transmitter]]] = {}

    def about(self, topic: Topic) -> list[Remark]:
        return [remark for remark in self.remarks if remark.statement.topic == topic]

    def relatives(self, ours: Transmitter) -> list[tuple[Kin, Transmitter]]:
        """The transmitters whose numbers may bear on ours, the closest first."""
        if ours not in self._relatives:
            others = self._all
            if len(others) > _MANY:
                at = self._rank[ours]
                near = [*others[:60], *others[max(at - 20, 0) : at + 20], *self._namesakes[ours.name.words][:40]]
                others = list(dict.fromkeys(near))
            found = [(tie, other) for other in others if (tie := kin(ours, other)) is not Kin.OTHER]
            self._relatives[ours] = sorted(found, key=lambda pair: -pair[0])
        return self._relatives[ours]

    def _record(self, evaluation: Evaluation) -> Record:
        own = [self.by_id[entry.id] for entry in evaluation.entries]
        members = [*(self.by_id[name] for name in evaluation.shares), *own]
        if evaluation.table is not None:
            members.sort(key=place_in_row)
        operands = frozenset(word for entry in evaluation.entries for step in entry.formulas for word in step.split())
        return Record(evaluation, own, members, operands)

    def _channels_of_blocks(self) -> dict[int, Band | None]:
        """A block with one band is all about that band, if it has a result or a like block describes another."""

        def holding(roles: tuple[str, ...]) -> dict[int, Band | None]:
            return {
                section: _hull(block)
                for section, block in self.blocks.items()
                if any(one.meanings[0][0] in roles and not one.entry.quoted for one in block)
            }

        described = holding(GAINS)
        bands = sorted(filter(None, described.values()))
        return (described if bands and bands[-1][0] > 1.25 * bands[0][1] else {}) | holding(EXPOSURES)

    def _transmitter(self, mention: Mention) -> Transmitter:
        record = self.home[mention]
        if band_of(mention) and not mention.entry.quoted:
            channels = band_of(mention)
        elif record.is_row:
            group = mention.entry.group
            grouped = [one for one in record.members if group and one.entry.group == group]
            channels = _hull(grouped) or _hull([one for one in record.members if not one.entry.group])
        else:
            channels = self._sentence_channels(mention, record) or self._block_channels.get(record.evaluation.section)
            if channels and mention.name.band and not overlap(channels, mention.name.band):
                channels = None
        key = mention.name, channels
        return self._tree.setdefault(key, Transmitter(*key))

    def _sentence_channels(self, mention: Mention, record: Record) -> Band | None:
        """The frequency that a sentence gives for a number: its only band, or else the last one before the number."""
        stated = [one for one in record.own if band_of(one) and one.name == mention.name]
        before = [one for one in stated if one.order < mention.order]
        if stated and record.own[0] is not stated[0] and record.own[-1] is stated[-1] and len(stated) > 1:
            # "2 dBi at 2.4 GHz, 3 dBi at 5 GHz"
            return _hull([one for one in stated if one.order > mention.order][:1])
        return _hull(stated) or _hull(before[-1:])


def place_in_row(mention: Mention) -> tuple[int, int]:
    """Sorts the numbers of a row from left to right, after those of the header."""
    _, _, rest = (mention.entry.column or "").partition(".")
    index = rest.partition(".")[0]
    return int(index) if index.isdigit() else -1, mention.order
