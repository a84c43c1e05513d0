"""Corrected columns that are kept for every report of a template. A table is known by its headings alone."""

import codecs
import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pydantic import Field, ValidationError

from validator import durable
from validator.corrections.model import Meaning, Stored
from validator.errors import UnreadableError
from validator.report import Entry, Report

FORMAT = 1
_FEWEST_SHARED = 4
"""The headings that two tables must share to count as one template although one lacks a column."""


class KeptColumn(Stored):
    heading: str
    occurrence: int = Field(default=1, ge=1)
    """Which one, where several columns have that heading."""
    read_as: Meaning
    table_headings: tuple[str, ...]

    @property
    def key(self) -> tuple[object, ...]:
        return _plain(self.heading), self.occurrence, *sorted(map(_plain, self.table_headings))


class _File(Stored):
    rfcheck_templates: int
    columns: list[KeptColumn] = Field(default=[])


def load(file: str | os.PathLike[str]) -> list[KeptColumn]:
    """A file that is not there yet holds nothing. Raises UnreadableError."""
    try:
        content = Path(file).read_bytes()
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        data = json.loads(content.decode("utf-16" if wide else "utf-8-sig"))
        if data["rfcheck_templates"] != FORMAT:
            raise UnreadableError(f"The templates in {file} were written by a newer rfcheck.")
        return _File.model_validate(data).columns
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise UnreadableError(f"The templates in {file} cannot be read: {error.strerror}.") from error
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise UnreadableError(f"The templates in {file} are not valid: {place}: {first['msg']}.") from error
    except json.JSONDecodeError as error:
        raise UnreadableError(f"The templates in {file} are not valid JSON: {error}.") from error
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise UnreadableError(f"{file} is not a file of rfcheck templates.") from error


def keep(file: str | os.PathLike[str], column: KeptColumn) -> None:
    # Read again first, as a colleague may have added to the file.
    _save(file, [*(other for other in load(file) if other.key != column.key), column])


def forget(file: str | os.PathLike[str], column: KeptColumn) -> None:
    _save(file, [other for other in load(file) if other.key != column.key])


def _save(file: str | os.PathLike[str], columns: list[KeptColumn]) -> None:
    text = _File(rfcheck_templates=FORMAT, columns=columns).model_dump_json(indent=2, exclude_defaults=True)
    try:
        durable.write(Path(file).resolve(), text + "\n")
    except OSError as error:
        raise UnreadableError(f"The templates in {file} cannot be written: {error.strerror}.") from error


def column_to_keep(report: Report, entry: Entry, meaning: Meaning) -> KeptColumn:
    """Raises UnreadableError for a number that has no heading to be known by."""
    for columns in _tables(report):
        own = next((column for column in columns if column[0].column == entry.column), None)
        if own and _plain(own[0].label):
            return KeptColumn(
                heading=own[0].label,
                occurrence=_headed(columns, own[0].label).index(own) + 1,
                read_as=meaning,
                table_headings=tuple(column[0].label for column in columns),
            )
    raise UnreadableError("Only a table column with a heading can be remembered.")


def matches(report: Report, kept: Sequence[KeptColumn]) -> Iterator[tuple[KeptColumn, list[Entry]]]:
    """Each kept column that a table of this report has, with its entries."""
    for columns in _tables(report) if kept else ():
        headings = Counter(_plain(column[0].label) for column in columns)
        found: dict[str | None, tuple[KeptColumn, list[Entry]]] = {}
        # Those with the very same headings come last, and so win.
        for one in sorted(kept, key=lambda one: len(one.table_headings) == len(columns)):
            if _same_template(one, headings):
                entries = _headed(columns, one.heading)[one.occurrence - 1]
                found[entries[0].column] = one, entries
        yield from found.values()


def _same_template(kept: KeptColumn, headings: Counter[str]) -> bool:
    """A column of dashes gives no entries, so one heading may be missing on either side."""
    known, heading = Counter(map(_plain, kept.table_headings)), _plain(kept.heading)
    if not kept.occurrence <= known[heading] == headings[heading]:
        return False
    differing = (known - headings).total() + (headings - known).total()
    return differing == 0 or (differing == 1 and (known & headings).total() >= _FEWEST_SHARED)


def _tables(report: Report) -> list[list[list[Entry]]]:
    """The entries of each column of each table."""
    tables: dict[int, dict[str, list[Entry]]] = {}
    for evaluation in report.evaluations:
        for entry in evaluation.entries:
            if evaluation.table is not None and entry.column:
                tables.setdefault(evaluation.table, {}).setdefault(entry.column, []).append(entry)
    return [list(columns.values()) for columns in tables.values()]


def _headed(columns: Sequence[list[Entry]], heading: str) -> list[list[Entry]]:
    return [column for column in columns if _plain(column[0].label) == _plain(heading)]


def _plain(heading: str) -> str:
    """A heading wraps in other places when the values below it are wider."""
    return "".join(heading.casefold().split())
