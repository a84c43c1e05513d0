"""The model-labelled reports in corpus/labelled are judged as their labels say, but for the known misses."""

import tomllib

import pytest

from tests.calculator import check_working
from tests.labelled import FOLDER, REPORTS, labels_of
from validator import audit

KNOWN = tomllib.loads((FOLDER / "known-misses.toml").read_text(encoding="utf-8"))


def number(printed):
    return str(printed).replace(" ", "").replace("−", "-").lstrip("+").lower()


def is_about(finding, label):
    if number(label.get("printed")) in map(number, finding.printed):
        return True
    return finding.category == label["category"] and not (label["category"] == "arithmetic" and "printed" in label)


def misses(result, labels):
    alarms = [one for one in result.findings if one.severity != "note" and one.category != "completeness"]
    defects, arguable = labels.get("defects", []), labels.get("arguable", [])
    recomputed = {number(figure.printed) for figure in result.figures if figure.recomputed is not None}
    found = [f"unread {one['printed']}" for one in labels["figures"] if number(one["printed"]) not in recomputed]
    found += [f"missed {one['category']}" for one in defects if not any(is_about(alarm, one) for alarm in alarms)]
    found += [f"false {one.rule}" for one in alarms if not any(is_about(one, label) for label in defects + arguable)]
    return sorted(set(found))


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
def test_a_report_is_judged_as_labelled_and_its_workings_are_arithmetic(path):
    result = audit(path)
    assert misses(result, labels_of(path)) == KNOWN.get(path.stem, [])
    for figure in result.figures:
        if figure.working and figure.recomputed is not None:
            check_working(figure.working, figure.recomputed, figure.unit)
