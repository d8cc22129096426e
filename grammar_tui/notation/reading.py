"""Chooses the reader for a text."""

from dataclasses import replace
from pathlib import PurePath

from grammar_tui.model.diagnostics import GrammarTuiError, note
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source, Span

NOTATIONS = ("bnf", "ebnf")

# `.bnf` is not here: people put EBNF in such files too.
_BY_EXTENSION = {".ebnf": "ebnf"}


def read_grammar(source: Source, notation: str | None = None, start: str | None = None) -> Grammar:
    if notation is not None and notation not in NOTATIONS:
        raise GrammarTuiError(f"unknown notation {notation}; choose from {', '.join(NOTATIONS)}")
    if not source.text.strip():
        raise GrammarTuiError(f"{source.name}: the file is empty")
    stated = notation or _BY_EXTENSION.get(PurePath(source.name).suffix.lower())
    # Imported here, since Lark takes a noticeable time to load.
    from grammar_tui.notation.bnf.reader import read_bnf

    grammar = read_bnf(source, stated, start)
    if source.encoding_guessed:
        first = next(index for index, character in enumerate(source.text) if not character.isascii())
        message = f"not UTF-8, so read as {source.encoding}; choose another with --encoding"
        guessed = note("encoding", message, Span(first, first + 1))
        grammar = replace(grammar, diagnostics=(guessed, *grammar.diagnostics))
    return grammar
