"""The rules, one module a family."""

import pkgutil
from importlib import import_module

from validator.engine.registry import RULES, Rule


def catalogue() -> list[Rule]:
    """Every rule, by name. A module here is found by being here."""
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return sorted(RULES.values(), key=lambda rule: rule.name)
