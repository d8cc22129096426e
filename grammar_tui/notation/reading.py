"""Chooses the reader for a text. Each is imported only when needed, since Lark is slow to load."""

import re
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from grammar_tui.model.diagnostics import GrammarTuiError, SourceError, note
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.files.decoding import guess_words
from grammar_tui.notation.files.pasting import read_pasted
from grammar_tui.notation.foreign.refusal import refuse_foreign, refuse_misread
from grammar_tui.notation.limits import check_lark_size, check_symbols

NOTATIONS = ("bnf", "ebnf", "yacc", "lark")

# `.bnf` is not here: people put EBNF in such files too.
_BY_EXTENSION = {".ebnf": "ebnf", ".lark": "lark"} | dict.fromkeys(
    (".y", ".yy", ".ypp", ".yxx", ".y++", ".yacc"), "yacc"
)
_YACC = re.compile(r"(?m)^%%[ \t]*(?:$|/[*/]|[\w.]+\s*:)|\{\s*\$\$\s*=")
_LARK = re.compile(
    r"(?m)^(?:%(?:import|declare|override|extend) |[?!][a-z_]\w*(?:\.\d+)? *:"
    r'|_?[A-Z][A-Z_0-9]*(?:\.\d+)? *: *(?:/.+/|"."\.\."."))'
)


def notation_of(source: Source) -> str | None:
    """None stands for BNF or EBNF, which their reader tells apart."""
    for suffix in reversed(PurePath(source.name).suffixes[-2:]):  # as in grammar.y.in
        if suffix.lower() in _BY_EXTENSION:
            return _BY_EXTENSION[suffix.lower()]
    if _YACC.search(source.text):
        return "yacc"
    return "lark" if _LARK.search(source.text) and not source.name.endswith(".bnf") else None


def read_grammar(source: Source, notation: str | None = None, start: str | None = None) -> Grammar:
    if notation is not None and notation not in NOTATIONS:
        raise GrammarTuiError(f"unknown notation {notation}; choose from {', '.join(NOTATIONS)}")
    if not source.text.strip():
        raise GrammarTuiError(f"{source.name}: the file is empty")
    grammar = _read(source, notation, start) if notation else _read_if_ours(source, start)
    check_symbols(grammar)
    if source.encoding_guessed and (odd := re.search(r"[^\0-\x7f]", source.text)):
        guessed = note("encoding", guess_words(source), Span(*odd.span()))
        grammar = replace(grammar, diagnostics=(guessed, *grammar.diagnostics))
    return grammar


def _read_if_ours(source: Source, start: str | None) -> Grammar:
    known = notation_of(source)
    refuse_foreign(source, known)
    try:
        grammar = _read(source, known, start)
    except SourceError:
        refuse_misread(source, known)
        raise
    if any(found.code in ("directive", "section", "title") for found in grammar.diagnostics):
        refuse_misread(source, known)
    return grammar


def _read(source: Source, notation: str | None, start: str | None) -> Grammar:
    if notation == "yacc":
        from grammar_tui.notation.yacc.reader import read_yacc

        return read_pasted(source, partial(read_yacc, start=start))
    if notation == "lark":
        from grammar_tui.notation.larkfile.reader import read_lark

        check_lark_size(source)
        return read_pasted(source, partial(read_lark, start=start))
    from grammar_tui.notation.bnf.reader import read_bnf

    return read_bnf(source, notation, start)
