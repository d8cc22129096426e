"""The keys that choose what the debugger works on: the method, the start symbol, a sample."""

from dataclasses import dataclass, replace
from pathlib import Path

from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.engine.samples import samples
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.properties.lint import likely_starts
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.commands.stepping import Stepping
from grammar_tui.tui.keys import Menu, action, command
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker


@dataclass
class Choosing:
    session: Session
    view: View
    stepping: Stepping
    editing: Editing

    @action
    def method(self, method: str) -> None:
        self.stepping.pause()
        self.session.set_method(method)
        self.view.recompute()

    @command(Menu.ASKING, "Next method, keeping the input", "m", "method")
    def next_method(self) -> None:
        method = self.session.method
        self.method(USUAL[(USUAL.index(method) + 1) % len(USUAL)] if method in USUAL else USUAL[0])

    @command(Menu.ASKING, "Choose from all methods, such as Earley, CYK and precedence", "M", "methods")
    def pick_method(self) -> None:
        verdicts = self.session.verdicts
        choices = [
            (f"{method.title:<20}{verdicts[key].reason if key in verdicts else method.summary}", key)
            for key, method in METHODS.items()
        ]
        self.view.ask(Picker("Method", choices), self.method)

    @command(Menu.ASKING, "Choose the start symbol", "S", "start")
    def pick_start(self) -> None:
        if analysis := self.session.analysis:
            grammar, likely = analysis.written, likely_starts(analysis.written_sets)
            others = [
                n
                for n in grammar.nonterminals
                if n in analysis.written_sets.productive and not grammar.symbols[n].helper
            ]
            choices = [
                (grammar.labels[n] + ("   (no other rule uses it)" if n in likely else ""), grammar.names[n])
                for n in dict.fromkeys((*likely, *others))
            ]
            self.view.ask(Picker("Start symbol", choices), self._set_start)

    def _set_start(self, name: str) -> None:
        session = self.session
        session.options = replace(session.options, start=name)
        if session.text and session.text.name == EXAMPLE:
            session.text = None
        self.view.recompute()

    @command(Menu.PROGRAM, "Open a sample grammar", "O", "samples")
    def pick_sample(self) -> None:
        choices: list[tuple[str, Path | str]] = [(f"{s.path.name:<20}{s.title}", s.path) for s in samples()]
        choices.insert(1, (f"{'(new)':<20}Type or paste your own grammar", ""))
        picker = Picker("Sample grammars", choices, "type to narrow the list, or paste a grammar")
        picker.from_paste = str
        self.view.ask(picker, self._open_sample)

    def _open_sample(self, path: Path | str) -> None:
        if isinstance(path, Path):
            self.editing.unless_unsaved(lambda: self.editing.open_source(load_source(str(path))))
        else:
            self.editing.new(path)
