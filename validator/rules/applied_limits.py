"""Wrong limits: applied to a row, copied into a table, or claimed without support."""

from collections.abc import Callable, Iterator
from functools import partial

from validator.engine.case import Case
from validator.engine.registry import rule
from validator.engine.relations.thresholds import POPULATIONS, REGIMES
from validator.extraction.limit_cells import formula_in, with_f_restored
from validator.interval import Interval
from validator.notation.expressions import expression, readings, symbols_in
from validator.notation.grammar import decimal
from validator.notation.units import UNITS, significant
from validator.regulations import Population, Regime, exclusion, exemption, mpe
from validator.report import QuotedLimit
from validator.result import Finding, Instance
from validator.rules.wrong_figures import wrong_figures

Law = Callable[[QuotedLimit, float], float]
"""What a cell of a table should give at a frequency, in base units."""


@rule("limit", "47 CFR 1.1310, Table 1")
def applied_limit(case: Case) -> Iterator[Finding]:
    """The limit or threshold is not the one for the frequency, distance and population.

    Limits always come from the regulation, never from the report's copy of it. A limit rounded down, or taken at
    another channel of the same band, is accepted. The limit for a sum of ratios is 1.

    Wrong: `1 mW/cm²` at `908.4 MHz`. Right: `0.606 mW/cm²`.
    """
    return wrong_figures(case, "applied-limit", "is wrong")


def _level(regime: Regime, population: Population, cell: QuotedLimit, frequency: float) -> float:
    if cell.quantity == "minutes":
        if regime != "fcc":
            raise ValueError
        return mpe.AVERAGING_MINUTES[population]
    if cell.quantity == "power":
        return exemption.erp_formula(frequency, 100)
    return mpe.limit(cell.quantity, frequency, regime, cell.population or population)


def _laws(cells: list[QuotedLimit]) -> list[tuple[str, Law, bool]]:
    """The tables that these cells may be a copy of: the source, its values, and whether it is confirmed."""
    if cells[0].distance_cm is None:
        populations = [cells[0].population] if cells[0].population else POPULATIONS
        return [
            (
                "47 CFR 1.1307(b)(3)(i)(C)" if cells[0].quantity == "power" else mpe.CLAUSES[regime],
                partial(_level, regime, population),
                regime == "fcc" or (population == "general" and regime != "au"),
            )
            for regime in REGIMES
            for population in populations
        ]

    def at(function: Callable[[float, float], float]) -> Law:
        return lambda cell, frequency: function(frequency, cell.distance_cm or 0)

    return [
        ("KDB 447498 D01 v06, Appendices A to C", at(partial(exclusion.power_threshold, round_first=True)), True),
        (
            "KDB 447498 D01 v06, 4.3.1, 10-g",
            at(partial(exclusion.power_threshold, extremity=True, round_first=True)),
            False,
        ),
        ("47 CFR 1.1307(b)(3)(i)(B)", at(exemption.sar_formula), True),
        ("RSS-102 Issue 5, Table 1", at(partial(exemption.ised_sar_threshold, issue=5)), True),
        ("RSS-102 Issue 6, Table 11", at(partial(exemption.ised_sar_threshold, issue=6)), False),
    ]


def _values(cell: QuotedLimit, frequency: float) -> list[Interval] | None:
    tree = expression(formula_in(cell.printed), ("f", "r"))
    if tree is None or not {name.lower() for name in symbols_in(tree)} <= {"f", "r"}:
        return None
    symbols = {name: Interval.exactly(frequency if name in "fF" else 1) for name in "fFrR"}
    # 1,375 may have a decimal comma.
    other = expression(formula_in(cell.printed).replace(",", "."), ("f", "r"))
    return readings(tree, symbols) + (readings(other, symbols) if other else []) or None


def _fits(cell: QuotedLimit, law: Law) -> bool | None:
    """None where the cell cannot be read, or the regulation has nothing to say."""
    unit = UNITS.get(cell.unit or {"power": "W"}.get(cell.quantity, ""), UNITS[""])
    for part in (0.25, 0.75):
        frequency = cell.low_mhz + part * (cell.high_mhz - cell.low_mhz)
        values = _values(cell, frequency)
        try:
            right = unit.from_base(law(cell, frequency))
        except ValueError:
            return None
        if values is None:
            return None
        number = decimal(formula_in(cell.printed).strip("()"))
        if cell.distance_cm and number is not None:
            # The appendices round the 50 mm power, and then the sum.
            values = [Interval.around(number, 1.5 if cell.distance_cm > 5 else 1)]
        elif number is not None and len(number.as_tuple().digits) > 1:
            values = [Interval.around(number, 0.51)]
        else:  # Published coefficients have three or four digits.
            values = [Interval(value.low * 0.998, value.high * 1.002) for value in values]
        if not any(value.holds(right) for value in values):
            return False
    return True


def _misread_f(cell: QuotedLimit, law: Law) -> bool:
    return bool(_fits(cell.model_copy(update={"printed": with_f_restored(cell.printed)}), law))


def _expected(cell: QuotedLimit, law: Law) -> str:
    """The right cell, as a constant or as a multiple of a power of f."""
    unit = UNITS.get(cell.unit or {"power": "W"}.get(cell.quantity, ""), UNITS[""])
    low, high = (cell.low_mhz + part * (cell.high_mhz - cell.low_mhz) for part in (0.25, 0.75))
    one, other = unit.from_base(law(cell, low)), unit.from_base(law(cell, high))
    for power, shape in (
        (0, "{}"),
        (-1, "{}/f"),
        (-2, "{}/f²"),
        (1, "f/{}"),
        (0.5, "{}√f"),
        (-0.5, "{}/√f"),
        (0.6834, "{} f^0.6834"),
    ):
        factor = one / low**power
        if abs(other / high**power / factor - 1) < 1e-6:
            text = shape.format(significant(1 / factor if power == 1 else factor, 3 if cell.distance_cm else 4))
            return f"{text} × R²" if cell.quantity == "power" and not cell.distance_cm else text
    return f"{significant(one)} at {low:g} MHz"


@rule("limit", "47 CFR 1.1310, Table 1")
def quoted_limit(case: Case) -> Iterator[Finding]:
    """A cell of a quoted table of limits differs from the regulation.

    Each cell is evaluated at two frequencies of its band and compared with the table that the whole best matches.
    An `f` that was misread as `1`, as in `1842/1`, is only a note.

    Wrong: `180/f` for 1.34 to 30 MHz. Right: `180/f²`.
    """
    tables: dict[tuple[int, Population | None], list[QuotedLimit]] = {}
    for cell in case.report.quoted_limits:
        tables.setdefault((cell.table, cell.population), []).append(cell)
    wrong: dict[tuple[str, str], list[Instance]] = {}
    for cells in (part for table in tables.values() for part in _tiers(table)):
        source, law, confirmed = max(_laws(cells), key=lambda law: sum(bool(_fits(cell, law[1])) for cell in cells))
        verdicts = [(cell, _fits(cell, law)) for cell in cells]
        if sum(fits is True for _, fits in verdicts) < 3 * sum(fits is False for _, fits in verdicts):
            continue  # Some other table than those we know, or one that we misread.
        for cell in [cell for cell, fits in verdicts if fits is False]:
            unsure = cell.doubtful or not confirmed or (cell.distance_cm and cell.low_mhz < 100)
            severity = "note" if _misread_f(cell, law) else "warning" if unsure else "error"
            band = (
                f"{cell.low_mhz:g} MHz, {10 * cell.distance_cm:g} mm"
                if cell.distance_cm
                else f"{cell.low_mhz:g}–{cell.high_mhz:g} MHz"
            )
            what = {"minutes": "averaging time", "e_field": "E field", "h_field": "H field"}.get(
                cell.quantity, cell.quantity
            )
            subject = ", ".join(filter(None, [cell.population, band, what]))
            instance = Instance(
                location=cell.location,
                subject=subject,
                printed=cell.printed.replace("^{2}", "²"),
                expected=_expected(cell, law),
            )
            wrong.setdefault((source, severity), []).append(instance)
    for (source, severity), instances in wrong.items():
        first = instances[0]
        message = f"The quoted table of limits has {first.printed} where the regulation has {first.expected}"
        message += f". In all, {len(instances)} cells differ." if len(instances) > 1 else "."
        message += " An f seems to have been misread as 1." * (severity == "note")
        finding = case.finding(
            message,
            "Please correct the table of limits.",
            instances,
            "note" if severity == "note" else "warning" if severity == "warning" else "error",
            citation=source,
        )
        finding.printed = [instance.printed for instance in instances]
        finding.consequence = "none on the results, which were checked against the regulation itself"
        yield finding


def _tiers(cells: list[QuotedLimit]) -> list[list[QuotedLimit]]:
    """Split where the frequencies start again, as they do for the second population of an unlabelled table."""
    parts: list[list[QuotedLimit]] = [[]]
    for cell in cells:
        if parts[-1] and cell.low_mhz < parts[-1][-1].low_mhz and cell.distance_cm is None:
            parts.append([])
        parts[-1].append(cell)
    return parts


@rule("limit", "47 CFR 1.1310(b), (c) and (e)")
def unsupported_limit(case: Case) -> Iterator[Finding]:
    """The 10-g extremity or the occupational limit is applied, and nothing in the report supports it.

    The extremity limit needs a product that is held or worn only on a limb. The occupational limit needs users
    who know of the exposure and can control it. Showing such a limit beside the general one is fine.

    Wrong: a headset against `7.5`. Right: against `3.0`.
    """
    uses = case.report.values("use")
    singles = [one for one in case.outcomes if one.basis and one.printed_limit and not one.is_sum]
    for_limbs = [one for one in singles if one.law.extremity]
    for_workers = [one for one in singles if one.law.population == "occupational"]
    claims = [
        ("10-g extremity", "limb", for_limbs, 2.5, "is used only in the hand or on a limb"),
        ("occupational", "trained", for_workers, 5, "is used only by people who are trained and aware of the exposure"),
    ]
    for name, support, applied, factor, condition in claims:
        instances = [case.at(one.printed_limit) for one in applied if one.printed_limit and one.printed_limit.agrees]
        if instances and len(applied) == len(singles) and support not in uses:
            message = f"Only the {name} limit is applied, and the report does not say that the device {condition}."
            request = f"Please justify the {name} limit, or apply the general one."
            yield case.with_effect(case.finding(message, request, instances, "warning"), "understates", applied, factor)
