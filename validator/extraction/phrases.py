"""The phrases by which a report declares and concludes things."""

import re

from validator.document import TICKED


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.I)


FCC_ID = re.compile(
    r"(?i:FCC[ -]?ID(?:entifier)?)\b[ .:#]*(?i:No\b|is\b)?[ .:]*"
    r"([A-Z0-9][A-Za-z0-9]*(?: ?- ?[A-Z0-9][A-Za-z0-9]*|-+[A-Za-z0-9]+)*)"
)
PRODUCT = _any(
    r"^(?:product(?: ?(?:name|description|designation))?|eut(?: ?(?:name|type|description))?"
    r"|equipment(?: under test| name)?|(?:kind|type) of (?:test item|equipment|product)"
    r"|test item|apparatus|device(?: name)?|sample|name of \w+)[ .]*: *(?!:)([^:;]{3,90})"
)
EDITION = _any(
    r"rss.{0,12}issue ?(\d)\b|issue ?([56])\b",
    r"\b(D0[14])(?!\d)",
    r"\b(v0[456]|1\.1307 ?\(b\) ?\(3\))(?!\d)",
    r"\b(2\.109[13])",
)
ABOUT_THE_LAB = _any(r"regist|accredit|designation|\bmark\b|CAB\b|chamber|filed")
CONDITIONAL = _any(
    r"\b(?:when|if|unless|whether|provided|shall|must|should|(?<!as )defined|except|would|whose)\b",
    r"can ?not be applied",
)

_CLASS = r"(portable|mobile|fixed)"
CATEGORY = _any(
    r"(?:category|classification|class|(?:device|equipment|product|eut) type|type of (?:device|equipment|use)|^use"
    rf"|condition)s?\W+(?:\w+ )?{_CLASS}\b(?! ?(?:or|and)\b| ?/| ?phone)",
    rf"\b(?:is|as|considered)(?: \w+ly| therefore| thus)?(?: an?| to be an?)? {_CLASS}(?: \w+)? "
    r"(?:device|equipment|product|transmitter|unit|station)\b(?! (?:is|means))",
    rf"(?:(?:classified|classed|categori[sz]ed|treated|regarded) as|belongs to)(?: an?| the)? {_CLASS}\b(?! ?or\b| ?/)",
    rf"{TICKED} ?{_CLASS}",
    rf"^{_CLASS} device[;,]",
)
WORN = _any(
    r"\b(?:ear ?(?:bud|phone)s?|head ?(?:set|phone)s?|(?:smart ?|wrist ?)?watch(?:es)?|wrist.?(?:band|worn)|bracelet"
    r"|smart ring|hearing aids?|(?:body|limb).worn|wearable|hand.?held|held in the hand|worn (?:only )?on"
    r"|(?:fitness|smart|sports?) (?:band|tracker)|smart glasses|neckband|walkie.?talkie)\b"
)
ACCESSORY = _any(r"\bnot\b|charg|dock|base|stand\b|transmitter for")
LIMB = _any(
    r"wrist|watch|bracelet|\bring\b|hand.?held|\bhands?\b|grip|limb|ankle|finger",
    r"(?:fitness|smart|sports?) band|remote|controller|mouse|keyboard|stylus|scanner",
)
TRAINED = _any(
    r"trained|awareness|\bstaff\b|workers|employees|part ?90|land mobile|push.to.talk|professional|occupational use"
)

NO_SAR = _any(
    r"\bno\b[\w -]{0,30}\bSAR\b",
    r"\bSAR\b[\w ()-]{0,50}\b(?:not|n't|exclu[ds]|exempt|waived|unnecessary)",
    r"(?:exempt\w*|exclu\w+|not (?:subject|requir\w+)|without)[\w -]{0,30}\bSAR\b",
)
NAMES_A_PROCEDURE = _any(r"thresholds? (?:for|level|\()|threshold condition|≤ ?3|guidance|:\s*$|exclusion\W*$")
PASSES = _any(
    r"\b(?:compl(?:y|ies|ied|iant|iance with)|compliance rf|meets?|satisf\w+|fulfil\w*|pass(?:e[sd])?)",
    r"\b(?:exempt(?:ed)?|excluded|sufficient|ensures compliance)",
    r"\b(?:within|below|under|inside|less than|lower than)\b.{0,40}\b(?:limit|threshold|level|maximum|unity)",
)
FAILS = _any(
    r"(?:does|do|did|is|are) not (?:compl|meet|pass|exempt)|\bfail(?:s|ed)?\b|\bexceeds the",
    r"^(?!.*\b(?:no|none)\b).*SAR (?:\w+ )?is (?:therefore )?required",
)
VERDICTS = {
    True: _any(
        r"pass(?:ed)?|compl\w+|compiles|exempt(?:ed)?|excluded|ok|meets?|conforms?|not required|no sar|within limits?"
    ),
    False: _any(r"fail(?:ed)?|non-?compl\w+|not (?:exempt|compl\w+|excluded)|exceeds?|(?:sar |test )?required"),
}
ASKS_VERDICT = _any(r"\btest|excl|exempt|compl|pass|requir|result|\bmet\b|meet|sar|verdict")
ASKS_NEED = _any(r"requir|need|necessary|(test|eval)\w*\W*$")

TOGETHER = _any(
    r"simultaneous|same (?:time|moment)|together|co-?locat|collocat|concurrent|at a time|at once|time.shared",
    r"only one\b.{0,50}\b(?:transmit|active)",
    r"alternately|by time.division|in conjunction|all \w+ (?:are|can be) (?:active|on)\b",
)
APART = _any(
    r"\b(?:not|no|cannot|can't|never|only one|one at|none|n/a)\b|n ?'t|\bcant\b|\bunable|time.shared|alternately",
    r"by time.division|\b(?:is|are) (?:prevented|impossible|ruled out)|(?:operation|transmission) is excluded(?! from)",
)
DENIES_SOMETHING_ELSE = _any(r"not? (?:be |to )?(?:exceed|more|greater|over|above|higher)|SAR\b.*\brequired|requires")
AFFIRMS = _any(r"\b(?:can|may|will|able to|transmits?|operates?|supports?)\b")
TOLERANCE_INCLUDED = _any(
    r"(?:includ\w+|incl\.|with|contains?|plus)\W+(?:\w+\W+){0,3}(?:tune.?up|tolerance)",
    r"is the (?:tune.?up|top of)|tolerance (?:is|was|has been) (?:includ|add|consider)",
)
WORST_CASE = _any(r"worst|worse|max(?:imum)?\.? (?:result|value)|highest (?:result|value)")
HALF_LIMIT = _any(r"(?:less|lower|below|under|<)[\w ]{0,10}(?:50 ?%|half)(?: of)?(?: the)?[\w ]{0,20}limit")
FORMULA = _any(
    r"(?:^|[\s:,;(])((?:S|Pd|P_\{?d\}?|R|d|E)(?:_\{\w+\})?) ?(?:\([^()]*\) ?)?= ?"
    r"([^=,;]{4,80}?)(?= or | where| [A-Z]\w? ?=|[=,;]|\.?$)"
)
WELL_FORMED_FCC_ID = re.compile(r"(?:[A-Z][A-Z0-9]{2}|[2-9][A-Z0-9]{4})[A-Z0-9-]{1,14}")
IN_GENERAL = _any(
    r"^\W*(?:an?|any\w*|each|every|portable|mobile|fixed|devices|transmitters|for (?:an?|portable|mobile))\b"
    r"(?! device\W*$| ?[;,(])"
)
"""A sentence that defines a class of devices, and does not describe this one."""
IMPLANT = _any(r"\bimplant(?:s|able|ed)?\b")
IN_LIEU = _any(r"in (?:lieu|place) of (?:the )?erp|instead of (?:the )?erp")
SPACING = _any(r"(?:antennas|radiating structures|radiators)\b.{0,40}\b(?:[2-9]|\d\d)(?:\.\d+)? ?cm\b.{0,10}apart")
TOLD = _any(
    r"\b(?:manual|guide|instructions?|booklet|leaflet|label|warning|statement|notice)\b",
    r"\b(?:keeps?|kept|maintain\w*|installed|remain|stay|declared?s?)\b",
    r"^\W*(?:min\w*\.? |user |use )?(?:separation|distance)[\w ()]{0,25}:",
)
CLAIMED = _any(r"(?:calculated|evaluated|assessed|operating|compl\w+(?: \w+){0,8}|met|meets(?: \w+){0,8}) at\b[a-z ]*$")
DEFINES_A_CLASS = _any(r"defin|normally|generally|2\.109|means\b|closer than|within \d|less than \d")
_SHARES = {"half": 2, "third": 3, "quarter": 4, "fourth": 4, "fifth": 5, "sixth": 6, "eighth": 8, "tenth": 10}
_COUNTS = {"a": 1, "an": 1, "one": 1, "two": 2, "three": 3, "four": 4}
_OF_THE_TIME = re.compile(
    rf"(?i)\b(?:({'|'.join(_COUNTS)})[ -])?({'|'.join(_SHARES)})s?\b(?: of)? (?:the )?(?:time|duty|frame)"
)
_FRACTION = re.compile(r"(?<![\d./])(\d{1,2})(?: ?/ ?| (?:[a-z]+ ){0,2}(?:of|in|out of) )(\d{1,2})(?![\d./]\d|\d)")


def duties_in(text: str) -> list[float]:
    """The shares of time that a sentence gives in words or as a fraction."""
    found = [_COUNTS.get(count.lower(), 1) / _SHARES[share.lower()] for count, share in _OF_THE_TIME.findall(text)]
    if re.search(r"(?i)duty|slot|frame|minutes|time.averag", text):
        found += [int(part) / int(whole) for part, whole in _FRACTION.findall(text) if 0 < int(part) < int(whole)]
    return found
