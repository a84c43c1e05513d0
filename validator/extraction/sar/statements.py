"""What a SAR report says of itself in words: whose limits, which days, which duty cycles and input powers."""

import re
from collections.abc import Iterator

from validator.extraction.phrases import FCC_ID
from validator.extraction.sar.cells import dates_in
from validator.extraction.sar.words import folded, says
from validator.report import Statement

_AMERICAN = re.compile(r"\bfcc\b|\bkdb\b|2\.1093|rss-? ?102")
_EUROPEAN = re.compile(r"\ben ?(50360|50566|50663|62209|62311)|1999/519|2014/53|icnirp|arpansa")
_TEST_DAYS = re.compile(r"(?:dates? of (?:the )?(?:test|meas)\w*|test(?:ing|ed)? (?:dates?|period))(.{8,60})")
_FRONT = 25
"""The paragraphs and tables that make up the cover and the statement of compliance."""


def _population(texts: list[str]) -> str:
    """A table of limits, or a pair of definitions, names both. What is named alone is the device's."""
    score = 0
    for index, text in enumerate(texts):
        score += (says(text, "occupational") - says(text, "general")) * (3 if index < _FRONT else 1)
    return "occupational" if score > 0 else "general"


def _regime(text: str) -> str:
    american, european = len(_AMERICAN.findall(text)), len(_EUROPEAN.findall(text))
    if european > american:
        return "eu"
    return "ised" if "rss" in text and not re.search(r"\bfcc id|2\.1093", text) and _AMERICAN.search(text) else "fcc"


def _duties(text: str) -> Iterator[str]:
    for match in re.finditer(r"(?<![\d.])(\d\d(?:\.\d+)?) ?%", text):
        if "duty" in text[max(match.start() - 120, 0) : match.end() + 60]:
            yield match[1]


def statements_of(blocks: list[str], day_first: bool) -> Iterator[Statement]:
    """`blocks` is the text of each paragraph, table and unparsed page."""
    texts = [folded(block) if len(block) < 300 else folded.__wrapped__(block) for block in blocks]
    whole = " ".join(texts)
    if match := FCC_ID.search("\n".join(blocks)):
        yield Statement(topic="fcc_id", value=match[match.lastindex or 0].strip(), text=match[0])
    yield Statement(topic="population", value=_population(texts))
    yield Statement(topic="regime", value=_regime(whole))
    for duty in dict.fromkeys(_duties(whole)):
        yield Statement(topic="duty", value=duty)
    if days := _TEST_DAYS.search(whole):
        for day in dates_in(re.split(r"date|issue|report|receiv", days[1])[0], day_first)[:2]:
            yield Statement(topic="test_date", value=day.isoformat(), text=days[0])
