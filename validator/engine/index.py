"""A Report arranged for look-up: where each entry stands, and which others it can see."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from validator.engine.values import Value
from validator.interval import Interval
from validator.notation.grammar import decimal
from validator.notation.units import UNITS, Unit, with_unit
from validator.radios import Affinity, affinity, radios_in, words_of
from validator.regulations import Population, Regime
from validator.report import Entry, Evaluation, Method, Report

OWN, NEAR, RELATED, ELSEWHERE, QUOTED, ASSUMED = range(6)
"""Tiers of distance from a figure: its row or sentence, its section or a row of the same name, and so on."""

_EXACT_ROLES = {"frequency", "distance", "test_distance", "cable_length", "tolerance"}
_SMALL_TABLE = 80
_LARGEST_LEVEL, _LARGEST_NUMBER = 300, 1e30
"""Far beyond any radio, and small enough that no product of them overflows."""


@dataclass(slots=True)
class Sighting:
    entry: Entry
    tier: int
    cost: float


class Index:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.entries = {entry.id: entry for entry in report.entries()}
        self.order = {name: position for position, name in enumerate(self.entries)}
        self.home = {entry.id: evaluation for evaluation in report.evaluations for entry in evaluation.entries}
        self.position = {id(evaluation): position for position, evaluation in enumerate(report.evaluations)}
        self.topics: set[str] = {statement.topic for statement in report.statements}
        self.editions = report.values("edition")
        self.methods: list[Method] = report.values("method")  # type: ignore[assignment]
        self.regimes: list[Regime] = report.values("regime") or ["fcc"]  # type: ignore[assignment]
        self.populations: list[Population] = report.values("population")  # type: ignore[assignment]
        self.operands = {
            word for entry in self.entries.values() for formula in entry.formulas for word in formula.split()
        }
        self.restated_by: dict[str, list[Entry]] = defaultdict(list)
        self.compared_with = {entry.under: entry for entry in self.entries.values() if entry.under}
        self.columns: dict[str, list[Entry]] = defaultdict(list)
        self.tables: dict[int, list[Evaluation]] = defaultdict(list)
        self.sentences = [evaluation for evaluation in report.evaluations if evaluation.table is None]
        self._by_key: dict[tuple[int, object], list[Evaluation]] = defaultdict(list)
        self._citations = list(dict.fromkeys((one.section, one.value) for one in report.about("method")))
        self._numbers: dict[str, Decimal] = {}
        self._seen: dict[tuple[int, str], list[Sighting]] = {}
        for entry in self.entries.values():
            if entry.restates:
                self.restated_by[entry.restates].append(entry)
            if entry.column:
                self.columns[entry.column].append(entry)
        for evaluation in report.evaluations:
            if evaluation.table is not None:
                self.tables[evaluation.table].append(evaluation)
                for key in (words_of(evaluation.name), *self.frequencies(evaluation)):
                    self._by_key[evaluation.table, key].append(evaluation)

    @cached_property
    def shows_both_populations(self) -> bool:
        """Whether two limits stand side by side of which one is five times the other."""
        limits = {
            (entry.column, round(self.base(entry), 6))
            for entry in self.entries.values()
            if entry.role == "density_limit" and not entry.quoted
        }
        some = sorted(limits, key=str)[:60]
        return any(
            (one != other or one is None) and 4.95 * low < high < 5.05 * low
            for one, low in some
            for other, high in some
        )

    def may_use(self, issue: str) -> bool:
        cited = [edition for edition in self.editions if edition in ("5", "6")]
        return not cited or issue in cited

    def members(self, evaluation: Evaluation) -> list[Entry]:
        return [*(self.entries[name] for name in evaluation.shares), *evaluation.entries]

    def number(self, printed: str) -> Decimal:
        if printed not in self._numbers:
            number = decimal(printed, self.report.decimal_comma)
            self._numbers[printed] = Decimal(0) if number is None else number
        return self._numbers[printed]

    def unit(self, entry: Entry) -> Unit:
        return UNITS[entry.unit]

    def base(self, entry: Entry, number: float | None = None) -> float:
        """A number in an entry's unit, by default its own, in the base unit."""
        unit = UNITS[entry.unit]
        number = float(self.number(entry.printed)) if number is None else number
        bound = _LARGEST_LEVEL if unit.decibels else _LARGEST_NUMBER
        return unit.to_base(max(min(number, bound), -bound))

    def span(self, entry: Entry, printed: Interval) -> Interval:
        return Interval(self.base(entry, printed.low), self.base(entry, printed.high))

    def as_input(self, entry: Entry) -> Interval:
        """In the printed unit. 20 cm, a channel, a tolerance and a whole number of decibels are nominal, so exact."""
        number = self.number(entry.printed)
        if entry.upper:
            return Interval(float(number), max(float(self.number(entry.upper)), float(number)))
        whole = int(number.as_tuple().exponent) >= 0
        nominal = whole and (
            UNITS[entry.unit].decibels or entry.role == "duty" or (entry.unit != "mW" and number < 100)
        )
        if entry.role in _EXACT_ROLES or (entry.role.endswith("_limit") and whole) or nominal:
            return Interval.exactly(float(number))
        return Interval.around(number)

    def value(self, entry: Entry) -> Value:
        """An entry as printed. A tolerance or a loss is a factor above 1, and a duty cycle one below."""
        nominal, span = self.base(entry), self.span(entry, self.as_input(entry))
        if entry.role == "tolerance":
            nominal = 1 + abs(nominal) if entry.unit == "%" else max(nominal, 1 / nominal) if nominal > 0 else 1
            span = Interval.exactly(nominal)
        if entry.role in ("loss", "duty") and self.unit(entry).decibels and (nominal < 1) == (entry.role == "loss"):
            nominal, span = 1 / nominal, Interval(1 / span.high, 1 / span.low)
        text = with_unit(f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed, entry.unit)
        return Value(entry.role, span, nominal, nominal, text, entry=entry, band=entry.upper is not None)

    def cited_near(self, section: int) -> list[str]:
        """The methods that the report cites, from the nearest section above."""
        cited = sorted(self._citations, key=lambda pair: (pair[0] > section, abs(pair[0] - section)))
        new_rules = {"D04", "1.1307(B)(3)"} & set(self.editions)
        return [method for _, method in cited] + (["sar_based", "erp_based", "blanket"] if new_rules else [])

    def frequencies(self, evaluation: Evaluation) -> list[float]:
        return [round(self.base(entry), 4) for entry in self.members(evaluation) if entry.role == "frequency"]

    def around(self, evaluation: Evaluation, subject: str) -> list[Sighting]:
        """The entries outside an evaluation that may speak of the same transmitter, nearest first."""
        key = (id(evaluation), subject)
        if key not in self._seen:
            if len(self._seen) > 200:
                self._seen.clear()
            found = [*self._in_sentences(evaluation, subject), *self._in_rows(evaluation, subject)]
            self._seen[key] = sorted(found, key=lambda sighting: sighting.cost)
        return self._seen[key]

    def _cost(self, evaluation: Evaluation, other: Evaluation, tier: int) -> float:
        steps = self.position[id(evaluation)] - self.position[id(other)]
        steps = steps if steps > 0 else -3 * steps + 5
        return tier + 0.9 * steps / (steps + 20)

    def _in_sentences(self, evaluation: Evaluation, subject: str) -> list[Sighting]:
        found = []
        frequencies = self.frequencies(evaluation)
        here = self.position[id(evaluation)]
        sentences = self.sentences
        if len(sentences) > 5 * _SMALL_TABLE:
            nearby = self.report.evaluations[max(here - _SMALL_TABLE, 0) : here + _SMALL_TABLE]
            sentences = list(
                {id(one): one for one in (*sentences[:_SMALL_TABLE], *nearby) if one.table is None}.values()
            )
        for other in sentences:
            for entry in other.entries if other is not evaluation else ():
                kinship = affinity(subject, entry.subject)
                radios = radios_in(entry.subject)
                elsewhere = radios and frequencies and all(radio.excludes(f) for radio in radios for f in frequencies)
                apart = evaluation.table is not None or other.section != evaluation.section
                band = self.is_about(other, frequencies) if apart and entry.role != "frequency" else None
                if kinship is Affinity.DIFFERENT or elsewhere or band is False:
                    continue
                kinship = max(kinship, Affinity.RELATED) if band else kinship
                tier = {Affinity.SAME: NEAR, Affinity.RELATED: RELATED}.get(kinship, ELSEWHERE)
                tier = QUOTED if entry.quoted else NEAR if other.section == evaluation.section else tier
                found.append(
                    Sighting(entry, tier, self._cost(evaluation, other, tier) - 0.05 * (kinship > Affinity.UNKNOWN))
                )
        return found

    def is_about(self, sentence: Evaluation, frequencies: list[float]) -> bool | None:
        """Whether a line such as "5 GHz: 5.4 dBi" is about these frequencies. None where it does not say."""
        named = self.frequencies(sentence)
        heads = sentence.entries[0].role == "frequency" and any(
            one.role in ("gain", "power") for one in sentence.entries
        )
        if len(named) != 1 or not frequencies or not heads:
            return None
        return any(0.8 * frequency <= named[0] <= 1.25 * frequency for frequency in frequencies)

    def _in_rows(self, evaluation: Evaluation, subject: str) -> list[Sighting]:
        found = []
        frequencies = set(self.frequencies(evaluation))
        for table, rows in self.tables.items():
            # A row with one figure may list again what a row above it worked out.
            if table == evaluation.table and (len(evaluation.entries) > 1 or evaluation.shares):
                continue
            if len(rows) > _SMALL_TABLE:
                keyed = [
                    row for key in (words_of(subject), *frequencies) for row in self._by_key.get((table, key), [])[:20]
                ]
                rows = keyed or rows[:_SMALL_TABLE]
            for row in (row for row in rows if row is not evaluation):
                theirs = set(self.frequencies(row))
                same_channel = bool(frequencies & theirs)
                other_channel = bool(frequencies and theirs) and not same_channel
                for entry in self.members(row):
                    kinship = affinity(
                        subject,
                        row.name if entry.subject in ("", row.name) or entry.id in row.shares else entry.subject,
                    )
                    if kinship is Affinity.DIFFERENT:
                        continue
                    if kinship is Affinity.UNKNOWN:
                        alone = len(rows) == 1 or evaluation.table is None
                        tier = (
                            NEAR
                            if (same_channel and not (subject and row.name))
                            or (alone and row.section == evaluation.section and not other_channel)
                            else RELATED
                            if same_channel
                            else ELSEWHERE
                        )
                    else:
                        tier = RELATED if other_channel or (kinship is Affinity.RELATED and not same_channel) else NEAR
                    tier = QUOTED if entry.quoted else tier
                    exact = same_channel + (words_of(subject) == words_of(row.name))
                    found.append(Sighting(entry, tier, self._cost(evaluation, row, tier) - 0.3 * exact))
        return found
