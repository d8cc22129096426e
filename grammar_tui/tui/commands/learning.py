"""The keys of the course: classes, walk-throughs, lookahead depth and the trees of an ambiguous input."""

from dataclasses import replace
from functools import partial

from grammar_tui.explain.classes import classify
from grammar_tui.explain.lessons import LESSONS, lesson
from grammar_tui.properties.strings import MAX_K
from grammar_tui.render.charts import class_lines
from grammar_tui.tables.cell_table import CellTable, NoTable
from grammar_tui.tui.commands.exploring import Exploring
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.chart import ChartPage, DetailsPage
from grammar_tui.tui.pages.lesson import LessonPage
from grammar_tui.tui.pages.sets import SetsPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.widgets.dialogs import Picker, Prompt, Versus


class Learning(Exploring):
    _kind: object = None

    def page_opened(self, page: object) -> None:
        """When the family of methods changes, its own table or chart comes to the front."""
        super().page_opened(page)
        table = self.session.table
        kind = NoTable if isinstance(table, NoTable) else CellTable if isinstance(table, CellTable) else None
        if table is not None and kind is not self._kind:
            self._kind = kind
            middle: Page = self.page(ChartPage) if kind is NoTable else self.page(TablePage)
            self.panes[2].turn_to(middle)
            if kind is not None and not self.editor:
                self.bring_up(self.panes[2])
            self.panes[1].turn_to(self.page(DetailsPage) if kind is CellTable else self.page(SetsPage))

    def action_classify(self) -> None:
        async def work() -> None:
            self.show_text(
                "Classes", partial(class_lines, await self.pipeline.ask("classifying", classify)), self.visit
            )

        if self.session.analysis:
            self.start("question", work)

    def action_evidence(self, method: str) -> None:
        def shown() -> None:
            self.open_page(self.page(TablePage))
            if self.session.table and self.session.table.verdict.conflicts:
                self.action_conflict(1)

        self.session.set_method(method)
        self.recompute(shown)

    def action_lessons(self) -> None:
        def chosen(title: str) -> None:
            if "prefix" in title:
                self.ask(
                    Prompt("Viable prefix", "Terminals and nonterminals, as they might stand on the stack."),
                    partial(show, title),
                )
            else:
                show(title, "")

        def show(title: str, typed: str) -> None:
            async def work() -> None:
                session = self.session
                frames = await self.pipeline.ask("building", lesson, session.method, title, typed)
                assert session.analysis
                grammar = session.analysis.sets_for(session.method if title.startswith("F") else "lalr").grammar
                self.push_screen(Versus(LessonPage(session, title, grammar, frames), self.painter))

            self.start("question", work)

        if self.session.analysis:
            self.ask(Picker("How the tables come about", [(title, title) for title in LESSONS]), chosen)

    def action_pick_k(self) -> None:
        def chosen(k: int) -> None:
            self.session.options = replace(self.session.options, k=k or None)
            self.recompute()

        self.ask(
            Picker(
                "k, for LL(k) and LR(k)", [("the least that works", 0), *((str(k), k) for k in range(1, MAX_K + 1))]
            ),
            chosen,
        )

    def action_tree(self, direction: int) -> None:
        session, trace = self.session, self.session.trace
        if not trace or trace.trees in (None, 0, 1):
            self.say("There is no other tree. Earley and CYK find all the trees of an input.")
            return
        session.rerun(replace(session.run_options, tree=trace.tree + direction))
        self.recompute(lambda: self.go_to_step(len(session.trace or ())))
