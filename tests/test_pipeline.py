"""The status of a whole file, and the way round through `rfcheck extract`."""

import json
from pathlib import Path

import pytest

from validator import Settings, audit
from validator.cli import main
from validator.pipeline import extract

CORPUS = Path(__file__).parents[1] / "corpus"
REPORT = """# RF Exposure Evaluation

FCC ID: 2ZZZZ-T100

| Frequency (MHz) | Max. power (dBm) | Antenna gain (dBi) | Distance (cm) | Power density (mW/cm²) | Limit (mW/cm²) |
|---|---|---|---|---|---|
| 2437 | 20.0 | 3.0 | 20 | 0.0397 | 1.0 |

The device complies.
"""
SAR_MEASUREMENT = """# SAR Test Report

FCC ID: 2ZZZZ-P300

SAR was measured to IEEE 1528 in a SAM phantom filled with tissue simulating liquid, with an E-field probe.
The system check with a dipole was within 10 % of its target. An area scan was followed by a zoom scan.

| Position | Frequency (MHz) | Power drift (dB) | Measured SAR 1g (W/kg) | Reported SAR 1g (W/kg) | Limit (W/kg) |
|---|---|---|---|---|---|
| Left cheek | 1880 | 0.02 | 0.612 | 0.687 | 1.6 |
"""
DATA_SHEET = "# Garden lamp\n\nThe lamp draws 5 W and is 20 cm tall.\n\nIts remote control works at 433.92 MHz.\n"


@pytest.fixture
def written(tmp_path):
    def write(text, name="report.md", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return write


def said(result):
    return result.model_dump(exclude={"path", "sha256"})


def test_every_number_of_a_result_table_has_a_status(written):
    result = audit(written(REPORT))
    assert (result.status, result.fcc_id, result.complies) == ("consistent", "2ZZZZ-T100", True)
    assert [(figure.printed, figure.status) for figure in result.figures] == [
        *((number, "input") for number in ("2437", "20.0", "3.0", "20")),
        *((number, "confirmed") for number in ("0.0397", "1.0")),
    ]
    (row,) = result.results
    assert (row.value, row.limit, row.margin_db) == pytest.approx((0.039694, 1, 14.013), rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param("| 20.0 |", "| see annex |", id="no power"),
        pytest.param("0.0397", "0.0?97", id="a garbled result"),
        pytest.param("1.0 |\n", "1.0 |\n| 2462 | n/a | n/a | 20 | 0.0512 | 1.0 |\n", id="a row without inputs"),
        pytest.param(
            "The device", "The power density of the second radio is 0.271 mW/cm².\n\nThe device", id="a bare result"
        ),
        pytest.param(
            REPORT[REPORT.index("|") : REPORT.rindex("|") + 1],
            "The MPE limit of 47 CFR 1.1310 is met.",
            id="no figures",
        ),
    ],
)
def test_unread_is_never_consistent(written, old, new):
    result = audit(written(REPORT.replace(old, new)))
    assert result.status in ("incomplete", "flagged")
    assert result.unread or result.findings
    assert all(figure.reason for figure in result.figures if figure.status == "unchecked")


def test_another_kind_of_document_is_named_and_draws_no_finding(written):
    result = audit(written(DATA_SHEET))
    assert (result.status, result.findings, result.complies) == ("unrecognised", [], None)
    assert "not look like an RF exposure report" in result.summary


def test_a_sar_report_without_its_powers_is_incomplete(written):
    result = audit(written(SAR_MEASUREMENT))
    assert (result.status, result.findings) == ("incomplete", [])
    assert "0.687" in result.unread[0]


def test_a_rule_can_be_left_out_by_name_or_category(written):
    path = written(REPORT.replace("0.0397", "0.0379").replace("| 1.0 |", "| 5.0 |"))

    def raised(**choice):
        return {finding.rule for finding in audit(path, Settings(**choice)).findings}

    assert raised(select=frozenset({"power-density"})) == {"power-density"}
    assert raised(ignore=frozenset({"arithmetic"})) == raised() - {"power-density"} != set()


@pytest.mark.parametrize("expected", sorted(CORPUS.glob("*.expected.json")), ids=lambda path: path.name.split(".")[0])
def test_an_extracted_report_gives_the_same_audit(written, expected):
    path = CORPUS / json.loads(expected.read_text(encoding="utf-8"))["file"]
    saved = written(extract(path).model_dump_json(exclude_defaults=True), "saved.json")
    assert said(audit(saved)) == said(audit(path))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_save_it_in_another_encoding(written, encoding):
    path = written(REPORT)
    assert said(audit(written(extract(path).model_dump_json(), "saved.json", encoding))) == said(audit(path))


def entry(report, printed):
    (found,) = [one for row in report["evaluations"] for one in row["entries"] if one["printed"] == printed]
    return found


def test_a_corrected_column_changes_the_audit(written, tmp_path):
    path, saved = written(REPORT.replace("20.0", "20.00").replace("(dBi)", "(dBd)")), tmp_path / "saved.json"
    assert main(["extract", str(path), "--output", str(saved)]) == 0
    assert audit(saved).status == "flagged"
    report = json.loads(saved.read_text(encoding="utf-8"))
    entry(report, "3.0")["unit"] = "dBi"
    assert audit(written(json.dumps(report), "corrected.json")).status == "consistent"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"role": "wattage"}, "role"),
        ({"unit": "furlong"}, "unknown unit"),
        ({"printed": "three"}, "not a number"),
        ({"printed": "1e999"}, "not a number"),
        ({"restates": "n_999"}, "n_999"),
        ({"colour": "red"}, "colour"),
    ],
    ids=str,
)
def test_a_bad_entry_gets_one_line(written, change, words):
    report = extract(written(REPORT)).model_dump(mode="json")
    entry(report, "3.0").update(change)
    result = audit(written(json.dumps(report), "saved.json"))
    assert result.status == "unreadable"
    assert words in result.summary and "\n" not in result.summary


@pytest.mark.parametrize("text", ['{"rfcheck_report": 1, "evaluations": [', '{"rfcheck_report": 2}'])
def test_a_broken_or_newer_file_gets_one_line(written, text):
    result = audit(written(text, "saved.json"))
    assert result.status == "unreadable"
    assert "not valid" in result.summary and "\n" not in result.summary


def test_a_result_that_looks_like_a_section_number_is_still_checked(written):
    rows = "1.0 |\n| 2462 | 20.0 | 3.0 | 20 | 1.1310 | 1.0 |\n"
    result = audit(written(REPORT.replace("1.0 |\n", rows)))
    assert [finding.printed for finding in result.findings] == [["1.1310"]]
