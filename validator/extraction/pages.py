"""Picks the pages of a PDF that are worth parsing, from their plain text."""

import re
from collections import Counter
from collections.abc import Sequence

_WHOLE = 3
"""A document of up to this many pages is parsed whole."""
_LONG = 20
"""Beyond this many pages, a document that is not mostly about exposure is a test report with a section on it."""
_FRONT = 12
"""The product is described within this many pages."""


def _pattern(*alternatives: str) -> re.Pattern[str]:
    """A pattern for lower-cased text. A space in it may be missing, since some PDFs have none."""
    return re.compile("|".join(alternatives).replace(" ", r"\s*"))


_EXPOSURE = _pattern(
    r"exposure|expos[ée]|\bmpe\b|\bsar\b|\bemf\b|447498|1\.1310|1\.1307|2\.109[13]|rss ?-? ?102|bulletin 65|oet ?-?65",
    r"62311|62479|50663|50665|50385|50364|1999/519|icnirp|safety code 6|w/kg|w ?/ ?c?m ?[2²^]|radiation hazard",
    r"exclusion (threshold|level|limit|value)|exemption (limit|threshold)|test exclusion",
)
_SUBSTANCE = _pattern(
    r"w ?/ ?c?m ?[2²^]|w/kg|\d ?[mµμu]w\b|\([mµμu]?w\)|v ?/ ?m\b|a/m\b|\d ?[cm]m\b|\([cm]m\)|dbm|dbi",
    r"447498|exempt|exclusion|simultaneous",
)
_DECLARATION = _pattern(
    r"\ddbi|\bdb[id]\b|antenna gain|(product|equipment|device|eut) (name|description|designation|type|category|class)",
    r"(frequency|operating|operation) (range|band|frequenc)|type of test item|tune ?-? ?up|duty (cycle|factor)",
    r"(portable|mobile|fixed) (device|equipment|use|application|transmitter|station)|separation|simultaneous|co-?locat",
)
_QUANTITY = _pattern(
    r"\d ?(dbm|dbi|dbd|db[µμu]|[mµμu]w|w\b|[kmg]hz|[cm]m\b|v/m|a/m)|\((dbm|dbi|mw|w|[kmg]hz|[cm]m|v/m)\)"
)
_VERDICT = _pattern(
    r"conclusion|verdict|\bcomplie[sd]|\bcomply|compliant|\bpass(ed|es)?\b|\bfail(ed|s)?\b|\bmeets?\b",
    r"exempt|not required|simultaneous|co-?locat|same time|concurrent",
    r"\bportable\b|\bmobile\b|uncontrolled|occupational|general p",
)
_IDENTITY = _pattern(r"fcc ?id|\bic( id| no\.?)? ?[:：]|\bmodel\b|\bproduct ?[:：]|\beut ?[:：]|\bhvin\b")
_OTHER_TEST = _pattern(
    r"spurious|band ?-? ?edge|(occupied|\d ?db|emission) bandwidth|spectral density|(conducted|radiated) emission",
    r"dwell time|hopping (channel|frequenc)|frequency (stability|separation)|\brbw\b|\bvbw\b|antenna requirement",
    r"(test|setup|eut|external|internal) photo|photographs",
)
_EQUIPMENT = _pattern(r"cal(\.|ibration|ibrated)? ?(due|date|until|interval)|due date|next cal|last cal")
_TERMS = _pattern(r"liab(le|ility)|conditions of|terms and conditions|indemn|damages|warrant|clients?\b|this report")
_CONTENTS_LINE = re.compile(r"(\. ?){6,}\s*\d+\s*$|…{2,}\s*\d+\s*$|[-_]{8,}\s*\d+\s*$")
_FIGURE = re.compile(r"(?<![\w.])-?\d+[.,]\d+(?![\w.])")
_ROW = re.compile(
    r"(?:(?<!\S)[-<]?\d+(?:[.,]\d+)? +){2}[-<]?\d+[.,]\d+(?!\S)|\d\.\d+ +-?\d+(?:\.\d+)? *$", re.MULTILINE
)
_SECTION = re.compile(r"^\s*(\d{1,2}(?:\.\d{1,2}){0,3})\.?[ \t]+[a-z][a-z ]{3}[^\n]{0,70}$", re.MULTILINE)
_EVALUATION = _pattern(
    r"exposure|\bmpe\b|\bemf\b|447498|1\.1310|1\.1307|2\.109[13]|rss ?-? ?102|62311|62479|radiation hazard",
    r"exclusion|exemption|power density|safe(ty)? distance|w ?/ ?c?m ?[2²^]|sar evaluation|human|health",
)
_TITLE = _pattern(r"exposure|\bmpe\b|\bsar\b|\bemf\b|exemption|exclusion|\breport\b(?! (no|number))")
_TITLE_LINES = 8
_NAMES_PRODUCT = _pattern(r"\b(model|product|equipment|eut|device)\b")
_OWN_ID = re.compile(r"fcc[ -]?id\b[ .:：#]*+(?:is )?([a-z0-9]{3,5} ?- ?[a-z0-9-]+|(?=[a-z-]*\d)[a-z0-9-]{5,})")
_REPORT_NUMBER = re.compile(r"report (?:no|number)\b[ .:：#]*+((?=[a-z/-]*\d)[a-z0-9/-]{5,})")


def exposure_pages(texts: Sequence[str]) -> set[int]:
    """The pages, from 1, that hold the product's description or any part of the exposure evaluation."""
    starts = report_starts(texts)
    return {
        start + number
        for start, end in zip(starts, [*starts[1:], len(texts)], strict=True)
        for number in _of_one_report(texts[start:end])
    }


def _of_one_report(texts: Sequence[str]) -> set[int]:
    if len(texts) <= _WHOLE:
        return set(range(1, len(texts) + 1))
    bodies = _bodies(texts)
    about = {number for number, body in bodies.items() if _EXPOSURE.search(body)}
    # A page without text may be a scan. Only the reader can tell, and it does so cheaply.
    blank = {number for number, text in enumerate(texts, 1) if len(text.strip()) < 20}
    titled = _EXPOSURE.search(texts[0].lower()) is not None
    testing = sum(bool(_OTHER_TEST.search(body)) for body in bodies.values())
    if testing <= max(2, len(texts) / 8) and (len(texts) <= _LONG or titled or 3 * len(about) >= len(texts)):
        return {1} | blank | _of_exposure_report(bodies, about)
    sections = _exposure_sections(bodies, about)
    # Plots have no text either, so blank pages count only if most are, or if a few may be the missing section.
    scanned = blank if 2 * len(blank) > len(texts) or (not sections and len(blank) <= 2 * _WHOLE) else set()
    return {1} | scanned | _description(bodies) | sections


def speaks_of_exposure(words: str) -> bool:
    """Whether a page's text or headings may be those of an evaluation. A probe's certificate names SAR as well."""
    return _EVALUATION.search(words.lower()) is not None


def report_starts(texts: Sequence[str]) -> list[int]:
    """Of the pages or sections of a file, the indices of those with which a report on another device starts.

    Such a one has a title, names its product and gives an FCC ID or a report number of its own. It does not carry on
    the numbering of the sections, and neither side of it names the other's ID, as a host and its module would.
    """
    lowered = [text.lower() for text in texts]
    starts = [0]
    for index, text in enumerate(lowered):
        opening = "\n".join(text.strip().splitlines()[:_TITLE_LINES])
        if not index or not _TITLE.search(opening) or not _NAMES_PRODUCT.search(text):
            continue
        before, after = "\n".join(lowered[starts[-1] : index]), "\n".join(lowered[index:])
        if _is_another(before, text, after) and not _numbering_runs_on(before, opening):
            starts.append(index)
    return starts


def _is_another(before: str, first: str, after: str) -> bool:
    for label in (_OWN_ID, _REPORT_NUMBER):
        old, new = _identity(label, before), _identity(label, first)
        if old and new:
            return old not in _squeezed(after) and new not in _squeezed(before)
    return False


def _identity(label: re.Pattern[str], text: str) -> str:
    for match in label.finditer(text):
        if "contain" not in text[max(0, match.start() - 40) : match.start()]:
            return _squeezed(match[1])
    return ""


def _squeezed(text: str) -> str:
    return re.sub(r"[\s-]", "", text)


def _numbering_runs_on(before: str, opening: str) -> bool:
    old, new = _SECTION.findall(before), _SECTION.findall(opening)
    if not old or not new or new[0] == "1":
        return False
    return int(new[0].partition(".")[0]) - int(old[-1].partition(".")[0]) in (0, 1)


def heads_limit_table(words: str) -> bool:
    """Whether a header is that of a regulation's table of limits.

    A picture of one is a copy of the official page, and its small exponents are more than OCR can be trusted with.
    """
    # A table of results may have the same columns, but no averaging time, and it is no "reference levels".
    official = r"averag\w* time|minutes|reference (level|period)"
    needed = (official, "frequency", "range", r"electric|e ?- ?field", r"magnetic|h ?- ?field", "density")
    results = r"(?i)result|verdict|pass|compl|measur|calcul|position|\b(mode|band|dbm)\b|gain|distance|e\.?i?rp"
    return all(re.search(cue, words, re.I) for cue in needed) and not re.search(results, words)


def _bodies(texts: Sequence[str]) -> dict[int, str]:
    """Each page in lower case, without running headers and footers and without lines of a table of contents."""
    pages = [[line.strip() for line in text.lower().splitlines() if line.strip()] for text in texts]

    def key(line: str) -> str:
        return re.sub(r"\d+", "#", line) if "page" in line else line

    counts = Counter(line for page in pages for line in {key(line) for line in page})
    often = max(3, 0.7 * len(pages)) if len(pages) <= _LONG else 14
    return {
        number: "\n".join(
            line
            for line in page
            if (counts[key(line)] < often or len(line) < 12 or _OTHER_TEST.search(line) or _QUANTITY.search(line))
            and not _CONTENTS_LINE.search(line)
        )
        for number, page in enumerate(pages, 1)
    }


def _is_boilerplate(body: str) -> bool:
    return len(_TERMS.findall(body)) >= 5 and not (_QUANTITY.search(body) or _EXPOSURE.search(body))


def _of_exposure_report(bodies: dict[int, str], about: set[int]) -> set[int]:
    """In a report on exposure alone, every page but those that plainly declare nothing."""
    chosen: set[int] = set()
    for number, body in bodies.items():
        if _is_boilerplate(body):
            continue
        if (
            number in about
            or any(pattern.search(body) for pattern in (_DECLARATION, _QUANTITY, _VERDICT, _IDENTITY))
            or (number - 1 in chosen and _has_rows(body) and not _EQUIPMENT.search(body))
            # A heading alone may stand over a picture of a table.
            or (len(body) < 400 and re.search(r"result|limit|calculat|evaluat|assessment", body))
            # So may a page with nothing but the running header.
            or (not body and number - 1 in about)
            or (re.search(r"[=±]|\d ?db", body) and not _EQUIPMENT.search(body))
        ):
            chosen.add(number)
    return chosen


def _has_rows(body: str) -> bool:
    """Whether a page has rows of figures, as the rest of a table does."""
    return _ROW.search(body) is not None or len(_FIGURE.findall(_SECTION.sub("", body))) >= 4


def _description(bodies: dict[int, str]) -> set[int]:
    """The pages at the front of a test report that describe the product."""
    chosen: set[int] = set()
    for number in range(1, min(_FRONT, len(bodies)) + 1):
        body = bodies[number]
        kinds = {match[0][:6] for match in _DECLARATION.finditer(body)}
        testing = _OTHER_TEST.search(body) or _EQUIPMENT.search(body)
        # Rule texts speak of 6 dBi.
        gain = re.search(r"\d\s*db[id]\b", re.sub(r"\b6\s*dbi", "", body))
        if gain or len(kinds) >= (4 if testing else 2) or (kinds and not testing and number <= 6):
            chosen.add(number)
    return chosen


def _exposure_sections(bodies: dict[int, str], about: set[int]) -> set[int]:
    """The pages of a test report that evaluate exposure, each with the pages over which its section runs on."""
    chosen: set[int] = set()
    for number in sorted(about):
        body = bodies[number]
        mention = _EXPOSURE.search(body)
        tail = body[mention.start() :] if mention else ""
        # A summary of tests names exposure in one row, among the other tests.
        summary = len(set(_OTHER_TEST.findall(body))) >= 3 and len(_EXPOSURE.findall(body)) < 4
        if (summary and not _SUBSTANCE.search(tail)) or _is_boilerplate(body):
            continue
        chosen.add(number)
        following = number + 1
        ended = summary or bool(_OTHER_TEST.search(body[list(_EXPOSURE.finditer(body))[-1].end() :]))
        while not ended and following in bodies and following not in about:
            other = _OTHER_TEST.search(bodies[following]) or _EQUIPMENT.search(bodies[following])
            lead = bodies[following][: other.start()] if other else bodies[following]
            if other:
                lead = lead[: max(0, lead.rfind("\n"))]
                lead = lead[: headings[-1].start()] if (headings := list(_SECTION.finditer(lead))) else lead
            if not (_has_rows(lead) or _SUBSTANCE.search(lead) or _VERDICT.search(lead) or (not other and not lead)):
                break
            chosen.add(following)
            ended = bool(other) or not lead
            following += 1
    return chosen
