"""The words of a comment letter, apart from any file format."""

import re
from dataclasses import dataclass, field
from datetime import date

from validator.outputs import Options, facts, wording
from validator.outputs.source import other_file
from validator.outputs.wording import capital, join, sentence
from validator.result import Audit, Finding, Instance

TITLE = "Comments on the RF exposure exhibit"
_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")
_SAID_BY_MESSAGES = ("tolerance", "negative", "densities")


@dataclass(slots=True)
class Comment:
    where: str
    text: str
    places: list[str]
    """Further places, a line each."""
    remark: list[str]
    """The reviewer's own paragraphs."""
    request: str


@dataclass(slots=True)
class Annex:
    """Small print after the signature."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


@dataclass(slots=True)
class Letter:
    heading: list[tuple[str, str]]
    opening: list[str]
    sections: list[tuple[str, list[Comment]]] = field(default_factory=list)
    """Each with its title. The numbers run on from one to the next."""
    closing: list[str] = field(default_factory=list)
    annexes: list[Annex] = field(default_factory=list)


def draft(audit: Audit, options: Options, today: date) -> Letter:
    findings = [finding for _, finding in wording.numbered(audit) if _belongs(audit, finding, options)]
    major, minor = (
        [
            _comment(audit, finding, options.decision(audit, finding).remark)
            for finding in findings
            if (finding.severity == "note") == is_minor
        ]
        for is_minor in (False, True)
    )
    heading = [
        ("To", "[Applicant or test laboratory]"),
        ("From", "[Reviewer]"),
        ("Date", f"{today.day} {today:%B %Y}"),
        ("Reference", "[Correspondence number]"),
        ("FCC ID", audit.fcc_id or ""),
        ("Product", audit.product or ""),
        ("Exhibit", wording.file_name(audit.path)),
    ]
    reply = "Please answer below each comment, and send a revised exhibit where a figure or a statement changes."
    return Letter(
        heading=[(name, value) for name, value in heading if value],
        opening=["Dear Sir or Madam,", _opening(audit, len(findings), bool(major), options)],
        sections=[(title, group) for title, group in (("Comments", major), ("Minor points", minor)) if group],
        closing=[*([f"{reply} Thank you for your help."] if findings else []), "Yours faithfully,", "[Reviewer]"],
        annexes=_annexes(audit),
    )


def _belongs(audit: Audit, finding: Finding, options: Options) -> bool:
    if options.decisions is not None:
        return options.decision(audit, finding).state == "accepted"
    # Trouble in reading that asks nothing of the lab is the reviewer's own business.
    return finding.category != "reading" or bool(finding.request)


def _opening(audit: Audit, comments: int, serious: bool, options: Options) -> str:
    thanks = "Thank you for the exhibit named above."
    if audit.status == "unreadable":
        return f"{thanks} We could not read the file, and so have not reviewed it. Please send it again."
    if not audit.results and not comments:
        return f"{thanks} We could not recompute an exposure evaluation from it, so this letter gives no opinion on it."
    checked = "We have recomputed its figures from the inputs that it states" if audit.results else "We have read it"
    checked += " (with the reviewer's own additions, listed at the end)" if audit.supplied else ""
    checked += " and compared it with the other exhibits" if audit.filing else ""
    if not comments:
        undecided = any(options.decision(audit, finding).state == "open" for finding in audit.findings)
        partly = audit.unread or undecided or audit.complies is False
        return f"{thanks} {checked}, and have no comments{' so far' if partly else ''}."
    verdict = ""
    # A dismissed finding may be the very one that the recomputed verdict rests on.
    if all(_belongs(audit, finding, options) for finding in audit.findings if finding.severity != "note"):
        if audit.complies is False:
            verdict = "As recomputed, the exhibit does not show compliance."
        elif audit.complies and serious and not any(finding.effect == "flips_verdict" for finding in audit.findings):
            verdict = "The results that we could recompute remain within their limits."
    points = "one comment" if comments == 1 else "the following comments"
    return join(thanks, f"{checked}, and have {points}.", verdict, separator=" ")


def _comment(audit: Audit, finding: Finding, remark: str) -> Comment:
    first = finding.instances[0] if finding.instances else None
    # A finding across exhibits names both places itself.
    where = _place(audit, first) if first and not _opens_with_place(audit, finding) else ""
    clause = "" if finding.citation in finding.message else f"See {finding.citation}."
    remedy = finding.remedy and f"It would pass with {finding.remedy.rstrip('.')}."
    detail = _detail(first, finding) if first else ""
    others = [one for one in finding.instances[1:] if _is_at_fault(one, finding)]
    places = [_closed(f"Also {_at(audit, one)}: {_stated(one)}") for one in others]
    places += _related(audit, finding)
    return Comment(
        where=where and (f"{where}." if first and other_file(audit, first.location) else sentence(where)),
        text=join(finding.message, detail, _effect(finding), remedy, clause, separator=" "),
        places=places,
        remark=[line.strip() for line in remark.splitlines() if line.strip()],
        request=finding.request or "Please correct or explain.",
    )


def _opens_with_place(audit: Audit, finding: Finding) -> bool:
    exhibits = audit.filing.exhibits if audit.filing else []
    return any(finding.message.startswith(exhibit.file) for exhibit in exhibits)


def _is_at_fault(instance: Instance, finding: Finding) -> bool:
    """A figure may only show where a radio is evaluated."""
    return not instance.figure or bool(finding.printed)


def _closed(text: str) -> str:
    text = text.rstrip(": ")
    return text if text.endswith((".”", "?”")) else f"{text}."


def _names(message: str, amount: str) -> bool:
    """Whether a message has a number, to whatever digits."""
    numbers = [float(one.replace(",", ".")) for one in _NUMBER.findall(f"{amount.partition(' ')[0]} {message}")]
    return amount in message or (bool(_NUMBER.match(amount)) and numbers[0] in numbers[1:])


def _detail(instance: Instance, finding: Finding) -> str:
    """What the message leaves unsaid: the printed value, the right one, the working and the cause."""
    printed, expected, message = instance.printed, instance.expected, finding.message
    said = []
    if printed and _is_at_fault(instance, finding) and not _names(message, printed):
        said.append(_closed(f"The exhibit {'gives' if _quoted(printed) == printed else 'reads'} {_quoted(printed)}"))
    if expected:
        said.append("" if _names(message, expected) else f"We expect {expected}.")
        said += [_working(instance), _cause(instance, message)]
    return join(*said, separator=" ")


def _working(instance: Instance) -> str:
    working = instance.working
    if re.match(r"[a-z]{2,} ", working):
        return f"The right value is {working}."
    return f"Our working is {working}." if re.search(r"[+−×/√^(]|log", working) else ""


def _cause(instance: Instance, message: str) -> str:
    """Where the message already names the cause, it is not said twice."""
    words = re.findall(r"[a-z]{5,}", instance.cause)
    is_said = instance.cause in message or any(word in message for word in words if word in _SAID_BY_MESSAGES)
    return "" if is_said else f"Likely cause: {instance.cause.replace(': ', ', ')}."


def _effect(finding: Finding) -> str:
    effect = wording.effect(finding)
    if effect.startswith("none"):
        return ""
    effect = re.sub(r"; (?=still passes|does not pass|would still pass)", "; the device ", effect)
    return sentence(f"This {effect}" if effect.startswith(("understates", "overstates", "changes")) else effect)


def _related(audit: Audit, finding: Finding) -> list[str]:
    lines = []
    for one in finding.related:
        number = one.printed.partition(" ")[0]
        if one.figure and number in finding.printed and not one.location.file:
            lines.append(f"The same figure is used again {_at(audit, one)}.")
        elif one.location.file and one.location.describe() == one.location.file:
            continue  # A whole exhibit is cited for what it lacks, and has no words to quote.
        elif not (one.location.file and one.location.describe() in finding.message and one.printed in finding.message):
            lines.append(_closed(f"Compare {_place(audit, one)}: {_quoted(one.printed)}"))
    return list(dict.fromkeys(lines))


def _place(audit: Audit, instance: Instance) -> str:
    location = instance.location.model_copy(update={"file": other_file(audit, instance.location)})
    return wording.place(instance.model_copy(update={"location": location}))


def _at(audit: Audit, instance: Instance) -> str:
    place = _place(audit, instance) or "the exhibit"
    return f"{'on' if place.startswith(('page', 'line', 'sheet')) else 'in'} {place}"


def _stated(instance: Instance) -> str:
    return join(_quoted(instance.printed), instance.expected and f"where we expect {instance.expected}")


def _quoted(printed: str) -> str:
    """Words go in quotation marks, and a number with its unit does not."""
    return printed if not printed or re.fullmatch(r"[-+−<>(]?[\d.]\S*(?: \S+)?", printed) else f"“{printed}”"


def _annexes(audit: Audit) -> list[Annex]:
    annexes = []
    record: list[tuple[str, ...]] = [
        ("File", wording.file_name(audit.path)),
        ("SHA-256", audit.sha256 or "not known"),
        ("Checked with", f"rfcheck {audit.version}"),
        ("Rule editions", "; ".join(audit.editions) or "none applied"),
    ]
    record += [("Not read", capital(audit.summary))] if audit.status == "unreadable" else []
    record += [("From the reviewer", line) for line in audit.supplied]
    if audit.filing:
        stated: list[tuple[str, ...]] = [
            (facts.name(fact), facts.value(fact), fact.location.describe()) for fact in facts.ordered(audit.filing)
        ]
        annexes.append(Annex("Facts across the exhibits", ("Fact", "Stated", "Where"), stated))
        others = [one for one in audit.filing.exhibits if one.sha256 and one.sha256 != audit.sha256]
        record += [(facts.KINDS[one.kind], f"{one.file}, SHA-256 {one.sha256}") for one in others]
    return [*annexes, Annex("Record of the review", ("Item", "Value"), record)]
