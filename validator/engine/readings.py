"""Where a label leaves a number's meaning open, takes the reading under which the figures add up."""

import math

from validator.engine.index import Index
from validator.engine.matching import printed_span
from validator.engine.recall import share_header
from validator.engine.roles import LIMITS, RESULTS, STAGES
from validator.engine.solver import Solver
from validator.engine.values import Value
from validator.report import Entry, Reading, reading_of

_SAMPLE = 4
_INPUTS = ("power", "target_power", "max_power", "tolerance", "gain", "loss", "duty", "distance", "sar", "other")
_PLAIN_INPUTS = ("other", "unknown", "operand", "distance", "gain")
"""Roles that claim nothing, so that one chance match must not turn them into a result."""


def settle(index: Index) -> list[str]:
    """Fix the role and unit of every open entry. Gives the choices that were not the label's first, in words."""
    groups: dict[str, list[Entry]] = {}
    for entry in index.entries.values():
        if entry.alternatives and not entry.restates:
            groups.setdefault(entry.column or entry.id, []).append(entry)
    judge = _Judge(index, groups)
    chosen = {key: judge.options[entries[0].id][0] for key, entries in groups.items()}
    # Twice, since what a column is can turn on one to its right.
    for lap in range(2):
        changed = False
        for key, entries in groups.items():
            if not lap or entries[0].column:
                best = judge.best(entries)
                changed |= best != chosen[key] and bool(entries[0].column)
                chosen[key] = best
        if not changed:
            break
    return [
        f'"{entries[0].label}" is read as {entries[0].role.replace("_", " ")}, since the table then adds up.'
        for key, entries in groups.items()
        if entries[0].column and chosen[key].role != judge.options[entries[0].id][0].role and entries[0].label
    ]


class _Judge:
    def __init__(self, index: Index, groups: dict[str, list[Entry]]) -> None:
        self.index, self.solver = index, Solver(index)
        self.options = {
            entry.id: [reading_of(entry.role, entry.unit), *entry.alternatives]
            for entries in groups.values()
            for entry in entries
        }

    def best(self, entries: list[Entry]) -> Reading:
        sample = entries[:: max(len(entries) // _SAMPLE, 1)][:_SAMPLE]
        first, *others = self.options[entries[0].id]
        best, (most, told) = first, self._score(sample, first, first)
        # A label's own reading that every row bears out needs no rival.
        settled = told == len(sample) and first.role in RESULTS and bool(entries[0].column)
        for reading in others if not settled else ():
            score, told = self._score(sample, reading, first)
            needed = min(2, len(sample))
            claims = first.role in _PLAIN_INPUTS and reading.role != first.role
            if score > most and (not claims or told >= needed or (told == 0 and score >= most + needed)):
                best, most = reading, score
        self._apply(entries, best)
        return best

    def _apply(self, entries: list[Entry], reading: Reading) -> None:
        index = self.index
        for entry in entries:
            options = self.options[entry.id]
            own = reading if reading in options else next((one for one in options if one.role == reading.role), None)
            if own is None:
                continue
            for other in index.home[entry.id].entries if entry.column and entry.role in STAGES else ():
                if self._is_linear_twin(entry, other) and any(one.role == own.role for one in self.options[other.id]):
                    other.role = own.role
            entry.role, entry.unit = own.role, own.unit
            twin = entry
            while (following := index.restated_by.get(twin.id)) and following[0] is not entry:
                twin = following[0]
                twin.role = entry.role
        self.solver.forget(None if entries[0].column else index.home[entries[0].id].entries)

    def _is_linear_twin(self, entry: Entry, other: Entry) -> bool:
        named_alike = other.label.lower().split()[:1] == entry.label.lower().split()[:1]
        linear = self.index.unit(entry).decibels > self.index.unit(other).decibels
        return other.id in self.options and other.role == entry.role and named_alike and linear

    def _score(self, sample: list[Entry], reading: Reading, first: Reading) -> tuple[float, int]:
        """How much adds up under a reading, and how many of the figures themselves.

        Nothing counts against a reading, or a wrong figure would be read as an input.
        """
        self._apply(sample, reading)
        own = [self._own_score(entry, reading == first) for entry in sample]
        told = sum(score >= 0.5 for score in own)
        checks = [self.solver.check(entry) for entry in sample]
        # Of readings that confirm nothing, prefer one that can at least be recomputed.
        guessed = first.role in ("exclusion_value", "exclusion_limit") and reading in self.options[sample[0].id][:6]
        alike = guessed and first.role.endswith("_limit") == reading.role.endswith("_limit")
        score = sum(own) + 0.01 * sum(check.status != "unchecked" and (alike or reading == first) for check in checks)
        # Only what is an input can show itself through the other figures of its row.
        if reading != first and not told and not alike and reading.role not in _INPUTS:
            return -1, 0
        for entry in sample if sample[0].column else ():
            others = [other for other in self.index.home[entry.id].entries if other is not entry]
            score += sum(self.solver.check(other).status == "confirmed" for other in others)
        return score - 0.02 * sum(reading != first and check.status == "input" for check in checks), told

    def _own_score(self, entry: Entry, is_first: bool) -> float:
        check = self.solver.check(entry)
        if check.status != "confirmed" or check.value is None:
            source = check.repeats
            # An operand that repeats a wrong figure must not be confirmed as something else.
            tainted = entry.role == "operand" and check.status == "contradicted"
            return float(bool(source and (tainted or (source.role, source.unit) == (entry.role, entry.unit))))
        if is_first:
            return 1
        if not self._is_telling(entry, check.value):
            return 0
        # A limit is one of few values, so a match with it is the less likely to be chance.
        return 0.5 if check.value.assumed else 1.1 if entry.role.endswith("_limit") else 1

    def _is_telling(self, entry: Entry, value: Value) -> bool:
        """Only a plain match with a real step of arithmetic may overrule the label."""
        index = self.index
        if not printed_span(index, entry).meets(value.span):
            return False
        relation, first, number = value.main_relation(), self.options[entry.id][0], index.number(entry.printed)
        if number == 0 and not index.unit(entry).decibels:
            return False
        if entry.role == "power_limit" and relation and relation.method:
            cited = relation.method in index.methods or (bool(entry.column) and first.role in LIMITS)
            return cited and (not value.assumed or first.role.endswith("_limit") or len(number.as_tuple().digits) > 2)
        if entry.role.endswith("_limit"):
            return True
        # Round distances are declared ones, and match a calculated one by chance.
        column = index.columns.get(entry.column or "", [])[:_SAMPLE]
        one_digit = all(len(index.number(one.printed).as_tuple().digits) == 1 for one in column)
        coarse = one_digit if column else float(number) % 5 == 0
        if entry.role == "safe_distance" and coarse:
            return False
        sources = value.entries()
        if not entry.column:
            if entry.role in STAGES and any((one.printed, one.unit) == (entry.printed, entry.unit) for one in sources):
                return False  # It only says an input again, and the other steps cancel by chance.
            digits = len(number.as_tuple().digits)
            needed = 1 if index.unit(entry).decibels else 2 if entry.role in STAGES else 3
            if value.soft or (digits < needed and not (digits == 2 and entry.role == "ratio" and entry.unit == "%")):
                return False
        elif len(number.normalize().as_tuple().digits) == 1 and first.role == "other":
            return False
        elif len(sources) == 1 and value.relation and value.relation.output == "again":
            # A power in mW belongs to the dBm under the same header, whatever another row has.
            row = index.home[entry.id].entries
            return sources[0] in row or not any(share_header(entry, other) for other in row)
        kind = index.unit(entry).kind
        copied = any(
            math.isclose(index.base(source), value.nominal)
            and index.unit(source).kind == kind
            and source.role != entry.role
            for source in sources
        )
        return not copied or entry.role == "compared_power"
