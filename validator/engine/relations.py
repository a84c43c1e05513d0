"""How each figure follows from others. To teach rfcheck a new step, add a Relation here.

Besides the roles of a Report, relations pass on values that no report need print:

    conducted     the highest power of the transmitter, tolerance included
    fed           that power after time averaging
    net_gain      the gain after array gain and cable loss
    radiated      the time-averaged EIRP
    far, near     the separation for a far-field estimate, and for a SAR threshold
"""

import math
from collections.abc import Callable
from operator import mul, sub, truediv

from validator.engine.limits import LIMITS
from validator.engine.roles import STAGES
from validator.engine.sight import Sight
from validator.engine.values import Cause, Relation
from validator.interval import Interval
from validator.regulations import exclusion, physics

R = Relation
_OET = "OET Bulletin 65, eq. 3"
_D01 = "KDB 447498 D01 v06, 4.3.1 a)"
_TUNE_UP = "KDB 447498 D01 v06, 4.1 d)"
_MIMO = "KDB 662911 D01"
_FIELD = "KDB 412172 D01"
_EIRP = "47 CFR 2.1, definitions of EIRP and ERP"
_AVERAGING = "47 CFR 2.1091(d)(2)"

_PI = Interval(0.9999, math.pi / 3.14)  # π as 3.14 or 3.1416, and 30/377
_ROOT_PI = Interval(0.9999, math.sqrt(_PI.high))
_DIPOLE = Interval(0.9996, physics.from_db(0.01))  # 2.15 dB, 2.14 dB or 1.64
_PER_DIPOLE = Interval(1 / _DIPOLE.high, 1 / _DIPOLE.low)
_FIELD_CONSTANT = Interval(physics.from_db(-0.072), physics.from_db(0.072))  # 104.7 to 104.8, 95.2 to 95.3
_LIGHT = Interval(0.999, 1.0013)  # c as 3e8, 47.7/f

TOLERANCE_LEFT_OUT = Cause("the tune-up tolerance is left out", "tolerance-omitted")
_NOT_MAXIMUM = Cause("worked from the measured power, not the tune-up maximum", "tolerance-omitted")
_EIRP_AS_CONDUCTED = Cause("the negative antenna gain is not taken off", "eirp-as-conducted")
_SMALLER = Cause("the smaller of conducted and radiated power was taken", "greater-power")


def _same(value: float) -> float:
    return value


def _total(*values: float) -> float:
    return sum(values)


def _prints(*roles: str) -> Callable[[Sight], bool]:
    return lambda sight: any(sight.prints(role) for role in roles)


def _lacks(*roles: str) -> Callable[[Sight], bool]:
    return lambda sight: not any(sight.prints(role) for role in roles)


def _says(topic: str) -> Callable[[Sight], bool]:
    return lambda sight: topic in sight.index.topics


def _tolerance_is_open(sight: Sight) -> bool:
    """A tolerance declared somewhere else may already be in the power."""
    return not sight.prints("tolerance", own=True) or "tolerance_included" in sight.index.topics


def _is_averaged(sight: Sight) -> bool:
    """Whether the row itself works out a time-averaged power, which its result must then use."""
    averaged = sight.in_row and sight.prints("average_power", own=True) and sight.target.role not in ("eirp", "erp")
    return averaged and any(value.derived for value in sight.printed("average_power"))


def _has_no_duty_factor(sight: Sight) -> bool:
    """A row that leaves the table's column of duty factors empty is on all the time."""
    rows = sight.index.tables.get(sight.evaluation.table or -1, [])[:50]
    return not sight.prints("duty", own=True) and any(entry.role == "duty" for row in rows for entry in row.entries)


def _follows_nominal_level(sight: Sight) -> bool:
    """A nominal field strength and its tolerance, and then one more: that one is the maximum."""
    levels = sight.sightings("field_level")
    return (
        len(levels) == 1
        and "measur" not in levels[0].entry.label.lower()
        and levels[0].entry.given
        and sight.follows("tolerance", "field_level")
    )


def _is_from_field(sight: Sight) -> bool:
    """A conducted power in a report that measured only a field strength must come from that."""
    copied = sight.in_row and any(one.entry.printed == sight.target.printed for one in sight.sightings("eirp"))
    return "conduct" in sight.target.label.lower() and (
        copied or (sight.prints("field_level") and sight.prints("eirp"))
    )


def _has_lossy_antenna(sight: Sight) -> bool:
    return sight.in_row and _is_from_field(sight) and all(gain.nominal < 1 for gain in sight.printed("gain"))


def _uncorrelated(sight: Sight) -> bool:
    return sight.index.report.values("signals") != ["correlated"]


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


POWER = [
    R("max_power", ("!target_power", "!tolerance"), mul, "{0} + {1}", _TUNE_UP),
    R("max_power", ("!power", "!tolerance"), mul, "{0} + {1}", _TUNE_UP, when=_lacks("target_power")),
    R("max_power", ("!measured_power", "!tolerance"), mul, "{0} + {1}", _TUNE_UP, when=_lacks("target_power")),
    R(
        "max_power",
        ("!eirp", "!tolerance"),
        mul,
        "{0} + {1}",
        _TUNE_UP,
        when=_lacks("target_power", "power", "measured_power"),
    ),
    R("max_power", ("!total_power", "!tolerance"), mul, "{0} + {1}", _TUNE_UP, strength="soft"),
    R("max_power", ("!target_power",), _same, rank=1, cause=TOLERANCE_LEFT_OUT, strength="soft"),
    R("max_power", ("!power",), _same, rank=1, cause=_NOT_MAXIMUM, strength="soft", cautious=True),
    R("max_power", ("!measured_power",), _same, rank=1, cause=_NOT_MAXIMUM, strength="soft", cautious=True),
    R("total_power", ("*chain_power",), _total, "{all}", _MIMO),
    R("total_power", ("*power",), _total, "{all}", _MIMO, strength="soft"),
    R("total_power", ("*max_power",), _total, "{all}", _MIMO, strength="soft"),
    R("total_power", ("*eirp",), _total, "{all}", _MIMO, strength="soft"),
    R("power", ("!eirp", "!gain"), truediv, "{0} / {1}", _EIRP, backward=True, when=_is_from_field),
    R("power", ("!eirp", "!gain"), truediv, "{0} / {1}", _EIRP, backward=True, strength="soft"),
    R("power", ("!eirp",), _same, backward=True, strength="slip", cause=_EIRP_AS_CONDUCTED, when=_has_lossy_antenna),
    R("power", ("field_eirp", "!gain"), truediv, "{0} / {1}", _FIELD, backward=True, strength="soft"),
    R("power", ("!power", "!loss"), truediv, "{0} − {1}", _EIRP, backward=True, strength="soft"),
    R("power", ("!max_power", "!loss"), truediv, "{0} − {1}", _EIRP, backward=True, strength="soft"),
    R("power", ("field_eirp",), _same, backward=True, strength="soft"),
    R(
        "conducted",
        ("!total_power", "!tolerance"),
        mul,
        "{0} + {1}",
        _TUNE_UP,
        when=_lacks("target_power", "max_power"),
    ),
    R(
        "conducted",
        ("!total_power",),
        _same,
        when=lambda sight: _tolerance_is_open(sight) or sight.prints("target_power"),
    ),
    R("conducted", ("!total_power",), _same, rank=1, cause=TOLERANCE_LEFT_OUT, cautious=True),
    R("conducted", ("!max_power",), _same),
    R("conducted", ("!target_power", "!tolerance"), mul, "{0} + {1}", _TUNE_UP),
    R(
        "conducted",
        ("!power",),
        _same,
        when=lambda sight: _lacks("target_power", "max_power")(sight) and _tolerance_is_open(sight),
    ),
    R("conducted", ("!power", "!tolerance"), mul, "{0} + {1}", _TUNE_UP, when=_lacks("target_power", "max_power")),
    R(
        "conducted",
        ("!measured_power", "!tolerance"),
        mul,
        "{0} + {1}",
        _TUNE_UP,
        when=_lacks("target_power", "max_power"),
    ),
    R("conducted", ("!power",), _same, rank=1, cause=_NOT_MAXIMUM, cautious=True),
    R("conducted", ("!target_power",), _same, rank=1, cause=TOLERANCE_LEFT_OUT),
    R("conducted", ("!measured_power",), _same, rank=1, cause=_NOT_MAXIMUM, cautious=True),
    R(
        "conducted",
        ("!chain_power",),
        _same,
        rank=2,
        cause=Cause("worked from one chain, not from their total", "combined-antennas"),
    ),
    R("conducted", ("*chain_power",), _total, "{all}", _MIMO, rank=2, cautious=True),
    R("average_power", ("conducted", "!duty"), mul, "{0} × {1}", _AVERAGING),
    R("average_power", ("!max_power",), _same, "{0} × 100 %", _AVERAGING, strength="soft", when=_has_no_duty_factor),
    *(
        R(
            "average_power",
            ("conducted",),
            lambda p, d=duty: p * d,
            f"{{0}} × {duty:.1%}",
            _AVERAGING,
            strength="soft",
            when=lambda sight: "averaging" in sight.index.topics and not sight.prints("duty"),
            assumes=f"a duty cycle of {duty:.1%}, which is not stated",
        )
        for duty in (0.5, 0.25, 0.125)
    ),
    R(
        "fed",
        ("!average_power",),
        _same,
        when=lambda sight: (
            sight.prints("duty") or not sight.prints("max_power") or sight.follows("average_power", "max_power")
        ),
    ),
    R("fed", ("conducted", "!duty"), mul, "{0} × {1}", _AVERAGING),
    R("fed", ("conducted",), _same, when=lambda sight: not _is_averaged(sight)),
    R("fed", ("conducted",), _same, rank=1, cause=Cause("worked from the power before time averaging")),
    R("fed", ("!average_power",), _same, rank=1, cause=_NOT_MAXIMUM, cautious=True),
    R("fed", ("!compared_power",), _same, rank=1, cautious=True),
]

GAIN = [
    R("array_gain", ("count",), _same, "10 log {0}", _MIMO),
    R("directional_gain", ("!gain", "!array_gain"), mul, "{0} + {1}", _MIMO),
    R("directional_gain", ("*gain",), physics.correlated_gain, "correlated gain of {list}", _MIMO),
    R(
        "directional_gain",
        ("*gain",),
        physics.uncorrelated_gain,
        "uncorrelated gain of {list}",
        _MIMO,
        when=_uncorrelated,
    ),
    R("directional_gain", ("*gain",), max, "the highest of {list}", _MIMO, when=_uncorrelated),
    R("directional_gain", ("!gain", "!loss"), truediv, "{0} − {1}", _EIRP),
    R("directional_gain", ("!gain", "count"), mul, "{0} + 10 log {1}", _MIMO, strength="soft"),
    R("net_gain", ("!directional_gain",), _same),
    R("net_gain", ("!gain", "!loss"), truediv, "({0} − {1})"),
    R("net_gain", ("!gain", "!array_gain"), mul, "({0} + {1})"),
    R("net_gain", ("!gain",), _same, when=_lacks("directional_gain")),
    R(
        "net_gain",
        ("!allowed_gain",),
        _same,
        when=lambda sight: _lacks("gain", "directional_gain")(sight) and sight.target.role != "allowed_gain",
    ),
    R("gain", ("!gain", "!loss"), truediv, "{0} − {1}", _EIRP, backward=True, strength="soft"),
    R("duty", ("!duty",), _same, source="conversion of units", strength="soft", backward=True),
    R("net_gain", ("!gain",), _same, strength="soft", when=_prints("directional_gain")),
    R("net_gain", ("!directional_gain", "!loss"), truediv, "({0} − {1})"),
]

RADIATED = [
    R(
        "field_eirp",
        ("!field_level", "test_distance"),
        physics.eirp_for_field,
        "({0} × {1})² / 30",
        _FIELD,
        _FIELD_CONSTANT,
    ),
    R(
        "field_level",
        ("!field_level", "!tolerance"),
        lambda e, t: e * math.sqrt(t),
        "{0} + {1}",
        _TUNE_UP,
        when=_follows_nominal_level,
    ),
    R("eirp", ("field_eirp",), _same),
    R("eirp", ("field_eirp", "!tolerance"), mul, "{0} + {1}", _TUNE_UP),
    R("eirp", ("fed", "net_gain"), mul, "{0} × {1}", _EIRP),
    R("eirp", ("!erp",), lambda erp: erp * physics.DIPOLE_GAIN, "{0} × 1.64", _EIRP, _PER_DIPOLE, backward=True),
    R("eirp", ("!eirp", "!tolerance"), mul, "{0} + {1}", _TUNE_UP, strength="soft"),
    R("eirp", ("!eirp", "!duty"), mul, "{0} × {1}", _AVERAGING, strength="soft"),
    R("eirp", ("fed",), _same, strength="soft", when=_lacks("gain", "directional_gain")),
    R("eirp", ("!density", "far"), physics.eirp_for_density, "{0} × 4π × ({1})²", _OET, backward=True, strength="soft"),
    R(
        "eirp",
        ("!e_field", "test_distance"),
        physics.eirp_for_field,
        "({0} × {1})² / 30",
        _FIELD,
        backward=True,
        strength="soft",
    ),
    R("average_eirp", ("!eirp", "!duty"), mul, "{0} × {1}", _AVERAGING),
    R("average_eirp", ("!eirp",), _same, when=_lacks("duty")),
    R("average_eirp", ("fed", "net_gain"), mul, "{0} × {1}", _EIRP),
    R(
        "average_eirp",
        ("fed", "net_gain"),
        lambda p, g: p * g / 2,
        "{0} × {1} × 50 %",
        _AVERAGING,
        strength="soft",
        when=_lacks("duty"),
        assumes="a duty cycle of 50 %, which is not stated",
    ),
    R("erp", ("radiated",), lambda eirp: eirp / physics.DIPOLE_GAIN, "{0} / 1.64", _EIRP, _DIPOLE),
    R("erp", ("!erp", "!duty"), mul, "{0} × {1}", _AVERAGING, strength="soft"),
    R("erp", ("!erp", "!tolerance"), mul, "{0} + {1}", _TUNE_UP, strength="soft"),
    R("radiated", ("!average_eirp",), _same),
    R("radiated", ("!eirp",), _same),
    R("radiated", ("!eirp", "!duty"), mul, "{0} × {1}", _AVERAGING),
    R("radiated", ("fed", "net_gain"), mul, "{0} × {1}"),
    R("radiated", ("!eirp", "!tolerance"), mul, "({0} + {1})", _TUNE_UP),
    R("radiated", ("!erp",), lambda erp: erp * physics.DIPOLE_GAIN, "{0} × 1.64", _EIRP, _PER_DIPOLE),
    R("radiated", ("field_eirp",), _same),
    R(
        "radiated",
        ("fed",),
        _same,
        when=lambda sight: (
            _prints("eirp", "field_level")(sight) and not sight.prints("gain", own=True) and sight.target.role != "erp"
        ),
    ),
    R(
        "radiated",
        ("fed",),
        _same,
        strength="soft",
        assumes="an antenna gain of 0 dBi, since none is given",
        when=_lacks("gain", "directional_gain", "allowed_gain", "eirp"),
    ),
    R("greater_of_erp", ("fed", "erp"), max, "the greater of {0} and {1}", "47 CFR 1.1307(b)(3)(i)(B)"),
    R("greater_of_eirp", ("fed", "radiated"), max, "the greater of {0} and {1}", "RSS-102, SAR exemption"),
    R("compared_power", ("greater_of_erp",), _same, when=lambda sight: sight.prints("erp") or not sight.prints("eirp")),
    R(
        "compared_power",
        ("greater_of_eirp",),
        _same,
        when=lambda sight: sight.prints("eirp") or not sight.prints("erp"),
    ),
    R("compared_power", ("!erp",), _same, rank=1, cause=_SMALLER),
    R("compared_power", ("radiated",), _same, rank=1, cause=_SMALLER),
    R("compared_power", ("fed",), _same, rank=1, cause=_SMALLER),
]

EXPOSURE = [
    R("density", ("radiated", "far"), physics.power_density, "{0} / (4π × ({1})²)", _OET, _PI),
    R(
        "density",
        ("radiated", "!safe_distance"),
        physics.power_density,
        "{0} / (4π × ({1})²)",
        _OET,
        _PI,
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
            _PI,
            when=_says("reflection"),
        )
        for factor in (physics.GROUND_REFLECTION, 4)
    ),
    R("density", ("!e_field",), physics.density_for_field, "({0})² / 3770", _OET, _PI, backward=True),
    R(
        "density",
        ("!h_field",),
        lambda h: physics.density_for_field(h * physics.IMPEDANCE),
        "37.7 × ({0})²",
        _OET,
        _PI,
        backward=True,
    ),
    R("density", ("!e_limit",), physics.density_for_field, "({0})² / 3770", _OET, _PI, backward=True, strength="soft"),
    R("safe_distance", ("radiated", "density_limit"), physics.safe_distance, "√({0} / (4π × {1}))", _OET, _ROOT_PI),
    *(
        R(
            "safe_distance",
            ("radiated", "density_limit"),
            lambda p, s, k=factor: physics.safe_distance(k * p, s),
            f"√({factor:g} × {{0}} / (4π × {{1}}))",
            "OET Bulletin 65, reflection",
            _ROOT_PI,
            when=_says("reflection"),
        )
        for factor in (physics.GROUND_REFLECTION, 4)
    ),
    R(
        "safe_distance",
        ("radiated", "!e_limit"),
        lambda p, e: physics.field_strength(p, 100) / e * 100,
        "√(30 × {0}) / {1}",
        _OET,
    ),
    R("e_field", ("radiated", "far"), physics.field_strength, "√(30 × {0}) / {1}", "EN 62311, far-field formula"),
    R("e_field", ("!field_level",), _same, source="conversion of units"),
    R("e_field", ("!density",), lambda s: math.sqrt(3770 * s), "√(3770 × {0})", _OET, _PI, backward=True),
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
        _OET,
        _PI,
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
    R("exclusion_power", ("fed",), _same),
    R(
        "exclusion_power",
        ("radiated",),
        _same,
        rank=1,
        cautious=True,
        cause=Cause("worked from the EIRP, which is below the conducted power", "eirp-as-conducted"),
    ),
    R(
        "exclusion_value",
        ("exclusion_power", "near", "frequency"),
        exclusion.unrounded_value,
        "{0} / {1} × √({2})",
        _D01,
    ),
    R(
        "exclusion_value",
        ("exclusion_power", "near", "frequency"),
        exclusion.rounded_inputs_value,
        "{0} / {1} × √({2}), with power and distance rounded first",
        _D01,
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
        _OET,
        Interval(1 / _PI.high, 1),
    ),
    R("allowed_gain", ("fed", "!service_limit"), lambda p, limit: limit / p, "{1} / {0}", _EIRP),
    R(
        "allowed_gain",
        ("fed", "!service_limit"),
        lambda p, limit: limit / p * physics.DIPOLE_GAIN,
        "{1} × 1.64 / {0}",
        _EIRP,
        _PER_DIPOLE,
    ),
    R(
        "allowed_gain",
        ("fed", "!power_limit"),
        lambda p, limit: limit / p * physics.DIPOLE_GAIN,
        "{1} × 1.64 / {0}",
        _EIRP,
        _PER_DIPOLE,
        strength="soft",
    ),
    R(
        "allowed_power",
        ("far", "density_limit"),
        lambda r, s: physics.eirp_for_density(s, r),
        "{1} × 4π × ({0})²",
        _OET,
        Interval(1 / _PI.high, 1),
        strength="soft",
    ),
    R(
        "allowed_power",
        ("far", "density_limit", "net_gain"),
        lambda r, s, g: physics.eirp_for_density(s, r) / g,
        "{1} × 4π × ({0})² / {2}",
        _OET,
        Interval(1 / _PI.high, 1),
        strength="soft",
    ),
    R("wavelength", ("frequency",), physics.wavelength, "c / {0}", "λ = c/f", _LIGHT),
    R("near_field", ("frequency",), physics.near_field_boundary, "c / (2π × {0})", "47 CFR 1.1307(b)(3)(i)(C)", _LIGHT),
    R(
        "centre_frequency",
        ("*frequency",),
        lambda *f: (min(f) + max(f)) / 2,
        "the middle of {list}",
        "band centre",
        strength="soft",
    ),
]

_SHARES = [
    ("!density", "density_limit"),
    ("!exclusion_value", "exclusion_limit"),
    ("!sar", "sar_limit"),
    ("!e_field", "e_limit"),
    ("!h_field", "h_limit"),
    ("!compared_power", "!power_limit"),
    ("!erp", "!power_limit"),
    ("fed", "!power_limit"),
    ("radiated", "!power_limit"),
    ("greater_of_erp", "!power_limit"),
    ("density", "!density_limit"),
]
_SUM = "KDB 447498 D01 v06, 7.2; 47 CFR 1.1307(b)(3)(ii)(B)"

SHARES = [
    *(R("ratio", pair, truediv, "{0} / {1}", _SUM) for pair in _SHARES),
    *(R("ratio", pair, lambda a, b: (a / b) ** 2, "({0} / {1})²", _SUM) for pair in _SHARES[3:5]),
    R("margin", ("share",), lambda share: 1 / share, "1 / ({0})", "margin to the limit"),
    R("margin", ("share",), _same, source="margin to the limit"),
    R("margin", ("share",), lambda share: 1 - share, "1 − {0}", "margin to the limit"),
    R("margin", ("!distance", "!safe_distance"), truediv, "{0} / {1}", "margin to the limit"),
    R("margin", ("!distance", "!safe_distance"), lambda d, r: (d / r) ** 2, "({0} / {1})²", "margin to the limit"),
    *(R("margin", (limit, value), sub, "{0} − {1}", "margin to the limit") for value, limit in _SHARES[:2]),
    *(R("margin", (value, limit), sub, "{0} − {1}", "margin to the limit") for value, limit in _SHARES[:2]),
    *(R("share", pair, truediv, "{0} / {1}") for pair in _SHARES),
    *(R("share", pair, lambda a, b: (a / b) ** 2, "({0} / {1})²") for pair in _SHARES[3:5]),
]

RELATIONS: dict[str, list[Relation]] = {}
for _relation in sorted((*POWER, *GAIN, *RADIATED, *EXPOSURE, *SHARES, *LIMITS), key=lambda relation: relation.rank):
    RELATIONS.setdefault(_relation.output, []).append(_relation)
