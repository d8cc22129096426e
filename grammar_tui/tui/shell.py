"""Keeps the frame true to the session, as the grammar, the method and the input change."""

from collections.abc import Awaitable, Callable

from grammar_tui.engine.analysis import Analysis
from grammar_tui.model.diagnostics import as_error
from grammar_tui.properties.lint import better_starts
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.verdict import Table, Verdict
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.frame import Frame
from grammar_tui.tui.pages.grammar import RulesPage, SourcePage
from grammar_tui.tui.state.edit_summary import carried, classes_changed, what_changed
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.widgets.dialogs import Dialog


class Shell(Frame):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.pipeline = Pipeline(session, self._show_progress)
        self._source_stands_in = self._zoomed_for_error = False
        self._verdicts_before: dict[str, Verdict] = {}
        self._unedited: Table | None = None  # as it was when the editor opened

    def on_unmount(self) -> None:
        self.pipeline.stop()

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

    async def open_editor(self, line: int) -> None:
        from grammar_tui.tui.widgets.editor import GrammarEditor  # a text area is slow to load

        self.focus_pane(self.panes[0])
        editor = self.editor = GrammarEditor(self.session, self.painter)
        self._unedited = self.session.table
        await self.box.mount(editor, before=0)
        if self.editor is editor:
            self.arrange(*self.size)
            editor.focus()
            editor.move_cursor((min(line, editor.document.line_count) - 1, 0), center=True)
            editor.show_state()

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
            has_text = session.source and session.source.text
            if session.read_fault and session.analysis is None and has_text and not self.editor:
                self.zoomed = self._zoomed_for_error = True
                self.focus_pane(pane)
        elif self._source_stands_in:
            self._source_stands_in = False
            if source.top == 0 or self._zoomed_for_error:
                pane.turn_to(self.page(RulesPage))
            if self._zoomed_for_error:
                self.zoomed = self._zoomed_for_error = False
                self.arrange(*self.size)
