"""Looks labels up in vocabulary.toml."""

import re
import tomllib
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, cast

from validator.notation.units import Unit
from validator.regulations import Population, Regime
from validator.report import Method, Role

Meaning = tuple[Role, str]
"""A role and the name of its unit."""


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(pattern) for name, pattern in _data()[table].items()}


@lru_cache(maxsize=4096)
def _spellings(label: str) -> tuple[str, ...]:
    text = re.sub(r"[_^]\{([^{}]*)\}|_", r" \1 ", label.lower())
    # The letter of "Position D" or "1-g" is no symbol.
    lettered = "position|side|point|chain|port|ant|antenna|edge|annex|appendix|class|case|sar"
    text = re.sub(rf"\b({lettered})\s[a-h]\b", r"\1 1", text)
    text = re.sub(r"\b(10?)[ -]?g\b", r"\1gram", text)
    return tuple({re.sub(" +", " ", text.replace("\n", joint)) for joint in (" ", "")})


@lru_cache(maxsize=16384)
def has(label: str, cue: str) -> bool:
    return any(_patterns("cues")[cue].search(text) for text in _spellings(label))


@lru_cache(maxsize=4096)
def tags_in(text: str, listed: str = "label_tags") -> frozenset[str]:
    """Those of a list of cues that a text has. The engine and the rules see these, and never the words."""
    return frozenset(cue for cue in _data()[listed] if has(text, cue))


@lru_cache(maxsize=1024)
def respelt(header: str) -> str:
    """A header with the misspellings of our own words put right."""

    def correct(match: re.Match[str]) -> str:
        word = match.group().lower()
        alike = [known for known in _data()["spelling"] if known[0] == word[0] and not word.startswith(known)]
        alike = [known for known in alike if not known[:-2].startswith(word)]  # An abbreviation is no misspelling.
        return next(iter(get_close_matches(word, alike, 1, 0.82)), match.group())

    return re.sub(r"[A-Za-z]{4,}", correct, header)


def methods_in(text: str) -> list[Method]:
    spellings = _spellings(text)
    return [cast(Method, name) for name, cue in _patterns("methods").items() if any(map(cue.search, spellings))]


@lru_cache(maxsize=4096)
def meanings(label: str, unit: Unit, by_unit_alone: bool = True) -> tuple[Meaning, ...]:
    """What a number of this unit may be, the likeliest first. Empty where the label says nothing."""
    for meaning in _data()["meanings"]:
        cues = meaning.get("cues", [])
        if unit.kind not in meaning["kinds"] or not (cues or by_unit_alone):
            continue
        if all(has(label, cue) for cue in cues) and not any(has(label, cue) for cue in meaning.get("unless", [])):
            found = [(role, name or unit.name) for role, _, name in (text.partition(" ") for text in meaning["roles"])]
            # A level in dBµV/m is a radiated measurement that stands for a power, not an exposure.
            return tuple(("field_level", one[1]) if one == ("e_field", "dBuV/m") else one for one in found)
    return ()


# The ERP and EIRP caps of Parts 15, 22, 24, 27 and 90 in mW, also as the EIRP of an ERP cap.
_SERVICE_LIMITS = (200, 250, 1000, 2000, 3000, 4000, 4920, 7000, 11480, 30_000, 100_000)


def is_service_limit(label: str, powers: list[float]) -> bool:
    """Whether limits in mW are those of a radio service's rules, which say nothing of exposure."""
    radiated = has(label, "eirp") or has(label, "erp") or "power limit" in label.lower()
    return radiated and all(any(abs(power / cap - 1) < 0.012 for cap in _SERVICE_LIMITS) for power in powers)


@dataclass(frozen=True, slots=True)
class Qualifiers:
    """Whose limit a label speaks of. None where it names neither choice, or both."""

    regime: Regime | None = None
    population: Population | None = None
    extremity: bool | None = None

    def __or__(self, other: "Qualifiers") -> "Qualifiers":
        extremity = other.extremity if self.extremity is None else self.extremity
        return Qualifiers(self.regime or other.regime, self.population or other.population, extremity)


_REGIMES: tuple[Regime, ...] = ("fcc", "ised", "eu", "au")
_POPULATIONS: tuple[Population, ...] = ("general", "occupational")


def regimes_in(text: str) -> list[Regime]:
    return [regime for regime in _REGIMES if has(text, regime)]


@lru_cache(maxsize=4096)
def qualifiers(label: str) -> Qualifiers:
    regimes = regimes_in(label)
    populations = [population for population in _POPULATIONS if has(label, population)]
    extremity, trunk = has(label, "extremity"), has(label, "trunk")
    regime, population = regimes[0] if len(regimes) == 1 else None, populations[0] if len(populations) == 1 else None
    return Qualifiers(regime, population, extremity if extremity != trunk else None)
