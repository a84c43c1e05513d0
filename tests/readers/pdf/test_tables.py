import pytest

from tests.readers.pdf.drawing import HEIGHT, RESULTS, Pdf, find, lines, tables
from validator.document import Paragraph, Table


@pytest.mark.parametrize(
    "style",
    [{}, {"outer": False}, {"down": False}, {"across": False}, {"across": False, "down": False}],
    ids=["grid", "no outer border", "horizontal rules", "vertical rules", "no rules"],
)
def test_a_table_is_found_however_it_is_ruled(style):
    pdf = Pdf()
    pdf.text(60, 90, "The results are these:")
    pdf.table(100, RESULTS, **style)
    pdf.text(60, 180, "Both radios stay under the limit for the general population.")
    document = pdf.read()
    assert tables(document) == [RESULTS]
    assert [type(block) for block in document.blocks] == [Paragraph, Table, Paragraph]


def test_thin_rectangles_are_rules_and_shading_is_not():
    pdf = Pdf()
    for c in range(3):
        pdf.rect(60 + 100 * c, 100, 100, 20, fill=0.85)
        pdf.rect(65 + 100 * c, 104, 90, 12, fill=0.85)
    pdf.table(100, RESULTS, across=False, down=False)
    for n in range(4):
        for m in range(3):
            pdf.rect(60.5 + 100 * m, 100 + 20 * n, 99.5, 0.5, fill=0)
            pdf.rect(60 + 100 * n, 100.5 + 20 * m, 0.5, 19.5, fill=0)
    assert tables(pdf.read()) == [RESULTS]


def test_doubled_borders_add_no_rows_or_columns():
    pdf = Pdf()
    pdf.table(100, RESULTS, across=False, down=False)
    pdf.rect(58.5, 98.5, 303, 63)
    for r in range(3):
        for c in range(3):
            pdf.rect(61.3 + 100 * c, 101.3 + 20 * r, 97.4, 17.4)
    assert tables(pdf.read()) == [RESULTS]


def test_merged_cells_have_spans_and_keep_their_line_breaks():
    pdf = Pdf()
    pdf.rect(60, 100, 300, 60)
    for rule in ((160, 100, 160, 160), (260, 120, 260, 160), (160, 120, 360, 120), (60, 140, 360, 140)):
        pdf.line(*rule)
    pdf.lines(115, ["Frequen", "cy"], x=65)
    pdf.centred(260, 114, "Power")
    pdf.table(120, [["dBm", "mW"], ["10", ""]], x=160, across=False, down=False)
    pdf.text(65, 154, "2402")
    (table,) = pdf.read().blocks
    assert [(c.text.value, c.row, c.column, c.rows, c.columns) for c in table.cells] == [
        ("Frequen\ncy", 0, 0, 2, 1),
        ("Power", 0, 1, 1, 2),
        ("dBm", 1, 1, 1, 1),
        ("mW", 1, 2, 1, 1),
        ("2402", 2, 0, 1, 1),
        ("10", 2, 1, 1, 1),
        ("", 2, 2, 1, 1),
    ]


def test_rows_of_figures_without_rules_between_them_are_rows():
    rows = [["MHz", "dBm", "mW"], ["2402", "1.0", "1.26"], ["2440", "2.0", "1.58"], ["2480", "3.0", "2.00"]]
    pdf = Pdf()
    pdf.table(100, rows, across=False)
    for y in (100, 120, 180):
        pdf.line(60, y, 360, y)
    assert tables(pdf.read()) == [rows]


@pytest.mark.parametrize("left", [60, 40], ids=["free", "touching"])
def test_a_frame_round_the_page_is_no_table(left):
    pdf = Pdf()
    pdf.rect(40, 40, 300 if left == 40 else 520, 720)
    pdf.text(60, 80, "Before.")
    pdf.table(200, RESULTS, x=left)
    pdf.text(60, 400, "After.")
    document = pdf.read()
    assert (tables(document), lines(document)) == ([RESULTS], ["Before.", "After."])


def test_a_nested_table_follows_its_host():
    pdf = Pdf()
    pdf.rect(40, 80, 460, 100)
    pdf.line(140, 80, 140, 180)
    pdf.text(45, 100, "Results")
    pdf.table(100, RESULTS, x=160)
    assert tables(pdf.read()) == [[["Results", ""]], RESULTS]


def test_tables_that_touch_but_share_no_column_are_two():
    pdf = Pdf()
    for y, label, value in ((60, "Product", "Hub"), (80, "Model", "H1")):
        pdf.rect(60, y, 130, 20)
        pdf.rect(190, y, 170, 20)
        pdf.text(65, y + 14, label)
        pdf.text(195, y + 14, value)
    pdf.table(100, RESULTS)
    assert tables(pdf.read()) == [[["Product", "Hub"], ["Model", "H1"]], RESULTS]


@pytest.mark.parametrize("angle", [90, 270])
def test_turned_header_text_reads_forwards(angle):
    pdf = Pdf()
    pdf.table(160, [["BLE", "2.51"]])
    pdf.rect(60, 100, 100, 60)
    pdf.rect(160, 100, 100, 60)
    pdf.text(65, 130, "Radio and its mode")
    pdf.canvas.translate(200, HEIGHT - (155 if angle == 90 else 105))
    pdf.canvas.rotate(angle)
    pdf.canvas.drawString(0, 0, "Max power")
    pdf.canvas.drawString(0, -12, "(mW)")
    assert tables(pdf.read()) == [[["Radio and its mode", "Max power\n(mW)"], ["BLE", "2.51"]]]


def test_an_unruled_header_may_have_several_lines_and_groups():
    pdf = Pdf()
    pdf.centred(250, 100, "Output power")
    rows = [["Mode", "", "", "Power density"], ["", "(dBm)", "(mW)", "(mW/cm2)"], ["BLE", "4.0", "2.51", "0.0005"]]
    for y, row in zip((112, 124, 142), rows, strict=True):
        for x, cell in zip((100, 210, 290, 400), row, strict=True):
            pdf.centred(x, y, cell)
    assert tables(pdf.read()) == [
        [
            ["Mode", "Output power", "Output power", "Power density\n(mW/cm2)"],
            ["Mode", "(dBm)", "(mW)", "Power density\n(mW/cm2)"],
            ["BLE", "4.0", "2.51", "0.0005"],
        ]
    ]


def test_wrapped_cells_of_an_unruled_table_stay_in_their_row():
    rows = [["Mode", "Power\n(mW)", "Gain"], ["Wi-Fi\n5 GHz", "25.12\n(14 dBm)", "1.58"], ["BLE", "2.51", "1.00"]]
    pdf = Pdf()
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            pdf.lines(100 + 26 * r + 6 * ("\n" not in cell), cell.split("\n"), x=60 + 100 * c)
    assert tables(pdf.read()) == [rows]


def test_lists_and_aligned_equations_are_not_tables():
    pdf = Pdf()
    pdf.table(100, [["1.", "The worst case is shown."], ["2.", "The distance is 20 cm."]], across=False, down=False)
    pdf.table(200, [["Power", "= 25 mW"], ["Gain", "= 1.58"]], across=False, down=False)
    expected = ["1. The worst case is shown.", "2. The distance is 20 cm.", "Power = 25 mW", "Gain = 1.58"]
    assert lines(pdf.read()) == expected


@pytest.mark.parametrize("repeat", [True, False], ids=["header repeated", "header not repeated"])
@pytest.mark.parametrize("ruled", [True, False], ids=["ruled", "unruled"])
def test_a_table_over_a_page_break_is_one(repeat, ruled):
    more = [["LoRa", "79.43", "0.0158"], ["NFC", "0.01", "0.0001"]]
    pdf = Pdf()
    for number, (y, rows) in enumerate(((680, RESULTS), (70, RESULTS[:repeat] + more)), 1):
        pdf.text(60, 40, "Report No. 17")
        pdf.table(y, rows, across=ruled, down=ruled)
        pdf.text(60, 775, f"Page {number} of 2")
        pdf.page()
    document = pdf.read()
    assert tables(document) == [RESULTS + more]
    assert (find(document, "BLE").page, find(document, "LoRa").page) == (1, 2)


def test_a_table_with_another_header_on_the_next_page_is_another_table():
    other = [["Band", "Limit", "Ratio"], ["2.4 GHz", "1.0", "0.01"]]
    pdf = Pdf()
    pdf.table(680, RESULTS)
    pdf.page()
    pdf.table(70, other)
    assert tables(pdf.read()) == [RESULTS, other]
