"""Power. Each power in a report is an earlier one times some of: tolerance, duty, loss, gain, a dipole's gain."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from operator import mul, truediv

from validator.engine import conditions
from validator.engine.matching import as_input
from validator.engine.relations.sources import (
    AVERAGING,
    DIPOLE,
    EIRP,
    FIELD,
    FIELD_CONSTANT,
    MIMO,
    OET,
    PER_DIPOLE,
    TIMES_PI,
    TUNE_UP,
)
from validator.engine.scope import Scope, cheapest, kept
from validator.engine.values import AGAIN, Relation, Value, ancestry, constant, derive
from validator.regulations.physics import DIPOLE_GAIN, eirp_for_density, eirp_for_field
from validator.roles import CONDUCTED, GAINS, POWERS, RADIATED, VAGUE


def _step(step: str, source: str, divides: bool = False) -> Relation:
    function, linear, level = (truediv, "/", "−") if divides else (mul, "×", "+")
    working, in_decibels = f"{{0}} {linear} {{1}}", f"{{0}} {level} {{1}}"
    return Relation("power", ("power", step), function, working, source, in_decibels=in_decibels, step=step)


def total(*values: float) -> float:
    return sum(values)


_FACTORS = {
    "tolerance": _step("tolerance", TUNE_UP),
    "duty": _step("duty", AVERAGING),
    "loss": _step("loss", EIRP, True),
}
WITH_TOLERANCE, WITH_DUTY = _FACTORS["tolerance"], _FACTORS["duty"]
_WITH_GAIN = replace(_step("gain", EIRP), output="eirp")
_WITH_ARRAY = replace(_step("array_gain", MIMO), output="eirp")
LESS_GAIN = replace(_step("gain", EIRP, True), step="")
_TO_ERP = Relation(
    "erp", ("eirp",), lambda p: p / DIPOLE_GAIN, "{0} / 1.64", EIRP, DIPOLE, in_decibels="{0} − 2.15 dB", step="dipole"
)
_TO_EIRP = Relation("eirp", ("erp",), lambda p: p * DIPOLE_GAIN, "{0} × 1.64", EIRP, PER_DIPOLE, 1, "{0} + 2.15 dB")
_FROM_FIELD = Relation(
    "eirp",
    ("field_level", "test_distance"),
    eirp_for_field,
    "({0:V/m} × {1:m})² / 30",
    FIELD,
    FIELD_CONSTANT,
    step="gain",
    gives="W",
)
_FROM_DENSITY = Relation("eirp", ("density", "far"), eirp_for_density, "{0} × 4π × ({1})²", OET, TIMES_PI, step="gain")
TOTAL = Relation("total_power", ("*",), total, "{all}", MIMO)
_TIMES_CHAINS = Relation("total_power", ("power", "count"), mul, "{0} × {1}", MIMO)
GREATER = Relation("compared_power", ("*",), max, "the greater of {list}", "47 CFR 1.1307(b)(3)(i)(B)")
_IMPLIED = {"tolerance": ("max_power",), "duty": ("average_power", "average_eirp"), "loss": ()}
"""The roles whose name suggests that they have a factor in them."""
_RAW = ("measured_power", "target_power", "chain_power")


def _printed(scope: Scope) -> list[Value]:
    """The printed powers that a figure may start from. A row's tune-up maximum comes before its measured power."""
    local = scope.local(*POWERS)
    has_own = bool(local) and local[0].doubt < 2
    starts_row = scope.target.role in POWERS and scope.wide
    if has_own and (scope.record.is_row or not scope.wide) and not starts_row:
        found = local
    else:
        found = [*local, *(value.doubted(2.5 * has_own) for value in scope.inherited(*POWERS))]
    worked = any(value.role not in _RAW and value.doubt < 2 for value in found)
    return [value.doubted(1.0 * (worked and value.role in _RAW)) for value in found]


def _from_fields(scope: Scope) -> Iterator[Value | None]:
    fields = [] if scope.target.role in ("e_field", "h_field") else scope.local("e_field")
    levels = [*scope.printed("field_level"), *(value.doubted(2) for value in fields)]
    for level in levels[:4]:
        # A power that was worked out since stands in for the field strength.
        superseded = any(value.doubt < 2 for value in scope.local(*POWERS)) and scope.target.role not in RADIATED
        for distance in conditions.measuring_distances(scope):
            yield derive(_FROM_FIELD, level, distance.doubted(-min(distance.doubt, 1)), doubt=1.0 * superseded)


def _totals(scope: Scope) -> Iterator[Value | None]:
    """The sum over a row's chains."""
    alike: dict[tuple[str, str], list[Value]] = {}
    for value in scope.local(*POWERS) if scope.record.is_row else scope.printed(*POWERS):
        if value.unit and not value.mended:
            alike.setdefault((value.role, value.unit.name), []).append(value.doubted(-value.doubt))
    for (role, _), chains in alike.items():
        likely = role == "chain_power" or scope.target.role == "total_power"
        for count in {len(chains), 2} if 1 < len(chains) <= 8 else ():
            doubt = (0 if likely else 3) + (count < len(chains)) + (not scope.record.is_row)
            yield derive(TOTAL, *chains[:count], doubt=doubt)


def _like_chains(scope: Scope) -> list[Value]:
    """The power of one chain, times their number."""
    each = scope.earlier(*CONDUCTED)[:1] if scope.target.role == "total_power" and scope.wide else []
    return _guessed((derive(_TIMES_CHAINS, one, constant("count", count)) for one in each for count in (2, 3, 4, 8)), 2)


def _doubt_of_factor(scope: Scope, factor: Value) -> float:
    """One that stands after a power in its row is seldom in that power. One printed with a power belongs to that."""
    if factor.check is None:
        return 1
    after = scope.target.role in POWERS and scope.steps_back(factor.check.mention) < 0
    place = 1 if factor.kin is not None else 2 * after
    return place + 1.5 * (factor.check.entry.tolerance_of is not None)


def _factors(scope: Scope, step: str) -> list[Value]:
    """The values that a factor may have."""
    found = scope.printed(step)[: 5 if scope.wide else 1]
    if step == "duty":
        in_row = scope.record.is_row and scope.shows(step)
        found = [one for one in (*found, *(() if in_row else conditions.duties(scope))) if one.nominal <= 1]
    return cheapest((one.doubted(_doubt_of_factor(scope, one)) for one in found if one.nominal > 0), 5)


def _has_in_it(power: Value, factor: Value) -> bool:
    return factor.check is not None and any(value.check is factor.check for value in ancestry(power))


def _own_tolerances(scope: Scope, power: Value) -> list[Value]:
    """The tolerance that is printed with a power goes with it, wherever the two stand."""
    source = power.check
    if source is None or source.role in ("max_power", "average_power"):
        return []
    beside = [one for one in scope.book.members(source.record) if one.role == "tolerance"]
    attached = [one for one in beside if one.entry.tolerance_of == source.entry.id]
    loose = [one for one in beside if not one.entry.tolerance_of and one.entry.group in ("", source.entry.group)]
    found = attached or (loose if source.record is not scope.record else [])
    return [replace(as_input(one), kin=power.kin) for one in found[:1]]


def _varied(values: Iterable[Value | None], most: int) -> list[Value]:
    """The likeliest values, with no more than two ways to any one of them."""
    counts: Counter[tuple[str, bool]] = Counter()
    found = []
    for value in cheapest(values, 200):
        key = f"{value.nominal:.3g}", "gain" in value.steps
        counts[key] += 1
        if counts[key] <= 2:
            found.append(value)
    return found[:most]


def _doubt_of_omitting(scope: Scope, step: str) -> float:
    if scope.target.role in _IMPLIED[step]:
        return 2.5
    return 0.1 if scope.target.role in POWERS else 1.5


def _with_and_without(scope: Scope, power: Value, step: str, factors: list[Value]) -> Iterator[Value | None]:
    applied = step in power.steps
    implied = any(value.role in _IMPLIED[step] for value in power.leaves())
    fresh = [one for one in factors if not applied or (step == "duty" and not _has_in_it(power, one))]
    is_due = bool(fresh) and fresh[0].doubt < 1 and not (implied or applied)
    yield power.doubted(_doubt_of_omitting(scope, step) * is_due)
    anothers = step == "tolerance" and power.role != "target_power" and scope.shows("target_power")
    doubt = 3 if applied or anothers else 1.5 * implied
    yield from (derive(_FACTORS[step], power, one, doubt=doubt) for one in fresh)


def _apply(scope: Scope, powers: list[Value], step: str) -> list[Value]:
    """Each power with and without a factor. Leaving out one that stands in the row is the less likely."""
    general = _factors(scope, step)
    found: list[Value | None] = []
    for power in powers:
        factors = (_own_tolerances(scope, power) if step == "tolerance" else []) or general
        found += _with_and_without(scope, power, step, factors) if factors else [power]
    return _varied(found, 24 if scope.wide else 3)


@kept
def _chains(scope: Scope) -> list[Value]:
    powers = _varied([*_printed(scope), *_from_fields(scope), *_totals(scope)], 8 if scope.wide else 3)
    for step in _FACTORS:
        powers = _apply(scope, powers, step)
    duties = _factors(scope, "duty")[:3] if scope.wide else []
    # A mode's own duty, and the share of talk time.
    pairs = [(one, duty) for one in powers[:8] if one.relation is WITH_DUTY for duty in duties]
    twice = (derive(WITH_DUTY, one, duty) for one, duty in pairs if duty.sources() != one.parts[1].sources())
    return [*powers, *cheapest(twice, 4)]


@kept
def gains(scope: Scope) -> list[Value]:
    found = [value for value in scope.printed(*GAINS) if value.nominal > 0]
    if any(value.role == "directional_gain" and value.doubt < 2 for value in found):
        found = [value.doubted(1.0 * (value.role == "gain")) for value in found]
    if scope.target.role != "allowed_gain":
        found += [value.doubted(3 if found else 0.5) for value in scope.local("allowed_gain")]
    return cheapest(found, 6 if scope.wide else 2)


def _share_a_loss(power: Value, gain: Value) -> bool:
    """A loss that was taken off the gain is not taken off the power as well."""
    losses = [leaf for leaf in power.leaves() if leaf.role == "loss"] if "loss" in power.steps else []
    return any(_has_in_it(gain, loss) for loss in losses)


def _radiate(scope: Scope, power: Value) -> Iterator[Value | None]:
    if "dipole" in power.steps:
        eirp = derive(_TO_EIRP, power)
        yield eirp and replace(eirp, steps=eirp.steps - {"dipole"})
    elif "gain" in power.steps:
        yield power
    else:
        yield from _with_gains(scope, power)
        yield _without_gain(scope, power)


def _with_gains(scope: Scope, power: Value) -> Iterator[Value | None]:
    for gain in (one for one in gains(scope) if not _share_a_loss(power, one)):
        yield (eirp := derive(_WITH_GAIN, power, gain))
        for array in scope.printed("array_gain")[:1] if gain.role == "gain" else ():
            yield eirp and derive(_WITH_ARRAY, eirp, array, doubt=-0.2)


def _without_gain(scope: Scope, power: Value) -> Value | None:
    """A power may be a radiated one that is not called so, unless its row has a gain."""
    antennas = gains(scope)
    if antennas and antennas[0].kin is None:
        return None
    assumed = "" if antennas else "an antenna gain of 0 dBi, since none is given"
    doubt = power.doubt + (1 if scope.local(*RADIATED, "field_level") else 6 if antennas else 3)
    return replace(power, steps=power.steps | {"gain"}, doubt=doubt, confirm_only=True, assumed=assumed)


@kept
def radiated(scope: Scope) -> list[Value]:
    """The EIRPs that a figure may rest on."""
    return cheapest((eirp for power in _chains(scope) for eirp in _radiate(scope, power)), 24 if scope.wide else 3)


@kept
def effective(scope: Scope) -> list[Value]:
    """The ERPs."""
    printed = [power for power in _chains(scope) if "dipole" in power.steps]
    worked = (derive(_TO_ERP, eirp) for eirp in radiated(scope) if eirp.relation is not _TO_EIRP)
    return cheapest([*printed, *worked], 16)


@kept
def conducted(scope: Scope) -> list[Value]:
    """The powers into the antenna: as they stand, or worked back from a radiated power."""
    found: list[Value | None] = []
    has_own = any("gain" not in power.steps and power.doubt < 2 for power in _chains(scope))
    for power in _chains(scope):
        if "gain" not in power.steps:
            found.append(power)
            continue
        eirp = next(_radiate(scope, power), None)
        for gain in gains(scope)[:3] if eirp else ():
            fed = eirp and derive(LESS_GAIN, eirp, gain, doubt=2 if has_own else -min(gain.doubt, 1))
            found.append(fed and replace(fed, steps=fed.steps - {"gain"}))
        found.append(power.doubted(1.2))
    return cheapest(found, 30)


def _greater(scope: Scope) -> Iterator[Value | None]:
    fed = [power for power in conducted(scope) if "gain" not in power.steps and power.relation is not LESS_GAIN]
    prints_eirp = bool(scope.local("eirp", "average_eirp")) and not scope.local("erp")
    for power in fed[:2]:
        for other in (*radiated(scope)[:1], *effective(scope)[:1]):
            unusual = ("dipole" in other.steps) == prints_eirp
            if not other.assumed:
                yield derive(GREATER, power.doubted(-power.doubt / 2), other, doubt=unusual - 0.5)


def _highest_channel(scope: Scope) -> Value | None:
    channels = [value.doubted(-value.doubt) for value in scope.local(*CONDUCTED) if not value.mended]
    alike = [one for one in channels if (one.role, one.unit) == (channels[0].role, channels[0].unit)]
    return derive(GREATER, *alike, doubt=1) if scope.record.is_row and len(alike) > 1 else None


def _guessed(values: Iterable[Value | None], doubt: float) -> list[Value]:
    return [replace(value, doubt=value.doubt + doubt, confirm_only=True) for value in values if value]


def _from_density(scope: Scope) -> Iterator[Value | None]:
    for density in scope.earlier("density")[:2] if scope.wide else ():
        yield from (derive(_FROM_DENSITY, density, far) for far in conditions.separations(scope, True)[:2])


def _as_figure(value: Value) -> Value | None:
    return value if value.relation else derive(AGAIN, value)


def _is_own_maximum(value: Value) -> bool:
    """Whether a value is the target and tolerance of the figure's own row."""
    own = value.relation is WITH_TOLERANCE and all(part.kin is None and part.doubt < 2 for part in value.parts)
    return own and value.parts[0].role == "target_power"


def _as_radiated(scope: Scope, role: str) -> list[Value]:
    own, other = (effective(scope), radiated(scope)) if role == "erp" else (radiated(scope), effective(scope))
    # A row may give as its EIRP what the description calls a power.
    renamed = [one for one in conducted(scope)[:6] if not one.parts or one.relation is WITH_TOLERANCE]
    either = other[:3] if {"eirp", "erp"} <= scope.target.tags else []
    return [*own, *_guessed(renamed, 3), *_guessed(_from_density(scope), 2), *_guessed(either, 0.5)]


def _as_raw(scope: Scope, role: str) -> list[Value]:
    other_kind = "measured_power" if role == "target_power" else "target_power"
    found = [one for one in conducted(scope) if (one.check and one.role != other_kind) or one.relation is LESS_GAIN]
    return found + _guessed((one for one in conducted(scope) if one.relation is TOTAL), 1)


def _as_conducted(scope: Scope) -> list[Value]:
    greater = _greater(scope) if scope.target.role in ("power", *VAGUE) else ()
    highest = _guessed([*greater, _highest_channel(scope)], 2) if scope.wide else []
    found = [*conducted(scope), *highest, *_like_chains(scope)]
    if scope.target.role == "max_power" and any(map(_is_own_maximum, found)):
        return [one for one in found if one.role not in _RAW and one.leaves()[0].role != "measured_power"]
    return found


def powers(scope: Scope, role: str) -> list[Value]:
    """The values that a printed power of some role may have."""
    if role in RADIATED:
        found = _as_radiated(scope, role)
    elif role in _RAW:
        found = _as_raw(scope, role)
    elif role == "compared_power":
        found = list(filter(None, _greater(scope))) or [*conducted(scope), *radiated(scope)]
    else:
        found = _as_conducted(scope)
    return cheapest(map(_as_figure, found), 60)
