"""The table of facts across the exhibits, and what was looked for and not found."""

from collections.abc import Iterator, Sequence
from typing import get_args

from validator.engine.evaluated import Emitter, Evaluated
from validator.engine.exhibits import Claim, Dossier, Kind, Source, What
from validator.engine.values import Check
from validator.radios import radios_in, sub_band, usual_band
from validator.result import Fact

_KINDS: dict[Kind, str] = {
    "test_report": "radio test report",
    "antenna": "antenna specification",
    "manual": "user manual",
    "grant": "grant",
}
_EXPECTED: dict[Kind, dict[What, str]] = {
    "test_report": {"fcc_id": "FCC ID", "band": "band", "max_power": "output power", "antenna_gain": "antenna gain"},
    "antenna": {"antenna_gain": "antenna gain"},
    "manual": {"separation": "separation statement"},
    "grant": {"fcc_id": "FCC ID", "band": "transmit band"},
}


def facts(sources: Sequence[Source], dossier: Dossier | None = None) -> list[Fact]:
    found = list(_evaluated(dossier)) if dossier else []
    bands = [claim.emitter for source in sources if source.kind != "antenna" for claim in source.about("band")]
    for source in [dossier.report, *sources] if dossier else sources:
        for claim in _shown(source.claims, bands):
            fact = Fact(what=claim.what, printed=claim.printed, unit=claim.unit, location=claim.location)
            fact.radio = _name(claim.emitter, bands)
            fact.remark = claim.remark if claim.what != "co_location" else ""
            found.append(fact)
    unique = {(fact.what, fact.radio, fact.printed, fact.remark, fact.location.describe()): fact for fact in found}
    return sorted(unique.values(), key=lambda fact: (get_args(What).index(fact.what), fact.radio))


def _name(emitter: Emitter, bands: Sequence[Emitter]) -> str:
    """A frequency alone is shown under the radio that the other exhibits put there, if there is just one."""
    if emitter.band and (emitter.guessed or not emitter.radios):
        names = {str(one) for one in bands if one.radios and not one.guessed and one.may_be(emitter)}
        if len(names) == 1:
            return names.pop()
    return str(emitter)


def _shown(claims: Sequence[Claim], bands: Sequence[Emitter]) -> list[Claim]:
    """Of a gain that is swept over frequency, only the highest in each band."""
    swept = [claim for claim in claims if "swept" in claim.marks]
    best: dict[object, Claim] = {}
    for claim in sorted(swept, key=lambda claim: claim.value):
        at = claim.emitter.band[0] if claim.emitter.band else 0
        declared = next((one.band for one in bands if one.band and one.band[0] <= at <= one.band[1]), None)
        if band := sub_band((at, at)) or usual_band(at) or declared:
            best[band] = claim
    highest = list(best.values()) or sorted(swept, key=lambda claim: claim.value)[-1:]
    return [claim for claim in claims if "swept" not in claim.marks] + highest


def _evaluated(dossier: Dossier) -> Iterator[Fact]:
    case = dossier.case
    bands = [claim.emitter for source in dossier.of_kind("test_report") for claim in source.about("band")]

    def fact(what: What, figure: Check, radio: str = "", remark: str = "") -> Fact:
        entry = figure.entry
        printed = f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed
        place = entry.location.model_copy(update={"file": dossier.report.file})
        return Fact(what=what, radio=radio, printed=printed, unit=figure.unit.name, remark=remark, location=place)

    groups: dict[str, list[Evaluated]] = {}
    for one in dossier.evaluated:
        same = {str(band) for band in bands if band.radios and not band.guessed and band.may_be(one.emitter)}
        groups.setdefault(same.pop() if len(same) == 1 else str(one.emitter), []).append(one)
        if one.distance_figure:
            yield fact("separation", one.distance_figure, remark="evaluated")
    parts: dict[tuple[str, object], list[Evaluated]] = {}
    for radio, group in groups.items():
        for one in group:
            parts.setdefault((radio, (sub_band(one.emitter.band), one.emitter.radios)), []).append(one)
    for (radio, _), group in parts.items():
        powers = [one.power_figure for one in group if one.power_figure]
        gains = [one.gain_figure for one in group if one.gain_figure]
        if powers:
            yield fact("max_power", max(powers, key=lambda one: one.base), radio, "evaluated")
        if gains:
            yield fact("antenna_gain", max(gains, key=lambda one: one.base), radio, "evaluated")
    used = {one.gain_figure.entry.id for one in dossier.evaluated if one.gain_figure}
    for figure in case.stated("field_level"):
        yield fact("max_power", figure, _name(Emitter(figure.transmitter.radios), bands), "field strength")
    # Where a report gives no range, its few channels say which bands it evaluates.
    ranged = any(figure.entry.upper for figure in case.stated("frequency"))
    channels = {value.check for one in dossier.evaluated if (value := one.outcome.feed.frequency)}
    for figure in case.stated("frequency", "gain"):
        radio = _name(Emitter(figure.transmitter.radios), bands)
        same = {name for name in groups if any(a.may_be(b) for a in radios_in(name) for b in radios_in(radio))}
        radio = same.pop() if len(same) == 1 else radio
        if figure.role == "frequency" and (
            figure.entry.upper or (not ranged and figure in channels and len(channels) <= 8)
        ):
            yield fact("band", figure, radio)
        elif figure.role == "gain" and figure.unit.decibels and not figure.entry.column and figure.entry.id not in used:
            yield fact("antenna_gain", figure, radio)


def missing(sources: Sequence[Source], dossier: Dossier | None = None) -> list[str]:
    absent = [name for kind, name in _KINDS.items() if all(source.kind != kind for source in sources)]
    lines = [f"No {name} was found." for name in absent]
    for source in sources:
        lacking = [name for what, name in _EXPECTED.get(source.kind, {}).items() if not source.about(what)]
        if lacking:
            lines.append(f"{source.file}: not found: {', '.join(lacking)}.")
    if dossier and sources and not dossier.sources:
        lines.append(f"{dossier.report.file}: a European evaluation is not compared with the exhibits of this filing.")
    elif dossier and not dossier.report.own_ids:
        lines.append(f"{dossier.report.file}: not found: FCC ID.")
    if dossier and not dossier.evaluated:
        lines.append(f"{dossier.report.file}: no evaluation was read, so powers, gains and radios were not compared.")
    return lines
