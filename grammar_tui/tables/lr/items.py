"""LR(0) items as integers, and closures that many states share.

With S → a S | b, items 0 and 1 belong to the added start rule. Then 2 is S → • a S, 3 is S → a • S,
4 is S → a S •, and 5 is S → • b.
"""

from collections.abc import Iterable
from functools import cached_property

from grammar_tui.model.bits import members
from grammar_tui.model.grammar import Rule
from grammar_tui.properties.digraph import digraph
from grammar_tui.properties.sets import Sets

COMPLETE = -1  # in place of the symbol after the dot


class Items:
    """The items of a rule are consecutive, so moving the dot adds one."""

    def __init__(self, sets: Sets) -> None:
        self.sets = sets
        grammar = self.grammar = sets.grammar
        self.start: list[int] = []  # by rule
        self.next: list[int] = []  # the symbol after the dot
        self.rule: list[int] = []
        for rule in grammar.rules:
            self.start.append(len(self.next))
            self.next += (*rule.rhs, COMPLETE)
            self.rule += [rule.number] * (len(rule.rhs) + 1)

    def split(self, item: int) -> tuple[Rule, int]:
        """The rule and the position of the dot."""
        number = self.rule[item]
        return self.grammar.rules[number], item - self.start[number]

    def show(self, item: int) -> str:
        return self.grammar.show(*self.split(item))

    @cached_property
    def lhs(self) -> list[int]:
        sides = [rule.lhs for rule in self.grammar.rules]
        return [sides[number] for number in self.rule]

    @cached_property
    def rest(self) -> list[tuple[int, bool]]:
        """FIRST of what stands after the dot, and whether all of that is nullable."""
        first, nullable = self.sets.first, self.sets.nullable
        result = []
        after = (0, True)
        for symbol in reversed(self.next):
            if symbol == COMPLETE:
                after = (0, True)
            elif symbol in nullable:
                after = (after[0] | first[symbol], after[1])
            else:
                after = (first[symbol], False)
            result.append(after)
        return result[::-1]

    @cached_property
    def moves(self) -> list[dict[int, tuple[int, ...]]]:
        """For each nonterminal: by first symbol, its rules' items with the dot after that symbol."""
        grouped: list[dict[int, list[int]]] = [{} for _ in self.grammar.symbols]
        for rule in self.sets.useful_rules:
            if rule.rhs:
                grouped[rule.lhs].setdefault(rule.rhs[0], []).append(self.start[rule.number] + 1)
        return [{symbol: tuple(items) for symbol, items in row.items()} for row in grouped]

    @cached_property
    def corners(self) -> list[list[int]]:
        """For each nonterminal, the nonterminals that begin its rules, in rule order."""
        terminals = self.grammar.terminal_count
        return [[symbol for symbol in row if symbol >= terminals] for row in self.moves]

    def predicted(self, seeds: Iterable[int]) -> list[int]:
        """The nonterminals whose rules a closure adds, in the order found."""
        found = list(dict.fromkeys(seeds))
        seen = set(found)
        corners = self.corners
        for nonterminal in found:
            for corner in corners[nonterminal]:
                if corner not in seen:
                    seen.add(corner)
                    found.append(corner)
        return found

    def seeds(self, kernel: Iterable[int]) -> list[int]:
        terminals = self.grammar.terminal_count
        return [self.next[item] for item in kernel if self.next[item] >= terminals]


class Closure:
    """What is added to every kernel that has these nonterminals, the seeds, after its dots."""

    def __init__(
        self,
        items: Items,
        seeds: tuple[int, ...],
        nonterminals: list[int],
        shifts: int,
        empty_rules: list[int],
    ) -> None:
        self.items = items
        self.seeds = seeds
        self.nonterminals = nonterminals
        self.shifts = shifts
        self.empty_rules = empty_rules

    @cached_property
    def flow(self) -> dict[int, tuple[int, tuple[int, ...]]]:
        """For each nonterminal: its spontaneous lookaheads, and the seeds whose lookaheads it inherits."""
        items, nonterminals = self.items, self.nonterminals
        terminals = items.grammar.terminal_count
        place = {symbol: index for index, symbol in enumerate(nonterminals)}
        # One bit for each seed rides above the terminals, so that one walk spreads both.
        sets = [0] * len(nonterminals)
        for index, seed in enumerate(self.seeds):
            sets[place[seed]] = 1 << (terminals + index)
        edges: list[list[int]] = [[] for _ in nonterminals]
        rest = items.rest
        for index, parent in enumerate(nonterminals):
            moves = items.moves[parent]
            for corner in items.corners[parent]:
                for item in moves[corner]:
                    first, rest_nullable = rest[item]
                    sets[place[corner]] |= first
                    if rest_nullable:
                        edges[place[corner]].append(index)
        terminal_bits = (1 << terminals) - 1
        split = {mask: (mask & terminal_bits, tuple(members(mask >> terminals))) for mask in set(digraph(edges, sets))}
        return {symbol: split[mask] for symbol, mask in zip(nonterminals, sets, strict=True)}

    def lookaheads(self, seed_lookaheads: list[int] | tuple[int, ...], nonterminal: int) -> int:
        result, seeds = self.flow[nonterminal]
        for seed in seeds:
            result |= seed_lookaheads[seed]
        return result
