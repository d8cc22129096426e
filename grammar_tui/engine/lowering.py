"""Keeps the lowering of EBNF from adding LALR(1) conflicts.

A helper such as `a?` must be reduced before the parser has seen what follows it, which the
author's rule never asked for. Where that causes a conflict, the helper is written out in place.
"""

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.items import Items
from grammar_tui.tables.lr.lalr import with_lalr_lookaheads
from grammar_tui.tables.lr.lr0 import build_lr0
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform.helpers import written_out

STATE_BUDGET = 20_000  # over all the trial automata

_REMOVABLE = (Helper.GROUP, Helper.OPTION, Helper.STAR)


def without_helper_conflicts(grammar: Grammar) -> Grammar:
    if not grammar.conventions.writes_out_helpers or not any(symbol.helper in _REMOVABLE for symbol in grammar.symbols):
        return grammar
    search = _Search(4 * len(grammar.rules) + 300)
    best = search.table(grammar)
    # All the suspects at once first, since some conflicts go only when several helpers do.
    trial = best
    while trial and (suspects := _suspects(trial)):
        trial = search.trial(trial, frozenset().union(*suspects))
        if trial and trial.verdict.ok:
            return trial.grammar
    tried: set[frozenset[str]] = set()
    while best and (names := next((s for s in _suspects(best) if s not in tried), None)):
        tried.add(names)
        trial = search.trial(best, names)
        if trial and trial.verdict.conflicts < best.verdict.conflicts:
            best = trial
    return best.grammar if best else grammar


class _Search:
    def __init__(self, most_rules: int) -> None:
        self.most_rules = most_rules
        self.budget = STATE_BUDGET

    def table(self, grammar: Grammar) -> LRTable | None:
        try:
            automaton = build_lr0(Items(Sets(grammar)), min(self.budget, STATE_BUDGET // 4))
        except LimitError:
            self.budget -= STATE_BUDGET // 4
            return None
        self.budget -= len(automaton)
        return LRTable(with_lalr_lookaheads(automaton), "lalr")

    def trial(self, table: LRTable, names: frozenset[str]) -> LRTable | None:
        if self.budget <= 0:
            return None
        grammar = written_out(table.grammar, map(table.grammar.by_name.__getitem__, names), self.most_rules)
        return self.table(grammar) if grammar else None


def _suspects(table: LRTable) -> list[frozenset[str]]:
    """For each conflict, the helpers that it reduces, or that hide an operator's precedence from it."""
    grammar = table.grammar
    operators = {
        rule.lhs
        for rule in grammar.rules
        if grammar.symbols[rule.lhs].helper is Helper.GROUP and grammar.precedence_of(rule)
    }
    found = []
    for state, terminal in table.conflicts():
        rules = [grammar.rules[a.target] for a in table.actions(state, terminal) if a.kind == "reduce"]
        helpers = {rule.lhs for rule in rules if grammar.symbols[rule.lhs].helper in _REMOVABLE}
        helpers.update(symbol for rule in rules for symbol in rule.rhs if symbol in operators)
        if helpers:
            found.append(frozenset(grammar.names[helper] for helper in helpers))
    return list(dict.fromkeys(found))
