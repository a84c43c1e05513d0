"""The distance, frequency and duty at which a figure is worked: as stated, or else as usual."""

from dataclasses import replace
from itertools import permutations

from validator.device.model import band_of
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


def separations(scope: Scope, far: bool | None) -> list[Value]:
    """`far` for a far-field estimate, which is usually at 20 cm or more; None where any distance is usual."""
    local = [value for value in scope.local("distance") if value.nominal >= 0]
    if scope.record.is_row and local and local[0].doubt < 2:
        return local
    found = [*local, *(value for value in scope.inherited("distance") if value.nominal >= 0)]
    for usual, text in ((MOBILE, "20 cm"), (CLOSEST, "5 mm")):
        if far in (None, usual == MOBILE):
            found.append(constant("distance", usual, _ASSUMED + 1, f"a distance of {text}, since none is stated"))
    best: dict[float, Value] = {}
    for value in found:
        unusual = far is not None and (value.nominal < MOBILE if far else value.nominal > 5)
        doubt = value.doubt + 1.5 * (unusual or value.nominal > 250)
        if value.nominal not in best or doubt < best[value.nominal].doubt:
            best[value.nominal] = value.doubted(doubt - value.doubt)
    return cheapest((one.doubted(-0.3 * (one.doubt > 1.5 and one.nominal == MOBILE)) for one in best.values()), 6)


def _band(band: Band, doubt: float, assumed: str = "") -> Value:
    return Value("frequency", Interval(*band), band[0], doubt, band=True, assumed=assumed)


def _as_named(value: Value) -> list[Value]:
    """`2.4 GHz` is the name of a band, and is also worked with as it stands."""
    band = band_of(value.check.mention) if value.check else None
    if value.band or not band or band[0] == band[1]:
        return [value]
    return [replace(value, span=Interval(*band), nominal=band[0], band=True, doubt=value.doubt + 0.6), value]


def frequencies(scope: Scope) -> list[Value]:
    found = [one for value in scope.printed("frequency") if value.nominal > 0 for one in _as_named(value)]
    found, named = cheapest(found, 6), scope.target.transmitter
    if not found or found[0].kin is not None:
        usual = [named.name.band] if named.name.band else [radio.frequencies for radio in named.radios]
        found += [_band(band, 2.2 if band[1] < 2 * band[0] else _ASSUMED) for band in usual if band]
    if not found:
        return _unstated(scope)
    found = cheapest(found, 6)
    if scope.target.role in LIMITS and scope.wide and not _is_said_again(scope):
        # The limit of any channel may serve for its band.
        own = [radio.frequencies for radio in named.radios if radio.band or radio.family != "Wi-Fi"]
        channel = found[0]
        part = sub_band((channel.span.low, channel.span.high))
        for band in filter(None, [part] if part else dict.fromkeys([usual_band(channel.nominal), *own])):
            if Interval(*band).meets(channel.span):
                found.append(replace(channel, span=Interval(*band), doubt=channel.doubt + 1, confirm_only=True))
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


def duties(scope: Scope) -> list[Value]:
    """The duty factors that are given in words or as a fraction, or that the radio's frame implies."""
    found = [
        constant("duty", share, 1.5)
        for remark in scope.device.about("duty")
        if 0 < (share := _share(remark.statement.value)) < 1
    ]
    times = [one for one in scope.printed("time")[:3] if one.nominal > 0] if scope.target.role != "duty" else []
    for on, other in permutations(times, 2):
        found += [one for relation in FROM_TIMES if (one := derive(relation, on, other)) and one.nominal < 1]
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
