"""The generated recursive-descent parser, with its current line and call stack."""

from collections.abc import Hashable, Sequence

from grammar_tui.model.forest import NONE
from grammar_tui.model.words import visible
from grammar_tui.parsing.trace import Move
from grammar_tui.render.export.descent import Descent, frames, generate
from grammar_tui.render.lines import Line, Piece, clipped
from grammar_tui.tui.pages.base import Page


class CodePage(Page):
    title = "Code"
    usual_hints = ("export",)
    code: Descent | None = None
    _table: object = None

    @property
    def offered(self) -> bool:
        return self.session.family is not None and self.session.family.has_code

    def subject(self) -> object:
        return self.session.navigator

    def variant(self) -> Hashable:
        return self.session.step

    def build(self) -> None:
        session, forests = self.session, self.session.forests
        if self._table is not session.table:
            self._table = session.table
            self.code = generate(session.analysis) if self.offered and session.analysis else None
        self.frames: list[tuple[str, int]] = []
        if not (self.code and forests):
            self.say("A recursive-descent parser needs the method LL(1), and no conflicts.")
            return
        node = forests.node_at(session.step)
        self.frames = [] if node == NONE else frames(self.code, forests.forest, node)
        if not self.frames:
            done = forests.trace.moves[session.step] == Move.ACCEPT
            self.frames = [("parse", self.code.lines.index("    return tree") - 2 * (not done))]

    def count(self) -> int:
        return len(self.code.lines) if self.code else len(self.lines)

    def header(self) -> list[Line]:
        calls = " › ".join(f"{name}:{line + 1}" for name, line in reversed(self.frames))
        shown = clipped([Piece(calls, "link")], self.width - 6, keep_end=True)
        return [[Piece("calls ", "dim"), *shown]] if self.code else []

    def line(self, row: int) -> Line:
        if not self.code:
            return self.lines[row]
        text = visible(self.code.lines[row])
        role = "heading" if text.startswith("def ") else "dim" if text.lstrip().startswith("#") else ""
        if row == self.frames[0][1]:
            role = "lit"
        return [Piece(f"{row + 1:>4} ", "dim"), Piece(text, role)]

    def mark(self, row: int) -> str:
        return "▶" if self.ready and self.frames and row == self.frames[0][1] else " "

    def follow(self, lights: Sequence[object]) -> None:
        if self.ready and self.frames:
            self.row = self.frames[0][1]
