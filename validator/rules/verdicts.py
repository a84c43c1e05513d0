"""What the report concludes, against what its figures show."""

from collections.abc import Iterator

from validator.engine.case import Case, quoting, share
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.remedies import remedy
from validator.engine.summary import method_of, name_of
from validator.engine.sums import transmitter_of
from validator.notation.units import significant
from validator.radios import Affinity, affinity, radios_in
from validator.result import Finding


def _fails_as_printed(case: Case, outcome: Outcome) -> bool:
    """Where a wrong figure hides the failure, that figure's own finding says so."""
    entries = [
        outcome.entry,
        outcome.printed_exposure,
        outcome.printed_limit,
        *(value.entry for value in outcome.inputs),
    ]
    checks = [case.solver.check(entry) for entry in entries if entry]
    shown, limit = outcome.printed_exposure, outcome.printed_limit
    if shown and limit and case.index.base(shown) > case.index.base(limit):
        return True
    if shown and outcome.quantity == "exclusion_value" and case.index.base(shown) <= outcome.limit.true:
        return False
    hidden = shown is not None and outcome.quantity == "power" and case.index.base(shown) <= outcome.limit.true
    return not hidden and not any(check.status == "contradicted" or check.rounding for check in checks)


def _is_admitted(case: Case, outcome: Outcome) -> bool:
    """The report says that it fails, or goes on to show compliance in another way."""
    if outcome.verdict and (not outcome.verdict.passes or outcome.quantity not in ("power", "sar_sum")):
        return not outcome.verdict.passes
    if not outcome.verdict and "fails" in case.report.values("conclusion"):
        return True
    if outcome.quantity == "sar_sum" and any(other.quantity == "splsr" for other in case.outcomes):
        return True
    return outcome.quantity == "power" and any(
        other.passes and other.basis and outcome.basis and (other.method != outcome.method or other.basis.extremity > outcome.basis.extremity) and other.basis.regime == outcome.basis.regime
        and other.verdict is outcome.verdict and not other.is_sum and affinity(other.entry.subject, outcome.entry.subject) is not Affinity.DIFFERENT
        for other in case.outcomes[:200]
    )  # fmt: skip


@rule("verdict", "47 CFR 1.1310(d)")
def verdict(case: Case) -> Iterator[Finding]:
    """The stated pass, fail or inequality contradicts the figures.

    Equal to the limit passes. A row that the report itself marks as failing is not flagged.

    Wrong: `126 mW` against `112 mW`, "no test required". Right: "test required".
    """
    failing = [o for o in case.outcomes if not o.passes and _fails_as_printed(case, o) and not _is_admitted(case, o)]
    if failing:
        worst = max(failing, key=lambda outcome: outcome.ratio)
        instances = [
            case.at(
                o.printed_exposure or o.entry,
                cause=f"{significant(o.value)} against {significant(o.limit.true)}: {share(o.ratio)}",
            )
            for o in failing
        ]
        message = f"{name_of(case, worst)} is at {share(worst.ratio)}, yet the report does not say that it fails."
        unsure = any(
            v.assumed or (v.relation and v.relation.unconfirmed) or (v.entry and v.entry.doubtful) for v in worst.inputs
        )
        related = [quoting(statement) for statement in case.report.about("conclusion")[-1:]]
        finding = case.finding(
            message,
            "Please revise the verdict, or show compliance in another way.",
            instances,
            "warning" if unsure else "error",
            related,
            method_of(worst),
        )
        finding.effect, finding.remedy = "flips_verdict", remedy(worst)
        finding.consequence = f"the device does not pass, at {share(worst.ratio)}"
        yield finding
    backwards = [
        o
        for o in case.outcomes
        if o.entry.under
        and o.printed_limit
        and o.printed_limit.bound == ">"
        and o.passes
        and o.exposure.nominal < o.limit.nominal
    ]
    if backwards:
        message = f"{backwards[0].entry.printed} is written as greater than its limit, and is not."
        yield case.finding(message, "Please correct the inequality.", [case.at(o.entry) for o in backwards], "warning")
    modest = [
        o
        for o in case.outcomes
        if o.passes and o.verdict and not o.verdict.passes and o.printed_limit and o.exposure.nominal <= o.limit.nominal
    ]
    modest = [
        o
        for o in modest
        if all(other.passes for other in case.outcomes if other.verdict is o.verdict)
        and o.verdict
        and o.verdict.text.lower().startswith("fail")
    ]
    if modest:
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
        called_worst = any(word in entry.label.lower() for word in ("max", "wors", "highest"))
        if entry.column or not called_worst or source is None or not source.column or entry.subject:
            continue
        peers = [o for o in case.outcomes if o.entry.column == source.column]
        own = next((o for o in peers if o.entry is source), None)
        higher = [
            o for o in peers if own and case.index.base(o.entry) > case.index.base(source) and o.ratio > own.ratio
        ]
        if higher:
            top = max(higher, key=lambda outcome: outcome.ratio)
            message = f"{entry.printed} is called the highest result, but {name_of(case, top)} has {top.entry.printed}."
            finding = case.finding(
                message,
                "Please state the highest result.",
                [case.at(entry, case.index.base(top.entry))],
                related=[case.at(top.entry)],
            )
            yield case.with_effect(finding, "understates", [top])
    yield from _sums_of_lesser_modes(case)


def _sums_of_lesser_modes(case: Case) -> Iterator[Finding]:
    sums = [outcome for outcome in case.outcomes if outcome.quantity == "ratio_sum"]
    used = {id(case.index.home[value.entry.id]) for outcome in sums for value in outcome.inputs if value.entry}
    rows: dict[str, list[Outcome]] = {}
    for outcome in case.outcomes if sums else ():
        if outcome.entry.column and not outcome.is_sum and radios_in(outcome.entry.subject):
            rows.setdefault(f"{transmitter_of(outcome.entry)} {outcome.entry.column}", []).append(outcome)
    for modes in rows.values():
        summed = [outcome for outcome in modes if id(case.index.home[outcome.entry.id]) in used]
        worst = max(modes, key=lambda outcome: outcome.ratio)
        taken = max(summed, key=lambda outcome: outcome.ratio, default=worst)
        spoiled = any(
            case.solver.check(entry).status == "contradicted"
            for o in (taken, worst)
            for entry in case.index.home[o.entry.id].entries
        )
        if (
            spoiled
            or taken.exposure.span.high / taken.limit.span.low >= worst.exposure.span.low / worst.limit.span.high
            or taken.ratio >= worst.ratio
        ):
            continue
        home = case.index.home[taken.entry.id]
        terms = [
            again
            for entry in home.entries
            for again in case.repeats.get(entry.id, ())
            if entry.role in ("ratio", "density")
        ]
        total = max(
            (o for o in sums if any(v.entry and case.index.home[v.entry.id] is home for v in o.inputs)),
            key=lambda o: o.ratio,
        )
        message = f"The sum takes {name_of(case, taken)}, at {share(taken.ratio)}, though {name_of(case, worst)} is at {share(worst.ratio)}."
        finding = case.finding(
            message,
            "Please sum the worst mode of each radio.",
            [case.at(entry) for entry in terms[:1] or [total.entry]],
            "warning",
            [case.at(worst.entry)],
        )
        yield case.with_effect(finding, "understates", [total], 1 + (worst.ratio - taken.ratio) / (total.value or 1))
