"""Where output goes. It arrives whole or not at all, and never lands on an input."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from validator.config import UsageError

_KEPT_IN_MEMORY = 2**20


@contextmanager
def destination(path: str | None, inputs: Iterable[str], streams: bool = False) -> Iterator[IO[bytes]]:
    """A file or, for None, stdout. Unless it `streams`, stdout too gets nothing until the block has ended well."""
    if path is None and streams:
        yield sys.stdout.buffer
    elif path is None:
        with _held_back(sys.stdout.buffer) as out:
            yield out
    else:
        _refuse_unfit(path, inputs)
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe must not be replaced.
            with open(path, "wb") as device, _held_back(device) as out:
                yield out
        else:
            with _replacing(path) as out:
                yield out


def _refuse_unfit(path: str, inputs: Iterable[str]) -> None:
    if os.path.isdir(path) or not os.path.basename(path):
        raise UsageError(f'--output needs the name of a file, and "{path}" is a folder.')
    for source in inputs:
        if _same_file(path, source):
            raise UsageError(f"{path} is one of the files to be read, and is never overwritten. Choose another name.")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise UsageError(f"{path} cannot be written: it is read-only.")


def _same_file(one: str, other: str) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:
        return os.path.abspath(one) == os.path.abspath(other)


@contextmanager
def _held_back(target: IO[bytes]) -> Iterator[IO[bytes]]:
    from tempfile import SpooledTemporaryFile

    with SpooledTemporaryFile(_KEPT_IN_MEMORY) as spool:
        yield spool
        spool.seek(0)
        shutil.copyfileobj(spool, target)
        target.flush()


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    target = os.path.realpath(path)
    # Beside the target, as a rename is atomic only within one drive. Opened first, so a wrong folder shows at once.
    draft = os.path.join(os.path.dirname(target), f".rfcheck-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "x+b") as out:
            yield out
            out.flush()
            os.fsync(out.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.filename != draft:
            raise
        advice = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise UsageError(f"{path} cannot be written: {error.strerror}.{advice}") from error
    finally:
        with suppress(OSError):
            os.remove(draft)
