"""Radios by the names that reports give them, and the frequencies that those names imply."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

Band = tuple[float, float]

_FAMILIES = {
    "HaLow": r"(?:wi-?fi )?halow|(?:802\.)?11ah",
    "Wi-Fi": r"wi-?\s?fi|[wr]lan|wireless ?lan|802\.11\w*|u-?nii"
    r"|\b11(?:a[cx]?|be?|g|n)(?:\b|\d)|\b(?:v?ht|he) ?(?:20|40|80)",
    "Bluetooth": r"blue\s?tooth|(?<![a-z])(?:bt|ble|btle|edr)(?![a-z])|\ble[ _-]?(?:\d+ ?[mk]|coded)|^le\b",
    "Zigbee": r"zig\s?bee|802\.15\.4",
    "Thread": r"\bthread\b",
    "Z-Wave": r"z-?\s?wave",
    "LoRa": r"lora",
    "Sigfox": r"sigfox",
    "NFC": r"\bnfc\b",
    "RFID": r"rfid",
    "Radar": r"\bradar|\bfmcw",
    "UWB": r"\buwb\b",
    "DECT": r"\bdect\b",
    "GSM": r"gsm|e?gprs|\bpcs ?1900|\bdcs ?1800",
    "WCDMA": r"w-?cdma|umts|hs[du]?pa",
    "CDMA": r"(?<!w)(?<!w-)cdma|evdo",
    "LTE": r"\blte|cat[ .-]?m1?\b|nb-?iot|\bemtc",
    "NR": r"(?<!-)\bnr\b(?![-.] ?\d|\.)",
}
_NAME = re.compile("|".join(f"({pattern})" for pattern in _FAMILIES.values()))
CELLULAR = {"GSM", "WCDMA", "CDMA", "LTE", "NR"}
_ROMAN = {"i": "1", "ii": "2", "iv": "4", "v": "5", "viii": "8"}

# Uplink edges in MHz, by 3GPP band number or by the older name.
# fmt: off
_UPLINKS: dict[str, Band] = {
    "1": (1920, 1980), "2": (1850, 1910), "3": (1710, 1785), "4": (1710, 1755), "5": (824, 849), "7": (2500, 2570),
    "8": (880, 915), "12": (698, 716), "13": (777, 787), "14": (788, 798), "17": (704, 716), "20": (832, 862),
    "25": (1850, 1915), "26": (814, 849), "28": (703, 748), "30": (2305, 2315), "38": (2570, 2620),
    "40": (2300, 2400), "41": (2496, 2690), "42": (3400, 3600), "48": (3550, 3700), "66": (1710, 1780),
    "71": (663, 698), "77": (3300, 4200), "78": (3300, 3800), "85": (698, 716),
    "800": (817, 849), "850": (824, 849), "900": (880, 915), "1800": (1710, 1785), "1900": (1850, 1910),
    "2100": (1920, 1980),
}
# fmt: on
ISM_2400: Band = (2400, 2483.5)
_WIFI: dict[str, Band] = {"2.4": ISM_2400, "5": (5150, 5895), "6": (5925, 7125)}
# fmt: off
_UNII: dict[str, Band] = {
    "1": (5150, 5250), "2a": (5250, 5350), "2c": (5470, 5725), "3": (5725, 5850),
    "5": (5925, 6425), "6": (6425, 6525), "7": (6525, 6875), "8": (6875, 7125),
}
# fmt: on
_NICKNAMES = {"2.4": ISM_2400, "5": (5150, 5850), "6": _WIFI["6"]} | {
    name: _UNII[number]
    for name, number in {"5.2": "1", "5.3": "2a", "5.6": "2c", "5.8": "3", "6.2": "5", "6.4": "6", "6.7": "7"}.items()
}
_SUB_GHZ: Band = (902, 928)
_FIXED: dict[str, Band] = {
    **dict.fromkeys(["Bluetooth", "Zigbee", "Thread"], ISM_2400),
    **dict.fromkeys(["Z-Wave", "LoRa", "Sigfox", "HaLow"], _SUB_GHZ),
    "NFC": (13.553, 13.567),
    "DECT": (1920, 1930),
}
_OPEN_BAND = {"HaLow", "Z-Wave", "LoRa", "Sigfox", "Zigbee", "DECT"}
"""Families that exist in other bands too, so that a frequency outside the usual one is no contradiction."""


@dataclass(frozen=True, slots=True)
class Radio:
    family: str
    band: str = ""

    def __str__(self) -> str:
        if self.family == "Wi-Fi" and self.band:
            return f"Wi-Fi {self.band} GHz"
        return (
            f"{self.family} {'band ' if self.family in CELLULAR and 0 < len(self.band) < 3 else ''}{self.band}".strip()
        )

    @property
    def frequencies(self) -> Band | None:
        if self.family in CELLULAR:
            return _UPLINKS.get(self.band)
        return _WIFI.get(self.band, (2400, 7125)) if self.family == "Wi-Fi" else _FIXED.get(self.family)

    @property
    def transmitter(self) -> str:
        """Modes of one transmitter take turns; different transmitters may run together."""
        return "cellular" if self.family in CELLULAR else self.family

    @property
    def is_open(self) -> bool:
        return self.family in _OPEN_BAND

    def excludes(self, frequency: float) -> bool:
        band = self.frequencies
        return band is not None and not self.is_open and not band[0] - 1 <= frequency <= band[1] + 1

    def may_be(self, other: "Radio") -> bool:
        same_band = self.band == other.band or not self.band or not other.band or self.family == "Bluetooth"
        return self.family == other.family and same_band


def _band(family: str, name: str, before: str, after: str) -> str:
    if family == "Bluetooth":
        return "LE" if re.search(r"le|low\s?energy", name.replace("blue", "") + after[:12]) else ""
    if family == "Wi-Fi":
        match = re.match(r"[\s(_:-]*(2\.4|5|6)(?:\.\d+)?(?:\s?g|(?![\d.]))", after) or re.search(
            r"(2\.4|5|6)(?:\.\d+)?\s?g(?:hz)?[\s_-]*$", before
        )
        if match and not re.fullmatch(r"\W*[56]" if "nii" in name else r"\W*6", match.group()):
            return match.group(1)
        if "nii" in name and re.match(r"[\s_-]*(?:band ?)?[5-8](?![\d.]|\s?g)", after):
            return "6"
        return "2.4" if re.search(r"11[bg](?!e)", name) else "5" if re.search(r"11a(?![xhdy])|nii", name) else ""
    if family in CELLULAR:
        if match := re.match(
            r"[\s_-]*(?:fdd|tdd)?[\s_-]*(?:band|b|n)?[\s_-]*(\d{1,4}|viii|iv|v|ii|i)(?![\da-ln-z.])", after
        ):
            return _ROMAN.get(match.group(1), match.group(1))
        return re.sub(r"\D", "", name) if family == "GSM" else ""
    return ""


@lru_cache(maxsize=4096)
def radios_in(text: str) -> tuple[Radio, ...]:
    text = re.sub(r"(?<=\d),(?=\d)", ".", text.lower().replace("\n", " "))
    found: list[Radio] = []
    for match in _NAME.finditer(text):
        family = list(_FAMILIES)[(match.lastindex or 1) - 1]
        found.append(Radio(family, _band(family, match.group(), text[: match.start()][-12:], text[match.end() :][:24])))
    banded = {radio.family for radio in found if radio.band and radio.family != "Bluetooth"}
    return tuple(dict.fromkeys(radio for radio in found if radio.band or radio.family not in banded))


class Affinity(IntEnum):
    DIFFERENT = 0
    UNKNOWN = 1
    RELATED = 2
    SAME = 3


@lru_cache(maxsize=4096)
def words_of(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"[a-z]+|\d+(?:\.\d+)?", name.lower())) - {"mode", "mhz", "ghz", "band", "for", "the"}


_MODES = (
    r"(?:802\.)?11 ?(a[cx]?|be?|g|n)(?![a-gi-uw-z])",
    r"(?:t|he|n|a[cx]|bw)[ (_-]*(20|40|80|160)(?!\d)",
    r"\b([12]) ?m(?:bps)?\b",
    r"(gfsk|dqpsk|8-?dpsk)",
    r"nii\W*(\d[ac]?)(?![\d.])",
    r"\b5\.([2368]) ?g",
    r"(?:ant(?:enna)?|chain)\W*(\d)",
)


def modes_in(name: str) -> tuple[frozenset[str], ...]:
    """What a name says of each thing that tells the modes of one radio apart: standard, width, rate, antenna."""
    return tuple(frozenset(re.findall(mode, name.lower())) for mode in _MODES)


def _modes_differ(one: str, other: str) -> bool:
    return any(a and b and not a & b for a, b in zip(modes_in(one), modes_in(other), strict=True))


def cellular_band(name: str) -> Radio | None:
    """The band of a name such as "B12" or "Band 66", for a report that is known to be of a cellular radio."""
    match = re.search(r"(?i)(?<![a-z\d])(?:b|band ?|n)(\d{1,2})(?![\d.a-z])", name)
    return Radio("LTE", match.group(1)) if match and match.group(1) in _UPLINKS else None


@lru_cache(maxsize=65536)
def affinity(one: str, other: str) -> Affinity:
    """Whether two names speak of the same transmitter."""
    if not one or not other:
        return Affinity.UNKNOWN
    if words_of(one) == words_of(other):
        return Affinity.SAME
    ours, theirs = radios_in(one), radios_in(other)
    if ours and theirs:
        if set(ours) & set(theirs) and not _modes_differ(one, other):
            return Affinity.SAME
        return Affinity.RELATED if any(a.may_be(b) for a in ours for b in theirs) else Affinity.DIFFERENT
    nested = words_of(one) and words_of(other) and (words_of(one) < words_of(other) or words_of(other) < words_of(one))
    return Affinity.RELATED if nested and not _modes_differ(one, other) else Affinity.UNKNOWN


def is_nominal(frequency: float) -> bool:
    """Whether a frequency in MHz is a round figure or the edge of a band, and so need be no channel."""
    edges = (edge for bands in (_UPLINKS, _WIFI, _FIXED) for band in bands.values() for edge in band)
    return frequency % 25 == 0 or frequency < 600 or any(abs(frequency - edge) <= 1 for edge in edges)


def is_uplink(frequency: float) -> bool:
    return any(low <= frequency <= high for low, high in _UPLINKS.values())


def usual_band(frequency: float) -> Band | None:
    """The unlicensed band that a channel lies in."""
    bands = (*_WIFI.values(), _SUB_GHZ)
    return next((band for band in bands if band[0] <= frequency <= band[1]), None)


def sub_band(band: Band | None) -> Band | None:
    """The U-NII sub-band that holds all of a band. Each has its own power and gain."""
    return next((one for one in _UNII.values() if band and one[0] <= band[0] and band[1] <= one[1]), None)


def band_named(text: str) -> Band | None:
    """The band that a nickname stands for: `2.4G`, `5 GHz`, `5.8G` or `U-NII-3`."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text.lower())
    numbered = re.findall(r"nii[\s_-]*(?:band ?)?(2[ac]|[135-8])(?![\d.]|\s?g)", text)
    names = re.findall(r"(?<![\d.])(2\.4|5(?:\.[1-8])?|6(?:\.\d)?) ?g(?:hz)?\b(?! ?(?:nr|[-~] ?\d))", text)
    bands = [_UNII[name] for name in numbered] or [_NICKNAMES.get(name) or _NICKNAMES[name[0]] for name in names]
    if not bands:
        return None
    return (min(bands)[0], max(bands)[1]) if ISM_2400 not in bands else bands[0]
