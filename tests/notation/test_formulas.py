from math import pi, sqrt

import pytest

from validator.limits import MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING
from validator.notation.chains import scan
from validator.notation.expressions import Division, expression, readings, value_at
from validator.notation.grammar import plain

SYMBOLS = {"P": 100, "G": 2, "R": 20}
DENSITY = 200 / (4 * pi * 400)


def tree(text):
    return expression(plain(text).text, ("p", "g", "r"))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("1 + 2 × 3", 7), ("10 - 3 - 2", 5), ("12 ÷ 3 / 2", 2), ("-2^2", -4), ("2^-1", 0.5), ("2**3", 8)],
        *[("2(3 + 4)", 14), ("[1 + 1]{2 + 1}", 6), ("2 x 3 · 4 * 5", 120), ("（１＋２）×３", 9), ("2,5 × 2", 5)],
        *[("2π", 2 * pi), ("4*Pi", 4 * pi), ("√4 × 3", 6), ("sqrt(9 + 16)", 5), ("3√4", 6), ("3²", 9)],
        *[("20log100", 40), ("10 log10(1000)", 30), ("10·lg(100)", 20), ("log₁₀(100)", 2), ("ln(1)", 0)],
        *[
            ("10^(20/10)", 100),
            ("antilog(2)", 100),
            ("ANTİLOG(2)", 100),
            ("3 × 10^0.5", 3 * sqrt(10)),
            ("200 mW × 50 %", 100),
            ("7.8 x 10-7 × 2", 1.56e-6),
        ],
        ("(100 mW × 2) / 4π(20 cm)²", DENSITY),
        ("[(8 mW)/(5 mm)]·[√2.48 GHz]", 1.6 * sqrt(2.48)),
        ("8mW/5mmx√2.48", 1.6 * sqrt(2.48)),
        ("PG/4πR²", DENSITY),
        ("PG/4πR2", DENSITY),
        (r"\frac{P \cdot G}{4\pi R^{2}}", DENSITY),
        (r"\sqrt{\dfrac{100\,\text{mW}}{4 \pi}}", sqrt(25 / pi)),
        (r"$10^{\frac{20}{10}}$", 100),
        (r"20\log_{10}\left(100\right)", 40),
    ],
)
def test_values(text, value):
    assert value_at(tree(text), SYMBOLS) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "usual", "left_to_right", "all_below"),
    [
        ("PG/4πR²", DENSITY, 50 * pi * 400, DENSITY),
        ("P*G/4*π*R²", 50 * pi * 400, 50 * pi * 400, DENSITY),
        ("8/5 √4", 0.8, 3.2, 0.8),
    ],
)
def test_the_readings_of_a_slash(text, usual, left_to_right, all_below):
    values = [
        value_at(tree(text), SYMBOLS, one) for one in (Division.USUAL, Division.LEFT_TO_RIGHT, Division.ALL_BELOW)
    ]
    assert values == pytest.approx([usual, left_to_right, all_below])


def test_brackets_leave_one_reading_and_pi_may_be_3_14():
    (value,) = readings(tree("100/(4π)"), {})
    assert value.holds(25 / 3.14) and value.holds(25 / pi) and not value.holds(25 / 3.1)


@pytest.mark.parametrize(
    "text",
    ["1/0", "1/(2-2)", "√(-1)", "log(0)", "10^999", "9^(9^(9^9))", "(-8)^0.5", "1e250*1e250", "1e999 + 1", "P + 1"],
)
def test_a_formula_without_a_value_has_no_reading(text):
    assert readings(tree(text), {}) == []


@pytest.mark.parametrize("text", ["", "1 +", "(1", "1)", "1 2", "× 2", "__import__('os')"])
def test_what_is_no_formula(text):
    assert tree(text) is None


def test_the_limit_on_nesting():
    def nested(depth):
        return tree("(" * depth + "7" + ")" * depth)

    assert value_at(nested(MAX_FORMULA_NESTING), {}) == 7
    assert nested(MAX_FORMULA_NESTING + 1) is None
    assert tree(r"\sqrt{" * 100 + "7" + "}" * 100) is None


def test_the_limit_on_length():
    count = MAX_FORMULA_LENGTH // 10
    longest = "+".join(["1.0000000"] * count) + "0"
    assert len(longest) == MAX_FORMULA_LENGTH
    assert value_at(tree(longest), {}) == count
    assert tree(longest + "0") is None
    assert tree("+".join("1" * 100_000)) is None


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("S = 100 × 2/(4π × 20²) = 0.0398 mW/cm² ≤ 1", ["= 100 × 2/(4π × 20^{2})", "= 0.0398 mW/cm^{2}", "≤ 1"]),
        ("So (8/5)·√2.48 ≈ 2.5 < 3.0, and it is excluded", ["(8/5)·√2.48", "≈ 2.5", "< 3.0"]),
        ("EIRP = 10 dBm - 1 dB (cable loss) + 3 dBi = 12 dBm", ["= 10 dBm - 1 dB (cable loss) + 3 dBi", "= 12 dBm"]),
        (r"$\frac{8}{5} = 1.6 \le 3$", ["((8)/(5))", "= 1.6", "≤ 3"]),
    ],
)
def test_chains(text, terms):
    text = plain(text).text
    (chain,), outside = scan(text)
    assert [f"{term.relation} {text[term.start : term.end]}".strip() for term in chain.terms] == terms
    assert outside == []


def test_one_power_in_two_units_is_no_product():
    (chain,), _ = scan("P = 29 dBm (794 mW)")
    assert not any(term.numeric for term in chain.terms)
