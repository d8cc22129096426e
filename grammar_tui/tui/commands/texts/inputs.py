"""The keys that choose the input, and how errors in it are met."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import END
from grammar_tui.model.source import Source
from grammar_tui.model.words import listing, shorten
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.stepping import Stepping
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.input import TextPage
from grammar_tui.tui.state.document import WATCH_INTERVAL, Document
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.paths import user_path
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt

LONGEST_EDITED = 2000  # characters of input that the prompt starts with
_RECOVERIES = {
    "none": "stop at the first error",
    "panic": "pop and skip until the parse can go on",
    "repair": "insert and delete the fewest tokens",
    "error": "use yacc's error rules, as Bison does",
}
_DONE, _TAKE_BACK = -1, -2


@dataclass
class Inputs:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    stepping: Stepping

    _input: Document | None = None  # the input's file, as last seen

    @command(Menu.INPUT, "Type an input", "i", "input")
    def input(self) -> None:
        session = self.session
        if session.analysis is None:
            return
        grammar, text = session.analysis.grammar, session.text.text if session.text else ""
        terminals = listing([grammar.labels[t] for t in grammar.terminals], most=40)
        hint = (
            f"Terminals with spaces between them, or text. You can paste several lines.\nThe terminals are {terminals}"
        )
        editable = len(text) < LONGEST_EDITED and text.isprintable()
        self.view.ask(Prompt("Input", hint, text if editable else "", lines=True), self._take_input)

    def _take_input(self, typed: str) -> None:
        self.set_input(Source("<input>", typed), self._show_text if "\n" in typed else None)

    def _show_text(self) -> None:
        self.layout.open_page(self.layout.page(TextPage))

    def watch(self) -> None:
        self.view.set_interval(WATCH_INTERVAL, self._watch_input)

    def _watch_input(self) -> None:
        text, step = self.session.text, self.session.step
        if not (text and text.path and not self.view.boxes):
            return
        if self._input is None or self._input.source is not text:
            self._input = Document(text)
        with suppress(GrammarTuiError):  # as while it is half written
            if self._input.was_touched() and (found := self._input.on_disk()):
                self.set_input(found, lambda: self.view.say(f"Reloaded {PurePath(found.name).name}."))
                self.session.step = step

    def set_input(self, text: Source, then: Callable[[], object] | None = None) -> None:
        self.stepping.pause()
        self.session.set_text(text)
        self.view.recompute(then)

    @command(Menu.INPUT, "Grow the input by picking valid tokens", "I", "build")
    def build_input(self) -> None:
        """From the tokens read so far."""
        if trace := self.session.trace:
            read = min([trace.positions[self.session.step], *(error.position for error in trace.errors[:1])])
            self._offer_tokens(list(trace.tokens.kinds[:read]))

    def _offer_tokens(self, kinds: list[int]) -> None:
        session = self.session
        assert session.analysis
        grammar = session.analysis.grammar

        async def work() -> None:
            valid = await self.pipeline.ask("looking", jobs.valid_next, session.run_method, kinds)
            choices = [(grammar.labels[t], t) for t in grammar.in_order(valid) if t != END]
            choices += [("(done: this is a sentence)" if valid & 1 << END else "(stop here)", _DONE)]
            if kinds:
                choices.append(("(take back the last token)", _TAKE_BACK))
            so_far = shorten(grammar.spell(kinds[-30:])[::-1], 50)[::-1]
            self.view.ask(Picker(f"Next after: {so_far}", choices), picked)

        def picked(choice: int) -> None:
            assert session.analysis
            grown = kinds if choice == _DONE else kinds[:-1] if choice == _TAKE_BACK else [*kinds, choice]

            def shown() -> None:
                self.stepping.last_step()
                if choice != _DONE:
                    self._offer_tokens(grown)

            self.set_input(Source(EXAMPLE, session.analysis.names.write(grown)), shown)

        self.view.start("question", work)

    @command(Menu.INPUT, "Take the input from a file", "less_than_sign", "file")
    def input_file(self) -> None:
        def load(path: str) -> None:
            try:
                analysis = self.session.analysis
                binary = analysis is not None and analysis.grammar.conventions.binary_texts
                self.set_input(load_source(user_path(path), binary=binary), self._show_text)
            except GrammarTuiError as error:
                self.view.say(str(error), "error")

        present = self.session.text and self.session.text.path
        self.view.ask(Prompt("Input file", "The path of a text to parse.", present or ""), load)

    @command(Menu.INPUT, "Choose how to recover from errors", "r", "recovery")
    def pick_recovery(self) -> None:
        def chosen(name: str) -> None:
            self.session.rerun(replace(self.session.run_options, recover=name))
            self.view.recompute()

        self.view.ask(
            Picker("Error recovery", [(f"{name:<8}{text}", name) for name, text in _RECOVERIES.items()]), chosen
        )
