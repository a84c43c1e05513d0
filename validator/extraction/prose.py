"""Reads running text: cuts it into sentences, and follows which radio and section each belongs to."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from validator.document import TICKED, UNTICKED
from validator.extraction.boilerplate import weigh
from validator.extraction.drafts import Draft, aside_reason, kind_of, subject_of, tidy
from validator.extraction.grids import with_plain_tolerances
from validator.extraction.sentences import Sentence
from validator.extraction.statements import read_statements, verdict_of
from validator.extraction.vocabulary import Qualifiers, has, qualifiers
from validator.notation.line import Line
from validator.notation.quantities import quantities
from validator.radios import radios_in
from validator.report import Entry, Evaluation, Verdict

_BREAK = re.compile(r"\n")
_INITIALS = (r"\D [A-Za-z]", r"\.[A-Za-z]", r"^[A-Za-z]")
_ABBREVIATIONS = (*_INITIALS, r"\b[Mm](?:ax|in)", r"\bNo", r"\bFreq", r"\b[Aa]nt", r"\bincl")
_NOT_ABBREVIATED = "".join(rf"(?<!{word}\.)" for word in _ABBREVIATIONS)
_SENTENCE_END = re.compile(r"(?<=[a-zA-Z0-9)}%][.!?])" + _NOT_ABBREVIATED + r"\s+(?=[A-Z][a-z ]|[A-Z]{3})")
_BOXES = re.compile(f"(?=[{TICKED}{UNTICKED}])")
_UNFINISHED = re.compile(r"(?:[^=A-Za-z]|\b(?:mW|W|cm|mm|GHz|x|pi|sqrt)\b)*", re.I)
_NUMBERED_TITLE = re.compile(r"\d{1,2}([.-]\d{1,2})*\.? +[A-Z][^.:]{3,60}")
_RESULTS = ("density", "exclusion_value", "safe_distance")
_LONGEST_SENTENCE = 2000
_MOST_LINES = 12


def split(line: Line) -> Iterator[Line]:
    """The sentences of a paragraph, without the options whose boxes are not ticked."""
    for part in line.split(_BREAK):
        options = part.split(_BOXES)
        if len(options) == 2 and options[1].text in (TICKED, UNTICKED):  # The box follows its label.
            options = [Line.joined(options[::-1])]
        kept = Line.joined(option for option in options if not option.text.startswith(UNTICKED))
        for sentence in kept.split(_SENTENCE_END):
            yield from (sentence[at : at + _LONGEST_SENTENCE] for at in range(0, len(sentence.text), _LONGEST_SENTENCE))


def _awaits_result(line: str, name: str) -> bool:
    """Whether a line is `name = ...` in numbers, with no result yet."""
    last = line.rpartition("=")[2]
    arithmetic = re.search(r"\d\W*[*×·/x]\W*\d", last) and not re.search(r"/ ?c?m", last)
    return line.startswith(name) and bool(arithmetic) and bool(_UNFINISHED.fullmatch(last))


def continued(lines: list[Line]) -> list[Line]:
    """Join an equation that is carried over onto further lines."""
    groups: list[list[Line]] = []
    for line in lines:
        last = groups[-1][-1].text if groups else ""
        name, equals, _ = line.text.partition("=")
        if equals and 0 < len(name) < 12 and _awaits_result(last, name.strip()):
            line = line[len(name) :]
        if groups and len(groups[-1]) < _MOST_LINES and (line.text[:1] == "=" or last.endswith(("=", "+", "×", "*"))):
            groups[-1].append(line)
        else:
            groups.append([line])
    return [Line.joined(group) for group in groups]


def _start_section(draft: Draft, title: str, heading: bool) -> None:
    draft.section += 1
    draft.aside = aside_reason(title) if heading else ""
    # "Limits for the general population" heads a quotation, and says nothing of the results below it.
    whose = Qualifiers(qualifiers(title).regime) if has(title, "limit") else qualifiers(title)
    draft.subject = subject_of(title) or ("" if heading else draft.subject)
    draft.qualifiers = whose if heading else whose | Qualifiers(draft.qualifiers.regime)


def _opening(text: str, has_figures: bool) -> str:
    """The words at the start of a line that may name what follows."""
    opening = text.partition(":")[0] if ":" in text[:70] else text.partition(",")[0] if len(text) < 45 else ""
    announces = re.search(r"(?i)mode|radio|band|technology|run", opening) and not re.search(r"(?i)freq", opening)
    return text if announces and len(text) < 60 and not has_figures else opening


def _leaves_its_radio(draft: Draft, text: str) -> bool:
    """Whether a line names only frequencies that the current radio does not have."""
    radios = radios_in(draft.subject)
    found = [q.amount for q in quantities(text) if q.amount and q.unit.kind == "frequency"] if radios else []
    named = [amount.unit.to_base(draft.number(amount.printed)) for amount in found]
    return bool(named) and all(radio.excludes(value) and value % 100 for radio in radios for value in named)


def read_sentence(draft: Draft, line: Line, heading: bool = False, header: str = "") -> None:
    """`header` is the label of the label: value row whose further line this is."""
    line = with_plain_tolerances(line)
    text = line.text
    has_figures = bool(re.search(r"\d ?(dB|[mu]?W|[cm]m)|=", text))
    heading = heading or (not has_figures and not header and bool(_NUMBERED_TITLE.fullmatch(text)))
    opening = text if heading else _opening(text, has_figures)
    alone = (opening == text or not text.partition(":")[2].strip()) and not has_figures
    _follow_section(draft, text, opening, heading, header, alone)
    read_statements(draft, line, heading, header)
    kinds = set(map(kind_of, _evaluate(draft, line, header)))
    _remember(draft, text, heading, kinds)
    # A line such as "BLE: 2402-2480 MHz" names its radio for itself alone; one that opens a block, for the block.
    opens_block = heading or alone or text.endswith(":") or ":" not in text or "power" in kinds
    if not opens_block and _names_one_radio(opening):
        draft.subject = ""


def _names_one_radio(opening: str) -> bool:
    of_a_property = re.search(r"gain|freq|modul|type|=", opening.partition("(")[0], re.I)
    return len({radio.transmitter for radio in radios_in(opening)}) == 1 and not of_a_property


def _follow_section(draft: Draft, text: str, opening: str, heading: bool, header: str, alone: bool) -> None:
    """`alone` where the line has nothing but its opening."""
    names_a_regime = alone and qualifiers(opening).regime and len(opening) < 25
    if heading or names_a_regime or (not header and _names_one_radio(opening)):
        _start_section(draft, opening, heading)
    elif not header and (_leaves_its_radio(draft, text) or (alone and has(opening, "total") and text.endswith(":"))):
        draft.section, draft.subject = draft.section + 1, ""


def _remember(draft: Draft, text: str, heading: bool, kinds: set[str]) -> None:
    """Keep what a line tells of those below it. `kinds` are those of its figures."""
    still_in_decibels = draft.in_decibels and not _NUMBERED_TITLE.fullmatch(text)
    draft.in_decibels = still_in_decibels or bool(re.search(r"(?i)dBm|(conducted|output|measured) power", text))
    draft.last_line = text
    if heading or text.endswith(":") or (kinds <= {"distance", "frequency"} and len(text) < 60):
        draft.lead_in = text[-120:]
    elif ":" not in text[:40] and "=" not in text[:20]:
        draft.lead_in = ""


def _part_repeated_block(draft: Draft, new: Evaluation) -> None:
    """A power under the same label as one that was already worked to its result opens another transmitter's block."""
    labels = {entry.label for entry in new.entries if kind_of(entry) == "power" and not entry.role.endswith("_limit")}
    section = [one for one in draft.report.evaluations[-40:] if one.section == new.section and one.table is None]
    result = max((at for at, one in enumerate(section) if _has_result(one)), default=0)
    if (labels - {""}) & {entry.label for one in section[:result] for entry in one.entries}:
        draft.section += 1
        # The lines since the result that give a frequency, and all after them, introduce the new block.
        since = dropwhile(lambda one: all(entry.role != "frequency" for entry in one.entries), section[result + 1 :])
        for one in [*since, new]:
            one.section = draft.section


def _has_result(evaluation: Evaluation) -> bool:
    return any(entry.role in _RESULTS and not entry.quoted for entry in evaluation.entries)


def _evaluate(draft: Draft, line: Line, header: str) -> list[Entry]:
    if not any(map(str.isdigit, line.text)):
        return []
    last = draft.report.evaluations[-1] if draft.report.evaluations else None
    above = last.entries[-1] if last and last.table is None and last.section == draft.section else None
    draft.sentence = Qualifiers(population=qualifiers(line.text).population)
    entries = weigh(draft, line.text, Sentence(draft, line, header).read(above))
    draft.sentence = Qualifiers()
    if entries:
        evaluation = draft.evaluation(next((entry.subject for entry in reversed(entries) if entry.subject), ""))
        evaluation.entries = entries
        _part_repeated_block(draft, evaluation)
        if (passes := verdict_of(word := line.text.rpartition(" ")[2])) is not None and word.lower()[:3] != "req":
            evaluation.verdicts.append(Verdict(passes=passes, text=tidy(word), location=line.location()))
        draft.report.evaluations.append(evaluation)
    return entries
