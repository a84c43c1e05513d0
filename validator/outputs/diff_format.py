"""A comparison of audits as text or JSON."""

import json
from collections.abc import Sequence
from typing import IO

from validator._version import __version__
from validator.diff import Comparison, Diff, ResultChange
from validator.diff.inputs import InputChange
from validator.outputs import Options, wording
from validator.outputs.json_format import to_data
from validator.outputs.sheet import Sheet, Span
from validator.result import SCHEMA_VERSION, Audit, Finding, Result

_RECORD = ("path", "status", "sha256", "version", "editions", "fcc_id", "complies")


def write_json(comparison: Comparison, out: IO[bytes]) -> None:
    def record(audit: Audit) -> dict[str, object]:
        return {name: to_data(getattr(audit, name)) for name in _RECORD}

    def changes(diff: Diff) -> dict[str, object]:
        return {name: record(part) if isinstance(part, Audit) else to_data(part) for name, part in vars(diff).items()}

    data = {
        "schema_version": SCHEMA_VERSION,
        "version": __version__,
        "diffs": [changes(diff) for diff in comparison.reports],
        "only_old": [record(audit) for audit in comparison.only_old],
        "only_new": [record(audit) | {"findings": to_data(audit.findings)} for audit in comparison.only_new],
    }
    out.write(f"{json.dumps(data, indent=1, allow_nan=False)}\n".encode("ascii"))


def write_text(comparison: Comparison, out: IO[bytes], options: Options) -> None:
    sheet = Sheet(options)
    for index, diff in enumerate(comparison.reports):
        if index:
            sheet.line()
        _diff(sheet, diff)
    for title, audits in (("Only among the old", comparison.only_old), ("Only among the new", comparison.only_new)):
        _heading(sheet, title, audits)
        for audit in audits:
            sheet.paragraph(wording.join(f"{audit.path}: {audit.status}", wording.findings_tally(audit)))
            sheet.paragraph(wording.provenance(audit), "dim", lead="    ")
    out.write(sheet.to_bytes())


def _diff(sheet: Sheet, diff: Diff) -> None:
    old, new = diff.old, diff.new
    sheet.line((old.path, "bold"), f" ({old.status}) → ", (new.path, "bold"), f" ({new.status})")
    unsure = f", {len(diff.not_rechecked)} not rechecked" if diff.not_rechecked else ""
    tally = f"{len(diff.resolved)} resolved, {len(diff.remaining)} remaining, {len(diff.introduced)} new{unsure}"
    sheet.paragraph(f"Findings: {tally}. {wording.count(len(diff.inputs), 'input')} changed.")
    sheet.paragraph(f"Now: {new.summary}" if new.summary else "")
    if old.sha256 and old.sha256 == new.sha256:
        sheet.paragraph("The two files are identical.", "yellow")
    if old.fcc_id and new.fcc_id and old.fcc_id != new.fcc_id:
        sheet.paragraph(f"The FCC ID has changed from {old.fcc_id} to {new.fcc_id}.", "yellow")
    if old.version != new.version:
        sheet.paragraph("Different versions of rfcheck made these audits, which may itself change findings.", "yellow")

    groups: list[tuple[str, str, list[tuple[Finding, Finding | None]]]] = [
        ("Resolved", "green", [(finding, None) for finding in diff.resolved]),
        ("Not rechecked: the new audit could not check these", "yellow", [(one, None) for one in diff.not_rechecked]),
        ("Remaining", "yellow", [(pair.new, pair.old) for pair in diff.remaining]),
        ("New", "red", [(finding, None) for finding in diff.introduced]),
    ]
    for title, style, group in groups:
        _heading(sheet, title, group)
        for finding, before in group:
            places = "; ".join(dict.fromkeys(map(wording.place, finding.instances)))
            sheet.line("  ", (f"{finding.severity}[{finding.rule}]", style), " ", places)
            sheet.paragraph(finding.message, lead="    ")
            if before and before.message != finding.message:
                sheet.paragraph(before.message, "dim", lead="    was: ")
    if diff.inputs:
        _heading(sheet, "Inputs changed", diff.inputs)
        sheet.table(["input", "old", "new", "where"], [_input(change) for change in diff.inputs])
    if diff.results:
        _heading(sheet, "Share of the limit, as recomputed", diff.results)
        sheet.table(["transmitter", "old", "new"], [_result(change) for change in diff.results], right={1, 2})
    sheet.line()
    sheet.paragraph(wording.provenance(old), "dim", lead="  old: ")
    sheet.paragraph(wording.provenance(new), "dim", lead="  new: ")


def _heading(sheet: Sheet, title: str, items: Sequence[object]) -> None:
    if items:
        sheet.line()
        sheet.line((title, "bold"))


def _input(change: InputChange) -> list[Span]:
    latest = change.new or change.old
    assert latest is not None
    old, new = (wording.amount(one.printed, one.unit) if one else "absent" for one in (change.old, change.new))
    return [wording.figure_name(latest), old, new, latest.location.describe()]


def _result(change: ResultChange) -> list[Span]:
    def share(result: Result | None) -> Span:
        if result is None:
            return "absent"
        return wording.share(result) if result.passes else (f"FAILS {wording.share(result)}", "red")

    latest = change.new or change.old
    assert latest is not None
    return [latest.name, share(change.old), share(change.new)]
