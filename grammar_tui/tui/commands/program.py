"""The keys that stop work, and list the other keys."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from textual.binding import Binding

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.render.lines import Line, Piece, padded, wrapped
from grammar_tui.tui.commands.stepping import Stepping
from grammar_tui.tui.keys import Declaration, Menu, by_menu, command, label_of
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.pane import Pane

MARKS = {
    "▶": "the rule, row or item that the step or the selection is about",
    "●": "a breakpoint",
    "[r3]": "the cell that it reads",
    "⟦ ⟧": "the handle, or the symbol that is expanded next",
    "s6/r5": "a conflict: shift to state 6, or reduce by rule 5",
    "s6*": "a conflict that precedence has settled",
    "⇒ 4": "a transition to state 4",
    "✗4": "in the top line, a method with 4 conflicts",
}


@dataclass
class Program:
    session: Session
    view: View
    commands: Collection[Declaration]
    stepping: Stepping

    @command(Menu.PROGRAM, "Stop the work in progress", "escape", "stop")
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

    @command(Menu.PROGRAM, "Help", "question_mark", "help")
    def help(self) -> None:
        self.view.show_text("Keys", partial(help_lines, self.commands))


def help_lines(commands: Iterable[Declaration], size: int) -> Iterator[Line]:
    groups = {title: [(key.label, key.help) for key in keys] for title, keys in by_menu(commands).items()}
    moves = [b for b in Pane.BINDINGS if isinstance(b, Binding)]
    groups["Inside a pane"] = [(" ".join(map(label_of, b.key.split(","))), b.description.capitalize()) for b in moves]
    groups["Marks"] = list(MARKS.items())
    for title, rows in groups.items():
        yield [Piece(title, "heading")]
        for label, text in rows:
            yield from wrapped([*padded([Piece(f" {label}", "dot")], 12), Piece(text)], size, 12)
        yield []
    yield from wrapped(
        [Piece("A click selects, and a double click asks why. Tabs, methods and keys can be clicked.")], size
    )
