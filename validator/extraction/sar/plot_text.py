"""The phrases that SAR systems print beside a plot."""

import re

_VALUE = r"(?P<value>[-+−]?\d+(?:[.,]\d+)?)"
# Where the area scan and the zoom scan stand side by side, the second figure counts.
_LAST = rf"(?:(?:[-+−]?\d+[.,]\d+|n/a)[ \t]+)?{_VALUE}"
_UNIT = r"[(\[] ?(?:w/kg|mw/g) ?[)\]]"


def _sar(grams: int) -> re.Pattern[str]:
    mass = rf"\s?(?:_\{{)?\(?\s?{grams}\s?g\s?\)?\}}?"
    return re.compile(rf"(?i)sar{mass}\s*(?:[=:]\s*|{_UNIT}\s*[=:]?\s*(?=\d+[.,])){_LAST}")


SAR = {"1g": _sar(1), "10g": _sar(10)}
FREQUENCY = re.compile(
    rf"(?i)(?:freq(?:uency|\.)?|\bf)\s*(?:[(\[]mhz[)\]][^\d\n]*\n?|[:=])\s*{_VALUE}|(?P<bare>\d{{3,4}}(?:\.\d+)?) ?mhz"
)
DRIFT = re.compile(rf"(?i)(?:drift|variation)\s*(?P<before>[(\[](?:db|%)[)\]])?\s*[=:]?\s*{_LAST}\s*(?P<after>%)?")
LIQUID = {
    "conductivity": re.compile(rf"(?i)(?:σ|conductivity)\s*(?:[(\[]s/m[)\]])?[ =:]*{_VALUE}"),
    "permittivity": re.compile(rf"(?i)(?:ε(?:_\{{)?r\}}?|(?<!\] tsl )permittivity(?: \(real part\))?)[ =:]*{_VALUE}"),
}
INPUT = re.compile(rf"(?i)(?:\bpin|input power|forward power)\s*[=:]\s*{_VALUE}\s*(?P<after>mw|dbm|w)")
OPENING = re.compile(
    r"(?im)test lab|^\W*(?:(?:plot|figure|measurement|id|run|line)\s*(?:no\.?)?[\s#:]*[a-z]?[.-]?\d+|\d+#)"
    r"|\bdate(?:/time)?\s*:"
)
NUMBER = re.compile(
    r"(?im)^\W*(?:(?:plot|id|fig(?:ure|\.)?)\s*(?:no\.?)?[\s:#]*([a-z]?[.-]?\d+)\b|([a-z]?\d{1,3})[_#])"
)
CHECK = re.compile(r"(?i)system\s*(performance\s*)?(check|verif|valid)|dut:\s*(dipole|d\d+\w*v\d)")
SCAN = re.compile(r"(?i)zoom|area scan|medium|phantom|probe|drift|variation")
LONGEST = 2500
"""The characters from the start of a plot's text to its SAR."""


def is_plot(text: str) -> bool:
    return bool(SAR["1g"].search(text) and SCAN.search(text))
