"""Turns a worked equation into entries, and tells from its arithmetic what it works out."""

import math
import re
from collections.abc import Sequence

from lark import Token

from validator.extraction.drafts import Draft, in_decibels, kind_of, mean
from validator.extraction.vocabulary import Meaning, has, meanings
from validator.notation.chains import Term
from validator.notation.expressions import Division, expression, symbols_in, terms, value_at
from validator.notation.grammar import span, unit_of
from validator.notation.line import Line
from validator.notation.quantities import Amount
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import radios_in
from validator.report import Entry, Role

# Parts of the formula itself rather than of the device: 4π, 30/377, 10 log, mW in a W.
_CONSTANTS = {"4", "10", "30", "377", "120", "1000", "3770", "1500", "300", "2040"}
_PER_FREQUENCY = ((1 / 1500, "MHz"), (1 / 300, "MHz"), (2040, "GHz"))
_SUMS: dict[str, Role] = {"sar": "sar_sum", "density": "density_sum", "fraction": "ratio_sum"}
_PI = ("3.14", "3,14")
_UNIT = r"(?: ?(?:%|m?W/c?m\S?(?:\{2\})?|W/kg|mW))?"
_NUMBER = rf"\d+[.,]\d+(?:[eE]-?\d+)?{_UNIT}"
_VALUE = rf"(?<![\w.,]){_NUMBER}(?: ?/ ?\d+(?:[.,]\d+)?{_UNIT})?(?![\d.,]*\s?G)"
_TERM = re.compile(rf"\( ?{_VALUE} ?\)|{_VALUE}")
_ByPower = dict[float, list[Entry]]
"""The operands of a formula, by the power to which its result depends on them."""


def operands(draft: Draft, line: Line, term: Term) -> tuple[str, list[Entry]]:
    """A term in numbers as a formula over new entries."""
    tokens, pieces, made = term.tokens, [], []
    for index, token in enumerate(tokens):
        unit = _unit_after(tokens, index)
        if token.type != "NUMBER":
            if not unit_of(token):
                pieces.append("×" if token.type == "TIMES" else token.value)
        elif unit is NO_UNIT and token.value.startswith(_PI) and abs(draft.number(token.value) - math.pi) < 0.002:
            pieces.append("π")
        elif unit is NO_UNIT and (token.value in _CONSTANTS or _is_exponent(tokens, index)):
            pieces.append(token.value.replace(",", "."))
        else:
            if signed := _is_sign(tokens, index):
                pieces.pop()
            start = span(tokens[index - 1] if signed else token)[0]
            amount = Amount("-" * signed + token.value, unit, start, span(token)[1])
            made.append(_operand(draft, line, amount, index > 0 and tokens[index - 1].type == "MINUS" and not signed))
            pieces.append(made[-1].id)
    return " ".join(pieces), made


def _operand(draft: Draft, line: Line, amount: Amount, subtracted: bool) -> Entry:
    entry = draft.entry(line, amount, [("operand", amount.unit.name)])
    if amount.unit.kind in ("gain", "frequency") and not subtracted:
        entry.role = meanings("", amount.unit)[0][0]
    return entry


def _unit_after(tokens: Sequence[Token], index: int) -> Unit:
    return next(filter(None, map(unit_of, tokens[index + 1 : index + 2])), NO_UNIT)


def named_operands(draft: Draft, line: Line, term: Term) -> list[Entry]:
    """The figures in a formula that also has symbols. They can only be recognised from elsewhere in the report."""
    made = []
    for index, token in enumerate(term.tokens):
        if token.type == "NUMBER" and "." in token.value and not token.value.startswith(_PI):
            unit = _unit_after(term.tokens, index)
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


def _powers(draft: Draft, formula: str, made: list[Entry], reading: Division) -> tuple[list[float], float] | None:
    """The power to which the result depends on each operand, and the constant factor that is left."""
    tree = expression(formula)
    values = {entry.id: draft.number(entry.printed) for entry in made}
    if tree is None or any(value <= 0 for value in values.values()):
        return None
    try:
        whole = value_at(tree, values, reading)
        doubled = [value_at(tree, {**values, key: 2 * value}, reading) for key, value in values.items()]
        powers = [round(math.log2(result / whole), 6) for result in doubled]
        return powers, whole / math.prod(math.pow(v, p) for v, p in zip(values.values(), powers, strict=True))
    except (ArithmeticError, ValueError, KeyError):
        return None


def _is_decade_of(factor: float, constant: float) -> bool:
    return factor > 0 and abs((decades := math.log10(factor / constant)) - round(decades)) < 0.001


def recognise(draft: Draft, formula: str, made: list[Entry]) -> Meaning | None:
    """What a formula works out, judged by how it depends on each operand. Gives the operands their roles."""
    for reading in Division:
        powers, factor = _powers(draft, formula, made, reading) or ([], 0.0)
        by_power: _ByPower = {}
        for entry, power in zip(made, powers, strict=False):
            by_power.setdefault(power, []).append(entry)
        if found := _of_sar(draft, by_power, factor) or _of_far_field(draft, by_power, factor):
            return found
    return _sum(draft, formula, made)


def _of_sar(draft: Draft, by_power: _ByPower, factor: float) -> Meaning | None:
    """P/d × √f of the SAR test exclusion, or the same solved for P."""
    shape = {power: len(entries) for power, entries in by_power.items()}
    linear = [draft.number(entry.printed) for entry in by_power.get(1, [])]
    if shape in ({1: 1, -1: 1, 0.5: 1}, {1: 1, 0.5: 1}):
        return _exclusion_value(draft, by_power, factor)
    if shape == {1: 2, -0.5: 1}:
        for threshold, distance in (by_power[1], by_power[1][::-1]):
            if not threshold.unit and draft.number(threshold.printed) in (3, 7.5):
                _cast(distance, "distance", "mm")
                _cast(by_power[-0.5][0], "frequency", "GHz")
                return "power_limit", "mW"
    # With the root of the frequency already taken, as in 2.56/5 × 1.57.
    rooted = shape == {1: 2, -1: 1} and draft.number(by_power[-1][0].printed) == 5 and 0.3 < linear[1] < 2.5
    return ("exclusion_value", "") if rooted else None


def _exclusion_value(draft: Draft, by_power: _ByPower, factor: float) -> Meaning | None:
    if not _is_decade_of(factor, 1 if -1 in by_power or factor > 0.05 else 1 / 3):
        return None
    _cast(by_power[1][0], "power", "mW")
    _cast(by_power[0.5][0], "frequency", "GHz" if draft.number(by_power[0.5][0].printed) < 90 else "MHz")
    for entry in by_power.get(-1, []):
        _cast(entry, "distance", "mm")
    return "exclusion_value", ""


def _of_far_field(draft: Draft, by_power: _ByPower, factor: float) -> Meaning | None:
    """PG/4πR², the same solved for R, or a limit that goes with the frequency."""
    shape = {power: len(entries) for power, entries in by_power.items()}
    if shape in ({1: 1, -2: 1}, {1: 2, -2: 1}) and _is_decade_of(factor, 1 / (4 * math.pi)):
        return _density(by_power, metres=draft.number(by_power[-2][0].printed) < 3)
    if shape == {1: 1} and (unit := next((unit for k, unit in _PER_FREQUENCY if math.isclose(factor, k)), None)):
        _cast(by_power[1][0], "frequency", unit)
        return ("density_limit", "mW/cm2") if unit == "MHz" else ("power_limit", "mW")
    if set(shape) <= {0.5, -0.5} and shape.get(0.5) and _is_decade_of(factor**2, 1 / (4 * math.pi)):
        return "safe_distance", "cm"
    return None


def _density(by_power: _ByPower, metres: bool) -> Meaning:
    _cast(by_power[-2][0], "distance", "m" if metres else "cm")
    first, *gain = sorted(by_power[1], key=lambda entry: kind_of(entry) != "power")
    _cast(first, "power" if gain else "eirp", "W" if metres else "mW")
    for entry in gain:
        _cast(entry, "gain", "numeric")
    return "density", "W/m2" if metres else "mW/cm2"


def _cast(entry: Entry, role: Role, unit: str) -> None:
    name = entry.unit or unit
    if UNITS[name].kind == UNITS[unit].kind and not UNITS[name].decibels:
        mean(entry, [(role, name)])


def _sum(draft: Draft, formula: str, made: list[Entry]) -> Meaning | None:
    """A sum of fractions, each a bare number or one number over another."""
    tree = expression(formula)
    parts = terms(tree) if tree else []
    fractions = all(0 < len(symbols_in(part)) <= 2 and part.data != "apply" for part in parts)
    if len(parts) < 2 or not fractions or any(map(in_decibels, made)):
        return None
    values = {entry.id: draft.number(entry.printed) for entry in made}
    largest = 200 if any(entry.unit == "%" for entry in made) else 2
    try:
        return ("ratio_sum", "") if all(0 <= value_at(part, values) < largest for part in parts) else None
    except (ArithmeticError, KeyError):
        return None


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


def without_names(line: Line) -> tuple[Line, list[tuple[int, str]]]:
    """`Wi-Fi (0.12/1.0) + BLE 0.01 = 0.13` with its names blanked out, and each name by the place of its term."""
    text, names = line.text, []
    for side in re.finditer(r"[^=:]*\+[^=:]*(?==)", text):
        parts = list(re.finditer(r"[^+]+", side.group()))
        terms = [list(_TERM.finditer(part.group())) for part in parts]
        if not all(terms) or not radios_in(side.group()) or re.search(r"dB|log", side.group()):
            continue
        for rank, (part, (*_, term)) in enumerate(zip(parts, terms, strict=True)):
            start = side.start() + part.start()
            before, after = part.group()[: term.start()], part.group()[term.end() :]
            names.append((start + term.start(), f"{before} {after}".strip(" ()[]->")))
            kept = before if not rank and not radios_in(before) else " " * len(before)
            text = text[:start] + kept + term.group() + " " * len(after) + text[start + len(part.group()) :]
    return Line(text, line.origins), names
