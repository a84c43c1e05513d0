"""Several transmitters at once."""

from collections.abc import Iterator

from validator.engine.case import Case, quoting, share
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.sums import transmitter_of
from validator.engine.together import by_radio, unplaced_sum, worst_of_each
from validator.interval import Interval
from validator.notation.units import significant
from validator.radios import Radio, radios_in
from validator.report import Entry, Statement
from validator.result import Finding
from validator.rules._figures import name_of, wrong_figures

_SOURCE = "KDB 447498 D01 v06, 4.3.2 and 7.2; 47 CFR 1.1307(b)(3)(ii)"
_TERMS = ("ratio", "density", "sar", "exclusion_value", "power_limit")


def _with_total(finding: Finding, total: float, alone_they_pass: bool = True) -> Finding:
    finding.effect = "flips_verdict" if total > 1 and alone_they_pass else "understates"
    finding.consequence = f"together they {'do not' if total > 1 else 'still'} pass, at {share(total)}"
    return finding


@rule("simultaneous", _SOURCE)
def simultaneous_unaddressed(case: Case) -> Iterator[Finding]:
    """Several radios are evaluated, and nothing is said of their transmitting together.

    The finding gives the sum of each radio's worst ratio. Modes of one radio, such as the cellular bands, count
    once. It is also raised where the report says that radios are on together and gives no sum.

    Wrong: Wi-Fi and LoRa, each alone. Right: their sum, or "the radios cannot transmit at the same time".
    """
    worst = worst_of_each(case)
    said = {value.partition(":")[0] for value in case.report.values("simultaneous")}
    summed = any(entry.role.endswith("_sum") for entry in case.entries) or unplaced_sum(case)
    if len(worst) < 2 or summed or "apart" in said or said == {"mentioned"}:
        return
    total = sum(outcome.power_ratio for outcome in worst.values())
    terms = " + ".join(f"{significant(outcome.power_ratio)} ({name})" for name, outcome in worst.items())
    problem = "said to transmit together, and no sum is given" if said else "evaluated only one by one"
    finding = case.finding(
        f"{len(worst)} radios are {problem}. Their ratios sum to {significant(total)} = {terms}.",
        "Please state which radios can transmit at the same time, and give their sum.",
        [case.at(outcome.printed_exposure or outcome.entry) for outcome in worst.values()],
        "warning",
    )
    finding.printed = []  # No figure is wrong.
    yield _with_total(finding, total, all(outcome.passes for outcome in worst.values()))


def _covers(members: set[Radio], radio: Radio) -> bool:
    return any(member.may_be(radio) or member.transmitter == radio.transmitter == "cellular" for member in members)


def _members(total: Outcome) -> set[Radio]:
    terms = [value.entry for value in total.inputs if value.entry and value.role in _TERMS]
    return {radio for entry in terms for radio in radios_in(entry.subject)}


def _together(case: Case, evaluated: set[Radio]) -> Iterator[tuple[Statement, set[Radio]]]:
    """Each set of radios that the report says are on at once."""
    for statement in case.report.about("simultaneous"):
        if statement.value.startswith("set: "):
            yield statement, set(radios_in(statement.value))
        elif statement.value == "all" and "apart" not in case.report.values("simultaneous"):
            yield statement, set(radios_in(statement.text)) or evaluated


def _term(case: Case, total: Outcome, radio: Radio) -> float:
    """What a radio adds to a sum, in the sum's unit."""
    if total.quantity == "sar_sum":
        own = [entry for entry in case.stated("sar") if any(map(radio.may_be, radios_in(entry.subject)))]
        return max(map(case.index.base, own), default=0)
    return total.limit.true * max((o.power_ratio for other, o in by_radio(case) if other.may_be(radio)), default=0)


@rule("simultaneous", _SOURCE)
def sum_drops_radio(case: Case) -> Iterator[Finding]:
    """A radio that is said to transmit with the others is in no sum with them.

    Wrong: "all four radios transmit together", and three are summed. Right: all four.
    """
    sums = [(outcome, _members(outcome)) for outcome in case.outcomes if outcome.quantity.endswith("_sum")]
    if not sums or any(len(members) < 2 for _, members in sums):
        return
    evaluated = {radio for radio, _ in by_radio(case)}
    for statement, wanted in _together(case, evaluated):
        covered = [sum(_covers(members, radio) for radio in wanted) for _, members in sums]
        _, (total, members) = max(zip(covered, sums, strict=True), key=lambda pair: (pair[0], pair[1][0].ratio))
        missing = sorted((one for one in wanted if _covers(evaluated, one) and not _covers(members, one)), key=str)
        if missing:
            names, entry = " and ".join(map(str, missing)), total.entry
            extra = sum(_term(case, total, radio) for radio in missing)
            working = f"{entry.printed} + {case.as_printed(entry, extra)}"
            finding = case.finding(
                f"The {name_of(entry)} leaves out {names}, said to transmit with the others.",
                f"Please add {names} to the sum.",
                [case.at(entry, case.index.base(entry) + extra, f"{names} left out", working)],
                related=[quoting(statement)],
            )
            yield case.with_effect(finding, "understates", [total], 1 + extra / total.value if total.value else 1)
            return


def _raw_densities(case: Case, total: Entry, densities: dict[str, Outcome]) -> list[Outcome]:
    """The densities that a sum adds as they stand. Empty for a sum of ratios."""
    check = case.solver.check(total)
    if check.status != "confirmed" or check.value is None or check.repeats:
        return []
    sources = [case.solver.check(term).repeats or term for term in check.value.entries()]
    divided = any("/" in formula for formula in total.formulas)
    return [] if divided or not all(one.id in densities for one in sources) else [densities[one.id] for one in sources]


@rule("simultaneous", _SOURCE)
def sum_of_unlike(case: Case) -> Iterator[Finding]:
    """Power densities with different limits are added as they stand.

    Each density must first be divided by its own limit. Holding the raw sum against the lowest of the limits errs
    on the safe side and is accepted.

    Wrong: `0.10 + 0.20 = 0.30 < 1` at 915 and 2437 MHz. Right: `0.10/0.61 + 0.20/1 = 0.36`.
    """
    yield from wrong_figures(case, "sum-of-unlike", "is too low")
    densities = {outcome.entry.id: outcome for outcome in case.outcomes if outcome.quantity == "density"}
    applied = {o.entry.id: case.index.base(o.printed_limit) for o in case.outcomes if o.is_sum and o.printed_limit}
    for entry in case.stated("density_sum", "ratio_sum"):
        terms = _raw_densities(case, entry, densities)
        limits = [term.limit.true for term in terms]
        # Limits within 5 % of each other are those of one band.
        if len(terms) > 1 and min(limits) < 0.95 * min(max(limits), applied.get(entry.id, 1)):
            total = sum(term.ratio for term in terms)
            working = " + ".join(f"{significant(term.value)}/{significant(term.limit.true)}" for term in terms)
            instance = case.at(entry, cause="the densities were not divided by their limits", working=working)
            instance.expected = significant(total)
            message = f"Power densities with different limits are added: the sum of ratios is {instance.expected}."
            yield _with_total(case.finding(message, "Please sum each density over its own limit.", [instance]), total)


def _gives(case: Case, outcome: Outcome, term: Entry) -> bool:
    """Whether a bare number is an outcome's ratio, or its value or limit in any usual unit."""
    printed = Interval.around(case.index.number(term.printed), 1.5)
    values = (outcome.ratio, outcome.power_ratio, outcome.value, outcome.limit.true)
    return any(printed.holds(value * scale) for value in values for scale in (1, 10, 100, 0.001))


@rule("consistency", _SOURCE)
def sum_term(case: Case) -> Iterator[Finding]:
    """A term of a written sum is no result of the report, and an evaluated radio is missing from that sum.

    Such a term is usually left over from an earlier revision.

    Wrong: ratios of `0.0511` and `0.0184`, and `0.0177 + 0.0184`. Right: `0.0511 + 0.0184`.
    """
    singles = [outcome for outcome in case.outcomes if not outcome.is_sum]
    for total in (o for o in case.outcomes if o.quantity == "ratio_sum" and o.entry.formulas):
        terms = [
            entry for entry in case.index.home[total.entry.id].entries if entry.id in total.entry.formulas[0].split()
        ]
        terms = [term for term in terms if len(case.index.number(term.printed).normalize().as_tuple().digits) > 1]
        strays = [
            term
            for term in terms
            if case.solver.check(term).status == "input" and not case.solver.check(term).repeats
            if term.role == "operand" and not any(_gives(case, outcome, term) for outcome in singles)
        ]
        taken = {transmitter_of(o.entry) for o in singles if any(_gives(case, o, term) for term in terms)}
        left_out = [outcome for outcome in singles if transmitter_of(outcome.entry) not in taken]
        if len(strays) != 1 or not taken or not left_out:
            continue
        worst = max(left_out, key=lambda outcome: outcome.ratio)
        instance = case.at(strays[0])
        finding = case.finding(
            f"The sum has a term of {instance.printed} that is worked out nowhere, "
            f"and lacks {worst.entry.subject or 'one result'}, at {share(worst.ratio)}.",
            "Please sum the results of this report.",
            [instance],
            "warning",
            [case.at(worst.entry)],
        )
        yield finding
