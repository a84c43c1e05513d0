"""A report's results radio by radio, as a sum over them would take them."""

from validator.engine.case import Case
from validator.engine.outcomes import Outcome
from validator.interval import Interval
from validator.radios import Radio, radios_in
from validator.report import Entry


def by_radio(case: Case) -> list[tuple[Radio, Outcome]]:
    """The results of single, named radios under the report's first regime."""
    singles = [outcome for outcome in case.outcomes if not outcome.is_sum]
    regime = next((outcome.basis.regime for outcome in singles if outcome.basis), None)
    return [
        (radio, outcome)
        for outcome in singles
        for radio in radios_in(outcome.entry.subject)[:1]
        if not outcome.basis or outcome.basis.regime in (regime, None)
    ]


def worst_of_each(case: Case) -> dict[str, Outcome]:
    ranked = sorted(by_radio(case), key=lambda pair: pair[1].power_ratio)
    return {radio.transmitter: outcome for radio, outcome in ranked}


def unplaced_sum(case: Case) -> Entry | None:
    """A number that equals the sum of the radios' ratios, in a layout where it was not understood as one."""
    worst = worst_of_each(case)
    total = sum(outcome.power_ratio for outcome in worst.values())
    for entry in case.stated("operand", "unknown") if len(worst) > 1 else ():
        number, check = case.index.number(entry.printed), case.solver.check(entry)
        explained = entry.unit or check.value or check.repeats or len(number.as_tuple().digits) == 1
        if not explained and Interval.around(number, 1.5).holds(total):
            return entry
    return None
