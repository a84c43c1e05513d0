"""Tells a misreading of ours from a mistake of the lab's. A misread figure is unchecked, not wrong."""

import math
from dataclasses import replace

from validator.engine.checks import Check
from validator.engine.equations import WORKED
from validator.engine.index import Index
from validator.engine.roles import LIMITS
from validator.report import Entry

_ABSURD = 300
"""No slip that is not a power of ten puts a figure out by this factor."""


def _decades(index: Index, entry: Entry, check: Check) -> float | None:
    printed, right = index.base(entry), check.value.nominal if check.value else 0
    return math.log10(printed) - math.log10(right) if printed > 0 and right > 0 else None


def _is_unexplained(check: Check) -> bool:
    plain = check.value is not None and check.value.relation is not WORKED
    return check.status == "contradicted" and plain and not check.repeats and check.cause is None


def misread(index: Index, checks: dict[str, Check]) -> dict[str, Check]:
    """The contradictions to withdraw."""
    reasons: dict[str, str] = {}
    for entries in index.columns.values():
        wrong = [entry for entry in entries if checks[entry.id].status == "contradicted"]
        offsets = [_decades(index, entry, checks[entry.id]) for entry in wrong]
        explained = sum(not _is_unexplained(checks[entry.id]) for entry in wrong)
        if (
            len(wrong) < len(entries)
            or 2 * explained > len(wrong)
            or (entries[0].role.endswith("_limit") and not entries[0].alternatives)
        ):
            continue
        # One slip repeated puts every row out by the same factor. Rows that are out at random were misread.
        known = [offset for offset in offsets if offset is not None]
        scattered = len(known) < len(wrong) or max(known) - min(known) > 0.05
        if (len(wrong) > 2 and scattered) or (len(wrong) > 1 and scattered and len(entries[0].alternatives) > 2):
            reasons |= {
                entry.id: "no row of its column adds up, so the column may have been misread" for entry in wrong
            }
    for entry in index.entries.values():
        check = checks[entry.id]
        offset = _decades(index, entry, check) if _is_unexplained(check) else None
        borne_out = any(
            checks[other.id].status == "confirmed" for other in index.columns.get(entry.column or "", [])[:20]
        )
        converted = check.value is not None and check.value.is_restatement
        if (
            offset
            and abs(offset) > math.log10(_ABSURD)
            and not (borne_out or converted or index.unit(entry).decibels or entry.role in LIMITS)
        ):
            reasons[entry.id] = "it is so far from what its inputs give that they may have been misread"
    reasons |= {
        name: reasons[check.repeats.id]
        for name, check in checks.items()
        if check.repeats and check.repeats.id in reasons
    }
    return {
        name: replace(checks[name], status="unchecked", value=None, cause=None, reason=reason)
        for name, reason in reasons.items()
    }
