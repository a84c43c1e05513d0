"""The facts of a filing, laid out across its exhibits."""

from typing import NamedTuple

from validator.outputs import wording
from validator.result import Fact, Filing

FACTS = {
    "fcc_id": "FCC ID",
    "band": "Band",
    "max_power": "Highest power",
    "antenna_gain": "Antenna gain",
    "separation": "Separation",
    "co_location": "Co-location",
}
KINDS = {
    "exposure": "Exposure report",
    "test_report": "Test report",
    "antenna": "Antenna specification",
    "manual": "User manual",
    "grant": "Grant",
    "other": "Other",
    "unreadable": "Unreadable",
}


class Row(NamedTuple):
    name: str
    cells: list[list[Fact]]
    """For each column, what exhibits of that kind state."""


class Grid(NamedTuple):
    columns: list[str]
    rows: list[Row]


def grid(filing: Filing) -> Grid:
    """A column for each kind of exhibit, since a test report often comes in many files."""
    kind_of: dict[str | None, str] = {exhibit.file: exhibit.kind for exhibit in filing.exhibits} | {None: "exposure"}
    groups: dict[str, dict[str, list[Fact]]] = {}
    for fact in ordered(filing):
        groups.setdefault(name(fact), {}).setdefault(kind_of.get(fact.location.file, "other"), []).append(fact)
    present = {*kind_of.values()} - {"other", "unreadable"} | {kind for group in groups.values() for kind in group}
    kinds = [kind for kind in KINDS if kind in present]
    rows = [Row(title, [group.get(kind, []) for kind in kinds]) for title, group in groups.items()]
    return Grid([KINDS[kind] for kind in kinds], rows)


def ordered(filing: Filing) -> list[Fact]:
    return sorted(filing.facts, key=lambda fact: (list(FACTS).index(fact.what), fact.radio))


def name(fact: Fact) -> str:
    return wording.join(FACTS[fact.what], fact.radio)


def value(fact: Fact) -> str:
    return wording.amount(fact.printed, fact.unit) + (f" ({fact.remark})" if fact.remark else "")


def gaps(filing: Filing) -> list[str]:
    """What was not found, and what could not be read."""
    return [*filing.missing, *(f"{exhibit.file}: {exhibit.remark}" for exhibit in filing.exhibits if exhibit.remark)]
