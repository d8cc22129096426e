"""LR(0), SLR(1), LALR(1), IELR(1) and LR(1)."""

from functools import cached_property

from grammar_tui.explain.conflicts.kinds import LRConflicts
from grammar_tui.explain.facts import Answer, Cell, Fact, InFollow, ItemFact, Lookahead, RuleFact, StateFact
from grammar_tui.explain.why.lr import about_lr_cell, action_items, moved_items
from grammar_tui.families.family import MOST_LIT, Family
from grammar_tui.parsing.navigation import Breakpoint
from grammar_tui.render.grid import Grid, LRGrid
from grammar_tui.render.json.schema import RowData, TableData
from grammar_tui.tables.lr.table import LRTable


class LRFamily(Family):
    view = "table"
    rows = "states"
    table: LRTable

    def __init__(self, table: LRTable) -> None:
        super().__init__(table)
        self.lr, self.conflicts = table, LRConflicts(table)

    @cached_property
    def grid(self) -> Grid:
        return LRGrid(self.table)

    def data(self) -> TableData:
        table, grammar, names = self.table, self.grammar, self.grammar.names
        rows: list[RowData] = []
        for state in range(table.size):
            cells = {names[t]: list(map(str, table.actions(state, t))) for t in grammar.in_order(table.filled(state))}
            rows.append({"action": cells, "goto": {names[n]: target for n, target in table.gotos(state).items()}})
        return {"method": table.method, "states": rows}

    def why(self, cell: Cell) -> Answer:
        return about_lr_cell(self.table, cell.row, cell.column)

    def highlights(self, fact: Fact) -> list[Fact]:
        match fact:
            case ItemFact(state, item) | Lookahead(state, item):
                return [RuleFact(self.table.automaton.items.rule[item]), StateFact(state)]
            case Cell(state, symbol):
                return [fact, *self._behind(state, symbol), StateFact(state)]
        return [fact]

    def _behind(self, state: int, symbol: int) -> list[Fact]:
        table, items = self.table, self.table.automaton.items
        lookaheads: list[Fact] = []
        if not self.grammar.is_terminal(symbol):
            found = moved_items(table.automaton, state, symbol)
        else:
            found = []
            for action in reversed(table.actions(state, symbol)):
                found += action_items(table, state, symbol, action)
                if action.kind == "reduce":
                    lookaheads += [InFollow(items.lhs[found[-1]], symbol), Lookahead(state, found[-1], symbol)]
        del found[MOST_LIT:]
        return [
            *(ItemFact(state, item) for item in found),
            *(RuleFact(items.rule[item]) for item in found),
            *lookaheads,
        ]

    def breakpoint(self, cell: Cell) -> Breakpoint | None:
        if self.grammar.is_terminal(cell.column) and self.table.actions(cell.row, cell.column):
            return Breakpoint("cell", self.grammar.labels[cell.column], cell.row)
        return Breakpoint("state", number=cell.row)
