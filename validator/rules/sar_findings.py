"""What the rules on SAR reports share."""

from collections.abc import Iterable, Iterator

from validator.engine.case import share
from validator.engine.sar.case import SarCase
from validator.engine.sar.lines import Line
from validator.engine.values import Check
from validator.result import Finding, Instance, Severity
from validator.rules.wrong_figures import should_be

_NAMES = {
    "tune_up_factor": "tune-up scaling factor",
    "reported_sar": "reported SAR",
    "interim_sar": "scaled SAR",
    "measured_sar": "measured SAR",
    "normalised_sar": "normalised SAR",
    "highest_sar": "highest SAR",
    "highest_sum": "highest simultaneous SAR",
    "max_power": "tune-up limit",
    "average_power": "frame-averaged power",
    "sar_sum": "sum of SAR",
    "sar": "estimated SAR",
    "splsr": "SPLSR",
    "window_low": "end of the tolerance window",
    "window_high": "end of the tolerance window",
}
_EXPOSURES = (
    "tune_up_factor",
    "duty_factor",
    "reported_sar",
    "highest_sar",
    "highest_sum",
    "addend",
    "sar_sum",
    "sar",
    "max_power",
)


def wrong(case: SarCase, *roles: str, kinds: tuple[str, ...] = ()) -> list[Check]:
    return [one for role in roles for one in case.ledger.having(role, *kinds) if one.status == "contradicted"]


def corrected(case: SarCase, check: Check) -> Instance:
    return case.at(check, check.value, check.cause.text if check.cause else "")


def at_row(line: Line, printed: str = "", expected: str = "") -> Instance:
    return Instance(location=line.row.location, subject=line.row.name, printed=printed, expected=expected)


def with_effect(case: SarCase, finding: Finding, checks: list[Check]) -> Finding:
    """Say which way wrong figures move the exposure, and where that leaves the results that rest on them."""
    if checks[0].role not in _EXPOSURES:
        return finding
    lower = any(check.value and check.base < check.value.nominal for check in checks)
    finding.effect = "understates" if lower else "overstates"
    finding.consequence = f"{finding.effect} exposure"
    results = [one for check in checks for one in (check, *check.users) if one.role in ("reported_sar", "sar_sum")]
    if worst := max(results, key=lambda one: case.true(one) / case.limit(one), default=None):
        state = "over the limit as recomputed" if case.is_over(worst) else "still passes"
        finding.consequence += f"; {state}, at {share(case.true(worst) / case.limit(worst))}"
        if worst.role == "reported_sar" and case.is_over(worst) and worst.base <= case.limit(worst):
            finding.effect = "flips_verdict"
    return finding


def _rests_on_unconfirmed_rule(check: Check) -> bool:
    return check.value is not None and any(part.relation and part.relation.unconfirmed for part in check.value.walk())


def wrong_figures(
    case: SarCase,
    checks: Iterable[Check],
    problem: str = "does not follow from its inputs",
    severity: Severity = "error",
) -> Iterator[Finding]:
    """One finding for each kind of figure and cause."""
    groups: dict[tuple[str, object], list[Check]] = {}
    for check in checks:
        groups.setdefault((_NAMES.get(check.role, check.role.replace("_", " ")), check.cause), []).append(check)
    for (name, _), group in groups.items():
        instances = [corrected(case, check) for check in group]
        sources = dict.fromkeys(check.value.copied for check in group if check.value)
        finding = case.finding(
            f"The {name} {problem}{should_be(instances)}.",
            f"Please correct the {name} and any figures that rest on it, or explain how it was obtained.",
            instances,
            "warning" if any(map(_rests_on_unconfirmed_rule, group)) else severity,
            [case.at(source) for source in sources if source],
        )
        yield with_effect(case, finding, group)


def in_all(count: int) -> str:
    return f" The same holds in {count} places." if count > 1 else ""
