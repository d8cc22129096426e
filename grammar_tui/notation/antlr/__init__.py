"""Files of ANTLR 4."""

import re
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.notation import Asked, Notation, Reread

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

_LOOK = r"(?m)^[ \t]*+(?:(?:lexer|parser)[ \t]++)?grammar[ \t]++\w++[ \t]*+;"
_RULE = r"(?m)(?:^|;)[ \t]*+\w++\s*+:(?![:=])"


def _looks_right(source: Source) -> bool:
    text = source.text
    return "grammar" in text and "\n%%" not in text and bool(re.search(_LOOK, text) and re.search(_RULE, text))


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.antlr.reader import read_antlr
    from grammar_tui.notation.files.pasting import read_pasted

    read = partial(read_antlr, asked=asked)
    return read(source) if source.path and source.name.endswith(".g4") else read_pasted(source, read)


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.antlr.editing import AntlrSyntax

    return AntlrSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.antlr.lexer.choosing import chosen_lexer

    return chosen_lexer(setting)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.antlr.editing import write_antlr

    return write_antlr(grammar, notes)


ANTLR = Notation(
    "antlr",
    "ANTLR 4",
    _read,
    _syntax,
    written_as="antlr",
    extensions=(".g4",),
    looks_right=_looks_right,
    holds_lexer=True,
    lexer=_lexer,
    write=_write,
    exported=False,
)
