"""Rules on the measurements that a SAR result calls for."""

from collections import defaultdict
from collections.abc import Iterator

from validator.engine.registry import rule
from validator.engine.sar.case import SarCase
from validator.engine.sar.lines import Line
from validator.engine.sar.scaling import repeat_pair
from validator.engine.values import Check
from validator.regulations import sar
from validator.result import Finding
from validator.rules.sar_findings import in_all, wrong, wrong_figures

_CHANNEL_WIDTHS = {"LTE": 20, "NR": 100, "WCDMA": 5, "Wi-Fi": 20}
"""In MHz, the widest that a row without a bandwidth may be."""
_REPEATS = "KDB 865664 D01, 2.8.1"


def _has_room_for_channels(case: SarCase, check: Check) -> bool:
    slot, stated = case.ledger.slot(check), case.ledger.line(check).one("bandwidth")
    usual = max((_CHANNEL_WIDTHS.get(family, 1) for family in slot.signal.families), default=1)
    channel = stated.base if stated else slot.signal.width or usual
    return slot.width is not None and slot.width >= max(3 * channel, 10) and slot.frequency is not None


@rule("method", "KDB 447498 D01, 4.4.1; KDB 248227 D01", "sar")
def sar_more_channels(case: SarCase) -> Iterator[Finding]:
    """The highest reported SAR of a band is above 0.8 W/kg, and its position was tested on one channel only.

    For 10 g the threshold is 2.0 W/kg. A band that does not hold three channels side by side is passed over.

    Wrong: WCDMA band 2, back, 1880 MHz alone, reported 1.007 W/kg
    Right: the same position at 1852.4 and 1907.6 MHz too
    """
    ledger = case.ledger
    channels: dict[object, set[float | None]] = defaultdict(set)
    for check in ledger.reported:
        slot = ledger.slot(check)
        channels[slot.band, slot.conditions, slot.position].add(slot.frequency)

    def is_due(check: Check) -> bool:
        slot = ledger.slot(check)
        alone = len(channels[slot.band, slot.conditions, slot.position]) == 1
        high = min(check.base, case.true(check)) > sar.more_channels_above(case.mass(check), case.population)
        return alone and high and _has_room_for_channels(case, check)

    for check in filter(is_due, case.highest if case.regime != "eu" else []):
        yield case.finding(
            f"{ledger.slot(check).band} reports {check.text} on the only channel that was tested in this position. "
            f"Above {sar.more_channels_above(case.mass(check), case.population):g} W/kg, more channels are due.",
            "Please test the other required channels in this position.",
            [case.at(check)],
            "warning",
        )


def _repeated(case: SarCase) -> list[Line]:
    """The rows of a table of repeats, those that are called repeats, and those that say a test again."""
    found, seen = case.ledger.of_kind("repeat"), set()
    for line in case.ledger.of_kind("result"):
        measured = line.one("measured_sar")
        test = line.row.table, line.row.name, line.frequency, measured and case.ledger.slot(measured).gap
        again = test in seen and not case.ledger.slot(measured).signal.families & {"LTE", "NR"} if measured else False
        if again or "repeat" in line.row.marks or line.one("repeated_sar") or line.one("repeat_ratio"):
            found.append(line)
        seen.add(test)
    return found


def _unrepeated(case: SarCase) -> list[Check]:
    """Labs repeat the highest result of a range of frequencies, and let that stand for the bands in it."""
    repeated = {line.frequency for line in _repeated(case)}
    due = {}
    for check in sorted(case.ledger.having("measured_sar", "result"), key=lambda one: one.base):
        slot = case.ledger.slot(check)
        high = check.base >= sar.repeat_from(case.mass(check), case.population)
        if high and slot.frequency and not any(one is None or abs(one / slot.frequency - 1) < 0.09 for one in repeated):
            due[slot.band] = check
    return list(due.values())


def _lacking_second(case: SarCase) -> Iterator[Check]:
    for check in case.ledger.having("repeat_ratio"):
        pair = repeat_pair(case.ledger, check)
        lines = [one for one in case.ledger.of_kind("repeat") if one.frequency == case.ledger.line(check).frequency]
        if (
            len(pair) == 2
            and len(case.ledger.line(check).all("repeated_sar")) < 2
            and len(lines) <= (1 if pair[1].role == "repeated_sar" else 2)
        ):
            low, high = sorted(one.base for one in pair)
            if high > sar.REPEAT_RATIO * low or high >= sar.second_repeat_from(case.mass(pair[0]), case.population):
                yield check


@rule("method", _REPEATS, "sar")
def sar_repeat_due(case: SarCase) -> Iterator[Finding]:
    """A measurement that had to be repeated was not.

    The highest measured SAR of a band is repeated from 0.8 W/kg. A second repeat is due where the two differ by
    more than 20 %, or either reaches 1.45 W/kg. For 10 g these values are 2.5 times higher, and for workers 5 times.

    Wrong: measured 0.950 W/kg, and no repeat in that band
    Right: measured 0.950 W/kg, repeated 0.931 W/kg, ratio 1.02
    """
    if case.regime == "eu":
        return
    if due := _unrepeated(case):
        yield case.finding(
            f"{case.ledger.slot(due[0]).band} measured {due[0].text}, and no repeat of it was found.{in_all(len(due))}",
            "Please repeat the highest measurement of the band, and give the ratio.",
            [case.at(check) for check in due],
            "warning",
        )
    if second := list(_lacking_second(case)):
        yield case.finding(
            f"A measurement and its repeat differ by more than 20 %, or reach the level for a second repeat, and none "
            f"was found.{in_all(len(second))}",
            "Please repeat the measurement a second time.",
            [case.at(check) for check in second],
            "warning",
        )


@rule("arithmetic", _REPEATS, "sar")
def sar_repeat(case: SarCase) -> Iterator[Finding]:
    """The ratio of a repeat does not follow, or its original is not the one in the results.

    Wrong: measured 0.950 W/kg, repeated 0.931 W/kg, ratio 1.12
    Right: ratio 1.02
    """
    yield from wrong_figures(case, wrong(case, "repeat_ratio"))
    originals = wrong(case, "measured_sar", kinds=("repeat",))
    yield from wrong_figures(case, originals, "in the table of repeats differs from the results", "warning")
