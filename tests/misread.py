"""Reports of one template, in which the column "Kx" is a distance in inches and nothing says so."""

import math

# Mode, MHz, mW, numeric gain, inches.
FIRST = [("WLAN b", 2412, 251.2, 1.58, 13), ("WLAN g", 2437, 398.1, 1.58, 17), ("WLAN n", 2462, 501.2, 1.58, 11)]
SECOND = [("WLAN a", 5180, 316.2, 2.51, 14), ("WLAN ac", 5745, 631.0, 2.51, 19)]
RIGHT, WRONG = "0.0807", "0.0870"
"""The density of the last row of FIRST, and what is printed for it."""


def density(power, gain, inches):
    return f"{power * gain / (4 * math.pi * (2.54 * inches) ** 2):.4f}"


def lab_report(rows, heading="Kx", fcc_id="2AB3C-XY100"):
    header = ["Mode", "Frequency (MHz)", "Power (mW)", "Antenna gain (numeric)", heading]
    header += ["Power density (mW/cm²)", "Limit (mW/cm²)"]
    table = [header, *([*row, density(*row[2:]).replace(RIGHT, WRONG), "1.0"] for row in rows)]
    cells = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in table)
    return (
        '<html><meta charset="utf-8"><h1>RF exposure evaluation</h1>'
        f"<p>FCC ID: {fcc_id}</p>"
        "<p>The MPE limits of 47 CFR 1.1310 for the general population apply.</p>"
        f"<table>{cells}</table><p>The device complies with the MPE limit.</p></html>"
    ).encode()
