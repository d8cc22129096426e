"""The text area that takes the grammar pane's place."""

import re
from itertools import islice
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import TextArea

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.words import shorten, visible
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.widgets.painter import Painter

# A text area would turn these into line feeds, and form feeds are common in yacc files.
_OTHER_BREAKS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\U00100000-\U0010fffd]")
_WORD = re.compile(
    r"""(?P<dim>(?:#|//)\s.*|/\*.*?\*/|\(\*.*?\*\))|(?P<terminal>(?<!\w)'[^']*'|"[^"]*")|<[^<>]+>|[^\W\d][-\w]*'*"""
)


class GrammarEditor(TextArea):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "app.leave_editor"), Binding("ctrl+s", "app.write")]

    def __init__(self, session: Session, painter: Painter) -> None:
        assert session.source
        text = session.source.text
        unused = (chr(code) for code in range(0x10FFFD, 0xFFFFF, -1) if chr(code) not in text)
        self._stand_ins = "".join(islice(unused, len(_OTHER_BREAKS)))
        text = text.translate(str.maketrans(_OTHER_BREAKS, self._stand_ins))
        super().__init__(text, show_line_numbers=True, soft_wrap=False, id="editor", placeholder="S -> a S b | ε")
        self.session, self.painter = session, painter
        self.cursor_blink = False
        self.border_title = Content("1 Edit · esc ends · ctrl+s writes")

    @property
    def content(self) -> str:
        return self.text.translate(str.maketrans(self._stand_ins, _OTHER_BREAKS))

    def render_lines(self, crop: Region) -> list[Strip]:
        """Behind a box, the screen may still draw an editor that has been removed, and has lost its styles."""
        return (
            super().render_lines(crop) if self.display and self.is_attached else [Strip.blank(crop.width)] * crop.height
        )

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
                style = self.painter.style(base, role)
                text.stylize(style.without_color + Style(color=style.color), *match.span())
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
