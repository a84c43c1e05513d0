"""What a sentence declares, cites or concludes in words."""

import re
from collections.abc import Iterator

from validator.extraction import phrases
from validator.extraction.drafts import Draft, tidy
from validator.extraction.vocabulary import has, methods_in, qualifiers, regimes_in
from validator.notation.line import Line
from validator.radios import radios_in
from validator.report import Statement, Topic

_QUOTATION = 200
_DESCRIBES = re.compile(r"(?i)\b(?:is an?|it is|worn)\b")
_EQUATION_NUMBER = re.compile(r"[ .…]+[(\[](?i:eq\w*\.? ?)?[A-Z]?[\d.-]{1,5}[a-z]?[)\]]$")
_HEADS_A_CONCLUSION = re.compile(r"(?i)[\W\d]*(?:conclusions?|verdict)\W*(?:$|:)")
_Found = Iterator[tuple[Topic, str]]


def verdict_of(text: str, header: str = "") -> bool | None:
    """The verdict in a table cell. A yes or no answers the header's question."""
    word = " ".join(text.split()).strip(" .*()").lower()
    if word in ("yes", "no", "y", "n") and phrases.ASKS_VERDICT.search(header):
        return word.startswith("y") != bool(phrases.ASKS_NEED.search(header))
    return next((passes for passes, pattern in phrases.VERDICTS.items() if pattern.fullmatch(word)), None)


def read_statements(draft: Draft, line: Line, heading: bool = False, header: str = "") -> None:
    """A heading cites things, but declares and concludes nothing."""
    text = f"{header}: {line.text}" if header else line.text
    conditional = bool(phrases.CONDITIONAL.search(text))
    found = [*_citations(text), *_device(text, conditional, heading), *_transmission(text)]
    found += [*_conditions(text, conditional), *(() if heading else _conclusion(text))]
    if _HEADS_A_CONCLUSION.match(text) and all(topic != "conclusion" for topic, _ in found):
        found.append(("conclusion", "announced"))
    for topic, value, where in [*((topic, value, line) for topic, value in found), *_spans(line)]:
        statement = Statement(topic=topic, value=value, text=tidy(text)[:_QUOTATION], location=where.location())
        statement.section, statement.order = draft.section, draft.count
        draft.report.statements.append(statement)


def _spans(line: Line) -> Iterator[tuple[Topic, str, Line]]:
    """The statements that are only part of a line."""
    for match in phrases.FCC_ID.finditer(line.text):
        of_a_module = re.search(r"(?i)contain|module", line.text[: match.start()][-30:])
        if not of_a_module and re.search(r"\d|[A-Z]{5}", match.group(1)):
            yield "fcc_id", match.group(1).replace(" ", ""), line[slice(*match.span(1))]
    for match in phrases.FORMULA.finditer(line.text):
        if re.search(r"[A-Za-z]", match.group(2)) and re.search(r"(?i)π|\bpi\b|377", match.group(2)):
            formula = _EQUATION_NUMBER.sub("", match.group(2).strip())
            yield "formula", f"{match.group(1)} = {formula}", line[match.start(1) : match.end(2)]


def _citations(text: str) -> _Found:
    yield from (("method", method) for method in methods_in(text))
    if not phrases.ABOUT_THE_LAB.search(text):
        yield from (("regime", regime) for regime in regimes_in(text))
    for match in phrases.EDITION.finditer(text):
        if not (match.group(5) and phrases.IN_GENERAL.match(text)):
            yield "section" if match.group(5) else "edition", match.group(match.lastindex or 0).upper().replace(" ", "")


def _device(text: str, conditional: bool, heading: bool) -> _Found:
    if product := phrases.PRODUCT.match(text):
        yield "product", re.split(r",? ?\(?(?:FCC ID|[Mm]odel)", tidy(product.group(1)))[0].strip(" .,")
    of_this_device = not (conditional or phrases.IN_GENERAL.match(text))
    for match in phrases.CATEGORY.finditer(text) if of_this_device and not heading else ():
        if not re.search(r"(?i)\b(?:not|never|nor)\b[^,;.]{0,30}$", text[: match.end()]):
            yield "category", match.group(match.lastindex or 0).lower()
    yield from _uses(text, conditional, bool(product or (of_this_device and _DESCRIBES.search(text))))
    if (population := qualifiers(text).population) and not re.search(r"(?i)^\W*\w?\W*limits? for", text):
        yield "population", population
    if not conditional:
        yield from _radios(text)


def _radios(text: str) -> _Found:
    if re.search(r"\d ?[MG]Hz", text) and re.search(r"(?i)freq|band|operat|\d ?[-~] ?\d", text):
        absent = re.search(r"(?i)\b(?:no|not|without|disabled|receive.only|receiver)\b", text)
        yield from (("radio", str(radio)) for radio in radios_in(text) if not absent)


def _uses(text: str, conditional: bool, describes: bool) -> _Found:
    if describes and not phrases.ACCESSORY.search(text):
        if worn := phrases.WORN.search(text):
            yield "use", f"worn: {worn.group().lower()}"
        if phrases.IMPLANT.search(text) and not re.search(r"(?i)programmer|reader|monitor|with (?:an|the) ", text):
            yield "use", "implant"
    if not conditional and phrases.LIMB.search(text) and (describes or not re.search(r"≤|7\.5|threshold|W/kg", text)):
        yield "use", "limb"
    if phrases.TRAINED.search(text) and not phrases.ABOUT_THE_LAB.search(text):
        yield "use", "trained"


def _main_clause(text: str) -> str:
    """ "They transmit together when it is docked" says that they do."""
    main = re.split(r"(?i)(?<=\w),? (?:when|while|whenever) ", text)[0]
    return main if phrases.TOGETHER.search(main) else text


def _simultaneous(text: str) -> str:
    conditional = phrases.CONDITIONAL.search(text)
    beside_the_point = phrases.DENIES_SOMETHING_ELSE.search(text)
    if has(text, "sole") or (phrases.APART.search(text) and not beside_the_point):
        return "apart"
    if not conditional and re.search(r"(?i)\ball\b(?! (?:channels|modes|conf))", text):
        return "all"
    return "together" if phrases.AFFIRMS.search(text) and not (conditional or beside_the_point) else "mentioned"


def _transmission(text: str) -> _Found:
    yield from (("duty", f"{share:.6g}") for share in phrases.duties_in(text))
    if phrases.TOGETHER.search(text) or has(text, "sole"):
        yield "simultaneous", _simultaneous(_main_clause(text))
    *terms, last = text.split("+")
    names = [part for part in (*terms, last.partition(";")[0]) if radios_in(part)]
    if len(names) > 1 and not re.search(r"(?i)\d ?\+ ?\d|\bno\W*$|n/a", text):
        yield "simultaneous", "set: " + " + ".join(str(radio) for name in names for radio in radios_in(name))


def _conditions(text: str, conditional: bool) -> _Found:
    # The KDB's own formula speaks of the tolerance, whether or not the lab added it.
    if phrases.TOLERANCE_INCLUDED.search(text) and not re.search(r"tolerance, ?mW", text):
        yield "tolerance_included", "yes"
    yield from (("signals", signals) for signals in ("correlated", "uncorrelated", "mimo") if has(text, signals))
    mentions: list[tuple[Topic, object]] = [
        ("worst_case", phrases.WORST_CASE.search(text)),
        ("in_lieu", not conditional and phrases.IN_LIEU.search(text)),
        ("spacing", not conditional and phrases.SPACING.search(text)),
        ("half_limit", phrases.HALF_LIMIT.search(text)),
        ("reflection", re.search(r"(?i)reflect(?!or)|2\.56", text)),
        ("averaging", re.search(r"(?i)averag(?!ing time)|duty", text)),
    ]
    yield from ((topic, "mentioned") for topic, found in mentions if found)


def _conclusion(text: str) -> _Found:
    # "It complies when it is installed so" concludes; "When the power is low, it complies" does not.
    if re.search(r"(?i)compl[iy]|meets|is within", text):
        text = re.split(r"(?i)(?<=\w) (?:when|provided|if|as long as) ", text)[0]
    if phrases.CONDITIONAL.search(text):
        return
    if phrases.FAILS.search(text):
        yield "conclusion", "fails"
    elif phrases.NO_SAR.search(text) and not phrases.NAMES_A_PROCEDURE.search(text):
        yield "conclusion", "no_sar"
    elif phrases.PASSES.search(text) and not text.endswith(":"):
        yield "conclusion", "passes"
