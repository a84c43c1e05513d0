"""A copy of a Word or Excel report with its mistakes put right or pointed out."""

import hashlib
from collections.abc import Mapping
from typing import NamedTuple

from validator import pipeline, reviewing
from validator.errors import UnreadableError
from validator.fix import excel, word
from validator.fix.notes import notes_for
from validator.fix.plan import plan
from validator.outputs import Decision
from validator.readers.formats import is_pdf
from validator.result import Audit
from validator.settings import Settings

_NOT_OFFICE = "only a Word (.docx) or Excel (.xlsx) report can be corrected."


class Fixed(NamedTuple):
    content: bytes
    format: str
    replaced: int
    remarks: int
    """The comments that come without a tracked change."""
    unread: list[str]


def fixed(
    data: bytes, name: str, settings: Settings, audit: Audit | None = None, decisions: Mapping[str, Decision] = {}
) -> Fixed:
    """`audit` is the one that the decisions were made on. Raises UnreadableError."""
    if is_pdf(data):
        raise UnreadableError(f"{_NOT_OFFICE} For a PDF, `rfcheck check --output marked.pdf` marks up a copy.")
    if not data.startswith(b"PK"):
        raise UnreadableError(_NOT_OFFICE)
    report = pipeline.report_of(data, name)
    if report.format not in ("docx", "xlsx"):
        raise UnreadableError(_NOT_OFFICE)
    digest = hashlib.sha256(data).hexdigest()
    audit = audit or reviewing.judge(report, name, digest, settings)
    if audit.status == "unrecognised":
        raise UnreadableError(audit.summary)
    standing = [finding for finding in audit.findings if decisions.get(finding.id, Decision()).state != "dismissed"]
    notes = notes_for(audit, standing, plan(report, audit, standing, settings), decisions)
    content, replaced = word.write(data, notes) if report.format == "docx" else (excel.write(data, notes), 0)
    remarks = sum(not note.is_record for note in notes) - replaced
    return Fixed(content, report.format, replaced, remarks, audit.unread)
