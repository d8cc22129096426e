"""The keys of the conflict explorer."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from functools import partial

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import explain
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.facts import Answer, Cell, Command, Fact, Link
from grammar_tui.explain.fixes.trial import Fix, Trials, stratified, try_fixes
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.source import Source
from grammar_tui.render.changes import fix_lines, no_fix_words
from grammar_tui.render.conflicts import cell_title, explanation_lines
from grammar_tui.render.grid import grid_of
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.precedence import SimplePrecedence
from grammar_tui.tui.background import jobs
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.commands.finding import Finding
from grammar_tui.tui.pages.conflicts import ConflictsPage, conflict_hints
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.widgets.dialogs import Offer
from grammar_tui.tui.widgets.pane import Pane

BATCH = 8
MOST_EXPLAINED = 3000  # unasked
LONGER = 10  # times the effort, for each press


class Exploring(Finding, Editing):
    _fixes: list[Fix]
    _efforts: dict[Cell, int]

    def on_mount(self) -> None:
        self._fixes, self._efforts = [], {}

    def _cells(self) -> list[Cell]:
        session = self.session
        if session.problems is not None:
            return [cell for problem in session.problems for cell in problem.cells]
        return [Cell(*cell) for cell in grid_of(session.table).conflicts()] if session.table else []

    def action_conflict(self, direction: int) -> None:
        session = self.session
        if session.table is None:
            return
        cells = self._cells()
        if not cells:
            self.say(f"{METHODS[session.method].title} has no conflicts here. Press m to try another method.")
            return
        here = next((n for n, cell in enumerate(cells) if cell == session.conflict), None)
        index = min(direction, 0) if here is None else (here + direction) % len(cells)
        self._visit_conflict(cells[index], listed=self.pane.page is self.page(ConflictsPage))

    def _visit_conflict(self, cell: Cell, listed: bool) -> None:
        self.session.conflict = cell
        self.open_page(self.page(ConflictsPage) if listed else self.page(TablePage), cell)
        self.page_opened(self.page(ConflictsPage))

    def action_problem(self, direction: int) -> None:
        problems = self.session.problems
        if not problems:
            self.action_conflict(direction)
            return
        here = next((n for n, problem in enumerate(problems) if self.session.conflict in problem.cells), None)
        index = min(direction, 0) if here is None else (here + direction) % len(problems)
        self._visit_conflict(problems[index].cells[0], listed=True)

    def action_then(self, action: str) -> None:
        """From inside a box about one problem, to the same box about the next."""
        self.action_problem(1)
        self.call_later(self.run_action, action)

    def action_explain_next(self) -> None:
        self.action_conflict(1)
        if self.session.conflict:
            self.explain(self.session.conflict)

    def page_opened(self, page: object) -> None:
        if isinstance(page, ConflictsPage) and self.session.problems:
            self.start("causes", self._fill_in)

    async def _fill_in(self) -> None:
        """The selected conflict first, then the first of each problem, then the rest."""
        session = self.session
        analysis, method, known = session.analysis, session.method, session.explanations
        firsts = [problem.cells[0] for problem in session.problems or ()]
        wanted = [cell for cell in dict.fromkeys([session.conflict, *firsts, *self._cells()[:MOST_EXPLAINED]]) if cell]
        while batch := [cell for cell in wanted if cell not in known][: BATCH if known else 1]:
            for found in await self.pipeline.behind(jobs.explanations, analysis, method, batch):
                known.setdefault(found.cell, found)
            self.redraw()
            await asyncio.sleep(0.01)

    def _is_explorable(self, fact: Fact | None) -> bool:
        table = self.session.table
        if not (isinstance(fact, Cell) and isinstance(table, LRTable | LL1Table)):
            return False
        return bool(table.clashes.get(fact.row, 0) >> fact.column & 1)

    def _with_explanation(self, then: Callable[[Explanation], Awaitable[None]], effort: int = 1) -> None:
        """For the conflict under the cursor, or else the last one visited, or else the first."""
        session, selected = self.session, self.pane.page.selected()
        if isinstance(selected, Cell) and self._is_explorable(selected) and session.conflict is None:
            session.conflict = selected
        cell = session.conflict or next(iter(self._cells()), None)
        if cell is None or not self._is_explorable(cell):
            self.say("There is no LL(1) or LR conflict here to work on.")
            return
        session.conflict = cell

        async def work() -> None:
            if cell not in session.explanations or effort > 1:
                session.explanations[cell] = await self.pipeline.ask("searching", explain, session.method, cell, effort)
            await then(session.explanations[cell])

        self.start("question", work)

    def on_pane_moved(self, event: Pane.Moved) -> None:
        fact = event.pane.page.selected()
        if isinstance(fact, Cell) and self._is_explorable(fact):
            self.session.conflict = fact

    def explain(self, fact: Fact) -> None:
        if isinstance(fact, Cell) and self._is_explorable(fact):
            self.session.conflict = fact
            self._with_explanation(self._show)
        else:
            super().explain(fact)

    async def _show(self, found: Explanation) -> None:
        table = self.session.table
        assert isinstance(table, LRTable | LL1Table)
        offers = [Offer("step_example"), Offer("fixes"), Offer("conflict(1)", "explain_next")]
        if "problem(1)" in conflict_hints(self.session):
            offers.append(Offer("problem(1)", "then('why')"))
        if found.cause == "undecided":
            offers.append(Offer("search_longer"))
        title = f"Conflict in {cell_title(table, found.cell)}"
        self.show_text(title, partial(explanation_lines, table, found), self.visit, offers)

    def action_search_longer(self) -> None:
        if cell := self.session.conflict:
            self._efforts[cell] = self._efforts.get(cell, 1) * LONGER
        self._with_explanation(self._show, self._efforts[cell] if cell else LONGER)

    def action_step_example(self) -> None:
        self._with_explanation(self._load)

    async def _load(self, found: Explanation) -> None:
        session = self.session
        if not (found.examples and session.analysis):
            self.say("No sentence was found that reaches this conflict.")
            return
        example = found.examples[0]
        session.set_text(Source(EXAMPLE, session.analysis.names.write(example.tokens)))
        session.examples = found.examples
        session.choose(example.script)
        session.step = example.step
        self.focus_pane(self.stepper)
        self.recompute()

    def action_fixes(self) -> None:
        if isinstance(self.session.table, SimplePrecedence):
            self.action_stratify()
        elif self.can_rewrite():
            self._with_explanation(self._offer_fixes)

    async def _offer_fixes(self, found: Explanation) -> None:
        problems = self.session.problems or []
        problem = next(problem for problem in problems if found.cell in problem.cells)
        trials = await self.pipeline.ask("trying fixes", try_fixes, self.session.method, problem, patience=0)
        offers = [Offer("problem(1)", "then('fixes')")] if len(problems) > 1 else []
        self._show_fixes(f"Fixes for: {problem.title}", trials, offers)

    def action_stratify(self) -> None:
        async def work() -> None:
            trials = await self.pipeline.ask("stratifying", stratified, patience=0)
            self._show_fixes("Fixes for clashes of ≐ with ⋖ or ⋗", trials, [])

        if self.can_rewrite():
            self.start("question", work)

    def _show_fixes(self, title: str, trials: Trials, offers: list[Offer]) -> None:
        assert self.session.analysis
        self._fixes, text = trials.fixes, self.session.analysis.source.text

        def lines(size: int) -> Iterator[Line]:
            advice = "Enter tries a fix in memory; u then undoes it, and w writes the file."
            yield from wrapped([Piece(advice if trials.fixes else no_fix_words(trials), "dim")], size)
            for index, fix in enumerate(trials.fixes):
                yield from wrapped([Piece(f"› {fix.title}", "good", Link(Command(f"try_fix({index})")))], size, 2)
                yield from (*fix_lines(fix, text, size), [])

        self.show_text(title, lines, self.visit, offers)

    def action_try_fix(self, index: int) -> None:
        fix = self._fixes[index]
        if fix.method:
            self.session.set_method(fix.method)
        self.change_text(fix.text)

    def action_audit(self) -> None:
        async def work() -> None:
            self.show_answer(
                Answer("Precedence", await self.pipeline.ask("checking", jobs.precedence_report, self.session.method))
            )

        self.start("question", work)
