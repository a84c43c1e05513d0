"""Works a printed working out again: parsed by our own grammar, with its dimensions."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

import pytest
from lark import Token

from validator.notation.expressions import Division, expression, leaves, value_at
from validator.notation.grammar import unit_of

# Each unit as its size in SI units and its powers of watt, metre, volt and second.
SI = {
    **{"": (1, (0, 0, 0, 0)), "numeric": (1, (0, 0, 0, 0)), "%": (0.01, (0, 0, 0, 0))},
    **{name: (size, (1, 0, 0, 0)) for name, size in {"kW": 1e3, "W": 1, "mW": 1e-3, "uW": 1e-6, "nW": 1e-9}.items()},
    **{
        name: (size, (0, 1, 0, 0))
        for name, size in {"m": 1, "cm": 0.01, "mm": 1e-3, "in": 0.0254, "ft": 0.3048}.items()
    },
    **{name: (size, (1, -2, 0, 0)) for name, size in {"W/m2": 1, "mW/cm2": 10, "uW/cm2": 0.01, "mW/m2": 1e-3}.items()},
    **{name: (size, (0, -1, 1, 0)) for name, size in {"V/m": 1, "mV/m": 1e-3, "uV/m": 1e-6, "mV/cm": 0.1}.items()},
    **{name: (size, (0, 0, 0, -1)) for name, size in {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3}.items()},
    **{name: (size, (0, 0, 0, 1)) for name, size in {"s": 1, "ms": 1e-3, "us": 1e-6, "min": 60}.items()},
    **{
        "uT": (1e-6, (0, -2, 1, 1)),
        "W/cm2": (1e4, (1, -2, 0, 0)),
        "A/m": (1, (1, -1, -1, 0)),
        "cm2": (1e-4, (0, 2, 0, 0)),
        "m2": (1, (0, 2, 0, 0)),
    },
}
# Each level as the unit that it refers to, its decibels above that, and the factor before its logarithm.
LEVELS = {"dBm": ("mW", 0, 10), "dBW": ("W", 0, 10), "dBi": ("", 0, 10), "dBd": ("", 2.15, 10), "dB": ("", 0, 10)}
LEVELS["dBuV/m"] = ("uV/m", 0, 20)
# The formulas whose constants have a dimension, and which so take their numbers in fixed units.
FIXED_UNITS = re.compile(r"\b(30|377|299\.8|60|120|1\.257|7\.5|18\.75)\b| mm × √|\^1\.5|W/kg")
LOOKED_UP = re.compile(r"(the|half) ")


@dataclass
class Amount:
    size: float
    powers: tuple


def amount(number, unit):
    if unit in LEVELS:
        unit, above, factor = LEVELS[unit]
        number = 10 ** ((number + above) / factor)
    return Amount(number * SI[unit][0], SI[unit][1])


def units_in(node):
    return [unit.name for token in leaves(node) if (unit := unit_of(token))]


def times(one, other, power=1):
    return Amount(
        one.size * other.size**power, tuple(a + power * b for a, b in zip(one.powers, other.powers, strict=True))
    )


def product(node):
    result, power = amount(1, ""), 1
    for child in node.children:
        if isinstance(child, Token):
            power = -1 if child.type == "DIVIDE" else 1
        else:
            assert not set(units_in(child)) & set(LEVELS), "decibels are not multiplied"
            result = times(result, evaluate(child), power)
    return result


def added(node, left, right, sign):
    if set(units_in(node)) & set(LEVELS):
        assert set(units_in(node)) <= set(LEVELS), "decibels are not added to a linear figure"
        return times(left, right, sign / 2 if left.powers == SI["V/m"][1] else sign)
    assert left.powers == right.powers
    return Amount(left.size + sign * right.size, left.powers)


def evaluate(node, sign=1):
    parts = [child for child in node.children if not isinstance(child, Token) and child.data != "unit"]
    match node.data:
        case "number":
            return amount(sign * float(node.children[0]), "".join(units_in(node)))
        case "negate" if parts[0].data == "number":
            return evaluate(parts[0], -1)
        case "add" | "subtract":
            return added(node, *map(evaluate, parts), 1 if node.data == "add" else -1)
        case "product":
            return product(node)
        case "raised":
            return times(amount(1, ""), evaluate(parts[0]), evaluate(parts[1]).size)
        case "apply":
            return times(amount(1, ""), evaluate(parts[0]), 0.5)
        case "symbol":
            return amount(math.pi, "")
    return evaluate(parts[0])


def parsed(text):
    tree = expression(text.replace("²", "^2").replace("−", "-").replace("µ", "u"))
    assert tree is not None, text
    return tree


def hold(formula, number, unit):
    """Assert that a formula gives a number in some unit, to the four digits that its operands have."""
    if LOOKED_UP.match(formula) or formula == f"-{number:g} dB":  # A loss or a duty factor has either sign.
        return
    tree = parsed(formula)
    if re.search(r"10\^|log", formula) or FIXED_UNITS.search(formula) or not set(units_in(tree)) - {"%"}:
        # Taken as typed into a calculator. A report's own equation may leave its unit, or per cent, to the reader.
        values = [value_at(tree, {}, reading) for reading in Division]
        wanted = (
            [number, number / 100, amount(number, unit).size, amount(number, unit).size * 1000]
            if unit in SI
            else [number]
        )
        if any(
            one == pytest.approx(other, rel=0.005, abs=0.011 * (unit in LEVELS)) for one in values for other in wanted
        ):
            return
    ours, stated = evaluate(tree), amount(number, unit)
    assert ours.powers == stated.powers, formula
    assert ours.size == pytest.approx(stated.size, rel=0.005), formula


def stated(text):
    number, _, unit = text.partition(" ")
    return float(number), unit.replace("²", "2").replace("µ", "u")


def check_working(working, number, unit):
    main, _, steps = working.partition(", where ")
    for step in [f"{main} = {number} {unit}".strip(), *(one for one in steps.split("; ") if " = " in one)]:
        for formula, result in pairwise(step.split(" = ")):
            hold(formula, *stated(result))
