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

_ONLY_INK = {"", *(role for role, look in ROLES.items() if look.effects in ("", "bold", "italic") and role != "lit")}


class Painter:
    def __init__(self, app: App[Any]) -> None:
        self.app = app
        self._styles: dict[tuple[Style, str], Style] = {}

    def forget(self) -> None:
        self._styles.clear()

    def style(self, base: Style, role: str) -> Style:
        key = (base, role)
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

    def segments(self, line: Line, base: Style, size: int, left: int = 0) -> list[Segment]:
        """The `size` cells from column `left`, with … where more lies beyond."""
        segments: list[Segment] = []
        used, last = 0, None
        for text, role, _ in line:
            # Fewer segments are quicker to send, and a space looks the same in any plain colour.
            if role == last or (last in _ONLY_INK and role in _ONLY_INK and not text.strip()):
                segments[-1] = Segment(segments[-1].text + text, segments[-1].style)
            else:
                segments.append(Segment(text, self.style(base, role)))
                last = role
            used += width_of(text)
            if used > left + size and text.strip():
                return [
                    *Strip(segments).crop_extend(left, left + size - 1, base),
                    Segment("…", self.style(base, "dim")),
                ]
        if not left and used <= size:
            return [*segments, Segment(" " * (size - used), base)]
        return list(Strip(segments).crop_extend(left, left + size, base))


def highlighted(line: Line, size: int, lit: Container[Fact], cursor: Piece | None) -> Line:
    """The line with the cursor and the lights put in, as far as `size` cells can show it."""
    result, used = [], 0
    for piece in line:
        if piece is cursor or (piece.fact is not None and piece.fact in lit):
            piece = piece._replace(role=f"{piece.role} {'cursor' if piece is cursor else 'lit'}")
        result.append(piece)
        used += width_of(piece.text)
        if used > size and piece.text.strip():
            break
    return result
