"""Chooses the code page of a file that is not Unicode and does not name one.

A technical report is nearly all ASCII, which gives a statistical detector little to go on, and its few other
characters (µ ± ² ≤) are the ones that matter. So each usual code page is scored by how well those fit their place.
"""

import re

from validator.errors import UnreadableError

_WESTERN = ("cp1252", "mac_roman", "cp850", "cp437", "cp1253")
_EASTERN = ("gb18030", "cp950", "cp932", "cp949")
_FITS = re.compile(
    r"""
      (?<=[mfRdDrE)])² | (?<=[\d ]m)³ | [µμ](?=[VWATsm]) | (?<![A-Za-z])[±≤≥≦≧§×÷≈](?=\ ?[\d.§(])
    | (?<=[\d ])[°º](?=[CF\s]) | (?<=[\d *(/])π | π(?=\ ?=) | √(?=[\ (f\d]) | (?<=[\d ])[–—−～](?=[\d ])
    | (?<!\w)[“‘](?=\w) | (?<=[\w.,])”(?!\w) | (?<=\ )[×·•](?=\ ) | (?<=\d)[Ω℃] | (?<=[\x21-\x7e])\xa0(?=[\x21-\x7e])
    | (?<=[a-z])[àâäçèéêëíîïñóôöùúûüß] | (?<![\w])[éàÉÜü](?=[a-z ]) | [：（），、。；＜＞＝□■]
    | (?<=[a-z])’(?=[a-z])
    """,
    re.X,
)
_COMMON = re.compile(r"[±²³µμ°§×÷·≤≥≦≧≈√πλΩ–—‘’“”•…©®™\xa0\u3000à-öø-ü]")
# The everyday characters of each language, by the range of their first byte.
_EVERYDAY = {"gb18030": (0xB0, 0xD7, 0xA1), "cp950": (0xA4, 0xC6, 0x40), "cp932": (0x82, 0x98, 0x40)}
_CONTEXT = re.compile(rb"[\x80-\xff][^\n]{0,200}")
_SAMPLE_PIECES = 400


def guess_code_page(data: bytes) -> str:
    """The best code page for `data`. Raises UnreadableError where none gives sensible text."""
    pieces = []
    for match in _CONTEXT.finditer(data):
        start = max(data.rfind(b"\n", max(match.start() - 3, 0), match.start()), match.start() - 3, 0)
        pieces.append(data[start : match.end()])
        if len(pieces) == _SAMPLE_PIECES:
            break
    # A long line is kept whole, since a cut may fall inside a two-byte character.
    sample = data if len(data) < 200_000 else b"\n".join(piece for piece in pieces if piece[-2:].isascii())
    scores = {page: _score(sample, page) for page in _WESTERN + _EASTERN}
    best = max(scores, key=scores.__getitem__)
    unusual = sum(byte > 0x7F for byte in sample)
    if scores[best] >= unusual * 0.6 or unusual < 20:
        return best

    from charset_normalizer import from_bytes

    detected = from_bytes(data[:1_000_000]).best()
    if detected is None:
        raise UnreadableError("this is a binary file, or text in an unknown encoding; save it as PDF or as UTF-8 text")
    return detected.encoding


def _score(sample: bytes, page: str) -> float:
    """About one point for each byte that is a likely character, and more where it stands in a likely place."""
    text = sample.decode(page, "replace")
    width = 2 if page in _EASTERN else 1
    fits = len(_FITS.findall(text))
    # In a Western page, a run of unusual characters is more likely some other script.
    alone = text if width == 2 else re.sub(r"[^\x00-\x7f]{3,}", "", text)
    score = width * (fits + 0.5 * len(_COMMON.findall(alone))) - 3 * text.count("\ufffd")
    if width == 2:
        words = "".join(re.findall(r"[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3]{2,}", text))
        score += 2 * sum(_is_everyday(character, page) for character in words)
    return score


def _is_everyday(character: str, page: str) -> float:
    if page == "cp949":
        # Hangul fills only part of the range of everyday Chinese, so text that stays inside it is likely Korean.
        return 0.99 if "\uac00" <= character <= "\ud7a3" and len(character.encode("euc_kr", "replace")) == 2 else 0
    first, last, lowest_second = _EVERYDAY[page]
    code = character.encode(page, "replace")
    return len(code) == 2 and first <= code[0] <= last and code[1] >= lowest_second
