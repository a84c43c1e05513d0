"""The options of the commands that audit, and what they come to."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from validator import config
from validator.commands import console
from validator.commands.destination import destination
from validator.config import Config, UsageError
from validator.outputs import FORMATS, Options

if TYPE_CHECKING:
    from validator.result import Audit


def add_output_options(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, help="default: by the suffix of --output, or else text")
    parser.add_argument("--output", "-o", metavar="PATH", help="write to this file instead of the screen")


def add_setting_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--select", action="append", metavar="NAMES", help="apply only these rules or categories, comma-separated")
    add("--ignore", action="append", metavar="NAMES", help="leave out these rules or categories")
    add("--fail-on", choices=config.FAIL_ON, help="the mildest finding that gives exit status 1 (default: warning)")
    add("--jobs", "-j", type=int, metavar="N", help="files audited at once (default: one for each core)")
    add("--timeout", type=float, metavar="SECONDS", help="give up on a file after this long")
    add_file_options(parser)


def add_file_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", type=Path, metavar="PATH", help=f"settings file (default: the nearest {config.FILE_NAME})")
    add("--templates", metavar="PATH", help="the file of remembered columns (default: your own)")


def chosen_config(arguments: Namespace) -> Config:
    file = arguments.config or config.find(Path.cwd())
    chosen = config.resolve(file, vars(arguments))
    if file and not arguments.config:
        # A forgotten file some folders up could otherwise switch rules off unnoticed.
        console.tell(f"Using the settings in {file}")
    if chosen.templates and not os.path.exists(chosen.templates):
        console.tell(f"There is no templates file at {chosen.templates} yet.")
    return chosen


def chosen_format(arguments: Namespace) -> str:
    suffix = _suffix(arguments)
    name = arguments.format or next((name for name, form in FORMATS.items() if suffix in form.suffixes), "text")
    if FORMATS[name].binary and arguments.output is None:
        raise UsageError(f"--format {name} writes a file. Name it, such as --output audit{FORMATS[name].suffixes[0]}")
    return name


def write(audits: Iterable["Audit"], arguments: Namespace, inputs: Iterable[str]) -> None:
    """Renders the audits as the output options ask."""
    form = FORMATS[chosen_format(arguments)]
    options = console.options_for(sys.stdout) if arguments.output is None else Options(suffix=_suffix(arguments))
    with destination(arguments.output, inputs, form.streams) as out:
        form.load()(audits, out, options)


def _suffix(arguments: Namespace) -> str:
    output: str = arguments.output or ""
    return os.path.splitext(output)[1].lower()
