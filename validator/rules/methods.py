"""The device's category, and whether the method suits it."""

import math
import re
from collections.abc import Callable, Iterator

from validator.engine.case import Case, quoting
from validator.engine.limits import METHOD_NAMES
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.values import Value
from validator.notation.expressions import Reading, expression, symbols_in, value_at
from validator.notation.units import significant
from validator.regulations import physics
from validator.result import Finding, Instance

_MOBILE = 20
_SAR_METHODS = ("d01", "old_sar", "ised_table")


def _distance(outcome: Outcome) -> Value | None:
    value = None if outcome.is_sum else outcome.input("distance")
    return value if value and not value.assumed else None


def _place(case: Case, outcome: Outcome, value: Value | None = None) -> Instance:
    return case.at(value.entry if value and value.entry else outcome.entry)


def _is_close(outcome: Outcome) -> bool:
    distance = _distance(outcome)
    return distance.nominal < _MOBILE if distance else outcome.quantity == "exclusion_value"


def _separate(case: Case) -> list[Outcome]:
    return [
        outcome
        for outcome in case.outcomes
        if not outcome.is_sum and outcome.quantity != "h_field" and "charger" not in case.index.methods
    ]


@rule("category", "47 CFR 2.1091(b) and 2.1093(b)")
def device_category(case: Case) -> Iterator[Finding]:
    """Mobile or portable is at odds with itself, the distance, the cited section or the method.

    A mobile device is used at 20 cm or more, under 2.1091; a portable one closer, under 2.1093.

    Wrong: "Mobile device", evaluated at `5 mm`. Right: "Portable device".
    """
    said = {statement.value: statement for statement in reversed(case.report.about("category"))}
    outcomes = _separate(case)
    close = [outcome for outcome in outcomes if _is_close(outcome)]
    far = [
        outcome
        for outcome in outcomes
        if outcome.quantity in ("density", "e_field", "power") and (d := _distance(outcome)) and d.nominal >= _MOBILE
    ]
    request = "Please state whether the device is portable or mobile, and evaluate it as such."
    distant = said.get("mobile") or said.get("fixed")
    if distant and "portable" in said and not (close and far):
        yield case.finding(
            f"The device is called both portable and {distant.value}.",
            request,
            [quoting(distant)],
            related=[quoting(said["portable"])],
        )
    elif distant and close and not far and "portable" not in said:
        distance = _distance(close[0])
        how = f"at {distance.text}" if distance else "by the SAR test exclusion"
        yield case.finding(
            f"The device is called {distant.value}, which means 20 cm or more, and is evaluated {how}.",
            request,
            [quoting(distant)],
            related=[_place(case, close[0], distance)],
        )
    elif "portable" in said and not distant and far and not close:
        message = (
            "The device is called portable, which means closer than 20 cm, and is evaluated only at 20 cm or more."
        )
        yield case.finding(
            message, request, [quoting(said["portable"])], related=[_place(case, far[0], _distance(far[0]))]
        )
    elif (
        len(sections := case.report.values("section")) == 1
        and bool(close) != bool(far)
        and (sections[0] == "2.1091") == bool(close)
    ):
        cited, used = ("mobile", "closer than") if close else ("portable", "at or beyond")
        message = f"The report cites only {sections[0]}, the section for {cited} devices, and evaluates {used} 20 cm."
        yield case.finding(
            message,
            "Please cite the section that applies to the device.",
            [quoting(case.report.about("section")[0])],
            "warning" if close and said else "note",
        )


@rule("category", "47 CFR 2.1093(b)")
def worn_device(case: Case) -> Iterator[Finding]:
    """A product that is worn or held is evaluated only at 20 cm or more.

    Earbuds, watches and handheld devices are portable, whatever the report calls them.

    Wrong: a wrist watch at `20 cm`. Right: at `5 mm`.
    """
    worn = [statement for statement in case.report.about("use") if statement.value.startswith("worn")]
    outcomes = [outcome for outcome in _separate(case) if outcome.method != "blanket"]
    distances = case.stated("distance")
    only_far = all(not _is_close(o) for o in outcomes) and (
        any(_distance(o) for o in outcomes) or (distances and all(case.index.base(d) >= _MOBILE for d in distances))
    )
    if worn and outcomes and only_far:
        described = worn[0].value.partition(": ")[2]
        message = f'The product ("{described}") is used against the body, and is evaluated only at 20 cm or more.'
        finding = case.finding(
            message,
            "Please evaluate the device as portable, at its real distance from the body.",
            [quoting(worn[0])],
            "warning",
            [_place(case, outcomes[0], _distance(outcomes[0]))],
        )
        finding.effect, finding.consequence = (
            "understates",
            "understates exposure; the verdict at the real distance is unknown",
        )
        yield finding


def _out_of_range(outcome: Outcome) -> Iterator[tuple[Value, str]]:
    frequency, distance = outcome.input("frequency"), _distance(outcome)
    method = outcome.method
    bands = {
        "sar_based": (300, 6000),
        "d01": (100 if outcome.quantity == "exclusion_value" else 0, 6000),
        "ised_table": (0, 6000),
    }
    low, high = bands.get(method, (0, math.inf))
    if frequency and frequency.entry and not (frequency.span.high >= low and frequency.span.low <= high):
        yield frequency, f"holds {f'from {low} MHz' if frequency.nominal < low else 'up to 6 GHz'}"
    if distance is None:
        return
    if outcome.quantity == "exclusion_value" and distance.nominal > 5:
        yield distance, "gives an exclusion value only up to 50 mm; beyond that the threshold is a power"
    if method == "sar_based" and distance.nominal > 40:
        yield distance, "holds up to 40 cm"
    if method == "ised_eirp" and distance.nominal < _MOBILE:
        yield distance, "holds only beyond 20 cm"
    if (
        method == "erp_based"
        and frequency
        and not frequency.assumed
        and distance.nominal < (edge := physics.near_field_boundary(frequency.span.high))
    ):
        yield distance, f"holds only from λ/2π, here {significant(edge)} cm"
    if (
        outcome.quantity == "density"
        and distance.nominal < _MOBILE
        and distance.entry
        and frequency
        and frequency.nominal <= 6000
        and not frequency.assumed
        and outcome.basis
        and outcome.basis.regime == "fcc"
    ):
        yield distance, "shows compliance by power density only from 20 cm; closer than that SAR applies"


@rule("method", "KDB 447498 D01 v06, 4.3.1; 47 CFR 1.1307(b)(3)")
def method_range(case: Case) -> Iterator[Finding]:
    """A method is used outside its range of frequency or distance.

    The exclusion value holds from 100 MHz to 6 GHz up to 50 mm; Pth from 300 MHz to 6 GHz up to 40 cm; the ERP
    threshold from λ/2π; power density, up to 6 GHz, from 20 cm.

    Wrong: Pth at `6895 MHz`. Right: a power density evaluation for that band.
    """
    found: dict[tuple[str, str], dict[str, Instance]] = {}
    for outcome in case.outcomes:
        for value, problem in (
            _out_of_range(outcome)
            if not outcome.is_sum and case.solver.check(outcome.entry).status != "contradicted"
            else ()
        ):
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


@rule("method", "FCC, TCB workshop of April 2022")
def mixed_procedures(case: Case) -> Iterator[Finding]:
    """The old and the new procedures are mixed.

    KDB 447498 D01 v06 stays allowed, and so does D04 with 47 CFR 1.1307(b)(3), but one application must use one of
    them throughout. Citing both and using one is no mistake; citing only D04 for the D01 formula is a warning.

    Wrong: one radio against `3.0`, another against Pth. Right: both against Pth.
    """
    old = [outcome for outcome in case.outcomes if outcome.method == "d01" and not outcome.is_sum]
    new = [outcome for outcome in case.outcomes if outcome.method in ("sar_based", "erp_based", "blanket")]
    request = "Please use either KDB 447498 D01 v06 or D04 throughout."
    if old and new:
        message = "The SAR test exclusion of KDB 447498 D01 and the exemptions of 1.1307(b)(3) are both used."
        yield case.finding(message, request, [_place(case, new[0])], related=[_place(case, old[0])])
    elif old and "D04" in case.index.editions and "D01" not in case.index.editions and "V06" not in case.index.editions:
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
    conclusions = case.report.about("conclusion")
    only_mpe = bool(case.outcomes) and all(
        o.quantity in ("density", "ratio_sum", "safe_distance", "density_sum") for o in case.outcomes
    )
    on_sar = [
        statement
        for statement in conclusions
        if statement.value == "no_sar"
        and statement.order >= min((case.index.order[o.entry.id] for o in case.outcomes), default=0)
    ]
    if (
        only_mpe
        and on_sar
        and any(outcome.quantity == "density" for outcome in case.outcomes)
        and not case.stated("power_limit", "exclusion_value")
    ):
        also_right = any(s.value == "passes" and s.order >= on_sar[0].order for s in conclusions) or re.search(
            r"(?i)\bMPE\b|compl[iy]|meet|satisf|20 ?cm|mobile", on_sar[0].text
        )
        message = "The report evaluates power density, and concludes as a SAR test exclusion does."
        yield case.finding(
            message,
            "Please state the conclusion of the MPE evaluation.",
            [quoting(on_sar[0])],
            "note" if also_right else "error",
        )
    on_density = [one for one in conclusions if re.search(r"(?i)power density", one.text)]
    only_exclusion = bool(case.outcomes) and all(outcome.method == "d01" for outcome in case.outcomes)
    if only_exclusion and on_density and not any(re.search(r"(?i)\bSAR\b|exclu", one.text) for one in conclusions):
        message = "The report evaluates the SAR test exclusion, and concludes on a power density."
        yield case.finding(message, "Please state the conclusion of the SAR test exclusion.", [quoting(on_density[0])])


_NAMES = ("p", "g", "r", "d", "s", "e", "eirp", "pout", "pd", "pt", "gt")
_ROLES = {
    "p": "p",
    "pout": "p",
    "pt": "p",
    "eirp": "p",
    "g": "g",
    "gt": "g",
    "r": "r",
    "d": "r",
    "s": "s",
    "pd": "s",
    "e": "e",
}
_LAWS: dict[str, tuple[str, Callable[[dict[str, float]], float]]] = {
    "s": (
        "S = PG/(4πR²)",
        lambda v: (
            v["e"] ** 2 / physics.IMPEDANCE if "e" in v else physics.power_density(v["p"] * v.get("g", 1), v["r"])
        ),
    ),
    "r": ("R = √(PG/(4πS))", lambda v: physics.safe_distance(v["p"] * v.get("g", 1), v["s"])),
}
_TRIALS = ({"p": 7.0, "g": 3.0, "r": 11.0, "s": 1.7, "e": 5.0}, {"p": 130.0, "g": 1.9, "r": 23.0, "s": 0.6, "e": 41.0})


def _role(symbol: str) -> str | None:
    return _ROLES.get(re.sub(r"_.*", "", symbol.lower()))


def _is_right(name: str, formula: str) -> bool | None:
    """Whether a formula equals the right one, up to a choice of units. None where it cannot be told."""
    tree = expression(formula, _NAMES)
    roles = {symbol: _role(symbol) for symbol in symbols_in(tree)} if tree else {}
    if tree is None or name not in _LAWS or None in roles.values() or len(set(roles.values())) < len(roles):
        return None
    trees = [tree]
    if formula.startswith("√") and (rooted := expression(f"√({formula[1:]})", _NAMES)):
        trees.append(rooted)  # The bar of the root is lost in plain text.
    for candidate in trees:
        for reading in Reading:
            try:
                factors = [
                    value_at(candidate, {symbol: trial[role or ""] for symbol, role in roles.items()}, reading)
                    / _LAWS[name][1]({role: trial[role] for role in roles.values() if role})
                    for trial in _TRIALS
                ]
                decades = [
                    math.log10(factors[0] ** (2 if name == "r" else 1) / k) for k in (1, physics.GROUND_REFLECTION, 4)
                ]
            except (ArithmeticError, ValueError, KeyError):
                return None
            if math.isclose(*factors, rel_tol=1e-6) and any(abs(d - round(d)) < 0.002 for d in decades):
                return True
    return False


@rule("method", "OET Bulletin 65, eq. 3")
def misquoted_formula(case: Case) -> Iterator[Finding]:
    """A quoted formula for power density or safe distance is not the right one.

    The formula is parsed and compared numerically, so any arrangement and any choice of units passes.

    Wrong: `S = PG/(4πR)`. Right: `S = PG/(4πR²)`, or `S = 30PG/(377R²)`.
    """
    seen = set()
    for statement in case.report.about("formula"):
        left, _, formula = statement.value.partition(" = ")
        name = _role(left) or ""
        name = "s" if re.match(r"(?i)p_?\{?d", left) else name
        if _is_right(name, formula) is False and formula not in seen:
            seen.add(formula)
            instance = Instance(
                location=statement.location, printed=statement.value.replace("^{2}", "²"), expected=_LAWS[name][0]
            )
            yield case.finding(
                f"The formula {instance.printed} is not equal to {instance.expected}.",
                "Please correct the formula.",
                [instance],
                "warning",
            )
