"""The debugger's frame: its panes, bars, boxes and messages."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from textual.app import App, ComposeResult
from textual.containers import Container
from textual.events import Event, Key, MouseDown, Resize

from grammar_tui.explain.facts import Fact
from grammar_tui.model.words import visible
from grammar_tui.render.lines import Line, width_of
from grammar_tui.tui.pages.answer import AnswerPage
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.chart import ChartPage, DetailsPage
from grammar_tui.tui.pages.code import CodePage
from grammar_tui.tui.pages.conflicts import ConflictsPage
from grammar_tui.tui.pages.grammar import RulesPage, SourcePage
from grammar_tui.tui.pages.input import TextPage, TokensPage
from grammar_tui.tui.pages.run import CoveragePage, StackPage
from grammar_tui.tui.pages.sets import PredictPage, SetsPage
from grammar_tui.tui.pages.states import StatesPage
from grammar_tui.tui.pages.stepper import StepperPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.pages.tree import LeftmostPage, RightmostPage, TreePage
from grammar_tui.tui.state import highlights
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.system.paths import user_path
from grammar_tui.tui.widgets.bars import Bar, footer_line, strip_line, tabs_line
from grammar_tui.tui.widgets.dialogs import Dialog, Offer, Reading
from grammar_tui.tui.widgets.painter import Painter
from grammar_tui.tui.widgets.pane import Pane

if TYPE_CHECKING:
    from grammar_tui.tui.widgets.editor import GrammarEditor

Value = TypeVar("Value")
AnyPage = TypeVar("AnyPage", bound=Page)

LAYOUT: dict[str, list[type[Page]]] = {
    "grammar": [RulesPage, SourcePage, CoveragePage],
    "sets": [SetsPage, PredictPage, DetailsPage],
    "table": [TablePage, StatesPage, ConflictsPage, TextPage, TokensPage, ChartPage, CodePage],
    "stepper": [StepperPage],
    "tree": [TreePage, LeftmostPage, RightmostPage, StackPage],
}
ROOMY = (100, 30)  # the least size at which all the panes show


class Place(NamedTuple):
    page: Page
    row: int
    column: int
    top: int


class Frame(App[None]):
    CSS_PATH = Path(__file__).with_name("debugger.tcss")
    AUTO_FOCUS = "#stepper, Dialog Input, Dialog Pane, CommandInput"

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.painter = Painter(self)
        self.panes = [
            Pane([page(session) for page in pages], self.painter, number, name)
            for number, (name, pages) in enumerate(LAYOUT.items(), 1)
        ]
        self.stepper = self.pane = self.panes[3]
        self.upper = self.panes[0]  # the pane above the stepper on a small screen
        self.zoomed = False
        self.jumps: list[Place] = []
        self.bars = [
            Bar(lambda size: strip_line(session, size), self.painter, "strip"),
            Bar(lambda size: tabs_line(self.panes, size), self.painter, "tabs"),
            Bar(
                lambda size: footer_line(session, None if self.editor else self.pane.page.hints, size),
                self.painter,
                "footer",
            ),
        ]
        self.box = Container(*(self.panes[n] for n in (0, 2, 1, 3, 4)), id="panes")
        self.editor: GrammarEditor | None = None

    def compose(self) -> ComposeResult:
        yield from (self.bars[0], self.bars[1], self.box, self.bars[2])

    def on_resize(self, event: Resize) -> None:
        self.arrange(*event.size)

    def watch_theme(self) -> None:
        self.painter.forget()

    def on_descendant_focus(self) -> None:
        if self.focused in self.panes and self.focused is not self.pane:
            assert isinstance(self.focused, Pane)
            self.focus_pane(self.focused)

    def arrange(self, width: int, height: int) -> None:
        tabbed = self.zoomed or width < ROOMY[0] or height < ROOMY[1]
        for pane in self.panes:
            pane.display = pane is self.pane if self.zoomed else not tabbed or pane in (self.upper, self.stepper)
        if self.editor:
            self.editor.display, self.panes[0].display = self.panes[0].display, False
        self.box.set_class(self.editor is not None, "editing")
        self.box.set_class(tabbed, "tabbed").set_class(self.zoomed, "zoomed")
        self.bars[1].display = tabbed
        for bar in self.bars:
            bar.refresh()

    def bring_up(self, pane: Pane) -> None:
        """Make the pane visible, if the screen is small."""
        if pane is not self.stepper:
            self.upper = pane
        self.arrange(*self.size)

    def focus_pane(self, pane: Pane) -> None:
        if self.editor:
            self.call_later(self.run_action, "leave_editor")
        self.pane = pane
        self.bring_up(pane)
        self.screen_stack[0].set_focus(pane, scroll_visible=False)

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
        self.jumps.append(Place(here, here.row, here.column, here.top))
        self.open_page(page, *facts)

    def redraw(self, follow: bool = False) -> None:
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

    def say(self, text: str, severity: Literal["information", "warning", "error"] = "information") -> None:
        """In the bottom line, where it hides nothing, if it fits there. The next key takes it away."""
        self._hush()
        if severity == "information" and width_of(text) < self.size.width - 18:
            self.session.message = visible(text)
            return
        self.notify(visible(text), severity=severity, markup=False, timeout=3 + len(text) / 25)

    def _hush(self) -> None:
        self.clear_notifications()
        self.session.message = ""
        self.bars[2].refresh()

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key | MouseDown) and not event.is_forwarded:
            if self.session.message or self._notifications:
                self._hush()
            if self.session.news and not self.editor:
                self.session.news = ""
                self.bars[2].refresh()
        await super().on_event(event)

    def ask(self, dialog: Dialog[Value], then: Callable[[Value], object]) -> None:
        def done(value: Value | None) -> None:
            if value is not None:
                then(value)

        self.push_screen(dialog, done)

    def show_text(
        self,
        title: str,
        make: Callable[[int], Iterable[Line]],
        then: Callable[[Fact], object],
        offers: Sequence[Offer] = (),
    ) -> None:
        self.ask(Reading(AnswerPage(self.session, title, make), self.painter, offers), then)

    def page_opened(self, page: object) -> None:
        """For pages whose content is worked out only when someone looks."""

    user_path = staticmethod(user_path)
