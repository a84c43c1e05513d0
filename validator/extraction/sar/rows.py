"""Reads a sheet whose kind is known into rows of entries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from validator.document import Cell
from validator.extraction.sar.cells import Number, dates_in, figures_in, months_in
from validator.extraction.sar.claims import clause_of, sar_values, tags_of
from validator.extraction.sar.columns import columns_of
from validator.extraction.sar.contents import Content, contents_of
from validator.extraction.sar.headings import Column, group_of, role_of
from validator.extraction.sar.sheets import Row, Sheet
from validator.extraction.sar.signals import Signal, signal_of
from validator.extraction.sar.words import conditions_in, folded, one_of, position_in, says
from validator.extraction.sar.writer import Writer, place
from validator.notation.line import Source
from validator.report import Entry, SarRow

_DISTRIBUTIONS = {
    "normal": r"n(orm.*)?|gauss.*",
    "rectangular": r"r(ect.*)?",
    "triangular": r"t(ri.*)?",
    "u": r"u(\W.*)?",
}
_MARKS = ("repeat", "estimate", "dipole", "probe", "electronics")
_ONE_SIDE = ("front", "back", "top", "bottom")
_SOURCE_FREQUENCY = re.compile(
    r"(?i)\b(?:d|sid ?|[hm]sl ?|head |body )(\d{3,4})(?!\d)|(?<![\d.-])(\d{3,4}) ?(?:mhz|head|body)(?! ?[-~t])"
)
_MASSLESS = ("frequency", "distance", "bandwidth", "drift", "duty", "input_power", "coordinate", "peak_separation")


@dataclass(frozen=True, slots=True)
class Setting:
    """What stands above a table."""

    captions: tuple[str, ...]
    """The nearest first, and then the headings of its sections."""
    section: int


def serials_in(text: str) -> list[str]:
    return [word.lstrip("0") for word in re.findall(r"\d[a-z\d]{2,}", re.sub(r"\b(d\d+\w*v\d|e[xst]3dv\d)", "", text))]


class SheetReader:
    def __init__(self, writer: Writer, sheet: Sheet, kind: str, setting: Setting, table: int) -> None:
        self.writer, self.sheet, self.kind, self.setting, self.table = writer, sheet, kind, setting, table
        self.columns = columns_of(sheet, kind)
        self.made: dict[int, list[Entry]] = {}
        """By cell, since a merged cell is read once."""
        self.above: dict[int, str] = {}
        self.around = [sheet.title, *setting.captions, " ".join(cell.text.value for cell in sheet.footer)]

    def read(self) -> Iterator[SarRow]:
        for row in self.sheet.rows:
            made = self._described(row)
            words = folded(" ; ".join(row.words()))
            for column in self.columns:
                cell = row.cells[column.index]
                if cell and column.role.islower():
                    self._take(made, cell, column, words, row)
            if made.entries or made.due:
                self._add_frequency(made, row)
                yield made

    def _add_frequency(self, made: SarRow, row: Row) -> None:
        """A dipole or a liquid has its frequency in its name."""
        if self.kind not in ("equipment", "verification") or any(one.role == "frequency" for one in self.columns):
            return
        for cell in filter(None, row.cells):
            if match := _SOURCE_FREQUENCY.search(cell.text.value):
                at = match.lastindex or 1
                number = Number(match[at], *match.span(at), "", "")
                made.entries += filter(None, [self.writer.entry(self.source(cell), number, "frequency")])
                return

    def source(self, cell: Cell) -> Source:
        return Source(cell.text, self.sheet.block, cell.row, cell.column)

    def _texts(self, row: Row, *roles: str) -> list[str]:
        texts = (row.text(column.index) for column in self.columns if column.role in roles)
        return list(dict.fromkeys(" ".join(text.split()) for text in texts if text.strip()))

    def _words(self, row: Row) -> list[str]:
        """The words of a row. A band or a condition holds for the blank cells below it."""
        words = []
        for column in self.columns:
            text = " ".join(row.text(column.index).split())
            if text and column.index < 3:
                self.above[column.index] = text if signal_of(text).is_named or conditions_in(folded(text)) else ""
            text = text or self.above.get(column.index, "")
            if column.role in ("MODE", "STATE", "frequency", "distance") and len(text) < 120:
                words.append(_with_heading(text, column))
        return list(dict.fromkeys(filter(None, words)))

    def _name(self, row: Row, words: list[str]) -> str:
        """The row's own words, with the nearest captions that name its band and antenna where they do not."""
        name = ", ".join(words)
        if self.kind not in ("result", "repeat", "sum", "power"):
            return name
        if not signal_of(name).antennas and self.kind != "sum":
            antennas = (signal_of(caption).antennas for caption in (row.banner, *self.around[:2]))
            name += next((f", {_antenna(min(found))}" for found in antennas if len(found) == 1), "")
        caption = next((one for one in (row.banner, *self.around) if _names_band(one, signal_of(name))), "")
        return f"{' '.join(caption.split())}, {name}".strip(", ")

    def _conditions(self, row: Row, words: str) -> list[str]:
        found = [conditions_in(words), *(conditions_in(folded(text)) for text in (row.banner, *self.around))]
        if self.kind in ("result", "sum"):
            found.insert(2, conditions_in(" ; ".join(self.sheet.headings)))
        position = position_in(words)
        if position and "head" not in found[0] and position not in ("front", "left", "right"):
            found = [tuple(name for name in names if name != "head") for names in found]
        nearest = next(filter(None, found), ("body",) if position else ())
        if nearest == ("body",):
            nearest = next((names for names in found if names and {*names} <= {"body-worn", "hotspot"}), nearest)
        return list(nearest)

    def _described(self, row: Row) -> SarRow:
        words = self._words(row)
        text = folded(" ; ".join(words))
        first = next(cell for cell in row.cells if cell and cell.text.value.strip())
        everything = folded(" ; ".join(row.words()))
        made = SarRow.model_validate({"kind": self.kind, "table": self.table, "section": self.setting.section})
        made.name, made.location = self._name(row, words), place(self.source(first))
        made.conditions, made.position = self._conditions(row, text), position_in(text)
        if self.kind in ("result", "sum") and not made.position:
            captions = (folded(caption) for caption in (row.banner, *self.around[:2]))
            made.position = next((one for one in map(position_in, captions) if one in _ONE_SIDE), "")
        made.state = folded(" ".join(self._texts(row, "STATE")))
        made.marks = [mark for mark in _MARKS if says(everything, mark)] + _marks(self, row)
        made.marks += ["total"] * bool(self._total_in(everything))
        made.plot = re.sub(r"(?i)^(plot|fig\w*)|[\s.#/-]|n/?a", "", "".join(self._texts(row, "PLOT")[:1])).lstrip("0")
        made.serials = serials_in(folded(" ".join(self._texts(row, "SERIAL"))))
        dated = [*self._texts(row, "DATE"), *([row.banner, *self.around[:2]] * (self.kind != "equipment"))]
        made.date = next((found[0] for one in dated if len(found := dates_in(one, self.writer.day_first)) == 1), None)
        self._add_due(made, row)
        return made

    def _add_due(self, made: SarRow, row: Row) -> None:
        for text in self._texts(row, "DUE"):
            if found := dates_in(text, self.writer.day_first):
                made.due, made.due_printed = found[-1], text
        months = months_in(" ".join(self._texts(row, "INTERVAL")))
        if made.date and months and not made.due:
            made.due = made.date + timedelta(days=round(months * 365.25 / 12))
            made.due_printed = self._texts(row, "DATE")[0]

    def _role(self, column: Column, words: str) -> str:
        """A row's label may say what its figures are."""
        if self.kind == "budget" and says(words, "combined", "expanded"):
            total = "expanded_uncertainty" if says(words, "expanded") else "combined_uncertainty"
            return total if column.role == "standard_uncertainty" else ""
        if column.role == "reading" and not says(column.heading, "measured"):
            by_row = role_of(self.kind, words)
            return by_row if by_row in ("target", "deviation", "normalised_sar", "allowed_deviation") else column.role
        if column.role == "addend" and (total := self._total_in(words)):
            return total
        if column.role == "highest_sar":
            return _role_in_summary(column, words)
        is_average = self.kind == "power" and column.role == "measured_power" and says(column.heading, "frame")
        return "average_power" if is_average else column.role

    def _total_in(self, words: str) -> str:
        """The role that a row's label gives its figure, where no column of a table of sums has that role."""
        role = "splsr" if says(words, "splsr") else "sar_sum" if says(words, "sum") else ""
        role = role or ("peak_separation" if re.search(r"distance|separation", words) else "")
        return role if self.kind == "sum" and not any(one.role in ("sar_sum", "splsr") for one in self.columns) else ""

    def _take(self, made: SarRow, cell: Cell, column: Column, words: str, row: Row) -> None:
        if id(cell) in self.made:
            own = {entry.id for entry in made.entries} | {*made.shares}
            made.shares += [entry.id for entry in self.made[id(cell)] if entry.id not in own]
            return
        role = self._role(column, words)
        if not role:
            return
        found = contents_of(cell.text.value, column, role)
        if role.startswith("highest") and not found:
            found = [Content(one, role) for one in sar_values(cell.text.value)]
        entries = [self._entry(made, cell, column, content, f"{words} ; {folded(row.banner)}") for content in found]
        self.made[id(cell)] = [entry for entry in entries if entry]
        made.entries += self.made[id(cell)]

    def _group(self, column: Column, content: Content, words: str) -> str:
        if content.role in _MASSLESS or content.role.endswith(("_power", "_factor")):
            return ""
        if self.kind == "verification":
            return content.group or group_of(column.heading, self.kind) or group_of(words, self.kind) or column.group
        if content.group or column.group or self.kind == "budget":
            return content.group or column.group
        nearby = (words, " ; ".join(self.sheet.headings), *map(folded, self.around))
        return next(filter(None, (one_of(text, "1g", "10g") for text in nearby)), "")

    def _entry(self, made: SarRow, cell: Cell, column: Column, content: Content, words: str) -> Entry | None:
        group = self._group(column, content, words)
        entry = self.writer.entry(self.source(cell), content.number, content.role, column.unit, group)
        if entry is None:
            return None
        entry.label, entry.subject, entry.column = column.label, made.name, f"{self.table}.{column.index}"
        if content.role in ("addend", "highest_sar", "highest_sum", "sar_sum", "sar", "distance"):
            text = cell.text.value
            clause = (
                clause_of(text, content.number) if content.role.startswith("highest") and not figures_in(text) else ""
            )
            estimated = says(column.heading, "estimate") or bool(re.search(r"[*†^(]", text))
            entry.tags = tags_of(f"{column.heading} ; {folded(clause)}") + ["estimate"] * estimated
            entry.role = "highest_sum" if says(folded(clause), "simultaneous") else entry.role
            entry.label = f"{entry.label} {clause}".strip()
        elif content.role.endswith("_power"):
            entry.tags = ["frame"] * says(column.heading, "frame")
        return entry


def _role_in_summary(column: Column, words: str) -> str:
    if says(words, "limit", "general", "occupational") and not re.search("highest|report", words):
        return "sar_limit"
    return "highest_sum" if says(f"{column.heading} {words}", "simultaneous", "sum") else "highest_sar"


def _names_band(caption: str, own: Signal) -> bool:
    """Whether a caption says more of a row's band than the row does."""
    theirs = signal_of(caption)
    if own.bands or (own.span and own.families) or len(caption) > 120:
        return False
    if theirs.bands and not theirs.families and len(caption) > 40 and "band" not in caption.lower():
        return False  # A `B2` in a long line is likelier the name of a model.
    adds = not own.families or (own.families <= theirs.families and bool(theirs.bands))
    return theirs.is_named and len(theirs.families) <= 1 and adds


def _antenna(name: str) -> str:
    return name if len(name) > 2 else f"Ant {name}"


def _with_heading(text: str, column: Column) -> str:
    """A bare number is a name only under `Band` or `Antenna`, and the `B1` of a battery is no band."""
    if re.fullmatch(r"[Bn]\d+", text) and column.role == "STATE":
        return f"{column.label}-{text[1:]}" if re.search("batter|accessor|clip", column.heading) else text
    if not re.search(r"[A-Za-z]", text) or len(text) == 1 or figures_in(text):
        if named := re.search(r"\b(band|ant)(enna)?\b[^|]*$", column.heading):
            return f"{column.label if named[1] == 'band' else 'Ant'} {text}" if re.fullmatch(r"\w{1,4}", text) else text
        return text if len(figures_in(text)) == 2 and re.search("[-~–]", text) else ""
    return text


def _marks(reader: SheetReader, row: Row) -> list[str]:
    texts = [folded(text) for text in row.words()]
    if reader.kind == "budget":
        return [name for name, pattern in _DISTRIBUTIONS.items() if any(re.fullmatch(pattern, one) for one in texts)]
    slots = re.search(r"\b([1-4]) ?(?:tx|up|ts\b|(?:time ?)?slot)", " ".join(texts))
    return [f"slots:{slots[1]}"] if slots else ["repeat"] * says(folded(row.banner), "repeat")
