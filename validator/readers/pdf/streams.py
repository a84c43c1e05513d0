"""Thins out a page's drawing instructions before pdfplumber reads them.

Most of pdfminer's time goes on splitting them into tokens, in Python. Word wraps every few letters in a clip, a
structure tag and transparency settings, none of which has any effect on the layout that comes out.
"""

import re

from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import PDFStream, stream_value

from validator import limits
from validator.errors import UnreadableError

_STRING = rb"\((?:[^()\\]++|\\.|\((?:[^()\\]++|\\.)*+\))*+\)"
_NUMBER = rb"[-+\d.]++\s++"
_NAME = rb"/[\w.+#-]++"
_IDLE = (
    rb"(?:%s){4}re\s++W\*?\s++n" % _NUMBER,
    rb"(?:%s){2}m\s++(?:(?:%s){2}l\s++){1,8}+(?:h\s++)?W\*?\s++n" % (_NUMBER, _NUMBER),
    rb"%s\s*+(?:<<[^<>]{0,300}+>>\s*+BDC|BMC|gs)" % _NAME,
    rb"EMC",
    # The dot that Word puts on every corner of a cell.
    rb"(?:(?<=f\*\s)|(?<=f\*\r\n))(?:%s){2}(?:-?[01]\.\d++\s++){2}re\s++f\*" % _NUMBER,
)
_PARTS = re.compile(rb"(%s)|(?<=\s)(?:%s)(?=\s)" % (_STRING, b"|".join(_IDLE)), re.DOTALL)
_LAST_SPACE = re.compile(rb"\sq\s++BT\s[^()<>\[\]]{0,120}+\[\( ++\)\] TJ\s++ET\s++Q(?=\s++(?:Q|[\d.]++)\s)")
"""The space with which Word ends the text of a cell."""
_PLAIN_MOVE = re.compile(rb"(BT\s++%s\s++%sTf\s++)1 0 0 1 (%s%s)Tm" % (_NAME, _NUMBER, _NUMBER, _NUMBER))
"""A first text matrix that only moves, which `Td` says in fewer tokens."""
_INLINE_IMAGE = re.compile(rb"BI\s*/")


def thin_out(page: PDFPage) -> None:
    data = b"\n".join(stream_value(stream).get_data() for stream in page.contents)
    if len(data) > limits.MAX_UNPACKED_BYTES:
        raise UnreadableError(f"a page unpacks to more than {limits.MAX_UNPACKED_BYTES // 2**20} MB")
    # The bytes of an inline image could look like anything.
    if not _INLINE_IMAGE.search(data):
        data = b"".join(filter(None, _PARTS.split(b"\n" + data)))
        data = _PLAIN_MOVE.sub(lambda move: move[1] + move[2] + b"Td", _LAST_SPACE.sub(b"", data))
        page.contents = [PDFStream({}, data + b"\n")]
        page.contents[0].set_objid(-1, 0)
