"""Findings for the figures that the solver contradicted. Each such figure belongs to exactly one rule."""

from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.checks import Check
from validator.engine.equations import WORKED
from validator.report import Entry
from validator.result import Effect, Finding

_RULE_OF = {
    "max_power": "tune-up-maximum",
    **dict.fromkeys(["eirp", "erp", "average_eirp"], "radiated-power"),
    "average_power": "time-averaging",
    **dict.fromkeys(["total_power", "directional_gain", "array_gain"], "combined-antennas"),
    "compared_power": "greater-power",
    "density": "power-density",
    **dict.fromkeys(["safe_distance", "combined_distance", "near_field", "wavelength"], "safe-distance"),
    **dict.fromkeys(["e_field", "h_field", "flux"], "field-strength"),
    "exclusion_value": "exclusion-value",
    **dict.fromkeys(["sar", "splsr"], "estimated-sar"),
    **dict.fromkeys(["ratio", "margin", "allowed_gain", "allowed_power"], "share-of-limit"),
    **dict.fromkeys(["ratio_sum", "sar_sum", "density_sum"], "exposure-sum"),
}
NAMES = {
    "max_power": "tune-up maximum",
    "eirp": "EIRP",
    "erp": "ERP",
    "average_eirp": "time-averaged EIRP",
    "average_power": "time-averaged power",
    "compared_power": "power held against the threshold",
    "density": "power density",
    "near_field": "λ/2π distance",
    "e_field": "electric field",
    "h_field": "magnetic field",
    "flux": "flux density",
    "field_level": "field strength",
    "sar": "SAR",
    "splsr": "SPLSR",
    "ratio_sum": "sum of ratios",
    "sar_sum": "sum of SAR",
    "density_sum": "sum of power densities",
    "allowed_gain": "largest permitted gain",
    "allowed_power": "largest permitted power",
    "density_limit": "power density limit",
    "e_limit": "electric field limit",
    "h_limit": "magnetic field limit",
    "power_limit": "power threshold",
    "exclusion_limit": "exclusion threshold",
    "sar_limit": "SAR limit",
    "ratio_limit": "limit for a sum of ratios",
    "splsr_limit": "SPLSR criterion",
    **dict.fromkeys(["operand", "other", "unknown"], "figure"),
}
_PERMISSIVE = ("allowed_gain", "allowed_power", "margin", "loss")
"""Besides the limits, the figures that make a device look safer the higher they are."""


def name_of(entry: Entry) -> str:
    return NAMES.get(entry.role, entry.role.replace("_", " "))


def rule_of(entry: Entry, check: Check) -> str:
    relation = check.value.relation if check.value else None
    if check.cause and check.cause.rule:
        return check.cause.rule
    if check.restated:
        return "restated-value"
    if relation and relation.output == "again":
        return "conversion"
    if entry.role.endswith("_limit") and relation is not WORKED:
        return "applied-limit"
    return _RULE_OF.get(entry.role, "worked-equation")


def direction(case: Case, entry: Entry, right: float) -> Effect:
    higher = case.index.base(entry) > right
    if entry.role in ("operand", "other", "near_field", "wavelength"):
        return "none"
    return "understates" if higher == (entry.role.endswith("_limit") or entry.role in _PERMISSIVE) else "overstates"


def wrong_figures(case: Case, rule: str, problem: str = "does not follow from its inputs") -> Iterator[Finding]:
    groups: dict[tuple[str, str, Effect], list[tuple[Entry, Check]]] = {}
    for entry in case.entries:
        check = case.solver.check(entry)
        if check.status == "contradicted" and check.value and not check.repeats and rule_of(entry, check) == rule:
            key = (name_of(entry), check.cause.text if check.cause else "", direction(case, entry, check.value.nominal))
            groups.setdefault(key, []).append((entry, check))
    for (name, cause, effect), wrong in groups.items():
        instances = [case.at(entry, check.value, cause) for entry, check in wrong]
        values = [check.value for _, check in wrong if check.value]
        first, more = instances[0], len(instances) - 1
        message = f"The {name} {problem}: {first.printed} should be {first.expected}"
        message += (
            f", and {more} more {'is' if more == 1 else 'are'} wrong {'in the same way' if cause else 'too'}."
            if more
            else "."
        )
        doubts = [f"This assumes {value.assumed}." for value in values[:1] if value.assumed]
        relations = [part.relation for value in values for part in value.walk() if part.relation]
        if any(relation.unconfirmed for relation in relations):
            doubts.append("rfcheck's copy of this rule is not yet confirmed against its source.")
        if any(source.doubtful for value in values for source in value.entries()):
            doubts.append("OCR was unsure of a character in its inputs, so look at the page.")
        related = [case.at(again) for entry, _ in wrong for again in case.repeats.get(entry.id, ())]
        if rule == "restated-value":
            related += [case.at(source) for value in values for source in value.entries()]
        relation = values[0].main_relation()
        finding = case.finding(
            " ".join([message, *doubts]),
            f"Please correct the {name} and the figures that rest on it, or explain how it was obtained.",
            instances,
            "warning" if doubts else "error",
            related,
            relation.source if relation and any(map(str.isdigit, relation.source)) else "",
        )
        yield case.with_effect(finding, effect, [outcome for entry, _ in wrong for outcome in case.resting_on(entry)])
