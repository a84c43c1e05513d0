"""What an exhibit says in words: its FCC IDs, portable use, and conditions on co-location."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from validator.extraction.exhibits.excerpts import Excerpt
from validator.extraction.exhibits.exhibit_words import cue, says
from validator.location import Location
from validator.radios import Radio, radios_in

Whose = Literal["contained", "cited", "host label"]
Condition = Literal["forbidden", "conditional", "together", "portable"]

_COVER = 4
"""A test report gives its own FCC ID within so many pages."""
_LONGEST_QUOTE = 240


@dataclass(frozen=True, slots=True)
class Notice:
    location: Location
    mark: Whose | Condition | None
    """None for the exhibit's own FCC ID."""
    fcc_id: str = ""
    listed: bool = False
    quote: str = ""
    radios: tuple[Radio, ...] = ()


def quotation(sentence: str, offset: int) -> str:
    start = max(0, min(offset - _LONGEST_QUOTE // 2, len(sentence) - _LONGEST_QUOTE))
    words = sentence[start : start + _LONGEST_QUOTE].strip()
    return f"{'… ' * (start > 0)}{words}{' …' * (start + _LONGEST_QUOTE < len(sentence))}"


def fcc_ids(excerpts: Iterable[Excerpt], has_cover: bool, is_letter: bool = False) -> Iterator[Notice]:
    """Each FCC ID once. In an exhibit with a cover, such as a test report, only those near it are its own."""
    seen: set[tuple[str, Whose | None]] = set()
    for excerpt in excerpts:
        for names, lead, rest in _ids_in(excerpt):
            first = all(mark for _, mark in seen)
            mark = _whose(lead, rest, first) or (_in_letter(lead, rest, first) if is_letter else None)
            if not mark and has_cover and _is_past_cover(excerpt, lead, _COVER if first or is_letter else 1):
                continue
            for name in names:
                key = name.replace("-", "")
                if not {(key, mark), (key, None)} & seen:
                    seen.add((key, mark))
                    yield Notice(excerpt.location, mark, name, listed=len(names) > 1)


def _is_past_cover(excerpt: Excerpt, lead: str, cover: int) -> bool:
    return (excerpt.location.page or 0) > cover or says(lead[-300:], "support_equipment")


def _is_real(name: str) -> bool:
    key = name.replace("-", "")
    return len(key) >= 5 and not says(key, "placeholder")


def _ids_in(excerpt: Excerpt) -> Iterator[tuple[list[str], str, str]]:
    """Each run of IDs, with the text before and after it. The label may end the line above."""
    if not says(excerpt.before[-40:] + excerpt.text, "id_label"):
        return
    text, start = excerpt.before + excerpt.text, len(excerpt.before)
    for match in cue("fcc_id").finditer(text, max(start - 40, 0)):
        names, end = [match["id"].replace(" ", "").rstrip("-")], match.end()
        while not match["canadian"] and (further := cue("further_id").match(text, end)):
            names.append(further[1])
            end = further.end()
        # Without a colon, it may be the next heading of a table or a word in capitals.
        is_labelled = match["sign"] and "\n" not in match.group()
        looks_like_one = len(names[0]) > 5 and any(map(str.isdigit, names[0]))
        if match.start("id") >= start and (is_labelled or looks_like_one):
            yield list(filter(_is_real, names)), text[: match.start()], text[match.end() :]


def _introduction(lead: str) -> str:
    """The words of its sentence before an ID. They may end the line above."""
    above, _, line = lead.rpartition("\n")
    words = re.split(r"\. (?=[A-Z])", line)[-1][-90:]
    wrapped = None if words.strip() else cue("introduces_id").search(above[-50:])
    return wrapped.group() if wrapped else words


def _whose(lead: str, rest: str, first: bool) -> Whose | None:
    words = _introduction(lead)
    if says(words, "contained"):
        # A module's manual tells its integrator how to label the host.
        return "host label" if says(words, "label_text") and says(lead[-200:] + rest, "host") else "contained"
    # The product may itself be a module, so that word alone does not disown the first ID.
    if says(words + rest[:20], "module") and (not first or len(words.split()) <= 3):
        return "contained"
    return "cited" if says(words, "cited") else None


def _in_letter(lead: str, rest: str, first: bool) -> Whose | None:
    """A letter is about its first ID, and about a later one only where the application itself leads up to it."""
    before = re.split(r"\.\s|\n(?=[A-Z])", lead)[-1][-200:]
    sentence = f"{before} {re.split(r'[.] ', rest)[0]}".replace("\n", " ")
    if first and not says(_introduction(lead), "related_product"):
        return None
    is_aside = says(sentence, "related_product", "cited", "contained", "module", "id_label")
    return None if says(before, "this_application") and not is_aside else "cited"


def conditions_of_use(excerpts: Iterable[Excerpt]) -> Iterator[Notice]:
    for excerpt in excerpts:
        sentence = excerpt.text
        for name, read in (("co_located", _co_location), ("together", _simultaneity), ("portable", _portable_use)):
            if (found := cue(name).search(sentence)) and (mark := read(sentence, found)):
                quote = quotation(sentence, found.start())
                yield Notice(excerpt.location, mark, quote=quote, radios=radios_in(quote))
                break


def radios_together(excerpts: Iterable[Excerpt]) -> Iterator[Notice]:
    """A test report speaks of simultaneous transmission in its methods too, so there the radios must be named."""
    for notice in conditions_of_use(excerpts):
        if notice.mark == "together" and len({radio.transmitter for radio in notice.radios}) > 1:
            yield notice


def _is_negated(sentence: str, found: re.Match[str]) -> bool:
    return says(sentence[max(found.start() - 80, 0) : found.end() + 40], "negated")


def _co_location(sentence: str, found: re.Match[str]) -> Condition | None:
    if not (_is_negated(sentence, found) and says(sentence, "equipment")):
        return None
    return "conditional" if says(sentence[max(found.start() - 80, 0) :], "excepted") else "forbidden"


def _simultaneity(sentence: str, found: re.Match[str]) -> Condition | None:
    if says(sentence[: found.start()], "forbids"):
        return "conditional" if says(sentence, "excepted") else "forbidden"
    if _is_negated(sentence, found) or says(sentence, "supposed"):
        return None
    several = len({radio.transmitter for radio in radios_in(sentence)}) > 1
    of_radios = says(sentence, "equipment") or bool(radios_in(sentence))
    return (
        "together"
        if (of_radios and says(sentence, "can_transmit")) or (several and says(sentence, "working"))
        else None
    )


def _portable_use(sentence: str, found: re.Match[str]) -> Condition | None:
    return None if says(sentence[: found.start()], "negated") or says(sentence, "provided") else "portable"
