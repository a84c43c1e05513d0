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


def lightness(colour: Any, space: str | None = None) -> float:
    """From 0 for black to 1 for white. A pattern or a spot colour counts as dark."""
    if isinstance(colour, int | float):
        return float(colour) if space is None or space in ("DeviceGray", "CalGray") else 0.0
    if not isinstance(colour, tuple | list) or not all(isinstance(part, int | float) for part in colour):
        return 0.0
    if len(colour) == 3:
        return float(0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2])
    if len(colour) == 4:
        return float((1 - 0.3 * colour[0] - 0.59 * colour[1] - 0.11 * colour[2]) * (1 - colour[3]))
    return lightness(colour[0], space) if len(colour) == 1 else 0.0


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

    def add(self, path: dict[str, Any], left: float, top: float) -> None:
        """Sort one of pdfplumber's rectangles, lines or curves. The visible page starts at `left` and `top`."""
        box = path["x0"] - left, path["top"] - top, path["x1"] - left, path["bottom"] - top
        short, long = sorted((path["width"], path["height"]))
        filled = path["fill"]
        stroked = path["stroke"] and lightness(path["stroking_color"]) < _WHITE
        shade = lightness(path["non_stroking_color"]) if filled else 1.0
        points = [(x - left, y - top) for x, y in path["pts"]]
        sides = list(pairwise(points))
        steps = "".join(step[0] for step in path["path"])
        curved = not set(steps) <= set("mlh")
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
                self._sides([*sides, (points[-1], points[0])] if steps.endswith("h") else sides)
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
