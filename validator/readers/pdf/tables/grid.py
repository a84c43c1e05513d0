"""The geometry of ruled tables: from loose lines to cells with spans."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from validator import limits
from validator.errors import UnreadableError
from validator.readers.pdf.model import Glyph, Rule
from validator.readers.pdf.tables.cells import Wall, find_cells

_TOUCH = 2.2
"""Lines this close meet."""
_SAME_EDGE = 3.6
"""Parallel lines this close are one border, drawn double."""


@dataclass(slots=True)
class Slot:
    """A cell, from its first row and column up to but not including `below` and `beyond`."""

    row: int
    column: int
    below: int
    beyond: int
    glyphs: list[Glyph] = field(default_factory=list)


@dataclass(slots=True)
class Grid:
    xs: list[float]
    ys: list[float]
    slots: list[Slot]
    owners: list[list[Slot]]

    def slot_at(self, x: float, y: float) -> Slot | None:
        if self.xs[0] <= x < self.xs[-1] and self.ys[0] <= y < self.ys[-1]:
            return self.owners[bisect_right(self.ys, y) - 1][bisect_right(self.xs, x) - 1]
        return None


def merged(rules: Iterable[Rule]) -> list[Rule]:
    """Pieces of one line joined, in order of `at`."""
    whole: list[Rule] = []
    for group in _clusters(sorted(rules), 1.0):
        pieces = sorted(group, key=lambda rule: rule.start)
        at, start, end = pieces[0]
        for piece in pieces[1:]:
            if piece.start > end + _TOUCH:
                whole.append(Rule(at, start, end))
                at, start = piece.at, piece.start
            end = max(end, piece.end)
        whole.append(Rule(at, start, end))
    return sorted(rule for rule in whole if rule.end - rule.start > 3)


def _clusters(ordered: list[Rule], reach: float) -> Iterator[list[Rule]]:
    group: list[Rule] = []
    for rule in ordered:
        if group and (rule.at - group[-1].at > reach or rule.at - group[0].at > 1.6 * reach):
            yield group
            group = []
        group.append(rule)
    if group:
        yield group


def find_grids(horizontals: list[Rule], verticals: list[Rule]) -> list[Grid]:
    """A grid for each set of merged lines that touch, the smallest first, so that a nested one precedes its host."""
    if len(horizontals) * len(verticals) > 20 * limits.MAX_TABLE_CELLS:
        raise UnreadableError("a page has too many lines to be a report")
    parents = list(range(len(horizontals) + len(verticals)))

    def root(index: int) -> int:
        while parents[index] != index:
            parents[index] = index = parents[parents[index]]
        return index

    heights = [rule.at for rule in horizontals]
    for number, (x, top, bottom) in enumerate(verticals, len(horizontals)):
        for index in range(bisect_left(heights, top - _TOUCH), bisect_right(heights, bottom + _TOUCH)):
            if horizontals[index].start - _TOUCH <= x <= horizontals[index].end + _TOUCH:
                parents[root(index)] = root(number)
    sets: dict[int, tuple[list[Rule], list[Rule]]] = {}
    for index, rule in enumerate(horizontals + verticals):
        sets.setdefault(root(index), ([], []))[index >= len(horizontals)].append(rule)
    grids = [_grid(across, down) for across, down in _abutting([s for s in sets.values() if s[0] and s[1]])]
    grids = [grid for grid in grids if grid.slots]
    return sorted(grids, key=lambda grid: (grid.xs[-1] - grid.xs[0]) * (grid.ys[-1] - grid.ys[0]))


def _abutting(sets: list[tuple[list[Rule], list[Rule]]]) -> list[tuple[list[Rule], list[Rule]]]:
    """Lone rectangles that nearly touch are the cells of one table, drawn with spacing as browsers do."""
    boxes = [(a, d) for a, d in sets if len(a) == 2 and len(d) == 2]
    groups: list[tuple[list[Rule], list[Rule]]] = []
    for across, down in boxes if len(boxes) < 2000 else []:
        top, bottom = across[0].at - _SAME_EDGE, across[1].at + _SAME_EDGE
        left, right = down[0].at - _SAME_EDGE, down[1].at + _SAME_EDGE
        near = [g for g in groups if any(top <= r.at <= bottom and r.start <= right and r.end >= left for r in g[0])]
        groups = [group for group in groups if not any(group is other for other in near)]
        groups.append((across + [r for g in near for r in g[0]], down + [r for g in near for r in g[1]]))
    return [(a, d) for a, d in sets if len(a) != 2 or len(d) != 2] + [(sorted(a), sorted(d)) for a, d in groups]


def _edges(rules: list[Rule], crossing: list[Rule]) -> tuple[list[float], list[list[Rule]]]:
    """The borders in one direction, and the lines along each. The ends of the crossing lines close an open side."""
    groups = list(_clusters(rules, _SAME_EDGE))
    edges = [(group[0].at + group[-1].at) / 2 for group in groups]
    starts, ends = sorted(rule.start for rule in crossing), sorted(rule.end for rule in crossing)
    # One line that sticks out, such as a rule under a heading, opens no row or column.
    second = min(1, len(crossing) - 1)
    if starts[second] < edges[0] - 6:
        edges, groups = [starts[second], *edges], [[], *groups]
    if ends[-1 - second] > edges[-1] + 6:
        edges, groups = [*edges, ends[-1 - second]], [*groups, []]
    return edges, groups


def _walls(rules: list[Rule], edges: list[float]) -> Iterator[tuple[int, int]]:
    """From which edge to which the lines along one border close it."""
    closed = bytes(
        sum(max(0, min(end, rule.end) - max(start, rule.start)) for rule in rules) >= 0.7 * (end - start - 2)
        for start, end in pairwise(edges)
    )
    return (match.span() for match in re.finditer(rb"\x01+", closed))


def _grid(horizontals: list[Rule], verticals: list[Rule]) -> Grid:
    xs, down = _edges(verticals, horizontals)
    ys, across = _edges(horizontals, verticals)
    height, width = len(ys) - 1, len(xs) - 1
    if height * width > limits.MAX_TABLE_CELLS:
        raise UnreadableError(f"a table has more than {limits.MAX_TABLE_CELLS:,} cells")
    sides = [Wall(x, *span) for x in range(1, width) for span in _walls(down[x], ys)]
    floors = [Wall(y, *span) for y in range(1, height) for span in _walls(across[y], xs)]
    slots = [Slot(*cell) for cell in find_cells(floors, sides, height, width)]
    owners: list[dict[int, Slot]] = [{} for _ in range(height)]
    for slot in slots:
        for line in owners[slot.row : slot.below]:
            line.update(dict.fromkeys(range(slot.column, slot.beyond), slot))
    return Grid(xs, ys, slots, [[line[column] for column in range(width)] for line in owners])
