"""Whose rules a figure is worked under: scoped by document, section, table and column."""

from dataclasses import dataclass
from typing import cast

from validator.regulations import Population, Regime
from validator.report import Entry, Evaluation, Method, Report

_NEW_RULES: tuple[Method, ...] = ("sar_based", "erp_based", "blanket")
_KNOWN_ISSUES = {"5", "6"}


@dataclass(frozen=True, slots=True)
class Context:
    regimes: tuple[Regime, ...]
    """One where the column, the heading or the whole report names only that."""
    population: Population | None
    extremity: bool | None
    methods: tuple[Method, ...]
    """Those that its label names, or else all that the report cites, from the nearest section above."""
    method_is_named: bool


class Contexts:
    def __init__(self, report: Report) -> None:
        self.topics: set[str] = {statement.topic for statement in report.statements}
        if {*report.values("signals")} - {"mimo"} == {"correlated"}:
            self.topics.add("correlated")
        self.editions = report.values("edition")
        self.methods = cast(list[Method], report.values("method"))
        if "limb" in report.values("use") or any(one.extremity and not one.quoted for one in report.entries()):
            self.topics.add("limbs")
        self.populations = report.values("population")
        self.regimes = cast(list[Regime], report.values("regime"))
        if self.follows_new_rules or "6" in self.issues:
            self.topics.add("scaled_estimates")
        self._citations = list(dict.fromkeys((one.section, one.value) for one in reversed(report.about("method"))))
        self._cited: dict[int, tuple[Method, ...]] = {}

    @property
    def issues(self) -> list[str]:
        """The issues of RSS-102 that the report cites."""
        return [edition for edition in self.editions if edition.isdigit()]

    @property
    def follows_new_rules(self) -> bool:
        """Whether it cites KDB 447498 D04 or 1.1307(b)(3)."""
        return bool({"D04", "1.1307(B)(3)"} & set(self.editions))

    def lacks_edition(self, regime: Regime) -> bool:
        """Whether the report follows an edition of a regime's rules that rfcheck does not have."""
        return regime == "ised" and bool(self.issues) and not _KNOWN_ISSUES & set(self.issues)

    def of(self, entry: Entry, evaluation: Evaluation) -> Context:
        regime = entry.regime or evaluation.regime
        regimes: tuple[Regime, ...] = (regime,) if regime else tuple(self.regimes) or ("fcc",)
        methods = (entry.method,) if entry.method else self._cited_near(evaluation.section)
        return Context(regimes, entry.population or evaluation.population, entry.extremity, methods, bool(entry.method))

    def _cited_near(self, section: int) -> tuple[Method, ...]:
        if section not in self._cited:
            cited = sorted(self._citations, key=lambda pair: (pair[0] > section, abs(pair[0] - section)))
            implied = _NEW_RULES if self.follows_new_rules else ()
            self._cited[section] = tuple(dict.fromkeys([*(cast(Method, method) for _, method in cited), *implied]))
        return self._cited[section]
