"""The keys that stop work, and offer the other keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.tui import guide
from grammar_tui.tui.commands.stepping import Stepping
from grammar_tui.tui.conditions import is_busy
from grammar_tui.tui.keys import Declaration, Menu, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import CommandMenu


@dataclass
class Program:
    session: Session
    view: View
    layout: PaneLayout
    commands: Mapping[str, Declaration]
    stepping: Stepping

    @command(Menu.PROGRAM, "Stop the work in progress", "escape", "stop", when=is_busy)
    def cancel(self) -> None:
        session = self.session
        self.stepping.pause()
        if session.busy:
            self.view.cancel("question")
            if self.view.cancel("session"):
                session.fault = GrammarTuiError("Stopped. Choose a method (m) or an input (i) to go on.")
            session.busy = ""
            self.view.redraw()

    @command(Menu.PROGRAM, "Command palette and themes", "ctrl+p", "palette")
    def command_palette(self) -> None:
        self.view.show_palette()

    @command(Menu.PROGRAM, "Menu of what can be done with the selection", "semicolon", "menu")
    def menu(self) -> None:
        if not self.view.boxes:
            self.stepping.pause()  # the selection must stay what it is
            page = self.layout.pane.page
            rows = partial(guide.narrowed, guide.menu_entries(self.commands, page))
            self.view.ask(CommandMenu(f"Menu: {page.title}", rows), self.view.run_later)

    @command(Menu.PROGRAM, "Help for this pane", "question_mark", "help")
    def help(self) -> None:
        page = self.layout.pane.page
        about, here = guide.ABOUT.get(page.title, ""), guide.suited(self.commands, page)
        self.view.show_text(f"Help: {page.title}", partial(guide.first_help, about, here, self.commands))

    @command(Menu.PROGRAM, "All the keys and marks")
    def all_keys(self) -> None:
        self.view.show_text("Keys", partial(guide.full_help, self.commands.values()))
