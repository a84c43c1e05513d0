"""The cells of a table without vertical rules, once its rows of text and its columns are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from validator.document import Cell
from validator.readers.pdf.lettering.lines import to_text
from validator.readers.pdf.model import Line, PlacedTable, Rule
from validator.readers.pdf.tables.stacks import Row, Stack

Span = tuple[float, float]


@dataclass(slots=True)
class _Draft:
    """A cell from its `first` to its `last` column."""

    lines: list[Line]
    first: int
    last: int
    row: int = 0
    rows: int = 1

    def add(self, part: Stack) -> None:
        last = self.lines[-1]
        if abs(last.base - part.first) < 0.4 * last.size:
            self.lines[-1:] = [Line(last.glyphs + part.lines[0].glyphs, last.base, last.size), *part.lines[1:]]
        else:
            self.lines = sorted(self.lines + part.lines, key=lambda line: line.base)

    def meets(self, first: int, last: int) -> bool:
        return self.first <= last and first <= self.last


def overlapped(part: Stack, columns: Sequence[Span]) -> list[int]:
    return [n for n, (left, right) in enumerate(columns) if part.x0 < right and part.x1 > left]


def table_of(run: list[Row], columns: list[Span], rules: Sequence[Rule], page: int) -> PlacedTable:
    left, right = columns[0][0], columns[-1][1]
    floors = [
        rule.at
        for rule in rules
        if run[0].last < rule.at < run[-1].first and min(rule.end, right) - max(rule.start, left) > 0.8 * (right - left)
    ]
    first = _header_length(run, columns, floors)
    drafts = _header(run[:first], columns)
    depth = max((draft.row + draft.rows for draft in drafts), default=0)
    by_cell = any(len(part.lines) > 1 for row in run for part in row.parts[:-1])
    groups = [[row] for row in run[first:]] if by_cell else _body_rows(run[first:], columns, floors)
    drafts += _body(groups, columns, depth)
    cells = [Cell(to_text(d.lines, page), d.row, d.first, d.rows, d.last - d.first + 1) for d in drafts]
    taken = {(d.row + r, c) for d in drafts for r in range(d.rows) for c in range(d.first, d.last + 1)}
    blank = to_text([], page)
    cells += [Cell(blank, r, c) for r in range(depth + len(groups)) for c in range(len(columns)) if (r, c) not in taken]
    cells.sort(key=lambda cell: (cell.row, cell.column))
    edges = [left, *((a[1] + b[0]) / 2 for a, b in pairwise(columns)), right]
    return PlacedTable(cells, edges, run[0].first - run[0].size, run[-1].last, ruled=False)


def _place(part: Stack, columns: list[Span]) -> tuple[int, int]:
    covered = overlapped(part, columns)
    if covered:
        return covered[0], covered[-1]
    nearest = min(range(len(columns)), key=lambda n: max(columns[n][0] - part.x1, part.x0 - columns[n][1]))
    return nearest, nearest


def _header_length(run: list[Row], columns: list[Span], floors: list[float]) -> int:
    """How many rows of text stand above the first figures, or above the first rule if that comes sooner."""
    # A heading can start with a number too, as `20cm` does.
    most = max(row.figures for row in run)
    first = next((n for n, row in enumerate(run) if row.is_data and 2 * row.figures >= most), 0)
    if len(columns) == 2 and (run[first].figures < 2 or first > 3):
        return 0
    if first > 12 or any(row.parts[0].text.endswith(":") for row in run[:first]):
        return 0
    if floors and 0 < (ruled := sum(row.last < floors[0] for row in run)) < first:
        first = ruled
    for index in range(1, first):
        # Full rows of words, spaced as the body is, are the body.
        row = run[index]
        if len(row.parts) == len(run[index - 1].parts) == len(columns) and row.below(run[index - 1]) > 1.5:
            return index
    # A band's name may stand between the header and the first figures.
    while first > 1 and _is_title(run[first - 1], run[first - 2], columns):
        first -= 1
    return first


def _is_title(row: Row, above: Row, columns: list[Span]) -> bool:
    if len(row.parts) > 1 or row.parts[0].text[0] in "([":
        return False
    return row.below(above) > 1.45 or len(overlapped(row.parts[0], columns)) > 1


def _header(rows: list[Row], columns: list[Span]) -> list[_Draft]:
    """Lines stacked over the same columns are one heading. One over several columns heads those below it."""
    drafts: list[_Draft] = []
    for number, row in enumerate(rows):
        places = [_place(part, columns) for part in row.parts]
        for index, part in enumerate(row.parts):
            low = places[index - 1][1] + 1 if index else 0
            high = places[index + 1][0] - 1 if index + 1 < len(places) else len(columns) - 1
            lower = [other for below in rows[number + 1 :] for other in below.parts if other.last > part.last]
            free = {_place(other, columns)[0] for other in lower} & set(range(low, high + 1))
            free -= {draft.first for draft in drafts if draft.first == draft.last}
            first, last = places[index] = _widened(part, columns, free)
            above = [draft for draft in drafts if draft.meets(first, last)]
            if above and ((above[-1].first, above[-1].last) == (first, last) or first < low):
                above[-1].add(part)
            else:
                drafts.append(_Draft(list(part.lines), first, last, max((d.row + 1 for d in above), default=0)))
    depth = max((draft.row + 1 for draft in drafts), default=0)
    for draft in drafts:
        below = [other.row for other in drafts if other.row > draft.row and other.meets(draft.first, draft.last)]
        draft.rows = min(below, default=depth) - draft.row
    return drafts


def _widened(part: Stack, columns: list[Span], free: set[int]) -> tuple[int, int]:
    """The columns that a heading is centred over, which may be more than those that its text reaches."""
    first, last = _place(part, columns)
    if first == last and min(abs(part.x0 - columns[first][0]), abs(part.x1 - columns[first][1])) < 1:
        return first, last
    choices = [
        (a, b) for a in range(first - 2, first + 1) for b in range(last, last + 3) if set(range(a, b + 1)) <= free
    ]
    unclaimed = len(free) if choices else 0

    def misfit(span: tuple[int, int]) -> float:
        off = abs(columns[span[0]][0] + columns[span[1]][1] - part.x0 - part.x1) / 2
        # Where only a group's own headings are below, it takes them all.
        return off + (span[1] - span[0]) * (4 if unclaimed > 4 or first == last or span[0] == 0 < first else -4)

    return min([(first, last), *choices], key=misfit)


def _body(groups: list[list[Row]], columns: list[Span], depth: int) -> list[_Draft]:
    rows: list[list[_Draft]] = []
    for number, group in enumerate(groups, depth):
        row: list[_Draft] = []
        for part in (part for member in group for part in member.parts):
            first, last = _place(part, columns)
            if shared := next((draft for draft in row if draft.meets(first, last)), None):
                shared.add(part)
            else:
                row.append(_Draft(list(part.lines), first, last, number))
        if len(row) == 1 and len(columns) > 2 and not group[0].figures:
            row[0].first, row[0].last = 0, len(columns) - 1
        rows.append(row)
    for index, (row, group) in enumerate(zip(rows, groups, strict=True)):
        for draft in row:
            # A cell that hangs below its row is centred on several.
            reach = draft.lines[0].base + draft.lines[-1].base - group[0].first
            for later, members in zip(rows[index + 1 :], groups[index + 1 :], strict=True):
                if members[0].first > reach + 3 or any(other.meets(draft.first, draft.last) for other in later):
                    break
                draft.rows += 1
    return [draft for row in rows for draft in row]


def _body_rows(rows: list[Row], columns: list[Span], floors: list[float]) -> list[list[Row]]:
    """The lines of each row. A line with few cells belongs to the nearest full one, if it is close to it."""
    needed = max(2, (len(columns) + 1) // 2)
    full = [
        row
        for row in rows
        if (len(row.parts) >= needed and (row.figures or len(row.parts) == len(columns) or len(columns) < 4))
        or row.figures >= 2
        if 2 * sum(part.text[0] == "(" for part in row.parts) <= len(row.parts)
    ]
    if not full:
        return [[row] for row in rows]
    pitch = min((b.below(a) for a, b in pairwise(full)), default=100)
    groups: list[list[Row]] = []
    anchors = {id(row) for row in full}
    anchored = False
    for index, row in enumerate(rows):
        parted = not index or any(rows[index - 1].last < floor < row.first for floor in floors)
        up = 100 if parted else row.below(rows[index - 1])
        down = rows[index + 1].below(row) if index + 1 < len(rows) else 100
        if id(row) in anchors:
            joins = not anchored and up < min(0.9 * pitch, 1.25)
        else:
            start = row.parts[0].text[0]
            leads = len(row.parts) == 1 and _place(row.parts[0], columns)[0] == 0 and start != "("
            title = leads and up > 0.9 * pitch and not start.islower()
            joins = up < 1.6 and not title and not down < min(0.8 * up, 1.25)
        if joins:
            groups[-1].append(row)
        else:
            groups.append([row])
            anchored = False
        anchored = anchored or id(row) in anchors
    return groups
