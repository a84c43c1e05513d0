"""What an exhibit says in words: FCC IDs, the distance to keep, and conditions on co-location."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from validator.engine.exhibits import Claim, Mark, plain_id
from validator.filing.pages import Page, claim_of, of_kind
from validator.radios import radios_in

# A grantee code has three characters and starts with a letter, or five and starts with a digit.
_ID = re.compile(
    r"(?i:FCC[ -]?ID(?:entifier|s)?\b\.?(?: ?(?:No\.?|number|#|\(s\)|is|[/&,] ?I(?:C|SED)\b(?: ID| No\.?)?)"
    r"| (?:of|for) (?:the )?(?:product|host|device|EUT))?)(?P<sign>[ .]*:)?[\s:\"“]*"
    r"(?P<id>(?:[A-Z][A-Z0-9]{2}|[2-9][A-Z0-9]{4})(?: ?- ?| (?=[A-Z]*\d[A-Z0-9-]*$))?[A-Z0-9][A-Z0-9-]{0,13})(?![\w/])",
    re.MULTILINE,
)
_FURTHER_ID = re.compile(r"(?: ?[,;&/] ?| and )((?:[A-Z][A-Z0-9]{2}|[2-9][A-Z0-9]{4})[A-Z0-9-]{2,14})(?![\w:])")
_CONTAINED = re.compile(r"(?i)contain|contient|integrat|embed|incorporat|包含")
_MODULE = re.compile(r"(?i)modul(?!at)")
_CITED = re.compile(
    r"(?i)\brefer\b|\bsee\b|original|previous|based on|re-?use|certified|granted|approved|identical"
    r"|\bused? with|compatible|accessor|companion|\bpair"
)
_HOST = re.compile(r"(?i)\bhost\b|(?:end|final) (?:product|device|system)|\bOEM\b")
_ACCESSORY = re.compile(r"(?i)(?:support|auxiliary|ancillary|peripheral)\w* (?:equip|unit|device)|notebook|laptop")
_NOT_AN_ID = re.compile(r"X{3}|^(?:LABEL|MODEL|REPORT|NUMBER|SERIAL|PRODUCT|LOCATION|REMARK|NONE|SDOC|DATE|PAGE|TEST)")
_COVER = 4
"""A test report gives its own FCC ID within so many pages."""

_SENTENCE = re.compile(r"(?:[^.!?。•]|\.(?=\d|[a-z]\.|\))|(?<=\d in)\.)+")
_BODY = re.compile(
    r"(?i)bod(?:y|ies)\b|persons?\b|personnel|people|\busers?\b|human|bystander|operator|\bhead\b|corps"
    r"|(?:any|every|no[ -])one\b|worker|occupant|\bpublic\b|yourself"
)
_KEEP = re.compile(
    r"(?i)distance|separat|away|at least|minimum|closer|nearer|maintain|keep|between|within|(?:more|less) than"
    r"|or (?:more|greater)|f[au]rther|kept|\bstay|remain|clearance"
)
_EXPOSED = re.compile(
    r"(?i)exposure|exposition|radiat(?:or|ing|ion)|antenn|aerial|\bRF\b|\bSAR\b|transmitter|\bFCC\b|radio.?frequency"
)
_EXPOSURE_HEADING = re.compile(r"(?i)exposure|\bRF (?:energy|safety)|\bMPE\b")
_EUROPEAN = re.compile(r"\b(?:EU|CE|RED|UKCA)\b|Europe|2014/53")
_AMERICAN = re.compile(r"FCC|\bU\.?S\.?A?\b|United States|America")
_OTHER_DISTANCE = re.compile(
    r"(?i)pacemaker|implant|medical (?:dev|equip|app)|\bcables?\b(?! loss)"
    r"|\beyes?\b|laser|detect|\brange\b|\bheight|ceiling"
)
_IF_CLOSER = re.compile(r"(?i)\b(?:if|where|when)\b(?:(?!\bno).){0,80}(?:less than|closer than|within|<) ?$")
_NEEDS_APPROVAL = re.compile(
    r"(?i)^(?:(?!\bnot?\b|at least).)*(?:less|closer|nearer) than.*(?:separate|additional|new|further) (?:\w+ ){0,2}"
    r"(?:approv|authori|evaluat|certif|test|assess)"
)
_PORTABLE = re.compile(r"(?i)portable exposure conditions?|used in (?:a )?portable (?:condition|application)")
_CO_LOCATED = re.compile(
    r"(?i)co-? ?l?locat|in conjunction with any other"
    r"|(?:in conjunction|together) with (?:any other|another|other|a further) (?:antenna|transmit|radio)"
)
_TOGETHER = re.compile(r"(?i)simultaneous|at the same time|concurrent")
_NEGATED = re.compile(r"(?i)\b(?:not|no|never|cannot|can't|prohibited)\b")
_EXCEPT = re.compile(
    r"(?i)except|unless|other than|apart from|besides|multi-? ?transmitter|without (?:further|additional)"
    r"|not (?:described|listed|evaluated|covered)|external|outside"
)
_WORTH_READING = re.compile(
    r"(?i)cm\b|mm\b|inch|meter|metre|feet|foot|\d ?(?:m|in|ft)\b|portable|locat|conjunc|together|simul|same t|concur"
)
_LONGEST_QUOTE = 240
_SECTION = 700
"""The characters over which a heading on exposure holds."""


def fcc_ids(pages: Sequence[Page], covered: bool) -> Iterator[Claim]:
    """Each FCC ID once. In a `covered` exhibit, such as a test report, only those on the first pages are its own."""
    seen: set[tuple[str, Mark | None]] = set()
    for number, page in enumerate(pages):
        for match in _ID.finditer(page.text):
            names = [match["id"].replace(" ", "").rstrip("-")]
            end = match.end()
            with_canadian = re.search(r"\bI(?:C|SED)\b", match.group())
            while not with_canadian and (further := _FURTHER_ID.match(page.text, end)) and re.search(r"\d", further[1]):
                names.append(further[1])
                end = further.end()
            # Without a colon, it may be the next heading of a table or a word in capitals.
            sure = match["sign"] and "\n" not in match.group()
            if not sure and not (re.search(r"\d", names[0]) and len(names[0]) > 5):
                continue
            own = {name for name, mark in seen if mark is None}
            mark = _role(page, match, first=not own)
            if mark is None and covered and (number >= _COVER or _ACCESSORY.search(page.before(match.start(), 300))):
                continue
            for name in names:
                key = plain_id(name)
                if len(key) >= 5 and not _NOT_AN_ID.search(key) and (key, mark) not in seen and key not in own:
                    seen.add((key, mark))
                    yield Claim("fcc_id", name, page.at(match.start("id")), marks=frozenset([mark] if mark else []))


def _role(page: Page, match: re.Match[str], first: bool) -> Mark | None:
    start, end = page.line_at(match.start())
    lead = re.split(r"\. (?=[A-Z])", page.text[start : match.start()])[-1][-90:]
    if not lead.strip():
        # The words that introduce it may end the line before.
        wrapped = re.search(r"(?i)(?:contains?|contains? [\w -]{0,25}|refer to(?: the)?)\W*$", page.before(start, 50))
        lead = wrapped.group() if wrapped else ""
    if _CONTAINED.search(lead):
        # A module's manual tells its integrator how to label the host.
        told = re.search(r"(?i)contains", lead) and _HOST.search(
            page.before(match.start(), 200) + page.text[match.end() : end]
        )
        return "host label" if told and re.search(r"[\"“']", lead) else "contained"
    # The product may itself be a module, so that word alone does not disown the first ID.
    if _MODULE.search(lead + page.text[match.end() : end][:20]) and (not first or len(lead.split()) <= 3):
        return "contained"
    return "cited" if _CITED.search(lead) else None


def _sentences(page: Page) -> Iterator[tuple[int, str]]:
    if _WORTH_READING.search(page.text):
        for match in _SENTENCE.finditer(page.text):
            if _WORTH_READING.search(match.group()):
                yield match.start(), match.group().replace("\n", " ")


def _quote(sentence: str, offset: int) -> str:
    start = max(0, min(offset - _LONGEST_QUOTE // 2, len(sentence) - _LONGEST_QUOTE))
    words = sentence[start : start + _LONGEST_QUOTE].strip()
    return f"{'… ' * (start > 0)}{words}{' …' * (start + _LONGEST_QUOTE < len(sentence))}"


def conditions(page: Page, grant: bool) -> Iterator[Claim]:
    """The separation and co-location statements of a manual or a grant."""
    for start, sentence in _sentences(page):
        yield from _separation(page, start, sentence, grant)
        for found in filter(None, (_CO_LOCATED.search(sentence), _TOGETHER.search(sentence))):
            if not (mark := _co_location(sentence, found)):
                continue
            words = {"forbidden": "not with other transmitters", "together": "radios transmit together"}
            printed = words.get(mark, "only under conditions")
            place, quote = page.at(start + found.start()), _quote(sentence, found.start())
            yield Claim("co_location", printed, place, marks=frozenset([mark]), quote=quote)
            break


def _co_location(sentence: str, found: re.Match[str]) -> Mark | None:
    negated = _NEGATED.search(sentence[max(found.start() - 80, 0) : found.end() + 40])
    if found.re is _CO_LOCATED and negated:
        return "conditional" if _EXCEPT.search(sentence[max(found.start() - 80, 0) :]) else "forbidden"
    if found.re is _TOGETHER and re.search(r"(?i)(?:must|shall|may) not (?:\w+ ){1,2}$", sentence[: found.start()]):
        return "conditional" if _EXCEPT.search(sentence) else "forbidden"
    radios = {radio.transmitter for radio in radios_in(sentence)}
    sending = re.search(r"(?i)transmi", sentence) and re.search(
        r"(?i)capable|supports?|contains|can |may |transmits? (?:simultaneously|at the same time|concurrently)",
        sentence,
    )
    if found.re is _TOGETHER and not negated and not re.search(r"(?i)\bif\b|\bwhen\b|\bhost\b", sentence):
        working = len(radios) > 1 and re.search(r"(?i)transmi|operat|work|\brun|\bused?\b|active", sentence)
        return "together" if sending or working else None
    return None


def _under_heading(page: Page, offset: int) -> bool:
    return _EXPOSURE_HEADING.search(page.before(offset, _SECTION)) is not None


def _separation(page: Page, start: int, sentence: str, grant: bool) -> Iterator[Claim]:
    if (portable := _PORTABLE.search(sentence)) and not _NEGATED.search(sentence[: portable.start()]):
        if not re.search(r"(?i)\bif\b|require[sd]\b|separate|additional", sentence):
            place, quote = page.at(start + portable.start()), _quote(sentence, portable.start())
            yield Claim("separation", "portable use", place, marks=frozenset(["portable"]), quote=quote)
        return
    if not _KEEP.search(sentence) or not (_BODY.search(sentence) or _under_heading(page, start + len(sentence))):
        return
    # The quantity grammar knows neither `20-cm` nor `8 in.`
    spelt = re.sub(r"(?<=\d)-(?=cm|centim|inch)", " ", re.sub(r"(?<=\d) in\b\.?(?! the)", "inch", sentence[:2000]))
    found = [quantity for quantity in of_kind(spelt, "distance") if not quantity.upper]
    metric = [quantity for quantity in found if quantity.unit.name not in ("in", "ft")]
    for quantity in metric or found:
        around = sentence[max(quantity.start - 130, 0) : quantity.end + 130]
        context = page.before(start + quantity.start, 300) + around
        # A table of distances, or a terse line, leaves it to its heading to say what they are for.
        tabled = re.search(r"(?i)distance|separation", around) and _under_heading(page, start + quantity.start)
        near = (
            tabled or _EXPOSURE_HEADING.search(around) or (_BODY.search(around) and (grant or _EXPOSED.search(context)))
        )
        if not (quantity.amount and near) or _OTHER_DISTANCE.search(around):
            continue
        region = page.before(start + quantity.start, 120) + sentence[quantity.start : quantity.end + 60]
        if _EUROPEAN.search(region) and not _AMERICAN.search(context):
            continue
        # An integrator is told what to do if the host comes closer. That permits nothing.
        if _IF_CLOSER.search(sentence[: quantity.start]) or _NEEDS_APPROVAL.search(sentence, 0, quantity.end + 160):
            continue
        claim = claim_of("separation", quantity.amount.printed, quantity.unit, page.at(start + quantity.start))
        if claim and claim.value <= 2000:
            yield replace(claim, quote=_quote(sentence, quantity.start))
