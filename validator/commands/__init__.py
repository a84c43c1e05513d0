"""The subcommands. Each is a line in `COMMANDS` and a module with `configure(parser)` and `run(arguments) -> int`.

A module is imported only for its own command, and imports what is heavy inside `run`, so that --help is quick.
"""

from typing import NamedTuple


class Command(NamedTuple):
    module: str
    summary: str


COMMANDS = {
    "check": Command("validator.commands.check", "Audit reports: files, folders or wildcards."),
    "filing": Command("validator.commands.filing", "Check an exposure report against the rest of its filing."),
    "serve": Command("validator.commands.serve", "Review reports on a page in your browser."),
    "fix": Command("validator.commands.fix", "Write a corrected copy of a Word or Excel report."),
    "diff": Command("validator.commands.diff", "Compare a resubmission with the earlier report."),
    "rules": Command("validator.commands.rules", "List the rules."),
    "explain": Command("validator.commands.explain", "Print the manual of a rule, or how a number was read."),
    "extract": Command("validator.commands.extract", "Write what was read from a report as JSON, to correct by hand."),
}
