"""Which nodes of a forest get a line of their own, when it is shown in full, folded or shaped."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Literal

from grammar_tui.model.forest import NONE, Forest, integers
from grammar_tui.model.grammar import Grammar, Helper
from grammar_tui.model.shaped_tree import SLICE, hide_unshaped, shapes_of
from grammar_tui.model.source import NOWHERE

TreeStyle = Literal["full", "folded", "shaped"]

HIDDEN, SHOWN, CHAINED, _INSIDE = range(4)  # a chained node is an only child, and stands on its parent's line
MOST_SMALL_RULES = 80


def is_large(grammar: Grammar) -> bool:
    """Whether it is past the size of a textbook's, so that its trees and runs need shortening."""
    return len(grammar.rules) > MOST_SMALL_RULES


def usual_style(grammar: Grammar) -> TreeStyle:
    if is_large(grammar) or grammar.conventions.characters:
        return "folded"
    return "shaped" if grammar.conventions.shapes_trees else "full"


def _letters(grammar: Grammar) -> set[int]:
    """The symbols that are one character or a short escape for one: they can be just one, and hold no loop."""
    lacking = [len({s for rule in rules for s in rule.rhs}) for rules in grammar.rules_of]
    finite, letters = [s for s, count in enumerate(lacking) if not count], set(grammar.terminals)
    for symbol in finite:
        if any(len(rule.rhs) == 1 and rule.rhs[0] in letters for rule in grammar.rules_of[symbol]):
            letters.add(symbol)
        for user in {rule.lhs for rule, _ in grammar.uses[symbol]}:
            lacking[user] -= 1
            finite += [user] * (not lacking[user])
    return letters


class TreeView:
    """Nodes keep their numbers. It is the full tree until `build` has run to its end."""

    def __init__(self, forest: Forest, style: TreeStyle) -> None:
        self.forest, self.style = forest, style
        self.shapes = shapes_of(forest.grammar) if style == "shaped" else []
        self.kinds = bytearray([SHOWN]) * len(forest)
        self.words = bytearray(len(forest))  # whether a node is shown by its text, in place of its characters
        self.rows: Sequence[int] = range(len(forest))  # the nodes that are shown
        # By node: its nearest ancestor that is shown, and how many are.
        self.parents, self.depths = forest.parents, forest.depths

    def build(self) -> Iterator[int]:
        """Works in short slices, and yields the number of nodes in each."""
        if self.style != "full":
            everything = range(len(self.forest))
            if self.forest.grammar.conventions.characters and not self.shapes:
                yield from self._join_words()
            yield from hide_unshaped(self.forest, self.shapes, everything, self.kinds) if self.shapes else self._fold()
            yield from self._link()

    def _join_words(self) -> Iterator[int]:
        """A word is made of characters, strings, core rules and repeated letters alone. What is empty is hidden too."""
        forest, grammar, words, kinds = self.forest, self.forest.grammar, self.words, self.kinds
        letters, symbols = _letters(grammar), grammar.symbols
        repeats = [symbol.helper in (Helper.STAR, Helper.PLUS, Helper.COUNT) for symbol in symbols]
        mixed, filled = bytearray(len(forest)), bytearray(len(forest))
        for node in range(len(forest) - 1, -1, -1):
            symbol, parent, leaf = forest.symbols[node], forest.parents[node], forest.rules[node] == NONE
            filled[node] |= leaf
            words[node] = filled[node] and not (leaf or mixed[node])
            if parent != NONE and filled[node]:
                nameless = symbols[symbol].helper or symbols[symbol].span == NOWHERE
                plain = grammar.is_terminal(symbol) if leaf else words[node] and nameless
                filled[parent] = True
                mixed[parent] |= not (plain or (repeats[forest.symbols[parent]] and symbol in letters))
            if not node % SLICE:
                yield SLICE
        for node, parent in enumerate(forest.parents):
            if parent != NONE and (words[parent] or kinds[parent] == _INSIDE or not filled[node]):
                kinds[node] = _INSIDE
            if not node % SLICE:
                yield SLICE

    def _fold(self) -> Iterator[int]:
        forest, kinds = self.forest, self.kinds
        rules, parents, symbols = forest.rules, forest.parents, forest.grammar.symbols
        helpers = [*(symbols[rule.lhs].helper is not None for rule in forest.grammar.rules), False]  # NONE is last
        children = bytearray(len(forest))  # counted up to two
        first = integers([NONE]) * len(forest)
        for end in range(len(forest), 0, -SLICE):
            for node in range(end - 1, max(end - SLICE, 0) - 1, -1):
                parent, gives, stand_in = parents[node], 1, node
                if kinds[node] == _INSIDE:
                    kinds[node], gives = HIDDEN, 0
                elif helpers[rules[node]] and parent != NONE and not self.words[node]:
                    kinds[node], gives, stand_in = HIDDEN, children[node], first[node]
                elif children[node] == 1:
                    kinds[first[node]] = CHAINED
                if gives and parent != NONE:
                    children[parent] = 2 if children[parent] else gives
                    first[parent] = stand_in
            yield SLICE

    def _link(self) -> Iterator[int]:
        kinds, rows, parents, depths = self.kinds, integers(), integers(), integers()
        for start in range(0, len(kinds), SLICE):
            for node, parent in enumerate(self.forest.parents[start : start + SLICE], start):
                if parent != NONE and kinds[parent] != SHOWN:
                    parent = parents[parent]
                parents.append(parent)
                depths.append(0 if parent == NONE else depths[parent] + 1)
                if kinds[node] == SHOWN:
                    rows.append(node)
            yield SLICE
        self.rows, self.parents, self.depths = rows, parents, depths

    def end(self, node: int) -> int:
        return node + self.forest.sizes[node]

    def tokens_of(self, node: int, limit: int, most: int) -> list[int]:
        """The first few below the node, of the leaves before `limit`."""
        forest = self.forest
        first, end = (bisect_left(forest.leaves, at) for at in (node, min(self.end(node), limit)))
        return [
            token for leaf in forest.leaves[first : min(end, first + most)] if (token := forest.tokens[leaf]) != NONE
        ]

    def next_shown(self, start: int) -> int:
        """The first from this node on, or else the forest's size."""
        row = bisect_left(self.rows, start)
        return self.rows[row] if row < len(self.rows) else len(self.forest)

    def chain(self, node: int, limit: int) -> list[int]:
        """The node, and those before `limit` that follow it on its line."""
        found, end = [node], min(self.end(node), self.next_shown(node + 1), limit)
        while (node := self.kinds.find(CHAINED, node + 1, end)) >= 0:
            found.append(node)
        return found

    def stand_in(self, root: int) -> int:
        """The only child that takes a root's place in a shaped tree, or else the root."""
        rule = self.forest.rules[root]
        if not self.shapes or rule == NONE or self.kinds[root] == SHOWN or self.shapes[rule].spliced:
            return root
        child = self.next_shown(root)
        return child if child < self.end(root) else root
