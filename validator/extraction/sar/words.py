"""The words of SAR reports. Every pattern here is for text that went through `folded`."""

import re
from functools import lru_cache

_CIRCLED = {ord(sign): f"({number})" for number, sign in enumerate("①②③④⑤⑥⑦⑧⑨", 1)}
_SIGNS = _CIRCLED | str.maketrans(
    {"Σ": " sum ", "∑": " sum ", "Δ": " delta ", "∆": " delta ", "ɛ": "ε", "ϵ": "ε", "（": "(", "）": ")", "＋": "+"}
    | dict.fromkeys("‐‑‒–—−", "-")
)
_LONG_WORDS = re.compile(
    r"measured|measurement|reported|frequency|conducted|conductivity|permittivity|normali[sz]ed|deviation|separation"
    r"|distance|position|uncertainty|tolerance|distribution|divisor|maximum|scaling|simultaneous|repeated|bluetooth"
)

_CUES = {
    "sar": r"(?<![a-z])(ps)?sar(?![a-z])|w ?/ ?kg|mw ?/ ?g\b|(?<![\d.])10? ?-?g(m|ram)?s?\b",
    "sar_unit": r"w ?/ ?kg|mw ?/ ?g\b",
    "1g": r"(?<![\d.])1 ?-?g(m|ram)?s?\b",
    "10g": r"(?<![\d.])10 ?-?g(m|ram)?s?\b",
    "permittivity": r"permittiv|ε|epsilon|dielectric const|\be ?'(?!')|\ber\b|\beps",
    "conductivity": r"conductiv|σ|sigma|\bs ?/ ?m\b|mho",
    "measured": r"\bmeas|actual|\braw\b|original|initial|\binit\b",
    "target": r"target|\btgt\b|\bref(erence|\.|\b)|nominal|certificate|expected|required|desired|recommended",
    "deviation": r"\bdev(iation|\.|\b)|delta|\bdiff|error|\bdrift|variation|variance|offset",
    "limit": r"limit|criteri|threshold",
    "sum": r"\bsum(med|mation|s)?\b|total|combined|aggregate",
    "simultaneous": r"simult|multi-?(band|tx)|co-?locat|concurrent",
    "splsr": r"splsr|spslr|separation ratio|peak location.*ratio",
    "highest": r"highest|\bmax|summary|worst|largest|compliance|attestation",
    "repeat": r"repeat|variabilit|re-?test|re-?run|re-?meas",
    "estimate": r"estimat",
    "frame": r"frame|time[ -]?(based )?av|source[ -]based",
    "dipole": r"dipole|validation (kit|antenna|source)|\bd\d{3,4}v\d|\bd\dghz|\bsid ?\d|\bcla ?-?\d",
    "probe": r"(?<!dielectric )(?<!temperature )probe(?! kit)|\be[xst]3dv",
    "electronics": r"\bdae|acquisition",
    "system_check": r"system ?(performance )?(check|verif|valid)|dipole|validation|verification",
    "combined": r"combined(?! (probe|effect))|\brss\b|root.sum|^u ?c\b",
    "expanded": r"expanded|extended",
    "general": r"uncontrolled|general (pop|pub)",
    "occupational": r"(?<!un)controlled (env|exp|use|lim)|occupational",
    "heading": r"freq|\bsar\b|mode|band|position|power|target|meas|date|channel|\bch\b|uncert|w/kg|dbm|limit|\bsum",
}
_COMPILED = {name: re.compile(pattern) for name, pattern in _CUES.items()}

_CONDITIONS = {
    "head": r"\bhead\b(?! ?(liquid|tissue|simul))|cheek|\btilt|\bear\b|mouth"
    r"|(?<!rear )(?<!back )(?<!front )(?<!top )(?<!bottom )\bface\b(?! down)"
    r"|(left|right)[ -]*(hand )?touch",
    "body-worn": r"body[ -]*worn|\bworn\b(?<!wrist-worn)(?<!wrist worn)(?<!limb-worn)|belt|holster",
    "hotspot": r"hot ?-?spot|router",
    "limb": r"extremit|\blimbs?\b|phablet|product[ -]specific|wrist|\bhands?\b(?! ?(touch|tilt|cheek|side|-?held))",
    "body": r"\bbody\b(?![ -]*worn)(?! ?(liquid|tissue|simul))|trunk|torso",
}
_SIDES = {
    "front": r"front|face up",
    "back": r"\bback\b(?! ?-?off)|\brear|face down",
    "top": r"\btop\b",
    "bottom": r"bottom",
    "left": r"\bleft|\bl[ -](cheek|tilt|touch)",
    "right": r"\bright|\br[ -](cheek|tilt|touch)",
}


@lru_cache(maxsize=8192)
def folded(text: str) -> str:
    """In lower case on one line, without footnote marks. Σ becomes a word first, since its lower case is σ."""
    text = re.sub(r"\^\{[^}]*\}", "", text.translate(_SIGNS)).replace("_{", " ").replace("}", " ").lower()
    text = re.sub(r"([a-z]+)-?\n([a-z]+)", lambda m: m[1] + m[2] if _LONG_WORDS.fullmatch(m[1] + m[2]) else m[0], text)
    return " ".join(text.replace("-\n", "-").replace("_", " ").split())


@lru_cache(maxsize=65536)
def says(text: str, *cues: str) -> bool:
    """Whether a text has any of these cues."""
    return any(_COMPILED[cue].search(text) for cue in cues)


def one_of(text: str, *cues: str) -> str:
    """The only one of these cues that a text has, or nothing."""
    found = [cue for cue in cues if says(text, cue)]
    return found[0] if len(found) == 1 else ""


@lru_cache(maxsize=8192)
def conditions_in(text: str) -> tuple[str, ...]:
    found = [name for name, pattern in _CONDITIONS.items() if re.search(pattern, text)]
    if "body" in found and "hotspot" in found and re.search(r"body ?(/|&|and|,)|(/|&|and) ?body", text):
        found.append("body-worn")
    narrower = {"body-worn", "hotspot"} & set(found)
    return tuple(dict.fromkeys(name for name in found if name != "body" or not narrower))


@lru_cache(maxsize=8192)
def position_in(text: str) -> str:
    if edge := re.search(r"\bedge ?(\d|[a-f])\b(?! ?(mm|tx|slot))", text):
        return f"edge {edge[1]}"
    sides = [name for name, pattern in _SIDES.items() if re.search(pattern, text)]
    at_ear = sides in (["left"], ["right"]) and re.search(r"tilt|cheek|touch", text)
    if at_ear:
        return f"{sides[0]} {'tilt' if 'tilt' in text else 'cheek'}"
    return " ".join(sides)
