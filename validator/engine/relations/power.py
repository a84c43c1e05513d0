"""Conducted power: its maximum, its total over chains and its time average."""

import re
from operator import mul, truediv

from validator.engine.relations._shared import (
    AVERAGING,
    EIRP,
    EIRP_AS_CONDUCTED,
    FIELD,
    MIMO,
    NOT_MAXIMUM,
    TOLERANCE_LEFT_OUT,
    TUNE_UP,
    R,
    lacks,
    same,
    total,
)
from validator.engine.sight import Sight
from validator.engine.values import Cause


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


def _lacks_peak_power(sight: Sight) -> bool:
    peaks = lacks("power", "measured_power", "target_power", "max_power", "total_power")
    return peaks(sight) and not any(
        re.search(r"(?i)time|duty", s.entry.label) for s in sight.sightings("average_power")
    )


def _is_from_field(sight: Sight) -> bool:
    """A conducted power in a report that measured only a field strength must come from that."""
    copied = sight.in_row and any(one.entry.printed == sight.target.printed for one in sight.sightings("eirp"))
    return "conduct" in sight.target.label.lower() and (
        copied or (sight.prints("field_level") and sight.prints("eirp"))
    )


def _has_lossy_antenna(sight: Sight) -> bool:
    return sight.in_row and _is_from_field(sight) and all(gain.nominal < 1 for gain in sight.printed("gain"))


POWER = [
    R("max_power", ("!target_power", "!tolerance"), mul, "{0} + {1}", TUNE_UP),
    R("max_power", ("!power", "!tolerance"), mul, "{0} + {1}", TUNE_UP, when=lacks("target_power")),
    R("max_power", ("!measured_power", "!tolerance"), mul, "{0} + {1}", TUNE_UP, when=lacks("target_power")),
    R(
        "max_power",
        ("!eirp", "!tolerance"),
        mul,
        "{0} + {1}",
        TUNE_UP,
        when=lacks("target_power", "power", "measured_power"),
    ),
    R("max_power", ("!total_power", "!tolerance"), mul, "{0} + {1}", TUNE_UP, strength="soft"),
    R("max_power", ("!target_power",), same, rank=1, cause=TOLERANCE_LEFT_OUT, strength="soft"),
    R("max_power", ("!power",), same, rank=1, cause=NOT_MAXIMUM, strength="soft", cautious=True),
    R("max_power", ("!measured_power",), same, rank=1, cause=NOT_MAXIMUM, strength="soft", cautious=True),
    R("total_power", ("*chain_power",), total, "{all}", MIMO),
    R("total_power", ("*power",), total, "{all}", MIMO, strength="soft"),
    R("total_power", ("*max_power",), total, "{all}", MIMO, strength="soft"),
    R("total_power", ("*eirp",), total, "{all}", MIMO, strength="soft"),
    R("power", ("!eirp", "!gain"), truediv, "{0} / {1}", EIRP, backward=True, when=_is_from_field),
    R("power", ("!eirp", "!gain"), truediv, "{0} / {1}", EIRP, backward=True, strength="soft"),
    R("power", ("!eirp",), same, backward=True, strength="slip", cause=EIRP_AS_CONDUCTED, when=_has_lossy_antenna),
    R("power", ("field_eirp", "!gain"), truediv, "{0} / {1}", FIELD, backward=True, strength="soft"),
    R("power", ("!power", "!loss"), truediv, "{0} − {1}", EIRP, backward=True, strength="soft"),
    R("power", ("!max_power", "!loss"), truediv, "{0} − {1}", EIRP, backward=True, strength="soft"),
    R("power", ("field_eirp",), same, backward=True, strength="soft"),
    R(
        "conducted",
        ("!total_power", "!tolerance"),
        mul,
        "{0} + {1}",
        TUNE_UP,
        when=lacks("target_power", "max_power"),
    ),
    R(
        "conducted",
        ("!total_power",),
        same,
        when=lambda sight: _tolerance_is_open(sight) or sight.prints("target_power"),
    ),
    R("conducted", ("!total_power",), same, rank=1, cause=TOLERANCE_LEFT_OUT, cautious=True),
    R("conducted", ("!max_power",), same),
    R("conducted", ("!target_power", "!tolerance"), mul, "{0} + {1}", TUNE_UP),
    R(
        "conducted",
        ("!power",),
        same,
        when=lambda sight: lacks("target_power", "max_power")(sight) and _tolerance_is_open(sight),
    ),
    R("conducted", ("!power", "!tolerance"), mul, "{0} + {1}", TUNE_UP, when=lacks("target_power", "max_power")),
    R(
        "conducted",
        ("!measured_power", "!tolerance"),
        mul,
        "{0} + {1}",
        TUNE_UP,
        when=lacks("target_power", "max_power"),
    ),
    R("conducted", ("!power",), same, rank=1, cause=NOT_MAXIMUM, cautious=True),
    R("conducted", ("!target_power",), same, rank=1, cause=TOLERANCE_LEFT_OUT),
    R("conducted", ("!measured_power",), same, rank=1, cause=NOT_MAXIMUM, cautious=True),
    R(
        "conducted",
        ("!chain_power",),
        same,
        rank=2,
        cause=Cause("worked from one chain, not from their total", "combined-antennas"),
    ),
    R("conducted", ("*chain_power",), total, "{all}", MIMO, rank=2, cautious=True),
    R("duty", ("slots",), lambda slots: slots / 8, "{0} of 8 time slots", AVERAGING, strength="soft"),
    R("average_power", ("conducted", "!duty"), mul, "{0} × {1}", AVERAGING),
    R("average_power", ("!power", "!tolerance"), mul, "{0} + {1}", TUNE_UP, strength="soft", when=lacks("duty")),
    R("average_power", ("!max_power",), same, "{0} × 100 %", AVERAGING, strength="soft", when=_has_no_duty_factor),
    *(
        R(
            "average_power",
            ("conducted",),
            lambda p, d=duty: p * d,
            f"{{0}} × {duty:.1%}",
            AVERAGING,
            strength="soft",
            when=lambda sight: "averaging" in sight.index.topics and not sight.prints("duty"),
            assumes=f"a duty cycle of {duty:.1%}, which is not stated",
        )
        for duty in (0.5, 0.25, 0.125)
    ),
    R(
        "fed",
        ("!average_power",),
        same,
        when=lambda sight: (
            sight.prints("duty") or not sight.prints("max_power") or sight.follows("average_power", "max_power")
        ),
    ),
    R("fed", ("conducted", "!duty"), mul, "{0} × {1}", AVERAGING),
    # The average over a burst, measured and not worked out, has yet to be averaged over time.
    R("fed", ("!average_power", "!duty"), mul, "{0} × {1}", AVERAGING, when=_lacks_peak_power),
    R("fed", ("conducted",), same, when=lambda sight: not _is_averaged(sight)),
    R("fed", ("conducted",), same, rank=1, cause=Cause("worked from the power before time averaging")),
    R("fed", ("!average_power",), same, rank=1, cause=NOT_MAXIMUM, cautious=True),
    R("fed", ("!compared_power",), same, rank=1, cautious=True),
]
