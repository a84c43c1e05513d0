"""The formulas against tables that others have published. Rows are by frequency in MHz, cells in mW."""

import pytest

from validator.regulations import exclusion, exemption

# KDB 447498 D01 v06, Appendix A, from 5 mm in steps of 5, as reprinted in the filings of FCC IDs 2AQI5-LP452,
# N4ZFT1800 and 2ANJS-ULO1. A short row is as much of it as those give.
APPENDIX_A = {
    150: [39, 77, 116, 155, 194, 232, 271, 310, 349, 387],
    300: [27, 55, 82, 110, 137, 164, 192, 219, 246, 274],
    450: [22, 45, 67, 89, 112, 134, 157, 179, 201, 224],
    835: [16, 33, 49, 66, 82, 98, 115],
    900: [16, 32, 47, 63, 79],
    1500: [12, 24, 37, 49, 61],
    1900: [11, 22, 33, 44, 54],
    2450: [10, 19, 29, 38, 48, 57, 67, 77, 86, 96],
    3600: [8, 16, 24, 32, 40],
    5200: [7, 13, 20, 26, 33],
    5400: [6, 13, 19, 26, 32],
    5800: [6, 12, 19, 25, 31],
}
# Appendix B at 2450 MHz, from 50 mm in steps of 10, as reprinted in the filing of FCC ID 2ANJS-ULO1.
APPENDIX_B = [96, 196, 296, 396, 496, 596, 696, 796, 896, 996, 1096, 1196, 1296, 1396, 1496]
# FCC 19-126, Table 1, from 5 mm in steps of 5. Second-hand, from github.com/zimolzak/fcc-rf-formulas.
FCC_19_126 = {300: [39, 65, 88, 110], 450: [22, 44, 67, 89], 835: [9.2, 25, 44, 66]}
RSS_102 = {
    # Issue 5, Table 1, from 5 mm in steps of 5, as reprinted in the filing of IC 25818-RUUVITAG.
    (5, 300): [71, 101, 132, 162, 193, 223, 254, 284, 315, 345],
    (5, 450): [52, 70, 88, 106, 123, 141, 159, 177, 195, 213],
    (5, 835): [17, 30, 42, 55, 67, 80, 92, 105, 117, 130],
    (5, 1900): [7, 10, 18, 34, 60, 99, 153, 225, 316, 431],
    (5, 2450): [4, 7, 15, 30, 52, 83, 123, 173, 235, 309],
    (5, 3500): [2, 6, 16, 32, 55, 86, 124, 170, 225, 290],
    (5, 5800): [1, 6, 15, 27, 41, 56, 71, 85, 97, 106],
    # Issue 6, Table 11. Second-hand, from the public design notes of the OpenDAP T1.
    (6, 2450): [3, 7, 16, 32, 56],
    (6, 5800): [1, 5, 13, 23, 32],
}


def distances(row):
    return [0.5 * step for step in range(1, len(row) + 1)]


@pytest.mark.parametrize(("frequency", "row"), APPENDIX_A.items())
def test_appendix_a(frequency, row):
    assert [round(exclusion.power_threshold(frequency, cm)) for cm in distances(row)] == row


@pytest.mark.parametrize("round_first", [False, True])
def test_appendix_b(round_first):
    assert [round(exclusion.power_threshold(2450, cm, round_first=round_first)) for cm in range(5, 20)] == APPENDIX_B


@pytest.mark.parametrize(
    ("mw", "cm", "mhz", "value"), [(10, 0.5, 2450, 3.1), (7, 0.5, 5200, 3.2), (19, 1.5, 5800, 3.1)]
)
def test_three_powers_of_appendix_a_fail_the_equation_that_governs(mw, cm, mhz, value):
    assert exclusion.value(mw, cm, mhz) == value


@pytest.mark.parametrize(("frequency", "row"), FCC_19_126.items())
def test_fcc_19_126(frequency, row):
    thresholds = [exemption.sar_threshold(frequency, cm) for cm in distances(row)]
    assert [round(mw, 1 if mw < 10 else 0) for mw in thresholds] == row


@pytest.mark.parametrize(("issue", "frequency"), RSS_102)
def test_rss_102(issue, frequency):
    row = RSS_102[issue, frequency]
    assert [exemption.ised_sar_threshold(frequency, cm, issue) for cm in distances(row)] == pytest.approx(row)
