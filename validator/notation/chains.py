"""Finds worked equations in a sentence: terms joined by `=`, perhaps ending in `≤`."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lark import Token

from validator.notation.expressions import expression_of
from validator.notation.grammar import retyped, span, unit_of
from validator.notation.quantities import Quantity, find_quantities, tokens_of

_RELATIONS = ("EQUALS", "BOUND")
_OPERATORS = {"PLUS", "MINUS", "TIMES", "DIVIDE", "CARET"}
_NUMERIC = _OPERATORS | {"NUMBER", "OPEN", "CLOSE", "ROOT", "PI", "FUNCTION"}
_LONGEST_TERM = 200


@dataclass(frozen=True, slots=True)
class Term:
    """One side of a relation: a lone quantity, an expression in numbers, or neither (it has symbols or words)."""

    tokens: tuple[Token, ...]
    relation: str = ""
    """The sign before it."""
    quantity: Quantity | None = None
    numeric: bool = False

    @property
    def start(self) -> int:
        return span(self.tokens[0])[0]

    @property
    def end(self) -> int:
        return span(self.tokens[-1])[1]


@dataclass(slots=True)
class Chain:
    start: int
    terms: list[Term] = field(default_factory=list)


def scan(text: str) -> tuple[list[Chain], list[Quantity]]:
    """The equations of a sentence, and the quantities that stand outside them."""
    tokens = _without_remarks(tokens_of(text))
    signs = [index for index, token in enumerate(tokens) if token.type in _RELATIONS]
    edges = [-1, *signs, len(tokens)]
    chains: list[Chain] = []
    open_chain: Chain | None = None
    for number, sign in enumerate(signs):
        before, after = tokens[edges[number] + 1 : sign], tokens[sign + 1 : edges[number + 2]]
        if open_chain is None:
            left = _last_term(before)
            if left is None and tokens[sign].type == "BOUND":
                continue
            open_chain = Chain(left.start if left else span(tokens[sign])[0], [left] if left else [])
            chains.append(open_chain)
        right = _first_term(after, tokens[sign].value)
        if right:
            open_chain.terms.append(right)
        if not right or len(right.tokens) < len(after):
            open_chain = None
    taken = {id(token) for chain in chains for term in chain.terms for token in term.tokens}
    rest = [retyped(token, "OTHER") if id(token) in taken else token for token in tokens]
    return [chain for chain in chains if chain.terms], list(find_quantities(rest))


def _without_remarks(tokens: list[Token]) -> list[Token]:
    """Drop `(cable loss)` between a quantity and an operator, which would otherwise cut the formula in two."""
    kept: list[Token] = []
    index = 0
    while index < len(tokens):
        if tokens[index].type == "OPEN" and kept and (unit_of(kept[-1]) or kept[-1].type == "NUMBER"):
            end = index + 1
            while end < len(tokens) and (tokens[end].type == "WORD" or tokens[end].value in ("-", ".")):
                end += 1
            closed = index + 1 < end < len(tokens) - 1 and tokens[end].type == "CLOSE"
            if closed and tokens[end + 1].type in (*_OPERATORS, "EQUALS") and len(tokens[index + 1]) > 1:
                index = end + 1
        kept.append(tokens[index])
        index += 1
    return kept


def _is_numeric(token: Token) -> bool:
    return token.type in _NUMERIC or token.type in ("PLUS_MINUS", "TO") or unit_of(token) is not None


def _term(tokens: Sequence[Token], relation: str) -> Term | None:
    """These very tokens as a quantity or an expression in numbers."""
    if not tokens or not any(token.type == "NUMBER" for token in tokens):
        return None
    inner = tokens
    while len(inner) > 2 and inner[0].type == "OPEN" and inner[-1].type == "CLOSE":
        inner = inner[1:-1]
    found = list(find_quantities(inner))
    if len(found) == 1 and (found[0].start, found[0].end) == (span(inner[0])[0], span(inner[-1])[1]):
        subtraction = found[0].upper and found[0].unit.kind != "frequency" and any(t.type == "MINUS" for t in inner[1:])
        if not subtraction:
            return Term(tuple(tokens), relation, found[0])
    if _pairs_two_quantities(tokens) or expression_of(tokens) is None:
        return None
    return Term(tuple(tokens), relation, numeric=True)


def _pairs_two_quantities(tokens: Sequence[Token]) -> bool:
    """`29 dBm (794 mW)` and `11.58 dBm / 14.39 mW` say one thing twice; they are no product or quotient."""
    for index, token in enumerate(tokens[:-3]):
        first, second = unit_of(token), next(filter(None, map(unit_of, tokens[index + 3 : index + 5])), None)
        joiner = tokens[index + 1].type
        if first and second and joiner == "DIVIDE" and first.kind == second.kind and first.decibels != second.decibels:
            return True
        if first and second and joiner == "OPEN" and tokens[index + 2].type in ("NUMBER", "MINUS", "PLUS"):
            return True
    shape = [token.type if not unit_of(token) else "UNIT" for token in tokens if token.type != "MINUS"]
    return shape in (["NUMBER", "OPEN", "NUMBER", "UNIT", "CLOSE"], ["NUMBER", "UNIT", "OPEN", "NUMBER", "CLOSE"])


def _first_term(tokens: Sequence[Token], relation: str) -> Term | None:
    run = next((index for index, token in enumerate(tokens) if not _is_numeric(token)), len(tokens))
    for end in range(min(run, _LONGEST_TERM), 0, -1):
        if term := _term(tokens[:end], relation):
            if not _goes_on(term, tokens[end:]):
                return term
            break
    stop = _end_of_formula(tokens)
    has_operator = any(token.type in (*_OPERATORS, "ROOT", "FUNCTION") for token in tokens[:stop])
    return Term(tuple(tokens[:stop]), relation) if stop and has_operator else None


def _goes_on(term: Term, rest: Sequence[Token]) -> bool:
    """Whether the numbers are only the start of a formula that has symbols or words in it."""
    if not rest:
        return False
    glued = span(rest[0])[0] == term.end
    has_unit = unit_of(term.tokens[-1]) is not None
    if rest[0].type in ("DIVIDE", "MINUS", "PLUS") and has_unit and term.quantity:
        return len(rest) > 1 and rest[0].type != "DIVIDE" and rest[1].type != "NUMBER" and len(rest) < 6
    if rest[0].type in (*_OPERATORS, "FUNCTION", "ROOT", "PI"):
        return len(rest) > 1
    if rest[0].type in ("WORD", "SYMBOL"):
        return (glued or (len(rest[0]) == 1 and rest[0].value not in "aA")) and not has_unit
    return rest[0].type == "OPEN" and glued and not has_unit and any(t.type in _OPERATORS for t in rest[:6])


def _end_of_formula(tokens: Sequence[Token]) -> int:
    """Where a formula with words in it ends: at punctuation, or where plain prose takes over."""
    depth = words = 0
    for index, token in enumerate(tokens):
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        words = words + 1 if token.type == "WORD" and depth == 0 else 0
        if depth < 0 or (depth == 0 and token.value.lower() in (",", ";", ":", "or", "where", "for", "and", "with")):
            return index
        if words > 3:
            return index - 3
    return len(tokens)


def _last_term(tokens: Sequence[Token]) -> Term | None:
    run = next((index for index in range(len(tokens), 0, -1) if not _is_numeric(tokens[index - 1])), 0)
    for start in range(max(run, len(tokens) - _LONGEST_TERM), len(tokens)):
        term = _term(tokens[start:], "")
        if term is None:
            continue
        before = tokens[start - 1] if start else None
        if before is None:
            return term
        after_symbol = tokens[start].type in ("PLUS", "MINUS") and before.type in ("WORD", "SYMBOL", "CLOSE")
        signed = term.quantity is not None or span(before)[1] < term.start == span(tokens[start + 1])[0] - 1
        part_of_formula = before.type in (*_OPERATORS, "FUNCTION", "ROOT") or (after_symbol and not signed)
        # "Ant 1 = 3 dBi" and "at 20 cm = ..." only name what follows, and extraction sees that by their kinds.
        if term.quantity and (part_of_formula or (term.quantity.unit.kind == "none" and _is_name(before, term))):
            return None
        return None if part_of_formula or (tokens[start].type == "OPEN" and before.type == "CLOSE") else term
    return None


def _is_name(before: Token, term: Term) -> bool:
    return before.type in ("WORD", "SYMBOL") and term.tokens[-1].value.isdigit()
