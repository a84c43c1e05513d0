"""The example filing, from the library and from the command line."""

import json
import re
import shutil
from pathlib import Path

import pytest

from validator import audit_filing
from validator.cli import main
from validator.rules import catalogue

FILING = Path(__file__).parents[2] / "corpus" / "filing"
EXPECTED = json.loads((FILING / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def audit():
    (only,) = audit_filing(FILING)
    return only


def test_each_exhibit_is_told(audit):
    assert {exhibit.file: exhibit.kind for exhibit in audit.filing.exhibits} == EXPECTED["exhibits"]
    assert (audit.path, audit.status) == (str(FILING / "exposure.html"), "flagged")


def test_every_filing_rule_fires_once_and_no_other(audit):
    rules = sorted(rule.name for rule in catalogue() if rule.scope == "filing")
    assert sorted(case["rule"] for case in EXPECTED["findings"]) == rules
    assert sorted(finding.rule for finding in audit.findings if finding.severity != "note") == rules


@pytest.mark.parametrize("case", EXPECTED["findings"], ids=lambda case: case["rule"])
def test_finding(audit, case):
    (finding,) = (finding for finding in audit.findings if finding.rule == case["rule"])
    assert (finding.severity, finding.printed) == (case["severity"], case["printed"])
    assert finding.instances[0].location.file is None
    assert finding.related[0].location.file == case["file"]
    assert all(words in finding.message for words in ("exposure.html, line", case["file"], case["other"]))
    assert case["consequence"] in finding.consequence


def test_the_terminal_shows_both_places_and_the_facts(capsys):
    assert main(["filing", str(FILING)]) == 1
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "error[fcc-id-differs] exposure.html, line 8" in lines
    assert "see grant.html, line 7: ZZ9-HUB01" in lines
    assert "18.40 dBm [6] test report, line 20 average, conducted" in lines
    assert "- manual.html: not found: separation statement." in lines


def test_the_letter_names_each_place_once_and_quotes_only_the_exhibits(tmp_path):
    assert main(["filing", str(FILING), "--output", str(tmp_path / "letter.md")]) == 1
    comments = (tmp_path / "letter.md").read_text(encoding="utf-8").partition("Yours faithfully")[0]
    exhibits = " ".join(" ".join(path.read_text(encoding="utf-8") for path in FILING.glob("*.html")).split())
    quotes = re.findall("“(.+?)”", comments)
    assert len(quotes) == 2
    assert all(quote in exhibits for quote in quotes)
    assert len(re.findall(r"(?m)^\d\. exposure\.html, line \d+ ", comments)) == len(EXPECTED["findings"])


def test_json_from_an_archive_with_rules_left_out(tmp_path, capsys):
    archive = shutil.make_archive(str(tmp_path / "hub"), "zip", FILING)
    assert main(["filing", archive, "--format", "json", "--select", "fcc-id-differs"]) == 1
    (report,) = json.loads(capsys.readouterr().out)["reports"]
    assert report["path"] == f"{archive}/exposure.html"
    assert [finding["rule"] for finding in report["findings"]] == ["fcc-id-differs"]


def test_exit_statuses(tmp_path):
    assert main(["filing", str(tmp_path / "nowhere")]) == 2
    assert main(["filing", str(tmp_path)]) == 3
    shutil.copy(FILING / "exposure.html", tmp_path)
    assert main(["filing", str(tmp_path)]) == 0


def test_an_exhibit_is_never_overwritten(tmp_path):
    exhibit = Path(shutil.copy(FILING / "grant.html", tmp_path))
    assert main(["filing", str(tmp_path), "--format", "text", "--output", str(exhibit)]) == 2
    assert exhibit.read_bytes() == (FILING / "grant.html").read_bytes()
