"""The text area that takes the grammar pane's place."""

import re
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import TextArea

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.words import shorten, visible
from grammar_tui.tui.painter import Painter
from grammar_tui.tui.session import Session

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f]")
_WORD = re.compile(
    r"""(?P<dim>(?:#|//)\s.*|/\*.*?\*/|\(\*.*?\*\))|(?P<terminal>(?<!\w)'[^']*'|"[^"]*")|<[^<>]+>|[^\W\d][-\w]*'*"""
)


class GrammarEditor(TextArea):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "app.leave_editor"), Binding("ctrl+s", "app.write")]

    def __init__(self, session: Session, painter: Painter) -> None:
        assert session.source
        super().__init__(
            session.source.text, show_line_numbers=True, soft_wrap=False, id="editor", placeholder="S -> a S b | ε"
        )
        self.session, self.painter = session, painter
        self.cursor_blink = False
        self.border_title = Content("1 Edit · esc ends · ctrl+s writes")

    def get_line(self, line_index: int) -> Text:
        line = _CONTROL.sub("\ufffd", self.document.get_line(line_index))
        text, session = Text(line, end="", no_wrap=True), self.session
        grammar, base = session.analysis.written if session.analysis else None, self.rich_style
        for match in _WORD.finditer(line[:1000]):
            symbol = grammar.by_name.get(match[0].strip("<>")) if grammar else None
            role = match.lastgroup or (
                grammar and symbol is not None and ("terminal" if grammar.is_terminal(symbol) else "nonterminal")
            )
            if role:
                text.stylize(
                    self.painter.style(base, role).without_color
                    + type(base)(color=self.painter.style(base, role).color),
                    *match.span(),
                )
        fault = session.read_fault
        if isinstance(fault, SourceError) and fault.line == line_index + 1:
            text.stylize("underline reverse", fault.column - 1, fault.column)
        return text

    def show_state(self) -> None:
        fault = self.session.read_fault
        message = f"✗ line {fault.line}: {fault.message}" if isinstance(fault, SourceError) else ""
        self.border_subtitle = Content(shorten(visible(message), max(self.size.width - 4, 8)))
        self._line_cache.clear()
        self.refresh()
