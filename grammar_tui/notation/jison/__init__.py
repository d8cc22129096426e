"""Files of Jison, the LALR generator for JavaScript."""

import re
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.flex.files import files_beside
from grammar_tui.notation.notation import Asked, Notation, Reread

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

_LOOK = (
    r"(?m)^[ \t]*+(?:(?:/lex|%ebnf)[ \t]*+$|%options (?:flex|ranges|case-insensitive)"
    r"|%\{\s*+(?:function \w++\(|(?:var|const|let) \w++ *+= *+require\())"
)
_ARROW = r"(?m)^[ \t]*+(?:\w++[ \t]*+)?[:|][^{}\n]*\s-> ++(?:\$\d|\[|new |yy\.)"


def _looks_right(source: Source) -> bool:
    text = source.text
    return "%%" in text and bool(re.search(_LOOK, text) or ("#include" not in text and re.search(_ARROW, text)))


def _read(source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.jison.reader import read_jison

    return read_pasted(source, partial(read_jison, start=asked.start))


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.jison.editing import JisonSyntax

    return JisonSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.jison.lexer import chosen_lexer

    return chosen_lexer(setting)


def _write(grammar: Grammar, notes: list[str], reread: Reread) -> str:
    from grammar_tui.notation.jison.writer import write_jison

    return write_jison(grammar, notes)


JISON = Notation(
    "jison",
    "Jison",
    _read,
    _syntax,
    "jison",
    (".jison",),
    _looks_right,
    holds_lexer=True,
    lexer_files=lambda source: files_beside(source.path, (".jisonlex",)),
    lexer_file_is="A .jisonlex file, or a grammar with a %lex section",
    lexer=_lexer,
    write=_write,
    exported=False,
)
