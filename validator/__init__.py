"""Recomputes RF exposure reports. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from validator._version import __version__

__all__ = [
    "Audit",
    "Exhibit",
    "Fact",
    "Figure",
    "Filing",
    "Finding",
    "Instance",
    "Location",
    "Result",
    "Settings",
    "__version__",
    "audit",
    "audit_filing",
    "audit_many",
]

_HOMES = {
    "Audit": "result",
    "Exhibit": "result",
    "Fact": "result",
    "Figure": "result",
    "Filing": "result",
    "Finding": "result",
    "Instance": "result",
    "Location": "location",
    "Result": "result",
    "Settings": "settings",
    "audit": "pipeline",
    "audit_filing": "filing",
    "audit_many": "batch",
}

if TYPE_CHECKING:
    from validator.batch import audit_many
    from validator.filing import audit_filing
    from validator.location import Location
    from validator.pipeline import audit
    from validator.result import Audit, Exhibit, Fact, Figure, Filing, Finding, Instance, Result
    from validator.settings import Settings
else:
    # Loaded on first use, so that `rfcheck --help` does not wait for pydantic, Lark and the PDF libraries.
    # Type checkers do not see this branch, so they still report a misspelt name.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
