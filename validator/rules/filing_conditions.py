"""The manual or the grant sets other conditions of use than the exposure report evaluates."""

from collections.abc import Iterator, Sequence

from validator.engine.case import quoting
from validator.engine.evaluated import Evaluated
from validator.engine.exhibits import Claim, Dossier
from validator.engine.registry import rule
from validator.extraction.mentions import Remark
from validator.location import Location
from validator.radios import Radio
from validator.result import Finding, Instance, Severity

_MOBILE_CM = 20
_CLOSEST_CM = 0.5
"""The SAR procedures take any smaller distance as this."""
_CONVERSION = 1.03
"""20 cm is given as anything from 7.8 to 8 inches."""


def _nearest(dossier: Dossier) -> list[Evaluated]:
    """Each radio at the least distance at which it passes. A report may tabulate several."""
    found: dict[str, Evaluated] = {}
    rows = [one for one in dossier.evaluated if one.distance]
    for one in sorted(rows, key=lambda row: (not row.outcome.passes, row.distance, -row.outcome.ratio)):
        found.setdefault(str(one.emitter), one)
    return list(found.values())


def _evaluated_at(dossier: Dossier, one: Evaluated) -> tuple[Instance, str]:
    """The place of the evaluated distance, and a clause that gives it."""
    if figure := one.distance_figure:
        instance, distance = dossier.case.at(figure), figure.text
    else:
        distance = f"{one.distance:g} cm"
        instance = Instance(location=one.outcome.check.entry.location, printed=f"evaluated at {distance}")
    return instance, f"{dossier.place(instance.location)} evaluates a separation of {distance}"


def _said(claim: Claim) -> str:
    return f"{claim.text} in {claim.location.describe()}"


@rule("category", "47 CFR 2.1091(b) and 2.1093(b); KDB 447498 D01 v06, 7.1", scope="filing")
def separation_differs(dossier: Dossier) -> Iterator[Finding]:
    """The manual or the grant gives another separation distance than was evaluated.

    A smaller distance is an error, or a warning where the same exhibit gives the evaluated one too or only speaks
    of portable use. A larger one is on the safe side and a note, unless it makes a mobile device of one that was
    evaluated as portable.

    Wrong: evaluated at `30 cm`, and the manual says `20 cm`. Right: the manual says `30 cm`.
    """
    rows = _nearest(dossier)
    if not rows:
        return
    widest = max(rows, key=lambda one: one.distance or 0)
    needed = widest.distance or 0
    instance, clause = _evaluated_at(dossier, widest)
    request = "Please give the same separation distance in the evaluation, the manual and the grant."
    for source in dossier.of_kind("manual", "grant"):
        claims = source.about("separation")
        if not claims:
            continue
        claim = min(claims, key=lambda one: one.value)
        stated = max(claim.value, _CLOSEST_CM)
        severity: Severity
        if stated * _CONVERSION < needed:
            agrees = any(other.value * _CONVERSION >= needed for other in claims)
            severity = "warning" if agrees or claim.marks or dossier.is_foreign(source) else "error"
            message = f"{clause}, against {_said(claim)}."
            finding = dossier.case.finding(message, request, [instance], severity, [claim.instance()])
            yield _closer(dossier, finding, rows, stated)
        elif stated > needed * _CONVERSION and not claim.marks:
            recast = needed < _MOBILE_CM <= stated * _CONVERSION
            question = " Is the device portable or mobile?" if recast else " That is on the safe side."
            severity = "warning" if recast else "note"
            message = f"{clause}, against {_said(claim)}.{question}"
            yield dossier.case.finding(message, request, [instance], severity, [claim.instance()])


def _closer(dossier: Dossier, finding: Finding, rows: Sequence[Evaluated], stated: float) -> Finding:
    """Recompute the verdict at a smaller distance, where the report's method reaches that far."""
    widest = max(one.distance or 0 for one in rows)
    if stated * _CONVERSION < _MOBILE_CM <= widest:
        finding.effect = "understates"
        finding.consequence = "understates exposure; within 20 cm the device is portable and SAR rules apply"
        return finding
    affected = [one for one in rows if one.distance == widest]
    outcomes = [one.outcome for one in affected]
    if len(affected) == len(rows):
        outcomes += [outcome for outcome in dossier.case.outcomes if outcome.quantity == "ratio_sum"]
    # The exclusion value goes with 1/d. The density goes with 1/d², and so, nearly, do the thresholds.
    exponent = 1 if all(one.outcome.method == "d01" for one in affected) else 2
    dossier.case.with_effect(finding, "understates", outcomes, (widest / stated) ** exponent)
    finding.remedy = finding.remedy and f"a stated distance of {widest:g} cm"
    return finding


@rule("completeness", "47 CFR 2.1091(b); KDB 447498 D01 v06, 7.1", scope="filing")
def separation_missing(dossier: Dossier) -> Iterator[Finding]:
    """The device is evaluated at 20 cm or more, and its manual does not tell the user to keep a distance.

    Nothing is said where the filing has no manual. Where pages of the manual have no text, it is a note.

    Wrong: only the Part 15 statement. Right: "keep at least 20 cm between the antenna and any person".
    """
    manuals, rows = dossier.of_kind("manual"), _nearest(dossier)
    if not manuals or not rows or any(source.about("separation") for source in manuals):
        return
    if any((one.distance or 0) < _MOBILE_CM for one in rows):
        return
    instance, clause = _evaluated_at(dossier, max(rows, key=lambda one: one.distance or 0))
    message = f"{clause}, and no separation statement was found in {' or '.join(one.file for one in manuals)}."
    unread = any(source.unread for source in manuals)
    if unread:
        message += " It may be on a page that could not be read."
    related = [Instance(location=Location(file=source.file), printed="no separation statement") for source in manuals]
    request = "Please add the minimum separation distance to the user manual."
    finding = dossier.case.finding(message, request, [instance], "note" if unread else "warning", related)
    finding.printed = []
    yield finding


@rule("simultaneous", "KDB 447498 D01 v06, 7.2; KDB 996369 D01", scope="filing")
def co_location_differs(dossier: Dossier) -> Iterator[Finding]:
    """Another exhibit contradicts the evaluation on what transmits together.

    Either it forbids any other transmitter while the report sums several, or it has radios transmit together that
    the report says never do. The usual exception for the multi-transmitter procedures is no contradiction.

    Wrong: Wi-Fi and LoRa summed, and "must not be co-located with any other transmitter". Right: the condition
    excepts the transmitters that were evaluated.
    """
    claims = [claim for source in dossier.sources for claim in source.about("co_location")]
    yield from _forbidden_but_summed(dossier, [claim for claim in claims if "forbidden" in claim.marks])
    yield from _together_but_apart(dossier, [claim for claim in claims if "together" in claim.marks])


def _saying(dossier: Dossier, value: str) -> list[Remark]:
    return [remark for remark in dossier.case.book.device.about("simultaneous") if remark.statement.value == value]


def _forbidden_but_summed(dossier: Dossier, forbidden: Sequence[Claim]) -> Iterator[Finding]:
    case = dossier.case
    sums = [outcome for outcome in case.outcomes if outcome.is_sum]
    said = [] if _saying(dossier, "apart") else _saying(dossier, "together")
    emitters = [one.emitter for one in dossier.evaluated if one.emitter.is_known]
    several = len({one.radios[0].transmitter if one.radios else str(one) for one in emitters}) > 1
    if forbidden and several and (sums or said):
        instance = case.at(sums[0].check) if sums else quoting(said[0].statement)
        message = (
            f"{dossier.place(instance.location)} {'sums' if sums else 'has'} radios that transmit together, and "
            f"{forbidden[0].location.describe()} forbids co-location with any other transmitter. "
            "Does that condition mean only transmitters outside the product?"
        )
        request = "Please word the co-location condition so that it allows the transmitters that were evaluated."
        finding = case.finding(message, request, [instance], "warning", [claim.instance() for claim in forbidden])
        finding.printed = []
        yield finding


def _may_be_same_pair(ours: Sequence[Radio], theirs: Sequence[Radio]) -> bool:
    """A statement that names fewer than two radios speaks of them all."""
    one, other = ({radio.transmitter for radio in radios} for radios in (ours, theirs))
    return len(one) < 2 or len(other) < 2 or len(one & other) > 1


def _together_but_apart(dossier: Dossier, claims: Sequence[Claim]) -> Iterator[Finding]:
    case, apart = dossier.case, _saying(dossier, "apart")
    together = [claim for claim in claims if apart and _may_be_same_pair(apart[0].radios, claim.radios)]
    if not together or any(outcome.is_sum for outcome in case.outcomes):
        return
    message = (
        f"{dossier.place(apart[0].statement.location)} says that the radios do not transmit together, and "
        f"{together[0].location.describe()} says that they do."
    )
    request = "Please state which radios can transmit at the same time, and give their sum."
    related = [claim.instance() for claim in together]
    finding = case.finding(message, request, [quoting(apart[0].statement)], "warning", related)
    worst: dict[str, float] = {}
    for one in dossier.evaluated:
        worst[str(one.emitter)] = max(worst.get(str(one.emitter), 0), one.outcome.ratio)
    top = max(case.outcomes, key=lambda outcome: outcome.ratio, default=None)
    factor = sum(worst.values()) / top.ratio if top and top.ratio else 1
    yield case.with_effect(finding, "understates", [top] if top else [], factor)
