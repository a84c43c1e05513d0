"""`rfcheck serve`."""

import sys
from argparse import ArgumentParser, Namespace

from validator.commands import console, options
from validator.commands.status import Exit
from validator.config import UsageError


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, default=0, metavar="N", help="the port on this computer (default: any free one)")
    add("--no-browser", action="store_true", help="only print the address")
    options.add_file_options(parser)


def run(arguments: Namespace) -> int:
    import threading
    import webbrowser

    from validator.web.server import serve

    if not 0 <= arguments.port <= 65535:
        raise UsageError("--port must be a number from 1 to 65535.")

    def announce(address: str) -> None:
        console.tell("rfcheck is running at the address below. Keep this window open; Ctrl-C stops it.")
        print(address, file=sys.stdout, flush=True)
        if not arguments.no_browser:  # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(arguments.port, options.chosen_config(arguments), announce)
    return Exit.OK
