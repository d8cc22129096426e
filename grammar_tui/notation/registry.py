"""The notations that we read."""

from typing import TYPE_CHECKING

from grammar_tui.model.grammar import Grammar
from grammar_tui.notation.abnf import ABNF
from grammar_tui.notation.antlr import ANTLR
from grammar_tui.notation.bnf import BNF, EBNF
from grammar_tui.notation.cup import CUP
from grammar_tui.notation.jison import JISON
from grammar_tui.notation.larkfile import LARK
from grammar_tui.notation.menhir import MENHIR
from grammar_tui.notation.notation import Notation
from grammar_tui.notation.python import PLY, SLY
from grammar_tui.notation.yacc import YACC

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

# Where the content fits several, the first is taken.
NOTATIONS = {notation.key: notation for notation in (BNF, EBNF, SLY, PLY, CUP, JISON, MENHIR, ANTLR, YACC, LARK, ABNF)}
WRITTEN = tuple(key for key, notation in NOTATIONS.items() if notation.write and notation.exported)


def notation_of(grammar: Grammar) -> Notation:
    return NOTATIONS[grammar.notation]


def syntax_of(grammar: Grammar) -> "Syntax":
    return notation_of(grammar).syntax(grammar)
