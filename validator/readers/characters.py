"""Characters as every reader writes them: plain spaces, tick boxes, symbol fonts, superscripts and subscripts."""

import re
import unicodedata
from itertools import groupby
from typing import Literal

from validator.document import TICKED, UNKNOWN_GLYPH, UNTICKED

Script = Literal["", "^", "_"]

_SYMBOL = {
    **dict(
        enumerate(
            " !∀#∃%&∋()*+,-./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλµνοπθρστυϖωξψζ{|}~", 0x20
        )
    ),
    **dict(enumerate("ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…", 0xA1)),
    **dict(enumerate("∠∇®©™∏√·¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑", 0xD0)),
    0xF2: "∫",
}
_DINGBATS = {
    "wingdings": {
        **dict.fromkeys(b"\x78\xfd\xfe", TICKED),
        **dict.fromkeys(b"\x6f\x70\x71\x72\xa8", UNTICKED),
        **dict.fromkeys(b"\x6c\x75\x76\x77\x9e\x9f\xa7\xd8", "•"),
        **{0x20: " ", 0x6E: "■", 0xE0: "→", 0xE8: "→", 0xFB: "✗", 0xFC: "✓"},
    },
    "wingdings 2": {
        **dict.fromkeys(b"\x51\x52\x53\x54", TICKED),
        **dict.fromkeys(b"\x2a\x30\x35\xa3", UNTICKED),
        **{0x20: " ", 0x4F: "✗", 0x50: "✓", 0x97: "•", 0xA2: "■"},
    },
    "wingdings 3": {0x20: " "},
    "webdings": {0x20: " ", 0x61: "✓", 0x63: UNTICKED, 0x67: "■", 0x72: "✗"},
}

_REPLACEMENTS = {
    # A symbol font's character keeps its private code when the font is lost. Symbol is the likely font.
    **{chr(0xF000 + code): glyph for code, glyph in _SYMBOL.items()},
    **dict.fromkeys("\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))), " "),
    **dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufe0e\ufe0f\ufeff\x7f", ""),
    **dict.fromkeys(map(chr, [*range(9), *range(14, 32), *range(0x202A, 0x202F), *range(0x2066, 0x206A)]), ""),
    # The italic and bold letters of equations.
    **{chr(code): unicodedata.normalize("NFKC", chr(code)) for code in (0x210E, *range(0x1D400, 0x1D800))},
    **dict.fromkeys("\u2010\u2011", "-"),
    **dict.fromkeys("\x0b\r\x85\u2028\u2029", "\n"),
    **dict.fromkeys("☑⊠⌧🗹🗷✅\uf0fd\uf0fe", TICKED),
    **dict.fromkeys("□◻❏❐❑❒⬜\uf0a8", UNTICKED),
}
_NOT_PLAIN = re.compile(r"[^\t\n\f -~]")
_MANY_MARKS = re.compile(r"[^\w\s]{200}")


def clean(text: str) -> str:
    """The text without invisible characters, and with one spelling of each space, hyphen and tick box."""
    text = _NOT_PLAIN.sub(_replacement, text)
    # Normalising sorts each run of combining marks, in quadratic time.
    if text.isascii() or any(not run.isascii() for run in _MANY_MARKS.findall(text)):
        return text
    return unicodedata.normalize("NFC", text)


def _replacement(match: re.Match[str]) -> str:
    # Surrogates and private-use characters mean nothing outside the file.
    return _REPLACEMENTS.get(match[0], UNKNOWN_GLYPH if "\ud800" <= match[0] <= "\uf8ff" else match[0])


def tidy(text: str) -> str:
    """Clean text with single spaces and no empty lines."""
    lines = (" ".join(line.split()) for line in clean(text).split("\n"))
    return "\n".join(line for line in lines if line)


def in_font(text: str, font: str) -> str:
    """What `text` shows in a font such as Symbol or Wingdings, where `p` is π or a tick box."""
    font = font.lower()
    glyphs = _SYMBOL if font in ("symbol", "symbolmt", "symbol mt") else _DINGBATS.get(font)
    if glyphs is None:
        return text
    shown = []
    for character in text:
        code = ord(character) - 0xF000 if "\uf000" <= character <= "\uf0ff" else ord(character)
        shown.append(character if code > 0xFF or character.isspace() else glyphs.get(code, UNKNOWN_GLYPH))
    return "".join(shown)


def join_runs(runs: list[tuple[Script, str]]) -> str:
    """Tidy text from runs, each on the baseline, raised or lowered. Neighbours of one kind share a mark."""
    parts = []
    for script, group in groupby((run for run in runs if run[1]), key=lambda run: run[0]):
        text = "".join(text for _, text in group)
        parts.append("\n".join(_mark(script, line) for line in clean(text).split("\n")) if script else text)
    return tidy("".join(parts))


def _mark(script: Script, text: str) -> str:
    core = text.strip()
    return text.replace(core, f"{script}{{{core}}}", 1) if core else text


def joint(before: str, after: str) -> str:
    """What stands between two lines of a cell: nothing where a narrow column plainly cut a word or a unit in two."""
    hyphenated = re.search(r"\w-$", before) and after[:1].isalnum()
    cut_unit = re.search(r"\(\w{1,4}/\w?$", before) and re.match(r"\w{1,3}\)", after)
    closing = before.count("(") > before.count(")") and after.startswith(")")
    return "" if hyphenated or cut_unit or closing else "\n"


def is_cut_figure(before: str, after: str) -> bool:
    """Whether a break falls between a number and what looks like its unit, or within that unit."""
    unit = re.match(r"(?:[a-zµμ]{1,3}|[a-zµμ][A-Z][a-z]?|[A-Z]Hz|[A-Z](?=/))(?![A-Za-z)]| ?[=:])", after)
    number = re.search(r" \(?[-−]?\d[\d.,]*(?<![.,])(?: ?[A-Za-zµμ]{1,3}/)?$", before[-40:])
    return unit is not None and number is not None and not re.match(r"[a-z]\. ", after)
