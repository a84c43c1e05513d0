"""Tells formats apart by their content, and says what to do with those that are not read."""

import re

from validator.errors import UnreadableError

_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
# The names of the streams in an OLE container say which program wrote it. A document may embed a workbook.
_OLE_STREAMS = (
    ("EncryptedPackage", "this Office file is password-protected; save a copy without the password"),
    ("WordDocument", "this is an old Word file (.doc); save it as .docx or PDF"),
    ("Workbook", "this is an old Excel file (.xls); save it as .xlsx or CSV"),
    ("PowerPoint Document", "this is a PowerPoint file; save it as PDF"),
)
_SIGNATURES = (
    (_OLE, "this is an old Office file (.doc or .xls); save it as .docx, .xlsx or PDF"),
    (rb"\s*\{\\rtf", "this is an RTF file; save it as .docx or PDF"),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00\x00\x00\x00|RIFF....WEBP|....ftyp(?:hei|avif|mif)",
        "this is a picture; save or print it as PDF, which is read through OCR",
    ),
    (rb"\x1f\x8b|Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|PK\x05\x06|.{257}ustar", "this is an archive; unpack it first"),
    (rb"%!PS", "this is a PostScript file; save it as PDF"),
    (rb"(?=.{0,600}MIME-Version:).{0,900}multipart/", "this is a web archive or an e-mail; save it as HTML or PDF"),
    (rb".{0,200}<\?mso-application", "this is an Office XML file; save it as .docx or .xlsx"),
    (rb".{0,200}<office:document", "this is an OpenDocument file; save it as .docx, .xlsx or PDF"),
)

_PAGE_START = re.compile(r"\s*(?:<\?xml[^<>]*>\s*)?<(?:!doctype\s+html|html|head|body|meta|title)\b", re.I)
_BLOCK_TAG = re.compile(r"</?(?:html|body|p|div|table|tr|td|h[1-6]|ul|ol|pre)(?:\s[^<>]*)?>", re.I)
_MARKDOWN = re.compile(r"^(?:#{1,6} \S|```|\$\$|\|? ?:?-{3,}:? ?\|)|\*\*[A-Za-z][^*\n]*\*\*", re.M)
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".mmd")
_SAMPLE = 200_000


def is_pdf(data: bytes) -> bool:
    """Viewers accept junk before the header, but a text that merely mentions `%PDF-` is no PDF."""
    start = data.find(b"%PDF-", 0, 1024)
    if start <= 0 or data.startswith((b"PK\x03\x04", _OLE)):
        return start == 0
    return re.search(rb"\d \d+ obj\b", data[start : start + 4096]) is not None


def refuse_unsupported(data: bytes) -> None:
    """Raise UnreadableError for a format that is recognised and not read."""
    if data.startswith(_OLE):
        for stream, message in _OLE_STREAMS:
            if (stream + "\0").encode("utf-16-le") in data:
                raise UnreadableError(message)
    head = data[:2048]
    for signature, message in _SIGNATURES:
        if re.match(signature, head, re.S):
            raise UnreadableError(message)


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
