import io

import pypdfium2
import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.generic import RectangleObject

from tests import audits
from tests.readers.pdf.drawing import Pdf, find
from tests.reviews import audit_of, hostile, in_filing, rendered
from validator.errors import UnreadableError
from validator.location import Location
from validator.outputs import Decision
from validator.readers import read


def report(rotation=0, crop=None, password=None):
    pdf = Pdf()
    pdf.page()
    pdf.table(200, [["Mode", "Density"], ["WIFI", "0.00424"]])
    writer = PdfWriter(clone_from=io.BytesIO(pdf.data()))
    writer.pages[1].rotate(rotation)
    if crop:
        writer.pages[1].cropbox = RectangleObject(crop)
    if password:
        writer.encrypt("", password)
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()


def annotations(content):
    return [note.get_object() for page in PdfReader(io.BytesIO(content)).pages for note in page.annotations or ()]


@pytest.mark.parametrize("crop", [None, (30, 400, 500, 750)])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_the_highlight_covers_the_figure_and_nothing_else(tmp_path, rotation, crop):
    content = report(rotation, crop)
    left, top, right, bottom = zip(*find(read(content), "0.00424").boxes, strict=True)
    place = Location(page=2, box=(min(left), min(top), max(right), max(bottom)))
    finding = audits.finding(instances=[audits.instance(location=place, figure="f1")])
    audit = audit_of(tmp_path / "a.pdf", content, figures=[audits.figure(location=place)], findings=[finding])
    _, highlight = annotations(rendered("pdf", audit))
    points = highlight["/QuadPoints"]
    bounds = min(points[::2]), min(points[1::2]), max(points[::2]), max(points[1::2])
    assert pypdfium2.PdfDocument(report())[1].get_textpage().get_text_bounded(*bounds) == "0.00424"
    assert highlight["/Subtype"] == "/Highlight" and audits.WORKING in highlight["/Contents"]


def test_a_note_holds_the_findings_without_a_place(tmp_path):
    finding = audits.finding(instances=[], message="No distance is stated.", request="Please state it.")
    note, *_ = annotations(rendered("pdf", audit_of(tmp_path / "a.pdf", report(), findings=[finding])))
    assert note["/Subtype"] == "/Text"
    assert "No distance is stated." in note["/Contents"] and "Please state it." in note["/Contents"]


def test_a_dismissed_finding_leaves_no_mark(tmp_path):
    audit = audit_of(tmp_path / "a.pdf", report())
    (note,) = annotations(rendered("pdf", audit, decisions={audit.path: {"": Decision("dismissed", "private")}}))
    assert "dismissed 1 finding" in note["/Contents"] and "private" not in note["/Contents"]


@pytest.mark.parametrize("content", [report(password="owner"), report().replace(b"xref", b"")], ids=["locked", "bad"])
def test_whatever_could_be_audited_can_be_marked(tmp_path, content):
    assert len(annotations(rendered("pdf", audit_of(tmp_path / "a.pdf", content)))) == 2


def test_hostile_text_stays_in_its_comment(tmp_path):
    _, highlight = annotations(rendered("pdf", hostile(audit_of(tmp_path / "a.pdf", report()))))
    assert ") /JS [a](b) \\x1b[31m\\x00\\u202e" in highlight["/Contents"] and "/JS" not in highlight


def test_a_batch_is_joined_and_says_what_it_leaves_out(tmp_path, caplog):
    reports = [audit_of(tmp_path / name, report()) for name in ("a.pdf", "b.pdf")]
    joined = rendered("pdf", *reports, audit_of(tmp_path / "c.txt", b"text"))
    assert [item.title for item in PdfReader(io.BytesIO(joined)).outline] == ["a.pdf: flagged", "b.pdf: flagged"]
    assert len(annotations(joined)) == 4
    assert "c.txt cannot be marked up: it is not a PDF" in caplog.text


def test_a_changed_file_is_refused(tmp_path):
    audit = audit_of(tmp_path / "a.pdf", report())
    (tmp_path / "a.pdf").write_bytes(report(90))
    with pytest.raises(UnreadableError, match="has changed"):
        rendered("pdf", audit)


def test_a_filing_names_both_places_and_its_facts(tmp_path):
    _, facts, highlight = annotations(rendered("pdf", in_filing(audit_of(tmp_path / "a.pdf", report()))))
    assert "See manual.txt, line 3: 5 cm" in highlight["/Contents"]
    assert "Separation: 5 cm" in facts["/Contents"] and "No grant was found." in facts["/Contents"]
