"""Findings as CSV, a row each."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import IO

from validator.outputs import Options
from validator.outputs.plain import printable
from validator.outputs.rows import FILING, FINDINGS, Row, Value
from validator.result import Audit

_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
# Where the list separator is a semicolon, Excel starts a new cell after one, whatever the quotes say.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-+=@＝＋－＠])(\s*)")


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    out.write(codecs.BOM_UTF8)  # Without it Excel reads the file in the system's code page.
    out.write(_line(FINDINGS.columns))
    for audit in audits:
        for row in _rows(audit, options):
            out.write(_line(row.get(column) for column in FINDINGS.columns))


def _rows(audit: Audit, options: Options) -> Iterator[Row]:
    """There is no second sheet, so the facts of a filing follow its findings, with no number and no severity."""
    yield from FINDINGS.rows(audit, options)
    for fact in FILING.rows(audit, options):
        shared = {column: fact.get(column) for column in ("File", "Where", "SHA-256")}
        yield shared | {"Category": "filing", "Finding": f"{fact['Fact']}: {fact['Stated']}"}


def _line(values: Iterable[Value]) -> bytes:
    line = io.StringIO()
    csv.writer(line).writerow(map(_inert, values))
    return line.getvalue().encode()


def _inert(value: Value) -> Value:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    return _FORMULA.sub(r"\1\2'", printable(value))
