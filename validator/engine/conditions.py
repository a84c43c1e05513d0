"""The distance, frequency and duty at which a figure is worked: as stated, or else as usual."""

from dataclasses import replace
from itertools import permutations

from validator.device.model import band_of
from validator.device.transmitters import Transmitter
from validator.engine.relations.exposure import FROM_TIMES
from validator.engine.scope import Scope, cheapest
from validator.engine.values import Value, constant, derive
from validator.interval import Interval
from validator.radios import ISM_2400, Band, sub_band, usual_band
from validator.roles import LIMITS

MOBILE, CLOSEST, _CHAMBER = 20, 0.5, 300
_ASSUMED = 3.5


def measuring_distances(scope: Scope) -> list[Value]:
    metres = [value for value in scope.printed("distance") if value.nominal in (100, 300, 1000, 3000)]
    usual = constant("test_distance", _CHAMBER, 1.5)
    return cheapest([*scope.printed("test_distance"), *_doubted(metres, 0.5), usual], 3)


def _doubted(values: list[Value], doubt: float) -> list[Value]:
    return [value.doubted(doubt) for value in values]


def _usual_separations(far: bool | None) -> list[Value]:
    usual = {None: (MOBILE, CLOSEST), True: (MOBILE,), False: (CLOSEST,)}[far]
    texts = {MOBILE: "20 cm", CLOSEST: "5 mm"}
    return [constant("distance", at, _ASSUMED + 1, f"a distance of {texts[at]}, since none is stated") for at in usual]


def _stated_separations(scope: Scope) -> list[Value]:
    """A "safe distance" in running text that follows from nothing is a separation too."""
    called_safe = [one for one in scope.inherited("safe_distance") if one.check and not one.check.record.is_row]
    chosen = [replace(one, role="distance") for one in called_safe if one.check and not one.check.value]
    return [one for one in (*scope.inherited("distance"), *_doubted(chosen, 1)) if one.nominal >= 0]


def _is_unusual(distance: float, far: bool | None) -> bool:
    return distance > 250 or (far is True and distance < MOBILE) or (far is False and distance > 5)


def separations(scope: Scope, far: bool | None) -> list[Value]:
    """`far` for a far-field estimate, which is usually at 20 cm or more; None where any distance is usual."""
    local = [value for value in scope.local("distance") if value.nominal >= 0]
    if (scope.record.is_row or not scope.wide) and local and local[0].doubt < 2:
        return local
    found = [*local, *_stated_separations(scope), *_usual_separations(far)]
    best: dict[float, Value] = {}
    for value in cheapest((one.doubted(1.5 * _is_unusual(one.nominal, far)) for one in found), len(found)):
        best.setdefault(value.nominal, value)
    return cheapest((one.doubted(-0.3 * (one.doubt > 1.5 and one.nominal == MOBILE)) for one in best.values()), 6)


def _band(band: Band, doubt: float, assumed: str = "") -> Value:
    return Value("frequency", Interval(*band), band[0], doubt, band=True, assumed=assumed)


def _as_named(value: Value) -> list[Value]:
    """`2.4 GHz` is the name of a band, and is also worked with as it stands."""
    band = band_of(value.check.mention) if value.check else None
    if value.band or not band or band[0] == band[1]:
        return [value]
    return [replace(value, span=Interval(*band), nominal=band[0], band=True, doubt=value.doubt + 0.6), value]


def _by_name(named: Transmitter) -> list[Value]:
    usual = [named.name.band] if named.name.band else [radio.frequencies for radio in named.radios]
    return [_band(band, 2.2 if band[1] < 2 * band[0] else _ASSUMED) for band in usual if band]


def _whole_bands(named: Transmitter, channel: Value) -> list[Value]:
    """The limit of any channel may serve for its band."""
    own = [radio.frequencies for radio in named.radios if radio.band or radio.family != "Wi-Fi"]
    part = sub_band((channel.span.low, channel.span.high))
    bands = [Interval(*band) for band in dict.fromkeys([part] if part else [usual_band(channel.nominal), *own]) if band]
    around = [band for band in bands if band.meets(channel.span)]
    return [replace(channel, span=band, doubt=channel.doubt + 1, confirm_only=True) for band in around]


def frequencies(scope: Scope) -> list[Value]:
    found = cheapest((one for value in scope.printed("frequency") if value.nominal > 0 for one in _as_named(value)), 6)
    if not found or found[0].kin is not None:
        found = cheapest([*found, *_by_name(scope.target.transmitter)], 6)
    if not found:
        return _unstated(scope)
    if scope.target.role in LIMITS and scope.wide and not _is_said_again(scope):
        found += _whole_bands(scope.target.transmitter, found[0])
    return found


def _is_said_again(scope: Scope) -> bool:
    """Whether a limit in running text follows one that was worked out for its transmitter at some frequency."""
    target = scope.target
    if scope.record.is_row or any(
        value.check and value.check.record is scope.record for value in scope.local("frequency")
    ):
        return False
    earlier = (value.check for value in scope.printed(target.role) if value.check)
    return any(one.agrees and not one.entry.quoted and not one.record.is_row for one in earlier)


def _unstated(scope: Scope) -> list[Value]:
    guesses = [ISM_2400, (300, 1500), (30, 300)] if scope.target.role in ("density_limit", "e_limit") else [ISM_2400]
    return [
        _band((low, high), _ASSUMED + rank, f"a frequency from {low:g} to {high:g} MHz, since none is stated")
        for rank, (low, high) in enumerate(guesses)
    ]


def _from_times(scope: Scope) -> list[Value]:
    times = [one for one in scope.printed("time")[:3] if one.nominal > 0]
    shares = (derive(relation, *pair) for pair in permutations(times, 2) for relation in FROM_TIMES)
    return [one for one in shares if one and one.nominal < 1]


def duties(scope: Scope) -> list[Value]:
    """The duty factors that are given in words or as a fraction, or that the radio's frame implies."""
    found = [
        constant("duty", share, 1.5)
        for remark in scope.device.about("duty")
        if 0 < (share := _share(remark.statement.value)) < 1
    ]
    found += _from_times(scope) if scope.target.role != "duty" else []
    if any(radio.family == "GSM" for radio in scope.target.transmitter.radios):
        found += [constant("duty", slots / 8, 2.5, f"{slots} of 8 time slots") for slots in (1, 2, 3, 4)]
    elif scope.says("averaging") and not found:
        found += [
            constant("duty", share, 5, f"a duty cycle of {share:.0%}, which is not stated") for share in (0.5, 0.25)
        ]
    return cheapest(found, 6)


def _share(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return 0
