"""Menhir and ocamlyacc files."""

import re
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.notation import Asked, Notation

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

# Lines that no yacc file has: Menhir's own declarations, OCaml in a header, in a type or in a comment, and bindings.
_LOOK = r"""(?mx)^[ \t]*+(?:
        %(?:inline|public)\s++(?:%\w++\s++)?(?:let\s++)?\w++ | %start[ ]*+<[^\n]*>\s*+\w | %parameter[ ]*+<
      | %\{\s*+(?:open[ ][A-Z]|let[ ]|module[ ][A-Z]\w*+[ ]*+=|\(\*\s)
      | %(?:type|token)[ ]*+<(?:unit[ ]*+>|[A-Z]\w*+\.[a-z]\w*+[\w ]*+>|\w++[ ](?:list|option)>)
      | let[ ]++\w++(?:\([\w, ]*+\))?\s*+(?::=|==)
      | (?:\w++[ ]*+:|\|)[ \t]*+(?:\w++;?[ \t]++){0,9}[a-z_]\w*+[ ]*+=[ ]*+[A-Za-z]\w*+[^\n{}=]*+[{=]
    )"""


def _looks_right(source: Source) -> bool:
    text = source.text
    return "%%" in text and bool(re.search(_LOOK, text)) and not re.search(r"\$\$|%union|%lex\b|#include", text)


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.menhir.reader import read_menhir

    return read_pasted(source, partial(read_menhir, start=asked.start))


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.menhir.editing import MenhirSyntax

    return MenhirSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.flex.choosing import named_lexer
    from grammar_tui.notation.yacc.guessing import guessed_lexer

    return named_lexer(setting, guessed_lexer) if setting.options.file else guessed_lexer(setting)


MENHIR = Notation(
    "menhir",
    "Menhir",
    _read,
    _syntax,
    written_as="yacc",
    extensions=(".mly",),
    looks_right=_looks_right,
    lexer=_lexer,
    printed_as="yacc",
)
