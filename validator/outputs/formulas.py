"""The formulas that the calculation sheet may use, each for Excel and again for Python.

A Result does not say which formula gave it, so the sheet takes the one that reproduces it. These are written from the
regulations and not shared with the engine, which makes the sheet a check on it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

_DIPOLE = 10**0.215


class Source(NamedTuple):
    """A transmitter in MHz, mW and cm. What is not known is NaN, so that no formula which needs it can match."""

    f: float
    p: float
    eirp: float
    d: float


class Way(NamedTuple):
    excel: str
    """With the fields of a Source in braces, for their cells."""
    function: Callable[[Source], float]
    words: str
    cited: str = ""
    """It is tried only where the result's method holds this."""


def _half_up(value: float, digits: int = 0) -> float:
    return float(math.floor(value * 10**digits + 0.5 + 1e-9) / 10**digits)


def _general(f: float) -> float:
    return 100 if f <= 1.34 else 180 / f**2 if f < 30 else min(max(f, 300), 1500) / 1500


def _occupational(f: float) -> float:
    return 100 if f <= 3 else 900 / f**2 if f < 30 else min(max(f, 300), 1500) / 300


def _sar_threshold(s: Source) -> float:
    at_20_cm = min(2.04 * s.f, 3060)
    return at_20_cm * math.pow(min(s.d, 20) / 20, math.log10(at_20_cm * math.sqrt(s.f / 1000) / 60))


def _erp_threshold(s: Source) -> float:
    bands = ((1.34, 1920), (30, 3450 / s.f**2), (300, 3.83), (1500, 0.0128 * s.f), (math.inf, 19.2))
    return next((watts for top, watts in bands if s.f <= top), math.nan) * s.d**2 / 10


def _exclusion_power(threshold: float) -> Way:
    def power(s: Source) -> float:
        near = threshold * min(max(10 * s.d, 5), 50) / math.sqrt(s.f / 1000)
        return near + max(10 * s.d - 50, 0) * min(s.f / 150, 10)

    excel = f"{threshold}*MEDIAN(5,10*{{d}},50)/SQRT({{f}}/1000)+MAX(10*{{d}}-50,0)*MIN({{f}}/150,10)"
    return Way(excel, power, f"the exclusion threshold for {threshold}", "447498")


def _ised_density(s: Source) -> float:
    bands = ((20, 2), (48, 8.944 / math.sqrt(s.f)), (300, 1.291), (6000, 0.02619 * s.f**0.6834), (math.inf, 10))
    return float(next((watts for top, watts in bands if s.f <= top), math.nan) / 10)


def _ised_eirp(s: Source) -> float:
    bands = ((20, 1000), (48, 4490 / math.sqrt(s.f)), (300, 600), (6000, 13.1 * s.f**0.6834), (math.inf, 5000))
    return float(next((power for top, power in bands if s.f < top), math.nan))


def _exclusion(s: Source) -> float:
    return s.p / max(10 * s.d, 5) * math.sqrt(s.f / 1000)


def _rounded_exclusion(s: Source) -> float:
    return _half_up(_half_up(s.p) / max(_half_up(10 * s.d), 5) * math.sqrt(s.f / 1000), 1)


_GENERAL = "IF({f}<=1.34,100,IF({f}<30,180/{f}^2,MEDIAN(300,{f},1500)/1500))"
_OCCUPATIONAL = "IF({f}<=3,100,IF({f}<30,900/{f}^2,MEDIAN(300,{f},1500)/300))"
_EXCLUSION = "{p}/MAX(10*{d},5)*SQRT({f}/1000)"
_ROUNDED_EXCLUSION = "ROUND(ROUND({p},0)/MAX(ROUND(10*{d},0),5)*SQRT({f}/1000),1)"
_EIRP = Way("{eirp}", lambda s: s.eirp, "EIRP")
_ERP = Way("{eirp}/10^0.215", lambda s: s.eirp / _DIPOLE, "ERP = EIRP / 1.64")

# By the result's quantity and unit. Where none reproduces the result, the first is used with a factor.
VALUES: dict[tuple[str, str], list[Way]] = {
    ("power_density", "mW/cm2"): [
        Way("{eirp}/(4*PI()*{d}^2)", lambda s: s.eirp / (4 * math.pi * s.d**2), "EIRP / (4π × distance²)"),
    ],
    ("field", "V/m"): [
        Way("SQRT(300*{eirp})/{d}", lambda s: math.sqrt(300 * s.eirp) / s.d, "√(30 × EIRP in W) / distance in m"),
    ],
    ("field", "A/m"): [
        Way(
            "SQRT(300*{eirp})/{d}/377",
            lambda s: math.sqrt(300 * s.eirp) / s.d / 377,
            "√(30 × EIRP in W) / distance in m / 377 Ω",
        ),
    ],
    ("exclusion_value", ""): [
        Way(_EXCLUSION, _exclusion, "power / distance in mm × √(frequency in GHz)"),
        Way(_ROUNDED_EXCLUSION, _rounded_exclusion, "whole mW / whole mm × √(frequency in GHz), to one decimal"),
    ],
    ("sar", "W/kg"): [
        Way(f"{_EXCLUSION}/7.5", lambda s: _exclusion(s) / 7.5, "exclusion value / 7.5"),
        Way(f"{_EXCLUSION}/18.75", lambda s: _exclusion(s) / 18.75, "exclusion value / 18.75"),
    ],
    ("power", "mW"): [
        Way("MAX({p},{eirp}/10^0.215)", lambda s: max(s.p, s.eirp / _DIPOLE), "the greater of power and ERP", "(i)(B)"),
        _ERP._replace(cited="(i)(C)"),
        Way("MAX({p},{eirp})", lambda s: max(s.p, s.eirp), "the greater of power and EIRP", "SAR exemption"),
        _EIRP._replace(cited="RSS-102"),
        Way("{p}", lambda s: s.p, "power"),
        _EIRP,
        _ERP,
    ],
    ("distance", "cm"): [
        Way("SQRT({eirp}/(4*PI()))", lambda s: math.sqrt(s.eirp / (4 * math.pi)), "√(EIRP / (4π × 1 mW/cm²))"),
    ],
}
# These come first, since they follow the frequency too.
SAFE_DISTANCES = [
    Way(
        f"SQRT({{eirp}}/(4*PI()*{_GENERAL}))",
        lambda s: math.sqrt(s.eirp / (4 * math.pi * _general(s.f))),
        "√(EIRP / (4π × the FCC's general limit))",
    ),
    Way(
        f"SQRT({{eirp}}/(4*PI()*{_OCCUPATIONAL}))",
        lambda s: math.sqrt(s.eirp / (4 * math.pi * _occupational(s.f))),
        "√(EIRP / (4π × the FCC's occupational limit))",
    ),
]
LIMITS: dict[tuple[str, str], list[Way]] = {
    ("power_density", "mW/cm2"): [
        Way(_GENERAL, lambda s: _general(s.f), "the general limit", "1.1310"),
        Way(_OCCUPATIONAL, lambda s: _occupational(s.f), "the occupational limit", "1.1310"),
        Way(
            "IF({f}<=20,2,IF({f}<=48,8.944/SQRT({f}),IF({f}<=300,1.291,IF({f}<=6000,0.02619*{f}^0.6834,10))))/10",
            _ised_density,
            "the general reference level",
            "RSS-102",
        ),
    ],
    ("power", "mW"): [
        Way(
            "MIN(2.04*{f},3060)*(MIN({d},20)/20)^LOG10(MIN(2.04*{f},3060)*SQRT({f}/1000)/60)",
            _sar_threshold,
            "the SAR-based threshold",
            "1.1307",
        ),
        Way(
            "IF({f}<=1.34,1920,IF({f}<=30,3450/{f}^2,IF({f}<=300,3.83,IF({f}<=1500,0.0128*{f},19.2))))*{d}^2/10",
            _erp_threshold,
            "the ERP threshold",
            "1.1307",
        ),
        _exclusion_power(3.0),
        _exclusion_power(7.5),
        Way("60000/{f}", lambda s: 60000 / s.f, "60 / frequency in GHz", "447498"),
        Way(
            "IF({f}<20,1000,IF({f}<48,4490/SQRT({f}),IF({f}<300,600,IF({f}<6000,13.1*{f}^0.6834,5000))))",
            _ised_eirp,
            "the EIRP exemption limit",
            "RSS-102",
        ),
    ],
}
