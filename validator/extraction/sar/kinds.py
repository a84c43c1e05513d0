"""Tells what a sheet is a table of."""

import re

from validator.extraction.sar.columns import columns_of, having
from validator.extraction.sar.sheets import Sheet
from validator.extraction.sar.signals import signal_of
from validator.extraction.sar.words import conditions_in, folded, position_in, says


def _is_result(sheet: Sheet, roles: set[str], words: str, sums_up: bool) -> bool:
    if re.search(r"dipole|input power|forward power|\bsum\b|splsr", words) or (
        says(words, "target") and "deviation" in words
    ):
        return False
    scaled = "tune_up_factor" in roles or ("reported_sar" in roles and not sums_up)
    powers = {"max_power", "measured_power"} <= roles
    checked = says(words, "target") and not powers
    return (
        "measured_sar" in roles and not checked and (powers or (scaled and len(sheet.headings) > 4) or "drift" in roles)
    )


def _is_verification(sheet: Sheet, words: str) -> bool:
    labels = " ".join(folded(text) for row in sheet.rows[:8] for text in row.words())
    both = f"{words} {labels}"
    roles = {column.role for column in columns_of(sheet, "verification")}
    by_row = re.search(r"\btarget(?! freq)|\bdeviation|\d ?\( ?\d+\.\d+ ?[-~]", both)
    if not roles & {"reading", "normalised_sar", "deviation", "target"} or "target freq" in words:
        return "deviation" in roles
    if says(both, "permittivity", "conductivity"):
        return bool(by_row or roles & {"target", "deviation"})
    compares = bool("target" in roles or "normali" in words or by_row)
    return compares and says(both, "sar") and "+" not in words.replace("+/-", "")


def _is_sum(sheet: Sheet, after_results: bool) -> bool:
    columns = columns_of(sheet, "sum")
    roles = [column.role for column in columns]
    if roles.count("coordinate") >= 2 or {"splsr", "peak_separation"} <= {*roles}:
        return True
    addends = having(columns, "addend")
    by_condition = len({conditions_in(column.heading) for column in addends} - {()}) > 1
    if "sar_sum" not in roles or not addends or by_condition:
        return False
    # Before the results it is a summary, unless it goes by radio and position.
    by_radio = sum(signal_of(column.label).is_named for column in addends) > 1
    return after_results or (by_radio and any(position_in(folded(" ".join(row.words()))) for row in sheet.rows))


def _is_summary(sheet: Sheet, words: str, context: str) -> bool:
    everything = " ".join([words, folded(sheet.title), *(folded(text) for row in sheet.rows for text in row.words())])
    quotes_limits = re.search(r"whole.body|spatial (peak|average)", everything) and not signal_of(everything).is_named
    of_sar = says(everything, "sar_unit") or (says(f"{everything} {context}", "sar") and bool(conditions_in(words)))
    claims = says(f"{everything} {context}", "highest") or "reported" in words
    return of_sar and claims and not quotes_limits and not re.search(r"exclu|exempt|threshold|adjust", words)


def _kind_of_system_table(words: str) -> str:
    if re.search(r"\bdue\b|next cal|cal\w*\.? (until|expir)|valid (until|to|through)|expir", words):
        return "" if says(words, "target") else "equipment"
    if re.search(r"\bcal", words) and re.search("interval|cycle|period", words) and re.search(r"serial|s/?n\b", words):
        return "equipment"
    if re.search(r"\bdiv|distrib|prob\w*\.? dist|\bc ?i\b", words) and re.search(r"unc|\btol|\b[uc] ?i\b", words):
        return "budget"
    divides = re.search(r"\bdiv(isor|ide|\b)", words)
    return "budget" if divides and re.search(r"\bdist(rib|\b)|\bpdf\b|sensitiv|weight", words) else ""


def kind_of(sheet: Sheet, context: str, after_results: bool) -> str:
    """Empty for a table that is none of ours. `context` is its caption, folded."""
    words = " ; ".join(sheet.headings)
    if re.search(r"\bwater\b", words):  # The recipe of a liquid.
        return ""
    if kind := _kind_of_system_table(words):
        return kind
    roles = {column.role for column in columns_of(sheet, "result")}
    repeats = says(f"{folded(sheet.title)} {context}", "repeat")
    # Beside a total, a second SAR is that of another radio.
    if {"measured_sar", "repeated_sar"} <= roles and not ({"reported_sar", "max_power"} <= roles or says(words, "sum")):
        return "repeat"
    if "adjusted" in words and "reported" in words and "measured_sar" not in roles:
        return "estimate"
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
    if _is_summary(sheet, words, context):
        return "summary"
    return "sum" if says(context, "sar") and _is_sum(sheet, after_results=True) else ""
