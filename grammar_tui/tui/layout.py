"""The panes and bars: which of them show, which has the focus, and what they light."""

from collections.abc import Callable, Hashable, Mapping
from operator import is_
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from textual.app import App, ComposeResult
from textual.geometry import Region, Size
from textual.widget import Widget

from grammar_tui.explain.facts import Fact
from grammar_tui.tui.keys import Declaration
from grammar_tui.tui.pages.ambiguities import AmbiguitiesPage
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.chart import ChartPage, DetailsPage
from grammar_tui.tui.pages.code import CodePage
from grammar_tui.tui.pages.conflicts import ConflictsPage
from grammar_tui.tui.pages.drawings.automaton import AutomatonPage
from grammar_tui.tui.pages.drawings.railroad import RailroadPage
from grammar_tui.tui.pages.grammar import RulesPage, SourcePage
from grammar_tui.tui.pages.input import TextPage, TokensPage
from grammar_tui.tui.pages.reading import ReadingPage
from grammar_tui.tui.pages.run import CoveragePage, StackPage
from grammar_tui.tui.pages.sets import PredictPage, SetsPage
from grammar_tui.tui.pages.states import StatesPage
from grammar_tui.tui.pages.stepper import StepperPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.pages.tree import LeftmostPage, RightmostPage, TreePage
from grammar_tui.tui.space.tiles import Tiles
from grammar_tui.tui.space.wishes import PLENTY, Wish
from grammar_tui.tui.state import highlights
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.widgets.bars import Bar, footer_line, strip_line, tabs_line
from grammar_tui.tui.widgets.board import Board
from grammar_tui.tui.widgets.painter import Painter
from grammar_tui.tui.widgets.pane import Pane

if TYPE_CHECKING:
    from grammar_tui.tui.widgets.editor import GrammarEditor

AnyPage = TypeVar("AnyPage", bound=Page)

LAYOUT: dict[str, list[type[Page]]] = {
    "grammar": [RulesPage, SourcePage, CoveragePage, RailroadPage],
    "sets": [SetsPage, PredictPage, DetailsPage],
    "table": [
        TablePage,
        StatesPage,
        ConflictsPage,
        TextPage,
        TokensPage,
        ChartPage,
        AmbiguitiesPage,
        CodePage,
        ReadingPage,
        AutomatonPage,
    ],
    "stepper": [StepperPage],
    "tree": [TreePage, LeftmostPage, RightmostPage, StackPage],
}
ROOMY = (100, 30)  # the least size at which all the panes show


class Place(NamedTuple):
    page: Page
    row: int
    column: int
    top: int
    bookmark: Hashable


def _put(widget: Widget, region: Region | None) -> None:
    widget.display = region is not None
    if region is not None:
        widget.styles.offset = region.offset
        widget.styles.width, widget.styles.height = region.size


class PaneLayout:
    def __init__(self, app: App[None], session: Session, commands: Mapping[str, Declaration]) -> None:
        self._app, self.session = app, session
        self.painter = Painter(app)
        self.on_page_opened: list[Callable[[Page], None]] = []  # for what is worked out only when someone looks
        self.panes = [
            Pane([page(session) for page in pages], self.painter, number, name)
            for number, (name, pages) in enumerate(LAYOUT.items(), 1)
        ]
        self.stepper = self.pane = self.panes[3]
        self.upper = self.panes[0]  # the pane above the stepper on a small screen
        self.zoomed = self._spread = False
        self.jumps: list[Place] = []
        self.bars = [
            Bar(lambda size: strip_line(session, size), self.painter, "strip"),
            Bar(lambda size: tabs_line(self.panes, size), self.painter, "tabs"),
            Bar(
                lambda size: footer_line(session, commands, None if self.editor else self.pane.page.hints, size),
                self.painter,
                "footer",
            ),
        ]
        self.footer = self.bars[2]
        self.box = Board(*(self.panes[n] for n in (0, 2, 1, 3, 4)), place_border=self.place_border)
        self.placed: dict[str, float] = {}  # the borders that the user has moved
        self._wishes = dict.fromkeys(LAYOUT, PLENTY)
        self._wished_for: tuple[object, ...] = (None, None, None)
        self.editor: GrammarEditor | None = None

    def compose(self) -> ComposeResult:
        yield from (self.bars[0], self.bars[1], self.box, self.footer)

    def arrange(self, size: Size | None = None) -> None:
        width, height = self._app.size if size is None else size
        spread = self._spread = self.upper.page.spreads
        tabbed = self.zoomed or spread or width < ROOMY[0] or height < ROOMY[1]
        self.bars[1].display = tabbed and not self.editor
        area = Region(0, 0, width, max(height - 2 - self.bars[1].display, 0))
        tiles = self.box.tiles = Tiles(self._wishes, self.placed)
        if self.zoomed:
            tiles.regions[self.focused_name] = area
        elif self.editor:
            tiles.beside_editor(area)
        elif spread:
            tiles.picture_above_stepper(area, str(self.upper.id))
        elif tabbed:
            tiles.one_above_stepper(area, str(self.upper.id))
        else:
            tiles.all_panes(area)
        for widget in (*self.panes, *([self.editor] if self.editor else [])):
            _put(widget, tiles.regions.get(str(widget.id)))
        for bar in self.bars:
            bar.refresh()

    @property
    def focused_name(self) -> str:
        return str((self.editor or self.pane).id)

    def fit(self) -> None:
        """Size the panes anew once there is another grammar, table or run, but not under the hands of a typist."""
        session = self.session
        subjects = (session.sets, session.table, session.trace)
        if self.editor or not (session.trace or session.fault) or all(map(is_, subjects, self._wished_for)):
            return
        self._wished_for = subjects
        for pane in self.panes:
            widths, heights, _ = zip(*(page.wish() for page in pane.pages if page.offered), strict=True)
            tabs = sum(len(page.title) + 1 for page in pane.tabs) + 9
            self._wishes[str(pane.id)] = Wish(max(widths) + 4, max(heights) + 2, tabs)  # frame, gutter and scroll bar
        self.arrange()

    def place_border(self, name: str, first: int) -> None:
        self.placed[name] = first / max(self.box.tiles.borders[name].span, 1)
        self.arrange()

    def bring_up(self, pane: Pane) -> None:
        """Make the pane visible, if the screen is small."""
        if pane is not self.stepper:
            self.upper = pane
        self.arrange()

    def focus_pane(self, pane: Pane) -> None:
        if self.editor:
            self._app.call_later(self._app.run_action, "leave_editor")
        self.pane = pane
        self.bring_up(pane)
        self._app.screen_stack[0].set_focus(pane, scroll_visible=False)

    def page(self, kind: type[AnyPage]) -> AnyPage:
        return next(page for pane in self.panes for page in pane.pages if type(page) is kind)

    def pane_of(self, page: Page) -> Pane:
        return next(pane for pane in self.panes if page in pane.pages)

    def open_page(self, page: Page, *facts: Fact) -> None:
        """Focus the page, with its cursor on the first of the facts that it shows."""
        pane = self.pane_of(page)
        pane.turn_to(page)
        self.focus_pane(pane)
        self.page_opened(page)
        if facts:
            self.light(highlights.of_fact(self.session, facts[0]), pane)
            pane.go_to(facts)

    def jump(self, page: Page, *facts: Fact) -> None:
        here = self.pane.page
        self.jumps.append(Place(here, here.row, here.column, here.top, here.bookmark()))
        self.open_page(page, *facts)

    def redraw(self, follow: bool = False) -> None:
        self.fit()
        if self._spread != self.upper.page.spreads:  # another method may have no picture
            self.arrange()
        for pane in self.panes:
            pane.sync(follow)
        if self.editor:
            self.editor.show_state()
        for bar in self.bars:
            bar.refresh()

    def light(self, facts: list[Fact], origin: Pane | None = None) -> None:
        """Light these facts, and have every pane but the origin scroll to them."""
        self.session.lights = facts
        for pane in self.panes:
            pane.sync(follow=pane is not origin)

    def go_to_step(self, step: int, origin: Pane | None = None) -> None:
        if trace := self.session.trace:
            self.session.step = max(min(step, len(trace) - 1), 0)
            self.light(highlights.of_step(self.session), origin)
            self.footer.refresh()  # its keys suit the step

    def page_opened(self, page: Page) -> None:
        for listener in self.on_page_opened:
            listener(page)
