"""Writes corpus/labelled/README.md from the reports and their labels: python -m tests.corpus_index"""

import re
from urllib.parse import quote

from tests.labelled import FOLDER, REPORTS, labels_of
from tests.layouts import layout_of, tables_of

INDEX = FOLDER / "README.md"
NOTICE = "<!-- Written by `python -m tests.corpus_index` from the reports and their labels. -->"
METHODS = {
    "mpe": "Power density",
    "sar-exclusion": "SAR test exclusion",
    "exemption": "FCC exemptions",
    "ised": "ISED RSS-102",
    "eu": "European standards",
    "field": "Field strength",
}
MARKUP = re.compile(r"[\\`*_\[\]<>|~&$@]|:(?=//)|(?<=www)\.")


def escaped(text):
    """Text for a cell of a Markdown table, in which nothing is markup or a link."""
    return MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def layout_in_words(path):
    widths = [len(table.grid()[0]) for table in tables_of(path)]
    if not widths:
        words = "no table"
    elif len(widths) == 1:
        words = f"one {widths[0]}-column table"
    else:
        words = f"{len(widths)} tables of up to {max(widths)} columns"
    return f"{words}, equations in prose" if layout_of(path).equations else words


def row(path):
    link = f"[{escaped(path.name)}]({quote(path.relative_to(FOLDER).as_posix())})"
    reasons = [escaped(f"{one['category']}: {one['why']}") for one in labels_of(path).get("defects", [])]
    return f"| {link} | {layout_in_words(path)} | {'<br>'.join(reasons) or 'correct'} |"


def index():
    parts = [
        NOTICE,
        "# Labelled reports",
        f"{len(REPORTS)} invented, model-labelled reports, by their first method. [The corpus](../README.md) explains "
        "the labels.",
    ]
    methods = {path: labels_of(path)["methods"][0] for path in REPORTS}
    for method in METHODS | dict.fromkeys(methods.values()):
        if rows := [row(path) for path in REPORTS if methods[path] == method]:
            parts.append(f"## {METHODS.get(method, method)}")
            parts.append("\n".join(["| Report | Layout | Shows |", "| --- | --- | --- |", *rows]))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    INDEX.write_text(index(), encoding="utf-8", newline="\n")
