"""KDB 447498 D01 v06, 4.3. Distances are in cm."""

import pytest

from validator.regulations import OutOfRangeError, exclusion


@pytest.mark.parametrize(
    ("mw", "cm", "mhz", "value"),
    [
        (9.49, 0.5, 2450, 2.8),  # 9 mW
        (9.5, 0.5, 2450, 3.1),  # 10 mW
        (10, 0.54, 1000, 2.0),  # 5 mm
        (10, 0.55, 1000, 1.7),  # 6 mm
        (10, 0, 1000, 2.0),  # raised to 5 mm
        (76, 2.5, 1000, 3.0),  # 3.04
        (61, 2, 1000, 3.1),  # 3.05
        (0.49, 0.5, 2450, 0),
        (100, 5, 100, 0.6),
        (100, 5, 6000, 4.9),
    ],
)
def test_the_rounding_rule(mw, cm, mhz, value):
    assert exclusion.value(mw, cm, mhz) == value


@pytest.mark.parametrize(("cm", "mhz"), [(0.5, 99.99), (0.5, 6000.01), (5.01, 2450), (-0.1, 2450)])
def test_the_value_has_a_range(cm, mhz):
    with pytest.raises(OutOfRangeError):
        exclusion.value(1, cm, mhz)


@pytest.mark.parametrize(
    ("mhz", "cm", "mw"),
    [
        (1000, 0.1, 15),
        (1000, 4.9, 147),
        (1000, 5, 150),
        (1000, 5.1, 156.667),
        (1499, 6, 222.449),
        (1500, 6, 222.474),
        (1501, 6, 222.434),
        (6000, 6, 161.237),
        (100, 5, 474.342),
        (100, 7, 487.675),
        (99.9999, 5, 237.171),
        (99.9999, 7, 487.675),
        (10, 0.5, 474.342),
        (10, 5, 474.342),
        (10, 5.1, 950.017),
        (10, 19.9, 1147.350),
    ],
)
def test_the_power_threshold_about_each_edge(mhz, cm, mw):
    assert exclusion.power_threshold(mhz, cm) == pytest.approx(mw, abs=0.001)


@pytest.mark.parametrize(("mhz", "cm"), [(6000.01, 1), (0, 1), (-5, 1), (10, 20.01)])
def test_the_power_threshold_has_a_range(mhz, cm):
    with pytest.raises(OutOfRangeError):
        exclusion.power_threshold(mhz, cm)


def test_the_50_mm_power_may_be_rounded_first():
    assert exclusion.power_threshold(100, 7, round_first=True) == pytest.approx(474 + 20 * 100 / 150)


def test_extremities():
    assert (exclusion.numeric_threshold(), exclusion.numeric_threshold(True)) == (3.0, 7.5)
    assert exclusion.power_threshold(1000, 1, extremity=True) == pytest.approx(75)


def test_estimated_sar():
    assert exclusion.estimated_sar(3.0) == exclusion.distant_sar() == 0.4
    assert (exclusion.estimated_sar(7.5, True), exclusion.distant_sar(True)) == (0.4, 1.0)


def test_splsr_takes_millimetres():
    assert exclusion.splsr(4, 10) == pytest.approx(0.08)


def test_the_older_thresholds():
    assert exclusion.old_threshold(2480) == pytest.approx(24.19, abs=0.005)
    assert [exclusion.old_erp_exclusion(mhz) for mhz in (1499.9, 1500, 1500.1)] == [1500, 1500, 3000]
