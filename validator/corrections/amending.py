"""Edits a Report as the remembered templates and the reviewer say, before it is judged."""

from collections.abc import Sequence

from validator.corrections import choices, templates
from validator.corrections.disclosure import Amendments
from validator.corrections.model import Correction, Finder, Meaning, Reread, ReviewSettings, Ruling, Supplied
from validator.notation.units import with_unit
from validator.report import Entry, Evaluation, Report
from validator.settings import Settings

_MOST_NAMED = 3


def amend(report: Report, settings: Settings | None, sha256: str | None) -> Amendments:
    """Changes the report in place. Raises UnreadableError where the templates cannot be read."""
    done = Amendments()
    kept = templates.load(settings.templates) if settings and settings.templates else []
    corrections = settings.corrections.get(sha256, ()) if isinstance(settings, ReviewSettings) else ()
    if not kept and not corrections:
        return done
    finder = Finder(report.entries())
    edits = [(one, finder.find(one.at)) for one in corrections if not isinstance(one, Ruling)]
    own = {(entry.column, one.meaning) for one, entry in edits if entry and isinstance(one, Reread) and one.column}
    for column, entries in list(templates.matches(report, kept)):
        if (entries[0].column, column.read_as) not in own:
            _reread(report, entries, column.read_as, done)
            how = column.read_as.describe()
            done.lines.append(f'The column "{column.heading}" is read {how}, as a reviewer set for this template.')
    for correction, entry in edits:
        if entry is None:
            done.lines.append(f"The reviewer's correction at {correction.at.printed} no longer applies.")
            continue
        entries = [entry]
        if correction.column and entry.column:
            entries = [other for other in report.entries() if other.column == entry.column]
        if isinstance(correction, Reread):
            _reread(report, entries, correction.meaning, done)
        else:
            _supply(report, entries, correction, done)
        done.lines.append(describe(correction))
    return done


def describe(correction: Correction) -> str:
    """A sentence that says what the reviewer did."""
    if isinstance(correction, Ruling):
        numbers = ", ".join(figure.printed for figure in correction.figures[:_MOST_NAMED])
        if len(correction.figures) > _MOST_NAMED:
            numbers += f" and {len(correction.figures) - _MOST_NAMED} more"
        named = _placed(numbers, correction.figures[0].location.describe())
        if correction.kind == "checked":
            return f"The reviewer checked {named} by hand."
        return f"The reviewer found {named} to be wrong."
    at = correction.at
    number = _placed(at.printed, at.location.describe())
    if isinstance(correction, Reread):
        what = f'the column "{at.label}"' if at.label else f"the column of {number}"
        return f"The reviewer reads {what if correction.column else number} {correction.meaning.describe()}."
    given = correction.input
    rows = f"every row of the table with {number}" if correction.column else number
    value = with_unit(given.value, given.unit)
    return f"The reviewer supplied the {choices.name_of(given.role)}, {value}, for {rows}. It is not from the report."


def _placed(text: str, place: str) -> str:
    return f"{text} ({place})" if place else text


def _reread(report: Report, entries: Sequence[Entry], meaning: Meaning, done: Amendments) -> None:
    ids = {entry.id for entry in entries}
    done.reread |= ids
    for entry in entries:
        entry.quoted, entry.aside = False, ""
        if meaning.radio:
            entry.subject = meaning.radio
        if meaning.unit is not None:
            entry.unit, entry.misprinted_unit = meaning.unit, ""
            entry.alternatives = [other for other in entry.alternatives if other.unit == meaning.unit]
        if meaning.role:
            if meaning.role != entry.role:
                entry.restates = entry.tolerance_of = None
            entry.role, entry.alternatives = meaning.role, []
    # In "20 dBm = 100 mW", what is said of the first number holds for the second.
    for twin in report.entries():
        if twin.restates in ids and meaning.role and twin.unit in choices.units_of(meaning.role):
            twin.role, twin.alternatives = meaning.role, []


def _supply(report: Report, beside: Sequence[Entry], correction: Supplied, done: Amendments) -> None:
    given = correction.input
    number = max(int(entry.id.removeprefix("n_")) for entry in report.entries())
    column = f"supplied.{number}" if beside[0].column else None
    wanted = {entry.id for entry in beside}
    for evaluation in report.evaluations:
        anchor = next((entry for entry in evaluation.entries if entry.id in wanted), None)
        if anchor is None:
            continue
        number += 1
        _withdraw(evaluation, given.role, done)
        entry = Entry(
            id=f"n_{number}",
            # Every number is read by the report's own habit.
            printed=given.value.replace(".", ",") if report.decimal_comma else given.value,
            role=given.role,
            unit=given.unit,
            label=f"{choices.name_of(given.role)} supplied by the reviewer",
            subject=anchor.subject,
            column=column,
            given=True,
            location=anchor.location.model_copy(update={"box": None, "start": None, "end": None}),
        )
        evaluation.entries.insert(0, entry)  # Inputs stand before what is worked from them.
        done.supplied.add(entry.id)


def _withdraw(evaluation: Evaluation, role: str, done: Amendments) -> None:
    """A second value for the same input takes the place of the first."""
    evaluation.entries = [one for one in evaluation.entries if one.id not in done.supplied or one.role != role]
