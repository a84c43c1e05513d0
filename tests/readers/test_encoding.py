import pytest

from tests.readers.shapes import shape, shown
from validator.errors import UnreadableError
from validator.readers import read

WESTERN = "Field 90 dBµV/m, tune-up 4 ±1 dBm, 0.2 mW/cm²\nSee § 1.1310\n"
UNICODE = WESTERN + "Result ≤ 3.0, 4πR²\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((UNICODE, name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be")),
        (WESTERN, "cp1252"),
        (WESTERN, "cp850"),
        (WESTERN + "π = 3.14\n", "cp1253"),
        ("Prüfbericht – “Gerät” 25 °C ± 2\n", "cp1252"),
        ("Limit 1 mW/cm²\n", "cp1252"),
        ("Field 90 dBµV/m, 4 ±1 dBm, result ≤ 3.0, √f, 4πR\n", "mac_roman"),
        ("Result 0.4 ≤ 3.0\n", "mac_roman"),
        ("Tune-up 4±1 dBm, result ≤ 3.0, 90 dBμV/m\n", "gbk"),
        ("Tune-up 4±1\n", "gbk"),
        ("射频暴露评估报告\n天线增益：2 dBi\n", "gbk"),
        ("電波防護の評価報告書です\n出力 4±1 dBm\n", "cp932"),
        ("전자파 노출 평가 보고서\n출력 4±1 dBm\n", "cp949"),
        ("Отчёт об оценке воздействия радиочастотного излучения на человека\nМощность передатчика 4 дБм\n", "cp1251"),
    ],
)
def test_an_encoding_gives_the_clean_result(text, encoding):
    assert shape(read(text.encode(encoding))) == text.splitlines()


@pytest.mark.parametrize("wrong", ["cp1252", "latin-1"])
def test_double_encoded_text_is_repaired(wrong):
    assert shown(UNICODE.encode().decode(wrong)) == UNICODE.splitlines()


def test_text_that_only_looks_double_encoded_stays():
    assert shown("2 ×² and Maß² É±1") == ["2 ×² and Maß² É±1"]


def test_utf8_with_a_stray_windows_byte():
    assert shape(read(UNICODE.encode() + b"5\xb11")) == [*UNICODE.splitlines(), "5±1"]


@pytest.mark.parametrize(("label", "encoding"), [("iso-8859-7", "iso8859-7"), ("gb2312", "gbk"), ("gb2312", "utf-8")])
def test_a_declared_charset(label, encoding):
    assert shape(read(f'<meta charset="{label}"><p>4πR λ'.encode(encoding))) == ["4πR λ"]


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\u2028"])
def test_line_ends(end):
    assert read(UNICODE.replace("\n", end).encode()) == read(UNICODE.encode())


def test_invisible_characters():
    assert shown("\ufeff20\xa0cm, 1\u200b2\u202fdBm, \x1b[32mtoler\xadance\x1b[0m\x1a") == ["20 cm, 12 dBm, tolerance"]


def test_cut_utf16_is_named():
    with pytest.raises(UnreadableError, match="UTF-16"):
        read(UNICODE.encode("utf-16")[:-1])
