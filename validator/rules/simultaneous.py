"""Several transmitters at once."""

from collections.abc import Iterator

from validator.engine.case import Case, quoting, share
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.notation.units import significant
from validator.radios import Radio, radios_in
from validator.result import Finding
from validator.rules._figures import name_of, wrong_figures

_SOURCE = "KDB 447498 D01 v06, 4.3.2 and 7.2; 47 CFR 1.1307(b)(3)(ii)"


def _power_ratio(outcome: Outcome) -> float:
    return outcome.ratio ** (2 if outcome.quantity in ("e_field", "h_field", "safe_distance") else 1)


def _worst_of_each(case: Case) -> dict[str, Outcome]:
    worst: dict[str, Outcome] = {}
    single = [outcome for outcome in case.outcomes if not outcome.is_sum]
    regime = next((outcome.basis.regime for outcome in single if outcome.basis), None)
    for outcome in sorted(single, key=_power_ratio):
        radios = radios_in(outcome.entry.subject)
        if radios and (not outcome.basis or outcome.basis.regime == regime):
            worst[radios[0].transmitter] = outcome
    return worst


@rule("simultaneous", _SOURCE)
def simultaneous_unaddressed(case: Case) -> Iterator[Finding]:
    """Several radios are evaluated, and nothing is said of their transmitting together.

    The finding gives the sum of each radio's worst ratio. Modes of one radio, such as the cellular bands, count
    once. It is also raised where the report says that all radios are on together and gives no sum.

    Wrong: Wi-Fi and LoRa, each alone. Right: their sum, or "the radios cannot transmit at the same time".
    """
    worst = _worst_of_each(case)
    said = case.report.values("simultaneous")
    summed = any(entry.role.endswith("_sum") for entry in case.entries)
    together = "all" in said or any(value.startswith("set") for value in said)
    if len(worst) < 2 or summed or "apart" in said or (said and not together):
        return
    total = sum(map(_power_ratio, worst.values()))
    terms = " + ".join(f"{significant(_power_ratio(outcome))} ({name})" for name, outcome in worst.items())
    problem = (
        "are said to transmit together, and no sum is given"
        if together
        else "are evaluated one by one, and nothing is said of their transmitting together"
    )
    instances = [case.at(outcome.printed_exposure or outcome.entry) for outcome in worst.values()]
    finding = case.finding(
        f"{len(worst)} radios {problem}. Their ratios sum to {significant(total)} = {terms}.",
        "Please state which radios can transmit at the same time, and give their sum.",
        instances,
        "warning",
    )
    finding.printed = []
    finding.effect = (
        "flips_verdict" if total > 1 and all(outcome.passes for outcome in worst.values()) else "understates"
    )
    finding.consequence = f"together they {'do not' if total > 1 else 'still'} pass, at {share(total)}"
    yield finding


def _covers(members: set[Radio], radio: Radio) -> bool:
    return any(member.may_be(radio) or member.transmitter == radio.transmitter == "cellular" for member in members)


@rule("simultaneous", _SOURCE)
def sum_drops_radio(case: Case) -> Iterator[Finding]:
    """A radio that is said to transmit with the others is in no sum with them.

    Wrong: "all four radios transmit together", and three are summed. Right: all four.
    """
    sums = [outcome for outcome in case.outcomes if outcome.quantity in ("ratio_sum", "sar_sum", "density_sum")]
    statements = case.report.about("simultaneous")
    made_of = [
        (
            outcome,
            {
                radio
                for value in outcome.inputs
                if value.entry and value.role in ("ratio", "density", "sar", "exclusion_value", "power_limit")
                for radio in radios_in(value.entry.subject)
            },
        )
        for outcome in sums
    ]
    if not made_of or any(len(members) < 2 for _, members in made_of):
        return
    singles = [outcome for outcome in case.outcomes if not outcome.is_sum and radios_in(outcome.entry.subject)]
    evaluated = {radios_in(outcome.entry.subject)[0] for outcome in singles}
    for statement in statements:
        if statement.value.startswith("set: "):
            wanted = set(radios_in(statement.value))
        elif statement.value == "all" and "apart" not in case.report.values("simultaneous"):
            wanted = set(radios_in(statement.text)) or evaluated
        else:
            continue
        outcome, members = max(
            made_of, key=lambda pair: (sum(_covers(pair[1], radio) for radio in wanted), pair[0].ratio)
        )
        missing = sorted(
            (radio for radio in wanted if not _covers(members, radio) and _covers(evaluated, radio)), key=str
        )
        if not missing:
            continue
        left_out = [[o for o in singles if radios_in(o.entry.subject)[0].may_be(radio)] for radio in missing]
        if outcome.quantity == "sar_sum":
            extra = sum(
                max(
                    (
                        case.index.base(e)
                        for e in case.stated("sar")
                        if any(r.may_be(radio) for r in radios_in(e.subject))
                    ),
                    default=0,
                )
                for radio in missing
            )
        else:
            extra = sum(max((_power_ratio(o) for o in some), default=0) for some in left_out) * outcome.limit.true
        names = " and ".join(map(str, missing))
        instance = case.at(
            outcome.entry,
            case.index.base(outcome.entry) + extra,
            f"{names} is left out",
            f"{outcome.entry.printed} + {significant(extra)}",
        )
        finding = case.finding(
            f"{names} is said to transmit with the others, and is not in the {name_of(outcome.entry)}.",
            f"Please add {names} to the sum.",
            [instance],
            related=[quoting(statement)],
        )
        yield case.with_effect(finding, "understates", [outcome], 1 + extra / outcome.value if outcome.value else 1)
        return


@rule("simultaneous", _SOURCE)
def sum_of_unlike(case: Case) -> Iterator[Finding]:
    """Power densities with different limits are added as they stand.

    Each density must first be divided by its own limit. Holding the raw sum against the lowest of the limits errs
    on the safe side and is accepted.

    Wrong: `0.10 + 0.20 = 0.30 < 1` at 915 and 2437 MHz. Right: `0.10/0.61 + 0.20/1 = 0.36`.
    """
    by_entry = {outcome.entry.id: outcome for outcome in case.outcomes if outcome.quantity == "density"}
    yield from wrong_figures(case, "sum-of-unlike", "is too low")
    for entry in case.stated("density_sum", "ratio_sum"):
        check = case.solver.check(entry)
        sources = (
            [case.solver.check(term).repeats or term for term in check.value.entries()]
            if check.value and check.status == "confirmed" and not check.repeats
            else []
        )
        terms = [by_entry[source.id] for source in sources if source.id in by_entry]
        limits = [term.limit.true for term in terms]
        applied = (
            case.index.base(case.index.entries[entry.under])
            if entry.under
            else next(
                (case.index.base(o.printed_limit) for o in case.outcomes if o.entry is entry and o.printed_limit), 1
            )
        )
        raw = (
            len(terms) == len(sources) > 1
            and check.value is not None
            and "/" not in check.value.text.replace("/c", "").replace("/m", "")
        )
        if raw and min(limits) < 0.95 * min(max(limits), applied):
            total = sum(term.ratio for term in terms)
            working = " + ".join(f"{significant(term.value)}/{significant(term.limit.true)}" for term in terms)
            instance = case.at(entry, cause="the densities were not divided by their limits", working=working)
            instance.expected = significant(total)
            finding = case.finding(
                f"Power densities with different limits are added: the sum of ratios is {significant(total)}.",
                "Please sum each density over its own limit.",
                [instance],
            )
            finding.effect = "flips_verdict" if total > 1 else "understates"
            finding.consequence = (
                f"understates exposure; {'does not pass' if total > 1 else 'still passes'}, at {share(total)}"
            )
            yield finding
