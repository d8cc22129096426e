"""The debugger, and the keys that choose what it works on."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen

from grammar_tui.analysis.lint import likely_starts
from grammar_tui.engine.analysis import EXAMPLE
from grammar_tui.engine.constructions import Options
from grammar_tui.engine.methods import METHODS, USUAL
from grammar_tui.engine.samples import samples
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.decoding import load_source
from grammar_tui.render.grid import grid_of
from grammar_tui.tui.dialogs import Picker
from grammar_tui.tui.finding import Finding
from grammar_tui.tui.keys import KEYS, bindings, help_lines
from grammar_tui.tui.pages.conflicts import ConflictsPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.session import Session
from grammar_tui.tui.stepping import Stepping


class Debugger(Stepping, Finding):
    TITLE = "grammar-tui"
    BINDINGS: ClassVar[list[BindingType]] = [*bindings(), Binding("ctrl+c", "quit", priority=True)]

    def __init__(
        self,
        source: Source | None,
        options: Options | None = None,
        method: str | None = None,
        text: Source | None = None,
    ) -> None:
        super().__init__(Session(source, options or Options(), method, text))
        self._conflict: Cell | None = None

    def on_mount(self) -> None:
        self.arrange(*self.size)
        if self.session.source is None:
            self.action_pick_sample()
        self.recompute()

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
                (grammar.labels[n] + "   (no other rule uses it)" * (n in likely), grammar.names[n])
                for n in dict.fromkeys((*likely, *others))
            ]
            self.ask(Picker("Start symbol", choices), self._set_start)

    def _set_start(self, name: str) -> None:
        assert self.session.source
        self.session.options = replace(self.session.options, start=name)
        self._open(self.session.source)

    def action_pick_sample(self) -> None:
        self.ask(
            Picker("Sample grammars", [(f"{s.path.name:<20}{s.title}", s.path) for s in samples()]),
            self._open_sample,
        )

    def _open_sample(self, path: Path) -> None:
        session = self.session
        session.options = replace(session.options, start=None, notation=None)
        if session.source:
            session.text = None
        self.zoomed = False
        self.focus_pane(self.stepper)
        self._open(load_source(str(path)))

    def _open(self, source: Source) -> None:
        session = self.session
        self.pause()
        if session.text and session.text.name == EXAMPLE:
            session.text = None
        session.set_source(source)
        self.recompute()

    def action_conflict(self, direction: int) -> None:
        session = self.session
        if session.table is None:
            return
        cells = [Cell(*cell) for cell in grid_of(session.table).conflicts()]
        if not cells:
            self.say(f"{METHODS[session.method].title} has no conflicts here. Press m to try another method.")
            return
        index = (cells.index(self._conflict) + direction) % len(cells) if self._conflict in cells else min(direction, 0)
        self._conflict = cells[index]
        listed = self.pane.page is self.page(ConflictsPage)
        self.open_page(self.page(ConflictsPage) if listed else self.page(TablePage), self._conflict)
