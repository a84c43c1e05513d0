"""What went into a result: the power, gain, distance and frequency behind it."""

from dataclasses import dataclass

from validator.engine.relations.equations import is_worked
from validator.engine.relations.power import GREATER
from validator.engine.values import AGAIN, Value, ancestry
from validator.regulations.physics import DIPOLE_GAIN
from validator.roles import GAINS, POWERS, RADIATED


@dataclass(frozen=True, slots=True)
class Feed:
    conducted: list[Value]
    """Each stage of the power into the antenna, the last first."""
    radiated: list[Value]
    gains: list[Value]
    factors: list[Value]
    """The tolerances, duty factors and losses."""
    fields: list[Value]
    """The field strengths from which a power was worked back."""
    distance: Value | None
    frequency: Value | None
    enters_radiated: bool
    """Whether the last power before the result is a radiated one."""

    @property
    def gain(self) -> float | None:
        return self.gains[0].true if self.gains and self.gains[0].true > 0 else None

    @property
    def fed(self) -> float | None:
        """The power into the antenna after tolerance, loss and duty; or the radiated one where no other is known."""
        if self.eirp and self.gain and self.conducted and self.enters_radiated:
            return self.eirp / self.gain
        found = self.conducted[0].true if self.conducted else self.eirp
        return found if found and found > 0 else None

    @property
    def eirp(self) -> float | None:
        return as_eirp(self.radiated[0]) if self.radiated else None

    @property
    def radiates_last(self) -> bool:
        """Whether the gain is applied to the conducted power, and not taken off a radiated one."""
        return not any(value in self.radiated for value in ancestry(*self.conducted[:1]))

    def has(self, role: str) -> bool:
        return any(value.role == role for value in (*self.factors, *self.conducted, *self.radiated))


def as_eirp(power: Value) -> float:
    return power.true * (DIPOLE_GAIN if power.role == "erp" or "dipole" in power.steps else 1)


def _is_radiated(power: Value) -> bool:
    return power.role in RADIATED or (power.check is None and "gain" in power.steps and not is_worked(power))


def _of(values: list[Value], *roles: str) -> list[Value]:
    return [value for value in values if value.role in roles]


def _first(values: list[Value], role: str) -> Value | None:
    found = [value for value in values if value.role == role and not value.parts]
    return next((value for value in found if value.check), found[0] if found else None)


def feed_of(exposure: Value, limit: Value) -> Feed:
    values = [value for value in ancestry(exposure) if value.relation not in (AGAIN, GREATER)]
    powers = _of(values, *POWERS)
    conditions = [*values, *ancestry(limit)]
    return Feed(
        [value for value in powers if not _is_radiated(value)],
        [value for value in powers if _is_radiated(value)],
        _of(values, *GAINS, "allowed_gain"),
        [value for value in _of(values, "tolerance", "duty", "loss") if not value.parts],
        [value for value in _of(values, "field_level") if value.check],
        _first(conditions, "distance"),
        _first(conditions, "frequency"),
        bool(powers) and _is_radiated(powers[0]),
    )
