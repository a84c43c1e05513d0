"""`rfcheck filing`."""

import os
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial

from validator.commands import console, options
from validator.commands.status import status_of, worst
from validator.errors import UnreadableError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="FOLDER", help="a folder or a .zip with the exhibits of one filing")
    options.add_output_options(parser)
    options.add_setting_options(parser)
    parser.epilog = "Each FOLDER is a filing of its own. --jobs and --timeout count whole filings, not their files."


def run(arguments: Namespace) -> int:
    from validator.batch import pool
    from validator.batch.worker import Failure
    from validator.filing import audit_filing
    from validator.filing.files import exhibit_paths
    from validator.limits import MAX_SECONDS
    from validator.outputs.wording import batch_tally
    from validator.result import Audit

    config = options.chosen_config(arguments)
    on_screen = options.chosen_format(arguments) == "text" and arguments.output is None
    # Windows hands over "C:\My filing\" with a quote for the last backslash.
    paths = [path.removesuffix('"') if os.name == "nt" else path for path in arguments.paths]
    inputs = list(paths)
    for path in paths:
        with suppress(UnreadableError):
            inputs += exhibit_paths(path).values()
    work = partial(audit_filing, settings=config.settings())
    outcomes = pool.run(work, paths, timeout=config.timeout or MAX_SECONDS, jobs=config.jobs)
    done: list[Audit] = []

    def audits() -> Iterator[Audit]:
        for path, outcome in zip(paths, outcomes, strict=True):
            if isinstance(outcome, Failure):
                outcome = [Audit(path=path, status="unreadable", summary=outcome.reason)]
            for audit in outcome:
                if audit.status == "unreadable" and not on_screen:
                    console.tell(f"{audit.path}: unreadable. {audit.summary}")
                done.append(audit)
                yield audit

    with closing(outcomes):
        options.write(audits(), arguments, inputs)
    if arguments.output is not None:
        console.tell(f"{batch_tally(Counter(audit.status for audit in done))}. Written to {arguments.output}")
    return worst(status_of(audit, config.fail_on) for audit in done)
