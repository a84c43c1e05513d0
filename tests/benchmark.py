"""Measures speed, memory and scaling. Needs Linux or macOS, and rfcheck installed in the Python that runs it.

    python tests/benchmark.py --batch reports/*.pdf --long test-report.pdf --short two-pages.pdf --scaling

A ratio is the CPU time of `rfcheck check --jobs 1 --format json` over that of pdfplumber merely extracting the text
and tables of the same PDFs. Both run as whole processes, start-up and workers included. Exits with 1 on a missed goal.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

BASELINE = """
import sys, pdfplumber
for name in sys.argv[1:]:
    with pdfplumber.open(name) as pdf:
        for page in pdf.pages:
            page.extract_text(); page.extract_tables(); page.close()
"""
# A child's peak memory starts from its parent's, so the results are read in a process of their own.
RECOMPUTED = """
import json, sys
reports = json.load(sys.stdin)["reports"]
print(sum(figure["recomputed"] is not None for report in reports for figure in report["figures"]))
"""
RATIO_GOALS = {"batch": 0.25, "long": 0.08, "short": 2.5, "sar": 0.8}
MEGABYTES = {"long": 300, "sar": 400}
SAR_GROWTH = 13
TIME_GROWTH = 12
"""Ten times the work may take this many times as long."""
MEMORY_GROWTH = 1.2


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the largest process."""


def measure(command, stdout, statuses=(0,)):
    with tempfile.TemporaryFile() as stderr:
        process = subprocess.Popen([sys.executable, *command], stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            stderr.seek(0)
            sys.exit(f"exit status {process.returncode}: {stderr.read().decode(errors='replace')[-500:]}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def audit(paths):
    with tempfile.TemporaryFile() as out:
        cost = measure(["-m", "validator", "check", "--jobs", "1", "--format", "json", *paths], out, (0, 1, 3))
        out.seek(0)
        if not json.loads(subprocess.check_output([sys.executable, "-c", RECOMPUTED], stdin=out)):
            sys.exit("nothing was recomputed, so the time means nothing")
    return cost


def baseline(paths):
    return measure(["-c", BASELINE, *paths], subprocess.DEVNULL)


def median(run, paths, repeat):
    costs = [run(paths) for _ in range(repeat)]
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def goal(name, value, most, detail):
    print(f"{name:<16}{value:>8.3g}  at most {most:<5g} {'ok' if value <= most else 'MISSED':<7} {detail}", flush=True)
    return value <= most


def ratio(name, paths, repeat):
    ours, theirs = median(audit, paths, repeat), median(baseline, paths, repeat)
    detail = f"{ours.seconds:.2f} s against {theirs.seconds:.2f} s, peak {ours.megabytes:.0f} MB"
    yield goal(f"{name} ratio", ours.seconds / theirs.seconds, RATIO_GOALS[name], detail)
    if name in MEGABYTES:
        yield goal(f"{name} memory", ours.megabytes, MEGABYTES[name], "MB")


def write_report(path, rows):
    """A correct power density report whose rows all differ."""
    header = ["Mode", "Frequency (MHz)", "Power (dBm)", "Power (mW)", "Gain (dBi)", "Power density (mW/cm2)"]
    lines = ["# RF exposure evaluation", "", "Mobile device, 47 CFR 1.1310, general population. Distance: 20 cm.", ""]
    table = [[*header, "Limit (mW/cm2)"], ["---"] * 7]
    for row in range(rows):
        dbm = 10 + row / 100
        power = 10 ** (dbm / 10)
        density = power * 10**0.2 / (4 * 3.141592653589793 * 20**2)
        table.append([f"Mode {row}", str(2412 + row % 50), f"{dbm:.2f}", f"{power:.2f}", "2", f"{density:.5f}", "1"])
    lines += [f"| {' | '.join(cells)} |" for cells in table]
    path.write_text("\n".join([*lines, "", "The device complies with the limit.", ""]), encoding="utf-8")
    return path


def scaling(sample, repeat):
    with tempfile.TemporaryDirectory() as scratch:
        sample = sample or write_report(Path(scratch, "sample.md"), 5)
        cases = {
            "files": [[sample] * count for count in (100, 1000)],
            "rows": [[write_report(Path(scratch, f"{count}.md"), count)] for count in (100, 1000)],
        }
        for name, sizes in cases.items():
            few, many = (median(audit, paths, repeat) for paths in sizes)
            detail = f"{few.seconds:.2f} s for 100, {many.seconds:.2f} s for 1,000"
            yield goal(f"{name} time", many.seconds / few.seconds, TIME_GROWTH, detail)
            detail = f"{few.megabytes:.0f} MB for 100, {many.megabytes:.0f} MB for 1,000"
            # One report's figures are all held at once, so only over files can memory be flat.
            most = MEMORY_GROWTH if name == "files" else 2
            yield goal(f"{name} memory", many.megabytes / few.megabytes, most, detail)


def write_sar_report(path, pages):
    """A correct SAR report with so many pages of results, 40 rows to a page, and a table of sums for each."""
    from reportlab.lib.styles import getSampleStyleSheet
    from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

    def table(rows):
        return Table(
            rows, style=[("GRID", (0, 0), (-1, -1), 0.5, "black"), ("FONTSIZE", (0, 0), (-1, -1), 6)], rowHeights=14
        )

    text = getSampleStyleSheet()["Normal"]
    story = [Paragraph("SAR Test Report. A phantom, its liquid, an area scan and a zoom scan were used.", text)]
    header = ["Band", "Antenna", "Position", "Freq. (MHz)", "Tune-up (dBm)", "Power (dBm)", "Factor"]
    for page in range(pages):
        rows, top = [[*header, "Measured 1g SAR (W/kg)", "Reported 1g SAR (W/kg)"]], 0
        for row in range(40):
            power, measured = 22 + row / 100, 0.1 + (page * 40 + row) % 397 / 1000
            factor = 10 ** ((23 - power) / 10)
            top = max(top, round(measured * factor, 3))
            figures = [f"{power:.2f}", f"{factor:.3f}", f"{measured:.3f}", f"{measured * factor:.3f}"]
            rows.append(["LTE Band 2", f"Ant {page}", "Back", str(1860 + row), "23.00", *figures])
        sums = [
            ["Position", f"WWAN Ant {page} (W/kg)", "NFC (W/kg)", "Sum (W/kg)"],
            ["Back", f"{top:.3f}", "0.010", f"{top + 0.01:.3f}"],
        ]
        story += [table(rows), Paragraph("Simultaneous transmission", text), table(sums), PageBreak()]
    SimpleDocTemplate(str(path), topMargin=30, bottomMargin=30).build(story)
    return path


def sar_scaling(repeat):
    with tempfile.TemporaryDirectory() as scratch:
        paths = [write_sar_report(Path(scratch, f"{pages}.pdf"), pages) for pages in (20, 200)]
        few, many = (median(audit, [path], repeat) for path in paths)
    detail = f"{few.seconds:.2f} s for 20 pages of results, {many.seconds:.2f} s for 200"
    yield goal("sar time", many.seconds / few.seconds, SAR_GROWTH, detail)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--batch", nargs="+", metavar="PDF", help="a set of filed reports")
    parser.add_argument("--long", nargs=1, metavar="PDF", help="a test report of hundreds of pages")
    parser.add_argument("--short", nargs=1, metavar="PDF", help="a report of two pages")
    parser.add_argument("--sar", nargs=1, metavar="PDF", help="the SAR report of a phone")
    parser.add_argument("--sar-scaling", action="store_true", help="go from 20 to 200 pages of SAR results")
    parser.add_argument("--scaling", action="store_true", help="go from 100 to 1,000 files, and table rows")
    parser.add_argument("--sample", metavar="FILE", help="the file that --scaling repeats (default: a generated one)")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="take the median of N runs")
    options = parser.parse_args()

    met = []
    for name in RATIO_GOALS:
        if paths := getattr(options, name):
            met += ratio(name, paths, options.repeat)
    if options.scaling:
        met += scaling(options.sample, options.repeat)
    if options.sar_scaling:
        met += sar_scaling(options.repeat)
    if not met:
        parser.error("name something to measure")
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
