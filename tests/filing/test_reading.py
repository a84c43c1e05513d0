"""What is taken from exhibits in the layouts that labs and makers use, as PDF and as HTML."""

import pytest

from tests.filing.exhibits import NEW_PAGE, data_sheet, grant, html, lab_report, manual, pdf
from validator.filing.exhibit_file import read_exhibit


@pytest.fixture(params=[pdf, html])
def found(request):
    """The claims of one kind, each as `radio: figure (remark)`."""

    def claims(blocks, what):
        source = read_exhibit(request.param(*blocks), "exhibit").source
        return {
            f"{claim.emitter}: {claim.printed} {claim.unit} ({claim.remark})".removeprefix(": ")
            .removesuffix(" ()")
            .replace("  ", " ")
            .strip()
            for claim in source.about(what)
        }

    return claims


# fmt: off
POWERS = {
    "limit column": (
        ["Maximum Peak Conducted Output Power", ["Mode | Frequency (MHz) | Result (dBm) | Limit (dBm) | Verdict",
         "802.11b | 2412 | 17.21 | 30.00 | Pass", "802.11g | 2437 | 21.40 | 30.00 | Pass"]],
        {"Wi-Fi 2.4 GHz: 21.40 dBm (peak, conducted)"},
    ),
    "peak and average": (
        [["Channel | Frequency (MHz) | Peak Power (dBm) | Average Power (dBm) | Power Limit (dBm) | Margin (dB)",
          "1 | 2412 | 22.10 | 14.32 | 30 | 7.90", "6 | 2437 | 22.85 | 14.05 | 30 | 7.15"]],
        {"2400–2483.5 MHz: 22.85 dBm (peak, conducted)", "2400–2483.5 MHz: 14.32 dBm (average, conducted)"},
    ),
    "chains and total": (
        ["Conducted Output Power", "802.11n HT20",
         ["Freq. (MHz) | Chain 0 (dBm) | Chain 1 (dBm) | Total (dBm) | Limit (dBm)",
          "5180 | 14.10 | 14.52 | 17.33 | 23.98"]],
        {"Wi-Fi 5 GHz: 14.52 dBm (conducted)", "Wi-Fi 5 GHz: 17.33 dBm (total, conducted)"},
    ),
    "a row for the total, and frequencies headed Channel": (
        ["Appendix C: Maximum conducted output power",
         ["TestMode | Antenna | Channel | Result[dBm] | Limit[dBm] | Verdict",
          "11N20 | Ant1 | 2412 | 12.11 | <=30 | PASS", "11N20 | total | 2412 | 15.02 | <=30 | PASS"],
         "Appendix D: Band edge measurements",
         ["TestMode | Antenna | Channel | RefLevel[dBm] | Result[dBm] | Limit[dBm]",
          "11N20 | Ant1 | 2412 | 22.11 | 19.50 | <=2.11"]],
        {"Wi-Fi 2.4 GHz: 12.11 dBm (conducted)", "Wi-Fi 2.4 GHz: 15.02 dBm (total, conducted)"},
    ),
    "units in a row of their own, and EIRP": (
        ["RF Output Power", ["Mode | Frequency | Conducted Power | Gain | EIRP | EIRP Limit",
         " | MHz | dBm | dBi | dBm | dBm", "BLE 1M | 2402 | 3.52 | 2.0 | 5.52 | 36.02"]],
        {"Bluetooth LE: 3.52 dBm (conducted)", "Bluetooth LE: 5.52 dBm (EIRP)"},
    ),
    "watts": (
        ["Peak Output Power", ["Frequency (MHz) | Output Power (W) | Limit (W)", "915.0 | 0.0813 | 1.000"]],
        {"902–928 MHz: 0.0813 W (peak, conducted)"},
    ),
    "a heading on the page before": (
        ["7 Maximum Output Power", "The video bandwidth is greater than the signal's.", NEW_PAGE,
         ["Frequency (MHz) | Measured (dBm) | Limit (dBm)", "903.9 | 19.44 | 30"]],
        {"902–928 MHz: 19.44 dBm (conducted)"},
    ),
    "channels across the top": (
        ["Conducted Average Output Power (dBm)", ["Band | Modulation | Low (dBm) | Middle (dBm) | High (dBm)",
         "LTE Band 2 | QPSK | 22.81 | 23.12 | 22.95", "LTE Band 13 | QPSK | 23.40 | 23.31 | 23.35"]],
        {"LTE band 2: 23.12 dBm (average, conducted)", "LTE band 13: 23.40 dBm (average, conducted)"},
    ),
    "substitution": (
        ["Effective Radiated Power", "GSM850",
         ["Frequency (MHz) | Polarity | SG Level (dBm) | Antenna Gain (dBd) | ERP (dBm) | Limit (dBm)",
          "836.6 | V | 33.90 | 4.10 | 29.75 | 38.45"]],
        {"GSM 850: 29.75 dBm (ERP)"},
    ),
    "field strength with a harmonic": (
        ["Operating Frequency: 433.92 MHz", NEW_PAGE, "Radiated Emissions",
         ["Frequency (MHz) | Reading (dBuV) | Factor (dB) | Level (dBuV/m) | Limit (dBuV/m) | Detector",
          "433.92 | 95.20 | -9.10 | 86.10 | 100.83 | PK", "867.84 | 90.55 | -2.30 | 88.25 | 80.83 | PK"]],
        {"433.92 MHz: 86.10 dBuV/m (peak, field strength)"},
    ),
    "summary lines": (
        [["Maximum Peak Output Power | 802.11b: 18.52 dBm (0.0711 W)", " | Bluetooth LE: 4.10 dBm",
          "Power Supply | 12 V, 24 W"]],
        {"Wi-Fi 2.4 GHz: 18.52 dBm (peak)", "Bluetooth LE: 4.10 dBm (peak)"},
    ),
    "summary by band": (
        ["Output Power: 2412 ~ 2462 MHz: 215.3 mW", "5180 ~ 5240 MHz: 88.1 mW"],
        {"2400–2483.5 MHz: 215.3 mW", "5150–5895 MHz: 88.1 mW"},
    ),
    "lines under a mode": (
        ["Mode A (802.11b)", "Power (ch 1): Conducted: 9.30 dBm", "Power (ch 6): Conducted: 9.75 dBm",
         "Mode B (Zigbee)", "Power (ch 11): Conducted: 2.10 dBm"],
        {"Wi-Fi 2.4 GHz: 9.75 dBm (conducted)", "Zigbee: 2.10 dBm (conducted)"},
    ),
    "units after a comma, beside a reading": (
        ["Fundamental Output Power", ["Channel, MHz | Reading, dBm | Path loss, dB | Conducted, dBm | Conducted, mW",
         "923.3 | -4.0 | 30.4 | 26.4 | 436.6"]],
        {"902–928 MHz: 26.4 dBm (conducted)"},
    ),
    "units in the cells": (
        ["Peak Output Power", ["Packet | Ch. 0 | Ch. 39 | Limit", "DH5 | 8.1 mW | 8.7 mW | 125 mW"]],
        {"Bluetooth BR/EDR: 8.7 mW (peak, conducted)"},
    ),
    "quantities down the side": (
        ["Low Energy", ["Channel | Lowest | Highest", "Conducted power (dBm) | 4.11 | 4.48",
         "Bandwidth (kHz) | 722 | 719"]],
        {"Bluetooth LE: 4.48 dBm (conducted)"},
    ),
    "decimal commas and sub-bands": (
        ["Output power", ["Mode | f [MHz] | Pcond RMS [dBm] | Limit [dBm]", "802.11a | 5200 | 14,9 | 24,0",
         "802.11a | 5785 | 17,3 | 30,0"]],
        {"Wi-Fi 5 GHz: 14,9 dBm (average, conducted)", "Wi-Fi 5 GHz: 17,3 dBm (average, conducted)"},
    ),
    "digits in threes, and an average for reference": (
        [["Mode | Frequency (MHz) | Average Power (dBm) (for reference)", "BLE | 2 402 | 6.61", "BLE | 2 440 | 7.18"]],
        {"Bluetooth LE: 7.18 dBm (average, conducted)"},
    ),
    "bands by their numbers": (
        ["Conducted Output Power", ["Band | Modulation | Power (dBm)", "Band2 | QPSK | 23.14",
         "Band41 | QPSK | 26.32"]],
        {"LTE band 2: 23.14 dBm (conducted)", "LTE band 41: 26.32 dBm (conducted)"},
    ),
    "a harmonic in a part that declares no band": (
        ["Field strength", ["Frequency (MHz) | Level (dBuV/m) | Limit (dBuV/m)", "11570 | 61.42 | 68.2"]], set(),
    ),
    "unit in the label": (["Max. EIRP (dBm): 7.25"], {"7.25 dBm (EIRP)"}),
    "quoted limits": (
        ["Limit", "The maximum peak conducted output power shall not exceed 1 W.", "Peak output power: 0.125 W",
         ["Section | Test Item | Limit", "15.247(b)(3) | Output Power | 1 watt or 30dBm"],
         ["Frequency (MHz) | Maximum Output Power (dBm)", "2400 | 30", "5150 | 24"]],
        set(),
    ),
    "settings, formulas and other equipment": (
        ["Power setting", ["Mode | Frequency (MHz) | Power level", "802.11b | 2412 | 19.5", "802.11g | 2437 | 22.5"],
         "EIRP = E + 20 log(d) - 104.8, so -27 dBm EIRP equals 68.2 dBuV/m at 3 m.", "PoE output power: 25.5 W",
         "The master device has an output power of 24.3 dBm."],
        set(),
    ),
    "a channel's width in a mode's name": (["Output power: LoRa 500 kHz: 19.82 dBm"], {"LoRa: 19.82 dBm"}),
    "other tests": (
        ["Measurement uncertainty", "RF output power, conducted ±1.5 dB", "Power Spectral Density",
         ["Frequency (MHz) | Result (dBm) | Limit (dBm)", "2412 | -3.21 | 8.00"], "Conducted Spurious Emissions",
         ["Frequency (MHz) | Level (dBm) | EIRP (dBm) | Limit (dBm)", "4824.0 | -41.20 | -39.20 | -27.00"]],
        set(),
    ),
}
BANDS = {
    "several radios": (
        [["Operating Frequency | WLAN: 2412 MHz ~ 2462 MHz", " | BLE: 2402 MHz ~ 2480 MHz", " | GPS: 1575.42 MHz",
          "Channel Spacing | 5 MHz"]],
        {"Wi-Fi 2.4 GHz: 2412–2462 MHz", "Bluetooth LE: 2402–2480 MHz"},
    ),
    "uplink and downlink": (
        ["Frequency Range: LTE Band 2: TX 1850-1910 MHz, RX 1930-1990 MHz",
         "LTE Band 5: 824-849 MHz(TX); 869-894 MHz(RX)", "LTE Band 13: 777-787 MHz / 746-756 MHz"],
        {"LTE band 2: 1850–1910 MHz", "LTE band 5: 824–849 MHz", "LTE band 13: 777–787 MHz"},
    ),
    "named elsewhere": (["Operation Frequency: 908.42 MHz", "Modulation: Z-Wave GFSK"], {"Z-Wave: 908.42 MHz"}),
    "a list": (
        ["Frequency Band: 5150-5250 MHz, 5725-5850 MHz"],
        {"5150–5895 MHz: 5150–5250 MHz", "5150–5895 MHz: 5725–5850 MHz"},
    ),
    "channels in a sentence": (
        ["The rule covers 902-928 MHz. The tag advertises between 2402 MHz and 2480 MHz. It never sends on 2412-2462."],
        {"2400–2483.5 MHz: 2402–2480 MHz"},
    ),
    "a table of uplinks": (
        [["Band | Uplink (MHz) | Downlink (MHz)", "LTE Band 5 | 824 - 849 | 869 - 894", "13 | 777 - 787 | 746 - 756"]],
        {"LTE band 5: 824–849 MHz", "LTE band 13: 777–787 MHz"},
    ),
    "an Italian range": (["Working band 902.75 ÷ 927.25 MHz"], {"902–928 MHz: 902.75–927.25 MHz"}),
    "one carrier in a sentence": (["The key fob transmits on 433.92 MHz."], {"433.92 MHz: 433.92 MHz"}),
    "both ways": (["Tx/Rx Frequency Range: 903 MHz ~ 914.2 MHz"], {"902–928 MHz: 903–914.2 MHz"}),
    "other markets, and clocks": (
        ["Operating frequency: 868.3 MHz (EU version only)", "Operating frequency: 5150-5250 MHz (disabled)",
         "CPU operating frequency: 240 MHz"],
        set(),
    ),
    "ranges that were scanned": (
        ["Frequency range: 30 MHz to 1000 MHz", "Receiving frequency range: 433.92 MHz",
         "Highest operating frequency: 800 MHz", "Limit", "Frequency range: 5725-5850 MHz"],
        set(),
    ),
}
GAINS = {
    "radio first": (["Antenna Gain: BT: 1.5 dBi; LoRa: -0.8dBi"], {"Bluetooth: 1.5 dBi", "LoRa: -0.8 dBi"}),
    "radio last": (
        ["Antenna gain: 2.1 dBi for 2.4 GHz, 4.3 dBi for 5 GHz"], {"2400–2483.5 MHz: 2.1 dBi", "5150–5895 MHz: 4.3 dBi"}
    ),
    "unit in the label": ([["Antenna Gain (dBi) | 3.2"]], {"3.2 dBi"}),
    "table": (
        [["Ant. | Type | Frequency (MHz) | Peak Gain (dBi)", "1 | PIFA | 2400-2500 | 2.93",
        "2 | PIFA | 5150-5850 | 4.41"]],
        {"2400–2483.5 MHz: 2.93 dBi", "5150–5895 MHz: 4.41 dBi"},
    ),
    "directional": (
        ["Directional gain = 2 dBi + 10 log(2) = 5.01 dBi"], {"5.01 dBi (directional)"},
    ),
    "a sign after a gain": (["Antenna gain 0.8 dBi -1.2 dBi"], {"0.8 dBi", "-1.2 dBi"}),
    "circular beside linear": (["Antenna: patch, 8.5 dBic (5.5 dBi linear)"], {"5.5 dBi"}),
    "a gain for the spectral density": (
        [["Band | DG (dBi) | PD (dBm/MHz)", "5150-5250 MHz | 7.76 | 12.88"], "For PSD the antenna gain is 7.76 dBi."],
        set(),
    ),
    "an antenna that is calibrated": (
        [["Asset | Description | Gain | Due", "B1 | Loop antenna | 7.1 dBi | 03/2025"]], set(),
    ),
    "the dipole of a test method": (
        ["Test procedure", "The ERP is the EIRP less the gain of a dipole antenna, 2.15 dBi.",
         "Antenna gain (dBd) = antenna gain (dBi) - 2.15 dBi", "The antenna is a dipole with a gain of 2.15 dBi."],
        set(),
    ),
    "a ceiling in other words": (["Its gain is not above 6 dBi.", "The antenna gain is 4 dBi or less."], set()),
    "a table for each radio": (
        [["Technology | Zigbee", "Antenna gain | 1.1 dBi"], "And", ["Technology | LoRa", "Antenna gain | 2.7 dBi"]],
        {"Zigbee: 1.1 dBi", "LoRa: 2.7 dBi"},
    ),
    "the antennas of other equipment": (
        ["Support equipment", ["Name | Model | Antenna gain", "Access point | AP1 | 5 dBi"],
         "The original filing used an antenna of 5.5 dBi.", "The out-of-band antenna gain is taken as 2 dBi."],
        set(),
    ),
    "a dipole of the product's": (["Antenna gain: 2.15 dBi (half-wave dipole)"], {"2.15 dBi"}),
    "rule text and the lab's antennas": (
        ["If antennas of directional gain greater than 6 dBi are used, the power shall be reduced.",
         "The antenna gain is less than 6dBi.", "Horn antenna gain: 11.5 dBi", "Amplifier gain 30 dB"],
        set(),
    ),
}
SHEETS = {
    "frequencies down": (
        [["Frequency (MHz) | Efficiency (%) | Average Gain (dBi) | Peak Gain (dBi)", "2400 | 61.2 | -2.13 | 2.41",
          "2450 | 64.0 | -1.94 | 2.77"]],
        {"2400–2483.5 MHz: 2.41 dBi (at 2400 MHz)", "2400–2483.5 MHz: 2.77 dBi (at 2450 MHz)"},
    ),
    "frequencies across": (
        [["Frequency (MHz) | 902 | 928", "Efficiency (dB) | -3.1 | -3.3", "Peak Gain (dBi) | 1.2 | 0.9"]],
        {"902–928 MHz: 1.2 dBi (at 902 MHz)", "902–928 MHz: 0.9 dBi (at 928 MHz)"},
    ),
    "bands across": (
        [["Frequency Range | 2400-2500 MHz | 5150-5850 MHz", "Peak Gain | 2.5 dBi | 4.6 dBi"]],
        {"2400–2483.5 MHz: 2.5 dBi", "5150–5895 MHz: 4.6 dBi"},
    ),
    "bands across, under a caption": (
        ["Peak gain summary (dBi)", ["Element | 2400-2500 MHz | 5725-5850 MHz", "A1 | 4.1 | 5.3"]],
        {"2400–2483.5 MHz: 4.1 dBi", "5150–5895 MHz: 5.3 dBi"},
    ),
    "minimum, typical and maximum": (
        [["Parameter | Min | Typ | Max | Unit", "Peak gain | - | 0.9 | - | dBi"]], {"0.9 dBi"},
    ),
    "a sweep under a sentence": (
        ["The antenna that is fitted for the Zigbee radio was measured on the turntable with these results.",
         ["Frequency (MHz) | Gain (dBi)", "2440 | 1.5"]], {"Zigbee: 1.5 dBi (at 2440 MHz)"},
    ),
    "one figure": (
        ["Frequency Range: 902-928 MHz", "Peak Gain: 3.0 dBi typ.", "Average Gain: -1.0 dBi"], {"902–928 MHz: 3.0 dBi"}
    ),
}
SEPARATIONS = {
    "Keep a minimum distance of 20 cm between the radiator and your body.": {"20 cm"},
    "The antenna must be at least 8 inches (20 cm) from all persons.": {"20 cm"},
    "For RF exposure compliance, stay at least 8 inches away.": {"8 in"},
    "For RF exposure compliance, keep people 7.9 in. away from the antenna.": {"7.9 in"},
    "RF exposure: maintain a 25-cm separation from the user.": {"25 cm"},
    "Body-worn use meets the RF exposure limits with a separation of 5mm.": {"5 mm"},
    "It can be used in portable exposure conditions.": {"portable use (portable)"},
    "For RF safety, people must stay 20 cm or more from it.": {"20 cm"},
    "Choose a place where nobody will come within 25 cm of the aerial.": {"25 cm"},
    "The antenna must stay at least 20 cm from people, and its gain with cable loss be low.": {"20 cm"},
    "RF energy. Observe this table. Minimum distance: 1.35 m": {"1.35 m"},
    "In Europe, keep the antenna 20 cm from the body.": set(),
    "Use with the antenna nearer than 20 cm to the body, such as 5 mm, needs a separate approval.": set(),
    "Persons with a pacemaker should keep the antenna 15 cm away.": set(),
    "The user must keep the antennas of two units at least 5 cm apart.": set(),
    "Keep the hub at least 1 m away from a microwave oven.": set(),
    "If the antenna is less than 5 cm from the body, RF exposure at that distance needs a new approval.": set(),
}
IDS = {
    "FCC ID: 2ZZZZ-HUB01": {"2ZZZZ-HUB01"},
    "FCC ID:ZZ9 - HUB01": {"ZZ9-HUB01"},
    "FCC ID: ZZ9HUB IC: 1234A-HUB": {"ZZ9HUB"},
    "Contains FCC ID: YY8-MOD1, YY8-MOD2": {"YY8-MOD1 (contained)", "YY8-MOD2 (contained)"},
    "Contains Transmitter Module FCC ID: YY8-MOD1": {"YY8-MOD1 (contained)"},
    "FCC ID: ZZ9-HUB01 Contains FCC ID: YY8-MOD1": {"ZZ9-HUB01", "YY8-MOD1 (contained)"},
    "Contains FCC ID: YY8-MOD1 and FCC ID: XX7-MOD2": {"YY8-MOD1 (contained)", "XX7-MOD2 (contained)"},
    "FCC ID / IC: 2ZZZZRP4 / 22190-RP4": {"2ZZZZRP4"},
    "Use with receiver RX20 (FCC ID: ZZ9-RX20).": {"ZZ9-RX20 (cited)"},
    'Label the host "Contains FCC ID: YY8-MOD1".': {"YY8-MOD1 (host label)"},
    "THE FCC ID SHALL BE VISIBLE": set(),
    "FCC ID: XXXXXXXX": set(),
    "FCC ID: N/A": set(),
}
# fmt: on


@pytest.mark.parametrize("name", POWERS)
def test_powers(found, name):
    assert found(lab_report(*POWERS[name][0]), "max_power") == POWERS[name][1]


@pytest.mark.parametrize("name", BANDS)
def test_bands(found, name):
    assert found(lab_report(*BANDS[name][0]), "band") == BANDS[name][1]


@pytest.mark.parametrize("name", GAINS)
def test_gains_in_test_reports(found, name):
    assert found(lab_report(*GAINS[name][0]), "antenna_gain") == GAINS[name][1]


@pytest.mark.parametrize("name", SHEETS)
def test_gains_in_data_sheets(found, name):
    assert found(data_sheet(*SHEETS[name][0]), "antenna_gain") == SHEETS[name][1]


@pytest.mark.parametrize("sentence", SEPARATIONS)
def test_separation(found, sentence):
    assert found(manual(sentence), "separation") == SEPARATIONS[sentence]


@pytest.mark.parametrize("line", IDS)
def test_fcc_ids(found, line):
    assert found(manual(line), "fcc_id") == IDS[line]


def test_the_fcc_id_of_support_equipment_is_not_the_products(found):
    blocks = lab_report("Support Equipment", "Router, FCC ID: QQ5-AP100")
    assert found(blocks, "fcc_id") == {"ZZ9-HUB01"}


def test_grant_lines(found):
    lines = ["CC 15C 2412.0 - 2462.0 0.1120000", "15C 13.56 - 13.56", "22H 824.2 - 848.8 1.66 0.1 PM 245KGXW"]
    blocks = grant(*lines, "15B 30.0 - 960.0", "90 450.0 - 470.0 2.5 PM", "Output power listed is conducted.")
    assert {fact.partition(": ")[2] for fact in found(blocks, "band")} == {
        "2412.0–2462.0 MHz",
        "13.56–13.56 MHz",
        "824.2–848.8 MHz",
        "450.0–470.0 MHz",
    }
    assert found(blocks, "max_power") == {
        "2400–2483.5 MHz: 0.1120000 W (conducted)",
        "824.2–848.8 MHz: 1.66 W (conducted)",
    }


@pytest.mark.parametrize(
    ("blocks", "kind"),
    [
        (lab_report(), "test_report"),
        (("Report No.: 17", "Tx. Spurious 2462MHz"), "test_report"),
        (manual("It meets the RF exposure limits of 47 CFR 2.1091 for uncontrolled exposure at 100 mW."), "manual"),
        (("Installer Handbook", "Clamp the box to a mast."), "manual"),
        (("Hello, hub", "Plug in the hub. For radio exposure, keep it 20 cm away."), "manual"),
        (("Label", "FCC ID: ZZ9-HUB01", "The statement is put in the manual."), "other"),
        (("FCC 15.247", "Output power: 2.7 mW, limit 1 W", "Antenna gain (dBi): 1.5, omni"), "test_report"),
        (grant(), "grant"),
        (data_sheet("Gain 2 dBi"), "antenna"),
        (("MPE Calculation", "By 47 CFR 1.1310 the power density is 0.01 mW/cm2."), "exposure"),
        (("Request for confidentiality", "FCC ID: ZZ9-HUB01", "Please withhold the schematics."), "other"),
        (("SAR Test Report", "A phantom filled with tissue liquid, an area scan and a zoom scan, 0.4 W/kg."), "other"),
    ],
)
def test_kind_is_told_from_the_content(blocks, kind):
    assert read_exhibit(pdf(*blocks), "RF exposure.pdf").source.kind == kind
