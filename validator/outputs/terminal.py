"""Audits as text for a terminal."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import IO

from validator.outputs import Options, wording
from validator.outputs.sheet import Sheet, Span
from validator.outputs.terminal_filing import write_filing
from validator.result import Audit, Finding, Instance, Result

_STYLES = {
    "error": "red",
    "warning": "yellow",
    "note": "cyan",
    "flagged": "red",
    "unreadable": "red",
    "incomplete": "yellow",
    "unrecognised": "yellow",
    "consistent": "green",
}
_MOST_PLACES = 12


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    statuses = Counter[str]()
    attention: list[list[Span]] = []
    for audit in audits:
        sheet = Sheet(options)
        if statuses:
            sheet.line()
        _report(sheet, audit)
        out.write(sheet.to_bytes())
        out.flush()
        statuses[audit.status] += 1
        if audit.status != "consistent":
            attention.append([(audit.status, _STYLES[audit.status]), audit.path, wording.findings_tally(audit)])
    if statuses.total() > 1:
        sheet = Sheet(options)
        sheet.line()
        sheet.line((wording.batch_tally(statuses), "bold"))
        if attention:
            attention.sort(key=lambda row: wording.STATUSES.index(row[0][0]))
            sheet.table(["status", "file", "findings"], attention)
        out.write(sheet.to_bytes())


def _report(sheet: Sheet, audit: Audit) -> None:
    heading: list[Span] = [(audit.path, "bold"), ": ", (audit.status, _STYLES[audit.status])]
    if audit.status == "unreadable":
        sheet.line(*heading, ". ", audit.summary)
        return
    tally = wording.findings_tally(audit)
    sheet.line(*heading, f" ({tally})" if tally else "")
    sheet.paragraph(_join(audit.product, audit.fcc_id and f"FCC ID {audit.fcc_id}"))
    sheet.paragraph(audit.summary)

    for finding in sorted(audit.findings, key=lambda finding: wording.SEVERITIES.index(finding.severity)):
        sheet.line()
        _finding(sheet, finding, os.path.basename(audit.path))
    _list(sheet, "Not read or checked", audit.unread)
    _list(sheet, "Figures not recomputed", _unchecked(audit))
    _list(sheet, "Assumed", audit.assumptions)
    _results(sheet, audit.results)
    if audit.filing:
        write_filing(sheet, audit.filing)

    sheet.line()
    sheet.paragraph(f"SHA-256 {audit.sha256}" if audit.sha256 else "", "dim")
    sheet.paragraph("; ".join([f"rfcheck {audit.version}", *audit.editions]), "dim")


def _finding(sheet: Sheet, finding: Finding, name: str) -> None:
    first, others = (finding.instances[0], finding.instances[1:]) if finding.instances else (None, [])
    place = _join(None if first.location.file else name, _place(first)) if first else name
    sheet.line((f"{finding.severity}[{finding.rule}]", _STYLES[finding.severity]), " ", (place, "bold"))
    sheet.paragraph(finding.message)
    if first:
        sheet.field("printed", first.printed)
        if first.expected and first.working:
            sheet.field("recomputed", f"{first.expected} = {first.working}")
        else:
            sheet.field("should be", first.expected)
            sheet.field("working", first.working)
        sheet.field("cause", first.cause)
        _places(sheet, "also", others, first.cause)
    _places(sheet, "see", finding.related)
    flips = finding.effect == "flips_verdict"
    sheet.field("effect", finding.consequence or wording.EFFECTS[finding.effect], "red" if flips else "")
    sheet.field("would pass", finding.remedy)
    sheet.field("source", finding.citation)


def _places(sheet: Sheet, label: str, instances: Sequence[Instance], known_cause: str = "") -> None:
    """One line for each further place of a finding."""
    for instance in instances[:_MOST_PLACES]:
        values = _join(instance.printed, instance.expected and f"should be {instance.expected}")
        cause = f" ({instance.cause})" if instance.cause not in ("", known_cause) else ""
        sheet.field(label, _join(_place(instance), values, separator=": ") + cause)
        label = ""
    if len(instances) > _MOST_PLACES:
        sheet.field("", f"and {len(instances) - _MOST_PLACES} more; --format json lists them all")


def _place(instance: Instance) -> str:
    subject = instance.subject and f'"{instance.subject}"'
    in_table = instance.location.row is not None and not instance.location.describe().startswith("table row")
    return _join(instance.location.describe(), f"row {subject}" if subject and in_table else subject)


def _unchecked(audit: Audit) -> list[str]:
    """The figures that were not recomputed and that `unread` does not name, a line for each reason."""
    by_reason: dict[str, list[str]] = {}
    for figure in audit.figures:
        if figure.status == "unchecked" and not any(figure.reason and figure.reason in line for line in audit.unread):
            place = figure.location.describe()
            entry = _join(figure.printed, wording.unit(figure.unit), place and f"({place})", separator=" ")
            by_reason.setdefault(figure.reason, []).append(entry)
    lines = []
    for reason, entries in by_reason.items():
        rest = f" and {len(entries) - _MOST_PLACES} more" if len(entries) > _MOST_PLACES else ""
        lines.append(_join(", ".join(entries[:_MOST_PLACES]) + rest, reason, separator=": "))
    return lines


def _list(sheet: Sheet, title: str, items: Sequence[str]) -> None:
    if items:
        sheet.line()
        sheet.line((title, "bold"))
    for item in items:
        sheet.paragraph(item, lead="  - ")


def _results(sheet: Sheet, results: Sequence[Result]) -> None:
    by_method: dict[str, list[Result]] = {}
    for result in results:
        by_method.setdefault(result.method, []).append(result)
    for method, group in by_method.items():
        sheet.line()
        sheet.line((_join("Recomputed", method, separator=": "), "bold"))
        header = ["transmitter", "MHz", "value", "limit", "unit", "of limit", "margin", "verdict"]
        sheet.table(header, [_result_row(result) for result in group], right={1, 2, 3, 5, 6})
        for result in group:
            sheet.field("would pass", result.remedy and f"{result.name}: {result.remedy}")


def _result_row(result: Result) -> list[Span]:
    digits = wording.digits_apart(result.value, result.limit)
    return [
        result.name,
        "" if result.frequency_mhz is None else wording.number(result.frequency_mhz, 6),
        wording.number(result.value, digits),
        wording.number(result.limit, digits),
        wording.unit(result.unit),
        wording.share(result),
        wording.margin(result),
        ("passes", "green") if result.passes else ("FAILS", "red"),
    ]


def _join(*parts: str | None, separator: str = ", ") -> str:
    return separator.join(part for part in parts if part)
