"""The powers that a test report states outside its tables, and what kind of power a few words mean."""

import re
from collections.abc import Iterator
from dataclasses import replace

from validator.engine.evaluated import Emitter, Stage
from validator.engine.exhibits import Claim, Mark
from validator.filing.labels import RULE_TEXT, detector_in, values_after, with_words
from validator.filing.pages import Page, as_radiated, claim_of, emitter_in, measuring_distance
from validator.regulations.physics import to_db

_LABEL = re.compile(
    r"(?i)(?:output|conducted|transmit\w*|\btx|\brf|peak|average|max\w*\.?|radiated|tune-? ?up) power"
    r"|power output|\be\.?i?\.?r\.?p\b|field strength|^power(?= ?[(:])",
    re.MULTILINE,
)
_NOT_OUTPUT = re.compile(
    r"(?i)densit|\bpsd|uncertaint|suppl|adapt|consum|charg|rating|input|setting|meter|sensor|spurious|harmonic"
    r"|attenuat|threshold|audio|speaker|offset|\bloss|example|sample calc|(?-i:\b[AD]C\b)|\d ?v\b"
)
_LIMITS_DBM = (13.98, 20, 20.97, 23, 23.98, 27, 30, 33, 34.77, 36, 38.45)
"""The power limits of the rule parts, which test reports quote."""
_LIMITS_DBUV = (54, 74, 94, 114)


def stage_in(text: str) -> Stage | None:
    conducted = re.search(r"(?i)conducted", text)
    if radiated := re.search(r"(?i)\be\.?(i)?\.?r\.?p\b|(radiated)", text):
        return None if conducted else "eirp" if radiated[1] or radiated[2] else "erp"
    return "conducted" if conducted else None


def marks_in(text: str) -> frozenset[Mark]:
    marks: set[Mark] = {"total"} if re.search(r"(?i)total|\bsum\b|mimo|combined|\d ?\+ ?\w*\d", text) else set()
    return frozenset({*marks, detector} if (detector := detector_in(text)) else marks)


def is_limit(claim: Claim) -> bool:
    """Whether a power or a field strength is one of the figures that the rule parts set."""
    if claim.unit == "dBuV/m":
        return claim.printed.partition(".")[0] in map(str, _LIMITS_DBUV) and not claim.printed.partition(".")[2].strip(
            "0"
        )
    return claim.value > 0 and any(abs(to_db(claim.value) - limit) < 0.035 for limit in _LIMITS_DBM)


def _mode_above(page: Page, start: int) -> Emitter:
    """The radio that heads a run of power lines, as in `Mode B (802.11g)`."""
    above = next((line for line in reversed(page.before(start, 400).split("\n")) if line and "dBm" not in line), "")
    return emitter_in(above) if re.match(r"(?i)(?:test )?mode\b", above) or len(above.split()) <= 2 else Emitter()


def powers(page: Page) -> Iterator[Claim]:
    """Summary lines such as `Max. output power: 22.9 dBm`."""
    for label in _LABEL.finditer(page.text):
        begin, end = page.line_at(label.start())
        whole = page.text[begin:end]
        if RULE_TEXT.search(whole) or _NOT_OUTPUT.search(whole) or len(page.text[begin : label.start()].split()) > 6:
            continue
        quoting = re.search(r"(?i)\blimit|shall|requirement", page.before(label.start(), 400))
        heading = re.split(r"\d+\.?\d* ?(?:dB|m?W)", whole)[0]
        for start, line, found in values_after(page, label, ["power", "e_field"]):
            if RULE_TEXT.search(line) or _NOT_OUTPUT.search(line) or len(line[: found[0].start].split()) > 8:
                break
            for quantity, words in with_words(line, found):
                # A figure within a formula is an operand, and one with a sign before it is a bound.
                operand = re.search(r"[+*×/] ?$", line[: quantity.start]) or re.match(
                    r" ?[+*×]|/\d* ?[kM]Hz", line[quantity.end :]
                )
                if not quantity.amount or quantity.bound or quantity.upper or operand:
                    continue
                claim = claim_of("max_power", quantity.amount.printed, quantity.unit, page.at(start))
                if claim is None or (is_limit(claim) and (quoting or claim.value == 1000)):
                    continue
                emitter = emitter_in(words) if emitter_in(words).is_known else emitter_in(heading)
                emitter = emitter if emitter.is_known else _mode_above(page, begin)
                marks = marks_in(words) or marks_in(heading)
                claim = replace(claim, emitter=emitter, stage=stage_in(words) or stage_in(heading), marks=marks)
                if quantity.unit.kind == "power":
                    yield claim
                elif claim.unit == "dBuV/m" and not is_limit(claim) and not quoting:
                    yield as_radiated(claim, measuring_distance(line))
