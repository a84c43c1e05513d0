"""Takes a reviewer's correction, or takes it back, and judges the report again."""

import os
import pickle
from collections.abc import Sequence
from functools import partial
from typing import Literal

from pydantic import BaseModel, Field

from validator.corrections import rulings, templates
from validator.corrections.model import Anchor, Correction, Finder, Input, Meaning, Reread, Ruling, Supplied
from validator.corrections.templates import KeptColumn
from validator.errors import UnreadableError
from validator.report import Entry
from validator.report import Report as Extraction
from validator.result import Audit
from validator.settings import Settings
from validator.web import work
from validator.web.decisions import StaleError
from validator.web.desk import Desk, Report


class Asked(BaseModel):
    """A correction as the page sends it."""

    revision: int
    kind: Literal["reread", "supplied", "checked", "wrong"]
    figures: list[str] = Field(min_length=1)
    meaning: Meaning | None = None
    input: Input | None = None
    column: bool = False
    remember: bool = False


def correct(desk: Desk, report: Report, asked: Asked) -> KeptColumn | None:
    """Gives the column that was remembered, if one was."""
    with desk.correcting:
        _refuse_stale(report, asked.revision)
        correction = _correction(report.audit, asked)
        kept = None
        if not isinstance(correction, Ruling):
            extraction = _extracted(desk, report).report
            entry = _entry(extraction, correction.at)
            if correction.column and not entry.column:
                raise UnreadableError("This number is not part of a column. Correct it by itself.")
            if isinstance(correction, Reread) and correction.remembered:
                kept = templates.column_to_keep(extraction, entry, correction.meaning)
        corrections = [*report.review.corrections, correction]
        audit = _judged(desk, report, corrections)
        if kept:
            templates.keep(templates_file(desk), kept)
        raised = [finding.id for finding in audit.findings if finding.rule == rulings.RULE]
        desk.revise(report, audit, corrections, accept=raised)
        return kept


def undo(desk: Desk, report: Report, number: int, revision: int) -> KeptColumn | None:
    """Gives the column that was forgotten with it, if one was."""
    with desk.correcting:
        _refuse_stale(report, revision)
        corrections = list(report.review.corrections)
        if number >= len(corrections):
            raise UnreadableError("There is no such correction.")
        undone, kept = corrections.pop(number), None
        if isinstance(undone, Reread) and undone.remembered:
            extraction = _extracted(desk, report).report
            if entry := Finder(extraction.entries()).find(undone.at):
                kept = templates.column_to_keep(extraction, entry, undone.meaning)
                templates.forget(templates_file(desk), kept)
        desk.revise(report, _judged(desk, report, corrections), corrections)
        return kept


def spread(desk: Desk, column: KeptColumn, but: Report | None = None) -> None:
    """Judges again the open reports that have a column which was just remembered or forgotten."""
    for report in desk.snapshot()[0]:
        with desk.correcting:
            if report is but or not report.extracted.exists():
                continue
            if any(templates.matches(_extracted(desk, report).report, [column])):
                corrections = report.review.corrections
                desk.revise(report, _judged(desk, report, corrections), corrections)


def templates_file(desk: Desk) -> str:
    if desk.settings.templates is None:
        raise UnreadableError("No file of templates is set.")
    return os.fspath(desk.settings.templates)


def settings_for(desk: Desk, report: Report, corrections: Sequence[Correction]) -> Settings:
    from validator.reviewing import with_corrections

    return with_corrections(desk.settings, report.audit.sha256, corrections)


def _refuse_stale(report: Report, revision: int) -> None:
    if revision != report.revision:
        raise StaleError("This report was corrected in another tab, so your change was not made.")


def _correction(audit: Audit, asked: Asked) -> Correction:
    figures = {figure.id: figure for figure in audit.figures if figure.review != "supplied"}
    if not figures.keys() >= set(asked.figures):
        raise UnreadableError("There is no such figure in the report.")
    anchors = tuple(Anchor.of(figures[name]) for name in asked.figures)
    if asked.kind in ("checked", "wrong"):
        return Ruling(kind=asked.kind, figures=anchors)
    if asked.kind == "supplied" and asked.input:
        return Supplied(at=anchors[0], column=asked.column, input=asked.input)
    if asked.kind == "reread" and asked.meaning:
        column = asked.column or asked.remember
        return Reread(at=anchors[0], column=column, meaning=asked.meaning, remembered=asked.remember)
    raise UnreadableError("The correction is not complete.")


def _entry(extraction: Extraction, anchor: Anchor) -> Entry:
    if entry := Finder(extraction.entries()).find(anchor):
        return entry
    raise UnreadableError("This number is not found when the file is read again. Drop the report anew, by itself.")


def _extracted(desk: Desk, report: Report) -> work.Extracted:
    if not report.extracted.exists():
        read = desk.in_worker(partial(work.extract, upload=report.upload, settings=desk.settings), report.audit.path)
        report.extracted.write_bytes(pickle.dumps(read))
    extracted: work.Extracted = pickle.loads(report.extracted.read_bytes())
    return extracted


def _judged(desk: Desk, report: Report, corrections: Sequence[Correction]) -> Audit:
    from validator.reviewing import judge

    old, settings = report.audit, settings_for(desk, report, corrections)
    if not report.upload.filing and (extracted := _extracted(desk, report)).is_whole:
        # In this process, as starting a worker would take longer than the audit. No file is parsed for it.
        return judge(extracted.report, old.path, old.sha256, settings)
    audits = desk.in_worker(partial(work.audit_upload, upload=report.upload, settings=settings), report.upload.file)
    if audit := next((audit for audit in audits if audit.sha256 == old.sha256), None):
        return audit
    raise UnreadableError("With that correction, the file would no longer count as the filing's exposure report.")
