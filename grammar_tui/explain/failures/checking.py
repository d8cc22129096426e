"""Adds the warnings about terminals. They need the lexer and the LALR table, so only `check` and the debugger ask."""

from contextlib import suppress

from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.diagnostics import Diagnostic, GrammarTuiError
from grammar_tui.notation.flex.files import NO_FILE, flex_files_beside
from grammar_tui.notation.registry import notation_of


def add_terminal_warnings(analysis: Analysis) -> None:
    if analysis.remembered.get("terminals checked"):
        return
    grammar, named, found = analysis.grammar, analysis.options.lexing.file, list[Diagnostic]()
    with suppress(GrammarTuiError):  # a limit, or a faulty lexer file, which is reported when a text is cut
        if (
            named not in (None, NO_FILE)
            or notation_of(grammar).holds_lexer
            or (notation_of(grammar).seeks_lexer and flex_files_beside(grammar.source.path))
        ):
            from grammar_tui.explain.failures.order import order_warnings

            found += analysis.input_reader.lexer.warnings()
            found += order_warnings(analysis.input_reader.lexer)
        elif grammar.settings.ignore or any(symbol.pattern and symbol.pattern.is_regex for symbol in grammar.symbols):
            from grammar_tui.explain.failures.terminals import Checker  # slow to load

            found += Checker(analysis).warnings()
    analysis.remembered["terminals checked"] = True
    analysis.diagnostics[:] = sorted([*analysis.diagnostics, *found], key=lambda one: one.span.start)
