"""Simultaneous transmission: estimated SAR, sums, the distance between peaks, and SPLSR."""

from functools import partial
from itertools import combinations

from validator.device.sar_slots import names
from validator.engine.sar import relations as r
from validator.engine.sar.conventions import Way, follows, settle
from validator.engine.sar.lines import Ledger, Line, column_of, given
from validator.engine.values import Check, Relation, Value, constant
from validator.regulations import exclusion

_MOST_COLUMNS = 7
_ESTIMATES_END = 5
"""Beyond so many cm the estimate is a fixed value."""


def _exclusion(ledger: Ledger, check: Check, relation: Relation, power_at: int) -> Value | None:
    line = ledger.line(check)
    powers, distances = line.all("max_power"), line.all("distance")
    if len(distances) > 1:
        distances = [one for one in distances if ledger.slot(one).position == ledger.slot(check).position]
    gap = ledger.slot(check).gap
    distance = given(distances[0]) if len(distances) == 1 else constant("distance", gap / 10) if gap else None
    if distance and distance.nominal < exclusion.SMALLEST_DISTANCE:
        distance = constant("distance", exclusion.SMALLEST_DISTANCE)
    return r.apply(relation, given(powers[power_at]) if powers else None, distance, line.value("frequency"))


def _estimate(ledger: Ledger, check: Check, value: Way) -> Value | None:
    found, limb = value(check), check.entry.group == "10g"
    if found and found.parts and found.parts[1].nominal > _ESTIMATES_END:
        return r.apply(r.DISTANT_ESTIMATE, constant("sar", exclusion.distant_sar(limb)))
    return r.apply(
        r.LIMB_ESTIMATE if limb else r.ESTIMATE, found, constant("operand", 1 / exclusion.estimated_sar(1, limb))
    )


def _adjusted(ledger: Ledger, check: Check, step: int) -> Value | None:
    """The SAR of a Wi-Fi mode that is spared a test: that of the tested mode, scaled by their powers."""
    line = ledger.line(check)
    powers = line.all("max_power")
    powers = [one for one in powers if one.unit is powers[0].unit][::step]
    factor = r.apply(r.TUNE_UP, *map(given, powers)) if len(powers) == 2 else None
    return r.product(line.value("addend"), factor)


def _work_estimates(ledger: Ledger) -> None:
    values: list[Way] = [
        partial(_exclusion, ledger, relation=relation, power_at=at)
        for relation in (r.EXCLUSION, r.ROUNDED_EXCLUSION)
        for at in (-1, 0)
    ]
    settle(ledger.having("exclusion_value"), values, plain=lambda _: False)
    values.append(lambda check: ledger.line(check).value("exclusion_value"))
    ways: list[Way] = [partial(_estimate, ledger, value=value) for value in values]
    settle(ledger.having("sar", "estimate"), [*ways, *(partial(_adjusted, ledger, step=step) for step in (1, -1))])


def _total(terms: list[Check]) -> Value | None:
    return r.apply(r.SUM, *map(given, terms))


class _Sums:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger

    def stated(self, check: Check) -> list[Check]:
        """The terms that its heading names."""
        named = [word for formula in check.entry.formulas for word in formula.split()]
        return [self.ledger.checks[word] for word in named if word in self.ledger.checks]

    def usual(self, check: Check) -> list[Check]:
        return self.stated(check) or self.ledger.beside(check, "addend")

    def columns(self, check: Check) -> list[int]:
        lines = self.ledger.tables[self.ledger.line(check).row.table][:40]
        return sorted({column_of(one) for line in lines for one in line.all("addend", check.entry.group)})

    def chosen(self, check: Check, places: tuple[int, ...]) -> Value | None:
        """A heading that names no terms may still be of the same few columns in every row."""
        columns = [] if self.stated(check) else self.columns(check)
        if places[-1] >= len(columns):
            return None
        wanted = [columns[place] for place in places]
        return _total([one for one in self.ledger.beside(check, "addend") if column_of(one) in wanted])

    def with_highest(self, check: Check, first: int, last: int = 0) -> Value | None:
        """The first so many, the last so many, and the highest of those between, which take turns."""
        terms = [] if self.stated(check) else self.ledger.beside(check, "addend")
        between = terms[first : len(terms) - last]
        return (
            _total([*terms[:first], max(between, key=lambda one: one.base), *terms[len(terms) - last :]])
            if between
            else None
        )

    def with_rows_below(self, check: Check) -> Value | None:
        """A sum in the first row of its group, with blank cells under it."""
        line, terms = self.ledger.line(check), self.ledger.beside(check, "addend")
        for below in self.ledger.lines[line.order + 1 : line.order + 5]:
            if below.row.table != line.row.table or below.one("sar_sum"):
                break
            terms = [*terms, *below.all("addend")]
        return _total(terms)

    def lacking_one(self, check: Check) -> Value | None:
        terms = self.usual(check)
        values = (_total(list(rest)) for rest in combinations(terms, len(terms) - 1)) if self.is_plain(check) else ()
        return next((value for value in values if follows(check, value)), None)

    def is_plain(self, check: Check) -> bool:
        return bool(self.stated(check)) or len(self.usual(check)) == 2

    def work(self) -> None:
        subsets = (places for size in (2, 3, 4) for places in combinations(range(_MOST_COLUMNS), size))
        ways: list[Way] = [
            lambda check: _total(self.usual(check)),
            *(partial(self.chosen, places=places) for places in subsets),
            *(partial(self.with_highest, first=first, last=last) for first, last in ((1, 0), (1, 1), (2, 0))),
            self.with_rows_below,
        ]
        totals = [
            one for one in self.ledger.having("sar_sum") if self.usual(one) or not self.ledger.beside(one, "splsr")
        ]
        settle(totals, ways, {"a term is left out": self.lacking_one}, plain=self.is_plain)


def _distance(one: list[Check], other: list[Check], scale: float, axes: int) -> Value | None:
    """`scale` is for coordinates in metres or centimetres under a heading that does not say so."""
    if len(one) != len(other) or len(one) < 2:
        return None
    pairs = list(zip(one, other, strict=True))[:axes]
    value = r.apply(r.SEPARATION, *(r.apply(r.APART, given(a), given(b)) for a, b in pairs))
    return value if scale == 1 else r.product(value, constant("operand", scale))


class _Peaks:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.located = [line for line in ledger.of_kind("sum") if line.one("coordinate")]

    def points(self, check: Check) -> list[list[Check]]:
        lines = self.ledger.lines_of[check]
        found = [line.all("coordinate") for line in lines if line.one("coordinate")]
        if len(found) == 1 and len(found[0]) in (4, 6):
            half = len(found[0]) // 2
            return [found[0][:half], found[0][half:]]
        if len(found) == 1:
            following = [
                line for line in self.located if line.order == lines[-1].order + 1 and not line.one(check.role)
            ]
            before = [line for line in self.located if line.order == lines[0].order - 1]
            return [*found, *(line.all("coordinate") for line in (following or before))]
        return found or self.by_name(check)

    def by_name(self, check: Check) -> list[list[Check]]:
        """From a table of peaks of its own, the rows that a pair such as `LTE + WLAN` names."""
        found = []
        for part in self.ledger.parts(check):
            lines = [line for line in self.located if names(part, self.ledger.slot(line.all("coordinate")[0]))]
            position = self.ledger.slot(check).position
            lines = [line for line in lines if line.row.position in (position, "")] or lines
            found += [line.all("coordinate") for line in _nearest(lines, self.ledger.line(check))]
        return found

    def separation(self, check: Check, scale: float, axes: int) -> Value | None:
        points = self.points(check)
        return _distance(points[0], points[1], scale, axes) if len(points) == 2 else None

    def splsr(self, check: Check, of_terms: bool) -> Value | None:
        sums = sorted(self.ledger.beside(check, "sar_sum"), key=lambda one: one.base)
        total = given(sums[-1]) if sums and not of_terms else _total(self.ledger.beside(check, "addend"))
        apart = self.ledger.beside(check, "peak_separation")
        return r.apply(r.SPLSR, total, given(apart[0]) if apart else self.separation(check, 1, 3))

    def work(self) -> None:
        ways = [partial(self.separation, scale=scale, axes=axes) for scale in (1, 1000, 10) for axes in (3, 2)]
        settle([one for one in self.ledger.having("peak_separation") if len(self.points(one)) == 2], ways)
        ratios = [one for one in self.ledger.having("splsr") if one.base < 1 and self.splsr(one, False)]
        settle(ratios, [partial(self.splsr, of_terms=of_terms) for of_terms in (False, True)])


def _nearest(lines: list[Line], line: Line) -> list[Line]:
    return sorted(lines, key=lambda one: abs(one.order - line.order))[:1]


def work_sums(ledger: Ledger) -> None:
    _work_estimates(ledger)
    _Sums(ledger).work()
    _Peaks(ledger).work()
