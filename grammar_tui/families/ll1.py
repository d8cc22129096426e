"""LL(1)."""

from functools import cached_property

from grammar_tui.explain.conflicts.kinds import LLConflicts
from grammar_tui.explain.facts import Answer, Cell, Fact, InFirst, InFollow, InPredict, RuleFact
from grammar_tui.explain.why.ll1 import about_ll1_cell
from grammar_tui.families.family import Family
from grammar_tui.parsing.navigation import Breakpoint
from grammar_tui.render.grid import Grid, LL1Grid
from grammar_tui.render.json.schema import TableData
from grammar_tui.tables.ll1 import LL1Table


class LL1Family(Family):
    view = "table"
    rows = "symbols"
    table: LL1Table

    def __init__(self, table: LL1Table) -> None:
        super().__init__(table)
        self.conflicts, self.has_code = LLConflicts(table), bool(table.verdict.ok)

    @cached_property
    def grid(self) -> Grid:
        return LL1Grid(self.table)

    def data(self) -> TableData:
        table, names, ordered = self.table, self.grammar.names, self.grammar.in_order
        rows = {names[n]: {names[t]: table.rules(n, t) for t in ordered(filled)} for n, filled in table.filled.items()}
        return {"method": table.method, "rows": rows}

    def why(self, cell: Cell) -> Answer:
        return about_ll1_cell(self.table, cell.row, cell.column)

    def highlights(self, fact: Fact) -> list[Fact]:
        match fact:
            case InPredict(rule, terminal):
                return [fact, Cell(self.grammar.rules[rule].lhs, terminal)]
            case Cell(row, column):
                predicted = self.table.rules(row, column)
                member = InFirst(row, column) if self.table.sets.first[row] >> column & 1 else InFollow(row, column)
                return [fact, member, *map(RuleFact, predicted), *(InPredict(rule, column) for rule in predicted)]
        return [fact]

    def breakpoint(self, cell: Cell) -> Breakpoint | None:
        return Breakpoint("symbol", self.grammar.labels[cell.row])
