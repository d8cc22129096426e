"""The keys of the course: classes, walk-throughs, lookahead depth and the trees of an ambiguous input."""

from dataclasses import dataclass, replace
from functools import partial

from grammar_tui.explain.classes import classify
from grammar_tui.explain.lessons import LESSONS, lesson
from grammar_tui.properties.strings import MAX_K
from grammar_tui.render.charts import class_lines
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.conflicts.exploring import Exploring
from grammar_tui.tui.conditions import has_other_trees
from grammar_tui.tui.keys import Menu, action, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Picker, Prompt


@dataclass
class Learning:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    exploring: Exploring

    @command(Menu.ASKING, "Every class of grammars, with its verdict", "K", "classes")
    def classify(self) -> None:
        async def work() -> None:
            self.view.show_text("Classes", partial(class_lines, await self.pipeline.ask("classifying", classify)))

        if self.session.analysis:
            self.view.start("question", work)

    @action
    def evidence(self, method: str) -> None:
        def shown() -> None:
            self.layout.open_page(self.layout.page(TablePage))
            if self.session.table and self.session.table.verdict.conflicts:
                self.exploring.conflict(1)

        self.session.set_method(method)
        self.view.recompute(shown)

    @command(Menu.ASKING, "Walk through sets, the NFA, subset construction, LALR merging", "T", "how")
    def lessons(self) -> None:
        def chosen(title: str) -> None:
            if "prefix" in title:
                self.view.ask(
                    Prompt("Viable prefix", "Terminals and nonterminals, as they might stand on the stack."),
                    partial(show, title),
                )
            else:
                show(title, "")

        def show(title: str, typed: str) -> None:
            from grammar_tui.tui.pages.boxes.lesson import LessonPage  # its drawings would slow the start

            async def work() -> None:
                session = self.session
                frames = await self.pipeline.ask("building", lesson, session.method, title, typed)
                assert session.analysis
                grammar = session.analysis.sets_for(session.method if title.startswith("F") else "lalr").grammar
                self.view.show_steps(LessonPage(session, title, grammar, frames))

            self.view.start("question", work)

        if self.session.analysis:
            self.view.ask(Picker("How the tables come about", [(title, title) for title in LESSONS]), chosen)

    @command(Menu.ASKING, "Choose k for LL(k) and LR(k)", "number_sign", "k")
    def pick_k(self) -> None:
        def chosen(k: int) -> None:
            self.session.options = replace(self.session.options, k=k or None)
            self.view.recompute()

        self.view.ask(
            Picker(
                "k, for LL(k) and LR(k)", [("the least that works", 0), *((str(k), k) for k in range(1, MAX_K + 1))]
            ),
            chosen,
        )

    @command(Menu.ASKING, "Next tree of an ambiguous input", "full_stop", "next tree", args=(1,), when=has_other_trees)
    @command(Menu.ASKING, "Previous tree", "comma", "previous tree", args=(-1,), when=has_other_trees)
    def tree(self, direction: int) -> None:
        session, trace = self.session, self.session.trace
        if trace and trace.ambiguities:
            number = (trace.tree + direction) % (len(trace.ambiguities) + 1)
            session.rerun(replace(session.run_options, tree=number))
            self.view.recompute(partial(self._show_parting, (number or trace.tree) - 1))
            return
        if not trace or trace.trees in (None, 0, 1):
            self.view.say("There is no other tree. Earley, CYK and GLR find all the trees of an input.")
            return
        session.rerun(replace(session.run_options, tree=trace.tree + direction))
        self.view.recompute(lambda: self.view.go_to_step(len(session.trace or ())))

    def _show_parting(self, index: int) -> None:
        if (trace := self.session.trace) and index < len(trace.ambiguities):
            self.view.go_to_step(trace.ambiguities[index].step)
