"""The device's category, and whether the method suits it."""

import math
from collections.abc import Iterator

from validator.engine.case import Case, quoting
from validator.engine.conditions import MOBILE
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.relations.thresholds import METHOD_NAMES
from validator.engine.values import Value
from validator.extraction.mentions import Remark
from validator.notation.units import significant
from validator.regulations import physics
from validator.report import Statement
from validator.result import Finding, Instance

_NEW_METHODS = ("sar_based", "erp_based", "blanket")
_STATE_CATEGORY = "Please state whether the device is portable or mobile, and evaluate it as such."


def _distance(outcome: Outcome) -> Value | None:
    value = None if outcome.is_sum else outcome.feed.distance
    return value if value and value.check and not value.check.entry.quoted else None


def _place(case: Case, outcome: Outcome, value: Value | None = None) -> Instance:
    return case.at(value.check if value and value.check else outcome.check)


def _is_close(outcome: Outcome) -> bool:
    distance = _distance(outcome)
    return distance.nominal < MOBILE if distance else outcome.quantity == "exclusion_value"


def _is_far(outcome: Outcome) -> bool:
    distance = _distance(outcome)
    if distance is None:
        return outcome.method == "ised_eirp" and outcome.check.agrees
    return distance.nominal >= MOBILE and outcome.quantity in ("density", "e_field", "power")


def _separate(case: Case) -> list[Outcome]:
    if "charger" in case.contexts.methods and any(one.quantity == "h_field" for one in case.outcomes):
        return []
    return [outcome for outcome in case.outcomes if not outcome.is_sum and outcome.quantity != "h_field"]


def _miscalled(case: Case, said: dict[str, Statement], close: list[Outcome], far: list[Outcome]) -> Finding | None:
    if bool(close) == bool(far):
        return None
    outcome = (close or far)[0]
    distance, wrong = _distance(outcome), said.get("mobile" if close else "portable")
    right = said.get("portable") if close else said.get("mobile") or said.get("fixed")
    if wrong is None:
        return None
    if right:
        message = f"The device is called both {right.value} and {wrong.value}."
        return case.finding(message, _STATE_CATEGORY, [quoting(wrong)], "warning", [quoting(right)])
    how = f"at {distance.check.text}" if distance and distance.check else "by the SAR test exclusion"
    means = "20 cm or more" if close else "closer than 20 cm"
    message = f"The device is called {wrong.value}, which means {means}, but it is evaluated {how}."
    return case.finding(message, _STATE_CATEGORY, [quoting(wrong)], related=[_place(case, outcome, distance)])


@rule("category", "47 CFR 2.1091(b) and 2.1093(b)")
def device_category(case: Case) -> Iterator[Finding]:
    """Mobile or portable is at odds with itself, the distance, the cited section or the method.

    A mobile device is used at 20 cm or more, under 2.1091; a portable one closer, under 2.1093. A fixed source
    has no least distance.

    Wrong: "Mobile device", evaluated at `5 mm`. Right: "Portable device".
    """
    said = {statement.value: statement for statement in reversed(case.report.about("category"))}
    close, far = list(filter(_is_close, _separate(case))), list(filter(_is_far, _separate(case)))
    sections = case.report.values("section")
    if finding := _miscalled(case, said, close, far):
        yield finding
    elif len(sections) == 1 and bool(close) != bool(far) and (sections[0] == "2.1091") == bool(close):
        cited, used = ("mobile", "closer than") if close else ("portable", "at or beyond")
        yield case.finding(
            f"The report cites only {sections[0]}, the section for {cited} devices, and evaluates {used} 20 cm.",
            "Please cite the section that applies to the device.",
            [quoting(case.report.about("section")[0])],
            "warning" if close and "portable" in said else "note",
        )


@rule("category", "47 CFR 2.1093(b)")
def worn_device(case: Case) -> Iterator[Finding]:
    """A product that is worn or held is evaluated only at 20 cm or more.

    Earbuds, watches and handheld devices are portable, whatever the report calls them.

    Wrong: a wrist watch at `20 cm`. Right: at `5 mm`.
    """
    worn = [statement for statement in case.report.about("use") if statement.value.startswith("worn")]
    outcomes = [outcome for outcome in _separate(case) if outcome.method != "blanket"]
    distances = [check.base for check in case.stated("distance")]
    stated_far = any(map(_distance, outcomes)) or min(distances, default=0) >= MOBILE
    if worn and outcomes and stated_far and not any(map(_is_close, outcomes)):
        described = worn[0].value.partition(": ")[2]
        finding = case.finding(
            f'The product ("{described}") is used against the body, and is evaluated only at 20 cm or more.',
            "Please evaluate the device as portable, at its real distance from the body.",
            [quoting(worn[0])],
            "warning",
            [_place(case, outcomes[0], _distance(outcomes[0]))],
        )
        finding.effect = "understates"
        finding.consequence = "understates exposure; the verdict at the real distance is unknown"
        yield finding


def _frequency_problem(outcome: Outcome, frequency: Value) -> str:
    bands = {
        "sar_based": (300, 6000),
        "d01": (100 if outcome.quantity == "exclusion_value" else 0, 6000),
        "ised_table": (0, 6000),
    }
    low, high = bands.get(outcome.method, (0, math.inf))
    if frequency.span.high < low:
        return f"holds from {low} MHz"
    return "holds up to 6 GHz" if frequency.span.low > high else ""


def _distance_problem(case: Case, outcome: Outcome, distance: float) -> str:
    frequency, method = outcome.feed.frequency, outcome.method
    highest = frequency.span.high if frequency and not frequency.assumed else None
    if outcome.quantity == "exclusion_value" and distance > 5:
        return "gives an exclusion value only up to 50 mm; beyond that the threshold is a power"
    if method == "sar_based" and distance > 40:
        return "holds up to 40 cm"
    if method == "ised_eirp" and distance < MOBILE:
        return "holds only beyond 20 cm"
    if method == "erp_based" and highest and distance < (edge := physics.near_field_boundary(highest)):
        return f"holds only from λ/2π, here {significant(edge)} cm"
    by_density = outcome.quantity == "density" and outcome.law.regime == "fcc" and highest and highest <= 6000
    if by_density and distance < MOBILE and case.report.values("category") != ["fixed"]:
        return "shows compliance by power density only from 20 cm; closer than that SAR applies"
    return ""


def _out_of_range(case: Case, outcome: Outcome) -> Iterator[tuple[Value, str]]:
    frequency, distance = outcome.feed.frequency, _distance(outcome)
    if frequency and frequency.check and (problem := _frequency_problem(outcome, frequency)):
        yield frequency, problem
    if distance and (problem := _distance_problem(case, outcome, distance.nominal)):
        yield distance, problem


@rule("method", "KDB 447498 D01 v06, 4.3.1; 47 CFR 1.1307(b)(3)")
def method_range(case: Case) -> Iterator[Finding]:
    """A method is used outside its range of frequency or distance.

    The exclusion value holds from 100 MHz to 6 GHz up to 50 mm; Pth from 300 MHz to 6 GHz up to 40 cm; the ERP
    threshold from λ/2π; power density, up to 6 GHz, from 20 cm. An implant has only the 1 mW exemptions, and the
    1 mW exemption may not enter a sum of ratios.

    Wrong: Pth at `6895 MHz`. Right: a power density evaluation for that band.
    """
    found: dict[tuple[str, str], dict[str, Instance]] = {}
    for outcome in (one for one in case.outcomes if not one.is_sum and one.check.agrees):
        for value, problem in _out_of_range(case, outcome):
            instance = _place(case, outcome, value)
            found.setdefault((METHOD_NAMES[outcome.method], problem), {})[instance.figure or ""] = instance
    for (source, problem), instances in found.items():
        first = next(iter(instances.values()))
        yield case.finding(
            f"The method is applied at {first.printed}, but {source} {problem}.",
            "Please evaluate this with a method that applies at its frequency and distance.",
            list(instances.values()),
            citation=source,
        )
    yield from _implant(case)
    yield from _blanket_in_sum(case)


def _implant(case: Case) -> Iterator[Finding]:
    implanted = [statement for statement in case.report.about("use") if statement.value == "implant"]
    other = [one for one in case.outcomes if one.method in ("sar_based", "erp_based")]
    if implanted and other:
        yield case.finding(
            f"The device is an implant, and is exempted under {METHOD_NAMES[other[0].method]}. "
            "An implant may use only the 1 mW exemptions.",
            "Please show that the power is 1 mW or less, or evaluate SAR.",
            [quoting(implanted[0])],
            related=[_place(case, other[0])],
            citation=METHOD_NAMES["blanket"],
        )


def _blanket_in_sum(case: Case) -> Iterator[Finding]:
    for total in (one for one in case.outcomes if one.quantity == "ratio_sum"):
        terms = case.resting_on(*(value.check for value in total.inputs if value.check and value.role == "power_limit"))
        blanket = [one for one in terms if one.method == "blanket" and not one.is_sum]
        if blanket and any(one.method != "blanket" and not one.is_sum for one in terms):
            yield case.finding(
                "A source that is exempted at 1 mW is summed with others. That exemption cannot be combined with them.",
                "Please hold that source against another threshold or limit in the sum.",
                [_place(case, blanket[0])],
                related=[_place(case, total)],
                citation=METHOD_NAMES["blanket"],
            )
            return


@rule("method", "FCC, TCB workshop of April 2022")
def mixed_procedures(case: Case) -> Iterator[Finding]:
    """The old and the new procedures are mixed.

    KDB 447498 D01 v06 stays allowed, and so does D04 with 47 CFR 1.1307(b)(3), but one application must use one of
    them throughout. Citing both and using one is no mistake; citing only D04 for the D01 formula is a warning.

    Wrong: one radio against `3.0`, another against Pth. Right: both against Pth.
    """
    applied = [one for one in case.outcomes if not one.is_sum and one.check.agrees]
    old, new = [one for one in applied if one.method == "d01"], [one for one in applied if one.method in _NEW_METHODS]
    request, editions = "Please use either KDB 447498 D01 v06 or D04 throughout.", case.contexts.editions
    if old and new:
        message = "The SAR test exclusion of KDB 447498 D01 and the exemptions of 1.1307(b)(3) are both used."
        yield case.finding(message, request, [_place(case, new[0])], related=[_place(case, old[0])])
    elif old and "D04" in editions and "D01" not in editions and "V06" not in editions:
        cited = next(statement for statement in case.report.about("edition") if statement.value == "D04")
        message = "KDB 447498 D04 is cited, but the formula and its threshold are those of D01 v06."
        yield case.finding(message, request, [quoting(cited)], "warning", [_place(case, old[0])])


@rule("method", "KDB 447498 D01 v06, 4.3.1 and 7.1")
def conclusion_method(case: Case) -> Iterator[Finding]:
    """The conclusion belongs to another method than the one that was used.

    A power density evaluation shows that the MPE limit is met. It says nothing of SAR test exclusion, nor the
    reverse.

    Wrong: power densities, then "No SAR test is required". Right: "The device meets the MPE limit".
    """
    orders = [outcome.check.mention.order for outcome in case.outcomes] or [0]
    conclusions = [one for one in case.device.about("conclusion") if one.statement.order >= min(orders)]
    final = [one for one in conclusions if one.statement.order >= max(orders)]
    yield from list(_concludes_exclusion(case, final)) or _concludes_no_sar(case, conclusions)
    yield from _concludes_density(case, final)


def _concludes_exclusion(case: Case, final: list[Remark]) -> Iterator[Finding]:
    said = [one for one in final if "on_exclusion_value" in one.tags]
    may_be_meant = any(one.method in ("d01", "ised_table") or _is_close(one) for one in case.evaluated)
    if said and case.evaluated and not may_be_meant:
        message = "The conclusion is that of a SAR test exclusion under KDB 447498 D01, which is not worked out."
        yield case.finding(message, "Please state the conclusion of this evaluation.", [quoting(said[0].statement)])


def _concludes_no_sar(case: Case, conclusions: list[Remark]) -> Iterator[Finding]:
    quantities = {outcome.quantity for outcome in case.evaluated}
    said = [one for one in conclusions if one.statement.value == "no_sar"]
    if said and "density" in quantities and not quantities & {"power", "exclusion_value", "sar"}:
        also_right = any(one.statement.value == "passes" or "on_compliance" in one.tags for one in conclusions)
        yield case.finding(
            "The report evaluates power density, but concludes that no SAR test is needed.",
            "Please state the conclusion of the MPE evaluation.",
            [quoting(said[0].statement)],
            "note" if also_right else "error",
        )


def _concludes_density(case: Case, final: list[Remark]) -> Iterator[Finding]:
    """An exemption at 20 cm or more may fairly be summed up as meeting the MPE limit."""
    said = [one for one in final if "on_density" in one.tags]
    singles = [one for one in case.evaluated if not one.is_sum]
    only_sar = all(one.method == "d01" or (one.method == "sar_based" and _is_close(one)) for one in singles)
    if said and singles and only_sar and not any("on_sar" in one.tags for one in final):
        message = "The report evaluates an exemption from SAR testing, but concludes on a power density."
        yield case.finding(message, "Please state the conclusion of this evaluation.", [quoting(said[0].statement)])
