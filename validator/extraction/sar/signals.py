"""What the name of a row or column says of the signals that it stands for."""

import re
from dataclasses import dataclass
from functools import lru_cache

from validator.extraction.sar.words import folded
from validator.radios import CELLULAR, ISM_2400, Band, Radio, band_named, radios_in

_ROMAN = {"ii": "2", "iv": "4", "v": "5", "viii": "8", "i": "1"}
_OLD_NAMES = {"850": "5", "835": "5", "1900": "2", "1700": "4", "1750": "4", "900": "8", "1800": "3", "2100": "1"}
_REGIONAL = {"aws": "1700", "pcs": "1900", "cell": "850", "dcs": "1800"}
_NUMBER = r"(?:\d{1,2}|viii|iv|ii|v|i)(?![\da-z]|\.\d)"
_BANDS = re.compile(
    rf"(?:\bband ?|(?<![a-z\d.])[bn](?=\d)|(?:lte|wcdma|umts|[ft]dd) ?)({_NUMBER}(?: ?/ ?[bn]?{_NUMBER})*)"
)
_RANGE = re.compile(r"(?<![\d.])(\d{3,4}(?:\.\d+)?) ?(?:mhz)? ?(?:-|~|to) ?(\d{3,4}(?:\.\d+)?)(?![\d.])")
_ANTENNA = re.compile(
    r"\b(?:ant(?:enna)?|chain|(?<!\d )(?<!\d)tx(?=\d\b))\.? ?#?(\d+|[a-d]\b)|\b(aux|mimo)\b|\b(main)\b"
)
_MORE_FAMILIES = {
    "NR": r"\bfr1\b|(?<![a-z\d.])n\d{1,2}\b(?<!n20)(?<!n40)",
    "Bluetooth": r"\b[23]?-?dh[135]\b|gfsk",
}
_IDLE_WORDS = {"sar", "w", "kg", "g", "mm", "mhz", "ghz", "band", "test", "of", "and", "the", "with", "max", "side"}
_CLASSES = (
    (r"wwan|cellular|licen[sc]ed|\b(pc[ebt]|tn[ebf]|cbe)\b|\b[234]g\b(?<![.\d]4g)", CELLULAR, None),
    (r"\bdts\b", {"Wi-Fi"}, ISM_2400),
    (r"\bnii\b", {"Wi-Fi"}, (5150, 5895)),
    (r"\bdss\b", {"Bluetooth"}, None),
)


@dataclass(frozen=True, slots=True)
class Signal:
    """Each part is empty where the name leaves it open."""

    families: frozenset[str] = frozenset()
    bands: frozenset[str] = frozenset()
    """By 3GPP number."""
    span: Band | None = None
    antennas: frozenset[str] = frozenset()
    width: float | None = None
    """Of a Wi-Fi channel, in MHz."""

    @property
    def is_named(self) -> bool:
        return bool(self.families or self.bands or self.span)

    @property
    def uplinks(self) -> list[Band]:
        return [band for number in sorted(self.bands) if (band := Radio("LTE", number).frequencies)]


def _bands(text: str) -> frozenset[str]:
    numbers = [re.sub(r"^[bn]", "", one.strip()) for match in _BANDS.findall(text) for one in match.split("/")]
    old = re.findall(r"(?<![\d.])(850|835|1900|1700|1750|900|1800|2100)(?![\d.])", _RANGE.sub("", text))
    old += [_REGIONAL[name] for name in re.findall(r"\b(aws|pcs|cell|dcs)\b", text)] * (not old)
    return frozenset(_ROMAN.get(one, one) for one in numbers) or frozenset(_OLD_NAMES[one] for one in old)


def _span(text: str, radios: tuple[Radio, ...]) -> Band | None:
    ranges = [
        (float(low), float(high)) for low, high in _RANGE.findall(text) if 0.7 * float(high) < float(low) < float(high)
    ]
    if ranges:
        return min(ranges)[0], max(high for _, high in ranges)
    if any(radio.family in CELLULAR for radio in radios):
        return None
    spaced = re.sub(r"(?<=[a-z])(?=\d)", " ", text.replace("5.5", "5.6"))
    spaced = re.sub(r"(\d\.\d) ?/ ?(?=\d\.\d ?g)", r"\1g ", spaced)
    spaced = re.sub(r"(nii\W*\d[ac]?) ?(?:/|&|,|and) ?(?=\d)", r"\1 nii-", spaced)
    wifi = [radio.frequencies for radio in radios if radio.family == "Wi-Fi" and radio.band]
    return band_named(spaced) or (wifi[0] if len(wifi) == 1 else None)


@lru_cache(maxsize=8192)
def telling_words(name: str) -> frozenset[str]:
    """The words of a name that may tell its row from others, such as those of an accessory."""
    return frozenset(re.findall(r"\b[a-z]+\d*\b", folded(name))) - _IDLE_WORDS


@lru_cache(maxsize=8192)
def signal_of(name: str) -> Signal:
    text = re.sub(r"(?<=\b\d) (?=\d{3}\b)", "", folded(name))
    radios = radios_in(text)
    families = {radio.family for radio in radios}
    if "Wi-Fi" not in families:
        families |= {family for family, pattern in _MORE_FAMILIES.items() if re.search(pattern, text)}
    bands = _bands(text) if families <= CELLULAR else frozenset()
    span = None if bands else _span(text, radios)
    for pattern, members, band in _CLASSES:
        if not families and re.search(pattern, text):
            families, span = set(members), span or band
    antennas = frozenset("".join(groups) for groups in _ANTENNA.findall(text))
    width = re.search(r"(?:ht|he|11n|11a[cx])[ (-]*(40|80|160)\b", text)
    return Signal(frozenset(families), bands, span, antennas, float(width[1]) if width else None)
