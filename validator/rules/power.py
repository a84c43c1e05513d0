"""The wrong power went into the evaluation."""

import re
from collections.abc import Iterator

from validator.engine.case import Case
from validator.engine.index import NEAR, OWN, QUOTED
from validator.engine.outcomes import Outcome, ancestry
from validator.engine.registry import rule
from validator.engine.roles import RADIATED, STAGES
from validator.engine.values import Value
from validator.notation.units import significant
from validator.radios import Affinity, affinity, words_of
from validator.regulations.physics import DIPOLE_GAIN, to_db
from validator.report import Entry
from validator.result import Finding, Severity
from validator.rules._figures import wrong_figures

_CONDUCTED = ("power", "measured_power", "max_power", "average_power")
_NEAR_METHODS = ("d01", "sar_based", "blanket", "ised_table")
_RADIATED_METHODS = ("sar_based", "ised_table", "ised_eirp", "erp_based")


def _powers(outcome: Outcome) -> list[Value]:
    return [value for value in outcome.inputs if value.entry and value.role in STAGES]


def _is_wrong(case: Case, entry: Entry | None) -> bool:
    return entry is not None and case.solver.check(entry).status == "contradicted"


@rule("power", "KDB 447498 D01 v06, 4.1 d) and 4.3.1")
def tolerance_omitted(case: Case) -> Iterator[Finding]:
    """A tune-up tolerance is declared and not added.

    The evaluation must use the highest power that a production unit may have.

    Wrong: `0±1 dBm`, maximum `1.00 mW`. Right: `1.26 mW`.
    """
    yield from wrong_figures(case, "tolerance-omitted", "is too low")
    for tolerance in case.stated("tolerance"):
        target = case.index.entries.get(tolerance.tolerance_of or "") or _target_above(case, tolerance)
        if target and not target.column and target.role in STAGES and target.role != "field_level":
            yield from _never_added(case, target, tolerance)
    yield from _target_carried_over(case)


def _target_above(case: Case, tolerance: Entry) -> Entry | None:
    """The nominal power on the line above a tolerance."""
    if tolerance.column:
        return None
    before = case.index.order[tolerance.id] - 1
    return next((one for one in case.stated("target_power") if case.index.order[one.id] == before), None)


def _copied_from(case: Case, entry: Entry) -> Entry | None:
    """The figure in another row that a power says again."""
    check = case.solver.check(entry)
    source = check.repeats or next(iter(check.value.entries() if check.value else ()), None)
    elsewhere = source is not None and case.index.home[source.id] is not case.index.home[entry.id]
    return source if elsewhere and entry.role in _CONDUCTED and check.status != "contradicted" else None


def _target_carried_over(case: Case) -> Iterator[Finding]:
    """A row of results that takes the target from the tune-up table, where other rows take the maximum."""
    index = case.index
    for column in index.columns.values():
        copies = [(entry, source) for entry in column if (source := _copied_from(case, entry))]
        for entry, source in copies if any(source.role == "max_power" for _, source in copies) else ():
            row = index.home[source.id].entries if source.role == "target_power" else []
            top = next((other for other in row if other.role == "max_power"), None)
            if top and index.base(top) > index.base(entry) > 0:
                instance = case.at(entry, index.base(top), "the tune-up tolerance is left out", "the tune-up maximum")
                finding = case.finding(
                    f"The target is evaluated, not the maximum: {instance.printed} should be {instance.expected}.",
                    "Please evaluate the maximum power including the tolerance.",
                    [instance],
                    related=[case.at(top)],
                )
                factor = index.base(top) / index.base(entry)
                yield case.with_effect(finding, "understates", case.resting_on(entry), factor)


def _never_added(case: Case, target: Entry, tolerance: Entry) -> Iterator[Finding]:
    """A power in running text that is evaluated as it stands, while no figure anywhere reaches its maximum."""
    nominal, step = case.solver.as_printed(target), case.solver.as_printed(tolerance)
    highest = nominal.nominal * step.nominal
    alike = [role for role in STAGES if role not in RADIATED or (target.role == "eirp" and role != "field_level")]
    if step.nominal <= 1 or any(case.index.base(entry) > 0.98 * highest for entry in case.stated(*alike)):
        return
    if any(nominal.span.holds(case.index.base(entry) * step.nominal) for entry in case.stated(*alike)):
        return  # "40 W (48 W with 20 % tolerance)": it is in the figure already.
    used: dict[str, Entry] = {}
    for outcome in case.outcomes:
        same = [value.entry for value in _powers(outcome) if value.entry and value.span.meets(nominal.span)]
        if same and not _is_wrong(case, same[0]) and not outcome.input("tolerance"):
            used[same[0].id] = same[0]
    if used:
        working = f"{nominal.text} + {step.text}"
        instances = [case.at(entry, highest, "the tune-up tolerance is left out", working) for entry in used.values()]
        finding = case.finding(
            f"A tolerance of {step.text} is declared and never added: "
            f"{instances[0].printed} should be {instances[0].expected}.",
            "Please evaluate the maximum power including the tolerance.",
            instances,
            related=[case.at(tolerance)],
        )
        yield case.with_effect(finding, "understates", case.resting_on(*used.values()), step.nominal)


def _maximum_of_mode(case: Case, measured: Entry) -> Value | None:
    """The maximum that another table evaluates for a row of the same name.

    A power above that of every mode has a rule of its own.
    """
    if not measured.column or not words_of(measured.subject) or re.search(r"(?i)peak|burst", measured.label):
        return None
    evaluated = case.evaluated_maxima
    own = [entry for entry in evaluated if words_of(entry.subject) == words_of(measured.subject)]
    kin = (entry for entry in evaluated if affinity(entry.subject, measured.subject) > Affinity.UNKNOWN)
    if not own or all(case.index.base(entry) < case.index.base(measured) for entry in kin):
        return None
    return case.solver.values_of(max(own, key=case.index.base))[-1]


def _tune_up_maximum(case: Case, measured: Entry) -> Value | None:
    """The highest tune-up maximum that goes with a measured power."""
    scope = case.solver.scope(measured, whole=True)
    reach = OWN if measured.column else NEAR
    if not any(one.tier <= reach for role in ("max_power", "target_power") for one in scope.sightings(role)):
        return _maximum_of_mode(case, measured)
    maxima = [
        value
        for value in scope.find("conducted")
        if not value.slip and measured not in value.entries()
        if any(part.role in ("max_power", "tolerance") for part in value.walk())
    ]
    averages = any(re.search(r"(?i)\bav", entry.label) for value in maxima for entry in value.entries())
    if averages and "peak" in measured.label.lower():
        return None
    return max(maxima, key=lambda value: max(value.span.high, value.true), default=None)


@rule("power", "KDB 447498 D01 v06, 4.1 d)")
def measured_above_maximum(case: Case) -> Iterator[Finding]:
    """The measured power is above the tune-up maximum that was evaluated.

    Wrong: measured `10.6 dBm`, tune-up `9±1 dBm`. Right: tune-up `10±1 dBm`.
    """
    instances, affected, worst = [], [], 1.0
    for entry in case.stated("measured_power", "power"):
        is_measurement = entry.column or entry.role == "measured_power" or "conducted" in entry.label.lower()
        if not is_measurement or entry.restates or case.solver.check(entry).value:
            continue
        measured, top = case.solver.as_printed(entry), _tune_up_maximum(case, entry)
        if top and top.true > 0 and measured.span.low > max(top.span.high, top.true):
            instances.append(case.at(entry, cause=f"the tune-up maximum is {case.as_printed(entry, top.true)}"))
            affected += case.resting_on(*top.entries())
            worst = max(worst, measured.nominal / top.true)
    if instances:
        finding = case.finding(
            f"The measured {instances[0].printed} is above the tune-up maximum, by up to {to_db(worst):.2f} dB.",
            "Please raise the tune-up range to cover the measured power, and evaluate that.",
            instances,
        )
        yield case.with_effect(finding, "understates", affected, worst)


def _copied_radiated(case: Case) -> Iterator[tuple[Entry, float]]:
    """Conducted powers that merely repeat an EIRP or ERP, each with that EIRP."""
    for entry in case.stated(*_CONDUCTED):
        check = case.solver.check(entry)
        worked_from = check.value.entries() if check.value and check.status == "confirmed" else []
        roles = [source.role for source in ([check.repeats] if check.repeats else worked_from)]
        if any(role in RADIATED for role in roles) and "gain" not in roles:
            yield entry, case.index.base(entry) * (DIPOLE_GAIN if "erp" in roles else 1)


def _only_radiated(outcomes: list[Outcome]) -> Iterator[tuple[Entry, float]]:
    """The EIRP of each outcome that rests on no conducted power and no gain."""
    for outcome in outcomes:
        powers = _powers(outcome)
        if powers and all(value.role in RADIATED for value in powers) and not outcome.input("gain"):
            yield from ((one.entry, one.true) for one in powers[:1] if one.entry and one.role != "field_level")


@rule("power", "KDB 447498 D01 v06, 4.3.1")
def eirp_as_conducted(case: Case) -> Iterator[Finding]:
    """A radiated power stands in for the conducted power, though the antenna gain is negative.

    SAR thresholds apply to the power fed to the antenna. With a negative gain that is higher than the EIRP.

    Wrong: EIRP `-10 dBm` at `-3 dBi`, conducted `-10 dBm`. Right: conducted `-7 dBm`.
    """
    yield from wrong_figures(case, "eirp-as-conducted", "is too low")
    near = [outcome for outcome in case.outcomes if outcome.method in _NEAR_METHODS and not outcome.is_sum]
    found: dict[str, tuple[Entry, float, str]] = {}
    for entry, eirp in (list(_copied_radiated(case)) or _only_radiated(near)) if near else ():
        gains = [value for value in case.solver.scope(entry, whole=True).printed("gain") if value.cost < QUOTED]
        if gains and all(gain.nominal > 0 and gain.span.high < 1 for gain in gains):
            found[entry.id] = entry, eirp / gains[0].nominal, f"{case.as_printed(entry, eirp)} EIRP / {gains[0].text}"
    if not found:
        return
    cause = "the negative antenna gain is not taken off"
    instances = [case.at(entry, right, cause, working) for entry, right, working in found.values()]
    finding = case.finding(
        "A radiated power is taken as the conducted power, though the gain is negative: "
        f"{instances[0].printed} should be {instances[0].expected}.",
        "Please evaluate the conducted power: the EIRP less the antenna gain.",
        instances,
    )
    needed = max(right for _, right, _ in found.values())
    affected = case.resting_on(*(entry for entry, _, _ in found.values())) or near
    evaluated = max((v.true for o in affected for v in o.inputs if v.role in ("fed", "eirp", *_CONDUCTED)), default=0)
    yield case.with_effect(finding, "understates", affected, max(needed / evaluated, 1) if evaluated > 0 else 1)


def _compared(case: Case, outcome: Outcome) -> tuple[Entry, Value] | None:
    """The power that the report itself holds against a threshold: in words, in a ratio, or as its row's highest."""
    if outcome.printed_exposure:
        return outcome.printed_exposure, case.solver.values_of(outcome.printed_exposure)[0]
    row = case.index.home[outcome.entry.id].entries
    for entry in row:
        ratio = case.solver.check(entry).value if entry.role == "ratio" else None
        if ratio and len(ratio.parts) == 2 and ratio.parts[1].entry is outcome.printed_limit:
            return entry, ratio.parts[0]
    powers = [entry for entry in reversed(row) if entry.column and entry.role in STAGES and entry.role != "field_level"]
    # Of powers in dBm, the one that the row goes on to convert to mW is the one that it compares.
    linear = [entry for entry in powers if not case.index.unit(entry).decibels]
    if len(linear) == 1 and sum(entry.role == linear[0].role for entry in powers) == 2:
        powers = linear
    values = [(entry, case.solver.values_of(entry)[0]) for entry in powers]
    return max(values, key=lambda pair: pair[1].span.high, default=None)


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
        if outcome.quantity == "power" and outcome.method in _RADIATED_METHODS and (found := _compared(case, outcome)):
            (entry, used), needed = found, outcome.exposure
            blamed = any(_is_wrong(case, value.entry) for value in ancestry(case.solver, used))
            if used.span.high < needed.span.low and not blamed:
                cause = f"the rule takes {significant(needed.nominal)} mW: {needed.text}"
                instances.append(case.at(entry, cause=cause))
                affected.append(outcome)
    if instances:
        severity: Severity = "error" if any(o.printed_exposure or not o.passes for o in affected) else "warning"
        message = "The power held against the threshold is not the one that the rule asks for, and is lower."
        finding = case.finding(message, "Please compare the greater power with the threshold.", instances, severity)
        yield case.with_effect(finding, "understates", affected)
