"""What runs in worker processes. No uploaded file is parsed in the server, so none can take the review down."""

import hashlib
import io
import pickle
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from pydantic import BaseModel

from validator.corrections.model import Correction
from validator.errors import UnreadableError
from validator.outputs import FORMATS, Decision, Options
from validator.outputs.json_format import to_data
from validator.report import Report
from validator.result import Audit
from validator.settings import Settings
from validator.web.uploads import Upload


class Review(BaseModel):
    """An audit, and what the reviewer made of it."""

    audit: Audit
    decisions: dict[str, Decision] = {}
    """By the finding's id. Those of findings that a correction removed are kept, in case it is undone."""
    corrections: list[Correction] = []

    def renamed(self, old: str, new: str) -> Self:
        return self.model_copy(update={"audit": renamed(self.audit, old, new)})

    def to_data(self) -> object:
        return {
            "audit": to_data(self.audit),
            "decisions": {id: one._asdict() for id, one in self.decisions.items()},
            "corrections": to_data(self.corrections),
        }


class Job(NamedTuple):
    upload: Upload
    reviews: list[Review] | None = None
    """Those of a saved review, whose audits stay as they were when the decisions were made."""


class Prepared(NamedTuple):
    """The bulky parts are pickled, since the server only puts them on disk until they are needed."""

    review: Review
    views: bytes = b""
    """The report's pages, to be marked."""
    extracted: bytes = b""
    """The Report, to be judged again."""


def prepare(file: str, jobs: Mapping[str, Job], settings: Settings) -> list[Prepared]:
    upload, reviews = jobs[file]
    extracted = None
    if reviews is None and upload.filing:
        reviews = [Review(audit=audit) for audit in audit_exhibits(upload.file, upload, settings)]
    elif reviews is None:
        audit, extracted = _audit(upload, settings)
        reviews = [Review(audit=audit)]
    elif not upload.filing:
        with suppress(UnreadableError):
            extracted = extract(upload.name, upload)
    report = pickle.dumps(extracted) if extracted else b""
    return [Prepared(review, _views(review.audit, upload), report) for review in reviews]


def _audit(upload: Upload, settings: Settings) -> tuple[Audit, Report | None]:
    from validator import pipeline, reviewing

    digest = None
    try:
        data = upload.load(upload.name)
        digest = hashlib.sha256(data).hexdigest()
        report = pipeline.report_of(data, upload.name)
        return reviewing.judge(report, upload.name, digest, settings), report
    except UnreadableError as error:
        return Audit(path=upload.name, status="unreadable", summary=str(error), sha256=digest), None


def _views(audit: Audit, upload: Upload) -> bytes:
    from validator.outputs.html import pages

    return pickle.dumps(pages.views(audit, upload.load))


def audit_exhibits(file: str, upload: Upload, settings: Settings) -> list[Audit]:
    from validator import reviewing
    from validator.filing import audit_filing

    return [reviewing.rule(renamed(audit, file, upload.name), settings) for audit in audit_filing(file, settings)]


def extract(path: str, upload: Upload) -> Report:
    from validator.pipeline import report_of

    return report_of(upload.load(path), path)


def fix(path: str, upload: Upload, review: Review, settings: Settings) -> bytes:
    from validator.fix import fixed

    return fixed(upload.load(path), path, settings, review.audit, review.decisions).content


def renamed(audit: Audit, old: str, new: str) -> Audit:
    """The audit of the same upload under another name."""
    filing = audit.filing and audit.filing.model_copy(update={"path": new})
    inner = audit.path.removeprefix(old).replace("\\", "/") if audit.path.startswith(old) else ""
    return audit.model_copy(update={"path": new + inner, "filing": filing})


def export(form: str, audits: Sequence[Audit], uploads: Mapping[str, Upload], options: Options) -> bytes:
    """`uploads` goes by the audits' paths."""

    def load(path: str) -> bytes:
        upload = uploads.get(path) or next((one for one in uploads.values() if path.startswith(f"{one.name}/")), None)
        if upload is None:
            raise UnreadableError("the file is not part of this review")
        return upload.load(path)

    out = io.BytesIO()
    FORMATS[form].load()(audits, out, options._replace(load=load))
    return out.getvalue()
