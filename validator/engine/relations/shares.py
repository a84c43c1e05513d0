"""An exposure as a share of its limit."""

from operator import sub, truediv

from validator.engine.relations._shared import R, same

_SHARES = [
    ("!density", "density_limit"),
    ("!exclusion_value", "exclusion_limit"),
    ("!sar", "sar_limit"),
    ("!e_field", "e_limit"),
    ("!h_field", "h_limit"),
    ("!compared_power", "!power_limit"),
    ("!erp", "!power_limit"),
    ("fed", "!power_limit"),
    ("radiated", "!power_limit"),
    ("greater_of_erp", "!power_limit"),
    ("density", "!density_limit"),
]
_SUM = "KDB 447498 D01 v06, 7.2; 47 CFR 1.1307(b)(3)(ii)(B)"

SHARES = [
    *(R("ratio", pair, truediv, "{0} / {1}", _SUM) for pair in _SHARES),
    *(R("ratio", pair, lambda a, b: (a / b) ** 2, "({0} / {1})²", _SUM) for pair in _SHARES[3:5]),
    R("margin", ("share",), lambda share: 1 / share, "1 / ({0})", "margin to the limit"),
    R("margin", ("share",), same, source="margin to the limit"),
    R("margin", ("share",), lambda share: 1 - share, "1 − {0}", "margin to the limit"),
    R("margin", ("!distance", "!safe_distance"), truediv, "{0} / {1}", "margin to the limit"),
    R("margin", ("!distance", "!safe_distance"), lambda d, r: (d / r) ** 2, "({0} / {1})²", "margin to the limit"),
    *(R("margin", (limit, value), sub, "{0} − {1}", "margin to the limit") for value, limit in _SHARES[:2]),
    *(R("margin", (value, limit), sub, "{0} − {1}", "margin to the limit") for value, limit in _SHARES[:2]),
    *(R("share", pair, truediv, "{0} / {1}") for pair in _SHARES),
    *(R("share", pair, lambda a, b: (a / b) ** 2, "({0} / {1})²") for pair in _SHARES[3:5]),
]
