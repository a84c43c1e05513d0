"""Evaluates a parsed formula over intervals. A report's formula never reaches `eval`."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from lark import Token, Tree

from validator.interval import Interval, spread
from validator.limits import MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING
from validator.notation.grammar import decimal, parse, retyped, unit_of
from validator.notation.quantities import tokens_of

Expression = Tree[Token]
Symbols = Mapping[str, Interval]

PI = Interval(3.14, 3.142)
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "√": math.sqrt,
    "sqr": math.sqrt,
    "ant": lambda x: math.pow(10, x),
    "10": lambda x: math.pow(10, x),
    "log": math.log10,
    "lg": math.log10,
    "ln": math.log,
    "exp": math.exp,
}


class Division(Enum):
    """The ways in which labs mean a product that has a slash in it."""

    USUAL = "a factor written with no sign stays with its neighbour, so PG/4πR² is PG/(4πR²)"
    LEFT_TO_RIGHT = "strictly from left to right, so P/d √f is (P/d)·√f"
    ALL_BELOW = "all that follows the slash is below it, so PG/4*π*R² is PG/(4πR²)"


@dataclass(frozen=True, slots=True)
class Evaluator:
    symbols: Symbols
    reading: Division = Division.USUAL
    exact_pi: bool = False

    def __call__(self, node: Expression) -> Interval:
        """Raises ArithmeticError where the formula has no value, and KeyError for an unknown symbol."""
        parts = [child for child in node.children if isinstance(child, Tree) and "unit" not in child.data]
        first = node.children[0]
        match node.data:
            case "number":
                return self._number(node)
            case "symbol":
                if getattr(first, "type", "") == "PI":
                    return Interval.exactly(math.pi) if self.exact_pi else PI
                return self.symbols[str(first)]
            case "add":
                return spread(operator.add, self(parts[0]), self(parts[1]))
            case "subtract":
                return spread(operator.sub, self(parts[0]), self(parts[1]))
            case "negate":
                return spread(operator.neg, self(parts[0]))
            case "raised":
                return spread(math.pow, self(parts[0]), self(parts[1]))
            case "apply":
                name = str(first).lower()
                return spread(next(f for key, f in _FUNCTIONS.items() if name.startswith(key)), self(parts[0]))
            case "product":
                return self._product(node)
        return self(parts[0])

    def _number(self, node: Expression) -> Interval:
        value = float(decimal(str(node.children[0])) or 0)
        percent = any((unit := unit_of(token)) and unit.name == "%" for token in leaves(node))
        return Interval.exactly(value / 100 if percent else value)

    def _product(self, node: Expression) -> Interval:
        result, below, sign = Interval.exactly(1), False, ""
        for child in node.children:
            if isinstance(child, Token):
                sign = child.type
                continue
            stays = self.reading is Division.ALL_BELOW or (self.reading is Division.USUAL and not sign)
            below = sign == "DIVIDE" or (below and stays)
            factor = self(child)
            if below and factor.low <= 0 <= factor.high:
                raise ZeroDivisionError
            result, sign = spread(operator.truediv if below else operator.mul, result, factor), ""
        return result


def leaves(node: Expression) -> Iterator[Token]:
    return node.scan_values(lambda value: isinstance(value, Token))


def expression_of(tokens: Sequence[Token]) -> Expression | None:
    """The tree of a run of tokens, or None where it is no formula or is past the limits."""
    depth = 0
    for token in tokens:
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        if not 0 <= depth <= MAX_FORMULA_NESTING:
            return None
    # Each term of a long sum nests the tree once more, so the count of tokens is bounded too.
    if depth or sum(map(len, tokens)) > MAX_FORMULA_LENGTH or len(tokens) > MAX_FORMULA_LENGTH // 3:
        return None
    return parse(tokens, "formula")


def as_symbols(tokens: Sequence[Token], names: Sequence[str] = ()) -> list[Token]:
    """Read words as symbols. A word made of known one-letter names, such as PG or R2, is their product or power."""
    result = []
    for token in tokens:
        word = token.value
        if token.type != "WORD":
            result.append(token)
        elif word[-1] == "2" and word[:-1].lower() in names:
            result += [retyped(token, "SYMBOL", word[:-1]), retyped(token, "CARET", "^"), retyped(token, "NUMBER", "2")]
        elif word.lower() not in names and len(word) <= 3 and all(letter in (*names, "x") for letter in word.lower()):
            result += [retyped(token, "TIMES" if letter in "xX" else "SYMBOL", letter) for letter in word]
        else:
            result.append(retyped(token, "SYMBOL"))
    return result


@lru_cache(maxsize=1024)
def expression(text: str, names: tuple[str, ...] = ()) -> Expression | None:
    return expression_of(as_symbols(tokens_of(text), names)) if len(text) <= 4 * MAX_FORMULA_LENGTH else None


def symbols_in(node: Expression) -> list[str]:
    return [token.value for token in leaves(node) if token.type == "SYMBOL"]


def readings(node: Expression, symbols: Symbols) -> list[Interval]:
    """The value under each reading that gives one, the usual reading first."""
    values = []
    for reading in Division:
        try:
            value = Evaluator(symbols, reading)(node)
        except (ArithmeticError, KeyError):
            continue
        if value not in values:
            values.append(value)
    return values


def value_at(node: Expression, symbols: Mapping[str, float], reading: Division = Division.USUAL) -> float:
    """The value at exact inputs. Raises as Evaluator does."""
    return Evaluator({name: Interval.exactly(value) for name, value in symbols.items()}, reading, True)(node).low


def terms(node: Expression, *also: str) -> list[Expression]:
    """What a sum adds up; anything else is its own one term."""
    inner = [child for child in node.children if isinstance(child, Tree) and "unit" not in child.data]
    if node.data in ("add", "group", *also):
        return [term for child in inner for term in terms(child, *also)]
    return [node]
