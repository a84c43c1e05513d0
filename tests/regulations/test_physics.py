from math import log10

import pytest

from validator.regulations import physics


def test_one_watt_at_20_cm():
    assert physics.power_density(1000, 20) == pytest.approx(0.198944, abs=1e-6)
    assert physics.safe_distance(1000, 0.198944) == pytest.approx(20, abs=1e-4)
    assert physics.eirp_for_density(0.198944, 20) == pytest.approx(1000, abs=0.01)
    assert physics.field_strength(1000, 20) == pytest.approx(27.386, abs=0.001)
    assert physics.density_for_field(27.386) == pytest.approx(0.19894, abs=1e-5)


@pytest.mark.parametrize(("metres", "constant"), [(1, 104.77), (3, 95.23)])
def test_the_constants_of_kdb_412172(metres, constant):
    one_volt_per_metre = 120  # dBµV/m
    dbm = 10 * log10(physics.eirp_for_field(1, 100 * metres))
    assert one_volt_per_metre - dbm == pytest.approx(constant, abs=0.005)


def test_wavelength():
    assert physics.wavelength(2450) == pytest.approx(12.236, abs=0.001)
    assert physics.near_field_boundary(1) == pytest.approx(4771, abs=0.5)


def test_directional_gain():
    assert physics.correlated_gain(2, 2, 2) == pytest.approx(6)
    assert physics.correlated_gain(1, 4) == pytest.approx(4.5)
    assert physics.uncorrelated_gain(1, 4) == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"), [(2.5, 0, 3), (0.5, 0, 1), (3.05, 1, 3.1), (3.049, 1, 3), (1e250, 1, 1e250)]
)
def test_halves_round_up(value, decimals, rounded):
    assert physics.round_half_up(value, decimals) == rounded
