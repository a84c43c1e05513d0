"""Markdown within a line -> plain text. A star may be a product or a footnote mark, so only clear emphasis goes."""

import re

from validator.document import TICKED, UNTICKED, Paragraph
from validator.readers.budget import Budget
from validator.readers.characters import tidy
from validator.readers.text.sorting import preformatted_blocks

# Two prices, as in "$5 or $6", are not a formula.
MATH = r"\$\$[^$]+\$\$|\$[^$\n]+\$(?!\d)"
_VERBATIM = re.compile(rf"{MATH}|\\(?P<escaped>[!-/:-@\[-`{{-~])|`(?P<code>[^`\n]+)`")
_BRACKETED_MATH = re.compile(r"\\\(((?:[^\\]|\\[^()]){1,2000})\\\)|\\\[((?:[^\\]|\\[^\[\]]){1,2000})\\\]")
_LATEX = re.compile(r"\\[A-Za-z]{2}|(?<!\\)[\^_]\{")
_IMAGE = re.compile(r"!\[[^\[\]]*\]\([^()]*\)")
_LINK = re.compile(r"\[([^\[\]]+)\]\((?:https?:|mailto:|#|\.{0,2}/|[\w-]+\.(?:md|html?|pdf))[^()]*\)")
_EMPHASIS = (
    re.compile(r"(?<![\w*)])\*\*(?=[^\s*]|\*\w)((?:[^*]|\*(?!\*)){1,1000}\*?)(?<!\s)\*\*(?!\*)"),
    re.compile(r"(?<![\w*)\]])\*(?=[^\s*(])([^*]+)(?<![\s(/])\*(?![\w*(])"),
    re.compile(r"(?<![\w}])__(?=[^\s_])([^_]+)(?<!\s)__(?!\w)"),
    re.compile(r"(?<![\w})\]])_(?=[^\s_{])([^_]+)(?<!\s)_(?![\w{])"),
)
_STRUCK = re.compile(r"~~(?=[^\s~])[^~]+(?<!\s)~~")
_PANDOC_POWER = re.compile(r"(?<=[\w)])\^([-−+]?[\w.]{1,6})\^(?![\w{(])")
_PANDOC_INDEX = re.compile(r"(?<=[A-Za-z])~([A-Za-z]\w{0,9})~")
_BOX = re.compile(r"(?<!\S)\[([ xX✓✔√])\](?= ?[A-Za-z]| \d)")
_TAG = re.compile(
    r"(</?(?:a|b|big|br|center|code|del|div|em|font|h[1-6]|i|img|input|ins|label|li|mark|ol|p|s|small|span|strong"
    r"""|sub|sup|u|ul)(?:\s+checked|\s+disabled|\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+)){0,20}\s*/?>"""
    r"|<!--[^<>]*>|&#?\w{2,32};)",
    re.I,
)
_MARKUP = re.compile(r"[\\`*_\[~^<&]")
# Cleaning leaves no private-use character in the text, so one can stand in for a piece that is kept as it is.
_HELD = "\ue000"


def plain(text: str) -> str:
    """The text as it would be shown, with LaTeX left as written."""
    if not _MARKUP.search(text):
        return tidy(text)
    held: list[str] = []

    def hold(match: re.Match[str]) -> str:
        held.append(match["escaped"] or match["code"] or match[0])
        return _HELD

    text = _BRACKETED_MATH.sub(_to_dollars, text)
    # What is dropped goes first, so that no held piece goes with it.
    text = _STRUCK.sub("", _LINK.sub(r"\1", _IMAGE.sub("", text)))
    text = _VERBATIM.sub(hold, text)
    for pattern in _EMPHASIS:
        text = pattern.sub(r"\1", text)
    text = _PANDOC_INDEX.sub(r"_{\1}", _PANDOC_POWER.sub(r"^{\1}", text))
    text = _BOX.sub(lambda match: UNTICKED if match[1] == " " else TICKED, text)

    pieces = iter(held)
    parts = _TAG.split(text)
    parts = [re.sub(_HELD, lambda _: next(pieces), part) for part in parts]
    if len(parts) == 1:
        return tidy(parts[0])
    parts[::2] = (part.replace("&", "&amp;").replace("<", "&lt;").replace("\n", "<br>") for part in parts[::2])
    return _from_html("".join(parts))


def _to_dollars(match: re.Match[str]) -> str:
    """Brackets after a backslash are LaTeX's other way to mark a formula, and also Markdown's escaped brackets."""
    inner = match[1] or match[2]
    return f"${inner.strip()}$" if _LATEX.search(inner) and "$" not in inner else match[0]


def _from_html(source: str) -> str:
    from validator.readers.html import html_blocks

    blocks = html_blocks(source, 1, Budget(), preformatted_blocks)
    return "\n".join(block.text.value for block in blocks if isinstance(block, Paragraph))
