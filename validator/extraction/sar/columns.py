"""Tells what a sheet is a table of, and what each of its columns holds."""

import re
from dataclasses import dataclass

from validator.extraction.sar.sheets import Sheet
from validator.extraction.sar.signals import signal_of
from validator.extraction.sar.words import conditions_in, folded, one_of, says

_SAR = r"(?=.*((?<![a-z])(ps)?sar(?![a-z])|w ?/ ?kg|mw ?/ ?g\b|(?<![\d.])10? ?-?g\b))(?!.*dbm)"
_NO_SAR_UNIT = r"(?!.*(w ?/ ?kg|mw ?/ ?g\b))"
_POWER = r"(?=.*(power|pwr|dbm|\bm?w\b(?! ?/)|tune|conducted|\be\.?i?\.?r\.?p|\bp ?(max|meas)))"
_SCALED = r"report|scal|adjust|correct|extrapolat|calc|normali|final|tune|compensat|\bmax"
_FREQUENCY = r"(?!.*(range|\| ch\w*\.?( no\.?| #)?$))(?=.*(freq|\b[mg]hz\b|^fr?\b))(?!.*(dbm|w/kg))"

# The first pattern that matches at the start of a heading gives its role. Names in capitals are of words, not numbers.
_COMMON = (
    ("IGNORED", r".*(\bdue\b|(dipole|probe).*\bcal.*date)"),
    ("DATE", r".*(\bdate|test time|performed on|tested on)"),
    ("PLOT", r".*(plot|\bfig(ure|\.|\b)|scan (no|#))"),
    ("IGNORED", r".*(temp|humid|°c|℃|verdict|pass ?/|depth|\bapd\b|w/m)"),
    ("bandwidth", r".*(\bbw\b|band ?width)"),
)
_RESULT = (
    *_COMMON,
    ("drift_factor", rf"{_NO_SAR_UNIT}.*drift.*(factor|scal|comp|corr)"),
    ("drift", rf"{_NO_SAR_UNIT}.*(drift|droop)"),
    ("repeat_ratio", rf"{_NO_SAR_UNIT}(?!.*(scal|tune|duty)).*(\bratio|largest|\bdiff|deviation|variation|(delta|variab|change).*%)"),
    ("IGNORED", r".*(area scan|peak sar|fast sar|margin|% of|crest|\bmpr\b|gain|\bloss)"),
    ("duty_factor", rf"{_NO_SAR_UNIT}(?!.*sar\b(?!.*factor))(?=.*(duty|\bdc\b|\bdf\b)).*(fact|scal|comp|corr|\bsf\b)"),
    ("tune_up_factor", rf"{_NO_SAR_UNIT}.*(factor|coefficient|\bratio|multipl|\bsf\b)"),
    ("sar_limit", rf"{_SAR}(?!.*tune).*limit"),
    ("repeated_sar", rf"{_SAR}(?!.*(original|initial|\| ({_SCALED})))(?!.*(report|scaled)).*(repeat|second|2nd|third|3rd|twice|re-?test)"),
    ("interim_sar", rf"{_SAR}(?!.*({_SCALED}))(?!.*100 ?%[^|]*$).*(50 ?%|\bptt\b)"),
    ("measured_sar", rf"{_SAR}(?!.*({_SCALED})[^|]*$).*(meas|\braw|original|initial)"),
    ("measured_sar", rf"{_SAR}(?!.*(report|scal|adjust|tune)).*(meas|\braw)"),
    ("reported_sar", rf"{_SAR}.*({_SCALED})"),
    ("measured_sar", _SAR),
    ("tune_up_factor", r"(?!.*dbm).*scal(ing|e\b)"),
    ("duty", r".*(duty|\bdc\b)"),
    ("tolerance", r"(?!.*(dbm|max|incl|with)).*(toler|\btol\b)"),
    ("STATE", r"(?!.*dbm).*(power|pwr).*(state|reduc|back|level|mode|set|index|class)"),
    ("target_power", rf"{_POWER}(?!.*(max|limit|toler|upper)[^|]*$).*(target|nominal)(?!.*\| (meas|max))"),
    ("measured_power", rf"{_POWER}(?!.*(tune|limit|allow|rated|max)[^|]*$)(?!.*tune.*\| \W*dbm).*(meas|actual|init)"),
    ("max_power", rf"{_POWER}.*(tune|limit|allow|rated|upper|declared|max)"),
    ("measured_power", _POWER),
    ("frequency", _FREQUENCY),
    ("distance", r".*(\bdist|\bgap|spacing|separation|\b[mc]m\b)(?!.*khz)"),
    ("sar_limit", r"limit"),
    ("measured_sar", r"measured|original"),
    ("repeated_sar", r".*repeat(ed)?\b"),
    ("reported_sar", r"reported|scaled"),
    ("MODE", r".*(\bch\b|channel|mode\b|modulat|\brb\b|band|service|rate|\bno\b|#|index|note|remark|serial|s/n|techn)"),
)
_ESTIMATE = (
    ("sar", r".*estimat"),
    ("IGNORED", r".*(limit|threshold|required)"),
    ("exclusion_value", r".*(calc|result|exclusion|value)(?!.*(dbm|mw|mm))"),
    ("max_power", _POWER),
    ("frequency", _FREQUENCY),
    ("distance", r".*(\bdist|\bgap|spacing|separation|\b[mc]m\b)"),
)
_VERIFICATION = (
    *_COMMON,
    ("SERIAL", r"(?!.*(w/kg|sar\b|target|mhz)).*(s/?n\b|serial|dipole|probe|\bdae|\bkit|source)"),
    ("frequency", _FREQUENCY),
    ("input_power", rf"{_NO_SAR_UNIT}(?!.*(sar\b|10? ?g\b|drift)).*(power|\bp ?in\b|input)"),
    ("IGNORED", r".*(power drift|drift.*db|e ?(''|\"|″)|convf)"),
    ("window_low", r".*(\b(min|lower|low)\b[^|]*$)"),
    ("window_high", r".*(\b(max|upper|high)\b[^|]*$)(?<!%\))"),
    ("allowed_deviation", r"(?!.*(dev|delta)[^|]*$).*(limit|toleran|allow|criteri|range|window|accept)"),
    ("deviation", r".*(\bdev(iation|\.|\b)|delta|\bdiff|error|drift|variation|variance|(?<![\d ±]) ?%\W*$|\(%\))"),
    ("target", r"(?!.*(meas|normali)[^|]*$).*(target|\bref(erence|\.|\b)|nominal|certif|expected|required|standard|calibrated)"),
    ("normalised_sar", r".*(normali|\bnorm\b|scaled|(?<![\d.])1 ?w(att)?\b|per w|/w\b|extrapol)"),
    ("reading", r".*(meas|result|actual|sar|10? ?-?g\b|permittiv|conductiv|dielectric|ε|σ|value|zoom)"),
)
_BUDGET = (
    ("IGNORED", r".*(\bv ?(i|eff)\b|ν|freedom|\bdof\b|\bsec(tion|\.|\b)|clause|\bref\b|(^|\| )no\b|\bitem\b|²)"),
    ("divisor", r".*\bdiv"),
    ("DISTRIBUTION", r".*(distrib|\bdist\b|\bprob\b|probab|\bpdf\b)"),
    ("standard_uncertainty", r".*(\bu ?i\b|\bstd\b|standard|\bstand\b|contribution|\bu ?\()"),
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
    ("frequency", rf"(?!.*sar){_FREQUENCY}"),
    ("distance", r"(?!.*(sar|w/kg|head|body|hotspot)).*(dist|gap|separation|\bmm\b)"),
    ("measured_sar", r"(?!.*(report|scal)[^|]*$).*\| meas|meas"),
    ("highest_sar", r""),
)
_EQUIPMENT = (
    ("IGNORED", r".*(interval|period|cycle)"),
    ("DUE", r".*(\bdue|next|until|expir|valid)"),
    ("DATE", r".*(\bcal|date|last)"),
    ("SERIAL", r".*(s/?n\b|serial|identif|\bid\b|asset)"),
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


@dataclass(slots=True)
class Column:
    index: int
    role: str
    heading: str
    label: str
    unit: str
    group: str


def role_of(kind: str, heading: str) -> str:
    return next((role for role, pattern in _ROLES[kind] if pattern.match(heading)), "STATE")


def _unit(heading: str) -> str:
    """The lowest heading that names one decides."""
    for part in reversed(heading.split(" | ")):
        if unit := next((name for name, pattern in _UNITS if re.search(pattern, part)), ""):
            return unit
    return ""


def group_of(heading: str, kind: str) -> str:
    cues = GROUPS if kind == "verification" else GROUPS[2:]
    return next(filter(None, (one_of(part, *cues) for part in reversed(heading.split(" | ")))), "")


def columns_of(sheet: Sheet, kind: str) -> list[Column]:
    columns = [
        Column(index, role_of(kind, heading), heading, sheet.labels[index], _unit(heading), group_of(heading, kind))
        for index, heading in enumerate(sheet.headings)
    ]
    for column in columns:
        if column.role.islower() and not _holds_its_role(sheet, column, kind):
            column.role = "MODE"
    if kind in ("result", "repeat", "power"):
        _settle_results(sheet, columns)
    if kind == "verification":
        _settle_verification(columns)
    if kind == "sum":
        _settle_sums(columns)
    return columns


def _holds_its_role(sheet: Sheet, column: Column, kind: str) -> bool:
    if column.role in ("addend", "highest_sar", "sar_sum"):
        worded = kind == "summary" and any(says(folded(row.text(column.index)), "sar_unit") for row in sheet.rows)
        return worded or (sheet.has_decimals(column.index) and min(sheet.numbers(column.index)) < 30)
    return column.role in ("frequency", "divisor", "coordinate") or bool(sheet.numbers(column.index))


def _having(columns: list[Column], role: str) -> list[Column]:
    return [column for column in columns if column.role == role]


def _settle_results(sheet: Sheet, columns: list[Column]) -> None:
    for column in _having(columns, "duty_factor"):
        numbers = sheet.numbers(column.index)
        if column.unit == "%" or min(numbers) > 12:
            column.role = "duty"
    ceilings = _having(columns, "max_power")
    unsure = [one for one in ceilings if not re.search(r"tune|limit|allow|rated|declared", one.heading)]
    if len(ceilings) == 2 and len(unsure) == 1 and not _having(columns, "measured_power"):
        unsure[0].role = "measured_power"
    if not ceilings and not _having(columns, "tolerance") and _having(columns, "tune_up_factor"):
        for column in _having(columns, "target_power"):
            column.role = "max_power"
    figures = [column for column in columns if column.role.endswith("_sar")]
    masses = {column.group for column in figures} - {""}
    for column in figures * (len(masses) == 1):
        column.group = min(masses)
    for group in ("", "1g", "10g"):
        _settle_stages([column for column in figures if column.group == group])


def _settle_stages(columns: list[Column]) -> None:
    """Of several steps from the measured to the reported SAR, the last is what is reported."""
    steps = [column for column in columns if column.role in ("interim_sar", "reported_sar")]
    for column in steps:
        column.role = "reported_sar" if column is steps[-1] else "interim_sar"


def _settle_sums(columns: list[Column]) -> None:
    """Where the word for a sum stands over every column, those that name one transmitter are its terms."""
    for column in _having(columns, "sar_sum") * (not _having(columns, "addend")):
        lowest = column.heading.rpartition(" | ")[2]
        if "+" not in lowest and not says(lowest, "sum", "simultaneous"):
            column.role = "addend"


def _settle_verification(columns: list[Column]) -> None:
    """A bare `Deviation` or `Target` is of the quantity before it."""
    group = ""
    for column in columns:
        if column.role in ("reading", "target", "normalised_sar", "deviation", "window_low", "window_high"):
            own = "1g" if says(column.heading, "sar") and not group.endswith("g") else group
            group = column.group = column.group or own


def _is_result(sheet: Sheet, roles: set[str], words: str, sums_up: bool) -> bool:
    if re.search(r"dipole|input power|forward power|\bsum\b|splsr", words) or (says(words, "target") and "deviation" in words):
        return False
    scaled = "tune_up_factor" in roles or ("reported_sar" in roles and not sums_up)
    powers = {"max_power", "measured_power"} <= roles
    checked = says(words, "target") and not powers
    return "measured_sar" in roles and not checked and (powers or (scaled and len(sheet.headings) > 4) or "drift" in roles)


def _is_verification(sheet: Sheet, words: str) -> bool:
    labels = " ".join(folded(text) for row in sheet.rows[:8] for text in row.words())
    both = f"{words} {labels}"
    compares = says(both.replace("target freq", ""), "target") or bool(re.search(r"\bdev|delta|normali|\d ?\( ?\d+\.\d+ ?[-~]", both))
    of_sar = says(words, "sar") and (says(words, "target", "deviation") or says(labels, "measured"))
    of_sar = of_sar or (says(labels, "1g") and says(words, "target"))
    return compares and (says(both, "permittivity", "conductivity") or of_sar)


def _is_sum(sheet: Sheet, after_results: bool) -> bool:
    columns = columns_of(sheet, "sum")
    roles = [column.role for column in columns]
    if roles.count("coordinate") >= 2 or ("splsr" in roles and "peak_separation" in roles):
        return True
    addends = _having(columns, "addend")
    by_condition = len({conditions_in(column.heading) for column in addends} - {()}) > 1
    by_radio = sum(signal_of(column.label).is_named for column in addends) > 1
    plain = any(says(column.heading, "sum") or "+" in column.heading for column in _having(columns, "sar_sum"))
    return "sar_sum" in roles and bool(addends) and not by_condition and (after_results or (plain and by_radio))


def _is_summary(sheet: Sheet, words: str, context: str) -> bool:
    everything = " ".join([words, *(folded(text) for row in sheet.rows for text in row.words())])
    quotes_limits = re.search(r"whole.body|spatial (peak|average)", everything) and not signal_of(everything).is_named
    of_sar = says(everything, "sar_unit") or (says(f"{everything} {context}", "sar") and bool(conditions_in(words)))
    claims = says(f"{everything} {context}", "highest") or "reported" in words
    return of_sar and claims and not quotes_limits and not re.search(r"exclu|exempt|threshold", words)


def _kind_of_system_table(words: str) -> str:
    if re.search(r"\bdue\b|next cal|cal\w*\.? (until|expir)|valid (until|to|through)|expir", words):
        return "" if says(words, "target") else "equipment"
    if re.search(r"\bdiv|distrib|prob\w*\.? dist|\bc ?i\b", words) and re.search(r"unc|\btol|\bu ?i\b", words):
        return "budget"
    return ""


def kind_of(sheet: Sheet, context: str, after_results: bool) -> str:
    """Empty for a table that is none of ours. `context` is its caption, folded."""
    words = " ; ".join(sheet.headings)
    if kind := _kind_of_system_table(words):
        return kind
    roles = {column.role for column in columns_of(sheet, "result")}
    repeats = says(f"{folded(sheet.title)} {context}", "repeat")
    if {"measured_sar", "repeated_sar"} <= roles and not {"reported_sar", "max_power"} <= roles:
        return "repeat"
    if _is_result(sheet, roles, words, says(f"{words} {context}", "highest")):
        return "repeat" if repeats and len(sheet.rows) < 25 else "result"
    if _is_verification(sheet, words):
        return "verification"
    return _kind_of_analysis(sheet, roles, f"{folded(sheet.title)} {context}", after_results)


def _kind_of_analysis(sheet: Sheet, roles: set[str], context: str, after_results: bool) -> str:
    words = " ; ".join(sheet.headings)
    has_power = bool({"max_power", "measured_power", "target_power"} & roles)
    if "measured_sar" in roles and "repeat_ratio" in roles and says(context, "repeat"):
        return "repeat"
    if says(words, "estimate") and has_power:
        return "estimate"
    if _is_sum(sheet, after_results):
        return "sum"
    if has_power and not says(words, "sar_unit"):
        return "power"
    return "summary" if _is_summary(sheet, words, context) else ""
