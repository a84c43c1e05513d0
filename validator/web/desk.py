"""The review in progress: the reports, what is still being audited, and the reviewer's decisions."""

import secrets
import threading
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from validator.batch import pool
from validator.batch.worker import Failure, failure_from
from validator.errors import UnreadableError
from validator.outputs import Decision, Options
from validator.result import Audit
from validator.settings import Settings
from validator.web import work
from validator.web.uploads import Upload, unique
from validator.web.work import Job


@dataclass(slots=True)
class Report:
    key: str
    upload: Upload
    audit: Audit
    decisions: dict[str, Decision]
    decided_at: dict[str, float] = field(default_factory=dict)

    @property
    def undecided(self) -> int:
        return sum(self.decisions.get(finding.id, Decision()).state == "open" for finding in self.audit.findings)

    @property
    def document(self) -> Path:
        """The HTML of its pages, which is too large to keep in memory for a whole batch."""
        return Path(self.upload.file).with_name(f"{self.key}.html")


def options_for(reports: Iterable[Report], suffix: str = "") -> Options:
    return Options(suffix=suffix, decisions={report.audit.path: dict(report.decisions) for report in reports})


class Desk:
    """Safe to use from several threads."""

    def __init__(self, folder: Path, settings: Settings, jobs: int | None, timeout: float) -> None:
        self.folder = folder
        self.changes = 0
        """Counts the decisions made, so that a save can tell which it holds."""
        self.saved_changes = 0
        self._settings, self._jobs, self._timeout = settings, jobs, timeout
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
            self._waiting += [job.upload for job in named]
        self._queue.put(named)

    def snapshot(self) -> tuple[list[Report], list[str], int]:
        """The reports, the names still waiting, and how many of their batch are done."""
        with self._lock:
            return list(self._reports.values()), [upload.name for upload in self._waiting], self._done

    def report(self, key: str) -> Report | None:
        return self._reports.get(key)

    def decide(self, report: Report, finding: str, decision: Decision, at: float) -> None:
        """Requests can overtake one another as a remark is typed, so the browser's clock says which is the last."""
        with self._lock:
            if at >= report.decided_at.get(finding, at):
                report.decisions = report.decisions | {finding: decision}
                report.decided_at[finding] = at
                self.changes += 1

    def remove(self, report: Report) -> None:
        with self._lock:
            self._reports.pop(report.key, None)
            if all(other.upload != report.upload for other in self._reports.values()):
                report.upload.discard()

    def export(self, form: str, suffix: str, reports: Sequence[Report]) -> bytes:
        render = partial(
            work.export,
            audits=[report.audit for report in reports],
            uploads={report.audit.path: report.upload for report in reports},
            options=options_for(reports, suffix),
        )
        if form not in ("html", "pdf"):  # Only these two open the file.
            return render(form)
        (outcome,) = pool.run(render, [form], timeout=self._timeout)
        if isinstance(outcome, Failure):
            raise UnreadableError(outcome.reason)
        return outcome

    def close(self) -> None:
        """Nothing more is written to the folder after this."""
        with self._lock:
            self._closed = True

    def _work(self) -> None:
        while not self._closed:
            left = {job.upload.file: job for job in self._queue.get()}
            prepare = partial(work.prepare, jobs=dict(left), settings=self._settings)
            try:
                with closing(pool.run(prepare, list(left), timeout=self._timeout, jobs=self._jobs)) as outcomes:
                    for file, outcome in zip(list(left), outcomes, strict=True):
                        if self._closed:
                            return
                        self._finish(left[file], outcome)
                        del left[file]
            except Exception as error:  # Such as a full disk. The page must not wait for ever.
                for job in left.values():
                    self._finish(job, failure_from(error))

    def _finish(self, job: Job, outcome: list[tuple[Audit, str]] | Failure) -> None:
        if isinstance(outcome, Failure):
            failed = Audit(path=job.upload.name, status="unreadable", summary=outcome.reason)
            outcome = [(audit, "") for audit in job.audits or [failed]]
        with self._lock:
            for audit, document in outcome:
                report = Report(f"r{secrets.token_hex(4)}", job.upload, audit, dict(job.decisions.get(audit.path, {})))
                if document and not self._closed:
                    report.document.write_text(document, encoding="utf-8")
                self._reports[report.key] = report
            self._waiting.remove(job.upload)
            self._done += 1


def _renamed(job: Job, name: str) -> Job:
    upload = job.upload._replace(name=name)
    if job.audits is None:
        return Job(upload)
    audits = [work.renamed(audit, job.upload.name, name) for audit in job.audits]
    decisions = {new.path: job.decisions.get(old.path, {}) for old, new in zip(job.audits, audits, strict=True)}
    return Job(upload, audits, decisions)
