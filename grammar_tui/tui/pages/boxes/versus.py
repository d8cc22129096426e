"""Two runs side by side, stepped together."""

from collections.abc import Hashable
from itertools import islice, zip_longest

from grammar_tui.explain.steps import in_words
from grammar_tui.parsing.step_forests import StepForests
from grammar_tui.render.lines import Line, Piece, styled, wrapped
from grammar_tui.render.trace import input_line, move_role, stack_line
from grammar_tui.render.tree import styled_lines
from grammar_tui.render.versus import columns, lockstep_line, margin, outcome
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.state.session import Session

NEARBY_STEPS = 5
MOST_TREE_LINES = 300


class SteppedPage(Page):
    """A page with steps of its own."""

    gutter = False
    differs: int | None = None

    def __init__(self, session: Session, step: int, last: int) -> None:
        super().__init__(session)
        self.step, self.last = step, last

    def subject(self) -> object:
        return self

    def variant(self) -> Hashable:
        return self.step

    def go(self, step: int) -> None:
        self.step = max(min(step, self.last), 0)

    def move(self, rows: int, columns: int) -> None:
        self.go(self.step + columns)
        self.row = self.top = max(min(self.top + rows, len(self) - self.height), 0)


class VersusPage(SteppedPage):
    title = "Side by side"

    def __init__(self, session: Session, sides: list[tuple[str, StepForests]], differs: int | None, step: int) -> None:
        super().__init__(session, step, max(len(forests.trace) for _, forests in sides) - 1)
        self.sides, self.differs = sides, differs
        self.indent = margin([forests.trace for _, forests in sides]) + 1

    def _paired(self, left: list[Line], right: list[Line]) -> list[Line]:
        indent = Piece(" " * self.indent)
        return [[indent, *columns(a or [], b or [], self.width - self.indent)] for a, b in zip_longest(left, right)]

    def build(self) -> None:
        half, traces = (self.width - self.indent - 3) // 2, [forests.trace for _, forests in self.sides]
        heads, trees = [], []
        for name, forests in self.sides:
            trace, step = forests.trace, min(self.step, len(forests.trace) - 1)
            words = wrapped([Piece(in_words(trace, step), move_role(trace, step))], half)
            title = [[Piece(name, "heading")], [Piece(outcome(trace), "dim")]]
            heads.append([*title, stack_line(trace, step, half), input_line(trace, step, half), *[*words, []][:2]])
            now = forests.for_step(step)
            tree = styled_lines(now, now.at(step, 40), half, self.session.tree_style)
            trees.append(list(islice(tree, MOST_TREE_LINES)))
        first = max(min(self.step - NEARBY_STEPS // 2, self.last + 1 - NEARBY_STEPS), 0)
        nearby = (
            (n, lockstep_line(traces, n, self.differs, self.width - 1))
            for n in range(first, min(first + NEARBY_STEPS, self.last + 1))
        )
        history = [
            [Piece("▶", "dot"), *styled(line, "lit")] if n == self.step else [Piece(" "), *line] for n, line in nearby
        ]
        self.lines = [*self._paired(*heads), *history, [], *self._paired(*trees)]

    def caption(self) -> str:
        differs = "the same moves" if self.differs is None else f"x first difference (step {self.differs + 1:,})"
        return f"step {self.step + 1:,} · n p g G · {differs} · esc"
