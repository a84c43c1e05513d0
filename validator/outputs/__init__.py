"""Audits -> what the user reads. A format is a line in `FORMATS` and a module with a `render` function."""

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import IO, TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from validator.result import Audit


class Options(NamedTuple):
    """What a renderer may want to know about where its output goes."""

    suffix: str = ""
    """Of the output file, in lower case, such as `.md`."""
    encoding: str = "utf-8"
    colour: bool = False
    width: int | None = None
    """Of the terminal. Elsewhere lines are not wrapped."""


Renderer = Callable[[Iterable["Audit"], IO[bytes], Options], None]
"""Writes all the audits. They come one by one as they are finished, and can be gone through only once."""


class Format(NamedTuple):
    module: str
    suffixes: tuple[str, ...]
    """An output file that ends so gets this format, unless another is asked for."""
    binary: bool = False
    """It can only be written to a file."""
    streams: bool = False
    """Each report stands alone, so it may be shown before the rest are done."""

    def load(self) -> Renderer:
        render: Renderer = import_module(self.module).render
        return render


FORMATS = {
    "text": Format("validator.outputs.terminal", (".txt",), streams=True),
    "json": Format("validator.outputs.json_format", (".json",)),
}
