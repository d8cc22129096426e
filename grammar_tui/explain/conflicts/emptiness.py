"""An empty phrase that lets a nonterminal derive itself spreads conflicts far. Which they are is found by trying."""

from dataclasses import replace
from typing import NamedTuple

from grammar_tui.engine.constructions import Constructions, Options
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.problems import reduced_rules
from grammar_tui.explain.conflicts.roots import Root
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Rule
from grammar_tui.properties.digraph import breadth_first, reachable
from grammar_tui.properties.sets import Sets
from grammar_tui.tables.lr.table import LRTable

MOST_STATES = 1500  # since a second table is built


class Spread(NamedTuple):
    root: Root
    cells: set[Cell]  # they reduce it to nothing, or none of their reductions is contested once it cannot be empty


def empty_in_a_cycle(table: LRTable) -> Spread | None:
    grammar, sets = table.grammar, table.automaton.items.sets
    if table.size > MOST_STATES or not (cycle := _cycle(sets)):
        return None
    rule, symbol = cycle
    below = [[s for r in own if sets.all_nullable(r.rhs) for s in r.rhs] for own in sets.rules_of]
    # A repetition of an option has the rule A → A for its empty item.
    empty = [r for s in breadth_first(below, symbol) for body in ((), (s,)) for r in sets.rules_of[s] if r.rhs == body]
    draft = Draft.of(grammar)
    gone = {(r.lhs, r.rhs) for r in empty}
    rest = Sets(replace(draft, rules=[r for r in draft.rules if (r.lhs, r.rhs) not in gone]).finish(grammar.start))
    if rest.useful != sets.useful:
        return None  # more would be gone than the emptiness
    try:
        other = METHODS[table.method].build(Constructions(rest, rest, Options(max_states=2 * MOST_STATES)))
    except LimitError:
        return None
    assert isinstance(other, LRTable)
    left = set().union(*(_marks(other, Cell(*place)) for place in other.conflicts()))
    cells = {
        cell
        for cell in (Cell(*place) for place in table.conflicts())
        if left.isdisjoint(_marks(table, cell)) or any(r in empty for r in reduced_rules(table, cell))
    }
    first = next(r for r in empty if not r.rhs)
    name, cyclic = grammar.labels[first.lhs], grammar.labels[rule.lhs]
    text = f"{name} may be empty, so {cyclic} derives itself by {grammar.show(rule)}."
    return Spread(Root("something empty that can be repeated without end", first, text, True), cells)


def _marks(table: LRTable, cell: Cell) -> set[tuple[int, ...]]:
    return {(cell.column, rule.lhs, *rule.rhs) for rule in reduced_rules(table, cell)}


def _cycle(sets: Sets) -> tuple[Rule, int] | None:
    """A rule by which its nonterminal derives itself, and a symbol of it that is empty then."""
    for rule in (rule for rule in sets.useful_rules if len(rule.rhs) > 1):
        for at, symbol in enumerate(rule.rhs):
            others = rule.rhs[:at] + rule.rhs[at + 1 :]
            if sets.all_nullable(others) and rule.lhs in reachable(sets.units, symbol):
                return rule, others[-1]
    return None
