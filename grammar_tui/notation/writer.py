"""Writes a grammar without helpers in a notation. What that cannot say is noted in a comment."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.files.line_ranges import after_edit
from grammar_tui.notation.reading import read_grammar
from grammar_tui.notation.registry import NOTATIONS
from grammar_tui.notation.writing import shape


def reads_back(grammar: Grammar, source: Source, notation: str | None = None) -> bool:
    settings = grammar.settings
    answers = after_edit(settings.answers, grammar.source.text, source.text)
    try:
        return shape(
            read_grammar(source, notation, None, settings.import_paths, answers, settings.lexer_file)
        ) == shape(grammar)
    except GrammarTuiError:
        return False


def write_grammar(grammar: Grammar, notation: str, in_place: bool = False, notes: Sequence[str] = ()) -> str:
    """`in_place` if the text is to replace the grammar's own, and so will be read as that was."""

    def reread(text: str) -> Grammar:
        source = replace(grammar.source, text=text, name=grammar.source.name if in_place else f"written.{notation}")
        settings = grammar.settings
        answers = after_edit(settings.answers, grammar.source.text, text) if in_place else ()
        stated = settings.stated if in_place else None
        return read_grammar(source, stated, None, settings.import_paths, answers, settings.lexer_file)

    write = NOTATIONS[notation].write
    assert write
    return write(grammar, [*notes], reread)


def write_as_written(grammar: Grammar) -> str | None:
    """As EBNF, if the grammar has operators and no declarations, and reads back with the same rules."""
    from grammar_tui.notation.bnf.writer import write_ebnf

    def outline(one: Grammar) -> list[list[str]]:
        return [[one.names[s] * (not one.symbols[s].helper) for s in (rule.lhs, *rule.rhs)] for rule in one.rules]

    with suppress(GrammarTuiError):
        text = write_ebnf(grammar)
        return text if text and outline(read_grammar(Source("clean.bnf", text))) == outline(grammar) else None
    return None
