import io
import json
import math

import pytest

from tests import audits
from validator import __version__
from validator.errors import UnreadableError
from validator.location import Location
from validator.outputs import Options, json_format


def rendered(*items):
    out = io.BytesIO()
    json_format.render(iter(items), out, Options())
    return out.getvalue().decode("ascii")


def test_the_keys_of_the_contract():
    data = json.loads(rendered(audits.audit(figures=[audits.figure(location=Location(page=2), recomputed=None)])))
    assert (data["schema_version"], data["version"]) == (1, __version__)
    (report,) = data["reports"]
    assert (report["path"], report["status"]) == ("hub.pdf", "flagged")
    expected = {"printed": "0.00424", "unit": "mW/cm²", "recomputed": None, "location": {"page": 2}}
    assert report["figures"][0].items() >= expected.items()
    assert report["findings"][0].keys() >= {"rule", "category", "severity", "printed", "message", "citation"}


@pytest.mark.parametrize("count", [0, 1, 3])
@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_results_load_again(count, encoding):
    items = [audits.audit(path=f"報告\n{number}.pdf") for number in range(count)]
    assert json_format.load(rendered(*items).encode(encoding)) == items


def test_numbers_that_are_not_finite_become_null_and_still_load():
    figure = audits.figure(recomputed=math.nan, location=Location(page=1, box=(0, 0, math.inf, 1)))
    text = rendered(audits.audit(figures=[figure], results=[audits.result(ratio=math.inf, margin_db=-math.inf)]))
    assert json.loads(text, parse_constant=pytest.fail)["reports"][0]["results"][0]["ratio"] is None
    (audit,) = json_format.load(text)
    assert math.isnan(audit.results[0].ratio)
    assert audit.figures[0].recomputed is None


def test_an_undecodable_file_name_is_spelt_out():
    assert json.loads(rendered(audits.audit(path="caf\udce9.pdf")))["reports"][0]["path"] == r"caf\xe9.pdf"


@pytest.mark.parametrize(
    "content", ["", "[]", "{}", '{"schema_version": 2, "reports": []}', '{"schema_version": 1, "reports": [{}]}']
)
def test_other_json_is_refused(content):
    with pytest.raises(UnreadableError, match="rfcheck"):
        json_format.load(content)
