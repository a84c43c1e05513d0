"""A solved report as the figures and results of an Audit."""

from validator.engine.case import Case
from validator.engine.limits import METHOD_NAMES
from validator.engine.outcomes import Outcome
from validator.engine.remedies import Transmitter, remedy
from validator.notation.units import UNITS, pretty
from validator.regulations.physics import to_db
from validator.report import Entry
from validator.result import Figure, Result

_QUANTITIES = {
    "density": "power_density",
    "density_sum": "power_density",
    **dict.fromkeys(["ratio", "ratio_sum", "splsr"], "ratio"),
    **dict.fromkeys(["sar", "sar_sum"], "sar"),
    **dict.fromkeys(["exclusion_value", "tolerance", "duty", "loss", "margin"], ""),
}
_KINDS = {"e_field": "field", "h_field": "field", "flux": "field", "density": "power_density", "level": "gain"}
_UNITS = {
    "density": "mW/cm2",
    "density_sum": "mW/cm2",
    "power": "mW",
    "e_field": "V/m",
    "h_field": "A/m",
    "sar": "W/kg",
    "sar_sum": "W/kg",
    "safe_distance": "cm",
}
_SUM_NAMES = {
    "ratio_sum": "Sum of ratios",
    "sar_sum": "Sum of SAR",
    "density_sum": "Sum of densities",
    "splsr": "SPLSR",
}
_EDITIONS = {"fcc": "47 CFR 1.1310", "ised": "RSS-102", "eu": "EN 62311"}


def _quantity(entry: Entry) -> str:
    if entry.role.endswith("_limit"):
        return "limit"
    if entry.role in _QUANTITIES:
        return _QUANTITIES[entry.role] or entry.role
    kind = UNITS[entry.unit].kind
    return _KINDS.get(kind, kind if kind in ("power", "gain", "frequency", "distance") else "other")


def figures(case: Case) -> list[Figure]:
    """Every number of a table or equation, and those of running text that were checked or used."""
    checks = {entry.id: case.solver.check(entry) for entry in case.entries}
    used = {source.id for check in checks.values() if check.value for source in check.value.entries()}
    found = []
    for entry in case.entries:
        check = checks[entry.id]
        passing = entry.quoted or (entry.role in ("other", "operand") and not entry.column)
        if check.status == "input" and passing and entry.id not in used:
            continue
        value = check.value
        # Over a band, the value at the frequency that the report took.
        banded = value is not None and check.status == "confirmed" and any(part.band for part in value.walk())
        number = None if value is None else value.span.nearest(case.index.base(entry)) if banded else value.nominal
        number = None if number is None else case.in_unit(entry, number)
        sources = [check.repeats] if check.repeats else value.entries() if value else []
        found.append(
            Figure(
                id=entry.id,
                printed=entry.printed,
                unit="" if entry.unit == "numeric" else entry.unit,
                quantity=_quantity(entry),
                status=check.status,
                recomputed=None if number is None else float(f"{number:.10g}"),
                location=entry.location,
                label=entry.label,
                subject=entry.subject,
                working=value.text if value else "",
                inputs=list(dict.fromkeys(source.id for source in sources)),
                reason=check.reason,
            )
        )
    return found


def method_of(outcome: Outcome) -> str:
    basis = outcome.basis
    return (
        basis.source.split(";")[0]
        if basis
        else "OET Bulletin 65, safe distance"
        if outcome.quantity == "safe_distance"
        else METHOD_NAMES["mpe"]
    )


def name_of(case: Case, outcome: Outcome) -> str:
    home = case.index.home[outcome.entry.id]
    name = outcome.entry.subject or home.name
    if outcome.is_sum:
        return f"{_SUM_NAMES[outcome.quantity]}: {name}" if "+" in name else _SUM_NAMES[outcome.quantity]
    frequency = outcome.input("frequency")
    channel = (
        frequency.text
        if frequency and frequency.entry and (not name or frequency.entry in case.index.members(home))
        else ""
    )
    return ", ".join(filter(None, [name, channel if channel.split(" ")[0] not in name else ""])) or "Transmitter"


def result(case: Case, outcome: Outcome) -> Result:
    source = Transmitter.of(outcome)
    unit = _UNITS.get(outcome.quantity, "")
    shown, limit = outcome.printed_exposure, outcome.printed_limit
    return Result(
        name=name_of(case, outcome),
        method=method_of(outcome),
        quantity=_QUANTITIES.get(outcome.quantity)
        or {"safe_distance": "distance", "e_field": "field", "h_field": "field"}.get(
            outcome.quantity, outcome.quantity
        ),
        unit=unit,
        value=outcome.value,
        limit=outcome.limit.true,
        ratio=outcome.ratio,
        margin_db=-to_db(outcome.power_ratio) if outcome.power_ratio > 0 else None,
        passes=outcome.passes,
        printed_value=case.index.base(shown) if shown else None,
        printed_limit=case.index.base(limit) if limit else None,
        frequency_mhz=source.frequency if (stated := outcome.input("frequency")) and stated.entry else None,
        power_mw=source.power,
        gain_dbi=to_db(source.gain) if source.gain else None,
        distance_cm=source.distance,
        figure=(shown or outcome.entry).id,
        location=(shown or outcome.entry).location,
        remedy="" if outcome.passes else remedy(outcome),
    )


def editions(case: Case) -> list[str]:
    found = []
    for entry in case.entries:
        value = case.solver.check(entry).value
        relation = value.main_relation() if value else None
        if relation and any(map(str.isdigit, relation.source)) and not entry.quoted:
            found += [part.split(",")[0] for part in relation.source.split("; ")[:1]]
    found += [method_of(outcome).split(",")[0] for outcome in case.outcomes]
    issue = next((f" Issue {edition}" for edition in case.index.editions if edition in ("5", "6")), "")
    return sorted(
        {name + issue * (name == _EDITIONS["ised"]) for name in found if name[0].isupper() or name[0].isdigit()}
        - {"47 CFR 2.1"}
    )


def assumptions(case: Case) -> list[str]:
    values = [check.value for entry in case.entries if (check := case.solver.check(entry)).value and not entry.quoted]
    assumed = [
        value.assumed for value in [*values, *(outcome.limit for outcome in case.outcomes)] if value and value.assumed
    ]
    return [*case.assumptions, *(f"Assumed {text}." for text in dict.fromkeys(assumed))]


def unchecked(found: list[Figure]) -> list[str]:
    reasons: dict[tuple[str, str], list[Figure]] = {}
    for figure in found:
        if figure.status == "unchecked":
            reasons.setdefault((figure.label, figure.reason), []).append(figure)
    lines = []
    for (label, reason), same in reasons.items():
        numbers = ", ".join(f"{figure.printed} {pretty(figure.unit)}".strip() for figure in same[:3]) + ", …" * (
            len(same) > 3
        )
        place = ", ".join(filter(None, [f'"{label}"' if label else "", same[0].location.describe()]))
        lines.append(f"{numbers} ({place}): {reason}.")
    return lines
