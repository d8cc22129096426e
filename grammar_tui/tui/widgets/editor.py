"""The text area that takes the grammar pane's place."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from rich.text import Span, Text
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.events import MouseDown
from textual.expand_tabs import expand_tabs_inline
from textual.geometry import Region
from textual.strip import Strip

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.words import shorten, visible
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.widgets.long_text import LongTextArea
from grammar_tui.tui.widgets.painter import Painter

# A text area would turn these into line feeds, and form feeds are common in yacc files.
_OTHER_BREAKS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\U00100000-\U0010fffd]")
_WORD = re.compile(
    r"""(?P<dim>(?:#|//)\s.*|/\*.*?\*/|\(\*.*?\*\))|(?P<terminal>(?<!\w)'[^']*'|"[^"]*")|<[^<>]+>|[^\W\d][-\w]*'*"""
)


def _swapped(text: str, these: str, those: str) -> str:
    for this, that in zip(these, those, strict=True):  # far quicker than str.translate
        text = text.replace(this, that)
    return text


class GrammarEditor(LongTextArea):
    """It is made once, and hidden between uses."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "app.leave_editor"), Binding("ctrl+s", "app.write")]

    def __init__(self, session: Session, painter: Painter) -> None:
        super().__init__(show_line_numbers=True, soft_wrap=False, id="editor", placeholder="S -> a S b | ε")
        self.session, self.painter = session, painter
        self.cursor_blink = self.display = False
        self.border_title = Content("1 Edit · esc ends · ctrl+s writes")
        self._stand_ins = _OTHER_BREAKS
        self._base, self._gutter, self._subtitle = Style(), Style(), ""
        self._inks: dict[tuple[Style, str], Style] = {}
        self._coloured_by: tuple[object, object] = (None, None)

    def begin(self, text: str) -> None:
        self._inks.clear()
        if text == self.content and self._stand_ins != _OTHER_BREAKS:
            self.history.clear()
            return
        unused = (chr(code) for code in range(0x10FFFD, 0xFFFFF, -1) if chr(code) not in text)
        self._stand_ins = "".join(islice(unused, len(_OTHER_BREAKS)))
        with self.prevent(self.Changed):
            self.load_text(_swapped(text, _OTHER_BREAKS, self._stand_ins))

    def show_from(self, row: int) -> None:
        """Scroll before the next layout, so that the text is painted only once."""
        self.set_scroll(0, max(row, 0))
        self.scroll_target_y = max(row, 0)
        self.call_after_refresh(self.scroll_cursor_visible)

    @property
    def content(self) -> str:
        return _swapped(self.text, self._stand_ins, _OTHER_BREAKS)

    def on_mouse_down(self, event: MouseDown) -> None:
        if event.get_content_offset(self) is None:  # dragging the border selects nothing
            event.prevent_default()

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base = self.rich_style  # slow to work out, so not once a line
        self._gutter = self._base + self.get_component_rich_style("text-area--gutter")
        return super().render_lines(crop)

    def _ink(self, role: str) -> Style:
        if (self._base, role) not in self._inks:
            style = self.painter.style(self._base, role)
            self._inks[self._base, role] = style.without_color + Style(color=style.color)
        return self._inks[self._base, role]

    def _words(self, line: str) -> Iterator[tuple[int, int, Style]]:
        grammar = self.session.analysis.written if self.session.analysis else None
        for match in _WORD.finditer(line[:1000]):
            symbol = grammar.by_name.get(match[0].strip("<>")) if grammar else None
            role = match.lastgroup or (
                grammar and symbol is not None and ("terminal" if grammar.is_terminal(symbol) else "nonterminal")
            )
            if role:
                yield *match.span(), self._ink(role)

    def _is_marked(self, row: int) -> bool:
        fault, (first, last) = self.session.read_fault, sorted(self.selection)
        bracket = self.matching_bracket_location
        return (
            first[0] <= row <= last[0]
            or (bracket is not None and bracket[0] == row)
            or (isinstance(fault, SourceError) and fault.line == row + 1)
        )

    def render_line(self, y: int) -> Strip:
        """A line with no cursor, selection or mark takes a far shorter way than the text area's."""
        left, row = self.scroll_offset.x, self.scroll_offset.y + y
        if row >= self.document.line_count or self._is_marked(row):
            return super().render_line(y)
        size, base = self.size.width - self.gutter_width, self._base
        line = expand_tabs_inline(_CONTROL.sub("\ufffd", self.document.get_line(row)[: left + 1000]), self.indent_width)
        segments, done = [], 0
        for start, end, ink in self._words(line):
            segments += [Segment(line[done:start], base), Segment(line[start:end], base + ink)]
            done = end
        text = Strip([*segments, Segment(line[done:], base)]).crop_extend(left, left + size, base)
        number = Segment(f"{row + 1:>{self.gutter_width - 2}}  ", self._gutter)
        return Strip([number, *text], self.size.width)

    def get_line(self, line_index: int) -> Text:
        line = _CONTROL.sub("\ufffd", self.document.get_line(line_index))
        text = Text(line, end="", no_wrap=True, spans=[Span(*word) for word in self._words(line)])
        fault = self.session.read_fault
        if isinstance(fault, SourceError) and fault.line == line_index + 1:
            text.stylize("underline reverse", fault.column - 1, fault.column)
        return text

    def show_state(self) -> None:
        fault = self.session.read_fault
        message = f"✗ line {fault.line}: {fault.message}" if isinstance(fault, SourceError) else ""
        subtitle = shorten(visible(message), max(self.size.width - 4, 8))
        if subtitle != self._subtitle:
            self._subtitle, self.border_subtitle = subtitle, Content(subtitle)
        if self._coloured_by[0] is not self.session.analysis or self._coloured_by[1] is not fault:
            self._coloured_by = (self.session.analysis, fault)
            self._line_cache.clear()
            self.refresh()
