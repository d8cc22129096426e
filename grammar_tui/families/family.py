"""What every family of methods supplies for one of its tables. The defaults suit a method without a table."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Literal

from grammar_tui.explain.conflicts.kinds import Conflicts
from grammar_tui.explain.facts import Answer, Cell, Fact, Reason
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.parsing.navigation import Breakpoint
from grammar_tui.render.grid import Grid, NoGrid
from grammar_tui.render.json.schema import TableData
from grammar_tui.render.lines import Line
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.tables.verdict import Table

MOST_LIT = 200


class Family:
    # What is shown first: the table beside FIRST and FOLLOW, the table beside its own sets, or a run's chart
    # or other trees.
    view: Literal["table", "details", "chart", "choices"] = "chart"
    rows: Literal["states", "symbols", "other"] = "other"
    lr: LRTable | None = None  # where the method has item sets
    conflicts: Conflicts | None = None  # where they can be explained
    can_stratify = False
    has_code = False  # a recursive-descent parser can be made from it

    def __init__(self, table: Table) -> None:
        self.table, self.grammar = table, table.grammar
        if table.method == "allstar":
            self.view = "choices"

    @property
    def states(self) -> int:
        return self.lr.size if self.lr else 0

    @cached_property
    def grid(self) -> Grid:
        return NoGrid(self.grammar)

    def data(self) -> TableData:
        raise GrammarTuiError(f"the method {self.table.method} has no table; parse shows its work on an input")

    def details(self, size: int) -> Iterator[Line]:
        """The sets behind the table."""
        return iter(())

    def why(self, cell: Cell) -> Answer:
        return Answer("No table", [Reason(f"{self.table.verdict.reason}.")])

    def highlights(self, fact: Fact) -> list[Fact]:
        """What a cell, an item or a member of a predict set lights, the most telling first."""
        return [fact]

    def breakpoint(self, cell: Cell) -> Breakpoint | None:
        return None

    def fingerprint(self, cell: Cell) -> Hashable:
        """What a conflict is known by after an edit, which shifts the numbers of states and rules."""
        return self.conflicts.fingerprint(cell) if self.conflicts else cell
