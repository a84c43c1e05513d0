"""Tells what a sentence says of the device from what it quotes or mentions in passing."""

import re

from validator.extraction.drafts import Draft, in_decibels, kind_of, mean, meanings_of, recast
from validator.extraction.vocabulary import Meaning, has, is_service_limit
from validator.notation.units import UNITS
from validator.report import Entry, Role

_QUOTING = re.compile(
    r"(?:are|is) determined (?:by|according)|applicable only|only (?:when|if)|\bwhen the\b|\bif (?:the|its?|a)\b"
    r"|shall\b|holds for|at or (?:above|below)|is equal to or less|100 ?MHz (?:to|and|-) ?6|\bbetween .* and"
    r"|\b(?:above|below|up to) [\d.]+ ?(?:[MG]Hz|[cm]m)|including tune-?up tolerance, ?mW|for 1 ?-? ?g SAR,? and"
    r"|\bstep \w\)|is (?:applied|entered|used) (?:to|as|for)|mm is (?:applied|used)"
    r"|multiplied by|\bany (?:device|source|separation)|\b1 ?mW is exempt"
    r"|\bexempts a\b|\botherwise\b|\bdefined as\b|(?:must|may) not exceed",
    re.I,
)
_MAINS = re.compile(r"supply|consum|\d ?V(?:dc|ac)?(?:\b(?!/)|/\d)|\bcoil|charg", re.I)
_RAISED = re.compile(r"(?i)power ?\((?:rated|nominal)[a-z ]*(?:\+|plus) ?([\d.]+) ?%\)")
_UNITS_EXPLAINED = re.compile(
    r"(?<![\d.])(?:1 ?mW/cm\S* (?:=|is|equals)\D{0,12}10 ?W/m|(?:10 ?W/m\S* = 1|1 ?W/m\S* = 0.1) ?mW/cm)"
)
_RULE_EDGES = {0.1, 0.3, 1.34, 3, 10, 20, 30, 48, 100, 300, 1000, 1500, 6000, 10_000, 100_000, 300_000}
_BAND_NAME = re.compile(r"2[.,]4|5([.,]\d)?|6")
_CONSTANTS = {"2.15", "1.64", "1.25", "3.14", "95.2", "104.8", "104.77"}
_RESULTS: list[Meaning] = [
    ("ratio", ""),
    ("exclusion_value", ""),
    ("ratio_sum", ""),
    ("gain", "numeric"),
    ("density", "mW/cm2"),
]
_OPERANDS: list[Meaning] = [("power", "mW"), ("gain", "numeric"), ("power_limit", "mW"), ("ratio", "")]


def weigh(draft: Draft, text: str, entries: list[Entry]) -> list[Entry]:
    """Mark the quoted numbers of a sentence, open up its vague ones, and drop those that are beside the point."""
    if re.match(r"(?i)\W*((measurement |expanded )?uncertaint|(relative )?humidity|(ambient )?temperature)", text):
        return []
    sentence = _Sentence(draft, text, entries)
    for entry in entries:
        sentence.weigh(entry)
    named = {name for entry in entries for name in (entry.restates, entry.tolerance_of, entry.under)}
    return [
        entry
        for entry in entries
        if entry.role != "other" or sentence.worked or entry.id in named or entry.restates or entry.alternatives
    ]


class _Sentence:
    def __init__(self, draft: Draft, text: str, entries: list[Entry]) -> None:
        self.draft, self.text, self.entries = draft, text, entries
        self.operands = {word for entry in entries for formula in entry.formulas for word in formula.split()}
        self.compared = {name for entry in entries if entry.under for name in (entry.id, entry.under)}
        self.worked = any(entry.formulas for entry in entries)
        # "Maximum power (rated + 20 %): 54 W"
        shares = _RAISED.findall(text)
        self.raised = [entry for entry in entries if entry.unit == "%" and entry.printed.lstrip("+") in shares]
        for entry in self.raised:
            recast(entry, "tolerance")
        self.quoting = bool(_QUOTING.search(text)) and not self.worked

    def weigh(self, entry: Entry) -> None:
        kind = kind_of(entry)
        if self.quoting and entry.id not in self.compared and not entry.restates and kind != "gain":
            own_maximum = kind == "power" and entry.role != "power_limit" and has(entry.label, "maximum")
            entry.quoted = not own_maximum or "equal to or less" in self.text
        if kind == "fraction" and re.search(r"(?i:humidity)|\bRH\b", self.text):
            recast(entry, "other")
        if entry.role == "directional_gain" and entry.unit == "dB" and entry.printed.startswith("+"):
            recast(entry, "array_gain")  # "the element gain + 3 dB"
        by_kind = {"frequency": self._frequency, "distance": self._distance, "power": self._power, "gain": self._gain}
        by_kind.get(kind, self._other)(entry)
        if entry.role.endswith("_limit") and entry.id not in self.compared and not entry.formulas:
            self._limit(entry)

    def _frequency(self, entry: Entry) -> None:
        low = self.draft.base_value(entry)
        high = UNITS[entry.unit].to_base(self.draft.number(entry.upper)) if entry.upper else low
        irrelevant = re.search(r"\brx\b|receiv|bandwidth|spacing|separation|\b[rv]bw|\bn ?$", entry.label, re.I)
        wider_than_any_radio = high > max(8 * low, 1000)
        if irrelevant or wider_than_any_radio or ({low, high} <= _RULE_EDGES and entry.id not in self.operands):
            recast(entry, "other")
        named = entry.unit == "GHz" and not entry.upper and _BAND_NAME.fullmatch(entry.printed)
        entry.quoted |= bool(named) and not self.worked and not has(entry.label, "frequency")

    def _distance(self, entry: Entry) -> None:
        if entry.role not in ("distance", "safe_distance") or entry.formulas:
            return
        value, operand = self.draft.base_value(entry), entry.id in self.operands
        measuring = any(other.role == "field_level" for other in self.entries) or "measur" in self.text.lower()
        if entry.unit == "m" and value in (100, 300, 1000, 3000) and measuring:
            recast(entry, "test_distance")
        elif value in (20, 0.5) or operand or entry.bound:
            recast(entry, "distance")
        # The 50 mm at which one step of the KDB hands over to the next.
        edge = entry.bound or re.search(r"(?i)threshold|allowed|- ?50", self.text)
        entry.quoted |= value == 5 and not operand and bool(edge)

    def _power(self, entry: Entry) -> None:
        model = re.search(rf"[A-Z]-?{re.escape(entry.printed)}W\b", self.text)
        if entry.unit == "W" and (model or _MAINS.search(self.text)):
            recast(entry, "other")
        elif entry.role in ("power", "target_power") and self.raised:
            recast(entry, "max_power")
        elif entry.role == "power_limit" and is_service_limit(entry.label, [self.draft.base_value(entry)]):
            recast(entry, "service_limit", "power_limit")
        elif entry.role == "power" and entry.id not in self.operands and not entry.restates:
            # Prose often says only "power" for a figure that was worked out; the arithmetic will tell which.
            roles: list[Role] = ["max_power", "average_power", "eirp", "erp"]
            exact = len(entry.printed) > 3 and not in_decibels(entry)
            roles += ["power_limit"] if entry.formulas or exact or has(self.text, "limit") else []
            mean(entry, [*meanings_of(entry), *((role, entry.unit) for role in roles)])

    def _gain(self, entry: Entry) -> None:
        if entry.role == "gain" and not entry.formulas and not entry.restates:
            recast(entry, "gain")
            if len(entry.printed) > 3 and has(entry.label, "maximum") and entry.id not in self.operands:
                recast(entry, "gain", "allowed_gain")

    def _limit(self, entry: Entry) -> None:
        if entry.unit in ("uV/m", "dBuV/m"):
            recast(entry, "other")  # A limit on emissions.
        alike = [other for other in self.entries if kind_of(other) == kind_of(entry)]
        listed = sum(not other.restates for other in alike) > 2 and not any(map(in_decibels, alike))
        entry.quoted |= listed or (not entry.unit and len(self.entries) > 1 and not entry.bound)

    def _other(self, entry: Entry) -> None:
        role = entry.role
        constant = role == "exclusion_value" and entry.printed in ("3.0", "7.5", "18.75") and not entry.formulas
        if (role == "density" and entry.printed in ("1", "10", "0.1") and _UNITS_EXPLAINED.search(self.text)) or (
            constant and not entry.under and not has(entry.label, "calculated")
        ):
            entry.quoted = True
        if kind_of(entry) == "area" and has(self.text, "sphere") and entry.id not in self.operands:
            recast(entry, "sphere_area")
        elif role == "operand":
            self._operand(entry)
        elif (
            role in ("ratio", "ratio_sum") and self.draft.base_value(entry) == 1 and not (entry.formulas or entry.under)
        ):
            recast(entry, "ratio_limit")
        elif role == "tolerance" and re.search(r"uncertain|temperat|humid|volt", self.text, re.I):
            recast(entry, "other")
        elif (
            role == "tolerance"
            and entry.printed.startswith("-")
            and re.search(r"\+ ?[\d.]+ ?(?:dB)? ?[/,] ?-", self.text)
        ):
            recast(entry, "other")  # The lower side of +1.5/-3 dB.
        elif role in ("exclusion_value", "density", "ratio", "ratio_sum", "sar", "duty") and not entry.formulas:
            entry.quoted |= bool(entry.bound)
        if role.endswith("_sum") and not entry.formulas and entry.alternatives and len(self.entries) > 2:
            entry.quoted = True  # One of a run of bare numbers, so only a guess.
        estimated = has(f"{self.draft.lead_in} {self.text}", "estimated")
        if role == "sar" and estimated and not entry.given and "estim" not in entry.label:
            entry.label = f"estimated {entry.label}"

    def _operand(self, entry: Entry) -> None:
        if entry.id in self.operands and len(entry.printed) > 2 and not entry.part_of and entry.unit in ("", "%"):
            mean(entry, [("operand", entry.unit), *([("ratio", "%")] if entry.unit else _OPERANDS)])
        elif not entry.unit and "=" not in self.text and entry.printed not in _CONSTANTS:
            mean(entry, [("operand", ""), *_RESULTS])
