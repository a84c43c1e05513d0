"""Splits HTML into tags and text, with line numbers.

The standard library's parser takes quadratic time on unclosed tags in many releases of Python 3.11, and libxml2
gives no line for text. Every pattern here succeeds once it has started, so nothing is scanned twice.
"""

import html
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

_MARKUP = re.compile(
    r"""<!--.*?(?:-->|\Z)
      | <[!?][^<>]*>?
      | <(?P<slash>/?)(?P<name>[A-Za-z][\w:-]*)(?P<rest>(?:[^<>=]+|=\s*"[^"]*"|=\s*'[^']*'|=){0,500})(?P<end>>?)""",
    re.S | re.X,
)
_ATTRIBUTE = re.compile(r"""([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?""")
_ENTITY = re.compile(r"&(?:#\d{1,8}|#[xX][0-9a-fA-F]{1,8}|\w{2,32});?")
# Their content is not markup, and runs to their end tag.
_RAW = {name: re.compile(f"</{name}\\s*>", re.I) for name in ("script", "style", "title", "xml", "svg", "math")}


class Token(NamedTuple):
    kind: Literal["text", "start", "end", "comment", "raw"]
    line: int
    text: str
    """Text with its entities undone, a tag's attributes, or the source of a comment or raw element."""
    name: str = ""


def tokens(source: str, line: int = 1, *, keep_case: bool = False) -> Iterator[Token]:
    position = 0
    unclosed: set[str] = set()
    while match := _MARKUP.search(source, position):
        if text := source[position : match.start()]:
            yield Token("text", line, unescape(text))
            line += text.count("\n")
        position = match.end()
        name = match["name"] or ""
        name = name if keep_case else name.lower()
        if not name:
            yield Token("comment", line, match[0])
        elif not match["end"]:
            yield Token("text", line, unescape(match[0]))
        elif match["slash"]:
            yield Token("end", line, "", name)
        elif name in _RAW and name not in unclosed and not match["rest"].endswith("/"):
            if end := _RAW[name].search(source, position):
                position = end.end()
                yield Token("raw", line, source[match.start() : position], name)
            elif name == "script":
                return
            else:
                unclosed.add(name)
        else:
            yield Token("start", line, match["rest"], name)
        line += source.count("\n", match.start(), position)
    if position < len(source):
        yield Token("text", line, unescape(source[position:]))


def attributes(text: str) -> dict[str, str]:
    return {name.lower(): unescape(a or b or c) for name, a, b, c in _ATTRIBUTE.findall(text)}


def unescape(text: str) -> str:
    # Entity by entity, because the library fails on a numeric one with thousands of digits.
    return _ENTITY.sub(lambda match: html.unescape(match[0]), text) if "&" in text else text
