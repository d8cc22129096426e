"""Which flex file cuts a grammar's text: the one that the user names, or one beside it that returns its tokens."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import TYPE_CHECKING

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.flex.files import NO_FILE, flex_files_beside
from grammar_tui.notation.flex.terminals import Terminals

if TYPE_CHECKING:
    from grammar_tui.notation.flex.scanner import Scanner

LEAST_SHARE = 0.5  # of the grammar's named tokens, that a file beside it must mention
_JFLEX = re.compile(r"(?m)^%(?:cup|cupsym|class|unicode|standalone)\b")
Fallback = Callable[[Setting], Lexer]


def named_lexer(setting: Setting, fallback: Fallback, loose: bool = False) -> Lexer:
    if setting.options.file in (None, NO_FILE):
        return fallback(setting)
    from grammar_tui.notation.flex.lexer import FlexLexer

    source = load_source(str(setting.options.file), setting.options.encoding)
    if source.name.endswith(".py"):
        from grammar_tui.notation.python.lexers.choosing import module_lexer

        return module_lexer(source, setting)
    if source.name.lower().endswith(".g4"):
        from grammar_tui.notation.antlr.lexer.lexer import file_lexer

        return file_lexer(source, setting)
    if tool := "ocamllex" if source.name.endswith(".mll") else "JFlex" if _JFLEX.search(source.text) else "":
        raise GrammarTuiError(f"{source.name}: {tool} files are not read; give a pattern with --token NAME=REGEX")
    return FlexLexer(setting, _scanner(source, setting.grammar, loose))


def named_or_found_lexer(setting: Setting, fallback: Fallback) -> Lexer:
    grammar, faults = setting.grammar, []
    if setting.options.file is not None:
        return named_lexer(setting, fallback)
    for source in _fitting(grammar):
        from grammar_tui.notation.flex.found import FoundLexer

        try:
            return FoundLexer(setting, _scanner(source, grammar, loose=False))
        except GrammarTuiError as error:
            faults.append(f"The flex file beside the grammar is not used. {error}.")
    lexer = fallback(setting)
    lexer.notes[:0] = faults[:1]
    return lexer


def _scanner(source: Source, grammar: Grammar, loose: bool) -> "Scanner":
    from grammar_tui.notation.flex.reader import read_flex
    from grammar_tui.notation.flex.scanner import Scanner

    return Scanner(read_flex(source), grammar, loose)


def _fitting(grammar: Grammar) -> list[Source]:
    """The best first."""
    paths = flex_files_beside(grammar.source.path)
    if not paths:
        return []
    terminals = Terminals(grammar, loose=False)
    wanted = {kind for kind in terminals.named.values() if kind > 0 and grammar.uses[kind]}
    found = []
    for path in paths:
        try:
            source = load_source(str(path))
        except GrammarTuiError:
            continue
        words = {word.removeprefix("make_") for word in re.findall(r"\w+", source.text)}
        if "%%" in source.text and ("return" in words or "include" in words):
            mentioned = wanted.intersection(terminals.named.get(word) for word in words)
            share = len(mentioned) / len(wanted) if wanted else len(paths) == 1 or _same_stem(path.stem, grammar)
            found += [(share, source)] if share >= LEAST_SHARE else []
    return [source for _, source in sorted(found, key=lambda pair: -pair[0])]


def _same_stem(stem: str, grammar: Grammar) -> bool:
    return PurePath(grammar.source.name).stem == stem
