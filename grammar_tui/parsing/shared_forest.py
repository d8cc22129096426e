"""All the trees of one input, shared; their exact number, and the nth of them.

A node's count is the sum, over its ways, of the product of their nodes' counts. With E → E + E | n,
the input n + n + n + n can be cut at any of three signs, which gives 1·2 + 1·1 + 2·1 = 5 trees.
"""

from math import prod

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.progress import report
from grammar_tui.properties.sets import Sets

MAX_TREE = 5_000_000  # nodes
REPORT_EVERY = 4096

Way = tuple[int, ...]


class SharedForest:
    """A node can be made in several ways, each a sequence of nodes. A node may stand for applying a rule.

    A node's first way uses only older nodes, so there is always a tree without a cycle.
    """

    def __init__(self, sets: Sets) -> None:
        self.ways: list[list[Way]] = []
        self.rules: list[int] = []
        self.begun = {rule.number: self.add((), rule.number) for rule in sets.useful_rules}
        self.empty: dict[int, int] = {}  # for each nullable symbol, its trees of ε
        witnesses = [rule for rule in sets.nullable.values() if rule and rule.number in self.begun]
        others = [rule for rule in sets.useful_rules if sets.all_nullable(rule.rhs) and sets.nullable[rule.lhs] != rule]
        for rule in witnesses + others:
            way = (self.begun[rule.number], *(self.empty[symbol] for symbol in rule.rhs))
            if rule.lhs in self.empty:
                self.ways[self.empty[rule.lhs]].append(way)
            else:
                self.empty[rule.lhs] = self.add(way)

    def add(self, way: Way, rule: int = NONE) -> int:
        self.ways.append([way])
        self.rules.append(rule)
        return len(self.ways) - 1

    def _counts(self, root: int, older_only: bool) -> dict[int, int] | None:
        """None if a cycle is met."""
        counts: dict[int, int] = {}
        path: set[int] = set()
        stack = [root]
        while stack:
            node = stack[-1]
            if node in counts:
                stack.pop()
            elif node in path:
                counts[node] = sum(prod(map(counts.__getitem__, way)) for way in self._ways(node, older_only))
                path.remove(node)
                if not len(counts) % REPORT_EVERY:
                    report("forest nodes", len(counts))
            else:
                path.add(node)
                below = [child for way in self._ways(node, older_only) for child in way if child not in counts]
                if not path.isdisjoint(below):
                    return None
                stack += below
        return counts

    def _ways(self, node: int, older_only: bool) -> list[Way]:
        return (
            [way for way in self.ways[node] if max(way, default=0) < node or not way] if older_only else self.ways[node]
        )

    def _only_tree(self, root: int) -> list[int] | None:
        """The usual case, which needs no counting."""
        ways, applied, stack = self.ways, self.rules, [root]
        rules: list[int] = []
        while stack:
            node = stack.pop()
            if len(ways[node]) > 1 or len(rules) > MAX_TREE:
                return None
            if applied[node] > 0:
                rules.append(applied[node])
            stack += ways[node][0][::-1]
        return rules

    def tree(self, root: int, index: int) -> tuple[int | None, list[int]]:
        """The number of trees, None for infinitely many; and the leftmost derivation of one of them."""
        if (only := self._only_tree(root)) is not None:
            return 1, only
        exact = self._counts(root, False)
        counts = exact or self._counts(root, True)
        assert counts
        rules, stack = [], [(root, index % counts[root])]
        while stack:
            node, index = stack.pop()
            if self.rules[node] > 0:
                rules.append(self.rules[node])
            for way in self._ways(node, exact is None):
                trees = prod(map(counts.__getitem__, way))
                if index < trees:
                    break
                index -= trees
            for child in reversed(way):
                index, own = divmod(index, counts[child])
                stack.append((child, own))
            if not len(rules) % REPORT_EVERY:
                report("rules", len(rules))
            if len(rules) > MAX_TREE:
                raise LimitError(f"the tree passes the limit of {MAX_TREE:,} nodes")
        return exact[root] if exact else None, rules
