"""Words and numbers that should read the same in every format."""

import math
from collections import Counter
from decimal import Decimal

from validator.result import Audit, Result

SEVERITIES = ("error", "warning", "note")
STATUSES = ("flagged", "unreadable", "incomplete", "unrecognised", "consistent")
"""Worst first."""
EFFECTS = {
    "flips_verdict": "changes the verdict",
    "understates": "understates exposure",
    "overstates": "overstates exposure",
    "none": "",
}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, without an exponent wherever a lab would print none."""
    if value and not (math.isfinite(value) and 1e-7 <= abs(value) < 1e9):
        return f"{value:.{digits}g}"
    return f"{value:.0f}" if abs(value) >= 10**digits else f"{Decimal(f'{value:.{digits}g}'):f}"


def digits_apart(value: float, limit: float) -> int:
    """The significant digits that it takes for a value just beside its limit not to look equal to it."""
    return next((digits for digits in range(3, 8) if number(value, digits) != number(limit, digits)), 3)


def share(result: Result) -> str:
    percent = 100 * result.ratio
    return "< 0.001 %" if 0 < percent < 0.001 else f"{number(percent, digits_apart(percent, 100))} %"


def margin(result: Result) -> str:
    if result.margin_db is None:
        return ""
    return f"{result.margin_db:.1f} dB" if abs(result.margin_db) >= 0.1 else f"{number(result.margin_db, 1)} dB"


def findings_tally(audit: Audit) -> str:
    """Such as `2 errors, 1 note`."""
    found = Counter[str](finding.severity for finding in audit.findings)
    return ", ".join(count(found[severity], severity) for severity in SEVERITIES if found[severity])


def batch_tally(statuses: Counter[str]) -> str:
    """Such as `12 files: 2 flagged, 10 consistent`."""
    parts = ", ".join(f"{statuses[status]} {status}" for status in STATUSES if statuses[status])
    return f"{count(statuses.total(), 'file')}: {parts}"
