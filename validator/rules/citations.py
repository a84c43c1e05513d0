"""Gives each finding the clause of the regulator, the procedure and the kind of device that it concerns."""

from validator.engine.case import Case
from validator.engine.conditions import MOBILE
from validator.engine.relations.sources import AVERAGING, SUM
from validator.engine.summary import RULE_BOOKS, sum_clause
from validator.regulations import Regime
from validator.result import Finding

_AMERICAN = ("47 CFR", "KDB", "OET", "FCC")


def _regime(case: Case, finding: Finding) -> Regime:
    checks = [check for instance in finding.instances if (check := case.book.named(instance.figure))]
    applied = {outcome.law.regime for outcome in case.resting_on(*checks) or case.outcomes if outcome.law.regime}
    named = case.scope(checks[0]).context.regimes if checks else tuple(case.contexts.regimes)
    regimes = [regime for regime in named if regime in applied] or named
    return "fcc" if "fcc" in regimes or not regimes else regimes[0]


def _is_portable(case: Case) -> bool:
    distances = [outcome.feed.distance.nominal for outcome in case.outcomes if outcome.feed.distance]
    return max(distances) < MOBILE if distances else "portable" in case.report.values("category")


def cited(case: Case, finding: Finding) -> Finding:
    if not finding.citation.startswith(_AMERICAN) or finding.rule == "fcc-id":
        return finding
    if not case.contexts.regimes and any("other_rule_book" in check.tags for check in case.checks):
        finding.citation = "the rules that the report follows"
    elif (regime := _regime(case, finding)) != "fcc":
        low_power = regime == "eu" and any(outcome.method == "eu_low_power" for outcome in case.outcomes)
        finding.citation = "EN 62479" if low_power else RULE_BOOKS[regime]
    elif finding.citation == SUM:
        finding.citation = sum_clause(case, case.outcomes)
    elif finding.citation == AVERAGING and _is_portable(case):
        finding.citation = "47 CFR 2.1093(d)"
    elif finding.citation.startswith("KDB 447498 D01 v06, 4.1") and case.contexts.follows_new_rules:
        finding.citation = "KDB 447498 D04" if "D04" in case.contexts.editions else "47 CFR 1.1307(b)(3)"
    return finding
