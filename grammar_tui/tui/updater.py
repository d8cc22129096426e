"""Keeps the panes true to the session, as the grammar, the method and the input change."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from grammar_tui.engine.analysis import Analysis
from grammar_tui.families.family import Family
from grammar_tui.properties.lint import better_starts
from grammar_tui.tables.verdict import Verdict
from grammar_tui.tui.background.assessing import assess, compare
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.ambiguities import AmbiguitiesPage
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.chart import ChartPage, DetailsPage
from grammar_tui.tui.pages.grammar import RulesPage, SourcePage
from grammar_tui.tui.pages.input import TextPage
from grammar_tui.tui.pages.reading import ReadingPage
from grammar_tui.tui.pages.sets import SetsPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.state.edit_summary import carried, classes_changed, what_changed
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Dialog

if TYPE_CHECKING:
    from grammar_tui.tui.widgets.editor import GrammarEditor

_FRONT: dict[str, type[Page]] = {"chart": ChartPage, "choices": AmbiguitiesPage}


class Updater:
    def __init__(self, session: Session, view: View, layout: PaneLayout) -> None:
        self.session, self.view, self.layout = session, view, layout
        layout.on_page_opened.append(self._choose_family_pages)
        self._view = "table"  # that of the last family of methods
        self.pipeline = Pipeline(session, self._show_progress)
        self._source_stands_in = self._zoomed_for_error = False
        self._verdicts_before: dict[str, Verdict] = {}
        self._unedited: Family | None = None  # as it was when the editor opened
        self._editor: GrammarEditor | None = None

    def recompute(self, then: Callable[[], object] | None = None) -> None:
        """Make whatever the session now lacks. Call after every change to it."""
        self.view.cancel("question")
        if self.session.table is None:
            self._forget_table()
        self.layout.redraw()

        async def work() -> None:
            session = self.session
            before = self._before_edit(await self.pipeline.read())
            await self.pipeline.advance()
            self._choose_grammar_page()
            self.layout.fit()
            self.layout.go_to_step(session.step)
            before()
            if session.trace and session.trace.tokens.notes and not self.layout.editor:
                self.view.say(" ".join(session.trace.tokens.notes))
            if then:
                then()
            self.view.start("verdicts", self._judge)
            self.layout.page_opened(self.layout.panes[2].page)

        self.view.start("session", work)

    async def _judge(self) -> None:
        await compare(self.session, self.pipeline)
        self._assess()
        await self.pipeline.judge()
        session = self.session
        if session.news and (classes := classes_changed(self._verdicts_before, session.verdicts, session.method)):
            session.news, self._verdicts_before = f"{classes}; {session.news}", {}

    def _assess(self) -> None:
        """Not for each key that is typed."""
        if not self.layout.editor:
            self.view.start("effects", partial(assess, self.session, self.pipeline))

    def _forget_table(self) -> None:
        self.view.cancel("effects")
        self.view.cancel("causes")
        self.layout.jumps.clear()
        # What they show or offer was numbered by the old grammar.
        for screen in reversed(self.view.boxes):
            if isinstance(screen, Dialog) and screen.perishable:
                screen.close(None)

    def _before_edit(self, analysis: Analysis | None) -> Callable[[], None]:
        """Switch to a new analysis. Returns what to do once its table is there."""
        session, sets = self.session, self.session.sets
        old = self._unedited or session.family
        if analysis is None:
            return lambda: None
        places = [(pane, pane.page.selected(), pane.page.top) for pane in self.layout.panes[:3] if pane.page.ready]
        self.view.cancel("verdicts")
        self.view.cancel("question")
        self._verdicts_before = session.verdicts
        session.set_analysis(analysis, keep_example=not self.layout.editor or self._unedited is not None)
        if not self.layout.editor:
            self._unedited = None
        self._forget_table()

        def after() -> None:
            if sets and session.sets:
                new, session.news = session.family, ""
                if old and new and old.conflicts and new.conflicts and old.table.family == new.table.family:
                    session.earlier = old.table
                elif old and new:
                    session.news = what_changed(old, new, session.method)
                states = session.family.states if session.family else 0
                for pane, fact, top in places:
                    if kept := carried(fact, sets.grammar, session.sets.grammar, states):
                        pane.page.top = top
                        pane.go_to([kept])
            elif not analysis.grammar.settings.start_chosen and better_starts(analysis.written_sets):
                self.view.say(
                    "Most rules cannot be reached from the first. Press S to choose the start symbol.", "warning"
                )

        return after

    async def ready_editor(self) -> "GrammarEditor":
        """A text area is slow to load and to mount, so this is also called ahead of need."""
        if self._editor is None:
            from grammar_tui.tui.widgets.editor import GrammarEditor

            self._editor = GrammarEditor(self.session, self.layout.painter)
            await self.layout.box.mount(self._editor, before=0)
            self._editor.begin(self.session.source.text if self.session.source else "")
        return self._editor

    async def open_editor(self, line: int) -> None:
        editor, layout = await self.ready_editor(), self.layout
        assert self.session.source
        editor.begin(self.session.source.text)
        layout.editor, layout.pane, layout.upper = editor, layout.panes[0], layout.panes[0]
        self._unedited = self.session.family
        layout.arrange()
        editor.screen.set_focus(editor, scroll_visible=False)
        row = min(line, editor.document.line_count) - 1
        editor.move_cursor((row, 0))
        editor.show_from(row - layout.box.tiles.regions["editor"].height // 3)
        editor.show_state()

    def close_editor(self) -> None:
        editor, self.layout.editor = self.layout.editor, None
        if editor:
            if self.session.read == (self.session.source, self.session.options):
                self._unedited = None
            self.layout.focus_pane(self.layout.panes[0])
            editor.display = False
            self._assess()
            self._choose_grammar_page()
            self.layout.redraw()

    def _show_progress(self) -> None:
        self._choose_grammar_page()
        self.layout.redraw()

    def _choose_grammar_page(self) -> None:
        """The source stands in until there are rules, and shows an error in its place."""
        session, pane, source = self.session, self.layout.panes[0], self.layout.page(SourcePage)
        if session.analysis is None or session.read_fault:
            self._source_stands_in |= pane.page is not source
            pane.turn_to(source)
            has_text = session.source and session.source.text
            mending = self.layout.editor or isinstance(self.layout.pane.page, ReadingPage)
            if session.read_fault and session.analysis is None and has_text and not mending:
                self.layout.zoomed = self._zoomed_for_error = True
                self.layout.focus_pane(pane)
        elif self._source_stands_in:
            self._source_stands_in = False
            if source.top == 0 or self._zoomed_for_error:
                pane.turn_to(self.layout.page(RulesPage))
            if self._zoomed_for_error:
                self.layout.zoomed = self._zoomed_for_error = False
                self.layout.arrange()

    def _choose_family_pages(self, _opened: Page) -> None:
        """When the family of methods changes, its own table or chart comes to the front."""
        layout, view = self.layout, self.session.view
        if self.session.family and view != self._view:
            self._view = view
            front, trace = layout.page(_FRONT.get(view, TablePage)), self.session.trace
            if view == "choices" and trace and not trace.ambiguities and layout.page(TextPage).offered:
                front = layout.page(TextPage)
            layout.panes[2].turn_to(front)
            if view != "table" and not layout.editor:
                layout.bring_up(layout.panes[2])
            layout.panes[1].turn_to(layout.page(DetailsPage) if view == "details" else layout.page(SetsPage))
