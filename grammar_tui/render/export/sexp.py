"""A tree on one line."""

from grammar_tui.explain.ambiguities import token_word
from grammar_tui.model.shaped_tree import shaped
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.parsing.trace import Trace


def sexp(trace: Trace) -> str:
    """Of an accepted input. A node is `(name child …)`, or its bare name when it has no children."""
    forest, parts = StepForests(trace).forest, []
    tree = shaped(forest)
    for node, name, depth, following in zip(*tree, [*tree.depths[1:], 0], strict=False):
        text = token_word(trace, forest.tokens[node]) if name is None else name
        closed = depth - following
        parts.append(f"({text}" if closed < 0 else text + ")" * closed)
    return " ".join(parts) + "\n"
