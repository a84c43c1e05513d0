"""The folder for dropped files. Reports are confidential, so none may be left behind."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_PREFIX = "rfcheck-serve-"
_LOCK = "in-use"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder that is removed at the end. So is any that a killed server left."""
    for lock in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(OSError):  # It is still in use, or it is another user's.
            with open(lock, "r+b") as file:
                _hold(file)
            shutil.rmtree(lock.parent)
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    try:
        with open(folder / _LOCK, "wb") as held:
            with suppress(OSError):  # A drive without locks is never swept either.
                _hold(held)
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _hold(file: IO[bytes]) -> None:
    """Takes a lock that ends with the process, however that ends. Raises OSError if another has it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
