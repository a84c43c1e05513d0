"""The evaluation against the report's own description of the product."""

import re
from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.index import QUOTED
from validator.engine.registry import rule
from validator.interval import Interval
from validator.radios import Affinity, affinity, band_named, is_nominal, radios_in
from validator.report import Entry
from validator.result import Effect, Finding, Instance

_SOURCE = "KDB 447498 D01 v06, 4.1"
_BAND_EDGE = 0.01
"""A nominal frequency or a band edge may lie this far outside the declared channels."""
_CHANNEL_EDGE = 0.002
"""And any other frequency this far."""
_MOBILE, _CLOSEST = 20, 0.5


def _declared(case: Case, entry: Entry, role: str) -> tuple[list[Entry], bool]:
    """What the text outside the tables says of an entry's radio, and whether it says so of that radio by name."""
    index, home = case.index, case.index.home[entry.id]
    seen = [one.entry for one in index.around(home, entry.subject) if one.entry.role == role and one.tier < QUOTED]
    seen = [other for other in seen if not other.column and other.id not in index.operands]
    for closeness in (Affinity.SAME, Affinity.RELATED):
        if named := [other for other in seen if affinity(entry.subject, other.subject) is closeness]:
            return named, True
    if in_band := [other for other in seen if index.is_about(index.home[other.id], index.frequencies(home))]:
        return in_band, True
    return [other for other in seen if not (radios_in(entry.subject) and radios_in(other.subject))], False


def _described_gains(case: Case, entry: Entry) -> list[Entry]:
    """The gains that a table of antennas gives for the band of a row of results."""
    index, home = case.index, case.index.home[entry.id]
    band = band_named(entry.subject)
    channels = index.frequencies(home) or ([sum(band) / 2] if band else [])
    found = []
    for other in (one.entry for one in index.around(home, entry.subject) if one.entry.role == "gain"):
        row = index.home[other.id].entries
        ranges = [case.solver.as_printed(one).span for one in row if one.role == "frequency" and one.upper]
        describes = other.column and all(one.role in ("frequency", "gain", "other") for one in row)
        if describes and len(ranges) == 1 and any(map(ranges[0].holds, channels)):
            found.append(other)
    return found


def _span(case: Case, entry: Entry) -> Interval:
    printed = case.index.as_input(entry) if entry.upper else Interval.around(case.index.number(entry.printed))
    return case.index.span(entry, printed)


def _other_gain(case: Case, entry: Entry) -> Entry | None:
    """The declared gain that a row's gain should be, where it is not."""
    declared, by_name = _declared(case, entry, "gain")
    if not declared and (described := _described_gains(case, entry)):
        # Only a lower gain counts here. A higher one may be that of several of its antennas together.
        least = min(described, key=case.index.base)
        return least if _span(case, entry).high < _span(case, least).low else None
    declared = [other for other in declared if case.solver.check(other).status != "contradicted"]
    if not entry.column:
        earlier = [other for other in declared if case.index.order[other.id] < case.index.order[entry.id]]
        declared = earlier if len(declared) == 1 and "gain" in declared[0].label.lower() else []
    mine, gain = _span(case, entry), case.index.base(entry)
    # One gain stated for a product whose rows have several is only the highest of them.
    varied = len({other.printed for other in case.index.columns.get(entry.column or "", [])[:200]}) > 1
    if not declared or any(mine.meets(_span(case, other)) for other in declared) or (varied and not by_name):
        return None
    top = max(declared, key=case.index.base)
    one = _span(case, top)
    combined = any(mine.meets(Interval(count * one.low, count * one.high)) for count in (2, 3, 4))
    higher = gain > case.index.base(top) and not combined and (by_name or len(declared) == 1)
    return top if higher or gain < min(map(case.index.base, declared)) else None


@rule("consistency", _SOURCE)
def declared_gain(case: Case) -> Iterator[Finding]:
    """A row's antenna gain is not the one in the product description.

    A lower gain than the declared one is an error, since it understates exposure. A higher one is a warning.

    Wrong: "Antenna gain: 2 dBi", and `1.0 dBi` in the row. Right: `2.0 dBi`.
    """
    used = [e for e in case.stated("gain") if not case.solver.check(e).value and case.resting_on(e)]
    if len({e.printed for e in used}) > 1:  # Outside a table, it is then not sure which gain is whose.
        used = [e for e in used if e.column]
    used = [e for e in used if e.column or (e.unit == "dBi" and e.id not in case.index.operands)]
    pairs = [(entry, declared) for entry in used if (declared := _other_gain(case, entry))]
    factors = {entry.id: case.index.base(declared) / (case.index.base(entry) or 1e-9) for entry, declared in pairs}
    for lower in (True, False):
        if not (same := [pair for pair in pairs if (factors[pair[0].id] > 1) == lower]):
            continue
        instances = [case.at(entry, case.index.base(other), working="the declared gain") for entry, other in same]
        finding = case.finding(
            f"The evaluation uses a gain of {instances[0].printed}, "
            f"where the product description gives {instances[0].expected}.",
            "Please use the declared antenna gain, or correct the description.",
            instances,
            "error" if lower else "warning",
            [case.at(other) for other in {other.id: other for _, other in same}.values()],
        )
        worst = max((e for e, _ in same), key=lambda e: factors[e.id] * max(o.ratio for o in case.resting_on(e)))
        effect: Effect = "understates" if lower else "overstates"
        yield case.with_effect(finding, effect, case.resting_on(worst), factors[worst.id])


def _misfit(case: Case, entry: Entry, elsewhere: list[Entry]) -> tuple[str, list[Entry]] | None:
    """How a frequency does not fit its radio, and the declared bands that show it."""
    radios = radios_in(entry.subject) if entry.column else ()
    if len(radios) == 1 and radios[0].excludes(case.index.base(entry)):
        return f"{radios[0]} is not at this frequency", []
    mine = _span(case, entry)
    spans = (_span(case, other) for other in elsewhere if other is not entry and (other.upper or entry.column))
    slack = _BAND_EDGE if is_nominal(case.index.base(entry)) else _CHANNEL_EDGE
    if any(Interval(span.low * (1 - slack), span.high * (1 + slack)).meets(mine) for span in spans):
        return None
    declared, by_name = _declared(case, entry, "frequency")
    bands = [other for other in declared if other.upper][:3]
    ranges = [other for other in elsewhere if other.upper]
    if not bands and not entry.column and len(ranges) == 1 and not radios_in(entry.subject):
        bands = ranges  # The product's only band, though the frequency is too far off to be of that radio.
    sole = [other for other in elsewhere if re.match(r"(?i)(?:operat|working|carrier|tx)\w* freq", other.label)]
    if (
        not ranges
        and len(sole) == 1
        and not radios
        and abs(case.index.base(entry) / (case.index.base(sole[0]) or 1) - 1) > 0.05
    ):
        bands = sole if not case.resting_on(sole[0]) and len(sole[0].printed) > 2 and sole[0].unit == "MHz" else []
    # A band given for the whole product may be that of only one of its radios.
    one_radio = len({other.subject for other in case.index.columns.get(entry.column or "", [])[:200]}) == 1
    if bands and (by_name or not radios or one_radio):
        return "outside the declared " + ", ".join(case.solver.as_printed(band).text for band in bands), bands
    return None


@rule("consistency", _SOURCE)
def declared_band(case: Case) -> Iterator[Finding]:
    """A frequency is outside the declared band, or outside the band that its row is named for.

    Wrong: "2402 to 2480 MHz", evaluated at `2840 MHz`. Right: `2480 MHz`.
    """
    instances: list[Instance] = []
    related: dict[str, Instance] = {}
    elsewhere = [entry for entry in case.stated("frequency") if not entry.column][:200]
    for entry in case.stated("frequency"):
        names_a_band = entry.upper or (entry.unit == "GHz" and len(entry.printed) <= 3)
        in_text = entry.id in case.index.operands or re.search(r"(?i)measured|test|evaluat|predict|calcul", entry.label)
        evaluated = case.resting_on(entry) if entry.column else in_text and case.index.base(entry) != 100
        if evaluated and not names_a_band and (misfit := _misfit(case, entry, elsewhere)):
            instances.append(case.at(entry, cause=misfit[0]))
            related |= {band.id: case.at(band) for band in misfit[1]}
    if instances:
        message = f"The frequency {instances[0].printed} does not fit: {instances[0].cause}."
        request = "Please correct the frequency or the declared band."
        yield case.finding(message, request, instances, "warning", list(related.values()))


def _is_told_to_users(entry: Entry) -> bool:
    told = re.search(r"(?i)manual|user|keep|separation|install|statement", entry.label)
    defines_a_class = re.search(r"(?i)mobile|defin|normally|or more", entry.label)
    return bool(told) and not (defines_a_class or entry.column or entry.bound)


def _claimed_distance(case: Case, evaluated: float) -> Entry | None:
    """Another distance at which the text says that the calculation was made, or that the device complies."""
    for entry in case.stated("distance") if not case.stated("safe_distance") else ():
        claims = re.search(r"(?i)(?:calculated|evaluated|assessed|operating) at\b[a-z ]*$", entry.label.rstrip(" ."))
        distance = case.index.base(entry)
        if (
            claims
            and not (entry.column or entry.bound)
            and distance >= _CLOSEST
            and abs(distance / evaluated - 1) > 0.05
        ):
            return entry
    return None


@rule("consistency", "47 CFR 2.1091(b)")
def two_distances(case: Case) -> Iterator[Finding]:
    """The evaluation is at a greater distance than the one that users are told to keep.

    Also covers a text that claims another distance for the calculation, and a cable whose length in the calculation
    is not the one described.

    Wrong: evaluated at `35 cm`, "keep 20 cm away". Right: evaluated at `20 cm`.
    """
    yield from _two_cable_lengths(case)
    direct = [o for o in case.outcomes if not o.is_sum and o.quantity not in ("safe_distance", "power")]
    used = [value.entry for outcome in direct if (value := outcome.input("distance")) and value.entry]
    # Workers and the public each have their own distance.
    if (
        not used
        or min(map(case.index.base, used)) <= 0
        or (len(case.report.values("population")) > 1 and case.stated("safe_distance"))
    ):
        return
    nearest = min(used, key=case.index.base)
    evaluated = case.index.base(nearest)
    if len({case.index.base(entry) for entry in used}) == 1 and (claimed := _claimed_distance(case, evaluated)):
        here, there = case.at(nearest), case.at(claimed)
        message = f"The evaluation is at {here.printed}, and is said to be at {there.printed}."
        finding = case.finding(message, "Please state one separation distance.", [there], "warning", [here])
        closer = 0 < case.index.base(claimed) < evaluated
        exponent = 1 if direct[0].method == "d01" else 2
        factor = (evaluated / case.index.base(claimed)) ** exponent
        yield case.with_effect(finding, "understates", direct, factor) if closer else finding
        return
    for told in filter(_is_told_to_users, case.stated("distance")):
        distance = case.index.base(told)
        if 0 < distance < evaluated and (distance >= _MOBILE) == (evaluated >= _MOBILE):
            here, there = case.at(nearest), case.at(told)
            message = f"The evaluation is at {here.printed}, and elsewhere the separation is given as {there.printed}."
            request = "Please state one separation distance, and evaluate at it."
            factor = (evaluated / distance) ** (2 if distance >= _MOBILE else 1)
            yield case.with_effect(
                case.finding(message, request, [here], "warning", [there]), "understates", direct, factor
            )
            return


def _two_cable_lengths(case: Case) -> Iterator[Finding]:
    described = case.stated("cable_length")
    losses = [entry for entry in case.stated("loss") if entry.formulas]
    worked = [
        one for loss in losses for one in case.index.home[loss.id].entries if (one.role, one.unit) == ("operand", "m")
    ]
    if described and worked and not {*map(case.index.base, worked)} & {*map(case.index.base, described)}:
        instances, there = [case.at(entry) for entry in worked], case.at(described[0])
        message = f"The cable is described as {there.printed} long, and its loss is worked for {instances[0].printed}."
        yield case.finding(message, "Please use one cable length.", instances, "warning", [there])
