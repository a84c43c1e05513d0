"""The rules, each a small function whose docstring is its manual."""

import hashlib
import inspect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from validator.result import Category, Finding
from validator.settings import Settings

_Check = TypeVar("_Check", bound=Callable[..., Iterable[Finding]])
_SEVERITIES = ("error", "warning", "note")


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    category: Category
    citation: str
    check: Callable[[Any], Iterable[Finding]]
    scope: str
    """`report` for a rule that takes a Case, `sar` for a SarCase, `filing` for one that takes a whole filing."""

    @property
    def manual(self) -> str:
        return inspect.getdoc(self.check) or ""

    @property
    def summary(self) -> str:
        return self.manual.partition("\n")[0]


RULES: dict[str, Rule] = {}


def rule(category: Category, citation: str = "", scope: str = "report") -> Callable[[_Check], _Check]:
    """Register a rule under its function's name, with hyphens for underscores."""

    def register(check: _Check) -> _Check:
        name = check.__name__.replace("_", "-")
        if name in RULES:
            raise ValueError(f"two rules are named {name}")
        RULES[name] = Rule(name, category, citation, check, scope)
        return check

    return register


def _findings(one: Rule, subject: object) -> Iterator[Finding]:
    try:
        for finding in one.check(subject):
            finding.rule, finding.category, finding.citation = one.name, one.category, finding.citation or one.citation
            yield finding
    except Exception as error:  # A rule that breaks must be seen, and must not take the others with it.
        message = f"This rule could not be applied ({type(error).__name__}), which is a fault in rfcheck."
        yield Finding(rule=one.name, category="reading", severity="warning", message=message, request="")


def run(subject: object, settings: Settings, scope: str = "report") -> list[Finding]:
    wanted = [one for one in RULES.values() if one.scope == scope and settings.wants(one.name, one.category)]
    return ordered([finding for one in wanted for finding in _findings(one, subject)])


def ordered(findings: list[Finding]) -> list[Finding]:
    """The worst first, each with an id that depends only on what it says."""
    findings = sorted(findings, key=lambda f: (_SEVERITIES.index(f.severity), f.effect != "flips_verdict"))
    taken: set[str] = set()
    for finding in findings:
        places = [instance.location.model_dump_json() for instance in finding.instances]
        name = hashlib.sha256(repr((finding.rule, finding.message, places)).encode(errors="replace")).hexdigest()[:8]
        while name in taken:
            name = hashlib.sha256(name.encode()).hexdigest()[:8]
        taken.add(name)
        finding.id = name
    return findings
