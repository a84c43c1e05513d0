"""Walks a Document and builds its Report."""

import re
from bisect import bisect_right
from itertools import pairwise

from validator.document import UNKNOWN_GLYPH, Document, Paragraph, Table, Text
from validator.extraction.drafts import Draft, aside_reason, mean, meanings_of, recast
from validator.extraction.grids import grid_of
from validator.extraction.phrases import FCC_ID
from validator.extraction.prose import continued, read_sentence, split
from validator.extraction.sar.reading import read_sar
from validator.extraction.statements import read_statements
from validator.extraction.tables import read_table
from validator.extraction.vocabulary import has
from validator.notation.grammar import plain
from validator.notation.line import Line, Source
from validator.radios import Affinity, affinity
from validator.report import Entry, Evaluation, Report

_EXPOSURE = re.compile(
    r"(?i)exposure|\bmpe\b|\bsar\b|power\s*density|447498|1\.13(07|10)|2\.109[13]|rss.?102|62311|62479|icnirp"
    r"|safe(ty)?\s*distance|mW/cm|W/m\^?\{?[2²]|compliance\s*boundar"
)
_CONTENTS = re.compile(r"\.{8,}\s*\d+\s*$")
_CONTENTS_TITLE = re.compile(r"(?i)[\d. ]*(?:table of )?contents?")
_LEADER = r" ?\.{5,}[ :]*"


def _texts(block: Paragraph | Table) -> list[str]:
    return [cell.text.value for cell in block.cells] if isinstance(block, Table) else [block.text.value]


def _uses_decimal_comma(text: str) -> bool:
    commas = len(re.findall(r"(?<![\d.,])(?:\d+,(?:\d{1,2}|\d{4,})|0,\d+)(?![\d,]|\.\d)", text))
    points = len(re.findall(r"(?<![\d.§])\d+\.\d+ ?(?:dB|mW|cm|\n|$)", text))
    return commas > points


def build_report(document: Document) -> Report:
    parsed = "\n".join(text for block in document.blocks for text in _texts(block))
    everything = "\n".join([parsed, *document.skimmed.values()])
    report = Report(rfcheck_report=1, format=document.format, pages=document.pages)
    report.decimal_comma = _uses_decimal_comma(parsed)
    report.unread = [
        gap.reason if gap.page is None or "page" in gap.reason.lower() else f"Page {gap.page}: {gap.reason}"
        for gap in document.gaps
    ]
    if read_sar(document, report, everything):
        return report
    draft = Draft(report)
    _walk(draft, document)
    _from_skimmed_pages(draft, document)
    _finish(report)
    densities = any(entry.role == "density" and re.search("m²|m2", entry.label) for entry in report.entries())
    if not (_EXPOSURE.search(everything) or densities or any(map(_is_worked_exclusion, report.entries()))):
        report.kind = "other"
    if re.search(rf"\d ?{UNKNOWN_GLYPH}|{UNKNOWN_GLYPH} ?\d", parsed):
        report.unread.append("Some characters next to figures could not be decoded.")
    return report


def _walk(draft: Draft, document: Document) -> None:
    pending: list[Line] = []
    in_contents = False
    for index, block in enumerate(document.blocks):
        if in_contents and _lists_pages(block):
            continue
        in_contents = isinstance(block, Paragraph) and bool(_CONTENTS_TITLE.fullmatch(block.text.value.strip()))
        if isinstance(block, Paragraph):
            line = plain(Source(block.text, index))
            if block.running:
                read_statements(draft, line.replaced("\n", " "), heading=True)
            elif block.heading and "=" not in line.text:
                _flush(draft, pending)
                read_sentence(draft, line.replaced("\n", " ").stripped(), heading=True)
            else:
                pending += [one.replaced(_LEADER, ": ") for one in split(line) if not _CONTENTS.search(one.text)]
        else:
            _flush(draft, pending)
            before, subject = len(draft.report.evaluations), draft.subject
            draft.aside = draft.aside if aside_reason(draft.lead_in) else ""
            read_table(draft, grid_of(block, index))
            _follow_table(draft, draft.report.evaluations[before:], subject)
            draft.aside = ""
    _flush(draft, pending)


def _flush(draft: Draft, pending: list[Line]) -> None:
    for line in continued(pending):
        read_sentence(draft, line)
    pending.clear()


def _lists_pages(block: Paragraph | Table) -> bool:
    """Whether each line ends in a page number, which must not be taken for the value of its title."""
    if isinstance(block, Paragraph):
        lines = block.text.value.split("\n")
    else:
        lines = [" ".join(cell.text.value for cell in row if cell) for row in block.grid()]
    return all(re.search(r"[A-Za-z)][\s.]+\d{1,3}\s*$", line) and not re.search(r"dB|mW|=", line) for line in lines)


def _follow_table(draft: Draft, rows: list[Evaluation], subject_before: str) -> None:
    """A radio is no longer the subject after a table of others, or after the table whose own title named it."""
    named = [entry.subject for row in rows if row.table is not None for entry in row.entries]
    of_others = all(affinity(draft.subject, subject) is Affinity.DIFFERENT for subject in named)
    if named and (of_others or draft.subject != subject_before):
        draft.subject = ""


def _from_skimmed_pages(draft: Draft, document: Document) -> None:
    """A cover page is not worth parsing, but it may be the only one that gives the FCC ID."""
    for page, text in document.skimmed.items():
        if not draft.report.about("fcc_id") and (match := FCC_ID.search(text)):
            read_statements(draft, plain(Source(Text(match.group(), page=page))), heading=True)


def _is_close_to_the_body(entry: Entry) -> bool:
    return ((entry.role, entry.unit) == ("distance", "mm") and not entry.quoted) or _is_worked_exclusion(entry)


def _is_worked_exclusion(entry: Entry) -> bool:
    return entry.role == "exclusion_value" and bool(entry.formulas)


def _foreign_roles(entries: list[Entry], methods: list[str]) -> tuple[str, ...]:
    """How the roles start that a report on a device far from the body has no use for."""
    cited = "d01" in methods and not any(entry.role == "density" and entry.column for entry in entries)
    foreign = () if cited else ("exclusion",)
    return foreign if any(entry.role in ("sar", "sar_sum") for entry in entries) else (*foreign, "sar_limit", "splsr")


def _drop_foreign_meanings(entries: list[Entry], methods: list[str]) -> None:
    """A bare number is no exclusion value in a report that has nothing of the SAR test exclusion in it."""
    close = any(map(_is_close_to_the_body, entries))
    foreign = () if close else _foreign_roles(entries, methods)
    for entry in entries:
        no_density = close and "mpe" not in methods and entry.role.startswith("exclusion")
        kept = [one for one in meanings_of(entry) if not one[0].startswith("density" if no_density else foreign)]
        if entry.unit != "W/kg" or entry.alternatives:
            mean(entry, kept or [("unknown" if entry.column else "operand", entry.unit)])


def _finish(report: Report) -> None:
    """Settle what only the whole report can tell."""
    entries = report.entries()
    _drop_lost_references(report)
    for before, entry in pairwise(entries):
        # On the line above a threshold stands the figure that is held against it, whatever it is called.
        labelled = "labelled" in before.tags or before.label.endswith(":")
        if before.role == "operand" and labelled and entry.role == "exclusion_limit" and not entry.quoted:
            recast(before, "exclusion_value")
    _drop_foreign_meanings(entries, report.values("method"))
    _quote_limits_in_passing(report)
    for entry in entries:
        if entry.column and entry.role == "density" and has(entry.subject, "aperture"):
            mean(entry, [("unknown", entry.unit)])


def _drop_lost_references(report: Report) -> None:
    """Not every number that was read is kept."""
    ids = {entry.id for entry in report.entries()}
    numbers = sorted(int(name[2:]) for name in ids)
    for statement in report.statements:
        statement.order = bisect_right(numbers, statement.order)
    for evaluation in report.evaluations:
        evaluation.shares = [name for name in evaluation.shares if name in ids]
        for entry in evaluation.entries:
            named = (entry.restates, entry.tolerance_of, entry.under)
            entry.restates, entry.tolerance_of, entry.under = (name if name in ids else None for name in named)


def _quote_limits_in_passing(report: Report) -> None:
    """Where the rows carry their own limit, one named in passing is not the limit that was applied."""
    compared = {entry.under for entry in report.entries()}
    tabled = {entry.role for row in report.evaluations if row.table is not None for entry in row.entries}
    for entry in (entry for line in report.evaluations if line.table is None for entry in line.entries):
        if entry.role.endswith("_limit") and entry.role in tabled and entry.id not in compared and not entry.formulas:
            entry.quoted = True
