"""The debugger's frame: its panes and bars, and keeping them true to the session."""

import os
from collections.abc import Awaitable, Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from textual.app import App, ComposeResult
from textual.containers import Container
from textual.events import Event, Key, MouseDown, Resize

from grammar_tui.analysis.lint import better_starts
from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.facts import Fact
from grammar_tui.model.diagnostics import as_error
from grammar_tui.model.words import visible
from grammar_tui.render.lines import Line, width_of
from grammar_tui.tables.lr_table import LRTable
from grammar_tui.tables.verdict import Table, Verdict
from grammar_tui.tui import lights
from grammar_tui.tui.bars import Bar, footer_line, strip_line, tabs_line
from grammar_tui.tui.dialogs import Dialog, Offer, Reading
from grammar_tui.tui.news import carried, classes_changed, what_changed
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
from grammar_tui.tui.painter import Painter
from grammar_tui.tui.pane import Pane
from grammar_tui.tui.pipeline import Pipeline
from grammar_tui.tui.session import Session

if TYPE_CHECKING:
    from grammar_tui.tui.editor import GrammarEditor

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


class Shell(App[None]):
    CSS_PATH = Path(__file__).with_name("debugger.tcss")
    AUTO_FOCUS = "#stepper, Dialog Input, Dialog Pane, CommandInput"

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.pipeline = Pipeline(session, self._show_progress)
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
        self._source_stands_in = self._zoomed_for_error = False
        self.editor: GrammarEditor | None = None
        self._verdicts_before: dict[str, Verdict] = {}
        self._unedited: Table | None = None  # as it was when the editor opened

    def compose(self) -> ComposeResult:
        yield from (self.bars[0], self.bars[1], self.box, self.bars[2])

    def on_resize(self, event: Resize) -> None:
        self.arrange(*event.size)

    def watch_theme(self) -> None:
        self.painter.forget()

    def on_unmount(self) -> None:
        self.pipeline.stop()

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
            self.light(lights.of_fact(self.session, facts[0]), pane)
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
            self.light(lights.of_step(self.session), origin)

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

    def start(self, group: str, work: Callable[[], Awaitable[None]]) -> None:
        """Run in the background, in place of any earlier work of the group."""

        async def guarded() -> None:
            try:
                await work()
            except Exception as fault:
                self.say(str(as_error(fault)), "error")
            self.redraw()

        self.run_worker(guarded, group=group, exclusive=True)  # type: ignore[arg-type]

    def recompute(self, then: Callable[[], object] | None = None) -> None:
        """Make whatever the session now lacks. Call after every change to it."""
        self.workers.cancel_group(self, "question")
        if self.session.table is None:
            self._forget_table()
        self.redraw()

        async def work() -> None:
            session = self.session
            before = self._before_edit(await self.pipeline.read())
            await self.pipeline.advance()
            self._choose_grammar_page()
            self.go_to_step(session.step)
            before()
            if session.trace and session.trace.tokens.notes and not self.editor:
                self.say(" ".join(session.trace.tokens.notes))
            if then:
                then()
            self.start("verdicts", self._judge)
            self.page_opened(self.panes[2].page)

        self.start("session", work)

    async def _judge(self) -> None:
        await self.pipeline.judge()
        session = self.session
        if session.news and (classes := classes_changed(self._verdicts_before, session.verdicts, session.method)):
            session.news, self._verdicts_before = f"{classes}; {session.news}", {}

    def _forget_table(self) -> None:
        self.workers.cancel_group(self, "causes")
        self.jumps.clear()
        # What they show or offer was numbered by the old grammar.
        for screen in self.screen_stack[:0:-1]:
            if isinstance(screen, Dialog) and screen.perishable:
                screen.close(None)

    def _before_edit(self, analysis: Analysis | None) -> Callable[[], None]:
        """Switch to a new analysis. Returns what to do once its table is there."""
        session, sets = self.session, self.session.sets
        old = self._unedited or session.table
        if analysis is None:
            return lambda: None
        places = [(pane, pane.page.selected(), pane.page.top) for pane in self.panes[:3] if pane.page.ready]
        self.workers.cancel_group(self, "verdicts")
        self.workers.cancel_group(self, "question")
        self._verdicts_before = session.verdicts
        session.set_analysis(analysis, keep_example=not self.editor or self._unedited is not None)
        if not self.editor:
            self._unedited = None
        self._forget_table()

        def after() -> None:
            if sets and session.sets:
                session.news = what_changed(old, session.table, session.method) if old and session.table else ""
                states = session.table.size if isinstance(session.table, LRTable) else 0
                for pane, fact, top in places:
                    if kept := carried(fact, sets.grammar, session.sets.grammar, states):
                        pane.page.top = top
                        pane.go_to([kept])
            elif not analysis.grammar.settings.start_chosen and better_starts(analysis.written_sets):
                self.say("Most rules cannot be reached from the first. Press S to choose the start symbol.", "warning")

        return after

    def page_opened(self, page: object) -> None:
        """For pages whose content is worked out only when someone looks."""

    @staticmethod
    def user_path(typed: str) -> str:
        """A typed path. `-` would be standard input, which the debugger is using."""
        return "./-" if typed.strip() == "-" else os.path.expanduser(typed.strip())

    async def open_editor(self, line: int) -> None:
        from grammar_tui.tui.editor import GrammarEditor  # a text area is slow to load

        self.focus_pane(self.panes[0])
        self.editor, self._unedited = GrammarEditor(self.session, self.painter), self.session.table
        await self.box.mount(self.editor, before=0)
        self.arrange(*self.size)
        self.editor.focus()
        self.editor.move_cursor((min(line, self.editor.document.line_count) - 1, 0), center=True)
        self.editor.show_state()

    def close_editor(self) -> None:
        editor, self.editor = self.editor, None
        if editor:
            editor.display = False
            editor.remove()
            if self.session.read == (self.session.source, self.session.options):
                self._unedited = None
            self.focus_pane(self.panes[0])
            self._choose_grammar_page()

    def _show_progress(self) -> None:
        self._choose_grammar_page()
        self.redraw()

    def _choose_grammar_page(self) -> None:
        """The source stands in until there are rules, and shows an error in its place."""
        session, pane, source = self.session, self.panes[0], self.page(SourcePage)
        if session.analysis is None or session.read_fault:
            self._source_stands_in |= pane.page is not source
            pane.turn_to(source)
            if (
                session.read_fault
                and session.analysis is None
                and not self.editor
                and session.source
                and session.source.text
            ):
                self.zoomed = self._zoomed_for_error = True
                self.focus_pane(pane)
        elif self._source_stands_in:
            self._source_stands_in = False
            if source.top == 0 or self._zoomed_for_error:
                pane.turn_to(self.page(RulesPage))
            if self._zoomed_for_error:
                self.zoomed = self._zoomed_for_error = False
                self.arrange(*self.size)
