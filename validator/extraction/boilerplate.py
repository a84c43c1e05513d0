"""Tells what a sentence says of the device from what it quotes or mentions in passing."""

import re

from validator.extraction import phrases
from validator.extraction.drafts import Draft, aside_reason, in_decibels, kind_of, mean, meanings_of, recast, set_aside
from validator.extraction.vocabulary import Meaning, has, is_service_limit
from validator.notation.units import UNITS
from validator.report import Entry, Role

_QUOTING = re.compile(
    r"(?i)(?:are|is) determined (?:by|according)|applicable only|only (?:when|if)|\bwhen the\b|\bif (?:the|its?|a)\b"
    r"|shall\b|holds for|at or (?:above|below)|is equal to or less|100 ?MHz (?:to|and|-) ?6|\bbetween .* and"
    r"|\b(?:above|below|up to) [\d.]+ ?(?:[MG]Hz|[cm]m)|including tune-?up tolerance, ?mW|for 1 ?-? ?g SAR,? and"
    r"|\bstep \w\)|is (?:applied|entered|used) (?:to|as|for)|mm is (?:applied|used)"
    r"|multiplied by|\bany (?:device|source|separation)|\b1 ?mW is exempt"
    r"|\bexempts a\b|\botherwise\b|\bdefined as\b|(?:must|may) not exceed"
)
_MAINS = re.compile(r"supply|consum|\d ?V(?:dc|ac)?(?:\b(?!/)|/\d)|\bcoil|charg|audio|speaker|Ω|\bohm|heat", re.I)
_RAISED = re.compile(r"(?i)power ?\((?:rated|nominal)[a-z ]*(?:\+|plus) ?([\d.]+) ?%\)")
_UNITS_EXPLAINED = re.compile(
    r"(?<![\d.])(?:1 ?mW/cm\S* (?:=|is|equals)\D{0,12}10 ?W/m|(?:10 ?W/m\S* = 1|1 ?W/m\S* = 0.1) ?mW/cm)"
)
_GAIN_OF_A_RULE = re.compile(
    r"(?<![\d.])0 ?dBd ?(?:=|is|\()\D{0,12}2[.,]15|less than (?:that of )?a half.wave"
    r"|\b6 ?dBi.{0,40}(?:limit|reduc|exceed)|(?:exceed|greater than|above|up to|limit)\D{0,25}\b6 ?dBi"
)
_RULE_EDGES = {0.1, 0.3, 1.34, 3, 10, 20, 30, 48, 100, 300, 1000, 1500, 6000, 10_000, 100_000, 300_000}
_ALLOWS = re.compile(
    r"(?i)limit|exempt|threshold|exceed|(?:more|less) than|or less|permit|allow|restrict|\bcap|§|below"
)
_CAPS = (1, 20, 125, 250, 1000, 1500, 2000, 3000, 3060, 4000, 7000)
_SAR_LIMITS = {0.08, 0.4, 1.6, 2, 4, 8, 10, 20}
_THRESHOLDS = ("3.0", "7.5", "18.75")
_VAGUE_ROLES: dict[str, tuple[Role, Role]] = {"dB": ("loss", "margin"), "%": ("ratio", "duty")}
_BAND_NAME = re.compile(r"2[.,]4|5([.,]\d)?|6")
_CONSTANTS = {"2.15", "1.64", "1.25", "3.14", "95.2", "104.8", "104.77"}
_UNITLESS_RESULTS: list[Meaning] = [("ratio", ""), ("exclusion_value", ""), ("ratio_sum", "")]
_RESULTS: list[Meaning] = [*_UNITLESS_RESULTS, ("gain", "numeric"), ("density", "mW/cm2")]
_OPERANDS: list[Meaning] = [("power", "mW"), ("gain", "numeric"), ("power_limit", "mW"), ("ratio", "")]
_OPERAND_ROLES: dict[str, tuple[Role, ...]] = {
    "fraction": ("ratio", "duty"),
    "power": ("power", "eirp", "erp", "power_limit"),
    "density": ("density", "density_limit"),
    "distance": ("distance",),
}


def weigh(draft: Draft, text: str, entries: list[Entry]) -> list[Entry]:
    """Mark the quoted numbers of a sentence, open up its vague ones, and set aside those that are beside the point."""
    sentence = _Sentence(draft, text, entries)
    reason = aside_reason(text) or draft.aside
    for entry in entries:
        sentence.weigh(entry)
        if reason and entry.role != "density":
            set_aside(entry, reason)
    if sentence.worked:
        return entries
    named = {name for entry in entries for name in (entry.restates, entry.tolerance_of, entry.under)}
    # A count, a date or a clause number has no unit and is in no equation.
    return [one for one in entries if one.role != "other" or one.unit or one.id in named or one.restates]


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
        if self.quoting and entry.id not in self.compared and not entry.restates and kind not in ("gain", "frequency"):
            own_maximum = kind == "power" and entry.role != "power_limit" and has(entry.label, "maximum")
            entry.quoted = not own_maximum or "equal to or less" in self.text
        if kind == "fraction" and re.search(r"(?i:humidity|r\. ?h\.|confidence|uncertaint)|\bRH\b", self.text):
            set_aside(entry, "a condition of the test")
        by_kind = {"frequency": self._frequency, "distance": self._distance, "power": self._power, "gain": self._gain}
        (self._operand if entry.role == "operand" else by_kind.get(kind, self._other))(entry)
        if entry.role.endswith("_limit") and entry.id not in self.compared and not entry.formulas:
            self._limit(entry)

    def _frequency(self, entry: Entry) -> None:
        low = self.draft.base_value(entry)
        high = UNITS[entry.unit].to_base(self.draft.number(entry.upper)) if entry.upper else low
        irrelevant = re.search(r"\brx\b|receiv|bandwidth|spacing|separation|\b[rv]bw|\bn ?$", entry.label, re.I)
        wider_than_any_radio = high > max(8 * low, 1000)
        if irrelevant or wider_than_any_radio or ({low, high} <= _RULE_EDGES and entry.id not in self.operands):
            recast(entry, "other")
        entry.quoted = self.quoting and (low in _RULE_EDGES or high in _RULE_EDGES or not entry.upper)
        named = entry.unit == "GHz" and not entry.upper and _BAND_NAME.fullmatch(entry.printed)
        entry.quoted |= bool(named) and not self.worked and not has(entry.label, "frequency")

    def _distance(self, entry: Entry) -> None:
        if entry.role not in ("distance", "safe_distance") or entry.formulas:
            return
        self._tag_distance(entry)
        value, operand = self.draft.base_value(entry), entry.id in self.operands
        measuring = any(other.role == "field_level" for other in self.entries) or "measur" in self.text.lower()
        if entry.unit == "m" and value in (100, 300, 1000, 3000) and measuring:
            recast(entry, "test_distance")
        elif value in (20, 0.5) or operand or entry.bound:
            recast(entry, "distance")
        # The 50 mm at which one step of the KDB hands over to the next.
        edge = entry.bound or re.search(r"(?i)threshold|allowed|- ?50", self.text)
        entry.quoted |= value == 5 and not operand and bool(edge)

    def _tag_distance(self, entry: Entry) -> None:
        """Whether users are told to keep a distance, or the evaluation is said to be at it."""
        words = f"{self.draft.lead_in} {self.text}" if self.draft.lead_in.endswith(":") else self.text
        if phrases.DEFINES_A_CLASS.search(self.text) or self.worked or entry.bound in ("<", "≤"):
            return
        if phrases.TOLD.search(words) and not re.search(r"(?i)cable|height|length|apart|each other", entry.label):
            entry.tags.append("told")
            entry.quoted = False
        if phrases.CLAIMED.search(entry.label.rstrip(" .")):
            entry.tags.append("claimed")

    def _power(self, entry: Entry) -> None:
        model = re.search(rf"[A-Z]-?{re.escape(entry.printed)}W\b", self.text)
        if entry.unit == "W" and (model or _MAINS.search(self.text)):
            recast(entry, "other")
        elif _ALLOWS.search(self.text) and self._is_cap(entry) and entry.role != "power_limit":
            entry.quoted = True
        elif entry.role in ("power", "target_power") and self.raised:
            recast(entry, "max_power")
        elif entry.role == "power_limit" and is_service_limit(entry.label, [self.draft.base_value(entry)]):
            recast(entry, "service_limit", "power_limit")
        elif entry.role == "power" and entry.id not in self.operands and not entry.restates:
            mean(entry, [*meanings_of(entry), *((role, entry.unit) for role in self._worked_powers(entry))])

    def _worked_powers(self, entry: Entry) -> list[Role]:
        """Prose often says only "power" for a figure that was worked out; the arithmetic will tell which."""
        roles: list[Role] = ["max_power", "average_power", "eirp", "erp"]
        exact = len(entry.printed) > 3 and not in_decibels(entry)
        return [*roles, "power_limit"] if entry.formulas or exact or has(self.text, "limit") else roles

    def _is_cap(self, entry: Entry) -> bool:
        """Whether a power is one of the round figures of the rules, and no part of a calculation."""
        power = self.draft.base_value(entry)
        return not self.worked and entry.id not in self.compared and any(abs(power / cap - 1) < 0.005 for cap in _CAPS)

    def _gain(self, entry: Entry) -> None:
        entry.quoted |= bool(_GAIN_OF_A_RULE.search(self.text))
        if f"{entry.printed}dBic" in self.text.replace(" ", "") and has(self.text, "numeric"):
            set_aside(entry, "a circular gain, beside the linear one that the rules go by")
            return
        if entry.role == "gain" and not entry.formulas and not entry.restates:
            may_be_allowed = len(entry.printed) > 3 and has(entry.label, "maximum") and entry.id not in self.operands
            recast(entry, *(("gain", "allowed_gain") if may_be_allowed else ("gain",)))

    def _limit(self, entry: Entry) -> None:
        if entry.unit in ("uV/m", "dBuV/m"):
            set_aside(entry, "a limit on emissions")
        alike = [other for other in self.entries if kind_of(other) == kind_of(entry)]
        listed = sum(not other.restates for other in alike) > 2 and not any(map(in_decibels, alike))
        entry.quoted |= listed or (not entry.unit and len(self.entries) > 1 and not entry.bound)

    def _other(self, entry: Entry) -> None:
        estimated = has(f"{self.draft.lead_in} {self.text}", "estimated")
        entry.quoted |= self._is_rule_figure(entry, estimated)
        if entry.role in ("other", "unknown") and not entry.aside and entry.unit in _VAGUE_ROLES:
            recast(entry, "other", *_VAGUE_ROLES[entry.unit])
        self._correct_role(entry)
        if not entry.formulas:
            bounded = entry.bound and entry.role in ("exclusion_value", "density", "ratio", "ratio_sum", "sar", "duty")
            # As one of a run of bare numbers, a sum is only a guess.
            guessed = entry.role.endswith("_sum") and entry.alternatives and len(self.entries) > 2
            entry.quoted |= bool(bounded or guessed)
        if entry.role == "sar" and estimated and not entry.given and "estim" not in entry.label:
            entry.label = f"estimated {entry.label}"

    def _is_rule_figure(self, entry: Entry, estimated: bool) -> bool:
        if entry.role == "density":
            return entry.printed in ("1", "10", "0.1") and bool(_UNITS_EXPLAINED.search(self.text))
        if entry.formulas:
            return False
        if entry.role in ("sar", "sar_sum") and not estimated and self.draft.base_value(entry) in _SAR_LIMITS:
            return True
        threshold = entry.role in ("exclusion_value", "sar") and entry.printed.replace(",", ".") in _THRESHOLDS
        return threshold and not entry.under and not has(entry.label, "calculated")

    def _correct_role(self, entry: Entry) -> None:
        role, stands_alone = entry.role, not (entry.formulas or entry.under)
        lower_side = entry.printed.startswith("-") and re.search(r"\+ ?[\d.]+ ?(?:dB)? ?[/,] ?-", self.text)
        if (role, entry.unit) == ("directional_gain", "dB") and entry.printed.startswith("+"):
            recast(entry, "array_gain")  # "the element gain + 3 dB"
        elif kind_of(entry) == "area" and has(self.text, "sphere") and entry.id not in self.operands:
            recast(entry, "sphere_area")
        elif role in ("ratio", "ratio_sum") and stands_alone and self.draft.base_value(entry) == 1:
            recast(entry, "ratio_limit")
        elif role == "tolerance" and (lower_side or re.search(r"uncertain|temperat|humid|volt", self.text, re.I)):
            recast(entry, "other")  # The lower side of +1.5/-3 dB, or no tolerance of a power.

    def _operand(self, entry: Entry) -> None:
        in_equation = entry.id in self.operands
        if in_equation and len(entry.printed) > 2 and not entry.part_of:
            roles = _OPERAND_ROLES.get(kind_of(entry), ())
            open_to = [(role, entry.unit) for role in roles] if entry.unit else _OPERANDS
            mean(entry, [("operand", entry.unit), *open_to])
        elif not entry.unit and not in_equation and entry.printed not in _CONSTANTS:
            mean(entry, [("operand", ""), ("duty", ""), ("loss", ""), *(_RESULTS if "=" not in self.text else ())])
