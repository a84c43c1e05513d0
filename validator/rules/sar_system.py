"""Rules on the test system of a SAR report."""

from collections.abc import Iterable, Iterator
from datetime import date

from validator.engine.registry import rule
from validator.engine.sar import relations
from validator.engine.sar.case import SarCase
from validator.engine.sar.lines import Line, given
from validator.engine.sar.relations import MEASUREMENT
from validator.engine.sar.system import LIQUID, compared, partner, tolerance
from validator.engine.values import Check, Value
from validator.regulations import sar
from validator.result import Finding
from validator.rules.sar_findings import at_row, in_all, wrong, wrong_figures

_DAYS_VALID = {"system check": 1, "liquid check": 4}


@rule("arithmetic", MEASUREMENT, "sar")
def sar_verification(case: SarCase) -> Iterator[Finding]:
    """A deviation, a normalised SAR or a tolerance window of a liquid or system check does not follow.

    The normalised SAR is the measured one over the input power in watts. A deviation is value / target − 1.

    Wrong: 3.90 W/kg at 100 mW, normalised 39.0 W/kg, target 40.0 W/kg, deviation −1.50 %
    Right: deviation −2.50 %
    """
    return wrong_figures(case, wrong(case, "normalised_sar", "deviation", "window_low", "window_high"))


@rule("limit", MEASUREMENT, "sar")
def sar_liquid_target(case: SarCase) -> Iterator[Finding]:
    """The target of a liquid is neither the head's nor the body's for its frequency.

    Wrong: 1900 MHz, target conductivity 1.80 S/m
    Right: 1.40 S/m
    """
    return wrong_figures(case, wrong(case, "target"), "is not that of the liquid at its frequency", "warning")


def _deviations(case: SarCase) -> Iterator[tuple[Check, Value]]:
    """Each deviation as recomputed, with the printed one or else with the reading."""
    ledger = case.ledger
    printed = [check for check in ledger.having("deviation") if check.is_derived]
    yield from ((check, check.value) for check in printed if check.value and check.status != "unchecked")
    covered = {source for check in printed for value in check.behind if (source := value.check)}
    for check in (*ledger.having("normalised_sar"), *ledger.having("reading", "verification")):
        value, target = compared(ledger, check), partner(ledger, check, "target")
        if value and value.check is check and target and check not in covered:
            deviation = relations.apply(relations.DEVIATION, value, given(target))
            if deviation and abs(deviation.nominal) < 0.35:
                yield check, deviation


@rule("method", MEASUREMENT, "sar")
def sar_out_of_tolerance(case: SarCase) -> Iterator[Finding]:
    """A liquid is more than 5 % from its target, or a system check more than 10 %.

    A liquid may be 10 % off where its table states that tolerance, since the SAR is then corrected for it.

    Wrong: conductivity 1.50 S/m, target 1.40 S/m, deviation 7.14 %
    Right: conductivity 1.42 S/m, deviation 1.43 %
    """
    groups: dict[tuple[str, float], list[tuple[Check, Value]]] = {}
    for check, value in _deviations(case):
        allowed = tolerance(case.ledger, check)
        if abs(value.nominal) > allowed + 0.0005 and not (
            check.role == "deviation" and check.agrees and abs(check.base) <= allowed
        ):
            groups.setdefault(("liquid" if check.entry.group in LIQUID else "system check", allowed), []).append(
                (check, value)
            )
    for (name, allowed), found in groups.items():
        yield case.finding(
            f"A {name} is {abs(found[0][1].nominal):.1%} from its target, where {allowed:.0%} is allowed.".replace(
                "%", " %"
            )
            + in_all(len(found)),
            f"Please repeat the {name} and the tests that rest on it, or show how the SAR was corrected.",
            [case.at(check) for check, _ in found],
            "warning",
        )


def _checks(case: SarCase, name: str) -> list[Line]:
    def is_one(line: Line) -> bool:
        figures = (one for role in ("reading", "normalised_sar") for one in line.all(role))
        return any((one.entry.group in LIQUID) == (name == "liquid check") for one in figures)

    return list(filter(is_one, case.ledger.of_kind("verification")))


def _covers(check: Line, test: Line, days: int) -> bool:
    if check.frequency is None or test.frequency is None:
        return True
    in_time = not (check.row.date and test.row.date) or abs((test.row.date - check.row.date).days) <= days
    return in_time and sar.check_covers(check.frequency, test.frequency)


@rule("method", MEASUREMENT, "sar")
def sar_check_missing(case: SarCase) -> Iterator[Finding]:
    """A band was tested without a system check or a liquid check near its frequency and date.

    A check stands for about 100 MHz each way. Where rows or plots are dated, a system check holds for a day and
    a liquid check for four. Nothing is raised where the report has no table of such checks.

    Wrong: results at 1880 and 2437 MHz, and a system check at 1900 MHz alone
    Right: system checks at 1900 and 2450 MHz
    """
    tests = [line for line in case.ledger.of_kind("result", "plot") if "dipole" not in line.row.marks]
    tests += _checks(case, "system check")
    tests = list({(line.frequency, line.row.date): line for line in tests}.values())
    for name, days in _DAYS_VALID.items():
        checks = _checks(case, name)
        if checks and (lacking := [test for test in tests if not any(_covers(one, test, days) for one in checks)]):
            day = f" on {lacking[0].row.date}" if lacking[0].row.date else ""
            yield case.finding(
                f"No {name} was found for the test at {lacking[0].frequency:g} MHz{day}.{in_all(len(lacking))}",
                f"Please supply the {name} for each band and day of testing.",
                [at_row(line, f"{line.frequency:g} MHz") for line in lacking],
                "warning",
            )


def _days_of(lines: Iterable[Line]) -> list[date]:
    return [line.row.date for line in lines if line.row.date]


def _is_alike(item: Line, other: Line) -> bool:
    if "dipole" in item.row.marks:
        return item.frequency == other.frequency
    return item.row.name == other.row.name or bool({"probe", "electronics"} & {*item.row.marks} & {*other.row.marks})


def _days_of_use(case: SarCase, item: Line) -> list[date]:
    """By its serial number where the checks or plots give one, and otherwise only where it must have been used."""
    lines = case.ledger.of_kind("verification", "plot")
    if named := _days_of(line for line in lines if {*line.row.serials} & {*item.row.serials}):
        return named
    if any(_is_alike(item, other) for other in case.ledger.of_kind("equipment") if other is not item):
        return []
    if "dipole" in item.row.marks:
        return _days_of(
            one for one in _checks(case, "system check") if item.frequency and one.frequency == item.frequency
        )
    if {"probe", "electronics"} & {*item.row.marks}:
        return case.test_days
    return [day for day in case.test_days[:1] if day > (item.row.due or day)]


@rule("consistency", MEASUREMENT, "sar")
def sar_calibration(case: SarCase) -> Iterator[Finding]:
    """Equipment was used on a day outside its calibration.

    A dipole, a probe or its electronics is traced by serial number to the days of its checks and plots. Other
    equipment is raised where it fell due before the first day of testing.

    Wrong: probe due 2025-03-01, system check on 2025-03-10
    Right: probe due 2025-09-01
    """
    for item in case.ledger.of_kind("equipment"):
        start, due = item.row.date, item.row.due
        outside = [day for day in _days_of_use(case, item) if (due and day > due) or (start and day < start)]
        if outside:
            state = f"fell due on {due}" if due and outside[-1] > due else f"is dated {start}"
            finding = case.finding(
                f'The calibration of "{item.row.name}" {state}, and there were tests on {outside[-1]}.',
                "Please supply a calibration that covers the days of testing.",
                [at_row(item, item.row.due_printed)],
                "warning",
            )
            finding.printed = [item.row.due_printed]
            yield finding


@rule("arithmetic", "IEEE 1528", "sar")
def sar_uncertainty(case: SarCase) -> Iterator[Finding]:
    """A row or a total of the uncertainty budget does not follow.

    A standard uncertainty is tolerance × sensitivity / divisor. The combined one is the root of the sum of their
    squares, and the expanded one twice that.

    Wrong: tolerance 4.0 %, rectangular, standard uncertainty 4.00 %
    Right: 2.31 %
    """
    return wrong_figures(case, wrong(case, "standard_uncertainty", "combined_uncertainty", "expanded_uncertainty"))
