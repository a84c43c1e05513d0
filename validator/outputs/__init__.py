"""Audits -> what the user reads. A format is a line in `FORMATS` and a module with a `render` function."""

from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from typing import IO, TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from validator.result import Audit, Finding

Loader = Callable[[str], bytes]
"""Gives the bytes of the file at an audit's path, or raises UnreadableError."""


class Decision(NamedTuple):
    """What a reviewer made of a finding."""

    state: Literal["open", "accepted", "dismissed"] = "open"
    remark: str = ""


class Options(NamedTuple):
    """What a renderer may want to know about where its output goes."""

    suffix: str = ""
    """Of the output file, in lower case, such as `.md`."""
    encoding: str = "utf-8"
    colour: bool = False
    width: int | None = None
    """Of the terminal. Elsewhere lines are not wrapped."""
    load: Loader | None = None
    """For files that are not where their audits' paths say."""
    decisions: Mapping[str, Mapping[str, Decision]] | None = None
    """By the audit's path, then the finding's id. None where nobody has reviewed the findings."""

    def decision(self, audit: "Audit", finding: "Finding") -> Decision:
        return (self.decisions or {}).get(audit.path, {}).get(finding.id, Decision())

    def decided(self, audit: "Audit") -> int:
        return sum(self.decision(audit, finding).state != "open" for finding in audit.findings)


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
    "html": Format("validator.outputs.html", (".html", ".htm")),
    "pdf": Format("validator.outputs.pdf", (".pdf",), binary=True),
    "letter": Format("validator.outputs.letter", (".docx", ".md"), binary=True),
    "xlsx": Format("validator.outputs.workbook", (".xlsx",), binary=True),
    "csv": Format("validator.outputs.csv_format", (".csv",)),
}
