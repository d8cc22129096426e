"""The key that turns between the author's rules and the parser's."""

from dataclasses import dataclass

from grammar_tui.explain.facts import Fact
from grammar_tui.model.written import DISPLAY
from grammar_tui.tui.keys import Menu, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View


def has_expansion(session: Session, _selection: Fact | None = None) -> bool:
    return bool(session.analysis and session.analysis.written.settings.written)


@dataclass
class Expanding:
    session: Session
    view: View
    layout: PaneLayout

    def __post_init__(self) -> None:
        DISPLAY.expanded = False

    @command(Menu.PANES, "EBNF and Lark rules as written, or expanded", "V", "expansion", when=has_expansion)
    def expansion(self) -> None:
        session = self.session
        if not has_expansion(session):
            self.view.say("These rules have no options or repetitions to expand.")
            return
        places = [(pane, pane.page.selected()) for pane in self.layout.panes[:3] if pane.page.ready]
        DISPLAY.expanded = not DISPLAY.expanded
        self.layout.jumps.clear()  # they know rows, which have moved
        self.layout.redraw()
        for pane, fact in places:
            pane.go_to([fact] if fact else [])
        errors = session.trace.errors if session.trace else []
        if any(error.diagnosis and error.diagnosis.cause == "conflict" for error in errors):
            session.rerun(session.run_options)  # the advice cites rules
            self.view.recompute()
        self.view.say("Rules are shown as the parser has them." if DISPLAY.expanded else "Rules are shown as written.")
