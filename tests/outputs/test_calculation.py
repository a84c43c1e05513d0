"""The calculation sheet."""

import math

import openpyxl
import pytest

from tests import audits
from tests.check_calculation import mismatches, rows
from tests.office import converted, needs_office
from tests.reviews import GATEWAY, rendered
from validator import audit

# 100 mW into 3 dBi at 20 cm and 900 MHz.
DENSITY = 100 * 10**0.3 / (4 * math.pi * 400)


def transmitter(value=DENSITY, **changes):
    inputs = {"frequency_mhz": 900, "power_mw": 100, "gain_dbi": 3, "distance_cm": 20, "unit": "mW/cm2"}
    return audits.result(**inputs | {"value": value, "limit": 0.6, "ratio": value / 0.6} | changes)


@pytest.fixture
def sheet(tmp_path):
    total = audits.result(quantity="ratio", unit="", value=3.56 * DENSITY / 0.6, limit=1)
    results = [transmitter(), transmitter(2.56 * DENSITY), transmitter(0.3, power_mw=None), total]
    (tmp_path / "a.xlsx").write_bytes(rendered("xlsx", audits.audit(results=results)))
    return tmp_path / "a.xlsx"


def test_what_the_inputs_leave_over_is_shown(sheet):
    plain, reflected, measured, total = rows(sheet)
    assert plain["Other factor"] is None and plain["Value"].startswith("=") and plain["Limit"].startswith("=")
    assert reflected["Other factor"] == pytest.approx(2.56)
    assert measured["Value"] == 0.3
    assert total["Value"] == "=H2/J2+H3/J3"


@needs_office
def test_another_gain_distance_and_frequency_can_be_tried(sheet):
    book = openpyxl.load_workbook(sheet)
    page = book["Calculation"]
    page["B2"], page["D2"], page["E2"] = 450, 13, 10
    book.save(sheet)
    plain, _, _, total = rows(converted(sheet, "xlsx"), data_only=True)
    assert (plain["Value"], plain["Limit"], plain["Verdict"]) == (pytest.approx(40 * DENSITY), 0.3, "FAILS")
    assert total["Value"] == pytest.approx(40 * DENSITY / 0.3 + 2.56 * DENSITY / 0.6)


@needs_office
def test_libreoffice_gets_the_results_of_the_corpus(tmp_path):
    reports = [file for file in GATEWAY.parent.glob("*.*") if file.suffix in (".html", ".docx", ".xlsx")]
    found = [audit(file) for file in reports]
    assert all(one.results for one in found)
    assert list(mismatches(found, tmp_path / "corpus.xlsx")) == []
