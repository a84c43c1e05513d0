"""The model-labelled SAR reports in corpus/labelled-sar are judged as their labels say, but for the known misses."""

import tomllib
from pathlib import Path

import pytest

from tests.labelled import labels_of
from tests.test_labelled import misses
from validator import audit

FOLDER = Path(__file__).parents[2] / "corpus" / "labelled-sar"
KNOWN = tomllib.loads((FOLDER / "known-misses.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.html")), ids=lambda path: path.stem)
def test_a_report_is_judged_as_labelled(path):
    assert misses(audit(path), labels_of(path)) == KNOWN.get(path.stem, [])
