"""The `rfcheck` command: picks the subcommand, and turns whatever stops it into one line and an exit status."""

import argparse
import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from validator._version import __version__
from validator.commands import COMMANDS, console
from validator.commands.status import Exit
from validator.config import UsageError, suggestion
from validator.errors import UnreadableError

_EXIT_HELP = """\
exit status:
  0  everything is consistent
  1  something is flagged
  2  wrong usage, or a file is unreadable
  3  nothing is flagged, but something is incomplete or unrecognised

Start with `rfcheck check report.pdf`. `rfcheck COMMAND --help` shows a command's options."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See `{self.prog} --help`.")


def main(arguments: Sequence[str] | None = None) -> int:
    # Looking for cycles among the libraries, as they load and again at exit, would take a tenth of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Unwinding stops the workers and removes an unfinished output file, which the default action would not.
    previous = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        try:
            return _run(list(sys.argv[1:] if arguments is None else arguments))
        finally:
            sys.stdout.flush()  # Here, and not as Python exits, a closed pipe can still be handled.
    except (UsageError, UnreadableError) as error:
        console.tell(f"rfcheck: {error}")
        return Exit.TROUBLE
    except KeyboardInterrupt:
        console.tell("rfcheck: interrupted")
        return Exit.INTERRUPTED
    except OSError as error:
        _abandon_stdout()
        if console.is_closed_pipe(error):
            return Exit.CLOSED_PIPE
        console.tell(f"rfcheck: {error.strerror or error}{f': {error.filename}' if error.filename else ''}")
        return Exit.TROUBLE
    except Exception as error:
        # Left alone, Python would exit with 1, which a script would take for a flagged report.
        if sys.flags.dev_mode:
            raise
        console.tell(f"rfcheck: internal error ({type(error).__name__}: {error}). Please report it.")
        return Exit.TROUBLE
    finally:
        signal.signal(signal.SIGTERM, previous)


def _run(arguments: list[str]) -> int:
    name = arguments[0] if arguments else ""
    if name not in COMMANDS:
        return _without_command(arguments)
    module = import_module(COMMANDS[name].module)
    parser = _Parser(prog=f"rfcheck {name}", description=COMMANDS[name].summary, allow_abbrev=False)
    module.configure(parser)
    # Options may stand between the files. That mode of argparse loses a `--`, so it is not used with one.
    parse = parser.parse_args if "--" in arguments else parser.parse_intermixed_args
    status: int = module.run(parse(arguments[1:]))
    return status


def _without_command(arguments: list[str]) -> int:
    commands = "\n".join(f"  {name:<9} {command.summary}" for name, command in COMMANDS.items())
    parser = _Parser(
        prog="rfcheck",
        usage="rfcheck COMMAND ...",
        description=f"Recomputes RF exposure reports and shows what is wrong, where and why.\n\ncommands:\n{commands}",
        epilog=_EXIT_HELP,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"rfcheck {__version__}")
    if arguments and not arguments[0].startswith("-"):
        word = arguments[0]
        hint = f' To audit it, run: rfcheck check "{word}"' if os.path.exists(word) else suggestion(word, COMMANDS)
        raise UsageError(f'"{word}" is not a command.{hint or " See `rfcheck --help`."}')
    parser.parse_args(arguments)
    parser.print_help(sys.stderr)
    return Exit.TROUBLE


def _abandon_stdout() -> None:
    """Python flushes stdout as it exits, and would complain again of what could not be written."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
