"""An exposure as a share of its limit, the margin that it leaves, and sums over transmitters."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice, product, takewhile
from operator import sub, truediv

from validator.device.transmitters import Kin, Transmitter, kin, radio_and_band
from validator.engine.matching import as_input
from validator.engine.relations import power
from validator.engine.relations.sources import OET, SUM
from validator.engine.scope import Scope, cheapest, kept
from validator.engine.supplies import related, supply
from validator.engine.values import Check, Relation, Value, derive
from validator.report import LIMIT_OF
from validator.roles import EXPOSURES, POWERS, TERM_OF

_LIMIT_OF: dict[str, str] = {str(role): limit for role, limit in LIMIT_OF.items()}
SHARE = Relation("ratio", ("exposure", "limit"), truediv, "{0} / {1}", SUM)
_SQUARED = Relation("ratio", ("exposure", "limit"), lambda field, most: (field / most) ** 2, "({0} / {1})²", SUM)
_MARGINS = {
    "level": [
        Relation("margin", ("ratio",), lambda share: 1 / share, "1 / ({0})"),
        Relation("margin", ("ratio",), lambda share: share, doubt=0.3),
    ],
    "fraction": [
        Relation("margin", ("ratio",), lambda share: 1 - share, "1 − {0}"),
        Relation("margin", ("ratio",), lambda share: share, doubt=0.5),
        Relation("margin", ("ratio",), lambda share: 1 / share, "1 / ({0})", doubt=0.5),
    ],
}
_DIFFERENCES = [
    Relation("margin", ("exposure", "limit"), lambda value, most: most - value, "{1} − {0}"),
    Relation("margin", ("exposure", "limit"), sub, "{0} − {1}", doubt=0.5),
]
_SPARE_GAIN = Relation("margin", ("allowed_gain", "gain"), truediv, "{0} / {1}", doubt=1, in_decibels="{0} − {1}")
_BY_DISTANCE = [
    Relation("ratio", ("safe_distance", "distance"), truediv, "{0} / {1}", OET, doubt=1),
    Relation("ratio", ("safe_distance", "distance"), lambda r, d: (r / d) ** 2, "({0} / {1})²", OET, doubt=1),
]
_ADDED = {role: Relation(role, ("*",), power.total, "{all}", SUM) for role in TERM_OF}
_ADDED["sar_sum"] = replace(_ADDED["sar_sum"], source="KDB 447498 D01 v06, 4.3.2")
_ADDED["combined_distance"] = Relation("combined_distance", ("*",), math.hypot, "√({squares})", OET)
_POOL = 120
_MOST_TERMS = 10


def _taken_for(scope: Scope, role: str) -> list[tuple[Value, Check]]:
    return [(one, one.check) for one in scope.printed(role) if one.check and one.check.role == role]


def _against_thresholds(scope: Scope) -> Iterator[tuple[Value, Value]]:
    for limit, check in _taken_for(scope, "power_limit")[:3]:
        whose = scope if limit.kin is None else scope.at(check)
        worked = [*power.effective(whose)[:2], *power.radiated(whose)[:2], *power.conducted(whose)[:2]]
        yield from ((one, limit) for one in whose.printed(*POWERS)[:6])
        yield from ((one.doubted(1), limit) for one in worked if one.parts)


def _pairs(scope: Scope) -> Iterator[tuple[Value, Value]]:
    """Each exposure that a figure may speak of, with its limit."""
    for role in EXPOSURES:
        for exposure, check in _taken_for(scope, role)[:6]:
            whose = scope if exposure.kin is None and scope.local(_LIMIT_OF[role]) else scope.at(check)
            yield from ((exposure, limit) for limit in supply(whose, _LIMIT_OF[role]))
    yield from _against_thresholds(scope)
    if scope.local(*POWERS) and not scope.local(*EXPOSURES, "power_limit"):
        yield from product(related(scope, "density")[:6], supply(scope, "density_limit")[:2])


@kept
def shares(scope: Scope) -> list[Value]:
    found: list[Value | None] = []
    for exposure, limit in _pairs(scope):
        found.append(derive(SHARE, exposure, limit))
        if exposure.role in ("e_field", "h_field"):
            found.append(derive(_SQUARED, exposure, limit))
    return cheapest(found, 80)


def margins(scope: Scope, kind: str) -> list[Value]:
    """A margin is a difference, a quotient or decibels, either way round."""
    found = [derive(relation, *pair) for pair in _pairs(scope) for relation in _DIFFERENCES if kind != "level"]
    ratios = [*shares(scope)[:12], *scope.local("ratio", "ratio_sum")[:2]]
    for pair in product(scope.local("safe_distance")[:2], supply(scope, "far")[:3]):
        ratios += filter(None, (derive(relation, *pair) for relation in _BY_DISTANCE))
    if kind == "level":  # The gain that is left to spare.
        found += [
            derive(_SPARE_GAIN, *pair) for pair in product(scope.local("allowed_gain")[:1], scope.local("gain")[:2])
        ]
    ways = _MARGINS.get("fraction" if kind == "none" else kind, [])
    return cheapest([*found, *(derive(relation, ratio) for ratio in ratios for relation in ways)], 60)


Term = tuple[Check, Value]


def _unnamed_terms(scope: Scope, role: str, checks: list[Check]) -> list[Term]:
    """The numbers before a total in its row that have no role of their own."""
    unit = scope.target.unit
    before = (one for one in checks if one.record is scope.record and scope.steps_back(one.mention) > 0)
    unnamed = (one for one in before if one.role == "unknown" and one.unit.name in ("", unit.name))
    return [(one, as_input(one, role, unit)) for one in unnamed]


def _terms(scope: Scope, role: str, checks: list[Check]) -> list[Term]:
    """The figures of a role. Where no ratios are printed, they are worked out from the results."""
    checks = [one for one in checks if not one.entry.restates]
    printed = [(one, as_input(one)) for one in checks if one.role == role] + _unnamed_terms(scope, role, checks)
    if len(printed) > 1 or role != "ratio":
        return sorted(printed, key=lambda term: term[0].mention.order)
    results = [one for one in checks if one.role in (*EXPOSURES, "power_limit")][-40:]
    return [(check, replace(ratio, doubt=0)) for check in results for ratio in _shares_of(scope.at(check), check)]


def _shares_of(scope: Scope, check: Check) -> list[Value]:
    if check.role != "power_limit":
        pairs = [(as_input(check), limit) for limit in supply(scope, _LIMIT_OF[check.role])[:1]]
    else:
        powers = scope.printed(*POWERS)
        pairs = [(one, as_input(check)) for one in [*powers[:1], *sorted(powers[:4], key=lambda v: -v.nominal)[:1]]]
    relation = _SQUARED if check.role in ("e_field", "h_field") else SHARE
    return list({value.nominal: value for pair in pairs if (value := derive(relation, *pair))}.values())


def _source_of(check: Check) -> object:
    """The terms of one source take turns. Wi-Fi bands may be on together."""
    transmitter = check.transmitter
    if transmitter.source == "Wi-Fi":
        return radio_and_band(transmitter)
    return transmitter.source or transmitter.name.words or check.record


def _named(target: Check, terms: list[Term]) -> Iterator[tuple[Value, ...]]:
    """The terms of the radios that the total's own name lists, the worst of each first."""
    choices = []
    for part in target.mention.name.parts:
        ties = [(kin(Transmitter(part, None), check.transmitter), value) for check, value in terms]
        closest = min(max(tie for tie, _ in ties), Kin.MODE)
        if closest >= Kin.RADIO:
            choices.append(sorted((value for tie, value in ties if tie >= closest), key=lambda one: -one.nominal)[:4])
    return islice(product(*choices), 64) if len(choices) > 1 else iter(())


def _choices(target: Check, terms: list[Term]) -> Iterator[tuple[tuple[Value, ...], float]]:
    """The sets of terms that a total may be made of, each with its doubt."""
    yield from ((chosen, 0.0 if not rank else 2.0) for rank, chosen in enumerate(_named(target, terms)))
    worst: dict[object, Value] = {}
    for check, value in sorted(terms, key=lambda term: term[1].nominal):
        worst[_source_of(check)] = value
    everything = [value for _, value in terms]
    if len(worst) > 1:
        yield tuple(value for value in everything if value in worst.values()), 0.5
    if len(worst) < len(everything) <= 4 * _MOST_TERMS:
        yield tuple(everything), 1.0
    for pool, doubt in ((list(worst.values())[-_MOST_TERMS:], 1.5), (everything[-2 * _MOST_TERMS :], 3.0)):
        for size in range(2, min(len(pool), 5)):
            count = math.comb(len(pool), size)
            yield from ((chosen, doubt + math.log2(count)) for chosen in combinations(pool, size) if count <= 200)


def _pools(scope: Scope) -> Iterator[tuple[list[Check], float]]:
    """Where the terms of a total may stand: its row, the rows that it spans or ends, the tables and text above."""
    book, target = scope.book, scope.target
    evaluation, at = scope.record.evaluation, target.mention.order
    yield [one for row in scope.device.rows_of[target.mention] for one in book.members(row)], 0
    above = [book.checks[one] for one in scope.device.mentions[max(at - 4 * _POOL, 0) : at]]
    same = [
        one
        for one in above
        if (one.record.evaluation.table, one.record.evaluation.section) == (evaluation.table, evaluation.section)
    ]
    totals = [one.mention.order for one in same if one.role in TERM_OF]
    yield [one for one in same if one.mention.order > max(totals, default=-1)], 0.2
    yield same, 0.6
    yield list(takewhile(lambda one: not one.record.is_row, reversed(above)))[::-1], 0.8
    tables = list(dict.fromkeys(one.record.evaluation.table for one in reversed(above) if one.record.is_row))
    for rank, table in enumerate(tables[:4]):
        yield [one for one in above if one.record.evaluation.table == table], 1 + 0.3 * rank
    yield above, 1.5


def _belongs(target: Check, term: Check) -> bool:
    ours, theirs = target.entry, term.entry
    other_regime = ours.regime and theirs.regime and ours.regime != theirs.regime
    other_group = ours.group and theirs.group and ours.group != theirs.group and term.record is not target.record
    return term is not target and not (theirs.quoted or other_regime or other_group)


def _headed(target: Check, terms: list[Term]) -> Iterator[tuple[tuple[Value, ...], float]]:
    """Within a row, the terms of the total's own group of columns; or all; or any of them."""
    values = [value for _, value in terms][:8]
    grouped = tuple(value for check, value in terms if check.entry.group == target.entry.group)
    if 1 < len(grouped) < len(values):
        yield grouped, 0
    yield tuple(values), 0.1
    has_other_totals = sum(one.meanings[0][0] in TERM_OF for one in target.record.members) > 1
    for size in range(2, len(values)):
        for chosen in combinations(terms[:8], size):
            if has_other_totals or _has_every_radio(chosen, terms):
                yield tuple(value for _, value in chosen), 1 + math.log2(len(values))


def _has_every_radio(chosen: tuple[Term, ...], terms: list[Term]) -> bool:
    return {check.transmitter.source for check, _ in chosen} >= {check.transmitter.source for check, _ in terms} - {""}


def _whole_row(scope: Scope, role: str) -> Value | None:
    """Every fraction before a total in its row, whatever its heading made of it."""
    unit, before = scope.target.unit, (one for one in scope.book.members(scope.record) if one.mention.number % 1)
    cells = [one for one in before if scope.steps_back(one.mention) > 0 and not one.unit.decibels and one.base < 2]
    terms = [as_input(one, TERM_OF[role], unit) for one in cells]
    total = derive(_ADDED[role], *terms, doubt=2.5) if scope.record.is_row and len(terms) > 1 else None
    return total and replace(total, confirm_only=True)


def _added(
    scope: Scope, role: str, choices: Iterator[tuple[tuple[Value, ...], float]], doubt: float, passed_by: float
) -> Iterator[Value]:
    for chosen, unusual in choices:
        is_tried = scope.wide or unusual < 1.5
        if is_tried and (value := derive(_ADDED[role], *chosen, doubt=doubt + unusual + passed_by)):
            yield replace(value, confirm_only=unusual + passed_by > 1)


def sums(scope: Scope, role: str) -> list[Value]:
    found: list[Value | None] = []
    seen: set[tuple[Check, ...]] = set()
    passed_by = 0.0  # The doubt of looking beyond terms that stand in the total's own row.
    for pool, doubt in _pools(scope):
        terms = _terms(scope, TERM_OF[role], [one for one in dict.fromkeys(pool) if _belongs(scope.target, one)])
        checks = tuple(check for check, _ in terms)
        if len(terms) < 2 or checks in seen:
            continue
        seen.add(checks)
        in_row = all(check.record is scope.record for check in checks)
        found += _added(scope, role, (_headed if in_row else _choices)(scope.target, terms), doubt, passed_by)
        if found and not scope.wide:
            break
        passed_by = passed_by or 3.0 * in_row
    return cheapest([*found, _whole_row(scope, role) if scope.wide else None], 600)
