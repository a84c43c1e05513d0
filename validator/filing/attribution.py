"""Says which radio each figure of an exhibit is about, and keeps the highest of each."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from validator.engine.evaluated import CLASSIC, Emitter
from validator.engine.exhibits import Claim
from validator.extraction.exhibits.transmit_bands import BAND_EDGES
from validator.radios import CELLULAR, Band, Radio, sub_band, usual_band

_WIFI_CHANNELS = range(2412, 2473, 5)
_NARROW_CHANNELS = (2402, 2405, 2440, 2441, 2480)
_NARROW = ("Bluetooth", "Zigbee", "Thread")


def radios_by_channels(band: Band) -> tuple[Radio, ...]:
    """At 2.4 GHz a channel tells Wi-Fi from the rest, and the first of a range tells those apart."""
    if all(end in _WIFI_CHANNELS for end in band):
        return (Radio("Wi-Fi", "2.4"),)
    if band[0] == 2405 and band[1] in (2470, 2475, 2480):
        return (Radio("Zigbee"), Radio("Thread"))
    if band == (2402, 2480):
        return (Radio("Bluetooth"),)
    return tuple(map(Radio, _NARROW)) if all(end in _NARROW_CHANNELS for end in band) else ()


def _fits(radio: Radio, band: Band) -> bool:
    usual = radio.frequencies
    return usual is not None and usual[0] - 1 <= band[0] and band[1] <= usual[1] + 1


def _banded(radio: Radio, band: Band) -> Radio:
    if radio.family != "Wi-Fi" or radio.band:
        return radio
    return next((one for name in ("2.4", "5", "6") if _fits(one := Radio("Wi-Fi", name), band)), radio)


def _named(emitter: Emitter, candidates: Iterable[Radio]) -> Emitter:
    """An emitter with the one radio, of those that the exhibit names, that works at its frequency."""
    if (band := emitter.band) is None:
        return emitter
    radios = tuple(
        dict.fromkeys(_banded(radio, band) for radio in emitter.radios if not all(map(radio.excludes, band)))
    )
    if radios and not emitter.guessed:
        return Emitter(radios, band)
    planned = radios or radios_by_channels(band)
    families = {radio.family for radio in planned}
    fitting = [one for one in candidates if _fits(one, band) and (one.family in families or not planned)]
    if len({radio.family for radio in fitting}) == 1:
        return Emitter((_banded(fitting[0], band),), band)
    return Emitter(planned, band, guessed=bool(planned))


def _numbered(emitter: Emitter, names: Sequence[Radio]) -> Emitter:
    """A bare `Band 4` is of LTE only where the exhibit names no other radio that numbers its bands."""
    families = {radio.family for radio in names}
    if len(emitter.radios) != 1 or emitter.radios[0].family != "LTE" or "LTE" in families:
        return emitter
    if families & CELLULAR:
        return Emitter(band=emitter.band or emitter.radios[0].frequencies)
    return Emitter(band=emitter.band) if "Wi-Fi" in families or emitter.band else emitter


def _by_plan(claims: Sequence[Claim]) -> Iterator[Claim]:
    """One channel seldom tells whose a table of powers is. Its first and last may."""
    for (what, _), run in groupby(claims, lambda claim: (claim.what, claim.location.block)):
        table = list(run)
        bands = [one.emitter.band for one in table if one.emitter.band and one.location.row is not None]
        is_open = what == "max_power" and not any(one.emitter.radios for one in table)
        by_channel = is_open and bands and all(low == high for low, high in bands)
        radios = radios_by_channels((min(bands)[0], max(bands)[0])) if by_channel else ()
        yield from (replace(one, emitter=Emitter(radios, one.emitter.band, True)) if radios else one for one in table)


def attributed(claims: Sequence[Claim], named: Iterable[Radio]) -> list[Claim]:
    """`named` are the radios of the exhibit's description, as often as it names each."""
    names = [radio for radio, _ in Counter(named).most_common()]
    claims = [replace(claim, emitter=_numbered(claim.emitter, names)) for claim in _by_plan(claims)]
    bands = [replace(claim, emitter=_named(claim.emitter, names)) for claim in claims if claim.what == "band"]
    bands = [claim for index, claim in enumerate(bands) if not any(_holds(one, claim) for one in bands[:index])]
    declared = [claim.emitter for claim in bands]
    figures = [one for one in claims if one.what in ("max_power", "antenna_gain") and _is_fundamental(one, declared)]
    declared = declared or _measured_bands(figures)
    return _highest([*bands, *(replace(one, emitter=_owner(one, declared, names)) for one in figures)])


def _measured_bands(figures: Sequence[Claim]) -> list[Emitter]:
    """Where no band could be read, the channels of the powers say whose the other figures are."""
    bands = {round(one.emitter.band[0], -2): one.emitter.band for one in figures if one.stage and one.emitter.band}
    return [Emitter(band=band) for band in bands.values()]


def _holds(wider: Claim, claim: Claim) -> bool:
    """Whether a band adds nothing to an earlier one, as the channels of a list do not."""
    a, b = wider.emitter, claim.emitter
    within = a.band and b.band and a.band[0] <= b.band[0] and b.band[1] <= a.band[1]
    return bool(within and str(a) == str(b) and a.may_be(b))


def _is_fundamental(claim: Claim, declared: Sequence[Emitter]) -> bool:
    """A field that the limits on spurious emissions would let pass is noise, a harmonic or a band edge."""
    if "field" not in claim.marks or claim.emitter.band is None:
        return "field" not in claim.marks or claim.location.row is None or bool(declared)
    at = claim.emitter.band[0]
    is_strong = claim.value > (0.0075 if at > 1000 else 0.0003)  # 74 and 60 dBµV/m at 3 m, in mW.
    in_band = not declared or any(one.band and one.band[0] - 1 <= at <= one.band[1] + 1 for one in declared)
    return is_strong and in_band and at not in BAND_EDGES


def _declared_at(band: Band, declared: Sequence[Emitter]) -> list[Radio]:
    within = [one for one in declared if Emitter(band=one.band).shares_band(Emitter(band=band))]
    return [radio for one in within if not one.guessed for radio in one.radios]


def _owner(claim: Claim, declared: Sequence[Emitter], names: Sequence[Radio]) -> Emitter:
    """A figure's transmitter, with what the declared bands add to its name or its frequency."""
    emitter = claim.emitter
    if "swept" in claim.marks and not emitter.radios:  # The points of a sweep are no radio's channels.
        return emitter
    if emitter.band:
        return _named(emitter, _declared_at(emitter.band, declared) or names)
    fitting = [one for one in declared if one.may_be(emitter)]
    if len(set(map(str, fitting))) != 1:
        return emitter
    ends = [end for one in fitting for end in one.band or ()]
    radios = emitter.radios if CLASSIC in emitter.radios else fitting[0].radios
    return replace(fitting[0], radios=radios, band=(min(ends), max(ends)))


def _highest(claims: Iterable[Claim]) -> list[Claim]:
    """Of like powers the highest, and of everything else each distinct statement once."""
    kept: dict[object, Claim] = {}
    for claim in claims:
        key: tuple[object, ...] = (claim.what, str(claim.emitter), claim.marks)
        if claim.what == "max_power":
            band = claim.emitter.band
            key += (claim.stage, band and (sub_band(band) or usual_band(band[0]) or round(band[0], -2)))
            key += (band,) if band and band[0] < band[1] else ()  # Each line of a grant.
        elif "swept" in claim.marks:
            key += (claim.emitter.band,)
        else:
            key += (claim.text, claim.emitter.band if claim.what == "band" else sub_band(claim.emitter.band))
        if key not in kept or _outranks(claim, kept[key]):
            kept[key] = claim
    return list(kept.values())


def _outranks(claim: Claim, other: Claim) -> bool:
    """One figure in two units is shown in dBm or dBi, as it was measured."""
    if claim.unit != other.unit and claim.span.meets(other.span):
        return claim.unit in ("dBm", "dBi")
    return claim.value > other.value
