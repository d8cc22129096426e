"""The way in: explains any conflict of a table, and remembers the work."""

from dataclasses import replace

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.effects import LLEffects, LREffects
from grammar_tui.explain.conflicts.examples import Example
from grammar_tui.explain.conflicts.kinds import Conflicts, conflicts_of
from grammar_tui.explain.conflicts.ll import LLExplainer
from grammar_tui.explain.conflicts.lr import LRExplainer
from grammar_tui.explain.conflicts.model import Effect, Explanation, Problem
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.progress import report

_HARM = ("rejects", "groups", "unknown", "unreached")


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


def effects_of(analysis: Analysis, method: str) -> LREffects | LLEffects:
    known, explainer = analysis.remembered, _explainer(analysis, method)
    if ("effects", method) not in known:
        known["effects", method] = LREffects(explainer) if isinstance(explainer, LRExplainer) else LLEffects(explainer)
    effects: LREffects | LLEffects = known["effects", method]
    return effects


def effect_of(analysis: Analysis, method: str, problem: Problem, effort: int = 1) -> Effect:
    return problem.effect or effects_of(analysis, method).of(problem.cells, effort)


def assessed(analysis: Analysis, method: str, found: list[Problem] | None = None, effort: int = 1) -> list[Problem]:
    """The problems with their effects, the most harmful first. Each leads with the cell that shows its effect."""
    result = []
    for number, problem in enumerate(explorable(analysis, method).problems() if found is None else found):
        report("problems assessed", number)
        effect = effect_of(analysis, method, problem, effort)
        cells = sorted(problem.cells, key=lambda cell: effect.kind == "rejects" and cell != effect.cell)
        result.append((_HARM.index(effect.kind), replace(problem, cells=cells, effect=effect)))
    return [problem for _, problem in sorted(result, key=lambda pair: pair[0])]


def examples_at(analysis: Analysis, method: str, cell: Cell) -> list[Example]:
    """A short sentence for each choice in a cell, without the search for its cause."""
    explainer = _explainer(analysis, method)
    return explainer.examples_at(cell) if isinstance(explainer, LRExplainer) else explainer.explain(cell).examples
