"""The printed numbers that one figure may be worked from, as values."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, wraps

from validator.device.contexts import Context
from validator.device.model import Device, Record
from validator.device.slots import Binding, Slots
from validator.engine.matching import as_input
from validator.engine.values import Check, Value
from validator.extraction.mentions import Mention
from validator.notation.units import Unit
from validator.roles import POWERS, VAGUE

_STEPS = {"eirp": {"gain"}, "average_eirp": {"gain"}, "erp": {"gain", "dipole"}}
_EACH_FURTHER = 0.4
"""The doubt that each further value of a slot adds: a figure is checked from those printed just before it."""
_MENDED = 1.0
_MOST_WIDE, _MOST_NARROW = 32, 6


class Book:
    """The checks of all the numbers of a device."""

    def __init__(self, device: Device) -> None:
        self.device, self.slots = device, Slots(device)
        self.checks = {
            mention: Check(mention, device.home[mention], device.transmitter[mention], *mention.meanings[0])
            for mention in device.mentions
        }
        for check in self.checks.values():
            check.misprinted = check.entry.misprinted_unit

    def named(self, name: str | None) -> Check | None:
        mention = self.device.by_id.get(name or "")
        return self.checks[mention] if mention else None

    def members(self, record: Record) -> list[Check]:
        return [self.checks[mention] for mention in record.members]


def readings_of(check: Check) -> list[tuple[str, Unit, float]]:
    """The roles and units that a number may still have, each with its doubt."""
    if check.settled:
        return [(check.role, check.unit, 0)]
    meanings = check.mention.meanings
    vague = {"unknown": 2.0, "operand": 2.5, "other": 3.5}.get(meanings[0][0], 0)
    return [
        (role, unit, 0 if not rank else vague or (1.5 if rank < 4 else 3)) for rank, (role, unit) in enumerate(meanings)
    ]


def cheapest(values: Iterable[Value | None], most: int) -> list[Value]:
    return sorted(filter(None, values), key=lambda value: value.doubt)[:most]


class Scope:
    """`wide` also tries the unlikely inputs. `whole` sees the numbers after the figure as well as those before."""

    def __init__(
        self, book: Book, target: Check, wide: bool = True, whole: bool = False, record: Record | None = None
    ) -> None:
        self.book, self.target, self.wide, self.whole = book, target, wide, whole
        self.device, self.record = book.device, record or target.record
        self._kept: dict[object, list[Value]] = {}

    @cached_property
    def context(self) -> Context:
        return self.device.contexts.of(self.target.entry, self.record.evaluation)

    def says(self, topic: str) -> bool:
        return topic in self.device.contexts.topics

    def kept(self, key: object, make: Callable[[], list[Value]]) -> list[Value]:
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def at(self, other: Check) -> "Scope":
        """As another figure sees the report."""
        return Scope(self.book, other, wide=False, whole=True)

    @cached_property
    def anywhere(self) -> "Scope":
        return Scope(self.book, self.target, self.wide, whole=True, record=self.record)

    @cached_property
    def _places(self) -> dict[Mention, int]:
        return {mention: place for place, mention in enumerate(self.record.members)}

    def steps_back(self, mention: Mention) -> int:
        """How far before the figure a number stands. Negative after it."""
        target = self.target.mention
        if mention in self._places and target in self._places:
            return self._places[target] - self._places[mention]
        return target.order - mention.order

    @cached_property
    def _local(self) -> list[Binding]:
        slots, mention = self.book.slots, self.target.mention
        found = [*slots.in_record(mention, self.record), *slots.in_block(mention, self.record)]

        def nearness(binding: Binding) -> tuple[bool, int]:
            steps = self.steps_back(binding.mention)
            return steps < 0, abs(steps)

        return sorted(found, key=nearness)

    def local(self, *roles: str) -> list[Value]:
        """From the figure's own row or block."""
        return self.kept(("local", roles), lambda: self._values(self._local, roles))

    def earlier(self, *roles: str) -> list[Value]:
        return [value for value in self.local(*roles) if value.check and self.steps_back(value.check.mention) > 0]

    def shows(self, *roles: str) -> bool:
        """Whether the row or block has a number that is taken for one of these roles."""
        return any(value.check and value.check.role in roles and value.doubt < 2 for value in self.local(*roles))

    def inherited(self, *roles: str) -> list[Value]:
        """From other tables and sections, by way of the tree of transmitters."""

        def make() -> list[Value]:
            return self._values(self.book.slots.inherited(self.target.mention, self.record, roles, self.wide), roles)

        return self.kept(("inherited", roles), make)

    def printed(self, *roles: str) -> list[Value]:
        """A value that the row or block gives shuts out those from higher up."""
        local = self.local(*roles)
        if local and local[0].doubt < 2:
            return local
        return cheapest([*local, *self.inherited(*roles)], 12)

    def _values(self, bindings: list[Binding], roles: tuple[str, ...]) -> list[Value]:
        found: list[Value] = []
        seen: set[tuple[str, str]] = set()
        for binding in bindings:
            if len(found) >= (_MOST_WIDE if self.wide else _MOST_NARROW):
                break
            values = self._read(binding, roles)
            if values and not self._is_downstream(binding.mention, values[0]):
                # The same number again is no further choice.
                seen.add((values[0].role, f"{values[0].nominal:.2g}"))
                for value in values:
                    value.doubt += _EACH_FURTHER * min(len(seen) - 1, 5) + 0.01 * len(found)
                found += values
        return cheapest(found, 24)

    def _is_downstream(self, mention: Mention, value: Value) -> bool:
        """A power is worked from the powers before it, and not from those that follow."""
        alike = value.role == self.target.role or (value.role in POWERS and self.target.role in (*POWERS, *VAGUE))
        return alike and not self.whole and self.steps_back(mention) < 0

    def _lateness(self, check: Check, role: str) -> float:
        """The doubt of an input that stands after its result. An odd distance there is likelier a result itself."""
        odd = role == "distance" and check.base > 2 and check.base % 5 != 0 and len(check.mention.meanings) > 1
        return 6.0 * odd + 0.8 * (not self.record.is_row)

    def _read(self, binding: Binding, roles: tuple[str, ...]) -> list[Value]:
        check = self.book.checks[binding.mention]
        found: dict[str, Value] = {}
        later = binding.kin is None and self.steps_back(binding.mention) < 0
        for role, unit, doubt in readings_of(check):
            if role in roles and unit.name not in found and (self.wide or doubt < 2):
                value = found[unit.name] = as_input(check, role, unit)
                value.doubt, value.kin = binding.doubt + doubt + self._lateness(check, role) * later, binding.kin
                value.steps = steps_in(check, role)
        values = list(found.values())
        if values and check.value and not check.agrees and self.wide:
            right = check.value
            values.append(replace(values[0], span=right.span, nominal=right.nominal, mended=True))
            values[-1].doubt += _MENDED
        return values


def kept(function: Callable[[Scope], list[Value]]) -> Callable[[Scope], list[Value]]:
    """Work a function out once for each scope."""
    return wraps(function)(lambda scope: scope.kept(function, lambda: function(scope)))


def steps_in(check: Check, role: str) -> frozenset[str]:
    """The factors that a printed power has in it, by its derivation or by its role."""
    if role not in POWERS:
        return frozenset()
    worked = check.value.steps if check.value else frozenset()
    return (worked - {"gain", "dipole"}) | _STEPS.get(role, set())
