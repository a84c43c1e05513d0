"""The limits and thresholds, as relations. A report's own quotation of a limit is never used."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from validator.engine.sight import Sight
from validator.engine.values import Cause, Relation
from validator.interval import Interval
from validator.regulations import Population, Regime, exclusion, exemption, mpe, physics
from validator.report import Method

POPULATIONS: tuple[Population, ...] = ("general", "occupational")
REGIMES: tuple[Regime, ...] = ("fcc", "ised", "eu")
_FIELDS: dict[str, mpe.Field] = {"density_limit": "density", "e_limit": "e_field", "h_limit": "h_field"}
_WHO = {"general": "general population", "occupational": "occupational"}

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


def _exposure_limits() -> Iterator[Relation]:
    for role, field in _FIELDS.items():
        for regime in REGIMES:
            for population in POPULATIONS:
                right = Relation(
                    role,
                    ("frequency",),
                    partial(mpe.limit, field, regime=regime, population=population),
                    f"the {_WHO[population]} limit at {{0}}",
                    mpe.CLAUSES[regime],
                    # The published tables round the fields that they derive from the density.
                    Interval(0.9995, 1.0005) if regime == "ised" else Interval(1, 1),
                    when=partial(_applies, regime, population),
                    unconfirmed=(regime == "ised" and field != "density")
                    or (regime, population) == ("eu", "occupational"),
                    regime=regime,
                    population=population,
                )
                yield right
                whose = f"it is the {_WHO[population]} limit of {mpe.CLAUSES[regime].split(',')[0]}"
                yield replace(right, strength="slip", cause=Cause(whose), when=lambda sight: True)
                if regime == "fcc" and field != "density":
                    extended = partial(mpe.charger_limit, field, population=population)
                    yield replace(right, function=extended, source=METHOD_NAMES["charger"], unconfirmed=True)
                    yield replace(
                        right, function=partial(_half, right.function), working="half the limit at {0}", strength="soft"
                    )
                    yield replace(
                        right, function=partial(_half, extended), working="half the limit at {0}", strength="soft"
                    )
    yield Relation(
        "density_limit",
        ("!e_limit",),
        physics.density_for_field,
        "({0})² / 3770",
        "plane wave",
        strength="soft",
        backward=True,
    )


def _half(function: Callable[[float], float], frequency: float) -> float:
    return function(frequency) / 2


def _applies(regime: Regime, population: Population, sight: Sight) -> bool:
    return regime in sight.regimes() and population in sight.populations()


def _cited(method: Method, extremity: bool | None, population: Population | None, sight: Sight) -> bool:
    part_fits = extremity is None or sight.target.extremity in (None, extremity)
    return method in sight.methods() and part_fits and (population is None or population in sight.populations())


def _threshold(
    method: Method,
    inputs: tuple[str, ...],
    function: Callable[..., float],
    working: str,
    extremity: bool | None = None,
    population: Population | None = None,
    unconfirmed: bool = False,
    edition: str | None = None,
) -> Relation:
    def when(sight: Sight) -> bool:
        return _cited(method, extremity, population, sight) and (edition is None or sight.index.may_use(edition))

    regime: Regime = "ised" if method.startswith("ised") else "eu" if method.startswith("eu") else "fcc"
    return Relation(
        "power_limit",
        inputs,
        function,
        working,
        METHOD_NAMES[method],
        when=when,
        unconfirmed=unconfirmed,
        method=method,
        regime=regime,
        population=population,
        extremity=bool(extremity),
    )


def _pth(factor: float, frequency: float, distance: float) -> float:
    # Filings work closer distances as 5 mm. A rule, not the arithmetic, speaks of use out of range.
    return factor * exemption.sar_formula(frequency, max(distance, exclusion.SMALLEST_DISTANCE))


def _ised(issue: int, factor: float, way: str, frequency: float, distance: float) -> float:
    row = exemption.nearest_ised_row(frequency) if way == "nearest" else frequency
    return factor * exemption.ised_sar_threshold(row, distance, issue, between_columns=way == "both")


def _constant(value: float) -> Callable[..., float]:
    return lambda *_: value


def _d01_table(extremity: bool, frequency: float, distance: float) -> float:
    """Appendix A at the nearest row, which filings read off in place of working the formula."""
    rows = (150, 300, 450, 835, 900, 1500, 1900, 2450, 3600, 5200, 5400, 5800)
    row = min(rows, key=lambda row: abs(row - frequency)) if frequency >= 100 else frequency
    return exclusion.power_threshold(row, distance, extremity, round_first=True)


def _power_limits() -> Iterator[Relation]:
    at = ("frequency", "near")
    for limb in (False, True):
        part, factor = ("10-g", exemption.LIMB_FACTOR) if limb else ("1-g", 1.0)
        times = " × 2.5" * limb
        for round_first in (False, True):
            function = partial(exclusion.power_threshold, extremity=limb, round_first=round_first)
            yield _threshold("d01", at, function, f"the {part} threshold at {{0}} and {{1}}", limb)
        yield replace(
            _threshold("d01", at, partial(_d01_table, limb), f"Appendix A, {part}, near {{0}}, at {{1}}", limb),
            strength="soft",
        )
        yield _threshold(
            "sar_based", at, partial(_pth, factor), f"Pth at {{0}} and {{1}}{times}", limb or None, unconfirmed=limb
        )
        for issue in (5, 6):
            for way in ("frequency", "nearest", "both"):
                function = partial(_ised, issue, factor, way)
                working = f"the Issue {issue} table at {{0}} and {{1}}{times}"
                yield _threshold(
                    "ised_table",
                    at,
                    function,
                    working,
                    limb or None,
                    unconfirmed=limb or issue == 6,
                    edition=str(issue),
                )
        for population in POPULATIONS:
            level = _constant(exemption.eu_low_power(population, limb))
            yield _threshold(
                "eu_low_power", (), level, f"Pmax, {_WHO[population]}{', limbs' * limb}", limb or None, population
            )
    for issue in (5, 6):
        function = partial(_ised, issue, exemption.CONTROLLED_FACTOR, "frequency")
        yield _threshold(
            "ised_table",
            at,
            function,
            f"the Issue {issue} table at {{0}} and {{1}} × 5",
            None,
            "occupational",
            True,
            str(issue),
        )
    yield replace(
        _threshold("sar_based", ("frequency",), exemption.erp_at_20_cm, "ERP20cm at {0}"),
        strength="soft",
        when=lambda sight: "20" in sight.target.label and "sar_based" in sight.methods(),
    )
    yield _threshold("erp_based", ("frequency", "far"), exemption.erp_formula, "the ERP threshold at {0} and {1}")
    yield _threshold("ised_eirp", ("frequency",), exemption.ised_eirp_threshold, "the e.i.r.p. threshold at {0}")
    yield _threshold("old_sar", ("frequency",), exclusion.old_threshold, "60 / {0}")
    yield _threshold("old_sar", ("frequency",), lambda f: 2 * exclusion.old_threshold(f), "120 / {0}", unconfirmed=True)
    yield _threshold("old_erp", ("frequency",), exclusion.old_erp_exclusion, "the ERP exclusion at {0}")
    as_eirp = _threshold(
        "old_erp", ("frequency",), lambda f: exclusion.old_erp_exclusion(f) * 1.64, "the ERP exclusion at {0} × 1.64"
    )
    yield replace(as_eirp, strength="soft")
    yield _threshold("blanket", (), _constant(exemption.BLANKET), "the blanket exemption")


def _part_fits(limb: bool, sight: Sight) -> bool:
    return sight.target.extremity in (None, limb)


def _fixed_limits() -> Iterator[Relation]:
    for limb in (False, True):
        part, fits = "10-g extremity" if limb else "1-g", partial(_part_fits, limb)
        threshold = Relation(
            "exclusion_limit",
            (),
            _constant(exclusion.numeric_threshold(limb)),
            f"the {part} threshold",
            "KDB 447498 D01 v06, 4.3.1 a)",
            when=fits,
            method="d01",
            regime="fcc",
            extremity=limb,
        )
        yield threshold
        yield replace(threshold, strength="slip", cause=Cause(f"it is the {part} threshold"), when=lambda sight: True)
        yield Relation(
            "splsr_limit",
            (),
            _constant(exclusion.splsr_limit(limb)),
            f"the {part} criterion",
            "KDB 447498 D01 v06, 4.3.2 c)",
            when=fits,
            unconfirmed=True,
            extremity=limb,
        )
        for population in POPULATIONS:
            yield Relation(
                "sar_limit",
                (),
                _constant(mpe.SAR_LIMITS[population, limb]),
                f"the {part} {_WHO[population]} limit",
                "47 CFR 1.1310(b) and (c)",
                when=partial(_sar_fits, limb, population),
                population=population,
                extremity=limb,
            )
    source = "KDB 447498 D01 v06, 7.2; 47 CFR 1.1307(b)(3)(ii)(B)"
    yield Relation("ratio_limit", (), _constant(1), "a sum of ratios may not exceed 1", source)
    yield Relation(
        "ratio_limit",
        (),
        _constant(0.5),
        "half the limit",
        METHOD_NAMES["charger"],
        when=lambda sight: "charger" in sight.index.methods,
    )


def _sar_fits(limb: bool, population: Population, sight: Sight) -> bool:
    return _part_fits(limb, sight) and population in sight.populations()


LIMITS = [*_exposure_limits(), *_power_limits(), *_fixed_limits()]
