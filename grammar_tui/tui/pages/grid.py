"""A table as a grid, with frozen headers. Only the cells in view are worked out."""

from collections.abc import Iterable

from grammar_tui.explain.facts import Cell, Fact, StateFact, SymbolFact
from grammar_tui.model.bits import union
from grammar_tui.render.lines import Line, Piece, clipped, padded, plain, width
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.pages.conflicts import conflict_hints
from grammar_tui.tui.space import wishes
from grammar_tui.tui.state.session import Session

WIDE = 60  # a table with more columns starts with the empty ones hidden
MOST_LABEL_WIDTH = 24


class GridPage(Page):
    """Here `column` is an index into the grid's columns."""

    title = "Table"
    frozen_labels = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.fitted: bool | None = None
        self.first = 0  # the first column in view
        self._table: object = None
        self._bracketed: tuple[Line, Cell | None, Line] = ([], None, [])

    @property
    def hints(self) -> tuple[str, ...]:
        at_conflict = self.ready and self.selected() == self.session.conflict
        return conflict_hints(self.session) if at_conflict else ("fit_columns",)

    def subject(self) -> object:
        return self.session.table

    @property
    def offered(self) -> bool:
        return self.session.view not in ("chart", "choices")

    def wish(self) -> wishes.Wish:
        return wishes.for_table(self.session)

    def build(self) -> None:
        family = self.session.family
        assert family
        if self._table is not family.table:
            self._table, self.grid, self.rows_are, self.first = family.table, family.grid, family.rows, 0
            self.index = {column: n for n, column in enumerate(self.grid.columns)}
            self._filled: dict[int, int] = {}
        self.label_width = min(self.grid.label_width, MOST_LABEL_WIDTH, self.width // 3)
        self.shown: list[int] = []
        self.more = False

    def count(self) -> int:
        return len(self.grid.rows)

    @property
    def is_fitted(self) -> bool:
        return len(self.grid.columns) > WIDE if self.fitted is None else self.fitted

    def _candidates(self) -> list[int]:
        """The indices of the columns to choose from."""
        grid = self.grid
        if not self.is_fitted:
            return list(range(len(grid.columns)))
        rows = grid.rows[self.top : self.top + max(self.height - 1, 1)]
        for row in rows:
            if row not in self._filled:
                self._filled[row] = grid.filled(row)
        filled = union(self._filled[row] for row in rows)
        return [n for n, column in enumerate(grid.columns) if filled >> column & 1 or n == self.column]

    def _width(self, index: int) -> int:
        """With a cell on each side for brackets."""
        return min(self.grid.widths[self.grid.columns[index]], max(self.width - self.label_width - 8, 3)) + 2

    def _fitting(self, indices: Iterable[int]) -> list[int]:
        room = self.width - self.label_width - 4
        taken: list[int] = []
        for index in indices:
            room -= self._width(index)
            if room < 0 and taken:
                break
            taken.append(index)
        return taken

    def scroll_sideways(self) -> None:
        if self.ready:
            leftmost = self._fitting(n for n in reversed(self._candidates()) if n <= self.column)[-1]
            self.first = min(max(self.first, leftmost), self.column)

    def header(self) -> list[Line]:
        """Also chooses the columns, which depend on the rows in view."""
        candidates = self._candidates()
        last_start = self._fitting(reversed(candidates))[-1]
        shown = self._fitting(n for n in candidates if n >= min(self.first, last_start))
        self.more = shown[-1] != candidates[-1]
        if shown != self.shown:
            self.shown = shown
            self.forget_lines()
        line = self._row(Piece(self.grid.corner, "dim"), [self.grid.column_label(self.grid.columns[n]) for n in shown])
        if shown[0] != candidates[0]:
            line[2] = Piece(" ‹", "dot")
        return [[*line, Piece("›" * self.more, "dot")]]

    def _row(self, label: Piece, cells: list[Piece]) -> Line:
        line = padded(
            [label._replace(text=clipped([label], self.label_width)[0].text)],
            self.label_width,
            self.grid.corner != "",
        )
        line.append(Piece(" │", "dim"))
        for index, piece in zip(self.shown, cells, strict=True):
            if self.grid.columns[index] == self.grid.divider and index != self.shown[0]:
                line.append(Piece("│", "dim"))
            size = self._width(index) - 2
            text = plain(clipped([piece], size))
            line += padded([piece._replace(text=f" {text or ' '} ")], size + 2)
        return line

    def line(self, row: int) -> Line:
        grid, key = self.grid, self.grid.rows[row]
        columns = [grid.columns[index] for index in self.shown]
        return self._row(grid.row_label(key), [grid.cell(key, c)._replace(fact=Cell(key, c)) for c in columns])

    def get(self, row: int) -> Line:
        """With brackets around the lit cell."""
        line = super().get(row)
        cell = next((fact for fact in self.session.lights if isinstance(fact, Cell)), None)
        if cell and self.ready and row < len(self) and self.row_key(row) == cell.row:
            if self._bracketed[:2] != (line, cell):
                pieces = [p._replace(text=f"[{p.text[1:-1]}]") if p.fact == cell else p for p in line]
                self._bracketed = (line, cell, pieces)
            return self._bracketed[2]
        return line

    def row_key(self, row: int) -> int:
        return self.grid.rows[row]

    def _key_of(self, fact: Fact) -> int | None:
        if isinstance(fact, Cell):
            return fact.row
        if self.rows_are == "states":
            return fact.state if isinstance(fact, StateFact) else None
        return fact.symbol if isinstance(fact, SymbolFact) and self.rows_are == "symbols" else None

    def mark(self, row: int) -> str:
        if not self.ready:
            return " "
        key = self.grid.rows[row]
        if isinstance(self.grid.rows, range) and any(
            p.number == key and p.kind in ("state", "cell") for p in self.session.breakpoints
        ):
            return "●"
        return "▶" if key in map(self._key_of, self.session.lights) else " "

    def selected(self) -> Fact | None:
        return Cell(self.grid.rows[self.row], self.grid.columns[self.column]) if self.ready else None

    def cursor(self) -> Piece | None:
        cell = self.selected()
        return next((piece for piece in self.targets(self.row) if piece.fact == cell), None)

    def move(self, rows: int, columns: int) -> None:
        if self.ready:
            self.row = max(min(self.row + rows, len(self) - 1), 0)
            candidates = self._candidates()
            self.column = candidates[max(min(candidates.index(self.column) + columns, len(candidates) - 1), 0)]

    def go_to(self, facts: Iterable[Fact]) -> bool:
        for fact in facts if self.ready else ():
            key = self._key_of(fact)
            column = fact.column if isinstance(fact, Cell) else fact.symbol if isinstance(fact, SymbolFact) else None
            if isinstance(fact, SymbolFact) and self.rows_are == "other":
                continue
            if key is not None and key in self.grid.rows:
                self.row = self.grid.rows.index(key)
            elif column not in self.index:
                continue
            if column is not None:
                self.column = self.index.get(column, self.column)
            return True
        return False

    def click(self, row: int, x: int) -> None:
        if self.ready:
            super().click(row, x)
            self.column = self.shown[min(self.column, len(self.shown) - 1)]

    def widest(self) -> int:
        return width(self.get(self.top)) if not self.ready else 0

    def caption(self) -> str:
        table = self.session.table
        parts = (
            ["empty columns hidden" * self.is_fitted, self.grid.legend, table.verdict.reason]
            if table and self.ready
            else []
        )
        return " · ".join(filter(None, parts))
