import io
import subprocess
import sys

import pypdfium2
import pytest
from PIL import ImageOps
from pypdf import PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject

from tests.readers.pdf.drawing import RESULTS, Pdf, find, lines, tables
from validator import limits
from validator.errors import UnreadableError
from validator.readers.pdf import read_pdf
from validator.readers.progress import followed_by


def three_pages(**options) -> bytes:
    pdf = Pdf(**options)
    for word in ("One", "Two", "Three"):
        pdf.text(60, 300, word)
        pdf.page()
    return pdf.data()


def test_pages_that_are_not_chosen_are_skimmed():
    document = read_pdf(three_pages(), lambda texts: [texts.index("Two") + 1, 99])
    assert (document.pages, document.skimmed, lines(document)) == (3, {1: "One", 3: "Three"}, ["Two"])
    assert find(document, "Two").page == 2


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_boxes_lie_on_the_ink_of_a_rotated_and_cropped_page(rotation, tmp_path):
    drawn = Pdf()
    drawn.text(200, 300, "0.0079")
    pdf = pypdfium2.PdfDocument(drawn.data())
    page = pdf[0]
    page.set_mediabox(-20, 30, 590, 790)
    page.set_cropbox(50, 100, 500, 700)
    page.set_rotation(rotation)
    pdf.save(tmp_path / "turned.pdf")
    data = (tmp_path / "turned.pdf").read_bytes()
    ink = ImageOps.invert(pypdfium2.PdfDocument(data)[0].render().to_pil().convert("L")).getbbox()
    left, top, right, bottom = zip(*find(read_pdf(data), "0.0079").boxes, strict=True)
    assert (min(left), min(top), max(right), max(bottom)) == pytest.approx(ink, abs=3)


def test_a_table_printed_sideways_is_read_upright():
    pdf = Pdf()
    pdf.canvas.translate(800, 0)
    pdf.canvas.rotate(90)
    pdf.table(300, RESULTS)
    assert tables(pdf.read()) == [RESULTS]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7\nnothing more", "damaged"),
        (three_pages()[:400], "damaged"),
        (three_pages(encrypt="secret"), "password"),
    ],
    ids=["empty", "no objects", "cut short", "password"],
)
def test_an_unreadable_file_is_refused_in_one_line(data, cause):
    with pytest.raises(UnreadableError, match=cause) as refusal:
        read_pdf(data)
    assert "\n" not in str(refusal.value)


def test_a_file_that_only_forbids_copying_is_read():
    from reportlab.lib.pdfencrypt import StandardEncryption

    data = three_pages(encrypt=StandardEncryption("", ownerPassword="owner", canCopy=0))
    assert lines(read_pdf(data)) == ["One", "Two", "Three"]


def test_a_wrong_cross_reference_is_repaired():
    data = three_pages().replace(b"startxref\n", b"startxref\n9")
    assert lines(read_pdf(data)) == ["One", "Two", "Three"]


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("MAX_PAGES", 0, "pages"), ("MAX_TABLE_CELLS", 8, "cells"), ("MAX_TEXT_CHARACTERS", 10, "characters")],
)
def test_limits_are_enforced(monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    pdf = Pdf()
    pdf.table(100, RESULTS)
    with pytest.raises(UnreadableError, match=cause):
        pdf.read()


def test_libraries_load_only_when_needed_and_stay_quiet(tmp_path):
    pdf = Pdf()
    pdf.canvas.addLiteral("/Nonsense g")
    pdf.text(60, 100, "Text")
    (tmp_path / "odd.pdf").write_bytes(pdf.data())
    script = (
        "import sys; from validator.readers.pdf import read_pdf\n"
        "assert not {'pdfplumber', 'pypdfium2'} & set(sys.modules)\n"
        "assert read_pdf(open(sys.argv[1], 'rb').read()).blocks\n"
        "assert not {'cv2', 'onnxruntime', 'rapidocr'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "odd.pdf"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_value_that_a_parent_field_holds_is_read():
    pdf = Pdf()
    pdf.text(60, 100, "Gain:")
    pdf.canvas.acroForm.textfield(name="gain", value="2.5", x=90, y=695, width=60, height=16)
    pdf.page()
    writer = PdfWriter(clone_from=io.BytesIO(pdf.data()))
    widget = writer.pages[0]["/Annots"][0].get_object()
    parent = DictionaryObject({NameObject(key): widget.pop(key) for key in ("/FT", "/T", "/V", "/DV")})
    parent[NameObject("/Kids")] = ArrayObject([widget.indirect_reference])
    widget[NameObject("/Parent")] = reference = writer._add_object(parent)
    writer.root_object["/AcroForm"][NameObject("/Fields")] = ArrayObject([reference])
    writer.write(stream := io.BytesIO())
    assert lines(read_pdf(stream.getvalue())) == ["Gain: 2.5"]


def test_a_row_that_a_page_break_cuts_is_whole_again():
    pdf = Pdf()
    pdf.table(700, [*RESULTS[:2], ["Wi-", "25.12", "0.0079"]])
    pdf.page()
    pdf.table(40, [["Fi", "", ""], ["LoRa", "100", "0.02"]])
    assert tables(pdf.read()) == [[*RESULTS, ["LoRa", "100", "0.02"]]]


def test_a_listener_is_told_of_each_page():
    steps = []
    with followed_by(steps.append):
        read_pdf(three_pages(), lambda texts: [2])
    assert steps == [(1, 3), (2, 3), (3, 3), (2, 3)]


def test_a_unit_on_the_next_page_goes_back_to_its_number():
    pdf = Pdf()
    pdf.text(60, 700, "The power density is 0.0079 mW/")
    pdf.page()
    pdf.text(60, 100, "cm2 at most.")
    assert lines(pdf.read()) == ["The power density is 0.0079 mW/cm2", "at most."]
