"""Finds the words in a sentence that say what a number is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from validator.extraction.vocabulary import Meaning, has, meanings
from validator.notation.quantities import Quantity, units_in
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import radios_in

CLAUSE_END = re.compile(r"[;.,](?=\s)|;|\b(?:and|but|while|so|which)\b(?! e\.?i?\.?r\.?p)", re.I)
_STOP_WORDS = "is(?! radiated)|are|was|and|or|at|to|so|in|with|which|the|on|as|than|by"
_TRAILING = re.compile(rf"\s*\)?\s*\(?\s*((?:(?!(?:{_STOP_WORDS})\b)[\w.-]+ ?){{1,4}})")
_DEFINITION = re.compile(r" is the ((?:[\w.-]+ ?){1,4})")
_INTRODUCED = re.compile(r"(?:[:=]|\b(?:is|was|of|to|gain|be|gives?|than|under|below))\s*$", re.I)
_IN_A_NAME = re.compile(r"(?:[/*×^{_\w-]|\d:|\b(?:table|section|clause|part|no|eq|issue|v)\.? ?)$", re.I)
_IN_A_FORMULA = re.compile(r"[A-Za-z/*×^]|-\w|\.\d|:| [fR]\b| [/*×x] ")
_OPENS_WITH_LIMIT = re.compile(r"(?i)\W*(?:\w+ ){0,2}limit")
_LONGEST_LABEL = 16


def _may_be(found: Meaning, gap: str, printed: str, unit: Unit) -> bool:
    """Whether the words before a bare number introduce it as what they name."""
    introduced = _INTRODUCED.search(gap) or meanings("".join(gap.split()[-1:]), NO_UNIT)[:1] == (found,)
    labelled = gap.rstrip().endswith((":", "=")) and meanings(gap[-60:], NO_UNIT)
    of_a_rule = re.search(r"(?i)\brule\b", gap) and not has(gap, "threshold") and "limit" not in gap.lower()
    part_number = of_a_rule and found[0].endswith("_limit")  # "Rule part: 90"
    small = len(printed) < 4 and (labelled or found[0] == "gain") and not part_number
    return bool(introduced and (re.search(r"[.,]", printed) or small or unit is not NO_UNIT))


@dataclass(frozen=True, slots=True)
class Labels:
    """`header`, `units` and `column` are those of a cell's column; `header` is also a label: value row's label."""

    text: str
    lead_in: str
    header: str = ""
    units: Sequence[Unit] = ()
    column: Sequence[Meaning] = ()

    def before(self, done: int, start: int) -> str:
        """The words between the last number and this one, within the clause."""
        gap = self.text[done:start]
        # A comma inside a label, as in "Highest power, linear:", ends no clause.
        whole = len(gap) < 90 and done == 0 and re.search(r":[^,;]{0,8}$|=\s*$", gap)
        label = (gap if whole else " ".join(CLAUSE_END.split(gap)[-1].split()[-_LONGEST_LABEL:])).strip()
        # Of "Compared with the limit: EIRP =" only the last name is the label.
        last = label.rstrip(" :=").rpartition(": ")[2]
        return last if self.text[start : start + 1] == "=" and has(last, "eirp") else label

    def unit(self, quantity: Quantity, label: str, position: int) -> Unit:
        """A number's own unit, or else that of its column or label. `position` counts the cell's earlier figures."""
        if quantity.unit is not NO_UNIT:
            return quantity.unit
        if self.units:
            return self.units[min(position, len(self.units) - 1)]
        set_off = re.search(r"[(\[,/]|\bin\b|(?i:watts):", label) and not re.search(r"[×*√]|\bx\b|\) ?/", label)
        named = [unit for unit in units_in(label.rstrip(" :=")) if set_off and unit.kind != "area"]
        return named[-1] if named else NO_UNIT

    def meanings(self, quantity: Quantity, unit: Unit, label: str, done: int) -> tuple[list[Meaning], str]:
        """What the nearest words that say anything make of a number, and those words."""
        if self.column and unit.kind in (UNITS[self.column[0][1]].kind, "none") and not meanings(label, unit, False):
            return [(role, unit.name or name) for role, name in self.column], self.header
        if unit.kind == "distance" and re.match(r" of [^,.]{0,12}(cable|coax|feeder)", self.text[quantity.end :]):
            return [("cable_length", unit.name)], "cable"
        return self._by_words(quantity, unit, label, done)

    def _by_words(self, quantity: Quantity, unit: Unit, label: str, done: int) -> tuple[list[Meaning], str]:
        rest = self.text[quantity.end :]
        # Words after a number describe it, unless they are the label of the next.
        trailing = _TRAILING.match(rest) if not re.match(r"[^\d,;]{0,40}[:=]| ?\([A-Za-z ]+ \d", rest) else None
        trailing = (not label and _DEFINITION.match(rest)) or trailing
        near = f"{label} {trailing.group(1)}" if trailing else label
        for words in (near if unit.kind == "level" else label, near):
            if found := meanings(words, unit, False):
                return list(found), words
        for context in self._wider(quantity, unit, label, done):
            # Under "Sum of ...", a figure with a name of its own is a term and not the sum.
            if (found := meanings(f"{context} {label}", unit, False)) and not (label and has(context, "total")):
                return list(found), f"{context} {label}"
        # Under "Peak output power", a line such as "Wi-Fi: 20 dBm" is of that too.
        return list(meanings(near, unit)), f"{self.header} {near}".strip() if unit.kind == "power" else near

    def _wider(self, quantity: Quantity, unit: Unit, label: str, done: int) -> list[str]:
        """Only a list item, such as "For 800 MHz: ...", continues the words before it."""
        if unit.kind == "power" and has(label, "power"):
            return []
        if unit.kind == "density" and re.fullmatch(r"S ?=?", label) and _OPENS_WITH_LIMIT.match(self.text):
            return ["limit"] if "/" not in self.text[:done] else []  # "Limit at 450 MHz, S = ..."
        if unit.kind == "distance" and self.lead_in.endswith(":") and has(self.lead_in, "safe") and len(label) < 12:
            return [self.lead_in]
        opening = CLAUSE_END.split(self.text[:done])[0][-120:]
        listed = self._is_list_item(quantity, unit, label)
        return [words for words in ([opening, self.header, self.lead_in] if listed else [self.header]) if words]

    def _is_list_item(self, quantity: Quantity, unit: Unit, label: str) -> bool:
        wordless = not re.search(r"[a-z]{4}", re.sub(r"(?i)for|band|mode|\w*hz", "", label)) or bool(radios_in(label))
        symbol = re.search(r"(?<![A-Za-z])[A-Z]\w?(_\S+)? ?=?$", label)
        in_equation = unit.kind == "none" and "=" in self.text[: quantity.start]
        return wordless and not symbol and not in_equation and unit.kind not in ("distance", "frequency", "gain")

    def bare_meanings(self, quantity: Quantity, gap: str, found: list[Meaning], unit: Unit) -> list[Meaning]:
        """What a number with no unit is. Nothing, where it is a count, a clause number or part of a name."""
        printed = quantity.amount.printed if quantity.amount else ""
        whole = not re.search(r"[.,]", printed)
        if _IN_A_FORMULA.match(self.text, quantity.end) or _IN_A_NAME.search(gap) or (whole and len(printed) > 5):
            return []
        threshold = printed.replace(",", ".") in ("3.0", "7.5")
        if quantity.bound and threshold:
            return [("exclusion_limit", "")]
        if found and found[0][0] != "other" and _may_be(found[0], gap, printed, unit):
            return found
        return [] if whole or quantity.start == 0 else [("exclusion_limit" if threshold else "operand", "")]

    def symbol_meanings(self, printed: str, label: str, found: list[Meaning]) -> list[Meaning]:
        """The same after an equals sign, where a single letter, as in `D=3` or `S = 3.0`, says too little."""
        name = re.sub(r"(?i)where|[\W_]", "", label)
        if found and (len(name) > 2 or (found[0][0] in ("gain", "duty") and "π" not in label)):
            return found
        if printed in ("3.0", "7.5"):
            return [("exclusion_limit", "")]
        announced = has(self.lead_in, "limit") and self.lead_in.endswith(":")
        return list(meanings(self.lead_in, NO_UNIT)) if announced else []
