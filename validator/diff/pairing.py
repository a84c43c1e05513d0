"""Pairs the things of one list with those of another."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

T = TypeVar("T")
Key = Callable[[T], Hashable]


def pair_up(old: Sequence[T], new: Sequence[T], keys: Sequence[Key[T]]) -> tuple[list[tuple[T, T]], list[T], list[T]]:
    """The pairs in the new order, then what is left of each list.

    Each key pairs what the keys before it left, equals in their order. A key of None matches nothing.
    """
    partners: dict[int, int] = {}
    for key in keys:
        taken = set(partners.values())
        free: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for index, item in enumerate(old):
            if index not in taken:
                free[key(item)].append(index)
        for index, item in enumerate(new):
            if index not in partners and (value := key(item)) is not None and free[value]:
                partners[index] = free[value].popleft()
    taken = set(partners.values())
    return (
        [(old[partners[index]], new[index]) for index in sorted(partners)],
        [item for index, item in enumerate(old) if index not in taken],
        [item for index, item in enumerate(new) if index not in partners],
    )


def plain(text: str) -> str:
    """Without the case and the spaces, which change as a table is laid out again."""
    return "".join(text.casefold().split())
