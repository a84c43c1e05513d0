import csv
import io

import openpyxl
import pytest

from tests import audits
from tests.reviews import HOSTILE, audit_of, hostile, in_filing, rendered
from validator.result import Audit


def csv_rows(*reports):
    return list(csv.DictReader(io.StringIO(rendered("csv", *reports).decode("utf-8-sig"))))


def workbook(*reports):
    return openpyxl.load_workbook(io.BytesIO(rendered("xlsx", *reports)))


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


def test_a_row_for_each_finding_and_for_each_report_without_any():
    two = audits.finding(instances=[audits.instance(), audits.instance(printed="1 mW", expected="")])
    found, broken = csv_rows(audits.audit(findings=[two]), Audit(path="b.pdf", status="unreadable", summary="empty"))
    assert (found["Printed"], found["Should be"]) == ("0.00424 mW/cm²; 1 mW", "0.00242 mW/cm²; –")
    assert (broken["Status"], broken["No."], broken["Finding"]) == ("unreadable", "", "Empty")


def test_the_workbook_adds_reports_and_figures():
    book = workbook(audits.audit(figures=[audits.figure(printed="0.0040")]))
    assert book.sheetnames == ["Findings", "Reports", "Figures", "Calculation"]
    (report,), (figure,) = rows(book["Reports"]), rows(book["Figures"])
    assert (report["Errors"], report["Highest % of limit"]) == (1, 0.24237)
    assert (figure["Printed"], figure["Recomputed"], figure["Status"]) == ("0.0040", 0.00242, "wrong")


@pytest.mark.parametrize(
    ("name", "written"),
    [("=1+1", "'=1+1"), ("\t@SUM(1)", " '@SUM(1)"), ("-2+3", "'-2+3"), ("a;=1+1", "a;'=1+1"), ("-3.14", "-3.14")],
)
def test_csv_holds_no_formula(name, written):
    assert csv_rows(audits.audit(path=name))[0]["File"] == written


def test_the_workbook_holds_no_formula():
    book = workbook(hostile(audits.audit(path=HOSTILE)))
    cells = [cell for sheet in book for row in sheet for cell in row if "HYPERLINK" in str(cell.value)]
    assert {cell.data_type for cell in cells} == {"s"}
    assert book["Findings"]["A2"].value.startswith("=HYPERLINK") and book["Findings"]["A2"].quotePrefix


def test_a_filing_names_both_places_and_its_facts(tmp_path):
    audit = in_filing(audit_of(tmp_path / "a.txt", b"text"))
    finding, fact, gap, *_ = csv_rows(audit)
    assert (finding["Where"], finding["See also"]) == ('page 2, row "WIFI"', "manual.txt, line 3: 5 cm")
    assert fact["Finding"] == "Separation: 5 cm" and "No grant was found." in gap["Finding"]
    assert [row["Stated"] for row in rows(workbook(audit)["Filing"])][:2] == ["5 cm", "No grant was found."]
