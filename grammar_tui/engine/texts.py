"""From a user's text to its run."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.logs import checked_log
from grammar_tui.lexing.first_match import FirstMatch
from grammar_tui.lexing.reader import meant_as_names, names_note
from grammar_tui.lexing.tokens import EXAMPLE, check_length
from grammar_tui.model.progress import collector_paused
from grammar_tui.model.source import Source
from grammar_tui.parsing.dynamic.driver import run_dynamic
from grammar_tui.parsing.trace import RunOptions, Trace
from grammar_tui.tables.lr.items import Items


def run_text(analysis: Analysis, method: str, text: Source, options: RunOptions) -> Trace:
    if analysis.input_reader.is_log(text):
        return analysis.parse(method, checked_log(analysis, text), options)
    reader = analysis.forking_reader if method == "glr" else analysis.input_reader
    lexer = reader.lexer
    if not isinstance(lexer, FirstMatch):
        return analysis.parse(method, reader.read(text), options)
    text = reader.as_given(text)
    named = lexer.names.read(text)
    if named is None:
        return _as_text(analysis, lexer, method, text, options)
    check_length(named)
    if text.name == EXAMPLE:
        return analysis.parse(method, named, options)
    # The method's own verdicts choose the reading, whatever the user then does at a conflict.
    plain = RunOptions(tree=options.tree)
    trace = _as_text(analysis, lexer, method, text, plain)
    if trace.errors and trace.tokens.kinds != named.kinds:
        failure = trace.errors[0].position
        if meant_as_names(named, trace.tokens, failure) or analysis.run(method, named).accepted:
            named.notes.append(names_note(analysis.grammar, trace.tokens, failure))
            return analysis.parse(method, named, options)
    return trace if options == plain else _as_text(analysis, lexer, method, text, options)


def _as_text(analysis: Analysis, lexer: FirstMatch, method: str, text: Source, options: RunOptions) -> Trace:
    if method != "earley":
        return analysis.parse(method, lexer.cut(text), options)
    with collector_paused():
        trace = run_dynamic(Items(analysis.sets), lexer, text, options)
    analysis.note_recovery(method, trace.tokens, options)
    return trace
