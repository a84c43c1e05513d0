"""`rfcheck fix`. The right values are worked by hand: 20 dBm is 100 mW, and 200 mW at 20 cm is 0.0398 mW/cm²."""

import io

import docx
import openpyxl
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from openpyxl.comments import Comment

from tests import tracked
from tests.office import converted, needs_office
from tests.reviews import GATEWAY, HOSTILE
from validator import Location, Settings, audit, pipeline, reviewing
from validator.cli import main
from validator.fix import excel, fixed, word
from validator.fix.notes import Note
from validator.outputs import Decision

HEADER = ["Mode", "Frequency (MHz)", "Power (dBm)", "Power (mW)", "Antenna gain (numeric)", "Distance (cm)"]
HEADER += ["Power density (mW/cm²)", "Limit (mW/cm²)"]
ROWS = [
    ["WLAN b", "2412", "17.00", "50.12", "2.00", "20", "0.0199", "1.0"],
    ["WLAN g", "2437", "23.00", "199.53", "2.00", "20", "0.0794", "1.0"],
    ["WLAN n", "2462", "20.00", "10.00", "2.00", "20", "0.0040", "1.0"],
]
PROSE = ["RF exposure evaluation", "FCC ID: 1AB3C-XY100", "The general population MPE limits of 47 CFR 1.1310 apply."]


def saved(document):
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


@pytest.fixture(scope="module")
def report():
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Report 10.00"
    for line in PROSE:
        document.add_paragraph(line)
    table = document.add_table(0, len(HEADER))
    for row in (HEADER, *ROWS):
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.paragraphs[0].add_run(text[:1]).bold = True  # Word cuts text into runs anywhere.
            cell.paragraphs[0].add_run(text[1:])
    document.add_paragraph("The device complies with the MPE limit.")
    return saved(document)


def comments(content):
    return [comment.text for comment in docx.Document(io.BytesIO(content)).comments]


def changed(original, copy):
    pairs = zip(tracked.lines(original), tracked.lines(tracked.resolved(copy, accept=True)), strict=True)
    return {old: new for old, new in pairs if old != new}


def test_a_wrong_figure_and_what_follows_from_it_are_tracked(report, tmp_path):
    (tmp_path / "a.docx").write_bytes(report)
    assert main(["fix", str(tmp_path / "a.docx")]) == 0
    copy = (tmp_path / "a-corrected.docx").read_bytes()
    assert changed(report, copy) == {"10.00": "100.00", "0.0040": "0.0398"}
    assert tracked.characters(tracked.resolved(copy, accept=False)) == tracked.characters(report)
    assert all(any(word in text for text in comments(copy)) for word in ("100.00", "0.0398", "1AB3C"))
    assert [one.rule for one in audit(tmp_path / "a-corrected.docx").findings if one.severity != "note"] == ["fcc-id"]
    before, after = tracked.parts(report), tracked.parts(copy)
    assert {name for name in before if before[name] != after[name]} <= {
        tracked.BODY,
        "[Content_Types].xml",
        "word/_rels/document.xml.rels",
    }


def test_nothing_is_overwritten_unasked_and_other_formats_are_refused(report, tmp_path):
    for name in ("a.docx", "a-corrected.docx"):
        (tmp_path / name).write_bytes(report)
    source = str(tmp_path / "a.docx")
    assert main(["fix", source]) == main(["fix", source, "--output", source]) == 2
    assert main(["fix", source, "--output", str(tmp_path / "a.pdf")]) == 2
    assert main(["fix", str(GATEWAY), "--output", str(tmp_path / "b.docx")]) == 2
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [report, report]


def audit_of(content):
    return reviewing.judge(pipeline.report_of(content, "a.docx"), "a.docx", None, Settings())


def test_a_dismissed_finding_changes_nothing(report):
    result = audit_of(report)
    dismissed = {finding.id: Decision("dismissed") for finding in result.findings}
    assert fixed(report, "a.docx", Settings(), result, dismissed).content == report


def test_the_value_from_the_primary_inputs_is_preferred(report):
    result = audit_of(report)
    next(figure for figure in result.figures if figure.printed == "0.0040").corrected = 0.0397
    assert changed(report, fixed(report, "a.docx", Settings(), result).content)["0.0040"] == "0.0397"


def with_paragraph(xml):
    document = docx.Document()
    document.element.body.insert(0, parse_xml(f"<w:p {nsdecls('w', 'm')}>{xml}</w:p>"))
    return saved(document)


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


@pytest.mark.parametrize(
    ("xml", "start", "old", "new", "result"),
    [
        (run("1.5 and 1.5 and 1.5"), 8, "1.5", "2.5", "1.5 and 2.5 and 1.5"),
        (run("1.5 ", "<w:vanish/>") + run("is   −1.5 dB"), 3, "-1.5", "-2.0", "1.5 is   −2.0 dB"),
        ("<w:r><w:t>a</w:t><w:br/><w:t>1.5</w:t><w:br/><w:t>b</w:t></w:r>", 2, "1.5", "2.5", "a2.5b"),
        (f'<w:ins w:id="1" w:author="Lab">{run("is 1.5 mW")}</w:ins>', 3, "1.5", "2.5", "is 2.5 mW"),
        (f"<w:hyperlink>{run('is 1.')}</w:hyperlink>{run('5 mW')}", 3, "1.5", "2.5", "is 2.5 mW"),
        ("<m:oMath><m:r><m:t>S=1.5 mW</m:t></m:r></m:oMath>", 2, "1.5", "2.5", "S=2.5 mW"),
        (run("1.2×10") + run("-3", '<w:vertAlign w:val="superscript"/>'), 0, "1.2×10^{-3}", "4.6×10^{-4}", "4.6×10-4"),
    ],
    ids=["repeated", "hidden text", "breaks", "inserted", "link", "equation", "exponent"],
)
def test_the_very_number_is_replaced(xml, start, old, new, result):
    original = with_paragraph(xml)
    note = Note(Location(block=0, start=start, end=start + len(old)), [HOSTILE], old, new)
    copy, replaced = word.write(original, [note])
    assert replaced == 1 and list(changed(original, copy).values()) == [result]
    assert tracked.characters(tracked.resolved(copy, accept=False)) == tracked.characters(original)
    assert "<img src=x" in comments(copy)[0]
    assert not docx.Document(io.BytesIO(copy)).element.xpath("//w:ins//w:ins | //w:del//w:commentReference")


def test_a_comment_on_a_text_box_stands_outside_it():
    original = with_paragraph(f"<w:r><w:pict><w:txbxContent><w:p>{run('is 1.5')}</w:p></w:txbxContent></w:pict></w:r>")
    copy, replaced = word.write(original, [Note(Location(block=0, start=3, end=6), ["Why."], "1.5", "2.5")])
    assert (replaced, changed(original, copy)) == (1, {"is 1.5": "is 2.5"})
    assert len(docx.Document(io.BytesIO(copy)).element.xpath("w:body/w:p/w:r/w:commentReference")) == 1


def test_a_number_that_is_not_where_it_should_be_gets_a_comment_only():
    original = with_paragraph(run("is 7.5 mW"))
    copy, replaced = word.write(original, [Note(Location(block=0, start=3, end=6), ["Why."], "1.5", "2.5")])
    assert (replaced, changed(original, copy)) == (0, {}) and "by hand" in comments(copy)[0]


def test_a_workbook_gets_comments_and_keeps_its_cells():
    book = openpyxl.Workbook()
    for row in (*([line] for line in PROSE), [], HEADER, *ROWS):
        book.active.append(row)
    original = saved(book)
    copy = fixed(original, "a.xlsx", Settings()).content
    sheet = openpyxl.load_workbook(io.BytesIO(copy)).active
    assert "100.00" in sheet["D8"].comment.text and "0.0398" in sheet["G8"].comment.text
    assert list(sheet.values) == list(openpyxl.load_workbook(io.BytesIO(original)).active.values)


@pytest.fixture
def commented():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["B1"] = 2, "=A1*2"
    book.active["A1"].comment = Comment("Measured.", "Lab")
    book.create_sheet("Other")["A1"] = "=Sheet!B1"
    places = [Location(sheet=sheet, cell=cell) for sheet, cell in (("Sheet", "A1"), ("Sheet", "B1"), ("Other", "A1"))]
    return saved(book), excel.write(saved(book), [Note(place, ["Ours.", HOSTILE]) for place in places])


def assert_both_kept(book):
    assert book["Sheet"]["A1"].comment.text.startswith("Measured.") and "Ours." in book["Sheet"]["A1"].comment.text
    for cell, formula in ((book["Sheet"]["B1"], "=A1*2"), (book["Other"]["A1"], "=Sheet!B1")):
        assert cell.value == formula and "Ours." in cell.comment.text


def test_formulas_and_the_labs_own_comments_stay(commented):
    original, copy = commented
    assert_both_kept(openpyxl.load_workbook(io.BytesIO(copy)))
    assert tracked.parts(copy)["xl/worksheets/sheet1.xml"] == tracked.parts(original)["xl/worksheets/sheet1.xml"]


@needs_office
def test_libreoffice_opens_the_commented_workbook(commented, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(commented[1])
    assert_both_kept(openpyxl.load_workbook(converted(tmp_path / "a.xlsx", "xlsx")))
