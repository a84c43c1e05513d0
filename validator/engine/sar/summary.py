"""A worked SAR report as the figures, results and verdict of an Audit."""

from validator.engine import summary
from validator.engine.sar.case import SarCase
from validator.engine.values import Check
from validator.regulations.physics import to_db
from validator.result import Audit, Figure, Result

_LIMITS = {"fcc": "47 CFR 2.1093", "ised": "RSS-102", "eu": "1999/519/EC"}


def figures(case: SarCase) -> list[Figure]:
    """What was recomputed or left unchecked, and the inputs of that."""
    used = {source for check in case.checks if check.value for source in check.value.sources()}
    wanted = {*used, *case.highest}
    return [summary.figure_of(check, {}) for check in case.checks if check.status != "input" or check in wanted]


def _result(case: SarCase, check: Check, name: str) -> Result:
    value, limit, slot = case.true(check), case.limit(check), case.ledger.slot(check)
    is_ratio, power = check.role == "splsr", case.ledger.line(check).one("max_power")
    return Result(
        name=", ".join(filter(None, [name, " and ".join(sorted(slot.conditions)), slot.position])),
        method="KDB 447498 D01, SPLSR" if is_ratio else f"{_LIMITS[case.regime]}, {case.mass(check)[:-1]}-g SAR",
        quantity="ratio" if is_ratio else "sar",
        unit=check.unit.name,
        value=value,
        limit=limit,
        ratio=value / limit,
        margin_db=-to_db(value / limit) if value > 0 else None,
        passes=not case.is_over(check),
        printed_value=check.base,
        frequency_mhz=slot.frequency,
        power_mw=power.base if power else None,
        distance_cm=None if slot.gap is None else slot.gap / 10,
        figure=check.entry.id,
        location=check.entry.location,
    )


def results(case: SarCase) -> list[Result]:
    """The highest SAR of each band and condition, the highest sum of each condition, and the highest SPLSR."""
    ledger = case.ledger
    found = [_result(case, check, ledger.slot(check).band) for check in case.highest]
    sums = [one for one in ledger.having("sar_sum") if one.base <= case.limit(one) or one in case.uncleared]
    sums = [one for one in sums if not ledger.beside(one, "peak_separation")]
    tops = {(ledger.slot(one).conditions, case.mass(one)): one for one in sorted(sums, key=case.true)}
    found += [_result(case, check, "Sum of SAR") for check in tops.values()]
    ratios = sorted((one for one in ledger.having("splsr") if one.status != "input"), key=case.true)
    return found + [_result(case, check, "SPLSR") for check in ratios[-1:]]


def _verdict(case: SarCase, found: list[Result]) -> bool | None:
    """A sum or an SPLSR over its limit calls for a volume scan, so it leaves the verdict open."""
    if any(case.is_over(check) and check.status != "unchecked" for check in case.highest):
        return False
    doubtful = [one for one in case.ledger.reported if one.status == "unchecked" and one.value]
    at_risk = any(one.value and one.value.nominal > case.limit(one) for one in doubtful)
    return True if case.highest and all(one.passes for one in found) and not at_risk else None


def fill(result: Audit, case: SarCase) -> None:
    result.figures, result.results = figures(case), results(case)
    result.complies = _verdict(case, result.results)
    result.editions = [_LIMITS[case.regime], *(["KDB 447498 D01", "KDB 865664 D01"] if case.regime != "eu" else [])]
    assumed = (check.value.assumed for check in case.checks if check.value and check.agrees)
    result.assumptions = [f"Assumed {words}." for words in dict.fromkeys(assumed) if words]
    result.assumptions.append(f"The limits are those for {case.population} exposure.")
    if not case.ledger.of_kind("plot"):
        result.assumptions.append("No plots were read. Where they are in appendices, `rfcheck filing` checks them.")
    result.unread += summary.unchecked(result.figures)
    if not any(check.status in ("confirmed", "contradicted") for check in case.ledger.having("reported_sar")):
        result.unread.append("No table of SAR results could be recomputed.")
