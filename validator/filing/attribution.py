"""Says which radio each figure of an exhibit is about, and keeps the highest of each."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from validator.engine.evaluated import CLASSIC, Emitter
from validator.engine.exhibits import Claim
from validator.radios import CELLULAR, Band, Radio, sub_band, usual_band

FRONT = 14
"""The product is described within so many pages."""
BAND_EDGES = frozenset({902, 928, 2390, 2400, 2483.5, 5150, 5350, 5725, 5850})
"""A field strength at one of these is of a band edge test, and not the fundamental's."""
_WIDEST_BAND = 1.3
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


def _banded(radio: Radio, band: Band | None) -> Radio:
    if radio.family != "Wi-Fi" or radio.band or band is None:
        return radio
    return next((one for name in ("2.4", "5", "6") if _fits(one := Radio("Wi-Fi", name), band)), radio)


def _named(emitter: Emitter, candidates: Iterable[Radio]) -> Emitter:
    """An emitter with the one radio, of those that the exhibit names, that works at its frequency."""
    band = emitter.band
    radios = [_banded(radio, band) for radio in emitter.radios if band is None or not all(map(radio.excludes, band))]
    if band is None or (radios and not emitter.guessed):
        return Emitter(tuple(dict.fromkeys(radios)), band)
    fitting = [_banded(radio, band) for radio in candidates if _fits(radio, band)]
    if planned := tuple(radios) or radios_by_channels(band):
        fitting = [radio for radio in fitting if any(radio.family == one.family for one in planned)]
    if len({radio.family for radio in fitting}) == 1:
        return Emitter((fitting[0],), band)
    return Emitter(planned, band, guessed=True) if planned else Emitter(band=band)


def _numbered(emitter: Emitter, names: Sequence[Radio]) -> Emitter:
    """A bare `Band 4` is of LTE only where the exhibit names no other radio that numbers its bands."""
    families = {radio.family for radio in names}
    if len(emitter.radios) != 1 or emitter.radios[0].family != "LTE" or "LTE" in families:
        return emitter
    if families & CELLULAR:
        return Emitter(band=emitter.band or emitter.radios[0].frequencies)
    return Emitter(band=emitter.band) if "Wi-Fi" in families or emitter.band else emitter


def declared_bands(found: Sequence[tuple[Claim, Collection[str]]], any_range: bool) -> list[Claim]:
    """The bands of the product description, from frequencies and their tags. Later pages give the ranges scanned."""
    found = [(claim, tags) for claim, tags in found if (claim.location.page or 0) <= FRONT and _is_band(claim)]
    ranges = [claim for claim, _ in found if claim.emitter.band and claim.emitter.band[0] < claim.emitter.band[1]]
    labelled = [claim for claim, tags in found if "declared" in tags]
    # Beside a range, a single frequency is a channel's width or one of its channels.
    labelled = [one for one in labelled if one in ranges or not any(_is_beside(one, other) for other in ranges)]
    channels = [claim for claim in ranges if _is_channel_range(claim.emitter)]
    bands = [one for one in channels if any(_is_beside(one, other) for other in labelled) or not labelled] + labelled
    bands = bands or [claim for claim, tags in found if "loose" in tags] or (ranges if any_range else [])
    return [claim for claim in bands if (claim.location.page or 0) <= (bands[0].location.page or 0) + 1]


def _is_beside(one: Claim, other: Claim) -> bool:
    return one.location.row is not None and (one.location.block, one.location.row) == (
        other.location.block,
        other.location.row,
    )


def _is_band(claim: Claim) -> bool:
    """`2.4 GHz` is a name, and a downlink is not transmitted."""
    low, high = claim.emitter.band or (0, 0)
    is_name = low == high and claim.unit == "GHz" and 2000 < low < 7000 and not low % 100
    is_downlink = any(one.family in CELLULAR and one.excludes(low) for one in claim.emitter.radios)
    return 0 < low <= high <= max(_WIDEST_BAND * low, 1) and not (is_name or is_downlink)


def _is_channel_range(emitter: Emitter) -> bool:
    """Rule text gives the edges of an allocation. Only a product has first and last channels, or an uplink's name."""
    low, high = band = emitter.band or (0, 0)
    if any(radio.family in CELLULAR and radio.frequencies for radio in emitter.radios):
        return low < high and any(_fits(radio, band) for radio in emitter.radios)
    within = low < high and usual_band(low) is not None and usual_band(low) == usual_band(high)
    return within and not all(end % 25 == 0 or end in (*BAND_EDGES, 2483, 5470, 5895) for end in band)


def _by_plan(claims: Sequence[Claim]) -> list[Claim]:
    """One channel seldom tells whose a table of powers is. Its first and last may."""
    found = []
    for _, run in groupby(claims, lambda claim: (claim.what, claim.location.block)):
        table = list(run)
        ends = [claim.emitter.band[0] for claim in table if claim.emitter.band and claim.what == "max_power"]
        named = any(
            one.emitter.radios or one.location.row is None or len(set(one.emitter.band or ())) > 1 for one in table
        )
        radios = radios_by_channels((min(ends), max(ends))) if ends and not named else ()
        found += [replace(one, emitter=Emitter(radios, one.emitter.band, True)) if radios else one for one in table]
    return found


def attributed(claims: Sequence[Claim], named: Iterable[Radio]) -> list[Claim]:
    """`named` are the radios of the exhibit's description, as often as it names each."""
    names = [radio for radio, _ in Counter(named).most_common()]
    claims = [replace(claim, emitter=_numbered(claim.emitter, names)) for claim in _by_plan(claims)]
    bands = [replace(claim, emitter=_named(claim.emitter, names)) for claim in claims if claim.what == "band"]
    bands = [claim for index, claim in enumerate(bands) if not any(_holds(one, claim) for one in bands[:index])]
    declared = [claim.emitter for claim in bands]
    found = [*bands]
    for claim in claims:
        if claim.what in ("max_power", "antenna_gain"):
            if emitter := _owner(claim, declared, names):
                found.append(replace(claim, emitter=emitter))
        elif claim.what != "band":
            found.append(claim)
    return _highest(found)


def _holds(wider: Claim, claim: Claim) -> bool:
    """Whether a band adds nothing to an earlier one, as the channels of a list do not."""
    a, b = wider.emitter, claim.emitter
    within = a.band and b.band and a.band[0] <= b.band[0] and b.band[1] <= a.band[1]
    return bool(within and str(a) == str(b) and a.may_be(b))


def _is_fundamental(field: Claim, at: float, declared: Sequence[Emitter]) -> bool:
    """A field that the limits on spurious emissions would let pass is noise, a harmonic or a band edge."""
    is_strong = field.value > (0.0075 if at > 1000 else 0.0003)  # 74 and 60 dBµV/m at 3 m, in mW.
    in_band = not declared or any(one.band and one.band[0] - 1 <= at <= one.band[1] + 1 for one in declared)
    return is_strong and in_band and at not in BAND_EDGES


def _owner(claim: Claim, declared: Sequence[Emitter], names: Sequence[Radio]) -> Emitter | None:
    """None for a figure at a frequency where the product does not transmit: a harmonic or a spurious emission."""
    emitter = claim.emitter
    if emitter.band:
        if "field" in claim.marks and not _is_fundamental(claim, emitter.band[0], declared):
            return None
        within = [one for one in declared if Emitter(band=one.band).shares_band(Emitter(band=emitter.band))]
        known = [radio for one in within if not one.guessed for radio in one.radios]
        return _named(emitter, known or names)
    if "field" in claim.marks and claim.location.row is not None and not declared:
        return None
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
