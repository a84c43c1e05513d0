import pytest

from tests.readers.pdf.drawing import Pdf, lines, tables
from validator.document import Table
from validator.extraction.pages import exposure_pages, heads_limit_table
from validator.readers.pdf import read_pdf

CONTENTS = "Contents\n1 Product description ............ 3\n2 RF exposure and MPE limits ............ 5"
LABORATORY = "Test laboratory\nExample Labs, 1 Long Road, Springfield\nTelephone 555 0100"
TERMS = "Terms and conditions\nThe client accepts that our liability for damages is limited.\nWe give no warranty."
EQUIPMENT = "Instruments\nAnalyser 26.5 GHz, calibration due 2031-01-01"
PRODUCT = "Product name: Garden Hub\nFrequency range: 2402-2480 MHz\nAntenna gain: 2.5 dBi\nDevice category: mobile"
LIMITS = "7 RF exposure\nThe limit of 47 CFR 1.1310 is 1.0 mW/cm2 at a distance of 20 cm."
HEADER = [["Mode", "Power (mW)", "S (mW/cm2)"], ["BLE", "2.51", "0.0005"]]
CONTINUED = [["LoRa", "79.43", "0.0158"], ["Zigbee", "10.00", "0.0020"]]
CONCLUSION = "The radios cannot transmit simultaneously.\nThe device complies."


def plot(number: int) -> str:
    return f"Radiated emission, sweep {number}\nRBW 100 kHz\nMarker {number}.25 MHz 41.20 46.00"


def build(pages) -> bytes:
    pdf = Pdf()
    for number, page in enumerate(pages, 1):
        pdf.text(60, 40, "Report No. 2031-17, RF exposure laboratory")
        if isinstance(page, str):
            pdf.lines(200, page.splitlines())
        else:
            pdf.table(700 if page is HEADER else 80, page)
        pdf.text(60, 775, f"Page {number} of {len(pages)}")
        pdf.page()
    return pdf.data()


SECTION = [LIMITS, HEADER, CONTINUED, CONCLUSION]
EXPOSURE_REPORT = ["FCC ID: 2ABCD-HUB", CONTENTS, PRODUCT, LABORATORY, *SECTION, TERMS]
TEST_REPORT = [
    *("FCC ID: 2ABCD-HUB", CONTENTS, LABORATORY, PRODUCT, EQUIPMENT),
    *map(plot, range(15)),
    *SECTION,
    *map(plot, range(15, 25)),
    TERMS,
]


@pytest.mark.parametrize("pages", [EXPOSURE_REPORT, TEST_REPORT], ids=["exposure report", "test report"])
def test_skipping_pages_loses_nothing_that_a_full_read_declares(pages):
    data = build(pages)
    full, quick = read_pdf(data), read_pdf(data, exposure_pages)
    wanted = {1, *(pages.index(page) + 1 for page in (PRODUCT, *SECTION))}
    assert set(range(1, len(pages) + 1)) - set(quick.skimmed) == wanted
    assert quick.blocks == [
        block for block in full.blocks if (block.cells[0] if isinstance(block, Table) else block).text.page in wanted
    ]
    assert tables(quick) == [HEADER + CONTINUED]
    assert {*PRODUCT.splitlines(), *CONCLUSION.splitlines()} <= set(lines(quick))


def test_a_short_document_is_parsed_whole():
    assert exposure_pages([LABORATORY, TERMS, CONTENTS]) == {1, 2, 3}


def test_pages_without_text_are_chosen_since_they_may_be_scans():
    assert exposure_pages([""] * 30) == set(range(1, 31))
    assert exposure_pages(["RF exposure report for a hub", CONTENTS, "", TERMS]) == {1, 3}


def test_text_without_spaces_is_understood():
    pages = [page.replace(" ", "") for page in ("A cover page and nothing else", LABORATORY, PRODUCT, CONCLUSION)]
    assert exposure_pages(pages) == {1, 3, 4}


def test_a_section_ends_on_the_page_where_the_next_test_starts():
    pages = ["A cover page and nothing else", *map(plot, range(20)), LIMITS]
    pages += ["BLE 2.51 0.0005\n8 Band edge\n" + plot(30), plot(31)]
    assert exposure_pages(pages) == {1, 22, 23}


def test_only_a_header_of_limits_alone_lets_a_picture_go_unread():
    header = "Frequency range (MHz) Electric field strength Magnetic field strength Power density Averaging time"
    assert not heads_limit_table(header.removesuffix(" Averaging time"))
    assert not heads_limit_table("Frequency range E-field H-field Power density Reference level Verdict")
    assert heads_limit_table(header)
    assert not heads_limit_table(f"{header} Result")
    assert not heads_limit_table("Frequency range Top Left Right E-field H-field")
