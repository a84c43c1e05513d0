import pytest

from validator.fix.numbers import like


@pytest.mark.parametrize(
    ("printed", "value", "written"),
    [
        ("0.0123", 0.021345, "0.0213"),
        ("125.0", 500, "500.0"),
        ("1.12", 1.125, "1.13"),
        ("0,0123", 0.021345, "0,0213"),
        ("1,584.9", 12345.67, "12,345.7"),
        ("0.02", 0.004638, "0.0046"),
        ("5", 0.6056, "0.6"),
        ("0.000", 0.0002, "0.000"),
        ("3.9789E-3", 0.0795775, "7.9578E-2"),
        ("1.0e-04", 0.00999, "1.0e-02"),
        ("1.2×10^{-3}", 0.000456, "4.6×10^{-4}"),
        ("1/3", 0.5, None),
        ("1.0", float("inf"), None),
    ],
)
def test_a_value_is_written_as_the_old_number_was(printed, value, written):
    assert like(printed, value) == written


@pytest.mark.parametrize(
    ("printed", "value", "written"),
    [("-0.50", 1, "1.00"), ("−1.5", -2.04, "−2.0"), ("+3.0", 0.04, "+0.0"), ("3.0", -0.01, "0.0"), ("2", -3, "-3")],
)
def test_decibels_keep_their_precision_and_their_kind_of_sign(printed, value, written):
    assert like(printed, value, level=True) == written
