"""How one printed number was read, in words."""

from validator.engine.case import Case, share
from validator.engine.summary import name_of
from validator.engine.values import Check
from validator.engine.workings import working
from validator.notation.units import significant
from validator.roles import VAGUE, in_words

Account = list[tuple[str, str]]


def _transmitter(check: Check) -> str:
    transmitter = check.transmitter
    band = "–".join(significant(end, 6) for end in dict.fromkeys(transmitter.band or ()))
    parts = [check.entry.subject, band and f"{band} MHz"]
    return ", ".join(filter(None, parts)) or "the whole device"


def _named(check: Check) -> str:
    return f"{in_words(check.role)} {check.text} ({check.entry.location.describe()})"


def _evidence(check: Check) -> str:
    if check.evidence or not check.agrees:
        return check.evidence
    return "it says an earlier figure again" if check.repeats else "it follows from its inputs"


def _account(case: Case, check: Check) -> Account:
    value = check.value
    gap = next((one for one in case.gaps if one.used is check and one.contradicts_used), None)
    results = [f"{name_of(one)}, at {share(one.ratio)}" for one in case.resting_on(check)]
    lines = {
        "printed": f"{check.text}, {check.entry.location.describe()}",
        "label": check.entry.label,
        "transmitter": _transmitter(check),
        "role": "not known" if check.role in VAGUE else in_words(check.role),
        "inputs": "; ".join(map(_named, dict.fromkeys(value.sources()))) if value else "",
        "recomputed": f"{case.as_printed(check, value.nominal)} = {working(value, check.unit)}" if value else "",
        "evidence": f"the report also gives the {_named(gap.stated)}" if gap else _evidence(check),
        "cause": check.cause.text if check.cause else "",
        "outcome": "contradicted" if gap else check.status,
        "enters": "; ".join(list(dict.fromkeys(results))[:5]),
    }
    return [(name, text) for name, text in lines.items() if text]


def accounts(case: Case, printed: str) -> list[Account]:
    """One for each place where a number is printed. A minus sign and the decimal mark may be typed either way."""

    def plain(number: str) -> str:
        return number.replace("−", "-").replace(",", ".").lstrip("+")

    return [_account(case, check) for check in case.checks if plain(check.entry.printed) == plain(printed)]
