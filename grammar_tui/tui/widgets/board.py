"""The area that holds the panes, whose borders can be dragged."""

from collections.abc import Callable

from textual import events
from textual.containers import Container
from textual.widget import Widget

from grammar_tui.tui.space.tiles import Tiles


class Board(Container):
    def __init__(self, *panes: Widget, place_border: Callable[[str, int], None]) -> None:
        super().__init__(*panes, id="panes")
        self.tiles = Tiles({}, {})
        self._place_border = place_border
        self._held: dict[str, int] = {}  # how far each border is from the pointer; a corner holds two

    def _point(self, event: events.MouseEvent) -> tuple[int, int]:
        return event.screen_x - self.region.x, event.screen_y - self.region.y

    def on_mouse_down(self, event: events.MouseDown) -> None:
        x, y = self._point(event)
        borders = self.tiles.borders.items() if event.button == 1 else ()
        self._held = {name: border.first - border.distance(x, y) for name, border in borders if border.touches(x, y)}

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if not event.button:  # it was let go outside
            self._held = {}
        for name, gap in self._held.items():
            if border := self.tiles.borders.get(name):
                self._place_border(name, border.distance(*self._point(event)) + gap)

    def on_mouse_up(self) -> None:
        self._held = {}
