import pytest

from tests.readers.shapes import shown
from validator.errors import UnreadableError
from validator.readers import read


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_separators_with_a_title_and_a_note(separator):
    text = "Exposure\n\nMode,Power,Gain\nBLE,4.5,2\n,,\nWLAN,17,3\nAll pass,,".replace(",", separator)
    table = [["Mode", "Power", "Gain"], ["BLE", "4.5", "2"], ["WLAN", "17", "3"]]
    assert shown(text, "a.csv") == ["Exposure", table, "All pass"]


@pytest.mark.parametrize("name", ["a.csv", ""])
def test_decimal_commas(name):
    table = [["Power, dBm", "Gain, dBi"], ["4,5", "2,1"], ["5,5", "2,2"]]
    assert shown("Power, dBm;Gain, dBi\n4,5;2,1\n5,5;2,2\n", name) == [table]
    assert shown('"Power, dBm","Gain, dBi"\n"4,5","2,1"\n"5,5","2,2"\n', name) == [table]


def test_a_declared_separator_and_places():
    cells = read(b'sep=:\n"Max\npower":Gain\n="4.50":2').blocks[0].cells
    assert [(cell.text.value, cell.text.cell, cell.text.line) for cell in cells] == [
        ("Max\npower", "A1", 2),
        ("Gain", "B1", 2),
        ("4.50", "A2", 4),
        ("2", "B2", 4),
    ]


def test_tables_side_by_side_are_parted_and_a_spacer_column_is_not():
    assert shown("Power,4,,Gain,2\nDuty,50,,Distance,20", "a.csv") == [
        [["Power", "4"], ["Duty", "50"]],
        [["Gain", "2"], ["Distance", "20"]],
    ]
    assert shown("Power,,4,,dBm\nGain,,2,,dBi", "a.csv") == [[["Power", "4", "dBm"], ["Gain", "2", "dBi"]]]


def test_a_code_fence_around_the_file():
    assert shown("```csv\na,b\n1,2\n```\n", "a.csv") == [[["a", "b"], ["1", "2"]]]


def test_an_open_quotation_mark_is_named():
    with pytest.raises(UnreadableError, match="line 2 has a quotation mark"):
        read(b'a,b\n"c,d\ne,f\n', "a.csv")
