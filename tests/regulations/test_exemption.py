"""47 CFR 1.1307(b)(3), RSS-102 and EN 62479. Distances are in cm, powers in mW."""

import pytest

from validator.regulations import OutOfRangeError, exemption


@pytest.mark.parametrize(
    ("mhz", "cm", "mw"),
    [
        *[(300, 20, 612), (1499, 20, 3057.96), (1500, 20, 3060), (1501, 20, 3060), (6000, 20, 3060)],
        *[(2450, 20.1, 3060), (2450, 40, 3060), (900, 40, 1836)],
        *[(2402, 0.5, 2.79), (2450, 0.5, 2.74), (2480, 0.5, 2.72)],
        (1000, 2, 60),  # At 2 cm the formula reduces to 60/√f.
        (4000, 2, 30),
    ],
)
def test_pth(mhz, cm, mw):
    assert exemption.sar_threshold(mhz, cm) == pytest.approx(mw, abs=0.005)


def test_pth_falls_as_soon_as_the_distance_is_under_20_cm():
    assert exemption.sar_threshold(2450, 19.9) == pytest.approx(3031, abs=0.5)


@pytest.mark.parametrize(("mhz", "cm"), [(299.99, 1), (6000.01, 1), (2450, 0.499), (2450, 40.01)])
def test_pth_has_a_range(mhz, cm):
    with pytest.raises(OutOfRangeError):
        exemption.sar_threshold(mhz, cm)


@pytest.mark.parametrize(
    ("mhz", "watts_at_one_metre"),
    [
        *[(0.3, 1920), (1.339, 1920), (1.34, 1920), (1.341, 3450 / 1.341**2)],
        *[(29.99, 3450 / 29.99**2), (30, 3.83), (30.01, 3.83)],
        *[(299.9, 3.83), (300, 3.83), (300.1, 0.0128 * 300.1)],
        *[(1499, 0.0128 * 1499), (1500, 19.2), (1501, 19.2), (100_000, 19.2)],
    ],
)
def test_the_erp_threshold_about_each_edge(mhz, watts_at_one_metre):
    assert exemption.erp_threshold(mhz, 20_000) == pytest.approx(watts_at_one_metre * 200**2 * 1000)


@pytest.mark.parametrize(("mhz", "cm"), [(0.299, 20_000), (100_001, 20), (100, 47.7), (0, 20)])
def test_the_erp_threshold_has_a_range(mhz, cm):
    with pytest.raises(OutOfRangeError):
        exemption.erp_threshold(mhz, cm)


def test_the_erp_threshold_starts_at_lambda_over_two_pi():
    assert exemption.erp_threshold(100, 47.72) == pytest.approx(3830 * 0.4772**2)


@pytest.mark.parametrize(
    ("mhz", "watts"),
    [(19.99, 1), (20, 1.004), (47.99, 0.648), (48, 0.6), (299.9, 0.6), (300, 0.646), (5999, 5.003), (6000, 5)],
)
def test_each_band_of_the_ised_eirp_threshold_owns_its_lower_edge(mhz, watts):
    assert exemption.ised_eirp_threshold(mhz) / 1000 == pytest.approx(watts, abs=0.0006)


@pytest.mark.parametrize(
    ("mhz", "cm", "mw"),
    [
        *[(2402, 0.5, 4.26), (2480, 0.5, 3.94), (100, 0.5, 71), (6000, 0.5, 1)],
        *[(2450, 0, 4), (2450, 0.99, 4), (2450, 1, 7), (2450, 4.99, 235), (2450, 20, 309)],
    ],
)
def test_the_ised_table_between_and_beyond_its_cells(mhz, cm, mw):
    assert exemption.ised_sar_threshold(mhz, cm, 5) == pytest.approx(mw, abs=0.005)


def test_issue_6_may_be_interpolated_in_distance():
    assert exemption.ised_sar_threshold(2450, 0.75, 6, between_columns=True) == pytest.approx(5)


@pytest.mark.parametrize(("mhz", "cm"), [(6000.01, 1), (2450, 20.01)])
def test_the_ised_table_has_a_range(mhz, cm):
    with pytest.raises(OutOfRangeError):
        exemption.ised_sar_threshold(mhz, cm, 5)


def test_en_62479():
    levels = [exemption.eu_low_power(who, limbs) for who in ("general", "occupational") for limbs in (False, True)]
    assert levels == [20, 40, 100, 200]
