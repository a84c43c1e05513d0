"""Runs a function over files in worker processes, so that a crash or a hang costs only the file that caused it.

The pools of the standard library cannot do that: they cannot stop one task, and one dead worker fails them all.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Generic, Literal, TypeVar

from validator.batch.worker import Failure, serve
from validator.readers.progress import Step

T = TypeVar("T")
StartMethod = Literal["fork", "spawn"]

FILES_PER_WORKER = 250
"""A worker is then replaced, which gives back whatever the PDF libraries have cached or leaked."""

SLOW_SECONDS = 2.0
"""A file's progress is worth showing after this long."""

_TICK_SECONDS = 0.5
_MAX_WORKERS = 60  # Windows cannot wait on many more pipes at once.
_LONGEST_TIMEOUT = 7 * 24 * 3600  # The timers of the systems overflow on much more.
_START_SECONDS = 300
_STOP_SECONDS = 5


class WorkerError(RuntimeError):
    """No worker can be started. That is no fault of any file."""


def run(
    work: Callable[[str], T],
    paths: Sequence[str],
    *,
    timeout: float,
    jobs: int | None = None,
    preload: Sequence[str] = (),
    on_done: Callable[[], None] = lambda: None,
    on_step: Callable[[str, Step | None], None] = lambda path, step: None,
    start_method: StartMethod | None = None,
) -> Generator[T | Failure, None, None]:
    """Yields the outcome of `work` for each path, in order. Closing the generator stops the workers.

    The modules in `preload` are imported before a file's time starts to run. `on_done` is called as each file ends.
    `on_step` is told, again and again, the path of a file that is slow and the page that it has reached.
    """
    method = start_method or _start_method()
    if method == "fork":
        for module in preload:
            import_module(module)  # Once, for all workers.
    timeout = min(timeout, _LONGEST_TIMEOUT)
    size = min(jobs or cores(), _MAX_WORKERS)
    waiting = deque(enumerate(paths))
    outcomes: dict[int, T | Failure] = {}
    workers: list[_Worker[T]] = []
    try:
        for index in range(len(paths)):
            while index not in outcomes:
                while len(workers) < size and len(waiting) > sum(worker.index is None for worker in workers):
                    with _interrupts_held():
                        workers.append(_Worker(method, work, preload, timeout))
                for worker in _due(workers):
                    outcome = worker.collect()
                    if isinstance(outcome, Step):
                        continue
                    if worker.index is not None:
                        outcomes[worker.index] = outcome
                        on_done()
                    if waiting and worker.is_fit():
                        worker.assign(*waiting.popleft())
                    else:
                        worker.stop()
                        workers.remove(worker)
                if slow := [worker for worker in workers if worker.is_slow()]:
                    oldest = min(slow, key=lambda worker: worker.deadline)
                    on_step(oldest.path, oldest.step)
            yield outcomes.pop(index)
    finally:
        with _interrupts_held():
            for worker in workers:
                worker.kill()


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_method() -> StartMethod:
    # A fork saves a second start-up, but is only safe on Linux, and only while there is one thread.
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Puts off Ctrl-C, which between starting a worker and noting it down would leave an orphan."""
    if sys.platform == "win32":
        yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker(Generic[T]):
    """The parent's handle on one process, which is either starting (`index` is None) or busy with a file."""

    def __init__(self, method: StartMethod, work: Callable[[str], T], preload: Sequence[str], timeout: float) -> None:
        self.channel, far_end = multiprocessing.Pipe()
        self.index: int | None = None
        self.path = ""
        self.step: Step | None = None
        self.deadline = time.monotonic() + _START_SECONDS
        self._timeout = timeout
        self._files = 0
        context: Any = multiprocessing.get_context(method)  # Its class depends on the method and the system.
        self._process: BaseProcess = context.Process(target=serve, args=(far_end, work, preload, timeout), daemon=True)
        with far_end:
            self._process.start()

    def assign(self, index: int, path: str) -> None:
        self.index, self.path, self.step = index, path, None
        self.deadline = time.monotonic() + self._timeout
        self._files += 1
        with suppress(OSError):  # If it has just died, `collect` says so.
            self.channel.send(path)

    def collect(self) -> T | Failure | Step:
        """The answer of a worker that is due or, if it has none yet and still has time, how far it has come."""
        try:
            while self.channel.poll():
                message: T | Failure | Step = self.channel.recv()
                if not isinstance(message, Step):
                    return message
                self.step = message
            if self.step and time.monotonic() < self.deadline:
                return self.step
            reason = f"Stopped after {self._timeout:g} seconds, the time limit for one file. --timeout allows more."
        except (EOFError, OSError):
            self._process.join(_STOP_SECONDS)
            reason = (
                f"Reading this file crashed (exit code {self._process.exitcode}). "
                "The memory may have run out. Otherwise the fault is in rfcheck or a library, so please report it."
            )
        self.kill()
        if self.index is None:
            raise WorkerError(
                'A worker process could not start. A script must call audit_many under `if __name__ == "__main__":`.'
            )
        return Failure(reason)

    def is_slow(self) -> bool:
        return self.index is not None and time.monotonic() - (self.deadline - self._timeout) >= SLOW_SECONDS

    def is_fit(self) -> bool:
        return self._files < FILES_PER_WORKER and self._process.exitcode is None

    def stop(self) -> None:
        with suppress(OSError):
            self.channel.send(None)
        self._process.join(_STOP_SECONDS)
        self.kill()

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self.channel.close()


def _due(workers: Sequence[_Worker[T]]) -> list[_Worker[T]]:
    """Waits for the workers that have answered, died or run out of time, though only for a moment."""
    patience = min(worker.deadline for worker in workers) - time.monotonic()
    ready = wait([worker.channel for worker in workers], min(max(patience, 0), _TICK_SECONDS))
    now = time.monotonic()
    return [worker for worker in workers if worker.channel in ready or worker.deadline <= now]
