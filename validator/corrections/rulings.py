"""Applies the reviewer's own word on figures to an Audit: wrong, or checked by hand."""

import hashlib
from collections.abc import Sequence

from validator.corrections.amending import describe
from validator.corrections.disclosure import declare
from validator.corrections.model import Correction, Finder, Ruling
from validator.notation.units import significant, with_unit
from validator.result import Audit, Figure, Finding, Instance

RULE = "reviewer"
"""Stands for the rule in a finding that the reviewer raised."""


def apply(audit: Audit, corrections: Sequence[Correction]) -> None:
    """Changes the audit in place. Its status and summary are then to be concluded again."""
    finder = Finder(audit.figures)
    unchecked = [figure for figure in audit.figures if figure.status == "unchecked"]
    contradicted = {figure.id for figure in audit.figures if figure.status == "contradicted"}
    # The last word on a figure stands.
    for ruling in reversed([one for one in corrections if isinstance(one, Ruling)]):
        found = [figure for figure in map(finder.find, ruling.figures) if figure and not is_ruled(figure)]
        if not found:
            continue
        declare(audit, [describe(ruling)])
        if ruling.kind == "wrong" and (new := [figure for figure in found if figure.id not in contradicted]):
            audit.findings.append(_finding(new))
        for figure in found:
            figure.review = ruling.kind
            figure.status = "confirmed" if ruling.kind == "checked" else "contradicted"
    cleared = {figure.id for figure in audit.figures if figure.review == "checked"} & contradicted
    audit.findings = [finding for finding in audit.findings if not _is_cleared(finding, cleared)]
    audit.unread = [line for line in audit.unread if not _is_settled(line, unchecked)]


def is_ruled(figure: Figure) -> bool:
    return figure.review in ("checked", "wrong")


def _is_cleared(finding: Finding, cleared: set[str]) -> bool:
    return bool(finding.instances) and all(instance.figure in cleared for instance in finding.instances)


def _is_settled(line: str, unchecked: Sequence[Figure]) -> bool:
    """Whether a line on what was not checked speaks only of figures that the reviewer has ruled on."""
    same_reason = [figure for figure in unchecked if figure.reason and figure.reason in line]
    named = [figure for figure in same_reason if figure.printed in line] or same_reason
    labels = {figure.label for figure in named}
    return bool(named) and all(is_ruled(figure) for figure in same_reason if figure.label in labels)


def _finding(figures: Sequence[Figure]) -> Finding:
    instances = [_instance(figure) for figure in figures]
    first, more = instances[0], len(instances) - 1
    message = f"The reviewer finds {first.printed} to be wrong"
    message += f": it should be {first.expected}." if first.expected else "."
    message += f" The same holds for {more} more." if more else ""
    places = repr([(figure.printed, figure.location.model_dump_json()) for figure in figures])
    return Finding(
        id=hashlib.sha256(places.encode(errors="replace")).hexdigest()[:8],
        rule=RULE,
        category="limit" if figures[0].quantity == "limit" else "arithmetic",
        severity="error",
        printed=list(dict.fromkeys(figure.printed for figure in figures)),
        message=message,
        instances=instances,
        request="Please correct this and the figures that rest on it, or explain how it was obtained.",
    )


def _instance(figure: Figure) -> Instance:
    instance = Instance(
        location=figure.location,
        subject=figure.subject,
        figure=figure.id,
        printed=with_unit(figure.printed, figure.unit),
    )
    # Where we confirmed the figure, our value is the one that the reviewer rejects.
    if figure.status == "unchecked" and figure.recomputed is not None:
        instance.expected = with_unit(significant(figure.recomputed, 4), figure.unit)
        instance.working = figure.working
    return instance
