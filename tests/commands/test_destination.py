import os

import pytest

from validator.commands.destination import destination
from validator.config import UsageError


def write(path, inputs=(), interrupt=False):
    with destination(path and str(path), [str(source) for source in inputs]) as out:
        out.write(b"new")
        out.flush()
        if interrupt:
            raise KeyboardInterrupt


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    target = tmp_path / "out.json"
    target.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write(target, interrupt=True)
    assert target.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [target]
    write(target)
    assert target.read_bytes() == b"new"
    assert list(tmp_path.iterdir()) == [target]


def test_stdout_gets_all_or_nothing(capsys):
    with pytest.raises(KeyboardInterrupt):
        write(None, interrupt=True)
    write(None)
    assert capsys.readouterr().out == "new"


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    report = tmp_path / "report.pdf"
    report.write_bytes(b"old")
    os.link(report, tmp_path / "alias.pdf")
    with pytest.raises(UsageError, match="never overwritten"):
        write(tmp_path / "alias.pdf", [report])
    assert (tmp_path / "alias.pdf").read_bytes() == b"old"


@pytest.mark.parametrize(("name", "message"), [(".", "is a folder"), ("none/out.txt", "cannot be written")])
def test_a_wrong_place_is_refused(tmp_path, name, message):
    with pytest.raises(UsageError, match=message):
        write(tmp_path / name)


def test_a_file_that_another_program_holds(tmp_path, monkeypatch):
    def locked(source, target):
        raise PermissionError(13, "Access is denied", source)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(UsageError, match="open in another program"):
        write(tmp_path / "out.xlsx")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(tmp_path / "pipe")
        assert reader.read() == b"new"
