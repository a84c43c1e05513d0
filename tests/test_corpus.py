"""Each example report gives the result in the NAME.expected.json beside it."""

import json
from pathlib import Path

import pytest

from validator import audit

CORPUS = Path(__file__).parents[1] / "corpus"
EXPECTED = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(CORPUS.glob("*.expected.json"))]


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda expected: expected["file"])
def test_an_example_gives_its_expected_result(expected):
    result = audit(CORPUS / expected["file"])
    assert sorted((one.rule, one.severity, one.printed) for one in result.findings) == sorted(
        (one["rule"], one["severity"], one["printed"]) for one in expected["findings"]
    )
    assert (result.status, result.complies, result.unread) == (expected["status"], expected["complies"], [])
    if result.format == "pdf":
        assert all(figure.location.page and figure.location.box for figure in result.figures)


def test_every_example_has_an_expected_result():
    examples = {path.stem for path in CORPUS.glob("[!.]*") if path.is_file() and path.suffix != ".json"} - {"README"}
    assert examples == {Path(expected["file"]).stem for expected in EXPECTED}


def test_a_sum_takes_the_corrected_limit():
    # 0.0425 / 1.0 + 0.1989 / 0.61 is 0.369, where the report divides both by 1.0.
    results = audit(Path(__file__).parents[1] / "corpus" / "gateway.html").results
    assert [one.value for one in results if one.name.startswith("Sum")] == [pytest.approx(0.369, abs=0.001)]
