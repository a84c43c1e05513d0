"""Puts into the evaluation the powers and gains that the rest of the report shows that it should have had."""

from collections.abc import Iterator

from validator.device.transmitters import Kin, kin
from validator.engine.comparison import Comparison, Gap, entry_point
from validator.engine.feeds import as_eirp
from validator.engine.matching import as_input
from validator.engine.outcomes import Outcome
from validator.engine.relations.power import LESS_GAIN
from validator.engine.scope import Scope
from validator.engine.values import Check, Value, derive
from validator.roles import CONDUCTED, GAINS, RADIATED

StandIn = tuple[Check, Value, Outcome]
_NEAR_METHODS = ("d01", "sar_based", "blanket", "ised_table")


def _copied_as_conducted(comparison: Comparison, near: list[Outcome]) -> Iterator[StandIn]:
    for check in comparison.book.checks.values():
        source = check.value.copied if check.value and check.agrees else None
        if source and source.role in RADIATED and check.role in CONDUCTED and check.role != "compared_power":
            own = [one for one in near if kin(check.transmitter, one.transmitter) >= Kin.PART]
            if own and ("conducted" in check.tags or check in comparison.used):
                yield check, as_input(source), max(own, key=lambda one: one.ratio)


def _stand_ins(comparison: Comparison) -> Iterator[StandIn]:
    """The figures that serve as the conducted power and are only a radiated one, each with that radiated power."""
    near = [one for one in comparison.singles if one.method in _NEAR_METHODS]
    yield from _copied_as_conducted(comparison, near) if near else ()
    for outcome in near:
        first = next((value for value in outcome.feed.radiated if value.check), None)
        enters = outcome.quantity == "exclusion_value" and outcome.feed.enters_radiated
        if first and first.check and (enters or not (outcome.feed.conducted or outcome.feed.gains)):
            yield first.check, first, outcome


def _radiated_as_conducted(comparison: Comparison) -> Iterator[Gap]:
    """SAR thresholds take the power into the antenna, which a negative gain makes higher than the EIRP."""
    for used, source, outcome in _stand_ins(comparison):
        gains = [one for one in Scope(comparison.book, used, whole=True).printed(*GAINS) if one.doubt < 3]
        if gains and gains[0].check and all(0 < gain.span.high < 1 for gain in gains) and source.true > 0:
            right = derive(LESS_GAIN, source, gains[0])
            factor = as_eirp(source) / source.true / gains[0].nominal
            if right and not _has_conducted_result(comparison, outcome):
                yield Gap("conducted", gains[0].check, right, outcome, used, factor, Kin.SAME, True)


def _has_conducted_result(comparison: Comparison, outcome: Outcome) -> bool:
    """Whether the transmitter is also evaluated with a conducted power of its own."""
    own = (
        one
        for one in comparison.singles[:100]
        if one is not outcome and kin(one.transmitter, outcome.transmitter) >= Kin.MODE
    )
    return any(one.feed.conducted and not one.feed.radiated for one in own)


def _raise_to(outcome: Outcome, power: float) -> None:
    """A tune-up maximum that was set from a radiated power is below the conducted one, and so no maximum."""
    evaluated = entry_point(outcome, outcome.feed.conducted)
    if evaluated and evaluated.true < power:
        evaluated.correction = power


def correct(comparison: Comparison) -> list[Gap]:
    """The widest gap of each evaluated figure. Where it is sure, the figure is wrong and is put right."""
    widest: dict[Check, Gap] = {}
    for gap in (*comparison.gaps(), *comparison.strays(), *_radiated_as_conducted(comparison)):
        rival = widest.get(gap.used)
        if gap.used.status != "contradicted" and (not rival or (gap.sure, gap.factor) > (rival.sure, rival.factor)):
            widest[gap.used] = gap
    gaps = sorted(widest.values(), key=lambda gap: gap.used.mention.order)
    rights = [(gap, gap.used.true * gap.factor) for gap in gaps if gap.sure]
    for gap, right in rights:
        gap.used.correction = right
        if gap.quantity == "conducted" and gap.used not in comparison.used:
            _raise_to(gap.outcome, right)
    for check in comparison.book.checks.values():
        check.cached = None
    return gaps
