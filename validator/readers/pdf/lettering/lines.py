"""Glyphs to lines, with their superscripts and subscripts, and lines to Text."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from validator.document import TICKED, UNTICKED, Text
from validator.location import Box
from validator.readers.characters import joint
from validator.readers.pdf.model import Glyph, Line, Script

_BOXES = (TICKED, UNTICKED)
_NEVER_SCRIPT = frozenset("²³¹°•·®™" + TICKED + UNTICKED)


def make_lines(glyphs: Iterable[Glyph]) -> list[Line]:
    """The lines of a region, from the top. Turned text follows the level text."""
    by_turn: dict[int, list[Glyph]] = {}
    for glyph in glyphs:
        by_turn.setdefault(glyph.turn, []).append(glyph)
    lines = []
    for turn, group in sorted(by_turn.items()):
        lines += _level_lines([_levelled(glyph) for glyph in group] if turn else group)
    return lines


def _levelled(glyph: Glyph) -> Glyph:
    """A turned glyph as someone who tilts their head sees it."""
    if glyph.turn == 2:
        return replace(glyph, x0=-glyph.x1, x1=-glyph.x0, base=-glyph.base, turn=0)
    left, top, right, bottom = glyph.box or (0, 0, 0, 0)
    half = (bottom - top if abs(right - left - glyph.size) < 0.01 else right - left) / 2
    along, base = (-glyph.base, glyph.x1) if glyph.turn == 1 else (glyph.base, -glyph.x0)
    return replace(glyph, x0=along - half, x1=along + half, base=base - 0.21 * glyph.size, turn=0)


def runs_of(glyphs: Iterable[Glyph]) -> list[Line]:
    """Stretches of glyphs that were drawn one after the other, close together, in one size on one baseline."""
    runs: list[Line] = []
    last = None
    for glyph in glyphs:
        if (
            last
            and abs(glyph.base - last.base) < 0.3
            and abs(glyph.size - last.size) < 0.3
            and -0.4 * glyph.size < glyph.x0 - last.x1 < 0.6 * glyph.size
        ):
            runs[-1].glyphs.append(glyph)
        else:
            runs.append(Line([glyph], glyph.base, glyph.size))
        last = glyph
    return runs


def _level_lines(glyphs: list[Glyph]) -> list[Line]:
    runs = runs_of(glyphs)
    _mark_scripts(runs)
    groups: list[list[Line]] = []
    main = None
    for run in sorted(runs, key=lambda run: run.base):
        reach = 0.42 * max(min(run.size, main.size), 0.7 * max(run.size, main.size)) if main else 0
        if main and (run.base - main.base <= reach or run.base == groups[-1][-1].base):
            groups[-1].append(run)
            if len(run.glyphs) > len(main.glyphs) and not run.glyphs[0].script:
                main = run
        else:
            groups.append([run])
            main = run
    return [line for group in groups for line in _lines_of(group)]


def _lines_of(runs: list[Line]) -> list[Line]:
    """Runs on one baseline as a line. Text printed over other text becomes a line of its own and is not interleaved."""
    layers: list[list[Line]] = [[]]
    for run in sorted(runs, key=lambda run: run.x0):
        for layer in layers:
            if not layer or min(layer[-1].x1, run.x1) - run.x0 < 1.5 * run.size or run.glyphs[0].script:
                layer.append(run)
                break
        else:
            layers.append([run])
    lines = []
    for layer in layers:
        main = max(layer, key=lambda run: (not run.glyphs[0].script, len(run.glyphs)))
        glyphs = [glyph for run in layer for glyph in run.glyphs]
        if not any(glyph.script for glyph in glyphs):
            glyphs.sort(key=lambda glyph: glyph.x)
        lines.append(Line(glyphs, main.base, main.size))
    return lines


def _mark_scripts(runs: list[Line]) -> None:
    """A smaller run that touches a larger one off its baseline is its script, and moves to that baseline."""
    ordered = sorted(runs, key=lambda run: run.base)
    bases = [run.base for run in ordered]
    for run in sorted(runs, key=lambda run: run.x0):
        best: tuple[float, float, Script] | None = None
        for host in ordered[bisect_left(bases, run.base - run.size) : bisect_right(bases, run.base + 1.2 * run.size)]:
            if host is run:
                continue
            after, before = run.x0 - host.x1, host.x0 - run.x1
            first = host.glyphs[0]
            alike = abs(first.base - run.base) < 0.1 * run.size and run.size < 1.1 * host.size
            if first.script and alike and -1 < after < 0.3 * run.size:
                best = (0, host.base, first.script)
                break
            rise = (host.base - run.base) / host.size
            if first.script or not (0.17 < rise < 0.68 or -0.42 < rise < -0.055):
                continue
            # Some writers raise an exponent without making it smaller.
            bare = rise > 0.25 and len(run.glyphs) <= 3 and abs(after) < 0.12 * host.size and run.size <= host.size
            if run.size > 0.88 * host.size and not (bare and run.glyphs[-1].text.isdigit()):
                continue
            if -0.4 * host.size < after < 0.5 * host.size or host.x0 < run.x0 < host.x1:
                distance = abs(after)
            elif rise > 0 and -0.2 * host.size < before < 0.4 * host.size and len(run.glyphs) <= 4:
                distance = abs(before) + host.size
            else:
                continue
            if host.glyphs[-1].text not in ("√", "•", *_BOXES) and (best is None or distance < best[0]):
                best = (distance, host.base, "^" if rise > 0 else "_")
        if best:
            _, run.base, script = best
            for glyph in run.glyphs:
                glyph.script = "" if glyph.text in _NEVER_SCRIPT else script


def words_of(line: Line) -> list[list[Glyph]]:
    """A line's words: pdfplumber's, joined again where it cut at letter-spacing or a script, and those of OCR."""
    glyphs = line.glyphs
    gaps = [b.x0 - a.x1 for a, b in pairwise(glyphs)]
    # Letter-spaced text has a gap after every letter.
    usual = sorted(gaps)[len(gaps) // 3] if len(gaps) > 4 else 0
    usual = usual if 0 < usual < 0.24 * line.size else 0
    # Where there are space characters, a small gap without one is only kerning.
    bare = 0.22 if any(glyph.spaced for glyph in glyphs[1:]) else 0.16
    words = [[glyphs[0]]]
    for gap, (left, glyph) in zip(gaps, pairwise(glyphs), strict=True):
        size = left.size if left.size > glyph.size else glyph.size
        needed = 0.02 if glyph.spaced else 0.3 if glyph.script and not left.script else bare
        together = 0 < glyph.word == left.word or gap - usual <= needed * size
        if not together or left.text in _BOXES or glyph.text in _BOXES:
            words.append([glyph])
        else:
            words[-1].append(glyph)
    return words


def plain(line: Line) -> str:
    """A line's words without marks."""
    return " ".join("".join(glyph.text for glyph in word) for word in words_of(line))


def to_text(lines: Sequence[Line], page: int, joints: Sequence[str] | None = None) -> Text:
    """Lines as one Text. `joints` go between them, and unless given are newlines between words."""
    characters: list[str] = []
    boxes: list[Box | None] = []
    doubtful: set[int] = set()

    def write(text: str, box: Box | None = None) -> None:
        characters.extend(text)
        boxes.extend([box] * len(text))

    joints = joints or [joint(plain(before), plain(after)) for before, after in pairwise(lines)]
    for number, line in enumerate(lines):
        if number:
            write(joints[number - 1])
        script = ""
        for index, word in enumerate(words_of(line)):
            for glyph in word:
                if script and glyph.script != script:
                    write("}")
                if index and glyph is word[0]:
                    write(" ")
                if glyph.script and glyph.script != script:
                    # Some authors type a caret and raise the exponent as well.
                    write("{" if characters[-1:] == [glyph.script] else glyph.script + "{")
                script = glyph.script
                if glyph.doubtful:
                    doubtful.update(range(len(characters), len(characters) + len(glyph.text)))
                write(glyph.text, glyph.box)
        if script:
            write("}")
    return Text("".join(characters), page=page, boxes=tuple(boxes), doubtful=frozenset(doubtful))


def concatenated(texts: Sequence[Text], between: str) -> Text:
    """Texts of one page as one."""
    boxes: list[Box | None] = []
    doubtful: set[int] = set()
    for number, text in enumerate(texts):
        boxes += [None] * len(between) if number else []
        doubtful.update(index + len(boxes) for index in text.doubtful)
        boxes += text.boxes
    value = between.join(text.value for text in texts)
    return Text(value, page=texts[0].page, boxes=tuple(boxes), doubtful=frozenset(doubtful))
