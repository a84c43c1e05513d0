"""The bands, powers and gains that an exhibit declares after a label or in a sentence."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from validator.document import TICKED, UNTICKED
from validator.engine.evaluated import Emitter, Stage, detector_in
from validator.engine.exhibits import Claim, Mark
from validator.filing.pages import Page, as_radiated, band_of, claim_of, emitter_in, measuring_distance, of_kind
from validator.notation.quantities import Quantity, quantities
from validator.notation.units import UNITS
from validator.radios import CELLULAR, Band, radios_in
from validator.regulations.physics import to_db

BAND_LABEL = re.compile(
    r"(?i)(?:operat\w+|working|transmit\w*|\btx|carrier|fundamental|nominal|\brf)[ -](?:frequenc\w+|band|range)"
    r"|frequenc\w+ (?:range|band|of operation)|^frequency(?= ?:)|频段|频率范围",
    re.MULTILINE,
)
POWER_LABEL = re.compile(
    r"(?i)(?:output|conducted|transmit\w*|\btx|\brf|peak|average|max\w*\.?|radiated|tune-? ?up) power"
    r"|power output|\be\.?i?\.?r\.?p\b|field strength|^power(?= ?[(:])",
    re.MULTILINE,
)
_RECEIVED = re.compile(
    r"(?i)\brx\b|receiv|down-? ?link|\bdl\b|gps|gnss|glonass|galileo|beidou|\bfm radio|highest|clock"
)
_MEASURING = re.compile(r"(?i)\blimit|uncertaint|analy[sz]er|\bcal\w* (?:due|date)|investigat|restricted|\b[rv]bw\b")
_RULE_TEXT = re.compile(
    r"(?i)\blimit|shall|must|exceed|\b(?:less|greater|more|higher|lower) than|\bif\b|permitted|allowed|reduc|§"
    r"|\b(?:15|2[247]|9[05])\.\d{2,4} ?\(|up to|in excess|\bemploy|\bfor systems"
)
_NOT_OUTPUT = re.compile(
    r"(?i)densit|\bpsd|uncertaint|suppl|adapt|consum|charg|rating|input|setting|meter|sensor|spurious|harmonic"
    r"|attenuat|threshold|audio|speaker|offset|\bloss|example|sample calc|(?-i:\b[AD]C\b)|\d ?v\b"
)
_NOT_GAIN = re.compile(
    r"(?i)horn|substitut|bi-?log|amplifier|reference ant|standard gain|efficien|directivity|averag|avg"
)
_LIMITS_DBM = (13.98, 20, 20.97, 23, 23.98, 27, 30, 33, 34.77, 36, 38.45)
"""The power limits of the rule parts, which test reports quote."""
_LIMITS_DBUV = (54, 74, 94, 114)
_WIDEST_BAND = 1.3
_FRONT = 14
"""The product is described within so many pages."""
_MOST_LINES = 24
_UNIT_FIRST = re.compile(r"(?i)[(\[] ?(dBi|dBm|mW|W|MHz) ?[)\]][ :]*([-+]?\d[\d.]*(?: ?[-~] ?\d[\d.]*)?)$")
_BARE_RANGE = re.compile(r"[ :]*\d{3,4}(?:\.\d+)? ?[-~] ?\d{3,4}(?:\.\d+)?")
_FREQUENCY_ROW = re.compile(r"(?im)^freq[a-z. ]*[(\[/]? ?([MG]Hz)?[)\]]?((?: \d[\d.]*(?: ?[MG]Hz)?){2,})$")
_GAIN_ROW = re.compile(r"(?im)^(?:(?:peak|max\w*\.?|antenna) )?gain ?[(\[/]? ?(?:dBi?)?[)\]]?((?: [-+]?\d[\d.]*){2,})$")


def stage_in(text: str) -> Stage | None:
    conducted = re.search(r"(?i)conducted", text)
    if radiated := re.search(r"(?i)\be\.?(i)?\.?r\.?p\b|(radiated)", text):
        return None if conducted else "eirp" if radiated[1] or radiated[2] else "erp"
    return "conducted" if conducted else None


def marks_in(text: str) -> frozenset[Mark]:
    marks: set[Mark] = {"total"} if re.search(r"(?i)total|\bsum\b|mimo|combined|\d ?\+ ?\w*\d", text) else set()
    return frozenset({*marks, detector} if (detector := detector_in(text)) else marks)


def _tidy(line: str) -> str:
    """A line with `Gain (dBi): 2` as `Gain 2 dBi`, and without the options that are not ticked."""
    return _UNIT_FIRST.sub(r" \2 \1", re.sub(f"[{UNTICKED}□][^{TICKED}]*", "", line))


def _values(page: Page, label: re.Match[str], kinds: Sequence[str]) -> Iterator[tuple[int, str, list[Quantity]]]:
    """The rest of a label's line and the lines that continue it, each with its offset and its quantities."""
    start, begun, idle = label.end(), False, 0
    for _ in range(_MOST_LINES):
        end = page.line_at(start)[1]
        line = _tidy(page.text[start:end])
        if start == label.end() and "frequency" in kinds and _BARE_RANGE.fullmatch(line):
            line += " MHz"
        found = of_kind(line, *kinds) if re.search(r"\d", line) else []
        lead = line[: found[0].start] if found else line
        # A further line may name a radio, a band or a mode. Any other words are the next label.
        named = radios_in(lead) or re.search(r"(?i)\b(?:[tr]x|[ud]l|band|\w*link|\w*[fp]sk|ofdm|ant ?\d|for)\b", lead)
        wordy = len(lead.split()) > 8 or re.search(r"(?i)spac|separat|width|step|modulation|number|antenna t", lead)
        if start != label.end() and (wordy or (re.search(r"[A-Za-z]{4}", lead) and not named)):
            return
        if found:
            yield start, line, found
        begun, idle = begun or bool(found), 0 if found else idle + 1
        if idle > (1 if begun else 2) or end >= len(page.text):
            return
        start = end + 1


def _around(line: str, found: Sequence[Quantity]) -> Iterator[tuple[Quantity, str]]:
    """Each quantity with the words that belong to it: those before it or, in `2 dBi for BLE`, those after."""
    trailing = bool(re.match(r"(?i) ?(?:\(|for\b|@|at\b)", line[found[0].end :])) and not (
        emitter_in(line[: found[0].start]).is_known
    )
    for index, quantity in enumerate(found):
        before = line[found[index - 1].end if index else 0 : quantity.start]
        after = line[quantity.end : found[index + 1].start if index + 1 < len(found) else None]
        yield quantity, after if trailing else before + (after if len(found) == 1 else "")


def bands(pages: Sequence[Page]) -> Iterator[Claim]:
    """The transmit bands of the product description. Later pages speak of the ranges that were scanned."""
    last = _FRONT
    for number, page in enumerate(pages):
        if number > last:
            return
        for label in BAND_LABEL.finditer(page.text):
            above, _, lead = page.before(label.start(), 200).rpartition("\n")
            headings = " ".join(line for line in above.split("\n")[-2:] if len(line.split()) <= 8)
            if _RECEIVED.search(lead) or _MEASURING.search(f"{headings} {lead}") or len(lead.split()) > 4:
                continue
            for claim in _bands_after(page, label, lead):
                last = min(last, number + 1)
                yield claim


def _bands_after(page: Page, label: re.Match[str], lead: str) -> Iterator[Claim]:
    radios = radios_in(lead)
    for start, line, found in _values(page, label, ["frequency"]):
        ranges = [one for one in found if one.upper]
        # `2.4 GHz Wi-Fi` is a name, and `20 MHz` beside a range is a channel width.
        wanted = ranges or [one for one in found if not re.fullmatch(r"[256](\.\d)? ?GHz", line[one.start : one.end])]
        for quantity, words in _around(line, wanted) if wanted else ():
            band = band_of(quantity)
            sending = re.search(r"(?i)\btx\b|transmit", words)
            if not band or band[1] > _WIDEST_BAND * band[0] > 1 or (_RECEIVED.search(words) and not sending):
                continue
            if _RULE_TEXT.search(words) or not quantity.amount or (not ranges and band[0] in (5, 10, 20, 40, 80, 160)):
                continue
            named = radios_in(words) or (radios_in(line) if len(wanted) > 1 and len(radios_in(line)) == 1 else radios)
            if any(radio.family in CELLULAR and all(map(radio.excludes, band)) for radio in named):
                continue  # The downlink.
            top = quantity.upper or quantity.amount
            printed = f"{quantity.amount.printed}–{top.printed}" if quantity.upper else top.printed
            if quantity.amount.unit != top.unit:
                printed = f"{quantity.amount.printed} {quantity.amount.unit.name}–{top.printed}"
            yield Claim("band", printed, page.at(start), top.unit.name, band[0], emitter=Emitter(named, band))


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
    for label in POWER_LABEL.finditer(page.text):
        begin, end = page.line_at(label.start())
        whole = page.text[begin:end]
        if _RULE_TEXT.search(whole) or _NOT_OUTPUT.search(whole) or len(page.text[begin : label.start()].split()) > 6:
            continue
        quoting = re.search(r"(?i)\blimit|shall|requirement", page.before(label.start(), 400))
        heading = re.split(r"\d+\.?\d* ?(?:dB|m?W)", whole)[0]
        for start, line, found in _values(page, label, ["power", "e_field"]):
            if _RULE_TEXT.search(line) or _NOT_OUTPUT.search(line) or len(line[: found[0].start].split()) > 8:
                break
            for quantity, words in _around(line, found):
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
        line = _tidy(page.text[start:end])
        earlier = re.split(r"[.;] (?=[A-Z])|\.\n", page.before(start, 160))[-1].replace("\n", " ")
        found = of_kind(line, "gain") or of_kind(line, "level")[:1]
        # The scale of a plot is in dBi too, so a bare figure needs its label right above it.
        context = page.before(start, 300).split("\n")[-3 if len(re.findall(r"[A-Za-z]+", line)) <= len(found) else 0 :]
        if not found or not re.search(r"(?i)gain|antenna|增益", " ".join([*context, line])):
            continue
        columns = _bands_above(page, start, len(found))
        for index, (quantity, words) in enumerate(_around(line, found)):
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
            ceiling = bool(_RULE_TEXT.search(sentence[-70:]) or quantity.bound)
            # Rule text sets its powers for 6 dBi, or for 23 dBi from point to point.
            of_rule = amount.printed in ("6", "23") and _RULE_TEXT.search(
                f"{earlier} {line}{page.text[end : end + 60]}"
            )
            if (ceiling or of_rule) and not permitting:
                continue
            marks: set[Mark] = {"permitted"} if ceiling else set()
            if re.search(r"(?i)(?<!omni)(?<!omni-)(?<!omni )directional|beam-? ?form|array", sentence[-60:]):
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
