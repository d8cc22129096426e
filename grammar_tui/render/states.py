"""Item sets with their transitions and lookaheads."""

import sys
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from grammar_tui.explain.facts import ItemFact, Link, Lookahead, StateFact
from grammar_tui.model.words import count
from grammar_tui.render.grammar import members
from grammar_tui.render.lines import Line, Piece, padded, rule_line, width_of
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.table import LRTable

MOST_ALIGNED = 48
LEGEND = "▪ kernel  ▫ closure"


class StateList:
    """A title, a line for each item and a blank line for each state. Any line can be made alone."""

    def __init__(self, table: LRTable, most_lookaheads: int = sys.maxsize) -> None:
        self.table = table
        self.most_lookaheads = most_lookaheads
        self.automaton = table.automaton
        self._open: dict[int, tuple[list[int], list[int] | None, int]] = {}

    @cached_property
    def starts(self) -> list[int]:
        """The line on which each state begins, then the total."""
        automaton = self.automaton
        rule_counts = [len(rules) for rules in automaton.items.sets.rules_of]
        added = {c: sum(map(rule_counts.__getitem__, c.nonterminals)) for c in set(automaton.closures)}
        states = zip(automaton.kernels[: self.table.size], automaton.closures, strict=False)
        return [0, *accumulate(len(kernel) + added[closure] + 2 for kernel, closure in states)]

    def _items(self, state: int) -> tuple[list[int], list[int] | None, int]:
        if state not in self._open:
            if len(self._open) > 64:
                self._open.clear()
            automaton = self.automaton
            found = automaton.item_set(state)
            lookaheads = automaton.item_lookaheads(state, found) if automaton.lookaheads else None
            widest = max(width_of(automaton.items.show(item)) for item in found[:60])
            self._open[state] = (found, lookaheads, min(widest, MOST_ALIGNED))
        return self._open[state]

    def index_of(self, state: int, item: int) -> int:
        return self._items(state)[0].index(item) + 1

    def line(self, state: int, index: int) -> Line:
        automaton, grammar = self.automaton, self.automaton.grammar
        if index == 0:
            title = [Piece(f"State {state}", "heading", StateFact(state))]
            if state:
                title.append(Piece(f"  after {grammar.labels[automaton.accessing_symbol(state)]}", "dim"))
            if clashes := self.table.clashes.get(state):
                title.append(Piece(f"  ✗ {count(clashes.bit_count(), 'conflict')}", "bad"))
            return title
        found, lookaheads, widest = self._items(state)
        if index > len(found):
            return []
        item = found[index - 1]
        rule, dot = automaton.items.split(item)
        name, *rest = rule_line(grammar, rule.number, dot)
        line = [Piece("▪ " if index <= len(automaton.kernels[state]) else "▫ ", "dim")]
        line += [*padded([name._replace(fact=ItemFact(state, item)), *rest], widest), Piece("  ")]
        target = automaton.goto(state, automaton.items.next[item])
        if automaton.items.next[item] == COMPLETE or target is None:
            move = Piece(f"r{rule.number}" if rule.number else "acc", "reduce")
        elif target < self.table.size:
            move = Piece(f"⇒ {target}", "link", Link(StateFact(target)))
        else:
            move = Piece("⇒ ×", "dim")
        line += padded([move], len(str(self.table.size)) + 2)
        if lookaheads:
            mask = lookaheads[index - 1]
            line.append(Piece("  , ", "dim"))
            if mask.bit_count() > self.most_lookaheads:
                line.append(Piece(count(mask.bit_count(), "lookahead"), "terminal", ItemFact(state, item)))
            else:
                line += members(grammar, mask, lambda t: Lookahead(state, item, t))
        return line

    def lines(self, state: int) -> Iterator[Line]:
        return (self.line(state, index) for index in range(self.starts[state + 1] - self.starts[state]))
