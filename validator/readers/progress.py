"""Lets whoever started a reading follow it page by page."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Step(NamedTuple):
    page: int
    pages: int


_listener: ContextVar[Callable[[Step], None] | None] = ContextVar("listener", default=None)


@contextmanager
def followed_by(listener: Callable[[Step], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announced(numbers: Sequence[int], pages: int) -> Iterator[int]:
    """The page numbers, each told to the listener as its turn comes."""
    for number in numbers:
        if listener := _listener.get():
            listener(Step(number, pages))
        yield number
