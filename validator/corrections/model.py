"""A reviewer's corrections, as they are stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from validator.corrections import choices
from validator.location import Location
from validator.report import Entry, Role
from validator.result import Figure
from validator.settings import Settings

_Number = TypeVar("_Number", Entry, Figure)
_LARGEST_LEVEL = 300


class Stored(BaseModel):
    model_config = ConfigDict(defer_build=True, extra="forbid", frozen=True)


class Anchor(Stored):
    """A number in a report. Its id alone would not do, since another version of rfcheck may count differently."""

    id: str
    printed: str
    location: Location
    label: str = ""

    @classmethod
    def of(cls, figure: Figure) -> Self:
        return cls(id=figure.id, printed=figure.printed, location=figure.location, label=figure.label)


class Finder(Generic[_Number]):
    """Finds the entry or figure that an anchor stands for."""

    def __init__(self, numbers: Sequence[_Number]) -> None:
        self._at: dict[tuple[Location, str], list[_Number]] = {}
        for number in numbers:
            self._at.setdefault((number.location, number.printed), []).append(number)

    def find(self, anchor: Anchor) -> _Number | None:
        found = self._at.get((anchor.location, anchor.printed), [])
        if len(found) == 1:
            return found[0]
        return next((number for number in found if number.id == anchor.id), None)


class Meaning(Stored):
    """How to read a number. What is None stays as rfcheck read it."""

    role: Role | None = None
    unit: str | None = None
    radio: str | None = Field(default=None, min_length=1, max_length=200)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.role is None and self.unit is None and self.radio is None:
            raise ValueError("choose what the number is, its unit or its radio")
        choices.check_unit(self.role, self.unit)
        return self

    def describe(self) -> str:
        """Such as `as antenna gain, in dBi, as belonging to "BLE"`."""
        parts = [f"as {choices.name_of(self.role)}"] if self.role else []
        if self.unit is not None:
            parts.append(f"in {choices.unit_name(self.unit)}" if self.unit else "without a unit")
        if self.radio:
            parts.append(f'as belonging to "{self.radio}"')
        return ", ".join(parts)


class Input(Stored):
    """A number that the report leaves out."""

    role: Role
    unit: str
    value: str

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        whole, _, decimals = self.value.removeprefix("-").partition(".")
        if not (self.value.isascii() and len(self.value) < 16 and whole.isdigit() and (decimals or "0").isdigit()):
            raise ValueError("the value must be a number, such as 2.5")
        if self.role not in choices.INPUTS:
            raise ValueError("only an input can be supplied")
        choices.check_unit(self.role, self.unit)
        if self.unit.startswith("dB"):
            if abs(float(self.value)) > _LARGEST_LEVEL:
                raise ValueError(f"a value in decibels must lie within ±{_LARGEST_LEVEL}")
        elif float(self.value) <= 0:
            raise ValueError("the value must be above 0")
        return self


class Reread(Stored):
    kind: Literal["reread"] = "reread"
    at: Anchor
    column: bool = False
    """It holds for the whole column of that number."""
    meaning: Meaning
    remembered: bool = False
    """It was kept for the template too."""


class Supplied(Stored):
    kind: Literal["supplied"] = "supplied"
    at: Anchor
    column: bool = False
    """It holds for every row that has a number in that column."""
    input: Input


class Ruling(Stored):
    """The reviewer's own word on some figures."""

    kind: Literal["checked", "wrong"]
    figures: tuple[Anchor, ...] = Field(min_length=1)


Correction = Annotated[Reread | Supplied | Ruling, Field(discriminator="kind")]


@dataclass(frozen=True, slots=True)
class ReviewSettings(Settings):
    """The settings of a review, in which single reports have corrections of their own."""

    corrections: Mapping[str | None, Sequence[Correction]] = field(default_factory=dict)
    """By the SHA-256 of the report."""
