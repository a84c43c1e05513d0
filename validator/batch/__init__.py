"""Audits many files at once."""

import os
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial

from validator.batch import delegate, pool
from validator.batch.discovery import Target, discover
from validator.batch.worker import Failure
from validator.limits import MAX_SECONDS
from validator.readers.progress import Step
from validator.result import Audit
from validator.settings import Settings


def audit_many(
    paths: Iterable[str | os.PathLike[str]],
    settings: Settings | None = None,
    executor: Executor | None = None,
    *,
    jobs: int | None = None,
    timeout: float = MAX_SECONDS,
) -> list[Audit]:
    """Audits files, folders and wildcards, and returns one Audit for each file, in the order given.

    Without an executor the files run in `jobs` processes (by default one for each core), and a file that crashes
    or takes over `timeout` seconds comes back as `unreadable`. An executor is left open, and has no time limit.
    """
    if (jobs is not None and jobs < 1) or not timeout > 0:
        raise ValueError("jobs and timeout must be above 0")
    targets = discover([paths] if isinstance(paths, str | os.PathLike) else paths)
    if executor is None:
        return list(audit_each(targets, settings, jobs=jobs, timeout=timeout))
    outcomes = delegate.run(partial(_audit, settings=settings), _files(targets), executor, timeout=timeout, jobs=jobs)
    return list(_audits(targets, outcomes))


def audit_each(
    targets: Sequence[Target],
    settings: Settings | None = None,
    *,
    jobs: int | None = None,
    timeout: float = MAX_SECONDS,
    on_done: Callable[[], None] = lambda: None,
    on_step: Callable[[str, Step | None], None] = lambda path, step: None,
) -> Generator[Audit, None, None]:
    """Yields each Audit as its turn comes, so that none need be kept. Closing the generator stops the work."""
    work = partial(_audit, settings=settings)
    outcomes = pool.run(
        work,
        _files(targets),
        timeout=timeout,
        jobs=jobs,
        preload=["validator.pipeline"],
        on_done=on_done,
        on_step=on_step,
    )
    return _audits(targets, outcomes)


def _audit(path: str, settings: Settings | None) -> Audit:
    # Imported here, in the worker: a parent that spawns its workers has no use for the readers and the engine.
    from validator.pipeline import audit

    return audit(path, settings)


def _files(targets: Sequence[Target]) -> list[str]:
    return [target.path for target in targets if not target.problem]


def _audits(
    targets: Sequence[Target], outcomes: Generator[Audit | Failure, None, None]
) -> Generator[Audit, None, None]:
    with closing(outcomes):
        for target in targets:
            outcome = Failure(target.problem) if target.problem else next(outcomes)
            if isinstance(outcome, Failure):
                outcome = Audit(path=target.path, status="unreadable", summary=outcome.reason)
            yield outcome
