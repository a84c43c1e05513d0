"""The distance and the frequency at which a figure is worked: as stated, or else as usual."""

from dataclasses import replace

from validator.engine.index import ASSUMED, ELSEWHERE, OWN, QUOTED, RELATED
from validator.engine.roles import LIMITS
from validator.engine.sight import Sight
from validator.engine.values import Value
from validator.interval import Interval
from validator.notation.units import significant
from validator.radios import ISM_2400, Band, band_named, radios_in, usual_band

_MOBILE, _CLOSE, _CHAMBER = 20, 0.5, 300
_SAME_CHANNEL = 0.3
"""What a row of the same channel gains in nearness, and so the slack in telling tiers apart by cost."""


def constant(role: str, value: float, text: str, assumed: str = "") -> Value:
    return Value(role, Interval.exactly(value), value, value, text, ASSUMED if assumed else QUOTED, assumed=assumed)


def measuring_distances(sight: Sight) -> list[Value]:
    metres = [value for value in sight.printed("distance") if value.nominal >= 100]
    return sight.printed("test_distance") or [*metres, constant("test_distance", _CHAMBER, "3 m")]


def separations(sight: Sight, far: bool) -> list[Value]:
    """`far` for a far-field estimate, which prefers 20 cm or more, as a SAR threshold prefers 50 mm or less."""
    found = [value for value in sight.printed("distance") if value.nominal >= 0]
    if found and found[0].tier == OWN:
        return found
    stated = [value for value in found if value.cost < QUOTED]
    # Pth and the threshold beyond 50 mm serve mobile devices too.
    either = not far and sight.target.role == "power_limit" and any(value.nominal >= _MOBILE for value in stated)
    if not either:
        stated.sort(key=lambda value: (value.nominal < _MOBILE if far else value.nominal > 5, value.cost))
    if stated and (either or (stated[0].nominal >= _MOBILE) == far):
        return stated
    usual, text = (_MOBILE, "20 cm") if far else (_CLOSE, "5 mm")
    quoted = any(value.nominal == usual for value in found)
    return [constant("distance", usual, text, "" if quoted else f"a distance of {text}, since none is stated"), *stated]


def _band(band: Band, name: str, cost: float, soft: bool = False) -> Value:
    text = f"{name} ({significant(band[0], 5)} to {significant(band[1], 5)} MHz)"
    return Value("frequency", Interval(*band), band[0], band[0], text, cost, band=True, soft=soft)


def frequencies(sight: Sight) -> list[Value]:
    radios = [radio for radio in radios_in(sight.subject) if radio.frequencies]
    named = [_band(r.frequencies, f"the {r} band", ELSEWHERE - 0.05) for r in radios if r.frequencies]
    specific = [value for value in named if value.span.high < 2 * value.span.low]
    found = [value for value in sight.printed("frequency") if value.nominal > 0]
    if not found or found[0].tier != OWN:
        found = _nicknamed(sight, found) or _from_elsewhere(sight, found, specific) or named
    if not found:
        return _unstated(sight.target.role)
    # A band's name, such as 2.4 GHz, stands for the band; and any channel's limit may serve for its band.
    loose = [value for value in found if value.entry and value.entry.unit == "GHz" and len(value.entry.printed) <= 3]
    pinned = sight.target.role == "power_limit" and not sight.in_row and len(found) == 1 and found[0].cost < RELATED
    if sight.target.role in LIMITS and sight.any_channel and not pinned:
        loose = found
    bands = dict.fromkeys(usual_band(5500 if value.nominal == 5000 else value.nominal) for value in loose)
    wider = [_band(band, "its band", found[0].cost + 1, soft=True) for band in bands if band]
    wider += [replace(value, soft=True) for value in specific if loose and value.span.meets(found[0].span)]
    return found + wider


def _nicknamed(sight: Sight, printed: list[Value]) -> list[Value]:
    """The stated frequencies of a row that is known only by its band, such as `5.8G`."""
    band = band_named(sight.subject) if sight.in_row and not radios_in(sight.subject) else None
    if band is None:
        return []
    return [value for value in printed if value.span.meets(Interval(*band))] or [_band(band, "its band", RELATED)]


def _from_elsewhere(sight: Sight, printed: list[Value], specific: list[Value]) -> list[Value]:
    """Frequencies outside the row or sentence: its radio's own, then those in its radio's band, then that band."""
    radios = radios_in(sight.subject)
    found = [v for v in printed if not radios or not all(radio.excludes(v.nominal) for radio in radios)]
    reach = next((tier for tier in (RELATED, ELSEWHERE) if any(v.cost < tier - _SAME_CHANNEL for v in found)), 0)
    anonymous = bool(radios) and sight.in_row and len(found) > 1
    close = [v for v in found if v.cost < reach - _SAME_CHANNEL and not (anonymous and v.entry and not v.entry.subject)]
    stated = [value for value in found if value.cost < QUOTED]
    if close or specific:
        return close or [v for v in stated if any(v.span.meets(band.span) for band in specific)] or specific
    # A radio that prose names in passing does not rule out the device's own frequency.
    unnamed = [v for v in printed if not sight.in_row and v.cost < QUOTED and v.entry and not v.entry.subject]
    return unnamed + (stated or found)


def _unstated(role: str) -> list[Value]:
    guesses = [ISM_2400, (300, 1500), (30, 300)] if role in ("density_limit", "e_limit") else [ISM_2400]
    return [
        replace(
            _band((low, high), "an unstated frequency", ASSUMED + rank),
            assumed=f"a frequency from {low:g} to {high:g} MHz, since none is stated",
        )
        for rank, (low, high) in enumerate(guesses)
    ]
