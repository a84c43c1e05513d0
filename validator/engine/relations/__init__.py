"""How each figure follows from others. To teach rfcheck a new step, add a Relation to a module here.

Besides the roles of a Report, relations pass on values that no report need print:

    conducted     the highest power of the transmitter, tolerance included
    fed           that power after time averaging
    net_gain      the gain after array gain and cable loss
    radiated      the time-averaged EIRP
    slots         the GSM time slots that a row's name gives
    far, near     the separation for a far-field estimate, and for a SAR threshold
"""

from validator.engine.limits import LIMITS
from validator.engine.relations.exposure import EXPOSURE
from validator.engine.relations.power import POWER
from validator.engine.relations.radiated import GAIN, RADIATED
from validator.engine.relations.shares import SHARES
from validator.engine.values import Relation

RELATIONS: dict[str, list[Relation]] = {}
for _relation in sorted((*POWER, *GAIN, *RADIATED, *EXPOSURE, *SHARES, *LIMITS), key=lambda relation: relation.rank):
    RELATIONS.setdefault(_relation.output, []).append(_relation)
