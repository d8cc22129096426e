"""The commands that overrule how a BNF file is read, and save what was read."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from grammar_tui.explain.exporting import clean_grammar
from grammar_tui.explain.facts import Fact
from grammar_tui.notation.files.saving import write_atomically
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.keys import Menu, action, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.reading import QUESTIONS, ReadingPage, guesses_of
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.paths import file_name, user_path
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Prompt

_HINTS = {"lines": "The first and the last, such as 3-20.", "comment": "The marks, with blanks between them."}


def has_guesses(session: Session, _selection: Fact | None) -> bool:
    return bool(guesses_of(session) or session.options.answers)


@dataclass
class Reading:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    editing: Editing

    @command(Menu.CHANGING, "How the file was read: switch its arrow, ε, comments or brackets", when=has_guesses)
    def reading(self) -> None:
        self.layout.open_page(self.layout.page(ReadingPage))

    @action
    def answer(self, question: str, answer: str) -> None:
        """Without an answer, the question is guessed again."""
        options = self.session.options
        answers = dict(options.answers) | {question: answer}
        self.session.options = replace(options, answers=tuple(pair for pair in answers.items() if pair[1]))
        self.view.recompute()

    @action
    def type_answer(self, question: str) -> None:
        prompt = Prompt(QUESTIONS[question], _HINTS.get(question, "As the file writes it."))
        self.view.ask(prompt, lambda typed: self.answer(question, typed.strip()))

    @command(Menu.CHANGING, "Save the rules as read, as a clean file", "ctrl+s", "save clean", when=has_guesses)
    def save_reading(self) -> None:
        session = self.session
        if not (self.editing.can_rewrite() and session.source):
            return

        def save(path: str) -> None:
            async def work() -> None:
                text = await self.pipeline.ask("writing", clean_grammar)
                write_atomically(user_path(path), text.encode("utf-8", "replace"))
                self.view.say(f"Wrote {path}.")

            self.view.start("question", work)

        prompt = Prompt(
            "Save the rules as",
            "The path of the new file.",
            f"{PurePath(file_name(session.source.name)).stem}-clean.bnf",
        )
        self.view.ask(prompt, lambda path: self.editing.unless_taken(path, lambda: save(path)))
