"""Correct reports for three methods, worked out here without rfcheck, and the many ways to lay one out."""

import math
import tempfile
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

from hypothesis import strategies as st

from validator import audit

HEADERS = {
    "frequency": ["Frequency", "Freq.", "Channel frequency", "Test frequency"],
    "power": ["Max. tune-up power", "Maximum output power", "Conducted power", "Power to antenna"],
    "gain": ["Antenna gain", "Ant. gain", "Gain", "Peak antenna gain"],
    "distance": ["Distance", "Separation distance", "Separation", "Evaluation distance"],
    "erp": ["ERP", "Max. ERP", "E.R.P.", "Effective radiated power"],
    "density": ["Power density", "S", "Calculated power density", "MPE"],
    "density_limit": ["Limit", "MPE limit", "Power density limit", "FCC limit"],
    "value": ["Calculated value", "Result", "Exclusion value", "Calculation result"],
    "threshold": ["Exclusion threshold", "Limit", "1-g SAR threshold", "Threshold"],
    "pth": ["Pth", "Exemption threshold", "Threshold", "Limit"],
    "erp_threshold": ["ERP threshold", "Exemption threshold", "Threshold ERP", "Limit"],
}
_POWER = [("mW", lambda x: x), ("dBm", lambda x: 10 * math.log10(x)), ("W", lambda x: x / 1000)]
_DENSITY = [("mW/cm²", lambda x: x), ("W/m²", lambda x: x * 10), ("µW/cm²", lambda x: x * 1000)]
_NONE = [("", lambda x: x)]
UNITS = {
    "frequency": [("MHz", lambda x: x), ("GHz", lambda x: x / 1000)],
    "gain": [
        ("dBi", lambda x: 10 * math.log10(x)),
        ("numeric", lambda x: x),
        ("dBd", lambda x: 10 * math.log10(x) - 2.15),
    ],
    "distance": [("cm", lambda x: x), ("mm", lambda x: x * 10), ("m", lambda x: x / 100)],
    **dict.fromkeys(["power", "erp", "pth", "erp_threshold"], _POWER),
    **dict.fromkeys(["density", "density_limit"], _DENSITY),
    **dict.fromkeys(["value", "threshold"], _NONE),
}
INTRODUCTIONS = {
    "mpe": "The power density is held against the general population limits of 47 CFR 1.1310.",
    "exclusion": "The SAR test exclusion of KDB 447498 D01 v06 is applied.",
    "sar_based": "The SAR-based exemption of 47 CFR 1.1307(b)(3)(i)(B) is applied.",
    "erp_based": "The MPE-based exemption of 47 CFR 1.1307(b)(3)(i)(C) is applied.",
}
RESULTS = {"mpe": "density", "exclusion": "value", "sar_based": "pth", "erp_based": "erp_threshold"}


def worked(method, mhz, dbm, dbi, cm):
    """A row in MHz, mW, cm and mW/cm², and its share of the limit."""
    power, gain, ghz = 10 ** (dbm / 10), 10 ** (dbi / 10), mhz / 1000
    row = {"frequency": mhz, "power": power, "gain": gain, "distance": cm}
    erp = power * gain / 10**0.215
    if method == "mpe":
        density, limit = power * gain / (4 * math.pi * cm**2), min(mhz / 1500, 1)
        return row | {"density": density, "density_limit": limit}, density / limit
    if method == "exclusion":
        del row["gain"]
        value = power / (10 * cm) * math.sqrt(ghz)
        return row | {"value": value, "threshold": 3.0}, value / 3
    if method == "sar_based":
        at_20 = min(2040 * ghz, 3060)
        pth = at_20 * (min(cm, 20) / 20) ** -math.log10(60 / (at_20 * math.sqrt(ghz)))
        return row | {"erp": erp, "pth": pth}, max(power, erp) / pth
    threshold = 1000 * min(0.0128 * mhz, 19.2) * (cm / 100) ** 2
    return row | {"erp": erp, "erp_threshold": threshold}, erp / threshold


@st.composite
def devices(draw, method):
    """One to three channels of one radio, all well within the limit."""
    band = draw(st.sampled_from([(903, 915, 927), (1852, 1880, 1908), (2412, 2437, 2462), (5180, 5500, 5825)]))
    cm = draw(st.sampled_from({"exclusion": [0.5, 1, 2.5], "sar_based": [0.5, 1.5, 10, 20]}.get(method, [20, 25, 50])))
    dbi = draw(st.integers(-30, 60)) / 10
    rows = []
    for mhz in band[: draw(st.integers(1, 3))]:
        most = -10 * math.log10(worked(method, mhz, 0, dbi, cm)[1])
        rows.append(worked(method, mhz, round(most - draw(st.integers(15, 90)) / 10, 1), dbi, cm))
    return [row for row, _ in rows], [share for _, share in rows]


@dataclass(frozen=True)
class Layout:
    order: tuple = (0, 1, 2, 3, 4, 5)
    transposed: bool = False
    units: tuple = (0,) * 6
    headers: tuple = (0,) * 6
    comma: bool = False
    digits: tuple = (5,) * 6
    html: bool = False


def _each(choices):
    return st.tuples(*[choices] * 6)


CHANGES = {
    "order": st.permutations(range(6)).map(tuple),
    "transposed": st.just(True),
    "units": _each(st.integers(0, 2)),
    "headers": _each(st.integers(0, 3)),
    "comma": st.just(True),
    "html": st.just(True),
}


def layouts(*changes, **others):
    return st.builds(replace, st.just(Layout()), **{name: CHANGES[name] for name in changes}, **others)


def printed(name, value, unit, digits):
    if name in ("frequency", "distance"):
        return f"{value:g}"
    if name == "threshold":
        return "3.0"
    number = Decimal(f"{value:.12g}")
    last = min(2 - digits, 0) if unit.startswith("dB") else min(number.adjusted() + 1 - digits, 0)
    return f"{number.quantize(Decimal(1).scaleb(last), ROUND_HALF_UP) + 0:f}"


def table(rows, layout):
    """The cells by column, each column under its header."""
    columns = {}
    for place, name in enumerate(rows[0]):
        unit, convert = UNITS[name][layout.units[place] % len(UNITS[name])]
        cells = [printed(name, convert(row[name]), unit, layout.digits[place]) for row in rows]
        header = HEADERS[name][layout.headers[place]] + (f" ({unit})" if unit else "")
        columns[name] = [header, *(cell.replace(".", ",") if layout.comma else cell for cell in cells)]
    return columns


def document(method, rows, layout):
    columns = list(table(rows, layout).values())
    columns = [columns[place] for place in layout.order if place < len(columns)]
    grid = columns if layout.transposed else list(zip(*columns, strict=True))
    if layout.html:
        body = "<table>" + "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) for row in grid) + "</table>"
    else:
        body = "\n".join(f"| {' | '.join(row)} |" for row in [grid[0], ["---"] * len(grid[0]), *grid[1:]])
    parts = ["RF Exposure Evaluation", "FCC ID: 2ZZZZ-T100", INTRODUCTIONS[method], body, "The device complies."]
    return "<html>" + "".join(f"<div>{part}</div>" for part in parts) if layout.html else "\n\n".join(parts)


def audit_text(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("report.html" if text.startswith("<html>") else "report.md")
        path.write_text(text, encoding="utf-8")
        return audit(path)
