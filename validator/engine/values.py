"""A value with its working: read from the report, assumed, or derived by a relation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

from validator.interval import Interval, spread
from validator.regulations import Population, Regime
from validator.report import Entry, Method

if TYPE_CHECKING:
    from validator.engine.sight import Sight

EXACT = Interval(1, 1)


@dataclass(frozen=True, slots=True)
class Cause:
    """Why a figure is wrong, and the rule that speaks of it where that is not the figure's own."""

    text: str
    rule: str | None = None
    circumstantial: bool = False
    """It only matches some other figure, as it may by chance."""


def _always(sight: "Sight") -> bool:
    return True


@dataclass(frozen=True, slots=True, eq=False)
class Relation:
    """One way to work out a role. An input written `!role` must be printed, and `*role` is all of them at once."""

    output: str
    inputs: tuple[str, ...]
    function: Callable[..., float]
    working: str = "{0}"
    source: str = ""
    constants: Interval = EXACT
    """What the accepted constants (3.14 for π, 95.2 for 95.23) may multiply the result by."""
    rank: int = 0
    """A way of higher rank is right only where none of a lower rank is open. Otherwise it is the slip `cause`."""
    cause: Cause | None = None
    cautious: bool = False
    """Out of rank it is still accepted where it overstates exposure."""
    strength: Literal["firm", "soft", "slip"] = "firm"
    """A soft relation can confirm a figure but not contradict it. A slip can only explain one."""
    backward: bool = False
    """It undoes another relation, so its inputs must stand before the figure."""
    when: Callable[["Sight"], bool] = _always
    assumes: str = ""
    unconfirmed: bool = False
    """The source text has not been seen, so a contradiction is a warning at most."""
    method: Method | None = None
    regime: Regime | None = None
    population: Population | None = None
    extremity: bool = False


@dataclass(slots=True)
class Value:
    """In the base unit of its kind. It is never changed once made; freezing it would slow the solver down."""

    role: str
    span: Interval
    """All that the printed figures allow."""
    nominal: float
    """From the figures printed just before it."""
    true: float
    """From the primary inputs alone."""
    text: str
    cost: float = 0
    """How far from the figure its inputs stand."""
    entry: Entry | None = None
    relation: Relation | None = None
    parts: tuple["Value", ...] = ()
    band: bool = False
    derived: bool = False
    """Of a printed value: it was itself recomputed."""
    soft: bool = False
    assumed: str = ""
    slip: Relation | None = None
    """The relation within it that was not the one to use."""

    @property
    def tier(self) -> int:
        # A row of the same name and channel costs as little as 0.4, and the figure's own row next to nothing.
        return int(self.cost) if self.cost >= 1 else int(self.cost > 0.3)

    @property
    def is_restatement(self) -> bool:
        """Whether it is another printed figure, at most in another unit."""
        return self.relation is not None and self.relation.output == "again"

    def at(self, cost: float) -> "Value":
        """A printed value as seen from so far away."""
        return Value(
            self.role,
            self.span,
            self.nominal,
            self.true,
            self.text,
            cost,
            self.entry,
            band=self.band,
            derived=self.derived,
        )

    def walk(self) -> Iterator["Value"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def entries(self) -> list[Entry]:
        return [value.entry for value in self.walk() if value.entry]

    def main_relation(self) -> Relation | None:
        """The outermost relation that cites a source."""
        return next((value.relation for value in self.walk() if value.relation and value.relation.source), None)


def derive(relation: Relation, parts: tuple[Value, ...], out_of_rank: bool = False) -> Value | None:
    """Apply a relation. Over a band, the nominal and true values are those of its worse end."""
    numbers = _numbers(relation, tuple([(part.span, part.nominal, part.true, part.band) for part in parts]))
    if numbers is None:
        return None
    soft, assumed = relation.strength == "soft", relation.assumes
    slip = relation if out_of_rank or relation.strength == "slip" else None
    furthest = total = 0.0
    for part in parts:
        soft, assumed, slip = soft or part.soft, assumed or part.assumed, slip or part.slip
        furthest, total = part.cost if part.cost > furthest else furthest, total + part.cost
    text = _working(relation.working, tuple([part.text for part in parts]))
    cost = furthest + total / 100
    return Value(relation.output, *numbers, text, cost, None, relation, parts, soft=soft, assumed=assumed, slip=slip)


# Trying the readings of a table works the same figures out many times over.
@lru_cache(maxsize=4096)
def _numbers(
    relation: Relation, parts: tuple[tuple[Interval, float, float, bool], ...]
) -> tuple[Interval, float, float] | None:
    """The span, nominal and true value, from those of the inputs and whether each is a band."""
    worse = min if relation.output.endswith("_limit") or relation.output.startswith("allowed") else max
    sides = (0, 1) if any(band for *_, band in parts) else (0,)
    try:
        span = _span(relation, [span for span, *_ in parts])
        nominal, true = (
            worse(
                relation.function(*((span.low, span.high)[side] if band else own[kind] for span, *own, band in parts))
                for side in sides
            )
            for kind in (0, 1)
        )
    except (ArithmeticError, ValueError):
        return None
    return None if isinstance(nominal, complex) or isinstance(true, complex) else (span, nominal, true)


@lru_cache(maxsize=4096)
def _working(pattern: str, inputs: tuple[str, ...]) -> str:
    texts = [f"({text})" if " + " in text and not text.endswith(")") and pattern != "{0}" else text for text in inputs]
    return pattern.format(*texts, all=" + ".join(texts), list=", ".join(texts))


def _span(relation: Relation, spans: list[Interval]) -> Interval:
    if len(spans) > 4:  # Only sums take so many, and they rise with each term.
        span = Interval(relation.function(*(s.low for s in spans)), relation.function(*(s.high for s in spans)))
    else:
        span = spread(relation.function, *spans)
    if relation.constants is EXACT:
        return span
    return Interval(span.low * relation.constants.low, span.high * relation.constants.high)


def rework(value: Value, swap: Callable[[Value], Interval | None]) -> Interval:
    """The span of a value with some of its inputs exchanged. Raises ArithmeticError where it then has none."""
    if (swapped := swap(value)) is not None:
        return swapped
    if value.relation is None or not value.parts:
        return value.span
    return _span(value.relation, [rework(part, swap) for part in value.parts])
