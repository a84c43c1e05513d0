"""The table of facts across the exhibits, and what was looked for and not found."""

from collections.abc import Iterator, Sequence
from typing import get_args

from validator.engine.evaluated import Emitter
from validator.engine.exhibits import Claim, Dossier, Kind, Source, What
from validator.engine.headlines import headline_figures
from validator.radios import sub_band, usual_band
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
            is_named = claim.emitter.radios and not claim.emitter.guessed
            fact.radio = str(claim.emitter) if is_named else _name(claim.emitter, bands)
            fact.remark = claim.remark if claim.what != "co_location" else ""
            found.append(fact)
    unique = {(fact.what, fact.radio, fact.printed, fact.remark, fact.location.describe()): fact for fact in found}
    return sorted(unique.values(), key=lambda fact: (get_args(What).index(fact.what), fact.radio))


def _name(emitter: Emitter, bands: Sequence[Emitter]) -> str:
    """The radio that the declared bands put there, if there is just one."""
    names = {str(one) for one in bands if one.radios and not one.guessed and one.may_be(emitter)}
    return names.pop() if len(names) == 1 and emitter.is_known else str(emitter)


def _shown(claims: Sequence[Claim], bands: Sequence[Emitter]) -> list[Claim]:
    """Of a gain that is swept over frequency, only the highest in each band."""
    swept = [claim for claim in claims if "swept" in claim.marks]
    best: dict[object, Claim] = {}
    for claim in sorted(swept, key=lambda claim: claim.value):
        at = claim.emitter.band[0] if claim.emitter.band else 0
        declared = next((one.band for one in bands if one.band and one.band[0] <= at <= one.band[1]), None)
        if band := sub_band((at, at)) or usual_band(at) or declared:
            best[band, claim.emitter.radios] = claim
    highest = list(best.values()) or sorted(swept, key=lambda claim: claim.value)[-1:]
    return [claim for claim in claims if "swept" not in claim.marks] + highest


def _evaluated(dossier: Dossier) -> Iterator[Fact]:
    """The exposure report's own figures, under the names that the test reports give the radios."""
    bands = [claim.emitter for source in dossier.of_kind("test_report") for claim in source.about("band")]
    for what, figure, emitter, remark in headline_figures(dossier.case, dossier.evaluated):
        entry = figure.entry
        printed = f"{entry.printed}–{entry.upper}" if entry.upper else entry.printed
        place = entry.location.model_copy(update={"file": dossier.report.file})
        radio = _name(emitter, bands)
        yield Fact(what=what, radio=radio, printed=printed, unit=figure.unit.name, remark=remark, location=place)


def missing(sources: Sequence[Source], dossier: Dossier | None = None) -> list[str]:
    absent = [name for kind, name in _KINDS.items() if all(source.kind != kind for source in sources)]
    lines = [f"No {name} was found." for name in absent]
    for source in sources:
        lacking = [name for what, name in _EXPECTED.get(source.kind, {}).items() if not source.about(what)]
        if lacking:
            lines.append(f"{source.file}: not found: {', '.join(lacking)}.")
    return lines + ([f"{dossier.report.file}: {gap}." for gap in _not_compared(sources, dossier)] if dossier else [])


def _not_compared(sources: Sequence[Source], dossier: Dossier) -> Iterator[str]:
    if sources and not dossier.sources:
        yield "a European evaluation is not compared with the exhibits of this filing"
    elif not dossier.report.own_ids:
        yield "not found: FCC ID"
    if not dossier.evaluated:
        yield "no evaluation was read, so powers, gains and radios were not compared"
