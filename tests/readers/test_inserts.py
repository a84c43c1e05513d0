"""Pictures, hidden rows and other files within a file are read or named."""

import base64
import io
import select
import socket
import subprocess
import zipfile
from email.message import EmailMessage

import docx
import openpyxl
import pytest
from docx.shared import Cm
from openpyxl.drawing.image import Image as SheetImage
from PIL import Image

from tests.readers.pdf.drawing import RESULTS, Pdf, tables
from tests.readers.shapes import RELATION, archive, relations, shape
from validator.document import texts_of
from validator.errors import UnreadableError
from validator.readers import libreoffice, read
from validator.readers.pdf.recovery import ocr

needs_ocr = pytest.mark.skipif(not ocr.is_installed(), reason="the ocr extra is not installed")
needs_libreoffice = pytest.mark.skipif(not libreoffice.find_program(), reason="LibreOffice is not installed")


def saved(thing, *arguments, **options) -> bytes:
    thing.save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def page() -> Image.Image:
    pdf = Pdf()
    pdf.table(200, RESULTS)
    return pdf.image(2)


def table_picture() -> bytes:
    return saved(page().crop((100, 380, 740, 540)), "PNG")


def in_word(picture):
    document = docx.Document()
    document.add_picture(io.BytesIO(picture), width=Cm(12))
    return saved(document)


def in_excel(picture):
    workbook = openpyxl.Workbook()
    workbook.active.add_image(SheetImage(io.BytesIO(picture)), "B2")
    return saved(workbook)


def in_html(picture):
    return b'<html><img src="data:image/png;base64,%s">' % base64.b64encode(picture)


def in_markdown(picture):
    return b"# Results\n\n![](data:image/png;base64,%s)" % base64.b64encode(picture)


def in_mail(picture):
    message = EmailMessage()
    message.set_content('<p>See <img src="cid:one">', "html")
    message.add_related(picture, "image", "png", cid="<one>")
    return message.as_bytes()


HOLDERS = [in_word, in_excel, in_html, in_markdown, in_mail, bytes]


@needs_ocr
@pytest.mark.parametrize("holder", HOLDERS)
def test_a_picture_of_a_table_is_read(holder):
    document = read(holder(table_picture()))
    assert (tables(document), document.gaps, document.attachments) == ([RESULTS], [], [])


@pytest.mark.parametrize("holder", HOLDERS)
def test_without_ocr_it_is_named(holder):
    (gap,) = read(holder(table_picture()), ocr=False).gaps
    assert "picture" in gap.reason


@pytest.mark.parametrize("holder", HOLDERS[:-1])
def test_a_photograph_is_no_gap(holder):
    photograph = saved(Image.effect_mandelbrot((640, 400), (-2, -1, 1, 1), 40), "PNG")
    assert read(holder(photograph), ocr=False).gaps == []


@needs_ocr
def test_each_frame_of_a_tiff_is_a_page():
    blank = Image.new("L", page().size, 255)
    document = read(saved(blank, "TIFF", save_all=True, append_images=[page()]))
    assert (tables(document), document.pages, texts_of(document.blocks[0])[0].page) == ([RESULTS], 2, 2)


def test_a_linked_picture_is_named_unless_it_is_small():
    assert len(read(b'<html><img src="table.png" width=600>').gaps) == 1
    assert read(b'<html><p>a<img src="logo.png" style="width:120px">').gaps == []


def test_a_hidden_html_row_counts_if_it_has_a_figure():
    source = b"<table><tr><td>a<td>1<tr hidden><td>spare<td>0<tr style='display:none'><td>b<td>4.2</table>"
    document = read(source)
    assert shape(document) == [[["a", "1"], ["b", "4.2"]]]
    assert [text.hidden for text in texts_of(document.blocks[0])] == [False, False, True, True]


def test_hidden_prose_is_named_if_it_has_a_figure():
    (gap,) = read(b"<html><p>a<p hidden>Fill in clause 4.1.2<p hidden>The result is 4.2").gaps
    assert "figure 4.2 " in gap.reason


def test_a_hidden_word_row_is_read():
    source = docx.Document()
    for row, values in zip(source.add_table(2, 2).rows, (("a", "1"), ("b", "4.2")), strict=True):
        for cell, value in zip(row.cells, values, strict=True):
            cell.paragraphs[0].add_run(value).font.hidden = values[0] == "b"
    document = read(saved(source))
    assert (shape(document), document.gaps) == ([[["a", "1"], ["b", "4.2"]]], [])
    assert texts_of(document.blocks[0])[-1].hidden


def workbook() -> bytes:
    book = openpyxl.Workbook()
    for row in RESULTS:
        book.active.append(row)
    return saved(book)


def with_object(aspect: str) -> bytes:
    item = f'<o:OLEObject ProgID="Excel.Sheet.12" DrawAspect="{aspect}" r:id="one"/>'
    relation = f'<Relationship Id="one" Type="{RELATION}/package" Target="book.xlsx"/>'
    return archive(
        {
            "_rels/.rels": relations({"officeDocument": "word/document.xml"}),
            "word/_rels/document.xml.rels": f"<Relationships>{relation}</Relationships>",
            "word/document.xml": f"<w:document><w:p><w:r><w:object>{item}</w:object></w:r></w:p></w:document>",
            "word/book.xlsx": workbook(),
        }
    )


def test_an_embedded_workbook_is_read_in_place_and_an_icon_is_an_attachment():
    assert tables(read(with_object("Content"))) == [RESULTS]
    assert [attachment.name for attachment in read(with_object("Icon")).attachments] == ["book.xlsx"]


def test_an_email_gives_its_body_and_its_attachments():
    message = EmailMessage()
    message.set_content("Gain: 2 dBi ± 1", charset="latin-1")
    message.add_attachment(b"%PDF-1.4\n1 0 obj", "application", "pdf", filename="report.pdf", cte="8bit")
    document = read(message.as_bytes())
    assert (document.format, shape(document)) == ("email", ["Gain: 2 dBi ± 1"])
    assert [(one.name, one.data[:5]) for one in document.attachments] == [("report.pdf", b"%PDF-")]


@needs_libreoffice
def test_rtf_is_read_by_way_of_libreoffice():
    rows = "".join(r"\trowd\cellx2000\cellx4000\cellx6000 " + r"\cell ".join(row) + r"\cell\row " for row in RESULTS)
    document = read(rb"{\rtf1\ansi %s\pard\par}" % rows.encode())
    assert (document.format, tables(document)) == ("rtf", [RESULTS])


@needs_libreoffice
def test_libreoffice_fetches_nothing_that_a_document_links_to():
    office = "urn:oasis:names:tc:opendocument:xmlns"
    kind = "application/vnd.oasis.opendocument.text"
    with socket.create_server(("127.0.0.1", 0)) as server:
        content = (
            f'<o:document-content xmlns:o="{office}:office:1.0" xmlns:t="{office}:text:1.0" '
            f'xmlns:d="{office}:drawing:1.0" xmlns:x="http://www.w3.org/1999/xlink" '
            f'xmlns:s="{office}:svg-compatible:1.0"><o:body><o:text><t:p>Gain<d:frame s:width="12cm" s:height="4cm">'
            f'<d:image x:href="http://127.0.0.1:{server.getsockname()[1]}/a.png"/>'
            "</d:frame></t:p></o:text></o:body></o:document-content>"
        )
        manifest = (
            f'<m:manifest xmlns:m="{office}:manifest:1.0"><m:file-entry m:full-path="/" m:media-type="{kind}"/>'
            '<m:file-entry m:full-path="content.xml" m:media-type="text/xml"/></m:manifest>'
        )
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as file:
            for name, text in (("mimetype", kind), ("content.xml", content), ("META-INF/manifest.xml", manifest)):
                file.writestr(name, text)
        document = read(stream.getvalue())
        assert select.select([server], [], [], 0)[0] == []
    assert (shape(document), len(document.gaps)) == (["Gain"], 1)


def test_a_failure_of_libreoffice_is_not_blamed_on_the_file(monkeypatch):
    def hang(command):
        raise subprocess.TimeoutExpired(command, 1)

    monkeypatch.setattr(libreoffice, "find_program", lambda: "soffice")
    monkeypatch.setattr(libreoffice, "_run", hang)
    with pytest.raises(UnreadableError, match="LibreOffice did not convert it"):
        read(rb"{\rtf1 a}")
