"""A progress bar for a terminal."""

from contextlib import suppress
from typing import TextIO

from validator.commands.console import width_of

_BAR = 24


class Progress:
    """Draws with plain ASCII and a carriage return, which every console understands. Silent off a terminal."""

    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._done = 0
        self._stream = stream
        self._wanted = total > 1 and stream.isatty()
        self._drawn = 0

    def advance(self) -> None:
        self._done += 1
        self.show()

    def show(self) -> None:
        if self._wanted:
            bar = "#" * (_BAR * self._done // self._total)
            line = f"{self._done}/{self._total} files [{bar:.<{_BAR}}]"[: width_of(self._stream) - 1]
            self._write(f"\r{line}")
            self._drawn = len(line)

    def hide(self) -> None:
        if self._drawn:
            self._write(f"\r{' ' * self._drawn}\r")
            self._drawn = 0

    def _write(self, text: str) -> None:
        with suppress(OSError):
            self._stream.write(text)
            self._stream.flush()
