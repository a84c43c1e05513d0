"""The wrong power went into the evaluation."""

from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.matching import as_input
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.relations.power import GREATER, WITH_TOLERANCE
from validator.engine.values import Check, Value, derive
from validator.notation.units import significant
from validator.result import Finding, Severity
from validator.roles import POWERS, RADIATED
from validator.rules.gaps import gap_findings
from validator.rules.wrong_figures import wrong_figures

_SOURCE = "KDB 447498 D01 v06, 4.1"
_RAISE = "Please raise the tune-up range to cover the measured power, and evaluate that."
_TAKES = {
    "sar_based": "the greater of the conducted power and the ERP",
    "ised_table": "the greater of the conducted power and the EIRP",
    "ised_eirp": "the EIRP",
    "erp_based": "the ERP",
}


@rule("power", "KDB 447498 D01 v06, 4.1 d) and 4.3.1")
def tolerance_omitted(case: Case) -> Iterator[Finding]:
    """A tune-up tolerance is declared and not added.

    The evaluation must use the highest power that a production unit may have.

    Wrong: `0±1 dBm`, maximum `1.00 mW`. Right: `1.26 mW`.
    """
    yield from wrong_figures(case, "tolerance-omitted", "is too low")
    message = "The evaluation uses {used}, but with its tolerance the power is {right}."
    request = "Please evaluate the maximum power including the tolerance."
    yield from gap_findings(case, "tolerance-omitted", message, request, "the tune-up tolerance is left out")


@rule("power", _SOURCE)
def not_highest_power(case: Case) -> Iterator[Finding]:
    """A table of powers has a higher one than any that is evaluated for that radio.

    Powers that are called peak are left out, since an average may rightly be evaluated.

    Wrong: 802.11b at `19.5 dBm` and 802.11g at `17 dBm`, and only 802.11g is evaluated. Right: 802.11b.
    """
    message = "The evaluation uses {used}, but the report also gives {stated} for this transmitter."
    return gap_findings(
        case, "not-highest-power", message, "Please evaluate the mode and channel with the highest power."
    )


def _own_maximum(case: Case, measured: Check) -> Value | None:
    """The highest tune-up maximum in the row of a measured power."""
    scope = case.scope(measured)
    own = [
        one
        for one in scope.local("max_power", "target_power")
        if one.doubt < 2 and one.check and one.check.role == one.role
    ]
    tolerances = scope.local("tolerance")[:1]
    tops = [one for one in own if one.role == "max_power"]
    tops += filter(
        None, (derive(WITH_TOLERANCE, one, step) for one in own if one.role == "target_power" for step in tolerances)
    )
    of_averages = any("average" in source.tags for top in tops for source in top.sources())
    return None if of_averages and "burst" in measured.tags else max(tops, key=lambda one: one.true, default=None)


@rule("power", "KDB 447498 D01 v06, 4.1 d)")
def measured_above_maximum(case: Case) -> Iterator[Finding]:
    """The measured power is above the tune-up maximum that was evaluated.

    Wrong: measured `10.6 dBm`, tune-up `9±1 dBm`. Right: tune-up `10±1 dBm`.
    """
    message = "The measured {stated} is above the {used} that is evaluated as the maximum."
    yield from gap_findings(case, "measured-above-maximum", message, _RAISE)
    reported = {gap.stated.transmitter.source for gap in case.gaps}
    instances = []
    for check in case.stated("measured_power", "power"):
        is_measurement = check.record.is_row and not check.is_derived and check.transmitter.source not in reported
        top = _own_maximum(case, check) if is_measurement else None
        if top and as_input(check).span.low > max(top.span.high, top.true) > 0:
            instances.append(case.at(check, cause=f"the tune-up maximum is {case.as_printed(check, top.true)}"))
    if instances:
        yield case.finding(
            f"The measured {instances[0].printed} is above the tune-up maximum of its row.", _RAISE, instances
        )


@rule("power", "KDB 447498 D01 v06, 4.3.1")
def eirp_as_conducted(case: Case) -> Iterator[Finding]:
    """A radiated power stands in for the conducted power, though the antenna gain is negative.

    SAR thresholds apply to the power fed to the antenna. With a negative gain that is higher than the EIRP.

    Wrong: EIRP `-10 dBm` at `-3 dBi`, conducted `-10 dBm`. Right: conducted `-7 dBm`.
    """
    yield from gap_findings(
        case,
        "eirp-as-conducted",
        "The radiated {used} is taken as the conducted power. With the negative gain, that power is {right}.",
        "Please evaluate the conducted power: the EIRP less the antenna gain.",
        "the negative antenna gain is not taken off",
    )


def _is_the_right_kind(used: Check, outcome: Outcome) -> bool:
    """Where the radiated power is due and is what was compared, a difference is no matter of the greater power."""
    exposure = outcome.exposure
    due = max(exposure.parts, key=lambda one: one.true) if exposure.relation is GREATER else exposure
    return used.role in RADIATED and "gain" in due.steps and (used.role != "erp" or "dipole" in due.steps)


def _compared(case: Case, outcome: Outcome) -> Check | None:
    """The power that the report itself holds against a threshold: in words, in a ratio, or as its row's highest."""
    if outcome.printed_exposure or not outcome.check.record.is_row:
        return outcome.printed_exposure
    powers = [one for one in case.book.members(outcome.check.record) if one.role in POWERS]
    # Of powers in dBm, the one that the row goes on to convert to mW is the one that it compares.
    linear = [one for one in powers if not one.unit.decibels]
    if len(linear) == 1 and linear[0].value and linear[0].value.copied and linear[0] is powers[-1]:
        return linear[0]
    return max(reversed(powers), key=lambda one: one.true, default=None)


@rule("power", "47 CFR 1.1307(b)(3)(i)(B); RSS-102")
def greater_power(case: Case) -> Iterator[Finding]:
    """The smaller of the conducted and the radiated power is held against the threshold.

    The SAR-based exemption takes the greater of conducted power and ERP, and RSS-102 that of conducted power and
    EIRP. The thresholds beyond 20 cm take the radiated power.

    Wrong: `12.6 mW` conducted and `5.8 mW` ERP give `5.8 mW`. Right: `12.6 mW`.
    """
    yield from wrong_figures(case, "greater-power", "is too low")
    instances, affected = [], []
    for outcome in case.outcomes:
        used = _compared(case, outcome) if outcome.quantity == "power" and outcome.method in _TAKES else None
        blamed = any(
            one.status == "contradicted" and one.role in POWERS for one in case.book.members(outcome.check.record)
        )
        if (
            used
            and not (blamed or _is_the_right_kind(used, outcome))
            and max(as_input(used).span.high, used.true) * 1.03 < outcome.exposure.true
        ):
            instances.append(case.at(used, cause=f"{_TAKES[outcome.method]} is {significant(outcome.value)} mW"))
            affected.append(outcome)
    if instances:
        severity: Severity = "error" if any(one.printed_exposure or not one.passes for one in affected) else "warning"
        message = f"{instances[0].printed} is held against the threshold, but {instances[0].cause}."
        request = f"Please compare {_TAKES[affected[0].method]} with the threshold."
        source = affected[0].basis.source if affected[0].basis else ""
        yield case.with_effect(
            case.finding(message, request, instances, severity, citation=source), "understates", affected
        )
