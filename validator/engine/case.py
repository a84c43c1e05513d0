"""A solved report as the rules see it, and the makings of their findings."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from validator.engine.distrust import misread
from validator.engine.index import Index
from validator.engine.outcomes import Outcome, outcomes
from validator.engine.readings import settle
from validator.engine.remedies import remedy
from validator.engine.roles import ROOT_OF_POWER
from validator.engine.solver import Solver
from validator.engine.values import Value
from validator.notation.units import significant, with_unit
from validator.report import Entry, Report, Statement
from validator.result import Effect, Finding, Instance, Severity


def share(ratio: float) -> str:
    return f"{significant(100 * ratio, 3 if ratio > 0.1 else 2)} % of the limit"


class Case:
    def __init__(self, report: Report) -> None:
        """Takes the report over: settling the roles of its entries changes them."""
        self.report = report
        self.index = Index(self.report)
        self.assumptions = settle(self.index)
        self.solver = Solver(self.index)
        self.solver.solve()
        if withdrawn := misread(self.index, self.solver.checks):
            self.solver.check_all(withdrawn)
        self.outcomes = outcomes(self.solver)

    @property
    def entries(self) -> Iterable[Entry]:
        return self.index.entries.values()

    def stated(self, *roles: str) -> list[Entry]:
        """The entries of these roles that speak of the device."""
        return [entry for entry in self.entries if entry.role in roles and not entry.quoted]

    @cached_property
    def _resting(self) -> dict[str, list[Outcome]]:
        found: dict[str, list[Outcome]] = defaultdict(list)
        for outcome in self.outcomes:
            used = [outcome.entry, outcome.printed_exposure, outcome.printed_limit, *(v.entry for v in outcome.inputs)]
            for name in {entry.id for entry in used if entry}:
                found[name].append(outcome)
        return found

    def resting_on(self, *entries: Entry) -> list[Outcome]:
        return [outcome for entry in entries for outcome in self._resting.get(entry.id, ())]

    @cached_property
    def evaluated_maxima(self) -> list[Entry]:
        """The tune-up maxima in tables on which a result rests."""
        return [entry for entry in self.stated("max_power") if entry.column and entry.id in self._resting][:300]

    @cached_property
    def repeats(self) -> dict[str, list[Entry]]:
        found: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            if source := self.solver.check(entry).repeats:
                found[source.id].append(entry)
        return found

    def in_unit(self, entry: Entry, value: float) -> float | None:
        try:
            return self.index.unit(entry).from_base(value)
        except ValueError:
            return None

    def as_printed(self, entry: Entry, value: float) -> str:
        """A value in the unit of an entry, to its precision or better."""
        number = self.in_unit(entry, value)
        if number is None:
            return ""
        printed = self.index.number(entry.printed).as_tuple()
        if self.index.unit(entry).decibels:
            return with_unit(f"{number:.{min(max(-int(printed.exponent), 2), 6)}f}", entry.unit)
        return with_unit(significant(number, min(max(len(printed.digits), 3), 8)), entry.unit)

    def at(self, entry: Entry, right: Value | float | None = None, cause: str = "", working: str = "") -> Instance:
        value = right.nominal if isinstance(right, Value) else right
        return Instance(
            location=entry.location,
            subject=entry.subject,
            figure=entry.id,
            printed=with_unit(entry.printed, entry.unit),
            expected="" if value is None else self.as_printed(entry, value),
            working=right.text if isinstance(right, Value) else working,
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
        entries = [self.index.entries[instance.figure] for instance in instances if instance.figure]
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
        """Say what a mistake does. `factor` is the power that it hides, where the outcomes do not have that yet."""
        words = [f"{effect} exposure"] if effect in ("understates", "overstates") else []
        # A transmitter's own share says more than that of a sum, unless the sum fails.
        worst = max(affected, key=lambda one: (not one.is_sum or one.ratio * factor > 1, one.ratio), default=None)
        if worst is not None:
            ratio = worst.ratio * (factor**0.5 if worst.quantity in ROOT_OF_POWER else factor)
            if worst.passes if factor == 1 else ratio <= 1:
                words.append(f"still passes, at {share(ratio)}")
            elif effect in ("overstates", "none"):
                words.append(f"does not pass either way, at {share(ratio)}")
            else:
                words.append(f"the device does not pass as recomputed, at {share(ratio)}")
                effect, finding.remedy = "flips_verdict", remedy(worst, factor)
        finding.effect, finding.consequence = effect, "; ".join(words)
        return finding


def quoting(statement: Statement) -> Instance:
    return Instance(location=statement.location, printed=statement.text)
