"""Groups blots of ink into phrases: stretches of one line that no rule or wide gap divides.

On printed pages this does the work of a text detection model in a twentieth of its time, and never joins two cells.
"""

from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np

from validator.readers.pdf.model import Rule
from validator.readers.pdf.recovery.ocr.raster import INK, Pixels

_MAX_BLOTS = 20_000
"""A dense page has 6,000. Far more are the dots of a photograph."""


class Blot(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int
    label: int


@dataclass(slots=True)
class Phrase:
    left: int
    top: int
    right: int
    bottom: int
    blots: list[Blot]

    def absorb(self, other: "Phrase") -> None:
        self.left, self.top = min(self.left, other.left), min(self.top, other.top)
        self.right, self.bottom = max(self.right, other.right), max(self.bottom, other.bottom)
        self.blots += other.blots

    def metrics(self) -> tuple[float, float]:
        """The baseline, and the height of a capital above it."""
        tallest = max(blot.bottom - blot.top for blot in self.blots)
        letters = [blot for blot in self.blots if blot.bottom - blot.top >= 0.45 * tallest]
        base = median(blot.bottom for blot in letters)
        standing = [blot for blot in letters if abs(blot.bottom - base) <= 0.15 * tallest] or letters
        heights = sorted(base - blot.top for blot in standing)
        return base, max(1.0, heights[int(0.9 * len(heights))])


def find_phrases(grey: Pixels, walls: list[Rule], scale: float) -> tuple[list[Phrase], Pixels]:
    """The phrases of a picture without rules, and the label of the blot at each pixel."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats((grey < INK + 15).astype(np.uint8))
    blots = [
        Blot(x, y, x + width, y + height, label)
        for label, (x, y, width, height, area) in enumerate(stats.tolist() if count < _MAX_BLOTS else [])
        if label and area >= 3 and height < 40 * scale
    ]
    heights = [blot.bottom - blot.top for blot in blots if blot.bottom - blot.top > 2.5 * scale]
    if not heights:
        return [], labels
    usual = median(heights)
    letters = [blot for blot in blots if blot.bottom - blot.top >= 0.55 * usual]
    marks = [blot for blot in blots if blot.bottom - blot.top < 0.55 * usual]
    phrases = _chained(letters, walls, usual)
    loose = []
    bounds = np.array([(p.left, p.top, p.right, p.bottom) for p in phrases]).reshape(-1, 4)
    for mark in sorted(marks):
        aside = np.maximum(0, np.maximum(bounds[:, 0] - mark.right, mark.left - bounds[:, 2]))
        off = np.maximum(0, np.maximum(bounds[:, 1] - mark.bottom, mark.top - bounds[:, 3]))
        nearest = int(np.argmin(aside + 3 * off))
        phrase = phrases[nearest]
        if aside[nearest] < 1.2 * usual and off[nearest] < 0.35 * usual and not _walled(phrase, mark, walls):
            phrase.absorb(Phrase(*mark[:4], [mark]))
            bounds[nearest] = phrase.left, bounds[nearest, 1], phrase.right, bounds[nearest, 3]
        elif mark.right - mark.left > 0.4 * usual:
            loose.append(mark)
    return _joined(phrases + _chained(loose, walls, usual), walls, usual), labels


def _chained(blots: list[Blot], walls: list[Rule], usual: float) -> list[Phrase]:
    """From left to right, each blot joins the phrase whose last letters it is most level with."""
    phrases: list[Phrase] = []
    active: list[Phrase] = []
    for blot in sorted(blots):
        height = blot.bottom - blot.top
        active = [phrase for phrase in active if blot.left - phrase.right < 4 * usual]
        best, most = None, 0.45
        for phrase in active:
            if phrase.bottom <= blot.top or phrase.top >= blot.bottom:
                continue
            for last in phrase.blots[-3:]:
                low, high = sorted((height, last.bottom - last.top))
                share = (min(blot.bottom, last.bottom) - max(blot.top, last.top)) / low
                near = blot.left - phrase.right < 1.15 * max(usual, 0.8 * low) and high < 2.8 * low
                if share > most and near and not _walled(phrase, blot, walls):
                    best, most = phrase, share
        if best:
            best.absorb(Phrase(*blot[:4], [blot]))
        else:
            phrases.append(Phrase(*blot[:4], [blot]))
            active.append(phrases[-1])
    return phrases


def _joined(phrases: list[Phrase], walls: list[Rule], usual: float) -> list[Phrase]:
    """Phrases that a sign or a raised figure had kept apart, and the two bars of an equals sign."""
    whole: list[Phrase] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.left):
        for other in whole:
            if (
                phrase.left - other.right > usual
                or other.bottom < phrase.top - usual
                or other.top > phrase.bottom + usual
            ):
                continue
            low, high = sorted((phrase.bottom - phrase.top, other.bottom - other.top))
            shared = min(phrase.bottom, other.bottom) - max(phrase.top, other.top)
            bars = high < 0.3 * usual and shared > -0.5 * usual and phrase.left < other.right
            level = shared > 0.45 * low and high < 4 * max(low, usual)
            if (bars or level) and not _walled(other, phrase, walls):
                other.absorb(phrase)
                break
        else:
            whole.append(phrase)
    return whole


def _walled(a: Phrase, b: Phrase | Blot, walls: list[Rule]) -> bool:
    left, right, y = min(a.right, b.right), max(a.left, b.left), (b.top + b.bottom) / 2
    return left < right and any(left <= wall.at <= right and wall.start <= y <= wall.end for wall in walls)


def cut_out(phrase: Phrase, grey: Pixels, labels: Pixels, height: float) -> tuple[Pixels, int]:
    """A picture of the phrase alone, with the margins that the model expects, and the x of its left edge."""
    left, top = max(0, phrase.left - 2), max(0, phrase.top - 2)
    window = np.s_[top : phrase.bottom + 2, left : phrase.right + 2]
    own = np.isin(labels[window], [blot.label for blot in phrase.blots]).astype(np.uint8)
    picture = np.where(cv2.dilate(own, np.ones((5, 5), np.uint8)) > 0, grey[window], 255).astype(np.uint8)
    above = max(1, round((max(1.7 * height, 1.15 * len(picture)) - len(picture)) / 2))
    side = round(0.45 * height)
    return np.pad(picture, ((above, above), (side, side)), constant_values=255), left - side
