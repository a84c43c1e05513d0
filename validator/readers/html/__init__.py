"""HTML -> Document, as a browser shows it. End tags may be missing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from validator.document import TICKED, UNTICKED, Document, Gap, Paragraph, Text
from validator.errors import UnreadableError
from validator.readers.budget import Budget, check_plain_text
from validator.readers.characters import Script, clean, in_font, join_runs
from validator.readers.html.grid import Grid
from validator.readers.html.styles import Style, Styles
from validator.readers.html.tokens import Token, attributes, tokens
from validator.readers.inserts import Inserts
from validator.readers.layout import Block, make_document

_GROUPS = frozenset({"thead", "tbody", "tfoot"})
_CELLS = frozenset({"td", "th"})
_TABLE_PARTS = _GROUPS | _CELLS | {"tr", "caption"}
_PARAGRAPHS = frozenset({"p", "h1", "h2", "h3", "h4", "h5", "h6"})
_BLOCKS = (
    _TABLE_PARTS
    | _PARAGRAPHS
    | {"address", "article", "aside", "blockquote", "body", "center", "dd", "details", "div", "dl", "dt", "fieldset"}
    | {"figcaption", "figure", "footer", "form", "header", "hr", "legend", "li", "main", "nav", "ol", "pre"}
    | {"section", "summary", "table", "ul"}
)
_VOID = frozenset({"area", "base", "col", "embed", "hr", "img", "link", "meta", "param", "source", "track", "wbr"})
_DRAWN_FIGURE = re.compile(r">\s*-?\d+[.,]\d+\s*<")
_PIXELS = re.compile(r"(?<![\w-])(width|height)\s*:\s*(\d{1,6})(?:\.\d+)?px")
_MAX_OPEN_TAGS = 100
_MAX_OPEN_TABLES = 50

TextReader = Callable[[str, int, Budget], list[Block]]
"""Makes blocks of preformatted text, given the line on which it starts."""


def read_html(source: str, inserts: Inserts, preformatted: TextReader) -> Document:
    blocks = _Page(Budget(), inserts, preformatted).read(source, 1)
    return make_document("html", blocks, inserts.gaps)


def html_blocks(source: str, line: int, budget: Budget, preformatted: TextReader) -> list[Block]:
    """The blocks of a piece of HTML that starts on `line` of some other file, whose reader sees to its pictures."""
    return _Page(budget, None, preformatted).read(source, line)


def picture_of(values: dict[str, str], line: int, inserts: Inserts) -> list[Block]:
    """The blocks of an `img` with these attributes."""
    styled = dict(_PIXELS.findall(values.get("style", "").lower()))
    sides = (styled.get(side) or values.get(side, "").removesuffix("px") for side in ("width", "height"))
    width, height = (0.75 * int(side) if re.fullmatch(r"[0-9]{1,6}", side) else 0 for side in sides)
    return inserts.picture_at(values.get("src", ""), Text("", line=line), width, height)


@dataclass(slots=True)
class _Scope:
    """The page or one table. An end tag inside it closes nothing outside."""

    style: Style
    outside: list[Block]
    """Where the table will go, after its caption and any text that stands in no cell."""
    blocks: list[Block]
    grid: Grid | None = None
    row_style: Style | None = None
    open_tags: list[tuple[str, Style]] = field(default_factory=list)


class _Page:
    def __init__(self, budget: Budget, inserts: Inserts | None, preformatted: TextReader) -> None:
        self._preformatted = preformatted
        self._inserts = inserts
        self._budget = budget
        self._styles = Styles()
        blocks: list[Block] = []
        self._scopes = [_Scope(Style(), blocks, blocks)]
        self._runs: list[tuple[Script, str]] = []
        self._first: tuple[int, Style] | None = None
        """The line and style of the first visible character of the open paragraph."""

    def read(self, source: str, line: int) -> list[Block]:
        self._budget.add_markup(source.count("<"))
        self._budget.check_cells(source.count("<td") + source.count("<TD"))
        for token in tokens(source, line):
            if token.kind == "text":
                self._add(token.text, token.line, self._style)
            elif token.kind == "start":
                self._start(token)
            elif token.kind == "end":
                self._end(token.name)
            elif token.name == "svg" and self._inserts and len(_DRAWN_FIGURE.findall(token.text)) >= 4:
                self._inserts.gaps.append(Gap(f"the drawing on line {token.line} has figures, which are not read"))
            elif token.name == "style":
                self._styles.add_sheet(token.text)
            elif token.name == "math" or token.text.startswith("<!--[if gte msEquation"):
                from validator.readers.html.math_markup import equation_text

                self._add(equation_text(token.text), token.line, self._style._replace(font=""))
        self._flush()
        while len(self._scopes) > 1:
            self._end("table")
        return self._scopes[0].outside

    @property
    def _style(self) -> Style:
        scope = self._scopes[-1]
        return scope.open_tags[-1][1] if scope.open_tags else scope.style

    def _add(self, text: str, line: int, style: Style) -> None:
        if style.hidden and not style.removed and self._inserts:
            self._inserts.hidden_text(text)
        if style.hidden or style.removed:
            return
        if self._first is None:
            indent = len(text) - len(text.lstrip())
            if indent == len(text):
                return
            self._first = (line + text.count("\n", 0, indent), style)
            text = text[text.rfind("\n", 0, indent) + 1 :]
        if not style.preformatted:
            text = text.replace("\n", " ")
        self._runs.append((style.script, in_font(text, style.font)))

    def _flush(self) -> None:
        runs, first = self._runs, self._first
        self._runs, self._first = [], None
        if first is None:
            return
        line, style = first
        if style.preformatted:
            text = clean("".join(f"{script}{{{text}}}" if script else text for script, text in runs))
            check_plain_text(text)
            self._budget.add_characters(len(text))
            self._scopes[-1].blocks += self._preformatted(text, line, self._budget)
        elif text := join_runs(runs):
            self._budget.add_paragraph(text)
            self._scopes[-1].blocks.append(
                Paragraph(Text(text, line=line, hidden=style.revealed), heading=style.heading)
            )

    def _start(self, token: Token) -> None:
        name, scope = token.name, self._scopes[-1]
        values = attributes(token.text) if token.text else {}
        if name in _BLOCKS:
            self._flush()
            self._close_implied(name)
        elif name == "option":
            self._close(name)
        if name == "br":
            if not (self._style.hidden or self._style.removed):
                self._runs.append(("", "\n"))
        elif name == "input":
            self._add(_field_text(values), token.line, self._styles.of(name, values, self._style)._replace(font=""))
        elif name in ("frame", "iframe", "embed", "object", "img"):
            self._insert(token, values)
        elif name == "table":
            self._start_table(values)
        elif name in _TABLE_PARTS and scope.grid:
            self._start_table_part(scope, scope.grid, token, values)
        elif name not in _VOID and not token.text.endswith("/"):
            if len(scope.open_tags) == _MAX_OPEN_TAGS:
                # Unclosed tags pile up in old pages. The oldest have passed their style on already.
                del scope.open_tags[0]
            if self._style.spread:
                self._add(" ", token.line, self._style)
            scope.open_tags.append((name, self._styles.of(name, values, self._style)))

    def _insert(self, token: Token, values: dict[str, str]) -> None:
        if self._inserts is None or self._style.removed:
            return
        if token.name != "img":
            reason = "the page shows another file in a frame, which is not read; check that file too"
            self._inserts.gaps.append(Gap(reason))
        elif blocks := picture_of(values, token.line, self._inserts):
            self._flush()
            self._scopes[-1].blocks += blocks

    def _close_implied(self, name: str) -> None:
        """A block ends the paragraph before it, and a list item the item before it."""
        tags = self._scopes[-1].open_tags
        for index in reversed(range(len(tags))):
            if tags[index][0] in _BLOCKS:
                if tags[index][0] in _PARAGRAPHS or (tags[index][0] == name and name in ("li", "dd", "dt")):
                    del tags[index:]
                return

    def _start_table(self, values: dict[str, str]) -> None:
        scope = self._scopes[-1]
        if scope.grid and scope.blocks is scope.outside:
            self._end("table")
        if len(self._scopes) > _MAX_OPEN_TABLES:
            raise UnreadableError(f"tables are nested more than {_MAX_OPEN_TABLES} deep; the page is damaged")
        outside, outer = self._scopes[-1].blocks, self._style
        style = self._styles.of(
            "table", values, Style(removed=outer.removed, hidden=outer.hidden, revealed=outer.revealed)
        ).reveal()
        grid = Grid(self._budget, layout_only=values.get("role") == "presentation")
        self._scopes.append(_Scope(style, outside, outside, grid))

    def _start_table_part(self, scope: _Scope, grid: Grid, token: Token, values: dict[str, str]) -> None:
        scope.open_tags.clear()
        scope.blocks = scope.outside
        if token.name in _CELLS:
            row_style = scope.row_style or scope.style
            style = self._styles.of(token.name, values, row_style)
            scope.open_tags.append((token.name, style))
            # A hidden cell takes no place in its row.
            scope.blocks = [] if style.hidden or style.removed else grid.add_cell(values, token.line).blocks
        elif token.name == "tr":
            scope.row_style = self._styles.of("tr", values, scope.style).reveal()
            grid.start_row()
        elif token.name in _GROUPS:
            grid.end_group()

    def _end(self, name: str) -> None:
        scope = self._scopes[-1]
        if name in _BLOCKS:
            self._flush()
        if scope.grid and name == "table":
            self._scopes.pop()
            scope.outside += scope.grid.finish()
        elif scope.grid and name in _TABLE_PARTS:
            scope.open_tags.clear()
            scope.blocks = scope.outside
            if name not in _CELLS:
                scope.row_style = None
                scope.grid.end_row()
        else:
            self._close(name)

    def _close(self, name: str) -> None:
        tags = self._scopes[-1].open_tags
        for index in reversed(range(len(tags))):
            if tags[index][0] == name:
                del tags[index:]
                return


def _field_text(values: dict[str, str]) -> str:
    kind = values.get("type", "text").lower()
    if kind in ("checkbox", "radio"):
        return TICKED if "checked" in values else UNTICKED
    return values.get("value", "") if kind in ("text", "number") else ""
