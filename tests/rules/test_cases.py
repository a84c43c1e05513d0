"""Runs the cases in cases/<rule>.toml. Each table of such a file is one case:

    report      a small report. Without it, the case starts from the nearest report above it.
    change      text to replace in that report; each piece must occur in it
    suffix      ".md" unless given
    bare        true to leave out the title, FCC ID and conclusion that otherwise frame the report

A case with a `severity` and an `effect`, as in the JSON output, must draw exactly one finding of the file's rule.
It may also state:

    printed     the offending numbers
    right       the value that should stand in the first place, worked out independently of rfcheck
    cause, message, consequence, remedy, expected     words that the finding must contain
    complies    the verdict as recomputed; "open" for none
    also        other rules that must be raised

A case without one must draw no finding and be `consistent`.
"""

import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from validator import audit
from validator.rules import catalogue

FRAME = "# RF Exposure Evaluation\n\nFCC ID: 2ZZZZ-T100\n\n{}\n\nConclusion: the device complies.\n"
KEYS = {"report", "change", "suffix", "bare", "severity", "printed", "right", "effect", "complies", "also"}
VERDICTS = {True: True, False: False, "open": None}
WORDS = {"cause", "message", "consequence", "remedy", "expected"}


def load():
    for path in sorted((Path(__file__).parent / "cases").glob("*.toml")):
        base = {}
        for name, case in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if "report" in case:
                base = {key: case[key] for key in ("report", "suffix", "bare") if key in case}
            yield path.stem, name, base | case


CASES = list(load())


def cases(failing):
    return [
        pytest.param(rule, case, id=f"{rule}:{name}") for rule, name, case in CASES if ("severity" in case) == failing
    ]


def run(case, folder):
    assert case.keys() <= KEYS | WORDS
    text = case["report"]
    for old, new in case.get("change", {}).items():
        assert old in text
        text = text.replace(old, new)
    path = folder / f"report{case.get('suffix', '.md')}"
    path.write_text(text if case.get("bare") else FRAME.format(text), encoding="utf-8")
    return audit(path)


def told(result):
    return "; ".join([*(f"{one.rule}: {one.message}" for one in result.findings), *result.unread])


@pytest.mark.parametrize(("rule", "case"), cases(failing=False))
def test_a_sound_report_is_consistent(rule, case, tmp_path):
    result = run(case, tmp_path)
    assert (result.status, len(result.findings)) == ("consistent", 0), told(result)
    assert result.complies is case.get("complies", True)


@pytest.mark.parametrize(("rule", "case"), cases(failing=True))
def test_a_mistake_draws_its_one_finding(rule, case, tmp_path):
    result = run(case, tmp_path)
    assert sorted(one.rule for one in result.findings) == sorted([rule, *case.get("also", [])]), told(result)
    (finding,) = [one for one in result.findings if one.rule == rule]
    assert finding.severity == case["severity"], told(result)
    assert finding.printed == case.get("printed", [])
    assert finding.effect == case["effect"]
    assert result.complies is VERDICTS[case.get("complies", case["effect"] != "flips_verdict")]
    assert result.status == ("consistent" if finding.severity == "note" else "flagged"), told(result)
    assert finding.citation and finding.request
    for key in WORDS & case.keys():
        assert case[key] in getattr(finding.instances[0] if key in ("cause", "expected") else finding, key)
    if "right" in case:
        shown = Decimal(finding.instances[0].expected.split()[0])
        half_a_digit = 10.0 ** shown.as_tuple().exponent / 2
        # The cases give five digits or so, hence the second term.
        assert abs(float(shown) - case["right"]) <= half_a_digit + abs(case["right"]) * 1e-4


def test_every_report_rule_has_a_failing_and_a_passing_case():
    wanted = {(rule.name, failing) for rule in catalogue() if rule.scope != "filing" for failing in (True, False)}
    assert {(rule, "severity" in case) for rule, _, case in CASES} == wanted
