"""A wrong or unread result never leaves a report `consistent`, whatever boilerplate it resembles."""

import pytest

from validator import audit

# 100 mW at a gain of 1.585 and 20 cm gives 0.0315 mW/cm², and 6.31 mW / 5 mm × √2.44 gives 1.97.
MPE = """|Frequency (MHz)|Max. power (dBm)|Gain (dBi)|Distance (cm)|Power density (mW/cm²)|Limit (mW/cm²)|
|-|-|-|-|-|-|
|2437|20|2|20|0.0315|1.0|"""
EXCLUSION = """|Frequency (MHz)|Max. power (dBm)|Distance (mm)|Exclusion value|Threshold|
|-|-|-|-|-|
|2440|8|5|1.97|3.0|"""
STRAYS = {
    "a whole number": (EXCLUSION, "Calculated exclusion value: 4"),
    "a single source": (MPE, "As a single source, it has a power density of 0.9 mW/cm²."),
    "two distances": (
        EXCLUSION,
        "|Frequency (MHz)|Exclusion value at 5 mm|Exclusion value at 10 mm|\n|-|-|-|\n|900|4.1|2.1|\n|2450|6.7|3.4|",
    ),
    "rows named by inequality": (
        MPE,
        "|Band|Power density (mW/cm²)|Limit (mW/cm²)|\n|-|-|-|\n|300 ≤ f < 1500|0.93|0.2|\n|1500 ≤ f < 6000|1.27|1.0|",
    ),
}


def status(tmp_path, *parts):
    path = tmp_path / "report.md"
    path.write_text("\n\n".join(["# RF Exposure Evaluation", *parts, "The device complies."]), encoding="utf-8")
    return audit(path).status


@pytest.mark.parametrize("name", STRAYS)
def test_a_result_that_resembles_boilerplate(tmp_path, name):
    table, stray = STRAYS[name]
    assert status(tmp_path, table) == "consistent"
    assert status(tmp_path, table, stray) in ("flagged", "incomplete")


def test_a_sum_under_a_column_of_ticks_is_read(tmp_path):
    # 0.0315 + 0.0063 is 0.0378.
    ticks = (
        "|Radio|Wi-Fi|Bluetooth|Sum of ratios|\n|-|-|-|-|\n|Power density (mW/cm²)|0.0315|0.0063||\n"
        "|Limit (mW/cm²)|1.0|1.0||\n|Ratio|0.0315|0.0063||\n|Configuration 1|O|O|0.0738|"
    )
    assert status(tmp_path, MPE, ticks) in ("flagged", "incomplete")
