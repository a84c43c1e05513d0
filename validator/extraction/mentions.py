"""A Report with all its wording interpreted: the mentions and remarks from which the device is built."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from validator.extraction.phrases import WELL_FORMED_FCC_ID
from validator.extraction.vocabulary import has, meanings, tags_in
from validator.notation.grammar import decimal
from validator.notation.units import UNITS, Unit
from validator.radios import CELLULAR, Band, Radio, band_named, cellular_band, modes_in, radios_in, words_of
from validator.report import Entry, Report, Statement

_LARGEST = Decimal("1e20")
"""Beyond any figure of a report, and within the precision of Decimal."""
_NAMING = {"density": "density", "gain": "gain", "power": "power", "e_field": "field", "h_field": "field"}


@dataclass(frozen=True, slots=True)
class Name:
    """What the name of a row, column or section says of its transmitter."""

    words: frozenset[str] = frozenset()
    radios: tuple[Radio, ...] = ()
    modes: tuple[frozenset[str], ...] = ()
    band: Band | None = None
    """Of a nickname such as `5.8G`."""
    parts: tuple["Name", ...] = ()
    """Of a name such as `LTE + Wi-Fi`."""


@dataclass(frozen=True, slots=True, eq=False)
class Mention:
    """One printed number, with the evidence of its words and unit."""

    entry: Entry
    order: int
    number: Decimal
    upper: Decimal | None
    meanings: tuple[tuple[str, Unit], ...]
    """The roles and units that it may have, the likeliest first."""
    tags: frozenset[str]
    name: Name
    heading: frozenset[str]
    """The words of its label without the unit, which two units of one quantity share."""
    series: tuple[str, str]
    """The same for the cells of a column, and for the like lines of repeated blocks."""


@dataclass(frozen=True, slots=True)
class Remark:
    """A statement, with the radios that it names and the tags of its words."""

    statement: Statement
    radios: tuple[Radio, ...]
    tags: frozenset[str]


@lru_cache(maxsize=4096)
def name_of(text: str, cellular: bool = False) -> Name:
    """`cellular` where the report has such a radio, so that a bare `B12` is one of its bands."""
    radios, band = radios_in(text), band_named(text)
    if cellular and not band and not any(radio.band or radio.family not in CELLULAR for radio in radios):
        numbered = cellular_band(text)
        radios = (replace(numbered, family=radios[0].family) if radios else numbered,) if numbered else radios
    parts = tuple(name_of(part, cellular) for part in text.split("+")) if "+" in text else ()
    plain = re.sub(r"\^\S+|\([a-z]\)", " ", text)  # Footnote marks.
    return Name(words_of(plain), radios, modes_in(text), band, parts)


@lru_cache(maxsize=4096)
def _heading(label: str) -> frozenset[str]:
    units = {"mw", "w", "dbm", "dbw", "dbi", "dbd", "db", "cm", "m", "numeric", "linear", "in", "to", "2", "watts"}
    units |= {"ft", "feet", "meters", "metres", "inches", "mm"}
    return words_of(re.sub(r"\^\S+", "", label)) - units


def _is_named(entry: Entry) -> bool:
    """Whether words, and not its unit alone, say what a number is."""
    cue = _NAMING.get(entry.role.removesuffix("_sum"))
    if entry.role == "safe_distance":  # Prose gives all kinds of boundaries, by all kinds of models.
        return False
    return bool(meanings(entry.label, UNITS[entry.unit], False)) or bool(cue and has(entry.label, cue))


def _may_mean(label: str, entry: Entry) -> bool:
    """Whether a heading allows a role by itself, without the columns around it."""
    unit = UNITS[entry.unit]
    return unit.kind != "power" or any(role == entry.role for role, _ in meanings(label, unit))


def _tags(entry: Entry) -> frozenset[str]:
    tags = tags_in(entry.label) | {*entry.tags}
    tags |= {cue for cue in ("burst", "beamforming") if has(entry.subject, cue)}
    if has(f"{entry.subject} {entry.label}", "other_rule_book"):
        tags |= {"other_rule_book"}
    if entry.column or entry.label.endswith((":", "=")) or entry.under or _is_named(entry):
        tags |= {"labelled"}
    if entry.column and not _may_mean(entry.label, entry):
        tags |= {"inferred"}
    return tags | {"given"} if entry.given else tags


def _number(printed: str, entry: Entry, report: Report) -> Decimal:
    number = decimal(printed, report.decimal_comma, large=entry.unit == "MHz")
    return Decimal(0) if number is None else max(min(number, _LARGEST), -_LARGEST)


def mentions_of(report: Report) -> list[Mention]:
    entries = report.entries()
    named = [*{entry.subject for entry in entries}, *report.values("radio"), *report.values("product")]
    compared = {entry.under for entry in entries}
    cellular = any(radio.family in CELLULAR for text in named for radio in radios_in(text))
    return [
        Mention(
            entry,
            order,
            _number(entry.printed, entry, report),
            _number(entry.upper, entry, report) if entry.upper else None,
            ((entry.role, UNITS[entry.unit]), *((one.role, UNITS[one.unit]) for one in entry.alternatives)),
            _tags(entry) | ({"labelled"} if entry.id in compared else set()),
            name_of(entry.subject, cellular),
            _heading(entry.label),
            (entry.label.lower() or entry.column or entry.id, f"{entry.unit} {entry.group}"),
        )
        for order, entry in enumerate(entries)
    ]


def remarks_of(report: Report) -> list[Remark]:
    remarks = []
    for statement in report.statements:
        listed = statement.topic == "radio" or statement.value.startswith("set: ")
        radios = radios_in(statement.value if listed else statement.text)
        tags = tags_in(statement.text, "remark_tags")
        if statement.topic == "fcc_id" and not WELL_FORMED_FCC_ID.fullmatch(statement.value.upper()):
            tags |= {"malformed"}
        remarks.append(Remark(statement, radios, tags))
    return remarks
