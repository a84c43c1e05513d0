"""Collisions in the grammars.

Lark's own check of terminals cannot take lookarounds, which most of ours have. So its strict mode is applied to the
parse table alone, and the terminals are held against each other on sample text.
"""

import re

from lark.common import ParserConf
from lark.parsers.lalr_analysis import LALR_Analyzer

from tests.notation.test_quantities import SPELLINGS
from validator.notation.grammar import lex, parser, plain
from validator.notation.units import BY_TERMINAL

SAMPLES = [
    *(spelling for _, _, spellings in SPELLINGS for spelling in spellings.split("|") if spelling[0] not in "(["),
    *"+-±~<≥=≈*×x/^()√π",
    *("+/-", "to", "<=", "=<", "=>", ":=", "sqrt", "pi", "log", "ln", "exp", "antilog"),
    *("12", "1.5", "1,5", "1e-3", "4.3.1", "802.11b", "P_t", "word"),
]


def test_the_parse_table_has_no_conflict():
    starts = parser().options.start
    analyzer = LALR_Analyzer(ParserConf(parser().rules, {}, starts), strict=True)
    analyzer.compute_lalr()  # Raises on a shift/reduce or a reduce/reduce conflict.
    assert set(analyzer.parse_table.start_states) == set(starts)


def test_no_sample_is_claimed_by_two_terminals_of_one_priority():
    for sample in SAMPLES:
        text = plain(sample).text
        claims = [one for one in parser().terminals if re.match(one.pattern.to_regexp(), text)]
        top = max(one.priority for one in claims)
        assert [one.name for one in claims if one.priority == top] == [token.type for token in lex(text)], sample


def test_each_unit_has_a_terminal_and_each_unit_terminal_a_unit():
    terminals = {rule.expansion[0].name for rule in parser().rules if rule.origin.name == "unit"}
    assert {name.rpartition("__")[2] for name in terminals} == set(BY_TERMINAL)
