"""An e-mail (.eml) or a web archive (.mht) -> Document: the body, with the other parts as attachments."""

import email
import email.policy
from collections.abc import Iterator
from email.message import EmailMessage, MIMEPart

from validator.document import Document
from validator.readers.budget import check_encoded_text, check_plain_text
from validator.readers.characters import clean
from validator.readers.encoding import decode
from validator.readers.html import read_html
from validator.readers.inserts import Inserts
from validator.readers.options import OcrOptions
from validator.readers.text import read_text
from validator.readers.text.sorting import preformatted_blocks

# What a saved page or a signed message needs for itself.
_PLUMBING = ("css", "javascript", "pkcs7-signature", "x-pkcs7-signature", "pgp-signature", "vnd.ms-officetheme")


def read_mail(data: bytes, options: OcrOptions) -> Document:
    message = email.message_from_bytes(data, EmailMessage, policy=email.policy.default)
    body = message.get_body(("html", "plain"))
    others = [part for part in _parts(message) if part is not body and part.get_content_subtype() not in _PLUMBING]
    inserts = Inserts(options, {_address(part): _content(part) for part in others if _address(part)})
    text = "" if body is None else _text(body)
    if body is not None and body.get_content_subtype() == "html":
        document = read_html(text, inserts, preformatted_blocks)
    else:
        check_plain_text(text)
        document = read_text(text, "text", inserts)
    for number, part in enumerate(others, 1):
        if _address(part) not in inserts.shown and (content := _content(part)):
            inserts.attach(part.get_filename() or _address(part).rpartition("/")[2] or f"part {number}", content)
    document.format, document.attachments = "email", inserts.attachments
    return document


def _parts(part: MIMEPart) -> Iterator[MIMEPart]:
    """The parts that hold content. Of alternatives that say the same, the last is the fullest."""
    if part.get_content_maintype() != "multipart":
        yield part
        return
    inner = list(part.iter_parts())
    for one in inner[-1:] if part.get_content_subtype() == "alternative" else inner:
        yield from _parts(one)


def _address(part: MIMEPart) -> str:
    identity = str(part.get("Content-ID", "")).strip("<> ")
    return str(part.get("Content-Location", "")) or (f"cid:{identity}" if identity else "")


def _content(part: MIMEPart) -> bytes:
    if part.get_content_maintype() == "message":
        return b"".join(inner.as_bytes() for inner in part.get_payload() if isinstance(inner, MIMEPart))
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _text(part: MIMEPart) -> str:
    content = _content(part)
    check_encoded_text(content)
    try:
        return clean(content.decode(part.get_content_charset() or "ascii"))
    except (LookupError, UnicodeError):
        return decode(content)
