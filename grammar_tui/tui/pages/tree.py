"""The forest at the current step, and the derivations of the finished tree."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Sequence
from itertools import accumulate

from grammar_tui.explain.facts import Fact, NodeFact, StepFact
from grammar_tui.explain.steps import tree_words
from grammar_tui.model.forest import NONE, Forest
from grammar_tui.model.words import count, shorten, visible
from grammar_tui.parsing.step_forests import Stretch
from grammar_tui.render.lines import Line, Piece, width
from grammar_tui.render.tree import (
    MOST_DRAWN_NODES,
    derivation_line,
    drawn,
    guides,
    is_empty,
    node_count,
    node_piece,
)
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.state.session import Session


class TreePage(Page):
    """Drawn from the top while the whole tree fits the width, and else an outline that folds."""

    title = "Tree"
    usual_hints = ("fold",)
    gutter = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.folded: set[int] = set()
        self.outlined = False
        self._judged: Hashable = None

    def subject(self) -> object:
        return self.session.forests

    def variant(self) -> Hashable:
        return self.session.step, frozenset(self.folded)

    def _label(self, node: int) -> Piece:
        return node_piece(self.snapshot, node)._replace(fact=NodeFact(node))

    def build(self) -> None:
        forests = self.session.forests
        assert forests
        if self._judged != (forests, self.width):
            last = forests.at(forests.last)
            self.fits = node_count(last) <= MOST_DRAWN_NODES and all(
                width(line) + 4 <= self.width for line in drawn(last)
            )
            self._judged = (forests, self.width)
            self.folded.clear()
        self.snapshot = forests.at(self.session.step)
        self.outlined = not self.fits or bool(self.folded) or node_count(self.snapshot) > MOST_DRAWN_NODES
        if self.outlined:
            self.stretches = self._unfolded()
            self.starts = [0, *accumulate(stretch.end - stretch.start for stretch in self.stretches)]
            self.skip = 0
        else:
            self.lines = drawn(self.snapshot, self._label)
        if not self.snapshot.stretches:
            self.outlined = False
            self.say("The stack is empty. Press n, and the trees grow here.")

    def _unfolded(self) -> list[Stretch]:
        sizes, folded = self.snapshot.forest.sizes, sorted(self.folded)
        result = []
        hidden_until = 0
        for start, end, base in self.snapshot.stretches:
            start = max(start, hidden_until if self.session.trace and self.session.trace.top_down else 0)
            for node in folded[bisect_left(folded, start) : bisect_left(folded, end)]:
                if node >= start:
                    result.append(Stretch(start, node + 1, base))
                    start = hidden_until = node + sizes[node]
            if start < end:
                result.append(Stretch(start, end, base))
        return result

    def count(self) -> int:
        return self.starts[-1] if self.outlined else len(self.lines)

    def _node_at(self, row: int) -> tuple[int, int]:
        index = bisect_right(self.starts, row) - 1
        return self.stretches[index].start + row - self.starts[index], self.stretches[index].base

    def header(self) -> list[Line]:
        """A deep part of the outline is moved left, so that it stays in view."""
        if self.outlined:
            rows = map(self._node_at, range(self.top, min(self.top + self.height, len(self))))
            deepest = max((self.snapshot.forest.depths[node] - base for node, base in rows), default=0)
            skip = max(deepest - max(self.width - 22, 6) // 2, 0)
            if skip != self.skip:
                self.skip = skip
                self.forget_lines()
        return []

    def line(self, row: int) -> Line:
        if not self.outlined:
            return self.lines[row]
        node, base = self._node_at(row)
        forest, trace = self.snapshot.forest, self.session.trace
        depth = forest.depths[node] - base
        line = [guides(forest, node, base, min(self.skip, depth)), self._label(node)]
        if node in self.folded:
            line.append(Piece(f" ▸ {count(forest.sizes[node] - 1, 'node')}", "link"))
        elif is_empty(self.snapshot, node):
            line.append(Piece(" ε", "dim"))
        elif trace and forest.tokens[node] != NONE and node < self.snapshot.pending and not trace.tokens.by_name:
            text = trace.tokens.text(forest.tokens[node])
            if text not in forest.grammar.labels[forest.symbols[node]]:
                line.append(Piece(f" {visible(shorten(text, 40))}", "dim"))
        return line

    def find(self, fact: Fact) -> int | None:
        if not isinstance(fact, NodeFact):
            return None
        if not self.outlined:
            return super().find(fact)
        # A node inside a fold is stood for by the last row before it.
        before = [(s.start, n) for n, s in enumerate(self.stretches) if s.start <= fact.node]
        if not before:
            return None
        start, index = max(before)
        return min(self.starts[index] + fact.node - start, self.starts[index + 1] - 1)

    def follow(self, lights: Sequence[Fact]) -> None:
        if self.ready and self.snapshot.stretches:
            self.go_to(
                [NodeFact(self.snapshot.marked[0] if self.snapshot.marked else self.snapshot.stretches[-1].start)]
            )

    def fold(self) -> None:
        fact = self.selected()
        if isinstance(fact, NodeFact) and self.snapshot.forest.sizes[fact.node] > 1:
            self.folded ^= {fact.node}
            self.prepare(self.width, self.height)
            self.go_to([fact])

    def caption(self) -> str:
        if self.ready and self.snapshot.left_out:
            return "top of the stack only"
        return tree_words(self.session.trace) if self.session.trace else ""


class DerivationPage(Page):
    rightmost = False

    def subject(self) -> object:
        return self.session.navigator

    @property
    def forest(self) -> Forest:
        assert self.session.navigator
        return self.session.navigator.forests.forest

    def build(self) -> None:
        trace = self.session.trace
        assert trace
        self.order: Sequence[int] = ()
        if trace.accepted:
            self.order = self.forest.rightmost if self.rightmost else self.forest.leftmost
        else:
            self.say("The input was rejected, so it has no derivation.")

    def count(self) -> int:
        return len(self.order) + 1 if self.order else len(self.lines)

    def line(self, row: int) -> Line:
        if not self.order:
            return self.lines[row]
        digits = len(str(len(self.forest.grammar.rules)))
        rule = Piece(" " * digits)
        if row:
            node = self.order[row - 1]
            rule = Piece(f"{self.forest.rules[node]:>{digits}}", "dim", StepFact(self.forest.steps[node]))
        return [rule, Piece(" "), *derivation_line(self.forest, self.rightmost, row, self.width - digits - 1)]

    def mark(self, row: int) -> str:
        return (
            "▶"
            if self.ready and 0 < row <= len(self.order) and self.forest.steps[self.order[row - 1]] == self.session.step
            else " "
        )

    def follow(self, lights: Sequence[Fact]) -> None:
        forests = self.session.navigator.forests if self.session.navigator else None
        node = forests.node_of(self.session.step) if forests and self.ready and self.order else None
        if node is not None:
            sizes = self.forest.sizes

            def place(n: int) -> tuple[int, int]:
                return -n - sizes[n] if self.rightmost else 0, n

            self.row = bisect_left(self.order, place(node), key=place) + 1


class LeftmostPage(DerivationPage):
    title = "Leftmost"


class RightmostPage(DerivationPage):
    title = "Rightmost"
    rightmost = True
