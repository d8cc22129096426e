"""Files of CUP, the LALR generator for Java."""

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

_LOOK = (
    r"(?m)^[ \t]*+(?:import java_cup\b|(?:(?:parser|action) code|(?:init|scan) with)\s*+\{:"
    r"|non ?terminal[ \t]++\w[\w \t,.<>\[\]]*(?:;|,[ \t]*+$)|precedence ++(?:left|right|nonassoc) ++\w[\w ,]*+;)"
    r"|\{:\s*+RESULT\b"
)


def _looks_right(source: Source) -> bool:
    return "::=" in source.text and "\n%%" not in source.text and bool(re.search(_LOOK, source.text))


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.cup.reader import read_cup

    return read_pasted(source, partial(read_cup, start=asked.start))


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.cup.editing import CupSyntax

    return CupSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.flex.choosing import named_lexer
    from grammar_tui.notation.yacc.guessing import guessed_lexer

    return named_lexer(setting, guessed_lexer)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.cup.writer import write_cup

    return write_cup(grammar, notes)


CUP = Notation("cup", "CUP", _read, _syntax, "cup", (".cup",), _looks_right, lexer=_lexer, write=_write, exported=False)
