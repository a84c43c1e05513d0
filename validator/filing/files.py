"""The files of a filing, in a folder or a zip archive. An archive is read in memory and never unpacked to disk."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from validator import limits
from validator.batch.discovery import REPORT_SUFFIXES
from validator.errors import UnreadableError
from validator.readers import load

MAX_EXHIBITS = 500
MAX_ARCHIVE_BYTES = 10 * limits.MAX_FILE_BYTES
"""The exhibits of one archive, unpacked."""

_UTF8_NAME = 0x800
_ENCRYPTED = 0x1
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, ValueError, RuntimeError)


def exhibit_paths(filing: str) -> dict[str, str]:
    """Each exhibit's name within the filing, with the path that `load_exhibit` takes."""
    if os.path.isdir(filing):
        found = dict(_walk(filing))
    elif not os.path.exists(filing):
        raise UnreadableError("no such folder or file")
    elif filing.lower().endswith(".zip"):
        found = {name: f"{filing}/{name}" for name in _names(filing)}
    else:
        raise UnreadableError("this is neither a folder nor a .zip; for a single report use `rfcheck check`")
    if len(found) > MAX_EXHIBITS:
        raise UnreadableError(f"there are over {MAX_EXHIBITS} documents here; name the folder of one filing")
    return dict(sorted(found.items(), key=lambda item: item[0].casefold()))


def load_exhibit(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file, or of one inside an archive, as in `filing.zip/report.pdf`. Raises UnreadableError."""
    whole = Path(path)
    holder = next((up for up in whole.parents if up.suffix.lower() == ".zip" and os.path.isfile(up)), None)
    if holder is None:
        return load(whole)
    name = whole.relative_to(holder).as_posix()
    with _opened(holder) as archive:
        members = _members(archive)
        outer = next((one for one in members if one.lower().endswith(".zip") and name.startswith(f"{one}/")), None)
        if name in members or outer is None:
            return _unpacked(archive, members.get(name))
        with _opened(io.BytesIO(_unpacked(archive, members[outer]))) as inner:
            return _unpacked(inner, _members(inner).get(name.removeprefix(f"{outer}/")))


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo | None) -> bytes:
    if member is None:
        raise UnreadableError("no such file in the archive")
    if member.flag_bits & _ENCRYPTED:
        raise UnreadableError("the archive is password-protected; unpack it first")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # The other methods are unpacked without a bound on their size.
        raise UnreadableError("the archive uses an unusual compression; unpack it first")
    if member.file_size > limits.MAX_FILE_BYTES:
        raise UnreadableError(f"the file is larger than the limit of {limits.MAX_FILE_BYTES >> 20} MB")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _walk(top: str) -> Iterator[tuple[str, str]]:
    errors: list[OSError] = []
    for folder, subfolders, files in os.walk(top, onerror=errors.append):
        subfolders[:] = [name for name in subfolders if not _is_clutter(name)]
        for file in files:
            path = os.path.join(folder, file)
            name = Path(path).relative_to(top).as_posix()
            if not _is_exhibit(name) or (os.path.exists(path) and not os.path.isfile(path)):
                continue
            inner = []
            if name.lower().endswith(".zip"):
                with suppress(UnreadableError):  # It is then listed itself, and found unreadable.
                    inner = [(f"{name}/{member}", f"{path}/{member}") for member in _names(path)]
            yield from inner or [(name, path)]
    for error in errors:
        yield Path(error.filename).relative_to(top).as_posix(), error.filename


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def _is_exhibit(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in REPORT_SUFFIXES and not any(map(_is_clutter, path.parts))


@contextmanager
def _opened(path: str | Path | io.BytesIO) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except PermissionError:
        raise UnreadableError("no permission to read the archive") from None
    except _ZIP_ERRORS:
        raise UnreadableError("the archive is damaged or cut short; download it again") from None


def _names(path: str) -> list[str]:
    """The exhibits of an archive and of the archives in it. One that lies deeper is listed, and not opened."""
    names: list[str] = []
    with _opened(path) as archive:
        members = _members(archive)
        room = _room_after(members, MAX_ARCHIVE_BYTES)
        for name, member in members.items():
            inner: dict[str, zipfile.ZipInfo] = {}
            if name.lower().endswith(".zip") and len(names) <= MAX_EXHIBITS:
                with suppress(UnreadableError), _opened(io.BytesIO(_unpacked(archive, member))) as nested:
                    inner = _members(nested)
            room = _room_after(inner, room)
            names += [f"{name}/{one}" for one in inner] or [name]
    return names


def _room_after(members: dict[str, zipfile.ZipInfo], room: int) -> int:
    room -= sum(member.file_size for member in members.values())
    if room < 0:
        raise UnreadableError(f"the archive unpacks to more than the limit of {MAX_ARCHIVE_BYTES >> 20} MB")
    return room


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    found: dict[str, zipfile.ZipInfo] = {}
    for number, member in enumerate(archive.infolist(), 1):
        parts = _decoded(member).replace("\\", "/").split("/")
        name = "/".join(part for part in parts if part not in ("", ".", ".."))
        if parts[-1] and _is_exhibit(name):
            stem, suffix = os.path.splitext(name)
            found[f"{stem} ({number}){suffix}" if name in found else name] = member
    return found


def _decoded(member: zipfile.ZipInfo) -> str:
    """Archivers that do not flag their names write UTF-8 or the system's code page, which is often Chinese."""
    if not member.flag_bits & _UTF8_NAME:
        for encoding in ("utf-8", "gb2312"):
            with suppress(UnicodeError):
                return member.filename.encode("cp437").decode(encoding)
    return member.filename
