"""One file from its bytes to its Audit."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from validator import limits, rules
from validator.corrections.amending import amend
from validator.document import Attachment, Document, Gap, texts_of
from validator.engine import registry, summary
from validator.engine.case import Case
from validator.engine.sar import summary as sar_summary
from validator.engine.sar.case import SarCase
from validator.errors import UnreadableError
from validator.extraction.build import build_report
from validator.extraction.pages import exposure_pages, heads_limit_table, speaks_of_exposure
from validator.extraction.sar.pages import measures_sar, sar_pages
from validator.merging import absorb, mark_hidden, relocate
from validator.notation.grammar import decimal, out_of_range
from validator.notation.units import UNITS
from validator.parts import Part, by_report, by_visibility
from validator.readers import load, read
from validator.report import Report
from validator.result import Audit, Status
from validator.rules.citations import cited
from validator.settings import Settings

_NOT_OURS = "This does not look like an RF exposure report."


def extract(path: str | os.PathLike[str]) -> Report:
    """What a file states. Raises UnreadableError."""
    return report_of(load(Path(path)), Path(path).name)


def report_of(data: bytes, name: str) -> Report:
    """A file as one report. Only `audit` opens its attachments, so here they are named as unread."""
    if saved := _saved_report(data):
        return saved
    shown, *hidden = by_visibility(_read(data, name)[0])
    left = [f'the attachment "{attachment.name}"' for attachment in shown.document.attachments]
    left += [part.name for part in hidden if part.has_figures()]
    shown.document.gaps += [Gap(f"{one} is not read here; `rfcheck check` audits it") for one in left]
    return build_report(shown.document)


def _read(data: bytes, name: str) -> tuple[Document, list[str]]:
    """A file's Document, and the plain text of its pages if it is a PDF."""
    page_texts: list[str] = []

    def choose(texts: Sequence[str]) -> set[int]:
        page_texts.extend(texts)
        return sar_pages(texts) if measures_sar(texts) else exposure_pages(texts)

    document = read(data, name, choose, skip_picture=heads_limit_table, wanted=speaks_of_exposure)
    for text in (text for block in document.blocks for text in texts_of(block)):
        if number := out_of_range(text.value):
            document.gaps.append(Gap(f"the number {number} is too large or too small to be checked", text.page))
    return document, page_texts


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
    for entry in (*report.entries(), *report.sar_entries()):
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
        return _FileAudit(os.fspath(path), digest, settings).of_file(data, Path(path).name)
    except UnreadableError as error:
        return Audit(path=os.fspath(path), status="unreadable", summary=str(error), sha256=digest)


class _Judged(NamedTuple):
    name: str
    audit: Audit
    may_matter: bool
    """It has figures in a table, or parts that were not read."""


class _FileAudit:
    """Audits alone each report, hidden sheet and attachment of one file, and merges what they give."""

    def __init__(self, path: str, sha256: str, settings: Settings | None) -> None:
        self._path, self._sha256, self._settings = path, sha256, settings
        self._attached: set[bytes] = set()

    def of_file(self, data: bytes, name: str) -> Audit:
        if saved := _saved_report(data):
            return self._of_report(saved)
        return self._merged(list(self._pieces(data, name, 0)))

    def _of_report(self, report: Report) -> Audit:
        amendments = amend(report, self._settings, self._sha256)
        return amendments.disclose(judge(Case(report), self._path, self._sha256, self._settings))

    def _pieces(self, data: bytes, name: str, depth: int) -> Iterator[_Judged]:
        document, page_texts = _read(data, name)
        shown, *hidden = by_visibility(document)
        reports = [self._judged(part) for part in by_report(shown, page_texts)]
        if len(reports) > 1 and sum(bool(one.audit.results) for one in reports) < 2:
            # What looked like a second report is a cover letter, or an annex on a module.
            reports = [self._judged(shown)]
        yield from reports
        yield from map(self._judged, hidden)
        for attachment in document.attachments:
            if attachment.data not in self._attached:
                self._attached.add(attachment.data)
                yield from self._attachment(attachment, depth + 1)

    def _judged(self, part: Part) -> _Judged:
        result = self._of_report(build_report(part.document))
        if result.figures:
            mark_hidden(result, part.document)
            conclude(result)
        relocate(result, blocks=part.blocks)
        return _Judged(part.name, result, part.has_figures() or bool(part.document.gaps))

    def _attachment(self, attachment: Attachment, depth: int) -> Iterator[_Judged]:
        name = f'the attachment "{attachment.name}"'
        try:
            if depth > limits.MAX_ATTACHMENT_DEPTH or len(self._attached) > limits.MAX_ATTACHMENTS:
                raise UnreadableError("there are too many files within this one; save it and check it alone")
            pieces = list(self._pieces(attachment.data, attachment.name, depth))
        except UnreadableError as error:
            yield _Judged(name, Audit(path=self._path, status="unreadable", unread=[str(error)]), False)
            return
        for piece in pieces:
            relocate(piece.audit, file=attachment.name)
            yield piece._replace(name=f"{piece.name} in {name}" if piece.name else name)

    def _merged(self, pieces: Sequence[_Judged]) -> Audit:
        first = pieces[0].audit
        if len(pieces) == 1:
            return first
        whole = Audit(path=self._path, status="incomplete", sha256=self._sha256, format=first.format, pages=first.pages)
        evaluated = any(piece.audit.results for piece in pieces)
        for number, (name, part, may_matter) in enumerate(pieces):
            title = (name[:1].upper() + name[1:]) or "The file's own text"
            if evaluated and part.status == "incomplete" and not (may_matter or part.figures or part.findings):
                whole.assumptions.append(f"{title} has no figures, and was taken for a cover note.")
            elif part.status != "unrecognised":
                absorb(whole, part, name, f"p{number}" if number else "")
                if name and part.results:
                    whole.assumptions.append(f"{title} was audited as a device of its own.")
            elif evaluated and may_matter:
                whole.unread.append(f"{title} has figures or unread parts, and was not audited. {part.summary}")
            else:
                whole.assumptions.append(f"{title} was not audited. {part.summary}")
        if all(piece.audit.status == "unrecognised" for piece in pieces):
            return first
        conclude(whole)
        return whole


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
    if report.kind == "sar_measurement":
        return _judge_sar(SarCase(report), result, settings or Settings())
    if report.kind == "other":
        unsure = bool(report.unread)
        result.status = "incomplete" if unsure else "unrecognised"
        result.summary = "No exposure evaluation was found in what could be read." if unsure else _NOT_OURS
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


def _judge_sar(case: SarCase, result: Audit, settings: Settings) -> Audit:
    rules.catalogue()
    result.findings = registry.run(case, settings, "sar")
    sar_summary.fill(result, case)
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
