from tests import rule_pages
from validator.rules import catalogue


def test_the_pages_are_current():
    written = {path.name: path.read_text(encoding="utf-8") for path in rule_pages.FOLDER.glob("*.md")}
    assert written == rule_pages.pages(), "run: python -m tests.rule_pages"


def test_every_manual_has_a_wrong_and_a_right_example_and_a_source():
    lacking = [
        rule.name for rule in catalogue() if not ("Wrong:" in rule.manual and "Right:" in rule.manual and rule.citation)
    ]
    assert lacking == []
