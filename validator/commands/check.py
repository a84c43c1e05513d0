"""`rfcheck check`."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import closing

from validator.commands import console, options
from validator.commands.progress import Progress
from validator.commands.status import Exit, status_of, worst

_NAMED = 5


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a report, a folder of them, or a wildcard: *.pdf")
    options.add_output_options(parser)
    options.add_setting_options(parser)


def run(arguments: Namespace) -> int:
    from validator.batch import audit_each
    from validator.batch.discovery import discover, passed_over
    from validator.limits import MAX_SECONDS
    from validator.outputs.wording import batch_tally
    from validator.result import Audit

    config = options.chosen_config(arguments)
    on_screen = options.chosen_format(arguments) == "text" and arguments.output is None
    targets = discover(arguments.paths)
    progress = Progress(sum(not target.problem for target in targets), sys.stderr)
    settings = config.settings()
    timeout = config.timeout or MAX_SECONDS
    audits = audit_each(
        targets, settings, jobs=config.jobs, timeout=timeout, on_done=progress.advance, on_step=progress.step
    )
    statuses = Counter[str]()
    exits: set[Exit] = set()

    def watched() -> Iterator[Audit]:
        progress.show()
        for audit in audits:
            statuses[audit.status] += 1
            exits.add(status_of(audit, config.fail_on))
            progress.hide()  # The results may go to the same terminal.
            if audit.status == "unreadable" and not on_screen:
                console.tell(f"{audit.path}: unreadable. {audit.summary}")
            yield audit
            progress.show()
        progress.hide()

    try:
        with closing(audits):
            options.write(watched(), arguments, [target.path for target in targets])
    finally:
        progress.hide()
    if others := passed_over(arguments.paths):
        more = f" and {len(others) - _NAMED} more" if len(others) > _NAMED else ""
        console.tell(f"Passed over as no documents: {', '.join(others[:_NAMED])}{more}. Name a file to have it read.")
    if arguments.output is not None:
        console.tell(f"{batch_tally(statuses)}. Written to {arguments.output}")
    elif len(targets) > 1 and not (on_screen and sys.stdout.isatty()) and sys.stderr.isatty():
        console.tell(batch_tally(statuses))
    return worst(exits)
