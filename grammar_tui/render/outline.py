"""A snapshot's trees as an outline, any line of which is made without those before it."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from grammar_tui.explain.facts import NodeFact
from grammar_tui.model.forest import NONE
from grammar_tui.model.tree_view import SHOWN, TreeView
from grammar_tui.model.words import count, shorten, visible
from grammar_tui.parsing.step_forests import Snapshot
from grammar_tui.parsing.trace import Trace
from grammar_tui.render.lines import Line, Piece, clipped, plain, symbol_piece, width

MOST_LEVELS = 30  # of indentation; deeper nodes start again at the left, with their depth
MOST_NAMED = 3  # of a chain's nodes
MOST_OF_WORD = 60  # characters
LEAST_NAME = 8  # cells
LINK = Piece(" › ", "dim")
GAP = Piece("…", "link")


class _Run(NamedTuple):
    """The lines of `nodes[first:end]`."""

    nodes: Sequence[int]
    first: int
    end: int
    root: int  # of their tree on the stack; NONE for a top-down parser
    head: int = NONE  # of the unfolded chain whose links they are


class Outline:
    """The `closed` nodes hide what is below them. The chains that begin at `opened` ones take a line a link."""

    def __init__(
        self,
        trace: Trace,
        snapshot: Snapshot,
        view: TreeView,
        closed: Collection[int] = (),
        opened: Collection[int] = (),
    ) -> None:
        self.trace, self.snapshot, self.view, self.closed, self.opened = trace, snapshot, view, closed, opened
        self._changed = sorted({*closed, *opened})
        self._runs: list[_Run] = []
        self._waiting: list[int] = []  # the nodes on a top-down parser's stack
        self._marked = set(snapshot.marked)
        if trace.top_down:
            hidden_until = self._add_shown(0, snapshot.pending, NONE)
            self._waiting = [stretch.start for stretch in snapshot.stretches[1:] if stretch.start >= hidden_until]
            self._runs += [_Run(self._waiting, 0, len(self._waiting), NONE)] * bool(self._waiting)
        else:
            self._marked = set(map(view.stand_in, snapshot.marked))
            for stretch in snapshot.stretches:
                root = view.stand_in(stretch.start)
                self._add_shown(self._add_head(root, root), stretch.end, root)
        self._starts = [0, *accumulate(run.end - run.first for run in self._runs)]

    def _add_head(self, node: int, root: int) -> int:
        """Returns the node from which to go on."""
        self._runs.append(_Run((node,), 0, 1, root))
        if node in self.opened and len(chain := self.chain(node)) > 1:
            self._runs.append(_Run(chain, 1, len(chain), root, node))
        return self.view.end(node) if node in self.closed else node + 1

    def _add_shown(self, start: int, end: int, root: int) -> int:
        changed, rows = self._changed, self.view.rows
        for node in [*changed[bisect_left(changed, start) : bisect_left(changed, end)], end]:
            if node >= start and (node == end or self.view.kinds[node] == SHOWN):
                if node > start and (first := bisect_left(rows, start)) < (last := bisect_left(rows, node)):
                    self._runs.append(_Run(rows, first, last, root))
                start = end if node == end else self._add_head(node, root)
        return start

    def __len__(self) -> int:
        return self._starts[-1]

    def _at(self, row: int) -> tuple[int, _Run]:
        index = bisect_right(self._starts, row) - 1
        run = self._runs[index]
        return run.nodes[run.first + row - self._starts[index]], run

    def head(self, row: int) -> int:
        """The first node of the row's chain."""
        node, run = self._at(row)
        return node if run.head == NONE else run.head

    def chain(self, node: int) -> list[int]:
        return self.view.chain(node, self.snapshot.pending)

    def depth(self, row: int) -> int:
        node, root, view = self.head(row), self._at(row)[1].root, self.view
        if root == NONE:
            return view.depths[node]
        return view.depths[node] - view.depths[root] + (node != root and view.kinds[root] != SHOWN)

    def find(self, node: int) -> int | None:
        """A node without a line is stood for by the last line before it."""
        before = [(run.nodes[run.first], n) for n, run in enumerate(self._runs) if run.nodes[run.first] <= node]
        if not before:
            return 0 if self._runs else None
        index = max(before)[1]
        run = self._runs[index]
        return self._starts[index] + bisect_right(run.nodes, node, run.first, run.end) - 1 - run.first

    def _is_last(self, node: int, root: int) -> bool:
        view, after = self.view, self.view.end(node)
        end = view.end(max(view.parents[node], root))
        waits = bisect_left(self._waiting, after) < bisect_left(self._waiting, end)
        return not waits and view.next_shown(after) >= end

    def _guides(self, row: int, skip: int) -> Piece:
        node, run = self.head(row), self._at(row)[1]
        marks: list[str] = []
        for _ in range(self.depth(row) - skip):
            shapes = ("│ ", "  ") if marks or run.head != NONE else ("├ ", "└ ")
            marks.append(shapes[self._is_last(node, run.root)])
            node = self.view.parents[node]
        return Piece((f"{skip}+ " if skip else "") + "".join(reversed(marks)), "dim")

    def _name(self, node: int) -> Piece:
        forest, shapes = self.view.forest, self.view.shapes
        text, role, _ = symbol_piece(forest.grammar, forest.symbols[node])
        if shapes and forest.rules[node] != NONE and node < self.snapshot.pending and self.view.kinds[node] == SHOWN:
            shape = shapes[forest.rules[node]]
            # A helper shows only until it has a parent, and Lark's name for it says nothing.
            text = text if forest.grammar.symbols[forest.symbols[node]].helper else shape.name
        return (
            Piece(f"⟦{text}⟧", "handle", NodeFact(node)) if node in self._marked else Piece(text, role, NodeFact(node))
        )

    def _ending(self, head: int, node: int) -> Line:
        """What follows the last name of a chain."""
        forest, tokens = self.view.forest, self.trace.tokens
        if head in self.closed:
            return [Piece(f" ▸ {count(self.view.end(head) - node - 1, 'node')}", "link")]
        if node >= self.snapshot.pending:
            return []
        if forest.is_empty(node):
            return [Piece(" ε", "dim")]
        if self.view.words[node]:
            text = "".join(map(tokens.text, self.view.tokens_of(node, self.snapshot.pending, MOST_OF_WORD + 1)))
            said = not text or f'"{text}"' == forest.grammar.labels[forest.symbols[node]].removeprefix("%s")
            return [] if said else [Piece(f" “{visible(shorten(text, MOST_OF_WORD))}”", "terminal")]
        if forest.tokens[node] == NONE or tokens.by_name:
            return []
        text = tokens.text(forest.tokens[node])
        label = forest.grammar.labels[forest.symbols[node]]
        text = text.strip(" ")
        return [] if text in (label, label[1:-1], "") else [Piece(f" {visible(shorten(text, 40))}", "dim")]

    def line(self, row: int, size: int, skip: int = 0) -> Line:
        """Less the first `skip` levels of indentation. A chain names its middle only where that is short and fits."""
        node, run = self._at(row)
        head, guides = self.head(row), self._guides(row, min(skip, self.depth(row)))
        chain = self.chain(head)
        ending = self._ending(head, chain[-1])
        if head in self.opened:
            return [guides, *[Piece("› ", "dim")] * (run.head != NONE), self._name(node), *ending * (node == chain[-1])]

        def joined(names: list[Piece]) -> Line:
            return [guides, *[piece for name in names for piece in (LINK, name)][1:], *ending]

        first, last = self._name(head), self._name(chain[-1])
        forms = [joined([self._name(link) for link in chain])] if len(chain) <= MOST_NAMED else []
        if len(chain) > 2:
            forms.append(joined([first, GAP, last]))
        if len(chain) > 1 and ending and self.view.forest.rules[chain[-1]] == NONE:
            forms.append(joined([first, GAP]))  # a token's text tells more than its kind
        if fitting := [form for form in forms if width(form) <= size]:
            return fitting[0]
        # The first name gives way, so that the end of the line stays in view.
        room = width([first]) + size - width(forms[-1])
        if len(chain) > 1 and room >= LEAST_NAME:
            forms[-1][1] = first._replace(text=plain(clipped([first], room)))
        return forms[-1]

    def lines(self, size: int) -> Iterator[Line]:
        for row in range(len(self)):
            yield self.line(row, size, max(self.depth(row) - 1, 0) // MOST_LEVELS * MOST_LEVELS)
