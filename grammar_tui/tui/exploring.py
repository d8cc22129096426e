"""The keys of the conflict explorer."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from functools import partial

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import explain
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.facts import Answer, Cell, Command, Fact, Link
from grammar_tui.explain.fixes.trial import Fix, fixes
from grammar_tui.model.source import Source
from grammar_tui.parsing.tokens import EXAMPLE
from grammar_tui.render.conflicts import cell_title, explanation_lines, fix_lines
from grammar_tui.render.grid import grid_of
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr_table import LRTable
from grammar_tui.tui import jobs
from grammar_tui.tui.editing import Editing
from grammar_tui.tui.finding import Finding
from grammar_tui.tui.keys import KEYS
from grammar_tui.tui.pages.conflicts import ConflictsPage
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.pane import Pane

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
        index = (
            (cells.index(session.conflict) + direction) % len(cells) if session.conflict in cells else min(direction, 0)
        )
        session.conflict = cells[index]
        listed = self.pane.page is self.page(ConflictsPage)
        self.open_page(self.page(ConflictsPage) if listed else self.page(TablePage), cells[index])
        self.page_opened(self.page(ConflictsPage))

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
        offers = {"s": "step_example", "F": "fixes", "x": "explain_next"}
        offers |= {"W": "search_longer"} if found.cause == "undecided" else {}

        def lines(size: int) -> Iterator[Line]:
            links = [
                (key, KEYS["conflict(1)" if key == "x" else action].short, action) for key, action in offers.items()
            ]
            yield [
                piece
                for key, text, action in links
                for piece in (Piece(f"{key} {text}", "link", Link(Command(action))), Piece("   "))
            ]
            yield from explanation_lines(table, found, size)

        self.show_text(f"Conflict in {cell_title(table, found.cell)}", lines, self.visit, offers)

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
        if self.can_rewrite():
            self._with_explanation(self._offer_fixes)

    async def _offer_fixes(self, found: Explanation) -> None:
        session = self.session
        problem = next(problem for problem in session.problems or () if found.cell in problem.cells)
        self._fixes = await self.pipeline.ask("trying fixes", fixes, session.method, problem, patience=0)
        self.show_text(
            f"Fixes for: {problem.title}",
            partial(self._fix_lines, session.analysis.source.text if session.analysis else ""),
            self.visit,
        )

    def _fix_lines(self, text: str, size: int) -> Iterator[Line]:
        advice = "Enter tries a fix in memory; u then undoes it, and w writes the file."
        yield from wrapped(
            [Piece(advice if self._fixes else "None of the fixes that were tried leaves fewer conflicts.", "dim")], size
        )
        for index, fix in enumerate(self._fixes):
            yield from wrapped([Piece(f"› {fix.title}", "good", Link(Command(f"try_fix({index})")))], size, 2)
            yield from (*fix_lines(fix, text, size), [])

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
