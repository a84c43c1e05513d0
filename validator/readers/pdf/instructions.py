"""A pdfplumber page that splits its drawing instructions with one pattern, where pdfminer goes byte by byte.

That saves a third of a page's time. Instructions with anything but numbers, names, strings and arrays are left to
pdfminer, which also carries all of them out.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTPage
from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.pdftypes import stream_value
from pdfminer.psparser import LIT
from pdfplumber.page import Page

_END = rb"(?![^\s\[\]()<>/%])"
_TOKEN = re.compile(
    rb"([-+]?(?:\d++\.?+\d*+|\.\d++))%s|([A-Za-z][A-Za-z*01]*|['\"])%s|(\((?:[^()\\]++|\\.)*+\))|(<[\dA-Fa-f\s]*+>)"
    rb"|/([\w.+-]++)%s|(\S)" % (_END, _END, _END),
    re.DOTALL,
)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}
_METHOD_NAME = str.maketrans({"*": "_a", '"': "_w", "'": "_q"})

Instruction = tuple[bytes, list[Any]]


class QuickPage(Page):
    @cached_property
    def layout(self) -> LTPage:
        device = PDFPageAggregator(self.pdf.rsrcmgr, pageno=self.page_number)
        _Interpreter(self.pdf.rsrcmgr, device).process_page(self.page_obj)
        return device.get_result()


class _Interpreter(PDFPageInterpreter):
    def execute(self, streams: Sequence[object]) -> None:
        # Forms can draw one another in a circle, which pdfminer's own loop watches for.
        is_page = len(streams) == 1 and stream_value(streams[0]).objid == -1
        instructions = split(stream_value(streams[0]).get_data()) if is_page else None
        if instructions is None:
            return super().execute(streams)
        methods: dict[bytes, tuple[Callable[..., None] | None, int]] = {}
        for operator, operands in instructions:
            if operator not in methods:
                found = getattr(self, f"do_{operator.decode().translate(_METHOD_NAME)}", None)
                methods[operator] = found, found.__code__.co_argcount - 1 if found else 0
            method, count = methods[operator]
            self.argstack += operands
            if method and len(arguments := self.pop(count)) == count:
                method(*arguments)


def split(data: bytes) -> list[Instruction] | None:
    """Each operator with the operands before it, or None if some token is not a plain one."""
    instructions: list[Instruction] = []
    operands: list[Any] = []
    outer: list[Any] | None = None
    for number, operator, string, digits, name, sign in _TOKEN.findall(data):
        if number:
            operands.append(float(number) if b"." in number else int(number))
        elif operator and outer is None and operator not in (b"BI", b"true", b"false"):
            instructions.append((operator, operands))
            operands = []
        elif string:
            operands.append(_ESCAPE.sub(_unescaped, string[1:-1]) if b"\\" in string else string[1:-1])
        elif digits and len(digits := b"".join(digits.split())) % 2 == 0:
            operands.append(bytes.fromhex(digits[1:-1].decode()))
        elif name:
            operands.append(LIT(name.decode()))
        elif sign == b"[" and outer is None:
            outer, operands = operands, []
        elif sign == b"]" and outer is not None:
            outer.append(operands)
            operands = outer
            outer = None
        else:
            return None
    return instructions


def _unescaped(match: re.Match[bytes]) -> bytes:
    code = match[1]
    return bytes([int(code, 8) & 255]) if code[0] in b"01234567" else _ESCAPED.get(code, code)
