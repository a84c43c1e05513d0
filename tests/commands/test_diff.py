import json

import pytest

from tests import audits
from tests.reviews import GATEWAY, HOSTILE, hostile, rendered
from validator.cli import main
from validator.result import Audit


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, audit):
    with open(name, "wb") as file:
        file.write(rendered("json", audit))
    return name


def test_a_resubmission_in_another_format_against_saved_results(tmp_path, capsys):
    source = GATEWAY.with_suffix(".html").read_text(encoding="utf-8")
    revised = source.replace(">0.0123<", ">0.0213<").replace(">21.0<", ">22.0<")
    (tmp_path / "new.html").write_text(revised, encoding="utf-8")
    main(["check", str(GATEWAY), "--output", "old.json"])
    assert main(["diff", "old.json", "new.html", "--format", "json"]) == 1
    (diff,) = json.loads(capsys.readouterr().out)["diffs"]
    assert [finding["printed"] for finding in diff["resolved"]] == [["0.0123"]]
    assert ["1.0"] in [pair["new"]["printed"] for pair in diff["remaining"]]
    assert [finding["printed"] for finding in diff["introduced"]] == [["125.89"]]
    assert [(change["old"]["printed"], change["new"]["printed"]) for change in diff["inputs"]] == [("21.0", "22.0")]


def test_the_text_names_what_was_resolved_and_records_both_files(capsys):
    mended = audits.audit(status="consistent", findings=[], sha256="cd" * 32)
    assert main(["diff", save("old.json", audits.audit()), save("new.json", mended)]) == 0
    out = capsys.readouterr().out
    assert "1 resolved, 0 remaining, 0 new" in out and 'error[power-density] page 2, row "WIFI"' in out
    assert "ab" * 32 in out and "cd" * 32 in out


def test_hostile_text_does_not_reach_the_terminal(capsys):
    main(["diff", save("old.json", audits.audit()), save("new.json", hostile(audits.audit(path=HOSTILE)))])
    out = capsys.readouterr().out
    assert "\\x1b[31m" in out and "\x1b" not in out


def test_an_unreadable_side_is_an_error_and_no_input_is_overwritten(capsys):
    old = save("old.json", audits.audit())
    assert main(["diff", old, save("new.json", Audit(path="b.pdf", status="unreadable", summary="empty"))]) == 2
    assert capsys.readouterr() == ("", "rfcheck: b.pdf: empty\n")
    assert main(["diff", old, old, "--output", old]) == 2
