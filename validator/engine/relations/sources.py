"""The sources that relations cite, and the constants that labs round."""

import math

from validator.interval import Interval
from validator.regulations import physics

OET = "OET Bulletin 65, eq. 3"
D01 = "KDB 447498 D01 v06, 4.3.1 a)"
TUNE_UP = "KDB 447498 D01 v06, 4.1 d)"
MIMO = "KDB 662911 D01"
FIELD = "KDB 412172 D01"
EIRP = "47 CFR 2.1, definitions of EIRP and ERP"
AVERAGING = "47 CFR 2.1091(d)(2)"
SUM = "KDB 447498 D01 v06, 7.2"

PI_ROUNDED = Interval(0.9999, math.pi / 3.14)  # π as 3.14 or 3.1416, and 30/377
ROOT_PI_ROUNDED = Interval(0.9999, math.sqrt(PI_ROUNDED.high))
TIMES_PI = Interval(1 / PI_ROUNDED.high, 1.0001)
DIPOLE = Interval(0.9996, physics.from_db(0.01))  # 2.15 dB, 2.14 dB or 1.64
PER_DIPOLE = Interval(1 / DIPOLE.high, 1 / DIPOLE.low)
FIELD_CONSTANT = Interval(physics.from_db(-0.072), physics.from_db(0.072))  # 104.7 to 104.8, 95.2 to 95.3
LIGHT = Interval(0.999, 1.0013)  # c as 3e8, 47.7/f
