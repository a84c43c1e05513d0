"""A letter as Markdown."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import IO

from validator.outputs.letter.draft import TITLE, Comment, Letter
from validator.outputs.plain import printable

# Markup anywhere, the starts of bare links, and what opens a list or a heading at the start of a line.
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$@]|:(?=//)|(?<=www)\.|^[-+#=]")


def write(letters: Sequence[Letter], out: IO[bytes]) -> None:
    out.write("\n---\n\n".join("\n\n".join(_blocks(letter)) + "\n" for letter in letters).encode())


def _blocks(letter: Letter) -> Iterator[str]:
    yield f"# {TITLE}"
    yield "\n".join(f"- **{name}:** {_text(value)}" for name, value in letter.heading)
    yield from map(_text, letter.opening)
    numbers = count(1)
    for title, comments in letter.sections:
        yield f"## {title}"
        for comment in comments:
            yield _comment(next(numbers), comment)
    yield from map(_text, letter.closing)
    for annex in letter.annexes:
        yield f"## {annex.title}"
        rows = [annex.header, *annex.rows]
        lines = [f"| {' | '.join(map(_text, row))} |" for row in rows]
        yield "\n".join([lines[0], "| --- " * len(annex.header) + "|", *lines[1:]])


def _comment(number: int, comment: Comment) -> str:
    lead = f"{number}. "
    indent = " " * len(lead)
    where = f"**{_text(comment.where)}** " if comment.where else ""
    places = f"\n{indent}".join(f"- {_text(place)}" for place in comment.places)
    parts = [where + _text(comment.text), places, *map(_text, comment.remark), _text(comment.request), "*Response:*"]
    return lead + f"\n\n{indent}".join(filter(None, parts))


def _text(text: str) -> str:
    return re.sub(r"^(\d+)([.)] )", r"\1\\\2", _MARKUP.sub(r"\\\g<0>", printable(text).strip()))
