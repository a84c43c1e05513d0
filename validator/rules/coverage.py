"""Whether the evaluation covers every radio and band that the report declares."""

from collections.abc import Iterator

from validator.device.model import band_of
from validator.device.transmitters import Kin, Transmitter, kin, overlap
from validator.engine.case import Case, quoting
from validator.engine.registry import rule
from validator.extraction.mentions import Name
from validator.radios import usual_band
from validator.result import Finding, Instance
from validator.roles import EXPOSURES
from validator.rules.wrong_figures import listed

_SOURCE = "KDB 447498 D01 v06, 4.1"

_WIDEST_SPACING = 0.1
"""In MHz. A table that is ruled by 12.5 and 25 kHz gives channel widths."""


def _evaluated(case: Case) -> set[Transmitter]:
    """The transmitters that have a result, or figures that could not be followed to one."""
    found = {outcome.transmitter for outcome in case.evaluated if not outcome.is_sum}
    shown = case.stated(*EXPOSURES, "power_limit", "safe_distance", "ratio", "allowed_gain")
    return found | {check.transmitter for check in shown if not check.transmitter.is_device}


def _missing_radios(case: Case) -> dict[str, Instance]:
    evaluated = _evaluated(case)
    return {
        str(radio): quoting(remark.statement)
        for remark in reversed(case.device.about("radio"))
        for radio in remark.radios
        if all(_is_other(Transmitter(Name(frozenset({radio.family}), (radio,)), None), one) for one in evaluated)
    }


def _is_other(declared: Transmitter, evaluated: Transmitter) -> bool:
    """Cellular bands, and Zigbee and Thread, are often evaluated as one."""
    akin = {declared.source, evaluated.source} in ({"Zigbee", "Thread"}, {"NFC", "RFID"})
    unbanded = declared.source == evaluated.source == "cellular" and not declared.radios[0].band
    one, other = declared.channels, evaluated.channels
    nearby = not declared.radios and one and other and overlap((0.8 * one[0], 1.25 * one[1]), other)
    return kin(declared, evaluated) is Kin.OTHER and not (akin or unbanded or nearby)


def _missing_powers(case: Case) -> dict[str, Instance]:
    """The transmitters that have a power in some table, and no result."""
    evaluated = _evaluated(case)
    found: dict[str, Instance] = {}
    for check in case.unevaluated:
        own = check.transmitter
        is_named = own.radios or (own.channels and own.channels[0] >= _WIDEST_SPACING)
        if check.record.is_row and is_named and all(_is_other(own, one) for one in evaluated):
            name = str(own.radios[0]) if own.radios else f"{own.channels[0]:g} MHz" if own.channels else ""
            found.setdefault(name, Instance(location=check.entry.location, subject=name, printed=check.text))
    return found


def _missing_bands(case: Case) -> dict[str, Instance]:
    """Declared parts of the Wi-Fi and ISM bands, where the report neither has a row nor claims a worst case."""
    channels = [one.transmitter.channels for one in case.evaluated if not one.is_sum]
    declared = [(one, band) for one in case.stated("frequency") if one.entry.upper and (band := band_of(one.mention))]
    if len(declared) < 2 or not all(channels) or case.report.about("worst_case"):
        return {}
    return {
        check.text: case.at(check)
        for check, (low, high) in declared
        if usual_band(low) and not check.transmitter.radios and not check.record.is_row
        if not any(overlap(one, (0.98 * low, 1.02 * high)) for one in channels if one)
    }


@rule("power", _SOURCE)
def radio_not_evaluated(case: Case) -> Iterator[Finding]:
    """A radio or band is declared and never evaluated.

    Wrong: Wi-Fi and Bluetooth are declared, and only Wi-Fi has a result. Right: a result for each.
    """
    if not case.outcomes:
        return
    if missing := _missing_radios(case) | _missing_powers(case) | _missing_bands(case):
        message = f"{listed(list(missing))} {'is' if len(missing) == 1 else 'are'} declared and not evaluated."
        request = "Please evaluate every radio and band of the device."
        finding = case.finding(message, request, list(missing.values()), "warning")
        finding.effect, finding.consequence = "understates", "the verdict does not cover the whole device"
        yield finding
