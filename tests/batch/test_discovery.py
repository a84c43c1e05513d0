import os
from pathlib import Path

import pytest

from validator.batch.discovery import Target, discover, passed_over


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reports = ["r10.pdf", "r2.pdf", "B.DOCX", "a.html", "old.doc", "photo.jpg", "sub [1]/c.pdf"]
    clutter = ["~$B.DOCX", ".hidden.pdf", ".git/d.txt", "r2.json"]
    for name in reports + clutter:
        path = tmp_path / "in" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def found(*paths):
    targets = discover(paths)
    assert not any(target.problem for target in targets)
    return [target.path.replace(os.sep, "/") for target in targets]


@pytest.mark.parametrize("path", ["in", Path("in"), "in/*", "in/**"])
def test_a_folder_gives_its_reports_in_natural_order(path):
    names = ["a.html", "B.DOCX", "old.doc", "photo.jpg", "r2.pdf", "r10.pdf", "sub [1]/c.pdf"]
    assert found(path) == [f"in/{name}" for name in names]


def test_every_other_file_of_a_folder_is_taken_or_named():
    taken = [Path("in", name) for name in ("x.rtf", "x.odt", "x.eml", "x.msg")]
    for path in taken:
        path.touch()
    assert {path.as_posix() for path in taken} <= set(found("in"))
    assert passed_over(["in", "in/a.html"]) == [os.path.join("in", "r2.json")]


def test_named_files_are_kept_as_given_whatever_they_are():
    names = ["./in/r2.json", "missing.pdf", "in/.hidden.pdf", "in/photo.jpg", "missing.pdf"]
    assert found(*names) == names


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("in/r?.pdf", ["in/r2.pdf"]),
        ("in/*.json", ["in/r2.json"]),
        ("in/r2.*", ["in/r2.pdf"]),
        ("in/*.DOCX", ["in/B.DOCX"]),
        ("in/sub [1]/*.pdf", ["in/sub [1]/c.pdf"]),
        ("**/*.pdf", ["in/r2.pdf", "in/r10.pdf", "in/sub [1]/c.pdf"]),
    ],
)
def test_wildcards(pattern, expected):
    assert found(pattern) == expected


def test_finding_nothing_is_a_problem():
    os.mkdir("empty")
    assert discover(["empty", "*.xlsx"]) == [
        Target("empty", "There are no report files in this folder."),
        Target("*.xlsx", "No report file matches this pattern."),
    ]


def test_a_folder_that_cannot_be_listed_is_not_passed_over(monkeypatch):
    scandir = os.scandir

    def guarded(path):
        if "sub" in path:
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", guarded)
    assert discover(["in"])[-1] == Target(
        os.path.join("in", "sub [1]"), "This folder cannot be opened: Permission denied."
    )
