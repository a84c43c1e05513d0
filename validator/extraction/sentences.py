"""Reads the numbers of one sentence, or of one table cell, into entries."""

import re
from collections.abc import Sequence
from dataclasses import replace

from validator.extraction import substitutions
from validator.extraction.drafts import Draft, in_decibels, kind_of, mean, meanings_of, recast, subject_of
from validator.extraction.labels import CLAUSE_END, Labels
from validator.extraction.vocabulary import Meaning, has, meanings, qualifiers
from validator.notation.chains import Chain, Term, scan
from validator.notation.line import Line
from validator.notation.quantities import Quantity
from validator.notation.units import NO_UNIT, UNITS, Unit
from validator.radios import band_named, radios_in
from validator.report import LIMIT_OF, Entry
from validator.roles import CONDUCTED

_BELOW = re.compile(
    r"\b(?:(?:less|lower|smaller) than|below|under|within|not (?:exceed|more than|greater than))\b|[<≤]", re.I
)
# What may stand between two forms of one quantity: "14 dBm (25 mW)", "3 dBi, or 0.85 dBd", "... which is ...".
_SAME_AGAIN = re.compile(
    r"(?i)\s*(?:/ ?[a-z]{4,}\s*)?"
    r"(?:[(\[]\s*(?:=|~|≈|i\.e\.,?|or|max\w*\.?:?)?|-> ?:? ?x?|/|=|,? ?or|,? ?i\.e\.,?"
    r"|(?:[a-z.]{3,9})?,? ?(?:which |that |this )?(?:is|equals?|comes to|corresponds? to|equivalent to)"
    r"(?: equal to| equivalent to)?(?: about| approximately)?"
    r"|[=(] ?numeric(?:al)?(?: gain)?(?: of)?)\s*"
)
_FOR_PART = re.compile(r" ?\(?(?:for )?10? ?-? ?g\b", re.I)
_FOR_RADIO = re.compile(r" \(?(?:on|for|in) (?:the )?([^,;:=()]{2,24}?)(?:[,;).]|$| and )")
_IDENTIFIER = re.compile(r"\b(?:No\.?|ID|[Vv]ersion|Tel\.?|Fax|Phone|[Cc]ode) ?[:#]? ?$")
_REFERENCE = re.compile(r"(?i)\b(?:table|fig(?:ure)?|section|clause|note|annex|appendix|page|eq|item)s?\.? ?$")
_EQUATION_NUMBER = r"(?<=[\d²}%])[ .…]+\((?:\d|[Ee]q\w*\.? ?[\w.-]{1,5})\)$"
_RADIATED_AFTER = re.compile(r"(?i) ?\(?(e\.?i?\.?r\.?p\.?)\)?$")
_COEFFICIENT = re.compile(r"(?!3\.141|12\.56|376\.|299\.)(?:0\.0*)?[1-9](?:\.?\d){4,}(?:[Ee]-?\d+)? ?[*×·]")
"""A factor of five digits that is no constant of nature was worked out for the device."""
_CITED_NUMBER = r"(?i)(?:(?<=equation)|(?<=formula)|(?<=table)|(?<=figure)|(?<=\beq\.)) \w{1,2}-\d{1,2}\b"
_FOREIGN_UNIT = re.compile(r" ?(?:(?:V ?(?i:dc|ac)?|mAh?|[kKMG]?(?:bps|bit)|[Oo]hms?|[kh]Pa|ppm|kg)\b(?!/m)|[°℃Ω])")
_PART_OF_FORMULA = re.compile(r"(?i)\bf(?:req\w*|_\S+| ?\([MG]Hz\))? ?[/^]\{? ?$")
_ABOVE = re.compile(r"(?i)\bis (?:greater|higher|more|larger) than ?$|\bis above ?$")
_BOUNDS = re.compile(r"(?i)(?:than|below|under|exceeds?|within|at most)(?: or equal to)?\s*$")
_OPERATOR_WORD = re.compile(r"\b(?:divided|multiplied) by ?$")
_LINEAR = {"gain": "numeric", "level": "numeric", "power": "mW"}
_Found = list[Meaning]
_Step = tuple[str, list[Entry]]


def _is_bare(quantity: Quantity) -> bool:
    return quantity.unit is NO_UNIT and quantity.amount is not None


def _is_range_edge(chain: Chain) -> bool:
    """As in 0.3 ≤ f."""
    first, *others = chain.terms
    figures_follow = any(term.quantity or term.numeric for term in others)
    return first.quantity is not None and first.quantity.unit is NO_UNIT and not (first.relation or figures_follow)


def _as_bounded_figure(entry: Entry, relation: str, bound: Quantity) -> None:
    """What stands before "<" is the figure, even under a header that names its limit."""
    if entry.role.endswith("_limit") and not entry.formulas and relation[0] in "<≤":
        figures = [(role, entry.unit) for role, limit in LIMIT_OF.items() if limit == entry.role]
        mean(entry, figures or [("power", entry.unit)])
    elif entry.role == "operand" and bound.amount and bound.amount.printed in ("3", "3.0", "3,0", "7.5"):
        mean(entry, [("exclusion_value", "")])


class Sentence:
    def __init__(
        self, draft: Draft, line: Line, header: str = "", units: Sequence[Unit] = (), column: Sequence[Meaning] = ()
    ) -> None:
        line = line.replaced(_EQUATION_NUMBER, "") if "=" in line.text and not column else line
        line = line.replaced(_CITED_NUMBER, "") if "-" in line.text else line
        line, self._term_names = substitutions.without_names(line)
        self.draft, self.line, self.text = draft, line, line.text
        self.labels = Labels(line.text, draft.lead_in, header, units, column)
        self.in_cell = bool(column)
        self.entries: list[Entry] = []
        self._previous: Entry | None = None
        self._done = 0
        self._subject = draft.subject

    def read(self, above: Entry | None = None) -> list[Entry]:
        """`above` ends the line before: a line that is only a quantity may give it again in another unit."""
        chains, loose = scan(self.text)
        items: list[Chain | Quantity] = sorted([*chains, *loose], key=lambda item: item.start)
        if above and above.role != "tolerance" and len(items) == len(loose) == 1:
            alone = not (self.text[: loose[0].start] + self.text[loose[0].end :]).strip(" ()=")
            if alone and self._restate(above, loose[0], loose[0].unit):
                return self.entries
        for item, following in zip(items, [*items[1:], None], strict=False):
            if isinstance(item, Quantity):
                self._loose(item, following)
            elif not _is_range_edge(item):
                self._chain(item)
        return self.entries

    def _label(self, start: int) -> str:
        """A number's label. A radio named on the way to it is the subject from there on."""
        gap = self.text[self._done : start]
        if radios_in(gap) and not self.in_cell:
            self._subject = subject_of(CLAUSE_END.split(gap)[-1]) or subject_of(gap)
        elif (band := re.search(r"\bband ?\w+ ?:", gap, re.I)) and (family := radios_in(self._subject)):
            self._subject = f"{family[0].family} {band.group()[:-1]}"
        return self.labels.before(self._done, start)

    def _unit(self, quantity: Quantity, label: str) -> Unit:
        return self.labels.unit(quantity, label, sum(entry.role != "tolerance" for entry in self.entries))

    def _keep(self, made: list[Entry], subject: str = "") -> None:
        for entry in made:
            entry.subject = subject or self._subject
        self.entries += made

    def _add(self, quantity: Quantity, found: Sequence[Meaning], label: str) -> Entry:
        made = self.draft.entries(self.line, quantity, found, label)
        entry, previous, rest = made[0], self._previous, self.text[quantity.end :]
        part = qualifiers(rest[:24].split(" and")[0]).extremity
        if entry.role in ("exclusion_limit", "sar_limit") and part is not None:
            entry.extremity = part
        if entry.role == "tolerance" and previous and kind_of(previous) in ("power", "e_field"):
            entry.tolerance_of = previous.id
            if previous.role in ("power", "measured_power"):
                recast(previous, "target_power")
        named_after = _FOR_RADIO.match(rest) or (None if self.in_cell else re.match(r" ?\(([^()]{2,24})\)", rest))
        name = named_after.group(1) if named_after and kind_of(entry) in ("power", "gain") else ""
        self._keep(made, subject_of(name) or (name if band_named(name) else ""))
        self._previous, self._done = entry, quantity.end
        return entry

    def _loose(self, quantity: Quantity, following: Chain | Quantity | None) -> None:
        """A quantity that is in no equation."""
        gap, label = self.text[self._done : quantity.start], self._label(quantity.start)
        unit = self._unit(quantity, label)
        restated = self._previous and _SAME_AGAIN.fullmatch(gap) and self._restate(self._previous, quantity, unit)
        if not restated and not self._is_no_figure(quantity, gap, unit):
            self._new_figure(quantity, gap, label, unit, self._linear_twin(quantity, unit, following))

    def _new_figure(self, quantity: Quantity, gap: str, label: str, unit: Unit, twin: Unit | None) -> None:
        found, words = self.labels.meanings(quantity, twin or unit, label, self._done)
        compared = self._compared_before(gap + quantity.bound, unit)
        bare_in_prose = _is_bare(quantity) and not self.in_cell
        if bare_in_prose and not twin:
            found, quantity = self._as_bare(quantity, gap, found, unit)
        found = self._corrected(quantity, gap, label, found, unit)
        if compared and (limit := self._limit_for(compared, unit)):
            bound = ">" if _ABOVE.search(gap) else quantity.bound
            compared.under = self._add(replace(quantity, bound=bound), limit, words).id
        elif found or not bare_in_prose:
            self._add(quantity, found or ([] if self.in_cell else [("other", unit.name)]), words)

    def _as_bare(self, quantity: Quantity, gap: str, found: _Found, unit: Unit) -> tuple[_Found, Quantity]:
        bounded = re.search(r"[<≤]|under|below|than|\bis\b", gap + quantity.bound)
        if bounded and _FOR_PART.match(self.text, quantity.end):
            return [("exclusion_limit", "")], replace(quantity, bound=quantity.bound or "≤")
        found = self.labels.bare_meanings(quantity, gap, found, unit)
        is_coefficient = not found and _COEFFICIENT.match(self.text, quantity.start)
        return [("unknown", "")] if is_coefficient else found, quantity

    def _is_no_figure(self, quantity: Quantity, gap: str, unit: Unit) -> bool:
        """The 1500 of f/1500, a reference, a version or telephone number, or a voltage."""
        bare = _is_bare(quantity)
        if _PART_OF_FORMULA.search(gap) or (bare and re.match(r" ?[*/] ?f\b", self.text[quantity.end :])):
            return True
        if bare and _REFERENCE.search(gap):
            return True
        names = unit is NO_UNIT and _IDENTIFIER.search(gap)
        return bare and not self.in_cell and bool(names or _FOREIGN_UNIT.match(self.text, quantity.end))

    def _corrected(self, quantity: Quantity, gap: str, label: str, found: _Found, unit: Unit) -> _Found:
        """The meanings of a number, where its place in the sentence overrules its label."""
        role = found[0][0] if found else None
        printed = quantity.amount.printed.replace(",", ".") if quantity.amount else ""
        # In "the result is below 3.0" the words before the number name what it bounds.
        bounding = _BOUNDS.search(gap) or re.match(r" or (?:less|lower|below|under)", self.text[quantity.end :])
        if role == "exclusion_value" and bounding and printed in ("3", "3.0", "7.5"):
            return [("exclusion_limit", "")]
        radiated = _RADIATED_AFTER.match(self.text, quantity.end) if self.in_cell else None
        if radiated and role in CONDUCTED:
            return list(meanings(radiated.group(1), UNITS[found[0][1]]))
        after_tolerance = any(entry.role == "tolerance" for entry in self.entries[-2:]) and not quantity.tolerance
        is_top = role in ("power", "target_power") and after_tolerance and has(label, "maximum")
        return [("max_power", unit.name)] if is_top else found

    def _linear_twin(self, quantity: Quantity, unit: Unit, following: Chain | Quantity | None) -> Unit | None:
        """The unit of the first number of `0.485 (-3.14 dBi)`."""
        open_unit = _is_bare(quantity) and (unit is NO_UNIT or unit.decibels)
        if not (open_unit and isinstance(following, Quantity) and following.unit.decibels):
            return None
        kind, paired = following.unit.kind, _SAME_AGAIN.fullmatch(self.text[quantity.end : following.start])
        count = kind == "level" and not has(self.text[self._done : quantity.start], "gain")  # As in "1/8 (-9 dB)".
        return UNITS[_LINEAR[kind]] if kind in _LINEAR and paired and not count else None

    def _compared_before(self, gap: str, unit: Unit) -> Entry | None:
        """The figure that words such as "is less than" hold against the next number."""
        for entry in reversed(self.entries) if len(gap) <= 70 and (_BELOW.search(gap) or _ABOVE.search(gap)) else ():
            if entry.role in LIMIT_OF or (kind_of(entry) == "power" and entry.role != "power_limit"):
                return entry if unit.kind in (kind_of(entry), "none") and not entry.under else None
            if kind_of(entry) not in ("frequency", "distance") and entry.role != "operand":
                break
        return None

    def _limit_for(self, entry: Entry, unit: Unit) -> _Found:
        if kind_of(entry) == "power":
            return [("power_limit", unit.name or entry.unit)] if unit.kind == "power" or self.in_cell else []
        if entry.role == "operand" and unit is NO_UNIT:
            return [("operand", "")]
        return [(LIMIT_OF[role], unit.name or name) for role, name in meanings_of(entry) if role in LIMIT_OF]

    def _restate(self, previous: Entry, quantity: Quantity, unit: Unit) -> Entry | None:
        """Read a number as the one before it in another unit, or as the top of its tolerance, where it can be that."""
        last = self.entries[-1] if self.entries else previous
        if last.role == "tolerance" and previous.role in ("tolerance", "target_power"):
            return self._top_of_tolerance(last, quantity, unit, previous.label)
        unit = UNITS["numeric"] if self._is_ratio_of(previous, quantity) else unit
        if not self._is_another_form(previous, quantity, unit):
            return None
        entry = self._add(quantity, [(role, unit.name) for role, _ in meanings_of(previous)], previous.label)
        entry.restates, entry.given, entry.method = previous.id, previous.given, previous.method
        if previous.role == "power" and (after := meanings(self.text[quantity.end :][:14], unit, False)):
            for twin in (previous, entry):  # "5.9 dBm (3.89 mW EIRP)"
                recast(twin, *(role for role, _ in after))
        return entry

    def _is_ratio_of(self, gain: Entry, quantity: Quantity) -> bool:
        """As the 1.58 of `2 dBi (1.58)`. In a cell, `2.9 / 2.6` are the gains of two bands."""
        listed = self.in_cell and self.text[: quantity.start].rstrip().endswith("/")
        is_bare = quantity.unit is NO_UNIT and len(self.labels.units) < 2
        return in_decibels(gain) and kind_of(gain) == "gain" and is_bare and not listed

    def _top_of_tolerance(self, tolerance: Entry, quantity: Quantity, unit: Unit, label: str) -> Entry | None:
        target = next((entry for entry in self.entries if entry.id == tolerance.tolerance_of), None)
        if target is None or kind_of(target) != "power" or unit.kind not in ("power", "none"):
            return None
        return self._add(quantity, [("max_power", unit.name or target.unit)], label)

    def _is_another_form(self, previous: Entry, quantity: Quantity, unit: Unit) -> bool:
        kind = kind_of(previous)
        alike = unit.kind == kind or {kind, unit.kind} == {"none", "fraction"} or (kind, unit.kind) == ("gain", "level")
        count = kind == "fraction" and quantity.unit is NO_UNIT and re.match(r" ?[a-z]{3}", self.text[quantity.end :])
        restatable = quantity.amount is not None and previous.role not in ("operand", "frequency")
        return alike and restatable and not count and unit.name != previous.unit

    def _chain(self, chain: Chain) -> None:
        first, gap, label = chain.terms[0], self.text[self._done : chain.start], self._label(chain.start)
        if _OPERATOR_WORD.search(gap) and not first.quantity:
            self._done = chain.terms[-1].end
            return  # The end of a calculation that began in words.
        label = self._chain_label(chain, gap, label)
        # "5 W (= 37 dBm)" goes on from the quantity before it.
        goes_on = first.relation and re.fullmatch(r"\s*(/ ?[a-z]{4,})? ?[(\[]?\s*", gap)
        result = self._terms(chain, self._previous if goes_on else None, label)
        if result and (name := substitutions.name_of(gap) or substitutions.name_of(label)):
            self.draft.names[name] = result

    def _chain_label(self, chain: Chain, gap: str, label: str) -> str:
        if re.search(r": .*[*×/x].*[A-Za-z)]\W*$", label):  # A name, and then its formula in symbols.
            label = label.partition(": ")[0] + ":"
        if not re.search(r"[A-Za-z]{3}", label) and re.search(r"[\])] ?\w*\s*$", gap):
            return self.text[: chain.start]  # A formula in words stands before it.
        # The result of an equation that could not be parsed whole has that equation's name.
        broken = chain.terms[0].relation and gap.rstrip().endswith((")", "]", "}")) and "=" in self.text[: self._done]
        return self.text.partition("=")[0] if broken and not meanings(label, NO_UNIT) else label

    def _terms(self, chain: Chain, result: Entry | None, label: str) -> Entry | None:
        """Read the terms from left to right, and give the figure that they end in."""
        steps: list[_Step] = []
        symbolic = False
        for term in chain.terms:
            comparing = term.relation[:1] in ("<", "≤", ">", "≥") or term.relation == "=<"
            if term.quantity and comparing:
                result = self._compare(result, term, term.quantity, label, symbolic)
            elif term.quantity:
                result, steps, symbolic = self._value(result, term.quantity, label, steps), [], False
            elif term.numeric:
                steps.append(self._step(term, None if comparing or not steps else steps[-1]))
            elif formula := substitutions.sum_of_names(self.draft, term):
                steps.append((formula, []))
            else:
                self._keep(substitutions.named_operands(self.draft, self.line, term))
                result, symbolic = None if comparing else result, True
            self._done = term.end
        return result

    def _step(self, term: Term, before: _Step | None) -> _Step:
        """An expression in numbers. Those that the step before does not have are interim results."""
        formula, made = substitutions.operands(self.draft, self.line, term)
        self._keep(made)
        names = [name for at, name in self._term_names if term.start - 2 <= at < term.end]
        for name, part in zip(names, formula.split("+"), strict=False):
            for entry in (entry for entry in made if entry.id in part.split()):
                entry.subject = subject_of(name)
        for entry in made:
            if before and self.draft.number(entry.printed) not in {self.draft.number(one.printed) for one in before[1]}:
                entry.part_of = [before[0], formula]
        return formula, made

    def _compare(self, result: Entry | None, term: Term, quantity: Quantity, label: str, quoted: bool) -> Entry | None:
        if result:
            _as_bounded_figure(result, term.relation, quantity)
        if result and (limit := self._limit_for(result, quantity.unit)):
            entry = self._add(quantity, limit, self.labels.header if self.in_cell else label)
            result.under, entry.bound = entry.id, term.relation
            return entry
        self._done, count = term.start, len(self.entries)
        self._loose(replace(quantity, bound=term.relation), None)
        for entry in self.entries[count:]:
            entry.quoted = quoted
        return None

    def _value(self, before: Entry | None, quantity: Quantity, label: str, steps: list[_Step]) -> Entry:
        """The quantity after an equals sign."""
        # Where the label is itself a formula, the units in it are those of the inputs.
        unit = quantity.unit if steps and "√" in label and not self.in_cell else self._unit(quantity, label)
        entry = self._restate(before, quantity, unit if self.in_cell else quantity.unit) if before else None
        entry = entry or self._new_value(before, quantity, unit, label, steps)
        entry.formulas = [formula for formula, _ in steps]
        entry.tags.append("labelled")
        entry.given = entry.given and not steps
        if steps and entry.role == "distance":
            recast(entry, "safe_distance", "other")
        return entry

    def _new_value(self, before: Entry | None, quantity: Quantity, unit: Unit, label: str, steps: list[_Step]) -> Entry:
        found, words = self.labels.meanings(quantity, unit, label, self._done)
        if steps:
            found = self._worked(before, found, unit, words, steps)
        elif not self.in_cell and quantity.unit is NO_UNIT and quantity.amount:
            if before:  # A further step, as in 7.08 mW → 1.39.
                unit, found = NO_UNIT, []
            if unit is NO_UNIT:
                found = self.labels.symbol_meanings(quantity.amount.printed, label, found)
        entry = self._add(quantity, found or [("operand", unit.name)], words)
        if entry.role == "exclusion_value":
            entry.misprinted_unit = quantity.unit.name
        if before and not steps and entry.role == "e_field" and kind_of(before) not in ("e_field", "none"):
            self._mend_level(before, entry)
        return entry

    def _worked(self, before: Entry | None, found: _Found, unit: Unit, words: str, steps: list[_Step]) -> _Found:
        shapes = [shape for step in steps if (shape := substitutions.recognise(self.draft, *step))]
        if shapes and (shapes[0][0] == "safe_distance" or not found or found[0][0] != "safe_distance"):
            return substitutions.result_meanings(shapes[0], found, unit, words)
        if before and kind_of(before) == unit.kind:
            return [(role, unit.name) for role, _ in meanings_of(before)]
        return found

    def _mend_level(self, level: Entry, field: Entry) -> None:
        """A figure in some other unit that equals a field strength, and does so as dBµV/m, has the wrong unit."""
        volts = UNITS["dBuV/m"].to_base(min(self.draft.number(level.printed), 300))
        if 0.5 * volts < self.draft.base_value(field) < 2 * volts:
            level.misprinted_unit, field.restates = level.unit, level.id
            mean(level, [("field_level", "dBuV/m")])
            recast(field, "field_level")
