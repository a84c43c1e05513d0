"""A progress bar for a terminal."""

import os
import re
from contextlib import suppress
from typing import TextIO

from validator.commands.console import width_of

_BAR = 24
_NAME = 22


class Progress:
    """Draws with plain ASCII and a carriage return, which every console understands. Silent off a terminal."""

    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._done = 0
        self._stream = stream
        self._wanted = stream.isatty()
        self._slow = ""
        self._drawn = 0

    def advance(self) -> None:
        self._done += 1
        self._slow = ""
        self.hide()
        self.show()

    def step(self, path: str, step: tuple[int, int] | None) -> None:
        """Name a file that is slow, with its page and the number of its pages where they are known."""
        name = re.sub(r"[^ -~]", "?", os.path.basename(path))[:_NAME]
        self._slow = f"{name}: page {step[0]} of {step[1]}" if step else name
        self.show()

    def show(self) -> None:
        parts = [self._slow] if self._slow else []
        if self._total > 1:
            bar = "#" * (_BAR * self._done // self._total)
            parts.insert(0, f"{self._done}/{self._total} files [{bar:.<{_BAR}}]")
        if self._wanted and parts:
            line = " ".join(parts).ljust(self._drawn)[: width_of(self._stream) - 1]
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
