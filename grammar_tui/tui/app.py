"""The debugger, and the keys that choose what it works on."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.constants import DEFAULT_THEME
from textual.screen import Screen
from textual.theme import Theme

from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.engine.samples import samples
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.properties.lint import likely_starts
from grammar_tui.tui.commands.branching import Branching
from grammar_tui.tui.commands.learning import Learning
from grammar_tui.tui.commands.workbench import Workbench
from grammar_tui.tui.keys import KEYS, bindings, help_lines
from grammar_tui.tui.pages.input import TextPage
from grammar_tui.tui.state.document import Document
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.state.settings import load_settings, save_settings
from grammar_tui.tui.system.signals import end_on_signals
from grammar_tui.tui.widgets.dialogs import Picker


class Debugger(Learning, Workbench, Branching):
    TITLE = "grammar-tui"
    BINDINGS: ClassVar[list[BindingType]] = [*bindings(), Binding("ctrl+c", "quit", priority=True)]

    def __init__(
        self,
        source: Source | None,
        options: Options | None = None,
        method: str | None = None,
        text: Source | None = None,
        recover: str = "none",
    ) -> None:
        document = None if source is None else Document(source)
        super().__init__(Session(document, options or Options(), method, text, RunOptions(recover=recover)))

    def on_mount(self) -> None:
        if (theme := load_settings().get("theme")) in list(self.available_themes):
            self.theme = str(theme)
        self.theme_changed_signal.subscribe(self, self._remember_theme)
        end_on_signals(lambda status: self.exit(return_code=status))  # restores the terminal, keeps unsaved text
        self.arrange(*self.size)
        if self.session.source is None:
            self.action_pick_sample()
        if self.session.text and self.session.text.path:
            self.panes[2].turn_to(self.page(TextPage))
            self.bring_up(self.panes[2])
        self.recompute()

    def _remember_theme(self, theme: Theme) -> None:
        settings = load_settings()
        if settings.get("theme", DEFAULT_THEME) != theme.name:
            save_settings(settings | {"theme": theme.name})

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        yield SystemCommand("Theme", "Change the colours", self.action_change_theme)
        for key in KEYS.values():
            if key.action != "command_palette":
                yield SystemCommand(key.help, f"key: {key.label}", partial(self.run_action, key.action))
        for method in METHODS.values():
            yield SystemCommand(f"Method: {method.title}", method.summary, partial(self.action_method, method.key))

    def action_help(self) -> None:
        self.show_text("Keys", help_lines, self.visit)

    def action_cancel(self) -> None:
        session = self.session
        self.pause()
        if session.busy:
            self.workers.cancel_group(self, "question")
            if self.workers.cancel_group(self, "session"):
                session.fault = GrammarTuiError("Stopped. Choose a method (m) or an input (i) to go on.")
            session.busy = ""
            self.redraw()

    def action_method(self, method: str) -> None:
        self.pause()
        self.session.set_method(method)
        self.recompute()

    def action_next_method(self) -> None:
        method = self.session.method
        self.action_method(USUAL[(USUAL.index(method) + 1) % len(USUAL)] if method in USUAL else USUAL[0])

    def action_pick_method(self) -> None:
        verdicts = self.session.verdicts
        choices = [
            (f"{method.title:<20}{verdicts[key].reason if key in verdicts else method.summary}", key)
            for key, method in METHODS.items()
        ]
        self.ask(Picker("Method", choices), self.action_method)

    def action_pick_start(self) -> None:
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
            self.ask(Picker("Start symbol", choices), self._set_start)

    def _set_start(self, name: str) -> None:
        session = self.session
        session.options = replace(session.options, start=name)
        if session.text and session.text.name == EXAMPLE:
            session.text = None
        self.recompute()

    def action_pick_sample(self) -> None:
        choices: list[tuple[str, Path | str]] = [(f"{s.path.name:<20}{s.title}", s.path) for s in samples()]
        choices.insert(1, (f"{'(new)':<20}Type or paste your own grammar", ""))
        picker = Picker("Sample grammars", choices, "type to narrow the list, or paste a grammar")
        picker.from_paste = str
        self.ask(picker, self._open_sample)

    def _open_sample(self, path: Path | str) -> None:
        if isinstance(path, Path):
            self.unless_unsaved(lambda: self.open_source(load_source(str(path))))
        else:
            self.action_new(path)
