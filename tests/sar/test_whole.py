"""A SAR report through extraction, a filing and the outputs."""

from pathlib import Path

import pytest

from tests.sar.reports import audited, html
from validator import audit
from validator.extraction.build import build_report
from validator.extraction.sar.pages import sar_pages
from validator.filing.auditing import audit_filing
from validator.pipeline import extract
from validator.readers import read
from validator.regulations import sar

EXAMPLE = Path(__file__).parents[2] / "corpus" / "handset-sar.html"
RESULTS = """# 3 Body SAR
Band | Position | Freq. (MHz) | Tune-up (dBm) | Power (dBm) | Drift (dB) | Measured SAR (W/kg) | Reported SAR (W/kg)
LTE Band 2 | Back | 1880 | 23.00 | 22.00 | 0.04 | 0.500 | 0.629
LTE Band 2 | Front | 1880 | 23.00 | 22.00 | 0.07 | 0.300 | 0.378
"""
PLOT = """Plot 1. Frequency: 1880 MHz; Phantom: flat; Liquid temperature 22 °C; Area Scan; Zoom Scan
Power Drift = 0.04 dB; SAR(1 g) = {} W/kg
"""


def test_an_extracted_report_gives_the_same_audit(tmp_path):
    saved = tmp_path / "saved.json"
    saved.write_text(extract(EXAMPLE).model_dump_json(exclude_defaults=True), encoding="utf-8")
    first, second = audit(EXAMPLE), audit(saved)
    assert len(first.findings) == 3
    assert (second.findings, second.figures, second.results) == (first.findings, first.figures, first.results)


def test_the_results_are_the_highest_of_each_band_and_condition():
    assert {result.name: result.value for result in audit(EXAMPLE).results} == {
        "WCDMA band 2, head, left cheek": 0.520,
        "Wi-Fi 2400–2483.5 MHz, head, left cheek": 0.401,
        "WCDMA band 2, body-worn, back": 0.755,
        "Wi-Fi 2400–2483.5 MHz, body-worn, back": 0.316,
        "Sum of SAR, head, left cheek": 0.921,
        "Sum of SAR, body-worn, back": 1.071,
    }


@pytest.mark.parametrize(("plotted", "rules"), [("0.500", []), ("0.560", ["sar-plot"])])
def test_a_filing_holds_the_plots_of_an_appendix_against_the_report(plotted, rules, tmp_path):
    (tmp_path / "report.html").write_text(html(RESULTS), encoding="utf-8")
    (tmp_path / "appendix.html").write_text(html(PLOT.format(plotted)), encoding="utf-8")
    (result,) = audit_filing(tmp_path)
    assert {one.file: one.kind for one in result.filing.exhibits} == {
        "report.html": "exposure",
        "appendix.html": "other",
    }
    assert [finding.rule for finding in result.findings] == rules
    assert plotted in [one.printed for one in result.figures if one.location.file == "appendix.html"]


def test_a_calculation_that_names_sar_equipment_is_audited_as_a_calculation(tmp_path):
    bench = "No phantom, tissue liquid, area scan, zoom scan, system check or DASY was needed.\n\n"
    table = "| Frequency (MHz) | Power (dBm) | Gain (dBi) | Distance (cm) | Power density (mW/cm2) | Limit (mW/cm2) |\n"
    path = tmp_path / "report.md"
    rows = "|---|---|---|---|---|---|\n| 2437 | 20.0 | 3.0 | 20 | 0.0397 | 1.0 |\n"
    path.write_text(f"# RF Exposure Evaluation\n\n{bench * 2}{table}{rows}", encoding="utf-8")
    assert [result.quantity for result in audit(path).results] == ["power_density"]


def test_a_column_that_follows_in_no_known_way_is_unchecked_and_not_wrong(tmp_path):
    result = audited(RESULTS.replace("0.629", "0.862").replace("0.378", "0.517"), tmp_path)
    assert [one.printed for one in result.figures if one.status == "unchecked"] == ["0.862", "0.517"]
    assert "error" not in [finding.severity for finding in result.findings]


def test_only_the_pages_with_tables_of_a_long_report_are_parsed():
    prose = "The robot moves the probe through the liquid in the phantom."
    table = "Measured SAR (W/kg)\nBack 1880 23.00 22.00 0.500 0.629"
    rest = "Front 1880 23.00 22.00 0.300 0.378"
    assert sar_pages([prose] * 30 + [table, rest, PLOT.format("0.500"), prose]) == {1, 31, 32}


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        (("1g",), 1.6),
        (("10g", True), 4),
        (("1g", False, "occupational"), 8),
        (("10g", True, "occupational"), 20),
        (("10g", False, "general", "eu"), 2),
        (("10g", False, "occupational", "eu"), 10),
    ],
)
def test_the_limits_are_those_of_the_regulations(arguments, limit):
    assert sar.limit(*arguments) == limit


def test_a_liquid_target_is_linear_between_the_rows_of_its_table():
    # Half way from 5200 MHz (4.66 S/m) to 5600 MHz (5.07 S/m).
    assert sar.liquid_target("conductivity", 5400) == pytest.approx(4.865)


@pytest.mark.parametrize(
    ("skimmed", "notices"),
    [
        ({2: "A page of running text, without any table."}, []),
        ({2: ""}, ["Page 2 has no text and was not read. It may be a scan."]),
        ({2: " 2 ", 4: ""}, ["Pages 2, 4 have no text and were not read. They may be scans."]),
    ],
)
def test_a_page_without_text_is_named_as_unread(skimmed, notices):
    document = read(html(RESULTS).encode(), "report.html")
    document.skimmed = skimmed
    assert build_report(document).unread == notices


def test_a_message_has_one_colon_before_its_figures():
    messages = [one.message for one in audit(EXAMPLE.parent / "labelled-sar" / "sc04.html").findings]
    assert "The repeat ratio does not follow from its inputs: 1.14 should be 1.05." in messages
