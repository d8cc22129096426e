"""A walk-through, one frame at a time."""

from collections.abc import Hashable

from grammar_tui.explain.lessons import Frame
from grammar_tui.model.grammar import Grammar
from grammar_tui.render.drawing.scenes import Stage
from grammar_tui.render.lines import Line, Piece, plain, width
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tui.pages.boxes.versus import SteppedPage
from grammar_tui.tui.state.session import Session

LEAST_WORDS = 6  # the rows that a whole automaton leaves for the title and the text
SIDEWAYS = 24


class LessonPage(SteppedPage):
    def __init__(self, session: Session, title: str, grammar: Grammar, frames: list[Frame]) -> None:
        super().__init__(session, 0, len(frames) - 1)
        self.title, self.grammar, self.frames = title, grammar, frames
        self._stage = Stage(0, 0)

    def variant(self) -> Hashable:
        return self.step, self.height

    def _picture(self, frame: Frame) -> list[Line]:
        if frame.scene is None:
            return []
        if (self._stage.size, self._stage.height) != (self.width, self.height - LEAST_WORDS):
            self._stage = Stage(self.width, self.height - LEAST_WORDS)
        lines = [[piece._replace(fact=None) for piece in line] for line in self._stage.lines(frame.scene)]
        while not plain(lines[-1]):
            lines.pop()
        return [*lines, []]

    def build(self) -> None:
        frame = self.frames[self.step]
        words = reason_lines(self.grammar, frame.reasons, self.width)
        self.lines = [[Piece(frame.question, "dot")], [], *self._picture(frame), *words]
        self.left = 0

    def _beyond(self) -> int:
        return max(max(map(width, self.lines), default=0) - self.width, 0)

    def move(self, rows: int, columns: int) -> None:
        """The far moves scroll a picture that is too wide."""
        if abs(columns) > 1 and self._beyond():
            self.left = max(min(self.left + (SIDEWAYS if columns > 0 else -SIDEWAYS), self._beyond()), 0)
        else:
            super().move(rows, columns)

    def caption(self) -> str:
        return f"{self.step + 1} of {self.last + 1} · n p g G{' · H L sideways' * bool(self._beyond())} · esc"
