"""The transmit bands that an exhibit declares."""

import re
from collections.abc import Iterator, Sequence

from validator.engine.evaluated import Emitter
from validator.engine.exhibits import Claim
from validator.filing.labels import FRONT, RULE_TEXT, tidy, values_after, with_words
from validator.filing.pages import Page, band_of, of_kind
from validator.notation.quantities import Quantity, quantities
from validator.radios import CELLULAR, Band, Radio, radios_in, usual_band

BAND_LABEL = re.compile(
    r"(?i)(?:operat\w+|working|transmit\w*|\btx|carrier|fundamental|nominal|\brf|radio|radar)"
    r"[ -](?:frequenc\w+|band|range)|frequenc\w+ (?:range|band|of operation)|^frequency(?= ?:)|频段|频率范围",
    re.MULTILINE,
)
_RECEIVED = re.compile(
    r"(?i)\brx\b|receiv|down-? ?link|\bdl\b|gps|gnss|glonass|galileo|beidou|\bfm radio|highest|clock"
)
_MEASURING = re.compile(r"(?i)\blimit|uncertaint|analy[sz]er|\bcal\w* (?:due|date)|investigat|restricted|\b[rv]bw\b")
_LOOSE_LABEL = re.compile(
    r"(?im)(?:(?<![a-z] )\b(?:frequency|band|carriers?|range|sweep)|cent(?:er|re) frequency"
    r"|\b(?:transmit|operat|work|send)\w* (?:[\w-]+ ){0,3}(?:on|at))(?:\(s\))?(?=(?: \([MG]Hz\))?[ :]+\d)"
)
_UNUSED = re.compile(r"(?i)\b(?:not|never|no longer|disabled|locked|excluded|except)\b|\bEU\b|europe|\bCE\b|etsi")
_SPAN = re.compile(r"(?i)\d ?(?:[MG]Hz)? ?(?:[-~÷]|\.\.\.|to|and) ?\d{3}")
_WIDEST_BAND = 1.3
_EDGES = (902, 928, 2483, 2483.5, 5470, 5895)
"""Those of the unlicensed bands that are no round figures."""


def bands(pages: Sequence[Page]) -> Iterator[Claim]:
    """The transmit bands of the product description. Later pages speak of the ranges that were scanned."""
    last = FRONT
    for number, page in enumerate(pages):
        if number > last:
            return
        for label in BAND_LABEL.finditer(page.text):
            if re.match(r"(?i)radio", label.group()) and not re.match(r"[ :]+\d", page.text[label.end() :][:4]):
                continue  # As in `radio frequency energy`.
            above, _, lead = page.before(label.start(), 200).rpartition("\n")
            headings = " ".join(line for line in above.split("\n")[-2:] if len(line.split()) <= 8)
            if _RECEIVED.search(lead) or _MEASURING.search(f"{headings} {lead}") or len(lead.split()) > 4:
                continue
            for claim in _bands_after(page, label, lead):
                last = min(last, number + 1)
                yield claim


def _bands_after(page: Page, label: re.Match[str], lead: str) -> Iterator[Claim]:
    radios = radios_in(lead)
    for start, line, found in values_after(page, label, ["frequency"]):
        ranges = [one for one in found if one.upper]
        # `2.4 GHz Wi-Fi` is a name, and `20 MHz` beside a range is a channel width.
        wanted = ranges or [one for one in found if not re.fullmatch(r"[256](\.\d)? ?GHz", line[one.start : one.end])]
        for quantity, words in with_words(line, wanted) if wanted else ():
            band = band_of(quantity)
            sending = re.search(r"(?i)\btx\b|transmit", words)
            if not band or band[1] > _WIDEST_BAND * band[0] > 1 or (_RECEIVED.search(words) and not sending):
                continue
            if RULE_TEXT.search(words) or not quantity.amount or (not ranges and band[0] in (5, 10, 20, 40, 80, 160)):
                continue
            named = radios_in(words) or (radios_in(line) if len(wanted) > 1 and len(radios_in(line)) == 1 else radios)
            if any(radio.family in CELLULAR and all(map(radio.excludes, band)) for radio in named):
                continue  # The downlink.
            yield from _claim(page, start, quantity, Emitter(named, band))


def _claim(page: Page, start: int, quantity: Quantity, emitter: Emitter) -> Iterator[Claim]:
    if (low := quantity.amount) and emitter.band:
        top = quantity.upper or low
        printed = f"{low.printed}–{top.printed}" if quantity.upper else top.printed
        if low.unit != top.unit:
            printed = f"{low.printed} {low.unit.name}–{top.printed}"
        unit = top.unit.name if top.unit.kind == "frequency" else "MHz"
        yield Claim("band", printed, page.at(start), unit, emitter.band[0], emitter=emitter)


def unlabelled(pages: Sequence[Page]) -> Iterator[Claim]:
    """The bands of an exhibit that has none of the usual labels: from the first page on which any can be told."""
    for page in pages[:FRONT]:
        if found := [*_channel_ranges(page)] or [*_loosely_labelled(page)]:
            yield from found
            return


def _is_channel_range(band: Band, radios: Sequence[Radio]) -> bool:
    """Rule text gives the edges of an allocation. Only a product has first and last channels, or an uplink's name."""
    uplinks = [radio.frequencies for radio in radios if radio.family in CELLULAR and radio.frequencies]
    if uplinks:
        return any(low - 1 <= band[0] and band[1] <= high + 1 for low, high in uplinks)
    within = usual_band(band[0]) is not None and usual_band(band[0]) == usual_band(band[1])
    return within and not all(end % 25 == 0 or end in _EDGES for end in band)


def _channel_ranges(page: Page) -> Iterator[Claim]:
    done = -1
    for hint in _SPAN.finditer(page.text):
        start, end = page.line_at(hint.start())
        if start <= done:
            continue
        # Two cells side by side are not one number in thousands.
        done, line = start, re.sub(r"(?<=\d) (?=\d)", " ; ", tidy(page.text[start:end]))
        ranges = [one for one in quantities(line) if one.upper and one.unit.kind in ("frequency", "none")]
        if not ranges or any(words.search(line) for words in (_RECEIVED, _UNUSED, RULE_TEXT)):
            continue
        for quantity, words in with_words(line, ranges):
            radios, band = radios_in(words), band_of(quantity)
            if not radios and (number := re.fullmatch(r"(?i)(?:band |b)?(\d{1,2})[ ;:]*", words)):
                radios = tuple(one for one in [Radio("LTE", number[1])] if one.frequencies == band)
            if band and _is_channel_range(band, radios):
                yield from _claim(page, start, quantity, Emitter(radios, band))


def _loosely_labelled(page: Page) -> Iterator[Claim]:
    for label in _LOOSE_LABEL.finditer(page.text):
        start, end = page.line_at(label.start())
        line, above = tidy(page.text[start:end]), page.before(start, 80).rstrip().rpartition("\n")[2]
        above = above if len(above.split()) <= 8 else ""  # Only a heading speaks for the line below it.
        unwanted = _RECEIVED.search(line) or _UNUSED.search(line) or _MEASURING.search(above + line)
        if not unwanted and of_kind(line, "frequency"):
            yield from _bands_after(page, label, page.text[start : label.start()])
