"""Rules on the simultaneous transmission analysis of a SAR report."""

from collections.abc import Iterator

from validator.engine.registry import rule
from validator.engine.sar.case import SarCase
from validator.engine.sar.conventions import follows, mended
from validator.engine.sar.copies import REPEATED_COLUMN, terms_of
from validator.engine.sar.relations import SIMULTANEOUS
from validator.engine.values import Check
from validator.result import Finding
from validator.rules.sar_findings import corrected, in_all, with_effect, wrong, wrong_figures
from validator.rules.wrong_figures import should_be


def _is_of_right_addends(total: Check) -> bool:
    """Whether a sum that does not add up is true for the standalone results, so that an addend is misprinted."""
    blamed = any(term.status == "contradicted" for term in terms_of(total))
    return blamed and total.value is not None and follows(total, mended(total.value))


@rule("arithmetic", SIMULTANEOUS, "sar")
def sar_sum(case: SarCase) -> Iterator[Finding]:
    """An estimated SAR, a sum of SAR, a distance between peaks or an SPLSR does not follow from its inputs.

    A sum is of the columns that its heading names. SPLSR is the sum to the power of 1.5 over the distance in mm.

    Wrong: 0.755 + 0.316 = 0.971 W/kg
    Right: 0.755 + 0.316 = 1.071 W/kg
    """
    checks = wrong(case, "exclusion_value", "sar", "sar_sum", "peak_separation", "splsr")
    return wrong_figures(case, [check for check in checks if not _is_of_right_addends(check)])


@rule("consistency", SIMULTANEOUS, "sar")
def sar_addend(case: SarCase) -> Iterator[Finding]:
    """A SAR in a sum is not the highest standalone result of its transmitter at that position.

    A result at reduced power, or for one antenna, counts as the highest of its own kind. Where the sums are right
    for the standalone results and only the addends are misprinted, they are all one finding, and an error.

    Wrong: WLAN, back, reported 0.316 W/kg; in the sum, 0.136 W/kg
    Right: in the sum, 0.316 W/kg
    """
    groups: dict[object, list[Check]] = {}
    for check in wrong(case, "addend"):
        groups.setdefault((check.cause, check.cause is REPEATED_COLUMN and check.entry.column), []).append(check)
    sums = [one for one in wrong(case, "sar_sum") if _is_of_right_addends(one)]
    for checks in groups.values():
        instances = [corrected(case, check) for check in checks]
        spoilt = [total for total in sums if set(terms_of(total)) & set(checks)]
        what = (
            "A column of addends repeats another"
            if checks[0].cause is REPEATED_COLUMN
            else "An addend is not the highest standalone SAR"
        )
        more = " The sums are right for the standalone results, and not for what is printed." * bool(spoilt)
        finding = case.finding(
            f"{what}{should_be(instances)}.{more}",
            "Please carry the highest reported SAR of each position into the sums.",
            [*instances, *(case.at(total, cause="it does not follow from the misprinted addend") for total in spoilt)],
            "error" if spoilt else "warning",
            [case.at(check.value.copied) for check in checks if check.value and check.value.copied],
        )
        yield with_effect(case, finding, checks)


@rule("simultaneous", SIMULTANEOUS, "sar")
def sar_sum_over_limit(case: SarCase) -> Iterator[Finding]:
    """A sum of SAR is over the limit, and no SPLSR clears it.

    The SPLSR of each pair may be 0.04 at most, or 0.10 for 10 g. Otherwise a volume scan is due.

    Wrong: 0.755 + 0.916 = 1.671 W/kg, with no further analysis
    Right: the same sum, with peaks 120 mm apart and an SPLSR of 0.02
    """
    ratios = [one for one in case.ledger.having("splsr") if one.status != "input" and case.is_over(one)]
    for checks, name, more in ((case.uncleared, "sum", ", and no SPLSR was found for it"), (ratios, "SPLSR", "")):
        if checks:
            value = case.as_printed(checks[0], case.true(checks[0]))
            yield case.finding(
                f"The {name} of {value} is over {case.limit(checks[0]):g}{more}.{in_all(len(checks))}",
                "Please show an SPLSR within the criterion for each pair of transmitters, or a volume scan.",
                [case.at(check) for check in checks],
                "warning",
            )
