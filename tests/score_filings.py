"""Scores `rfcheck filing` against labelled filings, and times it against bare pdfplumber.

    python tests/score_filings.py FOLDER [-v] [--require facts=.85 mismatches=1 alarms=0 time=.2]

FOLDER holds a folder NAME and its labels NAME.json for each filing. `kinds`, `facts` and `mismatches` are the least
shares to be found; `alarms` is the most errors and warnings outside the labels. The others are the most CPU time, as
a share of pdfplumber's for extracting text and tables from the same files:

    time     all the filings in one command
    alone    the slowest filing in a command of its own
    running  the slowest filing without start-up: each side has first done the examples in corpus/
"""

import argparse
import json
import re
import resource
import subprocess
import sys
from collections import Counter
from pathlib import Path

TOPICS = {
    "fcc-id-differs": "fcc_id",
    "tested-radio-missing": "band",
    "power-below-filing": "max_power",
    "gain-below-filing": "antenna_gain",
    "separation-differs": "separation",
    "separation-missing": "separation",
    "co-location-differs": "co_location",
}
KINDS = {"test-report": "test_report", "letter": "other", "label": "other"}
TIMES = ("time", "alone", "running")
CEILINGS = ("alarms", *TIMES)
CORPUS = Path(__file__).parents[1] / "corpus"
BARE = """
import sys, pdfplumber
def work(name):
    with pdfplumber.open(name) as pdf:
        for page in pdf.pages:
            page.extract_text(); page.extract_tables(); page.close()
"""
OURS = """
import sys, validator
def work(name):
    (validator.audit if name.endswith(".pdf") else validator.audit_filing)(name)
"""
EACH = "for name in sys.argv[1:]: work(name)"
STARTED = """
import time
for name in sys.argv[1:sys.argv.index("then")]: work(name)
start = time.process_time()
for name in sys.argv[sys.argv.index("then") + 1:]: work(name)
print(time.process_time() - start)
"""


def timed(*arguments):
    """The CPU seconds of a Python process with its children, and what it printed."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, check=False)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, done.stdout


def ratio(what, ours, theirs):
    print(f"{what}: {ours:.2f} s, bare pdfplumber {theirs:.2f} s, ratio {ours / theirs:.3f}")
    return ours / theirs


def whole(what, *folders):
    ours, _ = timed("-m", "validator", "filing", "--jobs", "1", "--format", "json", *folders)
    theirs, _ = timed("-c", BARE + EACH, *(file for folder in folders for file in folder.rglob("*.pdf")))
    return ratio(what, ours, theirs)


def running(folder):
    _, ours = timed("-c", OURS + STARTED, CORPUS / "gateway.pdf", CORPUS / "filing", "then", folder)
    _, theirs = timed("-c", BARE + STARTED, CORPUS / "gateway.pdf", "then", *folder.rglob("*.pdf"))
    return ratio(f"{folder.name}, running", float(ours), float(theirs))


def figures(printed):
    return [float(number) for number in re.findall(r"(?:^-)?\d+(?:\.\d+)?", printed)]


def is_fact(label, fact):
    """The same kind of fact with the same figures, in the same file and on any page that the label names."""
    place = fact["location"]
    if (label["what"], label["file"]) != (fact["what"], place.get("file")):
        return False
    if label.get("page") not in (None, place.get("page")):
        return False
    if label["what"] == "fcc_id":
        return label["printed"] == fact["printed"]
    return figures(label["printed"]) == figures(fact["printed"])


def is_about(label, finding):
    files = {instance["location"].get("file") for instance in finding["related"]}
    return TOPICS[finding["rule"]] == label["what"] and label["file"] in files


def score(labels, reports):
    """Yields each measure with whether one item met it, and the item."""
    kinds = {one["file"]: one["kind"] for report in reports for one in report["filing"]["exhibits"]}
    facts = [fact for report in reports for fact in report["filing"]["facts"]]
    findings = [finding for report in reports for finding in report["findings"]]
    raised = [finding for finding in findings if finding["rule"] in TOPICS and finding["severity"] != "note"]
    for file, label in labels["files"].items():
        yield "kinds", kinds.get(file) == KINDS.get(label["kind"], label["kind"]), file
    for label in labels["facts"]:
        yield "facts", any(is_fact(label, fact) for fact in facts), label
    for label in labels["mismatches"]:
        yield "mismatches", any(is_about(label, finding) for finding in raised), label
    for finding in raised:
        labelled = any(is_about(label, finding) for label in labels["mismatches"] + labels["arguable"])
        yield "alarms", labelled, finding["message"]


def requirement(text):
    name, _, value = text.partition("=")
    if name not in ("kinds", "facts", "mismatches", *CEILINGS):
        raise ValueError(name)
    return name, float(value)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--verbose", "-v", action="store_true", help="list what was missed")
    parser.add_argument("--no-time", action="store_true", help="skip pdfplumber, which takes most of the time")
    parser.add_argument("--require", nargs="+", type=requirement, default=[], metavar="NAME=VALUE")
    options = parser.parse_args()
    if options.no_time and set(TIMES) & set(dict(options.require)):
        parser.error("--no-time leaves no time to require")

    met, total = Counter(), Counter()
    paths = sorted(options.folder.glob("*.json"))
    folders = [path.with_suffix("") for path in paths]
    for path, folder in zip(paths, folders, strict=True):
        _, output = timed("-m", "validator", "filing", "--format", "json", folder)
        reports = [report for report in json.loads(output)["reports"] if report.get("filing")]
        for measure, good, item in score(json.loads(path.read_text(encoding="utf-8")), reports):
            met[measure] += good
            total[measure] += 1
            if options.verbose and not good:
                print(f"  {folder.name}, {measure}: {item}")
    if not total:
        sys.exit(f"no labelled filings in {options.folder}")

    shares = ("kinds", "facts", "mismatches")
    results = {name: met[name] / total[name] if total[name] else 1 for name in shares}
    results["alarms"] = total["alarms"] - met["alarms"]
    if not options.no_time:
        results["time"] = whole("all in one command", *folders)
        results["alone"] = max(whole(f"{folder.name}, alone", folder) for folder in folders)
        results["running"] = max(map(running, folders))
    counts = (f"{name} {met[name]}/{total[name]}" for name in shares)
    times = (f"{name} {results[name]:.3f}" for name in TIMES if name in results)
    print(*counts, f"alarms {results['alarms']} of {total['alarms']}", *times, sep=", ")
    failed = [
        name for name, bar in options.require if (results[name] > bar if name in CEILINGS else results[name] < bar)
    ]
    sys.exit(f"short of the requirement: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
