"""A report's own arithmetic: its worked equations, and the plain sums and products between its columns."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from lark import Tree

from validator.engine.matching import as_input, bits, in_base, is_inverted, printed_span
from validator.engine.scope import Book, Scope, steps_in
from validator.engine.values import Check, Relation, Value, derive, to_base
from validator.interval import Interval
from validator.notation.expressions import Division, Evaluator, Expression, expression, symbols_in, terms, value_at
from validator.notation.units import Unit
from validator.roles import GAINS

OWN_EQUATION = "the report's own equation"
PATTERN = "the other rows of its table"
_TELLING = 6
"""In bits: about two digits."""
_STEP_OF = {"tolerance": "tolerance", "duty": "duty", "loss": "loss", **dict.fromkeys(GAINS, "gain")}


def is_worked(value: Value | None) -> bool:
    return value is not None and value.relation is not None and value.relation.source == OWN_EQUATION


def operands_of(book: Book, formula: str) -> list[Check]:
    tree = expression(formula)
    return [check for name in dict.fromkeys(symbols_in(tree) if tree else ()) if (check := book.named(name))]


def _pattern(formula: str, parts: list[Value], form: str) -> str:
    """A formula as a working, with its operands as they are `printed`, or in their `base` units."""
    places = {part.check.entry.id: f"{{{place}:{form}}}" for place, part in enumerate(parts) if part.check}
    words = [places.get(word) or word.replace("{", "(").replace("}", ")").replace("*", "×") for word in formula.split()]
    text = " ".join(words)
    for spaced in ("( ", "[ ", "√ ", " )", " ]", " ^ "):
        text = text.replace(spaced, spaced.strip())
    return text.replace("^(2)", "²").replace("^2", "²")


def _as_it_stands(part: Value) -> Callable[[float], float]:
    """From a value in its base unit back to the number that the equation has."""
    check, unit = part.check, part.unit
    if check is None or unit is None:
        return float
    printed = to_base(unit, float(check.mention.number))
    if not math.isclose(as_input(check, part.role, unit).nominal, printed):  # A loss or tolerance, turned round.
        return lambda _: float(check.mention.number) / (100 if unit.name == "%" else 1)
    return float if unit.name == "%" else unit.from_base


def _in_base(part: Value) -> Callable[[float], float]:
    """An operand that is printed with its unit is converted. A bare one stays as it stands."""
    return _as_it_stands(part) if part.check and "bare" in part.check.tags else float


def _evaluated(
    tree: Expression, way: Division, parts: list[Value], inward: list[Callable[[float], float]], outward: Unit | None
) -> tuple[Interval, Callable[..., float]]:
    names = [part.check.entry.id for part in parts if part.check]

    def function(*numbers: float) -> float:
        result = value_at(tree, {name: f(n) for name, f, n in zip(names, inward, numbers, strict=True)}, way)
        return to_base(outward, result) if outward else result

    ends = [sorted((f(part.span.low), f(part.span.high))) for f, part in zip(inward, parts, strict=True)]
    span = Evaluator({name: Interval(*pair) for name, pair in zip(names, ends, strict=True)}, way)(tree)
    return in_base(outward, span) if outward else span, function


def _ways(formula: str, parts: list[Value], unit: Unit) -> list[tuple[str, list[Callable[[float], float]]]]:
    """An equation takes its numbers as they are printed, or with their units converted."""
    printed = "printed", [_as_it_stands(part) for part in parts]
    if unit.name != "%" and not any(part.unit and part.unit.name and part.unit is not unit for part in parts):
        return [printed]
    mixed = "mixed", [_in_base(part) for part in parts]
    # A quotient that is given in per cent is not itself multiplied by 100.
    ways = [mixed, printed] if unit.name == "%" and "100" not in formula else [printed, mixed]
    return [*ways, ("base", [float] * len(parts))]  # A bare operand may have the unit of the figure that it repeats.


def _readings(formula: str, parts: list[Value], role: str, unit: Unit) -> Iterator[Value]:
    tree = expression(formula)
    if tree is None:
        return
    steps = frozenset({*(step for part in parts for step in part.steps), *(_STEP_OF.get(p.role, "") for p in parts)})
    for rank, ((form, inward), way) in enumerate(product(_ways(formula, parts, unit), Division)):
        outward = unit if form == "printed" else None
        try:
            span, function = _evaluated(tree, way, parts, inward, outward)
            nominal = function(*(part.nominal for part in parts))
        except (ArithmeticError, ValueError, KeyError):
            continue
        gives = unit.name if outward else "base"
        relation = Relation(role, (), function, _pattern(formula, parts, form), OWN_EQUATION, gives=gives)
        yield Value(role, span, nominal, 0.1 * rank, relation=relation, parts=tuple(parts), steps=steps)


def _turned(value: Value) -> Value | None:
    """A loss or a duty factor that its equation gives the other way up."""
    relation = value.relation
    if relation is None or value.span.low <= 0:
        return None
    inverse = replace(relation, function=lambda *numbers: 1 / relation.function(*numbers))
    return replace(
        value, span=Interval(1 / value.span.high, 1 / value.span.low), nominal=1 / value.nominal, relation=inverse
    )


def worked(scope: Scope, formula: str, role: str, unit: Unit) -> list[Value]:
    operands = operands_of(scope.book, formula)
    parts = [replace(as_input(check), steps=steps_in(check, check.role)) for check in operands]
    found = list(_readings(formula, parts, role, unit))
    if is_inverted(role, unit, to_base(unit, float(scope.target.mention.number))):
        found = [turned for value in found if (turned := _turned(value))]
    for place, check in enumerate(operands):
        if check.value and not check.agrees:  # The result may follow from what a mistyped operand should be.
            right = replace(parts[place], span=check.value.span, nominal=check.value.nominal, mended=True)
            mended = _readings(formula, [*parts[:place], right, *parts[place + 1 :]], role, unit)
            found += [replace(value, doubt=value.doubt + 1, mended=True) for value in mended]
    return found


def _pieces(tree: Expression) -> Iterator[Expression]:
    for node in tree.iter_subtrees():
        if node.data == "product":
            starts = [at for at, child in enumerate(node.children) if isinstance(child, Tree)][:10]
            yield from (Tree("product", node.children[a : b + 1]) for a in starts for b in starts if a < b)
        elif node.data not in ("symbol", "number") and "unit" not in node.data:
            yield node


def _piece_value(scope: Scope, piece: Expression, way: Division, role: str, unit: Unit) -> Value | None:
    parts = [as_input(check) for name in dict.fromkeys(symbols_in(piece)) if (check := scope.book.named(name))]
    try:
        span, function = _evaluated(piece, way, parts, [_as_it_stands(part) for part in parts], unit)
        nominal = function(*(part.nominal for part in parts))
    except (ArithmeticError, ValueError, KeyError):
        return None
    relation = Relation(role, (), function, "the step before", OWN_EQUATION)
    return Value(role, span, nominal, relation=relation, parts=tuple(parts), confirm_only=True)


def interim(scope: Scope, role: str, unit: Unit) -> list[Value]:
    """The pieces of the step before that an interim result may stand for."""
    earlier = expression(scope.target.entry.part_of[0])
    pieces = _pieces(earlier) if earlier else ()
    found = [value for piece in pieces for way in Division if (value := _piece_value(scope, piece, way, role, unit))]
    return [replace(value, confirm_only=not (scope.wide and _gives_the_result(scope, value))) for value in found]


def _gives_the_result(scope: Scope, piece: Value) -> bool:
    """Whether the equation ends in its printed result with a piece in place of the interim figure."""
    target, formula = scope.target, scope.target.entry.part_of[1]
    result = next((one for one in scope.book.members(scope.record) if formula in one.entry.formulas), None)
    if result is None or bits(result, result.unit, None) < _TELLING:
        return False
    stand_in = replace(as_input(target), span=piece.span, nominal=piece.nominal)
    parts = [stand_in if one is target else as_input(one) for one in operands_of(scope.book, formula)]
    return any(printed_span(result).meets(one.span) for one in _readings(formula, parts, result.role, result.unit))


def unlike_terms(book: Book, formula: str) -> tuple[Check, Check] | None:
    """Two terms of a sum whose printed units cannot be added, such as mW and dBi."""
    tree = expression(formula)
    lone = [term for term in (terms(tree, "subtract") if tree else []) if term.data == "symbol"]
    checks = [check for term in lone for name in symbols_in(term) if (check := book.named(name))]
    with_units = [check for check in checks if check.entry.unit not in ("", "%") and "bare" not in check.tags]
    for one, other in pairwise(with_units):
        a, b = one.unit, other.unit
        if bool(a.decibels) != bool(b.decibels) or (not a.decibels and a.kind != b.kind):
            return one, other
    return None


_Shape = tuple[str, Callable[..., float]]
_OF_TWO: list[_Shape] = [
    ("{0:printed} + {1:printed}", lambda a, b: a + b),
    ("{0:printed} − {1:printed}", lambda a, b: a - b),
    ("{1:printed} − {0:printed}", lambda a, b: b - a),
    ("{0:printed} × {1:printed}", lambda a, b: a * b),
    ("{0:printed} / {1:printed}", lambda a, b: a / b),
]
_OF_THREE: list[_Shape] = [
    ("{0:printed} + {1:printed} + {2:printed}", lambda a, b, c: a + b + c),
    ("{0:printed} − {1:printed} + {2:printed}", lambda a, b, c: a - b + c),
    ("{0:printed} + {1:printed} − {2:printed}", lambda a, b, c: a + b - c),
    ("√(({0:printed})² + ({1:printed})² + ({2:printed})²)", math.hypot),
]
_SHAPES = {2: _OF_TWO, 3: _OF_THREE}


def _between(
    working: str, shape: Callable[..., float], parts: tuple[Value, ...], role: str, unit: Unit
) -> Value | None:
    inward = [_as_it_stands(part) for part in parts]

    def function(*numbers: float) -> float:
        result = shape(*(f(number) for f, number in zip(inward, numbers, strict=True)))
        return result if unit.name == "%" else to_base(unit, result)

    return derive(
        Relation(
            role,
            (),
            function,
            working,
            PATTERN,
            doubt=4 + 1.5 * len(parts),
            gives="base" if unit.name == "%" else unit.name,
        ),
        *parts,
    )


def _may_be_operand(check: Check) -> bool:
    """Not a channel, or a percentage that only names the row, as a battery's charge does."""
    return check.role != "frequency" and (check.role, check.unit.name) != ("other", "%")


def _usable(shapes: list[_Shape], parts: tuple[Value, ...]) -> list[_Shape]:
    """Levels are only added and subtracted."""
    has_level = any(part.unit and part.unit.decibels for part in parts)
    return [one for one in shapes if not (has_level and set("×/√") & set(one[0]))]


def patterns(scope: Scope, role: str, unit: Unit) -> list[Value]:
    """Plain arithmetic on the cells to the left. Only a column that it fits row after row is taken to be so made."""
    left = [one for one in scope.book.members(scope.record) if 0 < scope.steps_back(one.mention) <= 6]
    cells = [as_input(one) for one in left if one.entry.column and _may_be_operand(one)]
    found = []
    for size, shapes in _SHAPES.items():
        for parts in combinations(cells, size):
            found += [_between(working, shape, parts, role, unit) for working, shape in _usable(shapes, parts)]
    alike = [cell for cell in cells if cell.unit is unit]
    if len(alike) > 1:
        found += [_between("the greater of {list}", max, tuple(alike), role, unit)]
        found += [_between("the lesser of {list}", min, tuple(alike), role, unit)]
    return list(filter(None, found))
