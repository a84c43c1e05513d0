"""Rules on the results of a SAR report, its summary and its plots."""

from collections.abc import Iterator

from validator.engine.matching import printed_span
from validator.engine.registry import rule
from validator.engine.sar.case import SarCase
from validator.engine.sar.lines import Line, given
from validator.engine.sar.powers import ceiling
from validator.engine.sar.relations import SCALING
from validator.engine.values import Check, Value
from validator.regulations import sar
from validator.result import Finding
from validator.rules.sar_findings import corrected, in_all, wrong, wrong_figures


@rule("arithmetic", SCALING, "sar")
def sar_scaling(case: SarCase) -> Iterator[Finding]:
    """A scaling factor or a reported SAR does not follow from its row.

    The reported SAR is the measured SAR times the tune-up factor, 10^((limit − measured power)/10), and the duty
    factor. A column may also take in the drift, or 50 % for push-to-talk, if its rows agree on that.

    Wrong: 0.500 W/kg at 22.00 dBm, tune-up limit 23.00 dBm, reported 0.500 W/kg
    Right: reported 0.629 W/kg
    """
    powers = [one for one in wrong(case, "max_power", "measured_power") if not _is_from_other_table(case, one)]
    roles = ("average_power", "tune_up_factor", "duty_factor", "drift_factor", "interim_sar", "reported_sar")
    return wrong_figures(case, [*powers, *wrong(case, *roles)])


def _is_from_other_table(case: SarCase, check: Check) -> bool:
    source = check.value.copied if check.value else None
    return source is not None and case.ledger.line(source).row.kind != case.ledger.line(check).row.kind


@rule("power", SCALING, "sar")
def sar_power_differs(case: SarCase) -> Iterator[Finding]:
    """A row of results has another power or tune-up limit than the table of conducted power.

    Wrong: 1880 MHz measures 22.00 dBm with a limit of 23.00 dBm; a row of results scales it to 22.50 dBm
    Right: the row scales it to 23.00 dBm
    """
    checks = [one for one in wrong(case, "max_power", "measured_power") if _is_from_other_table(case, one)]
    return wrong_figures(case, checks, "in the results differs from the table of conducted power", "warning")


@rule("method", "KDB 248227 D01", "sar")
def sar_duty(case: SarCase) -> Iterator[Finding]:
    """Wi-Fi was tested below 98 % duty, and its reported SAR is not scaled to 100 %.

    Wrong: 0.282 W/kg × 1.122 = 0.316 W/kg, at 90 % duty
    Right: 0.282 W/kg × 1.122 / 0.90 = 0.352 W/kg
    """

    def is_unscaled(check: Check) -> bool:
        line = case.ledger.line(check)
        duty = line.one("duty")
        unused = duty is not None and duty.base < 0.98 and not duty.users and not line.one("duty_factor")
        return unused and check.agrees and case.ledger.slot(check).signal.families == {"Wi-Fi"}

    # Where a factor hardly shows in the printed digits, a table cannot tell whether it was applied.
    if found := [one for one in case.ledger.having("reported_sar", "result") if one.base > 0.25 and is_unscaled(one)]:
        finding = case.finding(
            f"The reported SAR of {found[0].text} is not scaled for its duty cycle.{in_all(len(found))}",
            "Please scale the reported SAR to 100 % duty.",
            [case.at(check) for check in found],
            "warning",
        )
        finding.effect, finding.consequence = "understates", "understates exposure"
        yield finding


@rule("rounding", SCALING, "sar")
def sar_rounding(case: SarCase) -> Iterator[Finding]:
    """A figure of a SAR report is off by one in its last digit.

    It was cut short or rounded the wrong way. This is a note.

    Wrong: 0.5000 W/kg × 1.2590 = 0.628 W/kg
    Right: 0.630 W/kg
    """
    if instances := [case.at(check, check.value, check.rounding) for check in case.checks if check.rounding]:
        message = f"{instances[0].printed} rounds to {instances[0].expected}.{in_all(len(instances))}"
        yield case.finding(message, "Please round to the nearest digit.", instances, "note")


def _excesses(line: Line) -> Iterator[tuple[Check, Value]]:
    measured = [one for one in line.all("measured_power") if "frame" not in one.tags]
    limits = [given(one) for one in line.all("max_power") if "frame" not in one.tags]
    top = max(limits, key=lambda one: one.nominal) if limits else None if line.one("max_power") else ceiling(line)
    for index, check in enumerate(measured):
        limit = limits[index] if len(limits) == len(measured) else top
        # Ten times the limit is a channel number or another quantity.
        if limit and limit.nominal < printed_span(check).low < 10 * limit.nominal:
            yield check, limit


@rule("power", SCALING, "sar")
def sar_power_above_limit(case: SarCase) -> Iterator[Finding]:
    """A measured power is above the tune-up limit of its row.

    The limit is then not the highest power of the device, and SAR that is scaled to it may be too low.

    Wrong: measured 23.40 dBm, tune-up limit 23.00 dBm
    Right: measured 22.40 dBm, tune-up limit 23.00 dBm
    """
    for kinds in (("result", "repeat"), ("power",)):
        found = dict(pair for line in case.ledger.of_kind(*kinds) for pair in _excesses(line))
        if not found:
            continue
        check, limit = next(iter(found.items()))
        # A table of powers may have several limits in a row, or one for each chain beside their total.
        sure = kinds != ("power",) or all(len(case.ledger.line(one).all(one.role)) == 1 for one in found)
        finding = case.finding(
            f"The measured power of {check.text} is above its tune-up limit of "
            f"{case.as_printed(check, limit.nominal)}.{in_all(len(found))}",
            "Please correct the tune-up limit and scale the SAR to it, or measure a sample that is within it.",
            [case.at(one) for one in found],
            "error" if sure else "warning",
            [case.at(source) for source in dict.fromkeys(one for top in found.values() for one in top.sources())],
        )
        finding.consequence = "the highest power of the device, and so the SAR to report, is not known"
        yield finding


@rule("consistency", "KDB 941225", "sar")
def sar_channel(case: SarCase) -> Iterator[Finding]:
    """A result is listed at a frequency outside the uplink of its cellular band.

    It is raised where the other rows of that band are within it.

    Wrong: WCDMA band 2 at 1732.6 MHz
    Right: WCDMA band 2 at 1880 MHz
    """
    bands: dict[tuple[tuple[float, float], ...], list[Check]] = {}
    for check in case.ledger.having("frequency", "result"):
        bands.setdefault(tuple(case.ledger.slot(check).signal.uplinks), []).append(check)
    for uplinks, checks in bands.items():
        outside = [one for one in checks if not any(low - 1 <= one.base <= high + 1 for low, high in uplinks)]
        if outside and 3 * len(outside) <= len(checks):
            yield case.finding(
                f"{case.ledger.slot(outside[0]).band} is listed at {outside[0].text}, outside {uplinks[0][0]:g} to "
                f"{uplinks[0][1]:g} MHz.{in_all(len(outside))}",
                "Please correct the frequency or the band of this result.",
                [case.at(check) for check in outside],
                "warning",
            )


@rule("limit", "47 CFR 2.1093(d)", "sar")
def sar_limit(case: SarCase) -> Iterator[Finding]:
    """A table holds its SAR against the limit of another population or part of the body.

    For the general population the limit is 1.6 W/kg over 1 g, and 4 W/kg over 10 g of a limb. In Europe it is
    2 W/kg over 10 g. Occupational limits are five times these. A worker's device may be held to the lower ones.

    Wrong: body, 1 g, general population, limit 4.0 W/kg
    Right: limit 1.6 W/kg
    """
    if found := wrong(case, "sar_limit"):
        instances = [corrected(case, check) for check in found]
        yield case.finding(
            f"The limit is given as {instances[0].printed}. For {case.population} exposure and this part of the body "
            f"it is {instances[0].expected}.{in_all(len(found))}",
            "Please apply the limit for the population and the part of the body, or justify the one that is given.",
            instances,
            "warning",
        )


@rule("verdict", "47 CFR 2.1093(d)", "sar")
def sar_over_limit(case: SarCase) -> Iterator[Finding]:
    """A reported SAR is over the limit.

    Wrong: reported 1-g SAR 1.71 W/kg, general population
    Right: reported 1-g SAR 1.19 W/kg
    """
    over = [one for one in case.ledger.reported if case.is_over(one) and one.base > case.limit(one)]
    over = [one for one in over if one.role == "reported_sar" and one.base < 10 * case.limit(one)]
    if over:
        worst = max(over, key=lambda one: one.base / case.limit(one))
        sure = worst.status == "confirmed" and case.population == "general" and bool(worst.entry.group)
        finding = case.finding(
            f"The reported SAR of {worst.text} is over the limit of {case.limit(worst):g} W/kg.{in_all(len(over))}",
            "Please lower the power or increase the separation, and measure again.",
            [case.at(one) for one in over],
            "error" if sure else "warning",
        )
        finding.effect, finding.consequence = "flips_verdict", "the device does not pass"
        yield finding


def _drifts(check: Check) -> bool:
    span = printed_span(check)
    low, high = (-0.05, 0.05) if check.unit.name == "%" else sar.DRIFT
    return span.high < low or span.low > high


@rule("method", "IEEE 1528; KDB 865664 D01", "sar")
def sar_drift(case: SarCase) -> Iterator[Finding]:
    """The power drifted by more than 5 % during a measurement.

    That is +0.21 dB or −0.22 dB. Where the reported SAR makes up for the drift, this is a note.

    Wrong: power drift −0.45 dB
    Right: power drift −0.08 dB
    """
    groups: dict[bool, list[Check]] = {}
    for check in filter(_drifts, case.ledger.having("drift", "result", "repeat")):
        table = case.ledger.tables[case.ledger.line(check).row.table]
        scaled = any(one.users for line in table[:50] for one in line.all("drift") if _is_applied(one))
        groups.setdefault(scaled or not case.ledger.line(check).one("reported_sar"), []).append(check)
    for made_up, checks in groups.items():
        yield case.finding(
            f"The power drifted by {checks[0].text}, which is more than 5 %.{in_all(len(checks))}",
            "Please repeat the measurement, or correct the SAR for the drift.",
            [case.at(check) for check in checks],
            "note" if made_up else "warning",
        )


def _is_applied(drift: Check) -> bool:
    return any(user.role != "drift" for user in drift.users)


@rule("consistency", "KDB 865664 D02", "sar")
def sar_summary(case: SarCase) -> Iterator[Finding]:
    """A highest SAR in the summary is not the highest in the tables.

    Each figure is held against the results of its band and exposure condition. The highest simultaneous SAR may
    leave out the sums that SPLSR clears.

    Wrong: summary 0.63 W/kg; the band's rows report 0.629 and 0.755 W/kg
    Right: summary 0.76 W/kg
    """
    return wrong_figures(case, wrong(case, "highest_sar", "highest_sum"), "in the summary differs from the tables")


def _has_number_of_its_row(case: SarCase, check: Check) -> bool:
    source, number = check.value.copied if check.value else None, case.ledger.line(check).row.plot
    return source is not None and bool(number) and number == case.ledger.line(source).row.plot


@rule("consistency", "KDB 865664 D02", "sar")
def sar_plot(case: SarCase) -> Iterator[Finding]:
    """A plot gives another frequency, SAR, drift or liquid than the tables.

    A plot is matched to its row by its number and its figures. Only another SAR under the row's own plot number is
    an error. Plots in separate appendices are read by `rfcheck filing`.

    Wrong: the row has measured 0.500 W/kg; its plot has SAR(1 g) = 0.560 W/kg
    Right: SAR(1 g) = 0.500 W/kg
    """
    for role, name in (("frequency", "frequency"), ("measured_sar", "SAR"), ("drift", "drift"), ("reading", "liquid")):
        if checks := wrong(case, role, kinds=("plot",)):
            instances = [corrected(case, check) for check in checks]
            sure = role == "measured_sar" and all(_has_number_of_its_row(case, check) for check in checks)
            yield case.finding(
                f"A plot gives the {name} as {instances[0].printed}, and the tables as {instances[0].expected}."
                + in_all(len(checks)),
                "Please supply the plot of this measurement, or correct the table.",
                instances,
                "error" if sure else "warning",
                [case.at(check.value.copied) for check in checks if check.value and check.value.copied],
            )


@rule("completeness", "KDB 865664 D02", "sar")
def sar_plot_missing(case: SarCase) -> Iterator[Finding]:
    """There are plots, but none for the highest result of a band and exposure condition.

    The plot may be of the highest measured or of the highest reported SAR. It is a note where only a
    band's lesser conditions lack one. Without any plots, nothing is raised.

    Wrong: the highest row has 0.600 W/kg, and the only plot is of the row with 0.500 W/kg
    Right: a plot of the row with 0.600 W/kg
    """
    ledger = case.ledger
    shown = [one for line in case.plotted if line.row.kind != "verification" for one in line.all("measured_sar")]

    def has_plot(check: Check) -> bool:
        own, slot = ledger.line(check).one("measured_sar", check.entry.group), ledger.slot(check)
        alike = (one for one in shown if slot.conditions == ledger.slot(one).conditions)
        same_band = (one for one in alike if ledger.slot(one).band == slot.band)
        return own is None or any(one.base >= own.base for one in same_band)

    tops = {
        ledger.slot(check).band: check for check in sorted(case.highest, key=lambda one: one.base / case.limit(one))
    }
    if shown and (lacking := [check for check in case.highest if not has_plot(check)]):
        lacking.sort(key=lambda check: check not in tops.values())
        yield case.finding(
            f"No plot was found for the highest SAR of {ledger.slot(lacking[0]).band}, {lacking[0].text}."
            + in_all(len(lacking)),
            "Please supply a plot for the highest SAR of each band and exposure condition.",
            [case.at(check) for check in lacking],
            "warning" if lacking[0] in tops.values() else "note",
        )
