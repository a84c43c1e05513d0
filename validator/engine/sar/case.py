"""A worked SAR report as its rules see it."""

from collections import defaultdict
from datetime import date
from functools import cached_property
from typing import cast

from validator.engine.case import Case
from validator.engine.matching import printed_span
from validator.engine.sar.conventions import confirm, contradict, follows
from validator.engine.sar.copies import terms_of, work_copies
from validator.engine.sar.lines import Ledger, Line, given
from validator.engine.sar.plots import work_plots
from validator.engine.sar.powers import compare_powers, work_powers
from validator.engine.sar.relations import LIMIT
from validator.engine.sar.scaling import work_scaling
from validator.engine.sar.sums import work_sums
from validator.engine.sar.system import work_system
from validator.engine.values import Check, Value
from validator.interval import Interval
from validator.regulations import Population, Regime, exclusion, sar
from validator.report import Report

_HELD = ("reported_sar", "sar_sum", "highest_sar", "highest_sum")
_USES = (("1g", False), ("10g", True))


class SarCase(Case):
    """Its checks come from the report's SAR rows. Findings are made as for any other Case."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.ledger = ledger = Ledger(report)
        self.checks = list(ledger.checks.values())
        self.population: Population = "occupational" if "occupational" in report.values("population") else "general"
        self.regime = cast(Regime, next((one for one in report.values("regime") if one in ("ised", "eu")), "fcc"))
        work_powers(ledger)
        # Inputs are judged first, since a result may follow from what a miscopied one should have been.
        compare_powers(ledger)
        work_scaling(ledger)
        work_system(ledger)
        work_sums(ledger)
        work_copies(ledger, lambda check: not self.is_over(check))
        self.plotted: set[Line] = work_plots(ledger)
        for check in ledger.having("sar_limit"):
            self._work_limit(check)

    def _held_against(self, limit: Check) -> list[Check]:
        """The results in the rows of a limit or, in a summary, in its column."""
        ledger, row = self.ledger, self.ledger.line(limit).row
        held = [one for role in _HELD for one in ledger.beside(limit, role)]
        if held or not limit.entry.column or row.kind != "summary":
            return held
        claims = (one for line in ledger.tables[row.table] for one in line.all("highest_sar"))
        return [one for one in claims if one.entry.column == limit.entry.column]

    def _work_limit(self, check: Check) -> None:
        """A limit that stands beside no result may be quoted, so it is only ever confirmed."""
        held = self._held_against(check)
        due = list(map(self.limit, held)) or [sar.limit(*use, self.population, self.regime) for use in _USES]
        stricter = [limit / 5 for limit in due if self.population == "occupational"]
        match = next(filter(printed_span(check).holds, (*due, *stricter)), None)
        right = Value("sar_limit", Interval.exactly(match or max(due)), match or max(due), relation=LIMIT)
        if match:
            confirm(check, right)
        elif held and check.base <= 20 and (check.base > max(due) or all(one.entry.group for one in held)):
            contradict(check, right, "it stands beside results of a known mass")

    def named(self, figure: str | None) -> Check | None:
        return self.ledger.checks.get(figure or "")

    def mass(self, check: Check) -> str:
        slot = self.ledger.slot(check)
        return slot.mass or ("10g" if slot.conditions == {"limb"} or self.regime == "eu" else "1g")

    def limit(self, check: Check) -> float:
        if check.role == "splsr":
            return exclusion.splsr_limit(
                any(self.mass(one) == "10g" for one in (check, *self.ledger.beside(check, "sar_sum")))
            )
        return sar.limit(self.mass(check), "limb" in self.ledger.slot(check).conditions, self.population, self.regime)

    def true(self, check: Check) -> float:
        """A figure as it is printed, unless it or one behind it is wrong."""
        return check.true if _rests_on_mistake(check) else check.base

    def is_over(self, check: Check) -> bool:
        if self.regime == "eu" and self.mass(check) == "1g":
            return False
        # SPLSR is rounded to two decimals before it is compared.
        return round(self.true(check), 2 if check.role == "splsr" else 3) > self.limit(check)

    @cached_property
    def highest(self) -> list[Check]:
        """The highest result of each band and exposure condition."""
        groups: dict[object, list[Check]] = defaultdict(list)
        for check in self.ledger.reported:
            slot, line = self.ledger.slot(check), self.ledger.line(check)
            counts = self.mass(check) == ("10g" if "limb" in slot.conditions or self.regime == "eu" else "1g")
            if line.row.kind == "result" and (counts or len(line.all(check.role)) == 1):
                groups[slot.band, slot.conditions, self.mass(check)].append(check)
        return [max(group, key=self.true) for group in groups.values()]

    @cached_property
    def uncleared(self) -> list[Check]:
        """The sums over the limit for which there is no SPLSR."""
        sums = filter(self.is_over, self.ledger.having("sar_sum"))
        # A sum that is over only through a wrong addend is that addend's finding.
        return [one for one in sums if (one.base > self.limit(one) or not one.agrees) and not self._is_analysed(one)]

    def _is_analysed(self, total: Check) -> bool:
        terms = {term.base for term in terms_of(total)}
        for ratio in (one for one in self.ledger.having("splsr") if one.base < 1):
            pair = {term.base for term in self.ledger.beside(ratio, "addend")}
            if (pair and pair <= terms) or any(
                follows(total, given(one)) for one in self.ledger.beside(ratio, "sar_sum")
            ):
                return True
        return False

    @cached_property
    def test_days(self) -> list[date]:
        lines = self.ledger.of_kind("result", "verification", "plot")
        days = {line.row.date for line in lines if line.row.date}
        return sorted(days or {day for value in self.report.values("test_date") if (day := _day(value))})


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


def _rests_on_mistake(check: Check) -> bool:
    behind = (value.check for value in check.behind)
    return any(one and one.status == "contradicted" for one in (check, *behind))
