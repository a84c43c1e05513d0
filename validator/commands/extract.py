"""`rfcheck extract`."""

from argparse import ArgumentParser, Namespace

from validator.commands.destination import destination
from validator.commands.status import Exit
from validator.config import UsageError
from validator.errors import UnreadableError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="the report to read")
    parser.add_argument("--schema", action="store_true", help="write the JSON Schema of such a file instead")
    parser.add_argument("--output", "-o", metavar="PATH", help="write to this file instead of the screen")
    parser.epilog = "Correct what was misread, then give the JSON file to `rfcheck check`."


def run(arguments: Namespace) -> int:
    if arguments.schema == (arguments.file is not None):
        raise UsageError("extract takes either a FILE or --schema.")
    with destination(arguments.output, [] if arguments.schema else [arguments.file]) as out:
        text = _schema() if arguments.schema else _report(arguments.file)
        out.write(f"{_escaped(text, only_unprintable=arguments.output is not None)}\n".encode())
    return Exit.OK


def _schema() -> str:
    import json

    from validator.report import Report

    return json.dumps(Report.model_json_schema(), indent=1)


def _report(path: str) -> str:
    from validator.batch import pool
    from validator.batch.worker import Failure
    from validator.limits import MAX_SECONDS

    (outcome,) = pool.run(_extract, [path], timeout=MAX_SECONDS, preload=["validator.pipeline"])
    if isinstance(outcome, Failure):
        raise UnreadableError(f"{path}: {outcome.reason}")
    return outcome


def _extract(path: str) -> str:
    from validator.pipeline import extract

    return extract(path).model_dump_json(indent=1, exclude_defaults=True)


def _escaped(text: str, only_unprintable: bool) -> str:
    """The same JSON with `\\u` escapes. A file keeps its `²` for editing; a shell's `>` might re-encode it."""
    import json
    import re

    def escape(match: re.Match[str]) -> str:
        return match[0] if only_unprintable and match[0].isprintable() else json.dumps(match[0])[1:-1]

    return re.sub(r"[^\n -~]", escape, text)
