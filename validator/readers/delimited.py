"""CSV -> Document, with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from validator.document import Cell, Document, Text
from validator.errors import UnreadableError
from validator.readers.budget import Budget
from validator.readers.characters import tidy
from validator.readers.layout import make_document
from validator.readers.sheet import cell_name, sheet_blocks

_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[,;\t]* *\n', re.I)
_RULED = re.compile(r"^[ |:]*-{3,}[ :]*\|", re.M)
_SAMPLE = 100_000


def find_separator(text: str, suffix: str) -> str | None:
    """The separator, if the text is CSV. Under another name than .csv, it has to be plainly so."""
    if declared := _DECLARED.match(text):
        return declared[1]
    named = suffix in (".csv", ".tsv")
    sample = text[:_SAMPLE]
    if suffix in (".md", ".markdown") or _RULED.search(sample):
        return None
    scores: dict[str, float] = {}
    for separator in "\t;|,":
        try:
            rows = [row for row in csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True) if row]
        except csv.Error:
            continue
        split = [row for row in rows if len(row) > 1]
        if not split:
            continue
        widths = Counter(map(len, split))
        steady = sum(count for count in widths.values() if count > 1)
        if named or _is_plainly_csv(sample, separator, rows, steady):
            # Decimal commas split rows evenly too, but they leave the true separator inside the fields.
            mixed = sum(any(";" in field or "\t" in field for field in row) for row in split) if separator == "," else 0
            scores[separator] = (len(split) + steady) / 2 - mixed / 2
    return max(scores, key=scores.__getitem__, default=None)


def _is_plainly_csv(sample: str, separator: str, rows: list[list[str]], steady: int) -> bool:
    if separator in "\t|":
        # The text reader takes these, unless the fields are quoted.
        return f'"{separator}"' in sample
    if steady < max(2, len(rows) * 0.6) or sample.count("\t") >= steady:
        return False
    # In prose a space follows the mark. In a table lined up with spaces, a comma is a decimal comma.
    tight = len(re.findall(f"{separator}(?! [^\\W\\d])", sample))
    decimal = len(re.findall(r"\d,\d", sample)) if separator == "," else 0
    return tight > sample.count(separator) * 0.55 and decimal < sample.count(separator) and sample.count("   ") < steady


def read_csv(text: str, separator: str) -> Document:
    budget = Budget()
    return make_document("csv", sheet_blocks(_cells(text, separator, budget), budget))


def _cells(text: str, separator: str, budget: Budget) -> Iterator[Cell]:
    declared = _DECLARED.match(text)
    skipped = 1 if declared else 0
    source = text[declared.end() :] if declared else text
    # The library swallows the rest of the file after a quotation mark that is never closed. A last row shows that.
    reader = csv.reader(io.StringIO(source + "\n\ue000"), delimiter=separator, skipinitialspace=separator != " ")
    line, count = 1 + skipped, 0
    try:
        for row, fields in enumerate(reader):
            if fields == ["\ue000"]:
                return
            if fields and fields[-1].endswith("\ue000"):
                break
            for column, field in enumerate(fields):
                if field and (value := tidy(_without_text_guard(field))):
                    count += 1
                    budget.check_cells(count)
                    yield Cell(Text(value, line=line, cell=cell_name(row, column)), row, column)
            line = reader.line_num + 1 + skipped
    except csv.Error:
        pass
    raise UnreadableError(f"line {line} has a quotation mark that is never closed, or a field too long to be a cell")


def _without_text_guard(field: str) -> str:
    """Exports write `="0.10"` so that a spreadsheet keeps the digits."""
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field
