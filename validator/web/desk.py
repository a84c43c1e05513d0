"""The review in progress: the reports, what is still being audited, and the reviewer's decisions."""

import secrets
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

from validator.batch import pool
from validator.batch.worker import Failure, failure_from
from validator.corrections.model import Correction
from validator.errors import UnreadableError
from validator.outputs import Decision, Options
from validator.result import Audit
from validator.settings import Settings
from validator.web import work
from validator.web.decisions import Edit, Editors
from validator.web.store import Store
from validator.web.uploads import Upload, unique
from validator.web.work import Job, Prepared, Review

T = TypeVar("T")


@dataclass(slots=True)
class Report:
    key: str
    upload: Upload
    review: Review
    drawn: Path
    """The folder for its pages and its extraction, which are too large to keep in memory for a whole batch."""
    revision: int = 0
    """Counts the times that it was judged again, so that a tab can tell that it shows an old audit."""
    editors: Editors = field(default_factory=Editors)

    @property
    def audit(self) -> Audit:
        return self.review.audit

    @property
    def undecided(self) -> int:
        decisions = self.review.decisions
        return sum(decisions.get(finding.id, Decision()).state == "open" for finding in self.audit.findings)

    @property
    def views(self) -> Path:
        return self.drawn / f"{self.key}.views"

    @property
    def extracted(self) -> Path:
        return self.drawn / f"{self.key}.extracted"


def options_for(reports: Iterable[Report], suffix: str = "") -> Options:
    return Options(suffix=suffix, decisions={report.audit.path: report.review.decisions for report in reports})


class Desk:
    """Safe to use from several threads. Every change is on disk before it is answered."""

    def __init__(self, store: Store, settings: Settings, jobs: int | None, timeout: float) -> None:
        self.store, self.settings = store, settings
        self.changes = 0
        """Counts the decisions made, so that a save can tell which it holds."""
        self.saved_changes = 0
        self.correcting = threading.Lock()
        """Held from reading a report's corrections until its new audit stands."""
        self._jobs, self._timeout = jobs, timeout
        self._lock = threading.Lock()
        self._reports: dict[str, Report] = {}
        self._waiting: list[Upload] = []
        self._done = 0
        self._closed = False
        self._queue: SimpleQueue[list[Job]] = SimpleQueue()
        threading.Thread(target=self._work, daemon=True).start()

    def add(self, jobs: Sequence[Job]) -> None:
        named = []
        with self._lock:
            self._done = self._done if self._waiting else 0
            taken = [upload.name for upload in (*self._waiting, *(one.upload for one in self._reports.values()))]
            for job in jobs:
                taken.append(unique(job.upload.name, taken))
                named.append(_renamed(job, taken[-1]))
                self.store.keep(named[-1].upload, named[-1].reviews or [])
            self._waiting += [job.upload for job in named]
        self._queue.put(named)

    def snapshot(self) -> tuple[list[Report], list[str], int]:
        """The reports, the names still waiting, and how many of their batch are done."""
        with self._lock:
            return list(self._reports.values()), [upload.name for upload in self._waiting], self._done

    def report(self, key: str) -> Report | None:
        return self._reports.get(key)

    def decide(self, report: Report, finding: str, edit: Edit) -> None:
        """Raises StaleError where that would overwrite what the editor has not seen."""
        with self._lock:
            before = report.review.decisions
            decision = report.editors.merge(finding, before.get(finding, Decision()), edit)
            if decision != before.get(finding, Decision()):
                decided = report.review.model_copy(update={"decisions": before | {finding: decision}})
                self._replace(report, decided, self.store.keep_decisions)

    def revise(self, report: Report, audit: Audit, corrections: list[Correction], accept: Sequence[str] = ()) -> None:
        """Puts a new audit in the place of the old. `accept` names findings that need no decision any more."""
        with self._lock:
            decisions = dict.fromkeys(accept, Decision("accepted")) | report.review.decisions
            changes = {"audit": audit, "decisions": decisions, "corrections": corrections}
            self._replace(report, report.review.model_copy(update=changes), self.store.keep)
            report.revision += 1

    def remove(self, report: Report) -> None:
        with self._lock:
            self._reports.pop(report.key, None)
            report.views.unlink(missing_ok=True)
            report.extracted.unlink(missing_ok=True)
            if others := [other.review for other in self._reports.values() if other.upload == report.upload]:
                self.store.keep(report.upload, others)
            else:
                report.upload.discard()

    def clear(self) -> None:
        """Removes every report, of this review and of the earlier ones."""
        with self._lock:
            for upload in self._waiting:
                upload.discard()
            self._waiting, self.saved_changes = [], self.changes
        for report in self.snapshot()[0]:
            self.remove(report)
        self.store.clear_earlier()

    def export(self, form: str, suffix: str, reports: Sequence[Report]) -> bytes:
        render = partial(
            work.export,
            audits=[report.audit for report in reports],
            uploads={report.audit.path: report.upload for report in reports},
            options=options_for(reports, suffix),
        )
        return self.in_worker(render, form) if form in ("html", "pdf") else render(form)  # Only these open the file.

    def in_worker(self, task: Callable[[str], T], argument: str) -> T:
        (outcome,) = pool.run(task, [argument], timeout=self._timeout)
        if isinstance(outcome, Failure):
            raise UnreadableError(outcome.reason)
        return outcome

    def close(self) -> None:
        """No further audit is written to the store after this."""
        with self._lock:
            self._closed = True

    def _replace(self, report: Report, review: Review, keep: Callable[[Upload, list[Review]], None]) -> None:
        if report.key not in self._reports:
            raise UnreadableError("This report is no longer part of the review.")
        same_file = [other for other in self._reports.values() if other.upload == report.upload]
        keep(report.upload, [review if other is report else other.review for other in same_file])
        report.review = review
        self.changes += 1

    def _work(self) -> None:
        while not self._closed:
            left = {job.upload.file: job for job in self._queue.get()}
            prepare = partial(work.prepare, jobs=dict(left), settings=self.settings)
            try:
                with closing(pool.run(prepare, list(left), timeout=self._timeout, jobs=self._jobs)) as outcomes:
                    for file, outcome in zip(list(left), outcomes, strict=True):
                        self._finish(left[file], outcome)
                        del left[file]
                        if self._closed:
                            return
            except Exception as error:  # Such as a full disk. The page must not wait for ever.
                for job in left.values():
                    self._finish(job, failure_from(error))
            import_module("validator.reviewing")  # Now, so that the first correction need not wait for the engine.

    def _finish(self, job: Job, outcome: list[Prepared] | Failure) -> None:
        is_new = job.reviews is None and not isinstance(outcome, Failure)
        if isinstance(outcome, Failure):
            failed = Review(audit=Audit(path=job.upload.name, status="unreadable", summary=outcome.reason))
            outcome = [Prepared(review) for review in job.reviews or [failed]]
        with self._lock:
            if self._closed or job.upload not in self._waiting:  # It was cleared meanwhile.
                return
            if is_new:
                self.store.keep(job.upload, [one.review for one in outcome])
            for review, views, extracted in outcome:
                report = Report(f"r{secrets.token_hex(4)}", job.upload, review, self.store.drawn)
                for file, content in ((report.views, views), (report.extracted, extracted)):
                    if content:
                        file.write_bytes(content)
                self._reports[report.key] = report
            self._waiting.remove(job.upload)
            self._done += 1


def _renamed(job: Job, name: str) -> Job:
    reviews = job.reviews and [review.renamed(job.upload.name, name) for review in job.reviews]
    return Job(job.upload._replace(name=name), reviews)
