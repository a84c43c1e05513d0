"""Antenna gain, and the power that is radiated."""

import math
from operator import mul, truediv

from validator.engine.relations._shared import (
    AVERAGING,
    DIPOLE,
    EIRP,
    FIELD,
    FIELD_CONSTANT,
    MIMO,
    OET,
    PER_DIPOLE,
    SMALLER,
    TUNE_UP,
    R,
    lacks,
    prints,
    same,
)
from validator.engine.sight import Sight
from validator.regulations import physics


def _follows_nominal_level(sight: Sight) -> bool:
    """A nominal field strength and its tolerance, and then one more: that one is the maximum."""
    levels = sight.sightings("field_level")
    return (
        len(levels) == 1
        and "measur" not in levels[0].entry.label.lower()
        and levels[0].entry.given
        and sight.follows("tolerance", "field_level")
    )


def _is_directional(sight: Sight) -> bool:
    """Whether a row's plain "gain" is a figure that the text calls a directional gain."""
    notes = (entry for sentence in sight.index.sentences[:200] for entry in sentence.entries)
    return sight.in_row and any(e.role == "directional_gain" and e.printed == sight.target.printed for e in notes)


def _uncorrelated(sight: Sight) -> bool:
    return sight.index.report.values("signals") != ["correlated"]


GAIN = [
    R("array_gain", ("count",), same, "10 log {0}", MIMO),
    R("directional_gain", ("!gain", "!array_gain"), mul, "{0} + {1}", MIMO),
    R("directional_gain", ("*gain",), physics.correlated_gain, "correlated gain of {list}", MIMO),
    R(
        "directional_gain",
        ("*gain",),
        physics.uncorrelated_gain,
        "uncorrelated gain of {list}",
        MIMO,
        when=_uncorrelated,
    ),
    R("directional_gain", ("*gain",), max, "the highest of {list}", MIMO, when=_uncorrelated),
    R("directional_gain", ("!gain", "!loss"), truediv, "{0} − {1}", EIRP),
    R("directional_gain", ("!gain", "count"), mul, "{0} + 10 log {1}", MIMO, strength="soft"),
    R(
        "gain",
        ("*gain",),
        physics.correlated_gain,
        "correlated gain of {list}",
        MIMO,
        strength="soft",
        when=_is_directional,
    ),
    R("net_gain", ("!directional_gain",), same),
    R("net_gain", ("!gain", "!loss"), truediv, "({0} − {1})"),
    R("net_gain", ("!gain", "!array_gain"), mul, "({0} + {1})"),
    R("net_gain", ("!gain",), same, when=lacks("directional_gain")),
    R(
        "net_gain",
        ("!allowed_gain",),
        same,
        when=lambda sight: lacks("gain", "directional_gain")(sight) and sight.target.role != "allowed_gain",
    ),
    R("gain", ("!gain", "!loss"), truediv, "{0} − {1}", EIRP, backward=True, strength="soft"),
    R("duty", ("!duty",), same, source="conversion of units", strength="soft", backward=True),
    R("net_gain", ("!gain",), same, strength="soft", when=prints("directional_gain")),
    R("net_gain", ("!directional_gain", "!loss"), truediv, "({0} − {1})"),
]

RADIATED = [
    R(
        "field_eirp",
        ("!field_level", "test_distance"),
        physics.eirp_for_field,
        "({0} × {1})² / 30",
        FIELD,
        FIELD_CONSTANT,
    ),
    R(
        "field_level",
        ("!field_level", "!tolerance"),
        lambda e, t: e * math.sqrt(t),
        "{0} + {1}",
        TUNE_UP,
        when=_follows_nominal_level,
    ),
    R("eirp", ("field_eirp",), same),
    R("eirp", ("field_eirp", "!tolerance"), mul, "{0} + {1}", TUNE_UP),
    R("eirp", ("fed", "net_gain"), mul, "{0} × {1}", EIRP),
    R("eirp", ("!erp",), lambda erp: erp * physics.DIPOLE_GAIN, "{0} × 1.64", EIRP, PER_DIPOLE, backward=True),
    R("eirp", ("!eirp", "!tolerance"), mul, "{0} + {1}", TUNE_UP, strength="soft"),
    R("eirp", ("!eirp", "!duty"), mul, "{0} × {1}", AVERAGING, strength="soft"),
    R("eirp", ("fed",), same, strength="soft", when=lacks("gain", "directional_gain")),
    R("eirp", ("!density", "far"), physics.eirp_for_density, "{0} × 4π × ({1})²", OET, backward=True, strength="soft"),
    R(
        "eirp",
        ("!e_field", "test_distance"),
        physics.eirp_for_field,
        "({0} × {1})² / 30",
        FIELD,
        backward=True,
        strength="soft",
    ),
    R("average_eirp", ("!eirp", "!duty"), mul, "{0} × {1}", AVERAGING),
    R("average_eirp", ("!eirp",), same, when=lacks("duty")),
    R("average_eirp", ("fed", "net_gain"), mul, "{0} × {1}", EIRP),
    R(
        "average_eirp",
        ("fed", "net_gain"),
        lambda p, g: p * g / 2,
        "{0} × {1} × 50 %",
        AVERAGING,
        strength="soft",
        when=lacks("duty"),
        assumes="a duty cycle of 50 %, which is not stated",
    ),
    R("erp", ("radiated",), lambda eirp: eirp / physics.DIPOLE_GAIN, "{0} / 1.64", EIRP, DIPOLE),
    R("erp", ("!erp", "!duty"), mul, "{0} × {1}", AVERAGING, strength="soft"),
    R("erp", ("!erp", "!tolerance"), mul, "{0} + {1}", TUNE_UP, strength="soft"),
    R("radiated", ("!average_eirp",), same),
    R("radiated", ("!eirp",), same),
    R("radiated", ("!eirp", "!duty"), mul, "{0} × {1}", AVERAGING),
    R("radiated", ("fed", "net_gain"), mul, "{0} × {1}"),
    R("radiated", ("!eirp", "!tolerance"), mul, "({0} + {1})", TUNE_UP),
    R("radiated", ("!erp",), lambda erp: erp * physics.DIPOLE_GAIN, "{0} × 1.64", EIRP, PER_DIPOLE),
    R("radiated", ("field_eirp",), same),
    R(
        "radiated",
        ("fed",),
        same,
        when=lambda sight: (
            prints("eirp", "field_level")(sight) and not sight.prints("gain", own=True) and sight.target.role != "erp"
        ),
    ),
    R(
        "radiated",
        ("fed",),
        same,
        strength="soft",
        assumes="an antenna gain of 0 dBi, since none is given",
        when=lacks("gain", "directional_gain", "allowed_gain", "eirp"),
    ),
    R("greater_of_erp", ("fed", "erp"), max, "the greater of {0} and {1}", "47 CFR 1.1307(b)(3)(i)(B)"),
    R("greater_of_eirp", ("fed", "radiated"), max, "the greater of {0} and {1}", "RSS-102, SAR exemption"),
    R("compared_power", ("greater_of_erp",), same, when=lambda sight: sight.prints("erp") or not sight.prints("eirp")),
    R(
        "compared_power",
        ("greater_of_eirp",),
        same,
        when=lambda sight: sight.prints("eirp") or not sight.prints("erp"),
    ),
    R("compared_power", ("!erp",), same, rank=1, cause=SMALLER),
    R("compared_power", ("radiated",), same, rank=1, cause=SMALLER),
    R("compared_power", ("fed",), same, rank=1, cause=SMALLER),
]
