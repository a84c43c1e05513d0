"""What the report concludes, against what its figures show."""

import re
from collections.abc import Iterator

from validator.engine.case import Case, quoting, share
from validator.engine.matching import printed_span
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.roles import STAGES
from validator.engine.summary import method_of, name_of
from validator.engine.sums import transmitter_of
from validator.notation.units import significant
from validator.radios import Affinity, affinity, radios_in
from validator.report import Entry
from validator.result import Finding


def _figure_of(case: Case, outcome: Outcome) -> Entry:
    """The printed figure that stands against the limit: of equal powers, that in the limit's unit."""
    unit = outcome.printed_limit.unit if outcome.printed_limit else ""
    powers = [value.entry for value in outcome.inputs if value.entry and value.role in STAGES]
    highest = max(powers, key=lambda one: case.index.base(one) * (1.1 if one.unit == unit else 1), default=None)
    return outcome.printed_exposure or highest or outcome.entry


def _is_plainly_over(case: Case, outcome: Outcome) -> bool:
    shown, limit = outcome.printed_exposure or _figure_of(case, outcome), outcome.printed_limit
    return limit is not None and case.index.base(shown) > case.index.base(limit)


def _is_hidden(case: Case, outcome: Outcome) -> bool:
    """Whether a wrong figure, a wrong power or a rounding hides the failure. Its own finding then says so."""
    shown = outcome.printed_exposure
    if outcome.passes_by_rounded_limit:
        return True
    if shown and outcome.quantity in ("power", "exclusion_value") and case.index.base(shown) <= outcome.limit.true:
        return True
    entries = [outcome.entry, shown, outcome.printed_limit, *(value.entry for value in outcome.inputs)]
    checks = [case.solver.check(entry) for entry in entries if entry]
    return any(check.status == "contradicted" or check.rounding for check in checks)


def _is_admitted(case: Case, outcome: Outcome) -> bool:
    """The report says that it fails, or goes on to meet another threshold of the same regime."""
    if outcome.verdict.passes is False if outcome.verdict else "fails" in case.report.values("conclusion"):
        return True
    others = case.outcomes[:200] if outcome.quantity == "power" and outcome.basis else []
    return any(
        affinity(other.entry.subject, outcome.entry.subject) is not Affinity.DIFFERENT
        for other in others
        if other.passes and not other.is_sum and other.method != outcome.method and other.verdict is outcome.verdict
        if other.basis and outcome.basis and other.basis.regime == outcome.basis.regime
    )


def _is_sure(case: Case, outcome: Outcome) -> bool:
    if any(value.entry and value.entry.doubtful for value in outcome.inputs):
        return False
    doubts = any(value.assumed or (value.relation and value.relation.unconfirmed) for value in outcome.inputs)
    return _is_plainly_over(case, outcome) or not doubts


@rule("verdict", "47 CFR 1.1310(d)")
def verdict(case: Case) -> Iterator[Finding]:
    """The stated pass, fail or inequality contradicts the figures.

    Equal to the limit passes. A row that the report itself marks as failing is not flagged.

    Wrong: `126 mW` against `112 mW`, "no test required". Right: "test required".
    """
    over = [outcome for outcome in case.outcomes if not outcome.passes]
    failing = [o for o in over if (_is_plainly_over(case, o) or not _is_hidden(case, o)) and not _is_admitted(case, o)]
    if failing:
        worst = max(failing, key=lambda outcome: outcome.ratio)
        causes = [f"{significant(o.value)} against {significant(o.limit.true)}: {share(o.ratio)}" for o in failing]
        finding = case.finding(
            f"{name_of(case, worst)} is at {share(worst.ratio)}, yet the report does not say that it fails.",
            "Please revise the verdict, or show compliance in another way.",
            [case.at(_figure_of(case, o), cause=cause) for o, cause in zip(failing, causes, strict=True)],
            "error" if _is_sure(case, worst) else "warning",
            [quoting(statement) for statement in case.report.about("conclusion")[-1:]],
            method_of(worst),
        )
        yield case.with_effect(finding, "flips_verdict", [worst])
    within = [o for o in case.outcomes if o.passes and o.printed_limit and o.exposure.nominal < o.limit.nominal]
    if backwards := [o for o in within if o.entry.under and o.printed_limit and o.printed_limit.bound == ">"]:
        message = f"{backwards[0].entry.printed} is written as greater than its limit, and is not."
        yield case.finding(message, "Please correct the inequality.", [case.at(o.entry) for o in backwards], "warning")
    deserved = {id(outcome.verdict) for outcome in over}
    if modest := [
        o for o in within if o.verdict and o.verdict.text.lower()[:4] == "fail" and id(o.verdict) not in deserved
    ]:
        message = f"{name_of(case, modest[0])} is marked as failing, though it is at {share(modest[0].ratio)}."
        yield case.finding(message, "Please correct the verdict.", [case.at(o.entry) for o in modest], "warning")


@rule("consistency", "KDB 447498 D01 v06, 4.1")
def worst_case(case: Case) -> Iterator[Finding]:
    """The result that is called the highest is not.

    That includes a sum for simultaneous transmission that takes a lesser mode of one radio.

    Wrong: results of `0.012` and `0.045`, "the maximum result is `0.012`". Right: `0.045`.
    """
    for entry in case.stated("density", "exclusion_value", "ratio"):
        source = case.solver.check(entry).repeats
        if (
            not (source and source.column)
            or entry.column
            or entry.subject
            or not re.search(r"(?i)max|wors|highest", entry.label)
        ):
            continue
        peers = [outcome for outcome in case.outcomes if outcome.entry.column == source.column]
        own = next((outcome.ratio for outcome in peers if outcome.entry is source), None)
        higher = [o for o in peers if own and o.ratio > own and case.index.base(o.entry) > case.index.base(source)]
        if higher:
            top = max(higher, key=lambda outcome: outcome.ratio)
            finding = case.finding(
                f"{entry.printed} is called the highest result, but {name_of(case, top)} has {top.entry.printed}.",
                "Please state the highest result.",
                [case.at(entry, case.index.base(top.entry))],
                related=[case.at(top.entry)],
            )
            yield case.with_effect(finding, "understates", [top])
    yield from _sums_of_lesser_modes(case)


def _sums_of_lesser_modes(case: Case) -> Iterator[Finding]:
    home = case.index.home
    sums = sorted((o for o in case.outcomes if o.quantity == "ratio_sum"), key=lambda outcome: outcome.ratio)
    sum_of_row = {id(home[value.entry.id]): total for total in sums for value in total.inputs if value.entry}
    radios: dict[tuple[str, str], list[Outcome]] = {}
    for outcome in case.outcomes if sums else ():
        if outcome.entry.column and not outcome.is_sum and radios_in(outcome.entry.subject):
            radios.setdefault((transmitter_of(outcome.entry), outcome.entry.column), []).append(outcome)
    for modes in radios.values():
        worst = max(modes, key=lambda outcome: outcome.ratio)
        taken = max((o for o in modes if id(home[o.entry.id]) in sum_of_row), key=lambda o: o.ratio, default=worst)
        row = home[taken.entry.id]
        spoiled = any(case.solver.check(e).status == "contradicted" for e in row.entries + home[worst.entry.id].entries)
        lesser = taken.exposure.span.high * worst.limit.span.high < worst.exposure.span.low * taken.limit.span.low
        if spoiled or not lesser or taken.ratio >= worst.ratio:
            continue
        total = sum_of_row[id(row)]
        terms = [one for e in row.entries if e.role in ("ratio", "density") for one in case.repeats.get(e.id, ())]
        finding = case.finding(
            f"The sum takes {name_of(case, taken)}, at {share(taken.ratio)}, "
            f"though {name_of(case, worst)} is at {share(worst.ratio)}.",
            "Please sum the worst mode of each radio.",
            [case.at(terms[0] if terms else total.entry)],
            "warning",
            [case.at(worst.entry)],
        )
        yield case.with_effect(finding, "understates", [total], 1 + (worst.ratio - taken.ratio) / (total.value or 1))


@rule("verdict", "47 CFR 1.1310(d); KDB 447498 D01 v06, 7.1")
def separation_too_short(case: Case) -> Iterator[Finding]:
    """The conclusion prescribes a shorter distance than the one that was calculated.

    Where it gives one distance for workers and one for the public, each is held against its own.

    Wrong: a safe distance of `128.7 cm`, "keep 95 cm away". Right: "keep 130 cm away".
    """
    index = case.index
    needed = {f"{o.value:.4g}": o for o in case.outcomes if o.quantity == "safe_distance" and o.passes}
    if not needed or any(outcome.quantity == "density" for outcome in case.outcomes):
        return
    # A conclusion may round one of the distances up, and so be taken for a result itself.
    worked = [o.entry for o in case.outcomes if o.quantity == "safe_distance" and (o.entry.formulas or o.entry.column)]
    last = max(index.order[entry.id] for entry in worked or [outcome.entry for outcome in needed.values()])
    told = [
        entry
        for entry in case.entries
        if entry.role in ("distance", "safe_distance") and case.solver.check(entry).status in ("input", "confirmed")
        if not entry.column and index.order[entry.id] > last and index.base(entry) > 20
    ]
    told = sorted({round(index.base(entry)): entry for entry in told}.values(), key=index.base)
    outcomes = sorted(needed.values(), key=lambda outcome: outcome.value)
    # Without one distance for each result, it is not known which is whose: only the least demand is sure.
    pairs = zip(told, outcomes, strict=True) if len(told) == len(outcomes) else zip(told[-1:], outcomes, strict=False)
    farthest = {outcome.entry.population: outcome for outcome in outcomes if outcome.entry.population}
    if len(farthest) == len(told) == 2 and {entry.population for entry in told} == set(farthest):
        pairs = zip(told, (farthest[entry.population] for entry in told if entry.population), strict=True)
    for entry, outcome in pairs:
        if printed_span(index, entry).high < outcome.exposure.span.low and index.base(entry) < 0.97 * outcome.value:
            instance = case.at(entry, outcome.value, working="the calculated safe distance")
            finding = case.finding(
                f"Users are told to keep {instance.printed}, but the calculation calls for {instance.expected}.",
                "Please prescribe at least the calculated distance.",
                [instance],
                related=[case.at(outcome.entry)],
            )
            finding.effect = "flips_verdict"
            finding.consequence = f"at that distance exposure is at {share((outcome.value / index.base(entry)) ** 2)}"
            yield finding
