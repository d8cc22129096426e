"""ANTLR's EOF is in no text, and is there whenever a rule asks for it. Most methods must be given it as a token."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from grammar_tui.lexing.tokens import MOST_ENDS, Tokens
from grammar_tui.model.grammar import END, Grammar
from grammar_tui.parsing.trace import Trace
from grammar_tui.properties.sets import deriving


def with_end_tokens(grammar: Grammar, tokens: Tokens, run: Callable[[Tokens], Trace]) -> Trace:
    """The run with as few of them as will do."""
    end = grammar.end_token
    if end == END:
        return run(tokens)
    needed = grammar.start not in deriving(grammar, (t for t in grammar.terminals if t != end))
    trace = run(_ended(tokens, end) if needed and end not in tokens.kinds[-1:] else tokens)
    for _ in range(MOST_ENDS):
        if not any(error.position >= len(trace.tokens) and error.expected >> end & 1 for error in trace.errors):
            break
        trace = run(_ended(trace.tokens, end))
    return trace


def _ended(tokens: Tokens, end: int) -> Tokens:
    longer = replace(tokens, kinds=copy(tokens.kinds), starts=copy(tokens.starts), ends=copy(tokens.ends))
    longer.add(end, *tokens.span(len(tokens)))
    return longer
