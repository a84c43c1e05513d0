"""Writes notes into a Word file, as tracked changes and comments."""

import io
from collections.abc import Iterator, Sequence
from copy import deepcopy
from datetime import UTC, datetime
from itertools import count, groupby

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from lxml.etree import _Element

from validator.fix.notes import Note
from validator.fix.word_places import Character, Places, opened, pieces

AUTHOR = "rfcheck"
_PROPERTIES = (qn("w:rPr"), qn("m:rPr"))
_INSERTED = (qn("w:ins"), qn("w:moveTo"))
# Word shows no comment from within these, and none can start inside a tracked change of ours.
_CLOSED_TO_COMMENTS = (qn("m:oMath"), qn("m:oMathPara"), qn("w:r"), qn("w:del"), *_INSERTED)


def write(data: bytes, notes: Sequence[Note]) -> tuple[bytes, int]:
    """The copy, and how many numbers were replaced in it."""
    if not notes:
        return data, 0
    document = opened(data)
    places = Places(data, document)
    numbers = [_number(places, note) for note in notes]
    spans = [_span(places, note, number) for note, number in zip(notes, numbers, strict=True)]
    # All runs are cut before any is moved, since the places hold only for the text as it was.
    runs = _Runs([piece for number in numbers for piece in number] + spans)
    ids = _unused_ids(document.element)
    taken: set[Character] = set()
    replaced = 0
    for note, number, span in zip(notes, numbers, spans, strict=True):
        text, marked = note.text(), runs.holding(span)
        if number and taken.isdisjoint(span):
            taken.update(span)
            replaced += 1
            for characters, old, new in zip(number, pieces(note.old), pieces(note.new), strict=True):
                if old != new:
                    inserted = _replace(runs.holding(characters), _with_own_minus(new, characters), ids)
                    marked += [inserted] if characters is number[-1] else []
        elif note.new:
            text += "\nIt could not be replaced here. Please change it by hand."
        if (where := note.location.describe()) and not places.at(note.location):
            text = f"In a header, footer or note ({where}):\n{text}"
        if marked:
            comment = document.comments.add_comment(text, author=AUTHOR, initials="rf")
            _mark(marked[0], marked[-1], comment.comment_id)
    out = io.BytesIO()
    document.save(out)
    return out.getvalue(), replaced


def _number(places: Places, note: Note) -> list[list[Character]]:
    number = places.number(note.location, note.old) if note.new else None
    # Word may also track a change inside the run of an equation, where ours could not stand.
    if number and all(_run_of(one.text) is one.text.getparent() for piece in number for one in piece):
        return number
    return []


def _with_own_minus(number: str, old: Sequence[Character]) -> str:
    minus = next((character.value for character in old if character.value in "−–"), "-")
    return number.replace("-", minus)


def _span(places: Places, note: Note, number: list[list[Character]]) -> list[Character]:
    return [one for piece in number for one in piece] or places.at(note.location) or places.first()


def _run_of(text: _Element) -> _Element:
    return next(text.iterancestors(qn("w:r"), qn("m:r")), text)


class _Runs:
    """Cuts runs so that each of some spans starts and ends with one."""

    def __init__(self, spans: Sequence[Sequence[Character]]) -> None:
        cuts: dict[_Element, set[int]] = {}
        for span in spans:
            for text, same in groupby(span, key=lambda character: character.text):
                offsets = [character.offset for character in same]
                cuts.setdefault(text, set()).update((offsets[0], offsets[-1] + 1))
        self._parts = {text: _cut(text, offsets) for text, offsets in cuts.items()}

    def holding(self, span: Sequence[Character]) -> list[_Element]:
        runs = (next(run for end, run in self._parts[one.text] if one.offset < end) for one in span)
        return list(dict.fromkeys(runs))


def _cut(text: _Element, offsets: set[int]) -> list[tuple[int, _Element]]:
    """Gives each part of a text a run of its own. Returns those, each with the offset at which it ends."""
    run, value = _run_of(text), text.text or ""
    if text.getparent() is not run:
        return [(len(value), run)]
    before = [child for child in reversed(list(text.itersiblings(preceding=True))) if child.tag not in _PROPERTIES]
    if before:
        run.addprevious(_run_like(run, *before))
    if after := list(text.itersiblings()):
        run.addnext(_run_like(run, *after))
    first, *others = sorted((offsets | {len(value)}) - {0})
    parts = [(first, run)]
    for end in others:
        start, last = parts[-1]
        parts.append((end, _run_like(run, _text_like(text, value[start:end]))))
        last.addnext(parts[-1][1])
    if others:
        text.text = value[:first]
        text.set(qn("xml:space"), "preserve")
    return parts


def _run_like(run: _Element, *content: _Element) -> _Element:
    copy = run.makeelement(run.tag, dict(run.attrib))
    copy.extend([*(deepcopy(child) for child in run if child.tag in _PROPERTIES), *content])
    return copy


def _text_like(text: _Element, value: str) -> _Element:
    copy = text.makeelement(text.tag, {qn("xml:space"): "preserve"})
    copy.text = value
    return copy


def _replace(runs: Sequence[_Element], new: str, ids: Iterator[int]) -> _Element:
    """Returns the inserted run, which looks like the first of those deleted."""
    fresh = _run_like(runs[0], _text_like(runs[0][-1], new))
    for earlier_change in list(fresh.iter(qn("w:rPrChange"))):
        earlier_change.set(qn("w:id"), str(next(ids)))
    for run in runs:
        deletion = _change("w:del", ids)
        run.addprevious(deletion)
        deletion.append(run)
        for text in run.findall(qn("w:t")):
            text.tag = qn("w:delText")
    insertion = _change("w:ins", ids)
    insertion.append(fresh)
    _outside_insertion(deletion, ids).addnext(insertion)
    return fresh


def _outside_insertion(element: _Element, ids: Iterator[int]) -> _Element:
    """One insertion cannot stand in another, so somebody else's is split after this element."""
    parent = element.getparent()
    if parent is None or parent.tag not in _INSERTED:
        return element
    if rest := list(element.itersiblings()):
        second = parent.makeelement(parent.tag, dict(parent.attrib))
        second.set(qn("w:id"), str(next(ids)))
        second.extend(rest)
        parent.addnext(second)
    return parent


def _change(tag: str, ids: Iterator[int]) -> _Element:
    now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
    return OxmlElement(tag, {qn("w:id"): str(next(ids)), qn("w:author"): AUTHOR, qn("w:date"): now})


def _unused_ids(root: _Element) -> Iterator[int]:
    used = {element.get(qn("w:id")) for element in root.iter(qn("w:*"))}
    return (number for number in count(100_000) if str(number) not in used)


def _mark(first: _Element, last: _Element, comment: int) -> None:
    name = {qn("w:id"): str(comment)}
    reference = OxmlElement("w:r")
    reference.append(OxmlElement("w:commentReference", name))
    _outermost(first).addprevious(OxmlElement("w:commentRangeStart", name))
    _outermost(last).addnext(reference)
    _outermost(last).addnext(OxmlElement("w:commentRangeEnd", name))


def _outermost(run: _Element) -> _Element:
    return [run, *run.iterancestors(*_CLOSED_TO_COMMENTS)][-1]
