"""Each band of each table of limits: inside it, at its edges, and just beyond them."""

from itertools import pairwise
from math import sqrt

import pytest

from validator.regulations import OutOfRangeError, mpe

HAIR = 1e-7
# (regime, population, field): the edges in MHz, with the level between each two.
TABLES = {
    # 47 CFR 1.1310, Table 1
    ("fcc", "general", "density"): [
        0.3, 100, 1.34, lambda f: 180 / f**2, 30, 0.2, 300, lambda f: f / 1500, 1500, 1, 1e5,
    ],
    ("fcc", "general", "e_field"): [0.3, 614, 1.34, lambda f: 824 / f, 30, 27.5, 300],
    ("fcc", "general", "h_field"): [0.3, 1.63, 1.34, lambda f: 2.19 / f, 30, 0.073, 300],
    ("fcc", "occupational", "density"): [
        0.3, 100, 3, lambda f: 900 / f**2, 30, 1, 300, lambda f: f / 300, 1500, 5, 1e5,
    ],
    ("fcc", "occupational", "e_field"): [0.3, 614, 3, lambda f: 1842 / f, 30, 61.4, 300],
    ("fcc", "occupational", "h_field"): [0.3, 1.63, 3, lambda f: 4.89 / f, 30, 0.163, 300],
    # Safety Code 6, in W/m²
    ("ised", "general", "density"): [
        10, 2, 20, lambda f: 8.944 / sqrt(f), 48, 1.291, 300, lambda f: 0.02619 * f**0.6834,
        6000, 10, 150_000, lambda f: 6.67e-5 * f, 300_000,
    ],
    ("ised", "occupational", "density"): [
        10, 10, 20, lambda f: 44.72 / sqrt(f), 48, 6.455, 100, lambda f: 0.6455 * sqrt(f),
        6000, 50, 150_000, lambda f: 3.33e-4 * f, 300_000,
    ],
    # EN 62311, in W/m²
    ("eu", "general", "density"): [10, 2, 400, lambda f: f / 200, 2000, 10, 300_000],
    ("eu", "general", "e_field"): [
        0.003, 87, 1, lambda f: 87 / sqrt(f), 10, 28, 400, lambda f: 1.375 * sqrt(f), 2000, 61, 3e5,
    ],
    ("eu", "general", "h_field"): [
        0.003, 5, 0.15, lambda f: 0.73 / f, 10, 0.073, 400, lambda f: 0.0037 * sqrt(f), 2000, 0.16, 3e5,
    ],
}  # fmt: skip
each_table = pytest.mark.parametrize("table", TABLES, ids="-".join)


def ours(table, frequency):
    regime, population, field = table
    return mpe.limit(field, frequency, regime, population) * (10 if field == "density" and regime != "fcc" else 1)


def at(level, frequency):
    return level(frequency) if callable(level) else level


@each_table
def test_each_band_holds_from_edge_to_edge(table):
    for (low, high), level in zip(pairwise(TABLES[table][::2]), TABLES[table][1::2], strict=True):
        for frequency in (low * (1 + HAIR), (low + high) / 2, high * (1 - HAIR)):
            assert ours(table, frequency) == pytest.approx(at(level, frequency), rel=1e-9)


@each_table
def test_the_stricter_band_owns_a_shared_edge(table):
    for edge, levels in zip(TABLES[table][2:-1:2], pairwise(TABLES[table][1::2]), strict=True):
        assert ours(table, edge) == pytest.approx(min(at(level, edge) for level in levels), rel=1e-9)


@each_table
def test_a_table_includes_its_ends_and_stops_there(table):
    low, first, *_, last, high = TABLES[table]
    assert (ours(table, low), ours(table, high)) == pytest.approx((at(first, low), at(last, high)))
    for frequency in (low * (1 - HAIR), high * (1 + HAIR), 0, -1):
        with pytest.raises(OutOfRangeError):
            ours(table, frequency)


def test_ised_fields_are_those_of_a_plane_wave():
    assert mpe.limit("e_field", 13.56, "ised") == pytest.approx(27.46, abs=0.005)
    assert mpe.limit("h_field", 13.56, "ised") == pytest.approx(0.0728, abs=0.00005)


@pytest.mark.parametrize("frequency", [0.1, 0.2, 0.2999])
def test_a_charger_takes_the_limits_of_300_khz(frequency):
    assert (mpe.charger_limit("e_field", frequency), mpe.charger_limit("h_field", frequency)) == (614, 1.63)


@pytest.mark.parametrize("frequency", [0.0999, 0.3])
def test_the_charger_limits_end(frequency):
    with pytest.raises(OutOfRangeError):
        mpe.charger_limit("h_field", frequency)


def test_sar_limits_by_regulator():
    assert [mpe.sar_limit(regime) for regime in ("fcc", "ised", "eu")] == [1.6, 1.6, 2.0]
    assert [mpe.sar_limit(regime, extremity=True) for regime in ("fcc", "ised", "eu")] == [4.0, 4.0, 4.0]
    assert [mpe.sar_limit(regime, "occupational") for regime in ("fcc", "eu")] == [8.0, 10.0]


def test_nerve_stimulation_levels():
    assert [mpe.nerve_stimulation(field, 0.128) for field in ("e_field", "h_field")] == [83, 90]
    with pytest.raises(OutOfRangeError):
        mpe.nerve_stimulation("h_field", 13.56)


def test_icnirp_2020():
    # In mW/cm²: 900/200 W/m² over the whole body, and locally 55/60^0.177 = 26.65 W/m².
    assert mpe.icnirp_2020("density", 900) == pytest.approx(0.45)
    assert mpe.icnirp_2020("density", 60_000, local=True) == pytest.approx(2.665, abs=0.001)
    assert mpe.absorbed_density(28_000) == pytest.approx(2.0)
