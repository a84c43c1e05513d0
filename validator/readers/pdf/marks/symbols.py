"""What a glyph means: symbol fonts, mathematical alphabets and characters without a Unicode map."""

import re
import unicodedata
from functools import lru_cache

from validator.document import TICKED, UNKNOWN_GLYPH, UNTICKED

CHECK_MARK = "✓"


def _codes(first: int, characters: str) -> dict[int, str]:
    return dict(enumerate(characters, first))


_SYMBOL = {
    **_codes(0x20, " !∀#∃%&∋()*+,-./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_"),
    **_codes(0x60, "‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}~"),
    **_codes(0xA0, "€ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…|—↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√·¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑"),
    # A tall bracket is stacked from pieces. Its lowest piece stands for it.
    **dict.fromkeys((0xE6, 0xE7, 0xE9, 0xEA, 0xEC, 0xEE, 0xEF, 0xF6, 0xF7, 0xF9, 0xFA, 0xFC, 0xFE), " "),
    **{0xE8: "(", 0xEB: "[", 0xED: "{", 0xF1: "〉", 0xF2: "∫", 0xF8: ")", 0xFB: "]", 0xFD: "}"},
}
_SYMBOL_AS_LATIN = dict(zip("£‡³´–Ö¸»¥„¹å", "≤≥≥×±√÷≈∞≠≠∑", strict=True))
"""Characters that Symbol does not have, and what it has at their codes in the Latin encodings."""
_WINGDINGS = {
    **dict.fromkeys((0x6F, 0x70, 0x71, 0x72, 0xA1, 0xA8), UNTICKED),
    **dict.fromkeys((0x78, 0xFD, 0xFE), TICKED),
    **{0x20: " ", 0x6E: "■", 0xE0: "→", 0xE8: "→", 0xFB: "✗", 0xFC: CHECK_MARK},
}
_WINGDINGS_2 = {
    **dict.fromkeys((0x2A, 0x30, 0x35, 0xA3), UNTICKED),
    **dict.fromkeys((0x51, 0x52, 0x53, 0x54), TICKED),
    **{0x20: " ", 0x4F: "✗", 0x50: CHECK_MARK, 0xA2: "■"},
}
_DINGBATS = {
    **dict.fromkeys((0x33, 0x34), CHECK_MARK),
    **dict.fromkeys((0x35, 0x36, 0x37, 0x38), "✗"),
    **dict.fromkeys((0x6F, 0x70, 0x71, 0x72), UNTICKED),
    **{0x20: " ", 0x6E: "■"},
}
_SAME = {
    **dict.fromkeys("□❏❐❑❒◻⬜▢", UNTICKED),
    **dict.fromkeys("☑⊠⌧🗹🗷✅▣", TICKED),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", ""),
    **{"✔": CHECK_MARK, "\xad": "-", "\u2010": "-", "\u2011": "-", "ℎ": "h", "∗": "*", "⁄": "/", "∕": "/"},
}
_CID = re.compile(r"\(cid:(\d+)\)")


@lru_cache(maxsize=8192)
def decode(text: str, font: str) -> str:
    """The text that a reader sees where the file has `text` in `font`. Any kind of space comes back as one space."""
    name = re.sub(r"[^a-z0-9]", "", font.rpartition("+")[2].lower())
    if cid := _CID.fullmatch(text):
        # Only in the standard Symbol font is the number known to be a character code.
        return _SYMBOL.get(int(cid[1]), UNKNOWN_GLYPH) if font == "Symbol" else UNKNOWN_GLYPH
    if len(text) != 1:
        return "".join(decode(character, font) for character in text)
    code = ord(text)
    private = 0xF020 <= code <= 0xF0FF
    if private or code < 0x100:
        if "wingdings2" in name:
            return _WINGDINGS_2.get(code & 0xFF, "•")
        if "wingdings3" in name or "webdings" in name:
            return " " if code & 0xFF == 0x20 else "•"
        if "wingdings" in name:
            return _WINGDINGS.get(code & 0xFF, "•")
        if "dingbats" in name:
            return _DINGBATS.get(code & 0xFF, "•")
    if private:
        # A font without a telling name: these codes are tick boxes far more often than pieces of Symbol.
        if not name.startswith("symbol") and code & 0xFF in (0xA8, 0xFC, 0xFD, 0xFE):
            return _WINGDINGS[code & 0xFF]
        return _SYMBOL.get(code & 0xFF, UNKNOWN_GLYPH)
    if name.startswith("symbol") and text.isascii() and text.isalpha():
        return _SYMBOL[code]
    if name.startswith("symbol") and text in _SYMBOL_AS_LATIN:
        return _SYMBOL_AS_LATIN[text]
    if text.isspace():
        return " "
    if 0x1D400 <= code <= 0x1D7FF or 0xFB00 <= code <= 0xFB06:
        return unicodedata.normalize("NFKC", text)
    if unicodedata.category(text) in ("Cc", "Co", "Cs"):
        return UNKNOWN_GLYPH
    return _SAME.get(text, text)


@lru_cache(maxsize=512)
def is_bold(font: str) -> bool:
    return re.search(r"(?i)bold|black|heavy|demi|cmbx", font) is not None
