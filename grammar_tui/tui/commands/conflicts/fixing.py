"""Shows fixes, and applies them: one, or every cure at once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from grammar_tui.explain.facts import Command, Link
from grammar_tui.model.words import count
from grammar_tui.render.changes import (
    applied_lines,
    cured_words,
    diff_lines,
    fix_heading,
    fix_lines,
    no_fix_words,
    withheld_lines,
)
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.render.problems import effect_piece, tally
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.pipeline import Pipeline
from grammar_tui.tui.commands.editing import Editing
from grammar_tui.tui.conditions import has_problems
from grammar_tui.tui.keys import Menu, action, call, command
from grammar_tui.tui.state.session import Session
from grammar_tui.tui.view import View
from grammar_tui.tui.widgets.dialogs import Offer

if TYPE_CHECKING:
    from grammar_tui.explain.fixes.trial import Fix, Trials


def _link(text: str, action: str, role: str = "link") -> Line:
    return [Piece(f"› {text}", role, Link(Command(action)))]


@dataclass
class Fixing:
    session: Session
    view: View
    pipeline: Pipeline
    editing: Editing

    _fixes: list["Fix"] = field(default_factory=list)
    _cured: str = ""

    @action
    def stratify(self) -> None:
        async def work() -> None:
            trials = await self.pipeline.ask("stratifying", jobs.stratified, patience=0)
            self.show("Fixes for clashes of ≐ with ⋖ or ⋗", trials, [])

        if self.editing.can_rewrite():
            self.view.start("question", work)

    def show(self, title: str, trials: "Trials", offers: list[Offer]) -> None:
        assert self.session.analysis
        self._fixes, text = trials.fixes, self.session.analysis.source.text
        problems = len(self.session.problems or ())

        def lines(size: int) -> Iterator[Line]:
            if trials.fixes or not trials.advice:
                advice = "Enter tries a fix in memory; u then undoes it, and w writes the file."
                yield from wrapped([Piece(advice if trials.fixes else no_fix_words(trials), "dim")], size)
            for index, fix in enumerate((*trials.fixes, *trials.advice)):
                heading = fix_heading(fix)
                line = [heading] if fix.adapt else _link(heading.text, call(self.try_fix, index), heading.role)
                yield from (*wrapped(line, size, 2), *fix_lines(fix, text, size), [])
            if problems > 1:
                yield _link(f"Look for the cures of all {problems:,} problems", call(self.cure_all, False))

        self.view.show_text(title, lines, offers)

    @action
    def try_fix(self, index: int) -> None:
        fix = self._fixes[index]
        if fix.method:
            self.session.set_method(fix.method)
        self.editing.change_text(fix.text)

    @command(Menu.CONFLICTS, "Cure all conflicts, with one diff", args=(False,), when=has_problems)
    @command(Menu.CONFLICTS, "Cure all conflicts, and silence the rest", args=(True,), when=has_problems)
    def cure_all(self, silence: bool) -> None:
        async def work() -> None:
            found = await self.pipeline.ask("curing", jobs.cures, self.session.method, silence, patience=0)
            self._show_cures(found, silence)

        if not self.session.problems:
            self.view.say("There is no LL(1) or LR conflict here to work on.")
        elif self.editing.can_rewrite():
            self.view.start("question", work)

    def _show_cures(self, found: jobs.Cures, silence: bool) -> None:
        assert self.session.analysis
        self._cured, text = found.text, self.session.analysis.source.text

        def lines(size: int) -> Iterator[Line]:
            if found.applied:
                yield _link("Apply in memory (u undoes, w writes)", call(self.apply_cures), "good")
            yield from wrapped([Piece(cured_words(found.applied, found.conflicts, "found"), "heading")], size)
            if found.left:
                yield from wrapped([Piece(f"Left: {tally(found.left)}", "heading")], size, 2)
                for problem in found.left:
                    about = Piece(f"  {problem.title} ({count(len(problem.cells), 'cell')})")
                    yield from wrapped([Piece("  "), effect_piece(problem), about], size, 4)
                yield from withheld_lines(found.withheld, size)
                if not silence:
                    yield _link("Also silence what has no cure", call(self.cure_all, True))
            if found.applied:
                yield from ([], *diff_lines(text, found.text, most=None), [], *applied_lines(found.applied, size))

        self.view.show_text("Cures for all conflicts", lines)

    @action
    def apply_cures(self) -> None:
        self.editing.change_text(self._cured)
