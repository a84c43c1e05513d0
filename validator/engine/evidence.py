"""Accuses only on proof. A figure that does not follow is wrong where something bears our reading out."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from validator.device.transmitters import Kin, kin
from validator.engine.conditions import MOBILE
from validator.engine.expectation import is_conversion, is_due
from validator.engine.matching import as_input, bits, printed_span
from validator.engine.relations.equations import PATTERN, is_worked
from validator.engine.scope import Scope
from validator.engine.slips import explain
from validator.engine.solver import Solver
from validator.engine.values import AGAIN, Check, Value, ancestry, derive, with_input
from validator.interval import Interval
from validator.notation.units import UNITS
from validator.result import FigureStatus
from validator.roles import GAINS, LIMITS, POWERS, RESULTS, TERM_OF

_PLAIN = "the figure and its inputs are plainly labelled"
_BEYOND_CHANCE = 5.5
_NO_FIGURE = 10**15
_ABSURD = 300
"""No slip that is not a power of ten puts a figure out by this factor."""
_FACTORS = ("unknown", "loss", "duty", "array_gain", "time")
_USUAL_FACTORS = (1.05, 1.1, 1.2, 1.5, 1.64, 2.56, 3, 4, 6, 8, *(10 ** (half / 20) for half in range(1, 13)))
_ROUND_DISTANCES = (0.5, 1, 1.5, 2.5, 5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 100, 200, 300)
_NOWHERE = Interval(math.inf, math.inf)
_PURE_NUMBERS = ("exclusion_value", "exclusion_limit", "ratio", "ratio_sum", "ratio_limit", "splsr", *GAINS)


def _offset(check: Check) -> float | None:
    """By how many powers of ten a figure misses."""
    printed, right = check.base, check.value.nominal if check.value else 0
    return math.log10(printed) - math.log10(right) if printed > 0 and right > 0 else None


def _may_be_factor(check: Check) -> bool:
    loose = check.role in ("operand", "other") and check.entry.id not in check.record.operands and not check.entry.aside
    return check.role in _FACTORS or (loose and check.unit.kind in ("level", "fraction"))


def _is_guessed(check: Check) -> bool:
    """Whether a number is taken for something else than its words first suggest."""
    return check.role != check.mention.meanings[0][0]


def _is_vaguely_labelled(check: Check, right: Value) -> bool:
    """Only in decibels and in a row is a margin plain. A limit without a unit is known by its size."""
    if "bare" in check.tags and check.role in LIMITS:
        return abs(_offset(check) or 9) > 0.75 or _is_guessed(check)
    lacks_unit = "bare" in check.tags and check.role not in _PURE_NUMBERS
    inferred = "inferred" in check.tags and not right.copied
    vague_margin = check.role == "margin" and not (check.unit.decibels and check.record.is_row)
    return lacks_unit or inferred or vague_margin or _is_guessed(check)


def _weak_label(check: Check, right: Value) -> str:
    if any("shared_heading" in one.tags for one in (check, *right.sources())):
        return "one heading stands over several columns here"
    if "labelled" not in check.tags and check.entry.id not in check.record.operands:
        return "it stands in running text, which may have been misread"
    if check.role in LIMITS and _is_loose_copy(check, right):
        return "it may be the limit of another rule than the one before it"
    if check.role.startswith("average_") and "duty" not in right.steps and check.base < right.nominal:
        return "the duty factor of this average was not found"
    return "its label does not say for certain what it is" if _is_vaguely_labelled(check, right) else ""


def _fits_otherwise(check: Check, right: Value) -> bool:
    """Whether a figure follows without a factor, or at a round distance, that stands outside its row."""
    printed = printed_span(check)
    for leaf in (one for one in right.leaves() if one.kin is not None):
        others = _ROUND_DISTANCES if leaf.role == "distance" else (1,) if leaf.role in (*GAINS, *_FACTORS) else ()
        if any(printed.meets(with_input(right, leaf, Interval.exactly(one)) or _NOWHERE) for one in others):
            return leaf.role != "distance" or bits(check, check.unit, None) > _BEYOND_CHANCE
    return False


def _is_worked_in_its_row(check: Check, right: Value) -> bool:
    """What another table gives for a radio is compared with it, and is not worked out."""
    return all(leaf.kin is None for leaf in right.leaves()) and not right.copied and check.role != "measured_power"


def _is_sure_copy(check: Check, right: Value) -> bool | None:
    """Whether a result can only mean to repeat one that stands elsewhere. None where its rivals decide that."""
    source = right.copied
    if source is None or check.role not in RESULTS or is_conversion(check, source):
        return None
    named = (right.parts[0].kin or Kin.SAME) >= Kin.RADIO or "highest" in check.tags
    decades = abs(_offset(check) or 9)
    if decades > 0.7 or not source.agrees or named:
        return named and source.agrees and decades <= 1.05
    return None


def _furthest_slip(check: Check, right: Value) -> float:
    """The factor by which a figure may be out, and still be taken for what we read it as."""
    if check.entry.restates:
        return 4 if any("bare" in one.tags for one in (check, *right.sources())) else math.inf
    if check.unit.decibels and right.doubt <= 1 and check.role not in LIMITS:
        return math.inf  # One wrong digit of a level is a huge factor.
    return 12 if check.role == "power_limit" else _ABSURD


def _is_bypassed(check: Check) -> bool:
    """Whether a figure of its own row follows from what it should be, and not from what it is."""
    beside = (user.value for user in check.users if user.record is check.record and user.value)
    beside = (value for value in beside if not value.copied)
    return any(leaf.mended and leaf.check is check for value in beside for leaf in value.leaves())


def _is_on_the_safe_side(check: Check, right: Value) -> bool:
    return check.role == "allowed_gain" and check.base < right.nominal and not right.copied


def _is_loose_copy(check: Check, right: Value) -> bool:
    named = (right.leaves()[0].kin or Kin.OTHER) >= Kin.RADIO or check.entry.id in check.record.operands
    return right.copied is not None and not (named or is_conversion(check, right.copied))


def _are_rivals(taken: Value, other: Value) -> bool:
    return other.kin == taken.kin and not other.span.meets(taken.span) and other.doubt < 3.5


class _Evidence:
    def __init__(self, solver: Solver) -> None:
        self.solver, self.book = solver, solver.book
        self.missed: dict[object, list[Check]] = defaultdict(list)
        for check in self.book.checks.values():
            if check.value and not check.agrees:
                self.missed[solver.recipes[check]].append(check)

    def peers(self, check: Check) -> list[tuple[Check, float]]:
        """The like figures that follow when they are read as this one is."""
        return self.solver.support.get(self.solver.recipes[check], [])

    def proof(self, check: Check, right: Value) -> str:
        """What bears out the reading of a figure that does not follow. Empty where nothing does."""
        if ("shared_heading" in check.tags and not check.entry.restates) or _is_on_the_safe_side(check, right):
            return ""
        may_repeat = not right.copied or (is_due(check, right) and not _is_loose_copy(check, right))
        if (may_repeat or _is_bypassed(check)) and self.is_followed(check):
            return "a later figure follows from the recomputed value"
        if self._has_peers(check, right):
            return "other rows add up when they are read in the same way"
        return self._own_proof(check, right) if is_due(check, right) and not self.doubt(check, right) else ""

    def _own_proof(self, check: Check, right: Value) -> str:
        if is_worked(right):
            return "it is the result of the report's own equation"
        if check.cause and check.cause.proves and self.solver.doubts[check] < 3 and not _is_guessed(check):
            return f"a known slip gives the printed figure: {check.cause.text}"
        return "" if self.weakness(check, right) else _PLAIN

    def is_followed(self, check: Check) -> bool:
        if check.role in ("distance", "measured_power") and not check.entry.restates:
            return False
        for user in check.users:
            mended = user.value and any(leaf.mended and leaf.check is check for leaf in user.value.leaves())
            if user.value and mended and bits(user, user.unit, user.value) >= _BEYOND_CHANCE - 2:
                return True
        return False

    def _is_from_a_stranger(self, check: Check, right: Value) -> bool:
        """Whether its main input may be that of another transmitter, or a sum may have other terms."""
        if check.role in TERM_OF and self.solver.doubts[check] > 0.75 and not right.copied:
            return True
        tie = right.leaves()[0].kin
        loosely_tied = tie is not None and tie < Kin.RADIO and check.role not in LIMITS
        return loosely_tied and bool(right.copied or self._has_choices(check, right))

    def _has_peers(self, check: Check, right: Value) -> bool:
        key = self.solver.recipes[check]
        peers = self.peers(check)
        told = sum({peer.entry.printed: weight for peer, weight in peers}.values())
        odds = len(peers) / len(self.missed[key])
        assumed_limit = bool(right.assumed) and check.role in LIMITS
        if assumed_limit or (_is_guessed(check) and odds < 2) or self._is_from_a_stranger(check, right):
            return False
        if right.relation and right.relation.source == PATTERN:
            return odds >= 3 and told >= 20
        if is_due(check, right):
            return told >= (4 if check.role in LIMITS else _BEYOND_CHANCE) and not self._is_foreign(check, right)
        return _is_worked_in_its_row(check, right) and odds >= 2 and told >= 2 * _BEYOND_CHANCE

    def _is_foreign(self, check: Check, right: Value) -> bool:
        basis = right.relation.basis if right.relation else None
        unknown = basis and basis.regime and self.book.device.contexts.lacks_edition(basis.regime)
        return bool(check.role in LIMITS and unknown) or "other_rule_book" in check.tags

    def doubt(self, check: Check, right: Value) -> str:
        """What speaks against a reading, whatever else speaks for it."""
        if self._is_foreign(check, right):
            return "it is from a rule book or an edition that rfcheck does not have"
        if check.role == "sar" and "scaled_estimates" in self.book.device.contexts.topics and not is_worked(right):
            return "the newer guidance estimates SAR in ways that rfcheck does not have"
        if check in self.solver.contested:
            return "it follows in a less usual way, which may be chance"
        if right.assumed:
            return f"this assumes {right.assumed}"
        if max(abs(one.mention.number) for one in (check, *right.sources())) >= _NO_FIGURE:
            return "a number here is too large to be a figure of any radio"
        if check.entry.doubtful or any(source.entry.doubtful for source in right.sources()):
            return "OCR was unsure of a character here"
        if abs(_offset(check) or 0) > math.log10(_furthest_slip(check, right)) and not check.cause:
            return "it is so far from what its inputs give that they may have been misread"
        return ""

    def weakness(self, check: Check, right: Value) -> str:
        """Why a figure is not so plainly labelled that its mismatch is proof by itself."""
        if _is_on_the_safe_side(check, right):
            return "it is lower than the limit allows, which may be on purpose"
        if check.entry.restates:
            return ""
        if reason := _weak_label(check, right):
            return reason
        if self._may_have_other_inputs(check, right) or _fits_otherwise(check, right):
            return "it is not certain which inputs belong to it"
        if unused := self._unused(check, right) or self._left_over(check, right):
            return f"{unused.text} was not traced, and may enter into it"
        return "every row is out by one factor, which may be one that was not read" if self._is_scaled(check) else ""

    def _has_choices(self, check: Check, right: Value) -> bool:
        """Whether an input that comes from outside the row has another value there that is as likely."""
        if (sure := _is_sure_copy(check, right)) is not None:
            return not sure
        scope = Scope(self.book, check)
        inherited = [leaf for leaf in right.leaves() if leaf.kin is not None and leaf.role != "frequency"]
        return any(_are_rivals(leaf, one) for leaf in inherited for one in scope.inherited(leaf.role))

    def _may_have_other_inputs(self, check: Check, right: Value) -> bool:
        if "highest" in check.tags and not check.record.is_row and _is_sure_copy(check, right):
            return False
        is_sum = check.role in TERM_OF and not right.copied
        most = 0.75 * check.record.is_row if is_sum else 3.2
        tie = right.leaves()[0].kin if check.record.is_row else None
        # Where like columns stand side by side, the row's name does not tell whose inputs each has.
        by_row = bool(check.entry.group) and check.entry.subject == check.record.evaluation.name
        by_column = tie is not None and by_row and not (right.copied or check.role in LIMITS)
        of_another = by_column or tie in (Kin.STRANGER, Kin.SIBLING)
        return self.solver.doubts[check] > most or of_another or self._has_choices(check, right)

    def _unused(self, check: Check, right: Value) -> Check | None:
        if check.role in (*LIMITS, *GAINS) or (right.copied and is_conversion(check, right.copied)):
            return None
        used = {value.check for value in ancestry(right)}
        open_ones = (one for one in self._just_before(check) if _may_be_factor(one) and one not in used)
        return next((one for one in open_ones if not (one.users or one.agrees) and as_input(one).nominal != 1), None)

    def _left_over(self, check: Check, right: Value) -> Check | None:
        """A number of its row that was not understood, or an idle duty factor or loss that would lower it."""
        if check.role in (*LIMITS, *GAINS) or right.copied:
            return None
        unread = (one for one in self.book.members(check.record) if one.status == "unchecked" and one is not check)
        idle = self._idle_factors if check.base < right.nominal and not check.record.is_row else []
        return next((one for one in (*unread, *idle) if one not in right.sources()), None)

    @cached_property
    def _idle_factors(self) -> list[Check]:
        factors = (one for one in self.book.checks.values() if one.role in ("duty", "loss") and not one.entry.quoted)
        return [one for one in factors if not one.users and as_input(one).nominal != 1]

    def _just_before(self, check: Check) -> list[Check]:
        at, record = check.mention.order, check.record
        block = [] if record.is_row else self.book.device.blocks[record.evaluation.section]
        around = [one for one in block if 0 < at - one.order < 8 and not one.entry.quoted]
        return [self.book.checks[one] for one in (*record.members, *around) if one.order < at]

    def _is_scaled(self, check: Check) -> bool:
        rows = self.missed[self.solver.recipes[check]][:50]
        offsets = [offset for row in rows if (offset := _offset(row)) is not None]
        varied = len({row.entry.printed for row in rows}) > 1
        if not varied or check.role in LIMITS or not offsets or max(offsets) - min(offsets) > 0.01:
            return False
        # A duty factor or a loss may be any share. What raises a figure is a usual margin or a count of chains.
        return offsets[0] < 0 or any(abs(offsets[0] - math.log10(one)) < 0.005 for one in _USUAL_FACTORS)


def _is_misquoted(check: Check) -> bool:
    """Rule text that names the 1-g or the 10-g threshold, with a number that is neither."""
    is_threshold = check.role == "exclusion_limit" and check.entry.quoted and check.entry.extremity is not None
    return is_threshold and bool(check.mention.number % 1) and check.base not in (7.5, 18.75, 1.6, 0.4)


def _is_a_separation(check: Check, right: Value) -> bool:
    """A distance in running text that is beyond the safe one is the one that people keep."""
    in_text = not (check.record.is_row or check.entry.formulas)
    is_round = check.base >= MOBILE and round(check.base, 6) % 1 == 0
    return check.role == "safe_distance" and in_text and is_round and check.base > right.nominal


def _is_under_a_wrong_unit(evidence: _Evidence, check: Check, right: Value) -> bool:
    """Where a whole column is right in another unit, it is the heading that is wrong."""
    twins = (one for one in evidence.book.members(check.record) if one.role == check.role and one.agrees)
    beside_the_right_one = any(one.unit is not check.unit for one in twins)
    return not (right.assumed or evidence.peers(check) or beside_the_right_one)


def _why_unchecked(evidence: _Evidence, check: Check, right: Value) -> str:
    """Empty for a number that may as well be an input."""
    if is_due(check, right) and not _is_a_separation(check, right):
        return evidence.doubt(check, right) or evidence.weakness(check, right)
    if _is_bypassed(check):
        return "the result of its row follows from another value"
    source = right.copied
    is_converted = source is not None and right.parts[0].kin is Kin.SAME and source.unit is not check.unit
    return "another table has another value for this channel" if is_converted and len(evidence.peers(check)) > 1 else ""


def _judge(evidence: _Evidence, check: Check, right: Value) -> None:
    check.cause = explain(Scope(evidence.book, check), right)
    if check.cause and check.cause.unit and _is_under_a_wrong_unit(evidence, check, right):
        check.misprinted, check.unit, check.agrees = check.unit.name, UNITS[check.cause.unit], True
    elif _is_misquoted(check):
        check.status, check.evidence = "contradicted", "it is quoted as the threshold for one part of the body"
    elif not check.entry.quoted and (proof := evidence.proof(check, right)):
        check.status, check.evidence = "contradicted", proof
    elif not check.entry.quoted and (reason := _why_unchecked(evidence, check, right)):
        check.status, check.cause, check.evidence = "unchecked", None, reason
    else:
        check.value = check.cause = None


def _as_source(check: Check) -> Value | None:
    """A figure as the source of another that stands before it, cut loose from its own derivation."""
    return derive(AGAIN, as_input(replace(check, value=None, users=[], cached=None)))


def _turn_conversion(evidence: _Evidence, check: Check) -> None:
    """Of a linear figure and the decibels after it, the decibels are the source, unless a later figure says not."""
    source = check.value.copied if check.value else None
    if not source or source.value or check.unit.decibels <= source.unit.decibels or not is_conversion(check, source):
        return
    if check.agrees:
        source.value, source.agrees = _as_source(check), True
    elif check.status == "contradicted" and not evidence.is_followed(check):
        source.value, source.status, source.evidence = _as_source(check), check.status, check.evidence
        check.value, check.cause, check.status = None, None, "input"


def _announced(checks: list[Check]) -> None:
    """Running text may give a figure before it is worked out."""
    worked = {(one.mention.number, one.unit.name): one for one in checks if one.agrees and not one.repeats}
    for check in checks:
        later = worked.get((check.mention.number, check.unit.name))
        is_open = check.value is None and check.role in (*POWERS, *GAINS) and not check.unit.decibels
        if later and is_open and check.mention.number % 1 and kin(check.transmitter, later.transmitter) >= Kin.PART:
            check.value, check.agrees = _as_source(later), True
            check.status = "confirmed"


def _status_of(check: Check, seen: tuple[Check, ...] = ()) -> FigureStatus:
    """A figure that only says another again shares its fate. Figures that only repeat each other prove nothing."""
    source = check.repeats
    if not check.agrees or check.status != "input" or check in seen:
        return check.status
    fate = _status_of(source, (*seen, check)) if source else "confirmed"
    if source and fate == "input":
        as_stated = source.unit is check.unit and (check.role not in POWERS or check.role == "measured_power")
        return "input" if as_stated else "confirmed"
    check.evidence = source.evidence if source else ""
    return fate


def _doubt_tables(checks: list[Check]) -> None:
    """Where several columns of a table fail throughout, it is our reading of the table that is wrong."""
    tables: dict[int | None, list[Check]] = defaultdict(list)
    for check in checks:
        if check.evidence == _PLAIN and check.record.is_row:
            tables[check.record.evaluation.table].append(check)
    for wrong in tables.values():
        if len(wrong) > 2 and len({one.entry.column for one in wrong}) > 1:
            for check in wrong:
                check.status, check.cause, check.evidence = "unchecked", None, "its table as a whole does not add up"


def weigh(solver: Solver) -> None:
    """Give every figure that does not follow its status."""
    evidence, checks = _Evidence(solver), list(solver.book.checks.values())
    for check in checks:
        if check.value and not check.agrees:
            _judge(evidence, check, check.value)
    _doubt_tables(checks)
    for check in checks:
        _turn_conversion(evidence, check)
    _announced(checks)


def confirm(checks: list[Check]) -> None:
    for check in checks:
        check.status = _status_of(check)
