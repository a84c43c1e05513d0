"""A solved report as the rules see it, and the makings of their findings."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from validator.device.model import Device
from validator.device.transmitters import Kin, kin
from validator.engine import evidence, headings, ledger
from validator.engine.comparison import Comparison, Gap
from validator.engine.corrections import correct
from validator.engine.matching import is_inverted
from validator.engine.outcomes import Outcome, outcomes
from validator.engine.remedies import remedy
from validator.engine.scope import Book, Scope
from validator.engine.solver import Solver
from validator.engine.together import Together
from validator.engine.values import Check, Value, forget_numbers
from validator.engine.workings import working
from validator.notation.units import significant, with_unit
from validator.report import Report, Statement
from validator.result import Effect, Finding, Instance, Severity
from validator.roles import ROOT_OF_POWER


def share(ratio: float) -> str:
    digits = 4 if 0.9995 <= ratio <= 1.005 else 3 if ratio > 0.1 else 2
    return f"{significant(100 * ratio, digits)} % of the limit"


def _solved(report: Report) -> Book:
    forget_numbers()
    solver = Solver(Book(Device(report)))
    solver.solve()
    evidence.weigh(solver)
    return solver.book


class Case:
    def __init__(self, report: Report) -> None:
        self.book = _solved(report)
        self.swapped_headings = headings.swapped(self.book)
        """Two columns that are read under each other's heading."""
        if self.swapped_headings:
            self.book = _solved(headings.exchanged(report, self.swapped_headings))
        self.device = self.book.device
        self.report, self.contexts = self.device.report, self.device.contexts
        self.checks = list(self.book.checks.values())
        ledger.close(self.book)
        evidence.confirm(self.checks)
        comparison = Comparison(self.book, outcomes(self.book))
        self.gaps: list[Gap] = correct(comparison)
        self.unevaluated = comparison.unevaluated
        self.evaluated = outcomes(self.book) if self.gaps else comparison.outcomes
        """Every result, with those that rest on something unchecked."""
        self.outcomes = [one for one in self.evaluated if one.check.status != "unchecked"]
        self.together = Together(self.device, self.checks, self.outcomes)

    def stated(self, *roles: str) -> list[Check]:
        """The numbers of these roles that speak of the device."""
        return [one for one in self.checks if one.role in roles and not (one.entry.quoted or one.entry.aside)]

    def named(self, figure: str | None) -> Check | None:
        return self.book.named(figure)

    def scope(self, check: Check) -> Scope:
        return Scope(self.book, check, whole=True)

    @cached_property
    def _resting(self) -> dict[Check, list[Outcome]]:
        found: dict[Check, list[Outcome]] = defaultdict(list)
        for one in self.outcomes:
            for check in {one.check, one.printed_exposure, one.printed_limit, *(value.check for value in one.inputs)}:
                if check:
                    found[check].append(one)
        return found

    def resting_on(self, *checks: Check) -> list[Outcome]:
        return [outcome for check in checks for outcome in self._resting.get(check, ())]

    def is_met_otherwise(self, outcome: Outcome) -> bool:
        """Whether a transmitter that misses one exemption goes on to meet another way of the same regime."""
        others = self.outcomes[:200] if outcome.quantity == "power" and outcome.basis else []
        return any(
            kin(outcome.transmitter, other.transmitter) >= Kin.PART
            for other in others
            if other.passes and not other.is_sum and other.method != outcome.method
            if other.law.regime == outcome.law.regime
        )

    def as_printed(self, check: Check, value: float) -> str:
        """A value in the unit of a figure, to its precision or better."""
        number = in_unit(check, value)
        if number is None:
            return ""
        printed = check.mention.number.as_tuple()
        if check.unit.decibels:
            return with_unit(f"{number:.{min(max(-int(printed.exponent), 2), 6)}f}", check.unit.name)
        return with_unit(significant(number, min(max(len(printed.digits), 3), 8)), check.unit.name)

    def at(self, check: Check, right: Value | float | None = None, cause: str = "", how: str = "") -> Instance:
        value = right.nominal if isinstance(right, Value) else right
        return Instance(
            location=check.entry.location,
            subject=check.entry.subject,
            figure=check.entry.id,
            printed=check.text,
            expected="" if value is None else self.as_printed(check, value),
            working=working(right, check.unit) if isinstance(right, Value) else how,
            cause=cause,
        )

    def finding(
        self,
        message: str,
        request: str,
        instances: Sequence[Instance],
        severity: Severity = "error",
        related: Sequence[Instance] = (),
        citation: str = "",
    ) -> Finding:
        """The registry fills in the rule, the category and, where there is none here, the citation."""
        entries = [check.entry for instance in instances if (check := self.named(instance.figure))]
        if severity == "error" and any(entry.doubtful for entry in entries):
            severity, message = "warning", f"{message} OCR was unsure of a character here, so look at the page."
        return Finding(
            rule="",
            category="reading",
            severity=severity,
            printed=list(dict.fromkeys(entry.printed for entry in entries)),
            message=message,
            citation=citation,
            instances=list(instances),
            related=list(related),
            request=request,
        )

    def with_effect(self, finding: Finding, effect: Effect, affected: Sequence[Outcome], factor: float = 1) -> Finding:
        """Say what a mistake does. `factor` is the power that it may hide, where the results do not have that."""
        words = [f"{effect} exposure"] if effect in ("understates", "overstates") else []
        # A transmitter's own share says more than that of a sum, unless the sum fails.
        worst = max(affected, key=lambda one: (not one.is_sum or one.ratio * factor > 1, one.ratio), default=None)
        if worst is not None:
            ratio = worst.ratio * (factor**0.5 if worst.quantity in ROOT_OF_POWER else factor)
            if worst.passes if factor == 1 else ratio <= 1:
                words.append(f"{'still passes' if factor == 1 else 'would still pass'}, at {share(ratio)}")
            elif effect in ("overstates", "none"):
                words.append(f"does not pass either way, at {share(ratio)}")
            else:
                fails = "does not pass as recomputed" if factor == 1 else "would then not pass"
                words.append(f"the device {fails}, at {share(ratio)}")
                effect, finding.remedy = "flips_verdict", remedy(worst, factor)
        finding.effect, finding.consequence = effect, "; ".join(words)
        return finding


def in_unit(check: Check, value: float) -> float | None:
    try:
        return check.unit.from_base(1 / value if is_inverted(check.role, check.unit, check.base) else value)
    except (ArithmeticError, ValueError):
        return None


def quoting(statement: Statement) -> Instance:
    return Instance(location=statement.location, printed=statement.text)
