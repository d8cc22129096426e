"""ABNF, as RFC 5234 and RFC 7405 define it."""

import re
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.notation import Asked, Notation, Reread

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax


def _looks_right(source: Source) -> bool:
    if not re.search(r"(?m)^[ \t]*+[A-Za-z][-\w]*+[ \t]*+=", source.text):
        return False
    from grammar_tui.notation.abnf.recognising import is_abnf

    return is_abnf(source)


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.abnf.reader import read_abnf

    return read_abnf(source, asked.start)


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.abnf.editing import AbnfSyntax

    return AbnfSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.abnf.lexer import CharacterLexer

    return CharacterLexer(setting)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.abnf.writer import write_abnf

    return write_abnf(grammar, notes, reread)


ABNF = Notation(
    "abnf",
    "ABNF",
    _read,
    _syntax,
    "abnf",
    (".abnf",),
    _looks_right,
    holds_lexer=True,
    lexer=_lexer,
    write=_write,
    exported=False,
    printed_as="abnf",
)
