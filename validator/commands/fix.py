"""`rfcheck fix`."""

import os
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from validator.commands import console, options
from validator.commands.destination import destination
from validator.commands.status import Exit
from validator.config import UsageError
from validator.errors import UnreadableError

if TYPE_CHECKING:
    from validator.fix import Fixed
    from validator.settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the report, as .docx or .xlsx")
    parser.add_argument("--output", "-o", metavar="PATH", help="the copy to write (default: NAME-corrected beside it)")
    options.add_file_options(parser)
    parser.epilog = "In Word, wrong figures are replaced as tracked changes. In Excel, they get a comment."


def run(arguments: Namespace) -> int:
    from validator.batch import pool
    from validator.batch.worker import Failure
    from validator.limits import MAX_SECONDS
    from validator.outputs.wording import count

    config = options.chosen_config(arguments)
    stem, suffix = os.path.splitext(arguments.file)
    output = arguments.output or f"{stem}-corrected{suffix}"
    if not arguments.output and os.path.lexists(output):  # Somebody may have gone on working in it.
        raise UsageError(f"{output} is there already. Name it with --output to replace it.")
    work = partial(_fix, settings=config.settings())
    with destination(output, [arguments.file]) as out:
        (outcome,) = pool.run(work, [arguments.file], timeout=config.timeout or MAX_SECONDS, preload=["validator.fix"])
        if isinstance(outcome, Failure):
            raise UnreadableError(f"{arguments.file}: {outcome.reason}")
        if os.path.splitext(output)[1].lower() not in (suffix.lower(), f".{outcome.format}"):
            raise UsageError(f"the copy is a .{outcome.format} file, so --output must end in that.")
        out.write(outcome.content)
    tally = f"{count(outcome.replaced, 'figure')} replaced, {count(outcome.remarks, 'point')} left to a person"
    console.tell(f"{tally}. Written to {output}")
    for line in outcome.unread:
        console.tell(f"Not checked: {line}")
    return Exit.OK


def _fix(path: str, settings: "Settings") -> "Fixed":
    from validator.fix import fixed
    from validator.readers import load

    return fixed(load(Path(path)), Path(path).name, settings)
