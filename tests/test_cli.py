"""The command as a user runs it: a process of its own, over real files."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from validator import __version__

ROOT = Path(__file__).parent.parent
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
REPORT = """\
# RF Exposure Evaluation

FCC ID: 2AAAA-HUB1

This mobile device is evaluated against the general population limits of 47 CFR 1.1310, at a distance of 20 cm.

| Mode | Frequency (MHz) | Power (mW) | Gain (numeric) | Distance (cm) | Power density (mW/cm²) | Limit (mW/cm²) |
| --- | --- | --- | --- | --- | --- | --- |
| WIFI | 2412 | 25.12 | 1.585 | 20 | {density} | 1.0 |

Conclusion: the device complies with the MPE limit.
"""
# The real command, but the audit of a file goes wrong as its name says.
HAZARDOUS = """\
import sys, tests.hazards, validator.batch, validator.batch.pool, validator.cli
validator.batch._audit = tests.hazards.audit
validator.batch.pool._start_method = lambda: {method!r}
sys.exit(validator.cli.main())
"""
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


@pytest.fixture(autouse=True)
def reports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("right.md").write_text(REPORT.format(density="0.00792"), encoding="utf-8")
    Path("wrong.md").write_text(REPORT.format(density="0.00972"), encoding="utf-8")


def rfcheck(*arguments, python=(), encoding="utf-8", stdout=subprocess.PIPE):
    command = [sys.executable, *python, "-m", "validator", *arguments]
    environment = ENVIRONMENT | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(
        command, stdout=stdout, stderr=subprocess.PIPE, encoding=encoding, env=environment, timeout=120
    )
    assert "Traceback" not in done.stderr
    return done


def test_version():
    assert rfcheck("--version").stdout == f"rfcheck {__version__}\n"


@pytest.mark.parametrize("command", [[], ["check"], ["rules"], ["explain"], ["extract"]])
def test_help_loads_nothing_heavy(command):
    done = rfcheck(*command, "--help", python=["-X", "importtime"])
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert done.stdout.startswith("usage: rfcheck")
    assert "argparse" in loaded
    assert not loaded & {"pdfplumber", "pdfminer", "pypdfium2", "lark", "pydantic"}


def test_a_right_report_is_consistent():
    done = rfcheck("check", "right.md")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("right.md: consistent")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "ascii"])
def test_a_wrong_figure_is_shown_with_the_right_one(encoding):
    done = rfcheck("check", "wrong.md", encoding=encoding)
    assert done.returncode == 1
    assert "printed     0.00972" in done.stdout
    assert "recomputed  0.00792" in done.stdout
    assert "\x1b" not in done.stdout


def test_bad_files_do_not_stop_the_others():
    Path("empty.pdf").touch()
    done = rfcheck("check", "--format", "json", "missing.pdf", "*.md", "empty.pdf", "*.docx")
    assert done.returncode == 2
    assert [(report["path"], report["status"]) for report in json.loads(done.stdout)["reports"]] == [
        ("missing.pdf", "unreadable"),
        ("right.md", "consistent"),
        ("wrong.md", "flagged"),
        ("empty.pdf", "unreadable"),
        ("*.docx", "unreadable"),
    ]


def test_ignore_reaches_the_rules():
    (report,) = json.loads(rfcheck("check", "wrong.md", "--format", "json", "--ignore", "arithmetic").stdout)["reports"]
    assert report["figures"]
    assert "arithmetic" not in [finding["category"] for finding in report["findings"]]


def test_a_number_is_explained():
    # 63.10 mW × 1.70 / (4π × 400 cm²) is 0.0213 mW/cm².
    report = str(Path(__file__).parents[1] / "corpus" / "gateway.html")
    lines = dict(
        line.split(maxsplit=1) for line in rfcheck("explain", report, "0.0123").stdout.splitlines() if line[0] != " "
    )
    assert (lines["role"], lines["outcome"]) == ("power density", "contradicted")
    assert "802.11n" in lines["transmitter"] and "63.10 mW" in lines["inputs"]
    assert lines["recomputed"].startswith("0.0213 mW/cm²") and lines["evidence"]
    missing = rfcheck("explain", report, "98765")
    assert missing.returncode == 2 and "98765 was not read" in missing.stderr


def test_rules_are_listed_and_explained():
    from validator.rules import catalogue

    listing = rfcheck("rules").stdout
    assert all(f"  {rule.name} " in listing for rule in catalogue())
    rule = catalogue()[0]
    assert rule.manual.strip().splitlines()[-1].strip() in rfcheck("explain", f"error[{rule.name}]").stdout
    done = rfcheck("explain", rule.name[:-1] + "#")
    assert done.returncode == 2
    assert f"Did you mean {rule.name}" in done.stderr


def test_an_extracted_report_is_audited_like_its_source():
    assert rfcheck("extract", "wrong.md", "--output", "wrong.json").returncode == 0
    assert json.loads(rfcheck("extract", "wrong.md").stdout) == json.loads(Path("wrong.json").read_bytes())
    source, copy = json.loads(rfcheck("check", "--format", "json", "wrong.md", "wrong.json").stdout)["reports"]
    assert copy["status"] == "flagged"
    assert [finding["printed"] for finding in copy["findings"]] == [f["printed"] for f in source["findings"]]


def test_extract_names_an_unreadable_file_and_writes_nothing():
    done = rfcheck("extract", "missing.pdf", "--output", "out.json")
    assert done.returncode == 2
    assert done.stderr.startswith("rfcheck: missing.pdf: ")
    assert sorted(os.listdir()) == ["right.md", "wrong.md"]


def test_the_schema():
    assert json.loads(rfcheck("extract", "--schema").stdout)["title"] == "Report"


@pytest.mark.parametrize("form", ["text", "json"])
def test_a_closed_pipe_ends_it_quietly(form):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as stdout:
        done = rfcheck("check", "--format", form, "wrong.md", "right.md", stdout=stdout)
    assert (done.returncode, done.stderr) == (141, "")


@posix_only
@pytest.mark.parametrize("method", ["fork", "spawn"] if sys.platform == "linux" else ["spawn"])
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_stopping_leaves_no_worker_and_no_output(tmp_path, method, stop, status):
    paths = ["a.pdf", str(tmp_path / "hang.pdf")]
    command = [sys.executable, "-c", HAZARDOUS.format(method=method), "check", *paths, "--output", "out.json"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        env=ENVIRONMENT,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it ignored.
    ) as process:
        while not Path("hang.pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
        # Ctrl-C goes to the whole group, `kill` to one process.
        (os.killpg if stop == "SIGINT" else os.kill)(process.pid, getattr(signal, stop))
        _, errors = process.communicate(timeout=60)  # The workers share the pipe, so it ends only when they have.
    assert process.returncode == status
    assert errors == ("rfcheck: interrupted\n" if stop == "SIGINT" else "")
    assert not Path("out.json").exists()
    assert stop == "SIGKILL" or not list(tmp_path.glob(".*"))
