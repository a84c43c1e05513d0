"""The wrong power or gain went into the evaluation."""

import math
from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.index import NEAR, QUOTED
from validator.engine.outcomes import Outcome, ancestry
from validator.engine.registry import rule
from validator.engine.roles import STAGES
from validator.engine.values import Value
from validator.notation.units import significant, with_unit
from validator.regulations.physics import to_db
from validator.report import Entry
from validator.result import Finding
from validator.rules._figures import wrong_figures

_CONDUCTED = ("power", "measured_power", "max_power", "average_power")
_RADIATED = ("eirp", "erp", "average_eirp", "field_level")


def _powers(outcome: Outcome) -> list[Value]:
    return [value for value in outcome.inputs if value.entry and value.role in STAGES]


@rule("power", "KDB 447498 D01 v06, 4.1 d) and 4.3.1")
def tolerance_omitted(case: Case) -> Iterator[Finding]:
    """A tune-up tolerance is declared and not added.

    The evaluation must use the highest power that a production unit may have.

    Wrong: `0±1 dBm`, maximum `1.00 mW`. Right: `1.26 mW`.
    """
    yield from wrong_figures(case, "tolerance-omitted", "is too low")
    for tolerance in case.stated("tolerance"):
        target = case.index.entries.get(tolerance.tolerance_of or "")
        if target is None or target.column or target.role not in STAGES or target.role == "field_level":
            continue
        nominal, factor = case.solver.as_printed(target), case.solver.as_printed(tolerance).nominal
        highest = nominal.nominal * factor
        reached = any(
            math.isclose(case.index.base(entry), highest, rel_tol=0.02) or case.index.base(entry) > highest
            for entry in case.stated(*STAGES)
            if entry.role not in ("field_level", "eirp", "erp") or target.role == "eirp"
        )
        used = [
            (outcome, powers[0].entry)
            for outcome in case.outcomes
            if (powers := [v for v in _powers(outcome) if v.span.meets(nominal.span)])
            and not any(v.role == "tolerance" for v in outcome.inputs)
        ]
        entries = {entry.id: entry for _, entry in used if entry and case.solver.check(entry).status != "contradicted"}
        if entries and not reached and factor > 1:
            instances = [
                case.at(
                    entry,
                    highest,
                    "the tune-up tolerance is left out",
                    f"{nominal.text} + {with_unit(tolerance.printed, tolerance.unit)}",
                )
                for entry in entries.values()
            ]
            message = f"A tolerance of {with_unit(tolerance.printed, tolerance.unit)} is declared and never added: {instances[0].printed} should be {instances[0].expected}."
            finding = case.finding(
                message,
                "Please evaluate the maximum power including the tolerance.",
                instances,
                related=[case.at(tolerance)],
            )
            yield case.with_effect(finding, "understates", [outcome for outcome, _ in used], factor)


@rule("power", "KDB 447498 D01 v06, 4.1 d)")
def measured_above_maximum(case: Case) -> Iterator[Finding]:
    """The measured power is above the tune-up maximum that was evaluated.

    Wrong: measured `10.6 dBm`, tune-up `9±1 dBm`. Right: tune-up `10±1 dBm`.
    """
    instances, affected, worst = [], [], 1.0
    for entry in case.stated("measured_power", "power"):
        if (
            entry.restates
            or case.solver.check(entry).value
            or (not entry.column and entry.role != "measured_power" and "onducted" not in entry.label)
        ):
            continue
        scope = case.solver.scope(entry, whole=True)
        if not any(
            s.tier <= NEAR * (not entry.column) for role in ("max_power", "target_power") for s in scope.sightings(role)
        ):
            continue
        maxima = [
            v
            for v in scope.find("conducted")
            if not v.slip and any(p.role in ("max_power", "tolerance") for p in v.walk()) and entry not in v.entries()
        ]
        averaged = any("av" in e.label.lower() for v in maxima for e in v.entries()) and "peak" in entry.label.lower()
        measured = case.solver.as_printed(entry)
        if maxima and not averaged and all(measured.span.low > max(v.span.high, v.true) for v in maxima):
            top = max(maxima, key=lambda value: value.true)
            instances.append(case.at(entry, cause=f"the tune-up maximum is {case.as_printed(entry, top.true)}"))
            affected += [outcome for source in top.entries() for outcome in case.resting_on(source)]
            worst = max(worst, measured.nominal / top.true)
    if instances:
        message = f"The measured power of {instances[0].printed} is above the tune-up maximum, by up to {to_db(worst):.2f} dB."
        finding = case.finding(
            message, "Please raise the tune-up range to cover the measured power, and evaluate that.", instances
        )
        yield case.with_effect(finding, "understates", affected, worst)


def _negative_gain(case: Case, entry: Entry) -> Value | None:
    gains = [value for value in case.solver.scope(entry, whole=True).printed("gain") if value.cost < QUOTED]
    return gains[0] if gains and all(value.span.high < 1 for value in gains) else None


def _radiated_source(case: Case, entry: Entry) -> Entry | None:
    """The EIRP or ERP that a conducted power merely repeats."""
    check = case.solver.check(entry)
    sources = (
        [check.repeats]
        if check.repeats
        else check.value.entries()
        if check.value and check.status == "confirmed"
        else []
    )
    radiated = [source for source in sources if source.role in _RADIATED]
    return radiated[0] if radiated and not any(source.role == "gain" for source in sources) else None


@rule("power", "KDB 447498 D01 v06, 4.3.1")
def eirp_as_conducted(case: Case) -> Iterator[Finding]:
    """A radiated power stands in for the conducted power, though the antenna gain is negative.

    SAR thresholds apply to the power fed to the antenna. With a negative gain that is higher than the EIRP.

    Wrong: EIRP `-10 dBm` at `-3 dBi`, conducted `-10 dBm`. Right: conducted `-7 dBm`.
    """
    yield from wrong_figures(case, "eirp-as-conducted", "is too low")
    near = [
        outcome
        for outcome in case.outcomes
        if outcome.method in ("d01", "sar_based", "blanket", "ised_table") and not outcome.is_sum
    ]
    found: dict[str, tuple[Entry, float, str]] = {}
    for entry in case.stated(*_CONDUCTED) if near else ():
        source = _radiated_source(case, entry)
        if source and (gain := _negative_gain(case, entry)):
            eirp = case.index.base(entry) * (1.64 if source.role == "erp" else 1)
            found[entry.id] = (entry, eirp / gain.nominal, f"{case.as_printed(entry, eirp)} EIRP / {gain.text}")
    for outcome in near if not found else ():
        powers = _powers(outcome)
        entry = powers[0].entry if powers else outcome.entry
        if (
            entry
            and powers
            and all(v.role in _RADIATED for v in powers)
            and entry.role != "field_level"
            and not any(v.role == "gain" for v in outcome.inputs)
            and (gain := _negative_gain(case, entry))
        ):
            found[entry.id] = (entry, powers[0].true / gain.nominal, f"{powers[0].text} / {gain.text}")
    if found:
        instances = [
            case.at(entry, right, "the negative antenna gain is not taken off", working)
            for entry, right, working in found.values()
        ]
        message = f"A radiated power is taken as the conducted power, though the gain is negative: {instances[0].printed} should be {instances[0].expected}."
        # The device's true power against the highest that was evaluated.
        needed = max(right for _, right, _ in found.values())
        affected = [outcome for entry, _, _ in found.values() for outcome in case.resting_on(entry)] or near
        evaluated = max(
            (v.true for outcome in affected for v in outcome.inputs if v.role in ("fed", *_CONDUCTED, "eirp")),
            default=needed,
        )
        finding = case.finding(
            message, "Please evaluate the conducted power: the EIRP less the antenna gain.", instances
        )
        yield case.with_effect(finding, "understates", affected, max(needed / evaluated, 1))


@rule("power", "47 CFR 1.1307(b)(3)(i)(B); RSS-102")
def greater_power(case: Case) -> Iterator[Finding]:
    """The smaller of the conducted and the radiated power is held against the threshold.

    The SAR-based exemption takes the greater of conducted power and ERP, and RSS-102 that of conducted power and
    EIRP. The thresholds beyond 20 cm take the radiated power.

    Wrong: `12.6 mW` conducted and `5.8 mW` ERP give `5.8 mW`. Right: `12.6 mW`.
    """
    yield from wrong_figures(case, "greater-power", "is too low")
    instances, affected = [], []
    for outcome in case.outcomes:
        if outcome.quantity != "power" or outcome.method not in ("sar_based", "ised_table", "ised_eirp", "erp_based"):
            continue
        for entry, used in _compared(case, outcome):
            blamed = any(
                v.entry and case.solver.check(v.entry).status == "contradicted" for v in ancestry(case.solver, used)
            )
            if used.span.high < outcome.exposure.span.low and not blamed:
                instances.append(
                    case.at(
                        entry,
                        cause=f"it takes {significant(used.nominal)} mW, where the rule takes {significant(outcome.exposure.nominal)} mW: {outcome.exposure.text}",
                    )
                )
                affected.append(outcome)
    if instances:
        message = "The power held against the threshold is not the one that the rule asks for, and is lower."
        yield case.with_effect(
            case.finding(
                message,
                "Please compare the greater power with the threshold.",
                instances,
                "error" if any(o.printed_exposure or not o.passes for o in affected) else "warning",
            ),
            "understates",
            affected,
        )


def _compared(case: Case, outcome: Outcome) -> Iterator[tuple[Entry, Value]]:
    """The power that the report itself holds against the threshold, in words or in a ratio."""
    if outcome.printed_exposure:
        yield outcome.printed_exposure, case.solver.values_of(outcome.printed_exposure)[0]
        return
    for entry in case.index.home[outcome.entry.id].entries:
        value = case.solver.check(entry).value
        if entry.role == "ratio" and value and len(value.parts) == 2 and value.parts[1].entry is outcome.printed_limit:
            yield entry, value.parts[0]
            return
    powers = [
        entry
        for entry in case.index.home[outcome.entry.id].entries
        if entry.column and entry.role in STAGES and entry.role != "field_level"
    ]
    if powers:
        highest = max(reversed(powers), key=lambda entry: case.solver.values_of(entry)[0].span.high)
        yield highest, case.solver.values_of(highest)[0]
