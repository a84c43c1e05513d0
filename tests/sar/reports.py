"""Small SAR reports in HTML. In a line of cells, `<` continues the cell on the left and `^` the one above."""

from html import escape
from itertools import groupby, takewhile

from validator import audit

OPENING = "SAR Test Report\nFCC ID: 2ZZZZ-S100\nMeasured in a flat phantom filled with liquid, by a zoom scan.\n"


def _table(lines):
    grid = [[cell.strip() for cell in line.split("|")] for line in lines]
    rows = []
    for at, row in enumerate(grid):
        cells = []
        for index, text in enumerate(row):
            if text not in ("<", "^"):
                wide = 1 + len(list(takewhile("<".__eq__, row[index + 1 :])))
                high = 1 + len(list(takewhile("^".__eq__, (below[index] for below in grid[at + 1 :]))))
                cells.append(f'<td colspan="{wide}" rowspan="{high}">{escape(text)}</td>')
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return f'<table border="1">{"".join(rows)}</table>'


def html(text):
    parts = []
    for is_table, lines in groupby((OPENING + text).splitlines(), lambda line: "|" in line):
        if is_table:
            parts.append(_table(lines))
        else:
            parts += [f"<h2>{one[2:]}</h2>" if one[:2] == "# " else f"<p>{escape(one)}</p>" for one in lines if one]
    return '<!doctype html><meta charset="utf-8"><body>\n' + "\n".join(parts)


def audited(text, folder):
    path = folder / "report.html"
    path.write_text(html(text), encoding="utf-8")
    return audit(path)
