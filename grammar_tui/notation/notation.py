"""All that the rest of the program knows of a notation."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.lexing.longest_match import LongestMatch
from grammar_tui.model.diagnostics import Answers
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.flex.files import flex_files_beside

if TYPE_CHECKING:
    from grammar_tui.notation.editing.syntax import Syntax

Reread = Callable[[str], Grammar]


class Asked(NamedTuple):
    """What the user's options say to a reader."""

    start: str | None = None
    import_paths: tuple[str, ...] = ()
    answers: Answers = ()
    lexer_file: str | None = None  # it may name the tokens


@dataclass(frozen=True)
class Notation:
    """Its functions import their modules when called, which keeps the start quick. Its reader sets the conventions."""

    key: str  # as in --notation and in JSON
    title: str
    read: Callable[[Source, Asked], Grammar]
    syntax: Callable[[Grammar], "Syntax"]
    written_as: str  # the notation in which a transformed grammar is written anew
    extensions: tuple[str, ...] = ()
    looks_right: Callable[[Source], bool] | None = None  # by its content
    seeks_lexer: bool = False  # a lexer's file beside the grammar
    holds_lexer: bool = False  # in the file, or in one that it imports
    lexer_files: Callable[[Source], list[Path]] = lambda source: flex_files_beside(source.path)  # to offer and watch
    lexer_file_is: str = "A flex file, or a lexer of PLY or SLY"
    lexer: Callable[[Setting], Lexer] = LongestMatch
    # From a grammar without helpers and notes for its head. It may read its text back, as a user's file would be.
    write: Callable[[Grammar, list[str], Reread], str] | None = None
    exported: bool = True  # else `write` is only for its own grammars, when one must be written anew
    printed_as: str = "bnf"  # by `transform` and `export`, unless told otherwise
