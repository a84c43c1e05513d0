"""Cleans a scanned picture: evens out its ground, measures its skew and lifts out its rules."""

from functools import partial
from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from validator.location import Box
from validator.readers.pdf.model import Rule
from validator.readers.pdf.recovery.ocr.mending import mended

Pixels: TypeAlias = NDArray[Any]

INK = 150
"""On an even ground, anything darker is print. Watermarks are paler."""
_FAINT = 205


def _kernel(width: float, height: float) -> Pixels:
    return np.ones((max(1, round(height)) | 1, max(1, round(width)) | 1), np.uint8)


def even_ground(grey: Pixels, scale: float) -> Pixels:
    """Dark print on white, whatever shading or broad watermark lay under it."""
    small = cv2.medianBlur(cv2.resize(grey, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA), 5)
    bands = cv2.morphologyEx((small < 120).astype(np.uint8), cv2.MORPH_CLOSE, _kernel(2 * scale, scale))
    bands = cv2.morphologyEx(bands, cv2.MORPH_OPEN, _kernel(15 * scale, 2.5 * scale))
    if bands.any():
        # Light print on a dark band. The band's rim is left dark, and so reads as the rule that it stands for.
        inside = cv2.resize(bands, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
        grey = np.where(cv2.erode(inside, _kernel(2 * scale, 2 * scale)) > 0, 255 - grey, grey).astype(np.uint8)
    ground = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, _kernel(5 * scale, 5 * scale))
    even: Pixels = cv2.divide(grey, np.maximum(ground, 100), scale=255)
    # Faded print is stretched to black.
    marks = even[even < _FAINT]
    darkest = min(float(np.percentile(marks, 10)), 130.0) if marks.size else 0.0
    table = np.clip((np.arange(256) - darkest) * 255 / (255 - darkest), 0, 255).astype(np.uint8)
    return cv2.LUT(even, table)


def skew(grey: Pixels) -> float:
    """The angle in degrees by which to turn the picture anticlockwise: that at which its rows of ink are sharpest."""
    ys, xs = np.nonzero(grey < INK)
    step = max(1, len(xs) // 40_000)
    ys, xs = ys[::step], xs[::step]
    if len(xs) < 50:
        return 0.0

    def sharpness(angle: float) -> float:
        rows = np.round(ys - xs * np.tan(np.radians(angle))).astype(np.int64)
        return float(np.square(np.bincount(rows - rows.min())).sum())

    rough = max(sorted((n / 4 for n in range(-24, 25)), key=abs), key=sharpness)
    return max(sorted((rough + n / 40 for n in range(-10, 11)), key=abs), key=sharpness)


def lift_squares(grey: Pixels, scale: float) -> list[tuple[Box, bool]]:
    """The tick boxes in pixels, each with whether it is ticked. They are rubbed out of the picture."""
    faint = (grey < _FAINT).astype(np.uint8)
    side = 5.5 * scale
    frames = cv2.morphologyEx(faint, cv2.MORPH_OPEN, _kernel(side, 1))
    frames |= cv2.morphologyEx(faint, cv2.MORPH_OPEN, _kernel(1, side))
    _, _, holes, _ = cv2.connectedComponentsWithStats(1 - frames, connectivity=4)
    squares = []
    rim = round(1.4 * scale)
    for x, y, width, height, area in holes.tolist():
        short, long = sorted((width, height))
        if short < side or long > min(14 * scale, 1.2 * short) or area < 0.9 * width * height:
            continue
        inside = grey[y + 2 : y + height - 2, x + 2 : x + width - 2]
        squares.append(((x, y, x + width, y + height), bool((inside < _FAINT).mean() > 0.07)))
    for (left, top, right, bottom), _ in squares:
        grey[max(0, top - rim) : bottom + rim, max(0, left - rim) : right + rim] = 255
    return list(squares)


def lift_rules(grey: Pixels, scale: float) -> tuple[list[Rule], list[Rule]]:
    """The horizontal and vertical rules in pixels. They are rubbed out of the picture."""
    faint = (grey < _FAINT).astype(np.uint8)
    across, level = _strokes(faint, 22 * scale, scale)
    down, plumb = _strokes(np.ascontiguousarray(faint.T), 8 * scale, scale)
    reach = 1.5 * scale

    def meets(x: float, y: float) -> bool:
        return any(
            abs(rule.at - y) <= reach and rule.start - reach <= x <= rule.end + reach for rule in across.values()
        )

    # The stem of a large letter is as long as the side of a low cell, but does not join two rules.
    sides = {
        label: rule
        for label, rule in down.items()
        if rule.end - rule.start > 26 * scale or (meets(rule.at, rule.start) and meets(rule.at, rule.end))
    }
    _rub_out(grey, np.isin(level, list(across)) | np.isin(plumb, list(sides)).T)
    writing, loose_sides = _writing(grey, down, scale)
    whole = mended(
        list(across.values()),
        [*sides.values(), *(rule for label, rule in loose_sides.items() if label not in sides)],
        partial(_is_clear, writing),
        partial(_is_clear, writing.T),
        scale,
    )
    if whole is None:
        return list(across.values()), list(sides.values())
    crumbs = np.zeros(grey.shape, bool)
    for mask, rules in zip((crumbs, crumbs.T), whole, strict=True):
        for at, start, end in rules:
            mask[max(0, round(at - scale)) : round(at + scale), round(start) : round(end)] = True
    _rub_out(grey, crumbs & ~writing)
    return whole


def _rub_out(grey: Pixels, mask: Pixels) -> None:
    grey[cv2.dilate(mask.astype(np.uint8), _kernel(3, 3)) > 0] = 255


def _writing(grey: Pixels, down: dict[int, Rule], scale: float) -> tuple[Pixels, dict[int, Rule]]:
    """Where the blots are that are too broad to be bits of a rule, and the upright strokes that are too long for l."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats((grey < _FAINT).astype(np.uint8))
    broad = np.minimum(stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]) > 1.7 * scale
    broad[0] = False
    writing = broad[labels]
    return writing, {
        label: rule for label, rule in down.items() if rule.end - rule.start > 11 * scale and _is_clear(writing.T, rule)
    }


def _is_clear(writing: Pixels, stretch: Rule) -> bool:
    """Whether a level stretch misses all writing."""
    row = min(int(stretch.at), len(writing) - 1)
    return not writing[row, round(stretch.start) : round(stretch.end)].any()


def _strokes(ink: Pixels, length: float, scale: float) -> tuple[dict[int, Rule], Pixels]:
    """The thin level strokes of at least a length, by their labels, and the picture of labels."""
    long = cv2.morphologyEx(ink, cv2.MORPH_OPEN, _kernel(length, 1))
    long = cv2.morphologyEx(long, cv2.MORPH_CLOSE, _kernel(2 * scale, 1))
    _, labels, stats, middles = cv2.connectedComponentsWithStats(long)
    return {
        label: Rule(float(middles[label][1]) + 0.5, left, left + width)
        for label, (left, _, width, _, area) in enumerate(stats.tolist())
        if label and area / width <= 3.5 * scale
    }, labels
