"""What a sentence declares, cites or concludes in words."""

import re
from collections.abc import Callable

from validator.document import TICKED
from validator.extraction.drafts import Draft, tidy
from validator.extraction.vocabulary import has, methods_in, qualifiers, regimes_in
from validator.notation.line import Line
from validator.radios import radios_in
from validator.report import Statement, Topic

_QUOTATION = 200
_Note = Callable[[Topic, str], None]


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.I)


FCC_ID = re.compile(
    r"(?i:FCC[ -]?ID(?:entifier)?)\b[ .:#]*(?i:No\b|is\b)?[ .:]*([A-Z0-9][A-Za-z0-9]*(?: ?- ?[A-Z0-9][A-Za-z0-9]*|-+[A-Za-z0-9]+)*)"
)
_PRODUCT = _pattern(
    r"^(?:product(?: ?(?:name|description|designation))?|eut(?: ?(?:name|type|description))?|equipment(?: under test| name)?"
    r"|(?:kind|type) of (?:test item|equipment|product)|test item|apparatus|device(?: name)?|sample|name of \w+)[ .]*: *(?!:)([^:;]{3,90})"
)
_CLASS = r"(portable|mobile|fixed)"
_CATEGORY = [
    _pattern(
        rf"(?:category|classification|class|(?:device|equipment|product|eut) type|type of (?:device|equipment|use)|^use|condition)s?\W+(?:\w+ )?{_CLASS}\b(?! ?(?:/|or|and)\b| ?/| ?phone)"
    ),
    _pattern(
        rf"\b(?:is|as|considered)(?: \w+ly| therefore| thus)?(?: an?| to be an?)? {_CLASS}(?: \w+)? (?:device|equipment|product|transmitter|unit|station)\b(?! (?:is|means))"
    ),
    _pattern(rf"(?:classified|categori[sz]ed) as(?: an?)? {_CLASS}"),
    _pattern(rf"{TICKED} ?{_CLASS}"),
    _pattern(rf"^{_CLASS} device[;,]"),
]
_CONDITIONAL = _pattern(
    r"\b(?:when|if|unless|whether|provided|shall|must|should|(?<!as )defined|except|would|whose|only if)\b|can ?not be applied"
)
_NO_SAR = _pattern(
    r"\bno\b[\w -]{0,30}\bSAR\b|\bSAR\b[\w ()-]{0,50}\b(?:not|n't|exclu[ds]|exempt|waived|unnecessary)"
    r"|(?:exempt\w*|exclu\w+|not (?:subject|requir\w+)|without)[\w -]{0,30}\bSAR\b"
)
_PASSES = _pattern(
    r"\b(?:compl(?:y|ies|ied|iant|iance with)|compliance rf|meets?|satisf\w+|fulfil\w*|pass(?:e[sd])?|exempt(?:ed)?|excluded|sufficient|ensures compliance"
    r"|(?:within|below|under|inside|less than|lower than)\b.{0,40}\b(?:limit|threshold|level|maximum|unity))"
)
_FAILS = _pattern(
    r"(?:does|do|did|is|are) not (?:compl|meet|pass|exempt)|\bfail(?:s|ed)?\b|\bexceeds the|^(?!.*\bno\b).*SAR (?:\w+ )?is (?:therefore )?required"
)
_TOGETHER = _pattern(
    r"simultaneous|same (?:time|moment)|together|co-?locat|collocat|concurrent|at a time|at once|time.shared|alternately|in conjunction"
)
_APART = _pattern(r"\b(?:not|no|cannot|can't|never|only one|one at|none|n/a)\b|n't|time.shared|alternately")
_INCLUDED = _pattern(
    r"(?:includ\w+|incl\.|with|contains?|adjusted for|plus)\W+(?:\w+\W+){0,3}(?:tune.?up|tolerance)|is the (?:tune.?up|top of)|tolerance (?:is|was|has been) (?:includ|add|consider)"
)
_WORN = _pattern(
    r"\b(?:ear ?(?:bud|phone)s?|head ?(?:set|phone)s?|(?:smart ?|wrist ?)?watch(?:es)?|wrist.?(?:band|worn)|bracelet|smart ring|hearing aids?"
    r"|(?:body|limb).worn|wearable|hand.?held|held in the hand|worn (?:only )?on|fitness (?:band|tracker)|smart glasses|neckband|walkie.?talkie)\b"
)
_LIMB = _pattern(
    r"wrist|watch|bracelet|\bring\b|hand.?held|\bhands?\b|grip|limb|ankle|finger|remote|controller|mouse|keyboard|stylus|scanner"
)
_TRAINED = _pattern(
    r"trained|awareness|\bstaff\b|workers|employees|part ?90|land mobile|push.to.talk|professional|occupational use"
)
_SYMBOLS = _pattern(
    r"(?:^|[\s:,;(])((?:S|Pd|P_\{?d\}?|R|r|d|D|E)(?:_\{\w+\})?) ?(?:\([^()]*\) ?)?= ?([^=,;]{4,80}?)(?= or | where|[=,;]|\.?$)"
)
_VERDICTS = {
    True: _pattern(
        r"pass(?:ed)?|compl\w+|compiles|exempt(?:ed)?|excluded|ok|meets?|conforms?|not required|no sar|within limits?"
    ),
    False: _pattern(r"fail(?:ed)?|non-?compl\w+|not (?:exempt|compl\w+|excluded)|exceeds?|(?:sar |test )?required"),
}


def verdict_of(text: str, header: str = "") -> bool | None:
    """The verdict in a table cell. A yes or no answers the header's question."""
    word = " ".join(text.split()).strip(" .*()").lower()
    word = {"y": "yes", "n": "no"}.get(word, word)
    if word in ("yes", "no") and re.search(
        r"\btest|excl|exempt|compl|pass|requir|result|\bmet\b|meet|sar|verdict", header, re.I
    ):
        return (word == "yes") != bool(re.search(r"requir|need|necessary|(test|eval)\w*\W*$", header, re.I))
    return next((passes for passes, pattern in _VERDICTS.items() if pattern.fullmatch(word)), None)


def read_statements(draft: Draft, line: Line, heading: bool = False, header: str = "") -> None:
    text = f"{header}: {line.text}" if header else line.text

    def note(topic: Topic, value: str, where: Line = line) -> None:
        statement = Statement(
            topic=topic,
            value=value,
            text=tidy(text)[:_QUOTATION],
            section=draft.section,
            order=draft.count,
            location=where.location(),
        )
        draft.report.statements.append(statement)

    for match in FCC_ID.finditer(line.text):
        if not re.search(r"contain|module", line.text[: match.start()][-30:], re.I) and re.search(
            r"\d|[A-Z]{5}", match.group(1)
        ):
            note("fcc_id", match.group(1).replace(" ", ""), line[slice(*match.span(1))])
    if product := _PRODUCT.match(text):
        note("product", re.split(r",? ?\(?(?:FCC ID|[Mm]odel)", tidy(product.group(1)))[0].strip(" .,"))
    for method in methods_in(text):
        note("method", method)
    for regime in (
        regimes_in(text)
        if not re.search(r"regist|accredit|designation|\bmark\b|CAB\b|chamber|filed", text, re.I)
        else []
    ):
        note("regime", regime)
    for match in re.finditer(
        r"(?i)issue ?([56])\b|\b(D0[14])(?![\d])|\b(v0[456]|1\.1307 ?\(b\) ?\(3\))(?!\d)|\b(2\.109[13])", text
    ):
        note("section" if match.group(4) else "edition", next(filter(None, match.groups())).upper().replace(" ", ""))
    quoting = bool(_CONDITIONAL.search(text))
    _read_device(text, bool(product), quoting, heading, note)
    _read_conditions(text, quoting, note)
    if not heading and not quoting and (conclusion := _conclusion(text)):
        note("conclusion", conclusion)
    for match in _SYMBOLS.finditer(line.text):
        if re.search(r"[A-Za-z]", match.group(2)) and re.search(r"π|\bpi\b|377", match.group(2), re.I):
            note("formula", f"{match.group(1)} = {match.group(2).strip()}", line[match.start(1) : match.end(2)])


def _read_device(text: str, is_product: bool, quoting: bool, heading: bool, note: _Note) -> None:
    if not quoting and not heading:
        for value in dict.fromkeys(match.group(1).lower() for pattern in _CATEGORY for match in pattern.finditer(text)):
            note("category", value)
    describes = is_product or (not quoting and bool(re.search(r"\b(?:is an?|it is|worn)\b", text, re.I)))
    if (
        describes
        and (worn := _WORN.search(text))
        and not re.search(r"\bnot\b|charg|dock|base|stand\b|transmitter for", text, re.I)
    ):
        note("use", f"worn: {worn.group().lower()}")
    if (describes or not re.search(r"≤|7\.5|threshold|W/kg", text)) and _LIMB.search(text) and not quoting:
        note("use", "limb")
    if _TRAINED.search(text) and "accredit" not in text.lower():
        note("use", "trained")
    population = qualifiers(text).population
    if population and not re.search(r"^\W*\w?\W*limits? for", text, re.I):
        note("population", population)
    if re.search(r"\d ?[MG]Hz", text) and re.search(r"freq|band|operat|\d ?[-~] ?\d", text, re.I) and not quoting:
        for radio in radios_in(text):
            note("radio", str(radio))


def _read_conditions(text: str, quoting: bool, note: _Note) -> None:
    if _TOGETHER.search(text):
        apart = bool(_APART.search(text)) and not re.search(
            r"not (?:exceed|more|greater|over)|SAR\b.*\brequired", text, re.I
        )
        everything = re.search(r"\ball\b(?! (?:channels|modes|conf))", text, re.I) and not quoting
        note("simultaneous", "apart" if apart else "all" if everything else "mentioned")
    names = [part for part in text.split("+") if radios_in(part)]
    if len(names) > 1 and not re.search(r"\d ?\+ ?\d", text) and not re.search(r"\bno\W*$|n/a", text, re.I):
        note("simultaneous", "set: " + " + ".join(str(radio) for name in names for radio in radios_in(name)))
    if _INCLUDED.search(text) and not re.search(r"tolerance, ?mW|adjusted for", text):
        note("tolerance_included", "yes")
    if re.search(r"worst|worse|max(?:imum)?\.? (?:result|value)|highest (?:result|value)", text, re.I):
        note("worst_case", "mentioned")
    for signals in ("correlated", "uncorrelated"):
        if has(text, signals):
            note("signals", signals)
    if re.search(r"(?:less|lower|below|under|<)[\w ]{0,10}(?:50 ?%|half)(?: of)?(?: the)?[\w ]{0,20}limit", text, re.I):
        note("half_limit", "mentioned")
    if re.search(r"reflect|2\.56", text, re.I):
        note("reflection", "mentioned")
    if has(text, "average") and re.search(r"averag|tdd|duty", text, re.I) and "averaging time" not in text.lower():
        note("averaging", "mentioned")


def _conclusion(text: str) -> str | None:
    if _FAILS.search(text):
        return "fails"
    if _NO_SAR.search(text) and not re.search(
        r"thresholds? (?:for|level|\()|threshold condition|≤ ?3|guidance|:\s*$|exclusion\W*$", text, re.I
    ):
        return "no_sar"
    return "passes" if _PASSES.search(text) and not text.endswith(":") else None
