"""The shortest string that each symbol derives, and sentences grown from it.

Invariant: symbols leave the heap by rising length, and a rule enters it only when all its symbols
have left. So the first rule to leave for a nonterminal gives its shortest string.
"""

import random
from collections import deque
from collections.abc import Iterable
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Rule
from grammar_tui.properties.sets import Sets

MAX_DERIVATION = 200_000
# yacc's `error` is no token of any input, so it is used only where nothing else will do.
ERROR_LENGTH = 10_000
NO_RULE = -1

# A random sentence takes so many free steps, and is then finished in the shortest way.
RANDOM_STEPS = 200
RANDOM_STEPS_PER_TOKEN = 60
# The weights of its choices.
UNUSED_RULE_FACTOR = 3
BASE_WEIGHT = 2
SPARE_TOKEN_WEIGHT = 0.5


class Surrounding(NamedTuple):
    """The cheapest place for a nonterminal in a sentence."""

    tokens: int  # around it
    rule: int  # in which it stands there, or NO_RULE for the added start symbol
    position: int


def surroundings(sets: Sets, length: dict[int, int]) -> dict[int, Surrounding]:
    root = sets.grammar.rules[0].lhs
    found = {root: Surrounding(0, NO_RULE, 0)}
    heap = [(Surrounding(0, 0, 0), sets.grammar.start)]
    while heap:
        place, symbol = heappop(heap)
        if symbol not in found:
            found[symbol] = place
            for rule in sets.rules_of[symbol]:
                total = place.tokens + sum(length[inner] for inner in rule.rhs)
                for position, inner in enumerate(rule.rhs):
                    if inner > root and inner not in found:
                        heappush(heap, (Surrounding(total - length[inner], rule.number, position), inner))
    return found


class Shortest:
    """Knuth's generalisation of Dijkstra's algorithm. Ties go to the smaller tree."""

    def __init__(self, sets: Sets, error_length: int = ERROR_LENGTH) -> None:
        self.sets = sets
        grammar = self.grammar = sets.grammar
        self.length: dict[int, int] = {}
        self.steps: dict[int, int] = {}
        self.rule: dict[int, Rule] = {}
        unsettled = [len(rule.rhs) for rule in grammar.rules]
        heap = [(error_length if t == grammar.error else 1, 0, t, NO_RULE) for t in range(grammar.terminal_count)]
        heap += [(0, 1, rule.lhs, rule.number) for rule in grammar.rules if not rule.rhs]
        heap.sort()
        while heap:
            length, steps, symbol, number = heappop(heap)
            if symbol in self.length:
                continue
            self.length[symbol], self.steps[symbol] = length, steps
            if number != NO_RULE:
                self.rule[symbol] = grammar.rules[number]
            for rule, _ in grammar.uses[symbol]:
                unsettled[rule.number] -= 1
                if not unsettled[rule.number]:
                    size = 1 + sum(self.steps[s] for s in rule.rhs)
                    heappush(heap, (self.length_of(rule.rhs), size, rule.lhs, rule.number))

    def length_of(self, symbols: Iterable[int]) -> int:
        return sum(map(self.length.__getitem__, symbols))

    def expand(self, symbol: int) -> tuple[list[int], list[int]]:
        """The shortest string of the symbol, and the rules of its leftmost derivation."""
        if self.steps[symbol] > MAX_DERIVATION:
            label = self.grammar.labels[symbol]
            raise LimitError(f"the shortest derivation from {label} passes the limit of {MAX_DERIVATION:,} steps")
        tokens, rules, stack = [], [], [symbol]
        while stack:
            top = stack.pop()
            if rule := self.rule.get(top):
                rules.append(rule.number)
                stack += rule.rhs[::-1]
            else:
                tokens.append(top)
        return tokens, rules

    @cached_property
    def places(self) -> dict[int, Surrounding]:
        return surroundings(self.sets, self.length)

    def through(self, rule: Rule) -> list[int]:
        """A shortest sentence whose tree has this useful rule."""
        form, symbol = deque(rule.rhs), rule.lhs
        while (place := self.places[symbol]).rule > 0:
            outer = self.grammar.rules[place.rule]
            form.extendleft(reversed(outer.rhs[: place.position]))
            form.extend(outer.rhs[place.position + 1 :])
            symbol = outer.lhs
        return [token for symbol in form for token in self.expand(symbol)[0]]

    def random_sentence(self, chance: random.Random, length: int) -> tuple[list[int], list[int]]:
        """A sentence of at most `length` tokens where there is one, favouring rules not yet used."""
        start = self.grammar.start
        spare = max(length - self.length[start], 0)
        fuel = RANDOM_STEPS + RANDOM_STEPS_PER_TOKEN * length
        tokens: list[int] = []
        rules: list[int] = []
        used: set[int] = set()
        stack = [start]
        while stack:
            top = stack.pop()
            fuel -= 1
            if fuel < 0 or top not in self.rule:
                more_tokens, more_rules = self.expand(top)
                tokens += more_tokens
                rules += more_rules
                continue
            extras = [(rule, self.length_of(rule.rhs) - self.length[top]) for rule in self.sets.rules_of[top]]
            fitting = [(rule, extra) for rule, extra in extras if extra <= spare]
            # Spending little while much is still open spreads the length over the whole sentence.
            weights = [
                (1 if rule.number in used else UNUSED_RULE_FACTOR)
                * (BASE_WEIGHT + (spare * SPARE_TOKEN_WEIGHT if extra else len(stack)))
                for rule, extra in fitting
            ]
            rule, extra = chance.choices(fitting, weights)[0]
            spare -= extra
            used.add(rule.number)
            rules.append(rule.number)
            stack += rule.rhs[::-1]
        return tokens, rules
