"""Any text gives a result or no result, and never an exception."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st

from validator.notation.chains import scan
from validator.notation.expressions import expression, readings, value_at
from validator.notation.grammar import decimal, plain
from validator.notation.quantities import quantities, units_in

PIECES = [
    *"0123456789 .,+-±~×x*/^()[]{}=<≤√π²⁻%$\\_eE",
    *(
        "1e250",
        "1e-250",
        "0.0",
        "9999",
        "2402",
        "1,585",
        " x 10-7",
        "１２",
        "٣",
        "½",
        "to",
        "log",
        "log10",
        "ln",
        "exp",
    ),
    *(
        "ſqrt",
        "antİlog",
        "dBm",
        "dBi",
        "dB",
        "mW",
        " W",
        "cm",
        "mm",
        "MHz",
        "GHz",
        "mW/cm²",
        "dBµV/m",
        "(loss)",
        "(mW)",
    ),
    *("P", "PG", "R2", "P_t", "Ant", r"\frac", r"\sqrt", r"\text", r"\mu", r"\times", r"\left("),
]
texts = st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.text(max_size=40)
quick = settings(max_examples=500, derandomize=True, deadline=None, database=None)


@quick
@given(texts)
def test_quantities_are_numbers_in_order_within_the_text(text):
    line = plain(text)
    assert len(line.origins) == len(line.text)
    assert all(unit.name for unit in units_in(line.text))
    done = 0
    for quantity in quantities(line.text):
        assert done <= quantity.start < quantity.end <= len(line.text)
        done = quantity.end
        for amount in filter(None, (quantity.amount, quantity.upper, quantity.tolerance)):
            assert decimal(amount.printed) is not None


@quick
@given(texts)
def test_formulas_have_finite_values_or_none(text):
    text = plain(text).text
    terms = [term for chain in scan(text)[0] for term in chain.terms]
    assert all(0 <= term.start < term.end <= len(text) for term in terms)
    for part in (text, *(text[term.start : term.end] for term in terms)):
        tree = expression(part, ("p", "g", "r"))
        for value in readings(tree, {}) if tree else ():
            assert -math.inf < value.low <= value.high < math.inf


def combine(inner):
    return st.one_of(
        st.builds(lambda a, b: (f"({a[0]} + {b[0]})", a[1] + b[1]), inner, inner),
        st.builds(lambda a, b: (f"({a[0]} × {b[0]})", a[1] * b[1]), inner, inner),
        st.builds(lambda a, b: (rf"\frac{{{a[0]}}}{{{b[0]}}}", a[1] / b[1]), inner, inner),
        st.builds(lambda a: (f"(√({a[0]}))", math.sqrt(a[1])), inner),
    )


@settings(quick, max_examples=150)
@given(st.recursive(st.integers(1, 9999).map(lambda n: (str(n / 100), n / 100)), combine, max_leaves=6))
def test_a_formula_has_the_value_that_it_was_built_from(built):
    text, value = built
    assert math.isclose(value_at(expression(plain(text).text), {}), value)
