"""Writes a grammar without helpers as BNF, yacc or Lark. What the notation cannot say is noted in a comment."""

from collections.abc import Sequence
from dataclasses import replace

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.bnf.writer import inline_patterns, write_bnf
from grammar_tui.notation.larkfile.writer import write_lark
from grammar_tui.notation.reading import read_grammar
from grammar_tui.notation.yacc.writer import write_yacc

FORMATS = ("bnf", "yacc", "lark")


def shape(grammar: Grammar) -> list[list[str]]:
    """The start symbol and the rules, by name."""
    rules = ([grammar.names[symbol] for symbol in (rule.lhs, *rule.rhs)] for rule in grammar.rules[1:])
    return [[grammar.names[grammar.start]], *sorted(rules)]


def reads_back(grammar: Grammar, source: Source, notation: str | None = None) -> bool:
    try:
        return shape(read_grammar(source, notation)) == shape(grammar)
    except GrammarTuiError:
        return False


def _keeps_patterns(grammar: Grammar, source: Source) -> bool:
    """Whether each pattern in a rule is read as one terminal. Its name may change."""
    try:
        again = read_grammar(source)
    except GrammarTuiError:
        return False
    sizes = [[len(rule.rhs) for rule in one.rules] for one in (grammar, again)]
    return sizes[0] == sizes[1] and len(inline_patterns(grammar)) == len(inline_patterns(again))


def write_grammar(grammar: Grammar, notation: str, extension: str = ".bnf", notes: Sequence[str] = ()) -> str:
    if notation != "bnf":
        return (write_yacc if notation == "yacc" else write_lark)(grammar, [*notes])
    source = replace(grammar.source, name=f"written{extension}", text=write_bnf(grammar, [*notes], careful=False))
    if reads_back(grammar, source):
        return source.text
    source = replace(source, text=write_bnf(grammar, [*notes], careful=True))
    if not inline_patterns(grammar) or _keeps_patterns(grammar, source):
        return source.text
    return write_bnf(grammar, [*notes], careful=True, inline=False)
