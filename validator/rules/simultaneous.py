"""Several transmitters at once."""

from collections.abc import Iterator

from validator.device.transmitters import radio_and_band
from validator.engine.case import Case, quoting, share
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.relations.shares import SHARE
from validator.engine.relations.sources import SUM
from validator.engine.together import sources_of
from validator.engine.values import Check, ancestry
from validator.extraction.mentions import Remark
from validator.interval import Interval
from validator.notation.units import significant
from validator.result import Finding
from validator.roles import EXPOSURES, LIMITS, in_words
from validator.rules.wrong_figures import listed


def _with_total(finding: Finding, total: float, alone_they_pass: bool = True) -> Finding:
    finding.effect = "flips_verdict" if total > 1 and alone_they_pass else "understates"
    finding.consequence = f"together they {'do not' if total > 1 else 'still'} pass, at {share(total)}"
    return finding


@rule("simultaneous", SUM)
def simultaneous_unaddressed(case: Case) -> Iterator[Finding]:
    """Several radios are evaluated, and nothing is said of their transmitting together.

    The finding gives the sum of each radio's worst ratio. Modes of one radio, such as the cellular bands, count
    once. It is also raised where the report says that radios are on together and gives no sum; that is an error if
    the sum is over the limit. Sources of 1 mW or less that are 2 cm apart need no sum.

    Wrong: Wi-Fi and LoRa, each alone. Right: their sum, or "the radios cannot transmit at the same time".
    """
    together = case.together
    terms, total = together.terms, together.total
    unclear = together.said("mentioned", "apart") and not together.affirmed
    if not terms or together.is_summed or together.needs_no_sum or unclear:
        return
    names, ratios = listed(list(terms)), " + ".join(significant(one.power_ratio) for one in terms.values())
    problem = (
        "are said to transmit together, but no sum is given" if together.affirmed else "are evaluated only one by one"
    )
    finding = case.finding(
        f"{names} {problem}. Their ratios add up to {ratios} = {significant(total)}.",
        "Please state which radios can transmit at the same time, and give their sum.",
        [case.at(outcome.printed_exposure or outcome.check) for outcome in terms.values()],
        "error" if together.affirmed and total > 1 else "warning",
        [quoting(one.statement) for one in (*together.affirmed[:1], *together.denied[:1])],
    )
    finding.printed = []  # No figure is wrong.
    yield _with_total(finding, total, all(outcome.passes for outcome in terms.values()))


def _members(case: Case, total: Outcome) -> set[str] | None:
    """The radios in a sum. None where a term could not be traced to one."""
    value = total.check.value
    if value is None or value.copied or not total.check.is_derived:
        return None
    found = {radio.transmitter for radio in total.check.transmitter.radios}
    for term in value.parts:
        checks = [one.check for one in ancestry(term) if one.check]
        own = [one for one in case.together.singles if one.check in checks or one.printed_exposure in checks]
        names = {*map(case.together.name_of, own), *(check.transmitter.source for check in checks)} - {""}
        if not names and not any(check.role in LIMITS for check in checks):
            return None
        found |= names
    return found


def _sets(case: Case, evaluated: set[str]) -> Iterator[tuple[Remark, set[str]]]:
    """Each set of radios that the report says are on at once."""
    together = case.together
    apart = [sources_of(remark) for remark in together.said("apart")]
    excepted = {name for names in apart if len(names) > 1 for name in names}
    for remark in together.affirmed:
        if remark.statement.value.startswith("set"):
            yield remark, sources_of(remark)
        elif not together.denied and "alternatives" not in remark.tags:
            everything = evaluated if remark.statement.value == "all" else set()
            yield remark, (sources_of(remark) | everything) - excepted


def _term(case: Case, total: Outcome, name: str) -> float:
    """What a radio adds to a sum, in the sum's unit."""
    if total.quantity == "sar_sum":
        return max((check.true for check in case.stated("sar") if check.transmitter.source == name), default=0)
    ratios = [one.power_ratio for one in case.together.singles if case.together.name_of(one) == name]
    return total.allowed * max(ratios, default=0)


def _dropped(case: Case, remark: Remark, total: Outcome, missing: dict[str, float]) -> Finding:
    names, check, extra = listed(list(missing)), total.check, sum(missing.values())
    working = f"{check.text} + {case.as_printed(check, extra)}"
    finding = case.finding(
        f"The {in_words(check.role)} leaves out {names}, which the report says can transmit with the others.",
        f"Please add {names} to the sum.",
        [case.at(check, check.base + extra, f"{names} left out", working)],
        related=[quoting(remark.statement)],
    )
    return case.with_effect(finding, "understates", [total], 1 + extra / total.value if total.value else 1)


@rule("simultaneous", SUM)
def sum_drops_radio(case: Case) -> Iterator[Finding]:
    """A radio that is said to transmit with the others is in no sum with them.

    Wrong: "all four radios transmit together", and three are summed. Right: all four.
    """
    totals = [one for one in case.evaluated if one.quantity.endswith("_sum") and not one.check.repeats]
    sums = [(total, members) for total in totals if (members := _members(case, total))]
    if not sums or len(sums) < len(totals):
        return
    evaluated = set(map(case.together.name_of, case.together.singles)) - {""}
    in_any = {name for _, members in sums for name in members}
    for remark, wanted in _sets(case, evaluated):
        total, members = max(sums, key=lambda pair: (len(pair[1] & wanted), pair[0].ratio))
        summed = members if remark.statement.value.startswith(("set", "all")) else in_any
        if missing := sorted((wanted & evaluated) - summed):
            yield _dropped(case, remark, total, {name: _term(case, total, name) for name in missing})
            return
    yield from _dropped_band(case, [total for total, _ in sums])


def _dropped_band(case: Case, totals: list[Outcome]) -> Iterator[Finding]:
    """Where the report says that both Wi-Fi bands are on at once, one of them in no sum is a dropped radio."""
    together = case.together
    said = [one for one in together.said("all") if _names_both_bands(one) and "alternatives" not in one.tags]
    summed, bands = {value.check for total in totals for value in total.inputs}, _wifi_bands(case)
    left_out = [upper for upper, results in bands.items() if not any(one.check in summed for one in results)]
    if said and len(bands) == 2 and len(left_out) == 1 and not any(map(_names_both_bands, together.said("apart"))):
        total = max(totals, key=lambda one: one.ratio)
        extra = total.allowed * max(one.power_ratio for one in bands[left_out[0]])
        yield _dropped(case, said[0], total, {f"Wi-Fi {'5' if left_out[0] else '2.4'} GHz": extra})


def _wifi_bands(case: Case) -> dict[bool, list[Outcome]]:
    bands: dict[bool, list[Outcome]] = {}
    for one in case.together.singles:
        source, upper = radio_and_band(one.transmitter)
        if source == "Wi-Fi":
            bands.setdefault(upper, []).append(one)
    return bands


def _names_both_bands(remark: Remark) -> bool:
    named = (radio.frequencies for radio in remark.radios if radio.family == "Wi-Fi" and radio.band)
    return len({band[0] > 3000 for band in named if band}) == 2


def _raw_densities(case: Case, total: Check) -> list[Outcome]:
    """The densities that a sum adds as they stand. Empty for a sum of ratios."""
    value = total.value
    if not total.agrees or value is None or value.copied or any("/" in step for step in total.entry.formulas):
        return []
    found = []
    for term in value.parts:
        behind = ancestry(term)
        densities = [one.check for one in behind if one.check and one.role == "density"]
        own = [one for one in case.resting_on(*densities) if one.quantity == "density"]
        if not own or any(one.relation is SHARE for one in behind):
            return []
        found.append(min(own, key=lambda one: one.allowed))
    return found


@rule("simultaneous", SUM)
def sum_of_unlike(case: Case) -> Iterator[Finding]:
    """Power densities with different limits are added as they stand.

    Each density must first be divided by its own limit. Holding the raw sum against the lowest of the limits errs
    on the safe side and is accepted.

    Wrong: `0.10 + 0.20 = 0.30 < 1` at 915 and 2437 MHz. Right: `0.10/0.61 + 0.20/1 = 0.36`.
    """
    applied = {one.check: one.printed_limit.base for one in case.evaluated if one.is_sum and one.printed_limit}
    for check in case.stated("density_sum", "ratio_sum"):
        terms = _raw_densities(case, check)
        limits = [term.printed_limit.base if term.printed_limit else term.allowed for term in terms]
        # Limits within 5 % of each other are those of one band.
        if len(terms) > 1 and min(limits) < 0.95 * min(max(limits), applied.get(check, max(limits))):
            total = sum(term.ratio for term in terms)
            working = " + ".join(f"{significant(term.value)}/{significant(term.allowed)}" for term in terms)
            instance = case.at(check, cause="the densities were not divided by their limits", how=working)
            instance.expected = significant(total)
            message = "Power densities with different limits are added as they stand. "
            message += f"The sum of ratios is {instance.expected}."
            yield _with_total(case.finding(message, "Please sum each density over its own limit.", [instance]), total)


def _gives(outcome: Outcome, term: Check) -> bool:
    """Whether a bare number is an outcome's ratio, or its value or limit in any usual unit."""
    printed = Interval.around(term.mention.number, 1.5)
    values = (outcome.ratio, outcome.power_ratio, outcome.value, outcome.allowed, outcome.check.base)
    return any(printed.holds(value * scale) for value in values for scale in (1, 10, 100, 0.001))


@rule("consistency", SUM)
def sum_term(case: Case) -> Iterator[Finding]:
    """A term of a written sum is no result of the report, and an evaluated radio is missing from that sum.

    Such a term is usually left over from an earlier revision.

    Wrong: ratios of `0.0511` and `0.0184`, and `0.0177 + 0.0184`. Right: `0.0511 + 0.0184`.
    """
    singles = case.together.singles
    for total in (one.check for one in case.outcomes if one.quantity == "ratio_sum" and one.check.entry.formulas):
        terms = total.value.sources() if total.value else []
        terms = [term for term in terms if len(term.mention.number.normalize().as_tuple().digits) > 1]
        strays = [
            term
            for term in terms
            if not term.is_derived and term.role in ("operand", "ratio", *EXPOSURES)
            if not any(_gives(outcome, term) for outcome in singles)
        ]
        taken = {
            one.transmitter.source or one.transmitter for one in singles if any(_gives(one, term) for term in terms)
        }
        left_out = [one for one in singles if (one.transmitter.source or one.transmitter) not in taken]
        if len(strays) == 1 and taken and left_out:
            worst = max(left_out, key=lambda outcome: outcome.ratio)
            yield case.finding(
                f"The sum has a term of {strays[0].text} that is worked out nowhere in the report, "
                f"and lacks {worst.check.entry.subject or 'one result'}, at {share(worst.ratio)}.",
                "Please sum the results of this report.",
                [case.at(strays[0])],
                "warning",
                [case.at(worst.check)],
            )
