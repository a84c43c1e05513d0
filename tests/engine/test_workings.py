"""The calculator that tests/test_labelled.py puts every working of the corpus through can fail."""

import pytest

from tests.calculator import check_working


@pytest.mark.parametrize(
    ("working", "number", "unit"),
    [
        ("18.73 dBm × 3.50 dBi / (4π × (20 cm)²)", 0.0332, "mW/cm2"),
        ("74.64 mW × 2.239 / (4π × 20 cm)", 0.665, "mW/cm2"),
        ("74.64 mW × 2.239 / (4π × (20 cm)²)", 0.0323, "mW/cm2"),
        ("74.64 mW + 3.50 dBi", 167.1, "mW"),
        ("6.56 mW / 5 mm × √(2462 MHz)", 2.059, ""),
    ],
)
def test_a_bad_working_is_caught(working, number, unit):
    with pytest.raises(AssertionError):
        check_working(working, number, unit)
