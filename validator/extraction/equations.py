"""Turns a worked equation into entries, and tells from its arithmetic what it works out."""

import math
import re
from collections.abc import Sequence

from lark import Token

from validator.extraction.drafts import Draft, mean
from validator.extraction.vocabulary import Meaning, has, meanings
from validator.notation.chains import Term
from validator.notation.expressions import Reading, expression, symbols_in, terms, value_at
from validator.notation.grammar import span, unit_of
from validator.notation.line import Line
from validator.notation.quantities import Amount
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.report import Entry, Role

# Parts of the formula itself rather than of the device: 4π, 30/377, 10 log, mW in a W.
_CONSTANTS = {"4", "10", "30", "377", "120", "1000", "3770", "1500", "300", "2040"}
_PER_FREQUENCY = ((1 / 1500, "MHz"), (1 / 300, "MHz"), (2040, "GHz"))
_SUMS: dict[str, Role] = {"sar": "sar_sum", "density": "density_sum", "fraction": "ratio_sum"}
_PI = ("3.14", "3,14")


def operands(draft: Draft, line: Line, term: Term) -> tuple[str, list[Entry]]:
    """A term in numbers as a formula over new entries."""
    pieces, made = [], []
    tokens = term.tokens
    for index, token in enumerate(tokens):
        unit = unit_of(tokens[index + 1]) if index + 1 < len(tokens) else None
        if token.type != "NUMBER":
            if not unit_of(token):
                pieces.append("×" if token.type == "TIMES" else token.value)
        elif token.value.startswith(_PI) and not unit and abs(draft.number(token.value) - math.pi) < 0.002:
            pieces.append("π")
        elif not unit and (token.value in _CONSTANTS or _is_exponent(tokens, index)):
            pieces.append(token.value.replace(",", "."))
        else:
            start = span(token)[0]
            signed = _is_sign(tokens, index)
            if signed:
                pieces.pop()
                start = span(tokens[index - 1])[0]
            amount = Amount("-" * signed + token.value, unit or NO_UNIT, start, span(token)[1])
            entry = draft.entry(line, amount, [("operand", amount.unit.name)])
            if (
                unit
                and unit.kind in ("gain", "frequency")
                and not (index and tokens[index - 1].type == "MINUS" and not signed)
            ):
                entry.role = meanings("", unit)[0][0]
            made.append(entry)
            pieces.append(entry.id)
    return " ".join(pieces), made


def named_operands(draft: Draft, line: Line, term: Term) -> list[Entry]:
    """The figures in a formula that also has symbols. They can only be recognised from elsewhere in the report."""
    made = []
    for index, token in enumerate(term.tokens):
        if token.type == "NUMBER" and "." in token.value and not token.value.startswith(_PI):
            unit = next(filter(None, map(unit_of, term.tokens[index + 1 : index + 2])), NO_UNIT)
            made.append(draft.entry(line, Amount(token.value, unit, *span(token)), [("operand", unit.name)]))
    return made


def name_of(label: str) -> str:
    """The symbol with a subscript that a label ends in, without its spaces."""
    match = re.search(r"\w+_(\{[^{}]*\}|\w+)$", label.rstrip(" ="))
    return match.group().replace(" ", "") if match else ""


def sum_of_names(draft: Draft, term: Term) -> str | None:
    """A sum of symbols that earlier equations defined, all in one unit, as a formula over their entries."""
    entries = [draft.names.get(token.value.replace(" ", "")) for token in term.tokens[::2]]
    added = len(entries) > 1 and all(token.type == "PLUS" for token in term.tokens[1::2])
    known = [entry for entry in entries if entry]
    alike = len(known) == len(entries) and len({entry.unit for entry in known}) == 1
    return " + ".join(entry.id for entry in known) if added and alike else None


def _is_exponent(tokens: Sequence[Token], index: int) -> bool:
    before = [token.type for token in tokens[max(index - 4, 0) : index]]
    simple = tokens[index].value in ("1", "2", "0.5", "3", "6")
    return simple and (before[-1:] == ["CARET"] or before[-2:] == ["CARET", "OPEN"] or before[:2] == ["CARET", "OPEN"])


def _is_sign(tokens: Sequence[Token], index: int) -> bool:
    unary = index == 1 or (index > 1 and tokens[index - 2].type in ("OPEN", "PLUS", "MINUS", "TIMES"))
    return unary and tokens[index - 1].type == "MINUS"


def _powers(draft: Draft, formula: str, made: list[Entry], reading: Reading) -> tuple[list[float], float] | None:
    """The power to which the result depends on each operand, and the constant factor that is left."""
    tree = expression(formula)
    values = {entry.id: draft.number(entry.printed) for entry in made}
    if tree is None or any(value <= 0 for value in values.values()):
        return None
    try:
        whole = value_at(tree, values, reading)
        powers = [
            math.log2(value_at(tree, {**values, key: 2 * value}, reading) / whole) for key, value in values.items()
        ]
        powers = [round(power, 6) for power in powers]
        return powers, whole / math.prod(math.pow(v, p) for v, p in zip(values.values(), powers, strict=True))
    except (ArithmeticError, ValueError, KeyError):
        return None


def _is_decade_of(factor: float, constant: float) -> bool:
    return factor > 0 and abs((decades := math.log10(factor / constant)) - round(decades)) < 0.001


def recognise(draft: Draft, formula: str, made: list[Entry]) -> Meaning | None:
    """What a formula works out, judged by how it depends on each operand. Gives the operands their roles."""
    for reading in Reading:
        powers, factor = _powers(draft, formula, made, reading) or ([], 0.0)
        by_power: dict[float, list[Entry]] = {}
        for entry, power in zip(made, powers, strict=False):
            by_power.setdefault(power, []).append(entry)
        shape = {power: len(entries) for power, entries in by_power.items()}
        if shape in ({1: 1, -1: 1, 0.5: 1}, {1: 1, 0.5: 1}) and _is_decade_of(
            factor, 1 if -1 in shape or factor > 0.05 else 1 / 3
        ):
            _cast(by_power[1][0], "power", "mW")
            _cast(by_power[0.5][0], "frequency", "GHz" if draft.number(by_power[0.5][0].printed) < 90 else "MHz")
            for entry in by_power.get(-1, []):
                _cast(entry, "distance", "mm")
            return "exclusion_value", ""
        if shape == {1: 2, -0.5: 1} and (threshold := _threshold_among(draft, by_power[1])):
            _cast(next(entry for entry in by_power[1] if entry is not threshold), "distance", "mm")
            _cast(by_power[-0.5][0], "frequency", "GHz")
            return "power_limit", "mW"
        if shape in ({1: 1, -2: 1}, {1: 2, -2: 1}) and _is_decade_of(factor, 1 / (4 * math.pi)):
            metres = draft.number(by_power[-2][0].printed) < 3
            _cast(by_power[-2][0], "distance", "m" if metres else "cm")
            first, *gain = sorted(by_power[1], key=lambda entry: UNITS[entry.unit].kind != "power")
            _cast(first, "power" if gain else "eirp", "W" if metres else "mW")
            for entry in gain:
                _cast(entry, "gain", "numeric")
            return "density", "W/m2" if metres else "mW/cm2"
        if shape == {1: 1} and (unit := next((unit for k, unit in _PER_FREQUENCY if math.isclose(factor, k)), None)):
            _cast(by_power[1][0], "frequency", unit)
            return ("density_limit", "mW/cm2") if unit == "MHz" else ("power_limit", "mW")
        if set(shape) <= {0.5, -0.5} and shape.get(0.5) and _is_decade_of(factor**2, 1 / (4 * math.pi)):
            return "safe_distance", "cm"
        # With the root of the frequency already taken, as in 2.56/5 × 1.57.
        if (
            shape == {1: 2, -1: 1}
            and draft.number(by_power[-1][0].printed) == 5
            and 0.3 < draft.number(by_power[1][1].printed) < 2.5
        ):
            return "exclusion_value", ""
    return _sum(draft, formula, made)


def _threshold_among(draft: Draft, entries: list[Entry]) -> Entry | None:
    return next((entry for entry in entries if not entry.unit and draft.number(entry.printed) in (3, 7.5)), None)


def _cast(entry: Entry, role: Role, unit: str) -> None:
    name = entry.unit or unit
    if UNITS[name].kind == UNITS[unit].kind and not UNITS[name].decibels:
        mean(entry, [(role, name)])


def _sum(draft: Draft, formula: str, made: list[Entry]) -> Meaning | None:
    """A sum of fractions, each a bare number or one number over another."""
    tree = expression(formula)
    parts = terms(tree) if tree else []
    if len(parts) < 2 or any(entry.unit and UNITS[entry.unit].decibels for entry in made):
        return None
    values = {entry.id: draft.number(entry.printed) for entry in made}
    try:
        percent = any(entry.unit == "%" for entry in made)
        small = all(
            0 <= value_at(part, values) < (200 if percent else 2)
            and 0 < len(symbols_in(part)) <= 2
            and part.data != "apply"
            for part in parts
        )
    except (ArithmeticError, KeyError):
        return None
    return ("ratio_sum", "") if small else None


def result_meanings(shape: Meaning, labelled: list[Meaning], unit: Unit, label: str) -> list[Meaning]:
    """What the result of a recognised formula is. Its arithmetic counts for more than its label."""
    role, name = shape
    if role == "ratio_sum":
        if unit is not NO_UNIT:
            return [(_SUMS[unit.kind], unit.name)] if unit.kind in _SUMS else labelled
        return [("sar_sum", "W/kg"), shape] if has(label, "sar") and not has(label, "ratio") else [shape]
    if role == "exclusion_value":
        return [("sar", unit.name)] if unit.kind == "sar" else [shape]
    return [(role, unit.name if unit.kind == UNITS[name].kind else name)]
