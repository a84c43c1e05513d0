"""`rfcheck explain`."""

import sys
from argparse import ArgumentParser, Namespace

from validator.commands import console
from validator.commands.status import Exit
from validator.config import UsageError, suggestion


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", help="the name in the brackets of a finding")


def run(arguments: Namespace) -> int:
    from validator.outputs.sheet import Sheet
    from validator.rules import catalogue

    rules = {rule.name: rule for rule in catalogue()}
    name = arguments.rule.lower().rpartition("[")[2].removesuffix("]")  # `error[name]` may be pasted whole.
    if name not in rules:
        hint = suggestion(name, rules) or " `rfcheck rules` lists them."
        raise UsageError(f'there is no rule "{arguments.rule}".{hint}')
    rule = rules[name]
    sheet = Sheet(console.options_for(sys.stdout))
    sheet.line((rule.name, "cyan"), f" ({rule.category})")
    sheet.line()
    for line in rule.manual.strip().splitlines():
        sheet.line((line, "bold" if line.startswith("#") else ""))
    sys.stdout.buffer.write(sheet.to_bytes())
    return Exit.OK
