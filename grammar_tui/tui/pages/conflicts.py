"""A table's conflicts, grouped into problems, with each cause as it becomes known."""

from collections import Counter
from collections.abc import Hashable

from grammar_tui.explain.facts import Cell, Command, Fact, Link
from grammar_tui.model.words import count
from grammar_tui.render.conflicts import cell_title, clashing_items
from grammar_tui.render.lines import Line, Piece, wrapped
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr_table import LRTable
from grammar_tui.tui.pages.base import Page

MOST_CELLS = 12  # listed for a problem, unless the selected conflict is among the rest
MOST_PROBLEMS = 200


class ConflictsPage(Page):
    title = "Conflicts"
    hints = ("step_example", "fixes")

    def subject(self) -> object:
        table = self.session.table
        return table if self.session.problems is not None or not isinstance(table, LRTable | LL1Table) else None

    def variant(self) -> Hashable:
        return len(self.session.explanations), self.session.conflict

    def build(self) -> None:
        session, table = self.session, self.session.table
        assert table
        self.rows: dict[Fact, int] = {}
        self.say(table.verdict.reason)
        if not isinstance(table, LRTable | LL1Table):
            return
        for problem in (session.problems or [])[:MOST_PROBLEMS]:
            known = Counter(found.cause for cell in problem.cells[:2000] if (found := session.explanations.get(cell)))
            causes = ", ".join(f"{number} {cause}" for cause, number in known.most_common())
            title = [
                Piece(f"✗ {problem.title}", "bad"),
                Piece(f"  {count(len(problem.cells), 'cell')}{': ' * bool(causes)}{causes}", "dim"),
            ]
            self.lines += wrapped(title, self.width, 2)
            cells = problem.cells[:MOST_CELLS]
            cells += [session.conflict] if session.conflict in problem.cells[MOST_CELLS:] and session.conflict else []
            shown: list[object] = []
            for cell in cells:
                self.rows[cell] = len(self.lines)
                self.lines.append(self._cell_line(table, cell))
                items = clashing_items(table, cell)
                if items not in shown:
                    shown.append(items)
                    self.lines += [[Piece("  "), *line] for line in items]
            if len(cells) < len(problem.cells):
                self.lines.append([Piece(f"  and {len(problem.cells) - len(cells):,} more; x visits them all", "dim")])
        if isinstance(table, LRTable):
            self.lines.append(
                [Piece("› Settled cells, idle declarations and rules never reduced", "link", Link(Command("audit")))]
            )

    def _cell_line(self, table: LRTable | LL1Table, cell: Cell) -> Line:
        found = self.session.explanations.get(cell)
        return [
            Piece("  "),
            Piece(cell_title(table, cell), "heading", cell),
            Piece(f"  {found.cause if found else '…'}", "warning"),
        ]

    def find(self, fact: Fact) -> int | None:
        return self.rows.get(fact)
