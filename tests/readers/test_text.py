import pytest

from tests.readers.shapes import shown, spans
from validator.readers import read

TABLE = [["Mode", "Max power", "Gain"], ["BLE", "4.5", "2"], ["WLAN b", "17.25", "-1"]]
FORMS = {
    "tabs": "Mode\tMax power\tGain\t\t\n--\t-----\t---\nBLE\t4.5\t2\t\t\nWLAN b\t17.25\t-1\t\t",
    "typed tabs": "Mode\t\tMax power\tGain\nBLE\t\t4.5\t\t2\nWLAN b\t17.25\t\t-1",
    "double spaced": "Mode\tMax power\tGain\n\nBLE\t4.5\t2\n\nWLAN b\t17.25\t-1",
    "pipes": "| **Mode** | Max power | Gain |\n|:--|--:|---|\n| BLE | 4.5 | 2 |\n| WLAN b | 17.25 | -1 |",
    "bare pipes": "Mode | Max power | Gain\n--- | --- | ---\nBLE | 4.5 | 2\nWLAN b | 17.25 | -1",
    "spaces": "Mode    Max power  Gain\n------  ---------  ----\nBLE           4.5     2\nWLAN b      17.25    -1",
    "spaced rows": "Mode    Max power   Gain\n\nBLE     4.5         2\n\nWLAN b  17.25       -1",
    "full cells": "Mode   Max power  Gain\nBLE    4.5        2\nWLAN b 17.25      -1",
    "not lined up": "Mode    Max power    Gain\nBLE    4.5    2\nWLAN b    17.25    -1",
    "framed": "+--------+-----------+------+\n| Mode   | Max power | Gain |\n+========+===========+======+\n"
    "| BLE    | 4.5       | 2    |\n| WLAN b | 17.25     | -1   |\n+--------+-----------+------+",
    "box drawing": "┌──────┬─────────┬────┐\n│Mode  │Max power│Gain│\n├──────┼─────────┼────┤\n"
    "│BLE   │4.5      │2   │\n│WLAN b│17.25    │-1  │\n└──────┴─────────┴────┘",
    "html": "<table><tr><th>Mode<th>Max power<th>Gain\n\n<tr><td>BLE<td>4.5<td>2<tr><td>WLAN b<td>17.25<td>-1</table>",
    "latex": "\\begin{tabular}{|l|p{2cm}|r|}\\hline\n\\textbf{Mode} & Max~power & Gain \\\\ \\hline\n"
    "BLE & 4.5 & 2 \\\\\nWLAN b & 17.25 & -1 \\\\ \\hline\n\\end{tabular}",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table(form):
    assert shown(f"Results:\n{FORMS[form]}\nThe end.\n", "a.txt") == ["Results:", TABLE, "The end."]


def test_empty_cells_and_band_names_stay():
    rows = [["Mode", "Power", "", "Limit"], ["", "dBm", "mW", ""], ["2.4 GHz", "", "", ""], ["b", "10", "10", "1"]]
    assert shown("Mode\tPower\t\tLimit\n\tdBm\tmW\t\n2.4 GHz\nb\t10\t10\t1") == [rows]


def test_aligned_rows_with_holes():
    text = "Mode   Power   Gain\n       (dBm)\nBLE    4.5     2\n       5.5     3\nWLAN           4"
    rows = [["Mode", "Power", "Gain"], ["", "(dBm)", ""], ["BLE", "4.5", "2"], ["", "5.5", "3"], ["WLAN", "", "4"]]
    assert shown(text) == [rows]


def test_figures_one_space_apart():
    text = "Mode   f        dBm   mW\nBLE    2 402    10.25 10.6"
    assert shown(text) == [[["Mode", "f", "dBm", "mW"], ["BLE", "2 402", "10.25", "10.6"]]]


def test_two_tables_stay_apart():
    assert shown("a\tb\n1\t2\n\nc\td\n3\t4") == [[["a", "b"], ["1", "2"]], [["c", "d"], ["3", "4"]]]


def test_merged_cells_in_a_frame_and_in_latex():
    framed = (
        "+------+----------+\n| Mode | Power    |\n|      +-----+----+\n|      | dBm | mW |\n"
        "+------+-----+----+\n| BLE  | 0   | 1  |\n+------+-----+----+"
    )
    latex = r"\begin{tabular}{ccc}\multirow{2}{*}{Mode} & \multicolumn{2}{c}{Power}\\ & dBm & mW\\ BLE&0&1\end{tabular}"
    for source in (framed, latex):
        assert shown(source) == [[["Mode", "Power", "Power"], ["Mode", "dBm", "mW"], ["BLE", "0", "1"]]]
        assert spans(read(source.encode()).blocks[0]) == {"Mode": (2, 1), "Power": (1, 2)}


@pytest.mark.parametrize(
    "line",
    [
        "S = P*G/(4*pi*R**2) = 2 * 3 * 4",
        "*100 and *(900/f2) and 5* or 6*",
        "* = plane-wave, ** = other",
        "P_out and P_{th} and G_t_max, Others _____",
        r"$a*b*c \_ \{ x_1 <b> y_2$",
        "d<5 mm and a<b or b>c, R&D",
        "E = |a| + |b|",
        "Tel: 1 | Fax: 2",
        "2402~2480 MHz and 5180~5240 MHz, 10^2*R^2",
    ],
)
def test_what_only_looks_like_markup_stays(line):
    assert shown(line, "a.md") == [line]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"**bold**, *two words*, _this_, ***both***, \* and a\_b", "bold, two words, this, both, * and a_b"),
        ("cm<sup>2</sup> <u>d<5</u><br>P<sub>t</sub> &le; $a<b$", "cm^{2} d<5\nP_{t} ≤ $a<b$"),
        ('<input checked="" type="checkbox"/> A [ ] B [x] C', "☒ A ☐ B ☒ C"),
        ("![logo](a.png)[rule](https://example.com) `a*b*c`", "rule a*b*c"),
        ("$$\nS = \\frac{P}{A}\n= 2\n$$", "$$ S = \\frac{P}{A} = 2 $$"),
        (r"\(\frac{a}{b}\) and \[mW\]", r"$\frac{a}{b}$ and [mW]"),
        ("1.\tPower includes the tolerance", "1. Power includes the tolerance"),
    ],
)
def test_markup_is_undone(source, expected):
    assert shown(source, "a.md") == [expected]


def test_a_bar_in_a_formula_does_not_end_the_cell():
    assert shown("| a | b |\n|---|---|\n| $|E|^2$ | 1 \\| 2 |") == [[["a", "b"], ["$|E|^2$", "1 | 2"]]]


def test_only_clear_wrapping_is_joined():
    text = (
        "The antenna of this device is to be kept at a distance of\n20 cm from all persons, and it must never be\n"
        "moved.  It is a mobile device.  That is all.\nP = the power that goes into the antenna, in milliwatts\n"
        "d = the distance\nGain: 2 dBi"
    )
    assert [block.text.line for block in read(text.encode()).blocks] == [1, 4, 5, 6]
    assert "distance of 20 cm" in shown(text)[0]


def test_headings():
    blocks = read(b"# One #\n\nTwo\n===\n\n**3. Three**\n\n**Gain: 2 dBi**\n# of antennas: 2").blocks
    assert [block.text.value for block in blocks if block.heading] == ["One", "Two", "3. Three"]


def test_a_table_as_pdftotext_lays_it_out():
    text = (
        "                   Output       Gain\n"
        "        Frequency                          2\n"
        " Radio             power   (dBi  (dBd (mW/cm )\n"
        "          (MHz)    (dBm)     )     )\n"
        "2.4G Wi-\n"
        "        2412-2462 21.0         3.6 1.45 0.057\n"
        "Fi\n"
        "LoRa    902.3      22.5        4.2 2.05 0.093\n"
    )
    (rows,) = shown(text, "a.txt")
    assert rows[0][:5] == ["Radio", "Frequency (MHz)", "Output power (dBm)", "Gain (dBi)", "Gain (dBd)"]
    assert rows[0][5].endswith("(mW/cm²)")
    assert rows[1:] == [
        ["2.4G Wi-Fi", "2412-2462", "21.0", "3.6", "1.45", "0.057"],
        ["LoRa", "902.3", "22.5", "4.2", "2.05", "0.093"],
    ]


def test_a_name_halfway_down_its_rows_spans_them():
    text = (
        "Side    Item            A     B     C\n"
        "        Distance (mm)   5\n"
        "Top     Result          1.1   1.2   1.3\n"
        "        Distance (mm)   9\n"
        "Edge    Result          0.6   0.7   0.8\n"
    )
    assert spans(read(text.encode()).blocks[0]) == {"Top": (2, 1), "5": (1, 3), "Edge": (2, 1), "9": (1, 3)}


def test_a_paragraph_for_each_cell_is_a_table_or_a_gap():
    rows = [["Mode", "f\n(MHz)", "P\n(dBm)", "G\n(dBi)"], ["BLE", "2402", "4.5", "2"], ["WLAN", "2412", "17", "-1"]]
    cells = [cell for row in rows for cell in row]
    assert shown("\n\n".join(["Results:", *cells, "The end."]), "a.txt") == ["Results:", rows, "The end."]
    (gap,) = read("\n\n".join(cells[:2] + cells[4:]).encode(), "a.txt").gaps
    assert "lost their columns" in gap.reason
