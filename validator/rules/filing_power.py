"""The exposure report evaluates less power or gain than another exhibit shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from validator.engine.case import Case
from validator.engine.evaluated import Evaluated, Level
from validator.engine.exhibits import Claim, Dossier, Source
from validator.engine.registry import rule
from validator.engine.values import Check
from validator.radios import sub_band
from validator.regulations.physics import DIPOLE_GAIN, to_db
from validator.result import Finding, Severity

_ROUNDING_DB = 0.1
"""A smaller gap comes of converting and rounding the same figure twice."""


@dataclass(frozen=True, slots=True)
class _Gap:
    """A claim that is above all that was evaluated for its radio."""

    claim: Claim
    evaluated: Evaluated
    figure: Check
    factor: float
    doubt: str = ""
    """Why the two may not be like with like."""
    unlike: bool = False
    """They are known not to be, or the reading is too weak to ask the lab about."""

    @property
    def severity(self) -> Severity:
        return "note" if self.unlike or to_db(self.factor) < _ROUNDING_DB else "warning" if self.doubt else "error"


def _findings(dossier: Dossier, gaps: Sequence[_Gap], noun: str) -> Iterator[Finding]:
    """One finding for each evaluated figure, led by the firmest and then the widest gap."""
    case = dossier.case
    groups: dict[str, list[_Gap]] = {}
    for gap in sorted(gaps, key=lambda gap: (("error", "warning", "note").index(gap.severity), -gap.factor)):
        groups.setdefault(gap.figure.entry.id, []).append(gap)
    for gap, *others in groups.values():
        claim, figure = gap.claim, gap.figure
        radio = str(gap.evaluated.emitter) or str(claim.emitter) or "the transmitter"
        message = (
            f"{dossier.place(figure.entry.location)} evaluates {radio} with a {noun} of "
            f"{figure.text}, against {claim.cited}: {to_db(gap.factor):.2f} dB more"
            f"{' as EIRP' if claim.stage in ('eirp', 'erp') else ''}. {gap.doubt}"
        )
        request = f"Please evaluate the {noun} that {claim.location.file} shows, or explain the difference."
        instance = case.at(figure, None if gap.doubt else figure.base * gap.factor)
        related = [one.claim.instance() for one in (gap, *others)]
        finding = case.finding(message.strip(), request, [instance], gap.severity, related)
        _weigh(case, finding, gap, gap.factor if noun == "power" else _through_gain(gap.evaluated, gap.factor))
        yield finding


def _weigh(case: Case, finding: Finding, gap: _Gap, factor: float) -> None:
    """Give a finding its effect on the verdict."""
    outcome = gap.evaluated.outcome
    case.with_effect(finding, "understates", [outcome], factor)
    # A sum that holds this transmitter grows by its share, and may fail where it alone does not.
    sums = [total for total in case.resting_on(gap.figure) if total.quantity == "ratio_sum" and total.ratio > 0]
    if sums and finding.effect != "flips_verdict":
        total = max(sums, key=lambda one: one.ratio)
        if (grown := total.ratio + outcome.ratio * (factor - 1)) > 1:
            case.with_effect(finding, "understates", [total], grown / total.ratio)
    if finding.severity == "note" and finding.effect == "flips_verdict":
        finding.severity = "warning"


def _through_gain(one: Evaluated, factor: float) -> float:
    """Some thresholds take the greater of the conducted and the radiated power, so not all of a gain counts."""
    reference = {"sar_based": DIPOLE_GAIN, "ised_table": 1.0}.get(one.outcome.method)
    if reference is None or one.gain is None:
        return factor
    return max(one.gain.value * factor, reference) / max(one.gain.value, reference)


def _explained(claim: Claim, claims: Sequence[Claim]) -> Claim:
    """A summary or a grant seldom says what its power is. The same figure in a table of results does."""
    for other in claims if claim.stage is None or not claim.marks else ():
        tells = other.stage and (claim.stage is None or (other.stage == claim.stage and other.marks))
        if tells and other.emitter.may_be(claim.emitter) and other.span.meets(claim.span):
            return replace(claim, stage=other.stage, marks=claim.marks | other.marks - {"field"})
    return claim


def _comparable(claims: Sequence[Claim], claim: Claim, rows: Sequence[Evaluated]) -> bool:
    """Whether the filing has no figure for this radio that is more like the evaluated one."""
    same = [other for other in claims if other.emitter.may_be(claim.emitter)]
    if claim.stage in ("eirp", "erp") and any(other.stage == "conducted" for other in same):
        return not any(one.conducted for one in rows) and "field" not in claim.marks
    if "average" in claim.marks or any(one.detector == "peak" for one in rows):
        return True
    # Exposure goes by the average. A peak field is still asked about, as its average rests on a duty factor.
    return not any("average" in other.marks and "field" not in other.marks for other in same)


def _allowed(one: Evaluated, claim: Claim) -> Level | None:
    """What an evaluation allows for, at the point where the claim was measured."""
    if claim.stage in ("eirp", "erp"):
        return one.eirp or one.conducted
    if claim.stage is None and one.eirp and abs(to_db(claim.value / one.eirp.value)) < _ROUNDING_DB:
        return max(one.eirp, one.conducted or one.eirp)
    return one.conducted or (one.eirp.times(1 / one.gain.value) if one.eirp and one.gain else one.eirp)


def _all_chains(rows: Sequence[Evaluated], claim: Claim) -> Level:
    """The power of antennas that are evaluated one by one, together."""
    chains: dict[str, Level] = {}
    for one in rows:
        if one.chain and (level := _allowed(one, claim)):
            chains[one.chain] = max(chains.get(one.chain, level), level)
    return Level(sum(level.most for level in chains.values()), sum(level.value for level in chains.values()))


def _power_doubt(dossier: Dossier, source: Source, claim: Claim, one: Evaluated) -> str:
    radiated = claim.stage in ("eirp", "erp")
    burst = "peak" in claim.marks or any(radio.family == "GSM" for radio in claim.emitter.radios)
    doubts = [
        (dossier.is_foreign(source), "That exhibit is a module's. Does the product run the module at less power?"),
        ("field" in claim.marks, "Was the field strength converted as EIRP = (E × d)² / 30?"),
        (
            len({sub_band(claim.emitter.band), sub_band(one.emitter.band)} - {None}) > 1,
            "Does that sub-band need a row?",
        ),
        (burst and one.detector != "peak", "Is the one a peak and the other an average?"),
        (one.detector == "average" and "average" not in claim.marks, "Is the higher figure a peak?"),
        (radiated != one.from_radiated, "Is the one conducted and the other radiated?"),
        (source.kind == "grant" and not claim.marks & {"peak", "average"}, "Is the granted power a peak?"),
        (claim.stage is None, "Are both conducted powers?"),
        ("total" in claim.marks, "Is the evaluated power that of one antenna only?"),
        (claim.doubtful, "Is that figure the transmitter's output?"),
        (not (one.emitter.is_known and claim.emitter.is_known), "Are both of the same radio?"),
    ]
    return next((question for applies, question in doubts if applies), "")


@rule("power", "KDB 447498 D01 v06, 4.1 d)", scope="filing")
def power_below_filing(dossier: Dossier) -> Iterator[Finding]:
    """A test report or the grant shows more power than the exposure report evaluates.

    Each radio's highest power is held against the highest that was evaluated for it, tune-up tolerance included and
    before any duty factor. An average is preferred to a peak and a conducted power to a radiated one. Like with
    like is an error. Where that is unclear the finding is a warning that asks, and a peak against a declared
    average, or a gap under 0.1 dB, is a note unless it would change the verdict.

    Wrong: `17 dBm` evaluated, `18.4 dBm` measured. Right: a tune-up maximum of at least `18.4 dBm`.
    """
    stated = [
        (source, claim) for source in dossier.of_kind("test_report", "grant") for claim in source.about("max_power")
    ]
    claims = [claim for _, claim in stated]
    stated = [(source, _explained(claim, claims)) for source, claim in stated if claim.value > 0]
    gaps = (_power_gap(dossier, source, claim, claims) for source, claim in stated)
    yield from _findings(dossier, list(filter(None, gaps)), "power")


def _power_rows(dossier: Dossier, claim: Claim, claims: Sequence[Claim]) -> list[Evaluated]:
    """The evaluations to hold a power against. None for a near field, or where another figure is more like them."""
    rows = [one for one in dossier.matching(claim.emitter) if one.power_figure and _allowed(one, claim)]
    near_field = "field" in claim.marks and claim.emitter.band and claim.emitter.band[0] < 30
    return rows if not near_field and _comparable(claims, claim, rows) else []


def _power_gap(dossier: Dossier, source: Source, claim: Claim, claims: Sequence[Claim]) -> _Gap | None:
    if not (rows := _power_rows(dossier, claim, claims)):
        return None
    allowed, one = max(((level, row) for row in rows if (level := _allowed(row, claim))), key=lambda pair: pair[0])
    if "total" in claim.marks or claim.stage is None or source.kind == "grant":
        allowed = max(allowed, _all_chains(rows, claim))
    scale = DIPOLE_GAIN if claim.stage == "erp" else 1
    if not one.power_figure or claim.span.low * scale <= allowed.most * (1 + 1e-9):
        return None
    doubt, unlike = _power_doubt(dossier, source, claim, one), "peak" in claim.marks and one.detector == "average"
    return _Gap(claim, one, one.power_figure, claim.value * scale / allowed.value, doubt, unlike)


def _in_use(dossier: Dossier, claim: Claim) -> bool:
    """Whether a point of a gain sweep lies on the channels that the product uses, or right beside them."""
    if claim.emitter.band is None:
        return True
    at = claim.emitter.band[0]
    tested = [one.emitter.band for source in dossier.of_kind("test_report", "grant") for one in source.about("band")]
    bands = [band for band in tested if band and band[0] * 0.9 < at < band[1] * 1.1]
    bands = bands or [band for one in dossier.matching(claim.emitter) for band in one.emitter.whole_bands]
    return any(low * 0.995 <= at <= high * 1.005 for low, high in bands)


def _gives_too(source: Source, claim: Claim, gain: Level) -> bool:
    """Whether the exhibit of a higher gain also gives the evaluated one for that radio."""
    stated = [other for other in source.about("antenna_gain") if other.emitter.may_be(claim.emitter)]
    return any(abs(to_db(other.value / gain.value)) < 0.02 for other in stated)


def _gain_doubt(source: Source, claim: Claim, agrees: bool) -> str:
    doubts = [
        ("permitted" in claim.marks, "That is the most that is permitted. May such an antenna be used?"),
        ("directional" in claim.marks, "That is a directional gain. Do the antennas transmit together?"),
        (agrees, "That exhibit gives the evaluated gain too. Which one holds?"),
        (source.kind != "test_report", "Is that the antenna as it is fitted?"),
        (not claim.emitter.is_known, "Are both of the same antenna?"),
        (claim.doubtful, "Is that figure the gain of the product's antenna?"),
    ]
    return next((question for applies, question in doubts if applies), "")


@rule("power", "47 CFR 15.204(c); OET Bulletin 65, eq. 3", scope="filing")
def gain_below_filing(dossier: Dossier) -> Iterator[Finding]:
    """Another exhibit shows more antenna gain than the exposure report evaluates.

    A test report that declares only a higher gain makes it an error. A data sheet, a manual, a directional gain or
    an exhibit that gives both figures makes it a warning, and a gap under 0.1 dB is a note. So is a round figure in
    the running text of an exhibit that gives the evaluated gain too. Of a sweep only the frequencies in use count.
    The exhibits of a contained module are left out, as are methods that use no gain.

    Wrong: `2 dBi` evaluated, `3.5 dBi` in the data sheet. Right: `3.5 dBi`.
    """
    widest: dict[tuple[str, str], _Gap] = {}
    for source in dossier.sources:
        claims = [] if dossier.is_foreign(source) else source.about("antenna_gain")
        for gap in filter(None, (_gain_gap(dossier, source, claim) for claim in claims)):
            key = source.file, gap.figure.entry.id
            widest[key] = max(widest.get(key, gap), gap, key=lambda one: one.factor)
    yield from _findings(dossier, list(widest.values()), "gain")


def _gain_gap(dossier: Dossier, source: Source, claim: Claim) -> _Gap | None:
    rows = [(one, one.gain, one.gain_figure) for one in dossier.matching(claim.emitter) if one.gain and one.gain_figure]
    if not rows or ("swept" in claim.marks and not _in_use(dossier, claim)):
        return None
    one, gain, figure = max(rows, key=lambda row: row[1].most)
    gainless = one.from_radiated or one.outcome.method in ("d01", "blanket")
    # A whole number of decibels is nominal, here as in the exposure report.
    least = claim.span.low if "." in claim.printed else claim.value
    if gainless or least <= gain.most * (1 + 1e-9):
        return None
    agrees = _gives_too(source, claim, gain)
    # Beside the evaluated gain, a round figure in running text is likelier a bound or an example than the antenna's.
    is_weak = agrees and claim.doubtful and "." not in claim.printed and "permitted" not in claim.marks
    return _Gap(claim, one, figure, claim.value / gain.value, _gain_doubt(source, claim, agrees), is_weak)
