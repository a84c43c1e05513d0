"""Turns the files, folders and wildcards that a user names into a list of files, in a stable order."""

import glob
import os
import re
import stat
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_READ = ".pdf .docx .docm .xlsx .xlsm .csv .tsv .html .htm .xhtml .mht .mhtml .eml .md .markdown .txt"
_PICTURES = ".png .jpg .jpeg .tif .tiff .bmp .gif .webp"
_CONVERTED = ".doc .xls .rtf .odt .ods"
# These are taken too: being told what to save them as is better than being passed over in silence.
_REFUSED = ".msg .ppt .pptx .odp .xlsb .xps .oxps .pages .numbers .wps .heic .zip .7z .rar"
REPORT_SUFFIXES = frozenset(f"{_READ} {_PICTURES} {_CONVERTED} {_REFUSED}".split())


class Target(NamedTuple):
    """A file to audit or, with a `problem`, a folder or wildcard that gave none."""

    path: str
    problem: str = ""


def discover(paths: Iterable[str | os.PathLike[str]]) -> list[Target]:
    """The files in the order given. Those of one folder or wildcard are sorted by name."""
    return [target for path in paths for target in _expand(os.fspath(path))]


def passed_over(paths: Iterable[str]) -> list[str]:
    """The files in the folders among `paths` that `discover` leaves out, since their names are not a document's."""
    folders = filter(os.path.isdir, map(_as_meant, paths))
    found = (target for folder in folders for target in _files(folder))
    return [one.path for one in _sorted(found) if not one.problem and _suffix(one.path) not in REPORT_SUFFIXES]


def _as_meant(path: str) -> str:
    # Windows hands over "C:\My reports\" with a quote for the last backslash.
    return path.removesuffix('"') if os.name == "nt" else path


def _expand(path: str) -> list[Target]:
    path = _as_meant(path)
    if os.path.isdir(path):
        return _sorted(_walk(path)) or [Target(path, "There are no report files in this folder.")]
    is_pattern = "*" in path or "?" in path.removeprefix("\\\\?\\")
    if is_pattern and not os.path.lexists(path):
        return _sorted(_match(path)) or [Target(path, "No report file matches this pattern.")]
    return [Target(path)]


def _match(pattern: str) -> Iterator[Target]:
    named = _suffix(pattern)  # `*.json` names its files, where `*` does not.
    # Brackets are common in file names, and are no wildcard on Windows.
    for path in glob.iglob(pattern.replace("[", "[[]"), recursive=True):
        if _is_clutter(path):
            continue
        if os.path.isdir(path):
            yield from _walk(path)
        elif _suffix(path) in REPORT_SUFFIXES or (named and _suffix(path) == named):
            yield Target(path)


def _walk(top: str) -> Iterator[Target]:
    return (target for target in _files(top) if target.problem or _suffix(target.path) in REPORT_SUFFIXES)


def _files(top: str) -> Iterator[Target]:
    errors: list[OSError] = []
    for folder, subfolders, names in os.walk(top, onerror=errors.append):
        subfolders[:] = [name for name in subfolders if not _is_clutter(os.path.join(folder, name))]
        for name in names:
            path = os.path.join(folder, name)
            if not _is_clutter(path):
                yield Target(path)
    for error in errors:
        yield Target(error.filename, f"This folder cannot be opened: {error.strerror}.")


def _is_clutter(path: str) -> bool:
    """Whether this is hidden, or the lock file that Office keeps beside an open document."""
    name = os.path.basename(path)
    if name.startswith((".", "~$")) or name == "__MACOSX":
        return True
    try:
        return bool(getattr(os.lstat(path), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN)
    except OSError:
        return False


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def _sorted(targets: Iterable[Target]) -> list[Target]:
    """As a file manager sorts, whatever the system: case is ignored, and 2 comes before 10."""

    def key(target: Target) -> tuple[list[str], str]:
        padded = re.sub(r"\d+", lambda number: number[0].zfill(20), target.path.casefold())
        return padded.split(os.sep), target.path

    return sorted(set(targets), key=key)
