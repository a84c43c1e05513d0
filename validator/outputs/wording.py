"""Words and numbers that should read the same in every format."""

import math
import re
from collections import Counter
from decimal import Decimal

from validator.result import Audit, Figure, Finding, Instance, Result

SEVERITIES = ("error", "warning", "note")
STATUSES = ("flagged", "unreadable", "incomplete", "unrecognised", "consistent")
"""Worst first."""
EFFECTS = {
    "flips_verdict": "changes the verdict",
    "understates": "understates exposure",
    "overstates": "overstates exposure",
    "none": "",
}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, without an exponent wherever a lab would print none."""
    if value and not (math.isfinite(value) and 1e-7 <= abs(value) < 1e9):
        return f"{value:.{digits}g}"
    return f"{value:.0f}" if abs(value) >= 10**digits else f"{Decimal(f'{value:.{digits}g}'):f}"


def digits_apart(value: float, limit: float) -> int:
    """The significant digits that it takes for a value just beside its limit not to look equal to it."""
    return next((digits for digits in range(3, 8) if number(value, digits) != number(limit, digits)), 3)


def share(result: Result) -> str:
    percent = 100 * result.ratio
    return "< 0.001 %" if 0 < percent < 0.001 else f"{number(percent, digits_apart(percent, 100))} %"


def margin(result: Result) -> str:
    if result.margin_db is None:
        return ""
    return (
        f"{result.margin_db:.1f} dB"
        if abs(result.margin_db) >= 0.1
        else f"{number(round(result.margin_db, 9) + 0.0, 1)} dB"
    )


def findings_tally(audit: Audit) -> str:
    """Such as `2 errors, 1 note`."""
    found = Counter[str](finding.severity for finding in audit.findings)
    return ", ".join(count(found[severity], severity) for severity in SEVERITIES if found[severity])


def batch_tally(statuses: Counter[str]) -> str:
    """Such as `12 files: 2 flagged, 10 consistent`."""
    parts = ", ".join(f"{statuses[status]} {status}" for status in STATUSES if statuses[status])
    return f"{count(statuses.total(), 'file')}: {parts}"


def join(*parts: str | None, separator: str = ", ") -> str:
    return separator.join(part for part in parts if part)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    text = text.strip()
    return capital(text) + ("" if not text or text.endswith((".", "?", "!")) else ".")


def unit(name: str) -> str:
    """A unit of the JSON, which is ASCII, as it is printed."""
    return re.sub(r"(?<=m)2$", "²", re.sub(r"u(?=[VWTA])", "µ", name))


def amount(printed: str, unit_name: str) -> str:
    return join(printed, unit(unit_name), separator=" ")


def file_name(path: str) -> str:
    """Saved results may come from another system, so either slash divides."""
    return re.split(r"[/\\]", path)[-1] or path


def place(instance: Instance) -> str:
    """Such as `page 2, row "WIFI"`."""
    where, subject = instance.location.describe(), instance.subject and f'"{instance.subject}"'
    in_table = instance.location.row is not None and "table row" not in where
    return join(where, f"row {subject}" if subject and in_table else subject)


def values(instance: Instance) -> str:
    return join(instance.printed, instance.expected and f"should be {instance.expected}")


def effect(finding: Finding) -> str:
    return finding.consequence or EFFECTS[finding.effect]


def figure_name(figure: Figure) -> str:
    quantity = "" if figure.quantity == "other" else figure.quantity.replace("_", " ")
    label = figure.label.rstrip(": ")
    return join(figure.subject, quantity if label in figure.subject else label)


def figure_check(figure: Figure) -> str:
    """What became of a figure, as a sentence or two."""
    printed = amount(figure.printed, figure.unit)
    if figure.status == "input":
        return f"{printed} is an input, taken as printed."
    if figure.status == "unchecked":
        return join(f"{printed} was not checked", figure.reason.rstrip("."), separator=": ") + "."
    # For a confirmed figure, one digit more than was printed shows how the rounding went.
    shown = len(re.sub(r"\D", "", figure.printed).lstrip("0"))
    digits = min(max(shown + (figure.status == "confirmed"), 3), 8)
    value = None if figure.recomputed is None else amount(number(figure.recomputed, digits), figure.unit)
    working = join(value, figure.working if figure.working != value else "", separator=" = ")
    verdict = "confirmed" if figure.status == "confirmed" else "wrong"
    return f"{printed} is {verdict}." + (f" Recomputed: {working}." if working else "")


def provenance(audit: Audit) -> str:
    """What a certification record needs to tell which file was audited, and by what."""
    digest = audit.sha256 and f"SHA-256 {audit.sha256}"
    return join(digest, f"rfcheck {audit.version}", *audit.editions, separator="; ")


def numbered(audit: Audit) -> list[tuple[int, Finding]]:
    """The findings worst first, with the numbers that they have in every format."""
    return list(enumerate(sorted(audit.findings, key=lambda finding: SEVERITIES.index(finding.severity)), 1))


def urgency(audit: Audit) -> tuple[int, ...]:
    """Sorts audits worst first."""
    found = Counter[str](finding.severity for finding in audit.findings)
    return STATUSES.index(audit.status), audit.complies is not False, *(-found[severity] for severity in SEVERITIES)
