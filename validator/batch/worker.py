"""The far side of the pool: the loop that runs in a worker process."""

import gc
import math
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple, Protocol, TypeVar

from validator.errors import UnreadableError
from validator.readers.progress import followed_by

T = TypeVar("T")

_GRACE_SECONDS = 10


class Channel(Protocol):
    """One end of a pipe. Its class differs between Windows and the other systems."""

    def send(self, message: object, /) -> None: ...

    def recv(self) -> object: ...


class Failure(NamedTuple):
    """Stands in for the result of a file that gave none."""

    reason: str


def attempt(work: Callable[[str], T], path: str) -> T | Failure:
    try:
        return work(path)
    except Exception as error:
        return failure_from(error)


def failure_from(error: Exception) -> Failure:
    if isinstance(error, UnreadableError):
        return Failure(str(error))
    if isinstance(error, MemoryError):
        return Failure("There is not enough memory to read this file.")
    detail = " ".join(str(error).split())[:200]
    return Failure(f"rfcheck failed on this file ({type(error).__name__}: {detail}). Please report it.")


def serve(channel: Channel, work: Callable[[str], object], preload: Sequence[str], timeout: float) -> None:
    """Says that it is ready, then answers each path with its steps and its outcome until it is sent None."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process; the parent decides.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(OSError):
        os.dup2(2, 1)  # Whatever a library prints must not land among the results.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for module in preload:
        import_module(module)
    gc.freeze()  # What is loaded by now stays, so the collector need not go through it again and again.
    gc.set_threshold(50_000)  # An audit makes many small objects and few cycles.
    # OCR uses one thread. Its linear algebra library would start one for each core, and they would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    with suppress(EOFError, ConnectionError), followed_by(channel.send):
        channel.send(None)
        while isinstance(path := channel.recv(), str):
            _end_after(math.ceil(timeout) + _GRACE_SECONDS)
            outcome = attempt(work, path)
            _end_after(0)
            channel.send(outcome)


def _end_with_parent() -> None:
    """A parent that is killed outright has no chance to stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _end_after(seconds: int) -> None:
    """The last resort for an orphan stuck in C code, where no Python thread gets to run. 0 calls it off."""
    if sys.platform != "win32":
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
