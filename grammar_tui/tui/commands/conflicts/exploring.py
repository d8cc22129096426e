"""The keys of the conflict explorer."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, field, replace

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.conflicts.explorer import effect_of, explain
from grammar_tui.explain.conflicts.model import Explanation, Problem
from grammar_tui.explain.facts import Answer, Cell, Command, Fact, Link, StepFact
from grammar_tui.families.registry import why
from grammar_tui.lexing.tokens import EXAMPLE
from grammar_tui.model.grammar import END
from grammar_tui.model.source import Source
from grammar_tui.parsing.trace import Trace
from grammar_tui.render.conflicts import explanation_lines
from grammar_tui.render.lines import Line, Piece
from grammar_tui.render.problems import harm_lines, root_lines, since_lines
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.conflicts.fixing import Fixing
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.conditions import has_conflicts, has_new_conflicts, has_problems
from grammar_tui.tui.keys import Menu, action, call, command
from grammar_tui.tui.layout import PaneLayout
from grammar_tui.tui.pages.ambiguities import AmbiguitiesPage
from grammar_tui.tui.pages.conflicts import ConflictsPage, conflict_hints
from grammar_tui.tui.pages.table import TablePage
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Offer

BATCH = 8
MOST_EXPLAINED = 3000  # unasked
LONGER = 10  # times the effort, for each press


def _step_at(trace: Trace, cell: Cell | None) -> int:
    """The first that meets the conflict."""
    rows, kinds = trace.states if trace.has_states else trace.symbols, [*trace.tokens.kinds, END, END]
    return next((s for s in trace.forks if Cell(rows[trace.tops[s]], kinds[trace.positions[s]]) == cell), 0)


@dataclass
class Exploring:
    session: Session
    view: View
    layout: PaneLayout
    pipeline: Pipeline
    editing: Editing
    fixing: Fixing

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
        if session.trace and session.trace.ambiguities and (steps := list(session.trace.forks)[::direction]):
            self.layout.go_to_step(next((step for step in steps if (step - session.step) * direction > 0), steps[0]))
            self.layout.open_page(self.layout.page(AmbiguitiesPage), Link(StepFact(session.step)))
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

    @command(Menu.CONFLICTS, "The conflicts that the last edit brought", when=has_new_conflicts)
    def new_conflicts(self) -> None:
        if self.session.problems and has_new_conflicts(self.session, None):
            self._visit_conflict(self.session.problems[0].cells[0], listed=True)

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

    def _problem_of(self, cell: Cell) -> Problem:
        return next(problem for problem in self.session.problems or () if cell in problem.cells)

    async def _assessed(self, cell: Cell) -> Problem:
        """The cell's problem, without waiting for the effects of the others."""
        problem = self._problem_of(cell)
        effect = problem.effect or await self.pipeline.ask("assessing", effect_of, self.session.method, problem)
        return replace(problem, effect=effect)

    async def _show(self, found: Explanation) -> None:
        problem, since = await self._assessed(found.cell), self.session.since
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

        def lines(size: int) -> Iterator[Line]:
            yield from harm_lines(problem, size)
            if problem.effect and problem.effect.sentence is not None:
                yield [Piece("› Step this sentence", "link", Link(Command(call(self.step_effect))))]
            yield from since_lines(since, replace(problem, cells=[found.cell]), size)
            yield from (*root_lines(conflicts, problem, size), [], *explanation_lines(conflicts, found, size))

        self.view.show_text(title, lines, offers)

    @command(Menu.CONFLICTS, "Step the sentence that the conflict loses or groups", when=has_problems)
    def step_effect(self) -> None:
        self._with_explanation(self._load_effect)

    async def _load_effect(self, found: Explanation) -> None:
        session, problem = self.session, await self._assessed(found.cell)
        effect = problem.effect
        if not (effect and effect.sentence is not None and session.analysis):
            self.view.say("No sentence was found that shows an effect of this conflict.")
            return

        def to_choice() -> None:
            if trace := session.trace:
                self.view.go_to_step(_step_at(trace, effect.cell))

        session.set_text(Source(EXAMPLE, session.analysis.names.write(t for t in effect.sentence if t != END)))
        self.layout.focus_pane(self.layout.stepper)
        self.view.recompute(to_choice)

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
            self.fixing.stratify()
        elif self.editing.can_rewrite():
            self._with_explanation(self._offer_fixes)

    async def _offer_fixes(self, found: Explanation) -> None:
        problems = self.session.problems or []
        problem = self._problem_of(found.cell)
        trials = await self.pipeline.ask("trying fixes", jobs.fixes, self.session.method, problem, patience=0)
        offers = [Offer(call(self.problem, 1), call(self.then, call(self.fixes)))] if len(problems) > 1 else []
        self.fixing.show(f"Fixes for: {problem.title}", trials, offers)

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
