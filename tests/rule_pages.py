"""Writes docs/rules/ from the rules' docstrings: python -m tests.rule_pages"""

from itertools import groupby
from pathlib import Path

from validator.rules import catalogue

FOLDER = Path(__file__).parents[1] / "docs" / "rules"
COMMANDS = {"sar": "`rfcheck check`, on a SAR report", "report": "`rfcheck check`", "filing": "`rfcheck filing`"}
NOTICE = "<!-- Written by `python -m tests.rule_pages` from the docstrings in validator/rules. Edit those. -->"
INTRODUCTION = """\
`rfcheck rules` prints this list, and `rfcheck explain RULE` one page of it. `--select` and `--ignore` take the name of
a rule or of a category. The rules of `rfcheck check` also run in `rfcheck filing`.

An **error** is wrong beyond argument. A **warning** is something that a reviewer should ask about. A **note** is
harmless and never changes the status."""


def page(rule):
    facts = [f"- Category: {rule.category}", f"- Run by: {COMMANDS[rule.scope]}"]
    if rule.citation:
        facts.append(f"- Source: {rule.citation}")
    if rule.scope != "filing":
        facts.append(f"- Cases: [{rule.name}.toml](../../tests/rules/cases/{rule.name}.toml)")
    return [f"# {rule.name}", rule.manual, "\n".join(facts), "[All rules](README.md)"]


def index(rules):
    parts = ["# Rules", INTRODUCTION]
    for category, members in groupby(sorted(rules, key=lambda rule: rule.category), lambda rule: rule.category):
        rows = [f"| [{rule.name}]({rule.name}.md) | {rule.summary} | {COMMANDS[rule.scope]} |" for rule in members]
        parts += [f"## {category}", "\n".join(["| Rule | Raised when | Run by |", "| --- | --- | --- |", *rows])]
    return parts


def pages():
    rules = catalogue()
    parts = {"README.md": index(rules)} | {f"{rule.name}.md": page(rule) for rule in rules}
    return {name: "\n\n".join([NOTICE, *paragraphs]) + "\n" for name, paragraphs in parts.items()}


def main():
    wanted = pages()
    FOLDER.mkdir(exist_ok=True)
    for path in FOLDER.glob("*.md"):
        if path.name not in wanted:
            path.unlink()
    for name, text in wanted.items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
