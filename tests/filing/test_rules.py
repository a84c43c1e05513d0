"""When the rules across exhibits accuse, when they ask, and when they keep quiet."""

import pytest

from tests.filing.exhibits import NEW_PAGE, data_sheet, grant, html, lab_report, manual, pdf
from validator import audit_filing
from validator.engine.registry import RULES

# 100 mW at a gain of 1.585 and 20 cm gives 0.0315 mW/cm², and 10 mW gives 0.0032.
WIFI = "Wi-Fi | 2437 | 20 | 2 | 20 | 0.0315 | 1.0"
BLE = "Bluetooth LE | 2440 | 10 | 2 | 20 | 0.0032 | 1.0"
LOW_5, HIGH_5 = WIFI.replace("2437", "5200"), BLE.replace("Bluetooth LE | 2440", "Wi-Fi | 5785")
SUM = "Wi-Fi and Bluetooth LE transmit simultaneously: 0.0315/1.0 + 0.0032/1.0 = 0.0347 < 1"
KEEP = "Keep {} between the radiator and your body."
LORA = ("Operating frequency: 915 MHz", "Modulation: LoRa")


def exposure(*rows, power="Max tune-up power", notes=()):
    header = f"Mode | Frequency (MHz) | {power} (dBm) | Gain (dBi) | Distance (cm) | Power density (mW/cm2) | Limit"
    return ("RF Exposure Evaluation", "FCC ID: ZZ9-HUB01", "MPE by 47 CFR 1.1310.", [header, *(rows or [WIFI])], *notes)


def portable():
    """6.31 mW / 5 mm × √2.44 = 1.97."""
    header = "Mode | Frequency (MHz) | Max tune-up power (dBm) | Distance (mm) | Result | Threshold"
    rows = [header, "Bluetooth LE | 2440 | 8 | 5 | 1.97 | 3.0"]
    return ("RF Exposure Evaluation", "FCC ID: ZZ9-HUB01", "SAR test exclusion by KDB 447498 D01 v06.", rows)


def measured(title, figure, mode="802.11b | 2437", **identity):
    return lab_report([f"Mode | Frequency (MHz) | {title} (dBm)", f"{mode} | {figure}"], **identity)


@pytest.fixture
def findings(tmp_path):
    def across(*exhibits):
        for number, blocks in enumerate(exhibits):
            (tmp_path / f"{number}.html").write_bytes(html(*blocks))
        return [finding for finding in audit_filing(tmp_path)[0].findings if RULES[finding.rule].scope == "filing"]

    return across


# fmt: off
CASES = {
    "all agree": (
        [exposure(), measured("Conducted power", "19.62"), manual(KEEP.format("8 inches")),
         grant("15C 2412.0 - 2462.0 0.092"), data_sheet("Peak gain: 2.0 dBi")], [],
    ),
    "more power": ([exposure(), measured("Conducted power", "21.50")], ["error power-below-filing"]),
    "more by rounding": ([exposure(), measured("Conducted power", "20.04")], ["note power-below-filing"]),
    "a peak against an unknown": ([exposure(), measured("Peak power", "23.50")], ["warning power-below-filing"]),
    "a peak against a peak": (
        [exposure(power="Peak power"), measured("Peak power", "23.50")], ["error power-below-filing"],
    ),
    "a peak against an average": (
        [exposure(power="Max average power"), measured("Peak power", "23.50")], ["note power-below-filing"],
    ),
    "an average beside the peak": (
        [exposure(), measured("Peak power (dBm) | Average power",
        "23.50 | 19.10"), grant("15C 2412.0 - 2462.0 0.224")], [],
    ),
    "an EIRP within power and gain": ([exposure(), measured("EIRP", "21.80")], []),
    "an EIRP beyond them": ([exposure(), measured("EIRP", "23.10")], ["warning power-below-filing"]),
    "a summary line alone": ([exposure(), lab_report("Output power: 21.2 dBm")], ["warning power-below-filing"]),
    "a summary line that is the EIRP": ([exposure(), lab_report("Output power: 22.0 dBm")], []),
    "granted watts": ([exposure(), grant("15C 2412.0 - 2462.0 0.250")], ["warning power-below-filing"]),
    "the weaker radio": (
        [exposure(WIFI, BLE), measured("Conducted power", "12.30", "BLE | 2402")], ["error power-below-filing"],
    ),
    "a total of chains that are evaluated one by one": (
        [exposure(WIFI.replace("Wi-Fi", "Wi-Fi Ant 1"), WIFI.replace("Wi-Fi", "Wi-Fi Ant 2")),
         measured("Total power", "22.70")], [],
    ),
    "a total against one chain": ([exposure(), measured("Total power", "22.70")], ["warning power-below-filing"]),
    "the weaker sub-band": (
        [exposure(LOW_5, HIGH_5), measured("Conducted power", "12.30", "802.11a | 5785")], ["error power-below-filing"],
    ),
    "one channel for all of 5 GHz": ([exposure(LOW_5), measured("Conducted power", "19.30", "802.11a | 5785")], []),
    "more power in another sub-band": (
        [exposure(LOW_5), measured("Conducted power", "21.30", "802.11a | 5785")], ["warning power-below-filing"],
    ),
    "a sub-band beyond the evaluated range": (
        [exposure(LOW_5.replace("5200", "5180-5240")), grant("15E 5745.0 - 5825.0 0.050")],
        ["warning tested-radio-missing"],
    ),
    "Bluetooth LE beside classic": (
        [exposure(WIFI.replace("Wi-Fi | 2437", "Bluetooth EDR | 2441"), BLE),
         measured("Conducted power", "12.30", "BLE | 2402")], ["error power-below-filing"],
    ),
    "the channels of Zigbee": ([exposure(BLE), grant("15C 2405.0 - 2475.0 0.075")], ["warning tested-radio-missing"]),
    "a label with a mistyped ID": ([exposure(), ("Label", "FCC ID: ZZ9-HUB10")], ["warning fcc-id-differs"]),
    "a letter on another product": ([exposure(), ("Letter", "FCC ID: QQ5-AP100")], ["warning fcc-id-differs"]),
    "a letter with a sentence left from another": (
        [exposure(), ("Attestation", "FCC ID: ZZ9-HUB01", "We declare that FCC ID: QQ5-AP100 is safe.")],
        ["warning fcc-id-differs"],
    ),
    "a letter that compares two products": (
        [exposure(), ("Dear examiner", "FCC ID: ZZ9-HUB01", "This device is similar to FCC ID: QQ5-AP100.")], [],
    ),
    "a letter on a kit": (
        [exposure(), ("Dear examiner", "FCC ID: ZZ9-HUB01", "A reader (FCC ID QQ5-AP100) is sold with this device.")],
        [],
    ),
    "together in a letter": (
        [exposure(WIFI, BLE, notes=["The radios cannot transmit simultaneously."]),
         ("Attestation", "Wi-Fi and Bluetooth transmit simultaneously.")], ["warning co-location-differs"],
    ),
    "a round gain in passing": (
        [exposure(), lab_report("Antenna gain: 2 dBi", "A typical product of this kind has an antenna of 5 dBi.")],
        ["note gain-below-filing"],
    ),
    "a drawing that names a part": ([exposure(), ("Parts list", "FCC ID: QQ5-AP100")], []),
    "classic Bluetooth behind Bluetooth LE": (
        [exposure(BLE), measured("Conducted power", "8.30", "8DPSK | 2441")], ["warning tested-radio-missing"],
    ),
    "classic Bluetooth under plain Bluetooth": (
        [exposure(BLE.replace(" LE", "")), measured("Conducted power", "8.30", "8DPSK | 2441")], [],
    ),
    "plain Bluetooth under Bluetooth LE": ([exposure(BLE), measured("Power", "8.30", "Bluetooth | 2440")], []),
    "a module's own ID, mistyped": (
        [exposure(), grant(fcc_id="ZZ9-HUB1"),
         manual('Label the host "Contains FCC ID: ZZ9-HUB1".', KEEP.format("20 cm"))], ["error fcc-id-differs"],
    ),
    "together in a test report": (
        [exposure(WIFI, BLE, notes=["The radios cannot transmit simultaneously."]),
         lab_report("Wi-Fi and Bluetooth transmit simultaneously in normal use.")], ["warning co-location-differs"],
    ),
    "together in a test method": (
        [exposure(WIFI, BLE, notes=["The radios cannot transmit simultaneously."]),
         lab_report("All chains can transmit simultaneously.")], [],
    ),
    "never at once": (
        [exposure(WIFI, BLE, notes=[SUM]), grant("The transmitters must not transmit simultaneously.")],
        ["warning co-location-differs"],
    ),
    "more gain": (
        [exposure(), lab_report("Operating frequency: 2412-2462 MHz", "Antenna gain: 3 dBi")],
        ["error gain-below-filing"],
    ),
    "gain in another band": ([exposure(), data_sheet("Frequency range: 1559-1610 MHz", "Peak gain: 4.5 dBi")], []),
    "gain where none is used": ([portable(), data_sheet("Peak gain: 4.5 dBi")], []),
    "a module's antenna and ID": (
        [exposure(), lab_report("Antenna gain: 5 dBi", fcc_id="YY8-MOD1"),
         manual("Contains FCC ID: YY8-MOD1", KEEP.format("20 cm"))], [],
    ),
    "an undeclared module": ([exposure(), lab_report(fcc_id="YY8-MOD1")], ["warning fcc-id-differs"]),
    "an ID without its hyphen": ([exposure(), grant(fcc_id="ZZ9HUB01")], []),
    "one exhibit out of step": ([exposure(), grant(), lab_report(fcc_id="ZZ9-HUB02")], ["warning fcc-id-differs"]),
    "a granted band": ([exposure(), grant("15E 5180.0 - 5240.0 0.050")], ["error tested-radio-missing"]),
    "a radio that is only declared": ([exposure(), lab_report(*LORA)], ["warning tested-radio-missing"]),
    "a second radio in the band": ([exposure(), grant("15C 2402.0 - 2480.0 0.004")], ["warning tested-radio-missing"]),
    "a radio in a second report": (
        [exposure(), exposure("LoRa | 915 | 20 | 2 | 20 | 0.0315 | 0.61"), lab_report(*LORA)], [],
    ),
    "closer in the manual": ([exposure(), manual(KEEP.format("5 cm"))], ["error separation-differs"]),
    "farther in the manual": ([exposure(), manual(KEEP.format("30 cm"))], ["note separation-differs"]),
    "portable in the manual": (
        [exposure(), manual("It can be used in portable exposure conditions.")], ["warning separation-differs"],
    ),
    "mobile in the manual": ([portable(), manual(KEEP.format("20 cm"))], ["warning separation-differs"]),
    "a portable needs no statement": ([portable(), manual()], []),
    "0 mm is taken as 5 mm": ([portable(), manual(KEEP.format("0 mm"))], []),
    "one radio may forbid others": ([exposure(), grant("It must not be co-located with any other transmitter.")], []),
    "the usual exception": (
        [exposure(WIFI, BLE, notes=[SUM]),
         grant("It must not be co-located with any other transmitter, except by the multi-transmitter procedures.")],
         [],
    ),
    "together after all": (
        [exposure(WIFI, BLE, notes=["Wi-Fi and Bluetooth cannot transmit simultaneously."]),
         grant("This device supports simultaneous transmission.")], ["warning co-location-differs"],
    ),
}
# fmt: on


@pytest.mark.parametrize("name", CASES)
def test_case(findings, name):
    exhibits, expected = CASES[name]
    assert [f"{finding.severity} {finding.rule}" for finding in findings(*exhibits)] == expected


def test_the_other_value_may_flip_the_verdict(findings):
    # 36.5 dBm is 4467 mW, and 4467 × 1.585 / (4π × 20²) = 1.41.
    (finding,) = findings(exposure(), measured("Conducted power", "36.50"))
    assert finding.effect == "flips_verdict"
    assert "141 % of the limit" in finding.consequence


def test_a_field_strength_is_compared_as_eirp(findings):
    # 107.0 dBµV/m at 3 m is 11.77 dBm, against the 8 dBm evaluated.
    table = ["Frequency (MHz) | Level (dBuV/m) | Limit (dBuV/m)", "2440 | 107.01 | 114"]
    (finding,) = findings(portable(), lab_report("Operating frequency: 2402-2480 MHz", table))
    assert (finding.severity, finding.printed) == ("warning", ["8"])
    assert "3.78 dB more as EIRP" in finding.message


def test_both_pages_are_named(tmp_path):
    (tmp_path / "mpe.pdf").write_bytes(pdf(*exposure()))
    (tmp_path / "rf.pdf").write_bytes(pdf(*measured("Conducted power", "21.50")))
    (finding,) = (one for one in audit_filing(tmp_path)[0].findings if one.rule == "power-below-filing")
    assert "mpe.pdf, page 1" in finding.message
    assert "21.50 dBm (conducted) in rf.pdf, page 2" in finding.message


def test_a_manual_with_unread_pages_is_not_accused(tmp_path):
    (tmp_path / "mpe.html").write_bytes(html(*exposure()))
    (tmp_path / "manual.pdf").write_bytes(pdf(*manual(NEW_PAGE, "2")))
    (audit,) = audit_filing(tmp_path)
    assert [one.severity for one in audit.findings if one.rule == "separation-missing"] == ["note"]
    assert audit.filing.exhibits[0].remark == "no text on page 2, and OCR was not run"


def test_an_evaluation_within_a_test_report_is_audited(tmp_path):
    (tmp_path / "all.html").write_bytes(html(*lab_report("Spurious, band edge, dwell time, RBW", *exposure())))
    (audit,) = audit_filing(tmp_path)
    assert [exhibit.kind for exhibit in audit.filing.exhibits] == ["test_report"]
    assert audit.results[0].value == pytest.approx(0.03153, abs=1e-5)


def test_a_letter_that_cites_the_rules_is_no_second_report(tmp_path):
    (tmp_path / "mpe.html").write_bytes(html(*exposure()))
    (tmp_path / "letter.html").write_bytes(html("Dear examiner", "Our 100 mW hub falls under 47 CFR 2.1091."))
    (audit,) = audit_filing(tmp_path)
    assert [exhibit.kind for exhibit in audit.filing.exhibits] == ["other", "exposure"]


def test_a_manual_without_a_distance_is_not_held_to_a_clause_that_demands_none(findings):
    (finding,) = findings(exposure(), manual())
    assert (finding.rule, finding.citation) == ("separation-missing", "47 CFR 2.1091(b); KDB 447498 D01 v06, 7.1")


def test_a_canadian_filing_is_cited_no_fcc_clause(findings):
    header = "Mode | Frequency (MHz) | Max tune-up power (dBm) | Gain (dBi) | Distance (cm) | Power density (W/m2)"
    report = (
        "RF Exposure Evaluation",
        "By RSS-102 Issue 5.",
        [f"{header} | Limit (W/m2)", "Wi-Fi | 2437 | 20 | 2 | 20 | 0.315 | 5.40"],
    )
    found = findings(report, measured("Conducted power", "21.50"), manual())
    assert {finding.rule: finding.citation for finding in found} == {
        "power-below-filing": "RSS-102",
        "separation-missing": "RSS-102",
    }
