"""A table's conflicts, grouped into problems, with each cause as it becomes known."""

from collections import Counter
from collections.abc import Hashable
from itertools import islice

from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.facts import Cell, Command, Fact, Link, StateFact
from grammar_tui.model.words import count
from grammar_tui.render.conflicts import CAUSE_WORDS, clashing_items
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.render.problems import effect_piece, since_lines, tally
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.state.session import Session

FEW_CELLS = 8  # with more in all, a problem shows only one, so that the problems can be seen together
MOST_PROBLEMS = 200


def conflict_hints(session: Session) -> tuple[str, ...]:
    if not session.problems:
        return ("fixes",) if session.family and session.family.can_stratify else ()
    grouped = len(session.problems) > 1 and len(session.problems[0].cells) > 2
    return ("step_example", "fixes", "problem(1)") if grouped else ("step_example", "fixes")


class ConflictsPage(Page):
    title = "Conflicts"

    @property
    def hints(self) -> tuple[str, ...]:
        return conflict_hints(self.session)

    @property
    def offered(self) -> bool:
        return self.session.family is None or self.session.family.conflicts is not None

    def subject(self) -> object:
        return self.session.table

    def variant(self) -> Hashable:
        session = self.session
        assessed = all(problem.effect for problem in session.problems or ())
        return len(session.explanations), session.conflict, assessed, session.since is None

    def prepare(self, size: int, height: int) -> None:
        """The selected problem unfolds, which moves the lines below it."""
        before = self.selected() if self.ready else None
        super().prepare(size, height)
        if self.ready and before in self.rows:
            self.row = self.rows[before]

    def build(self) -> None:
        family, problems = self.session.family, self.session.problems or []
        assert family
        self.rows: dict[Fact, int] = {}
        self.say(family.table.verdict.reason)
        if (conflicts := family.conflicts) is None:
            return
        if len(problems) > 1:
            self.say(tally(problems))
        if family.lr:
            self.lines.append([Piece("› Settled cells, idle declarations, dead rules", "link", Link(Command("audit")))])
        few = sum(len(problem.cells) for problem in problems) <= FEW_CELLS
        for problem in problems[:MOST_PROBLEMS]:
            self.lines += wrapped(self._title(problem), self.width, 2)
            self.lines += [[Piece("  "), *line] for line in since_lines(self.session.since, problem, self.width - 2)]
            current = next((cell for cell in problem.cells if cell == self.session.conflict), None)
            shown: list[list[Line]] = []
            for cell in problem.cells if few else [current or problem.cells[0]]:
                self.rows[cell] = len(self.lines)
                self.lines.append(self._cell_line(conflicts, cell, "" if few else _place(problem, cell)))
                if (items := clashing_items(conflicts, cell)) not in shown and (few or current or len(problems) < 4):
                    shown.append(items)
                    self.lines += [[Piece("  "), *line] for line in items]
        if len(problems) > MOST_PROBLEMS:
            self.say(f"and {count(len(problems) - MOST_PROBLEMS, 'more problem')}; x visits them all")
        if family.lr:
            self._endings(family.lr)

    def _endings(self, table: LRTable) -> None:
        for state, ending in islice(table.endings.items(), MOST_PROBLEMS):
            title = Piece(f"End of stream in state {state}", "warning", StateFact(state))
            self.lines += wrapped(
                [Piece("! ", "warning"), title, Piece(f": {ending.told(table.grammar)}.")], self.width, 2
            )

    def _title(self, problem: Problem) -> Line:
        explained = filter(None, map(self.session.explanations.get, problem.cells[:2000]))
        known = Counter(CAUSE_WORDS[found.cause] for found in explained)
        causes = ", ".join(f"{number} {cause}" for cause, number in known.most_common())
        size = count(len(problem.cells), "cell")
        effect = effect_piece(problem)
        return [
            Piece(f"✗ {effect.text}: " if problem.effect else "✗ ", effect.role),
            Piece(problem.title, "heading"),
            Piece(f", {problem.pattern}" if problem.pattern else ""),
            Piece(f"  {size}: {causes}" if causes else f"  {size}", "dim"),
        ]

    def _cell_line(self, conflicts: Conflicts, cell: Cell, place: str) -> Line:
        found = self.session.explanations.get(cell)
        cause = Piece(f"  {CAUSE_WORDS[found.cause] if found else '…'}", "warning")
        return [Piece("  "), Piece(conflicts.title(cell), "heading", cell), cause, Piece(place, "dim")]

    def find(self, fact: Fact) -> int | None:
        return self.rows.get(fact)

    def move(self, rows: int, columns: int) -> None:
        """The cursor always rests on something, so that the conflict keys act on what is in view."""
        super().move(rows, columns)
        self.row = next((row for row in range(self.row, -1, -1) if self.targets(row)), self.row)


def _place(problem: Problem, cell: Cell) -> str:
    return f"  cell {problem.cells.index(cell) + 1:,} of {len(problem.cells):,}" if len(problem.cells) > 1 else ""
