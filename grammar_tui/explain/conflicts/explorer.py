"""The way in: explains any conflict of a table, and remembers the work."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.kinds import Conflicts, conflicts_of
from grammar_tui.explain.conflicts.ll import LLExplainer
from grammar_tui.explain.conflicts.lr import LRExplainer
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import GrammarTuiError


def explorable(analysis: Analysis, method: str) -> Conflicts:
    table = analysis.table(method)
    if not METHODS[method].one_token:
        raise GrammarTuiError(f"only LL(1) and LR conflicts are explained; for {METHODS[method].title}, see table")
    return conflicts_of(table)


def _explainer(analysis: Analysis, method: str) -> LRExplainer | LLExplainer:
    known = analysis.remembered
    if ("explainer", method) not in known:
        is_lr = explorable(analysis, method).lr
        known["explainer", method] = LRExplainer(analysis, method) if is_lr else LLExplainer(analysis.ll1_table())
    explainer: LRExplainer | LLExplainer = known["explainer", method]
    return explainer


def explain(analysis: Analysis, method: str, cell: Cell, effort: int = 1) -> Explanation:
    """`effort` multiplies the budgets. The answer depends neither on time nor on what was asked before."""
    return _explainer(analysis, method).explain(cell, effort)


def sentences_at(analysis: Analysis, method: str, cell: Cell) -> list[list[int]]:
    """For each action that an LR cell had before precedence, a short sentence that needs it there."""
    explainer = _explainer(analysis, method)
    assert isinstance(explainer, LRExplainer)
    return [example.tokens for example in explainer.examples_at(cell)]
