"""Finds two column headings that have changed places: the table fails as it stands and adds up with them exchanged."""

from collections.abc import Iterator
from itertools import combinations

from validator.device.model import Device
from validator.engine.matching import bits
from validator.engine.scope import Book
from validator.engine.solver import Solver
from validator.engine.values import Check
from validator.report import Entry, Report

Columns = tuple[str, str]
_OF_HEADING = ("role", "unit", "alternatives", "label", "group", "tags", "given", "regime", "population", "method")
_SAMPLE_ROWS, _SAMPLE_SENTENCES = 3, 12
_MOST_TRIES = 8
_BEYOND_CHANCE = 7.0


def _is_missed(check: Check) -> bool:
    return check.status == "unchecked" or (check.value is not None and not check.agrees)


def _misses(book: Book, table: int) -> set[str]:
    """The figures of a table that ought to follow from others and do not."""
    own = (one for one in book.checks.values() if one.record.evaluation.table == table)
    return {one.entry.id for one in own if _is_missed(one)}


def exchanged(report: Report, columns: Columns) -> Report:
    """The report as it would be read with two headings exchanged."""
    models = {entry.column: entry for entry in reversed(report.entries()) if entry.column in columns}
    other = {columns[0]: models[columns[1]], columns[1]: models[columns[0]]}

    def read_again(entry: Entry) -> Entry:
        model = other.get(entry.column or "")
        return entry.model_copy(update={name: getattr(model, name) for name in _OF_HEADING}) if model else entry

    rows = [one.model_copy(update={"entries": list(map(read_again, one.entries))}) for one in report.evaluations]
    return report.model_copy(update={"evaluations": rows})


def _may_be_swapped(left: Check, right: Check) -> bool:
    are_near = right.mention.order - left.mention.order == 1 or left.unit.kind == right.unit.kind
    return are_near and left.entry.label != right.entry.label and left.mention.number != right.mention.number


def _pairs_in(row: list[Check], wrong: list[Check]) -> Iterator[Columns]:
    involved = {*wrong, *(source for one in wrong if one.value for source in one.value.sources())}
    for left, right in combinations(row, 2):
        if involved & {left, right} and _may_be_swapped(left, right):
            yield left.entry.column or "", right.entry.column or ""


def _suspects(book: Book) -> Iterator[tuple[int, Columns]]:
    """Where every figure of a column is wrong: that column or one of its inputs, with each other column of its row."""
    sound = {one.entry.column for one in book.checks.values() if not _is_missed(one)}
    for record in book.device.records:
        row = [book.checks[one] for one in record.own if one.entry.column]
        if wrong := [one for one in row if one.entry.column not in sound and one.value]:
            yield from ((record.evaluation.table or 0, pair) for pair in _pairs_in(row, wrong))


def _plainly_follows(check: Check) -> bool:
    return check.agrees and check.value is not None and check.value.doubt < 2.5 and not check.value.confirm_only


def _sample(report: Report, table: int) -> Report:
    """The first rows of a table, and what stands just before it."""
    rows = [at for at, one in enumerate(report.evaluations) if one.table == table][:_SAMPLE_ROWS]
    text = [one for one in report.evaluations[: rows[0]] if one.table is None][-_SAMPLE_SENTENCES:]
    return report.model_copy(update={"evaluations": [*text, *(report.evaluations[at] for at in rows)]})


def _adds_up(book: Book, table: int, columns: Columns) -> bool:
    """Whether the figures that were wrong follow with the headings exchanged, to more digits than chance gives."""
    sample = _sample(book.device.report, table)
    if not {entry.column for entry in sample.entries()} >= set(columns):
        return False
    trial = Book(Device(exchanged(sample, columns)))
    Solver(trial).solve()
    wrong = _misses(book, table)
    own = [one for one in trial.checks.values() if one.record.evaluation.table == table]
    mended = list(filter(_plainly_follows, own))
    before = sum(book.checks[book.device.by_id[one.entry.id]].agrees for one in own)
    told = sum(bits(one, one.unit, one.value) for one in mended if one.entry.id in wrong or one.entry.column in columns)
    return not _misses(trial, table) and len(mended) > before and told >= _BEYOND_CHANCE


def swapped(book: Book) -> Columns | None:
    suspects = list(dict.fromkeys(_suspects(book)))[:_MOST_TRIES]
    return next((columns for table, columns in suspects if _adds_up(book, table, columns)), None)
