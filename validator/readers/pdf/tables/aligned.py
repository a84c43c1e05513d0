"""Finds tables without vertical rules, and their columns, from the way in which text lines up."""

from collections.abc import Iterator, Sequence
from statistics import median

from validator.readers.pdf.model import Line, PlacedTable, Rule
from validator.readers.pdf.tables.aligned_cells import Span, overlapped, table_of
from validator.readers.pdf.tables.segments import segments_of
from validator.readers.pdf.tables.stacks import Row, Stack, rows_of


def aligned_tables(lines: Sequence[Line], rules: Sequence[Rule], page: int) -> list[Line | PlacedTable]:
    """The lines in their order, with those that form a table replaced by it. `rules` are the page's horizontals."""
    segments = segments_of(lines)
    if sum(len(parts) > 1 for parts in segments) < 2:
        return list(lines)
    placed: list[tuple[float, Line | PlacedTable]] = []
    taken: set[int] = set()
    for run, columns in _runs(rows_of(segments)):
        members = [line for row in run for part in row.parts for line in part.lines]
        taken.update(map(id, members))
        if _is_two_column_text(run, columns):
            members.sort(key=lambda line: (line.x0 > columns[0][1], line.base))
            placed += [(run[0].first, line) for line in members]
        else:
            placed.append((run[0].first, table_of(run, columns, rules, page)))
    for line, parts in zip(lines, segments, strict=True):
        if rest := [glyph for part in parts if id(part) not in taken for glyph in part.glyphs]:
            placed.append((line.base, Line(rest, line.base, line.size)))
    return [item for _, item in sorted(placed, key=lambda pair: pair[0])]


def _runs(rows: list[Row]) -> Iterator[tuple[list[Row], list[Span]]]:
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
        if _is_table(rows[start:end], columns):
            yield rows[start:end], columns
            done = index = end
        else:
            # Most of a long run would only fail again.
            index += max(1, (end - index) // 8)


def _run_end(rows: list[Row], start: int) -> int:
    """Where the table that may start at a row ends."""
    end = start + 1
    widest = rows[start]
    data = widest.is_data
    for index in range(start + 1, len(rows)):
        row, above = rows[index], rows[index - 1]
        pitch = row.below(above)
        if pitch > (3.8 if data else 5) or index - end > 3 or row.size > 1.15 * widest.size:
            break
        spans = [(part.x0, part.x1) for part in widest.parts]
        if len(row.parts) == 1:
            covered = overlapped(row.parts[0], spans)
            text = row.parts[0].text
            if len(covered) > 1 and (len(text) > 60 or text.endswith((".", ":")) or len(spans) == 2):
                break
            if len(spans) == 2 and covered != [1] and pitch > 1.5:
                break
            # The rest of a wrapped cell.
            wraps = covered != [0] or text[0] == "(" or pitch < 0.9
            if end == index and len(covered) == 1 and pitch < 1.5 and wraps:
                end = index + 1
            continue
        if (data or len(spans) == 2) and _starts_another(row, widest, pitch > 1.6 or end < index, index - start):
            break
        if len(row.parts) >= len(widest.parts) or (row.is_data and not data):
            widest = row
        data = data or row.is_data
        end = index + 1
    return end


def _starts_another(row: Row, widest: Row, apart: bool, depth: int) -> bool:
    """Whether a row under a body is the header of the next table, or does not fit the columns at all."""
    labelled = [len(other.parts) == 2 and other.parts[0].text.endswith(":") for other in (row, widest)]
    if any(labelled) and max(len(row.parts), len(widest.parts)) > 3:
        return True
    if not apart or (depth == 1 and not widest.is_data and not labelled[1]):
        return False
    spans = [(part.x0, part.x1) for part in widest.parts]
    places = [overlapped(part, spans) for part in row.parts]
    fits = len({place[0] for place in places if len(place) == 1}) >= 0.7 * len(places)
    wordy = not row.figures and sum(len(part.text) > 9 for part in row.parts[1:]) >= 2
    if len(row.parts) >= 3 and not row.figures and (len(spans) == 2 or not fits or (wordy and widest.figures >= 2)):
        return True
    return not fits and (len(places) > 2 or len(places[0]) > 1) and depth > 1


def _columns(run: list[Row]) -> list[Span]:
    """The fullest rows of the body lay out the columns; other rows widen them or add to them."""
    columns: list[Span] = []
    first = next((n for n, row in enumerate(run) if row.is_data), 0)
    for number, row in sorted(enumerate(run), key=lambda pair: (pair[0] < first, -len(pair[1].parts))):
        places = [overlapped(part, columns) for part in row.parts]
        added = []
        for part, covered in zip(row.parts, places, strict=True) if len(places) > 1 else []:
            group = number < first and _heads_group(part, run[number + 1 : first])
            if not covered and not group:
                added.append((part.x0, part.x1))
            elif len(covered) == 1 and not group and sum(covered[0] in place for place in places) == 1:
                left, right = columns[covered[0]]
                columns[covered[0]] = min(left, part.x0), max(right, part.x1)
        columns = sorted(columns + added)
    return _without_twins(columns, run)


def _heads_group(part: Stack, below: list[Row]) -> bool:
    """Whether a heading has others under it, so that it may well be wider than any one column."""
    others = [other for row in below for other in row.parts if other.first > part.last]
    reach = part.x1 - part.x0
    return any(other.x0 < part.x1 + reach / 2 and part.x0 - reach / 2 < other.x1 for other in others)


def _without_twins(columns: list[Span], run: list[Row]) -> list[Span]:
    """Text set to the left and text set to the right in one column look like two that no row uses both of."""
    used = [[overlapped(part, columns) for part in row.parts] for row in run if len(row.parts) > 1]
    alone = [{place[0] for place in row if len(place) == 1} for row in used]
    for n in sorted(range(len(columns) - 1), key=lambda n: columns[n + 1][0] - columns[n][1]):
        if not any({n, n + 1} <= row for row in alone):
            return _without_twins([*columns[:n], (columns[n][0], columns[n + 1][1]), *columns[n + 2 :]], run)
    return columns


def _tops_header(row: Row, below: Row, columns: list[Span]) -> bool:
    """Whether a lone segment above a table is the first line of one of its headings, and not a caption."""
    if len(row.parts) > 1 or below.is_data or row.size > 1.1 * below.size:
        return False
    part = row.parts[0]
    covered = overlapped(part, columns)
    if part.x0 < columns[0][1]:
        return covered == [0] and below.below(row) < 0.9
    close = below.below(row) < (1.45 if len(covered) == 1 else 2)
    return close and len(covered) < len(columns) - 1 and len(part.text) < 40


def _is_two_column_text(run: list[Row], columns: list[Span]) -> bool:
    pairs = [row.parts for row in run if len(row.parts) == 2]
    if len(columns) != 2 or len(pairs) < 4:
        return False
    return all(median(len(pair[side].text.split()) for pair in pairs) >= 6 for side in (0, 1))


def _is_table(run: list[Row], columns: list[Span]) -> bool:
    split = [row for row in run if len(row.parts) > 1]
    if len(split) < 2 or len(columns) < 2:
        return False
    parts = [part for row in split for part in row.parts]
    if 4 * sum(len(overlapped(part, columns)) > 1 for part in parts) > len(parts):
        return False
    # Equations set side by side are lines, however well they align.
    if 2 * sum("=" in part.text for part in parts) >= len(parts) - 1:
        return False
    fullest = sorted((len(row.parts) for row in split), reverse=True)
    return 2 * fullest[1] >= len(columns) and fullest[0] >= 0.7 * len(columns)
