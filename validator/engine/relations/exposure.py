"""Exposure, and what would keep it within its limit."""

import math
from collections.abc import Callable

from validator.engine.relations._shared import (
    D01,
    EIRP,
    LIGHT,
    OET,
    PER_DIPOLE,
    PI_ROUNDED,
    ROOT_PI_ROUNDED,
    R,
    same,
    says,
)
from validator.engine.roles import STAGES
from validator.engine.sight import Sight
from validator.engine.values import Cause
from validator.interval import Interval
from validator.regulations import exclusion, physics


def _is_estimate(sight: Sight) -> bool:
    """Most SAR figures in a sum were measured, and follow from nothing."""
    label = sight.target.label.lower()
    beside_inputs = (
        sight.in_row
        and not sight.target.given
        and sight.prints("distance", own=True)
        and any(one.entry.role in STAGES for one in sight.own)
    )
    return "estim" in label or "calc" in label or beside_inputs


def _estimates(extremity: bool) -> Callable[[Sight], bool]:
    return lambda sight: _is_estimate(sight) and sight.target.extremity in (None, extremity)


EXPOSURE = [
    R("density", ("radiated", "far"), physics.power_density, "{0} / (4π × ({1})²)", OET, PI_ROUNDED),
    R(
        "density",
        ("radiated", "!safe_distance"),
        physics.power_density,
        "{0} / (4π × ({1})²)",
        OET,
        PI_ROUNDED,
        strength="soft",
        backward=True,
    ),
    *(
        R(
            "density",
            ("radiated", "far"),
            lambda p, r, k=factor: k * physics.power_density(p, r),
            f"{factor:g} × {{0}} / (4π × ({{1}})²)",
            "OET Bulletin 65, reflection",
            PI_ROUNDED,
            when=says("reflection"),
        )
        for factor in (physics.GROUND_REFLECTION, 4)
    ),
    R("density", ("!e_field",), physics.density_for_field, "({0})² / 3770", OET, PI_ROUNDED, backward=True),
    R(
        "density",
        ("!h_field",),
        lambda h: physics.density_for_field(h * physics.IMPEDANCE),
        "37.7 × ({0})²",
        OET,
        PI_ROUNDED,
        backward=True,
    ),
    R(
        "density",
        ("!e_limit",),
        physics.density_for_field,
        "({0})² / 3770",
        OET,
        PI_ROUNDED,
        backward=True,
        strength="soft",
    ),
    R(
        "safe_distance",
        ("radiated", "density_limit"),
        physics.safe_distance,
        "√({0} / (4π × {1}))",
        OET,
        ROOT_PI_ROUNDED,
    ),
    *(
        R(
            "safe_distance",
            ("radiated", "density_limit"),
            lambda p, s, k=factor: physics.safe_distance(k * p, s),
            f"√({factor:g} × {{0}} / (4π × {{1}}))",
            "OET Bulletin 65, reflection",
            ROOT_PI_ROUNDED,
            when=says("reflection"),
        )
        for factor in (physics.GROUND_REFLECTION, 4)
    ),
    R(
        "safe_distance",
        ("radiated", "!e_limit"),
        lambda p, e: physics.field_strength(p, 100) / e * 100,
        "√(30 × {0}) / {1}",
        OET,
    ),
    R("e_field", ("radiated", "far"), physics.field_strength, "√(30 × {0}) / {1}", "EN 62311, far-field formula"),
    R("e_field", ("!field_level",), same, source="conversion of units"),
    R("e_field", ("!density",), lambda s: math.sqrt(3770 * s), "√(3770 × {0})", OET, PI_ROUNDED, backward=True),
    R(
        "h_field",
        ("!flux",),
        lambda b: b / physics.MICROTESLA_PER_AMPERE,
        "{0} / µ₀",
        "H = B/µ₀",
        Interval(0.997, 1.006),
    ),
    R(
        "h_field",
        ("radiated", "far"),
        lambda p, r: physics.field_strength(p, r) / 377,
        "√(30 × {0}) / {1} / 377",
        OET,
        PI_ROUNDED,
        strength="soft",
    ),
    R(
        "flux",
        ("!h_field",),
        lambda h: h * physics.MICROTESLA_PER_AMPERE,
        "{0} × µ₀",
        "B = µ₀H",
        Interval(0.994, 1.003),
        backward=True,
    ),
    R("exclusion_power", ("fed",), same),
    R(
        "exclusion_power",
        ("radiated",),
        same,
        rank=1,
        cautious=True,
        cause=Cause("worked from the EIRP, which is below the conducted power", "eirp-as-conducted"),
    ),
    R(
        "exclusion_value",
        ("exclusion_power", "near", "frequency"),
        exclusion.unrounded_value,
        "{0} / {1} × √({2})",
        D01,
    ),
    R(
        "exclusion_value",
        ("exclusion_power", "near", "frequency"),
        exclusion.rounded_inputs_value,
        "{0} / {1} × √({2}), with power and distance rounded first",
        D01,
    ),
    R(
        "sar",
        ("exclusion_value",),
        exclusion.estimated_sar,
        "{0} / 7.5",
        "KDB 447498 D01 v06, 4.3.2 b)",
        when=_estimates(False),
    ),
    R(
        "sar",
        ("exclusion_value",),
        lambda v: exclusion.estimated_sar(v, True),
        "{0} / 18.75",
        "KDB 447498 D01 v06, 4.3.2 b)",
        when=_estimates(True),
        unconfirmed=True,
        extremity=True,
    ),
    *(
        R(
            "sar",
            ("near",),
            lambda d, e=extremity: exclusion.distant_sar(e) if d > 5 else math.nan,
            "the fixed estimate at {0}",
            "KDB 447498 D01 v06, 4.3.2 b)",
            when=_estimates(extremity),
            unconfirmed=True,
            extremity=extremity,
        )
        for extremity in (False, True)
    ),
    R(
        "splsr",
        ("sar_sum", "!distance"),
        exclusion.splsr,
        "({0})^1.5 / {1}",
        "KDB 447498 D01 v06, 4.3.2 c)",
        unconfirmed=True,
    ),
    R(
        "allowed_gain",
        ("fed", "far", "density_limit"),
        lambda p, r, s: physics.eirp_for_density(s, r) / p,
        "{2} × 4π × ({1})² / {0}",
        OET,
        Interval(1 / PI_ROUNDED.high, 1),
    ),
    R("allowed_gain", ("fed", "!service_limit"), lambda p, limit: limit / p, "{1} / {0}", EIRP),
    R(
        "allowed_gain",
        ("fed", "!service_limit"),
        lambda p, limit: limit / p * physics.DIPOLE_GAIN,
        "{1} × 1.64 / {0}",
        EIRP,
        PER_DIPOLE,
    ),
    R(
        "allowed_gain",
        ("fed", "!power_limit"),
        lambda p, limit: limit / p * physics.DIPOLE_GAIN,
        "{1} × 1.64 / {0}",
        EIRP,
        PER_DIPOLE,
        strength="soft",
    ),
    R(
        "allowed_power",
        ("far", "density_limit"),
        lambda r, s: physics.eirp_for_density(s, r),
        "{1} × 4π × ({0})²",
        OET,
        Interval(1 / PI_ROUNDED.high, 1),
        strength="soft",
    ),
    R(
        "allowed_power",
        ("far", "density_limit", "net_gain"),
        lambda r, s, g: physics.eirp_for_density(s, r) / g,
        "{1} × 4π × ({0})² / {2}",
        OET,
        Interval(1 / PI_ROUNDED.high, 1),
        strength="soft",
    ),
    R("sphere_area", ("far",), lambda r: 4 * math.pi * r**2, "4π × ({0})²", OET, Interval(1 / PI_ROUNDED.high, 1.0001)),
    R("wavelength", ("frequency",), physics.wavelength, "c / {0}", "λ = c/f", LIGHT),
    R("near_field", ("frequency",), physics.near_field_boundary, "c / (2π × {0})", "47 CFR 1.1307(b)(3)(i)(C)", LIGHT),
    R(
        "centre_frequency",
        ("*frequency",),
        lambda *f: (min(f) + max(f)) / 2,
        "the middle of {list}",
        "band centre",
        strength="soft",
    ),
]
