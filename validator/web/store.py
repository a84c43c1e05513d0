"""Keeps the review on disk as it is made, so that it outlasts the server. Reports are confidential, so it is private.

Each run of the server has a folder, which it locks. In that, each dropped file has one with its audits and decisions.
"""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import IO, Literal, NamedTuple

from pydantic import BaseModel, TypeAdapter

from validator import durable
from validator.errors import UnreadableError
from validator.outputs import Decision
from validator.outputs.json_format import restore_numbers
from validator.web.uploads import Upload
from validator.web.work import Job, Review

_LOCK = "in-use"
_DRAWN = "drawn"
_RECORD = "record.json"
_AUDITS = "audits.json"
_NAMELESS = "upload"
"""Audits are stored under this name, so that renaming a file changes one record and not two."""


class _Record(BaseModel):
    """Apart from the audits, as it is written at every keystroke of a remark."""

    rfcheck_store: Literal[1]
    name: str
    file: str
    filing: bool
    decisions: dict[str, dict[str, Decision]]
    """By the report's SHA-256."""


class Earlier(NamedTuple):
    """A review that no running server holds."""

    key: str
    names: list[str]
    changed: datetime


class Store:
    def __init__(self, root: Path, folder: Path) -> None:
        self.root = root
        self.folder = folder
        """This run's own."""
        self.drawn = folder / _DRAWN
        """For what can be made again from the files, and is removed at the end."""

    def keep(self, upload: Upload, reviews: Sequence[Review]) -> None:
        if reviews:
            nameless = [one.renamed(upload.name, _NAMELESS).to_data() for one in reviews]
            durable.write(Path(upload.file).with_name(_AUDITS), json.dumps(nameless))
        self.keep_decisions(upload, reviews)

    def keep_decisions(self, upload: Upload, reviews: Sequence[Review]) -> None:
        file = Path(upload.file)
        record = {
            "rfcheck_store": 1,
            "name": upload.name,
            "file": file.name,
            "filing": upload.filing,
            "decisions": {one.audit.sha256 or "": one.decisions for one in reviews},
        }
        durable.write(file.with_name(_RECORD), json.dumps(record))

    def earlier(self) -> list[Earlier]:
        """The latest first."""
        found = []
        for folder in self._abandoned():
            with suppress(OSError):  # Another server has just taken it.
                if records := sorted(folder.glob(f"*/{_RECORD}"), key=os.path.getmtime):
                    changed = datetime.fromtimestamp(records[-1].stat().st_mtime)
                    found.append(Earlier(folder.name, list(map(_name_in, records)), changed))
        return sorted(found, key=lambda one: one.changed, reverse=True)

    def resume(self, key: str) -> tuple[list[Job], int]:
        """Moves an earlier review into this run's folder. What is damaged stays where it is, and is counted."""
        folder = next((folder for folder in self._abandoned() if folder.name == key), None)
        if folder is None:
            raise UnreadableError("That review is open in another window of rfcheck, or was cleared.")
        jobs, damaged = [], 0
        for record in sorted(folder.glob(f"*/{_RECORD}"), key=os.path.getmtime):
            home = self.folder / record.parent.name
            try:
                job = _job(record, home)
                record.parent.rename(home)
                jobs.append(job)
            except (OSError, ValueError):
                damaged += 1
        _tidy(folder)
        return jobs, damaged

    def clear_earlier(self) -> None:
        for folder in self._abandoned():
            shutil.rmtree(folder)

    def sweep(self) -> None:
        for folder in self._abandoned():
            _tidy(folder)

    def _abandoned(self) -> Iterator[Path]:
        for lock in list(self.root.glob(f"*/{_LOCK}")):
            if lock.parent != self.folder and _is_free(lock):
                yield lock.parent


@contextmanager
def opened(root: Path) -> Iterator[Store]:
    root.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    root.mkdir(mode=0o700, exist_ok=True)
    store = Store(root, Path(tempfile.mkdtemp(prefix=f"{datetime.now():%Y-%m-%d}-", dir=root)))
    try:
        with open(store.folder / _LOCK, "wb") as held:
            with suppress(OSError):  # On a drive without locks, no review ever counts as abandoned.
                _hold(held)
            store.drawn.mkdir()
            store.sweep()
            yield store
    finally:
        _tidy(store.folder)


def _record(file: Path) -> _Record:
    return _Record.model_validate(json.loads(file.read_bytes()))


def _name_in(record: Path) -> str:
    try:
        return _record(record).name
    except ValueError:
        return "a damaged record"


def _job(file: Path, home: Path) -> Job:
    record = _record(file)
    upload = Upload(record.name, str(home / Path(record.file).name), record.filing)
    if not file.with_name(_AUDITS).exists():  # It was still waiting for its audit.
        return Job(upload)
    stored = json.loads(file.with_name(_AUDITS).read_bytes(), object_hook=restore_numbers)
    reviews = [one.renamed(_NAMELESS, record.name) for one in TypeAdapter(list[Review]).validate_python(stored)]
    for review in reviews:
        review.decisions = record.decisions.get(review.audit.sha256 or "", review.decisions)
    return Job(upload, reviews)


def _tidy(folder: Path) -> None:
    """Removes from a run's folder all that is no part of a review."""
    kept = {record.parent for record in folder.glob(f"*/{_RECORD}")}
    for part in list(folder.glob("*/")) if kept else [folder]:
        if part not in kept:
            shutil.rmtree(part, ignore_errors=True)


def _is_free(lock: Path) -> bool:
    try:
        with open(lock, "r+b") as file:
            _hold(file)
    except OSError:
        return False
    return True


def _hold(file: IO[bytes]) -> None:
    """Takes a lock that ends with the process, however that ends. Raises OSError if another has it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
