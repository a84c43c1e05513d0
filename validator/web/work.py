"""What runs in worker processes. No uploaded file is parsed in the server, so none can take the review down."""

import io
import pickle
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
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

_QUICK_SECONDS = 5


class Review(BaseModel):
    """An audit, and what the reviewer made of it."""

    audit: Audit
    decisions: dict[str, Decision] = {}
    """By the finding's id. Those of findings that a correction removed are kept, in case it is undone."""
    corrections: list[Correction] = []
    slow: bool = False
    """The file takes long to read, as a scan does. It is then not read a second time until it is corrected."""

    def renamed(self, old: str, new: str) -> Self:
        return self.model_copy(update={"audit": renamed(self.audit, old, new)})

    def to_data(self) -> object:
        return {
            "audit": to_data(self.audit),
            "decisions": {id: one._asdict() for id, one in self.decisions.items()},
            "corrections": to_data(self.corrections),
            "slow": self.slow,
        }


class Job(NamedTuple):
    upload: Upload
    reviews: list[Review] | None = None
    """Those of a saved review, whose audits stay as they were when the decisions were made."""


class Extracted(NamedTuple):
    report: Report
    is_whole: bool
    """To judge it gives the audit of the file. That need not be so, as for the report of a filing."""


class Prepared(NamedTuple):
    """The bulky parts are pickled, since the server only puts them on disk until they are needed."""

    review: Review
    views: bytes = b""
    """The report's pages, to be marked."""
    extracted: bytes = b""


def prepare(file: str, jobs: Mapping[str, Job], settings: Settings) -> list[Prepared]:
    import_module("validator.reviewing")  # Before the clock starts.
    upload, reviews = jobs[file]
    fresh = None
    if reviews is None:
        start = time.monotonic()
        fresh = audit_upload(file, upload, settings)
        reviews = [Review(audit=audit, slow=time.monotonic() - start > _QUICK_SECONDS) for audit in fresh]
    extracted = b""
    if not upload.filing and any(review.audit.figures and not review.slow for review in reviews):
        with suppress(UnreadableError):
            extracted = pickle.dumps(extract(upload.name, upload, settings, fresh))
    return [Prepared(review, _views(review.audit, upload), extracted) for review in reviews]


def _views(audit: Audit, upload: Upload) -> bytes:
    from validator.outputs.html import pages

    return pickle.dumps(pages.views(audit, upload.load))


def audit_upload(file: str, upload: Upload, settings: Settings) -> list[Audit]:
    from validator import pipeline, reviewing

    if upload.filing:
        from validator.filing import audit_filing

        audits = audit_filing(file, settings)
    else:
        audits = [pipeline.audit(file, settings)]
    return [reviewing.rule(renamed(audit, file, upload.name), settings) for audit in audits]


def extract(path: str, upload: Upload, settings: Settings, audits: list[Audit] | None = None) -> Extracted:
    """`audits` are the upload's, where they have just been made."""
    from validator import pipeline, reviewing

    report = pipeline.report_of(upload.load(path), path)
    if upload.filing:
        return Extracted(report, is_whole=False)
    (audit,) = audits or audit_upload(upload.file, upload, settings)
    return Extracted(report, to_data(reviewing.judge(report, audit.path, audit.sha256, settings)) == to_data(audit))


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
