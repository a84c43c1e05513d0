"""Tells formats apart by their content, and says what to do with those that are not read."""

import re
from typing import NamedTuple

from validator.document import Converted
from validator.errors import UnreadableError


class Conversion(NamedTuple):
    """How LibreOffice makes a file readable, and what to tell a user who does not have it."""

    suffix: Converted
    target: str
    advice: str


_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ODT = Conversion("odt", "docx", "this is an OpenDocument text; save it as .docx or PDF")
_ODS = Conversion("ods", "xlsx", "this is an OpenDocument spreadsheet; save it as .xlsx")
# The names of the streams in an OLE container say which program wrote it. A document may embed a workbook.
_OLE_STREAMS: tuple[tuple[str, Conversion | str], ...] = (
    ("EncryptedPackage", "this Office file is password-protected; save a copy without the password"),
    ("__properties_version1.0", "this is an Outlook message; save its attachments, or save it as .eml"),
    ("PowerPoint Document", "this is a PowerPoint file; save it as PDF"),
    ("WordDocument", Conversion("doc", "docx", "this is an old Word file (.doc); save it as .docx or PDF")),
    ("Workbook", Conversion("xls", "xlsx", "this is an old Excel file (.xls); save it as .xlsx or CSV")),
)
_SIGNATURES: tuple[tuple[bytes, Conversion | str], ...] = (
    (_OLE, "this is an object of another program; open it there and save it as PDF"),
    (rb"\s*\{\\rtf", Conversion("rtf", "docx", "this is an RTF file; save it as .docx or PDF")),
    (rb"PK\x03\x04.{26}mimetype.{0,60}?opendocument\.text", _ODT),
    (rb"PK\x03\x04.{26}mimetype.{0,60}?opendocument\.spreadsheet", _ODS),
    (rb"....ftyp(?:hei|avif|mif)", "this is a HEIF or AVIF picture; save it as JPEG or PDF"),
    (rb"\x1f\x8b|Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|PK\x05\x06|.{257}ustar", "this is an archive; unpack it first"),
    (rb"%!PS", "this is a PostScript file; save it as PDF"),
    (rb".{0,200}<\?mso-application", "this is an Office XML file; save it as .docx or .xlsx"),
    (rb".{0,200}<office:document", "this is an OpenDocument file; save it as .docx, .xlsx or PDF"),
)
_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00\x00\x00\x00|RIFF....WEBP", re.DOTALL
)
_DRAWINGS = {
    "emf": rb"\x01\x00\x00\x00.{36} EMF",
    "wmf": rb"\xd7\xcd\xc6\x9a|[\x01\x02]\x00\x09\x00\x00[\x01\x03]",
}
_MAIL_HEADERS = re.compile(rb"(?:[!-9;-~]++:[^\n]*+\n(?:[ \t][^\n]*+\n)*+)++\r?\n")

_PAGE_START = re.compile(r"\s*(?:<\?xml[^<>]*>\s*)?<(?:!doctype\s+html|html|head|body|meta|title)\b", re.I)
_BLOCK_TAG = re.compile(r"</?(?:html|body|p|div|table|tr|td|h[1-6]|ul|ol|pre)(?:\s[^<>]*)?>", re.I)
_MARKDOWN = re.compile(r"^(?:#{1,6} \S|```|\$\$|\|? ?:?-{3,}:? ?\|)|\*\*[A-Za-z][^*\n]*\*\*", re.M)
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".mmd")
_SAMPLE = 200_000


def is_pdf(data: bytes) -> bool:
    """Viewers accept junk before the header, but a text that merely mentions `%PDF-` is no PDF."""
    start = data.find(b"%PDF-", 0, 1024)
    if start <= 0 or data.startswith((b"PK\x03\x04", _OLE)) or is_mail(data):
        return start == 0
    return re.search(rb"\d \d+ obj\b", data[start : start + 4096]) is not None


def is_picture(data: bytes) -> bool:
    return _PICTURE.match(data) is not None


def drawing_suffix(data: bytes) -> str | None:
    """The suffix of a Windows metafile, or None for anything else."""
    return next((suffix for suffix, start in _DRAWINGS.items() if re.match(start, data, re.S)), None)


def is_mail(data: bytes) -> bool:
    """A report may start with `Subject:` and `Date:` too, but does not say how it is encoded."""
    headers = _MAIL_HEADERS.match(data, 0, _SAMPLE)
    return headers is not None and re.search(rb"(?im)^(?:mime-version|content-type):", headers[0]) is not None


def conversion_for(data: bytes) -> Conversion | None:
    """None for a file that needs none. Raises UnreadableError for a format that is recognised and not read."""
    streams = _OLE_STREAMS if data.startswith(_OLE) else ()
    found = [way for stream, way in streams if (stream + "\0").encode("utf-16-le") in data]
    found += [way for signature, way in _SIGNATURES if re.match(signature, data[:2048], re.S)]
    first = found[0] if found else None
    if isinstance(first, str):
        raise UnreadableError(first)
    return first


def without_fence(text: str) -> str:
    """A file copied from a chat or a wiki may stand in one code fence. Its lines keep their numbers."""
    if text.startswith("```") and text.count("```") == 2 and text.rstrip().endswith("\n```"):
        return text[text.index("\n") : text.rindex("```")]
    return text


def is_html(text: str, suffix: str) -> bool:
    """A whole page, or a fragment whose text all stands in tags. Markdown may hold HTML tables too."""
    sample = text[:_SAMPLE]
    if _PAGE_START.match(sample):
        return True
    if suffix in (".html", ".htm", ".xhtml"):
        return _BLOCK_TAG.search(text) is not None or "<br" in sample.lower()
    if not sample.lstrip().startswith("<") or not _BLOCK_TAG.search(sample):
        return False
    return "<html" in sample.lower() or (text.rstrip().endswith(">") and not is_markdown(text, suffix))


def is_markdown(text: str, suffix: str) -> bool:
    return suffix in _MARKDOWN_SUFFIXES or _MARKDOWN.search(text, 0, _SAMPLE) is not None
