"""Bytes -> clean text, whatever the encoding and the line ends."""

import codecs
import re

from validator.errors import UnreadableError
from validator.readers.characters import clean

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<(?:meta|\?xml)[^<>]{0,200}?(?:charset|encoding)\s*=\s*[\"']?([\w-]{2,20})", re.I)
# As in browsers, a declared name stands for the larger code page that Windows writes under it.
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_ALIASES = {"macintosh": "mac_roman", "x-mac-roman": "mac_roman", "x-gbk": "gbk", "x-sjis": "cp932"}
_CODE_PAGES = re.compile(r"cp\d+|iso8859-\d+|iso2022_jp|mac-\w+|koi8-\w|gb18030|euc_jp|big5hkscs")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}m")
_SAMPLE = 65_536


def decode(data: bytes) -> str:
    """The text of a file, with `\\n` for every line end."""
    text = _COLOUR.sub("", _decode(data).rstrip("\0"))
    sample = text[:_SAMPLE]
    if len(_CONTROLS.findall(sample)) > max(2, len(sample) // 50):
        raise UnreadableError("this is a binary or damaged file of no known format; save it as PDF, .docx or .xlsx")
    # The second pass is for text that went through the same mistake twice.
    text = _undo_double_encoding(_undo_double_encoding(text))
    return clean(text.replace("\r\r\n", "\n").replace("\r\n", "\n"))


def _decode(data: bytes) -> str:
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide)
        except UnicodeDecodeError:
            raise UnreadableError(f"the file is not valid {wide[:6].upper()} text; save it as UTF-8") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if declared := _declared_encoding(data):
        return data.decode(declared, "replace")
    escaped = data.decode("utf-8", "surrogateescape")
    stray = len(escaped) - len(escaped.encode("utf-8", "ignore").decode("utf-8"))
    valid = len(escaped) - len(escaped.encode("ascii", "ignore")) - stray
    if valid > stray:
        # UTF-8, with a few characters pasted in from a Windows program.
        return re.sub("[\udc80-\udcff]", lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), escaped)

    from validator.readers.code_pages import guess_code_page

    return data.decode(guess_code_page(data), "replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or else by where Latin text leaves its zero bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    zeros = tuple(sample[start::4].count(0) > len(sample) / 10 for start in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)


def _declared_encoding(data: bytes) -> str | None:
    match = _DECLARED.search(data, 0, 4096)
    if not match:
        return None
    label = match[1].decode("ascii").lower()
    try:
        name = codecs.lookup(_ALIASES.get(label, label)).name
    except LookupError:
        return None
    name = _SUPERSETS.get(name, name)
    return name if _CODE_PAGES.fullmatch(name) else None


# The character that each byte shows as in Windows-1252, or in Latin-1 where that has none.
_BYTE_OF = {
    **{chr(code): code for code in range(0x80, 0x100)},
    **{shown: code for code in range(0x80, 0xA0) if (shown := bytes([code]).decode("cp1252", "ignore"))},
}
_TRAIL = "[" + "".join(shown for shown, code in _BYTE_OF.items() if code < 0xC0) + "]"
_DOUBLE_ENCODED = re.compile(f"[ÂÃÅÆËÎÏ]{_TRAIL}|[\xe1-\xef]{_TRAIL}{{2}}")


def _undo_double_encoding(text: str) -> str:
    """Repair UTF-8 that was once read as Windows-1252, where `Â±` stands for ±. `×²` and the like are left alone."""

    def repair(match: re.Match[str]) -> str:
        return bytes(_BYTE_OF[character] for character in match[0]).decode("utf-8", "ignore") or match[0]

    return _DOUBLE_ENCODED.sub(repair, text)
