"""What `extract` makes of headers, cells and sentences."""

import pytest

from validator.pipeline import extract


@pytest.fixture
def read(tmp_path):
    def report(body, suffix=".md"):
        path = tmp_path / f"report{suffix}"
        path.write_text(f"RF Exposure Evaluation under 47 CFR 1.1310\n\n{body}\n", encoding="utf-8")
        return extract(path)

    return report


def numbers(report):
    return [(entry.printed, entry.role, entry.unit) for entry in report.entries()]


def figures(report):
    return [number for number in numbers(report) if number[1] != "other"]


def row(header, cell):
    return f"| Frequency (MHz) | {header} | Power density (mW/cm²) |\n|-|-|-|\n| 2437 | {cell} | 0.04 |"


@pytest.mark.parametrize(
    ("header", "cell", "found"),
    [
        ("Max. tune-up power (dBm)", "20.0", [("20.0", "max_power", "dBm")]),
        ("Measured power (dBm)", "19.20", [("19.20", "measured_power", "dBm")]),
        ("Tune-up power (dBm)", "19±1", [("19", "target_power", "dBm"), ("1", "tolerance", "dB")]),
        ("E.I.R.P. [W]", "0.2", [("0.2", "eirp", "W")]),
        ("Antenna gain", "0.485 (-3.14dBi)", [("0.485", "gain", "numeric"), ("-3.14", "gain", "dBi")]),
        ("Duty cycle", "50 %", [("50", "duty", "%")]),
        ("Cable loss (dB)", "1,5", [("1,5", "loss", "dB")]),
        ("Separation (mm)", "200", [("200", "distance", "mm")]),
    ],
)
def test_a_column(read, header, cell, found):
    assert numbers(read(row(header, cell))) == [("2437", "frequency", "MHz"), *found, ("0.04", "density", "mW/cm2")]


def test_merged_headers_and_cells(read):
    report = read(
        "<table><tr><th rowspan=2>Frequency (MHz)<th colspan=2>Antenna gain<th rowspan=2>EIRP (mW)"
        "<tr><th>dBi<th>numeric<tr><td>2412<td rowspan=2>3.0<td rowspan=2>2.00<td>100<tr><td>2462<td>80</table>",
        ".html",
    )
    first, second = [one for one in report.evaluations if one.table is not None]
    gains = [entry for entry in first.entries if entry.role == "gain"]
    assert [(entry.printed, entry.unit) for entry in gains] == [("3.0", "dBi"), ("2.00", "numeric")]
    assert second.shares == [entry.id for entry in gains]


@pytest.mark.parametrize(
    ("text", "topic", "values"),
    [
        ("FCC ID: 2ZZZZ-T100", "fcc_id", ["2ZZZZ-T100"]),
        ("Device category: ☐ Portable ☒ Mobile ☐ Fixed", "category", ["mobile"]),
        ("The EUT is a portable device.", "category", ["portable"]),
        ("If the EUT is a portable device, SAR applies.", "category", []),
        ("The radios cannot transmit at the same time.", "simultaneous", ["apart"]),
    ],
)
def test_a_statement(read, text, topic, values):
    assert read(f"{text}\n\n{row('EIRP (mW)', '200')}").values(topic) == values


def test_a_number_keeps_its_line(read):
    report = read("Antenna gain: 2.5 dBi\n\n" + row("EIRP (mW)", "200"))
    assert {entry.printed: entry.location.line for entry in report.entries()} == {
        "2.5": 3,
        "2437": 7,
        "200": 7,
        "0.04": 7,
    }


@pytest.mark.parametrize(
    "text",
    [
        "Power supply: DC 3.0 V",
        "Accreditation No.: 4346.01",
        "Relative humidity: Min. = 30%, Max. = 70%",
        "One slot of eight, so the power is divided by (8/1) => -9.03 dB",
        "| Equipment | Cal. date (mm-dd-yy) |\n|-|-|\n| Sensor | 07-22-2020 |\n| Meter | 03-07-2020 |",
    ],
)
def test_what_is_no_figure_of_the_evaluation(read, text):
    assert figures(read(text)) == []


def test_a_data_rate_is_no_power(read):
    assert numbers(read("| Max. output power | 1 Mbps: 5.71 dBm |\n|-|-|")) == [("5.71", "power", "dBm")]


def test_a_spreadsheet_error_is_no_zero(read):
    assert numbers(read(row("Power (dBm)", "#DIV/0!"))) == [("2437", "frequency", "MHz"), ("0.04", "density", "mW/cm2")]


def test_cells_that_each_hold_a_label_and_its_value(read):
    rows = ["Frequency: 915 MHz | Distance: 20 cm", "- | -", "Conducted power: 22.0 dBm | Antenna gain: 1.4 dBi"]
    assert numbers(read("\n".join(f"| {row} |" for row in rows))) == [
        ("915", "frequency", "MHz"),
        ("20", "distance", "cm"),
        ("22.0", "power", "dBm"),
        ("1.4", "gain", "dBi"),
    ]


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("Power density: 0.019 44 mW/cm²", [("0.019 44", "density", "mW/cm2")]),
        ("Frequency and distance: 2.402 5 mm", [("2.402", "frequency", "GHz"), ("5", "distance", "mm")]),
        ("Time-averaged power ............ 27 W", [("27", "average_power", "W")]),
        ("Model: LP-410W", []),
    ],
)
def test_a_line(read, line, found):
    assert [number for number in figures(read(line)) if number[2]] == found
