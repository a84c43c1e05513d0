"""Folders and archives, sound and broken."""

import zipfile
from pathlib import Path

import pytest

from validator import audit_filing, limits
from validator.errors import UnreadableError
from validator.filing import files, load_exhibit

REPORT = (Path(__file__).parents[2] / "corpus" / "filing" / "exposure.html").read_bytes()


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def kinds(audit):
    return {exhibit.file: exhibit.kind for exhibit in audit.filing.exhibits}


def test_broken_and_repeated_exhibits_are_listed_and_are_no_error(tmp_path):
    (tmp_path / "sub").mkdir()
    contents = {"a.html": REPORT, "sub/b.html": REPORT, "cut.pdf": b"%PDF-1.4 1 0", "x.zip": b"PK", ".hidden.pdf": b"x"}
    for name, data in contents.items():
        (tmp_path / name).write_bytes(data)
    (audit,) = audit_filing(tmp_path)
    assert audit.status == "consistent"
    assert kinds(audit) == {"a.html": "exposure", "cut.pdf": "unreadable", "sub/b.html": "other", "x.zip": "unreadable"}
    assert audit.filing.exhibits[2].remark == "a copy of a.html"
    assert "No user manual was found." in audit.filing.missing


def test_without_a_report_unread_files_make_it_incomplete(tmp_path):
    (tmp_path / "letter.txt").write_text("Please withhold the schematics.")
    assert [audit.status for audit in audit_filing(tmp_path)] == ["unrecognised"]
    (tmp_path / "cut.pdf").write_bytes(b"%PDF-1.4 1 0")
    assert [audit.status for audit in audit_filing(tmp_path)] == ["incomplete"]


def test_an_archive_within_the_folder_is_read_through(tmp_path):
    zipped(tmp_path / "part.zip", {"rf/mpe.html": REPORT, "__MACOSX/rf/._mpe.html": b"x"})
    (audit,) = audit_filing(tmp_path)
    assert kinds(audit) == {"part.zip/rf/mpe.html": "exposure"}
    assert load_exhibit(audit.path) == REPORT


def test_an_archive_within_an_archive_is_read_and_no_deeper_one(tmp_path):
    deepest = zipped(tmp_path / "deep.zip", {"mpe.html": REPORT}).read_bytes()
    part = zipped(tmp_path / "part.zip", {"rf/mpe.html": REPORT, "deep.zip": deepest}).read_bytes()
    (audit,) = audit_filing(zipped(tmp_path / "f.zip", {"part.zip": part, "cut.zip": b"PK"}))
    unreadable = dict.fromkeys(["cut.zip", "part.zip/deep.zip"], "unreadable")
    assert kinds(audit) == {"part.zip/rf/mpe.html": "exposure", **unreadable}
    assert load_exhibit(audit.path) == REPORT


def test_an_inner_archive_counts_towards_the_size_limit(tmp_path, monkeypatch):
    part = zipped(tmp_path / "part.zip", {"big.txt": b"0" * 2000}).read_bytes()
    monkeypatch.setattr(files, "MAX_ARCHIVE_BYTES", 1000)
    (audit,) = audit_filing(zipped(tmp_path / "f.zip", {"part.zip": part}))
    assert "unpacks to more" in audit.summary


def test_odd_paths_stay_within_the_archive_and_nothing_is_written(tmp_path):
    archive = zipped(tmp_path / "f.zip", {"../rf\\mpe.html": REPORT, "/rf/mpe.html": b"other"})
    (audit,) = audit_filing(archive)
    assert kinds(audit) == {"rf/mpe.html": "exposure", "rf/mpe (2).html": "other"}
    assert list(tmp_path.iterdir()) == [archive]


@pytest.mark.parametrize(("name", "encoding"), [("射频.html", "gbk"), ("Prüf.html", "utf-8"), ("Prüf.html", "cp437")])
def test_names_without_the_unicode_flag(tmp_path, name, encoding):
    raw = name.encode(encoding)
    stand_in = "Q" * (len(raw) - 5) + ".html"
    archive = zipped(tmp_path / "f.zip", {stand_in: REPORT})
    archive.write_bytes(archive.read_bytes().replace(stand_in.encode(), raw))
    (audit,) = audit_filing(archive)
    assert audit.path == f"{archive}/{name}"
    assert load_exhibit(audit.path) == REPORT


def test_size_limits(tmp_path, monkeypatch):
    archive = zipped(tmp_path / "f.zip", {"big.txt": b"0" * 2000})
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(UnreadableError, match="larger than the limit"):
        load_exhibit(archive / "big.txt")
    monkeypatch.setattr(files, "MAX_ARCHIVE_BYTES", 1000)
    (audit,) = audit_filing(archive)
    assert audit.status == "unreadable"
    assert "unpacks to more" in audit.summary


@pytest.mark.parametrize(("name", "words"), [("cut.zip", "damaged"), ("report.pdf", "rfcheck check")])
def test_what_is_no_filing(tmp_path, name, words):
    (tmp_path / name).write_bytes(b"PK\x03\x04")
    (audit,) = audit_filing(tmp_path / name)
    assert audit.status == "unreadable"
    assert words in audit.summary
