"""What is to be written into the copy: the words of each comment, and the number that comes with it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from validator.corrections.disclosure import following
from validator.fix.plan import Plan
from validator.location import Location
from validator.outputs import Decision, wording
from validator.outputs.plain import printable
from validator.outputs.source import other_file
from validator.result import Audit, Figure, Finding, Instance

_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_QUOTED_LIMIT = "quoted-limit"


class Note(NamedTuple):
    location: Location
    """Empty for a note on the whole report."""
    lines: list[str]
    old: str = ""
    new: str = ""
    """The number to put in the place of `old`, if any."""
    is_record: bool = False
    """It says what the reviewer supplied or what went unchecked, and asks for nothing."""

    def text(self) -> str:
        return "\n".join(printable(part) for line in self.lines for part in line.splitlines() if part.strip())


def notes_for(audit: Audit, standing: Sequence[Finding], made: Plan, decisions: Mapping[str, Decision]) -> list[Note]:
    notes = list(_records(audit))
    for finding in standing:
        remark = decisions.get(finding.id, Decision()).remark
        notes += _on_finding(audit, finding, made, remark and f"Reviewer's remark: {remark}")
    figures = {figure.id: figure for figure in audit.figures}
    after = {figure.id: figure for figure in made.after.figures} if made.after else {}
    for figure in audit.figures:
        if figure.id in made.new and figure.id not in made.causes:
            notes.append(_on_follower(figure, after.get(figure.id), figures, made))
    for figure in made.stuck:
        notes.append(Note(figure.location, [f"{figure.printed} rests on a corrected figure. Please work it again."]))
    if made.after:
        known = {_identity(finding) for finding in audit.findings}
        spoken = {*made.new, *(figure.id for figure in made.stuck)}
        for finding in made.after.findings:
            last_digit = finding.category == "rounding" and all(one.figure in spoken for one in finding.instances)
            if _identity(finding) not in known and finding.severity != "note" and not last_digit:
                notes += _on_finding(audit, finding, Plan(), "This shows once the figures are corrected.")
    return notes


def _records(audit: Audit) -> Iterator[Note]:
    lines = [*audit.supplied, *(f"Not checked: {line}" for line in audit.unread)]
    if lines:
        yield Note(Location(), lines, is_record=True)


def _identity(finding: Finding) -> tuple[object, ...]:
    return finding.rule, finding.severity, *(instance.location for instance in finding.instances)


def _on_finding(audit: Audit, finding: Finding, made: Plan, last: str) -> Iterator[Note]:
    if finding.category == "reading" and not finding.request:
        return  # Our own trouble, and none of the lab's.
    figures = {figure.id: figure for figure in audit.figures}
    source = finding.citation and f"Source: {finding.citation}."
    effect = "" if finding.effect == "none" else wording.sentence(wording.effect(finding))
    remedy = finding.remedy and f"It would pass with {finding.remedy}."
    general = [finding.message, effect, remedy, finding.request, source, last]
    own = [instance for instance in finding.instances if other_file(audit, instance.location) is None]
    if not own:
        yield Note(Location(), general)
    for number, instance in enumerate(own):
        figure = figures.get(instance.figure or "")
        if figure and figure.id in made.new and made.causes.get(figure.id) is finding:
            lines = _reason(figure, instance, figures, made)
            # The message would repeat the numbers, but it also says where they rest on the reviewer.
            closing = [finding.message if audit.supplied else "", effect, remedy] if number == 0 else []
            yield Note(instance.location, [*lines, *closing, source, last], figure.printed, made.new[figure.id])
        elif _is_wrong_constant(finding, instance):
            lines = [f"{instance.printed} should be {instance.expected}, as the regulation has it.", source, last]
            yield Note(instance.location, lines, instance.printed, instance.expected)
        elif number == 0:
            yield Note(instance.location, general)
        elif instance.expected:
            yield Note(
                instance.location, [f"{instance.printed} should be {instance.expected}.", finding.request, source]
            )
        else:
            yield Note(instance.location, [finding.message])


def _is_wrong_constant(finding: Finding, instance: Instance) -> bool:
    """A plain number in a table of limits that the report quotes."""
    plain = _NUMBER.fullmatch(instance.printed) and _NUMBER.fullmatch(instance.expected)
    return finding.rule == _QUOTED_LIMIT and finding.severity == "error" and bool(plain)


def _change(figure: Figure, made: Plan) -> str:
    return f"{wording.amount(figure.printed, figure.unit)} should be {wording.amount(made.new[figure.id], figure.unit)}"


def _reason(figure: Figure, instance: Instance, figures: Mapping[str, Figure], made: Plan) -> list[str]:
    cause = instance.cause and f"Likely cause: {instance.cause}."
    if made.after and figure.id in following(figures.values(), made.new.keys() - {figure.id}):
        now = next((one for one in made.after.figures if one.id == figure.id), None)
        return [f"{_change(figure, made)}, with its inputs corrected too.", _working(now), cause]
    return [f"{_change(figure, made)}.", instance.working and f"Working: {instance.working}.", cause]


def _on_follower(figure: Figure, now: Figure | None, figures: Mapping[str, Figure], made: Plan) -> Note:
    used = [name for name in dict.fromkeys([*figure.inputs, *(now.inputs if now else ())]) if name in made.new]
    sources = " and ".join(f"{figures[name].printed} (now {made.new[name]})" for name in used)
    lines = [f"{_change(figure, made)}, as it follows from {sources or 'a corrected figure'}.", _working(now)]
    return Note(figure.location, lines, figure.printed, made.new[figure.id])


def _working(figure: Figure | None) -> str:
    return f"Working: {figure.working}." if figure and figure.working and figure.status == "confirmed" else ""
