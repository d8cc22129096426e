"""An LR automaton as a graph: whole, or around one state."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from grammar_tui.explain.facts import ItemFact, StateFact
from grammar_tui.model.words import count
from grammar_tui.render.drawing.graph import Edge, Emphasis, Graph, Node
from grammar_tui.render.lines import Line, Piece, clipped, near_dot, plain, rule_line, width, width_of
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.table import LRTable

WHOLE_STATES, WHOLE_ARROWS = 32, 100  # beyond these, the wires cannot be followed
MOST_ITEMS = 12  # in a box of the whole automaton
MOST_ROWS = 40  # around a state: items, and arrows out
MOST_BEFORE = 8
MOST_LOOKAHEADS = 8
WIDEST_ITEM, WIDEST_LABEL = 60, 30
LEAST_CUT = 40  # a neighbour's item is left out rather than cut shorter

Lookaheads = Literal["all", "complete", "none"]


def along(path: Sequence[int]) -> Emphasis:
    return Emphasis(set(path), set(pairwise(path)))


def layers(edges: Iterable[Edge]) -> list[list[int]]:
    """The nodes by their distance from node 0."""
    onward: dict[int, list[int]] = {}
    for edge in edges:
        onward.setdefault(edge.source, []).append(edge.target)
    columns, seen = [[0]], {0}
    while found := list(dict.fromkeys(t for node in columns[-1] for t in onward.get(node, ()) if t not in seen)):
        seen.update(found)
        columns.append(found)
    return columns


@dataclass
class StateGraphs:
    automaton: Automaton
    size: int
    conflicts: Collection[int] = ()
    lookaheads: Lookaheads = "all"  # which items show theirs
    closures: bool = True

    @classmethod
    def of(cls, table: LRTable) -> "StateGraphs":
        """Lookaheads matter where they tell states apart, and where they decide a reduction."""
        split = table.method in ("lr1", "ielr")
        return cls(table.automaton, table.size, table.clashes, "all" if split else "complete")

    @property
    def is_small(self) -> bool:
        return self.size <= WHOLE_STATES and sum(len(self.moves(s)) for s in range(self.size)) <= WHOLE_ARROWS

    def brief(self) -> "StateGraphs":
        """Without the lookaheads that can be spared."""
        return self if self.lookaheads == "all" else replace(self, lookaheads="none")

    def moves(self, state: int) -> dict[int, int]:
        return {symbol: target for symbol, target in self.automaton.transitions(state).items() if target < self.size}

    def _label(self, state: int, size: int = WIDEST_LABEL) -> str:
        label = self.automaton.grammar.labels[self.automaton.accessing_symbol(state)] if state else ""
        return plain(clipped([Piece(label)], size))

    def item_line(self, item: int, size: int = WIDEST_ITEM) -> Line:
        rule, dot = self.automaton.items.split(item)
        return clipped(near_dot(rule_line(self.automaton.grammar, rule.number, dot), size), size)

    def _rows(self, state: int, found: list[int], size: int = WIDEST_ITEM) -> list[Line]:
        automaton, grammar = self.automaton, self.automaton.grammar
        wanted = [i for i in found if self.lookaheads == "all" or automaton.items.next[i] == COMPLETE]
        known = automaton.lookaheads and self.lookaheads != "none"
        masks = dict(zip(wanted, automaton.item_lookaheads(state, wanted), strict=True)) if known else {}
        rows = []
        for item in found:
            ahead = []
            if mask := masks.get(item):
                few = mask.bit_count() <= MOST_LOOKAHEADS
                words = " ".join(grammar.labels[t] for t in grammar.in_order(mask)) if few else ""
                fits = few and width_of(words) <= size // 2
                ahead = [Piece(f" , {words if fits else count(mask.bit_count(), 'token')}", "dim")]
            name, *rest = self.item_line(item, size - width(ahead))
            rows.append([name._replace(fact=ItemFact(state, item)), *rest, *ahead])
        return rows

    def _title(self, state: int, brackets: str = "{}") -> Line:
        title = [Piece(brackets.format(state), "heading", StateFact(state))]
        return title + [Piece(" ✗ conflict" if brackets == "{}" else "✗", "bad")] * (state in self.conflicts)

    def box(self, state: int) -> Node:
        items, kernel = self.automaton.item_set(state), self.automaton.kernels[state]
        found = (items if self.closures else items[: len(kernel)])[:MOST_ITEMS]
        rows: dict[str, Line] = {}
        for row in self._rows(state, found):  # the expansions of a written rule may read alike
            rows.setdefault(plain(row), row)
        foot = f"+{len(items) - len(found)} more" * (len(items) > len(found))
        return Node(state, self._label(state), list(rows.values()), self._title(state), foot, state in self.conflicts)

    def whole(self) -> Graph:
        """Each arrow leaves from the first item that it moves."""
        nodes, edges = [self.box(state) for state in range(self.size)], []
        for state, node in enumerate(nodes):
            facts = [(n, row[0].fact) for n, row in enumerate(node.rows)]
            rows = {self.automaton.items.next[f.item]: n for n, f in reversed(facts) if isinstance(f, ItemFact)}
            moves = sorted(self.moves(state).items(), key=lambda move: move[1])
            edges += [Edge(state, target, rows.get(symbol)) for symbol, target in moves]
        return Graph(nodes, edges, layers(edges))

    def _neighbour(self, state: int, label: str, size: int) -> Node:
        line = self._title(state, "[{}]")
        room = size - width(line) - 1
        item = self.item_line(self.automaton.kernels[state][0], max(room, LEAST_CUT)) if room > 0 else []
        if 0 < width(item) <= room:
            line += [Piece(" "), *item]
        return Node(state, label, [line], conflict=state in self.conflicts, framed=False)

    def _before(self, state: int) -> list[int]:
        """Not `predecessors`, which would link all the states first."""
        automaton = self.automaton
        symbol = automaton.accessing_symbol(state) if state else COMPLETE
        return [source for source in range(self.size) if automaton.goto(source, symbol) == state]

    def around(self, state: int, size: int, keep: Collection[int] = (), wanted: Collection[int] = ()) -> Graph:
        """In `size` columns. Each arrow leaves from its items. States to `keep` and `wanted` items are never cut."""
        automaton, moves = self.automaton, self.moves(state)
        items, groups = automaton.item_set(state), dict[int, list[int]]()
        for item in items:
            groups.setdefault(automaton.items.next[item], []).append(item)
        urgent = {automaton.items.next[item] for item in wanted} | {COMPLETE}
        chosen = [s for n, s in enumerate(groups) if n < MOST_ROWS or s in urgent or moves.get(s) in keep]
        if len(chosen) < len(groups):  # what matters goes near the title
            of_kernel = {automaton.items.next[item] for item in automaton.kernels[state][:MOST_ITEMS]}
            chosen.sort(key=lambda symbol: (symbol not in of_kernel, symbol not in urgent))
        each = MOST_ROWS if len(items) <= MOST_ROWS else max(MOST_ROWS // len(chosen), 1)
        found, exits = list[int](), {}
        for symbol in chosen:
            if symbol in moves:
                exits[moves[symbol]] = len(found)
            most = max(each, MOST_ITEMS * (symbol == COMPLETE))
            found += [item for n, item in enumerate(groups[symbol]) if n < most or item in wanted]
        sources = self._before(state)
        before = sorted(sorted(sources, key=lambda source: source not in keep)[:MOST_BEFORE])
        left_out = (len(items) - len(found), "item"), (len(moves) - len(exits), "arrow")
        foot = ", ".join(f"+{count(number, what)}" for number, what in left_out if number)
        rows, label_size = self._rows(state, found, max(min(size // 2 - 6, WIDEST_ITEM), 24)), max(size // 6, 8)
        nodes = [Node(state, self._label(state, label_size), rows, self._title(state), foot, state in self.conflicts)]
        labels = {target: self._label(target, label_size) for target in exits}
        spare = size - nodes[0].width() - max(map(width_of, labels.values()), default=0) - 6
        spare -= (width_of(nodes[0].label) + 6) * bool(before)
        nodes += [self._neighbour(source, "", min(spare // 2, WIDEST_ITEM) * (spare > 44)) for source in before]
        if len(sources) > len(before):
            nodes.append(Node(-1, "", [[Piece(f"+{len(sources) - len(before):,} more", "dim")]], framed=False))
        first = len(nodes)
        spare -= max((node.width() for node in nodes[1:]), default=0)
        nodes += [self._neighbour(target, label, min(spare, WIDEST_ITEM)) for target, label in labels.items()]
        edges = [Edge(n, 0) for n in range(1, first)] + [Edge(0, n, row) for n, row in enumerate(exits.values(), first)]
        columns = [list(range(1, first)), [0], list(range(first, len(nodes)))]
        return Graph(nodes, edges, [column for column in columns if column], ordered=True)
