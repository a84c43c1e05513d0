"""A solved report as the figures and results of an Audit."""

from validator.engine.case import Case, in_unit
from validator.engine.outcomes import Outcome
from validator.engine.relations.sources import SUM
from validator.engine.relations.thresholds import METHOD_NAMES, WHO
from validator.engine.remedies import Inputs, remedy
from validator.engine.values import Check
from validator.engine.workings import pinned, working
from validator.notation.units import pretty, significant
from validator.regulations.physics import to_db
from validator.result import Figure, Result
from validator.roles import KIND_OF, LIMITS, VAGUE, in_words

_QUANTITIES = {
    **dict.fromkeys(["density", "density_sum"], "power_density"),
    **dict.fromkeys(["ratio", "ratio_sum", "splsr"], "ratio"),
    **dict.fromkeys(["sar", "sar_sum"], "sar"),
    **dict.fromkeys(["e_field", "h_field", "flux", "field_level"], "field"),
    **dict.fromkeys(LIMITS, "limit"),
    **{role: role for role in ("exclusion_value", "tolerance", "duty", "loss", "margin")},
}
_UNITS = {"density": "mW/cm2", "power": "mW", "e_field": "V/m", "h_field": "A/m", "sar": "W/kg", "distance": "cm"}
_SUM_NAMES = {
    "ratio_sum": "Sum of ratios",
    "sar_sum": "Sum of SAR",
    "density_sum": "Sum of densities",
    "splsr": "SPLSR",
}
NEW_RULES_SUM = "47 CFR 1.1307(b)(3)(ii)(B)"
RULE_BOOKS = {"ised": "RSS-102", "eu": "EN 62311", "au": "AS/NZS 2772.2"}
_LONGEST_NAME = 60


def _quantity(role: str, kind: str) -> str:
    kind = "gain" if kind == "level" else kind
    return _QUANTITIES.get(role) or (kind if kind in ("power", "gain", "frequency", "distance") else "other")


def _rounded(check: Check, value: float) -> float | None:
    number = in_unit(check, value)
    return None if number is None else float(f"{number:.10g}")


def figure_of(check: Check, rights: dict[Check, tuple[float, str, Check]]) -> Figure:
    entry, value = check.entry, check.value
    figure = Figure(
        id=entry.id,
        printed=entry.printed,
        unit="" if check.unit.name == "numeric" else check.unit.name,
        quantity=_quantity(check.role, check.unit.kind),
        status=check.status,
        location=entry.location,
        label=entry.label,
        subject=entry.subject,
        reason=check.evidence if check.status == "unchecked" else "",
    )
    if check in rights:
        right, figure.working, source = rights[check]
        figure.status, figure.recomputed, figure.inputs = "contradicted", _rounded(check, right), [source.entry.id]
    elif value:
        # Over a band, the value at the frequency that the report took.
        value = pinned(value, check.base) if check.agrees else value
        figure.recomputed, figure.working = _rounded(check, value.nominal), working(value, check.unit)
        figure.inputs = list(dict.fromkeys(source.entry.id for source in check.value.sources())) if check.value else []
    if check.is_reworked:
        figure.corrected = _rounded(check, check.true)
    return figure


def figures(case: Case) -> list[Figure]:
    """Every number of a table or equation, and those of running text that were checked or used."""
    rights = {gap.used: (gap.right, gap.working, gap.stated) for gap in case.gaps if gap.contradicts_used}
    used = {source for check in case.checks if check.value for source in check.value.sources()}

    def in_passing(check: Check) -> bool:
        idle = check.entry.quoted or bool(check.entry.aside) or (check.role in VAGUE and not check.entry.column)
        return idle and check.status == "input" and check not in used

    return [figure_of(check, rights) for check in case.checks if not in_passing(check)]


def sum_clause(case: Case, outcomes: list[Outcome]) -> str:
    """The clause under which these results add up."""
    regime = next((one.law.regime for one in outcomes if one.law.regime), None)
    if regime and regime != "fcc":
        return RULE_BOOKS[regime]
    new = case.contexts.follows_new_rules or any(one.method in ("sar_based", "erp_based") for one in outcomes)
    return NEW_RULES_SUM if new else SUM


def method_of(case: Case, outcome: Outcome) -> str:
    if outcome.quantity == "ratio_sum":
        terms = [one for value in outcome.inputs if value.check for one in case.resting_on(value.check)]
        return sum_clause(case, terms or case.outcomes)
    if outcome.basis:
        return outcome.basis.source
    if outcome.quantity == "safe_distance":
        return "OET Bulletin 65, safe distance"
    return "the report's own limit" if outcome.printed_limit else METHOD_NAMES["mpe"]


def name_of(outcome: Outcome) -> str:
    check = outcome.printed_exposure or outcome.check
    name = check.entry.subject or check.record.evaluation.name
    if outcome.is_sum:
        title = _SUM_NAMES.get(outcome.quantity, "Sum")
        return f"{title}: {name}" if "+" in name else title
    if len(name) > _LONGEST_NAME:
        name = ", ".join(map(str, outcome.transmitter.radios)) or name[:_LONGEST_NAME].rpartition(" ")[0]
    frequency = outcome.feed.frequency
    channel = frequency.check if frequency and (not name or frequency.kin is None) else None
    shown = channel.text if channel and channel.entry.printed not in name else ""
    return ", ".join(filter(None, [name, shown])) or "Transmitter"


def _result(case: Case, outcome: Outcome) -> Result:
    source, kind = Inputs.of(outcome), KIND_OF.get(outcome.quantity, "")
    shown, limit, frequency = outcome.printed_exposure, outcome.printed_limit, outcome.feed.frequency
    return Result(
        name=name_of(outcome),
        method=method_of(case, outcome),
        quantity=_quantity(outcome.quantity, kind),
        unit=_UNITS.get(kind, ""),
        value=outcome.value,
        limit=outcome.allowed,
        ratio=outcome.ratio,
        margin_db=-to_db(outcome.power_ratio) if outcome.power_ratio > 0 else None,
        passes=outcome.passes,
        printed_value=shown.base if shown else None,
        printed_limit=limit.base if limit else None,
        frequency_mhz=source.frequency if frequency and frequency.check else None,
        power_mw=source.power,
        gain_dbi=to_db(source.gain) if source.gain else None,
        distance_cm=source.distance,
        figure=(shown or outcome.check).entry.id,
        location=(shown or outcome.check).entry.location,
        remedy="" if outcome.passes else remedy(outcome),
    )


def _own_sum(case: Case) -> list[Result]:
    """The sum of the radios that the report says are on together, where it prints none."""
    together = case.together
    if not (together.affirmed and together.terms) or together.needs_no_sum or together.is_summed:
        return []
    total = together.total
    return [
        Result(
            name=f"Sum of ratios: {' + '.join(together.terms)}",
            method=sum_clause(case, list(together.terms.values())),
            quantity="ratio",
            unit="",
            value=total,
            limit=1,
            ratio=total,
            margin_db=-to_db(total) if total > 0 else None,
            passes=total <= 1,
        )
    ]


def _particulars(result: Result, outcome: Outcome) -> list[str]:
    amounts = ((result.frequency_mhz, "MHz"), (result.gain_dbi, "dBi"), (result.distance_cm, "cm"))
    who = WHO[outcome.law.population or "general"]
    return [who, *("" if value is None else f"{round(value, 2):g} {unit}" for value, unit in amounts)]


def _tell_apart(alike: list[tuple[Result, Outcome]]) -> None:
    """Add to results of one name the first particular in which they differ."""
    columns = zip(*(_particulars(*pair) for pair in alike), strict=True)
    telling = next((column for column in columns if len(set(column)) > 1), ())
    for (result, _), particular in zip(alike, telling, strict=False):
        result.name = f"{result.name}, {particular}".rstrip(", ")


def results(case: Case) -> list[Result]:
    found = [_result(case, outcome) for outcome in case.outcomes]
    namesakes: dict[tuple[str, str], list[tuple[Result, Outcome]]] = {}
    for result, outcome in zip(found, case.outcomes, strict=True):
        namesakes.setdefault((result.name, result.method), []).append((result, outcome))
    for alike in namesakes.values():
        _tell_apart(alike)
    return [*found, *_own_sum(case)]


def _may_fail(outcome: Outcome) -> bool:
    """For a result that is unchecked: as printed, or as we read it."""
    ours = outcome.check.value
    return not outcome.passes or (ours is not None and ours.true > outcome.allowed and outcome.quantity != "power")


def _could_turn(case: Case) -> bool:
    together = case.together
    at_risk = any(_may_fail(one) for one in case.evaluated if one.check.status == "unchecked")
    raised = any(not gap.sure and gap.outcome.power_ratio * gap.factor > 1 for gap in case.gaps)
    return at_risk or raised or (together.total > 1 and not together.is_summed and not together.needs_no_sum)


def verdict(case: Case, found: list[Result]) -> bool | None:
    """Whether the device complies. There is no verdict where a doubt could turn it."""
    failing = [one for one in case.outcomes if not one.passes and not case.is_met_otherwise(one)]
    own_sums = found[len(case.outcomes) :]
    if any(one.is_sure for one in failing) or not all(one.passes for one in own_sums):
        return False
    return None if failing or not found or _could_turn(case) else True


def editions(case: Case) -> list[str]:
    relations = [check.value.main_relation() for check in case.checks if check.value and not check.entry.quoted]
    sources = [one.source for one in relations if one and any(map(str.isdigit, one.source)) and one.source != SUM]
    if "fcc" not in case.contexts.regimes and case.contexts.regimes:
        sources = []  # The FCC's texts only lend their formulas.
    names = {source.partition(",")[0] for source in (*sources, *(method_of(case, one) for one in case.outcomes))}
    issue = next((f" Issue {issue}" for issue in case.contexts.issues), "")
    return sorted(name + issue * (name == "RSS-102") for name in names - {"47 CFR 2.1"} if not name[0].islower())


def assumptions(case: Case) -> list[str]:
    stated = [check for check in case.checks if check.is_derived and not check.entry.quoted]
    values = [*(check.value for check in stated if check.value), *(outcome.limit for outcome in case.outcomes)]
    lines = [f"Assumed {value.assumed}." for value in values if value.assumed]
    for check in case.checks:
        if check.entry.column and check.entry.label and check.settled and check.mention.meanings[0][0] == "unknown":
            lines.append(f'"{check.entry.label}" is read as {in_words(check.role)}, since the table then adds up.')
    return list(dict.fromkeys(lines))


def unchecked(found: list[Figure]) -> list[str]:
    reasons: dict[tuple[str, str], list[Figure]] = {}
    for figure in found:
        if figure.status == "unchecked":
            reasons.setdefault((figure.label, figure.reason), []).append(figure)
    return [_unchecked_line(label, reason, same) for (label, reason), same in reasons.items()]


def _unchecked_line(label: str, reason: str, same: list[Figure]) -> str:
    first, unit = same[0], pretty(same[0].unit)
    numbers = ", ".join(f"{figure.printed} {unit}".strip() for figure in same[:3]) + ", …" * (len(same) > 3)
    place = ", ".join(filter(None, [f'"{label}"' if label else "", first.location.describe()]))
    line = f"{numbers} ({place}): {reason}."
    if first.recomputed is None:
        return line
    ours = f"{significant(first.recomputed, 4)} {unit}".strip()
    how = "" if first.working in ("", ours) else f" = {first.working}"
    return f"{line} As read here, {'the first' if len(same) > 1 else 'it'} would be {ours}{how}."
