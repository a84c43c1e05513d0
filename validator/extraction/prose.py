"""Reads running text and label: value lines."""

import re
from collections.abc import Iterator

from validator.document import TICKED, UNTICKED
from validator.extraction.drafts import Draft, in_decibels, kind_of, mean, meanings_of, recast, subject_of, tidy
from validator.extraction.sentences import Sentence
from validator.extraction.statements import read_statements, verdict_of
from validator.extraction.vocabulary import Qualifiers, has, is_service_limit, qualifiers
from validator.notation.line import Line
from validator.notation.units import UNITS
from validator.radios import radios_in
from validator.report import Entry, Role, Verdict

_BREAK = re.compile(r"\n")
_SENTENCE_END = re.compile(
    r"(?<=[a-zA-Z0-9)}%][.!?])(?<!\D [A-Za-z]\.)(?<!\.[A-Za-z]\.)(?<!^[A-Za-z]\.)(?<!\b[Mm]ax\.)(?<!\b[Mm]in\.)(?<!\bNo\.)(?<!\bFreq\.)(?<!\b[Aa]nt\.)(?<!\bincl\.)\s+(?=[A-Z][a-z ]|[A-Z]{3})"
)
_BOXES = re.compile(f"(?=[{TICKED}{UNTICKED}])")
# Words of a rule that is being quoted, as opposed to something said of the device.
_QUOTING = re.compile(
    r"(?:are|is) determined (?:by|according)|applicable only|only (?:when|if)|\bwhen the\b|\bif (?:the|its?|a)\b|shall\b"
    r"|holds for|at or (?:above|below)|is equal to or less|100 ?MHz (?:to|and|-) ?6|\bbetween .* and|\babove \d|\bbelow \d+ ?[MG]Hz"
    r"|including tune-?up tolerance, ?mW|for 1 ?-? ?g SAR,? and|\bstep \w\)|is (?:applied|entered|used) (?:to|as|for)|multiplied by"
    r"|\bany (?:device|source|separation)|\bexempts a\b|\botherwise\b|\bup to \d|\bdefined as\b|(?:must|may) not exceed",
    re.I,
)
_RULE_EDGES = {0.1, 0.3, 1.34, 3, 10, 20, 30, 48, 100, 300, 1000, 1500, 5000, 6000, 10_000, 100_000, 300_000}
_BAND_NAME = re.compile(r"(2[.,]4|5[.,]\d|6)")
_UNFINISHED = re.compile(r"(?=.*\d.*[*×·/x].*\d)(?!.*/ ?c?m)(?:[^=A-Za-z]|\b(?:mW|W|cm|mm|GHz|x|pi|sqrt)\b)*", re.I)
_NUMBERED_TITLE = re.compile(r"\d{1,2}(\.\d{1,2})*\.? +[A-Z][^.:]{3,60}")
_CONSTANTS = {"2.15", "1.64", "1.25", "3.14", "95.2", "104.8", "104.77"}
_LONGEST_SENTENCE = 2000


def split(line: Line) -> Iterator[Line]:
    """The sentences of a paragraph, without the options whose boxes are not ticked."""
    for part in line.split(_BREAK):
        options = part.split(_BOXES)
        if part.text.endswith(UNTICKED) and len(options) == 2 and options[1].text == UNTICKED:
            continue
        if part.text.endswith(TICKED) and len(options) == 2 and options[1].text == TICKED:
            options.reverse()
        kept = Line.joined(option for option in options if not option.text.startswith(UNTICKED))
        for sentence in kept.split(_SENTENCE_END):
            yield from (sentence[at : at + _LONGEST_SENTENCE] for at in range(0, len(sentence.text), _LONGEST_SENTENCE))


def continued(lines: list[Line]) -> list[Line]:
    """Join an equation that is carried over onto further lines."""
    groups: list[list[Line]] = []
    for line in lines:
        # "S = (47.6 × 2.03) / ..." and then "S = 0.0192" are one chain.
        name = line.text.partition("=")[0]
        last = groups[-1][-1].text if groups else ""
        if (
            0 < len(name) < 12
            and name != line.text
            and last.startswith(name.strip())
            and _UNFINISHED.fullmatch(last.rpartition("=")[2])
        ):
            line = line[len(name) :]
        carried = groups and (line.text.startswith("=") or groups[-1][-1].text.endswith(("=", "+", "×", "*")))
        if carried and len(groups[-1]) < 12:
            groups[-1].append(line)
        else:
            groups.append([line])
    return [Line.joined(group) for group in groups]


def start_section(draft: Draft, title: str, heading: bool) -> None:
    draft.section += 1
    named = subject_of(title)
    whose = qualifiers(title) if not has(title, "limit") else Qualifiers(qualifiers(title).regime)
    if named or heading:
        draft.subject = named
    draft.qualifiers = whose if heading else whose | Qualifiers(draft.qualifiers.regime)


def read_sentence(draft: Draft, line: Line, heading: bool = False, header: str = "") -> None:
    """`header` is the label of the label: value row whose further line this is."""
    text = line.text
    figures = bool(re.search(r"\d ?(dB|[mu]?W|[cm]m)|=", text))
    heading = heading or (not figures and not header and bool(_NUMBERED_TITLE.fullmatch(text)))
    opening = text.partition(":")[0] if ":" in text[:70] else text.partition(",")[0] if len(text) < 45 else ""
    if heading or (
        len(text) < 60
        and not figures
        and re.search(r"(?i)mode|radio|band|technology|run", opening)
        and not re.search(r"(?i)freq", opening)
    ):
        opening = text
    titled = bool(radios_in(opening)) and not re.search(r"gain|freq|modul|type|=", opening.partition("(")[0], re.I)
    alone = (opening == text or not text.partition(":")[2].strip()) and not figures
    if heading or (titled and not header) or (opening and alone and qualifiers(opening).regime and len(opening) < 25):
        start_section(draft, opening or text, heading)
    read_statements(draft, line, heading, header)
    draft.sentence = Qualifiers(population=qualifiers(text).population)
    last = draft.report.evaluations[-1] if draft.report.evaluations else None
    before = last.entries[-1] if last and last.table is None and last.section == draft.section else None
    entries = Sentence(draft, line, header).read(before) if any(map(str.isdigit, text)) else []
    draft.sentence = Qualifiers()
    for entry in entries:
        _weigh(draft, entry, text, entries)
    entries = [] if re.search(r"(?i)^\W*(measurement |expanded )?uncertaint", text) else _without_boilerplate(entries)
    verdicts = _verdicts(line, entries)
    if entries:
        name = next((entry.subject for entry in reversed(entries) if entry.subject), "")
        evaluation = draft.evaluation(name)
        evaluation.entries, evaluation.verdicts = entries, verdicts
        draft.report.evaluations.append(evaluation)
    stated = [entry for entry in entries if kind_of(entry) not in ("distance", "frequency")]
    if heading or text.endswith(":") or (not stated and len(text) < 60):
        draft.lead_in = text[-120:]
    elif ":" not in text[:40] and "=" not in text[:20]:
        draft.lead_in = ""
    # A line such as "BLE: 2402-2480 MHz" names its radio for itself alone; one that opens a block, for the block.
    opens_block = alone or text.endswith(":") or ":" not in text or any(kind_of(entry) == "power" for entry in entries)
    if titled and not heading and not opens_block:
        draft.subject = ""


def _verdicts(line: Line, entries: list[Entry]) -> list[Verdict]:
    passes = verdict_of(line.text.rpartition(" ")[2]) if entries else None
    return [] if passes is None else [Verdict(passes=passes, text=tidy(line.text)[-40:], location=line.location())]


def _weigh(draft: Draft, entry: Entry, text: str, entries: list[Entry]) -> None:
    """Mark the numbers that belong to a quoted rule or are only the name of a band."""
    kind, value = kind_of(entry), draft.base_value(entry)
    worked = any(other.formulas for other in entries)
    operand = any(entry.id in formula.split() for other in entries for formula in other.formulas)
    compared = entry.under is not None or any(other.under == entry.id for other in entries)
    if _QUOTING.search(text) and not worked and not compared and not entry.restates:
        entry.quoted = kind not in ("gain",) and (
            kind != "power"
            or entry.role == "power_limit"
            or not has(entry.label, "maximum")
            or "equal to or less" in text
        )
    if kind == "frequency":
        top = UNITS[entry.unit].to_base(draft.number(entry.upper)) if entry.upper else value
        if value in _RULE_EDGES and top in _RULE_EDGES and not operand:
            recast(entry, "other")
        entry.quoted |= (
            entry.unit == "GHz"
            and not entry.upper
            and not worked
            and not has(entry.label, "frequency")
            and bool(_BAND_NAME.fullmatch(entry.printed))
        )
        if re.search(r"\brx\b|receiv|bandwidth|spacing|separation|\b[rv]bw|\bn ?$", entry.label, re.I):
            recast(entry, "other")
    if kind == "distance" and entry.role in ("distance", "safe_distance") and not entry.formulas:
        near_field_level = any(other.role == "field_level" for other in entries) or "measur" in text.lower()
        if entry.unit == "m" and value in (100, 300, 1000, 3000) and near_field_level:
            recast(entry, "test_distance")
        elif value in (20, 0.5) or operand or entry.bound:
            recast(entry, "distance")
        entry.quoted |= (
            value == 5 and not operand and (bool(entry.bound) or bool(re.search(r"(?i)threshold|allowed|- ?50", text)))
        )
    if entry.role == "gain" and not entry.formulas and not entry.restates:
        recast(
            entry,
            "gain",
            *(["allowed_gain"] if len(entry.printed) > 3 and has(entry.label, "maximum") and not operand else []),
        )
    if entry.role == "power" and not operand and not entry.restates:
        # Prose often says only "power" for a figure that was worked out; the arithmetic will tell which.
        roles: list[Role] = ["max_power", "average_power", "eirp", "erp"]
        roles += (
            ["power_limit"]
            if entry.formulas or (len(entry.printed) > 3 and not in_decibels(entry)) or has(text, "limit")
            else []
        )
        mean(entry, [*meanings_of(entry), *((role, entry.unit) for role in roles)])
    if entry.role in ("ratio", "ratio_sum") and value == 1 and not entry.formulas and not entry.under:
        recast(entry, "ratio_limit")
    if (
        entry.role == "operand"
        and not operand
        and not entry.unit
        and "=" not in text
        and entry.printed not in _CONSTANTS
    ):
        mean(
            entry,
            [
                ("operand", ""),
                ("ratio", ""),
                ("exclusion_value", ""),
                ("ratio_sum", ""),
                ("gain", "numeric"),
                ("density", "mW/cm2"),
            ],
        )
    if entry.role == "operand" and operand and not entry.unit and not entry.part_of and len(entry.printed) > 2:
        mean(entry, [("operand", ""), ("power", "mW"), ("gain", "numeric"), ("power_limit", "mW")])
    if entry.role == "power_limit" and is_service_limit(entry.label, [value]):
        recast(entry, "service_limit", "power_limit")
    if entry.role.endswith("_limit") and not compared and not entry.formulas:
        listed = sum(kind_of(other) == kind and not other.restates for other in entries) > 2
        entry.quoted |= listed or (not entry.unit and len(entries) > 1 and not entry.bound)
        if entry.unit in ("uV/m", "dBuV/m"):
            recast(entry, "other")  # A limit on emissions.
    if (
        entry.role == "sar"
        and has(f"{draft.lead_in} {text}", "estimated")
        and not entry.given
        and "estim" not in entry.label
    ):
        entry.label = f"estimated {entry.label}"
    if entry.role == "tolerance" and re.search(r"uncertain|temperat|humid|volt", text, re.I):
        recast(entry, "other")
    if (
        kind == "power"
        and re.search(r"(?i)supply|consum|\d ?V(?:dc|ac)?(?:\b(?!/)|/\d)|\bcoil|charg", text)
        and entry.unit == "W"
    ):
        recast(entry, "other")
    if entry.role == "duty" and entry.bound:
        entry.quoted = True
    if entry.role in ("exclusion_value", "density", "ratio", "ratio_sum", "sar") and entry.bound and not entry.formulas:
        entry.quoted = True


def _without_boilerplate(entries: list[Entry]) -> list[Entry]:
    named = {name for entry in entries for name in (entry.restates, entry.tolerance_of, entry.under)}
    worked = any(entry.formulas for entry in entries)
    return [
        entry
        for entry in entries
        if entry.role != "other"
        or worked
        or entry.id in named
        or entry.restates
        or entry.alternatives
        or kind_of(entry) == "attenuation"
    ]
