"""Text that can be rewritten, cut and joined while each character remembers where it stood."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from validator.document import Text
from validator.location import Location


@dataclass(frozen=True, slots=True)
class Source:
    text: Text
    block: int | None = None
    row: int | None = None
    column: int | None = None


Origin = tuple[Source, int] | None


@dataclass(frozen=True, slots=True)
class Line:
    text: str
    origins: tuple[Origin, ...]

    @classmethod
    def of(cls, source: Source | str) -> "Line":
        if isinstance(source, str):
            source = Source(Text(source))
        value = source.text.value
        return cls(value, tuple((source, index) for index in range(len(value))))

    @classmethod
    def joined(cls, lines: Iterable["Line"], separator: str = " ") -> "Line":
        texts: list[str] = []
        origins: list[Origin] = []
        for line in lines:
            origins += [None] * len(separator) * bool(texts) + list(line.origins)
            texts.append(line.text)
        return cls(separator.join(texts), tuple(origins))

    def __getitem__(self, part: slice) -> "Line":
        return Line(self.text[part], self.origins[part])

    def stripped(self) -> "Line":
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

    def split(self, pattern: re.Pattern[str]) -> list["Line"]:
        """The parts between matches that are not blank."""
        edges = [0, *(edge for match in pattern.finditer(self.text) for edge in match.span()), len(self.text)]
        parts = (self[start:end].stripped() for start, end in zip(edges[::2], edges[1::2], strict=True))
        return [part for part in parts if part.text]

    def replaced(self, pattern: str, replacement: str | Callable[[re.Match[str]], Iterable[str | int]]) -> "Line":
        """Replace each match. A function gives new text as strings, and the groups to keep by their numbers."""
        pieces, done = [], 0
        for match in re.finditer(pattern, self.text):
            pieces.append(self[done : match.start()])
            origin = self.origins[match.start()] if match.group() else None
            for piece in [replacement] if isinstance(replacement, str) else replacement(match):
                kept = isinstance(piece, int)
                pieces.append(
                    self[slice(*match.span(piece))] if kept else Line(str(piece), (origin,) * len(str(piece)))
                )
            done = match.end()
        return Line.joined([*pieces, self[done:]], "") if pieces else self

    def _places(self) -> tuple[Source | None, list[int]]:
        source = next((origin[0] for origin in self.origins if origin), None)
        return source, [origin[1] for origin in self.origins if origin and origin[0] is source]

    def doubtful(self) -> bool:
        return any(origin and origin[1] in origin[0].text.doubtful for origin in self.origins)

    def location(self) -> Location:
        source, indices = self._places()
        if source is None:
            return Location()
        text = source.text
        boxes = [box for index in indices if index < len(text.boxes) and (box := text.boxes[index])]
        box = None
        if boxes:
            left, top, right, bottom = zip(*boxes, strict=True)
            box = (round(min(left), 2), round(min(top), 2), round(max(right), 2), round(max(bottom), 2))
        return Location(
            page=text.page,
            box=box,
            line=text.line,
            sheet=text.sheet,
            cell=text.cell,
            block=source.block,
            row=source.row,
            column=source.column,
            start=min(indices),
            end=max(indices) + 1,
        )


_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−﹣", "-"),
        **dict.fromkeys("‘’`", "'"),
        **dict.fromkeys("µμ", "u"),
        **dict.fromkeys("∗⁎", "*"),
        **dict.fromkeys("⋅∙", "·"),
        **dict.fromkeys("≦⩽", "≤"),
        **dict.fromkeys("≧⩾", "≥"),
        **dict.fromkeys("∼〜", "~"),
        **dict.fromkeys("∕⁄", "/"),
        **dict.fromkeys("ПпΠ∏", "π"),
        **dict(zip("ƒ、。【】\t✕⨯", "f,.[] ××", strict=True)),
    }
)


def _compatible(match: re.Match[str]) -> list[str]:
    return [unicodedata.normalize("NFKC", match.group()).translate(_PLAIN)]


def fold(line: Line) -> Line:
    """One spelling for each sign, so that the grammars need know only that one."""
    if not line.text.isascii() or "\t" in line.text:
        line = line.replaced(f"[{_SUPERSCRIPTS}]+", lambda match: ["^{", 0, "}"])
        line = line.replaced("[₀-₉]+", lambda match: ["_{", 0, "}"])
        line = line.replaced("[①-⑳]", "•").replaced("[½¼¾]", lambda match: ["(", 0, ")"])
        line = line.replaced(r"[^\n -~]", _compatible).replaced("㎠", "cm^{2}")
    return line.replaced(r" {2,}", " ")
