"""An answer to "why?", or any other fixed text."""

from collections.abc import Callable, Iterable

from grammar_tui.render.lines import Line
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.state.session import Session


class AnswerPage(Page):
    gutter = False

    def __init__(self, session: Session, title: str, make: Callable[[int], Iterable[Line]]) -> None:
        """`make` gives the lines for a width."""
        super().__init__(session)
        self.title = title
        self.make = make
        self.keys: list[str] = []

    def caption(self) -> str:
        return " · ".join(self.keys)

    def subject(self) -> object:
        return self.make

    def build(self) -> None:
        self.lines = list(self.make(self.width))
        if not self.targets(self.row):
            self.row = next((row for row in range(min(self.height, len(self.lines))) if self.targets(row)), self.row)

    def move(self, rows: int, columns: int) -> None:
        """Where there is nothing to select, the keys scroll."""
        super().move(rows, columns)
        if rows and not self.targets(self.row):
            self.top = max(min(self.top + rows, len(self) - self.height), 0)
            self.row = max(min(self.row, self.top + self.height - 1), self.top)
