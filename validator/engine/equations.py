"""The values of a report's own worked equations."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from lark import Tree

from validator.engine.index import Index
from validator.engine.sight import ValuesOf
from validator.engine.values import Relation, Value
from validator.interval import Interval
from validator.notation.expressions import Evaluator, Expression, Reading, expression, symbols_in, terms, value_at
from validator.notation.units import UNITS, with_unit
from validator.report import Entry

WORKED = Relation("", (), lambda *_: math.nan, source="the report's own equation")


def operands_of(index: Index, formula: str) -> list[Entry]:
    tree = expression(formula)
    return [index.entries[name] for name in dict.fromkeys(symbols_in(tree)) if name in index.entries] if tree else []


def shown(index: Index, formula: str) -> str:
    words = [
        with_unit(index.entries[w].printed, index.entries[w].unit) if w in index.entries else w for w in formula.split()
    ]
    text = " ".join(words).replace("{", "(").replace("}", ")").replace("*", "×")
    for spaced in ("( ", "[ ", "√ ", " )", " ]", " ^ "):
        text = text.replace(spaced, spaced.strip())
    return text.replace("^(2)", "²").replace("^2", "²")


def _plain(entry: Entry, number: float) -> float:
    return number / 100 if entry.unit == "%" else number


def worked_values(index: Index, target: Entry, formula: str, values_of: ValuesOf) -> list[Value]:
    """What a formula gives under each reading: with its numbers as they stand, and with their units converted."""
    tree, entries = expression(formula), operands_of(index, formula)
    if tree is None:
        return []
    parts = tuple(values[0] for entry in entries if (values := values_of(entry)))
    if len(parts) < len(entries):
        return []
    unit = UNITS[target.unit]
    ways: list[tuple[Callable[[Entry, float], float], Callable[[float], float]]] = [
        (
            lambda entry, base: _plain(entry, UNITS[entry.unit].from_base(base)),
            lambda number: index.base(target, number),
        )
    ]
    if (
        any((entry.unit and entry.unit != target.unit) or UNITS[entry.unit].decibels for entry in entries)
        or unit.name == "%"
    ):
        ways.append((lambda entry, base: base, lambda number: number))
    found: list[Value] = []
    for inward, outward in ways:
        for reading in Reading:
            try:
                spans = {
                    e.id: Interval(inward(e, p.span.low), inward(e, p.span.high))
                    for e, p in zip(entries, parts, strict=True)
                }
                span = Evaluator(spans, reading)(tree)
                nominal = value_at(
                    tree, {e.id: inward(e, p.nominal) for e, p in zip(entries, parts, strict=True)}, reading
                )
                true = value_at(tree, {e.id: inward(e, p.true) for e, p in zip(entries, parts, strict=True)}, reading)
                span = Interval(outward(span.low), outward(span.high))
                value = Value(
                    target.role,
                    span,
                    outward(nominal),
                    outward(true),
                    shown(index, formula),
                    relation=WORKED,
                    parts=parts,
                )
            except (ArithmeticError, ValueError, KeyError):
                continue
            if all(value.span != other.span for other in found):
                found.append(value)
    if unit.name == "%" and not any(entry.unit == "%" for entry in entries) and "100" not in formula:
        found.reverse()
    return found


def _spans(index: Index, formula: str) -> dict[str, Interval]:
    return {entry.id: index.as_input(entry) for entry in operands_of(index, formula)}


def _pieces(tree: Expression) -> Iterator[Expression]:
    for node in tree.iter_subtrees():
        if node.data == "product":
            starts = [at for at, child in enumerate(node.children) if isinstance(child, Tree)][:10]
            yield from (Tree("product", node.children[a : b + 1]) for a in starts for b in starts if a < b)
        elif node.data not in ("symbol", "number") and "unit" not in node.data:
            yield node


def interim_values(index: Index, operand: Entry) -> list[Value]:
    """The pieces of the step before that an interim result may stand for. Soft where the two steps agree."""
    earlier, later = (expression(formula) for formula in operand.part_of)
    if earlier is None or later is None:
        return []
    symbols = _spans(index, operand.part_of[0]) | _spans(index, operand.part_of[1])

    def spans(trees: list[Expression]) -> Iterator[Interval]:
        for tree in trees:
            for reading in Reading:
                try:
                    yield Evaluator(symbols, reading)(tree)
                except (ArithmeticError, KeyError):
                    continue

    agree = any(one.meets(other) for one in spans([earlier]) for other in spans([later]))
    text = f"part of {shown(index, operand.part_of[0])}"
    values = []
    for piece in spans(list(_pieces(earlier))):
        middle = index.base(operand, (piece.low + piece.high) / 2)
        values.append(Value(operand.role, index.span(operand, piece), middle, middle, text, relation=WORKED))
    printed = abs(index.base(operand)) or 1
    values.sort(key=lambda value: abs(math.log((abs(value.nominal) or 1e-30) / printed)))
    return [replace(value, soft=agree) for value in values]


def unlike_terms(index: Index, formula: str) -> tuple[Entry, Entry] | None:
    """Two terms of a sum whose units cannot be added, such as mW and dBi."""
    tree = expression(formula)
    lone = [
        index.entries[name]
        for term in (terms(tree, "subtract") if tree else [])
        if term.data == "symbol"
        for name in symbols_in(term)
        if name in index.entries
    ]
    with_units = [entry for entry in lone if entry.unit and entry.unit != "%"]
    for one, other in pairwise(with_units):
        a, b = UNITS[one.unit], UNITS[other.unit]
        if bool(a.decibels) != bool(b.decibels) or (not a.decibels and a.kind != b.kind):
            return one, other
    return None
