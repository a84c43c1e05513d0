"""A value with its derivation, and the check of one printed number."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from validator.device.model import Record
from validator.device.transmitters import Kin, Transmitter
from validator.extraction.mentions import Mention
from validator.interval import Interval, spread
from validator.notation.units import Unit, with_unit
from validator.regulations import Population, Regime
from validator.report import Entry, Method
from validator.result import FigureStatus

EXACT = Interval(1, 1)
_LARGEST_LEVEL, _LARGEST_NUMBER = 300, 1e30
"""Far beyond any radio, and small enough that no product of them overflows."""


@dataclass(frozen=True, slots=True)
class Cause:
    """Why a figure is wrong, and the rule that speaks of it where that is not the figure's own."""

    text: str
    rule: str | None = None
    unit: str = ""
    """The unit in which the figure would be right."""
    proves: bool = True
    """Whether it shows that the figure was read rightly. Two rows may well have one figure."""


@dataclass(frozen=True, slots=True)
class Basis:
    """Whose limit a relation gives."""

    regime: Regime | None = None
    method: Method | None = None
    population: Population | None = None
    extremity: bool | None = None
    edition: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Relation:
    """One way to work out a role."""

    output: str
    inputs: tuple[str, ...]
    function: Callable[..., float]
    working: str = "{0}"
    """In linear units. `{0:GHz}` fixes the unit of an input."""
    source: str = ""
    constants: Interval = EXACT
    """What the accepted constants (3.14 for π, 95.2 for 95.23) may multiply the result by."""
    doubt: float = 0
    """In bits: how much less usual it is than the usual way."""
    in_decibels: str = ""
    """The working where the result is a level."""
    step: str = ""
    """The factor that it applies to a power: tolerance, duty, loss, gain or dipole."""
    confirm_only: bool = False
    topic: str = ""
    """What the report must speak of, or else the relation is a far guess."""
    unless: str = ""
    """What rules it out where the report says that."""
    unconfirmed: bool = False
    """The source text has not been seen, so a contradiction is a warning at most."""
    basis: Basis | None = None
    gives: str = ""
    """The unit that the working yields, where its constants fix that."""


@dataclass(slots=True, eq=False)
class Value:
    """In the base unit of its kind. It is never changed once made; freezing it would slow the solver down."""

    role: str
    span: Interval
    """All that the printed figures allow."""
    nominal: float
    doubt: float = 0
    """In bits: of the readings, bindings and relations that it rests on."""
    check: "Check | None" = None
    unit: Unit | None = None
    """With `check`, for a printed number: the unit that it is read in."""
    kin: Kin | None = None
    """For a printed number outside the figure's own row or block."""
    relation: Relation | None = None
    parts: tuple["Value", ...] = ()
    steps: frozenset[str] = frozenset()
    """The factors that a power already has in it."""
    band: bool = False
    mended: bool = False
    """It is what a printed number should have been, not what it is."""
    confirm_only: bool = False
    assumed: str = ""

    def doubted(self, more: float) -> "Value":
        if not more:
            return self
        fields = self.check, self.unit, self.kin, self.relation, self.parts, self.steps, self.band, self.mended
        return Value(self.role, self.span, self.nominal, self.doubt + more, *fields, self.confirm_only, self.assumed)

    def walk(self) -> Iterator["Value"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def leaves(self) -> list["Value"]:
        return [value for value in self.walk() if not value.parts]

    def sources(self) -> list["Check"]:
        return [value.check for value in self.walk() if value.check]

    def main_relation(self) -> Relation | None:
        """The outermost relation that cites a source."""
        return next((value.relation for value in self.walk() if value.relation and value.relation.source), None)

    def recipe(self) -> Hashable:
        """The same for the rows of a table, or for repeated blocks, that are worked in the same way."""
        if self.relation:
            return self.relation.working, self.relation.basis, *(part.recipe() for part in self.parts)
        if self.check and self.kin is None and not self.band:
            return self.check.mention.series, self.unit.name if self.unit else ""
        return (self.role, self.nominal) if self.role == "distance" else self.role

    @property
    def copied(self) -> "Check | None":
        """The printed number that it only says again, at most in another unit."""
        return self.parts[0].check if self.relation is AGAIN else None

    @property
    def true(self) -> float:
        """From the primary inputs, with every mistake put right."""
        if self.check:
            return self.check.true if self.check.is_reworked else self.nominal
        if self.relation is None or not self.parts:
            return self.nominal
        try:
            return _at_worse_end(self.relation, tuple((p.span.low, p.span.high, p.true, p.band) for p in self.parts))
        except (ArithmeticError, ValueError):
            return self.nominal


AGAIN = Relation("again", ("",), lambda value: value)


@dataclass(slots=True, eq=False)
class Check:
    """One line of the ledger: how a printed number was read, and what came of it."""

    mention: Mention
    record: Record
    transmitter: Transmitter
    role: str
    unit: Unit
    status: FigureStatus = "input"
    value: Value | None = None
    """What confirms it, or what it should be."""
    agrees: bool = False
    settled: bool = False
    """Its role and unit are no longer open."""
    evidence: str = ""
    """What bears the reading out, or why it is unchecked or set aside."""
    cause: Cause | None = None
    rounding: str = ""
    misprinted: str = ""
    """The unit that is printed, where the figure is right only in another."""
    correction: float | None = None
    """What the rest of the report shows that it should be."""
    users: list["Check"] = field(default_factory=list)
    cached: float | None = None

    @property
    def entry(self) -> Entry:
        return self.mention.entry

    @property
    def tags(self) -> frozenset[str]:
        return self.mention.tags

    @property
    def base(self) -> float:
        """The printed number in the base unit."""
        return to_base(self.unit, float(self.mention.number))

    @property
    def text(self) -> str:
        entry = self.entry
        return with_unit(f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed, self.unit.name)

    @property
    def repeats(self) -> "Check | None":
        """The figure elsewhere that it rightly says again."""
        source = self.value.copied if self.value and self.agrees else None
        return source if source and (source.record is not self.record or source.unit is self.unit) else None

    @property
    def behind(self) -> list[Value]:
        """Every value that it was worked out from."""
        return ancestry(self.value) if self.value and self.is_derived else []

    @property
    def is_derived(self) -> bool:
        return self.value is not None and (self.agrees or self.status == "contradicted")

    @property
    def is_reworked(self) -> bool:
        return self.correction is not None or self.is_derived

    @property
    def true(self) -> float:
        if self.correction is not None:
            return self.correction
        if self.cached is None:
            self.cached = self.base  # Also ends a circle, should an edited report hold one.
            if self.value and self.is_derived:
                self.cached = self.value.true
        return self.cached


def to_base(unit: Unit, number: float) -> float:
    bound = _LARGEST_LEVEL if unit.decibels else _LARGEST_NUMBER
    return unit.to_base(max(min(number, bound), -bound))


def constant(role: str, number: float, doubt: float = 0, assumed: str = "") -> Value:
    return Value(role, Interval.exactly(number), number, doubt, assumed=assumed)


def _at_worse_end(relation: Relation, inputs: tuple[tuple[float, float, float, bool], ...]) -> float:
    """Over a band, a limit is that of its stricter end and an exposure that of its higher one."""
    at_low = relation.function(*[low if band else number for low, _, number, band in inputs])
    if not any(band for _, _, _, band in inputs):
        return at_low
    at_high = relation.function(*[high if band else number for _, high, number, band in inputs])
    return min(at_low, at_high) if relation.output.endswith("_limit") else max(at_low, at_high)


def span_of(relation: Relation, spans: list[Interval]) -> Interval:
    if len(spans) > 4:  # Only sums take so many, and they rise with each term.
        span = Interval(relation.function(*(s.low for s in spans)), relation.function(*(s.high for s in spans)))
    else:
        span = spread(relation.function, *spans)
    if relation.constants is EXACT:
        return span
    return Interval(span.low * relation.constants.low, span.high * relation.constants.high)


@lru_cache(maxsize=32768)
def _numbers(relation: Relation, inputs: tuple[tuple[float, float, float, bool], ...]) -> tuple[Interval, float] | None:
    """The span and the nominal value. The rows and readings of a table ask for the same ones many times over."""
    try:
        span = span_of(relation, [Interval(low, high) for low, high, _, _ in inputs])
        nominal = _at_worse_end(relation, inputs)
    except (ArithmeticError, ValueError):
        return None
    return None if isinstance(nominal, complex) else (span, nominal)


def forget_numbers() -> None:
    """One report's figures are of little use to the next, and would stay in memory for as long as the process."""
    _numbers.cache_clear()


def derive(relation: Relation, *parts: Value, doubt: float = 0) -> Value | None:
    """Apply a relation. None where it has no value for these inputs."""
    numbers = _numbers(relation, tuple([(part.span.low, part.span.high, part.nominal, part.band) for part in parts]))
    if numbers is None:
        return None
    value = Value(relation.output, *numbers, doubt + relation.doubt, None, None, None, relation, parts)
    value.confirm_only = relation.confirm_only
    for part in parts:
        value.doubt += part.doubt
        value.steps = value.steps | part.steps if value.steps else part.steps
        value.confirm_only |= part.confirm_only
        value.mended |= part.mended
        value.assumed = value.assumed or part.assumed
    if relation.step:
        value.steps |= {relation.step}
    return value


def rework(value: Value, swap: Callable[[Value], Interval | None]) -> Interval:
    """The span of a value with some of its inputs exchanged. Raises ArithmeticError where it then has none."""
    if (swapped := swap(value)) is not None:
        return swapped
    if value.relation is None or not value.parts:
        return value.span
    return span_of(value.relation, [rework(part, swap) for part in value.parts])


def with_input(value: Value, leaf: Value, span: Interval) -> Interval | None:
    """The span of a value with one input exchanged. None where it then has none."""
    try:
        return rework(value, lambda part: span if part is leaf else None)
    except (ArithmeticError, ValueError):
        return None


def ancestry(*values: Value) -> list[Value]:
    """Every value behind these, down to the primary inputs: the nearest first."""
    found: list[Value] = []
    seen: set[Check] = set()
    queue = list(values)
    for start in queue:
        for value in start.walk():
            found.append(value)
            if value.check and value.check not in seen:
                seen.add(value.check)
                queue += [value.check.value] if value.check.value and value.check.is_derived else []
    return found
