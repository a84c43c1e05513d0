"""The role, unit and mass that the heading of a column gives its figures."""

import re
from dataclasses import dataclass

from validator.extraction.sar.words import one_of

_SAR = r"(?=.*((?<![a-z])(ps)?sar(?![a-z])|w ?/ ?kg|mw ?/ ?g\b|(?<![\d.])10? ?-?g\b))(?!.*dbm)"
_NO_SAR_UNIT = r"(?!.*(w ?/ ?kg|mw ?/ ?g\b))"
_POWER = r"(?=.*(power|pwr|dbm|\bm?w\b(?! ?/)|tune|conducted|\be\.?i?\.?r\.?p|\bp ?(max|meas)))"
_SCALED = r"report|scal|adjust|correct|extrapolat|calc|normali|final|tune|compensat|\bmax"
_FREQUENCY = r"(?!.*(range|\| ch\w*\.?( no\.?| #)?$))(?=.*(freq|\b[mg]hz\b|^fr?\b))(?!.*(dbm|w/kg))"

# The first pattern that matches at the start of a heading gives its role. Names in capitals are of words, not numbers.
_COMMON = (
    ("IGNORED", r".*(\bdue\b|(dipole|probe).*\bcal.*date)"),
    ("DATE", r".*(\bdate|\bday\b|test time|performed on|tested on)"),
    ("PLOT", r".*(plot|\bfig(ure|\.|\b)|scan (no|#))"),
    ("IGNORED", r".*(temp|humid|°c|℃|verdict|pass ?/|depth|\bapd\b|w/m)"),
    ("bandwidth", r".*(\bbw\b|band ?width)"),
)
_RESULT = (
    *_COMMON,
    ("CREST", r".*crest"),
    ("drift_factor", rf"{_NO_SAR_UNIT}.*drift.*(factor|scal|comp|corr)"),
    ("drift", rf"{_NO_SAR_UNIT}.*(drift|droop)"),
    (
        "repeat_ratio",
        rf"{_NO_SAR_UNIT}(?!.*(scal|tune|duty)).*(\bratio|largest|max ?/ ?min"
        r"|\bdiff|deviation|variation|(delta|variab|change).*%)",
    ),
    ("IGNORED", r".*(area scan|peak sar|fast sar|margin|% of|\bmpr\b|gain|\bloss)"),
    ("duty_factor", rf"{_NO_SAR_UNIT}(?!.*sar\b(?!.*factor))(?=.*(duty|\bdc\b|\bdf\b)).*(fact|scal|comp|corr|\bsf\b)"),
    ("tune_up_factor", rf"{_NO_SAR_UNIT}.*(factor|coefficient|\bratio|multipl|\bsf\b)"),
    ("sar_limit", rf"{_SAR}(?!.*tune).*limit"),
    (
        "repeated_sar",
        rf"{_SAR}(?!.*(original|initial|\| ({_SCALED})))(?!.*(report|scaled))"
        r".*(repeat|run 2|re-?run|second|2nd|third|3rd|twice|re-?test)",
    ),
    ("interim_sar", rf"{_SAR}(?!.*({_SCALED}))(?!.*100 ?%[^|]*$).*(50 ?%|\bptt\b)"),
    ("measured_sar", rf"{_SAR}(?!.*({_SCALED})[^|]*$).*(meas|\braw|original|initial)"),
    ("measured_sar", rf"{_SAR}(?!.*(report|scal|adjust|tune)).*(meas|\braw)"),
    ("reported_sar", rf"{_SAR}.*({_SCALED})"),
    ("measured_sar", _SAR),
    ("tune_up_factor", r"(?!.*dbm).*(scal(ing|e\b)|correction)"),
    ("duty", r".*(duty|\bdc\b)"),
    ("tolerance", r"(?!.*(dbm|max|incl|with)).*(toler|\btol\b)"),
    ("STATE", r"(?!.*dbm).*(power|pwr).*(state|reduc|back|level|mode|set|index|class)"),
    ("target_power", rf"{_POWER}(?!.*(max|limit|toler|upper)[^|]*$).*(target|nominal|typical)(?!.*\| (meas|max))"),
    ("measured_power", rf"{_POWER}(?!.*(tune|limit|allow|rated|max)[^|]*$)(?!.*tune.*\| \W*dbm).*(meas|actual|init)"),
    ("max_power", rf"{_POWER}.*(tune|limit|allow|rated|upper|declared|max)"),
    ("measured_power", _POWER),
    ("frequency", _FREQUENCY),
    ("distance", r".*(\bdist|\bgap|spacing|separation|\b[mc]m\b)(?!.*khz)"),
    ("sar_limit", r"limit"),
    ("measured_sar", r"measured|original"),
    ("repeated_sar", r".*repeat(ed)?\b"),
    ("reported_sar", r"reported|scaled"),
    (
        "MODE",
        r".*(\bch\b|channel|mode\b|modulat|\brb\b|band|service|rate|\bno\b|#|index|note|remark|\bid\b|\brun\b|serial|s/n|techn)",
    ),
)
_ESTIMATE = (
    ("sar", r".*(estimat|adjusted)"),
    ("addend", r".*reported"),
    ("IGNORED", r".*(ratio|factor)"),
    ("IGNORED", r"(?!.*(tune|upper)).*(limit|threshold|required)"),
    ("exclusion_value", r".*(calc|result|exclusion|value)(?!.*(dbm|mw|mm))"),
    ("max_power", _POWER),
    ("frequency", _FREQUENCY),
    ("distance", r".*(\bdist|\bgap|spacing|separation|\b[mc]m\b)"),
)
_VERIFICATION = (
    *_COMMON,
    ("SERIAL", r"(?!.*(w/kg|sar\b|target|mhz)).*(s/?n\b|serial|dipole|probe|\bdae|\bkit|source)"),
    ("frequency", _FREQUENCY),
    ("input_power", rf"{_NO_SAR_UNIT}(?!.*(sar\b|10? ?g\b|drift)).*(power|\bp ?in\b|input|\bdrive|\bfe+d\b|forward)"),
    ("IGNORED", r".*(power drift|drift.*db|e ?(''|\"|″)|convf)"),
    ("window_low", r".*(\b(min|lower|low)\b[^|]*$)"),
    ("window_high", r".*(\b(max|upper|high)\b[^|]*$)(?<!%\))"),
    ("allowed_deviation", r"(?!.*(dev|delta)[^|]*$).*(limit|toleran|allow|criteri|range|window|accept)"),
    ("deviation", r".*(\bdev(iation|\.|\b)|delta|\bdiff|error|drift|variation|variance|(?<![\d ±]) ?%\W*$|\(%\))"),
    (
        "target",
        r"(?!.*(meas|normali)[^|]*$).*(target|\btgt|\bref(erence|\.|\b)|nominal|certif|expected|required|standard|calibrated)",
    ),
    ("normalised_sar", r".*(normali|\bnorm\b|scaled|(?<![\d.])1 ?w(att)?\b|per w|/w\b|extrapol)"),
    (
        "reading",
        r".*(meas|result|actual|reading|\btest\b|sar|10? ?-?g\b|permittiv|conductiv|dielectric|ε|σ|value|zoom)",
    ),
)
_BUDGET = (
    ("IGNORED", r".*(\bv ?(i|eff)\b|ν|freedom|\bdof\b|\bsec(tion|\.|\b)|clause|\bref\b|(^|\| )no\b|\bitem\b|²)"),
    ("divisor", r".*\bdiv|k$"),
    ("DISTRIBUTION", r".*(distrib|\bdist\b|\bprob\b|probab|\bpdf\b)"),
    ("standard_uncertainty", r".*(\bu ?i\b|^u ?=|\bstd\b|standard|\bstand\b|contribution|\bu ?\()"),
    ("sensitivity", r".*(\bc ?i\b|sensitiv|coeff|weight)"),
    ("standard_uncertainty", r".*(?<![\d.])10? ?-?g"),
    ("uncertainty", r".*(\btol|value|unc|%|error|±)"),
)
_SUM = (
    ("PLOT", r".*(plot|\bfig(ure|\.|\b)|(^|\| )(case|no)\W*(no)?\W*$|#$)"),
    ("splsr_limit", r"(?=.*(splsr|ratio)).*(limit|criteri|threshold)(?!.*\d)"),
    ("splsr", r".*(splsr|spslr|\bratio)[^|]*(\|[^a-z]*)?$"),
    ("coordinate", r"(?!.*(dist|separation)[^|]*$).*((^|[ |(])[xyz] ?\d?\b(?! ?\d*\.)|coordinate|peak loc|peak pos)"),
    ("distance", r".*(\bgap|spacing|test (dist|sep))"),
    ("peak_separation", rf"{_NO_SAR_UNIT}.*(dist|separation|\br ?i\b|\b[mc]m\b)"),
    ("sar_limit", r"(?!.*\bsum).*limit"),
    ("IGNORED", r".*(margin|mhz|dbm|channel|\bch\b|% of|\bter\b)"),
    ("addend", r"(?!.*\bsum)(?=.*(mimo|ant\w* ?\d ?\+ ?\d))[^+]*\+?[^+]*$"),
    ("sar_sum", r".*(\+|\bsum(med|mation)?\b|total|combined|aggregate)"),
    ("sar_sum", r".*simult[^|]*(\| \W*(10? ?-?g|sar|w/kg)[^|]*)?$"),
    ("addend", r""),
)
_SUMMARY = (
    ("IGNORED", r"(?!.*(w ?/ ?kg|sar)).*(dbm|power|\bch\b|channel|\bno\b|page|section|clause|plot)|.*margin"),
    ("sar_limit", r"(?!.*(highest|report|max)).*limit"),
    ("frequency", rf"(?!.*(sar|\d ?[gm]hz)){_FREQUENCY}"),
    ("distance", r"(?!.*(sar|w/kg|head|body|hotspot)).*(dist|gap|separation|\bmm\b)"),
    ("measured_sar", r"(?!.*(report|scal)[^|]*$).*\| meas|meas"),
    ("highest_sar", r""),
)
_EQUIPMENT = (
    ("INTERVAL", r".*(interval|period|cycle)"),
    ("DUE", r".*(\bdue|next|until|expir|valid)"),
    ("DATE", r".*(\bcal|date|last)"),
    ("SERIAL", r".*(s/?n\b|serial|identif|\bid\b|asset (no|#))"),
)
_ROLES = {
    kind: [(role, re.compile(pattern)) for role, pattern in rules]
    for kind, rules in {
        **dict.fromkeys(("result", "repeat", "power"), _RESULT),
        "estimate": _ESTIMATE,
        "verification": _VERIFICATION,
        "budget": _BUDGET,
        "sum": _SUM,
        "summary": _SUMMARY,
        "equipment": _EQUIPMENT,
    }.items()
}
_UNITS = (
    *(("dBm", r"dbm"), ("W/kg", r"w ?/ ?kg|mw ?/ ?g\b"), ("mW", r"\bmw\b"), ("W", r"\bw(atts?)?\b"), ("dB", r"\bdb\b")),
    *(("%", "%"), ("MHz", "mhz"), ("GHz", "ghz"), ("mm", r"\bmm\b"), ("cm", r"\bcm\b"), ("m", r"[(\[]m[)\]]")),
)
GROUPS = ("permittivity", "conductivity", "1g", "10g")


@dataclass(slots=True, eq=False)
class Column:
    index: int
    role: str
    heading: str
    label: str
    unit: str
    group: str


def role_of(kind: str, heading: str) -> str:
    return next((role for role, pattern in _ROLES[kind] if pattern.match(heading)), "STATE")


def unit_of(heading: str) -> str:
    """The lowest heading that names one decides."""
    for part in reversed(heading.split(" | ")):
        if unit := next((name for name, pattern in _UNITS if re.search(pattern, part)), ""):
            return unit
    return ""


def group_of(heading: str, kind: str) -> str:
    cues = GROUPS if kind == "verification" else GROUPS[2:]
    return next(filter(None, (one_of(part, *cues) for part in reversed(heading.split(" | ")))), "")
