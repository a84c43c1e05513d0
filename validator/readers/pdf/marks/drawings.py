"""Sorts a page's paths into rules, shading and the small shapes of tick boxes and radicals."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from validator.location import Box
from validator.readers.pdf.model import Point, Rule, holds

_THIN = 3.2
"""A filled rectangle up to this thick is a line. Word draws every border that way."""
_WHITE = 0.97
SQUARE_SIDES = (4.5, 16.0)


@dataclass(slots=True)
class Drawings:
    horizontals: list[Rule] = field(default_factory=list)
    verticals: list[Rule] = field(default_factory=list)
    white: list[Box] = field(default_factory=list)
    """White lines, which show only on shading."""
    shading: list[tuple[Box, float]] = field(default_factory=list)
    squares: list[Box] = field(default_factory=list)
    marks: list[Box] = field(default_factory=list)
    """Small slanted strokes and blobs: what makes a square a ticked one."""
    slants: list[tuple[Point, Point]] = field(default_factory=list)
    outlines: int = 0

    def add(self, path: dict[str, Any]) -> None:
        box, points, steps = path["box"], path["pts"], path["steps"]
        short, long = sorted((box[2] - box[0], box[3] - box[1]))
        filled = path["fill"] is not None
        stroked = path["stroke"] is not None and path["stroke"] < _WHITE
        shade = path["fill"] if filled else 1.0
        sides = list(pairwise(points))
        curved = "c" in steps
        squarish = short >= SQUARE_SIDES[0] and long <= SQUARE_SIDES[1] and long < 1.2 * short
        slants = [(p, q) for p, q in sides if abs(p[0] - q[0]) > 0.7 and abs(p[1] - q[1]) > 0.7]
        if short <= _THIN and long > 1.5 * short and not (curved and long < 12) and not (slants and not filled):
            if stroked or shade < _WHITE:
                self._line(box)
            else:
                self.white.append(box)
        elif squarish and steps.count("l") == 4 <= steps.count("c") and (stroked or shade < _WHITE):
            # A browser rounds the corners of a tick box, and fills a ticked one.
            self.squares.append(box)
            self.marks += [box] if shade < 0.6 else []
        elif slants or curved:
            if (stroked or shade < _WHITE) and long <= 1.3 * SQUARE_SIDES[1]:
                self.marks.append(box)
                self.outlines += filled
            if stroked:
                self.slants += [] if curved else slants
                self._sides(side for side in sides if long > 20 or not curved)
        elif squarish and stroked and len(sides) > 2:
            self.squares.append(box)
            if shade < 0.4:
                self.marks.append(box)
        else:
            if stroked:
                self._sides(sides)
            if shade < _WHITE and short > _THIN:
                self.shading.append((box, shade))
                if shade < 0.4 and long <= SQUARE_SIDES[1]:
                    self.marks.append(box)

    def _sides(self, sides: Iterable[tuple[Point, Point]]) -> None:
        for (ax, ay), (bx, by) in sides:
            if (abs(ax - bx) <= 0.7) != (abs(ay - by) <= 0.7):
                self._line((min(ax, bx), min(ay, by), max(ax, bx), max(ay, by)))

    def _line(self, box: Box) -> None:
        left, top, right, bottom = box
        if right - left >= bottom - top:
            self.horizontals.append(Rule((top + bottom) / 2, left, right))
        else:
            self.verticals.append(Rule((left + right) / 2, top, bottom))

    def rules(self) -> tuple[list[Rule], list[Rule]]:
        """The visible horizontal and vertical lines."""
        grounds = [(box[0] - 1, box[1] - 1, box[2] + 1, box[3] + 1) for box, _ in self.shading]
        for box in self.white:
            if max(box[2] - box[0], box[3] - box[1]) > 8 and any(
                holds(ground, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2) for ground in grounds
            ):
                self._line(box)
        self.white.clear()
        return self.horizontals, self.verticals
