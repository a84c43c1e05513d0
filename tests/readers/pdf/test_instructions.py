from pathlib import Path

import pdfplumber
import pytest
from pdfminer.psparser import LIT

from validator.readers.pdf.instructions import QuickPage, split
from validator.readers.pdf.streams import thin_out

CORPUS = Path(__file__).parents[3] / "corpus"


def test_operands_go_with_the_operator_after_them():
    assert split(rb"/F1 9.5 Tf[(a\)b)-20<41 42>]TJ .5 -1. Td(\101\n)' f*") == [
        (b"Tf", [LIT("F1"), 9.5]),
        (b"TJ", [[b"a)b", -20, b"AB"]]),
        (b"Td", [0.5, -1.0]),
        (b"'", [b"A\n"]),
        (b"f*", []),
    ]


@pytest.mark.parametrize(
    "data",
    [b"(a(b)c) Tj", b"% note\nq", b"/P <</MCID 0>> BDC", b"BI /W 1 ID x EI", b"<414> Tj", b"/A#20B gs", b"1-2 w"],
)
def test_anything_unusual_is_left_to_pdfminer(data):
    assert split(data) is None


@pytest.mark.parametrize("path", sorted(CORPUS.glob("*.pdf")), ids=lambda path: path.name)
def test_the_layout_is_that_of_pdfplumber(path):
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            expected = [(type(item), item.bbox) for item in page.layout]
            thin_out(page.page_obj)
            quick = QuickPage(pdf, page.page_obj, page.page_number)
            assert [(type(item), item.bbox) for item in quick.layout] == expected
            assert quick.extract_text() == page.extract_text()
