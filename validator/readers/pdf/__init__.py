"""PDF to Document. No PDF library is loaded until a file is read."""

from validator.readers.pdf.reader import read_pdf

__all__ = ["read_pdf"]
