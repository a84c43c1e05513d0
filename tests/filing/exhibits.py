"""Makes exhibits from a few lines: a string is a paragraph, and a list of `a | b` strings is a table."""

import io
from html import escape

from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

NEW_PAGE = object()


def _cells(rows):
    return [[cell.strip() for cell in row.split("|")] for row in rows]


def pdf(*blocks):
    story = []
    for block in blocks:
        if block is NEW_PAGE:
            story.append(PageBreak())
        elif isinstance(block, str):
            story += [Paragraph(escape(block), getSampleStyleSheet()["Normal"]), Spacer(1, 10)]
        else:
            style = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("FONTSIZE", (0, 0), (-1, -1), 7)]
            story += [Table(_cells(block), style=style), Spacer(1, 14)]
    out = io.BytesIO()
    SimpleDocTemplate(out, invariant=True).build(story)
    return out.getvalue()


def html(*blocks):
    parts = ['<html><meta charset="utf-8"><body>']
    for block in blocks:
        if isinstance(block, str):
            parts.append(f"<p>{escape(block)}</p>")
        elif block is not NEW_PAGE:
            rows = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in _cells(block))
            parts.append(f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>")
    return "\n".join(parts).encode()


def lab_report(*blocks, fcc_id="ZZ9-HUB01"):
    tests = "Tests made: conducted emission, radiated emission and restricted bands were all passed."
    return ("Radio Test Report", f"FCC ID: {fcc_id}", tests, NEW_PAGE, *blocks)


def manual(*blocks):
    return ("User Manual", "Press the button on your hub.", "It may not cause harmful interference.", *blocks)


def grant(*blocks, fcc_id="ZZ9-HUB01"):
    header = "Grant Notes FCC Rule Parts Frequency Range (MHZ) Output Watts Frequency Tolerance Emission Designator"
    return (
        "GRANT OF EQUIPMENT AUTHORIZATION",
        f"FCC IDENTIFIER: {fcc_id}",
        "Name of Grantee: Ashgrove",
        header,
        *blocks,
    )


def data_sheet(*blocks):
    return ("Antenna Specification", "Impedance: 50 ohm", "VSWR: 2.0", *blocks)
