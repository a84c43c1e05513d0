"""A printed number stands for every value that rounds to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

# Binary floats cannot hold 0.125 ± 0.005 exactly, so touching ends need this much room. It is no tolerance.
_FLOAT_NOISE = 1e-9


# Never changed once made. Freezing it would double the time it takes to make one.
@dataclass(slots=True, unsafe_hash=True)
class Interval:
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Interval":
        return cls(value, value)

    @classmethod
    def around(cls, number: Decimal, digits: float = 0.5) -> "Interval":
        """The values within so many units of a number's last printed digit."""
        reach = last_digit(number) * digits
        return cls(float(number) - reach, float(number) + reach)

    def meets(self, other: "Interval") -> bool:
        noise = _FLOAT_NOISE * min(max(abs(self.low), abs(self.high)), max(abs(other.low), abs(other.high)))
        return self.low <= other.high + noise and other.low <= self.high + noise

    def holds(self, value: float) -> bool:
        return self.meets(Interval(value, value))

    def hull(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def nearest(self, value: float) -> float:
        return min(max(value, self.low), self.high)


def last_digit(number: Decimal) -> float:
    """What one unit of the last printed digit is worth."""
    return 10.0 ** int(number.as_tuple().exponent)


def spread(function: Callable[..., float], *arguments: Interval) -> Interval:
    """The values of a function that is monotonic in each argument. Raises ArithmeticError where it has none."""
    values = []
    for corner in product(*[(one.low, one.high) if one.low != one.high else (one.low,) for one in arguments]):
        try:
            value = function(*corner)
        except (ArithmeticError, ValueError):
            continue
        if not isinstance(value, complex) and math.isfinite(value):
            values.append(value)
    if not values:
        raise ArithmeticError("undefined for these values")
    return Interval(min(values), max(values))
