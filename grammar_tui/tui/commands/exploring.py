"""The keys of the conflict explorer."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import explain
from grammar_tui.explain.conflicts.model import Explanation
from grammar_tui.explain.facts import Answer, Cell, Command, Fact, Link
from grammar_tui.explain.fixes.trial import Fix, Trials, stratified, try_fixes
from grammar_tui.families.registry import why
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.source import Source
from grammar_tui.render.changes import fix_lines, no_fix_words
from grammar_tui.render.conflicts import explanation_lines
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.conditions import has_conflicts
from grammar_tui.tui.keys import Menu, action, call, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.conflicts import ConflictsPage, conflict_hints
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Offer

BATCH = 8
MOST_EXPLAINED = 3000  # unasked
LONGER = 10  # times the effort, for each press


@dataclass
class Exploring:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    editing: Editing

    _fixes: list[Fix] = field(default_factory=list)
    _efforts: dict[Cell, int] = field(default_factory=dict)

    def _cells(self) -> list[Cell]:
        session = self.session
        if session.problems is not None:
            return [cell for problem in session.problems for cell in problem.cells]
        return [Cell(*cell) for cell in session.family.grid.conflicts()] if session.family else []

    @command(Menu.CONFLICTS, "Next conflict", "x", "conflict", args=(1,), when=has_conflicts)
    @command(Menu.CONFLICTS, "Previous conflict", "X", "previous conflict", args=(-1,), when=has_conflicts)
    def conflict(self, direction: int) -> None:
        session = self.session
        if session.table is None:
            return
        cells = self._cells()
        if not cells:
            self.view.say(f"{METHODS[session.method].title} has no conflicts here. Press m to try another method.")
            return
        here = next((n for n, cell in enumerate(cells) if cell == session.conflict), None)
        index = min(direction, 0) if here is None else (here + direction) % len(cells)
        self._visit_conflict(cells[index], listed=self.layout.pane.page is self.layout.page(ConflictsPage))

    def _visit_conflict(self, cell: Cell, listed: bool) -> None:
        self.session.conflict = cell
        self.layout.open_page(self.layout.page(ConflictsPage) if listed else self.layout.page(TablePage), cell)
        self.layout.page_opened(self.layout.page(ConflictsPage))

    @command(
        Menu.CONFLICTS,
        "Next problem: a group of conflicts with one cause",
        "right_curly_bracket",
        "next problem",
        args=(1,),
        when=has_conflicts,
    )
    @command(
        Menu.CONFLICTS, "Previous problem", "left_curly_bracket", "previous problem", args=(-1,), when=has_conflicts
    )
    def problem(self, direction: int) -> None:
        problems = self.session.problems
        if not problems:
            self.conflict(direction)
            return
        here = next((n for n, problem in enumerate(problems) if self.session.conflict in problem.cells), None)
        index = min(direction, 0) if here is None else (here + direction) % len(problems)
        self._visit_conflict(problems[index].cells[0], listed=True)

    @action
    def then(self, action: str) -> None:
        """From inside a box about one problem, to the same box about the next."""
        self.problem(1)
        self.view.run_later(action)

    @action
    def explain_next(self) -> None:
        self.conflict(1)
        if self.session.conflict:
            self.explain(self.session.conflict)

    def page_opened(self, page: object) -> None:
        if isinstance(page, ConflictsPage) and self.session.problems:
            self.view.start("causes", self._fill_in)

    async def _fill_in(self) -> None:
        """The selected conflict first, then the first of each problem, then the rest."""
        session = self.session
        analysis, method, known = session.analysis, session.method, session.explanations
        firsts = [problem.cells[0] for problem in session.problems or ()]
        wanted = [cell for cell in dict.fromkeys([session.conflict, *firsts, *self._cells()[:MOST_EXPLAINED]]) if cell]
        while batch := [cell for cell in wanted if cell not in known][: BATCH if known else 1]:
            for found in await self.pipeline.behind(jobs.explanations, analysis, method, batch):
                known.setdefault(found.cell, found)
            self.view.redraw()
            await asyncio.sleep(0.01)

    def _is_explorable(self, fact: Fact | None) -> bool:
        conflicts = self.session.family.conflicts if self.session.family else None
        return isinstance(fact, Cell) and conflicts is not None and conflicts.has(fact)

    def _with_explanation(self, then: Callable[[Explanation], Awaitable[None]], effort: int = 1) -> None:
        """For the conflict under the cursor, or else the last one visited, or else the first."""
        session, selected = self.session, self.view.selection
        if isinstance(selected, Cell) and self._is_explorable(selected) and session.conflict is None:
            session.conflict = selected
        cell = session.conflict or next(iter(self._cells()), None)
        if cell is None or not self._is_explorable(cell):
            self.view.say("There is no LL(1) or LR conflict here to work on.")
            return
        session.conflict = cell

        async def work() -> None:
            if cell not in session.explanations or effort > 1:
                session.explanations[cell] = await self.pipeline.ask("searching", explain, session.method, cell, effort)
            await then(session.explanations[cell])

        self.view.start("question", work)

    def select(self, fact: Fact | None) -> bool:
        """If the fact is a conflict that can be explored, it becomes the one to work on."""
        if isinstance(fact, Cell) and self._is_explorable(fact):
            self.session.conflict = fact
            return True
        return False

    def explain(self, fact: Fact) -> None:
        """A conflict opens the explorer. Any other fact gets its reasons."""

        async def work() -> None:
            self.view.show_answer(await self.pipeline.ask("looking", why, self.session.method, fact))

        if self.select(fact):
            self._with_explanation(self._show)
        else:
            self.view.start("question", work)

    async def _show(self, found: Explanation) -> None:
        conflicts = self.session.family.conflicts if self.session.family else None
        assert conflicts
        offers = [
            Offer(call(self.step_example)),
            Offer(call(self.fixes)),
            Offer(call(self.conflict, 1), call(self.explain_next)),
        ]
        if call(self.problem, 1) in conflict_hints(self.session):
            offers.append(Offer(call(self.problem, 1), call(self.then, "why")))
        if found.cause == "undecided":
            offers.append(Offer(call(self.search_longer)))
        title = f"Conflict in {conflicts.title(found.cell)}"
        self.view.show_text(title, partial(explanation_lines, conflicts, found), offers)

    @command(Menu.CONFLICTS, "Step the conflict's example", "s", "step it", when=has_conflicts)
    def step_example(self) -> None:
        self._with_explanation(self._load)

    async def _load(self, found: Explanation) -> None:
        session = self.session
        if not (found.examples and session.analysis):
            self.view.say("No sentence was found that reaches this conflict.")
            return
        example = found.examples[0]
        session.set_text(Source(EXAMPLE, session.analysis.names.write(example.tokens)))
        session.examples = found.examples
        session.choose(example.script)
        session.step = example.step
        self.layout.focus_pane(self.layout.stepper)
        self.view.recompute()

    @command(Menu.CONFLICTS, "Fixes for the conflict", "F", "fixes", when=has_conflicts)
    def fixes(self) -> None:
        if self.session.family and self.session.family.can_stratify:
            self.stratify()
        elif self.editing.can_rewrite():
            self._with_explanation(self._offer_fixes)

    async def _offer_fixes(self, found: Explanation) -> None:
        problems = self.session.problems or []
        problem = next(problem for problem in problems if found.cell in problem.cells)
        trials = await self.pipeline.ask("trying fixes", try_fixes, self.session.method, problem, patience=0)
        offers = [Offer(call(self.problem, 1), call(self.then, call(self.fixes)))] if len(problems) > 1 else []
        self._show_fixes(f"Fixes for: {problem.title}", trials, offers)

    @action
    def stratify(self) -> None:
        async def work() -> None:
            trials = await self.pipeline.ask("stratifying", stratified, patience=0)
            self._show_fixes("Fixes for clashes of ≐ with ⋖ or ⋗", trials, [])

        if self.editing.can_rewrite():
            self.view.start("question", work)

    def _show_fixes(self, title: str, trials: Trials, offers: list[Offer]) -> None:
        assert self.session.analysis
        self._fixes, text = trials.fixes, self.session.analysis.source.text

        def lines(size: int) -> Iterator[Line]:
            advice = "Enter tries a fix in memory; u then undoes it, and w writes the file."
            yield from wrapped([Piece(advice if trials.fixes else no_fix_words(trials), "dim")], size)
            for index, fix in enumerate(trials.fixes):
                yield from wrapped([Piece(f"› {fix.title}", "good", Link(Command(call(self.try_fix, index))))], size, 2)
                yield from (*fix_lines(fix, text, size), [])

        self.view.show_text(title, lines, offers)

    @action
    def try_fix(self, index: int) -> None:
        fix = self._fixes[index]
        if fix.method:
            self.session.set_method(fix.method)
        self.editing.change_text(fix.text)

    @command(Menu.CONFLICTS, "Search longer for an ambiguity", "W", "search longer", when=has_conflicts)
    def search_longer(self) -> None:
        if cell := self.session.conflict:
            self._efforts[cell] = self._efforts.get(cell, 1) * LONGER
        self._with_explanation(self._show, self._efforts[cell] if cell else LONGER)

    @action
    def audit(self) -> None:
        async def work() -> None:
            self.view.show_answer(
                Answer("Precedence", await self.pipeline.ask("checking", jobs.precedence_report, self.session.method))
            )

        self.view.start("question", work)
