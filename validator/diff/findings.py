"""Tells which findings of two audits are the same. Pages and ids change in a resubmission, so neither is used."""

import re

from pydantic import BaseModel

from validator.diff.pairing import Key, pair_up, plain
from validator.result import Audit, Finding


class Remaining(BaseModel):
    old: Finding
    new: Finding


def match(old: Audit, new: Audit) -> tuple[list[Remaining], list[Finding], list[Finding]]:
    """What remains, what is gone, and what is new."""
    keys: list[Key[Finding]] = [
        lambda finding: (finding.rule, finding.message, _rows(finding)),
        lambda finding: (finding.rule, tuple(finding.printed), _rows(finding)) if finding.printed else None,
        lambda finding: (finding.rule, finding.message),
        lambda finding: (finding.rule, _without_figures(finding.message), _rows(finding)),
    ]
    pairs, gone, introduced = pair_up(old.findings, new.findings, keys)
    # One finding may cover several rows. Mended in part it remains, and it may have split or merged.
    pairs += [(a, b) for a in gone if (b := _overlapping(a, new.findings))]
    pairs += [(a, b) for b in _unpaired(introduced, pairs, 1) if (a := _overlapping(b, old.findings))]
    return [Remaining(old=a, new=b) for a, b in pairs], _unpaired(gone, pairs, 0), _unpaired(introduced, pairs, 1)


def rechecked(finding: Finding, old: Audit, new: Audit) -> bool:
    """Whether the absence of a finding from the new audit means anything."""
    if new.status in ("unreadable", "unrecognised") or (old.results and not new.results):
        return False
    if new.filing is None and any(place.location.file for place in (*finding.instances, *finding.related)):
        return False
    offending = {instance.figure for instance in finding.instances}
    for figure in (figure for figure in old.figures if figure.id in offending):
        alike = [
            one for one in new.figures if (plain(one.subject), one.quantity) == (plain(figure.subject), figure.quantity)
        ]
        if any(one.status == "unchecked" for one in alike) or (not alike and len(new.unread) > len(old.unread)):
            return False
    return True


def _rows(finding: Finding) -> frozenset[str]:
    return frozenset(plain(instance.subject) for instance in finding.instances if instance.subject)


def _without_figures(message: str) -> str:
    """Numbers within a name, as in `LTE B13`, stay."""
    return re.sub(r"(?<![\w.])[-−]?\d[\d.]*(?!\w)", "#", message)


def _overlapping(finding: Finding, others: list[Finding]) -> Finding | None:
    return next((other for other in others if other.rule == finding.rule and _rows(other) & _rows(finding)), None)


def _unpaired(findings: list[Finding], pairs: list[tuple[Finding, Finding]], side: int) -> list[Finding]:
    return [finding for finding in findings if all(pair[side] is not finding for pair in pairs)]
