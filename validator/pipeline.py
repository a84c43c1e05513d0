"""One file from its bytes to its Audit."""

import hashlib
import os
from collections import Counter
from pathlib import Path

from pydantic import ValidationError

from validator import rules
from validator.corrections.amending import amend
from validator.engine import registry, summary
from validator.engine.case import Case
from validator.errors import UnreadableError
from validator.extraction.build import build_report
from validator.extraction.pages import exposure_pages, heads_limit_table
from validator.notation.grammar import decimal
from validator.notation.units import UNITS
from validator.readers import load, read
from validator.report import Report
from validator.result import Audit, Status
from validator.rules.citations import cited
from validator.settings import Settings

_NOT_OURS = {
    "sar_measurement": "This is a SAR measurement report. rfcheck audits calculated exposure reports only.",
    "other": "This does not look like an RF exposure report.",
}


def extract(path: str | os.PathLike[str]) -> Report:
    """What a file states. Raises UnreadableError."""
    return report_of(load(Path(path)), Path(path).name)


def report_of(data: bytes, name: str) -> Report:
    return _saved_report(data) or build_report(read(data, name, exposure_pages, skip_picture=heads_limit_table))


def _saved_report(data: bytes) -> Report | None:
    """The Report in a file that `rfcheck extract` wrote, as an editor may have saved it since."""
    text = (
        data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
        if b"{" in data[:16]
        else ""
    )
    if not text.lstrip().startswith("{") or '"rfcheck_report"' not in text:
        return None
    try:
        report = Report.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise UnreadableError(
            f"This extracted report is not valid: {place + ': ' if place else ''}{first['msg']}"
        ) from None
    for entry in report.entries():
        if any(decimal(number) is None for number in (entry.printed, entry.upper) if number is not None):
            raise UnreadableError(f"This extracted report is not valid: entry {entry.id} is not a number")
        if not {entry.unit, *(reading.unit for reading in entry.alternatives)} <= set(UNITS):
            raise UnreadableError(f"Entry {entry.id} has an unknown unit. Use one of: {', '.join(filter(None, UNITS))}")
    return report


def audit(path: str | os.PathLike[str], settings: Settings | None = None) -> Audit:
    """Audit one report. A file that cannot be read gives the status `unreadable`, not an exception."""
    digest = None
    try:
        data = load(Path(path))
        digest = hashlib.sha256(data).hexdigest()
        report = report_of(data, Path(path).name)
        amendments = amend(report, settings, digest)
    except UnreadableError as error:
        return Audit(path=os.fspath(path), status="unreadable", summary=str(error), sha256=digest)
    return amendments.disclose(judge(Case(report), os.fspath(path), digest, settings))


def judge(case: Case, path: str, sha256: str | None = None, settings: Settings | None = None) -> Audit:
    report = case.report
    result = Audit(
        path=path,
        status="unrecognised",
        sha256=sha256,
        format=report.format,
        pages=report.pages,
        unread=list(report.unread),
    )
    result.fcc_id, result.product = (next(iter(report.values(topic)), None) for topic in ("fcc_id", "product"))
    if report.kind != "exposure":
        unsure = report.kind == "other" and bool(report.unread)
        result.status = "incomplete" if unsure else "unrecognised"
        result.summary = "No exposure evaluation was found in what could be read." if unsure else _NOT_OURS[report.kind]
        return result
    rules.catalogue()
    result.findings = [cited(case, one) for one in registry.run(case, settings or Settings())]
    result.figures = summary.figures(case)
    result.results = summary.results(case)
    result.complies = summary.verdict(case, result.results)
    result.editions, result.assumptions = summary.editions(case), summary.assumptions(case)
    result.unread += summary.unchecked(result.figures)
    if not result.results:
        result.unread.append("No evaluation could be recomputed as far as its limit.")
    conclude(result)
    return result


def conclude(result: Audit) -> None:
    """Set the status, the verdict and the summary line from the findings and figures."""
    flagged = any(finding.severity != "note" for finding in result.findings)
    status: Status = "flagged" if flagged else "incomplete" if result.unread else "consistent"
    if any(finding.severity == "error" and finding.effect == "flips_verdict" for finding in result.findings):
        result.complies = False  # Also where the results stand as printed, and the wrong power went into them.
    counts = Counter(figure.status for figure in result.figures)
    checked = counts["confirmed"] + counts["contradicted"]
    verdict = {
        True: "Within its limits as recomputed.",
        False: "Not within its limits as recomputed.",
        None: "No verdict.",
    }
    result.status = status
    result.summary = (
        f"{checked} figure{'s' * (checked != 1)} recomputed: {counts['confirmed']} confirmed, "
        f"{counts['contradicted']} wrong; {counts['unchecked']} unchecked. {verdict[result.complies]}"
    )
