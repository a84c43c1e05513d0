"""The limits and thresholds, as relations. A report's own quotation of a limit is never used."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import get_args

from validator.engine.relations.sources import SUM
from validator.engine.scope import Scope
from validator.engine.values import Basis, Relation
from validator.interval import Interval
from validator.regulations import Population, Regime, exclusion, exemption, mpe
from validator.report import Method

POPULATIONS: tuple[Population, ...] = get_args(Population)
REGIMES: tuple[Regime, ...] = get_args(Regime)
WHO = {"general": "general population", "occupational": "occupational"}
_FIELDS: dict[str, mpe.Field] = {"density_limit": "density", "e_limit": "e_field", "h_limit": "h_field"}
_AT = ("frequency", "near")
_EDGE = 1e-9

METHOD_NAMES: dict[Method, str] = {
    "d01": "KDB 447498 D01 v06, 4.3.1",
    "old_sar": "KDB 447498 before v05, 60/f",
    "old_erp": "47 CFR 2.1091(c) before 2021",
    "blanket": "47 CFR 1.1307(b)(3)(i)(A)",
    "sar_based": "47 CFR 1.1307(b)(3)(i)(B)",
    "erp_based": "47 CFR 1.1307(b)(3)(i)(C)",
    "ised_table": "RSS-102, SAR exemption table",
    "ised_eirp": "RSS-102, exemption beyond 20 cm",
    "eu_low_power": "EN 62479, Annex A",
    "charger": "KDB 680106 D01",
    "mpe": "47 CFR 1.1310",
}


def _fixed(value: float) -> Callable[..., float]:
    return lambda *_: value


def _scaled(factor: float, function: Callable[..., float]) -> Callable[..., float]:
    return lambda *inputs: factor * function(*inputs)


def _either_band(relation: Relation) -> Iterator[Relation]:
    """A frequency on the edge between two bands belongs to either."""

    def looser(frequency: float, *rest: float) -> float:
        return max(relation.function(frequency * (1 + side), *rest) for side in (-_EDGE, _EDGE))

    yield relation
    yield replace(relation, function=looser, doubt=relation.doubt + 0.5, confirm_only=True)


def _reference_levels(role: str, field: mpe.Field, population: Population) -> Iterator[Relation]:
    level = Relation(role, ("frequency",), _fixed(0), f"the {WHO[population]} limit at {{0}}")
    for regime in REGIMES:
        unseen = (regime == "ised" and field != "density") or (regime, population) == ("eu", "occupational")
        own = replace(
            level,
            function=partial(mpe.limit, field, regime=regime, population=population),
            source=mpe.CLAUSES[regime],
            # The published tables round the fields that they derive from the density.
            constants=Interval(0.9995, 1.0005) if regime == "ised" else Interval(1, 1),
            unconfirmed=unseen or regime == "au",
            basis=Basis(regime, population=population),
        )
        yield from _either_band(own)
        if regime == "fcc" and field != "density":
            extended = partial(mpe.charger_limit, field, population=population)
            charger = replace(own, function=extended, source=METHOD_NAMES["charger"], unconfirmed=True)
            yield charger
            for whole in (own, charger):
                half = _scaled(0.5, whole.function)
                yield replace(whole, function=half, working="half the limit at {0}", confirm_only=True, doubt=1)
        if regime == "ised":
            nerve = partial(mpe.nerve_stimulation, field, population=population)
            working = "the nerve stimulation level at {0}"
            yield replace(own, function=nerve, working=working, source="RSS-102, nerve stimulation", doubt=0.5)
        if regime != "fcc":
            yield from _icnirp_2020(own, field, regime, population)


def _icnirp_2020(own: Relation, field: mpe.Field, regime: Regime, population: Population) -> Iterator[Relation]:
    """For a report that names them. Canada has the local ones above 6 GHz, in a text that was not seen."""
    named = replace(own, source="ICNIRP 2020", unconfirmed=False, basis=Basis(regime, None, population, None, "2020"))
    local = partial(mpe.icnirp_2020, field, population=population, local=True)
    if regime == "ised":
        named = replace(own, source="RSS-102, local exposure above 6 GHz", unconfirmed=True, confirm_only=True)
        local = partial(_above_6_ghz, local)
    else:
        yield replace(named, function=partial(mpe.icnirp_2020, field, population=population), doubt=-0.3)
    yield replace(named, function=local, working="the local limit at {0}", doubt=1)
    if field == "density":
        absorbed = partial(mpe.absorbed_density, population=population)
        yield replace(named, function=absorbed, working="the limit on absorbed power density at {0}", doubt=1.5)


def _above_6_ghz(function: Callable[[float], float], frequency: float) -> float:
    if frequency <= 6000:
        raise ValueError("no such limit")
    return function(frequency)


def _threshold(method: Method, inputs: tuple[str, ...], function: Callable[..., float], working: str) -> Relation:
    regime: Regime = "ised" if method.startswith("ised") else "eu" if method.startswith("eu") else "fcc"
    return Relation("power_limit", inputs, function, working, METHOD_NAMES[method], basis=Basis(regime, method))


def _for(relation: Relation, **basis: object) -> Relation:
    return replace(relation, basis=replace(relation.basis or Basis(), **basis))  # type: ignore[arg-type]


def _pth(frequency: float, distance: float) -> float:
    # Filings work closer distances as 5 mm. A rule, not the arithmetic, speaks of use out of range.
    return exemption.sar_formula(frequency, max(distance, exclusion.SMALLEST_DISTANCE))


def _ised(issue: int, way: str, frequency: float, distance: float) -> float:
    row = exemption.nearest_ised_row(frequency) if way == "nearest" else frequency
    return exemption.ised_sar_threshold(row, distance, issue, between_columns=way == "both")


def _d01_table(extremity: bool, frequency: float, distance: float) -> float:
    """Appendix A at the nearest row, which filings read off in place of working the formula."""
    rows = (150, 300, 450, 835, 900, 1500, 1900, 2450, 3600, 5200, 5400, 5800)
    row = min(rows, key=lambda row: abs(row - frequency)) if frequency >= 100 else frequency
    return exclusion.power_threshold(row, distance, extremity, round_first=True)


def _d01_thresholds(limb: bool) -> Iterator[Relation]:
    part = "10-g" if limb else "1-g"
    exact = partial(exclusion.power_threshold, extremity=limb)
    formula = _for(_threshold("d01", _AT, exact, f"the {part} threshold at {{0}} and {{1}}"), extremity=limb)
    yield formula
    yield replace(formula, function=partial(exact, round_first=True), doubt=0.2)
    on_the_way = replace(formula, confirm_only=True, doubt=1)
    yield replace(on_the_way, function=partial(_d01_table, limb), working=f"the {part} table near {{0}}, at {{1}}")
    at_50_mm = replace(on_the_way, inputs=("frequency",), step="interim", working=f"the {part} threshold at 50 mm")
    yield replace(at_50_mm, function=lambda frequency: exact(max(frequency, 100), 5))


def _ised_thresholds(issue: int) -> Iterator[Relation]:
    for rank, way in enumerate(("frequency", "nearest", "both")):
        working = f"the Issue {issue} table at {{0}} and {{1}}"
        table = _for(_threshold("ised_table", _AT, partial(_ised, issue, way), working), edition=str(issue))
        table = replace(table, doubt=0.2 * rank, unconfirmed=issue == 6)
        yield table
        yield _for(_times(exemption.LIMB_FACTOR, table), extremity=True)
        yield _for(_times(exemption.CONTROLLED_FACTOR, table), population="occupational")


def _times(factor: float, relation: Relation) -> Relation:
    working = f"{relation.working}, times {factor:g}"
    return replace(relation, function=_scaled(factor, relation.function), working=working, unconfirmed=True)


def _power_limits() -> Iterator[Relation]:
    pth = _threshold("sar_based", ("frequency", "any_distance"), _pth, "the threshold Pth at {0} and {1}")
    yield from (pth, _for(_times(exemption.LIMB_FACTOR, pth), extremity=True))
    at_20_cm = _threshold("sar_based", ("frequency",), exemption.erp_at_20_cm, "the threshold ERP20cm at {0}")
    yield replace(at_20_cm, topic="erp_at_20", step="interim")
    erp = _threshold("erp_based", ("frequency", "far"), exemption.erp_formula, "the ERP threshold at {0} and {1}")
    yield from _either_band(erp)
    yield _threshold("ised_eirp", ("frequency",), exemption.ised_eirp_threshold, "the e.i.r.p. threshold at {0}")
    old = _threshold("old_sar", ("frequency",), exclusion.old_threshold, "60 / {0:GHz}")
    yield from (
        old,
        replace(old, function=_scaled(2, old.function), working="120 / {0:GHz}", unconfirmed=True, doubt=1),
    )
    old = _threshold("old_erp", ("frequency",), exclusion.old_erp_exclusion, "the ERP exclusion at {0}")
    yield from (old, replace(_times(1.64, old), confirm_only=True, doubt=1))
    blanket = _threshold("blanket", (), _fixed(exemption.BLANKET), "the 1 mW exemption")
    yield replace(blanket, doubt=1, confirm_only=True)
    for issue in (5, 6):
        yield from _ised_thresholds(issue)
    for limb in (False, True):
        yield from _d01_thresholds(limb)
        for population in POPULATIONS:
            working = f"the {WHO[population]} level Pmax{' for limbs' * limb}"
            level = _threshold("eu_low_power", (), _fixed(exemption.eu_low_power(population, limb)), working)
            yield _for(level, population=population, extremity=limb)


def _fixed_limits(limb: bool) -> Iterator[Relation]:
    part, d01 = "10-g extremity" if limb else "1-g", Basis("fcc", extremity=limb)
    threshold, criterion = _fixed(exclusion.numeric_threshold(limb)), _fixed(exclusion.splsr_limit(limb))
    source = "KDB 447498 D01 v06, 4.3"
    yield Relation("exclusion_limit", (), threshold, f"the {part} threshold", f"{source}.1 a)", basis=d01)
    yield Relation("splsr_limit", (), criterion, f"the {part} criterion", f"{source}.2 c)", unconfirmed=True, basis=d01)
    for regime in REGIMES:
        for population in POPULATIONS:
            level, basis = _fixed(mpe.sar_limit(regime, population, limb)), Basis(regime, None, population, limb)
            working = f"the {WHO[population]} limit for {'limbs' if limb else 'the head and trunk'}"
            yield Relation("sar_limit", (), level, working, mpe.SAR_CLAUSES[regime], basis=basis)


LIMITS = [
    *(one for role, field in _FIELDS.items() for who in POPULATIONS for one in _reference_levels(role, field, who)),
    *_power_limits(),
    *_fixed_limits(False),
    *_fixed_limits(True),
    *(
        Relation("sar_limit", (), _fixed(level), "the limit for the whole body", doubt=1, confirm_only=True)
        for level in (0.08, 0.4)
    ),
    Relation("ratio_limit", (), _fixed(1), "the limit for a sum of ratios", SUM),
    Relation(
        "ratio_limit",
        (),
        _fixed(0.5),
        "half the limit",
        METHOD_NAMES["charger"],
        doubt=1,
        basis=Basis(method="charger"),
    ),
]


def _is_its_unit(scope: Scope, regime: Regime) -> bool:
    """The FCC gives power density in mW/cm², and the others in W/m²."""
    return scope.target.unit.name != ("W/m2" if regime == "fcc" else "mW/cm2")


def _regime_doubt(scope: Scope, regime: Regime) -> float | None:
    regimes = scope.context.regimes
    if regime not in regimes:
        # A heading holds less firmly than a column's own. A report that names no rule book may follow any.
        cited = scope.device.contexts.regimes
        if regime in cited and not scope.target.entry.regime:
            return 0.8 if _is_its_unit(scope, regime) else None
        return None if cited else 2
    if scope.device.contexts.lacks_edition(regime):
        return 3
    usual = "fcc" if "fcc" in regimes and scope.target.unit.name not in ("W/m2", "V/m") else None
    others = [one for one in regimes if one != "fcc"]
    return 0 if regime == (usual or next(iter(others), "fcc")) else 0.7 if _is_its_unit(scope, regime) else 1.5


def _method_doubt(scope: Scope, method: Method) -> float:
    methods = scope.context.methods
    if method in methods:
        return min(0.15 * methods.index(method), 0.9)
    return 4 if scope.context.method_is_named else 2.5


def _edition_doubt(scope: Scope, edition: str) -> float | None:
    contexts = scope.device.contexts
    return 0 if edition in contexts.editions else 0.2 if edition != "2020" and not contexts.issues else None


def _stands_beside_another(scope: Scope) -> bool:
    """Two limits side by side are those of the two populations, whatever they are called."""
    return any(value.unit is scope.target.unit for value in scope.anywhere.local(scope.target.role))


def _limb_doubt(scope: Scope, basis: Basis) -> float | None:
    if scope.context.extremity is not None:
        return 0 if basis.extremity in (None, scope.context.extremity) else None
    if basis.extremity and basis.method == "d01" and not scope.says("limbs"):
        return None
    return 1.0 * bool(basis.extremity)


def basis_doubt(scope: Scope, basis: Basis) -> float | None:
    """How unlikely it is that a figure is worked on some basis. None where its context rules that out."""
    context, doubts = scope.context, []
    if basis.regime:
        doubts.append(_regime_doubt(scope, basis.regime))
    if basis.method:
        doubts.append(_method_doubt(scope, basis.method))
    if basis.edition:
        doubts.append(_edition_doubt(scope, basis.edition))
    if basis.population and context.population:
        doubts.append(0 if basis.population == context.population else None)
    elif basis.population == "occupational":
        doubts.append(
            1 if "occupational" in scope.device.contexts.populations or _stands_beside_another(scope) else None
        )
    doubts.append(_limb_doubt(scope, basis))
    return None if None in doubts else sum(filter(None, doubts))
