"""A walk-through, one frame at a time."""

from grammar_tui.explain.facts import Answer
from grammar_tui.model.grammar import Grammar
from grammar_tui.render.lines import Piece
from grammar_tui.render.reasons import reason_lines
from grammar_tui.tui.pages.boxes.versus import SteppedPage
from grammar_tui.tui.state.session import Session


class LessonPage(SteppedPage):
    def __init__(self, session: Session, title: str, grammar: Grammar, frames: list[Answer]) -> None:
        super().__init__(session, 0, len(frames) - 1)
        self.title, self.grammar, self.frames = title, grammar, frames

    def build(self) -> None:
        frame = self.frames[self.step]
        self.lines = [[Piece(frame.question, "dot")], [], *reason_lines(self.grammar, frame.reasons, self.width)]

    def caption(self) -> str:
        return f"{self.step + 1} of {self.last + 1} · n p g G · esc"
