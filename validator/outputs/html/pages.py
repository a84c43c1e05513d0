"""What stands beside the findings: pictures of a PDF's pages, or the text of any other file."""

import base64
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from markupsafe import Markup

from validator.document import Document
from validator.errors import UnreadableError
from validator.location import Box
from validator.outputs import Loader, wording
from validator.outputs.html.text import marked_text
from validator.outputs.marks import Mark, Marks
from validator.outputs.source import reread
from validator.readers import read
from validator.readers.formats import is_pdf
from validator.result import Audit

if TYPE_CHECKING:
    from pypdfium2 import PdfPage

WHOLE_UP_TO = 12
"""Of a longer PDF only the first page and those with marks are shown."""

_SCALE = 2.2
_LONGEST_SIDE = 2600
_PADDING = 1.5
_TAG = 13.0


class Shape(NamedTuple):
    mark: Mark
    x: float
    y: float
    width: float
    height: float


class Tag(NamedTuple):
    """A finding's number in the margin."""

    number: int
    mark: Mark
    x: float
    y: float


class Page(NamedTuple):
    number: int
    width: float
    height: float
    picture: Markup
    quotations: dict[str, list[Box]]
    """Where the words stand that a mark quotes without a box of its own."""
    shapes: Sequence[Shape] = ()
    tags: Sequence[Tag] = ()


@dataclass(slots=True)
class View:
    name: str
    file: str | None
    """The other exhibit that it shows."""
    pages: list[Page] = field(default_factory=list)
    total: int = 0
    document: Document | None = None
    text: Markup | None = None
    problem: str = ""


def views(audit: Audit, load: Loader | None, brief: bool = False) -> list[View]:
    """The report, then the other exhibits that its findings cite, still unmarked. `brief` keeps a batch small."""
    if audit.status == "unreadable" or audit.sha256 is None:
        return []
    found, marks = [], Marks(audit)
    for file in dict.fromkeys([None, *(mark.file for mark in marks.all)]):
        view = View(file or wording.file_name(audit.path), file)
        try:
            data = reread(audit, load, file)
            if is_pdf(data):
                _add_pages(view, data, marks.within(file), whole=not brief and file is None, cover=file is None)
            elif file is None and b'"rfcheck_report"' in data.replace(b"\0", b""):
                view.problem = "it holds what was extracted from a report, and not the report itself"
            else:
                view.document = read(data, view.name)
        except UnreadableError as error:
            view.problem = str(error)
        found.append(view)
    return found


def marked(view: View, marks: Marks) -> View:
    """This opens no file, so the marks of a new audit are quick to draw."""
    own = marks.within(view.file)
    pages = []
    for page in view.pages:
        shapes = _shapes(page, (mark for mark in own if mark.location.page == page.number))
        pages.append(page._replace(shapes=shapes, tags=_tags(shapes)))
    return replace(view, pages=pages, text=marked_text(view.document, own) if view.document else None)


def _add_pages(view: View, data: bytes, marks: Sequence[Mark], whole: bool, cover: bool) -> None:
    import pypdfium2

    from validator.readers.pdf.source import PDFIUM, open_pdf

    with PDFIUM, open_pdf(data) as pdf:
        pdf.init_forms()  # A report may be a filled-in form.
        view.total = len(pdf)
        marked = {mark.location.page for mark in marks} | ({1} if cover or not marks else set())
        for number in range(1, view.total + 1):
            if number not in marked and not (whole and view.total <= WHOLE_UP_TO):
                continue
            try:
                page = pdf[number - 1]
                width, height = page.get_size()
                image = page.render(scale=min(_SCALE, _LONGEST_SIDE / max(width, height))).to_pil()
                quotations = _quotations(page, (mark for mark in marks if mark.location.page == number))
                page.close()
            except (pypdfium2.PdfiumError, ValueError, ZeroDivisionError):
                view.problem = f"page {number} cannot be drawn"
                continue
            stream = io.BytesIO()
            image.save(stream, "WEBP", quality=70, method=2)
            picture = Markup("data:image/webp;base64,") + base64.b64encode(stream.getvalue()).decode()
            view.pages.append(Page(number, width, height, picture, quotations))


def _quotations(page: "PdfPage", marks: Iterable[Mark]) -> dict[str, list[Box]]:
    from validator.outputs.html.search import find

    return {mark.printed: find(page, mark.printed) for mark in marks if not mark.location.box}


def _shapes(page: Page, marks: Iterable[Mark]) -> list[Shape]:
    """The largest first, so that a figure within a quoted sentence can still be chosen."""
    head = (2 * _TAG, 4.0, page.width - 2 * _TAG, 12.0)  # Stands for the whole page.
    shapes = [
        Shape(mark, left - _PADDING, top - _PADDING, right - left + 2 * _PADDING, bottom - top + 2)
        for mark in marks
        for left, top, right, bottom in (
            [mark.location.box] if mark.location.box else page.quotations.get(mark.printed) or [head]
        )
    ]
    return sorted(shapes, key=lambda shape: -shape.width * shape.height)


def _tags(shapes: Sequence[Shape]) -> list[Tag]:
    tags: list[Tag] = []
    for shape in sorted(shapes, key=lambda shape: shape.mark.findings):
        for number in shape.mark.findings:
            x, y = _TAG, shape.y + shape.height / 2
            beside = [tag for tag in tags if abs(tag.y - y) < _TAG]
            if all(tag.number != number for tag in beside):
                while any(tag.x == x for tag in beside):
                    x += _TAG + 1
                tags.append(Tag(number, shape.mark, x, y))
    return tags
