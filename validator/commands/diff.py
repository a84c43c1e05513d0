"""`rfcheck diff`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from validator.commands import console, options
from validator.commands.destination import destination
from validator.commands.status import Exit, status_of, worst
from validator.config import Config
from validator.errors import UnreadableError
from validator.outputs import Options

if TYPE_CHECKING:
    from validator.result import Audit


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("old", metavar="OLD", help="the earlier report, a folder of them, or results saved with --format json")
    add("new", metavar="NEW", help="the resubmission, in any of the same forms")
    add("--format", choices=("text", "json"), help="default: json if --output ends in .json, or else text")
    add("--output", "-o", metavar="PATH", help="write to this file instead of the screen")
    options.add_setting_options(parser)
    parser.epilog = "The exit status is that of `rfcheck check NEW`, or 3 in place of 0 if something was not rechecked."


def run(arguments: Namespace) -> int:
    from validator.diff import compare_all
    from validator.outputs import diff_format

    config = options.chosen_config(arguments)
    old, new = _audits(arguments.old, config), _audits(arguments.new, config)
    comparison = compare_all(old, new)
    as_json = arguments.format == "json" or (not arguments.format and f"{arguments.output}".lower().endswith(".json"))
    inputs = [arguments.old, arguments.new, *(audit.path for audit in (*old, *new))]
    with destination(arguments.output, inputs) as out:
        if as_json:
            diff_format.write_json(comparison, out)
        else:
            diff_format.write_text(comparison, out, Options() if arguments.output else console.options_for(sys.stdout))
    unsettled = comparison.only_old or any(diff.not_rechecked for diff in comparison.reports)
    return worst([*(status_of(audit, config.fail_on) for audit in new), Exit.INCOMPLETE if unsettled else Exit.OK])


def _audits(path: str, config: Config) -> list["Audit"]:
    from validator.batch import audit_many
    from validator.limits import MAX_SECONDS

    settings = config.settings()
    audits = _saved(path) or audit_many([path], settings, jobs=config.jobs, timeout=config.timeout or MAX_SECONDS)
    if len(audits) == 1 and audits[0].status == "unreadable":
        raise UnreadableError(f"{audits[0].path}: {audits[0].summary}")
    return audits


def _saved(path: str) -> list["Audit"]:
    """The audits in a file of results. None are in a report, or in the JSON of `rfcheck extract`."""
    from pathlib import Path

    from validator.outputs import json_format
    from validator.readers import load

    if not (path.lower().endswith(".json") and os.path.isfile(path)):
        return []
    try:
        content = load(Path(path))
        # Without its zeros, UTF-16 reads as ASCII.
        return [] if b'"rfcheck_report"' in content.replace(b"\0", b"") else json_format.load(content)
    except UnreadableError as error:
        raise UnreadableError(f"{path}: {error}") from error
