"""The model-labelled filings in corpus/labelled-filings are judged as their labels say."""

import json
from functools import cache
from pathlib import Path

import pytest

from tests.score_filings import TOPICS, score
from validator import audit_filing

LABELS = sorted((Path(__file__).parents[2] / "corpus" / "labelled-filings").glob("*.json"))
each_filing = pytest.mark.parametrize("path", LABELS, ids=lambda path: path.stem)


@cache
def audited(path):
    reports = [audit.model_dump(mode="json") for audit in audit_filing(path.with_suffix(""))]
    return reports, list(score(json.loads(path.read_text(encoding="utf-8")), reports))


@each_filing
def test_each_mismatch_is_flagged_and_nothing_else(path):
    assert [item for measure, met, item in audited(path)[1] if measure in ("mismatches", "alarms") and not met] == []


@each_filing
def test_the_exposure_report_is_right_in_itself(path):
    (report,) = audited(path)[0]
    assert report["results"]
    assert [one for one in report["findings"] if one["severity"] == "error" and one["rule"] not in TOPICS] == []


def test_nine_facts_in_ten_are_found():
    facts = [met for path in LABELS for measure, met, _ in audited(path)[1] if measure == "facts"]
    assert sum(facts) > 0.9 * len(facts)
