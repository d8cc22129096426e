"""The forest of a trace, and the part of it that exists at each step."""

from bisect import bisect_left
from itertools import islice
from typing import NamedTuple

from grammar_tui.model.forest import NONE, Forest, integers
from grammar_tui.model.progress import report
from grammar_tui.model.tree_view import TreeStyle, TreeView
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.trace import Move, Trace

MOST_STACK_ENTRIES = 2000  # shown in a snapshot
MOST_SIDE_NODES = 6000  # for a GLR stack that is no part of the chosen tree


class Stretch(NamedTuple):
    """Consecutive nodes of the forest, drawn as if `base` levels higher."""

    start: int
    end: int
    base: int


class Snapshot(NamedTuple):
    forest: Forest
    stretches: list[Stretch]
    marked: list[int]  # the handle, or the node about to be expanded or matched
    pending: int  # nodes from this one on are not expanded yet
    left_out: bool = False  # the stack was too deep to show in full


class StepForests:
    """Each cell of the trace's stacks is a node of one forest, built once for all steps."""

    def __init__(self, trace: Trace, last: int | None = None) -> None:
        self.trace = trace
        self.last = len(trace) - 1 if last is None else last
        self._other: StepForests | None = None
        self.forest = Forest(trace.grammar)
        self.views: dict[TreeStyle, TreeView] = {}
        self.nodes = integers([NONE]) * len(trace.belows)  # by cell
        if isinstance(trace, GLRTrace):
            self._grow_one_stack(trace)
        else:
            (self._grow_downwards if trace.top_down else self._grow_upwards)()
        self.forest.finish()

    def view(self, style: TreeStyle) -> TreeView:
        if style not in self.views:
            view = TreeView(self.forest, style)
            for slices, size in enumerate(view.build()):
                report("nodes", slices * size)
            self.views[style] = view
        return self.views[style]

    def for_step(self, step: int) -> "StepForests":
        """A search that backtracks has another forest on every branch, and so has a GLR parser."""
        if step == self.last or not (self.trace.backtracks or self._is_aside(step)):
            return self
        if self._other is None or self._other.last != step:
            self._other = StepForests(self.trace, step)
        return self._other

    def _is_aside(self, step: int) -> bool:
        return isinstance(self.trace, GLRTrace) and not self._held[self.trace.tops[step]]

    def _grow_one_stack(self, trace: GLRTrace) -> None:
        """The trees on the last step's stack. At the end of the run, that is the chosen tree."""
        forest, nodes, final = self.forest, self.nodes, self.last == len(trace) - 1
        roots = list(islice(trace.stack(trace.tops[self.last]), None if final else MOST_STACK_ENTRIES))
        chosen = iter(trace.derivation if final else ())
        self._cells = integers()  # by node
        for root in reversed(roots):
            stack, limit = [(root, NONE)], len(forest) + MOST_SIDE_NODES // len(roots)
            while stack:
                if not len(forest) & 4095:
                    report("nodes", len(forest))
                cell, parent = stack.pop()
                symbol, step = trace.symbols[cell], trace.births[cell]
                if trace.grammar.is_terminal(symbol):
                    node = forest.add(symbol, NONE, parent, trace.positions[step], step)
                elif final or len(forest) < limit:
                    step = next(chosen, step)
                    node = nodes[trace.results[step]] = forest.add(symbol, trace.arguments[step], parent, NONE, step)
                    stack += [(child, node) for child in trace.handle(step)]
                else:
                    node = forest.add(symbol, NONE, parent, NONE, step)
                nodes[cell] = node
                self._cells.append(cell)
        # Whether the forest has a cell's whole stack.
        self._held = bytearray([1]) * len(nodes)
        for cell in range(1, len(nodes)) if final else ():
            self._held[cell] = nodes[cell] != NONE and self._held[trace.belows[cell]]

    def _grow_downwards(self) -> None:
        trace, forest = self.trace, self.forest
        parents = [NONE] * len(trace.belows)
        for step in trace.path(self.last):
            move, top = trace.moves[step], trace.tops[step]
            if move == Move.PREDICT:
                rule = trace.arguments[step]
                node = self.nodes[top] = forest.add(trace.symbols[top], rule, parents[top], NONE, step)
                for cell in islice(trace.stack(trace.tops[step + 1]), len(trace.grammar.rules[rule].rhs)):
                    parents[cell] = node
            elif trace.tops[step + 1] != top:
                read = trace.positions[step] if move == Move.MATCH else NONE
                self.nodes[top] = forest.add(trace.symbols[top], NONE, parents[top], read, step)
        for cell in trace.stack(trace.tops[self.last]):
            self.nodes[cell] = forest.add(trace.symbols[cell], NONE, parents[cell])

    def _grow_upwards(self) -> None:
        trace, forest, nodes = self.trace, self.forest, self.nodes
        moves, tops, belows = trace.moves, trace.tops, trace.belows
        born = [NONE] * len(belows)
        for step in reversed(trace.path(self.last)):
            born[tops[step + 1]] = step
        # A cell that no later one has claimed is a root. Going backwards meets parents first.
        roots, claimed = [], bytearray(len(belows))
        for cell in range(len(belows) - 1, 0, -1):
            if born[cell] == NONE:
                continue  # pushed by a step that was taken back
            if not claimed[cell]:
                roots.append((cell, NONE))
            child = tops[born[cell]]
            while child != belows[cell]:
                claimed[child] = 1
                child = belows[child]
        stack = roots
        while stack:
            if not len(forest) & 4095:
                report("nodes", len(forest))
            cell, parent = stack.pop()
            step = born[cell]
            if moves[step] == Move.REDUCE:
                node = forest.add(trace.symbols[cell], trace.arguments[step], parent, NONE, step)
            else:
                read = trace.positions[step] if moves[step] == Move.SHIFT else NONE
                node = forest.add(trace.symbols[cell], NONE, parent, read, step)
            nodes[cell] = node
            child = tops[step]
            while child != belows[cell]:
                stack.append((child, node))
                child = belows[child]

    def node_of(self, step: int) -> int | None:
        """The node that the step builds or expands."""
        trace = self.trace
        if trace.moves[step] not in (Move.REDUCE, Move.PREDICT):
            return None
        node = self.node_at(step)
        return None if node == NONE or step >= self.last else node

    def node_at(self, step: int) -> int:
        """The node that the step works on, or NONE."""
        trace = self.trace
        return self.nodes[trace.tops[step] if trace.top_down else trace.after(step)]

    def tokens_under(self, node: int) -> range:
        """The stretch of the input that a node covers."""
        if isinstance(self.trace, GLRTrace) and node != NONE:
            return self.trace.covered(self._cells[node])
        forest = self.forest
        first, end = (bisect_left(forest.leaves, n) for n in (node, node + forest.sizes[node]))
        # Recovery makes leaves that are in no input.
        read = [forest.tokens[forest.leaves[n]] for n in (*range(first, end)[:8], *range(first, end)[-8:])]
        read = [position for position in read if NONE < position < len(self.trace.tokens)]
        return range(read[0], read[-1] + 1) if read and node != NONE else range(0)

    def handle_tokens(self, step: int) -> range:
        if isinstance(self.trace, GLRTrace) and self.trace.moves[step] == Move.REDUCE:
            return self.trace.covered(self.trace.after(step))
        node = self.node_of(step)
        return range(0) if node is None else self.tokens_under(node)

    def covered_text(self, cell: int, most: int) -> str:
        """Its beginning and end, if it has more than `most` characters."""
        tokens, covered = self.trace.tokens, self.tokens_under(self.nodes[cell])
        start, end = (tokens.starts[covered[0]], tokens.ends[covered[-1]]) if covered else (0, 0)
        text = tokens.source.text
        return (
            text[start:end]
            if end - start <= most
            else f"{text[start : start + most // 2]} … {text[end - most // 2 : end]}"
        )

    def at(self, step: int, most: int = MOST_STACK_ENTRIES) -> Snapshot:
        trace, forest = self.trace, self.forest
        stack = [self.nodes[cell] for cell in islice(trace.stack(trace.tops[step]), most)]
        left_out = len(stack) == most
        if trace.top_down:
            done = stack[0] if stack else len(forest)
            stretches = [Stretch(0, done, 0), *(Stretch(node, node + 1, 0) for node in stack)]
            return Snapshot(forest, stretches, stack[:1], done, left_out)
        stretches = [Stretch(node, node + forest.sizes[node], forest.depths[node]) for node in reversed(stack)]
        handle = len(trace.grammar.rules[trace.arguments[step]].rhs) if trace.moves[step] == Move.REDUCE else 0
        return Snapshot(forest, stretches, stack[:handle], len(forest), left_out)
