"""The conflicts of a table, each with its clashing items."""

from itertools import islice

from grammar_tui.explain.facts import Cell
from grammar_tui.explain.why_lr import action_items
from grammar_tui.render.grid import grid_of
from grammar_tui.render.lines import Piece, padded
from grammar_tui.render.reasons import cited_rule
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr_table import LRTable
from grammar_tui.tui.pages.base import Page

MOST_LISTED = 500


class ConflictsPage(Page):
    title = "Conflicts"

    def subject(self) -> object:
        return self.session.table

    def build(self) -> None:
        table = self.session.table
        assert table
        grammar, grid = table.grammar, grid_of(table)
        self.say(table.verdict.reason)
        for row, column in islice(grid.conflicts(), MOST_LISTED):
            title = f"✗ {grid.corner} {grid.row_label(row).text} on {grammar.labels[column]}"
            self.lines.append([Piece(title, "bad", Cell(row, column))])
            if isinstance(table, LRTable):
                for action in table.actions(row, column):
                    for rule, dot in map(table.automaton.items.split, action_items(table, row, column, action)[:4]):
                        self.lines.append([*padded([Piece(f"  {action}")], 8), *cited_rule(grammar, rule.number, dot)])
            elif isinstance(table, LL1Table):
                self.lines += [[Piece("  "), *cited_rule(grammar, rule)] for rule in table.rules(row, column)]
