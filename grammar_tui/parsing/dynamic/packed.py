"""The forest of a dynamic chart: the tree that Lark takes from it, and how many trees it holds.

A node is a list of families. A family is an item, the node of what stands before its last symbol, that symbol's
node or token, the time when it was found, and a mark. One with no item only joins its parts.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from math import inf
from typing import Any, NamedTuple

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE
from grammar_tui.model.progress import report
from grammar_tui.parsing.shared_forest import MAX_TREE, REPORT_EVERY, SharedForest
from grammar_tui.tables.lr.items import COMPLETE, Items

PLAIN = 0
ECHO = 1  # Lark may take it, but it is another family with the ignored text placed differently
LOST = 2  # it counts, but Lark forgets it
CHAIN = -2  # in place of the item: a Link and the node at its foot stand for several completions
MOST_VISITS = 10 * MAX_TREE

Family = tuple[int, Any, Any, int, int]
Node = list[Family]
Token = tuple[int, int, int]  # a terminal, its start and its end
Derivation = list[int | Token]  # the rules and tokens of a tree, in preorder


class Link(NamedTuple):
    parent: Any  # the only state that awaits some symbol
    above: "Link | None"
    top: Any  # the parent at the end of the chain


def either(first: Node | None, others: Iterable[Node]) -> Node:
    return [(NONE, first, None, 0, PLAIN), *((NONE, node, None, 0, LOST) for node in others)]


def _unchain(top: Node) -> None:
    """Make the nodes that Leo's shortcuts passed over."""
    chains = [family for family in top if family[0] == CHAIN]
    top[:] = [family for family in top if family[0] != CHAIN]
    made = {id(link): node for _, link, node, _, mark in chains if mark != ECHO}
    for _, link, node, time, mark in chains:
        while True:
            family = (link.parent[0] + 1, link.parent[2], node, time, mark)
            link, mark = link.above, PLAIN
            known = made.get(id(link)) if link else top
            if known is not None:
                known.append(family)
                break
            node = made[id(link)] = [family]


def _families(node: Node) -> Node:
    if any(family[0] == CHAIN for family in node):
        _unchain(node)
    return node


def _postorder(root: Node, families: Callable[[Node], Iterable[Family]]) -> Iterator[Node]:
    def below(node: Node) -> Iterator[Node]:
        return iter([part for family in families(node) for part in family[1:3] if type(part) is list])

    seen, path = {id(root)}, [(root, below(root))]
    while path:
        for node in path[-1][1]:
            if id(node) not in seen:
                seen.add(id(node))
                path.append((node, below(node)))
                if not len(seen) % REPORT_EVERY:
                    report("forest nodes", len(seen))
                break
        else:
            yield path.pop()[0]


class PackedForest:
    def __init__(self, items: Items, root: Node, priorities: list[int]) -> None:
        """`priorities` are those of the terminals."""
        self.items, self.root, self.priorities = items, root, priorities
        self.applied = [rule if items.next[item] == COMPLETE else 0 for item, rule in enumerate(items.rule)] + [0]
        self._worth: dict[int, float] | None = None  # by the identity of a node, and of a family

    def only_tree(self) -> Derivation | None:
        """The usual case, which needs no choice."""
        applied, stack = self.applied, [self.root]
        found: list[Any] = []
        while stack:
            node = stack.pop()
            if type(node) is not list:
                found.append(node)
                continue
            if len(node) > 1 or len(found) > MOST_VISITS:
                return None
            if node[0][0] == CHAIN:
                _unchain(node)
            item, left, right, _, _ = node[0]
            if applied[item]:
                found.append(applied[item])
            if right:
                stack.append(right)
            if left:
                stack.append(left)
        return found

    def _ranked(self, node: Node) -> list[Family]:
        """Lark's order: an ε-rule last, then by the sum of priorities, the order of the rules, and age."""
        families, worth = [family for family in _families(node) if family[4] != LOST], self._worth or {}
        if len(families) > 1:
            families.sort(key=lambda f: (f[1] is None and f[2] is None, -worth.get(id(f), 0), f[0], f[3]))
        return families

    def _weigh(self) -> None:
        rules, worth = self.items.grammar.rules, dict[int, float]()
        for node in _postorder(self.root, self._ranked):
            best = -inf
            for family in (family for family in node if family[4] != LOST):
                total: float = rules[self.applied[family[0]]].priority
                for part in filter(None, family[1:3]):
                    total += worth.get(id(part), -inf) if type(part) is list else self.priorities[part[0]]
                worth[id(family)], best = total, max(best, total)
            worth[id(node)] = best
        self._worth = worth

    def first_tree(self) -> Derivation:
        """Of each node, the best family that does not lead back to a node above it."""
        if any(self.priorities) or any(rule.priority for rule in self.items.grammar.rules):
            self._weigh()
        found: Derivation = []
        path: list[tuple[Node, Iterator[Family], int, list[Any]]] = []  # with the parts that are still to do
        above: set[int] = set()
        part: Any = self.root
        for visits in range(MOST_VISITS):
            if not visits % REPORT_EVERY:
                report("rules", len(found))
            if type(part) is tuple:
                found.append(part)
            elif part is not None:
                if id(part) not in above:
                    above.add(id(part))
                    path.append((part, iter(self._ranked(part)), len(found), []))
                while (family := next(path[-1][1], None)) is None:
                    above.remove(id(path.pop()[0]))
                del found[path[-1][2] :]
                found += filter(None, [self.applied[family[0]]])
                path[-1][3][:] = family[2], family[1]
            while path and not path[-1][3]:
                above.remove(id(path.pop()[0]))
            if not path:
                return found
            part = path[-1][3].pop()
        raise LimitError(f"the search for a tree passes the limit of {MOST_VISITS:,} steps")

    def tree(self, index: int, text: str | None) -> tuple[int | None, Derivation]:
        """The number of trees, None for infinitely many; and one of them. Number 0 is Lark's.

        With a `text`, trees that differ only in where its equal tokens stand are one.
        """
        if (only := self.only_tree()) is not None:
            return 1, only
        first = self.first_tree()
        shared, root, tokens = self._shared(text)
        offset = len(self.items.grammar.rules)

        def numbered(number: int) -> tuple[int | None, Derivation]:
            count, labels = shared.tree(root, number)
            return count, [label if label < offset else tokens[label - offset] for label in labels]

        def plain(tree: Derivation) -> list[Hashable]:
            return [(p[0], text[p[1] : p[2]]) if text and isinstance(p, tuple) else p for p in tree]

        count, other = numbered(index)
        if not (index % count if count else index):
            return count, first
        # Lark's tree changes places with the first of the enumeration.
        return count, numbered(0)[1] if plain(other) == plain(first) else other

    def _distinct(self, text: str | None) -> list[tuple[Node, Family]]:
        """The families that count, those of a node's parts before its own."""
        names: dict[Hashable, int] = {}
        name_of: dict[int, int] = {}
        found: list[tuple[Node, Family]] = []

        def name(part: Any) -> Hashable:
            if type(part) is list:
                return name_of.get(id(part), -id(part))
            return (part[0], text[part[1] : part[2]]) if part and text else part

        for node in _postorder(self.root, lambda node: [f for f in _families(node) if f[4] != ECHO]):
            own = [family for family in node if family[4] != ECHO]
            if text:
                named: dict[Hashable, Family] = {}
                for family in own:
                    parts = name(family[1]), name(family[2])
                    if NONE not in parts:
                        named.setdefault((family[0], parts), family)
                name_of[id(node)] = names.setdefault(frozenset(named), len(names)) if named else NONE
                own = list(named.values())
            found += [(node, family) for family in own]
        return found

    def _shared(self, text: str | None) -> tuple[SharedForest, int, list[Token]]:
        """In the form that is counted. A token is a rule beyond the grammar's."""
        shared, offset = SharedForest(self.items.sets), len(self.items.grammar.rules)
        tokens: list[Token] = []
        numbers: dict[int, int] = {}
        blocked: dict[int, list[tuple[Node, Family]]] = {}  # by the part that has no tree yet
        stack = self._distinct(text)[::-1]
        while stack:
            node, family = stack.pop()
            way = [shared.begun[rule]] if (rule := self.applied[family[0]]) else []
            for part in filter(None, family[1:3]):
                if id(part) not in numbers:
                    if type(part) is list:
                        blocked.setdefault(id(part), []).append((node, family))
                        break
                    numbers[id(part)] = shared.add((), offset + len(tokens))
                    tokens.append(part)
                way.append(numbers[id(part)])
            else:
                if id(node) in numbers:
                    shared.ways[numbers[id(node)]].append(tuple(way))
                else:
                    numbers[id(node)] = shared.add(tuple(way))
                    stack += blocked.pop(id(node), ())
            if not len(stack) % REPORT_EVERY:
                report("forest nodes", len(numbers))
        return shared, numbers[id(self.root)], tokens
