"""Mends the rules of a black-and-white scan, in which a thin line comes and goes.

A rule that was drawn with a gap, round a merged cell or between two tables, stops at crossing rules on both sides of
it. A break leaves a loose end.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import fmean

from validator.readers.pdf.model import Rule

IsClear = Callable[[Rule], bool]
"""Whether no writing lies on a stretch."""

_LONGEST_BREAK = 45
_NEAR = 1.5
_LEAST_BREAKS = 4


def mended(
    across: list[Rule], down: list[Rule], clear_across: IsClear, clear_down: IsClear, scale: float
) -> tuple[list[Rule], list[Rule]] | None:
    """The rules made whole, or None if there are too few breaks to tell them from underlines and fraction bars."""
    level, plumb = _Lines(across, scale), _Lines(down, scale)
    if level.breaks(plumb) + plumb.breaks(level) < _LEAST_BREAKS:
        return None
    return list(level.whole(plumb, clear_across)), list(plumb.whole(level, clear_down))


class _Lines:
    """The pieces that run one way, in chains of those that may be one rule. Lengths are in pixels."""

    def __init__(self, pieces: list[Rule], scale: float) -> None:
        self._near, self._reach = _NEAR * scale, _LONGEST_BREAK * scale
        self._chains: list[list[Rule]] = []
        for piece in sorted(pieces, key=lambda piece: piece.start):
            for chain in self._chains:
                if abs(chain[-1].at - piece.at) <= self._near and piece.start - chain[-1].end <= self._reach:
                    chain.append(piece)
                    break
            else:
                self._chains.append([piece])
        self._hulls = [_hull(chain) for chain in self._chains]

    def _crossings(self, at: float, slack: float) -> list[float]:
        """Where these lines meet one that runs the other way at `at`."""
        return [hull.at for hull in self._hulls if hull.start - slack <= at <= hull.end + slack]

    def _is_loose(self, end: float, crossings: list[float]) -> bool:
        return all(abs(end - crossing) > self._near for crossing in crossings)

    def _is_held(self, piece: Rule, crossings: list[float]) -> bool:
        return any(piece.start - self._near <= crossing <= piece.end + self._near for crossing in crossings)

    def _is_break(self, before: Rule, after: Rule, crossings: list[float]) -> bool:
        return self._is_loose(before.end, crossings) or self._is_loose(after.start, crossings)

    def breaks(self, others: "_Lines") -> int:
        """How many breaks there are in rules that are part of a grid."""
        count = 0
        for chain in self._chains:
            crossings = others._crossings(chain[0].at, self._near)
            count += sum(
                after.start - before.end > self._near
                and self._is_break(before, after, crossings)
                and (self._is_held(before, crossings) or self._is_held(after, crossings))
                for before, after in pairwise(chain)
            )
        return count

    def whole(self, others: "_Lines", is_clear: IsClear) -> Iterator[Rule]:
        for chain in self._chains:
            # At a corner both rules may have broken off.
            crossings = others._crossings(chain[0].at, self._reach / 2)
            if not any(self._is_held(piece, crossings) for piece in chain):
                yield from chain
                continue
            groups = [[chain[0]]]
            for before, after in pairwise(chain):
                gap = Rule((before.at + after.at) / 2, before.end, after.start)
                # Where one end alone is loose, it is only carried on to the next crossing, which may be a border.
                loose = self._is_loose(gap.start, crossings) and self._is_loose(gap.end, crossings)
                if gap.end - gap.start <= self._near or (loose and is_clear(gap)):
                    groups[-1].append(after)
                else:
                    groups.append([after])
            yield from (self._extended(_hull(group), crossings, is_clear) for group in groups)

    def _extended(self, rule: Rule, crossings: list[float], is_clear: IsClear) -> Rule:
        """With each loose end carried on to the next crossing rule."""
        at, start, end = rule
        before = max((x for x in crossings if start - self._reach < x < start), default=start)
        after = min((x for x in crossings if end < x < end + self._reach), default=end)
        if self._is_loose(start, crossings) and is_clear(Rule(at, before, start)):
            start = before
        if self._is_loose(end, crossings) and is_clear(Rule(at, end, after)):
            end = after
        return Rule(at, start, end)


def _hull(pieces: list[Rule]) -> Rule:
    return Rule(fmean(piece.at for piece in pieces), pieces[0].start, max(piece.end for piece in pieces))
