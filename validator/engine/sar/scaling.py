"""From the measured to the reported SAR, and the powers and repeats that go with it."""

from collections.abc import Hashable
from functools import partial

from validator.engine.matching import printed_span
from validator.engine.sar import relations as r
from validator.engine.sar.conventions import Way, confirm, follows, settle
from validator.engine.sar.lines import Ledger, Line, column_of, given
from validator.engine.sar.powers import PowerTables, ceiling
from validator.engine.values import Check, Relation, Value, constant
from validator.interval import Interval
from validator.regulations import sar

_ONE = constant("operand", 1)
_DRIFTS = (None, r.DRIFT_LOSS, r.DRIFT_SIZE, r.DRIFT_SIGNED, r.DRIFT_SHARE, r.DRIFT_ADDED)
_IN_PER_CENT = (r.DRIFT_SHARE, r.DRIFT_ADDED)


def _tune_up(top: Value | None, measured: Value | None) -> Value | None:
    in_levels = all(one and one.unit and one.unit.decibels for one in (top, measured))
    factor = r.apply(r.TUNE_UP_LEVELS if in_levels else r.TUNE_UP, top, measured)
    if factor and factor.nominal < 1:
        # Above the limit, some labs scale down and some do not scale. The excess is a finding of its own.
        factor.span = Interval(factor.span.low, max(factor.span.high, 1))
    return factor


def _drift(line: Line, relation: Relation | None) -> Value | None:
    drift = line.one("drift")
    if relation is None:
        return _ONE
    return r.apply(relation, given(drift)) if drift and (drift.unit.name == "%") == (relation in _IN_PER_CENT) else None


def _times(*factors: Value | None) -> Value | None:
    kept = [factor for factor in factors if factor is not _ONE]
    return kept[0] if len(kept) == 1 and kept[0] and kept[0].relation else r.product(*kept)


class _Scaling:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.regimes = ledger, ledger.report.values("regime")
        self.powers = PowerTables(ledger)
        stated = [float(value) / 100 for value in ledger.report.values("duty") if value.replace(".", "", 1).isdigit()]
        self.full_duties = list(dict.fromkeys([1.0, sar.TDD_DUTY, *stated]))[:12]

    def from_powers(self, check: Check) -> Value | None:
        line = self.ledger.line(check)
        top = ceiling(line) or self.powers.stated(check, "max_power")
        return _tune_up(top, line.value("measured_power") or self.powers.stated(check, "measured_power"))

    def by_radio(self, check: Check) -> Hashable:
        """Wi-Fi, Bluetooth and each cellular system have their own highest duty, within one column."""
        return check.entry.column, self.ledger.slot(check).signal.families

    def duty(self, check: Check, full: float | None) -> Value | None:
        """The factor up to a full duty. Without one, the duty itself, as push-to-talk has it."""
        duty = self.ledger.line(check).value("duty")
        if duty is None or full is None:
            return duty or _ONE
        span = Interval.exactly(1) if full == 1 else Interval(full - 0.0005, full + 0.0005)
        return r.apply(r.DUTY_FACTOR, Value("duty", span, full), duty)

    def duty_factor(self, check: Check, full: float) -> Value | None:
        factor = self.duty(check, full)
        return None if factor is _ONE else factor

    def factor(self, check: Check, full: float = 0, drift: Relation | None = None) -> Value | None:
        line = self.ledger.line(check)
        return _times(self.from_powers(check), self.duty(check, full) if full else _ONE, _drift(line, drift))

    def total_factor(self, check: Check) -> Value | None:
        others = [one for one in self.printed_factors(check) if one is not check]
        return r.product(*map(given, others)) if len(others) > 1 else None

    def printed_factors(self, check: Check) -> list[Check]:
        line = self.ledger.line(check)
        return sorted([*line.all("tune_up_factor"), *line.all("duty_factor"), *line.all("drift_factor")], key=column_of)

    def start(self, check: Check, roles: tuple[str, ...] = ("measured_sar", "repeated_sar")) -> Value | None:
        """The nearest SAR on the left of a figure, or else on its right."""
        found = sorted(
            (one for role in roles for one in self.ledger.line(check).all(role, check.entry.group)), key=column_of
        )
        if not check.entry.group:
            found = [one for one in found if one.entry.group == self.usual_mass(check)] or found
        before = [one for one in found if column_of(one) < column_of(check)]
        others = [one for one in found if one is not check]
        return given(before[-1]) if before else given(others[0]) if others and "measured_sar" in roles else None

    def usual_mass(self, check: Check) -> str:
        return "10g" if "limb" in self.ledger.slot(check).conditions or "eu" in self.regimes else "1g"

    def tune_up(self, check: Check) -> Value | None:
        line = self.ledger.line(check)
        return line.value("tune_up_factor") or self.from_powers(check)

    def reported(
        self, check: Check, full: float | None = 0, drift: Relation | None = None, share: float = 1
    ) -> Value | None:
        """With every printed factor. `full` 0 leaves a duty cycle without a factor of its own unused."""
        line = self.ledger.line(check)
        factors: list[Value | None] = [given(one) for one in self.printed_factors(check)]
        if not line.one("tune_up_factor"):
            factors.insert(0, self.from_powers(check))
        if full != 0 and not line.one("duty_factor"):
            factors.append(self.duty(check, full))
        return _times(self.start(check), *factors, _drift(line, drift), constant("duty", share) if share != 1 else _ONE)

    def partly(self, check: Check, factor: Way) -> Value | None:
        value = factor(check)
        return r.product(self.start(check), value) if value is not _ONE else None

    def from_interim(self, check: Check, factor: Way, drift: Relation | None = None) -> Value | None:
        line = self.ledger.line(check)
        return _times(self.start(check, ("interim_sar",)), factor(check), _drift(line, drift))

    def any_duty(self, check: Check) -> Value | None:
        return self.ledger.line(check).value("duty_factor") or self.duty(check, 1)

    def last_factor(self, check: Check) -> Value | None:
        factors = self.printed_factors(check)
        return given(factors[-1]) if len(factors) > 2 else None

    def without_crest_factor(self, check: Check) -> Value | None:
        """A `duty factor` without a duty cycle beside it may be the signal's own, which scales nothing."""
        line = self.ledger.line(check)
        return None if line.one("duty") or not self.ledger.slot(check).is_cellular else self.tune_up(check)

    def reported_ways(self) -> list[Way]:
        half = constant("duty", sar.PUSH_TO_TALK_DUTY)
        steps: list[Way] = [self.tune_up, self.any_duty, lambda _: half]
        return [
            *(partial(self.reported, full=full) for full in (1, 0, *self.full_duties[1:], None)),
            *(partial(self.from_interim, factor=step, drift=drift) for drift in _DRIFTS for step in steps),
            *(partial(self.partly, factor=factor) for factor in (self.last_factor, self.without_crest_factor)),
            *(
                partial(self.reported, full=full, drift=drift, share=share)
                for drift in _DRIFTS
                for full, share in ((0, 1), (0, sar.PUSH_TO_TALK_DUTY), (1, 1), (None, 1))
            ),
        ]

    def work(self) -> None:
        having = self.ledger.having
        factors = [partial(self.factor, full=full, drift=drift) for drift in _DRIFTS for full in (0, 1, sar.TDD_DUTY)]
        inverted = {"the two powers are swapped": lambda one: r.apply(r.QUOTIENT, _ONE, self.factor(one))}
        settle(having("tune_up_factor"), [*factors, self.total_factor], inverted, self.by_radio)
        duties = [one for one in having("duty_factor") if self.ledger.line(one).one("duty")]
        settle(
            duties,
            [partial(self.duty_factor, full=full) for full in self.full_duties],
            key=self.by_radio,
            plain=self.is_wifi,
        )
        for check in having("duty_factor"):
            if check.status == "input" and (value := self.from_stated_duty(check)):
                confirm(check, value)
        drifts = [partial(lambda one, way: _drift(self.ledger.line(one), way), way=way) for way in _DRIFTS[1:]]
        settle(having("drift_factor"), drifts, plain=lambda _: False)
        half = constant("duty", sar.PUSH_TO_TALK_DUTY)
        steps = [partial(self.partly, factor=step) for step in (self.tune_up, self.any_duty, lambda _: half)]
        settle(having("interim_sar"), [*steps, *self.reported_ways()], key=self.by_radio, plain=lambda _: False)
        slips: dict[str, Way] = {
            "the measured SAR is not scaled": self.unscaled,
            "the duty factor is left out": partial(self.partly, factor=self.tune_up),
            "the tune-up factor is left out": partial(self.partly, factor=self.any_duty),
        }
        settle(having("reported_sar"), self.reported_ways(), slips, self.by_radio)

    def from_stated_duty(self, check: Check) -> Value | None:
        """For a duty cycle that is given in a caption or a note. Which one is meant is known only if it fits."""
        duties = (Value("duty", Interval(one - 0.0005, one + 0.0005), one) for one in self.full_duties)
        values = (r.apply(r.DUTY_FACTOR, constant("duty", 1), duty) for duty in duties)
        return next((value for value in values if follows(check, value)), None)

    def unscaled(self, check: Check) -> Value | None:
        return r.product(self.start(check))

    def is_wifi(self, check: Check) -> bool:
        return self.ledger.slot(check).signal.families == {"Wi-Fi"}


def _other_run(ledger: Ledger, line: Line) -> Line | None:
    """The row above or below that has the same test."""
    neighbours = filter(None, (ledger.neighbour(line, step) for step in (-1, 1)))
    same = [one for one in neighbours if one.frequency in (line.frequency, None)]
    return next((one for one in same if one.row.position in (line.row.position, "")), same[0] if same else None)


def repeat_pair(ledger: Ledger, check: Check, role: str = "measured_sar") -> list[Check]:
    """The original and the repeats that a ratio is of."""
    line = ledger.line(check)
    found = [*ledger.beside(check, role), *ledger.beside(check, "repeated_sar")]
    if len(line.all("repeat_ratio")) > 1:
        found = [one for one in found if column_of(one) < column_of(check)] or found
    found = [one for one in found if one.entry.group == found[0].entry.group]
    if len(found) == 1 and (other := _other_run(ledger, line)):
        found += other.all(role, found[0].entry.group)[:1]
    return sorted(found, key=lambda one: one.mention.order)


def _work_repeats(ledger: Ledger) -> None:
    def ratio(check: Check, relation: Relation, order: str, role: str = "measured_sar") -> Value | None:
        pair = repeat_pair(ledger, check, role)
        pair = sorted(pair, key=lambda one: one.base) if order.endswith("size") else pair
        ends = [given(pair[-1]), given(pair[0])][:: -1 if order.startswith("-") else 1] if len(pair) > 1 else []
        return r.apply(relation, *ends)

    orders = ("size", "turn", "-turn", "-size")
    ways: list[Way] = [partial(ratio, relation=r.QUOTIENT, order=order) for order in orders]
    changes: list[Way] = [
        partial(ratio, relation=one, order=order) for one in (r.DEVIATION, r.SHORTFALL) for order in orders
    ]
    changes.append(lambda check: r.apply(r.SIZE, ratio(check, r.DEVIATION, "turn")))
    ratios = [one for one in ledger.having("repeat_ratio") if not _is_of_the_original(ledger, one)]
    settle(
        [one for one in ratios if one.unit.name != "%"],
        [*ways, partial(ratio, relation=r.QUOTIENT, order="size", role="reported_sar")],
        plain=lambda check: "prose" not in check.tags,
    )
    settle([one for one in ratios if one.unit.name == "%"], changes, plain=lambda _: False)


def _is_of_the_original(ledger: Ledger, check: Check) -> bool:
    """Where each measurement has a row, that of the original has a ratio of 1 to itself."""
    alone = len(ledger.beside(check, "measured_sar")) + len(ledger.beside(check, "repeated_sar")) < 2
    return alone and printed_span(check).holds(1)


def work_scaling(ledger: Ledger) -> None:
    _Scaling(ledger).work()
    _work_repeats(ledger)
