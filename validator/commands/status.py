"""The exit status."""

from collections.abc import Iterable
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from validator.result import Audit


class Exit(IntEnum):
    OK = 0
    FLAGGED = 1
    TROUBLE = 2
    INCOMPLETE = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


_FAILING = {"error": {"error"}, "warning": {"error", "warning"}, "note": {"error", "warning", "note"}, "never": set()}


def status_of(audit: "Audit", fail_on: str) -> Exit:
    if audit.status == "unreadable":
        return Exit.TROUBLE
    severities: set[str] = {finding.severity for finding in audit.findings}
    if audit.status == "flagged":
        severities.add("warning")
    if severities & _FAILING[fail_on]:
        return Exit.FLAGGED
    if audit.status == "flagged":
        # Its findings are let through, but `flagged` hides whether all was checked, and unread is never clean.
        gaps = audit.unread or not audit.results or any(figure.status == "unchecked" for figure in audit.figures)
        return Exit.INCOMPLETE if gaps else Exit.OK
    return Exit.OK if audit.status == "consistent" else Exit.INCOMPLETE


def worst(statuses: Iterable[Exit]) -> Exit:
    return max(statuses, key=[Exit.OK, Exit.INCOMPLETE, Exit.FLAGGED, Exit.TROUBLE].index, default=Exit.OK)
