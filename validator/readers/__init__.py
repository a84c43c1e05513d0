"""File -> Document. The format is told from the content, and a reader is imported only when it is needed."""

import stat
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath

from validator import limits
from validator.document import Document
from validator.errors import UnreadableError
from validator.readers import formats
from validator.readers.budget import Budget, check_encoded_text, check_plain_text
from validator.readers.inserts import Inserts
from validator.readers.layout import Block
from validator.readers.options import Chooser, OcrOptions

__all__ = ["load", "read"]


def load(path: Path) -> bytes:
    """The bytes of a file, or an UnreadableError that says why not."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise UnreadableError("this is a folder, not a file")
        _check_size(status.st_size)
        with path.open("rb") as file:
            # A pipe has no size, so the read itself is bounded too.
            data = file.read(status.st_size or limits.MAX_FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise UnreadableError("no such file") from None
    except PermissionError:
        raise UnreadableError("no permission to read the file, or another program has locked it") from None
    except (OSError, ValueError) as error:
        raise UnreadableError(f"the file cannot be opened: {getattr(error, 'strerror', None) or error}") from None
    _check_content(data)
    return data


def read(
    data: bytes,
    name: str = "",
    choose: Chooser | None = None,
    *,
    ocr: bool = True,
    skip_picture: Callable[[str], bool] | None = None,
    wanted: Callable[[str], bool] | None = None,
) -> Document:
    """Read a file of any supported format.

    `name` only breaks ties among the text formats, and `choose` is for a PDF. OcrOptions explains the rest.
    """
    _check_content(data)
    options = OcrOptions(ocr, skip_picture, wanted)
    if formats.is_pdf(data):
        from validator.readers.pdf.reader import read_pages

        return read_pages(data, choose, options)
    if formats.is_picture(data):
        from validator.readers.images import read_image

        return read_image(data, options)
    if formats.is_mail(data):
        from validator.readers.mail import read_mail

        return read_mail(data, options)
    if conversion := formats.conversion_for(data):
        from validator.readers.libreoffice import convert

        document = _read_office(convert(data, *conversion), Inserts(options))
        return replace(document, format=conversion.suffix)
    if data.startswith(b"PK\x03\x04"):
        return _read_office(data, Inserts(options))
    return _read_characters(data, PurePath(name).suffix.lower(), Inserts(options))


def _read_office(data: bytes, inserts: Inserts) -> Document:
    from validator.readers.office.package import Package

    package = Package(data)
    if package.kind == "docx":
        from validator.readers.office.docx import read_docx

        return read_docx(package, inserts)
    from validator.readers.office.xlsx import read_xlsx

    return read_xlsx(package, inserts)


def _read_characters(data: bytes, suffix: str, inserts: Inserts) -> Document:
    from validator.readers.encoding import decode

    check_encoded_text(data)
    text = formats.without_fence(decode(data))
    if not text.strip():
        raise UnreadableError("the file is empty: it holds only white space")
    if formats.is_html(text, suffix):
        from validator.readers.html import read_html

        return read_html(text, inserts, _read_preformatted)

    from validator.readers.delimited import find_separator, read_csv

    check_plain_text(text)
    if separator := find_separator(text, suffix):
        return read_csv(text, separator)
    from validator.readers.text import read_text

    return read_text(text, "markdown" if formats.is_markdown(text, suffix) else "text", inserts)


def _read_preformatted(text: str, line: int, budget: Budget) -> list[Block]:
    from validator.readers.text.sorting import preformatted_blocks

    return preformatted_blocks(text, line, budget)


def _check_content(data: bytes) -> None:
    if not data:
        raise UnreadableError("the file is empty")
    _check_size(len(data))


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise UnreadableError(
            f"the file is larger than the limit of {limits.MAX_FILE_BYTES >> 20} MB; save the exposure section alone"
        )
