"""What the solver found of one figure."""

from dataclasses import dataclass

from validator.engine.values import Cause, Value
from validator.report import Entry
from validator.result import FigureStatus


@dataclass(frozen=True, slots=True)
class Check:
    status: FigureStatus
    value: Value | None = None
    """What it was confirmed by, or what it should be."""
    cause: Cause | None = None
    rounding: str | None = None
    repeats: Entry | None = None
    """The earlier entry that it only says again."""
    restated: bool = False
    """It is wrong as a second statement of an earlier figure, not as a calculation."""
    reason: str = ""


Checks = dict[str, Check]


def was_recomputed(checks: Checks, entry: Entry | None) -> bool:
    return entry is not None and entry.id in checks and checks[entry.id].value is not None
