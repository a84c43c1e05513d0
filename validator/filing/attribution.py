"""Says which radio each figure of an exhibit is about, and keeps the highest of each."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from validator.engine.evaluated import Emitter
from validator.engine.exhibits import Claim
from validator.filing.pages import Page
from validator.radios import CELLULAR, Band, Radio, radios_in, sub_band, usual_band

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


def attributed(claims: Sequence[Claim], pages: Sequence[Page]) -> list[Claim]:
    """`pages` are those that may name the exhibit's radios."""
    counts = Counter(radio for page in pages for line in page.text.split("\n") for radio in radios_in(line[:300]))
    names = [radio for radio, _ in counts.most_common()]
    claims = [replace(claim, emitter=_numbered(claim.emitter, names)) for claim in claims]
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


def _owner(claim: Claim, declared: Sequence[Emitter], names: Sequence[Radio]) -> Emitter | None:
    """None for a figure at a frequency where the product does not transmit: a harmonic or a spurious emission."""
    emitter = claim.emitter
    if emitter.band:
        at = emitter.band[0]
        if (
            "field" in claim.marks
            and declared
            and not any(o.band and o.band[0] - 1 <= at <= o.band[1] + 1 for o in declared)
        ):
            return None
        within = [one for one in declared if Emitter(band=one.band).shares_band(Emitter(band=emitter.band))]
        known = [radio for one in within if not one.guessed for radio in one.radios]
        return _named(emitter, known or names)
    fitting = [one for one in declared if one.may_be(emitter)]
    if len(set(map(str, fitting))) != 1:
        return emitter
    ends = [end for one in fitting for end in one.band or ()]
    return replace(fitting[0], band=(min(ends), max(ends)))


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
