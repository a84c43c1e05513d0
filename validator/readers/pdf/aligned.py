"""Tables without vertical rules, found from the way in which their text lines up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from validator.document import Cell
from validator.readers.pdf.lines import plain, to_text, words_of
from validator.readers.pdf.model import Line, PlacedTable, Rule
from validator.readers.pdf.segments import is_figure, segments_of

Span = tuple[float, float]


@dataclass(slots=True)
class _Row:
    """One line of text, in its segments."""

    line: Line
    parts: list[Line]
    figures: int

    @property
    def is_data(self) -> bool:
        return len(self.parts) > 1 and self.figures >= (2 if len(self.parts) > 4 else 1)


@dataclass(slots=True)
class _Draft:
    lines: list[Line]
    first: int
    last: int
    row: int = 0
    rows: int = 1


def aligned_tables(lines: Sequence[Line], rules: Sequence[Rule], page: int) -> Iterator[Line | PlacedTable]:
    """The lines in their order, with those that form a table replaced by it. `rules` are the page's horizontals."""
    rows = [
        _Row(line, parts, sum(map(is_figure, parts))) for line, parts in zip(lines, segments_of(lines), strict=True)
    ]
    done = index = 0
    while index < len(rows):
        if len(rows[index].parts) < 2:
            index += 1
            continue
        end = _run_end(rows, index)
        columns = _columns(rows[index:end])
        start = index
        while start > done and len(columns) > 2 and _tops_header(rows[start - 1], rows[start], columns):
            start -= 1
        run = rows[start:end]
        if _is_two_column_text(run, columns):
            yield from lines[done:start]
            yield from sorted((part for row in run for part in row.parts), key=lambda part: part.x0 > columns[0][1])
            done = end
        elif _is_table(run, columns):
            yield from lines[done:start]
            yield _table(run, columns, rules, page)
            done = end
        else:
            end = index + 1
        index = end
    yield from lines[done:]


def _overlapped(part: Line, columns: Sequence[Span]) -> list[int]:
    return [n for n, (left, right) in enumerate(columns) if part.x0 < right and part.x1 > left]


def _run_end(rows: list[_Row], start: int) -> int:
    """Where the table that may start at a row ends."""
    end = start + 1
    widest = rows[start]
    data = widest.is_data
    for index in range(start + 1, len(rows)):
        row, above = rows[index], rows[index - 1]
        pitch = (row.line.base - above.line.base) / row.line.size
        if pitch > 3.8 or index - end > 3:
            break
        spans = [(part.x0, part.x1) for part in widest.parts]
        if len(row.parts) == 1:
            covered = _overlapped(row.line, spans)
            text = plain(row.line)
            if len(covered) > 1 and (len(text) > 60 or text.endswith((".", ":")) or len(spans) == 2):
                break
            if len(spans) == 2 and covered != [1] and (pitch > 1.5 or row.line.size > 1.1 * above.line.size):
                break
            # The rest of a wrapped cell.
            wraps = covered != [0] or text[0] == "(" or pitch < 0.9
            if end == index and len(covered) == 1 and pitch < 1.5 and wraps:
                end = index + 1
            continue
        if data and _starts_another(row, widest, pitch > 1.6 or end < index):
            break
        if len(spans) == 2 and len(row.parts) > 3 and (pitch > 1.6 or end < index or plain(widest.parts[0])[-1] == ":"):
            break
        if len(row.parts) >= len(widest.parts) or (row.is_data and not data):
            widest = row
        data = data or row.is_data
        end = index + 1
    return end


def _starts_another(row: _Row, widest: _Row, apart: bool) -> bool:
    """Whether a row under a body is the header of the next table, or does not fit the columns at all."""
    if len(row.parts) >= 3 and not row.figures and (widest.figures >= 2 or len(widest.parts) == 2) and apart:
        return True
    if len(row.parts) == 2 and len(widest.parts) > 3 and plain(row.parts[0]).endswith(":"):
        return True
    spans = [(part.x0, part.x1) for part in widest.parts]
    return 2 * sum(len(_overlapped(part, spans)) > 1 for part in row.parts) >= len(row.parts) and apart


def _columns(run: list[_Row]) -> list[Span]:
    """The fullest rows of the body lay out the columns; other rows widen them or add to them."""
    columns: list[Span] = []
    first = next((n for n, row in enumerate(run) if row.is_data), 0)
    ranked = sorted(enumerate(run), key=lambda pair: (pair[0] < first, -len(pair[1].parts)))
    for number, row in ranked:
        for part in row.parts if len(row.parts) > 1 else []:
            covered = _overlapped(part, columns)
            if not covered and (number >= first or not _heads_group(part, run[number + 1 : first], columns)):
                columns = sorted([*columns, (part.x0, part.x1)])
            elif len(covered) == 1 and sum(covered[0] in _overlapped(p, columns) for p in row.parts) == 1:
                left, right = columns[covered[0]]
                if number >= first or number == first - 1:
                    columns[covered[0]] = min(left, part.x0), max(right, part.x1)
    return _without_twins(columns, run)


def _heads_group(part: Line, below: list[_Row], columns: list[Span]) -> bool:
    return bool(below and columns) and columns[0][0] < part.x0 < columns[-1][0]


def _without_twins(columns: list[Span], run: list[_Row]) -> list[Span]:
    """A heading set to the left and figures set to the right make two columns that no row uses both of."""
    used = [{n for part in row.parts for n in _overlapped(part, columns)} for row in run if len(row.parts) > 1]
    body = {n for row in run if row.is_data for part in row.parts for n in _overlapped(part, columns)}

    def gap(n: int) -> float:
        return columns[n + 1][0] - columns[n][1]

    for n in sorted(range(len(columns) - 1), key=gap):
        if not any({n, n + 1} <= row for row in used) and not {n, n + 1} <= body:
            return _without_twins([*columns[:n], (columns[n][0], columns[n + 1][1]), *columns[n + 2 :]], run)
    return columns


def _tops_header(row: _Row, below: _Row, columns: list[Span]) -> bool:
    """Whether a lone segment above a table is the first line of one of its headings, and not a caption."""
    pitch = (below.line.base - row.line.base) / row.line.size
    if len(row.parts) > 1 or below.is_data or row.line.size > 1.1 * below.line.size:
        return False
    covered = _overlapped(row.line, columns)
    if row.line.x0 < columns[0][1]:
        return covered == [0] and pitch < 0.9
    return pitch < (1.45 if len(covered) == 1 else 2) and len(covered) < len(columns) - 1 and len(plain(row.line)) < 40


def _is_two_column_text(run: list[_Row], columns: list[Span]) -> bool:
    pairs = [row.parts for row in run if len(row.parts) == 2]
    if len(columns) != 2 or len(pairs) < 4:
        return False
    return all(median(len(words_of(pair[side])) for pair in pairs) >= 6 for side in (0, 1))


def _is_table(run: list[_Row], columns: list[Span]) -> bool:
    split = [row for row in run if len(row.parts) > 1]
    if len(split) < 2 or len(columns) < 2:
        return False
    parts = [part for row in split for part in row.parts]
    if 4 * sum(len(_overlapped(part, columns)) > 1 for part in parts) > len(parts):
        return False
    # Equations set side by side are lines, however well they align.
    if 2 * sum("=" in plain(part) for part in parts) >= len(parts) - 1:
        return False
    fullest = sorted((len(row.parts) for row in split), reverse=True)
    return 2 * fullest[1] >= len(columns) and fullest[0] >= 0.7 * len(columns)


def _place(part: Line, columns: list[Span]) -> tuple[int, int]:
    covered = _overlapped(part, columns)
    if covered:
        return covered[0], covered[-1]
    nearest = min(range(len(columns)), key=lambda n: max(columns[n][0] - part.x1, part.x0 - columns[n][1]))
    return nearest, nearest


def _table(run: list[_Row], columns: list[Span], rules: Sequence[Rule], page: int) -> PlacedTable:
    left, right = columns[0][0], columns[-1][1]
    floors = [
        rule.at
        for rule in rules
        if run[0].line.base < rule.at < run[-1].line.top
        and min(rule.end, right) - max(rule.start, left) > 0.8 * (right - left)
    ]
    first = next((n for n, row in enumerate(run) if row.is_data), 0)
    if len(columns) == 2 and (run[first].figures < 2 or first > 3):
        first = 0
    if first > 7 or any(plain(row.parts[0]).endswith(":") for row in run[:first]):
        first = 0
    if floors and 0 < (ruled := sum(row.line.base < floors[0] for row in run)) < first:
        first = ruled
    # A band's name may stand between the header and the first figures.
    while first > 1 and _is_title(run[first - 1], run[first - 2], columns):
        first -= 1
    drafts = _header(run[:first], columns)
    depth = max((draft.row + draft.rows for draft in drafts), default=0)
    for number, group in enumerate(_body_rows(run[first:], columns, floors), depth):
        row: list[_Draft] = []
        for part in (part for member in group for part in member.parts):
            start, end = _place(part, columns)
            if shared := next((draft for draft in row if draft.first <= end and start <= draft.last), None):
                _add(shared, part)
            else:
                row.append(_Draft([part], start, end, number))
        if len(row) == 1 and len(columns) > 2:
            row[0].first, row[0].last = 0, len(columns) - 1
        drafts += row
    cells = [Cell(to_text(d.lines, page), d.row, d.first, d.rows, d.last - d.first + 1) for d in drafts]
    taken = {(d.row + r, c) for d in drafts for r in range(d.rows) for c in range(d.first, d.last + 1)}
    cells += [
        Cell(to_text([], page), r, c)
        for r in range(max(r for r, _ in taken) + 1)
        for c in range(len(columns))
        if (r, c) not in taken
    ]
    cells.sort(key=lambda cell: (cell.row, cell.column))
    edges = [left, *((a[1] + b[0]) / 2 for a, b in pairwise(columns)), right]
    return PlacedTable(cells, edges, run[0].line.top, run[-1].line.bottom, ruled=False)


def _add(draft: _Draft, part: Line) -> None:
    last = draft.lines[-1]
    if last.base == part.base:
        draft.lines[-1] = Line(last.glyphs + part.glyphs, last.base, last.size)
    else:
        draft.lines.append(part)


def _is_title(row: _Row, above: _Row, columns: list[Span]) -> bool:
    if len(row.parts) > 1 or row.line.glyphs[0].text in "([":
        return False
    return row.line.base - above.line.base > 1.45 * row.line.size or len(_overlapped(row.line, columns)) > 1


def _header(rows: list[_Row], columns: list[Span]) -> list[_Draft]:
    """Lines stacked over the same columns are one heading. One over several columns heads those below it."""
    drafts: list[_Draft] = []
    for number, row in enumerate(rows):
        places = [_place(part, columns) for part in row.parts]
        for index, part in enumerate(row.parts):
            if number < len(rows) - 1:
                places[index] = _widened(part, index, places, columns, drafts, rows[number + 1 :])
            first, last = places[index]
            above = [draft for draft in drafts if draft.first <= last and first <= draft.last]
            if above and (above[-1].first, above[-1].last) == (first, last):
                _add(above[-1], part)
            else:
                drafts.append(_Draft([part], first, last, max((draft.row + 1 for draft in above), default=0)))
    depth = max((draft.row + 1 for draft in drafts), default=0)
    for draft in drafts:
        below = [d.row for d in drafts if d.row > draft.row and d.first <= draft.last and draft.first <= d.last]
        draft.rows = min(below, default=depth) - draft.row
    return drafts


def _widened(
    part: Line, index: int, places: list[tuple[int, int]], columns: list[Span], above: list[_Draft], below: list[_Row]
) -> tuple[int, int]:
    """The columns that a heading is centred over, which may be more than those that its text reaches."""
    first, last = places[index]
    if first == last and min(abs(part.x0 - columns[first][0]), abs(part.x1 - columns[first][1])) < 1:
        return first, last
    low = places[index - 1][1] + 1 if index else 0
    high = places[index + 1][0] - 1 if index + 1 < len(places) else len(columns) - 1
    under = {_place(other, columns)[0] for row in below for other in row.parts}
    free = under - {draft.first for draft in above if draft.first == draft.last}
    choices = [
        (a, b)
        for a in range(max(low, first - 2), first + 1)
        for b in range(last, min(high, last + 2) + 1)
        if set(range(a, b + 1)) <= free
    ]

    def misfit(span: tuple[int, int]) -> float:
        return abs(columns[span[0]][0] + columns[span[1]][1] - part.x0 - part.x1) / 2 + 4 * (span[1] - span[0])

    return min([(first, last), *choices], key=misfit)


def _body_rows(rows: list[_Row], columns: list[Span], floors: list[float]) -> list[list[_Row]]:
    """The lines of each row. A line with few cells belongs to the nearest full one, if it is close to it."""
    needed = max(2, (len(columns) + 1) // 2)
    full = [
        row
        for row in rows
        if (len(row.parts) >= needed and (row.figures or len(row.parts) == len(columns) or len(columns) < 4))
        or (row.figures >= 2 and not any(part.glyphs[0].text == "(" for part in row.parts))
    ]
    if not full:
        return [[row] for row in rows]
    pitch = min((b.line.base - a.line.base for a, b in pairwise(full)), default=1000)
    groups: list[list[_Row]] = []
    anchors = {id(row) for row in full}
    anchored = False
    for index, row in enumerate(rows):
        base, size = row.line.base, row.line.size
        up = base - rows[index - 1].line.base if index else 1000
        down = rows[index + 1].line.base - base if index + 1 < len(rows) else 1000
        if any(base - up < floor < base for floor in floors):
            up = 1000
        if id(row) in anchors:
            joins = not anchored and up < min(0.9 * pitch, 1.25 * size)
        else:
            leads = len(row.parts) == 1 and _place(row.line, columns)[0] == 0 and row.line.glyphs[0].text != "("
            title = leads and up > 0.9 * pitch and not row.line.glyphs[0].text.islower()
            joins = up < 1.6 * size and not title and not (down < 0.8 * up and down < 1.25 * size)
        if joins:
            groups[-1].append(row)
        else:
            groups.append([row])
            anchored = False
        anchored = anchored or id(row) in anchors
    return groups
