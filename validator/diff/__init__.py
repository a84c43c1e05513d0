"""What changed between a report and its resubmission. It compares audits, and reads no file."""

import re
from collections.abc import Sequence

from pydantic import BaseModel

from validator.diff import findings, inputs
from validator.diff.findings import Remaining
from validator.diff.inputs import InputChange
from validator.diff.pairing import Key, pair_up, plain
from validator.result import Audit, Finding, Result


class ResultChange(BaseModel):
    """None on one side means that the transmitter was added or dropped."""

    old: Result | None
    new: Result | None


class Diff(BaseModel):
    old: Audit
    new: Audit
    resolved: list[Finding]
    not_rechecked: list[Finding]
    """Gone, but only because the new audit could not check that place."""
    remaining: list[Remaining]
    introduced: list[Finding]
    inputs: list[InputChange]
    results: list[ResultChange]


class Comparison(BaseModel):
    reports: list[Diff]
    only_old: list[Audit]
    only_new: list[Audit]


def compare_all(old: Sequence[Audit], new: Sequence[Audit]) -> Comparison:
    """One report is compared with one whatever its name. Several are paired by content, name or FCC ID."""
    if len(old) == len(new) == 1:
        return Comparison(reports=[compare(old[0], new[0])], only_old=[], only_new=[])

    def ending(audit: Audit, parts: int) -> tuple[str, ...]:
        return tuple(re.split(r"[/\\]", audit.path.casefold())[-parts:])

    keys: list[Key[Audit]] = [
        lambda audit: audit.sha256,
        lambda audit: (ending(audit, 2), audit.fcc_id),
        lambda audit: (ending(audit, 1), audit.fcc_id),
        lambda audit: audit.fcc_id,
        lambda audit: ending(audit, 1),
    ]
    pairs, only_old, only_new = pair_up(old, new, keys)
    return Comparison(reports=[compare(*pair) for pair in pairs], only_old=only_old, only_new=only_new)


def compare(old: Audit, new: Audit) -> Diff:
    remaining, gone, introduced = findings.match(old, new)
    return Diff(
        old=old,
        new=new,
        resolved=[finding for finding in gone if findings.rechecked(finding, old, new)],
        not_rechecked=[finding for finding in gone if not findings.rechecked(finding, old, new)],
        remaining=remaining,
        introduced=introduced,
        inputs=inputs.changes(old, new),
        results=_results(old, new),
    )


def _results(old: Audit, new: Audit) -> list[ResultChange]:
    keys: list[Key[Result]] = [
        lambda result: (plain(result.name), result.quantity, result.method, f"{result.ratio:.3g}"),
        lambda result: (plain(result.name), result.quantity),
        lambda result: (plain(result.name.partition(",")[0]), result.quantity),
    ]
    pairs, dropped, added = pair_up(old.results, new.results, keys)
    return [
        *(ResultChange(old=a, new=b) for a, b in pairs if (f"{a.ratio:.3g}", a.passes) != (f"{b.ratio:.3g}", b.passes)),
        *(ResultChange(old=result, new=None) for result in dropped),
        *(ResultChange(old=None, new=result) for result in added),
    ]
