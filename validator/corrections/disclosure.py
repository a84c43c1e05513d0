"""Says in an Audit what came from a reviewer, so that no output can pass it off as the report's."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from validator.result import Audit, Figure


@dataclass(slots=True)
class Amendments:
    """What was changed in a Report."""

    lines: list[str] = field(default_factory=list)
    reread: set[str] = field(default_factory=set)
    """The ids of the entries that are read otherwise."""
    supplied: set[str] = field(default_factory=set)
    """The ids of the entries that were added."""

    def disclose(self, audit: Audit) -> Audit:
        """Changes the audit of the amended report in place."""
        if not self.lines:
            return audit
        declare(audit, dict.fromkeys(self.lines))
        for figure in audit.figures:
            if figure.id in self.supplied:
                figure.review = "supplied"
            elif figure.id in self.reread:
                figure.review = "reread"
        on_input = self.supplied | following(audit.figures, self.supplied)
        on_reading = self.reread | following(audit.figures, self.reread)
        for finding in audit.findings:
            places = [*finding.instances, *finding.related]
            for place in places:
                if place.figure in self.supplied:
                    place.printed = f"{place.printed} (supplied by the reviewer)"
            if any(place.figure in on_input for place in places):
                finding.message += " This rests on an input that the reviewer supplied."
            elif any(place.figure in on_reading for place in places):
                finding.message += " This rests on a reviewer's reading of the report."
        return audit


def declare(audit: Audit, lines: Collection[str]) -> None:
    audit.supplied = [*audit.supplied, *lines]
    audit.assumptions = [*audit.assumptions, *lines]


def following(figures: Iterable[Figure], sources: Iterable[str]) -> set[str]:
    """The ids of the figures that are worked from these, in one step or in several."""
    users: dict[str, list[str]] = {}
    for figure in figures:
        for name in figure.inputs:
            users.setdefault(name, []).append(figure.id)
    found: set[str] = set()
    queue = list(sources)
    while queue:
        fresh = set(users.get(queue.pop(), ())) - found
        found |= fresh
        queue += fresh
    return found
