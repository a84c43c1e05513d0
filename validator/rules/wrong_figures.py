"""Findings for the figures that the engine contradicted. Each such figure belongs to exactly one rule."""

from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.expectation import is_conversion
from validator.engine.relations.equations import is_worked
from validator.engine.values import Check, Value
from validator.result import Effect, Finding, Instance
from validator.roles import LIMITS, POWERS, in_words

_RULE_OF = {
    "max_power": "tune-up-maximum",
    **dict.fromkeys(["eirp", "erp", "average_eirp"], "radiated-power"),
    **dict.fromkeys(["average_power", "duty"], "time-averaging"),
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
_RULE_OF_STEP = {"tolerance": "tune-up-maximum", "duty": "time-averaging", "gain": "radiated-power"}
_PERMISSIVE = (*LIMITS, "allowed_gain", "allowed_power", "margin", "loss")
"""The figures that make a device look safer the higher they are."""
_NEUTRAL = ("operand", "other", "unknown", "near_field", "wavelength")


def _rule_of(check: Check, right: Value) -> str:
    if check.cause and check.cause.rule:
        return check.cause.rule
    if source := right.copied:
        converted = is_conversion(check, source) or is_conversion(source, check) or source.unit is not check.unit
        return "conversion" if converted else "restated-value"
    if check.role in LIMITS and not is_worked(right):
        return "applied-limit"
    step = right.relation.step if right.relation else ""
    return _RULE_OF.get(check.role) or _RULE_OF_STEP.get(step, "worked-equation")


def direction(check: Check, right: float) -> Effect:
    if check.role in _NEUTRAL:
        return "none"
    return "understates" if (check.base > right) == (check.role in _PERMISSIVE) else "overstates"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def should_be(instances: list[Instance]) -> str:
    """The end of a message, such as `: 0.0123 should be 0.0213, and 0.04 should be 0.05`."""
    pairs = list(dict.fromkeys(f"{one.printed} should be {one.expected}" for one in instances))
    if len(pairs) <= 2:
        return ": " + ", and ".join(pairs)
    return f" in {len(instances)} places; for example, {pairs[0]}"


def _finding(case: Case, problem: str, wrong: list[tuple[Check, Value]]) -> Finding:
    first, right = wrong[0]
    name, cause = in_words(first.role), first.cause.text if first.cause else ""
    instances = [case.at(check, value, cause) for check, value in wrong]
    unconfirmed = any(part.relation and part.relation.unconfirmed for _, value in wrong for part in value.walk())
    doubt = " The text of this rule has not been checked against its source." * unconfirmed
    related = [case.at(user) for check, _ in wrong for user in check.users if user.repeats is check]
    related += [case.at(value.copied) for _, value in wrong if value.copied and value.copied.record is not first.record]
    relation = right.main_relation()
    finding = case.finding(
        f"The {name} {problem}{should_be(instances)}.{doubt}",
        f"Please correct the {name} and any figures that rest on it, or explain how it was obtained.",
        instances,
        "warning" if unconfirmed else "error",
        related,
        relation.source if relation and any(map(str.isdigit, relation.source)) else "",
    )
    affected = case.resting_on(*(check for check, _ in wrong))
    effects = {direction(check, value.nominal) for check, value in wrong}
    if first.role in POWERS and case.outcomes and not affected:
        return finding  # No result rests on it.
    return case.with_effect(finding, "understates" if "understates" in effects else effects.pop(), affected)


def wrong_figures(case: Case, rule: str, problem: str = "does not follow from its inputs") -> Iterator[Finding]:
    groups: dict[object, list[tuple[Check, Value]]] = {}
    for check in case.checks:
        right = check.value
        if check.status == "contradicted" and right and not check.agrees and _rule_of(check, right) == rule:
            # A named cause makes one finding, whichever way it moves each figure.
            key = in_words(check.role), check.cause or direction(check, right.nominal)
            groups.setdefault(key, []).append((check, right))
    return (_finding(case, problem, wrong) for wrong in groups.values())
