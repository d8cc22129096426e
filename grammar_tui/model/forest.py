"""Parse trees, held flat in preorder so that no depth needs recursion."""

from array import array
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate

from grammar_tui.model.grammar import Grammar

NONE = -1


def integers(values: Iterable[int] = ()) -> "array[int]":
    """Compact, and quick to pass between processes."""
    return array("i", values)


class Forest:
    """A node is its index. Its subtree is the next `sizes[node]` nodes, itself included."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.symbols = integers()
        self.rules = integers()  # NONE for a leaf
        self.parents = integers()
        self.tokens = integers()  # a leaf's place in the input, or NONE
        self.steps = integers()  # the step of the trace that dealt with the node, or NONE
        self.depths = integers()
        self.sizes = integers()

    def __len__(self) -> int:
        return len(self.symbols)

    def add(self, symbol: int, rule: int, parent: int, token: int = NONE, step: int = NONE) -> int:
        self.symbols.append(symbol)
        self.rules.append(rule)
        self.parents.append(parent)
        self.tokens.append(token)
        self.steps.append(step)
        self.depths.append(0 if parent == NONE else self.depths[parent] + 1)
        return len(self.symbols) - 1

    def finish(self) -> "Forest":
        sizes, parents = [1] * len(self), self.parents
        for node in range(len(self) - 1, -1, -1):
            if parents[node] != NONE:
                sizes[parents[node]] += sizes[node]
        self.sizes = integers(sizes)
        return self

    @classmethod
    def derived(cls, grammar: Grammar, symbol: int, rules: Iterable[int]) -> "Forest":
        """The tree of a leftmost derivation, in which NONE leaves a nonterminal as it is.

        Raises ValueError if the rules are no such derivation.
        """
        forest, remaining, position = cls(grammar), iter(rules), 0
        stack = [(symbol, NONE)]
        while stack:
            top, parent = stack.pop()
            number = NONE if grammar.is_terminal(top) else next(remaining, None)
            if number is None or (number != NONE and grammar.rules[number].lhs != top):
                raise ValueError("not a leftmost derivation")
            node = forest.add(top, number, parent, position if number == NONE else NONE)
            if number == NONE:
                position += 1
            else:
                stack += [(child, node) for child in reversed(grammar.rules[number].rhs)]
        if next(remaining, None) is not None:
            raise ValueError("not a leftmost derivation")
        return forest.finish()

    def children(self, node: int) -> Iterator[int]:
        child, end = node + 1, node + self.sizes[node]
        while child < end:
            yield child
            child += self.sizes[child]

    def is_empty(self, node: int) -> bool:
        """Whether it stands for an ε-rule."""
        return self.rules[node] != NONE and self.sizes[node] == 1

    def is_last_child(self, node: int) -> bool:
        parent = self.parents[node]
        return parent == NONE or node + self.sizes[node] == parent + self.sizes[parent]

    def extents(self) -> list[tuple[int, int]]:
        """For each node, how many leaves stand before it, and before its end."""
        before = [0, *accumulate(int(rule == NONE) for rule in self.rules)]
        return [(before[node], before[node + size]) for node, size in enumerate(self.sizes)]

    @cached_property
    def leaves(self) -> "array[int]":
        return integers(node for node, rule in enumerate(self.rules) if rule == NONE)

    @cached_property
    def leftmost(self) -> "array[int]":
        """The inner nodes in the order in which a leftmost derivation expands them."""
        return integers(node for node, rule in enumerate(self.rules) if rule != NONE)

    @cached_property
    def rightmost(self) -> "array[int]":
        ends = [-node - size for node, size in enumerate(self.sizes)]
        return integers(sorted(self.leftmost, key=ends.__getitem__))
