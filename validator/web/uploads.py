"""Dropped files on disk. A name from the browser is only ever shown, and never becomes part of a path."""

import os
import re
import shutil
import tempfile
import zipfile
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from validator.errors import UnreadableError
from validator.readers import load

if TYPE_CHECKING:
    from starlette.datastructures import FormData
    from starlette.requests import Request

MAX_UPLOAD_BYTES = 500 * 1024 * 1024
"""One drop, or one saved review once unpacked."""
MAX_UPLOAD_FILES = 1000
_MAX_OPEN_PARTS = 128


class Upload(NamedTuple):
    """A report, or a filing as one archive."""

    name: str
    file: str
    filing: bool = False

    def load(self, path: str) -> bytes:
        """The file that an audit calls `path`, which in a filing is `name/exhibit`."""
        if path == self.name or not self.filing:
            return load(Path(self.file))
        inner = path.removeprefix(self.name)
        if ".." in re.split(r"[/\\]", inner) or not inner.startswith(("/", "\\")):
            raise UnreadableError("the file is not part of this filing")
        from validator.filing import load_exhibit

        return load_exhibit(self.file + inner)

    def discard(self) -> None:
        shutil.rmtree(os.path.dirname(self.file), ignore_errors=True)


@asynccontextmanager
async def form_of(request: "Request") -> AsyncIterator["FormData"]:
    """The parts of a drop. One that waits on disk holds a file open, and macOS allows a process only 256."""
    from starlette.exceptions import HTTPException
    from starlette.formparsers import MultiPartException, MultiPartParser

    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise HTTPException(400, "No files arrived.")
    parser = MultiPartParser(request.headers, request.stream(), max_files=MAX_UPLOAD_FILES, max_fields=1)
    # Fewer than so many parts can be larger than this share of the whole. The others wait in memory.
    share = int(request.headers.get("content-length", MAX_UPLOAD_BYTES)) // _MAX_OPEN_PARTS
    parser.spool_max_size = max(parser.spool_max_size, share)
    try:
        form = await parser.parse()
    except MultiPartException as error:
        raise HTTPException(400, error.message) from None
    try:
        yield form
    finally:
        await form.close()


def suffix_of(name: str) -> str:
    match = re.search(r"\.[A-Za-z0-9]{1,10}\Z", name)
    return match[0].lower() if match else ""


def store(folder: Path, name: str, content: IO[bytes], filing: bool = False) -> Upload:
    file = _new_file(folder, ".zip" if filing else suffix_of(name))
    with open(file, "wb") as out:
        shutil.copyfileobj(content, out)
    return Upload(name, file, filing)


def store_filing(folder: Path, name: str, exhibits: Sequence[tuple[str, IO[bytes]]]) -> Upload:
    """Packs loose exhibits into an archive, in which any name is harmless."""
    file = _new_file(folder, ".zip")
    with zipfile.ZipFile(file, "w") as archive:
        for path, content in exhibits:
            parts = [part for part in re.split(r"[/\\]", path.replace("\0", "")) if part.strip(".")]
            member = unique("/".join(parts)[-1000:] or "exhibit", archive.namelist())
            with archive.open(member, "w") as out:
                shutil.copyfileobj(content, out)
    return Upload(name, file, filing=True)


def unique(name: str, taken: Sequence[str]) -> str:
    """As a file manager names a second copy: `report (2).pdf`."""
    stem, suffix = os.path.splitext(name)
    copy = 1
    while name in taken:
        copy += 1
        name = f"{stem} ({copy}){suffix}"
    return name


def _new_file(folder: Path, suffix: str) -> str:
    return os.path.join(tempfile.mkdtemp(dir=folder), f"upload{suffix}")
