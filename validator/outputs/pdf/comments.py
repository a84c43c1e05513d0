"""What the annotations say."""

from typing import NamedTuple

from validator.outputs import Options, facts, wording
from validator.outputs.marks import Kind, Mark
from validator.result import Audit, Filing, Finding


class Comment(NamedTuple):
    kind: Kind
    subject: str
    lines: list[str]


def on(mark: Mark, audit: Audit, options: Options) -> Comment | None:
    """The comment for a mark. An input needs none, and a dismissed finding leaves no trace."""
    standing = _standing(audit, options)
    if own := [number for number in dict.fromkeys(mark.findings) if number in standing]:
        lines = [line for number in own for line in _finding(number, standing[number], audit, options)]
        return Comment(mark.kind, f"Finding {own[0]}", lines[:-1])
    if citing := [number for number in dict.fromkeys(mark.cited_by) if number in standing]:
        lines = [f"See finding {number}: {standing[number].message}" for number in citing]
        return Comment("wrong" if mark.kind == "wrong" else "cited", f"See finding {citing[0]}", lines)
    status = mark.figure.status if mark.figure else "input"
    if status == "input" or (status == "contradicted" and (mark.findings or mark.cited_by)):
        return None
    kind: Kind = "wrong" if status == "contradicted" else status
    return Comment(kind, kind.capitalize(), [mark.text])


def summary(audit: Audit, options: Options) -> list[str]:
    """For the first page. It gives in full the findings that have no place on a page."""
    lines = [f"{wording.file_name(audit.path)}: {audit.status}", audit.summary, ""]
    standing = _standing(audit, options)
    for number, finding in standing.items():
        if place := next((one for one in finding.instances if one.location.box and not one.location.file), None):
            lines += [f"{number}. {wording.sentence(wording.place(place))} {finding.message}", ""]
        else:
            lines += _finding(number, finding, audit, options)
    if dismissed := len(audit.findings) - len(standing):
        lines += [f"The reviewer dismissed {wording.count(dismissed, 'finding')}, not shown here.", ""]
    lines += [f"Not checked: {line}" for line in audit.unread] + audit.assumptions
    key = "Red box: wrong. Orange highlight: queried. Blue: referred to. Dashed box: unchecked. Green line: confirmed."
    return [*lines, key, "", wording.provenance(audit)]


def filing(checked: Filing) -> list[str]:
    lines = [f"{facts.name(fact)}: {facts.value(fact)}; {fact.location.describe()}" for fact in facts.ordered(checked)]
    return [*lines, "", *facts.gaps(checked)]


def _standing(audit: Audit, options: Options) -> dict[int, Finding]:
    return {
        n: finding for n, finding in wording.numbered(audit) if options.decision(audit, finding).state != "dismissed"
    }


def _finding(number: int, finding: Finding, audit: Audit, options: Options) -> list[str]:
    lines = [f"{number}. {finding.severity.capitalize()}: {finding.message}"]
    for one in finding.instances:
        working = wording.join(wording.values(one), one.working if one.expected else "", separator=" = ")
        lines.append(
            wording.join(wording.place(one), working, separator=": ") + (f" ({one.cause})" if one.cause else "")
        )
    lines += [wording.join(f"See {wording.place(one)}", one.printed, separator=": ") for one in finding.related]
    fields = {
        "Effect": wording.effect(finding),
        "Would pass": finding.remedy,
        "Source": finding.citation,
        "Remark": options.decision(audit, finding).remark,
    }
    lines += [f"{name}: {text}" for name, text in fields.items() if text]
    return [*filter(None, [*lines, finding.request]), ""]
