"""A saved review: a zip of the files as dropped, with their audits, decisions and corrections in `review.json`."""

import json
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from pydantic import BaseModel

from validator._version import __version__
from validator.errors import UnreadableError
from validator.limits import MAX_UNPACKED_BYTES
from validator.outputs.json_format import restore_numbers
from validator.web import uploads
from validator.web.desk import Report
from validator.web.work import Job, Review

REVIEW_FORMAT = 1
SUFFIX = ".rfreview"
_INDEX = "review.json"


class _File(BaseModel):
    name: str
    member: str
    filing: bool
    reports: list[Review]


def write(reports: Sequence[Report], out: IO[bytes]) -> None:
    files = []
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, upload in enumerate(dict.fromkeys(report.upload for report in reports), 1):
            member = f"files/{number}{uploads.suffix_of(upload.file)}"
            archive.write(upload.file, member)
            own = [report.review.to_data() for report in reports if report.upload == upload]
            files.append({"name": upload.name, "member": member, "filing": upload.filing, "reports": own})
        index = {"rfcheck_review": REVIEW_FORMAT, "version": __version__, "files": files}
        archive.writestr(_INDEX, json.dumps(index, indent=1))


def read(content: IO[bytes], folder: Path) -> list[Job]:
    """Unpacks the files into the folder. Raises UnreadableError."""
    jobs: list[Job] = []
    try:
        with zipfile.ZipFile(content) as archive:
            for file in _files(archive):
                with archive.open(file.member) as source:
                    upload = uploads.store(folder, file.name, source, file.filing)
                jobs.append(Job(upload, file.reports))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError) as error:
        for job in jobs:
            job.upload.discard()
        raise UnreadableError("This is not a review saved by rfcheck, or it is damaged.") from error
    return jobs


def _files(archive: zipfile.ZipFile) -> list[_File]:
    if archive.getinfo(_INDEX).file_size > 4 * MAX_UNPACKED_BYTES:
        raise UnreadableError("This review is too large to open.")
    with archive.open(_INDEX) as source:
        index = json.loads(source.read(4 * MAX_UNPACKED_BYTES), object_hook=restore_numbers)
    if index["rfcheck_review"] != REVIEW_FORMAT:
        raise UnreadableError("This review was saved by another version of rfcheck. Open it with that version.")
    files = [_File.model_validate(file) for file in index["files"]]
    if sum(archive.getinfo(file.member).file_size for file in files) > uploads.MAX_UPLOAD_BYTES:
        raise UnreadableError("This review is too large to open.")
    return files
