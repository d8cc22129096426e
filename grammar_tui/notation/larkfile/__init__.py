"""Lark's grammar files."""

import re
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.limits import check_lark_size
from grammar_tui.notation.notation import Asked, Notation, Reread

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

_LOOK = re.compile(
    r"(?m)^(?:%(?:import|declare|override|extend) |[?!][a-z_]\w*(?:\.\d+)? *:"
    r'|_?[A-Z][A-Z_0-9]*(?:\.\d+)? *: *(?:/(?!\*).+/|"."\.\."."))'
)


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.larkfile.reader import read_lark

    check_lark_size(source)
    return read_pasted(source, partial(read_lark, start=asked.start, import_paths=asked.import_paths))


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.larkfile.editing import LarkSyntax

    return LarkSyntax(grammar)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.larkfile.writer import write_lark

    return write_lark(grammar, notes)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.lexing.first_match import FirstMatch

    return FirstMatch(setting)


LARK = Notation(
    "lark",
    "Lark",
    _read,
    _syntax,
    written_as="lark",
    extensions=(".lark",),
    looks_right=lambda source: bool(_LOOK.search(source.text)) and not source.name.endswith(".bnf"),
    lexer=_lexer,
    write=_write,
)
