"""One check for every disagreement: what the report states of a transmitter must be covered by what it evaluates."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from validator.device.transmitters import Kin, Transmitter, kin, radio_and_band
from validator.engine import conditions
from validator.engine.feeds import as_eirp
from validator.engine.matching import as_input, in_base
from validator.engine.outcomes import Outcome
from validator.engine.relations.equations import is_worked
from validator.engine.relations.power import WITH_TOLERANCE
from validator.engine.scope import Book, Scope
from validator.engine.values import Check, Value, ancestry, derive
from validator.engine.workings import working
from validator.interval import Interval
from validator.roles import EXPOSURES, GAINS, POWERS, RADIATED

Quantity = Literal["power", "field", "gain", "conducted"]
_SLACK = 1.012
"""0.05 dB, by which two tables may round one figure differently."""
_OTHER_QUANTITY = 3000
"""A power this many times the evaluated one is that of a supply or a load."""
_FAR_APART = 20
_CHAINS = (1, 2, 3, 4, 8)


@dataclass(slots=True)
class Gap:
    """A stated value that is higher than any that was evaluated for its transmitter."""

    quantity: Quantity
    stated: Check
    ceiling: Value
    """The stated value, with its tolerance."""
    outcome: Outcome
    used: Check
    """The figure that went into the result in its place."""
    factor: float
    kin: Kin
    sure: bool

    @property
    def right(self) -> float:
        return self.used.correction or self.used.true * self.factor

    @property
    def blames_used(self) -> bool:
        """Against a measurement, a tune-up maximum is too low; it is not miscalculated."""
        return not (self.stated.role in ("measured_power", "power") and self.is_tuned_up)

    @property
    def blames_both(self) -> bool:
        """Of two steps of one calculation, or two figures that are very far apart, either may be the mistake."""
        ours, theirs = self.used.record, self.stated.record
        in_one_block = not (ours.is_row or theirs.is_row) and ours.evaluation.section == theirs.evaluation.section
        is_even = in_one_block or ours is theirs or self.factor > _FAR_APART
        return is_even and self.blames_used and self.quantity != "conducted" and not self.ceiling.parts

    @property
    def contradicts_used(self) -> bool:
        """Whether the evaluated figure is itself wrong, and is not merely the right figure of the wrong thing."""
        if self.quantity == "conducted":
            return self.used.role not in RADIATED
        return self.sure and self.blames_used and (self.kin >= Kin.MODE or not self.used.is_derived)

    @property
    def is_tuned_up(self) -> bool:
        return (
            self.quantity == "power"
            and not self.ceiling.parts
            and (self.outcome.feed.has("max_power") or self.outcome.feed.has("tolerance"))
        )

    @property
    def working(self) -> str:
        same_kind = (self.stated.role in RADIATED) == (self.used.role in RADIATED) or self.quantity == "conducted"
        exact = abs(self.ceiling.nominal / self.right - 1) < 0.003
        return working(self.ceiling, self.used.unit) if same_kind and exact else ""


def _top(value: Value, true: float | None = None) -> float:
    """The most that a true value may be, given the rounding of the figures behind it."""
    true = value.true if true is None else true
    return true * value.span.high / value.nominal if value.nominal > 0 else true


def conducted_level(outcome: Outcome) -> float:
    """The highest conducted power behind a result, before duty and loss."""
    levels = [_top(value) for value in outcome.feed.conducted]
    for value in outcome.inputs:
        if is_worked(value):  # An equation may add the tolerance and take off a loss in one step.
            powers = [part.true for part in value.parts if part.unit and part.unit.kind == "power"]
            added = [part.true for part in value.parts if part.role in ("tolerance", "operand") and 1 < part.true < 3]
            levels += [power * factor for power in powers[:1] for factor in added]
    return max(levels, default=0)


def _radiated_level(outcome: Outcome) -> float:
    levels = [_top(value, as_eirp(value)) for value in outcome.feed.radiated]
    return max([*levels, conducted_level(outcome) * (outcome.feed.gain or 0)])


class Comparison:
    def __init__(self, book: Book, outcomes: list[Outcome]) -> None:
        self.book, self.outcomes = book, outcomes
        self.singles = [one for one in outcomes if not one.is_sum]
        self.used = {value.check for one in outcomes for value in one.inputs if value.check}
        self._by_transmitter: dict[Transmitter, list[Outcome]] = defaultdict(list)
        for outcome in self.singles:
            self._by_transmitter[outcome.transmitter].append(outcome)
        self._has_averages = any(
            one.role in POWERS and "average" in one.tags and one.record.is_row for one in book.checks.values()
        )
        self.unevaluated: list[Check] = []
        """The powers of transmitters that have no result at all."""

    def covering(self, stated: Check, has: Callable[[Outcome], object]) -> tuple[Kin, list[Outcome]]:
        """The results that answer for a statement: of its own row, or its namesakes, or else any of its radio."""
        ties: dict[Kin, list[Outcome]] = defaultdict(list)
        for tie, other in self.book.device.relatives(stated.transmitter):
            ties[tie] += filter(has, self._by_transmitter.get(other, ()))
        own = [
            one for tie in ties.values() for one in tie if one.check.record is stated.record and stated.record.is_row
        ]
        if own:
            return Kin.SAME, own
        closest = max((tie for tie in ties if ties[tie]), default=Kin.OTHER)
        return closest, ties[closest] if closest >= Kin.RADIO else [one for found in ties.values() for one in found]

    def gaps(self) -> Iterator[Gap]:
        for check in self.book.checks.values() if self.singles else ():
            is_stated = not (check.entry.quoted or check.entry.aside) and check.status in ("input", "confirmed")
            if not is_stated or self._is_in_doubt(check):
                continue
            if check.role in POWERS and "allowed" not in check.tags:
                yield from self._power(check)
            elif check.role == "field_level" and check not in self.used:
                yield from self._field(check)
            elif check.role in GAINS and check not in self.used:
                yield from self._gain(check)

    def _is_in_doubt(self, check: Check) -> bool:
        """Whether a number may feed a result that could not be followed, or stands under a doubtful heading."""
        at = check.mention.order
        after = check.record.members if check.record.is_row else self.book.device.mentions[at : at + 6]
        if "shared_heading" in check.tags or any(self.book.checks[one].status == "unchecked" for one in after):
            return True
        return any(kin(check.transmitter, other) >= Kin.PART for other in self._unfollowed)

    @cached_property
    def _unfollowed(self) -> list[Transmitter]:
        """The transmitters with a result of which it is not known what went into it."""
        results = (one for one in self.book.checks.values() if one.role in (*EXPOSURES, "safe_distance"))
        return list(dict.fromkeys(one.transmitter for one in results if one.status == "unchecked"))[:50]

    def _is_worked_from_used(self, check: Check) -> bool:
        return check.is_derived and any(value.check in self.used for value in ancestry(as_input(check))[1:])

    def _ceiling(self, check: Check) -> Value | None:
        """A nominal power with its tolerance. None for one that is, or follows from, what was evaluated."""
        tolerance = _tolerance_of(Scope(self.book, check, whole=True))
        if tolerance and (not check.is_derived or check.role == "target_power"):
            added_later = check in self.used and tolerance.check in self.used
            return None if added_later else derive(WITH_TOLERANCE, as_input(check), tolerance)
        return None if check in self.used or self._is_worked_from_used(check) else as_input(check)

    def _power(self, check: Check) -> Iterator[Gap]:
        ceiling = self._ceiling(check)
        if ceiling is None or ceiling.nominal <= 0 or not _is_of_a_radio(check, ceiling):
            return
        tie, outcomes = self.covering(check, lambda one: one.feed.conducted or one.feed.radiated)
        if not outcomes:
            self.unevaluated.append(check)
            return
        level, stated = (
            (_radiated_level, as_eirp(ceiling)) if check.role in RADIATED else (conducted_level, ceiling.true)
        )
        outcome, least = max(outcomes, key=level), stated * ceiling.span.low / ceiling.nominal
        if self._is_a_lesser_case(outcome):
            return
        if 0 < level(outcome) * _SLACK < least and not any(self._explains(one, check, least) for one in outcomes[:50]):
            yield from self._power_gap(check, ceiling, outcome, stated, tie)

    def _is_a_lesser_case(self, outcome: Outcome) -> bool:
        """A result that names nothing may stand beside the higher ones that matter."""
        return outcome.transmitter.is_device and max(map(conducted_level, self.singles[:50])) > conducted_level(outcome)

    def _power_gap(self, check: Check, ceiling: Value, outcome: Outcome, stated: float, tie: Kin) -> Iterator[Gap]:
        feed, radiated = outcome.feed, check.role in RADIATED
        if radiated and feed.radiated:
            used, evaluated = entry_point(outcome, feed.radiated), max(map(as_eirp, feed.radiated))
        else:
            gain = (feed.gain or 1) if radiated else 1
            used, evaluated = entry_point(outcome, feed.conducted), gain * max(one.true for one in feed.conducted)
        is_load = not check.unit.decibels and stated / _OTHER_QUANTITY > evaluated
        if used and evaluated > 0 and _is_tied(check, tie) and not is_load:
            is_plain = "labelled" in check.tags or bool(ceiling.parts)
            sure = tie >= Kin.PART and is_plain and _are_alike(check, outcome, self._has_averages)
            yield Gap("power", check, ceiling, outcome, used, stated / evaluated, tie, sure)

    def _explains(self, outcome: Outcome, stated: Check, least: float) -> bool:
        """Whether a higher power is only an earlier or a later stage of the one that was evaluated."""
        feed, radiated = outcome.feed, _radiated_level(outcome)
        may_be_radiated = stated.role == "power" and "conducted" not in stated.tags and radiated * _SLACK >= least
        if may_be_radiated and (abs(radiated / least - 1) < 0.03 or not feed.conducted):
            return True
        if not _are_alike(stated, outcome, self._has_averages) and stated.record is not outcome.check.record:
            return True
        if feed.has("duty") and outcome.transmitter.source == "cellular":
            return stated.mention.name.words != outcome.transmitter.name.words  # Another count of time slots.
        level = radiated if stated.role in RADIATED else conducted_level(outcome)
        return bool(level) and self._is_reduced(outcome, level / least)

    def _is_reduced(self, outcome: Outcome, share: float) -> bool:
        """Whether a duty factor or a loss that was not traced takes a stated power down to the evaluated one."""
        feed, scope = outcome.feed, Scope(self.book, outcome.check, whole=True)
        if not feed.has("loss") and any(share * loss.nominal * _SLACK >= 1 for loss in self._losses):
            return True
        if feed.has("duty"):
            return False
        printed = [one for one in scope.printed("duty") if one.check and one.check.role != "operand"]
        duties = [one.nominal for one in (*printed, *conditions.duties(scope))]
        averaged = any(one.check and "time_average" in one.check.tags for one in (*feed.conducted, *feed.radiated))
        return (averaged and 1 not in duties) or any(abs(duty / share - 1) < 0.03 for duty in duties if duty < 1)

    @cached_property
    def _losses(self) -> list[Value]:
        return [as_input(one) for one in self.book.checks.values() if one.role == "loss"][:50]

    def _field(self, check: Check) -> Iterator[Gap]:
        tie, outcomes = self.covering(check, lambda one: one.feed.fields)
        if not outcomes or not check.unit.decibels or check.users:
            return
        outcome = max(outcomes, key=lambda one: max(value.true for value in one.feed.fields))
        highest = max(outcome.feed.fields, key=lambda value: value.true)
        tolerance = max((one.true for one in outcome.feed.factors if one.role == "tolerance"), default=1)
        stated = as_input(check)
        if highest.check and stated.span.low > _top(highest) * _SLACK * tolerance**0.5:
            yield Gap("field", check, stated, outcome, highest.check, stated.true / highest.true, tie, tie >= Kin.RADIO)

    def _is_taken_up(self, gain: Check) -> bool:
        """Whether a gain stands beside a limit or, here or elsewhere, a result. It is then no mere description."""
        alike = (self.book.checks[one] for one in self.book.device.with_digits[abs(gain.mention.number)][:20])
        again = [one for one in alike if one.role in GAINS and kin(gain.transmitter, one.transmitter) >= Kin.PART]
        is_capped = gain.record.is_row and any(one.role.endswith("_limit") for one in self.book.members(gain.record))
        return is_capped or any(one not in self.used and _has_result(one, self.book) for one in again)

    def _gain(self, check: Check) -> Iterator[Gap]:
        if not _is_plainly_a_gain(check) or self.used.intersection(check.users) or self._is_taken_up(check):
            return
        tie, outcomes = self.covering(check, lambda one: one.feed.gains and _answers_for(one, check))
        if not outcomes:
            return
        outcome = max(outcomes, key=gain_level)
        used = entry_point(outcome, outcome.feed.gains)
        if used and used.base > 0 and gain_level(outcome) * _SLACK < _rounded(check).low and outcome.feed.radiates_last:
            sure = tie >= Kin.PART and check.unit.name != "dB" and (check.role == "gain" or _forms_beams(outcome))
            yield Gap("gain", check, as_input(check), outcome, used, check.true / used.true, tie, sure)

    def strays(self) -> Iterator[Gap]:
        """The gains that are evaluated and are none of those that the report gives for their radio."""
        for outcome in self.singles:
            used = entry_point(outcome, outcome.feed.gains) if outcome.feed.radiates_last else None
            if used and used.base > 0 and not used.is_derived and "shared_heading" not in used.tags:
                yield from self._stray(outcome, used)

    def _stray(self, outcome: Outcome, used: Check) -> Iterator[Gap]:
        declared = self._declared_gains(used)
        spans = [Interval(count * span.low, count * span.high) for span in map(_rounded, declared) for count in _CHAINS]
        if not declared or any(map(_rounded(used).meets, spans)):
            return
        stated = min(declared, key=lambda one: one.base)
        if used.base < stated.base or len({one.base for one in declared}) == 1:
            lower = used.base < stated.base and stated.unit.name != "dB"
            yield Gap("gain", stated, as_input(stated), outcome, used, stated.true / used.true, Kin.RADIO, lower)

    @cached_property
    def _has_one_radio(self) -> bool:
        return len({radio_and_band(one.transmitter) for one in self.singles}) == 1

    def _is_description(self, gain: Check) -> bool:
        is_plain = gain.role in GAINS and not gain.entry.quoted and "bare" not in gain.tags
        return is_plain and not _has_result(gain, self.book)

    def _declared_gains(self, used: Check) -> list[Check]:
        """What the description gives for the radio. One gain for a device of several radios is only the highest."""
        found = Scope(self.book, used, whole=True).inherited(*GAINS)
        ties = {one.check: one.kin for one in found if one.check and one.kin and self._is_description(one.check)}
        if not self._has_one_radio and max(ties.values(), default=Kin.OTHER) < Kin.RADIO:
            return []
        return [check for check, tie in ties.items() if tie >= Kin.SIBLING]


def _has_result(check: Check, book: Book) -> bool:
    """Whether a number stands among a result's own inputs, and so is no description."""
    peers = check.record.members if check.record.is_row else book.device.blocks[check.record.evaluation.section]
    worked = (book.checks[one] for one in peers[:60] if not one.entry.quoted)
    return any(one.role == "density" or (one.role in RADIATED and one.is_derived) for one in worked)


def _rounded(check: Check) -> Interval:
    return in_base(check.unit, Interval.around(check.mention.number))


def _is_plainly_a_gain(check: Check) -> bool:
    return "bare" not in check.tags and (check.record.is_row or "labelled" in check.tags or check.unit.name == "dBi")


def _forms_beams(outcome: Outcome) -> bool:
    return "beamforming" in outcome.check.tags


def _answers_for(outcome: Outcome, gain: Check) -> bool:
    """A gain that is worked out for several antennas together is due only where they form a beam."""
    if gain.record is outcome.check.record and gain.record.is_row and gain.role == "gain":
        return False  # The other gains of a result's own row are steps on the way to it.
    return not gain.is_derived or (gain.role == "directional_gain" and _forms_beams(outcome))


def _is_tied(power: Check, tie: Kin) -> bool:
    """Round watts in a row that names no radio are likelier those of a rule."""
    digits = len(power.mention.number.normalize().as_tuple().digits)
    is_round = power.record.is_row and power.unit.name == "W" and digits == 1
    return tie >= (Kin.RADIO if is_round else Kin.SIBLING)


def _is_of_a_radio(check: Check, ceiling: Value) -> bool:
    """Running text also gives the watts of supplies, loads and loudspeakers."""
    if check.record.is_row:
        return True
    is_radio_power = bool(check.unit.decibels) or "rf_power" in check.tags
    return ("output" in check.tags or bool(ceiling.parts)) and is_radio_power and "bare" not in check.tags


def _tolerance_of(scope: Scope) -> Value | None:
    check = scope.target
    found = [one for one in scope.local("tolerance") if one.check and _is_tolerance_of(one.check, check, scope)]
    if not found and check.role == "target_power" and not scope.local("max_power"):
        found = [one for one in scope.printed("tolerance") if one.check and not one.check.entry.tolerance_of]
    return found[0] if found and not _is_sum_of(scope, found[0]) else None


def _is_sum_of(scope: Scope, tolerance: Value) -> bool:
    """As the 48 W in "40 W (48 W with its tolerance)"."""
    beside = [one for one in scope.local(*POWERS)[:3] if one.check and one.check.record is scope.record]
    own = as_input(scope.target).span
    return not scope.record.is_row and any(own.holds(one.nominal * tolerance.nominal) for one in beside)


def gain_level(outcome: Outcome) -> float:
    spans = [
        in_base(one.unit, Interval.around(one.check.mention.number)).high
        for one in outcome.feed.gains
        if one.check and one.unit
    ]
    return max([*spans, *(_top(value) for value in outcome.feed.gains)])


def _is_tolerance_of(tolerance: Check, power: Check, scope: Scope) -> bool:
    if tolerance.entry.tolerance_of or tolerance.entry.quoted:
        return tolerance.entry.tolerance_of == power.entry.id
    apart = tolerance.mention.order - power.mention.order
    is_alone = sum((one.role, one.unit) == (power.role, power.unit) for one in scope.book.members(power.record)) == 1
    if power.role == "target_power":
        return apart == 1 or (is_alone and (tolerance.record is power.record or abs(apart) <= 2))
    bare_row = not scope.local("target_power", "max_power") and not scope.says("tolerance_included")
    follows = tolerance.record is power.record and apart in (1, 2)
    return power.role in ("power", "measured_power") and follows and bare_row and is_alone


def _are_alike(stated: Check, outcome: Outcome, has_averages: bool) -> bool:
    """A peak may rightly be above the average that is evaluated."""
    tags = {
        tag for value in (*outcome.feed.conducted, *outcome.feed.radiated) if value.check for tag in value.check.tags
    }
    if "burst" not in stated.tags or "burst" in tags:
        return True
    return "average" not in tags and not has_averages


def entry_point(outcome: Outcome, values: list[Value]) -> Check | None:
    """The figure by which a quantity enters the result's own row or block: the one to correct."""
    checks = [value.check for value in values if value.check]
    home = outcome.check.record.evaluation

    def is_home(check: Check) -> bool:
        place = check.record.evaluation
        return check.mention in outcome.check.record.members or (place.table, place.section) == (None, home.section)

    own = [check for check in checks if is_home(check)] or checks
    worked = [check for check in own if check.role not in ("measured_power", "target_power", "chain_power")] or own
    return worked[-1] if worked else None
