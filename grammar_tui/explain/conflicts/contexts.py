"""The contexts in which an item can stand, found by climbing from a node of a tree to its parent.

A place is a nonterminal with the set of states from which its text may have begun. Keeping a set
(as a bit mask) puts off the choice among hundreds of left contexts that no rule tells apart.
"""

from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from grammar_tui.model.bits import mask_of, members
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.progress import report
from grammar_tui.properties.shortest import ERROR_LENGTH, Shortest, surroundings
from grammar_tui.tables.lr.automaton import Automaton

ERROR_COST = 12  # yacc's `error` counts as this many tokens
COMPLETION_BUDGET = 50_000

Symbols = tuple[int, ...]


class Place(NamedTuple):
    symbol: int
    states: int


class Climb(NamedTuple):
    """An item, and where its rule leaves a tree that is being built around it."""

    item: int
    before: Symbols  # nearest first
    after: Symbols
    place: Place


class Contexts:
    def __init__(self, automaton: Automaton, shortest: Shortest) -> None:
        self.automaton, self.shortest = automaton, shortest
        self.items, self.sets, self.grammar = automaton.items, automaton.items.sets, automaton.grammar
        self.root = self.grammar.rules[0].lhs
        self.cost = {s: n % ERROR_LENGTH + ERROR_COST * (n // ERROR_LENGTH) for s, n in shortest.length.items()}
        self._sources: dict[int, int] = {}
        self._back: dict[int, int] = {}
        self._parents: dict[Place, list[Climb]] = {}
        self._leads: dict[int, dict[int, tuple[int, Rule | None, int]]] = {}
        self._completions: dict[tuple[Place, int | None], list[int] | None] = {}

    def cost_of(self, symbols: Symbols) -> int:
        return sum(map(self.cost.__getitem__, symbols))

    def back(self, states: int) -> int:
        if states not in self._back:
            result = 0
            for state in members(states):
                if state not in self._sources:
                    self._sources[state] = mask_of(self.automaton.predecessors[state])
                result |= self._sources[state]
            self._back[states] = result
        return self._back[states]

    def climb(self, item: int, states: int) -> Climb:
        """For an item that all these states hold. The start rule always ends in the end marker here."""
        rule, dot = self.items.split(item)
        for _ in range(dot):
            states = self.back(states)
        ending = (END,) if rule.number == 0 and not self.grammar.conventions.shifts_end else ()
        return Climb(item, rule.rhs[:dot][::-1], rule.rhs[dot:] + ending, Place(rule.lhs, states))

    def parents(self, place: Place) -> list[Climb]:
        """Each has its dot just after the nonterminal, which `before` leaves out."""
        if place not in self._parents:
            targets: dict[int, int] = {}
            for state in members(place.states):
                if (target := self.automaton.goto(state, place.symbol)) is not None:
                    targets[target] = targets.get(target, 0) | 1 << state
            holders: dict[int, int] = {}
            for target, states in targets.items():
                for item in self.automaton.kernels[target]:
                    holders[item] = holders.get(item, 0) | states
            climbs = (self.climb(item - 1, states) for item, states in sorted(holders.items()))
            self._parents[place] = [Climb(c.item + 1, c.before, c.after[1:], c.place) for c in climbs]
        return self._parents[place]

    def leads(self, terminal: int) -> dict[int, tuple[int, Rule | None, int]]:
        """For each symbol that can begin with the terminal: the least length, and the rule and position to use."""
        if terminal not in self._leads:
            found: dict[int, tuple[int, Rule | None, int]] = {}
            heap = [(self.cost[terminal], terminal, -1, 0)]
            while heap:
                cost, symbol, number, at = heappop(heap)
                if symbol in found:
                    continue
                found[symbol] = (cost, self.grammar.rules[number] if number >= 0 else None, at)
                for rule, position in self.grammar.uses[symbol]:
                    if (
                        rule.lhs not in found
                        and self.sets.all_nullable(rule.rhs[:position])
                        and self.sets.is_useful(rule)
                    ):
                        heappush(heap, (cost + self.cost_of(rule.rhs[position + 1 :]), rule.lhs, rule.number, position))
            self._leads[terminal] = found
        return self._leads[terminal]

    def lead_cost(self, symbols: Symbols, terminal: int) -> int | None:
        """The length of a short string of these symbols that begins with the terminal."""
        leads = self.leads(terminal)
        at = next((at for at, symbol in enumerate(self.sets.leading(symbols)) if symbol in leads), None)
        return None if at is None else leads[symbols[at]][0] + self.cost_of(symbols[at + 1 :])

    @cached_property
    def around(self) -> dict[int, int]:
        return {symbol: place.tokens for symbol, place in surroundings(self.sets, self.cost).items()}

    def complete(
        self, place: Place, pending: Symbols, terminal: int | None, stack: Symbols | None = None
    ) -> list[int] | None:
        """The items of a cheapest climb to the start rule, or None if there is none.

        The terminal, if given, must come first in `pending` or after it. With `stack`, exactly those
        symbols, nearest first, must lie to the left.
        """
        if terminal is not None and self.lead_cost(pending, terminal) is not None:
            terminal = None
        elif terminal is not None and not self.sets.all_nullable(pending):
            return None
        if stack is not None:
            return self._search(place, terminal, stack)
        if (place, terminal) not in self._completions:
            self._completions[place, terminal] = self._search(place, terminal, None)
        return self._completions[place, terminal]

    def _search(self, start: Place, terminal: int | None, stack: Symbols | None) -> list[int] | None:
        around, follow = self.around, self.sets.follow
        trail: list[tuple[int, int]] = [(-1, -1)]
        heap = [(around[start.symbol], 0, 0, 0, start, terminal is not None, 0)]
        seen: set[tuple[Place, bool, int]] = set()
        while heap and len(seen) < COMPLETION_BUDGET:
            _, depth, link, cost, place, waiting, used = heappop(heap)
            if (place, waiting, used) in seen:
                continue
            seen.add((place, waiting, used))
            if not len(seen) & 255:
                report("contexts", len(seen))
            if place.symbol == self.root and not waiting and (stack is None or used == len(stack)):
                items = []
                while link:
                    link, item = trail[link]
                    items.append(item)
                return items[::-1]
            for item, before, after, parent in self.parents(place):
                if stack is not None and stack[used : used + len(before)] != before:
                    continue
                right, still = self.cost_of(after), False
                if waiting and terminal is not None:
                    lead = self.lead_cost(after, terminal)
                    still = lead is None
                    if still and not (self.sets.all_nullable(after) and follow[parent.symbol] >> terminal & 1):
                        continue
                    right = lead or 0
                total = cost + self.cost_of(before) + right
                trail.append((link, item))
                further = 0 if stack is None else used + len(before)
                heappush(
                    heap, (total + around[parent.symbol], depth + 1, len(trail) - 1, total, parent, still, further)
                )
        return None
