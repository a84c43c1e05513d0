"""Reads the numbers of one sentence, or of one table cell, into entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from validator.extraction.drafts import Draft, in_decibels, kind_of, mean, meanings_of, recast, subject_of, tidy
from validator.extraction.equations import name_of, named_operands, operands, recognise, sum_of_names
from validator.extraction.vocabulary import Meaning, has, meanings, qualifiers
from validator.notation.chains import Chain, Term, scan
from validator.notation.line import Line
from validator.notation.quantities import Quantity, units_in
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import radios_in
from validator.report import Entry, Role

LIMIT_OF: dict[Role, Role] = {
    "density": "density_limit",
    "density_sum": "density_limit",
    "exclusion_value": "exclusion_limit",
    "e_field": "e_limit",
    "h_field": "h_limit",
    "sar": "sar_limit",
    "sar_sum": "sar_limit",
    "ratio": "ratio_limit",
    "ratio_sum": "ratio_limit",
    "splsr": "splsr_limit",
}
_SUMS: dict[str, Role] = {"sar": "sar_sum", "density": "density_sum", "fraction": "ratio_sum"}
_CLAUSE_END = re.compile(r"[;.,](?=\s)|;|\b(?:and|but|while|so|which)\b(?! e\.?i?\.?r\.?p)", re.I)
_TRAILING = re.compile(
    r"\s*\)?\s*\(?\s*((?:(?!(?:is|are|was|and|or|at|to|so|in|with|which|the|on|as|than|by)\b)[\w.-]+ ?){1,4})"
)
_BELOW = re.compile(
    r"\b(?:(?:less|lower|smaller) than|below|under|within|not (?:exceed|more than|greater than))\b|[<≤]", re.I
)
_SAME_AGAIN = re.compile(
    r"\s*(?:/ ?[a-z]{4,}\s*)?(?:[(\[]\s*(?:=|~|≈|i\.e\.,?|or|max\w*\.?:?)?|-> ?:? ?x?|/|=|,? ?or|,? ?i\.e\.,?|(?:[a-z.]{3,9})?,? ?(?:which |that |this )?(?:is|equals?|comes to|corresponds? to|equivalent to)(?: equal to| equivalent to)?(?: about| approximately)?|[=(] ?numeric(?:al)?(?: gain)?(?: of)?)\s*",
    re.I,
)
_INTRODUCED = re.compile(r"(?:[:=]|\b(?:is|was|of|to|gain|be|gives?|than|under|below))\s*$", re.I)
_FOR_PART = re.compile(r" ?\(?(?:for )?10? ?-? ?g\b", re.I)
_LINEAR = {"gain": "numeric", "level": "numeric", "power": "mW"}


@dataclass
class Sentence:
    """`header` and `units` are those of the cell's column, or the label of a label: value row."""

    draft: Draft
    line: Line
    header: str = ""
    units: Sequence[Unit] = ()
    column: Sequence[Meaning] = ()
    entries: list[Entry] = field(default_factory=list)
    _previous: Entry | None = None
    _done: int = 0
    _subject: str = ""

    def read(self, before: Entry | None = None) -> list[Entry]:
        """`before` ends the line above: a line that is only a quantity may give it again in another unit."""
        chains, loose = scan(self.line.text)
        self._subject = self.draft.subject
        items: list[Chain | Quantity] = [*chains, *loose]
        items.sort(key=lambda item: item.start)
        alone = (
            len(items) == 1
            and loose
            and not (self.line.text[: loose[0].start] + self.line.text[loose[0].end :]).strip(" ()=")
        )
        if before and alone and before.role != "tolerance" and self._restate(before, loose[0], loose[0].unit):
            return self.entries
        for index, item in enumerate(items):
            if isinstance(item, Chain):
                self._chain(item)
            else:
                self._loose(item, items[index + 1] if index + 1 < len(items) else None)
        return self.entries

    def _label(self, start: int) -> str:
        """The words since the last number, within the clause."""
        gap = self.line.text[self._done : start]
        clauses = _CLAUSE_END.split(gap)
        if radios_in(gap) and not self.column:
            self._subject = subject_of(clauses[-1]) or subject_of(gap)
        elif (band := re.search(r"\bband ?\w+ ?:", gap, re.I)) and (family := radios_in(self._subject)):
            self._subject = f"{family[0].family} {band.group()[:-1]}"
        # A comma inside a label, as in "Highest power, linear:", ends no clause.
        whole = len(gap) < 90 and self._done == 0 and re.search(r":[^,;]{0,8}$|=\s*$", gap)
        label = (gap if whole else " ".join(clauses[-1].split()[-16:])).strip()
        # Of "Compared with the limit: EIRP =" only the last name is the label.
        last = label.rstrip(" :=").rpartition(": ")[2]
        return last if self.line.text[start : start + 1] == "=" and has(last, "eirp") else label

    def _meanings(self, unit: Unit, label: str, start: int, end: int) -> tuple[list[Meaning], str]:
        """What the nearest words that say anything make of a number, and those words."""
        if self.column and unit.kind in (UNITS[self.column[0][1]].kind, "none") and not meanings(label, unit, False):
            return [(role, unit.name or name) for role, name in self.column], self.header
        trailing = match.group(1) if (match := _TRAILING.match(self.line.text, end)) else ""
        follows = not re.match(r"[^\d,;]{0,40}[:=]", self.line.text[end:])
        near = f"{label} {trailing if follows else ''}"
        bare = not re.search(r"[a-z]{4}", re.sub(r"(?i)for|band|mode|\w*hz", "", label)) or bool(radios_in(label))
        # Only a list item, such as "For 800 MHz: ...", continues the words before it.
        listed = (
            bare
            and not re.search(r"(?<![A-Za-z])[A-Z]\w?(_\S+)? ?=?$", label)
            and unit.kind not in ("distance", "frequency", "gain")
        )
        earlier = _CLAUSE_END.split(self.line.text[: self._done])[0][-120:]
        wider = (
            [earlier, self.header, self.draft.lead_in]
            if listed and not (unit.kind == "none" and "=" in self.line.text[:start])
            else [self.header]
        )
        if unit.kind == "distance" and re.match(r" of [^,.]{0,12}(cable|coax|feeder)", self.line.text[end:]):
            return [("cable_length", unit.name)], "cable"
        if (
            unit.kind == "distance"
            and self.draft.lead_in.endswith(":")
            and has(self.draft.lead_in, "safe")
            and len(label) < 12
        ):
            wider = [self.draft.lead_in]
        named = unit.kind == "power" and has(label, "power")
        for words in [near if unit.kind == "level" else label, near] + [
            f"{words} {label}" for words in wider if words and not named
        ]:
            found = meanings(words, unit, False)
            if found and (words in (label, near) or not label or not has(words, "total")):
                return list(found), words
        return list(meanings(near, unit)), near if trailing else label

    def _unit(self, quantity: Quantity, label: str) -> Unit:
        if quantity.unit is not NO_UNIT:
            return quantity.unit
        if self.units:
            used = sum(entry.role != "tolerance" for entry in self.entries)
            return self.units[min(used, len(self.units) - 1)]
        named = [
            unit
            for unit in units_in(label.rstrip(" :="))
            if re.search(r"[(\[,/]|\bin\b", label) and unit.kind != "area"
        ]
        return named[-1] if named and not re.search(r"[×*√]|\bx\b|\) ?/", label) else NO_UNIT

    def _add(self, quantity: Quantity, found: Sequence[Meaning], label: str) -> Entry:
        made = self.draft.entries(self.line, quantity, found, label)
        trailing = self.line.text[quantity.end : quantity.end + 24]
        if (
            re.search(r"[A-Za-z] ?/ ?$", self.line.text[: quantity.start])
            and not self.column
            and not quantity.unit.decibels
            and made[0].role.endswith("_limit")
        ):
            recast(made[0], "other")  # The 1500 of f/1500.
        if (
            made[0].role in ("exclusion_limit", "sar_limit")
            and (part := qualifiers(trailing.split(" and")[0]).extremity) is not None
        ):
            made[0].extremity = part
        if made[0].role == "tolerance" and self._previous and kind_of(self._previous) in ("power", "e_field"):
            made[0].tolerance_of = self._previous.id
            if self._previous.role in ("power", "measured_power"):
                recast(self._previous, "target_power")
        self._keep(made)
        self._previous, self._done = made[0], quantity.end
        return made[0]

    def _keep(self, made: list[Entry]) -> None:
        for entry in made:
            entry.subject = self._subject
        self.entries += made

    def _loose(self, quantity: Quantity, following: Chain | Quantity | None) -> None:
        previous, gap = self._previous, self.line.text[self._done : quantity.start]
        label = self._label(quantity.start)
        unit = self._unit(quantity, label)
        if previous and _SAME_AGAIN.fullmatch(gap) and self._restate(previous, quantity, unit):
            return
        found, words = self._meanings(unit, label, quantity.start, quantity.end)
        bare = quantity.unit is NO_UNIT and quantity.amount is not None
        if (
            bare
            and isinstance(following, Quantity)
            and _SAME_AGAIN.fullmatch(self.line.text[quantity.end : following.start])
        ):
            twin = following.unit
            if twin.decibels and twin.kind in _LINEAR and (unit is NO_UNIT or unit.decibels):
                found, words = self._meanings(UNITS[_LINEAR[twin.kind]], label, quantity.start, quantity.end)
                bare = False
        if (
            bare
            and not self.column
            and _FOR_PART.match(self.line.text, quantity.end)
            and re.search(r"[<≤]|under|below|than|\bis\b", gap + quantity.bound)
        ):
            found, bare = [("exclusion_limit", "")], False
            quantity = replace(quantity, bound=quantity.bound or "≤")
        compared = self._compared_before(gap + quantity.bound, unit)
        if compared and (limit := self._limit_for(compared, unit)):
            compared.under = self._add(quantity, limit, words).id
            return
        if bare and not self.column and not self._is_figure(quantity, gap, found, unit):
            return
        after_tolerance = any(entry.role == "tolerance" for entry in self.entries[-2:])
        if (
            found
            and found[0][0] in ("power", "target_power")
            and after_tolerance
            and has(label, "maximum")
            and not quantity.tolerance
        ):
            found = [("max_power", unit.name)]
        if not found and not self.column:
            found = [("operand" if bare else "other", unit.name)]
        self._add(quantity, found, words)

    def _is_figure(self, quantity: Quantity, gap: str, found: list[Meaning], unit: Unit) -> bool:
        """Whether a number with no unit is more than a count, a clause number or part of a name."""
        printed = quantity.amount.printed if quantity.amount else ""
        after = self.line.text[quantity.end : quantity.end + 3]
        if re.match(r"[A-Za-z/*×^]|-\w|\.\d|:| [fR]\b| [/*×x] ", after) or re.search(
            r"(?:[/*×^{_\w-]|\b(?:table|section|clause|part|no|eq|issue|v)\.? ?)$", gap, re.I
        ):
            return False
        introduced = (
            bool(found)
            and found[0][0] != "other"
            and bool(_INTRODUCED.search(gap) or meanings(" ".join(gap.split()[-1:]), NO_UNIT)[:1] == tuple(found[:1]))
        )
        whole = not re.search(r"[.,]", printed)
        if whole and len(printed) > 5:
            return False
        labelled = gap.rstrip().endswith((":", "=")) and bool(meanings(gap[-60:], NO_UNIT)) and len(printed) < 4
        if introduced and (
            not whole or labelled or (found[0][0] == "gain" and len(printed) < 4) or unit is not NO_UNIT
        ):
            return True
        found[:] = [("exclusion_limit", "")] if printed.replace(",", ".") in ("3.0", "7.5") else []
        return not whole and quantity.start > 0

    def _compared_before(self, gap: str, unit: Unit) -> Entry | None:
        """The figure that words such as "is less than" hold against the next number."""
        if not _BELOW.search(gap) or len(gap) > 70:
            return None
        for entry in reversed(self.entries):
            if entry.role in LIMIT_OF or (kind_of(entry) == "power" and entry.role != "power_limit"):
                return entry if unit.kind in (kind_of(entry), "none") and not entry.under else None
            if kind_of(entry) not in ("frequency", "distance") and entry.role != "operand":
                return None
        return None

    def _limit_for(self, entry: Entry, unit: Unit) -> list[Meaning]:
        if kind_of(entry) == "power":
            return [("power_limit", unit.name or entry.unit)] if unit.kind == "power" or self.column else []
        if entry.role == "operand" and unit is NO_UNIT:
            return [("operand", "")]
        return [(LIMIT_OF[role], unit.name or name) for role, name in meanings_of(entry) if role in LIMIT_OF]

    def _restate(self, previous: Entry, quantity: Quantity, unit: Unit) -> Entry | None:
        """Read a number as the one before it in another unit, where it can be that."""
        if previous.role == "tolerance":
            target = next((entry for entry in self.entries if entry.id == previous.tolerance_of), None)
            fits = target is not None and unit.kind in ("power", "none") and kind_of(target) == "power"
            return (
                self._add(quantity, [("max_power", unit.name or target.unit)], previous.label)
                if target and fits
                else None
            )
        if (
            previous.role == "target_power"
            and self.entries
            and self.entries[-1].role == "tolerance"
            and unit.kind in ("power", "none")
        ):
            return self._add(quantity, [("max_power", unit.name or previous.unit)], previous.label)
        kind = kind_of(previous)
        if quantity.unit is NO_UNIT and in_decibels(previous) and kind == "gain" and len(self.units) < 2:
            unit = UNITS["numeric"]
        if {kind, unit.kind} == {"none", "fraction"} or (kind, unit.kind) == ("gain", "level"):
            kind = unit.kind
        if previous.role == "operand":
            return None
        if unit.kind != kind or unit.name == previous.unit or quantity.amount is None or kind == "frequency":
            return None
        entry = self._add(quantity, [(role, unit.name) for role, _ in meanings_of(previous)], previous.label)
        entry.restates, entry.given, entry.method = previous.id, previous.given, previous.method
        if (
            kind == "power"
            and previous.role == "power"
            and (after := meanings(self.line.text[quantity.end :][:8], unit, False))
        ):
            for twin in (previous, entry):
                recast(twin, *(role for role, _ in after))
        return entry

    def _chain(self, chain: Chain) -> None:
        first = chain.terms[0].quantity
        if (
            first
            and first.unit is NO_UNIT
            and not chain.terms[0].relation
            and not any(term.quantity or term.numeric for term in chain.terms[1:])
        ):
            return  # The edge of a range, as in 0.3 ≤ f.
        gap = self.line.text[self._done : chain.start]
        label = self._label(chain.start)
        if not re.search(r"[A-Za-z]{3}", label) and re.search(r"[\])] ?\w*\s*$", gap):
            label = self.line.text[: chain.start]  # A formula in words stands before it.
        steps: list[tuple[str, list[Entry]]] = []
        # "5 W (= 37 dBm)" goes on from the quantity before it.
        result = (
            self._previous if re.fullmatch(r"\s*(/ ?[a-z]{4,})? ?[(\[]?\s*", gap) and chain.terms[0].relation else None
        )
        symbolic = False
        for term in chain.terms:
            comparing = term.relation[:1] in ("<", "≤", ">", "≥") or term.relation == "=<"
            if term.numeric:
                formula, made = operands(self.draft, self.line, term)
                self._keep(made)
                if steps and not comparing:
                    known = {self.draft.number(entry.printed) for entry in steps[-1][1]}
                    for entry in made:
                        entry.part_of = [] if self.draft.number(entry.printed) in known else [steps[-1][0], formula]
                steps.append((formula, made))
            elif term.quantity is None and (formula := sum_of_names(self.draft, term)):
                steps.append((formula, []))
            elif term.quantity is None:
                symbolic = True
                self._keep(named_operands(self.draft, self.line, term))
                result = None if comparing else result
            elif comparing:
                result = self._compare(result, term, term.quantity, label, symbolic)
            else:
                result = self._value(result, term.quantity, label, steps)
                steps, symbolic = [], False
            self._done = term.end
        if result and (name := name_of(label)):
            self.draft.names[name] = result

    def _compare(
        self, result: Entry | None, term: Term, quantity: Quantity, label: str, symbolic: bool
    ) -> Entry | None:
        if result and result.role.endswith("_limit") and not result.formulas and term.relation[0] in "<≤":
            # What stands before "<" is the figure, even under a header that names its limit.
            figures = [(role, result.unit) for role, limit in LIMIT_OF.items() if limit == result.role]
            mean(result, figures or [("power", result.unit)])
        if (
            result
            and result.role == "operand"
            and quantity.amount
            and quantity.amount.printed in ("3", "3.0", "3,0", "7.5")
        ):
            mean(result, [("exclusion_value", "")])
        limit = self._limit_for(result, quantity.unit) if result else []
        if result and limit:
            entry = self._add(quantity, limit, self.header if self.column else label)
            result.under, entry.bound = entry.id, term.relation
            return entry
        self._done = term.start
        self._loose(replace(quantity, bound=term.relation), None)
        if symbolic and self._previous and self._previous.location.start is not None and self._done == quantity.end:
            self._previous.quoted = True
        return None

    def _value(
        self, before: Entry | None, quantity: Quantity, label: str, steps: list[tuple[str, list[Entry]]]
    ) -> Entry:
        unit = (
            self._unit(quantity, label)
            if not steps or self.column
            else quantity.unit
            if quantity.unit is not NO_UNIT or "√" in label
            else self._unit(quantity, label)
        )
        entry = self._restate(before, quantity, quantity.unit if not self.column else unit) if before else None
        if entry is None:
            found, words = self._meanings(unit, label, quantity.start, quantity.end)
            shapes = [shape for formula, made in steps if (shape := recognise(self.draft, formula, made))]
            if before and not steps and quantity.unit is NO_UNIT and not self.column:
                unit, found = NO_UNIT, []  # A further step, as in 7.08 mW → 1.39.
            if shapes:
                found = self._by_shape(shapes[0], found, unit, words)
            if before and steps and kind_of(before) == unit.kind and not shapes:
                found = [(role, unit.name) for role, _ in meanings_of(before)]
            if not steps and not self.column and unit is NO_UNIT and not self._is_named(label, found):
                threshold = quantity.amount and quantity.amount.printed in ("3.0", "7.5")
                introduced = has(self.draft.lead_in, "limit") and self.draft.lead_in.endswith(":")
                found = (
                    [("exclusion_limit", "")]
                    if threshold
                    else list(meanings(self.draft.lead_in, unit))
                    if introduced
                    else []
                )
            entry = self._add(quantity, found or [("operand", unit.name)], words)
            if entry.role == "exclusion_value" and quantity.unit is not NO_UNIT:
                entry.misprinted_unit = quantity.unit.name
            if (
                before
                and not steps
                and entry.role == "e_field"
                and kind_of(before) == "distance"
                and self.draft.number(before.printed) > 40
            ):
                # A level said to equal a field strength, with "dBµV/" lost before its "m".
                before.misprinted_unit, entry.restates = before.unit, before.id
                mean(before, [("field_level", "dBuV/m")])
                recast(entry, "field_level")
        entry.formulas = [formula for formula, _ in steps]
        if steps and entry.role == "distance":
            mean(entry, [("safe_distance", entry.unit), ("other", entry.unit)])
        if steps:
            entry.given = False
        return entry

    @staticmethod
    def _is_named(label: str, found: list[Meaning]) -> bool:
        """A single letter before a bare number, as in `D=3` or `S = 3.0`, says too little."""
        return bool(found) and (
            len(re.sub(r"(?i)where|\W", "", tidy(label))) > 2 or (found[0][0] in ("gain", "duty") and "π" not in label)
        )

    @staticmethod
    def _by_shape(shape: Meaning, found: list[Meaning], unit: Unit, label: str) -> list[Meaning]:
        role, name = shape
        if role == "ratio_sum":
            if unit.kind in _SUMS:
                return [(_SUMS[unit.kind], unit.name)]
            if unit is not NO_UNIT:
                return found
            return [("sar_sum", "W/kg"), shape] if has(label, "sar") and not has(label, "ratio") else [shape]
        if role == "exclusion_value":
            return [("sar", unit.name)] if unit.kind == "sar" else [shape]
        return [(role, unit.name if unit.kind == UNITS[name].kind else name)]
