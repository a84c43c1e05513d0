"""Physics and limits as pure functions.

Throughout: frequency in MHz, power in mW, distance in cm, power density in mW/cm², fields in V/m and A/m, gain as a
factor. A function raises OutOfRangeError where its clause does not apply.
"""

from typing import Literal

Population = Literal["general", "occupational"]
Regime = Literal["fcc", "ised", "eu", "au"]


class OutOfRangeError(ValueError):
    """The clause says nothing about this frequency or distance."""


def require(value: float, low: float, high: float, what: str) -> None:
    if not low <= value <= high:
        raise OutOfRangeError(f"{what} {value:g} is outside {low:g} to {high:g}")
