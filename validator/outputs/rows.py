"""Audits as the rows of a spreadsheet."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from validator.outputs import Options, facts, wording
from validator.result import Audit, Figure, Finding

Value = str | int | float | None
Row = dict[str, Value]


class Table(NamedTuple):
    columns: dict[str, int]
    """Each title with its width in characters."""
    rows: Callable[[Audit, Options], Iterator[Row]]


def _record(audit: Audit) -> Row:
    return {
        "File": audit.path,
        "Status": audit.status,
        "FCC ID": audit.fcc_id,
        "SHA-256": audit.sha256,
        "rfcheck version": audit.version,
        "Rule editions": "; ".join(audit.editions),
        "From the reviewer": " ".join(audit.supplied),
    }


def _findings(audit: Audit, options: Options) -> Iterator[Row]:
    if not audit.findings:  # Without a row, a file that could not be read would look like a clean one.
        yield _record(audit) | {"Finding": wording.capital(audit.summary)}
    for number, finding in wording.numbered(audit):
        decision = options.decision(audit, finding)
        review: Row = {"Decision": "" if decision.state == "open" else decision.state, "Remark": decision.remark}
        yield _record(audit) | {"No.": number} | _finding(finding) | review


def _finding(finding: Finding) -> Row:
    def each(texts: list[str]) -> str:
        # The lists of one row stay in step, so a gap is kept as a dash.
        return "; ".join(text or "–" for text in texts) if any(texts) else ""

    places = finding.instances
    return {
        "Severity": finding.severity,
        "Rule": finding.rule,
        "Category": finding.category,
        "Where": each([wording.place(place) for place in places]),
        "Finding": finding.message,
        "Printed": each([place.printed for place in places]),
        "Should be": each([place.expected for place in places]),
        "Working": each([place.working for place in places]),
        "Cause": "; ".join(dict.fromkeys(place.cause for place in places if place.cause)),
        "See also": each([wording.join(wording.place(one), one.printed, separator=": ") for one in finding.related]),
        "Effect": wording.effect(finding),
        "Would pass": finding.remedy,
        "Clause": finding.citation,
        "Request": finding.request,
    }


def _reports(audit: Audit, options: Options) -> Iterator[Row]:
    severities = Counter[str](finding.severity for finding in audit.findings)
    statuses = Counter[str](figure.status for figure in audit.figures)
    yield _record(audit) | {
        "Product": audit.product,
        "Within limits": {True: "yes", False: "no", None: "no verdict"}[audit.complies],
        "Highest % of limit": max((100 * result.ratio for result in audit.results), default=None),
        "Errors": severities["error"],
        "Warnings": severities["warning"],
        "Notes": severities["note"],
        "Confirmed": statuses["confirmed"],
        "Wrong": statuses["contradicted"],
        "Unchecked": statuses["unchecked"],
        "Summary": audit.summary,
        "Not read or checked": " ".join(audit.unread),
        "Assumed": " ".join(audit.assumptions),
    }


def _figures(audit: Audit, options: Options) -> Iterator[Row]:
    for figure in audit.figures:
        yield {
            "File": audit.path,
            "Where": figure.location.describe(),
            "Row": figure.subject,
            "Label": figure.label,
            "Quantity": figure.quantity.replace("_", " "),
            "Printed": None if figure.review == "supplied" else figure.printed,
            "Unit": wording.unit(figure.unit),
            "Status": "wrong" if figure.status == "contradicted" else figure.status,
            "Recomputed": figure.recomputed,
            "Working": figure.working,
            "Why unchecked": figure.reason,
            "From the reviewer": _review(figure),
        }


def _review(figure: Figure) -> str:
    return {
        "checked": "checked by hand",
        "wrong": "found wrong",
        "reread": "reading corrected",
        "supplied": f"supplied: {wording.amount(figure.printed, figure.unit)}",
        None: "",
    }[figure.review]


def _facts(audit: Audit, options: Options) -> Iterator[Row]:
    if audit.filing is None:
        return
    for fact in facts.ordered(audit.filing):
        row: Row = {"Fact": facts.name(fact), "Stated": facts.value(fact), "Where": fact.location.describe()}
        yield row | {"File": audit.path}
    for gap in facts.gaps(audit.filing):
        yield {"File": audit.path, "Fact": "Not found or not read", "Stated": gap}
    for exhibit in audit.filing.exhibits:
        row = {"Fact": "Exhibit", "Stated": facts.KINDS[exhibit.kind], "Where": exhibit.file, "SHA-256": exhibit.sha256}
        yield row | {"File": audit.path}


_RECORD = {"SHA-256": 68, "rfcheck version": 10, "Rule editions": 50, "From the reviewer": 60}
# fmt: off
FINDINGS = Table({
    "File": 28, "Status": 13, "No.": 6, "Severity": 11, "Rule": 18, "Where": 26, "Finding": 52, "Printed": 20,
    "Should be": 20, "Working": 38, "Cause": 28, "See also": 32, "Effect": 32, "Would pass": 28, "Clause": 26,
    "Request": 44, "Decision": 11, "Remark": 30, "Category": 14, "FCC ID": 18, **_RECORD,
}, _findings)
REPORTS = Table({
    "File": 28, "Status": 13, "Product": 28, "FCC ID": 18, "Within limits": 11, "Highest % of limit": 12, "Errors": 9,
    "Warnings": 12, "Notes": 9, "Confirmed": 13, "Wrong": 10, "Unchecked": 13, "Summary": 50,
    "Not read or checked": 50, "Assumed": 50, **_RECORD,
}, _reports)
FIGURES = Table({
    "File": 28, "Where": 14, "Row": 22, "Label": 32, "Quantity": 15, "Printed": 11, "Unit": 10, "Status": 12,
    "Recomputed": 15, "Working": 55, "Why unchecked": 40, "From the reviewer": 26,
}, _figures)
# fmt: on
FILING = Table({"File": 28, "Fact": 28, "Stated": 56, "Where": 48, "SHA-256": 68}, _facts)
