"""Files past a limit are refused, and no file gives anything but a Document or an UnreadableError."""

import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.readers.shapes import word_file
from validator import limits
from validator.document import Table
from validator.errors import UnreadableError
from validator.readers import read
from validator.readers.office.number_format import display

fuzz = settings(derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=[*HealthCheck])

PIECES = [
    *("<table>", "</table>", "<tr>", "</tr>", "<td>", "</td>", "<td rowspan=2>", "<td colspan=3>", "<td rowspan=0>"),
    *("<tbody>", "<p>", "<pre>", "<sup>", "<br>", "<!--", "<math>", "</math>", "<style>", "</style>", "<a b='", "&#1"),
    *("\\begin{tabular}{c}", "\\end{tabular}", "\\multirow{2}{*}", "\\multicolumn{2}{c}", "\\\\", "\\[", "\\]", "\\("),
    *("\n", "\n", "\n", "\n\n", "\t", " ", "  ", "    ", "---", "+---+", "| ", " |", "**", "$$", "# ", "~~", "sep="),
    *("a", "Mode", "4.5", "\xa0", "\ue000", "Â±", "☐", "■", *'|*_$`&{}[](),;"<>\\'),
]
WORD_TAGS = ["p", "r", "t", "tbl", "tr", "tc", "tcPr", "vMerge", "hMerge", "gridSpan", "sdt", "fldChar", "oMath", "f"]


def check(data, name=""):
    try:
        document = read(data, name)
    except UnreadableError as error:
        assert str(error) and "\n" not in str(error)
        return
    for block in document.blocks:
        if isinstance(block, Table):
            places = [(cell.row, cell.column) for cell in block.cells]
            covered = sum(cell is not None for row in block.grid() for cell in row)
            assert places == sorted(places)
            assert covered == sum(cell.rows * cell.columns for cell in block.cells), "cells overlap"
        else:
            assert block.text.value.strip()


@fuzz
@given(st.lists(st.sampled_from(PIECES), max_size=60), st.sampled_from(["a.txt", "a.md", "a.csv", "a.html"]))
def test_any_markup(pieces, name):
    check("".join(pieces).encode(), name)


@fuzz
@given(st.binary(max_size=200) | st.text().map(str.encode))
def test_any_bytes(data):
    check(data)


def element(children):
    return st.builds(
        lambda tag, value, inner: f'<w:{tag} w:val="{value}">{"".join(inner)}</w:{tag}>',
        st.sampled_from(WORD_TAGS),
        st.sampled_from(["restart", "2", "-1", "x"]),
        st.lists(children, max_size=4),
    )


@fuzz
@given(st.recursive(st.just("<w:p><w:r><w:t>a</w:t></w:r></w:p>"), element, max_leaves=12))
def test_any_word_structure(body):
    check(word_file(body))


@fuzz
@given(st.floats(allow_nan=False, allow_infinity=False), st.text('0#?.,%E+-;"[]<>=1\\_@ydh:/ ', max_size=12))
def test_any_number_format(number, code):
    assert isinstance(display(number, code), str)


@pytest.mark.parametrize(
    "unit", ["<a b='", "<!--", "<svg>", "<b>", "**a ", " *a", " _a", "\\(", "[", "$a", "a|", "a  b\n", "| a\n", "$$\n"]
)
@pytest.mark.parametrize("name", ["a.md", "a.html"])
def test_repeated_markup_takes_no_quadratic_time(unit, name):
    start = time.process_time()
    check(("<p>a " + unit * (40_000 // len(unit))).encode(), name)
    assert time.process_time() - start < 3


HUGE = {
    "column span": b"<table><tr><td colspan=999999999>a<td>b</table>",
    "sparse grid": b"<table><tr><td colspan=5000>a<td>b" + b"<tr><td>c" * 5000 + b"</table>",
    "latex span": b"\\begin{tabular}{c}\\multicolumn{999999999}{c}{a} & b\\end{tabular}",
    "word span": word_file('<w:tbl><w:tr><w:tc><w:tcPr><w:gridSpan w:val="999999999"/></w:tcPr></w:tc></w:tr></w:tbl>'),
    "ragged rows": b"a\t" * 5000 + b"\nb\tc" * 5000,
    "lines": b"a\n" * 600_000,
}


@pytest.mark.parametrize("case", HUGE)
def test_too_much_is_refused(case):
    with pytest.raises(UnreadableError, match="more than the limit"):
        read(HUGE[case])


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_MARKUP_ITEMS", "MAX_TEXT_CHARACTERS"])
def test_a_file_that_unpacks_to_too_much(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5000)
    with pytest.raises(UnreadableError, match="more than the limit"):
        read(word_file("<w:p><w:r><w:t>text</w:t></w:r></w:p>" * 5000))


def test_entities_are_never_expanded():
    with pytest.raises(UnreadableError, match="document type"):
        read(word_file("<w:p><w:r><w:t>&a;</w:t></w:r></w:p>", prolog='<!DOCTYPE d [<!ENTITY a "text">]>'))


@pytest.mark.parametrize("data", [word_file("<w:sdt>" * 2000 + "</w:sdt>" * 2000), b"<table><td>" * 2000], ids="wh")
def test_deep_nesting_is_refused(data):
    with pytest.raises(UnreadableError, match="nested"):
        read(data)
