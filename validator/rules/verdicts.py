"""What the report concludes, against what its figures show."""

from collections.abc import Iterator
from math import inf

from validator.device.transmitters import radio_and_band
from validator.engine.case import Case, quoting, share
from validator.engine.conditions import MOBILE
from validator.engine.matching import printed_span
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.summary import method_of, name_of
from validator.engine.values import Check
from validator.notation.units import significant
from validator.result import Finding
from validator.roles import POWERS


def _figure_of(outcome: Outcome) -> Check:
    """The printed figure that stands against the limit: of equal powers, that in the limit's unit."""
    unit = outcome.printed_limit.unit if outcome.printed_limit else None
    powers = [value.check for value in outcome.exposure.walk() if value.check and value.role in POWERS]
    highest = max(powers, key=lambda one: one.base * (1.1 if one.unit is unit else 1), default=None)
    return outcome.printed_exposure or highest or outcome.check


def _is_plainly_over(outcome: Outcome) -> bool:
    limit = outcome.printed_limit
    return limit is not None and limit.agrees and _figure_of(outcome).base > limit.base


def _is_hidden(outcome: Outcome) -> bool:
    """Whether a wrong figure, a wrong power or a rounding hides the failure. Its own finding then says so."""
    shown = outcome.printed_exposure
    rounded = outcome.ruled is not None and min(outcome.exposure.true, shown.base if shown else inf) <= outcome.allowed
    lesser = shown is not None and outcome.quantity == "power" and shown.true < outcome.allowed * (1 - 1e-9)
    checks = filter(None, [shown, *(value.check for value in outcome.inputs)])
    wrong = any(check.status == "contradicted" or check.rounding or check.correction for check in checks)
    return outcome.passes_by_rounded_limit or rounded or lesser or wrong


def _is_admitted(case: Case, outcome: Outcome) -> bool:
    said = not outcome.verdict.passes if outcome.verdict else "fails" in case.report.values("conclusion")
    return said or case.is_met_otherwise(outcome)


def _is_proved(outcome: Outcome) -> bool:
    doubts = any(value.assumed or (value.relation and value.relation.unconfirmed) for value in outcome.inputs)
    return _is_plainly_over(outcome) or not doubts


def _unadmitted(case: Case) -> Iterator[Finding]:
    over = [one for one in case.outcomes if not one.passes and one.is_sure and not _is_admitted(case, one)]
    if failing := [one for one in over if _is_plainly_over(one) or not _is_hidden(one)]:
        worst = max(failing, key=lambda outcome: outcome.ratio)
        causes = [f"{significant(one.value)} against {significant(one.allowed)}: {share(one.ratio)}" for one in failing]
        finding = case.finding(
            f"{name_of(worst)} is at {share(worst.ratio)}, yet the report does not say that it fails.",
            "Please revise the verdict, or show compliance in another way.",
            [case.at(_figure_of(one), cause=cause) for one, cause in zip(failing, causes, strict=True)],
            "error" if _is_proved(worst) else "warning",
            [quoting(statement) for statement in case.report.about("conclusion")[-1:]],
            method_of(case, worst),
        )
        yield case.with_effect(finding, "flips_verdict", [worst])


@rule("verdict", "47 CFR 1.1310(d)")
def verdict(case: Case) -> Iterator[Finding]:
    """The stated pass, fail or inequality contradicts the figures.

    Equal to the limit passes. A row that the report itself marks as failing is not flagged.

    Wrong: `126 mW` against `112 mW`, "no test required". Right: "test required".
    """
    yield from _unadmitted(case)
    within = [one for one in case.outcomes if one.passes and one.exposure.nominal < one.limit.nominal]
    backwards = [
        one for one in within if one.check.entry.under and one.printed_limit and one.printed_limit.entry.bound == ">"
    ]
    if backwards:
        message = f"{backwards[0].check.text} is written as greater than its limit, and is not."
        instances = [case.at(one.check) for one in backwards]
        yield case.finding(message, "Please correct the inequality.", instances, "warning")
    deserved = {id(outcome.verdict) for outcome in case.evaluated if not outcome.passes}
    if modest := [
        one for one in within if one.verdict and one.verdict.passes is False and id(one.verdict) not in deserved
    ]:
        message = f"{name_of(modest[0])} is marked as failing, though it is at {share(modest[0].ratio)}."
        yield case.finding(message, "Please correct the verdict.", [case.at(one.check) for one in modest], "warning")


@rule("consistency", "KDB 447498 D01 v06, 4.1")
def worst_case(case: Case) -> Iterator[Finding]:
    """The result that is called the highest is not.

    That includes a sum for simultaneous transmission that takes a lesser mode of one radio.

    Wrong: results of `0.012` and `0.045`, "the maximum result is `0.012`". Right: `0.045`.
    """
    for check in case.stated("density", "exclusion_value", "ratio"):
        source = check.repeats
        if (
            source
            and source.entry.column
            and "highest" in check.tags
            and not check.record.is_row
            and not check.entry.subject
        ):
            yield from _called_highest(case, check, source)
    yield from _sums_of_lesser_modes(case)


def _called_highest(case: Case, claim: Check, source: Check) -> Iterator[Finding]:
    peers = [outcome for outcome in case.outcomes if outcome.check.entry.column == source.entry.column]
    own = next((outcome.ratio for outcome in peers if outcome.check is source), None)
    repeated = {user.repeats for user in case.book.members(claim.record)}
    if higher := [one for one in peers if own and one.ratio > own and one.check.base > source.base]:
        top = max(higher, key=lambda outcome: outcome.ratio)
        if top.check not in repeated:
            finding = case.finding(
                f"{claim.text} is called the highest result, but {name_of(top)} has {top.check.text}.",
                "Please state the highest result.",
                [case.at(claim, top.check.base)],
                related=[case.at(top.check)],
            )
            yield case.with_effect(finding, "understates", [top])


def _sums_of_lesser_modes(case: Case) -> Iterator[Finding]:
    sums = sorted((one for one in case.outcomes if one.quantity == "ratio_sum"), key=lambda outcome: outcome.ratio)
    sum_of = {value.check: total for total in sums for value in total.inputs if value.check}
    radios: dict[object, list[Outcome]] = {}
    for one in case.together.singles if sums else ():
        if one.check.entry.column and one.transmitter.source:
            radios.setdefault((radio_and_band(one.transmitter), one.check.entry.column), []).append(one)
    for modes in radios.values():
        worst = max(modes, key=lambda outcome: outcome.ratio)
        taken = max((one for one in modes if one.check in sum_of), key=lambda one: one.ratio, default=worst)
        spoiled = _is_hidden(taken) or _is_hidden(worst)
        lesser = taken.exposure.span.high * worst.limit.span.high < worst.exposure.span.low * taken.limit.span.low
        if lesser and taken.ratio * 1.01 < worst.ratio and not spoiled:
            total = sum_of[taken.check]
            terms = total.check.value.sources() if total.check.value else []
            term = next((one for one in terms if any(value.check is taken.check for value in one.behind)), total.check)
            finding = case.finding(
                f"The sum takes {name_of(taken)}, at {share(taken.ratio)}, "
                f"though {name_of(worst)} is at {share(worst.ratio)}.",
                "Please sum the worst mode of each radio.",
                [case.at(term if term.record is not taken.check.record else total.check)],
                "warning",
                [case.at(worst.check)],
            )
            yield case.with_effect(
                finding, "understates", [total], 1 + (worst.ratio - taken.ratio) / (total.value or 1)
            )


def _told_distances(case: Case, last: int) -> list[Check]:
    told = [
        check
        for check in case.stated("distance", "safe_distance")
        if check.status != "contradicted" and not check.record.is_row and check.base >= MOBILE
        if "told" in check.tags or (check.mention.order > last and check.base > MOBILE)
    ]
    return sorted({round(check.base): check for check in told}.values(), key=lambda check: check.base)


@rule("verdict", "47 CFR 1.1310(d); KDB 447498 D01 v06, 7.1")
def separation_too_short(case: Case) -> Iterator[Finding]:
    """The conclusion prescribes a shorter distance than the one that was calculated.

    Where it gives one distance for workers and one for the public, each is held against its own.

    Wrong: a safe distance of `128.7 cm`, "keep 95 cm away". Right: "keep 130 cm away".
    """
    needed = {f"{one.value:.4g}": one for one in case.outcomes if one.quantity == "safe_distance" and one.passes}
    if not needed or any(outcome.quantity == "density" for outcome in case.outcomes):
        return
    outcomes = sorted(needed.values(), key=lambda outcome: outcome.value)
    # A conclusion may round one of the distances up, and so be taken for a result itself.
    worked = [one.check for one in outcomes if one.check.entry.formulas or one.check.record.is_row]
    told = _told_distances(case, max(check.mention.order for check in worked or [one.check for one in outcomes]))
    # Without one distance for each result, it is not known which is whose: only the least demand is sure.
    pairs = list(zip(told if len(told) == len(outcomes) else told[-1:], outcomes, strict=False))
    farthest = {one.check.entry.population or one.law.population: one for one in outcomes}
    if len(farthest) == len(told) == 2 and {check.entry.population for check in told} == set(farthest):
        pairs = [(check, farthest[check.entry.population]) for check in told]
    for check, outcome in pairs:
        if printed_span(check).high < outcome.exposure.span.low and check.base < 0.97 * outcome.value:
            instance = case.at(check, outcome.value)
            finding = case.finding(
                f"Users are told to keep {instance.printed}, but the calculation calls for {instance.expected}.",
                "Please prescribe at least the calculated distance.",
                [instance],
                related=[case.at(outcome.check)],
            )
            finding.effect = "flips_verdict"
            finding.consequence = f"at that distance exposure is at {share((outcome.value / check.base) ** 2)}"
            yield finding
