"""Looks words up in exhibit_words.toml."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal

Test = Literal["power", "field", "other", ""]
_LONGEST_HEADING = 110


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def cue(name: str) -> re.Pattern[str]:
    return re.compile(_data()["cues"][name], re.IGNORECASE)


def says(text: str, *names: str) -> bool:
    """Whether a text has any of these cues."""
    return any(cue(name).search(text) for name in names)


@cache
def _signs(kind: str) -> list[re.Pattern[str]]:
    return [re.compile(pattern.replace(" ", r"\s*")) for pattern in _data()["signs"][kind]]


def signs_of(kind: str, text: str) -> int:
    """How many different signs of a kind of exhibit a lower-cased text has."""
    return sum(sign.search(text) is not None for sign in _signs(kind))


def chain_named(name: str) -> str:
    found = cue("chain").search(name)
    return found[1].lower() if found else ""


def opened_by(line: str) -> Test:
    """The test that a heading opens. The sentences of a procedure mention all tests alike, and open none."""
    if len(line) >= _LONGEST_HEADING or says(line, "prose"):
        return ""
    tests: tuple[Test, ...] = ("other", "field", "power")
    return next((test for test in tests if says(line, f"{test}_test")), "")
