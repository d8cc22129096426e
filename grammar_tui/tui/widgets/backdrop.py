"""The dimmed panes behind a box. Textual's own way blends each segment anew, which takes longer than the box."""

from functools import lru_cache

from rich.segment import Segment
from rich.style import Style as RichStyle
from textual.color import Color
from textual.css.styles import RulesMap
from textual.renderables.background_screen import BackgroundScreen
from textual.strip import Strip
from textual.style import Style
from textual.visual import RenderOptions, Visual


@lru_cache(maxsize=1024)
def _dimmed(style: RichStyle | None, veil: Color) -> RichStyle | None:
    return next(iter(BackgroundScreen.process_segments([Segment(" ", style)], veil))).style


class Backdrop(Visual):
    def __init__(self, behind: BackgroundScreen) -> None:
        self.screen, self.veil = behind.screen, behind.color

    def render_strips(self, width: int, height: int | None, style: Style, options: RenderOptions) -> list[Strip]:
        return [
            Strip([Segment(text, _dimmed(look, self.veil)) for text, look, _ in strip], strip.cell_length)
            for strip in self.screen._compositor.render_strips()[:height]
        ]

    def get_optimal_width(self, rules: RulesMap, container_width: int) -> int:
        return container_width

    def get_height(self, rules: RulesMap, width: int) -> int:
        return self.screen.size.height
