"""Reads an audited file again, for the formats that show it."""

import hashlib

from validator.errors import UnreadableError
from validator.location import Location
from validator.outputs import Loader
from validator.result import Audit


def other_file(audit: Audit, location: Location) -> str | None:
    """The exhibit that a place is in, unless that is the audited report itself."""
    if location.file and audit.filing and _slashed(audit.path) == _slashed(_exhibit_path(audit, location.file)):
        return None
    return location.file


def reread(audit: Audit, load: Loader | None, exhibit: str | None = None) -> bytes:
    """The report, or another exhibit of its filing. Raises UnreadableError unless it is the file that was audited."""
    path, digest = audit.path, audit.sha256
    if exhibit is not None:
        if audit.filing is None:
            return _attached(reread(audit, load), exhibit)
        digests = {one.file: one.sha256 for one in audit.filing.exhibits}
        path, digest = _exhibit_path(audit, exhibit), digests.get(exhibit)
    if digest is None:
        raise UnreadableError("the file was not read")
    data = (load or _load)(path)
    if hashlib.sha256(data).hexdigest() != digest:
        raise UnreadableError("the file has changed since it was audited")
    return data


def _attached(data: bytes, name: str) -> bytes:
    from validator.readers import read

    for attachment in read(data, "", lambda _: (), ocr=False).attachments:
        if attachment.name == name:
            return attachment.data
    raise UnreadableError("the attachment was not found")


def _load(path: str) -> bytes:
    from validator.filing import load_exhibit

    return load_exhibit(path)


def _exhibit_path(audit: Audit, file: str) -> str:
    return f"{audit.filing.path}/{file}" if audit.filing else file


def _slashed(path: str) -> list[str]:
    return [part for part in path.replace("\\", "/").split("/") if part not in ("", ".")]
