"""What to mark in a report: every figure, and every place that a finding names."""

from dataclasses import dataclass, field
from typing import Literal

from validator.location import Location
from validator.outputs import wording
from validator.outputs.source import other_file
from validator.result import Audit, Figure, Instance

Kind = Literal["wrong", "queried", "unchecked", "confirmed", "input", "cited"]
_KINDS: dict[str, Kind] = {
    "contradicted": "wrong",
    "unchecked": "unchecked",
    "confirmed": "confirmed",
    "input": "input",
}
_RULINGS = {"checked": "was checked by hand by the reviewer", "wrong": "was found wrong by the reviewer"}


@dataclass(slots=True)
class Mark:
    id: str
    location: Location
    file: str | None
    """The other exhibit that it is in."""
    kind: Kind
    figure: Figure | None = None
    printed: str = ""
    findings: list[int] = field(default_factory=list)
    """The numbers of the findings that hold this place at fault."""
    cited_by: list[int] = field(default_factory=list)
    """The numbers of those that only refer to it."""
    inputs: list[str] = field(default_factory=list)
    """The ids of the marks that its working uses."""

    @property
    def reasons(self) -> list[int]:
        """The findings that it owes its look to. A repeat of a wrong figure stands or falls with the first."""
        return list(dict.fromkeys(self.findings or (self.cited_by if self.kind in ("wrong", "cited") else [])))

    @property
    def title(self) -> str:
        return wording.figure_name(self.figure) if self.figure else self.location.describe()

    @property
    def text(self) -> str:
        figure = self.figure
        if figure is None:
            return self.printed
        if figure.review in _RULINGS:
            return f"{wording.amount(figure.printed, figure.unit)} {_RULINGS[figure.review]}."
        return wording.figure_check(figure) + (" A reviewer corrected how it is read." if figure.review else "")


class Marks:
    """One mark for each place. Ids are made here, so they hold no text from the report."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self.all: list[Mark] = []
        self._by_figure: dict[str, Mark] = {}
        self._by_place: dict[Location, Mark] = {}
        printed = [figure for figure in audit.figures if figure.review != "supplied"]
        for figure in printed:
            mark = self._by_figure[figure.id] = self._add(figure.location, _KINDS[figure.status])
            mark.figure, mark.printed = figure, figure.printed
        for figure in printed:
            used = map(self.of_figure, figure.inputs)
            self._by_figure[figure.id].inputs = [source.id for source in used if source]
        for number, finding in wording.numbered(audit):
            for mark in map(self.of, finding.instances):
                mark.findings.append(number)
                # A sound figure may only stand for its row, as where a radio is left out.
                sound = mark.figure and mark.figure.status == "confirmed" and mark.printed not in finding.printed
                if mark.kind != "wrong":
                    mark.kind = "wrong" if finding.severity == "error" and not sound else "queried"
            for mark in map(self.of, finding.related):
                mark.cited_by.append(number)

    def of(self, instance: Instance) -> Mark:
        own = other_file(self._audit, instance.location) is None
        mark = (self.of_figure(instance.figure) if own else None) or self._by_place.get(instance.location)
        if mark is None:
            mark = self._add(instance.location, "cited")
            mark.printed = instance.printed
        return mark

    def of_figure(self, figure_id: str | None) -> Mark | None:
        return self._by_figure.get(figure_id or "")

    def within(self, file: str | None) -> list[Mark]:
        return [mark for mark in self.all if mark.file == file]

    def _add(self, location: Location, kind: Kind) -> Mark:
        mark = Mark(f"m{len(self.all)}", location, other_file(self._audit, location), kind)
        self.all.append(mark)
        self._by_place.setdefault(location, mark)
        return mark
