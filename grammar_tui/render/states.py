"""Item sets with their transitions and lookaheads."""

import sys
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import accumulate

from grammar_tui.explain.facts import ItemFact, Link, Lookahead, StateFact
from grammar_tui.model.bits import union
from grammar_tui.model.citing import cite, place_key, shown_placing
from grammar_tui.model.words import count
from grammar_tui.render.grammar import members
from grammar_tui.render.lines import Line, Piece, near_dot, padded, rule_line, spaced, width_of
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.table import LRTable

MOST_ALIGNED = 48
LEGEND = "▪ kernel  ▫ closure"


class StateList:
    """A title, a line for each item and a blank line for each state. Any line can be made alone.

    Items at one place of a written alternative share a line.
    """

    def __init__(self, table: LRTable, most_lookaheads: int = sys.maxsize) -> None:
        self.table = table
        self.most_lookaheads = most_lookaheads
        self.automaton = table.automaton
        self.item_width = sys.maxsize  # to which a written item is cut
        self.as_written = shown_placing(table.grammar) is not None
        self._open: dict[int, tuple[list[list[int]], dict[int, int], int]] = {}

    @cached_property
    def _places(self) -> list[int]:
        """For each item, the first that stands at the same place."""
        items, first = self.automaton.items, dict[Hashable, int]()
        keys = (place_key(items.grammar, *items.split(item)) for item in range(len(items.next)))
        return [first.setdefault(key, item) for item, key in enumerate(keys)]

    def _written_sizes(self) -> Iterator[int]:
        automaton, items, places = self.automaton, self.automaton.items, self._places
        own = [{places[items.start[rule.number]] for rule in rules} for rules in items.sets.rules_of]
        added = {c: set[int]().union(*map(own.__getitem__, c.nonterminals)) for c in set(automaton.closures)}
        for kernel, closure in zip(automaton.kernels[: self.table.size], automaton.closures, strict=False):
            yield len({places[item] for item in kernel} - added[closure]) + len(added[closure]) + 2

    @cached_property
    def starts(self) -> list[int]:
        """The line on which each state begins, then the total."""
        if self.as_written:
            return [0, *accumulate(self._written_sizes())]
        automaton = self.automaton
        rule_counts = [len(rules) for rules in automaton.items.sets.rules_of]
        added = {c: sum(map(rule_counts.__getitem__, c.nonterminals)) for c in set(automaton.closures)}
        states = zip(automaton.kernels[: self.table.size], automaton.closures, strict=False)
        return [0, *accumulate(len(kernel) + added[closure] + 2 for kernel, closure in states)]

    def _items(self, state: int) -> tuple[list[list[int]], dict[int, int], int]:
        """The items of each line, the lookaheads of each item, and the width to align them to."""
        if state not in self._open:
            if len(self._open) > 64:
                self._open.clear()
            automaton = self.automaton
            found = automaton.item_set(state)
            lookaheads = automaton.item_lookaheads(state, found) if automaton.lookaheads else ()
            by_place: dict[int, list[int]] = {}
            for item in found:
                by_place.setdefault(self._places[item] if self.as_written else item, []).append(item)
            groups = list(by_place.values())
            widest = max(width_of(cite(automaton.grammar, *automaton.items.split(group[0]))) for group in groups[:60])
            self._open[state] = (groups, dict(zip(found, lookaheads, strict=False)), min(widest, MOST_ALIGNED))
        return self._open[state]

    def index_of(self, state: int, item: int) -> int:
        return next(index for index, group in enumerate(self._items(state)[0], 1) if item in group)

    def items_at(self, state: int, index: int) -> list[int]:
        groups = self._items(state)[0]
        return groups[index - 1] if 0 < index <= len(groups) else []

    def _move(self, state: int, item: int) -> Piece:
        items = self.automaton.items
        target = self.automaton.goto(state, items.next[item])
        if items.next[item] == COMPLETE or target is None:
            return Piece(f"r{items.rule[item]}" if items.rule[item] else "acc", "reduce")
        if target < self.table.size:
            return Piece(f"⇒ {target}", "link", Link(StateFact(target)))
        return Piece("⇒ ×", "dim")

    def _moves(self, state: int, group: list[int]) -> Line:
        """Where there are several, each has the symbol that makes it."""
        by_symbol = {self.automaton.items.next[item]: item for item in group}
        if len(by_symbol) == 1:
            return [self._move(state, group[0])]
        labels = self.automaton.grammar.labels
        pairs = ((Piece(labels[symbol], "dim"), self._move(state, item)) for symbol, item in by_symbol.items())
        return spaced(piece for pair in pairs for piece in pair)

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
        group = found[index - 1]
        item = group[0]
        rule, dot = automaton.items.split(item)
        shown = rule_line(grammar, rule.number, dot)
        name, *rest = near_dot(shown, self.item_width) if self.as_written else shown
        line = [Piece("▪ " if item in automaton.kernels[state] else "▫ ", "dim")]
        line += [
            *padded(
                [name._replace(fact=ItemFact(state, item)), *rest],
                min(widest, self.item_width) if self.as_written else widest,
            ),
            Piece("  "),
        ]
        line += padded(self._moves(state, group), len(str(self.table.size)) + 2)
        if lookaheads:
            own = [other for other in group if automaton.items.lhs[other] == rule.lhs]  # a helper has other lookaheads
            mask = union(lookaheads[other] for other in own)
            line.append(Piece("  , ", "dim"))
            if mask.bit_count() > self.most_lookaheads:
                line.append(Piece(count(mask.bit_count(), "lookahead"), "terminal", ItemFact(state, item)))
            else:
                line += members(
                    grammar, mask, lambda t: Lookahead(state, next(i for i in own if lookaheads[i] >> t & 1), t)
                )
        return line

    def lines(self, state: int) -> Iterator[Line]:
        return (self.line(state, index) for index in range(self.starts[state + 1] - self.starts[state]))
