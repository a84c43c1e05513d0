"""The exposure report is of another product than its filing, or of only a part of it."""

from collections.abc import Iterator, Sequence

from validator.engine.case import Case, share
from validator.engine.evaluated import CLASSIC, Emitter, evaluated_in
from validator.engine.exhibits import Claim, Dossier, Source, are_alike, plain_id
from validator.engine.matching import as_input
from validator.engine.registry import rule
from validator.interval import Interval
from validator.notation.units import significant
from validator.radios import CELLULAR, sub_band
from validator.regulations import mpe, physics
from validator.result import Finding, Instance, Severity
from validator.roles import POWERS

_MOST_NAMES = 5
_SIX_GHZ = 5925
"""Its sub-bands are usually evaluated as one."""


@rule("consistency", "47 CFR 2.925 and 2.926", scope="filing")
def fcc_id_differs(dossier: Dossier) -> Iterator[Finding]:
    """The exposure report bears another FCC ID than a test report, the manual, the grant or a letter.

    The ID of a module that some exhibit says the product contains is no difference, nor is a hyphen. It is an error
    where no exhibit bears the report's ID and a test report or the grant bears one like it. Otherwise it may be an
    undeclared module or the other exhibit's mistake, and is a warning.

    Wrong: `ZZ9-HUB10` on the report, `ZZ9-HUB01` on the grant. Right: the same on both.
    """
    ours = {plain_id(claim.printed) for claim in dossier.report.own_ids}
    named = [claim for source in dossier.sources for claim in source.about("fcc_id") if plain_id(claim.printed) in ours]
    # A module's own exposure report, filed for its host, rightly bears the module's ID.
    if not ours or any("contained" in claim.marks for claim in named):
        return
    differing: dict[str, list[tuple[Source, Claim]]] = {}
    for source in dossier.sources:
        for claim in _other_ids(dossier, source, named)[:1]:
            differing.setdefault(plain_id(claim.printed), []).append((source, claim))
    is_borne_out = any(not claim.marks for claim in named)
    for places in differing.values():
        yield _id_finding(dossier, sorted(places, key=lambda place: place[0].kind != "grant"), is_borne_out)


def _names_others_freely(source: Source) -> bool:
    """In data sheets and drawings only a near miss counts. A letter is written for one application."""
    return source.kind in ("other", "antenna") and not source.is_letter


def _other_ids(dossier: Dossier, source: Source, named: Sequence[Claim]) -> list[Claim]:
    """The IDs that an exhibit gives as the product's and that are not the report's, which `named` are."""
    agrees = not set(named).isdisjoint(source.own_ids)
    if dossier.is_foreign(source) or (agrees and not source.is_letter):
        return []
    claims = [claim for claim in source.own_ids if plain_id(claim.printed) not in dossier.modules]
    claims += filter(dossier.is_own_label, source.about("fcc_id"))
    if _names_others_freely(source) or any("host label" in claim.marks for claim in named):
        claims = [claim for claim in claims if are_alike(dossier.report.own_ids[0].printed, claim.printed)]
    return [claim for claim in claims if claim not in named and not (agrees and claim.listed)]


def _id_finding(dossier: Dossier, places: Sequence[tuple[Source, Claim]], is_borne_out: bool) -> Finding:
    own, theirs = dossier.report.own_ids[0], places[0][1].printed
    alike = are_alike(own.printed, theirs)
    official = any(source.kind in ("grant", "test_report") for source, _ in places)
    scanned = any(entry.doubtful for entry in dossier.case.report.entries())
    sure = alike and official and not is_borne_out and not scanned
    *most, last = (claim.location.describe() for _, claim in places)
    where = f"{'; '.join(most)} and {last}" if most else last
    message = f"{own.location.describe()} gives the FCC ID {own.printed}, against {theirs} in {where}."
    if places[0][0].is_letter:
        message += " Was that letter written for another product?"
    elif not alike:
        message += " Is that a module that the product contains? No exhibit says so."
    instance = Instance(location=own.location.model_copy(update={"file": None}), printed=own.printed)
    instance.expected = theirs if sure else ""
    request = "Please give the same FCC ID in every exhibit, or say which module the other one belongs to."
    related = [claim.instance() for _, claim in places]
    finding = dossier.case.finding(message, request, [instance], "error" if sure else "warning", related)
    finding.printed = [own.printed]
    return finding


def _covered(case: Case) -> Iterator[Emitter]:
    """The radios that a report evaluates, or gives figures for that could not be followed to a limit."""
    evaluated = evaluated_in(case)
    yield from (one.emitter for one in evaluated)
    followed = {value.check.record for one in evaluated for value in one.outcome.inputs if value.check}
    for check in case.stated(*POWERS, "field_level", "density", "exclusion_value", "e_field", "h_field", "unknown"):
        named = Emitter(check.transmitter.radios, check.transmitter.channels)
        if named.is_known and check.record not in followed:
            yield named


def _stands_for(evaluated: Emitter, tested: Emitter, declared: Sequence[Interval]) -> bool:
    """One channel may be the worst of all that a report declares. A range or a sub-band speaks for itself alone."""
    ours, theirs = sub_band(evaluated.band), sub_band(tested.band)
    if not (evaluated.band and ours and theirs) or ours == theirs or theirs[0] >= _SIX_GHZ:
        return evaluated.may_be(tested)
    within = [Interval(low + 1, high - 1) for low, high in (ours, theirs)]
    has_ours, has_theirs = (any(map(part.meets, declared)) for part in within)
    return evaluated.may_be(tested) and (has_theirs or not (has_ours or evaluated.band[0] < evaluated.band[1]))


def _shows_a_radio(source: Source, claim: Claim) -> bool:
    """A stray power may be of another test. One that is called classic Bluetooth's is not."""
    has_no_band = claim.emitter.band is not None and not source.about("band") and claim.stage is not None
    return claim.what == "band" or has_no_band or CLASSIC in claim.emitter.radios


def _left_out(dossier: Dossier) -> list[list[tuple[Source, Claim]]]:
    """The claims of radios that no exposure report covers, a list for each radio."""
    covered = {emitter for case in (dossier.case, *dossier.siblings) for emitter in _covered(case)}
    declared = [
        as_input(check).span
        for case in (dossier.case, *dossier.siblings)
        for check in case.stated("frequency")
        if check.entry.upper
    ]
    radios: list[list[tuple[Source, Claim]]] = []
    for source in dossier.of_kind("test_report", "grant"):
        for claim in (*source.about("band"), *source.about("max_power")):
            if not claim.emitter.is_known or any(_stands_for(one, claim.emitter, declared) for one in covered):
                continue
            known = next((radio for radio in radios if radio[0][1].emitter.may_be(claim.emitter)), None)
            if known is not None:
                known.append((source, claim))
            elif _shows_a_radio(source, claim):
                radios.append([(source, claim)])
    return radios


def _may_be_milder(dossier: Dossier, emitter: Emitter) -> bool:
    """Whether the report knows of a radio, or of another band of its modem, and may have passed it over."""
    named = [radio for remark in dossier.case.book.device.about("radio") for radio in remark.radios]
    evaluated = {radio.transmitter for one in dossier.evaluated for radio in one.emitter.radios}
    of_modem = "cellular" in evaluated and any(radio.family in CELLULAR for radio in emitter.radios)
    return of_modem or any(one.may_be(other) for one in named for other in emitter.radios)


def _doubt(dossier: Dossier, places: Sequence[tuple[Source, Claim]]) -> str:
    emitter = places[0][1].emitter
    evaluated = [one.emitter for one in dossier.evaluated]
    measured = any(claim.what == "max_power" or source.kind == "grant" for source, claim in places)
    unread = any(source.kind in ("other", "unreadable") and source.unread for source in dossier.sources)
    doubts = [
        (any(source.measures_sar for source in dossier.sources), "Does the SAR report cover it?"),
        (all(dossier.is_foreign(source) for source, _ in places), "That is a module's exhibit. Is the radio disabled?"),
        (any(map(Emitter(band=emitter.band).shares_band, evaluated)), "Is it covered by another mode of that band?"),
        (_may_be_milder(dossier, emitter), "Does the report show only the worst case?"),
        (not measured, "Does the product transmit there?"),
        (emitter.band is not None and emitter.band[0] < 30, "Is it exempt?"),
        (bool(dossier.case.report.unread), "Is it in the part of the report that could not be read?"),
        (unread, "Is it in an exhibit that could not be read?"),
    ]
    return next((question for applies, question in doubts if applies), "")


def _estimate(dossier: Dossier, finding: Finding, power: Claim, gains: Sequence[Claim]) -> None:
    """Say what the radio adds, where the far-field estimate applies."""
    distance = min((one.distance for one in dossier.evaluated if one.distance), default=0)
    frequency = power.emitter.band[0] if power.emitter.band else 0
    is_american = all(one.outcome.law.regime in ("fcc", None) for one in dossier.evaluated)
    if not is_american or distance < 20 or not 30 <= frequency <= 100_000:
        return
    gain = {"eirp": 1.0, "erp": physics.DIPOLE_GAIN}.get(power.stage or "") or max((g.value for g in gains), default=1)
    ratio = physics.power_density(power.value * gain, distance) / mpe.limit("density", frequency)
    total = ratio + max(outcome.ratio for outcome in dossier.case.outcomes)
    finding.consequence = (
        f"understates exposure; at {significant(power.value * gain)} mW EIRP and {distance:g} cm it reaches "
        f"{share(ratio)}, and with the highest evaluated result {share(total)}"
    )
    if ratio > 1:
        finding.effect = "flips_verdict"


@rule("completeness", "47 CFR 1.1307(b)(1) and (b)(3)(ii)", scope="filing")
def tested_radio_missing(dossier: Dossier) -> Iterator[Finding]:
    """A radio was tested or granted, and no exposure report of the filing evaluates it.

    It is an error where its power was measured or granted and nothing in its band is evaluated. It is a warning
    where it is only declared, shares a band with an evaluated radio, or may be covered by something unread.
    Bluetooth LE does not stand for classic Bluetooth.

    Wrong: test reports for Wi-Fi and LoRa, an evaluation of Wi-Fi. Right: both, and their sum.
    """
    if not dossier.evaluated:
        return
    names = ", ".join(dict.fromkeys(filter(None, (str(one.emitter) for one in dossier.evaluated))))
    if names.count(",") >= _MOST_NAMES:
        names = f"{names.count(',') + 1} bands"
    for places in _left_out(dossier):
        yield _omission(dossier, places, names)


def _in_words(dossier: Dossier, emitter: Emitter) -> str:
    if (part := sub_band(emitter.band)) and dossier.matching(emitter):
        return f"the sub-band {part[0]:g}–{part[1]:g} MHz"
    return f"the radio at {emitter}" if str(emitter)[:1].isdigit() else str(emitter)


def _omission(dossier: Dossier, places: Sequence[tuple[Source, Claim]], names: str) -> Finding:
    """`names` are the radios that are evaluated."""
    claims, place = [claim for _, claim in places], dossier.evaluated[0].outcome.check.entry.location
    lead = min(claims, key=lambda claim: claim.emitter.guessed or not claim.emitter.radios)
    power = max((claim for claim in claims if claim.what == "max_power"), key=lambda one: one.value, default=lead)
    radio, doubt = _in_words(dossier, lead.emitter), _doubt(dossier, places)
    shown = " and ".join(claim.cited for claim in dict.fromkeys([lead, power]))
    message = f"{dossier.place(place)} evaluates {names} and leaves out {radio}: {shown}. {doubt}".strip()
    request = f"Please evaluate {radio}, alone and with whatever transmits at the same time."
    related = [claim.instance() for claim in dict.fromkeys([lead, power, *claims])]
    severity: Severity = "warning" if doubt else "error"
    finding = dossier.case.finding(message, request, [Instance(location=place, printed=names)], severity, related)
    finding.effect = "understates"
    if power.what == "max_power":
        gains = [g for source, _ in places for g in source.about("antenna_gain") if g.emitter.may_be(lead.emitter)]
        _estimate(dossier, finding, power, gains)
    return finding
