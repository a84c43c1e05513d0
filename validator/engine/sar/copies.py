"""Holds what a report copies against its results: the summary, the addends of sums, and the original of a repeat."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, combinations

from validator.device.sar_slots import Slot, antennas_differ, names, same_use
from validator.engine.matching import nearly
from validator.engine.sar.conventions import confirm, contradict, follows, leave, mended
from validator.engine.sar.lines import Ledger, given
from validator.engine.sar.relations import SUM, apply
from validator.engine.values import AGAIN, Cause, Check, Value, derive
from validator.regulations import exclusion

NOT_HIGHEST = Cause("it is that of another row, which is not the highest")
NOT_SCALED = Cause("it is a measured SAR, not the reported one")
REPEATED_COLUMN = Cause("the column repeats another one")
_FLAT = ("front", "back", "")


def _again(source: Check) -> Value:
    return derive(AGAIN, given(source)) or given(source)


def _highest(checks: Iterable[Check]) -> Check:
    return max(checks, key=lambda check: check.base)


def _equal(check: Check, sources: Iterable[Check]) -> Value | None:
    """A copy may be of a figure as it is printed, or as it should have been."""
    for source in sources:
        value = _again(source)
        if follows(check, value) or (source.value and not source.agrees and follows(check, value := mended(value))):
            return value
    return None


def _tops(checks: list[Check], key: Callable[[Check], Hashable]) -> list[Check]:
    groups: dict[Hashable, list[Check]] = defaultdict(list)
    for check in checks:
        groups[key(check)].append(check)
    return [_highest(group) for group in groups.values()]


class _Results:
    """The standalone results, by what a claim may say of them."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.by_slot: dict[Slot, list[Check]] = defaultdict(list)
        for check in (*ledger.reported, *ledger.having("sar", "estimate")):
            self.by_slot[ledger.slot(check)].append(check)
        self._by_antennas: dict[frozenset[str], list[Slot]] = defaultdict(list)
        for slot in self.by_slot:
            self._by_antennas[slot.signal.antennas].append(slot)
        self._found: dict[Slot, list[Check]] = {}

    def _near(self, claim: Slot) -> Iterator[Slot]:
        for antennas, slots in self._by_antennas.items():
            if not antennas_differ(claim.signal.antennas, antennas):
                yield from slots

    def under(self, claim: Slot) -> list[Check]:
        claim = replace(claim, frequency=None, gap=None)
        if claim not in self._found:
            slots = [slot for slot in self._near(claim) if same_use(claim, slot) and names(claim.signal, slot)]
            if not claim.mass:
                mass = "10g" if claim.conditions == {"limb"} else "1g"
                slots = [slot for slot in slots if slot.mass in (mass, "")] or slots
            slots = [slot for slot in slots if slot.position == claim.position or not claim.position]
            self._found[claim] = [check for slot in slots for check in self.by_slot[slot]]
        return self._found[claim]

    def highest_readings(self, claim: Slot, found: list[Check]) -> Iterator[Check]:
        """The highest result, under each reading of which rows a claim takes in."""
        slot, line = self.ledger.slot, self.ledger.line
        yield _highest(found)
        yield from _tops(found, lambda one: line(one).row.kind == "repeat" or "repeat" in line(one).row.marks)
        if any(slot(one).conditions != claim.conditions for one in found):
            yield from _tops(found, lambda one: (slot(one).gap, slot(one).conditions))
            if claim.conditions == {"body-worn"}:
                yield from _tops([one for one in found if slot(one).position in _FLAT], lambda _: 0)
        if claim.gap is not None:
            yield from _tops([one for one in found if slot(one).gap == claim.gap], lambda _: 0)


def _weigh(missed: dict[Check, Value], hits: int) -> None:
    """Copies that differ are wrong where most of their kind agree, or where each is the figure of a lesser row."""
    for check, value in missed.items():
        loose = "prose" in check.tags and not check.cause
        if (
            not check.entry.doubtful
            and not loose
            and (hits >= 2 * len(missed) or (check.cause and hits >= len(missed) - 1))
        ):
            contradict(check, value, "the other figures of its table agree with the results")
        else:
            leave(check, "it is not certain which results it stands for", value)


def _compare(check: Check, readings: list[Check], found: list[Check], missed: dict[Check, Value]) -> None:
    bounded = check.entry.bound == "<"
    if value := _equal(check, readings[:1] if bounded else readings):
        confirm(check, value)
    elif not bounded and _equal(check, found):
        check.cause, missed[check] = NOT_HIGHEST, _again(readings[0])
    elif check.base > readings[0].base and nearly(check, _again(readings[0])):
        confirm(check, _again(readings[0]))  # Rounded up.
    else:
        missed[check] = _again(readings[0])


def _compare_highest(ledger: Ledger, results: _Results, check: Check, missed: dict[Check, Value]) -> Check | None:
    """Gives the result that a figure of the summary is taken to stand for."""
    claim = ledger.slot(check)
    found = results.under(claim) or results.under(replace(claim, position=""))
    found = [one for one in found if one.role != "sar"] or found
    if not found:
        leave(check, "no result of its band and exposure condition was found")
        return None
    readings = [
        *results.highest_readings(claim, ledger.narrowed(check, found)),
        *results.highest_readings(claim, found),
    ]
    _compare(check, readings, found, missed)
    unscaled = (one for result in found for one in ledger.line(result).all("measured_sar", result.entry.group))
    if check in missed and not check.cause and _equal(check, unscaled):
        check.cause = NOT_SCALED
    return readings[0]


def _work_summary(ledger: Ledger, results: _Results) -> None:
    missed: dict[Check, Value] = {}
    claims = ledger.having("highest_sar")
    rivals: dict[Hashable, list[Check]] = defaultdict(list)
    for check in claims:
        source = _compare_highest(ledger, results, check, missed)
        rivals[ledger.line(check).row.table, ledger.slot(check), source].append(check)
    for check in (one for same in rivals.values() for one in same if len(same) > 1 and one in missed):
        check.cause = None
        leave(check, "it could not be told from another figure of its table", missed.pop(check))
    _weigh_by_table(ledger, claims, missed)


def _weigh_by_table(ledger: Ledger, claims: list[Check], missed: dict[Check, Value]) -> None:
    hits = Counter(ledger.line(check).row.table for check in claims if check.agrees)
    tables: dict[int | None, dict[Check, Value]] = defaultdict(dict)
    for check, value in missed.items():
        tables[ledger.line(check).row.table][check] = value
    for table, own in tables.items():
        _weigh(own, hits[table])


def _add_up_summary(ledger: Ledger, check: Check) -> None:
    """Without a table of sums, the highest sum may be of the highest values that stand in its row or column."""
    claim, lines = ledger.slot(check), ledger.tables[ledger.line(check).row.table]
    terms = [one for line in lines for one in line.all("highest_sar") if same_use(claim, ledger.slot(one))]
    terms = sorted(terms, key=lambda one: -one.base)[:8]
    values = (apply(SUM, *map(given, some)) for size in (2, 3) for some in combinations(terms, size))
    if value := next((one for one in values if follows(check, one)), None):
        confirm(check, value)
    else:
        leave(check, "no sum of its exposure condition was found")


def _highest_sums(ledger: Ledger, claim: Slot, found: list[Check]) -> list[Check]:
    """The highest sum, under each reading of which sums a claim takes in."""
    own = [one for one in found if any(names(claim.signal, ledger.slot(term)) for term in terms_of(one))]
    readings = [top for some in (found, own) for top in _tops(some, lambda one: ledger.slot(one).mass)]
    if claim.conditions and any(ledger.slot(one).conditions != claim.conditions for one in found):
        readings += _tops(found, lambda one: ledger.line(one).row.table)
        readings += _tops([one for one in found if ledger.slot(one).position in _FLAT], lambda _: 0)
    return sorted(readings, key=lambda one: (ledger.slot(one).mass == "10g", -one.base))


def _work_highest_sums(ledger: Ledger, is_within_limit: Callable[[Check], bool]) -> None:
    missed: dict[Check, Value] = {}
    for check in ledger.having("highest_sum"):
        claim = ledger.slot(check)
        if found := [one for one in ledger.having("sar_sum") if same_use(claim, ledger.slot(one))]:
            # By custom, sums that SPLSR clears are left out.
            within = list(filter(is_within_limit, found))
            _compare(check, _highest_sums(ledger, claim, found) + _highest_sums(ledger, claim, within), found, missed)
        else:
            _add_up_summary(ledger, check)
    _weigh(missed, sum(check.agrees for role in ("highest_sar", "highest_sum") for check in ledger.having(role)))


def terms_of(total: Check) -> list[Check]:
    return total.value.sources() if total.value else []


def _at_named_place(ledger: Ledger, check: Check, found: list[Check]) -> list[Check]:
    """Without a position that we know, a row's own words may still single one out. Empty where they do not."""
    there = ledger.narrowed(check, found)
    return there if len({ledger.line(one).row.state for one in there}) == 1 else []


def _setting(ledger: Ledger, result: Check) -> Hashable:
    slot = ledger.slot(result)
    # A band as wide as n77 is certified in parts.
    part = round((slot.frequency or 0) / 300) if (slot.width or 0) > 400 else 0
    band = (slot.band, part) if slot.is_cellular else None
    return ledger.line(result).row.state, slot.signal.antennas, slot.gap, slot.conditions, band


def _compare_addend(ledger: Ledger, results: _Results, check: Check, missed: dict[Check, Value]) -> None:
    """An addend is the highest result at its position, in the power state and with the antenna that it is for."""
    claim, setting = ledger.slot(check), partial(_setting, ledger)
    found = results.under(claim)
    if not found:
        return
    there = found if claim.position else _at_named_place(ledger, check, found)
    if not there:
        if value := _equal(check, found):
            confirm(check, value)
        return
    top = _highest(there)
    # The highest of another position errs on the safe side.
    safe = (one for one in results.under(replace(claim, position="")) if one.base >= top.base)
    if value := _equal(check, chain([top], _tops(there, setting), safe)):
        confirm(check, value)
    elif lesser := next((one for one in there if _equal(check, [one])), None):
        check.cause = NOT_HIGHEST
        missed[check] = _again(_highest(one for one in there if setting(one) == setting(lesser)))
    elif "estimate" not in check.tags and check.base != exclusion.distant_sar():
        missed[check] = _again(top)


def _repeats_a_column(ledger: Ledger, checks: list[Check]) -> bool:
    def twins(check: Check) -> set[str | None]:
        return {
            one.entry.column for one in ledger.line(check).all("addend") if one is not check and one.base == check.base
        }

    return len(checks) > 2 and bool(set.intersection(*map(twins, checks)))


def _work_addends(ledger: Ledger, results: _Results) -> None:
    missed: dict[Check, Value] = {}
    addends = ledger.having("addend", "sum")
    for check in (one for one in addends if one.base and ledger.slot(one).signal.is_named):
        _compare_addend(ledger, results, check, missed)
    _weigh(missed, sum(check.agrees for check in addends))
    for total in ledger.having("sar_sum"):
        if total.value and not total.agrees and (right := mended(total.value)).mended and follows(total, right):
            for check in (total, *(term for term in terms_of(total) if term in missed)):
                contradict(check, missed.get(check) or total.value, "the sum follows from the standalone results")
    _name_repeated_columns(ledger, missed)


def _name_repeated_columns(ledger: Ledger, missed: Iterable[Check]) -> None:
    columns: dict[str | None, list[Check]] = defaultdict(list)
    for check in missed:
        columns[check.entry.column].append(check)
    for checks in columns.values():
        for check in checks * _repeats_a_column(ledger, checks):
            check.cause = REPEATED_COLUMN


def _work_originals(ledger: Ledger) -> None:
    """The first measurement in a table of repeats is a row of the results."""
    tested: dict[float | None, list[Check]] = defaultdict(list)
    for check in ledger.having("measured_sar", "result"):
        tested[ledger.line(check).frequency].append(check)
    for check in ledger.having("measured_sar", "repeat"):
        line, claim = ledger.line(check), ledger.slot(check)
        found = [one for one in tested[line.frequency] if claim.mass in (ledger.slot(one).mass, "")]
        scaled = [two for one in found for two in ledger.line(one).all("reported_sar")]
        there = [one for one in found if ledger.slot(one).position == claim.position]
        if value := _equal(check, [*found, *scaled]):
            confirm(check, value)
        elif there and line.frequency and line.one("repeated_sar"):
            contradict(check, _again(_highest(there)), "its frequency and position are those of a row of the results")


def _work_restated_sums(ledger: Ledger) -> None:
    """A table of SPLSR may take over a sum without its terms."""
    sums = ledger.having("sar_sum")
    for check in (one for one in sums if one.status == "input"):
        position = ledger.slot(check).position
        worked = (one for one in sums if ledger.beside(one, "addend") and position in (ledger.slot(one).position, ""))
        if value := _equal(check, worked):
            confirm(check, value)


def work_copies(ledger: Ledger, is_within_limit: Callable[[Check], bool]) -> None:
    results = _Results(ledger)
    _work_summary(ledger, results)
    _work_highest_sums(ledger, is_within_limit)
    _work_addends(ledger, results)
    _work_originals(ledger)
    _work_restated_sums(ledger)
