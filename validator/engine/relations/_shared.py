"""Sources, accepted constants and conditions that several relations share."""

import math
from collections.abc import Callable

from validator.engine.sight import Sight
from validator.engine.values import Cause, Relation
from validator.interval import Interval
from validator.regulations import physics

R = Relation
OET = "OET Bulletin 65, eq. 3"
D01 = "KDB 447498 D01 v06, 4.3.1 a)"
TUNE_UP = "KDB 447498 D01 v06, 4.1 d)"
MIMO = "KDB 662911 D01"
FIELD = "KDB 412172 D01"
EIRP = "47 CFR 2.1, definitions of EIRP and ERP"
AVERAGING = "47 CFR 2.1091(d)(2)"

PI_ROUNDED = Interval(0.9999, math.pi / 3.14)  # π as 3.14 or 3.1416, and 30/377
ROOT_PI_ROUNDED = Interval(0.9999, math.sqrt(PI_ROUNDED.high))
DIPOLE = Interval(0.9996, physics.from_db(0.01))  # 2.15 dB, 2.14 dB or 1.64
PER_DIPOLE = Interval(1 / DIPOLE.high, 1 / DIPOLE.low)
FIELD_CONSTANT = Interval(physics.from_db(-0.072), physics.from_db(0.072))  # 104.7 to 104.8, 95.2 to 95.3
LIGHT = Interval(0.999, 1.0013)  # c as 3e8, 47.7/f

TOLERANCE_LEFT_OUT = Cause("the tune-up tolerance is left out", "tolerance-omitted")
NOT_MAXIMUM = Cause("worked from the measured power, not the tune-up maximum", "tolerance-omitted")
EIRP_AS_CONDUCTED = Cause("the negative antenna gain is not taken off", "eirp-as-conducted")
SMALLER = Cause("the smaller of conducted and radiated power was taken", "greater-power")


def same(value: float) -> float:
    return value


def total(*values: float) -> float:
    return sum(values)


def prints(*roles: str) -> Callable[[Sight], bool]:
    return lambda sight: any(sight.prints(role) for role in roles)


def lacks(*roles: str) -> Callable[[Sight], bool]:
    return lambda sight: not any(sight.prints(role) for role in roles)


def says(topic: str) -> Callable[[Sight], bool]:
    return lambda sight: topic in sight.index.topics
