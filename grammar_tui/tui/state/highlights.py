"""What a step or a selection lights in the other panes."""

from grammar_tui.explain.facts import (
    ChartFact,
    Fact,
    InFirst,
    InFollow,
    InPredict,
    ItemFact,
    Link,
    NodeFact,
    Nullable,
    RuleFact,
    StateFact,
    SymbolFact,
)
from grammar_tui.explain.steps import cell_of, rule_of
from grammar_tui.families.family import MOST_LIT
from grammar_tui.model.forest import NONE
from grammar_tui.parsing.trace import CykCell, EarleyItem, Move
from grammar_tui.tui.state.session import Session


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
    if trace.moves[session.step] == Move.ERROR:  # the rule that the error is in, and how far it has come
        lights += [RuleFact(entry.rule) for entry in trace.errors[trace.arguments[session.step]].in_progress[:1]]
        if cell and session.family and (table := session.family.lr):
            lights += [ItemFact(cell.row, item) for item in table.automaton.kernels[cell.row][:MOST_LIT]]
    return lights


def of_fact(session: Session, fact: Fact) -> list[Fact]:
    sets, family = session.sets, session.family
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
        case InPredict(rule):
            return [fact, RuleFact(rule), *(family.highlights(fact)[1:] if family else ())]
    return family.highlights(fact) if family else [fact]
