"""Where a label leaves a number's meaning open, takes the reading under which the figures add up."""

import math

from validator.engine.index import Index
from validator.engine.matching import printed_span
from validator.engine.scope import STAGES
from validator.engine.solver import Solver
from validator.engine.values import Value
from validator.report import Entry, Reading

_SAMPLE = 5


def settle(index: Index) -> list[str]:
    """Fix the role and unit of every open entry. Gives the choices that were not the label's first, in words."""
    groups: dict[str, list[Entry]] = {}
    for entry in index.entries.values():
        if entry.alternatives and not entry.restates:
            groups.setdefault(entry.column or entry.id, []).append(entry)
    choices = {key: [Reading(role=entries[0].role, unit=entries[0].unit), *entries[0].alternatives] for key, entries in groups.items()}
    chosen = {key: readings[0] for key, readings in choices.items()}
    solver = Solver(index)
    # Twice, since what a column is can turn on one to its right.
    for lap in range(2):
        changed = False
        for key, entries in groups.items():
            if lap and not entries[0].column:
                continue
            best = max(choices[key], key=lambda reading: _score(solver, entries, reading, choices[key][0]))  # noqa: B023
            changed |= best != chosen[key]
            chosen[key] = best
            _apply(solver, entries, best)
        if not changed:
            break
    return [
        f'"{entries[0].label}" is read as {chosen[key].role.replace("_", " ")}, since the table then adds up.'
        for key, entries in groups.items()
        if entries[0].column and chosen[key] != choices[key][0] and entries[0].label
    ]


def _apply(solver: Solver, entries: list[Entry], reading: Reading) -> None:
    index = solver.index
    for entry in entries:
        own = next((other for other in entry.alternatives if other == reading), None)
        if own or entry.role != reading.role or entry is entries[0]:
            if not any(other.role == entry.role and other.unit == entry.unit for other in entry.alternatives):
                entry.alternatives.append(Reading(role=entry.role, unit=entry.unit))
            unit = reading.unit if own or entry is entries[0] else entry.unit
            for other in index.home[entry.id].entries if entry.column and entry.role in STAGES else ():
                paired = other.role == entry.role and other.label.lower().split()[:1] == entry.label.lower().split()[:1] and index.unit(entry).decibels > index.unit(other).decibels
                if paired and any(one.role == reading.role for one in other.alternatives):
                    other.alternatives.append(Reading(role=other.role, unit=other.unit))
                    other.role = reading.role
            entry.role, entry.unit = reading.role, unit
        twin = entry
        while following := index.restated_by.get(twin.id):
            twin = following[0]
            if twin.role not in ("max_power",) or entry.role != "target_power":
                twin.role = entry.role
    if entries[0].column:
        solver.checks.clear()
    else:
        for entry in index.home[entries[0].id].entries:
            solver.checks.pop(entry.id, None)


def _is_telling(index: Index, entry: Entry, value: Value) -> bool:
    """Only a plain match with a real step of arithmetic may overrule the label."""
    leaves = [part for part in value.walk() if part.entry]
    trivial = any(math.isclose(part.nominal, value.nominal) and index.unit(entry).kind == index.unit(part.entry).kind and part.role != entry.role for part in leaves if part.entry)
    one_digit = len(index.number(entry.printed).as_tuple().digits) == 1 and not entry.column and not entry.role.endswith("_limit") and not index.unit(entry).decibels
    in_other_unit = bool(entry.column) and len(leaves) == 1 and value.relation is not None and value.relation.output == "again"
    relation = value.main_relation()
    uncited = relation is not None and relation.output == "power_limit" and relation.method not in index.methods and not index.home[entry.id].table
    chance = index.entries[entry.id].column is None and any(r.role in ("other", "operand") for r in entry.alternatives) and len(index.number(entry.printed).as_tuple().digits) < 3
    if uncited or chance or (value.soft and not entry.column and not entry.role.endswith("_limit")):
        return False
    return printed_span(index, entry).meets(value.span) and not one_digit and (in_other_unit or not trivial or entry.role == "compared_power")


def _same_side(first: Reading, reading: Reading) -> bool:
    return first.role != "unknown" and first.role.endswith("_limit") == reading.role.endswith("_limit")


def _score(solver: Solver, entries: list[Entry], reading: Reading, first: Reading) -> float:
    """How much adds up under a reading. Nothing counts against one, or a wrong figure would be read as an input."""
    index = solver.index
    sample = entries[:: max(len(entries) // _SAMPLE, 1)][:_SAMPLE]
    _apply(solver, sample, reading)
    score = 0.0
    told = sum(solver.check(entry).status == "confirmed" for entry in sample)
    if reading.role != first.role and first.role in ("other", "unknown", "distance", "gain") and told < min(2, len(sample)):
        return -1
    for entry in sample:
        for other in index.home[entry.id].entries if entry.column else [entry]:
            check = solver.check(other)
            if check.status == "confirmed" and check.value:
                if other is entry and reading != first and not _is_telling(index, entry, check.value):
                    continue
                guessed = bool(check.value.assumed) and other is entry and reading != first
                # A limit is one of few values, so a match with it is the less likely to be chance.
                score += 0.5 if guessed else 1.1 if other is entry and entry.role == "density_limit" else 1
            elif check.repeats and other is entry and (check.repeats.role, check.repeats.unit) == (entry.role, entry.unit):
                score += 1
        # Of readings that confirm nothing, prefer one that can at least be recomputed.
        score += 0.01 * (solver.check(entry).status != "unchecked" and _same_side(first, reading))
        score -= 0.02 * (reading != first and solver.check(entry).status == "input") + 0.02 * (reading != first and first.role == "distance")
    return score
