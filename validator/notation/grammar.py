"""The Lark parser, and text as its tokens."""

import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from functools import cache, lru_cache
from pathlib import Path

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput
from lark.lexer import BasicLexer, LexerThread

from validator.limits import MAX_EXPONENT
from validator.notation.latex import flatten
from validator.notation.line import Line, Source, fold
from validator.notation.units import BY_TERMINAL, Unit

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the grammars inside the package; a checkout keeps them beside it.
FOLDER = _PACKAGE / "grammars" if (_PACKAGE / "grammars").is_dir() else _PACKAGE.parent / "grammars"
_LONGEST_NUMBER = 40
_LONG_EXPONENT = re.compile(r"(?<![\w.,-])\d(?:[.,]\d{1,20})?(?:[eE]| ?[xX×*·] ?10\^\{?)[-+]?\d{3,4}\b\}?")
_THOUSANDS_POINTS = re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?P<fraction>,\d+)?")


@cache
def parser() -> Lark:
    return Lark.open(str(FOLDER / "formula.lark"), parser="lalr", lexer="basic", start=["formula", "quantity", "prose"])


@cache
def _lexer() -> BasicLexer:
    return BasicLexer(parser().lexer_conf)


def plain(source: Source | str) -> Line:
    """A piece of a document in the notation of the grammars."""
    return fold(flatten(Line.of(source)))


@lru_cache(maxsize=4096)
def lex(text: str) -> tuple[Token, ...]:
    return tuple(LexerThread.from_text(_lexer(), text).lex(None))  # type: ignore[no-untyped-call]


def parse(tokens: Sequence[Token], start: str) -> Tree[Token] | None:
    """The tree of these tokens, or None where they are not wholly a `start`."""
    if not tokens:
        return None
    session = parser().parse_interactive(start=start)
    try:
        for token in tokens:
            session.feed_token(token)
        tree: Tree[Token] = session.feed_eof(tokens[-1])  # type: ignore[no-untyped-call]
    except UnexpectedInput:
        return None
    return tree


def unit_of(token: Token) -> Unit | None:
    return BY_TERMINAL.get(token.type.rpartition("__")[2])


def span(token: Token) -> tuple[int, int]:
    return token.start_pos or 0, token.end_pos or 0


def retyped(token: Token, kind: str, value: str | None = None) -> Token:
    return Token.new_borrow_pos(kind, token.value if value is None else value, token)


def decimal(printed: str, decimal_comma: bool = False, *, large: bool = False) -> Decimal | None:
    """A printed number with its precision. `1,585` is ambiguous, and the report's habit decides.

    Beside decimal commas `5.180` is ambiguous too, since such reports quote rules with decimal points. It is 5180
    where the caller expects a `large` number, as of megahertz.
    """
    text = "".join(character for character in printed.lower() if character not in " ^{}()")
    for sign in "x×*·":
        text = text.replace(f"{sign}10", "e")
    if (points := _THOUSANDS_POINTS.fullmatch(text)) and (points["fraction"] or (decimal_comma and large)):
        text, decimal_comma = text.replace(".", ""), True
    whole, comma, rest = text.lstrip("+-").partition("e")[0].partition(",")
    grouped = "." in rest or "," in rest or (len(rest) == 3 and 0 < len(whole) < 4 and whole[0] != "0")
    thousands = comma and grouped and (not decimal_comma or not rest.isdigit())
    try:
        number = Decimal(text.replace(",", "" if thousands else "."))
    except InvalidOperation:
        return None
    sane = number.is_finite() and abs(number.adjusted()) <= MAX_EXPONENT - _LONGEST_NUMBER
    return number if sane and len(text) <= _LONGEST_NUMBER else None


def out_of_range(text: str) -> str | None:
    """The first number of a text that `decimal` refuses for its power of ten, and that is so read as a word."""
    return next((number for number in _LONG_EXPONENT.findall(text) if decimal(number) is None), None)
