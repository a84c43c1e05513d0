"""Runs a function over files on an executor that the caller owns."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import closing, suppress
from typing import TypeVar

from validator.batch import pool
from validator.batch.worker import Failure, attempt, failure_from

T = TypeVar("T")


def run(
    work: Callable[[str], T], paths: Sequence[str], executor: Executor, *, timeout: float, jobs: int | None = None
) -> Generator[T | Failure, None, None]:
    """Yields the outcome of `work` for each path, in order.

    A crash breaks a whole ProcessPoolExecutor, and nothing says which file did it. What is left then goes to our
    own pool, which can tell. `timeout` and `jobs` are for that pool: an executor cannot stop a running task.
    """
    futures: list[Future[T | Failure]] = []
    try:
        with suppress(BrokenExecutor):
            for path in paths:
                futures.append(executor.submit(attempt, work, path))
        finished = 0
        for future in futures:
            try:
                outcome = future.result()
            except BrokenExecutor:
                break
            except Exception as error:
                outcome = failure_from(error)
            finished += 1
            yield outcome
        with closing(pool.run(work, paths[finished:], timeout=timeout, jobs=jobs)) as rest:
            yield from rest
    finally:
        for future in futures:
            future.cancel()
