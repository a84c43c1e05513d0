"""A derivation as arithmetic that a reader can type into a calculator: `formula, where step; step`."""

import re
from dataclasses import replace

from validator.engine.values import AGAIN, Relation, Value, derive
from validator.interval import Interval
from validator.notation.units import NO_UNIT, UNITS, Unit, significant, with_unit
from validator.regulations.exclusion import SMALLEST_DISTANCE
from validator.regulations.physics import round_half_up
from validator.roles import KIND_OF

_BASE = {"power": "mW", "distance": "cm", "density": "mW/cm2", "frequency": "MHz", "gain": "numeric", "time": "ms"}
_BASE |= {"e_field": "V/m", "h_field": "A/m", "flux": "uT", "sar": "W/kg", "area": "cm2"}
_METRIC = {"power": "W", "distance": "m", "density": "W/m2"}
_LEVELS = {"power": "dBm", "gain": "dBi", "e_field": "dBuV/m"}
_PLACE = re.compile(r"\{(\d+)(?::([^{}]+))?\}")
"""A place such as `{0:mW}` in one of our own working patterns. No report's wording is tested here."""
_LISTS = {
    "{all}": (" + ", "{}"),
    "{list}": (" and ", "{}"),
    "{roots}": (" + ", "√({})"),
    "{squares}": (" + ", "({})²"),
}
_DIGITS = 4


def _kind(value: Value) -> str:
    if value.relation is AGAIN:
        return _kind(value.parts[0])
    return value.unit.kind if value.unit and value.role not in KIND_OF else KIND_OF.get(value.role, "none")


def _number(value: float, unit: Unit) -> str:
    number = unit.from_base(value)
    return with_unit(f"{number:.2f}" if unit.decibels else significant(number, _DIGITS), unit.name)


class _Writer:
    def __init__(self, metric: bool) -> None:
        self.linear = _BASE | _METRIC if metric else _BASE
        self.steps: list[str] = []

    def unit_for(self, value: Value, level: bool) -> Unit:
        if level:
            return UNITS[_LEVELS.get(_kind(value), "dB")]
        return UNITS[self.linear.get(_kind(value), "")]

    def formula(self, value: Value, level: bool) -> tuple[str, Unit]:
        """The working of a derived value, and the unit that it yields."""
        relation = value.relation
        if relation is None or relation is AGAIN:
            unit = self.unit_for(value, level)
            return self.operand(value.parts[0] if value.parts else value, unit), unit
        level = level and bool(relation.in_decibels)
        pattern = _spelt_out(relation.in_decibels if level else relation.working, len(value.parts))
        text = _PLACE.sub(lambda match: self._part(value, match, level), pattern)
        if relation.gives == "base":
            return text, UNITS[_BASE.get(_kind(value), "")]
        return text, UNITS[relation.gives] if relation.gives else self.unit_for(value, level)

    def _part(self, value: Value, match: re.Match[str], level: bool) -> str:
        part, form = value.parts[int(match.group(1))], match.group(2) or ""
        if form in ("printed", "base", "mixed"):
            return _bare(part, form, follows_sign=match.start() > 0)
        if form.endswith("mm") and value.role == "exclusion_value" and part.nominal < SMALLEST_DISTANCE:
            self.steps.append(f"{_number(part.nominal, UNITS['mm'])} counts as 5 mm")
            return "5 mm"
        if form.startswith("whole "):
            unit = UNITS[form.removeprefix("whole ")]
            return self._rounded(self.operand(part, unit), part, unit)
        if value.relation and value.relation.working.startswith(("the ", "half ")) and part.band:
            return f"{significant(part.span.low, 6)}–{significant(part.span.high, 6)} MHz"
        if not form and _runs_on(value, part, match.start(), level):
            return self.formula(part, level)[0]
        text = self.operand(part, UNITS[form] if form else self.unit_for(part, level))
        return f"({text})" if text.startswith("-") and match.start() else text

    def _rounded(self, text: str, part: Value, unit: Unit) -> str:
        whole = with_unit(f"{round_half_up(unit.from_base(part.nominal)):g}", unit.name)
        if whole != text:
            self.steps.append(f"{text} rounds to {whole}")
        return whole

    def operand(self, value: Value, unit: Unit) -> str:
        """A value as a number in some unit, with the step that gave it where that is not plain."""
        printed, theirs = _as_printed(value), value.unit or NO_UNIT
        if printed and (theirs is unit or (theirs.name, unit.name) in _AS_GOOD):
            return printed
        text = _number(value.nominal, unit)
        if printed and theirs.decibels != unit.decibels:
            self.steps.append(f"{printed} = {text}")
        elif value.relation and not value.relation.working.startswith(("the ", "half ")):
            self._explain(value, unit, text)
        return text

    def _explain(self, value: Value, unit: Unit, text: str) -> None:
        inner, gives = self.formula(value, bool(unit.decibels))
        if inner != text:
            step = f"{inner} = {_number(value.nominal, gives)}"
            self.steps.append(step if gives is unit else f"{step} = {text}")


_AS_GOOD = {("%", ""), ("numeric", ""), ("", "numeric"), ("dB", "dBi")}


def _as_printed(value: Value) -> str:
    """Empty for a value that is not one printed number as it stands."""
    if value.check is None or value.unit is None or value.mended or value.band or _is_turned(value):
        return ""
    return with_unit(f"{value.check.mention.number:f}", value.unit.name)


def _is_turned(value: Value) -> bool:
    """A loss that is printed as a negative level, or a tolerance in per cent."""
    if value.check is None or value.unit is None:
        return False
    return abs(value.unit.to_base(min(float(value.check.mention.number), 300)) - value.nominal) > 1e-9 * value.nominal


def _bare(part: Value, form: str, follows_sign: bool) -> str:
    """An operand of the report's own equation."""
    if part.check is None or form == "base" or (form == "mixed" and "bare" not in part.check.tags):
        return significant(part.nominal, 6)
    number = part.unit.from_base(part.nominal) if part.mended and part.unit else float(part.check.mention.number)
    text = significant(number, 6) if part.mended else f"{part.check.mention.number:f}"
    text += " %" * (part.unit is UNITS["%"])
    return f"({text})" if number < 0 and follows_sign else text


def _runs_on(value: Value, part: Value, position: int, level: bool) -> bool:
    """A product or a sum of levels that opens a formula is written out in it."""
    relation = part.relation
    if relation is None or not relation.in_decibels or relation.gives:
        return False
    rooted = value.relation is not None and value.relation.working.startswith(("√({0}", "2.56 × {0}", "4 × {0}"))
    return position == 0 or (rooted and part is value.parts[0] and not level)


def _spelt_out(pattern: str, count: int) -> str:
    for name, (joint, form) in _LISTS.items():
        pattern = pattern.replace(name, joint.join(form.format(f"{{{at}}}") for at in range(count)))
    return pattern.replace("{count}", str(count))


def _converted(source: Value, unit: Unit) -> str:
    """One quantity in another unit."""
    if source.check is None or source.unit is None or source.mended or _is_turned(source):
        return _number(source.nominal, unit)
    printed, theirs = f"{source.check.mention.number:f}", source.unit
    if theirs.kind == "density" and unit.kind != "density":  # A density stands for its ratio where the limit is 1.
        return f"{with_unit(printed, theirs.name)} / 1 mW/cm²"
    if theirs.decibels and not unit.decibels and theirs.scale == 1:
        return with_unit(f"10^({printed}/{theirs.decibels})", _BASE.get(theirs.kind, ""))
    if unit.decibels and not theirs.decibels:
        return f"{unit.decibels} log({significant(source.nominal / unit.scale, 6)})"
    return with_unit(printed, theirs.name)


def _at_frequency(value: Value, frequency: float) -> Value:
    if value.band:
        return replace(value, span=Interval.exactly(frequency), nominal=frequency, band=False, check=None)
    if value.relation is None or not any(part.band for part in value.walk()):
        return value
    return derive(value.relation, *(_at_frequency(part, frequency) for part in value.parts)) or value


def pinned(value: Value, wanted: float) -> Value:
    """A value over a band, at the frequency of that band which comes nearest to a figure."""
    band = next((part.span for part in value.walk() if part.band), None)
    if band is None:
        return value
    low, high = band.low, band.high
    rising = _at_frequency(value, high).nominal >= _at_frequency(value, low).nominal
    if _at_frequency(value, high).nominal == _at_frequency(value, low).nominal:
        return value if _is_looked_up(value.relation) else _at_frequency(value, low)
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if (_at_frequency(value, middle).nominal < wanted) == rising else (low, middle)
    ends = (_at_frequency(value, frequency) for frequency in (band.low, band.high, float(f"{low:.4g}")))
    return min(ends, key=lambda one: abs(one.nominal - wanted))


def _is_looked_up(relation: Relation | None) -> bool:
    return relation is not None and relation.working.startswith(("the ", "half "))


def working(value: Value, unit: Unit = NO_UNIT) -> str:
    """How a value is reached, in the unit in which it is to be given."""
    writer = _Writer(metric=unit.name in _METRIC.values())
    try:
        if value.relation is AGAIN or value.relation is None:
            return _converted(value.parts[0] if value.parts else value, unit)
        value = pinned(value, value.nominal)
        text, gives = writer.formula(value, bool(unit.decibels))
        in_other_unit = gives.scale != unit.scale or gives.decibels != unit.decibels
        if in_other_unit and not _is_looked_up(value.relation):
            text = f"{text} = {_number(value.nominal, gives)}"
    except (ArithmeticError, ValueError):
        return ""
    steps = "; ".join(dict.fromkeys(writer.steps))
    return f"{text}, where {steps}" if steps else text
