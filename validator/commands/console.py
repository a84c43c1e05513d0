"""What the terminal can do, and messages to it."""

import errno
import os
import sys
from contextlib import suppress
from typing import TextIO

from validator.outputs import Options
from validator.outputs.plain import encodable, printable


def tell(message: str) -> None:
    """One line on stderr."""
    with suppress(OSError):
        print(encodable(printable(message), sys.stderr.encoding or "utf-8"), file=sys.stderr, flush=True)


def options_for(stream: TextIO) -> Options:
    encoding = stream.encoding or "utf-8"
    if not stream.isatty():
        return Options(encoding=encoding)
    colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb" and _enable_colour(stream)
    return Options(encoding=encoding, colour=colour, width=width_of(stream))


def width_of(stream: TextIO) -> int:
    try:
        return os.get_terminal_size(stream.fileno()).columns or 80
    except (OSError, ValueError):
        return 80


def is_closed_pipe(error: OSError) -> bool:
    # Windows reports a write to a closed pipe as an invalid argument.
    return isinstance(error, BrokenPipeError) or (
        os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    )


def _enable_colour(stream: TextIO) -> bool:
    """A Windows console obeys colour codes only once it is asked to."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes import wintypes

        virtual_terminal_processing = 0x0004
        kernel, mode = ctypes.windll.kernel32, wintypes.DWORD()
        handle = wintypes.HANDLE(msvcrt.get_osfhandle(stream.fileno()))
        return bool(
            kernel.GetConsoleMode(handle, ctypes.byref(mode))
            and kernel.SetConsoleMode(handle, mode.value | virtual_terminal_processing)
        )
    return True
