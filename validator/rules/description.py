"""The evaluation against the report's own description of the product."""

import re
from collections.abc import Iterator

from validator.engine.case import Case, quoting
from validator.engine.index import QUOTED
from validator.engine.registry import rule
from validator.interval import Interval
from validator.radios import Affinity, affinity, radios_in
from validator.report import Entry
from validator.result import Finding, Instance

_SOURCE = "KDB 447498 D01 v06, 4.1"


def _declared(case: Case, entry: Entry, role: str) -> list[Entry]:
    """What the text outside the tables says of this radio: under its own name, or else of the product as a whole."""
    index = case.index
    seen = [
        s
        for s in index.around(index.home[entry.id], entry.subject)
        if s.entry.role == role and not s.entry.column and s.tier < QUOTED
    ]
    seen = [s for s in seen if s.entry.id not in index.operands]
    kin = [(affinity(entry.subject, s.entry.subject), s.entry) for s in seen]
    named = [other for kinship, other in kin if kinship is Affinity.SAME] or [
        other for kinship, other in kin if kinship is Affinity.RELATED
    ]
    return named or (
        [other for _, other in kin]
        if not radios_in(entry.subject)
        else [other for _, other in kin if not radios_in(other.subject)]
    )


def _span(case: Case, entry: Entry) -> Interval:
    number = case.index.number(entry.printed)
    return case.index.span(entry, case.index.as_input(entry) if entry.upper else Interval.around(number))


@rule("consistency", _SOURCE)
def declared_gain(case: Case) -> Iterator[Finding]:
    """A row's antenna gain is not the one in the product description.

    A lower gain than the declared one is an error, since it understates exposure. A higher one is a warning.

    Wrong: "Antenna gain: 2 dBi", and `1.0 dBi` in the row. Right: `2.0 dBi`.
    """
    found: dict[bool, list[tuple[Entry, Entry]]] = {}
    for entry in case.stated("gain"):
        if not entry.column or case.solver.check(entry).value or not case.resting_on(entry):
            continue
        declared = [
            other for other in _declared(case, entry, "gain") if case.solver.check(other).status != "contradicted"
        ]
        mine = _span(case, entry)
        peers = {other.printed for other in case.index.columns[entry.column][:200]}
        general = not any(other.subject for other in declared)
        # One gain stated for a product with several is its highest; several antennas may add up to more.
        if not declared or any(mine.meets(_span(case, other)) for other in declared) or (general and len(peers) > 1):
            continue
        top = max(declared, key=case.index.base)
        lower = case.index.base(entry) < min(map(case.index.base, declared))
        combined = any(mine.meets(Interval(n * _span(case, top).low, n * _span(case, top).high)) for n in (2, 3, 4))
        if lower or (
            case.index.base(entry) > case.index.base(top) and not combined and (len(declared) == 1 or not general)
        ):
            found.setdefault(lower, []).append((entry, top))
    for lower, pairs in found.items():
        instances = [
            case.at(entry, case.index.base(declared), working="the gain in the product description")
            for entry, declared in pairs
        ]
        message = f"The evaluation uses a gain of {instances[0].printed}, where the product description gives {instances[0].expected}."
        related = [case.at(declared) for declared in {declared.id: declared for _, declared in pairs}.values()]
        finding = case.finding(
            message,
            "Please use the declared antenna gain, or correct the description.",
            instances,
            "error" if lower else "warning",
            related,
        )
        entry, declared = max(
            pairs,
            key=lambda pair: (
                max(o.ratio for o in case.resting_on(pair[0])) * case.index.base(pair[1]) / case.index.base(pair[0])
            ),
        )
        yield case.with_effect(
            finding,
            "understates" if lower else "overstates",
            case.resting_on(entry),
            case.index.base(declared) / case.index.base(entry),
        )


@rule("consistency", _SOURCE)
def declared_power(case: Case) -> Iterator[Finding]:
    """The product description gives a higher power than any that is evaluated for that radio.

    Wrong: "Max. output power: 18 dBm", and at most `15 dBm` in the table. Right: `18 dBm` in the table.
    """
    roles = ("power", "measured_power", "max_power", "target_power")
    tabled = [entry for entry in case.stated(*roles, "total_power", "eirp") if entry.column]
    for declared in case.stated(*roles) if any(outcome.entry.column for outcome in case.outcomes) else ():
        if (
            declared.column
            or declared.restates
            or not re.search(r"(?i)output|conducted|tune|transmit", declared.label)
            or case.resting_on(declared)
            or re.search(r"(?i)peak|allow|limit", declared.label)
        ):
            continue
        rows = [entry for entry in tabled if affinity(entry.subject, declared.subject) is not Affinity.DIFFERENT]
        conducted = [entry for entry in rows if entry.role != "eirp"]
        highest = max(conducted, key=lambda entry: case.solver.values_of(entry)[0].true, default=None)
        reach = max(
            (
                v.span.high
                for entry in conducted[:200]
                for v in case.solver.scope(entry, whole=True).find("conducted")[:1]
            ),
            default=0,
        )
        if (
            highest
            and case.index.order[declared.id] < case.index.order[highest.id]
            and max(reach, _span(case, highest).high) < _span(case, declared).low
            and not any(_span(case, e).meets(_span(case, declared)) for e in rows)
        ):
            instance = case.at(highest, case.index.base(declared), working="the power in the product description")
            message = f"The highest power evaluated is {instance.printed}, where the product description gives {instance.expected}."
            finding = case.finding(
                message,
                "Please evaluate the declared power, or correct the description.",
                [instance],
                "warning",
                [case.at(declared)],
            )
            yield case.with_effect(
                finding, "understates", case.resting_on(highest), case.index.base(declared) / case.index.base(highest)
            )


@rule("consistency", _SOURCE)
def declared_band(case: Case) -> Iterator[Finding]:
    """A frequency is outside the declared band, or outside the band that its row is named for.

    Wrong: "2402 to 2480 MHz", evaluated at `2840 MHz`. Right: `2480 MHz`.
    """
    instances: list[Instance] = []
    related: dict[str, Instance] = {}
    singles = [entry for entry in case.stated("frequency") if not entry.upper]
    for entry in singles:
        evaluated = entry.column or re.search(r"(?i)measured|test|evaluat|predict|calculat", entry.label)
        if (
            not evaluated
            or (len(entry.printed) <= 3 and entry.unit == "GHz")
            or not (case.resting_on(entry) or not entry.column)
        ):
            continue
        mine = _span(case, entry)
        bands = [other for other in _declared(case, entry, "frequency") if other.upper]
        others = (
            [other for other in case.stated("frequency") if not other.column and other is not entry]
            if len(singles) < 400
            else bands
        )
        radios = radios_in(entry.subject) if entry.column else ()
        misnamed = len(radios) == 1 and radios[0].excludes(case.index.base(entry))
        # A band edge or a nominal frequency just outside the channels is no mistake.
        inside = any(
            Interval(_span(case, other).low * 0.99, _span(case, other).high * 1.01).meets(mine) for other in others
        )
        if misnamed:
            instances.append(case.at(entry, cause=f"{radios[0]} is not at this frequency"))
        elif (
            bands
            and not inside
            and (
                any(band.subject for band in bands) or not radios or len({e.subject for e in singles if e.column}) == 1
            )
        ):
            instances.append(
                case.at(
                    entry,
                    cause="outside the declared " + ", ".join(case.solver.as_printed(band).text for band in bands[:3]),
                )
            )
            related |= {band.id: case.at(band) for band in bands[:3]}
    if instances:
        message = f"The frequency {instances[0].printed} does not fit: {instances[0].cause}."
        yield case.finding(
            message, "Please correct the frequency or the declared band.", instances, "warning", list(related.values())
        )


@rule("consistency", "47 CFR 2.1091(b)")
def two_distances(case: Case) -> Iterator[Finding]:
    """The evaluation is at a greater distance than the one that users are told to keep.

    Also covers a cable whose length in the calculation is not the one described.

    Wrong: evaluated at `35 cm`, "keep 20 cm away". Right: evaluated at `20 cm`.
    """
    used = [
        (o, value)
        for o in case.outcomes
        if not o.is_sum
        and o.quantity != "safe_distance"
        and (value := o.input("distance"))
        and value.entry
        and o.quantity != "power"
    ]
    if used:
        outcome, nearest = min(used, key=lambda pair: pair[1].nominal)
        told = [
            entry
            for entry in case.stated("distance")
            if not entry.column and not entry.bound and case.index.base(entry) < nearest.nominal and (case.index.base(entry) >= 20) == (nearest.nominal >= 20)
            and re.search(r"(?i)manual|user|keep|separation|install|statement", entry.label) and not re.search(r"(?i)mobile|defin|normally|or more", entry.label)
        ]  # fmt: skip
        if (told and nearest.entry and len(case.report.values("population")) < 2) or (
            told and nearest.entry and not case.stated("safe_distance")
        ):
            message = f"The evaluation is at {nearest.text}, and elsewhere the separation is given as {case.at(told[0]).printed}."
            finding = case.finding(
                message,
                "Please state one separation distance, and evaluate at it.",
                [case.at(nearest.entry)],
                "warning",
                [case.at(told[0])],
            )
            square_law = [o for o, _ in used if o.quantity in ("density", "e_field")]
            yield (
                case.with_effect(
                    finding, "understates", square_law, (nearest.nominal / max(case.index.base(told[0]), 0.1)) ** 2
                )
                if square_law
                else finding
            )
    lengths = case.stated("cable_length")
    worked = [
        entry
        for entry in case.entries
        if entry.role == "operand"
        and entry.unit == "m"
        and any(other.role == "loss" and other.formulas for other in case.index.home[entry.id].entries)
    ]
    if (
        lengths
        and worked
        and not {case.index.base(entry) for entry in worked} & {case.index.base(entry) for entry in lengths}
    ):
        message = f"The cable is described as {case.at(lengths[0]).printed} long, and its loss is worked for {case.at(worked[0]).printed}."
        yield case.finding(
            message,
            "Please use one cable length.",
            [case.at(entry) for entry in worked],
            "warning",
            [case.at(lengths[0])],
        )


@rule("completeness", _SOURCE)
def radio_not_evaluated(case: Case) -> Iterator[Finding]:
    """A radio or band is declared and never evaluated.

    Wrong: Wi-Fi and Bluetooth are declared, and only Wi-Fi has a result. Right: a result for each.
    """
    singles = [outcome for outcome in case.outcomes if not outcome.is_sum]
    names = {
        entry.subject
        for entry in case.entries
        if entry.column or (case.resting_on(entry) and entry.role != "frequency")
    }
    evaluated = {radio for name in names for radio in radios_in(name)}
    unnamed = [outcome.input("frequency") for outcome in singles if not radios_in(outcome.entry.subject)]
    missing = {}
    for statement in case.report.about("radio") if singles and None not in unnamed else ():
        for radio in radios_in(statement.value):
            covered = any(radio.may_be(other) for other in evaluated) or any(
                f and (f.assumed or not radio.excludes(f.nominal)) for f in unnamed
            )
            if not covered:
                missing.setdefault(str(radio), statement)
    if missing:
        message = f"{', '.join(missing)} {'is' if len(missing) == 1 else 'are'} declared and not evaluated."
        finding = case.finding(
            message,
            "Please evaluate every radio and band of the device.",
            [quoting(s) for s in missing.values()],
            "warning",
        )
        finding.effect, finding.consequence = "understates", "the verdict does not cover the whole device"
        yield finding


_FCC_ID = re.compile(r"(?:[A-Z][A-Z0-9]{2}|[2-9][A-Z0-9]{4})[A-Z0-9-]{1,14}")


@rule("completeness", "47 CFR 2.926")
def fcc_id(case: Case) -> Iterator[Finding]:
    """The FCC ID is missing or malformed, or the report gives two.

    A grantee code has three characters and starts with a letter, or five and starts with a digit from 2; the
    product code has up to 14. A missing ID is a note, since a section of a longer report need not repeat it.

    Wrong: `FCC ID: 1AB`. Right: `FCC ID: 2AB3C-XY100`.
    """
    ids = {statement.value.upper(): statement for statement in reversed(case.report.about("fcc_id"))}
    for value, statement in ids.items():
        if not _FCC_ID.fullmatch(value):
            yield case.finding(
                f"{statement.value} is not a well-formed FCC ID.",
                "Please correct the FCC ID.",
                [quoting(statement)],
                "warning",
            )
    if len({value.replace("-", "") for value in ids}) > 1:
        yield case.finding(
            f"The report gives more than one FCC ID: {', '.join(reversed(ids))}.",
            "Please confirm which FCC ID the report is for.",
            [quoting(s) for s in ids.values()],
            "warning",
        )
    if not ids and "fcc" in case.report.values("regime") and case.outcomes:
        yield case.finding("No FCC ID was found.", "Please add the FCC ID to the report.", [], "note")


@rule("completeness", "KDB 447498 D01 v06, 4.1 f)")
def missing_distance(case: Case) -> Iterator[Finding]:
    """A result depends on a distance that the report does not state.

    Wrong: power densities with no distance. Right: "at a distance of 20 cm".
    """
    for outcome in case.outcomes:
        distance = outcome.input("distance")
        if distance and distance.assumed and case.solver.check(outcome.entry).status == "confirmed":
            yield case.finding(
                f"No separation distance is stated. The results fit {distance.text}.",
                "Please state the separation distance.",
                [Instance(location=outcome.entry.location)],
                "warning",
            )
            return


@rule("completeness", "47 CFR 2.1091(c) and 2.1093(c)")
def missing_conclusion(case: Case) -> Iterator[Finding]:
    """The report works out a result and draws no conclusion.

    Wrong: a table alone. Right: "The device meets the limit", or a column of verdicts.
    """
    if (
        case.outcomes
        and not case.report.about("conclusion")
        and not any(one.verdicts for one in case.report.evaluations)
    ):
        yield case.finding("No conclusion was found.", "Please state whether the device complies.", [], "note")
