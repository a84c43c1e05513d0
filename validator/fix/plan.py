"""Works out what each wrong figure, and each that follows from one, should be."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from validator import pipeline
from validator.corrections.amending import amend
from validator.corrections.disclosure import following
from validator.engine.case import Case
from validator.errors import UnreadableError
from validator.fix.numbers import like
from validator.interval import Interval
from validator.notation.grammar import decimal
from validator.notation.units import pretty
from validator.report import Report
from validator.result import Audit, Figure, Finding, Instance
from validator.settings import Settings

_WORKED_OUT = ("arithmetic", "rounding", "limit", "unit", "power", "simultaneous")
"""The categories in which arithmetic says what is right. In the others a person has to."""
_CHOICES = ("not-highest-power", "worst-case")
"""Rules that set one stated power against another. Only the lab knows which is true."""
_MOST_ROUNDS = 15


@dataclass(slots=True)
class Plan:
    causes: dict[str, Finding] = field(default_factory=dict)
    """By the id of each figure that is itself wrong."""
    new: dict[str, str] = field(default_factory=dict)
    """By id, the number to print."""
    stuck: list[Figure] = field(default_factory=list)
    """Those that follow from a replaced figure, and could not be worked out."""
    after: Audit | None = None
    """The audit with the new numbers in place."""


def plan(report: Report, audit: Audit, standing: Sequence[Finding], settings: Settings) -> Plan:
    """Changes the report into the corrected one. Only the findings in `standing` are acted on."""
    amend(report, settings, audit.sha256)
    entries = {entry.id: entry for entry in (*report.entries(), *report.sar_entries())}
    before = {figure.id: figure for figure in audit.figures}
    if any(name not in entries or entries[name].location != figure.location for name, figure in before.items()):
        raise UnreadableError("The file reads otherwise now than in this audit. Drop the report anew, by itself.")
    made = Plan(causes=_causes(before, standing))
    if not made.causes:
        return made
    left = _left_alone(audit, made)
    # `corrected` puts every mistake right, so it is of no use below one that is left to a person.
    below_left = following(audit.figures, left)

    def put(figure: Figure, value: float | None) -> bool:
        if value is None:
            return False
        text = like(figure.printed, value, decimal_comma=report.decimal_comma, level=figure.unit.startswith("dB"))
        if text is None or text == entries[figure.id].printed:
            return False
        entries[figure.id].printed = made.new[figure.id] = text
        if text == figure.printed:
            del made.new[figure.id]
        return True

    final = set()
    for name in [*made.causes, *following(audit.figures, made.causes) - left]:
        figure = before[name]
        if figure.corrected is not None and name not in below_left and not _is_held(figure):
            put(figure, figure.corrected)
            final.add(name)
        elif name in made.causes:
            put(figure, figure.recomputed)

    for _ in range(_MOST_ROUNDS):
        made.after = pipeline.judge(Case(report.model_copy(deep=True)), audit.path, audit.sha256, settings)
        due = [now for now in _due(made, before, made.after) if now.id not in left | final]
        moved = [put(before[now.id], _value(now, before, made)) for now in due]
        if not any(moved):
            made.stuck = [before[now.id] for now in due if now.status != "confirmed" and now.id not in made.new]
            break
    return made


def _causes(figures: dict[str, Figure], standing: Sequence[Finding]) -> dict[str, Finding]:
    causes: dict[str, Finding] = {}
    for finding in standing:
        if finding.severity != "error" or finding.category not in _WORKED_OUT or finding.rule in _CHOICES:
            continue
        for instance in finding.instances:
            figure = figures.get(instance.figure or "")
            if figure is None or figure.recomputed is None or not instance.expected or _is_held(figure):
                continue
            if figure.status == "contradicted" or finding.category == "rounding" or _is_put_right(figure, instance):
                causes.setdefault(figure.id, finding)
    return causes


def _is_put_right(figure: Figure, instance: Instance) -> bool:
    """A figure may follow from the step before and still be wrong, as a maximum is that leaves out its tolerance."""
    number, _, unit = instance.expected.partition(" ")
    expected = decimal(number)
    if figure.status != "confirmed" or figure.corrected is None or expected is None or unit != pretty(figure.unit):
        return False
    return Interval.around(expected).holds(figure.corrected)


def _is_held(figure: Figure) -> bool:
    return figure.review in ("checked", "supplied")


def _left_alone(audit: Audit, made: Plan) -> set[str]:
    """The wrong figures that are dismissed or need a person, and those that the reviewer vouches for."""
    faulted = {instance.figure for finding in audit.findings for instance in finding.instances}
    wrong = {figure.id for figure in audit.figures if figure.status == "contradicted" and figure.id in faulted}
    return (wrong - made.causes.keys()) | {figure.id for figure in audit.figures if _is_held(figure)}


def _due(made: Plan, before: dict[str, Figure], after: Audit) -> list[Figure]:
    """The figures, as judged now, that rest on a replaced one and may have to move with it."""
    misrounded = {one.figure for found in after.findings if found.category == "rounding" for one in found.instances}
    due = []
    for now in after.figures:
        was = before.get(now.id)
        if was is None or not made.new.keys() & {*was.inputs, *now.inputs}:
            continue
        # One that still holds is left as it is, and one that was replaced keeps up with its inputs.
        keeps_up = now.id in made.new and now.inputs == was.inputs
        became_input = now.status == "input" and was.status != "input"
        if keeps_up or became_input or now.id in misrounded or now.status in ("contradicted", "unchecked"):
            due.append(now)
    return due


def _value(now: Figure, before: dict[str, Figure], made: Plan) -> float | None:
    was = before[now.id]
    if was.status == "unchecked" and now.status == "unchecked" and now.id not in made.causes:
        return None  # Our reading of it is in doubt.
    return now.recomputed
