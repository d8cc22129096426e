"""The way from the menu to the drawn automaton."""

from dataclasses import dataclass

from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.drawings.automaton import AutomatonPage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View


@dataclass
class Pictures:
    session: Session
    view: View
    layout: PaneLayout

    @command(Menu.FINDING, "Draw the LR automaton (DFA) as a state diagram", short="automaton picture")
    def automaton(self) -> None:
        page = self.layout.page(AutomatonPage)
        if page.offered:
            self.layout.jump(page)
        else:
            self.session.set_method("lr0")
            self.view.recompute(lambda: self.layout.jump(page))
