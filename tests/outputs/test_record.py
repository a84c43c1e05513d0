"""What every format owes a certification record."""

import hashlib
import io
import shutil
import zipfile

import pytest
from pypdf import PdfReader

from tests.reviews import GATEWAY
from validator import __version__
from validator.cli import main


def readable(content):
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml"))
    if content.startswith(b"%PDF"):
        return PdfReader(io.BytesIO(content)).pages[0].annotations[0]["/Contents"]
    return content.decode()


@pytest.mark.parametrize("suffix", ["html", "pdf", "docx", "md", "xlsx", "csv"])
def test_the_hash_the_version_and_the_editions_are_recorded(tmp_path, suffix):
    output = tmp_path / f"audit.{suffix}"
    assert main(["check", str(GATEWAY), "--output", str(output)]) == 1
    text = readable(output.read_bytes())
    for fact in (hashlib.sha256(GATEWAY.read_bytes()).hexdigest(), __version__, "47 CFR 1.1310"):
        assert fact in text


def test_the_original_is_never_overwritten(tmp_path):
    report = shutil.copy(GATEWAY, tmp_path / "a.pdf")
    assert main(["check", str(report), "--format", "pdf", "--output", str(report)]) == 2
    assert report.read_bytes() == GATEWAY.read_bytes()
