from decimal import Decimal

import pytest

from validator.notation.grammar import decimal, plain
from validator.notation.quantities import quantities, units_in
from validator.notation.units import BY_TERMINAL, UNITS

# The unit, what 20 of it is in mW, cm, MHz, mW/cm², V/m, A/m, ms or as a factor, and its spellings.
SPELLINGS = [
    ("mW/cm2", 20, "mW/cm²|mW/cm2|mw/cm^2|mW / cm 2|mW/㎠|mW/cm|mW per sq. cm|mW·cm⁻²|MW/CM2"),
    ("uW/cm2", 0.02, "µW/cm²|μW/cm2|uW/cm^2"),
    ("W/cm2", 20_000, "W/cm²"),
    ("W/m2", 2, "W/m²|W/m2|W/㎡|W m-2"),
    ("mW/m2", 0.002, "mW/m²"),
    ("W/kg", 20, "W/kg|W/Kg|mW/g"),
    ("V/m", 20, "V/m|v/m"),
    ("mV/m", 0.02, "mV/m"),
    ("mV/cm", 2, "mV/cm"),
    ("uV/m", 2e-5, "µV/m"),
    ("dBuV/m", 1e-5, "dBµV/m|dBuV/m|dB(µV/m)|dB μV/m|dBuV"),
    ("A/m", 20, "A/m"),
    ("mA/m", 0.02, "mA/m"),
    ("dBuA/m", 1e-5, "dBµA/m"),
    ("uT", 20, "µT|uT"),
    ("mW", 20, "mW|mw|milliwatts|mWatt|ｍＷ|(mW)"),
    ("dBm", 100, "dBm|dbm|DBM|dB m|[dBm]"),
    ("dBW", 100_000, "dBW"),
    ("uW", 0.02, "µW|microwatt"),
    ("nW", 2e-5, "nW"),
    ("kW", 2e7, "kW"),
    ("W", 20_000, "W|Watts"),
    ("numeric", 20, "numeric|(linear)"),
    ("dBi", 100, "dBi|dbi|dBic|dB i"),
    ("dBd", 164.059, "dBd"),
    ("dB", 100, "dB|db"),
    ("dB/m", 20, "dB/m"),
    ("MHz", 20, "MHz|Mhz|MHZ|㎒"),
    ("GHz", 20_000, "GHz|Ghz"),
    ("kHz", 0.02, "kHz|KHz"),
    ("cm", 20, "cm|CM|centimeters|centimetre"),
    ("mm", 2, "mm|millimeters"),
    ("m", 2000, "m|metres|meter"),
    ("in", 50.8, "inches|in."),
    ("ft", 609.6, "ft|feet"),
    ("cm2", 20, "cm²"),
    ("ms", 20, "ms|msec"),
    ("us", 0.02, "µs"),
    ("%", 0.2, "%|％|percent"),
]


def shown(amount):
    return f"{amount.printed} {amount.unit.name}".strip() if amount else ""


def read(text):
    return [
        one.bound + shown(one.amount) + (f" to {shown(one.upper)}" if one.upper else "")
        + (f" ± {shown(one.tolerance)}" if one.tolerance else "")
        for one in quantities(plain(text).text)
    ]  # fmt: skip


@pytest.mark.parametrize(("name", "base", "spellings"), SPELLINGS, ids=[row[0] for row in SPELLINGS])
def test_units(name, base, spellings):
    for spelling in spellings.split("|"):
        assert read(f"20 {spelling}") == read(f"20{spelling}") == [f"20 {name}"], spelling
    assert UNITS[name].to_base(20) == pytest.approx(base, rel=1e-5)
    assert UNITS[name].from_base(base) == pytest.approx(20, rel=1e-5)


def test_every_unit_is_tried():
    assert {row[0] for row in SPELLINGS} == {unit.name for unit in BY_TERMINAL.values()}


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("12±1", ["12 ± 1"]),
        ("12 +/- 1.5 dBm", ["12 dBm ± 1.5 dBm"]),
        ("12 dBm ± 1 dB", ["12 dBm ± 1 dB"]),
        ("±2 dB", [" ± 2 dB"]),
        ("-2 to 0 dBm", ["-2 dBm to 0 dBm"]),
        ("-4~-2dBm", ["-4 dBm to -2 dBm"]),
        ("2402–2480 MHz", ["2402 MHz to 2480 MHz"]),
        ("2402MHz ～ 2480MHz", ["2402 MHz to 2480 MHz"]),
        ("300 kHz - 6 GHz", ["300 kHz to 6 GHz"]),
        ("<5", ["<5"]),
        ("≦ 5 mm", ["≤5 mm"]),
        ("＜５ｍｍ", ["<5 mm"]),
        ("－３．５ dBm", ["-3.5 dBm"]),
        ("−3 dBi", ["-3 dBi"]),
        ("0.485 (-3.14dBi)", ["0.485", "-3.14 dBi"]),
        ("2,5 dBi", ["2,5 dBi"]),
        ("1,234.5 mW", ["1,234.5 mW"]),
        ("100 000 MHz", ["100 000 MHz"]),
        ("2402,2480 MHz", ["2402", "2480 MHz"]),
        ("7.8 x 10-7 mW/cm²", ["7.8 x 10-7 mW/cm2"]),
        (r"$7.8\times10^{-7}\,\mathrm{mW/cm^2}$", ["7.8×10^{-7} mW/cm2"]),
        ("It is 7.8 x 10-7.", ["7.8 x 10-7"]),
        ("Power - 5 mW", ["5 mW"]),
        ("Antenna 2 has 3 dBi", ["3 dBi"]),
        ("802.11b under 47 CFR 1.1310, KDB 447498, 4.3.1, on 2031-01-02", []),
        ("2.1091 and 15.247", []),
        ("1.1373; 2.1095; 15.432", ["1.1373", "2.1095", "15.432"]),
        ("1e999 mW", []),
    ],
)
def test_forms(text, found):
    assert read(text) == found


@pytest.mark.parametrize(
    ("printed", "number"),
    [
        *[("0.0170", "0.0170"), ("20", "20"), ("20.00", "20.00"), (".5", "0.5"), ("-3,10", "-3.10")],
        *[("0,125", "0.125"), ("1,585", "1585"), ("1,234,567.80", "1234567.80"), ("100 000", "100000")],
        *[("7.80E-07", "7.80e-7"), ("7.8 x 10-7", "7.8e-7"), ("7.8 × 10⁻⁷", "7.8e-7"), ("1.20*10^3", "1.20e3")],
        *[("7.8×10^(-7)", "7.8e-7"), ("7,8·10^-7", "7.8e-7")],
    ],
)
def test_printed_precision_is_kept(printed, number):
    (quantity,) = quantities(plain(printed).text)
    assert decimal(quantity.amount.printed).as_tuple() == Decimal(number).as_tuple()


def test_a_report_with_decimal_commas_has_no_thousands_comma():
    assert decimal("1,585", decimal_comma=True) == Decimal("1.585")


@pytest.mark.parametrize("printed", ["", "abc", "nan", "inf", "1e301", "1e-301", "9" * 100])
def test_what_is_no_usable_number(printed):
    assert decimal(printed) is None


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Power (dBm)", ["dBm"]),
        ("S [mW/cm²]", ["mW/cm2"]),
        ("R, m", ["m"]),
        ("Power w/ tolerance (mW)", ["mW"]),
        ("Limit at 20 cm", []),
    ],
)
def test_the_units_of_a_header(header, names):
    assert [unit.name for unit in units_in(plain(header).text)] == names


def test_a_number_is_located_in_the_text_as_it_was_before_folding():
    source = r"$S \le$   ０．２５ mW/㎠"
    line = plain(source)
    (quantity,) = quantities(line.text)
    place = line[quantity.amount.start : quantity.amount.end].location()
    assert source[place.start : place.end] == "０．２５"
