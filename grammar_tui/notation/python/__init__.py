"""The Python files of PLY and SLY."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.notation import Asked, Notation

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

_SLY_LOOK = re.compile(r"""(?m)^[ \t]*+@_\(\s*+[rf]?['"*]""")
_PLY_LOOK = re.compile(r"(?m)^[ \t]*+def [pt]_\w++ *+\( *+\w")
_SLY_IMPORT = re.compile(r"(?m)^[ \t]*+(?:from|import) [\w.]{0,80}\bsly\b")


def _is_sly(source: Source) -> bool:
    return bool(_SLY_LOOK.search(source.text) or (source.name.endswith(".py") and _SLY_IMPORT.search(source.text)))


def _is_ply(source: Source) -> bool:
    return source.name.endswith(".py") or bool(_PLY_LOOK.search(source.text))


def _read(key: str, source: Source, asked: Asked) -> Grammar:
    from grammar_tui.notation.python.reader import read_python

    read = partial(read_python, key=key, asked=asked)
    return read(source) if source.name.endswith(".py") else read_pasted(source, read)


def _syntax(grammar: Grammar) -> "Syntax":
    from grammar_tui.notation.python.editing.syntax import PythonSyntax

    return PythonSyntax(grammar)


def _lexer(setting: Setting) -> Lexer:
    from grammar_tui.notation.flex.choosing import named_lexer
    from grammar_tui.notation.python.lexers.choosing import own_lexer
    from grammar_tui.notation.yacc.guessing import guessed_lexer

    return named_lexer(setting, guessed_lexer) if setting.options.file else own_lexer(setting, guessed_lexer)


def _lexer_files(source: Source) -> list[Path]:
    from grammar_tui.notation.python.lexers.files import modules_beside

    return modules_beside(source)


def _notation(key: str, looks_right: Callable[[Source], bool], lexer_is: str) -> Notation:
    """A program cannot be written anew from its rules, so `written_as` is empty."""
    return Notation(
        key,
        key.upper(),
        partial(_read, key),
        _syntax,
        "",
        looks_right=looks_right,
        holds_lexer=True,
        lexer_files=_lexer_files,
        lexer_file_is=lexer_is,
        lexer=_lexer,
    )


SLY = _notation("sly", _is_sly, "A Python file with a Lexer class")
PLY = _notation("ply", _is_ply, "A Python file with t_ rules")
