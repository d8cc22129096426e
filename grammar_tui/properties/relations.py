"""Wirth and Weber's precedence relations. Sets of symbols are bit masks."""

from functools import cached_property

from grammar_tui.model.bits import mask_of, members, repeated
from grammar_tui.model.grammar import END, Rule
from grammar_tui.properties.digraph import digraph
from grammar_tui.properties.sets import Sets

SIGNS = "<=>"


class Relations:
    """For each symbol, the symbols to which it stands in each relation."""

    less: list[int]
    equal: list[int]
    greater: list[int]

    def cell(self, left: int, right: int) -> str:
        rows = (self.less[left], self.equal[left], self.greater[left])
        return "".join(sign for sign, row in zip(SIGNS, rows, strict=True) if row >> right & 1)

    def filled(self, left: int) -> int:
        return self.less[left] | self.equal[left] | self.greater[left]

    @cached_property
    def clashes(self) -> dict[int, int]:
        rows = enumerate(zip(self.less, self.equal, self.greater, strict=True))
        return {left: twice for left, row in rows if (twice := repeated(row))}

    @property
    def clash_count(self) -> int:
        return sum(map(int.bit_count, self.clashes.values()))


def edge_symbols(rules: list[Rule], size: int, index: int) -> list[list[int]]:
    """The first (index 0) or last (index -1) symbols of each nonterminal's rules."""
    edges: list[list[int]] = [[] for _ in range(size)]
    for rule in rules:
        edges[rule.lhs] += rule.rhs[index:][:1]
    return edges


class SimpleRelations(Relations):
    def __init__(self, sets: Sets) -> None:
        grammar = sets.grammar
        size, terminals = len(grammar.symbols), (1 << grammar.terminal_count) - 1
        self.rules = sets.useful_rules[1:]
        firsts, lasts = edge_symbols(self.rules, size, 0), edge_symbols(self.rules, size, -1)
        self.leftmost = digraph(firsts, list(map(mask_of, firsts)))  # LS
        self.rightmost = digraph(lasts, list(map(mask_of, lasts)))  # RS
        self.less, self.equal, self.greater = [0] * size, [0] * size, [0] * size
        after = [0] * size
        after[grammar.start], self.less[END] = 1 << END, self.leftmost[grammar.start]
        for rule in self.rules:
            for left, right in zip(rule.rhs, rule.rhs[1:], strict=False):
                self.equal[left] |= 1 << right
                self.less[left] |= self.leftmost[right]
                after[left] |= (1 << right | self.leftmost[right]) & terminals
        for symbol, following in enumerate(after):
            for last in members(self.rightmost[symbol] if following else 0):
                self.greater[last] |= following
