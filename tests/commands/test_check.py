"""`rfcheck check` over hand-made audits, each chosen by the file's name."""

import json
import sys
from pathlib import Path

import pytest

from tests import audits
from validator import batch
from validator.cli import main
from validator.outputs import FORMATS, Format
from validator.result import Audit

AUDITS = {
    "clean": audits.audit(status="consistent", findings=[]),
    "noted": audits.audit(status="consistent", findings=[audits.finding(severity="note")]),
    "warned": audits.audit(findings=[audits.finding(severity="warning")]),
    "wrong": audits.audit(),
    "patchy": audits.audit(unread=["Page 3 is a scan."]),
    "partial": Audit(path="", status="incomplete"),
    "other": Audit(path="", status="unrecognised"),
    "broken": Audit(path="", status="unreadable", summary="The file is empty."),
}


@pytest.fixture(autouse=True)
def calls(tmp_path, monkeypatch):
    calls = []

    def audit_each(targets, settings, *, on_done, on_step, **options):
        calls.append(options)
        for target in targets:
            on_done()
            yield AUDITS.get(target.path, AUDITS["broken"]).model_copy(update={"path": target.path})

    monkeypatch.setattr(batch, "audit_each", audit_each)
    monkeypatch.chdir(tmp_path)
    return calls


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("clean noted", 0),
        ("clean warned", 1),
        ("clean partial", 3),
        ("other", 3),
        ("partial wrong", 1),
        ("wrong broken partial", 2),
        ("noted --fail-on note", 1),
        ("warned --fail-on error", 0),
        ("wrong --fail-on error", 1),
        ("wrong --fail-on never", 0),
        ("patchy --fail-on never", 3),
        ("broken --fail-on never", 2),
    ],
)
def test_exit_status(line, status):
    assert main(["check", *line.split()]) == status


def test_json_has_stdout_to_itself_and_options_may_stand_anywhere(capsys):
    main(["check", "wrong", "--format", "json", "bro\x1bken"])
    out, err = capsys.readouterr()
    assert [report["path"] for report in json.loads(out)["reports"]] == ["wrong", "bro\x1bken"]
    assert err == "bro\\x1bken: unreadable. The file is empty.\n"


def test_a_file_name_may_start_with_a_dash(capsys):
    main(["check", "--", "-a.pdf"])
    assert capsys.readouterr().out.startswith("-a.pdf: unreadable")


def test_the_suffix_of_the_output_picks_the_format(capsys):
    assert main(["check", "clean", "wrong", "--output", "out.JSON"]) == 1
    assert len(json.loads(Path("out.JSON").read_text())["reports"]) == 2
    assert capsys.readouterr() == ("", "2 files: 1 flagged, 1 consistent. Written to out.JSON\n")


def test_a_text_file_is_utf8_without_colour(monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    main(["check", "wrong", "-o", "out.txt"])
    text = Path("out.txt").read_text(encoding="utf-8")
    assert "4π" in text
    assert "\x1b" not in text


def test_a_binary_format_needs_an_output(monkeypatch, capsys):
    monkeypatch.setitem(FORMATS, "sheet", Format("validator.outputs.json_format", (".bin",), binary=True))
    assert main(["check", "clean", "--format", "sheet"]) == 2
    assert "--output audit.bin" in capsys.readouterr().err


def test_settings_come_from_a_folder_above_and_say_so(tmp_path, monkeypatch, capsys, calls):
    Path("rfcheck.toml").write_text('fail-on = "never"\njobs = 4\ntimeout = 7')
    Path("below").mkdir()
    monkeypatch.chdir("below")
    assert main(["check", "wrong", "--jobs", "1"]) == 0
    assert calls == [{"jobs": 1, "timeout": 7}]
    assert "Using the settings in" in capsys.readouterr().err


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
@pytest.mark.skipif(sys.platform == "win32", reason="needs a real console")
def test_colour_on_a_terminal(monkeypatch, capsys, no_color, coloured):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    main(["check", "wrong"])
    assert ("\x1b[" in capsys.readouterr().out) == coloured


def test_progress_shows_on_a_terminal_and_is_wiped(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["check", "clean", "wrong", "--format", "json"])
    *drawn, wiped, last = capsys.readouterr().err.split("\r")
    assert "1/2 files [############............]" in drawn
    assert wiped.isspace()
    assert last == "2 files: 1 flagged, 1 consistent\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check", "required: PATH"),
        ("check clean --jobs 0", "--jobs must be"),
        ("check clean --format doc", "invalid choice"),
        ("check clean --output clean", "never overwritten"),
        ("check clean --config none.toml", "cannot be read"),
        ("chek clean", "Did you mean check?"),
        (".", 'run: rfcheck check "."'),
        ("extract", "either a FILE or --schema"),
    ],
)
def test_wrong_usage_is_one_line(capsys, line, message):
    assert main(line.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_a_fault_of_ours_is_not_taken_for_a_flagged_report(monkeypatch, capsys):
    monkeypatch.setitem(FORMATS, "text", Format("validator.outputs.missing", (".txt",)))
    assert main(["check", "clean"]) == 2
    assert "internal error" in capsys.readouterr().err
