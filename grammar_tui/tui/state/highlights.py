"""What a step or a selection lights in the other panes."""

from grammar_tui.explain.facts import (
    Cell,
    ChartFact,
    Fact,
    InFirst,
    InFollow,
    InPredict,
    ItemFact,
    Link,
    Lookahead,
    NodeFact,
    Nullable,
    RuleFact,
    StateFact,
    SymbolFact,
)
from grammar_tui.explain.steps import cell_of, rule_of
from grammar_tui.explain.why.lr import action_items, moved_items
from grammar_tui.model.forest import NONE
from grammar_tui.parsing.trace import CykCell, EarleyItem, Move
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tui.state.session import Session

MOST_LIT = 200


def of_step(session: Session) -> list[Fact]:
    trace = session.trace
    if trace is None:
        return []
    rule, cell = rule_of(trace, session.step), cell_of(trace, session.step)
    lights: list[Fact] = [] if rule is None else [RuleFact(rule)]
    if trace.moves[session.step] == Move.CHART:
        return of_fact(session, ChartFact(session.step))
    if cell:
        others = of_fact(session, cell)
        # A shift belongs to no one rule yet.
        lights += [f for f in others if not isinstance(f, RuleFact) or trace.moves[session.step] == Move.ACCEPT]
    return lights


def of_fact(session: Session, fact: Fact) -> list[Fact]:
    sets, table = session.sets, session.table
    if sets is None:
        return []
    grammar = sets.grammar
    match fact:
        case Link(target):
            return [] if isinstance(target, StateFact) else of_fact(session, target)
        case SymbolFact(symbol):
            rules = grammar.rules_of[symbol] or [rule for rule, _ in grammar.uses[symbol]]
            return [fact, *(RuleFact(rule.number) for rule in rules[:MOST_LIT])]
        case InFirst(symbol) | InFollow(symbol) | Nullable(symbol):
            return [fact, *of_fact(session, SymbolFact(symbol))]
        case NodeFact(node) if session.forests and node < len(session.forests.forest):
            forest = session.forests.forest
            return [SymbolFact(forest.symbols[node]) if forest.rules[node] == NONE else RuleFact(forest.rules[node])]
        case ChartFact(index) if (trace := session.trace) and index < len(trace.chart):
            entry = trace.chart[index]
            used = [trace.items.rule[entry.item]] if isinstance(entry, EarleyItem) and trace.items else []
            return [fact, *map(RuleFact, [rule for rule, _ in entry.rules] if isinstance(entry, CykCell) else used)]
        case InPredict(rule, terminal):
            cell = [Cell(grammar.rules[rule].lhs, terminal)] if isinstance(table, LL1Table) else []
            return [fact, RuleFact(rule), *cell]
        case ItemFact(state, item) | Lookahead(state, item) if isinstance(table, LRTable):
            return [RuleFact(table.automaton.items.rule[item]), StateFact(state)]
        case Cell(row, column) if isinstance(table, LRTable):
            return [fact, *_of_lr_cell(table, row, column), StateFact(row)]
        case Cell(row, column) if isinstance(table, LL1Table):
            predicted = table.rules(row, column)
            member = InFirst(row, column) if sets.first[row] >> column & 1 else InFollow(row, column)
            return [fact, member, *map(RuleFact, predicted), *(InPredict(rule, column) for rule in predicted)]
    return [fact]


def _of_lr_cell(table: LRTable, state: int, symbol: int) -> list[Fact]:
    items = table.automaton.items
    lights: list[Fact] = []
    if not table.grammar.is_terminal(symbol):
        found = moved_items(table.automaton, state, symbol)
    else:
        found = []
        for action in reversed(table.actions(state, symbol)):
            found += action_items(table, state, symbol, action)
            if action.kind == "reduce":
                lights += [InFollow(items.lhs[found[-1]], symbol), Lookahead(state, found[-1], symbol)]
    del found[MOST_LIT:]
    return [
        *(ItemFact(state, item) for item in found),
        *(RuleFact(items.rule[item]) for item in found),
        *lights,
    ]
