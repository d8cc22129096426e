"""A table small enough to be held cell by cell, and the stand-in for methods that need none."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Grammar
from grammar_tui.tables.verdict import Verdict

Row = TypeVar("Row", bound=Hashable)
Column = TypeVar("Column", bound=Hashable)


class CellTable(Generic[Row, Column]):
    """On screen a cell is known by the indices of its row and column."""

    verdict: Verdict
    family = "cells"
    legend = ""
    entry_width: int | None = None  # where it does not grow with the table

    def __init__(self, grammar: Grammar, method: str, rows: Iterable[Row], columns: Iterable[Column]) -> None:
        self.grammar, self.method = grammar, method
        self.rows, self.columns = list(rows), list(columns)
        self.row_index = {row: n for n, row in enumerate(self.rows)}
        self.column_index = {column: n for n, column in enumerate(self.columns)}

    def entries(self, row: Row, column: Column) -> list[str]:
        """More than one is a conflict."""
        raise NotImplementedError

    def value(self, row: Row, column: Column) -> object:
        """For JSON."""
        return [int(entry) if entry.isdigit() else entry for entry in self.entries(row, column)]

    def used(self, row: Row) -> Iterable[Column]:
        """The columns with entries in this row."""
        raise NotImplementedError

    def row_name(self, row: Row, words: list[str]) -> str:
        """`words` are the names or the labels of the symbols."""
        return spelled(row, words)

    def column_name(self, column: Column, words: list[str]) -> str:
        return spelled(column, words)

    def details(self) -> dict[str, dict[str, list[str]]]:
        """The sets behind the table, under their titles."""
        return {}

    def place(self, row: Row, column: Column) -> tuple[int, int] | None:
        known = row in self.row_index and column in self.column_index
        return (self.row_index[row], self.column_index[column]) if known else None


def spelled(symbols: object, words: list[str]) -> str:
    if isinstance(symbols, tuple):
        return " ".join(words[symbol] for symbol in symbols) or "ε"
    assert isinstance(symbols, int)
    return words[symbols]


def check_rules(grammar: Grammar, what: str, most: int) -> None:
    if len(grammar.rules) - 1 > most:
        raise LimitError(f"{what} has a limit of {most:,} rules, and this grammar has {len(grammar.rules) - 1:,}")


@dataclass(frozen=True, eq=False)
class NoTable:
    """For the methods that work on the grammar itself."""

    grammar: Grammar
    method: str
    verdict: Verdict
    family = "none"
