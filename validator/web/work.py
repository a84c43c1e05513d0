"""What runs in worker processes. No uploaded file is parsed in the server, so none can take the review down."""

import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from validator.errors import UnreadableError
from validator.outputs import FORMATS, Decision, Options
from validator.result import Audit
from validator.settings import Settings
from validator.web.uploads import Upload


class Job(NamedTuple):
    upload: Upload
    audits: list[Audit] | None = None
    """Those of a saved review, which stay as they were when the decisions were made."""
    decisions: Mapping[str, Mapping[str, Decision]] = {}


def prepare(file: str, jobs: Mapping[str, Job], settings: Settings) -> list[tuple[Audit, str]]:
    """Each audit of an upload, with the HTML of its marked pages."""
    from validator.outputs.html import parts

    upload, audits, _ = jobs[file]
    if audits is None:
        audits = [renamed(audit, upload.file, upload.name) for audit in _audit(upload, settings)]
    return [(audit, str(parts.document(audit, upload.load))) for audit in audits]


def _audit(upload: Upload, settings: Settings) -> list[Audit]:
    if upload.filing:
        from validator.filing import audit_filing

        return audit_filing(upload.file, settings)
    from validator.pipeline import audit

    return [audit(upload.file, settings)]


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
