import pytest

from tests.readers.pdf.drawing import HEIGHT, Pdf, find, lines
from validator.document import UNKNOWN_GLYPH, Paragraph
from validator.readers.pdf.marks.symbols import decode

FULL = "The antenna of this transmitter is installed so that every person nearby stays at a distance that is no less"


def test_a_full_line_runs_on_and_a_short_one_is_a_break():
    pdf = Pdf()
    pdf.lines(100, [FULL, "than 20 cm.", "P = 25.12 mW", "G = 1.58"])
    assert lines(pdf.read()) == [FULL + " than 20 cm.", "P = 25.12 mW", "G = 1.58"]


def test_the_longest_line_of_a_page_of_short_ones_is_not_full():
    pdf = Pdf()
    written = ["antenna gain 2 dBi and conducted power 14 dBm", "limit 1 mW", "result 0.01 mW"]
    pdf.lines(100, written)
    assert lines(pdf.read()) == written


def test_a_word_broken_at_a_hyphen_gets_no_space():
    pdf = Pdf()
    pdf.lines(100, [FULL[:-7] + "tune-", "up power"])
    assert lines(pdf.read()) == [FULL[:-7] + "tune-up power"]


def test_an_equation_that_fills_its_line_is_not_joined_to_the_next():
    first = "S1 = 25.12 x 1.58 / (4 x 3.1416 x 400) = 39.6896 / 5026.56 = 0.0078960 mW/cm2 for the first radio at 20 cm"
    pdf = Pdf()
    pdf.lines(100, [first, "S2 = 0.0005"])
    assert lines(pdf.read()) == [first, "S2 = 0.0005"]


def test_headings_are_marked_but_bold_statements_are_not():
    pdf = Pdf()
    pdf.text(60, 100, "Exposure", 16)
    pdf.text(60, 130, "Test result", font="Helvetica-Bold")
    pdf.text(60, 160, "Verdict: pass", font="Helvetica-Bold")
    pdf.text(60, 190, FULL)
    assert [block.heading for block in pdf.read().blocks] == [True, True, False, False]


def test_raised_and_lowered_text_is_marked_and_has_boxes():
    pdf = Pdf()
    x = pdf.text(60, 100, "P")
    x = pdf.text(x, 102, "th", 6.5)
    x = pdf.text(x, 100, " = 7.8 x 10")
    x = pdf.text(x, 96, "-7", 6.5)
    pdf.text(x, 100, " W")
    text = find(pdf.read(), "P_{th} = 7.8 x 10^{-7} W")
    assert [box is None for box in text.boxes] == [character in "_^{} " for character in text.value]


def test_a_text_rise_is_a_superscript():
    pdf = Pdf()
    text = pdf.canvas.beginText(60, 700)
    text.textOut("mW/cm")
    text.setFont("Helvetica", 8)
    text.setRise(4)
    text.textOut("2")
    pdf.canvas.drawText(text)
    assert lines(pdf.read()) == ["mW/cm^{2}"]


@pytest.mark.parametrize(
    ("text", "font", "meaning"),
    [
        ("\uf06d", "ABCDEF+SymbolMT", "μ"),
        ("\uf0a3", "Symbol", "≤"),
        ("p", "Symbol", "π"),
        ("\uf0fe", "Wingdings-Regular", "☒"),
        ("\uf0a8", "Wingdings", "☐"),
        ("\uf052", "Wingdings 2", "☒"),
        ("\uf0a3", "Wingdings2", "☐"),
        ("☑", "Segoe UI Symbol", "☒"),
        ("p", "Segoe UI Symbol", "p"),
        ("\U0001d443", "CambriaMath", "P"),
        ("\U0001d70b", "CambriaMath", "π"),
        ("²", "Arial", "²"),
        ("(cid:17)", "Arial", UNKNOWN_GLYPH),
        ("\ue123", "Arial", UNKNOWN_GLYPH),
    ],
)
def test_glyphs_mean_what_they_show(text, font, meaning):
    assert decode(text, font) == meaning


def test_the_standard_symbol_font_is_read():
    pdf = Pdf()
    for number, sign in enumerate("π≤≥±√°"):
        pdf.text(60 + 10 * number, 100, sign, font="Symbol")
    assert lines(pdf.read()) == ["π ≤ ≥ ± √ °"]


def test_overprinted_bold_is_read_once():
    pdf = Pdf()
    for shift in (0, 0.3, 0.6):
        pdf.text(60 + shift, 100, "still 1100 mW")
    assert lines(pdf.read()) == ["still 1100 mW"]


def test_gaps_are_spaces_where_the_file_has_none():
    pdf = Pdf()
    x = 60
    for word in ("Antenna", "gain", "2.41", "dBi"):
        x = pdf.text(x, 100, word) + 2.5
    assert lines(pdf.read()) == ["Antenna gain 2.41 dBi"]


def test_text_that_looks_like_drawing_instructions_is_kept():
    pdf = Pdf()
    pdf.text(60, 100, "See the EMC report (annex /A gs 1)")
    assert lines(pdf.read()) == ["See the EMC report (annex /A gs 1)"]


def test_watermarks_and_white_text_are_dropped_but_not_white_on_dark():
    pdf = Pdf()
    pdf.text(60, 400, "Power 14 dBm")
    pdf.rect(50, 490, 200, 14, fill=0.2)
    pdf.canvas.setFillGray(1)
    pdf.text(60, 450, "hidden")
    pdf.text(60, 500, "shown")
    pdf.canvas.setFillGray(0.8)
    pdf.text(60, 405, "COPY", 40)
    pdf.canvas.setFillGray(0)
    pdf.canvas.rotate(30)
    pdf.text(260, 480, "DRAFT 1", 20)
    assert lines(pdf.read()) == ["Power 14 dBm", "shown"]


def test_drawn_squares_are_tick_boxes():
    pdf = Pdf()
    pdf.rect(60, 92, 9, 9)
    pdf.text(72, 100, "Portable")
    pdf.rect(120, 92, 9, 9)
    pdf.line(120, 92, 129, 101)
    pdf.line(120, 101, 129, 92)
    pdf.text(132, 100, "Mobile")
    pdf.rect(170, 92, 9, 9)
    pdf.text(171, 100, "X")
    pdf.text(182, 100, "Fixed")
    assert lines(pdf.read()) == ["☐ Portable ☒ Mobile ☒ Fixed"]


def test_form_fields_are_read():
    pdf = Pdf()
    form = pdf.canvas.acroForm
    form.checkbox(name="a", x=60, y=HEIGHT - 102, size=10, checked=True)
    form.checkbox(name="b", x=110, y=HEIGHT - 102, size=10, checked=False)
    form.textfield(name="c", x=90, y=HEIGHT - 204, width=80, height=14, value="2.5 dBi")
    pdf.text(73, 100, "Mobile")
    pdf.text(123, 100, "Portable")
    pdf.text(60, 200, "Gain:")
    assert lines(pdf.read()) == ["☒ Mobile ☐ Portable", "Gain: 2.5 dBi"]


def test_a_stacked_fraction_and_a_radical_become_one_line():
    pdf = Pdf()
    pdf.text(60, 100, "V =")
    pdf.centred(92, 94, "3.16")
    pdf.line(81, 97, 103, 97)
    pdf.centred(92, 107, "5")
    pdf.text(106, 100, "×")
    x = pdf.text(115, 100, "√", font="Symbol")
    end = pdf.text(x, 100, "2.48")
    pdf.line(x, 91, end, 91)
    pdf.text(end, 100, " = 0.995")
    assert lines(pdf.read()) == ["V = (3.16)/(5) × √(2.48) = 0.995"]


def test_an_underlined_figure_over_another_is_no_fraction():
    pdf = Pdf()
    pdf.lines(100, ["P = 1.64", "G = 2.00"])
    pdf.line(78, 101.2, 98, 101.2)
    assert lines(pdf.read()) == ["P = 1.64", "G = 2.00"]


def test_running_headers_and_footers_are_kept_once():
    pdf = Pdf()
    for number in (1, 2, 3):
        pdf.text(60, 40, "FCC ID: 2ABCD-X1")
        pdf.text(60, 200, f"Body {number}.")
        pdf.text(60, 770, f"Page {number} of 3")
        pdf.page()
    document = pdf.read()
    running = [block.text.value for block in document.blocks if isinstance(block, Paragraph) and block.running]
    assert running == ["FCC ID: 2ABCD-X1", "Page 1 of 3"]
    assert lines(document) == ["Body 1.", "Body 2.", "Body 3."]


def test_a_declaration_that_opens_every_page_is_not_a_running_header():
    pdf = Pdf()
    for power in (10, 12):
        pdf.lines(90, ["Antenna gain: 2 dBi", f"Power: {power} dBm"])
        pdf.page()
    assert lines(pdf.read()).count("Antenna gain: 2 dBi") == 2
