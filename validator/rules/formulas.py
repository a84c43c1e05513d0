"""Formulas that a report quotes."""

import math
from collections.abc import Callable, Iterator

from validator.engine.case import Case
from validator.engine.registry import rule
from validator.notation.expressions import Division, expression, symbols_in, value_at
from validator.regulations import physics
from validator.result import Finding, Instance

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
    return _ROLES.get(symbol.lower().partition("_")[0])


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
        for reading in Division:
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
        name = "s" if left.lower().startswith(("pd", "p_d", "p_{d")) else name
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
