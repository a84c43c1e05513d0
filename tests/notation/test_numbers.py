from decimal import Decimal

import pytest

from validator.notation.grammar import decimal, lex


@pytest.mark.parametrize(
    ("printed", "comma", "large", "value"),
    [
        ("1.258,93", False, False, "1258.93"),
        ("1.258,930", True, False, "1258.930"),
        ("1,258.93", True, False, "1258.93"),
        ("5.180", True, True, "5180"),
        ("1.291", True, False, "1.291"),
        ("6.780", False, True, "6.780"),
        ("0.125", True, True, "0.125"),
    ],
)
def test_points_between_thousands(printed, comma, large, value):
    assert lex(printed) == (printed,)
    assert decimal(printed, comma, large=large) == Decimal(value)


def test_a_long_exponent_is_not_cut_short():
    assert lex("2 x 10^301") == ("2 x 10^301",)
    assert decimal("2 x 10^301") is None
    assert decimal("2 x 10^101") == Decimal("2e101")
