"""Figures that do not follow from the report's own inputs."""

from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.relations.equations import unlike_terms
from validator.engine.relations.sources import D01
from validator.engine.values import Check
from validator.notation.units import pretty
from validator.result import Finding, Severity
from validator.roles import in_words
from validator.rules.wrong_figures import wrong_figures


@rule("arithmetic", "definitions of dBm, dBi and dBd")
def conversion(case: Case) -> Iterator[Finding]:
    """One quantity is given in two units, and the two disagree.

    Covers dBm, mW and W; dBi, dBd and numeric gain; mW/cm² and W/m²; and units of length. The figure in decibels
    is taken as the source, unless the other has a working of its own.

    Wrong: `1.0 dBi = 1.12`. Right: `1.0 dBi = 1.26`.
    """
    return wrong_figures(case, "conversion", "is converted wrongly")


@rule("arithmetic", "KDB 447498 D01 v06, 4.1 d)")
def tune_up_maximum(case: Case) -> Iterator[Finding]:
    """The maximum tune-up power is not the target plus its tolerance.

    Wrong: `13±1 dBm`, maximum `15 dBm`. Right: maximum `14 dBm`.
    """
    return wrong_figures(case, "tune-up-maximum")


@rule("arithmetic", "KDB 412172 D01")
def radiated_power(case: Case) -> Iterator[Finding]:
    """An EIRP or ERP does not follow from the power and gain, or from the field strength.

    EIRP is power plus gain, less any cable loss; ERP is 2.15 dB below it. From a field strength, the constants
    104.7 to 104.8 dB (95.2 to 95.3 dB at 3 m) are all accepted.

    Wrong: `10 dBm`, `2 dBi`, EIRP `8 dBm`. Right: EIRP `12 dBm`.
    """
    return wrong_figures(case, "radiated-power")


@rule("arithmetic", "47 CFR 2.1091(d)(2)")
def time_averaging(case: Case) -> Iterator[Finding]:
    """A time-averaged power is not the power times the duty cycle.

    Wrong: `1000 mW` at `50 %` gives `125 mW`. Right: `500 mW`.
    """
    return wrong_figures(case, "time-averaging")


@rule("arithmetic", "KDB 662911 D01")
def combined_antennas(case: Case) -> Iterator[Finding]:
    """The total power of several chains, or their directional gain, is wrong.

    Chains add in mW. The directional gain may be that for correlated or for uncorrelated signals.

    Wrong: chains of `20 dBm` and `20 dBm`, total `26 dBm`. Right: `23.01 dBm`.
    """
    return wrong_figures(case, "combined-antennas")


@rule("arithmetic", "OET Bulletin 65, eq. 3")
def power_density(case: Case) -> Iterator[Finding]:
    """A power density is not PG/(4πR²).

    π may be 3.14, and 30PG/(377R²) is the same formula. A factor for ground reflection is accepted where the
    report speaks of reflection. Where no distance is stated, 20 cm is tried, and a mismatch is left unchecked.

    Wrong: `25.12 mW`, gain `0.485`, `20 cm` give `0.00424 mW/cm²`. Right: `0.00242 mW/cm²`.
    """
    return wrong_figures(case, "power-density")


@rule("arithmetic", "OET Bulletin 65, eq. 3")
def safe_distance(case: Case) -> Iterator[Finding]:
    """A safe distance is not √(PG/(4πS)), or a wavelength or λ/2π is wrong.

    A safe distance may be rounded up, or raised to 20 cm or to the separation that the report prescribes.

    Wrong: `10 W` EIRP against `1 mW/cm²` gives `21 cm`. Right: `28.2 cm`.
    """
    return wrong_figures(case, "safe-distance")


@rule("arithmetic", "OET Bulletin 65; EN 62311")
def field_strength(case: Case) -> Iterator[Finding]:
    """A field strength does not follow from the power, or from the measured flux density.

    E is √(30PG)/d, and H is B/µ₀.

    Wrong: `1.146 µT` gives `0.512 A/m`. Right: `0.912 A/m`.
    """
    return wrong_figures(case, "field-strength")


@rule("arithmetic", "KDB 447498 D01 v06, 4.3.1 a)")
def exclusion_value(case: Case) -> Iterator[Finding]:
    """A SAR test exclusion value is not (P/d)·√f.

    P is in mW, d in mm and at least 5, f in GHz. The value is accepted with or without first rounding P and d.

    Wrong: `8 mW`, `5 mm`, `2.48 GHz` give `1.6`. Right: `2.5`.
    """
    return wrong_figures(case, "exclusion-value")


@rule("arithmetic", "KDB 447498 D01 v06, 4.3.2")
def estimated_sar(case: Case) -> Iterator[Finding]:
    """An estimated SAR, or a SAR to peak location separation ratio, is wrong.

    The 1-g estimate is the exclusion value over 7.5. The 10-g divisor, the fixed estimates beyond 50 mm and the
    SPLSR formula are not yet confirmed against the source, and give a warning at most.

    Wrong: an exclusion value of `1.58` gives `0.53 W/kg`. Right: `0.21 W/kg`.
    """
    return wrong_figures(case, "estimated-sar")


@rule("arithmetic", "KDB 447498 D01 v06, 7.2")
def share_of_limit(case: Case) -> Iterator[Finding]:
    """A ratio to the limit, a margin, or a largest permitted gain or power is wrong.

    A margin may be a difference, a quotient or decibels, either way round.

    Wrong: `0.199 mW/cm²` against `0.602` gives a ratio of `0.199`. Right: `0.331`.
    """
    return wrong_figures(case, "share-of-limit")


@rule("arithmetic", "KDB 447498 D01 v06, 7.2")
def exposure_sum(case: Case) -> Iterator[Finding]:
    """A sum of ratios, densities or SAR values does not add up.

    The sum is checked from its terms as printed, so a wrong term is not blamed twice.

    Wrong: `0.12 + 0.33 = 0.35`. Right: `0.45`.
    """
    return wrong_figures(case, "exposure-sum")


@rule("arithmetic", "the report's own equation")
def worked_equation(case: Case) -> Iterator[Finding]:
    """A worked equation does not give its printed result.

    Any equation in numbers is parsed and evaluated, whatever it works out. A product with a slash in it, such as
    `PG/4πR²`, is accepted under each reading that labs use.

    Wrong: `L = 0.55 × 2 = 2.1 dB`. Right: `1.1 dB`.
    """
    return wrong_figures(case, "worked-equation", "does not follow from its equation")


@rule("rounding", "rounding to the nearest digit")
def rounding(case: Case) -> Iterator[Finding]:
    """Digits are cut or misrounded.

    This is a note, unless it carries a value across its limit: then it is an error. That includes an exclusion
    value that passes only because power and distance were not first rounded to whole mW and mm, and a result that
    passes only because its limit was rounded up.

    Wrong: `3.0997` printed as `3.0`. Right: `3.1`, which is over the threshold.
    """
    harmless = []
    for check in (one for one in case.checks if one.rounding and one.value and not one.entry.quoted):
        instance = case.at(check, check.value, check.rounding)
        if crossed := [one for one in case.resting_on(check) if _passes_as_printed(one)]:
            message = (
                f"Rounding carries the {in_words(check.role)} across its limit: "
                f"{instance.printed} should be {instance.expected}."
            )
            finding = case.finding(message, "Please round the figure correctly and revise the verdict.", [instance])
            yield case.with_effect(finding, "understates", crossed)
        else:
            harmless.append(instance)
    if harmless:
        count = "One figure is" if len(harmless) == 1 else f"{len(harmless)} figures are"
        message = f"{count} off by no more than rounding, with no effect on the verdict."
        yield case.finding(message, "Please round the figures to the nearest digit.", harmless, "note")
    yield from _passes_only_unrounded(case)
    yield from _limit_rounded_up(case)


def _passes_as_printed(outcome: Outcome) -> bool:
    checks = [value.check for value in outcome.inputs if value.check]
    only_rounding = not any(check.status == "contradicted" or check.correction for check in checks)
    return not outcome.passes and outcome.exposure.nominal <= outcome.limit.nominal and only_rounding


def _passes_only_unrounded(case: Case) -> Iterator[Finding]:
    for outcome in case.outcomes:
        miscut = any(value.check and value.check.rounding for value in outcome.inputs)
        if outcome.ruled is not None and _passes_as_printed(outcome) and not miscut:
            figure = outcome.printed_exposure or next((one.check for one in outcome.feed.conducted if one.check), None)
            as_value = outcome.ruled if outcome.quantity == "exclusion_value" else None
            finding = case.finding(
                f"With power and distance rounded first, as the rule says, the exclusion value is {outcome.ruled:.1f}.",
                "Please apply the rounding rule and revise the verdict.",
                [case.at(figure or outcome.check, as_value)],
                citation=D01,
            )
            yield case.with_effect(finding, "flips_verdict", [outcome])


def _limit_rounded_up(case: Case) -> Iterator[Finding]:
    if lifted := [one for one in case.outcomes if one.passes_by_rounded_limit and one.ruled is None]:
        instances = [case.at(one.printed_limit, one.allowed, "rounded up") for one in lifted if one.printed_limit]
        message = f"The limit is rounded up past the result: {instances[0].printed} should be {instances[0].expected}."
        source = lifted[0].basis.source if lifted[0].basis else ""
        finding = case.finding(
            message, "Please use the unrounded limit and revise the verdict.", instances, citation=source
        )
        yield case.with_effect(finding, "flips_verdict", lifted)


@rule("unit", "KDB 447498 D01 v06, 4.1")
def unit(case: Case) -> Iterator[Finding]:
    """A figure has the wrong unit.

    Covers a number in mW/cm² printed under W/m² or the reverse, a threshold in mW printed under W or the reverse,
    two column headings that have changed places, terms added in units that cannot be added, and a figure said to
    equal one of another dimension.

    Wrong: `0.0425 mW/cm²` and `0.0425 W/m²`. Right: `0.425 W/m²`.
    """
    yield from wrong_figures(case, "unit", "is in the wrong unit")
    if case.swapped_headings:
        yield _swapped(case, [one for one in case.checks if one.entry.column in case.swapped_headings])
    for check in case.checks:
        for pair in filter(None, (unlike_terms(case.book, formula) for formula in check.entry.formulas)):
            message = f"The equation adds {pretty(pair[0].unit.name)} to {pretty(pair[1].unit.name)}."
            yield case.finding(
                message, "Please correct the units of the equation.", list(map(case.at, pair)), "warning"
            )
    misprinted: dict[object, list[Check]] = {}
    for check in (one for one in case.checks if one.misprinted):
        misprinted.setdefault(check.mention.series, []).append(check)
    yield from (_misprinted(case, checks) for checks in misprinted.values())


def _swapped(case: Case, checks: list[Check]) -> Finding:
    other, one = list(dict.fromkeys(check.entry.label for check in checks))[:2]
    message = f'The column headings "{one}" and "{other}" have changed places: the table adds up with them exchanged.'
    return case.finding(message, "Please correct the headings.", [case.at(check) for check in checks[:2]])


def _misprinted(case: Case, checks: list[Check]) -> Finding:
    first, wrong = checks[0], pretty(checks[0].misprinted)
    right = f"is a value in {pretty(first.unit.name)}" if first.unit.name else "is a pure number"
    message = f"The {in_words(first.role)} {first.entry.printed} is printed in {wrong}, but it {right}."
    instances = [case.at(check, cause=first.cause.text if first.cause else "") for check in checks]
    for check, instance in zip(checks, instances, strict=True):
        instance.printed, instance.expected = f"{check.entry.printed} {wrong}", instance.printed
    severity: Severity = "note" if first.role == "exclusion_value" else "error" if first.cause else "warning"
    return case.finding(message, "Please correct the unit.", instances, severity)
