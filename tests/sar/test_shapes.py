import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

from tests.sar.reports import audited

DATA = tomllib.loads((Path(__file__).parent / "shapes.toml").read_text(encoding="utf-8"))
DERIVED = re.compile(r"\{([^}]*)\}")


def report(name):
    shape = DATA["shapes"][name]
    if name.startswith("summary"):
        return shape + DATA["results"]
    return (
        shape
        if re.search(r"(?i)tune|rated|declared|pwr", shape) and "SAR" in shape
        else f"{DATA['results']}\n# 9 More\n{shape}"
    )


@pytest.mark.parametrize("name", DATA["shapes"])
def test_every_derived_figure_is_confirmed(name, tmp_path):
    result = audited(DERIVED.sub(r"\1", report(name)), tmp_path)
    confirmed = Counter(figure.printed for figure in result.figures if figure.status == "confirmed")
    assert Counter(DERIVED.findall(report(name))) - confirmed == Counter(), result.unread
    assert [finding.message for finding in result.findings if finding.severity != "note"] == []


@pytest.mark.parametrize("name", DATA["shapes"])
def test_a_spoiled_figure_is_never_confirmed(name, tmp_path):
    text = report(name)
    last = list(DERIVED.finditer(text))[-1]
    spoiled = f"{float(last[1].replace(',', '.')) * 1.4 + 0.05:.3f}".replace(".", "," if "," in last[1] else ".")
    result = audited(DERIVED.sub(r"\1", text[: last.start()] + spoiled + text[last.end() :]), tmp_path)
    assert spoiled not in [figure.printed for figure in result.figures if figure.status == "confirmed"]
    assert result.status in ("flagged", "incomplete")
