"""yacc and Bison files."""

import re
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.notation import Asked, Notation, Reread

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

_LOOK = re.compile(r"(?m)^%%[ \t]*(?:$|/[*/]|[\w.]+\s*:)|\{\s*\$\$\s*=")


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.yacc.reader import read_yacc

    return read_pasted(source, partial(read_yacc, start=asked.start))


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.yacc.editing import YaccSyntax

    return YaccSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.flex.choosing import named_or_found_lexer
    from grammar_tui.notation.yacc.guessing import guessed_lexer

    return named_or_found_lexer(setting, guessed_lexer)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.yacc.writer import write_yacc

    return write_yacc(grammar, notes)


YACC = Notation(
    "yacc",
    "yacc",
    _read,
    _syntax,
    written_as="yacc",
    extensions=(".y", ".yy", ".ypp", ".yxx", ".y++", ".yacc"),
    looks_right=lambda source: bool(_LOOK.search(source.text)),
    seeks_lexer=True,
    lexer=_lexer,
    write=_write,
    printed_as="yacc",
)
