"""Fixes labelled Word reports and checks the copies: python -m tests.check_fix FOLDER [KEEP_COPIES_IN]

With its changes rejected, every copy must have the original's text and formatting. With them accepted, one whose
labelled defects are all wrong figures must have no arithmetic or limit finding.
"""

import json
import sys
import tempfile
from pathlib import Path

from tests import tracked
from validator import Settings, audit
from validator.errors import UnreadableError
from validator.fix import fixed


def main(folder, keep=None):
    failures = tried = due = 0
    with tempfile.TemporaryDirectory() as scratch:
        for report in sorted(Path(folder).rglob("*.docx")):
            original = report.read_bytes()
            try:
                copy = fixed(original, report.name, Settings())
            except UnreadableError as error:
                print(f"{report.name}: not fixed: {error}")
                failures += 1
                continue
            if keep:
                Path(keep, report.name).write_bytes(copy.content)
            accepted = Path(scratch, report.name)
            accepted.write_bytes(tracked.resolved(copy.content, accept=True))
            left = [one.message for one in audit(accepted).findings if one.category in ("arithmetic", "limit")]
            restored = tracked.characters(tracked.resolved(copy.content, accept=False)) == tracked.characters(original)
            defects = json.loads(report.with_suffix(".json").read_text(encoding="utf-8"))["defects"]
            all_figures = bool(defects) and all("printed" in one and "right" in one for one in defects)
            deleted = tracked.deleted(copy.content)
            missed = [one["printed"] for one in defects if all_figures and one["printed"] not in deleted]
            failed = not restored or (all_figures and bool(left))
            tried, due, failures = tried + 1, due + all_figures, failures + failed
            if copy.replaced or defects or failed:
                state = "FAILED" if failed else "ok"
                print(f"{report.name}: {state}, {len(defects)} defects, {copy.replaced} replaced", *left, sep="\n    ")
            if missed:  # The audit may pass only because it does not see the defect, or leaves it to a person.
                print(f"    not replaced: {', '.join(missed)}")
    print(f"{tried} reports, {due} with only wrong figures, {failures} failed")
    return bool(failures) or not tried


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
