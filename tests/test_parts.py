"""A file that holds several reports gives the findings of each alone."""

import io
from concurrent.futures import ThreadPoolExecutor
from email.message import EmailMessage
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfWriter

from validator import audit, audit_many
from validator.extraction.pages import report_starts
from validator.pipeline import extract

CORPUS = Path(__file__).parents[1] / "corpus"
SOUND, FLAWED = CORPUS / "irrigation-controller.pdf", CORPUS / "inventory-gateway.pdf"
HEADER = ["Frequency (MHz)", "Max. power (dBm)", "Gain (dBi)", "Distance (cm)", "Power density (mW/cm²)"]
# 100 mW at a gain of 1.585 and 20 cm gives 0.0315 mW/cm², and 10 W gives 3.153.
PASSING, FAILING = [2437, 20, 2, 20, 0.0315, 1], [5500, 40, 2, 20, 3.153, 1]


def findings(result):
    return sorted((finding.rule, finding.printed) for finding in result.findings)


def written(tmp_path, *files, **attachments):
    writer = PdfWriter()
    for file in files:
        writer.append(file)
    if not files:
        writer.add_blank_page(600, 800)
    for name, data in attachments.items():
        writer.add_attachment(name, data)
    writer.write(tmp_path / "whole.pdf")
    return tmp_path / "whole.pdf"


@pytest.mark.parametrize("files", [(SOUND, FLAWED), (FLAWED, SOUND)])
def test_two_reports_in_one_pdf(tmp_path, files):
    whole, alone = audit(written(tmp_path, *files)), [audit(file) for file in files]
    assert findings(whole) == findings(audit(FLAWED)) != []
    assert [result.value for result in whole.results] == [result.value for one in alone for result in one.results]
    ids = [figure.id for figure in whole.figures]
    assert len(set(ids)) == len(ids)
    assert {one for figure in whole.figures for one in figure.inputs} <= set(ids)


@pytest.mark.parametrize("cover", [(SOUND,), ()], ids=["attachment", "portfolio"])
def test_an_attached_report_is_audited(tmp_path, cover):
    path = written(tmp_path, *cover, inner=FLAWED.read_bytes())
    whole = audit(path)
    assert (whole.status, findings(whole)) == ("flagged", findings(audit(FLAWED)))
    assert {one.location.file for finding in whole.findings for one in finding.instances} == {"inner"}
    assert any('"inner"' in line for line in extract(path).unread)


def test_an_attachment_that_cannot_be_read_is_named(tmp_path):
    assert audit(written(tmp_path, SOUND, note=b"Thank you.")).status == audit(SOUND).status
    whole = audit(written(tmp_path, SOUND, data=bytes(range(256)) * 8))
    assert whole.status == "incomplete"
    assert any('"data"' in line for line in whole.unread)


@pytest.mark.parametrize("where", ["row", "sheet"])
def test_a_hidden_failure_does_not_pass(tmp_path, where):
    book = openpyxl.Workbook()
    sheets = [book.active, book.create_sheet("Old")]
    for sheet in sheets[: 1 + (where == "sheet")]:
        for row in (["RF Exposure Evaluation"], [], [*HEADER, "Limit (mW/cm²)"], PASSING):
            sheet.append(row)
    sheets[where == "sheet"].append(FAILING)
    sheets[0].row_dimensions[5].hidden, sheets[1].sheet_state = True, "hidden"
    book.save(stream := io.BytesIO())
    (tmp_path / "a.xlsx").write_bytes(stream.getvalue())
    whole = audit(tmp_path / "a.xlsx")
    assert whole.status != "consistent"
    assert [result.name.endswith("(hidden)") for result in whole.results if not result.passes] == [True]


def test_a_cover_note_leaves_the_status_to_its_attachment(tmp_path):
    message = EmailMessage()
    message.set_content("The RF exposure report is attached.")
    message.add_attachment(SOUND.read_bytes(), "application", "pdf", filename="report.pdf")
    (tmp_path / "a.eml").write_bytes(message.as_bytes())
    assert audit(tmp_path / "a.eml").status == "consistent"


@pytest.mark.parametrize("number", ["1e301", "2x10^301"])
def test_a_number_beyond_a_float_is_named(tmp_path, number):
    rows = [[*HEADER, "Limit (mW/cm²)"], PASSING, [*PASSING[:4], number, 1]]
    (tmp_path / "a.tsv").write_text("\n".join("\t".join(map(str, row)) for row in rows), encoding="utf-8")
    assert any(number in line for line in audit(tmp_path / "a.tsv").unread)


FIRST = "1. RF Exposure Report\nModel: A\nFCC ID: 2AAAA-ONE"


@pytest.mark.parametrize(
    ("pages", "starts"),
    [
        ([FIRST, "Results", "MPE Report\nModel: B\nFCC ID: 2AAAA-TWO"], [0, 2]),
        ([FIRST, "MPE of the module\nModel: B\nContains FCC ID: 2BBBB-MOD"], [0]),
        ([FIRST, "2. MPE of the module\nModel: B\nFCC ID: 2BBBB-MOD"], [0]),
        ([FIRST, "MPE of the module\nModel: B\nFCC ID: 2BBBB-MOD", "Sum for 2AAAA-ONE"], [0]),
        ([FIRST, "RSS-102 Exposure Report\nModel: A\nFCC ID: 2AAAA-ONE"], [0]),
    ],
    ids=["another device", "contained", "next section", "host named again", "same device"],
)
def test_where_a_report_starts(pages, starts):
    assert report_starts(pages) == starts


def test_threads_give_the_serial_result():
    paths = sorted(CORPUS.glob("*.pdf"))
    with ThreadPoolExecutor(4) as threads:
        assert audit_many(paths * 3, executor=threads) == [audit(path) for path in paths] * 3
