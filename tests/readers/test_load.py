import os
import subprocess
import sys

import pytest

from tests.readers.shapes import archive, word_file
from validator import limits
from validator.errors import UnreadableError
from validator.readers import libreoffice, load, read

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500)


def test_load_gives_the_bytes(tmp_path):
    (tmp_path / "a").write_bytes(b"\x00abc")
    assert load(tmp_path / "a") == b"\x00abc"


@pytest.mark.parametrize(
    ("name", "message"),
    [("missing", "no such file"), ("empty/a", "no such file"), (".", "folder"), ("empty", "empty"), ("big", "limit")],
)
def test_load_names_the_cause(tmp_path, monkeypatch, name, message):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    (tmp_path / "empty").touch()
    (tmp_path / "big").write_bytes(bytes(11))
    with pytest.raises(UnreadableError, match=message):
        load(tmp_path / name)


def test_load_without_permission(tmp_path):
    path = tmp_path / "locked"
    path.write_text("a")
    path.chmod(0)
    if os.access(path, os.R_OK):
        pytest.skip("this user can read any file")
    with pytest.raises(UnreadableError, match="permission"):
        load(path)


@pytest.mark.parametrize(
    ("data", "name", "format"),
    [
        (b"<!DOCTYPE html><p>a", "a.xls", "html"),
        (b"<table><tr><td>a<td>b</table>", "", "html"),
        (b"<table><tr><td>a<td>b</table>\n\n# Result\n\nPass", "", "markdown"),
        (b"# Title\n\ntext", "a.pdf", "markdown"),
        (b"A file that starts with %PDF-1.4 is a PDF.", "", "text"),
        (b"Mode,Power\nBLE,4.5\nWLAN,17\n", "a.txt", "csv"),
        (b"First, the power.\nThen, the gain.\nLast, the sum.\n", "a.txt", "text"),
        (b"Power: 4,5 dBm\nGain: 2,1 dBi\nDensity: 0,01 W/m2\n", "a.txt", "text"),
        (word_file("<w:p/>"), "a.csv", "docx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_content_tells_the_format(data, name, format):
    assert read(data, name).format == format


REFUSED = {
    "old Word.*save it as .docx": OLE + "WordDocument\0".encode("utf-16-le"),
    "old Excel.*save it as .xlsx": OLE + "Workbook\0".encode("utf-16-le"),
    "password": OLE + "EncryptedPackage\0".encode("utf-16-le"),
    "RTF": rb"{\rtf1\ansi text}",
    "picture": b"\x89PNG\r\n\x1a\n" + bytes(50),
    "OpenDocument": archive({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": "<a/>"}),
    "unpack": archive({"report.pdf": "%PDF-1.4 1 0 obj"}),
    "cut short": word_file("<w:p/>")[:200],
    "damaged": word_file("<w:p>"),
    "binary": bytes(range(256)) * 8,
    "empty": b" \r\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_files_get_one_line(message, monkeypatch):
    monkeypatch.setattr(libreoffice, "find_program", lambda: None)
    with pytest.raises(UnreadableError, match=message) as error:
        read(REFUSED[message], "report.docx")
    assert "\n" not in str(error.value)


def test_a_reader_is_imported_only_when_needed():
    code = "import sys; from validator.readers import read; read(b'text'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "validator.readers.text" in modules
    assert not {"validator.readers.pdf", "validator.readers.office", "charset_normalizer"} & set(modules)
