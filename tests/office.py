"""LibreOffice, as a second opinion on the files that rfcheck writes."""

import shutil
import subprocess

import pytest

SOFFICE = shutil.which("soffice")
needs_office = pytest.mark.skipif(SOFFICE is None, reason="needs LibreOffice")


def converted(file, suffix):
    """The file as LibreOffice saves it, with every formula worked out."""
    folder, profile = file.parent / "converted", file.parent / "profile"
    options = [f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", suffix, "--outdir", folder]
    subprocess.run([SOFFICE, *options, file], check=True, capture_output=True)
    return folder / f"{file.stem}.{suffix}"
