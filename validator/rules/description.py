"""The evaluation against the report's own description of the product, and against itself."""

from collections.abc import Iterator
from math import isclose

from validator.device.model import band_of
from validator.device.transmitters import Kin, Transmitter, kin, overlap, radio_and_band
from validator.engine.case import Case, quoting
from validator.engine.conditions import CLOSEST, MOBILE
from validator.engine.matching import printed_span
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.together import source_of
from validator.engine.values import Check
from validator.radios import Band, is_nominal, is_uplink
from validator.result import Finding, Instance
from validator.roles import GAINS
from validator.rules.gaps import gap_findings
from validator.rules.wrong_figures import wrong_figures

_SOURCE = "KDB 447498 D01 v06, 4.1"
_BAND_EDGE = 0.01
"""A nominal frequency or a band edge may lie this far outside the declared channels."""
_CHANNEL_EDGE = 0.002
"""And any other frequency this far."""


@rule("consistency", "KDB 447498 D01 v06, 4.1")
def restated_value(case: Case) -> Iterator[Finding]:
    """One quantity has two values.

    A figure that is carried into an equation, a second table or the conclusion must be the one that was worked
    out before. A report that says both that its radios are on together and that they are not is covered too.

    Wrong: a table gives `0.0132`, and the conclusion `0.0123`. Right: `0.0132` in both.
    """
    yield from wrong_figures(case, "restated-value", "differs from the one given before")
    message = "The calculation starts from a field strength of {used}, though {stated} was measured."
    yield from gap_findings(case, "restated-value", message, "Please start from the highest field strength.")
    together = case.together
    sole = [one for one in together.denied if "sole" in one.tags]
    several = len({one.transmitter.source or source_of(one) for one in together.singles}) > 1
    contested = together.affirmed and not together.said("set") and len(together.worst) > 1
    outright = [one for one in together.denied if not {"modes", "banded"} & one.tags]
    denied_in_vain = sole and (several if together.is_summed else together.affirmed and not together.terms)
    if denied_in_vain or (together.is_summed and outright and contested):
        against = [quoting(one.statement) for one in together.affirmed[:1]]
        yield case.finding(
            "The report says that there is no simultaneous transmission, and elsewhere has radios on together.",
            "Please state which radios can transmit at the same time.",
            [quoting((sole or outright)[0].statement)],
            "warning",
            against,
        )


@rule("consistency", _SOURCE)
def declared_gain(case: Case) -> Iterator[Finding]:
    """A row's antenna gain is not the one in the product description.

    A lower gain than the declared one is an error, since it understates exposure. A higher one is a warning.

    Wrong: "Antenna gain: 2 dBi", and `1.0 dBi` in the row. Right: `2.0 dBi`.
    """
    message = "The evaluation uses a gain of {used}, where the report elsewhere gives {stated}."
    yield from gap_findings(case, "declared-gain", message, "Please use the declared antenna gain, or correct it.")
    yield from _two_gains(case)


def _two_gains(case: Case) -> Iterator[Finding]:
    """A product with one radio, and one gain in each of two sections, neither of which enters a result."""
    gains = [one for one in case.stated(*GAINS) if not one.entry.restates]
    unused = all(one.unit.name == "dBi" and not (one.users or one.value) and "labelled" in one.tags for one in gains)
    sections = {one.record.evaluation.section for one in gains}
    one_radio = len({radio_and_band(one.transmitter) for one in case.together.singles}) == 1
    if len(gains) == len(sections) == 2 and unused and one_radio and _disagree(*gains):
        first, second = map(case.at, gains)
        message = f"The antenna gain is given as {first.printed} and as {second.printed}."
        yield case.finding(message, "Please state one antenna gain.", [second, first], "warning")


def _disagree(one: Check, other: Check) -> bool:
    return kin(one.transmitter, other.transmitter) >= Kin.PART and not printed_span(one).meets(printed_span(other))


@rule("consistency", _SOURCE)
def declared_power(case: Case) -> Iterator[Finding]:
    """The product description gives a higher power than any that is evaluated for that radio.

    It is an error where the power is plainly labelled and plainly that radio's, and otherwise a warning.

    Wrong: "Max. output power: 18 dBm", and at most `15 dBm` in the table. Right: `18 dBm` in the table.
    """
    message = "The evaluation uses a power of {used}, where the product description gives {stated}."
    return gap_findings(case, "declared-power", message, "Please evaluate the declared power, or correct it.")


def _by_name(one: Check, other: Check) -> Kin:
    """The tie between two numbers if neither had a frequency."""
    return kin(Transmitter(one.mention.name, None), Transmitter(other.mention.name, None))


def _is_declared(channel: Check, declared: list[Check]) -> bool:
    radios, frequency = channel.transmitter.radios, channel.base
    slack = _BAND_EDGE if is_nominal(frequency) else _CHANNEL_EDGE
    own = frequency * (1 - slack), frequency * (1 + slack)
    if any(overlap(own, band_of(one.mention) or (0, 0)) for one in declared if _by_name(channel, one) or not radios):
        return True
    return is_uplink(frequency) and not radios and any(one.transmitter.source == "cellular" for one in declared)


def _bands_for(channel: Check, bands: list[Check], used: list[Check]) -> list[Check]:
    """The declared bands that a channel ought to lie in."""
    source, frequency = channel.transmitter.source, channel.base
    ties = [(_by_name(channel, one), one) for one in bands]
    named = [one for tie, one in ties if tie >= Kin.RADIO and (_near(one, frequency) or source != "Wi-Fi")]
    if named or (source == "cellular" and is_uplink(frequency)):
        return named
    # A band given for the whole product may be that of only one of its radios.
    general = [one for tie, one in ties if tie >= Kin.PART]
    is_sole_radio = not source and not _has_channel_in(general, used)
    return [one for one in general if is_sole_radio or _near(one, frequency)]


def _has_channel_in(bands: list[Check], used: list[Check]) -> bool:
    return any(_near(band, one.base) for band in bands for one in used if not one.entry.upper)


def _is_beside(band: Band, frequency: float) -> bool:
    """In another part of the 5 GHz band. A channel may straddle two parts."""
    return 5150 < frequency < 5900 and band[1] < 5900 and not band[0] - 60 < frequency < band[1] + 60


def _misfit(channel: Check, declared: list[Check], used: list[Check]) -> tuple[str, list[Check]] | None:
    """How a frequency does not fit its radio, and the declared bands that show it."""
    radios = channel.transmitter.radios
    if channel.record.is_row and len(radios) == 1 and radios[0].excludes(channel.base):
        return f"not a frequency of {radios[0]}", []
    named = channel.mention.name.band
    if channel.record.is_row and named and named[0] > 5000 and _is_beside(named, channel.base):
        return f"outside the {named[0]:g}–{named[1]:g} MHz that its row is named for", []
    ranges = [one for one in declared if one.entry.upper or "operating" in one.tags]
    bands = [] if _is_declared(channel, declared) else _bands_for(channel, ranges, used)[:3]
    return ("outside the declared " + ", ".join(dict.fromkeys(one.text for one in bands)), bands) if bands else None


def _is_operating(case: Case, frequency: Check) -> bool:
    """Whether a line gives it as an operating frequency, alone or in a list."""
    return not frequency.record.is_row and any("operating" in one.tags for one in case.book.members(frequency.record))


def _evaluated_frequencies(case: Case) -> list[Check]:
    values = [outcome.feed.frequency for outcome in case.evaluated if not outcome.is_sum]
    own = [value.check for value in values if value and value.check and value.kin is None]
    beside = [one for row in case.evaluated for one in case.book.members(row.check.record) if one.role == "frequency"]
    said = [one for one in case.stated("frequency") if not one.record.is_row and "evaluated" in one.tags]
    return list(dict.fromkeys([*own, *beside, *said]))


def _declared_frequencies(case: Case, used: list[Check]) -> list[Check]:
    def is_declared(one: Check) -> bool:
        return bool(one.entry.upper) or _is_operating(case, one) or not (one.record.is_row or one in used)

    return list(filter(is_declared, case.stated("frequency")))


def _is_channel(check: Check) -> bool:
    """Not a band, a band's name such as 5 GHz, or the 100 MHz that a formula starts from."""
    band = band_of(check.mention)
    is_name = check.unit.name == "GHz" and not check.mention.number % 1
    if band is None or band[0] != band[1] or is_name or check.entry.quoted or check.entry.bound or check.base == 100:
        return False
    is_guessed = "bare" in check.tags and check.entry.id not in check.record.operands
    return check.record.is_row or not ("operating" in check.tags or is_guessed)


def _near(band: Check, frequency: float) -> bool:
    return 0.8 < band.base / frequency < 1.25


@rule("consistency", _SOURCE)
def declared_band(case: Case) -> Iterator[Finding]:
    """A frequency is outside the declared band, or outside the band that its row is named for.

    Wrong: "2402 to 2480 MHz", evaluated at `2840 MHz`. Right: `2480 MHz`.
    """
    used = _evaluated_frequencies(case)
    declared = _declared_frequencies(case, used)[:200]
    instances: list[Instance] = []
    related: dict[Check, Instance] = {}
    for channel in filter(_is_channel, used):
        again = {one for one in declared if isclose(one.base, channel.base) and not one.entry.upper}
        others = [one for one in declared if one not in again or _is_operating(case, one)]
        if misfit := _misfit(channel, others, [one for one in used[:200] if "operating" not in one.tags]):
            instances.append(case.at(channel, cause=misfit[0]))
            related |= {one: case.at(one) for one in misfit[1]}
    if instances:
        message = f"The evaluation is at {instances[0].printed}, which is {instances[0].cause}."
        request = "Please correct the frequency or the declared band."
        yield case.finding(message, request, instances, "warning", list(related.values()))


def _evaluated_at(case: Case, told: Check) -> list[tuple[Outcome, Check]]:
    """The results that a separation speaks of, each with its own distance."""
    found = []
    for outcome in case.outcomes[:300]:
        distance = outcome.feed.distance
        if distance and distance.check and distance.check is not told and not outcome.is_sum:
            same_people = told.entry.population in (None, outcome.law.population or "general")
            if same_people and kin(told.transmitter, outcome.transmitter) is not Kin.OTHER:
                found.append((outcome, distance.check))
    return found


def _other_distance(case: Case, told: Check) -> Finding | None:
    pairs = _evaluated_at(case, told)
    used = {distance.base for _, distance in pairs}
    if not pairs or told.base < CLOSEST or told.users or any(abs(one / told.base - 1) < 0.04 for one in used):
        return None
    outcome, nearest = min(pairs, key=lambda pair: (pair[1].base, -pair[0].ratio))
    closer = told.base < nearest.base and (told.base >= MOBILE) == (nearest.base >= MOBILE)
    claimed = "claimed" in told.tags and len(used) == 1 and not case.stated("safe_distance")
    return _two_separations(case, outcome, nearest, told, closer) if closer or claimed else None


def _two_separations(case: Case, outcome: Outcome, nearest: Check, told: Check, closer: bool) -> Finding:
    here, there = case.at(nearest), case.at(told)
    message = f"The evaluation is at {here.printed}, but elsewhere the separation is given as {there.printed}."
    finding = case.finding(
        message, "Please state one separation distance, and evaluate at it.", [there], "warning", [here]
    )
    factor = (nearest.base / told.base) ** (1 if outcome.method == "d01" else 2)
    scales = closer and outcome.quantity in ("density", "exclusion_value", "e_field")
    if scales:
        case.with_effect(finding, "understates", [outcome], factor)
        finding.remedy = f"a separation of {here.printed}, as evaluated" if finding.remedy and outcome.passes else ""
    return finding


@rule("consistency", "KDB 447498 D01 v06, 4.1")
def two_distances(case: Case) -> Iterator[Finding]:
    """The evaluation is at a greater distance than the one that users are told to keep.

    Also covers a text that claims another distance for the calculation, and a cable whose length in the calculation
    is not the one described.

    Wrong: evaluated at `35 cm`, "keep 20 cm away". Right: evaluated at `20 cm`.
    """
    yield from _two_cable_lengths(case)
    told = [one for one in case.stated("distance") if {"told", "claimed"} & one.tags and not one.record.is_row]
    found = next(filter(None, (_other_distance(case, one) for one in told[:20])), None)
    yield from [found] if found else []


def _two_cable_lengths(case: Case) -> Iterator[Finding]:
    described = [one for one in case.stated("cable_length") if one.entry.id not in one.record.operands]
    losses = [loss for loss in case.stated("loss") if loss.entry.formulas]
    worked = [one for loss in losses for one in case.book.members(loss.record) if one.unit.name == "m"]
    if described and worked and not {one.base for one in worked} & {one.base for one in described}:
        instances, there = list(map(case.at, worked)), case.at(described[0])
        message = f"The cable is described as {there.printed} long, and its loss is worked for {instances[0].printed}."
        yield case.finding(message, "Please use one cable length.", instances, "warning", [there])
