"""The antenna gains that an exhibit states outside its tables."""

import re
from collections.abc import Iterator
from dataclasses import replace

from validator.engine.evaluated import Emitter
from validator.engine.exhibits import Claim, Mark
from validator.filing.labels import RULE_TEXT, tidy, with_words
from validator.filing.pages import Page, band_of, claim_of, emitter_in, of_kind
from validator.notation.quantities import quantities
from validator.notation.units import UNITS
from validator.radios import Band

_NOT_GAIN = re.compile(
    r"(?i)horn|ridged|substitut|bi-?log|biconi|amplifier|reference (?:ant|dip)|standard (?:gain|dip)|efficien"
    r"|directivity|averag|avg"
)
# The lab's own antennas stand in a list with the dates of their calibration.
_DATE = re.compile(r"\b\d\d?[-/.]20\d\d\b|\b20\d\d[-/.]\d\d?[-/.]\d|\b[A-Z][a-z]{2}\.? (?:\d\d?, ?)?20\d\d\b")
_FREQUENCY_ROW = re.compile(
    r"(?im)^(?:freq[a-z. ]*|(?=[MG]Hz))[(\[/]? ?([MG]Hz)?[)\]]?((?: \d[\d.]*(?: ?[MG]Hz)?){2,})$"
)
_GAIN_ROW = re.compile(r"(?im)^(?:(?:peak|max\w*\.?|antenna) )?gain ?[(\[/]? ?(?:dBi?)?[)\]]?((?: [-+]?\d[\d.]*){2,})$")


def _bands_above(page: Page, start: int, count: int) -> list[Band | None]:
    """The row of bands that heads a row of so many gains."""
    for line in reversed(page.before(start, 400).split("\n")) if count > 1 else ():
        if (
            len(ranges := [one for one in quantities(line) if one.upper and one.unit.kind in ("frequency", "none")])
            == count
        ):
            return [band_of(one) for one in ranges]
    return []


def gains(page: Page, permitting: bool = False) -> Iterator[Claim]:
    """Antenna gains. In a manual or a grant, which is `permitting`, a ceiling on the gain counts too."""
    done = -1
    for hint in re.finditer(r"(?i)dB ?[id]\b|gain\b[^\n]{0,25}\d ?dB\b(?!/)", page.text):
        start, end = page.line_at(hint.start())
        if start <= done:
            continue
        done = start
        line = re.sub(r"(?<=dBi) (?=-\d)", " ; ", tidy(page.text[start:end]))  # A sign, and no range.
        earlier = re.split(r"[.;] (?=[A-Z])|\.\n", page.before(start, 160))[-1].replace("\n", " ")
        found = of_kind(line, "gain") or of_kind(line, "level")[:1]
        # The scale of a plot is in dBi too, so a bare figure needs its label right above it.
        context = page.before(start, 300).split("\n")[-3 if len(re.findall(r"[A-Za-z]+", line)) <= len(found) else 0 :]
        if not found or not re.search(r"(?i)gain|antenna|增益", " ".join([*context, line])) or _DATE.search(line):
            continue
        columns = _bands_above(page, start, len(found))
        for index, (quantity, words) in enumerate(with_words(line, found)):
            lead = line[: quantity.start]
            sentence = f"{earlier} {lead}" if not re.match(r"[A-Z\d]", lead) else lead
            amount = quantity.upper or quantity.amount
            if amount is None or amount.unit.name == "numeric" or _NOT_GAIN.search(words if len(found) > 1 else lead):
                continue
            if amount.unit.name == "dB" and not re.search(
                r"(?i)antenna gain\W*(?:is|of)?\W*$|^(?:peak )?gain\W*$", lead
            ):
                continue
            claim = claim_of(
                "antenna_gain", amount.printed, UNITS["dBd" if amount.unit.name == "dBd" else "dBi"], page.at(start)
            )
            if claim is None or not 1e-4 < claim.value < 1e6:
                continue
            ceiling = bool(RULE_TEXT.search(sentence[-70:]) or quantity.bound)
            # Rule text sets its powers for 6 dBi, or for 23 dBi from point to point.
            of_rule = amount.printed in ("6", "23") and RULE_TEXT.search(f"{earlier} {line}{page.text[end : end + 60]}")
            if (ceiling or of_rule) and not permitting:
                continue
            if line[quantity.start : quantity.end].endswith("ic") and "linear" in page.text.lower():
                continue  # A circular gain, beside the linear one that the rules go by.
            if re.search(r"(?i)\bPSD\b|spectral", sentence):
                continue  # The array gain that counts for a density does not count for the power.
            marks: set[Mark] = {"permitted"} if ceiling else set()
            trailing = re.match(r" ?(?:\(?correlated|directional gain\b(?![ :=]*\d))", line[quantity.end :])
            if trailing or re.search(
                r"(?i)(?<!omni)(?<!omni-)(?<!omni )directional|beam-? ?form|array|(?<!un)correlated", sentence[-60:]
            ):
                marks.add("directional")
            emitter = emitter_in(words)
            if not emitter.is_known and columns:
                emitter = Emitter(band=columns[index])
            elif not emitter.is_known and sentence != lead and lead.strip():
                emitter = emitter_in(sentence)
            yield replace(claim, unit=amount.unit.name, emitter=emitter, marks=frozenset(marks))


def sweeps(page: Page) -> Iterator[Claim]:
    """Gains that stand in a row under a row of frequencies."""
    headers = list(_FREQUENCY_ROW.finditer(page.text))
    for row in _GAIN_ROW.finditer(page.text) if headers else ():
        header = next((one for one in reversed(headers) if one.start() < row.start()), None)
        frequencies = re.findall(r"\d+(?:\.\d+)?", header[2]) if header else []
        if header is None or len(frequencies) != len(row[1].split()):
            continue
        scale = 1000 if "ghz" in header.group().lower() else 1
        for frequency, printed in zip(frequencies, row[1].split(), strict=True):
            if claim := claim_of("antenna_gain", printed, UNITS["dBi"], page.at(row.start())):
                at = float(frequency) * scale
                yield replace(claim, emitter=Emitter(band=(at, at)), marks=frozenset(["swept"]))
