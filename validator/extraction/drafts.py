"""The Report while it is being built."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from validator.extraction.grids import units_of
from validator.extraction.vocabulary import Meaning, Qualifiers, has, methods_in, qualifiers
from validator.notation.grammar import decimal
from validator.notation.line import Line
from validator.notation.quantities import Amount, Quantity
from validator.notation.units import UNITS
from validator.radios import radios_in, usual_band
from validator.report import Entry, Evaluation, Report, Role, reading_of

_LABEL_LENGTH = 80
_ASIDES = {
    "measurement uncertainty": r"(?:(?:the|notes?|table \d+|annex)\W+\d*\W*)?(?:\w+ ){0,2}uncertaint",
    "the climate of the test": r"(?:\w+ )?(?:humidity|temperature|climate|environmental cond)",
    "an earlier revision": r"(?:\w+ )?(?:revision|version|change|release)s? (?:history|record|log|control)"
    r"|rev(?:ision)?\b\.?:? ?\w{1,3}\b ?[,:(]",
}
_LARGEST_LEVEL = {"dBm": 290, "dBi": 200, "dBd": 200}
_WIFI_IN_GHZ = re.compile(r"2\.4[0-8]\d|5\.[1-8]\d[05]")
"""Channels of the 2.4 and 5 GHz bands, which as MHz would be no radio's."""


def tidy(text: str) -> str:
    """Text for people: on one line, without the marks of raised and lowered type."""
    text = re.sub(r"\^\{2\}", "²", text)
    return " ".join(re.sub(r"_\{([^{}]*)\}|(\^)\{([^{}]*)\}", r"\1\2\3", text).split())


def subject_of(words: str) -> str:
    """The radios that some words name. A short name is kept whole, since it may also name a mode."""
    radios = radios_in(words)
    name = tidy(words).strip(" :-■▪•")
    plain = len(name) <= 32 and not re.search(r"(?i)gain|power|freq|dens|limit|result|\bis\b|[=,;]", name)
    return name if radios and plain else ", ".join(map(str, radios))


def meanings_of(entry: Entry) -> list[Meaning]:
    return [(entry.role, entry.unit), *((other.role, other.unit) for other in entry.alternatives)]


def mean(entry: Entry, meanings: Sequence[Meaning]) -> None:
    (entry.role, entry.unit), *rest = dict.fromkeys(meanings)
    entry.alternatives = [reading_of(role, unit) for role, unit in rest]


def recast(entry: Entry, *roles: Role) -> None:
    mean(entry, [(role, entry.unit) for role in roles])


def set_aside(entry: Entry, reason: str) -> None:
    entry.aside = reason
    recast(entry, "other")


def aside_reason(words: str) -> str:
    """Why the numbers under a heading, or of a line that opens so, have no bearing on the exposure."""
    return next((reason for reason, cue in _ASIDES.items() if re.match(rf"(?i)[\W\d]*(?:{cue})", words)), "")


def _keep_plausible(entry: Entry, number: float) -> None:
    """No radio has 2412 dBm. Such a number stands under the wrong heading, or is misread."""
    possible = [one for one in meanings_of(entry) if abs(number) <= _LARGEST_LEVEL.get(one[1], abs(number))]
    mean(entry, possible or [("frequency", "MHz") if usual_band(number) else ("unknown", "")])


def kind_of(entry: Entry) -> str:
    return UNITS[entry.unit].kind


def in_decibels(entry: Entry) -> bool:
    return bool(UNITS[entry.unit].decibels)


@dataclass
class Draft:
    report: Report
    section: int = 0
    subject: str = ""
    """The radio that the latest heading or lead-in named."""
    lead_in: str = ""
    """The latest line that introduces what follows, such as a caption or a line ending in a colon."""
    last_line: str = ""
    in_decibels: bool = False
    """Whether the text of this section speaks of powers in dBm."""
    aside: str = ""
    """Why the numbers under the latest heading have no bearing on the exposure, where they have none."""
    qualifiers: Qualifiers = field(default_factory=Qualifiers)
    sentence: Qualifiers = field(default_factory=Qualifiers)
    """What the sentence being read names, as `qualifiers` is what its heading does."""
    names: dict[str, Entry] = field(default_factory=dict)
    """The symbols with a subscript that equations have given a value."""
    count: int = 0
    tables: int = 0

    def evaluation(self, name: str, table: int | None = None) -> Evaluation:
        regime, population = self.qualifiers.regime, self.qualifiers.population
        return Evaluation(name=name, section=self.section, table=table, regime=regime, population=population)

    @property
    def caption(self) -> str:
        """The line above a table."""
        return self.lead_in or (self.last_line if len(self.last_line) < 160 else "")

    def number(self, printed: str) -> float:
        return float(decimal(printed, self.report.decimal_comma) or 0)

    def base_value(self, entry: Entry) -> float:
        number = self.number(entry.printed)
        return UNITS[entry.unit].to_base(max(min(number, 300), -300) if in_decibels(entry) else number)

    def entry(self, line: Line, amount: Amount, meanings: Sequence[Meaning], label: str = "") -> Entry:
        self.count += 1
        place = line[amount.start : amount.end]
        whose = qualifiers(label) | self.sentence
        entry = Entry(
            id=f"n_{self.count}",
            printed=re.sub(r"[\^{}]", "", amount.printed),
            role="unknown",
            label=tidy(label)[-_LABEL_LENGTH:],
            subject=self.subject,
            given=has(label, "measured") or has(label, "target"),
            doubtful=place.doubtful(),
            regime=whose.regime,
            population=whose.population,
            extremity=whose.extremity,
            location=place.location(),
        )
        only_decibels = amount.unit.name == "dB" and meanings and meanings[0][1] != "dB"
        if only_decibels or not (amount.unit.name or units_of(label)):
            entry.tags.append("bare")
        if decimal(entry.printed) is None:
            entry.printed = amount.printed
        mean(entry, meanings or [("unknown", amount.unit.name)])
        _keep_plausible(entry, self.number(entry.printed))
        if entry.role == "power_limit":
            entry.method = next(iter(methods_in(label)), None)
        if (entry.role, entry.unit) == ("frequency", "MHz"):
            self._mend_gigahertz(entry, bool(amount.unit.name) or "mhz" in label.lower())
        return entry

    def _mend_gigahertz(self, entry: Entry, unit_printed: bool) -> None:
        if not unit_printed and 0.1 < self.number(entry.printed) < 7.2:
            entry.unit = "GHz"
        elif _WIFI_IN_GHZ.fullmatch(entry.printed):
            # Where the decimal mark is a comma, the point only groups thousands.
            entry.unit, entry.misprinted_unit = "GHz", "" if self.report.decimal_comma else "MHz"

    def entries(self, line: Line, quantity: Quantity, meanings: Sequence[Meaning], label: str = "") -> list[Entry]:
        """The entries of one quantity: its value first, then its tolerance."""
        made = [self._value(line, quantity, quantity.amount, meanings, label)] if quantity.amount else []
        if quantity.tolerance:
            unit = quantity.tolerance.unit
            applies = not made or kind_of(made[0]) in ("power", "e_field")
            level = unit.name == "%" or unit.decibels or not unit.name
            role: Role = "tolerance" if applies and level and "uncertain" not in label.lower() else "other"
            tolerance = self.entry(line, quantity.tolerance, [(role, "%" if unit.name == "%" else "dB")], label)
            tolerance.tolerance_of = made[0].id if made else None
            made.append(tolerance)
        return made

    def _value(self, line: Line, quantity: Quantity, amount: Amount, meanings: Sequence[Meaning], label: str) -> Entry:
        upper = quantity.upper
        if meanings:
            role, unit = meanings[0]
            conducted = UNITS[unit].kind == "power" and role not in ("eirp", "erp", "average_eirp", "power_limit")
            if conducted and (quantity.tolerance or upper):
                meanings = [("target_power", unit)]
            # Of a range of power or gain only the top matters; of a band, both ends.
            if upper and role not in ("frequency", "centre_frequency"):
                amount, upper = upper, None
        entry = self.entry(line, amount, meanings, label)
        entry.bound = quantity.bound
        if upper and upper.unit == amount.unit:
            entry.upper = upper.printed
        elif upper:
            entry.upper = f"{amount.unit.from_base(upper.unit.to_base(self.number(upper.printed))):g}"
        return entry
