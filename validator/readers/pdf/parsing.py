"""Gives pdfplumber the chosen pages of a PDF."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import pdfplumber
from pdfplumber.page import Page

from validator.errors import UnreadableError
from validator.readers.pdf.content import page_content
from validator.readers.pdf.model import Content
from validator.readers.pdf.source import Source
from validator.readers.pdf.streams import thin_out


class ParseError(Exception):
    """A page that PDFium can show was not parsed. The fault may as well be ours or a library's."""


class Parser:
    """Parses an excerpt of just these pages.

    pdfplumber so never walks a long page tree or decrypts in Python, and it sees the same pages as PDFium does in a
    file that needed repair.
    """

    def __init__(self, source: Source, numbers: Sequence[int]) -> None:
        self._source, self._numbers = source, numbers

    @cached_property
    def _pages(self) -> dict[int, Page]:
        stream, kept = self._source.excerpt(self._numbers)
        return dict(zip(kept, pdfplumber.open(stream).pages, strict=True)) if kept else {}

    def content(self, number: int, annotated: Content) -> Content:
        try:
            content = self._parse(self._pages[number], annotated)
        except (MemoryError, UnreadableError):
            raise
        except Exception as error:  # pdfminer raises nearly every built-in exception.
            detail = " ".join(str(error).split())[:100]
            raise ParseError(f"rfcheck could not parse the page ({type(error).__name__}: {detail})") from error
        # pdfminer passes silently over some faults that PDFium gets round.
        if not content.characters and len(self._source.texts[number].strip()) > 20:
            raise ParseError("rfcheck could not parse the page's text")
        return content

    @staticmethod
    def _parse(page: Page, annotated: Content) -> Content:
        try:
            with _collector_paused():
                thin_out(page.page_obj)
                return page_content(page, annotated)
        finally:
            page.close()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Parsing a page makes a great many objects and no cycles. Looking for some takes a tenth of the time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()
