"""The graph-structured stack of a GLR parser.

A node is a state at one position. Its edges lead down, and each is a cell of the trace. An edge for
a symbol that derived ε stays within its position, so the graph may have cycles.
"""

from collections.abc import Iterator

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.tables.lr.table import LRTable

MAX_WORK = 1_000_000  # moves, and edges followed
WORK_PER_TOKEN = 200  # allowed on top of that
REPORT_EVERY = 4096

Path = tuple[tuple[int, ...], int]  # cells from the top down, and the node under them


class StackGraph:
    """Node 0 is the bottom."""

    def __init__(self, table: LRTable) -> None:
        self.table = table
        self.states = [0]
        self.cells = [0]  # the first stack that reached the node
        self.edges: list[dict[int, int]] = [{}]  # the cell for each node below
        self.above: dict[int, list[tuple[int, int]]] = {}  # at this position, the nodes and cells on each node
        self.takers: list[int] = []  # the states in which `expected` found its terminals
        self.work = self.reported = self.tokens_read = 0

    def add_node(self, state: int, below: int, cell: int) -> int:
        self.states.append(state)
        self.cells.append(cell)
        self.edges.append({below: cell})
        return len(self.states) - 1

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > self.reported + REPORT_EVERY:
            self.reported = self.work
            report("moves", self.work)
            if self.work > (limit := MAX_WORK + WORK_PER_TOKEN * self.tokens_read):
                raise LimitError(f"the GLR parse passes the limit of {limit:,} steps of work; try the method earley")

    def paths(self, cells: tuple[int, ...], node: int, length: int) -> list[Path]:
        """Every way to continue a path from the node down, until it has this many cells."""
        found = [(cells, node)]
        for _ in range(length - len(cells)):
            longer: list[Path] = []
            for upper, at in found:
                self.spend(len(self.edges[at]))
                longer += [((*upper, cell), below) for below, cell in self.edges[at].items()]
            found = longer
        return found

    def tops_over(self, node: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The nodes whose handles could reach past this one through ε-edges, each with those edges."""
        automaton = self.table.automaton
        pending: list[tuple[int, tuple[int, ...]]] = [(node, ())]
        while pending:
            at, cells = pending.pop()
            for upper, cell in self.above.get(at, ()):
                self.spend(1)
                if any(automaton.items.split(i)[1] > len(cells) + 1 for i in automaton.kernels[self.states[upper]]):
                    pending.append((upper, (cell, *cells)))
                    yield pending[-1]

    def expected(self, tops: list[int]) -> int:
        """The terminals that one of these nodes would shift or accept, after any reductions.

        All terminals are tried at once: each edge, and each reduction under way, holds those on which it exists.
        A node that the reductions make is the complement of its state.
        """
        table, rules = self.table, self.table.grammar.rules
        edges: dict[int, dict[int, int]] = {}
        popping: dict[int, dict[tuple[int, int], int]] = {}  # by node: cells still to pop, and the left side
        pending: list[tuple[int, int, int, int]] = []
        found = 0

        def act(node: int, state: int, terminals: int) -> int:
            refused = table.errors.get(state, 0) & ~table.clashes.get(state, 0)
            takes = table.shifts[state]
            for rule, mask in table.reductions[state]:
                if rule:
                    pending.append((node, len(rules[rule].rhs), rules[rule].lhs, terminals & mask & ~refused))
                else:
                    takes |= 1 << END
            if takes & terminals:
                self.takers.append(state)
            return takes & terminals

        for top in tops:
            found |= act(top, self.states[top], -1)
        while pending:
            node, left, lhs, terminals = pending.pop()
            known = popping.setdefault(node, {})
            if not (terminals := terminals & ~known.get((left, lhs), 0)):
                continue
            self.spend(1)
            known[left, lhs] = known.get((left, lhs), 0) | terminals
            if left:
                below = edges[node] if node < 0 else dict.fromkeys(self.edges[node], -1)
                pending += [(under, left - 1, lhs, terminals & mask) for under, mask in below.items()]
                continue
            state = table.automaton.goto(~node if node < 0 else self.states[node], lhs)
            assert state is not None
            below = edges.setdefault(~state, {})
            below[node] = below.get(node, 0) | terminals
            pending += [
                (node, n - 1, side, terminals & mask) for (n, side), mask in popping.get(~state, {}).items() if n
            ]
            found |= act(~state, state, terminals)
        return found if table.grammar.error is None else found & ~(1 << table.grammar.error)
