import os

import pytest
from PIL import Image, ImageDraw

from tests.readers.pdf.drawing import HEIGHT, RESULTS, WIDTH, Pdf, find, lines, tables
from validator.readers.pdf import read_pdf
from validator.readers.pdf.recovery import ocr

needs_ocr = pytest.mark.skipif(not ocr.is_installed(), reason="the ocr extra is not installed")
SENTENCE = "The antenna gain is -1.5 dBi at every frequency."


def report() -> Pdf:
    pdf = Pdf()
    pdf.text(60, 150, SENTENCE)
    pdf.table(200, RESULTS)
    return pdf


def scan(angle=0.0) -> Pdf:
    image = report().image().rotate(angle, Image.Resampling.BICUBIC, expand=angle > 45, fillcolor=255)
    size = (HEIGHT, WIDTH) if image.width > image.height else (WIDTH, HEIGHT)
    pdf = Pdf(size)
    pdf.picture(image, 0, 0, *size)
    return pdf


def with_picture(image) -> Pdf:
    pdf = Pdf()
    pdf.text(60, 150, "Results:")
    pdf.picture(image, 50, 190, 320, 80)
    pdf.text(60, 300, "The device complies.")
    return pdf


def table_picture():
    return report().image(3).crop((150, 570, 1110, 810))


@pytest.fixture
def without_extra(monkeypatch):
    monkeypatch.setattr(ocr, "is_installed", lambda: False)


@pytest.mark.parametrize("make", [scan, lambda: with_picture(table_picture())], ids=["scan", "picture"])
def test_without_the_extra_the_gap_names_the_page_and_the_command(without_extra, make):
    (gap,) = make().read().gaps
    assert gap.page == 1
    assert "pip install rapidocr onnxruntime" in gap.reason


def test_ocr_can_be_turned_off():
    document = scan().read(ocr=False)
    assert (document.blocks, [gap.reason for gap in document.gaps]) == ([], ["the page is a scan; OCR is turned off"])


def test_photographs_plots_formulas_and_blank_scans_are_no_gap(without_extra):
    photograph = Image.effect_mandelbrot((640, 160), (-2, -1, 1, 1), 40)
    plot = Image.new("L", (640, 160), 255)
    pen = ImageDraw.Draw(plot)
    for n in range(9):
        pen.line((0, n * 19.9, 640, n * 19.9), width=2)
        pen.line((n * 79.9, 0, n * 79.9, 160), width=2)
    pen.line([(x, 20 + x * x * 7 % 120) for x in range(0, 640, 9)], width=2)
    formula = report().image(3).crop((150, 330, 1110, 570))
    blank = Pdf()
    blank.picture(Image.new("L", (60, 80), 250), 0, 0, WIDTH, HEIGHT)
    trials = [*map(with_picture, (photograph, plot, formula)), blank]
    assert [pdf.read().gaps for pdf in trials] == [[]] * 4


def test_a_page_of_unmapped_glyphs_is_a_gap(without_extra):
    pdf = Pdf()
    pdf.canvas.addLiteral("BT /F1 10 Tf 60 700 Td <0102030405060708010203040506> Tj ET")
    (gap,) = pdf.read().gaps
    assert "fonts" in gap.reason


def test_a_huge_page_is_rendered_within_bounds(without_extra):
    pdf = Pdf((14000, 14000))
    pdf.picture(Image.new("L", (8, 8), 255), 0, 0, 14000, 14000)
    assert read_pdf(pdf.data()).gaps == []


@needs_ocr
@pytest.mark.parametrize("angle", [-1.5, 90, 180])
def test_a_scan_reads_as_its_original(angle):
    document = scan(angle).read()
    assert (tables(document), lines(document), document.gaps) == ([RESULTS], [SENTENCE], [])


@needs_ocr
def test_scanned_tick_boxes_are_read():
    original = report()
    for x, label in ((60, "Portable"), (160, "Mobile")):
        original.rect(x, 291, 10, 10)
        original.text(x + 14, 300, label)
    original.line(160, 291, 170, 301)
    original.line(160, 301, 170, 291)
    pdf = Pdf()
    pdf.picture(original.image(), 0, 0, WIDTH, HEIGHT)
    assert lines(pdf.read())[-1] == "☐ Portable ☒ Mobile"


@needs_ocr
def test_boxes_are_on_the_skewed_page():
    text = find(scan(2).read(), "0.0079")
    # The figure starts at (265, 250) on the original, which is turned about (300, 400).
    left, top, _, bottom = text.boxes[0]
    assert (left, (top + bottom) / 2) == pytest.approx((260, 251.5), abs=2)
    assert not text.doubtful


@needs_ocr
def test_a_picture_of_a_table_takes_its_place_in_the_text():
    document = with_picture(table_picture()).read()
    assert tables(document) == [RESULTS]
    assert [document.blocks[n].text.value for n in (0, 2)] == ["Results:", "The device complies."]


@needs_ocr
def test_unsure_characters_and_digits_beside_a_lost_point_are_doubtful():
    from validator.readers.pdf.recovery.ocr.letters import glyphs_of
    from validator.readers.pdf.recovery.ocr.network import Letter
    from validator.readers.pdf.recovery.ocr.phrases import Blot, Phrase

    blots = [Blot(x, 0, x + 14, 22, x) for x in (0, 26, 44, 62)] + [Blot(18, 18, 22, 22, 1)]
    letters = [Letter("2", 7, 0.99), Letter("5", 33, 0.99), Letter("1", 51, 0.99), Letter("8", 69, 0.6)]
    whole = glyphs_of(letters, Phrase(0, 0, 76, 22, blots[:4]), 22)
    assert [glyph.doubtful for glyph in whole] == [False, False, False, True]
    pointed = glyphs_of(letters, Phrase(0, 0, 76, 22, blots), 22)
    assert [glyph.doubtful for glyph in pointed[:2]] == [True, True]


@needs_ocr
def test_a_picture_that_the_caller_does_not_want_is_neither_table_nor_gap():
    document = with_picture(table_picture()).read(skip_picture=lambda words: RESULTS[0][0] in words)
    assert (tables(document), document.gaps) == ([], [])


@needs_ocr
def test_rules_that_break_up_are_mended():
    image = report().image(3)
    pen = ImageDraw.Draw(image)
    for y in (200, 220, 240, 260):
        for x in (115, 215, 315):
            pen.rectangle((3 * x, 3 * y - 4, 3 * (x + 33), 3 * y + 4), fill=255)
    pdf = Pdf()
    pdf.picture(image, 0, 0, WIDTH, HEIGHT)
    assert tables(pdf.read()) == [RESULTS]


@needs_ocr
@pytest.mark.parametrize(("word", "read"), [("Calibration", True), ("Exposure", False)])
def test_a_long_scan_is_read_only_if_a_heading_is_wanted(word, read, monkeypatch):
    monkeypatch.setattr("validator.readers.pdf.recovery.unread.SHORT_SCAN", 1)
    original, pdf = report(), Pdf()
    original.text(60, 120, "Calibration Certificate", 14, "Helvetica-Bold")
    image = original.image()
    for _ in range(2):
        pdf.picture(image, 0, 0, WIDTH, HEIGHT)
        pdf.page()
    document = pdf.read(wanted=lambda words: word in words)
    assert bool(document.blocks) == read
    assert ["only the headings" in gap.reason for gap in document.gaps] == ([] if read else [True])


@needs_ocr
def test_telemetry_is_off_whatever_the_environment_says(monkeypatch):
    from validator.readers.pdf.recovery.ocr import network

    monkeypatch.setenv("ORT_DISABLE_TELEMETRY", "0")
    network._model.cache_clear()
    network._model()
    assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"
