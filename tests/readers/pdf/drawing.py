"""Draws trial PDFs, with y growing downwards as it does in a Document, and reads them back as plain values."""

import io
from collections.abc import Sequence

from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from validator.document import Document, Paragraph, Table, Text
from validator.readers.pdf import read_pdf

WIDTH, HEIGHT = 600, 800
RESULTS = [["Mode", "Power (mW)", "Density"], ["BLE", "2.51", "0.0005"], ["Wi-Fi", "25.12", "0.0079"]]


class Pdf:
    def __init__(self, size=(WIDTH, HEIGHT), **options):
        self._stream = io.BytesIO()
        self.height = size[1]
        self.canvas = Canvas(self._stream, pagesize=size, **options)

    def text(self, x, y, text, size=10, font="Helvetica"):
        """Returns the x at which the text ends."""
        self.canvas.setFont(font, size)
        self.canvas.drawString(x, self.height - y, text)
        return x + self.canvas.stringWidth(text, font, size)

    def centred(self, x, y, text, size=10):
        self.text(x - self.canvas.stringWidth(text, "Helvetica", size) / 2, y, text, size)

    def lines(self, y, lines, x=60):
        for number, line in enumerate(lines):
            self.text(x, y + 12 * number, line)

    def line(self, x0, y0, x1, y1):
        self.canvas.line(x0, self.height - y0, x1, self.height - y1)

    def rect(self, x, y, width, height, fill=None):
        self.canvas.saveState()
        self.canvas.setFillGray(fill or 0)
        self.canvas.rect(x, self.height - y - height, width, height, stroke=fill is None, fill=fill is not None)
        self.canvas.restoreState()

    def table(self, y, rows: Sequence[Sequence[str]], x=60, across=True, down=True, outer=True):
        """Cells of 100 by 20 points."""
        right, bottom = x + 100 * len(rows[0]), y + 20 * len(rows)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                self.text(x + 100 * c + 5, y + 20 * r + 14, cell)
        skip = 0 if outer else 1
        for r in range(skip, len(rows) + 1 - skip) if across else ():
            self.line(x, y + 20 * r, right, y + 20 * r)
        for c in range(skip, len(rows[0]) + 1 - skip) if down else ():
            self.line(x + 100 * c, y, x + 100 * c, bottom)

    def picture(self, image, x, y, width, height):
        self.canvas.drawImage(ImageReader(image), x, self.height - y - height, width, height)

    def page(self):
        self.canvas.showPage()

    def data(self) -> bytes:
        return self.canvas.getpdfdata()

    def read(self, **options) -> Document:
        return read_pdf(self.data(), **options)

    def image(self, scale=2.8):
        import pypdfium2

        return pypdfium2.PdfDocument(self.data())[0].render(scale=scale).to_pil().convert("L")


def tables(document: Document) -> list[list[list[str]]]:
    """Every table as rows of text, in which a merged cell fills all its positions."""
    return [
        [[cell.text.value if cell else None for cell in row] for row in block.grid()]
        for block in document.blocks
        if isinstance(block, Table)
    ]


def lines(document: Document) -> list[str]:
    """The body's lines, as the author broke them."""
    body = [block for block in document.blocks if isinstance(block, Paragraph) and not block.running]
    return [line for paragraph in body for line in paragraph.text.value.split("\n")]


def find(document: Document, value: str) -> Text:
    texts = [
        text
        for block in document.blocks
        for text in ([block.text] if isinstance(block, Paragraph) else [cell.text for cell in block.cells])
    ]
    return next(text for text in texts if text.value == value)
