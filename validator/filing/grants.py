"""The lines of a grant: rule part, frequency range and output watts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from validator.engine.evaluated import Emitter, Stage
from validator.engine.exhibits import Claim, Mark
from validator.filing.labels import detector_in
from validator.filing.pages import Page, claim_of
from validator.filing.powers import stage_in
from validator.notation.units import UNITS

# The tolerance that may follow in place of the watts is in percent, parts per million or hertz.
_LINE = re.compile(
    r"(?<![\w.])(?P<part>\d{1,3}[A-Z]?(?:\.\d+)?(?:\([a-zA-Z]\))?)\s(?P<low>\d+\.\d+)\s?-\s?(?P<high>\d+\.\d+)"
    r"(?: (?P<watts>\d*\.\d+(?:[eE]-\d+)?)(?![\d.]| ?(?:%|PP?M|ppm|Hz|HZ)))?"
)
_NOTE = re.compile(r"(?i)(?:output power|power output|power listed|listed power|powers? (?:is|are))[^.]{0,120}")


def _meaning(pages: Sequence[Page]) -> tuple[Stage | None, frozenset[Mark]]:
    """What the grant's notes say that the listed power is."""
    notes = " ".join(note.group() for page in pages for note in _NOTE.finditer(page.text.replace("\n", " ")))
    mixed = re.search(r"\bERP", notes) and "EIRP" in notes
    detector = detector_in(notes)
    # Where the bands differ, the EIRP is the reading that asks least of the evaluation.
    stage = "eirp" if mixed and "onducted" not in notes else stage_in(notes)
    return stage, frozenset([detector] if detector else [])


def granted(pages: Sequence[Page]) -> Iterator[Claim]:
    stage, marks = _meaning(pages)
    for page in pages:
        for line in _LINE.finditer(page.text):
            band = float(line["low"]), float(line["high"])
            if line["part"] == "15B" or not 0 < band[0] <= band[1]:  # Part 15B is for receivers and computers.
                continue
            emitter, place = Emitter(band=band), page.at(line.start("low"))
            yield Claim("band", f"{line['low']}–{line['high']}", place, "MHz", band[0], emitter=emitter)
            if line["watts"] and (claim := claim_of("max_power", line["watts"], UNITS["W"], place)) and claim.value:
                yield replace(claim, emitter=emitter, stage=stage, marks=marks)
