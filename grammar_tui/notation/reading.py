"""Chooses the reader for a text."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from grammar_tui.model.diagnostics import Answers, GrammarTuiError, SourceError, note, warning
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.notation.bnf import is_typeset, read_either
from grammar_tui.notation.files.decoding import guess_words
from grammar_tui.notation.foreign.refusal import refuse_foreign, refuse_misread
from grammar_tui.notation.limits import check_symbols
from grammar_tui.notation.notation import Asked, Notation
from grammar_tui.notation.registry import NOTATIONS


def _by_extension(source: Source) -> Notation | None:
    for suffix in reversed(PurePath(source.name).suffixes[-2:]):  # as in grammar.y.in
        for notation in NOTATIONS.values():
            if suffix.lower() in notation.extensions:
                return notation
    return None


def _by_content(source: Source) -> Notation | None:
    return next((found for found in NOTATIONS.values() if found.looks_right and found.looks_right(source)), None)


def recognised(source: Source) -> Notation | None:
    """None stands for BNF or EBNF, which their reader tells apart."""
    return _by_extension(source) or _by_content(source)


def read_grammar(
    source: Source,
    notation: str | None = None,
    start: str | None = None,
    import_paths: tuple[str, ...] = (),
    answers: Answers = (),
    lexer_file: str | None = None,
) -> Grammar:
    if notation is not None and notation not in NOTATIONS:
        raise GrammarTuiError(f"unknown notation {notation}; choose from {', '.join(NOTATIONS)}")
    if not source.text.strip():
        raise GrammarTuiError(f"{source.name}: the file is empty")
    asked = Asked(start, import_paths, answers, lexer_file)
    if notation:
        grammar = NOTATIONS[notation].read(source, asked)
    elif answers or is_typeset(source):
        named = _by_extension(source)
        grammar = named.read(source, asked) if named else read_either(source, asked)
    else:
        grammar = _read_if_ours(source, asked)
    check_symbols(grammar)
    remarks = []
    if source.encoding_guessed and (odd := re.search(r"[^\0-\x7f]", source.text)):
        remarks.append(note("encoding", guess_words(source), Span(*odd.span())))
    if answers and not grammar.settings.guesses:
        remarks.append(warning("notation", f"--{answers[0][0]} is for BNF and EBNF files, and is ignored", NOWHERE))
    return replace(grammar, diagnostics=(*remarks, *grammar.diagnostics)) if remarks else grammar


def _read_if_ours(source: Source, asked: Asked) -> Grammar:
    notation = recognised(source)
    known = notation.key if notation else None
    try:
        refuse_foreign(source, known)
        try:
            grammar = notation.read(source, asked) if notation else read_either(source, asked)
        except SourceError:
            if (other := _by_content(source)) and known == "yacc" != other.key:  # many tools' files are called .y
                return other.read(source, asked)
            refuse_misread(source, known)
            raise
    except SourceError:
        if source.name.lower().endswith(".md") and (found := _beside_code(source, asked)):
            return found
        raise
    if any(found.code in ("directive", "section", "title") for found in grammar.diagnostics):
        refuse_misread(source, known)
    return grammar


def _beside_code(source: Source, asked: Asked) -> Grammar | None:
    """A README may show its rules, and also the same for some tool."""
    with suppress(SourceError):
        grammar = read_either(source, asked)
        rules = "\n".join(source.lines[line - 1] for line in sorted({*map(grammar.line_of, grammar.rules)}))
        refuse_foreign(Source("", rules), None)
        return grammar if re.search("->|→|::=", rules) else None
    return None
