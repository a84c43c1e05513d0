"""Exposure and gain, and what would keep a transmitter within its limit.

An input is a role as printed, or one of these:

    radiated, conducted   any EIRP, or any power into the antenna, that the figure's transmitter gives
    far, near             the separation for a far-field estimate, and for a SAR threshold
    *gain                 all the gains of the row or sentence at once
"""

import math
from dataclasses import replace
from operator import mul, truediv

from validator.engine.relations.sources import (
    AVERAGING,
    D01,
    EIRP,
    LIGHT,
    MIMO,
    OET,
    PER_DIPOLE,
    PI_ROUNDED,
    ROOT_PI_ROUNDED,
    TIMES_PI,
    TUNE_UP,
)
from validator.engine.values import Basis, Relation
from validator.interval import Interval
from validator.regulations import exclusion, physics

R = Relation
_ESTIMATE = "KDB 447498 D01 v06, 4.3.2 b)"
_DENSITY = R("density", ("radiated", "far"), physics.power_density, "{0} / (4π × ({1})²)", OET, PI_ROUNDED)
_DISTANCE = R(
    "safe_distance", ("radiated", "density_limit"), physics.safe_distance, "√({0} / (4π × {1}))", OET, ROOT_PI_ROUNDED
)
_EXCLUSION = R(
    "exclusion_value",
    ("conducted", "near", "frequency"),
    exclusion.unrounded_value,
    "{0:mW} / {1:mm} × √({2:GHz})",
    D01,
)
ROUNDED_EXCLUSION = replace(
    _EXCLUSION,
    function=exclusion.rounded_inputs_value,
    working="{0:whole mW} / {1:whole mm} × √({2:GHz})",
    doubt=0.3,
)


def _reflected(factor: float) -> list[Relation]:
    source = "OET Bulletin 65, reflection"
    density = replace(_DENSITY, source=source, topic="reflection", doubt=1, working=f"{factor:g} × {_DENSITY.working}")
    distance = replace(_DISTANCE, source=source, topic="reflection", doubt=1)
    return [
        replace(density, function=lambda p, r: physics.power_density(factor * p, r)),
        replace(
            distance,
            function=lambda p, s: physics.safe_distance(factor * p, s),
            working=f"√({factor:g} × {{0}} / (4π × {{1}}))",
        ),
    ]


def _estimates(limb: bool) -> list[Relation]:
    basis, divisor = Basis("fcc", "d01", extremity=limb), 18.75 if limb else 7.5
    return [
        R(
            "sar",
            ("exclusion_value",),
            lambda value: exclusion.estimated_sar(value, limb),
            f"{{0}} / {divisor}",
            _ESTIMATE,
            unconfirmed=limb,
            basis=basis,
        ),
        R(
            "sar",
            ("near",),
            lambda distance: exclusion.distant_sar(limb) if distance > 5 else math.nan,
            "the fixed estimate at {0}",
            _ESTIMATE,
            doubt=-0.5,
            unconfirmed=True,
            basis=basis,
        ),
    ]


def _from_threshold(factor: float) -> Relation:
    """KDB 447498 D04 and RSS-102 Issue 6 scale the power's share of its threshold. Editions differ in the factor."""
    inputs, working = ("conducted", "power_limit"), f"{factor:g} × {{0}} / {{1}}"
    scaled = R("sar", inputs, lambda power, most: factor * power / most, working, doubt=1, confirm_only=True)
    return replace(scaled, topic="scaled_estimates")


def _part_of_wave(parts: int) -> Relation:
    function, working = (lambda f: physics.wavelength(f) / parts), f"299.8 / ({parts} × {{0}})"
    return R("wavelength", ("frequency",), function, working, "λ = c/f", LIGHT, 1.5, confirm_only=True, gives="m")


def _gain(inputs: tuple[str, ...], *arguments: object, **keywords: object) -> list[Relation]:
    """A way to combine gains. A plain "gain" is less often such a figure than a directional one is."""
    relation = R("directional_gain", inputs, *arguments, **keywords)  # type: ignore[arg-type]
    return [relation, replace(relation, output="gain", doubt=relation.doubt + 2, confirm_only=True)]


_GAINS = [
    *_gain(("gain", "array_gain"), mul, "{0} × {1}", MIMO, in_decibels="{0} + {1}"),
    *_gain(("*gain",), physics.correlated_gain, "({roots})² / {count}", MIMO),
    *_gain(("*gain",), physics.uncorrelated_gain, "({all}) / {count}", MIMO, doubt=0.5, unless="correlated"),
    *_gain(("*gain",), max, "the greater of {list}", MIMO, doubt=0.5),
    *_gain(("gain", "loss"), truediv, "{0} / {1}", EIRP, doubt=0.2, in_decibels="{0} − {1}"),
    *_gain(("gain", "count"), mul, "{0} × {1}", MIMO, in_decibels="{0} + {1}", confirm_only=True, topic="signals"),
    R("array_gain", ("count",), lambda count: count, "{0}", MIMO, confirm_only=True),
]
_FIELDS = [
    R("e_field", ("radiated", "far"), physics.field_strength, "√(30 × {0:W}) / {1:m}", "EN 62311, far-field formula"),
    R("e_field", ("field_level",), lambda level: level, doubt=0.3),
    R("e_field", ("density",), lambda s: math.sqrt(3770 * s), "√(377 × {0:W/m2})", OET, PI_ROUNDED),
    R(
        "h_field",
        ("flux",),
        lambda b: b / physics.MICROTESLA_PER_AMPERE,
        "{0} / 1.257",
        "H = B/µ₀",
        Interval(0.997, 1.006),
    ),
    R("h_field", ("e_field",), lambda e: e / 377, "{0} / 377", OET, PI_ROUNDED, 1, confirm_only=True),
    R(
        "h_field",
        ("radiated", "far"),
        lambda p, r: physics.field_strength(p, r) / 377,
        "√(30 × {0:W}) / {1:m} / 377",
        OET,
        PI_ROUNDED,
        confirm_only=True,
    ),
    R(
        "flux",
        ("h_field",),
        lambda h: h * physics.MICROTESLA_PER_AMPERE,
        "{0} × 1.257",
        "B = µ₀H",
        Interval(0.994, 1.003),
    ),
    R(
        "field_level",
        ("field_level", "tolerance"),
        lambda level, tolerance: level * math.sqrt(tolerance),
        "{0} × √({1})",
        TUNE_UP,
        in_decibels="{0} + {1}",
    ),
]
_ALLOWED = [
    R(
        "allowed_gain",
        ("conducted", "far", "density_limit"),
        lambda p, r, s: physics.eirp_for_density(s, r) / p,
        "{2} × 4π × ({1})² / {0}",
        OET,
        TIMES_PI,
    ),
    *(
        relation
        for cap in ("service_limit", "power_limit")
        for relation in (
            R("allowed_gain", ("conducted", cap), lambda p, most: most / p, "{1} / {0}", EIRP, in_decibels="{1} − {0}"),
            R(
                "allowed_gain",
                ("conducted", cap),
                lambda p, most: most / p * physics.DIPOLE_GAIN,
                "{1} × 1.64 / {0}",
                EIRP,
                PER_DIPOLE,
                0.2,
                "{1} + 2.15 dB − {0}",
            ),
        )
    ),
    R("allowed_gain", ("*allowed_gain",), min, "the lesser of {list}", doubt=-0.2),
    R("allowed_power", ("density_limit", "far"), physics.eirp_for_density, "{0} × 4π × ({1})²", OET, TIMES_PI),
    R(
        "allowed_power",
        ("density_limit", "far", "gain"),
        lambda s, r, g: physics.eirp_for_density(s, r) / g,
        "{0} × 4π × ({1})² / {2}",
        OET,
        TIMES_PI,
    ),
]
FROM_TIMES = [
    R("duty", ("time", "time"), truediv, "{0} / {1}", AVERAGING),
    R("duty", ("time", "time"), lambda on, off: on / (on + off), "{0} / ({0} + {1})", AVERAGING, doubt=0.5),
]
EXPOSURE = [
    _DENSITY,
    _DISTANCE,
    *_reflected(physics.GROUND_REFLECTION),
    *_reflected(4),
    replace(_DENSITY, inputs=("radiated", "safe_distance"), doubt=2, confirm_only=True),
    R("density", ("e_field",), physics.density_for_field, "({0})² / 377", OET, PI_ROUNDED, -0.1, gives="W/m2"),
    R(
        "density",
        ("h_field",),
        lambda h: physics.density_for_field(h * physics.IMPEDANCE),
        "377 × ({0})²",
        OET,
        PI_ROUNDED,
        gives="W/m2",
    ),
    R(
        "safe_distance",
        ("radiated", "e_limit"),
        lambda p, e: physics.field_strength(p, 100) / e * 100,
        "√(30 × {0:W}) / {1}",
        OET,
        doubt=0.5,
        gives="m",
    ),
    R(
        "safe_distance",
        ("density", "density_limit", "far"),
        lambda s, most, r: r * math.sqrt(s / most),
        "{2} × √({0} / {1})",
        OET,
        doubt=1,
    ),
    _EXCLUSION,
    ROUNDED_EXCLUSION,
    *(_from_threshold(factor) for factor in (0.4, 1.6, 1.0, 4.0, 0.5)),
    *_estimates(False),
    *_estimates(True),
    R(
        "splsr",
        ("sar_sum", "distance"),
        exclusion.splsr,
        "({0})^1.5 / {1:mm}",
        "KDB 447498 D01 v06, 4.3.2 c)",
        unconfirmed=True,
    ),
    R("sphere_area", ("far",), lambda r: 4 * math.pi * r**2, "4π × ({0:cm})²", OET, TIMES_PI),
    R("wavelength", ("frequency",), physics.wavelength, "299.8 / {0}", "λ = c/f", LIGHT, gives="m"),
    *map(_part_of_wave, (2, 4)),
    R(
        "near_field",
        ("frequency",),
        physics.near_field_boundary,
        "299.8 / (2π × {0})",
        "47 CFR 1.1307(b)(3)(i)(C)",
        LIGHT,
        gives="m",
    ),
    R(
        "far_field",
        ("size", "wavelength"),
        lambda d, wave: 2 * d * d / wave,
        "2 × ({0})² / {1}",
        "OET Bulletin 65",
        confirm_only=True,
    ),
    R("centre_frequency", ("*frequency",), lambda *f: (min(f) + max(f)) / 2, "the middle of {list}", confirm_only=True),
    *FROM_TIMES,
    R("duty", ("stated_duty",), lambda share: share, "{0}", AVERAGING, confirm_only=True),
    R(
        "density_limit",
        ("e_limit",),
        physics.density_for_field,
        "({0})² / 377",
        "plane wave",
        doubt=2,
        confirm_only=True,
        gives="W/m2",
    ),
    *_FIELDS,
    *_GAINS,
    *_ALLOWED,
]
