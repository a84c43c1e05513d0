"""`rfcheck explain`."""

import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from validator.commands import console
from validator.commands.status import Exit
from validator.config import UsageError, suggestion

if TYPE_CHECKING:
    from validator.outputs.sheet import Sheet


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE|FILE", help="the name in the brackets of a finding, or a report")
    parser.add_argument("number", metavar="NUMBER", nargs="?", help="a number as it is printed, without its unit")


def run(arguments: Namespace) -> int:
    from validator.outputs.sheet import Sheet

    sheet = Sheet(console.options_for(sys.stdout))
    if getattr(arguments, "number", None) is None:
        _explain_rule(sheet, arguments.rule)
    else:
        _explain_number(sheet, arguments.rule, arguments.number)
    sys.stdout.buffer.write(sheet.to_bytes())
    return Exit.OK


def _explain_rule(sheet: "Sheet", typed: str) -> None:
    from validator.rules import catalogue

    rules = {rule.name: rule for rule in catalogue()}
    name = typed.lower().rpartition("[")[2].removesuffix("]")  # `error[name]` may be pasted whole.
    if name not in rules:
        hint = suggestion(name, rules) or " `rfcheck rules` lists them."
        raise UsageError(f'there is no rule "{typed}".{hint}')
    rule = rules[name]
    sheet.line((rule.name, "cyan"), f" ({rule.category})")
    sheet.line()
    for line in rule.manual.strip().splitlines():
        sheet.line((line, "bold" if line.startswith("#") else ""))


def _explain_number(sheet: "Sheet", path: str, number: str) -> None:
    from validator.engine.account import accounts
    from validator.engine.case import Case
    from validator.errors import UnreadableError
    from validator.pipeline import extract

    try:
        found = accounts(Case(extract(path)), number)
    except UnreadableError as error:
        raise UsageError(f"{path}: {error}") from None
    if not found:
        raise UsageError(f"{number} was not read as a figure of {path}. Type it as it is printed, without its unit.")
    for place, account in enumerate(found):
        if place:
            sheet.line()
        for name, text in account:
            sheet.line((f"{name:<13}", "cyan"), text)
