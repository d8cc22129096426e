"""The forest at the current step, and the derivations of the finished tree."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence

from grammar_tui.explain.facts import Fact, NodeFact, StepFact
from grammar_tui.explain.steps import tree_words
from grammar_tui.model.forest import Forest
from grammar_tui.parsing.step_forests import Snapshot, StepForests
from grammar_tui.render.lines import Line, Piece, width
from grammar_tui.render.outline import Outline
from grammar_tui.render.tree import MOST_DRAWN_NODES, derivation_line, drawn, node_count, node_piece
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.space import wishes
from grammar_tui.tui.state.session import Session

OUTLINE = wishes.Wish(48, wishes.PLENTY.height)
STYLE_WORDS = {"full": "", "folded": "chains folded", "shaped": "as {} shapes it"}


class TreePage(Page):
    """Drawn from the top while the full tree fits the width, and else an outline that folds."""

    title = "Tree"
    usual_hints = ("fold",)
    gutter = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.folded: set[int] = set()
        self.opened: set[int] = set()  # the first nodes of chains
        self.outline: Outline | None = None
        self._judged: Hashable = None

    def wish(self) -> wishes.Wish:
        return wishes.for_tree(self.session) if self.session.tree_style == "full" else OUTLINE

    def subject(self) -> object:
        return self.session.forests

    def variant(self) -> Hashable:
        return self.session.step, self.session.tree_style, frozenset(self.folded), frozenset(self.opened)

    def _label(self, node: int) -> Piece:
        return node_piece(self.snapshot, node)._replace(fact=NodeFact(node))

    def _snapshot(self, forests: StepForests) -> Snapshot:
        return forests.at(self.session.step)

    def build(self) -> None:
        forests, style = self.session.forests, self.session.tree_style
        assert forests
        if self._judged != (forests, style, self.width):
            last = forests.at(forests.last)
            self.fits = (
                style == "full"
                and node_count(last) <= MOST_DRAWN_NODES
                and all(width(line) + 4 <= self.width for line in drawn(last))
            )
            self._judged = (forests, style, self.width)
            self.folded.clear()
            self.opened.clear()
        self.snapshot, self.outline, self.skip = self._snapshot(forests), None, 0
        if not self.snapshot.stretches:
            self.say("The stack is empty. Press n, and the trees grow here.")
        elif self.fits and not self.folded and node_count(self.snapshot) <= MOST_DRAWN_NODES:
            self.lines = drawn(self.snapshot, self._label)
        else:
            self.outline = Outline(forests.trace, self.snapshot, forests.view(style), self.folded, self.opened)

    def count(self) -> int:
        return len(self.outline or self.lines)

    def header(self) -> list[Line]:
        """A deep part of the outline is moved left, so that it stays in view."""
        if self.outline:
            deepest = max(map(self.outline.depth, range(self.top, min(self.top + self.height, len(self)))), default=0)
            text = 40 if self.session.tree_style == "folded" else 22
            skip = max(deepest - max(self.width - text, 8 if text > 22 else 6) // 2, 0)
            if skip != self.skip:
                self.skip = skip
                self.forget_lines()
        return []

    def line(self, row: int) -> Line:
        return self.outline.line(row, self.width, self.skip) if self.outline else self.lines[row]

    def find(self, fact: Fact) -> int | None:
        if not isinstance(fact, NodeFact):
            return None
        return self.outline.find(fact.node) if self.outline else super().find(fact)

    def follow(self, lights: Sequence[Fact]) -> None:
        if self.ready and self.snapshot.stretches:
            node = self.snapshot.marked[0] if self.snapshot.marked else self.snapshot.stretches[-1].start
            self.go_to([NodeFact(self.outline.view.stand_in(node) if self.outline else node)])

    def fold(self) -> None:
        """On a chain with nothing below it, all there is to fold is the chain."""
        if not isinstance(fact := self.selected(), NodeFact):
            return
        node = self.outline.head(self.row) if self.outline else fact.node
        if self.outline and self.outline.view.next_shown(node + 1) >= self.outline.view.end(node):
            self.unfold_chain()
        elif self.snapshot.forest.sizes[node] > 1:
            self._toggle(self.folded, node)

    def unfold_chain(self) -> None:
        if self.ready and self.outline and len(self.outline.chain(head := self.outline.head(self.row))) > 1:
            self._toggle(self.opened, head)

    def _toggle(self, nodes: set[int], node: int) -> None:
        nodes ^= {node}
        self.prepare(self.width, self.height)
        self.go_to([NodeFact(node)])

    def caption(self) -> str:
        if self.ready and self.snapshot.left_out:
            return "top of the stack only"
        trace = self.session.trace
        if trace is None:
            return ""
        tool = trace.grammar.conventions.tool if trace.grammar.conventions.shapes_trees else "Lark"
        return " · ".join(filter(None, [tree_words(trace), STYLE_WORDS[self.session.tree_style].format(tool)]))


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
