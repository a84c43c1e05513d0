"""Reads an exhibit as any report is read, and sets aside the figures that are not the product's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from validator.document import Document, Paragraph, Table, Text
from validator.extraction.build import build_report
from validator.extraction.drafts import in_decibels, kind_of, recast, set_aside
from validator.extraction.exhibits import ownership
from validator.extraction.exhibits.excerpts import Excerpt, Excerpts
from validator.extraction.exhibits.exhibit_words import cue, says
from validator.extraction.exhibits.naming import name_radio
from validator.extraction.exhibits.ownership import Placed, Tags
from validator.extraction.exhibits.transmit_bands import transmit_bands
from validator.notation.grammar import decimal
from validator.report import Entry, Evaluation, Report
from validator.roles import POWERS

_LARGEST_LEVEL = 200
_SHORT_LINE = 80
_SPELLINGS = (
    (r"(?<=\d)-(?=cm|centim|inch)", " "),
    (r"(?<=\d) in\.(?= [a-z(])", "inch"),
    (r"(?<=\d )÷(?= \d)", "~"),
    (r"(?<=dBi) (?=-\d)", ";"),
    (r"\[(?=[\d.,]+ ?[-–] ?\d)|(?<=\d)\](?= ?[MG]Hz)", " "),
)
"""Each as long as what it replaces, so that every character keeps its place."""


def exhibit_report(document: Document, excerpts: Excerpts, kind: str) -> tuple[Report, dict[str, Placed]]:
    """The Report of an exhibit, and by their ids the entries that are stated of the product."""
    blocks: list[Paragraph | Table] = []
    for index, block in enumerate(document.blocks):
        wanted = _is_worth_reading(excerpts.of_block[index], kind)
        blocks.append(_respelt(block) if wanted else Paragraph(Text("")))  # Each block keeps its number.
    report = build_report(Document(document.format, blocks))
    own = []
    for figure in _figures(report, excerpts):
        if (tags := _tags(figure, kind)) is not None:
            figure.entry.tags += sorted(tags)
            name_radio(figure)
            own.append(figure)
    frequencies = [figure for figure in own if kind_of(figure.entry) == "frequency"]
    own = [figure for figure in own if kind_of(figure.entry) != "frequency"]
    return report, {figure.entry.id: figure for figure in transmit_bands(frequencies, kind == "antenna") + own}


def _figures(report: Report, excerpts: Excerpts) -> Iterator[Placed]:
    """The entries that are neither set aside nor within an equation, each in its place."""
    operands = {word for entry in report.entries() for formula in entry.formulas for word in formula.split()}
    has_linear_gain = any(says(excerpt.text, "linear") for excerpt in excerpts.all)
    for entry in report.entries():
        number, found = decimal(entry.printed, report.decimal_comma), excerpts.find(entry.location)
        if found is None or number is None or entry.aside or entry.id in operands:
            continue
        figure = Placed(entry, float(number), *found)
        if reason := _reason_to_leave(figure, has_linear_gain):
            set_aside(entry, reason)
        else:
            yield figure


def _reason_to_leave(figure: Placed, has_linear_gain: bool) -> str:
    entry = figure.entry
    if in_decibels(entry) and abs(figure.number) > _LARGEST_LEVEL:
        return "too large for a level"
    if entry.role == "centre_frequency" or (kind_of(entry) == "frequency" and says(entry.label, "both_ways")):
        recast(entry, "frequency")
    if kind_of(entry) == "frequency" and (entry.role == "other" or not ownership.is_channel(figure)):
        return "no channel of the product"
    is_circular = has_linear_gain and says(figure.rest, "circular")
    return "a circular gain, beside the linear one that the rules go by" if is_circular else ""


def _is_worth_reading(excerpts: Sequence[Excerpt], kind: str) -> bool:
    """Most of a test report is other tests, and most of a manual has no figure."""
    text = "\n".join(excerpt.text for excerpt in excerpts)
    if len(excerpts) <= 1 and len(text) < _SHORT_LINE:
        return True
    if kind in ("manual", "grant") and says(text, "length") and says(text, "keep"):
        return True
    if all(excerpt.test == "other" and excerpt.header for excerpt in excerpts):
        return says(text, "power_word", "field_unit", "antenna", "band_label")
    return says(text, "rf_figure") or any(one.header and one.test == "power" for one in excerpts)


def _respelt(block: Paragraph | Table) -> Paragraph | Table:
    def text(old: Text) -> Text:
        value = old.value
        for pattern, spelling in _SPELLINGS if len(value) > 8 else ():
            value = re.sub(pattern, spelling, value)
        return old if value == old.value else replace(old, value=value)

    if isinstance(block, Paragraph):
        return replace(block, text=text(block.text))
    return replace(block, cells=tuple(replace(cell, text=text(cell.text)) for cell in block.cells))


def _tags(figure: Placed, kind: str) -> Tags:
    entry, permitting = figure.entry, kind in ("manual", "grant")
    quantity = kind_of(entry)
    if quantity == "gain" and in_decibels(entry):
        return ownership.of_gain(figure, permitting)
    if quantity == "distance" and permitting:
        return ownership.of_distance(figure, in_grant=kind == "grant")
    if quantity == "frequency" and kind != "grant":
        _close_range(figure)
        return ownership.of_frequency(figure)
    if entry.role not in (*POWERS, "field_level") or not _has_unit(figure):
        return None
    if kind == "manual" and entry.unit in ("dBm", "mW"):
        return ownership.of_rated_power(figure)
    return ownership.of_power(figure) if kind == "test_report" else None


def _has_unit(figure: Placed) -> bool:
    """A column may have its unit from its caption or from another row of its header."""
    if not (figure.entry.column and "bare" in figure.entry.tags):
        return True
    return says(f"{figure.caption} {figure.excerpt.header}", "power_unit") and not figure.entry.printed.isdigit()


def _close_range(figure: Placed) -> None:
    """`between 2402 MHz and 2480 MHz` is one band."""
    if says(figure.lead, "between") and (end := cue("second_end").match(figure.rest)):
        figure.entry.upper = end[1]


def grant_report(plain: Sequence[Excerpt], laid_out: Sequence[Excerpt]) -> Report:
    """The lines of a grant: rule part, frequency range and output watts. Its form is fixed, and seldom ruled."""
    excerpts = plain if any(_grant_lines(plain)) else laid_out
    text = " ".join(excerpt.text for excerpt in excerpts)
    notes = " ".join(cue("grant_note").findall(text))
    # Where the bands differ, the EIRP is the reading that asks least of the evaluation.
    tags = sorted(ownership.stage_in(notes) | ownership.detector_in(notes))
    report = Report(rfcheck_report=1)
    for row, (line, excerpt) in enumerate(_grant_lines(excerpts)):
        place = excerpt.location
        band = Entry(id=f"n_{2 * row}", printed=line["low"], upper=line["high"], role="frequency", unit="MHz")
        entries = [band.model_copy(update={"location": place})]
        if line["watts"] and float(line["watts"]):
            watts = Entry(id=f"n_{2 * row + 1}", printed=line["watts"], role="power", unit="W", location=place)
            entries.append(watts.model_copy(update={"tags": tags}))
        report.evaluations.append(Evaluation(table=0, entries=entries))
    return report


def _grant_lines(excerpts: Iterable[Excerpt]) -> Iterator[tuple[re.Match[str], Excerpt]]:
    for excerpt in excerpts:
        above = excerpt.before[-12:]  # The rule part may stand on a line of its own.
        for line in cue("grant_line").finditer(above + excerpt.text):
            is_receiver = line["part"] == "15B"
            if line.start("low") >= len(above) and not is_receiver and 0 < float(line["low"]) <= float(line["high"]):
                yield line, excerpt
