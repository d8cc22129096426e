"""LL(k), LR(k), bounded context and the precedence methods, whose tables are held cell by cell."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from grammar_tui.explain.facts import Answer, Cell
from grammar_tui.explain.why.cell_tables import why_table_cell
from grammar_tui.families.family import Family
from grammar_tui.render.charts import detail_lines
from grammar_tui.render.grid import CellGrid, Grid
from grammar_tui.render.json.schema import TableData
from grammar_tui.render.lines import Line
from grammar_tui.tables.cell_table import CellTable


class CellFamily(Family):
    view = "details"
    table: CellTable[Any, Any]

    def __init__(self, table: CellTable[Any, Any]) -> None:
        super().__init__(table)
        self.can_stratify = table.method == "precedence"

    @cached_property
    def grid(self) -> Grid:
        return CellGrid(self.table)

    def data(self) -> TableData:
        table, names = self.table, self.grammar.names
        rows = {}
        for row in table.rows:
            used = sorted(table.used(row), key=table.column_index.__getitem__)
            if cells := {table.column_name(c, names): found for c in used if (found := table.value(row, c))}:
                rows[table.row_name(row, names)] = cells
        return {"method": table.method, "rows": rows, "sets": table.details()}

    def details(self, size: int) -> Iterator[Line]:
        return detail_lines(self.table, size)

    def why(self, cell: Cell) -> Answer:
        return why_table_cell(self.table, cell.row, cell.column)
