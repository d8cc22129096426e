"""Turns lines into strips in the colours of the theme."""

from collections.abc import Container
from typing import Any

from rich.segment import Segment
from rich.style import Style
from textual.app import App
from textual.color import Color
from textual.strip import Strip

from grammar_tui.explain.facts import Fact
from grammar_tui.render.lines import Line, Piece, width_of
from grammar_tui.render.styles import ROLES


class Painter:
    def __init__(self, app: App[Any]) -> None:
        self.app = app
        self._styles: dict[tuple[str, Style, str], Style] = {}

    def style(self, base: Style, role: str) -> Style:
        key = (self.app.theme, base, role)
        if key not in self._styles:
            self._styles[key] = sum((self._look(base, name) for name in role.split()), base)
        return self._styles[key]

    def _look(self, base: Style, role: str) -> Style:
        look, theme = ROLES[role], self.app.current_theme
        style = Style.parse(look.effects)
        if self.app.no_color:
            return style
        if theme.ansi or not (base.color and base.bgcolor):
            return style + Style.parse(look.ansi)
        ground, ink = Color.from_rich_color(base.bgcolor), Color.from_rich_color(base.color)
        if role == "lit":
            return style + Style(bgcolor=ground.blend(Color.parse(theme.primary), 0.3).rich_color)
        if look.colour == "muted":
            return style + Style(color=ground.blend(ink, 0.66).rich_color)
        if look.colour:
            return style + Style(color=(ground + Color.parse(self.app.theme_variables[look.colour])).rich_color)
        return style

    def strip(
        self,
        line: Line,
        base: Style,
        size: int,
        left: int = 0,
        lit: Container[Fact] = (),
        cursor: Piece | None = None,
    ) -> Strip:
        """The `size` cells from column `left`, with … where more lies beyond."""
        segments, used = [], 0
        for piece in line:
            role = piece.role
            if piece is cursor:
                role += " cursor"
            elif piece.fact is not None and piece.fact in lit:
                role += " lit"
            segments.append(Segment(piece.text, self.style(base, role)))
            used += width_of(piece.text)
            if used > left + size and piece.text.strip():
                more = Strip([Segment("…", self.style(base, "dim"))])
                return Strip.join([Strip(segments).crop_extend(left, left + size - 1, base), more])
        return Strip(segments).crop_extend(left, left + size, base)
