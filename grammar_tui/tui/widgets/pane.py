"""A bordered pane with tabs, which draws its page line by line."""

from collections.abc import Callable, Hashable, Sequence
from typing import ClassVar, NamedTuple

from rich.segment import Segment
from rich.style import Style as RichStyle
from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.style import Style
from textual.widget import Widget

from grammar_tui.explain.facts import Fact, Link
from grammar_tui.model.words import shorten
from grammar_tui.render.lines import Line
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.widgets.painter import Painter, highlighted

FAR = 1 << 40
WHEEL_ROWS = 3
RIGHT_BUTTON = 3


class _Row(NamedTuple):
    """All that decides how one line of the pane looks."""

    mark: str
    line: Line
    left: int
    thumb: bool


class Pane(Widget, can_focus=True):
    """It scrolls by itself: a ScrollView lays the screen out anew whenever its length changes, as a tree's does."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1, 0)", "up"),
        Binding("down,j", "move(1, 0)", "down"),
        Binding("left,h", "move(0, -1)", "left; in the stepper, back"),
        Binding("right,l", "move(0, 1)", "right; in the stepper, forward"),
        Binding("pageup", "leaf(-1)", "a page up"),
        Binding("pagedown", "leaf(1)", "a page down"),
        Binding("home", f"move({-FAR}, 0)", "the first line"),
        Binding("end", f"move({FAR}, 0)", "the last line"),
        Binding("H", "move(0, -8)", "far left"),
        Binding("L", "move(0, 8)", "far right"),
    ]

    class Moved(Message):
        def __init__(self, pane: "Pane", activated: bool = False) -> None:
            super().__init__()
            self.pane, self.activated = pane, activated

    def __init__(self, pages: Sequence[Page], painter: Painter, number: int = 0, id: str | None = None) -> None:
        super().__init__(id=id)
        self.pages, self.painter, self.number = list(pages), painter, number
        self.page = pages[0]
        self._header: list[Line] = []
        self._rows: list[_Row] = []
        self._base = RichStyle()
        self._borders: object = None
        self._behind = True  # the page has not yet followed the latest lights
        self._pending: Callable[[], object] | None = None
        self._dragging = False
        self._drawn_size = Size()

    @property
    def tabs(self) -> list[Page]:
        return [page for page in self.pages if page.offered or page is self.page]

    def turn_to(self, page: Page) -> None:
        self.page, self._behind = page, True
        self.sync()

    def go_to(self, facts: Sequence[Fact]) -> None:
        """Put the cursor on the first of the facts, now or as soon as the pane has its size."""
        self._pending = lambda: self.page.go_to(facts)
        self.sync()

    def restore(self, row: int, column: int, top: int, bookmark: Hashable) -> None:
        def place() -> None:
            self.page.reopen(bookmark)
            self.page.row, self.page.column, self.page.top = max(min(row, len(self.page) - 1), 0), column, top

        self._pending = place
        self.sync()

    def prepare(self) -> bool:
        """False while the pane has no room, as when it is hidden."""
        size = self.size
        # The scroll bar's column is always kept, so that the width never jumps.
        if self.display and size.width > 4 and size.height:
            self.page.prepare(size.width - 1 - self.page.gutter, size.height)
            return True
        self.page.drop_if_stale()
        return False

    def sync(self, follow: bool = False, reveal: bool = False) -> None:
        """Redraw. `follow` first moves the cursor to what is lit; `reveal` scrolls to the cursor."""
        self._behind |= follow
        if not self.prepare():
            return
        page = self.page
        # Following must not push a line's beginning out of view; only the user's own moves may.
        sideways = reveal or page.frozen_labels or bool(self._pending)
        if self._behind:
            page.left = 0
            page.follow(page.session.lights)
            self._behind, reveal = not page.ready, True
        if self._pending:
            self._pending()
            self._pending, reveal = None, True
        self._header = page.header() if page.ready else []
        room = max(page.height - len(self._header), 1)
        if reveal:
            margin = min(room // 3, 2)
            if not page.top - room <= page.row < page.top + 2 * room:
                page.top = page.row - room // 3
            page.top = min(
                max(page.top, page.row + margin - room + 1),
                page.row if page.top == page.row else page.row - margin,
            )
        page.top = max(min(page.top, len(page) - room), 0)
        if reveal and sideways:
            page.scroll_sideways()
        self._header = page.header() if page.ready else []
        self._draw_borders()
        self._draw_rows(room)

    def _draw_rows(self, room: int) -> None:
        """Only the lines that changed are painted again."""
        page, lit = self.page, set(self.page.session.lights)
        length = max(page.height * room // max(len(page), 1), 1)
        first = (page.height - length) * page.top // max(len(page) - room, 1)
        thumb = range(first, first + length) if len(page) > room else range(0)
        rows = [_Row(" ", line, 0, y in thumb) for y, line in enumerate(self._header)]
        for row in range(page.top, page.top + room):
            cursor = page.cursor() if self.has_focus and row == page.row else None
            mark = page.mark(row) if row < len(page) else " "
            line = highlighted(page.get(row), page.left + page.width, lit, cursor)
            rows.append(_Row(mark, line, page.left, len(rows) in thumb))
        before, self._rows = self._rows, rows
        changed = [y for y, row in enumerate(rows) if y >= len(before) or row != before[y]]
        if changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def _draw_borders(self) -> None:
        room, caption = self.size.width - 4, self.page.caption()
        if self._borders != (self.page, room, caption, self.tabs):
            self._borders = (self.page, room, caption, self.tabs)
            self.border_title = self._tabs(room) if self.number else Content(shorten(self.page.title, room))
            self.border_subtitle = Content(shorten(caption, room))

    def _tabs(self, room: int) -> Content:
        """Whole titles only. A count stands for those left out, and leads to the next of them."""
        pages = self.tabs
        here = pages.index(self.page)
        shown, spare = list(pages), room - 2 - sum(len(page.title) + 1 for page in pages) - 1
        gap = " · " if spare >= 2 * (len(pages) - 1) else " "
        while len(shown) > 1 and spare < (3 if shown != pages else 0):
            spare += len(shown.pop(0 if shown[0] is not self.page else -1).title) + 1
        labels = [(page.title, page) for page in shown]
        if hidden := [page for page in pages[here:] + pages[:here] if page not in shown]:
            labels.append((f"+{len(hidden)}", hidden[0]))
        parts: list[str | tuple[str, Style]] = [f"{self.number} "]
        for label, page in labels:
            if page is self.page:
                parts.append((f"[{label}]" if len(pages) > 1 else label, Style(bold=True)))
            else:
                parts.append((label, Style.from_meta({"@click": f"app.tab({self.number}, {self.pages.index(page)})"})))
            parts.append(gap)
        return Content.assemble(*parts[:-1])

    def render_lines(self, crop: Region) -> list[Strip]:
        if self.size != self._drawn_size:
            self.on_resize()  # its message comes only after the old lines have been painted once more
            self._repaint_required = False  # all of it is being painted now
        self._base = self.rich_style  # slow to work out, so not once a line
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        if y >= len(self._rows):
            return Strip.blank(self.size.width, self._base)
        row, base, painter = self._rows[y], self._base, self.painter
        gutter = [Segment(row.mark, painter.style(base, "dot" if row.mark == "▶" else "bad"))] * self.page.gutter
        body = painter.segments(row.line, base, self.page.width, row.left)
        thumb = Segment("▐" if row.thumb else " ", painter.style(base, "dim"))
        return Strip([*gutter, *body, thumb], self.page.gutter + self.page.width + 1)

    def watch_has_focus(self, _has_focus: bool) -> None:
        super().watch_has_focus(_has_focus)
        self.sync()

    def _scroll_rows(self, top: int) -> None:
        self.page.top = top
        self.sync()

    def on_mouse_scroll_down(self) -> None:
        self._scroll_rows(self.page.top + WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self._scroll_rows(self.page.top - WHEEL_ROWS)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        offset = event.get_content_offset(self)
        self._dragging = offset is not None and offset.x == self.size.width - 1
        if self._dragging:
            self.capture_mouse()
            self.on_mouse_move(event)

    def on_mouse_move(self, event: events.MouseEvent) -> None:
        if self._dragging:
            self._scroll_rows(len(self.page) * (event.y - 1) // max(self.page.height - 1, 1))

    def on_mouse_up(self) -> None:
        if self._dragging:
            self._dragging = False
            self.release_mouse()

    def on_resize(self) -> None:
        self._drawn_size = self.size
        self._pending = self._pending or (None if self._behind else lambda: None)
        self.sync()

    def on_show(self) -> None:
        self.sync()

    def action_move(self, rows: int, columns: int) -> None:
        left = self.page.left
        self.page.move(rows, columns)
        self.sync(reveal=left == self.page.left)
        self.post_message(self.Moved(self))

    def action_leaf(self, direction: int) -> None:
        rows = direction * max(self.page.height - len(self._header) - 1, 2)
        self.page.top += rows
        self.action_move(rows, 0)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        row = self.page.top + offset.y - len(self._header) if offset else -1
        if offset and offset.x < self.size.width - 1 and self.page.top <= row < len(self.page):
            self.page.click(row, offset.x - self.page.gutter)
            self.sync()
            activates = event.chain > 1 or isinstance(self.page.selected(), Link)
            self.post_message(self.Moved(self, activates and event.button != RIGHT_BUTTON))
        if event.button == RIGHT_BUTTON and self.number:
            self.call_after_refresh(self.app.run_action, "menu")  # once the selection has had its effect

    def on_mouse_scroll_right(self) -> None:
        self.action_move(0, 1)

    def on_mouse_scroll_left(self) -> None:
        self.action_move(0, -1)
