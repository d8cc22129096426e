"""Chooses the reader for a text."""

import re
from dataclasses import replace
from pathlib import PurePath

from grammar_tui.model.diagnostics import GrammarTuiError, SourceError, note
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.bnf import read_either
from grammar_tui.notation.files.decoding import guess_words
from grammar_tui.notation.foreign.refusal import refuse_foreign, refuse_misread
from grammar_tui.notation.limits import check_symbols
from grammar_tui.notation.notation import Notation
from grammar_tui.notation.registry import NOTATIONS


def recognised(source: Source) -> Notation | None:
    """None stands for BNF or EBNF, which their reader tells apart."""
    for suffix in reversed(PurePath(source.name).suffixes[-2:]):  # as in grammar.y.in
        for notation in NOTATIONS.values():
            if suffix.lower() in notation.extensions:
                return notation
    return next((found for found in NOTATIONS.values() if found.looks_right and found.looks_right(source)), None)


def read_grammar(
    source: Source, notation: str | None = None, start: str | None = None, import_paths: tuple[str, ...] = ()
) -> Grammar:
    if notation is not None and notation not in NOTATIONS:
        raise GrammarTuiError(f"unknown notation {notation}; choose from {', '.join(NOTATIONS)}")
    if not source.text.strip():
        raise GrammarTuiError(f"{source.name}: the file is empty")
    if notation:
        grammar = _read(NOTATIONS[notation], source, start, import_paths)
    else:
        grammar = _read_if_ours(source, start, import_paths)
    check_symbols(grammar)
    if source.encoding_guessed and (odd := re.search(r"[^\0-\x7f]", source.text)):
        guessed = note("encoding", guess_words(source), Span(*odd.span()))
        grammar = replace(grammar, diagnostics=(guessed, *grammar.diagnostics))
    return grammar


def _read(notation: Notation, source: Source, start: str | None, import_paths: tuple[str, ...]) -> Grammar:
    if notation.read_importing:
        return notation.read_importing(source, start, import_paths)
    return notation.read(source, start)


def _read_if_ours(source: Source, start: str | None, import_paths: tuple[str, ...]) -> Grammar:
    notation = recognised(source)
    known = notation.key if notation else None
    refuse_foreign(source, known)
    try:
        grammar = _read(notation, source, start, import_paths) if notation else read_either(source, start)
    except SourceError:
        refuse_misread(source, known)
        raise
    if any(found.code in ("directive", "section", "title") for found in grammar.diagnostics):
        refuse_misread(source, known)
    return grammar
