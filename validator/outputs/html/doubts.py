"""The unchecked figures as a short list, one entry for each column or cause."""

from typing import NamedTuple

from validator.outputs import wording
from validator.outputs.marks import Marks
from validator.outputs.plain import printable
from validator.result import Audit, Figure


class Doubt(NamedTuple):
    figures: list[Figure]
    title: str
    reading: str
    """How rfcheck read the first figure."""
    outcome: str
    """What rfcheck gets for it."""


def doubts(audit: Audit) -> list[Doubt]:
    groups: dict[tuple[object, ...], list[Figure]] = {}
    for figure in audit.figures:
        if figure.status == "unchecked" and figure.review != "supplied":
            column = (figure.location.block, figure.label) if figure.location.row is not None else ()
            groups.setdefault((figure.reason, *column), []).append(figure)
    return [Doubt(same, _title(same), _reading(same[0]), _outcome(same[0])) for same in groups.values()]


def other_gaps(audit: Audit) -> list[str]:
    """The lines on what was not read or checked that the list does not cover."""
    reasons = {figure.reason for figure in audit.figures if figure.status == "unchecked" and figure.reason}
    return [line for line in audit.unread if not any(reason in line for reason in reasons)]


def figure_facts(marks: Marks) -> dict[str, dict[str, object]]:
    """What the page needs to know of each figure to offer its correction."""
    return {
        figure.id: {
            "mark": mark.id,
            "title": printable(wording.join(figure.printed, figure.label, separator=" – ")),
            "reading": printable(_reading(figure)),
            "unit": "numeric" if figure.quantity == "gain" and not figure.unit else figure.unit,
            "status": figure.status,
            "inTable": figure.location.row is not None,
        }
        for mark in marks.all
        if (figure := mark.figure)
    }


def _reading(figure: Figure) -> str:
    """Such as `power density in mW/cm², for "WIFI"`."""
    quantity = "a number of unknown meaning" if figure.quantity == "other" else figure.quantity.replace("_", " ")
    unit = figure.unit and f"in {wording.unit(figure.unit)}"
    return wording.join(wording.join(quantity, unit, separator=" "), figure.subject and f'for "{figure.subject}"')


def _title(figures: list[Figure]) -> str:
    first = figures[0]
    if first.location.row is not None and first.label:
        return first.label
    return wording.count(len(figures), "figure") + " in the text"


def _outcome(figure: Figure) -> str:
    if figure.recomputed is None:
        return ""
    value = wording.amount(wording.number(figure.recomputed, 4), figure.unit)
    return wording.join(value, figure.working if figure.working != value else "", separator=" = ")
