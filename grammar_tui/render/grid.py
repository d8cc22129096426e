"""Parsing tables as rows and columns, whose cells are made on demand."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from grammar_tui.model.bits import mask_of, members
from grammar_tui.model.grammar import Grammar
from grammar_tui.render.lines import Line, Piece, padded, symbol_piece, width_of, wrapped
from grammar_tui.tables.cell_table import CellTable
from grammar_tui.tables.ll1 import LL1Table
from grammar_tui.tables.lr.table import LRTable

EMPTY = Piece("")
SETTLED_MARK = "*"
MOST_TEXT_COLUMNS = 60  # a wider table is printed as a list


class Grid:
    """Rows and columns are known by their keys: a state or a symbol."""

    grammar: Grammar
    rows: list[int] | range
    columns: list[int]
    corner = ""
    divider: int | None = None  # the first column of the second part
    legend = ""
    plain_width = 1  # of a cell with one entry

    def row_label(self, row: int) -> Piece:
        return symbol_piece(self.grammar, row)

    def column_label(self, column: int) -> Piece:
        return symbol_piece(self.grammar, column)

    def cell(self, row: int, column: int) -> Piece:
        raise NotImplementedError

    def filled(self, row: int) -> int:
        """The columns with something in this row, as a bit mask."""
        return mask_of(column for column in self.columns if self.cell(row, column).text)

    def conflicts(self) -> Iterator[tuple[int, int]]:
        return ((r, c) for r in self.rows for c in self.columns if self.cell(r, c).role == "conflict")

    def unusual(self) -> Iterable[tuple[int, int]]:
        """The cells that may be wider than `plain_width`."""
        return islice(self.conflicts(), 2000)

    @cached_property
    def widths(self) -> dict[int, int]:
        widths = {c: max(width_of(self.column_label(c).text), self.plain_width) for c in self.columns}
        for row, column in self.unusual():
            widths[column] = max(widths[column], width_of(self.cell(row, column).text))
        return widths

    @cached_property
    def label_width(self) -> int:
        rows = self.rows[-1:] if isinstance(self.rows, range) else self.rows
        return max([width_of(self.corner), *(width_of(self.row_label(row).text) for row in rows)])


class LRGrid(Grid):
    corner = "state"

    def __init__(self, table: LRTable) -> None:
        self.table = table
        grammar = self.grammar = table.grammar
        sets = table.automaton.items.sets
        self.rows = range(table.size)
        nonterminals = [symbol for symbol in grammar.nonterminals if symbol in sets.useful]
        self.columns = grammar.in_order(sets.alphabet) + nonterminals
        self.divider = nonterminals[0]
        self.plain_width = max(len(str(max(table.size, len(grammar.rules)))) + 1 + bool(table.resolutions), 3)
        self.legend = f"{SETTLED_MARK} marks a settled conflict" if table.resolutions else ""

    def row_label(self, row: int) -> Piece:
        return Piece(str(row), "heading")

    def cell(self, row: int, column: int) -> Piece:
        table = self.table
        if column >= self.grammar.terminal_count:
            target = table.automaton.goto(row, column)
            return EMPTY if target is None else Piece(str(target))
        actions = table.actions(row, column)
        if not actions:
            return EMPTY
        text = "/".join(map(str, actions))
        if len(actions) > 1:
            return Piece(text, "conflict")
        if row in table.resolutions and table.settled(row, column):
            return Piece(text + SETTLED_MARK, "settled")
        return Piece(text, "good" if actions[0].kind == "accept" else actions[0].kind)

    def filled(self, row: int) -> int:
        automaton = self.table.automaton
        terminals = self.grammar.terminal_count
        return self.table.filled(row) | mask_of(automaton.closures[row].nonterminals) >> terminals << terminals

    def conflicts(self) -> Iterator[tuple[int, int]]:
        return self.table.conflicts()

    @cached_property
    def widths(self) -> dict[int, int]:
        widths = super().widths
        for column in self.columns:
            if column >= self.grammar.terminal_count:
                widths[column] = max(width_of(self.grammar.labels[column]), len(str(self.table.size)))
        return widths


class LL1Grid(Grid):
    """Small grammars show whole rules, as the books do; others show rule numbers."""

    def __init__(self, table: LL1Table) -> None:
        self.table = table
        grammar = self.grammar = table.grammar
        self.rows = list(table.predictions)
        self.columns = grammar.in_order(table.sets.alphabet)
        self.whole = len(self.columns) <= 12 and all(len(grammar.spell(r.rhs)) <= 14 for r in grammar.rules)
        self.plain_width = len(str(len(grammar.rules)))
        self.legend = "rule number: right side" if self.whole else "cells hold rule numbers"

    def cell(self, row: int, column: int) -> Piece:
        rules = self.table.rules(row, column)
        if len(rules) != 1:
            return Piece("/".join(map(str, rules)), "conflict") if rules else EMPTY
        body = f": {self.grammar.spell(self.grammar.rules[rules[0]].rhs)}" if self.whole else ""
        return Piece(f"{rules[0]}{body}")

    def filled(self, row: int) -> int:
        return self.table.filled[row]

    def conflicts(self) -> Iterator[tuple[int, int]]:
        return self.table.conflicts()

    def unusual(self) -> Iterable[tuple[int, int]]:
        return ((row, c) for row in self.rows for c in members(self.filled(row))) if self.whole else super().unusual()


class CellGrid(Grid):
    def __init__(self, table: CellTable[Any, Any]) -> None:
        self.table, self.grammar, self.legend = table, table.grammar, table.legend
        self.rows, self.columns = range(len(table.rows)), list(range(len(table.columns)))
        self.plain_width = table.entry_width or len(str(len(table.rows) + len(self.grammar.rules))) + 1

    def row_label(self, row: int) -> Piece:
        return Piece(self.table.row_name(self.table.rows[row], self.grammar.labels), "heading")

    def column_label(self, column: int) -> Piece:
        return Piece(self.table.column_name(self.table.columns[column], self.grammar.labels), "heading")

    def cell(self, row: int, column: int) -> Piece:
        entries = self.table.entries(self.table.rows[row], self.table.columns[column])
        return Piece("/".join(entries), "conflict" if len(entries) > 1 else "")

    def filled(self, row: int) -> int:
        return mask_of(map(self.table.column_index.__getitem__, self.table.used(self.table.rows[row])))

    def conflicts(self) -> Iterator[tuple[int, int]]:
        rows = self.rows if self.table.verdict.conflicts else ()
        return ((r, c) for r in rows for c in members(self.filled(r)) if self.cell(r, c).role)

    @cached_property
    def label_width(self) -> int:
        return max((width_of(self.row_label(row).text) for row in self.rows), default=0)


class NoGrid(Grid):
    """One cell, which says that there is no table."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.rows, self.columns = grammar, range(1), [0]

    def row_label(self, row: int) -> Piece:
        return EMPTY

    def column_label(self, column: int) -> Piece:
        return Piece("This method needs no table.", "dim")

    def cell(self, row: int, column: int) -> Piece:
        return EMPTY


def grid_lines(grid: Grid, size: int) -> Iterator[Line]:
    if len(grid.columns) > MOST_TEXT_COLUMNS:
        yield from _listed(grid, size)
    else:
        cells = [[grid.column_label(column) for column in grid.columns]]
        cells += [[grid.cell(row, column) for column in grid.columns] for row in grid.rows]
        widths = [max(width_of(piece.text) for piece in column) for column in zip(*cells, strict=True)]
        for label, row in zip([Piece(grid.corner, "dim"), *map(grid.row_label, grid.rows)], cells, strict=True):
            line = padded([label], grid.label_width, right=isinstance(grid.rows, range))
            for column, piece, most in zip(grid.columns, row, widths, strict=True):
                line += [
                    Piece(" │ " if column in (grid.divider, grid.columns[0]) else "  ", "dim"),
                    *padded([piece], most),
                ]
            yield line
    if grid.legend:
        yield [Piece(grid.legend, "dim")]


def _listed(grid: Grid, size: int) -> Iterator[Line]:
    for row in grid.rows:
        yield [Piece(f"{grid.corner} ".lstrip(), "heading"), grid.row_label(row)]
        alike: dict[Piece, list[str]] = {}
        for column in members(grid.filled(row)):
            alike.setdefault(grid.cell(row, column), []).append(grid.column_label(column).text)
        for cell, columns in alike.items():
            yield from wrapped([Piece("  "), *padded([cell], 6), Piece(" on " + " ".join(columns))], size, 12)
