"""Has LibreOffice work the calculation sheet of some reports: python -m tests.check_calculation PATH..."""

import math
import sys
import tempfile
from collections import Counter
from pathlib import Path

import openpyxl

from tests.office import converted
from tests.reviews import rendered
from validator import audit_many
from validator.outputs.wording import urgency


def rows(file, **options):
    header, *body = openpyxl.load_workbook(file, **options)["Calculation"].values
    return [dict(zip(header, row, strict=True)) for row in body]


def mismatches(audits, file):
    """Writes the workbook, and names each result that LibreOffice works out otherwise."""
    file.write_bytes(rendered("xlsx", *audits))
    results = [result for audit in sorted(audits, key=urgency) for result in audit.results]
    for result, row in zip(results, rows(converted(file, "xlsx"), data_only=True), strict=True):
        wanted = {"Value": result.value, "Limit": result.limit, "% of limit": 100 * result.ratio}
        if result.margin_db is not None:
            wanted["Margin (dB)"] = result.margin_db
        for title, value in wanted.items():
            if not isinstance(row[title], int | float) or not math.isclose(row[title], value, abs_tol=1e-9):
                yield f"{row['File']}, {result.name}: {title} is {row[title]}, not {value}"
        if (row["Verdict"] == "passes") != result.passes:
            yield f"{row['File']}, {result.name}: the verdict is {row['Verdict']}"


def report(audits):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "audit.xlsx")
        wrong = list(mismatches(audits, file))
        written = rows(file)
    kinds = Counter(
        "with a factor" if row["Other factor"] else "by formula" if isinstance(row["Value"], str) else "fixed"
        for row in written
    )
    print(*wrong, f"{len(written)} results, {dict(kinds)}, {len(wrong)} mismatches", sep="\n")
    return bool(wrong) or not written


if __name__ == "__main__":
    sys.exit(report(audit_many(sys.argv[1:], jobs=1)))
