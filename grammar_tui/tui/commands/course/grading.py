"""Marking a student's table or sets, from a file or a paste."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grammar_tui.explain.facts import Command, Fact
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source, plain_lines
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.finding import Finding
from grammar_tui.tui.keys import Menu, action, call, command
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.paths import user_path
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Prompt

if TYPE_CHECKING:
    from grammar_tui.grading.marks import Marks

_HINT = "Paste your table or sets, or type the path of a CSV, tab-separated or Markdown file."


@dataclass
class Grading:
    session: Session
    view: View
    pipeline: Pipeline
    finding: Finding

    _answers: Source | None = None
    _marks: "Marks | None" = None

    @command(Menu.ASKING, "Mark my homework: grade a table or sets, pasted or from a file")
    def grade(self) -> None:
        if self.session.analysis:
            last = self._answers
            again = "\nLeave this empty to see your last answers marked again." * bool(last and not last.path)
            self.view.ask(Prompt("Mark my homework", _HINT + again, (last and last.path) or "", lines=True), self._take)

    def pasted(self, text: str) -> None:
        """On the main screen, several lines can only be answers."""
        if self.session.analysis and not self.view.boxes and "\n" in plain_lines(text).strip():
            self._take(plain_lines(text))

    def _take(self, typed: str) -> None:
        from grammar_tui.grading.marking import grade  # slow to load, and seldom needed

        try:
            if typed.strip():
                self._answers = Source("<paste>", typed) if "\n" in typed else load_source(user_path(typed))
        except GrammarTuiError as error:
            self.view.say(str(error), "error")
            return

        async def work() -> None:
            assert self._answers
            self._marks = await self.pipeline.ask("marking", grade, self.session.method, self._answers)
            self._show(self._marks, self._answers)

        if self._answers:
            self.view.start("question", work)

    def _show(self, marks: "Marks", source: Source) -> None:
        from grammar_tui.grading.reporting import marks_lines

        links: list[Fact | None] = [
            one.fact and Command(call(Grading.mistake, n))  # type: ignore[call-arg]
            for n, one in enumerate(marks.mistakes)
        ]
        title = "Your homework" + " · enter goes to a mistake" * any(links)
        self.view.show_text(title, lambda size: marks_lines(marks, source, size, links))

    @action
    def mistake(self, number: int) -> None:
        if self._marks and (fact := self._marks.mistakes[number].fact):
            if self._marks.method == self.session.method:
                self.finding.visit(fact)
            else:
                self.session.set_method(self._marks.method)
                self.view.recompute(lambda: self.finding.visit(fact))
