"""Plain BNF and EBNF, as books, slides and standards write them."""

from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.notation import Asked, Notation, Reread

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax


def read_either(source: Source, asked: Asked, stated: str | None = None) -> Grammar:
    """Unless one is stated, the reader tells the two apart."""
    from grammar_tui.notation.bnf.search import read_bnf

    return read_bnf(source, stated, asked)


def is_typeset(source: Source) -> bool:
    """Whether it is LaTeX or JFLAP's XML, in which signs of other tools mean nothing."""
    return source.name.lower().endswith((".tex", ".jff"))


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.bnf.editing import BnfSyntax

    return BnfSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.lexing.longest_match import LongestMatch
    from grammar_tui.notation.flex.choosing import named_lexer

    return named_lexer(setting, LongestMatch, loose=True)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.bnf.writer import write_checked

    return write_checked(grammar, notes, reread)


# `.bnf` is no extension of plain BNF: people put EBNF in such files too.
BNF = Notation("bnf", "plain BNF", partial(read_either, stated="bnf"), _syntax, "bnf", lexer=_lexer, write=_write)
EBNF = Notation("ebnf", "EBNF", partial(read_either, stated="ebnf"), _syntax, "bnf", (".ebnf",), lexer=_lexer)
