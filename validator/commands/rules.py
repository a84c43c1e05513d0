"""`rfcheck rules`."""

import sys
from argparse import ArgumentParser, Namespace

from validator.commands import console
from validator.commands.status import Exit


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "`rfcheck explain RULE` prints a rule's manual. --select and --ignore take rules and categories."


def run(arguments: Namespace) -> int:
    from validator.outputs.sheet import Sheet
    from validator.rules import catalogue

    rules = sorted(catalogue(), key=lambda rule: rule.name)
    width = max(len(rule.name) for rule in rules)
    sheet = Sheet(console.options_for(sys.stdout))
    for category in sorted({rule.category for rule in rules}):
        sheet.line((category, "bold"))
        for rule in rules:
            if rule.category == category:
                sheet.paragraph(rule.summary, lead=f"  {rule.name:<{width}}  ", lead_style="cyan")
    sys.stdout.buffer.write(sheet.to_bytes())
    return Exit.OK
