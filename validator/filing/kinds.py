"""Tells what kind of exhibit a document is, from its words. File names are not trusted."""

import re
from collections.abc import Sequence

from validator.engine.exhibits import Kind

_TITLE = 700
"""The characters at the start of a document in which its title stands."""
_SAMPLE = 60_000


def _cues(*patterns: str) -> list[re.Pattern[str]]:
    """Patterns for lower-cased text. Each counts once, however often it is found."""
    return [re.compile(pattern.replace(" ", r"\s*")) for pattern in patterns]


# fmt: off
_GRANT = _cues("grant of equipment", "fcc identifier", "name of grantee", "rule parts", "date of grant", "grant notes")
_TESTS = _cues(
    "spurious", "band -? edge", "occupied (channel )?bandwidth|db bandwidth|emission bandwidth", "spectral density",
    "conducted emission", "radiated emission", "antenna requirement", "dwell time|time of occupancy",
    "frequency stability", "restricted (frequency )?band", "rbw|resolution bandwidth", r"c63\.(10|26|4)",
)
_LAB = _cues(r"report (no|number|#)", "test (report|result|data)", "appendix|annex", "verdict")
_RESULTS = _cues("output power|conducted power", "duty cycle", "field strength of")
_EXPOSURE = _cues(
    "447498", r"1\.1310", r"1\.1307", r"2\.109[13]", "w / c?m", "power density", r"mpe\b|permissible exposure",
    "exclusion|exempt", "tune -? up", "rss -? 102", "62311|62479|50663|50665|icnirp", "bulletin 65|oet -? 65",
    "exposure (evaluation|assessment|report|analysis|calculation|exhibit)", "threshold", r"sar\b",
    "(safe|safety|compliance) (distance|boundary)", "general population|uncontrolled exposure",
)
_STANDARD = re.compile(r"447498|1\.13(07|10)|2\.109[13]|rss\s*-?\s*102|62311|62479|50663|50665|bulletin\s*65")
_EXPOSURE_TITLE = re.compile(r"exposure|\bmpe\b|\bsar\b|\bemf\b|hazard|health")
_MANUAL_TITLE = _cues(
    r"\bguide\b(?! (horn|antenna))|handbook|quick start|getting started|说明书|(?<!the\s)\bmanual\b(?! test)",
    r"instructions\b|instruction (sheet|book|leaflet)|hardware[_\s]design",
)
_MANUAL = _cues(
    "harmful interference", "void the user|authority to operate", "reorient or relocate", "warranty",
    "troubleshoot", r"your\b", r"press\b", "undesired operation", "in the box|package contents|box contents",
    "installed and operated",
)
_ANTENNA = _cues(
    r"v\.?s\.?w\.?r|驻波", r"return loss|s11\b", "efficiency|效率", "radiation pattern|[23]d pattern|方向图",
    "impedance", "polari[sz](ation|ed)", "axial ratio|front.to.back|beam -? width", "omni",
    "peak gain|gain (\\( )?dbi|增益", "antenn?a (spec|data|test|measure|type)|天线",
)
# The parts of 47 CFR under which transmitters are tested.
_RADIO_PART = re.compile(
    r"\b15\.(2[1-5]\d|3[12]\d|407|5[01]\d)\b|subpart\s*[c-f]\b|\b2\.10(46|49|5[135])\b"
    r"|\b(parts?|fcc|cfr)\s*(15\s?[c-f]|2[2457][a-z]?|74|8[07]|9[0567][a-z]?|101)\b"
)
_MEASURED = _cues(r"\blimit", r"margin|\bpass|complie[sd]", r"\beut\b|under test|\bdut\b", r"dbm|dbuv|db.v/m")
_IMPERATIVE = re.compile(
    r"(?m)(?:^|[.:,] )(?:please )?(plug|mount|install|connect|keep|press|open|tap|insert|place|put|turn|screw|clip|fix"
    r"|attach|fasten|wear|bring|choose|download|scan|hold|charge|make sure|do not|never|use only)\b"
)
_SAR_LAB = _cues("phantom", "tissue|liquid", "zoom scan", "area scan", "permittivity", "system (check|validation)")
# fmt: on
_LETTER = re.compile(r"\bdear\b|sincerely|faithfully|to whom it|confidentiality|hereby")
_POWER = re.compile(r"dbm|dbw|[\d (]m?w\b|watt|v ?/ ?m|a/m")


def _count(cues: Sequence[re.Pattern[str]], text: str) -> int:
    return sum(cue.search(text) is not None for cue in cues)


def _sample(texts: Sequence[str]) -> str:
    return "\n".join(texts)[:_SAMPLE].lower()


def measures_sar(texts: Sequence[str]) -> bool:
    text = _sample(texts)
    return "sar" in text and _count(_SAR_LAB, text) >= 4


def evaluates_exposure(texts: Sequence[str]) -> bool:
    """Whether an exhibit of another kind may have a section on exposure."""
    return any(_count(_EXPOSURE, text.lower()) >= 2 for text in texts)


def is_titled_exposure(texts: Sequence[str]) -> bool:
    title = "\n".join(texts[:2]).lstrip()[:_TITLE].lower()
    return _EXPOSURE_TITLE.search(title) is not None


def kind_of(texts: Sequence[str]) -> Kind:
    text = _sample(texts)
    title = text.lstrip()[:_TITLE]
    if _count(_GRANT, text[:4000]) >= 3:
        return "grant"
    tests, manual = _count(_TESTS, text), _count(_MANUAL, text)
    orders = len(set(_IMPERATIVE.findall(text)))
    if _count(_MANUAL_TITLE, title) and manual >= 2 and tests < 5:
        return "manual"
    if measures_sar(texts):
        return "other"
    exposure, lab = _count(_EXPOSURE, text), _count(_LAB, text)
    titled = is_titled_exposure(texts)
    # An exposure report may list the uncertainties of all the lab's tests.
    if tests >= (7 if titled and exposure >= 4 else 3) and (lab or manual < 3):
        return "test_report"
    if manual >= 3 and exposure < 5 and not (lab >= 2 and exposure):
        return "manual"
    if _count(_MANUAL_TITLE, title[:120]) and not (lab or _EXPOSURE_TITLE.search(title[:120])) and exposure < 5:
        return "manual"
    if (exposure + titled >= 3 or (_STANDARD.search(text) and not tests)) and (titled or _POWER.search(text)):
        return "exposure"
    # Antennas are tested too, but against no limit and under no rule part.
    measured = _count(_MEASURED, text)
    regulated = measured and (_RADIO_PART.search(text) or (lab and measured >= 2 and "dbm" in text))
    if regulated and manual < 2 and tests + lab + _count(_RESULTS, text) and _count(_ANTENNA, text) < 4:
        return "test_report"
    if _count(_ANTENNA, text) >= 2 and re.search(r"gain|增益|v\.?s\.?w\.?r", text) and not tests and manual < 2:
        return "antenna"
    if manual >= 2 or _count(_MANUAL_TITLE, title[:200]):
        return "manual"
    if lab and tests + _count(_RESULTS, text) and re.search(r"\d ?[mg]hz|\(mhz\)|\[mhz\]|dbm", text):
        return "test_report"
    if not lab and orders + manual + ("exposure" in text) >= 2 and orders and not _LETTER.search(text):
        return "manual"
    return "antenna" if re.search(r"antenn?a", title) and "dbi" in text else "other"
