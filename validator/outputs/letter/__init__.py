"""Findings as a letter of numbered comments to the lab, in Word or Markdown."""

from collections.abc import Iterable
from datetime import date
from typing import IO

from validator.outputs import Options
from validator.outputs.letter.draft import draft
from validator.result import Audit


def render(audits: Iterable[Audit], out: IO[bytes], options: Options) -> None:
    """A letter for each report, since the reports of a batch have different applicants."""
    letters = [draft(audit, options, date.today()) for audit in audits]
    if options.suffix in (".md", ".markdown", ".txt"):
        from validator.outputs.letter.markdown import write
    else:
        from validator.outputs.letter.word import write
    write(letters, out)
