"""A tree on one line."""

from grammar_tui.model.forest import NONE
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import Trace

_ESCAPES = str.maketrans({"\n": "\\n", "\r": "\\r", "\t": "\\t"})


def sexp(trace: Trace) -> str:
    """Of an accepted input. A node is `(name child …)`, or its bare name when it has no children."""
    forest, parts = StepForests(trace).forest, []
    size = forest.sizes[0]
    for node in range(size):
        name = forest.grammar.names[forest.symbols[node]]
        text = trace.tokens.text(forest.tokens[node]).translate(_ESCAPES) if forest.rules[node] == NONE else name
        closed = forest.depths[node] - (forest.depths[node + 1] if node + 1 < size else 0)
        parts.append(f"({text}" if closed < 0 else text + ")" * closed)
    return " ".join(parts) + "\n"
