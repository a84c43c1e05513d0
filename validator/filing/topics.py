"""Which test a part of a test report is about, from its headings."""

import re

POWER_TEST = r"(?:output|conducted|transmit\w*|peak|average|radiated|\brf) power(?! spectral| dens)|\be\.?i?\.?r\.?p\b"
_FIELD_TEST = r"fundamental|field strength"
_OTHER_TEST = (
    r"spectral dens|power dens|\bpsd\b|spurious|band-? ?edge|bandwidth|unwanted|out.of.band|peak.to.average"
    r"|stability|dwell|uncertainty|harmonic|\bdfs\b|emission mask|(?<!for rf )exposure"
    r"|^(?!.*(?:fundamental|field strength)).*emissions\b"
)
_NUMBERED_POWER = r"^(?:[a-z]+ )?[\d.]+[.:]? power$"
_TOPIC = re.compile(f"(?P<other>{_OTHER_TEST})|(?P<power>{POWER_TEST}|{_NUMBERED_POWER})|(?P<field>{_FIELD_TEST})")
_PROSE = re.compile(r"^[a-z]|\.$|(?i:^\W*(?:note|remark)|\b(?:shall|is|are|was|were|set|use|be|must|than)\b)")


def topic_of(text: str, previous: str = "") -> str:
    """The test that a text last speaks of: `power`, `field` or `other`."""
    for line in reversed(text.split("\n")):
        # The sentences of a procedure mention bandwidths and powers alike, so only headings count.
        found = {match.lastgroup or "" for match in _TOPIC.finditer(line.lower())} if len(line) < 110 else set()
        if found and not _PROSE.search(line):
            return "other" if "other" in found else min(found)
    return previous
