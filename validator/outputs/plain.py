"""Keeps text from a report or a file name harmless, and within what the output's encoding can carry."""

import unicodedata

_SPELLINGS = {
    "π": "pi",
    "λ": "lambda",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "×": "x",
    "·": "*",
    "÷": "/",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "—": "-",
    "→": "->",
    "←": "<-",
    "²": "^2",
    "³": "^3",
    "⁻": "^-",
    "µ": "u",
    "μ": "u",
    "Ω": "ohm",
    "Σ": "sum",
    "∑": "sum",
    "∞": "infinity",
    "§": "section ",
    "°": "deg",
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
}
# Controls (escape among them), format characters (those that reverse the text among them) and lone surrogates.
_UNSAFE = frozenset({"Cc", "Cf", "Cs"})
_NOT_IN_XML = "\ufffe\uffff"


def printable(text: str) -> str:
    """One line that a terminal shows and does not obey. What is unsafe is spelt out, such as `\\x1b`."""
    return text if text.isprintable() else "".join(map(_defuse, text))


def _defuse(character: str) -> str:
    if character.isspace():
        return " "
    return _escape(character) if unicodedata.category(character) in _UNSAFE or character in _NOT_IN_XML else character


def _escape(character: str) -> str:
    if "\udc80" <= character <= "\udcff":  # How Python carries a byte of a file name that it cannot decode.
        return f"\\x{ord(character) - 0xDC00:02x}"
    return character.encode("unicode_escape").decode("ascii")


def well_formed(text: str) -> str:
    """The text with its lone surrogates spelt out, since no file format can hold them."""
    if text.isprintable():
        return text
    return "".join(_escape(c) if "\ud800" <= c <= "\udfff" else c for c in text)


def encodable(text: str, encoding: str) -> str:
    """The text with what the encoding lacks spelt out, such as `pi` in a Windows code page."""
    if _fits(text, encoding):
        return text
    return "".join(c if _fits(c, encoding) else _spell(c, encoding) for c in text)


def _spell(character: str, encoding: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    simpler = "".join(c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c))
    return simpler if _fits(simpler, encoding) else _escape(character)


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True
