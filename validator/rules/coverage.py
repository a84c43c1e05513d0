"""Whether the evaluation covers all that the report declares: every radio, every band, the highest power."""

import re
from collections.abc import Iterator

from validator.engine.case import Case, quoting
from validator.engine.outcomes import Outcome
from validator.engine.registry import rule
from validator.engine.roles import GAINS
from validator.engine.values import Value
from validator.radios import Affinity, affinity, radios_in, usual_band
from validator.report import Entry
from validator.result import Finding, Instance

_SOURCE = "KDB 447498 D01 v06, 4.1"
_CONDUCTED = ("power", "measured_power", "target_power", "max_power", "total_power")
_MOST_COMPARED = 300


def _singles(case: Case) -> list[Outcome]:
    return [outcome for outcome in case.outcomes if not outcome.is_sum]


def _missing_radios(case: Case) -> dict[str, Instance]:
    singles = _singles(case)
    names = {e.subject for e in case.entries if e.role != "frequency" and (e.column or case.resting_on(e))}
    evaluated = {radio for name in names for radio in radios_in(name)}
    # A row with no name of a radio covers whichever radio has its frequency.
    unnamed = [outcome.input("frequency") for outcome in singles if not radios_in(outcome.entry.subject)]
    if not singles or any(frequency is None or frequency.assumed for frequency in unnamed):
        return {}
    return {
        str(radio): quoting(statement)
        for statement in reversed(case.report.about("radio"))
        for radio in radios_in(statement.value)
        if not any(map(radio.may_be, evaluated)) and all(one and radio.excludes(one.nominal) for one in unnamed)
    }


def _missing_bands(case: Case) -> dict[str, Instance]:
    """Declared parts of the Wi-Fi and ISM bands, where the report neither has a row nor claims a worst case."""
    used = [outcome.input("frequency") for outcome in _singles(case)]
    channels = [value.span for value in used if value and value.entry and value.entry.column]
    bands = [case.solver.as_printed(entry) for entry in case.stated("frequency") if entry.upper and not entry.column]
    if len(bands) < 2 or not channels or len(channels) < len(used) or case.report.about("worst_case"):
        return {}
    return {
        band.text: case.at(band.entry)
        for band in bands
        if band.entry and usual_band(band.nominal) and not radios_in(band.entry.subject)
        if not any(one.low <= 1.02 * band.span.high and 0.98 * band.span.low <= one.high for one in channels)
    }


@rule("power", _SOURCE)
def radio_not_evaluated(case: Case) -> Iterator[Finding]:
    """A radio or band is declared and never evaluated.

    Wrong: Wi-Fi and Bluetooth are declared, and only Wi-Fi has a result. Right: a result for each.
    """
    if missing := _missing_radios(case) | _missing_bands(case):
        message = f"{', '.join(missing)} {'is' if len(missing) == 1 else 'are'} declared and not evaluated."
        request = "Please evaluate every radio and band of the device."
        finding = case.finding(message, request, list(missing.values()), "warning")
        finding.effect, finding.consequence = "understates", "the verdict does not cover the whole device"
        yield finding


def _powers(outcome: Outcome) -> list[Value]:
    return [value for value in outcome.inputs if value.role in (*_CONDUCTED, "conducted")]


def _may_be_same_radio(case: Case, entry: Entry, outcome: Outcome) -> bool:
    channel = outcome.input("frequency")
    stated = case.index.frequencies(case.index.home[entry.id])
    other_band = channel and stated and not any(0.8 < frequency / channel.nominal < 1.25 for frequency in stated)
    return affinity(entry.subject, outcome.entry.subject) is not Affinity.DIFFERENT and not other_band


def _unevaluated(case: Case, in_tables: bool) -> tuple[Value, Outcome, Value] | None:
    """The stated power that is furthest above all that was evaluated for its radio, with what was evaluated."""
    singles = [outcome for outcome in _singles(case) if _powers(outcome)][:_MOST_COMPARED]
    radiated = [case.solver.as_printed(entry).span for entry in case.stated("eirp", "erp")[:_MOST_COMPARED]]
    found = []
    # An average that is worked out is below its own input. One that was measured may be above the maximum.
    averages = [entry for entry in case.stated("average_power") if not case.solver.check(entry).value]
    powers = [*case.stated(*_CONDUCTED), *averages]
    for entry in [entry for entry in powers if bool(entry.column) == in_tables][:_MOST_COMPARED]:
        home = case.index.home[entry.id]
        of_the_device = in_tables or re.search(r"(?i)output|conducted|tune|transmit", entry.label)
        # A peak may rightly be above the average that is evaluated.
        unlike = re.search(r"(?i)peak|burst|allow|limit", f"{entry.label} {entry.subject}")
        if (
            not of_the_device
            or unlike
            or any(
                case.resting_on(other) for other in (home.entries if in_tables else [entry]) if other.role not in GAINS
            )
        ):
            continue
        stated = case.solver.values_of(entry)[-1]
        if entry.role == "target_power":
            stated = next((v for v in case.solver.scope(entry, True).find("conducted") if entry in v.entries()), stated)
        same = [outcome for outcome in singles if _may_be_same_radio(case, entry, outcome)]
        used = [(value, outcome) for outcome in same for value in _powers(outcome)]
        if used and not any(span.meets(stated.span) for span in radiated):
            highest, outcome = max(used, key=lambda pair: (max(pair[0].span.high, pair[0].true), bool(pair[0].entry)))
            if highest.nominal > 0 and max(highest.span.high, highest.true) < stated.span.low:
                found.append((stated, outcome, highest))
    return max(found, key=lambda one: one[0].nominal / one[2].nominal, default=None)


def _lower_power(case: Case, in_tables: bool, source: str, request: str) -> Iterator[Finding]:
    if found := _unevaluated(case, in_tables):
        stated, outcome, highest = found
        evaluated = next((value.entry for value in _powers(outcome) if value.entry), outcome.entry)
        instance = case.at(evaluated, stated.nominal, working=stated.text)
        message = f"The highest power evaluated is {highest.text}, where {source} gives {stated.text}."
        finding = case.finding(message, request, [instance], "warning", [case.at(one) for one in stated.entries()])
        yield case.with_effect(finding, "understates", [outcome], stated.nominal / highest.nominal)


@rule("consistency", _SOURCE)
def declared_power(case: Case) -> Iterator[Finding]:
    """The product description gives a higher power than any that is evaluated for that radio.

    Wrong: "Max. output power: 18 dBm", and at most `15 dBm` in the table. Right: `18 dBm` in the table.
    """
    if any(outcome.entry.column for outcome in case.outcomes):
        request = "Please evaluate the declared power, or correct the description."
        yield from _lower_power(case, False, "the product description", request)


@rule("power", _SOURCE)
def not_highest_power(case: Case) -> Iterator[Finding]:
    """A table of powers has a higher one than any that is evaluated for that radio.

    Powers that are called peak are left out, since an average may rightly be evaluated.

    Wrong: 802.11b at `19.5 dBm` and 802.11g at `17 dBm`, and only 802.11g is evaluated. Right: 802.11b.
    """
    return _lower_power(case, True, "a table of powers", "Please evaluate the mode and channel with the highest power.")
